//! Keeps riders seated from one run into the next, at the new times.
//!
//! The timetable says which runs go on as which. Where live data has touched either of a pair, its seat in the blob is given
//! up, and it gets a spare one if the first still arrives before the second leaves and no ordinary change would do. An
//! untouched run that gains or loses a seat so moves to the side table too.

use super::{
    course::{ARRIVAL, Course, DEPARTURE},
    scheduled::{Dated, Scheduled},
    updates::Changes,
};
use alloc::{collections::BTreeMap, vec::Vec};
use wayword_formats::{Continuation, Layover, Seat, VertexId};

/// The pairs that a run is in on its day.
fn pairs_with(scheduled: Scheduled<'_>, dated: Dated) -> impl Iterator<Item = ([Dated; 2], Layover)> {
    let Scheduled { feeds, timetable, .. } = scheduled;
    let pair = move |run, day: usize, on: Continuation| {
        let layover = feeds.layovers.at(on.layover as usize);
        let runs = [Dated { run, day }, Dated { run: on.next, day: day + layover.days_later as usize }];
        (timetable.calendar.runs(on.days, day) && scheduled.operates(runs[1])).then_some((runs, layover))
    };
    let onward = feeds.continuations.of(dated.run).filter_map(move |on| pair(dated.run, dated.day, on));
    let before = feeds.continued.of(dated.run).flat_map(move |earlier| {
        feeds.continuations.of(earlier).filter(move |on| on.next == dated.run).filter_map(move |on| {
            pair(earlier, dated.day.checked_sub(feeds.layovers.at(on.layover as usize).days_later as usize)?, on)
        })
    });
    onward.chain(before)
}

fn needs_a_seat(from: &Course, to: &Course, layover: Layover) -> bool {
    let [last, first] = [from.last(), to.first()];
    let seconds = first.times[DEPARTURE] - last.times[ARRIVAL];
    let can_change =
        last.call.stop == first.call.stop && last.call.alight != VertexId::NONE && first.call.board != u32::MAX;
    seconds >= 0 && !(can_change && seconds >= layover.change.into())
}

fn seat_in(changes: &mut Changes, [from, to]: [Dated; 2], seat: Seat) {
    if let Some(Some(course)) = changes.replaced.get_mut(&from) {
        course.last_seats.push(seat.exit);
    }
    if let Some(Some(course)) = changes.replaced.get_mut(&to) {
        course.first_seats.push(seat.platform);
    }
}

/// Returns the number of pairs for which no spare seat was left.
pub fn assign(scheduled: Scheduled<'_>, changes: &mut Changes) -> usize {
    let touched = BTreeMap::from_iter(changes.replaced.keys().flat_map(|&dated| pairs_with(scheduled, dated)));
    let mut spares = scheduled.feeds.spare_seats.iter();
    let mut moved = Vec::new();
    let mut lost = 0;
    for (&pair, &layover) in &touched {
        let untouched = pair.into_iter().find(|dated| !changes.replaced.contains_key(dated));
        let partner = untouched.and_then(|dated| scheduled.course(dated));
        let [from, to] = pair.map(|dated| changes.replaced.get(&dated).map_or(partner.as_ref(), Option::as_ref));
        let is_needed = from.zip(to).is_some_and(|(from, to)| needs_a_seat(from, to, layover));
        if let Some(dated) = untouched.filter(|_| is_needed || layover.seat.exit != VertexId::NONE) {
            changes.replaced.insert(dated, partner);
            moved.push(dated);
        }
        if !is_needed {
            continue;
        }
        let Some(spare) = spares.next() else {
            lost += 1;
            continue;
        };
        seat_in(changes, pair, spare);
        // No index knows a spare seat.
        changes
            .replaced
            .entry(pair[1])
            .and_modify(|course| course.iter_mut().for_each(|course| course.is_shortcut = true));
    }
    let beyond = BTreeMap::from_iter(moved.into_iter().flat_map(|dated| pairs_with(scheduled, dated)));
    for (pair, layover) in beyond {
        if !touched.contains_key(&pair) && layover.seat.exit != VertexId::NONE {
            seat_in(changes, pair, layover.seat);
        }
    }
    lost
}
