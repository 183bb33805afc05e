//! Takes the tag `wheelchair` off the rides that begin or end at a stop which bars wheelchairs.

use super::{
    context::Context,
    lines::{Draft, DraftCall, Itinerary, Lines},
};
use wayword_formats::{ClassId, WHEELCHAIR_PARTS, WheelchairPart};

fn narrow(
    context: &Context<'_>,
    call: DraftCall,
    WheelchairPart { boarding, alighting, .. }: WheelchairPart,
) -> DraftCall {
    let vertices = &context.stop_vertices[call.stop];
    let is_barred = context.stops.bars_wheelchairs(call.stop);
    // A seat is none of the stop's vertices, and whoever stays seated needs nothing of the stop.
    DraftCall {
        board: call.board.filter(|platform| boarding.admits(is_barred && vertices.platforms.contains(platform))),
        alight: call.alight.filter(|exit| alighting.admits(is_barred && vertices.exits.contains(exit))),
        ..call
    }
}

fn has_a_ride(calls: &[DraftCall]) -> bool {
    let mut after_first_boarding = calls.iter().skip_while(|call| call.board.is_none()).skip(1);
    after_first_boarding.any(|call| call.alight.is_some())
}

fn split(context: &Context<'_>, line: &Draft, class_if_barred: ClassId) -> Vec<Draft> {
    let mut drafts = Vec::new();
    for part in WHEELCHAIR_PARTS {
        let class = if part.keeps_tag { line.itinerary.class } else { class_if_barred };
        let calls: Vec<_> = line.itinerary.calls.iter().map(|&call| narrow(context, call, part)).collect();
        // A trip stays known to live data even if it offers no ride.
        if has_a_ride(&calls) || part.keeps_tag && !has_a_ride(&line.itinerary.calls) {
            let itinerary = Itinerary { class, class_if_barred: None, calls, ..line.itinerary };
            drafts.push(Draft { itinerary, trips: line.trips.clone() });
        }
    }
    drafts
}

/// `first` is the position of the feed's first line. The seats must have been added.
pub fn split_lines(context: &Context<'_>, lines: &mut Lines, first: usize) {
    for line in lines.drafts.split_off(first) {
        match line.itinerary.class_if_barred {
            Some(class) => lines.drafts.extend(split(context, &line, class)),
            None => lines.drafts.push(line),
        }
    }
}
