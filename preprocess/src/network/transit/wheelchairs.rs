//! Takes the tag `wheelchair` off the rides that begin or end at a stop which bars wheelchairs.
//!
//! All rides of a line have one class, so a line with such a stop becomes up to three, with the same trips:
//!
//! | boards where wheelchairs | alights where they | `wheelchair` |
//! |---|---|---|
//! | can | can | yes |
//! | can | cannot | no |
//! | cannot | can or cannot | no |
//!
//! Each ride of the line is in exactly one of them, so a pattern that does not name the tag finds what it found before.

use super::lines::{Context, Draft, DraftCall, Itinerary, Lines};
use wayword_formats::ClassId;

/// The calls that a part of a line keeps for boarding, or for alighting.
#[derive(Clone, Copy)]
enum Keep {
    Accessible,
    Barred,
    All,
}

impl Keep {
    fn admits(self, is_barred: bool) -> bool {
        match self {
            Self::Accessible => !is_barred,
            Self::Barred => is_barred,
            Self::All => true,
        }
    }
}

fn narrow(context: &Context<'_>, call: DraftCall, boarding: Keep, alighting: Keep) -> DraftCall {
    let vertices = &context.stop_vertices[call.stop];
    let is_barred = context.stops.bars_wheelchairs(call.stop);
    // A seat is none of the stop's vertices, and whoever stays seated needs nothing of the stop.
    DraftCall {
        stop: call.stop,
        board: call.board.filter(|platform| boarding.admits(is_barred && vertices.platforms.contains(platform))),
        alight: call.alight.filter(|exit| alighting.admits(is_barred && vertices.exits.contains(exit))),
    }
}

fn has_a_ride(calls: &[DraftCall]) -> bool {
    let mut after_first_boarding = calls.iter().skip_while(|call| call.board.is_none()).skip(1);
    after_first_boarding.any(|call| call.alight.is_some())
}

fn split(context: &Context<'_>, line: &Draft, class_if_barred: ClassId) -> Vec<Draft> {
    let parts = [
        (Keep::Accessible, Keep::Accessible, line.itinerary.class),
        (Keep::Accessible, Keep::Barred, class_if_barred),
        (Keep::Barred, Keep::All, class_if_barred),
    ];
    let mut drafts = Vec::new();
    for (boarding, alighting, class) in parts {
        let calls: Vec<_> =
            line.itinerary.calls.iter().map(|&call| narrow(context, call, boarding, alighting)).collect();
        if has_a_ride(&calls) {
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
