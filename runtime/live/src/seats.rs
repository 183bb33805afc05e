//! Keeps riders seated from one run into the next, at the new times.
//!
//! The timetable lists the pairs of runs that one vehicle makes in succession. If live data has touched either run, the pair
//! gives up its seat in the blob. It gets a spare seat if the first run still arrives before the second leaves and no ordinary
//! change would do. An untouched run that gains or loses a seat in this way moves to the side table too.

use super::{
    run::{ARRIVAL, DEPARTURE, LiveRun},
    scheduled::Scheduled,
    updates::Changes,
};
use alloc::{collections::BTreeMap, vec::Vec};
use wayword_engine::live::DatedRun;
use wayword_formats::{Continuation, Layover, Seat, VertexId};

/// The pairs of successive runs of one vehicle that include this run on its day.
fn pairs_with(scheduled: Scheduled<'_>, dated: DatedRun) -> impl Iterator<Item = ([DatedRun; 2], Layover)> {
    let Scheduled { feeds, timetable, .. } = scheduled;
    let pair = move |run, day: usize, on: Continuation| {
        let layover = feeds.layovers.at(on.layover as usize);
        let runs = [DatedRun { run, day }, DatedRun { run: on.next, day: day + layover.days_later as usize }];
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

fn needs_a_seat(from: &LiveRun, to: &LiveRun, layover: Layover) -> bool {
    let [last, first] = [from.last(), to.first()];
    let seconds = first.times[DEPARTURE] - last.times[ARRIVAL];
    let can_change =
        last.call.stop == first.call.stop && last.call.alight != VertexId::NONE && first.call.board != u32::MAX;
    let has_moved = from.has_moved_ends[1] || to.has_moved_ends[0];
    seconds >= 0 && !has_moved && !(can_change && seconds >= layover.change.into())
}

fn seat_in(changes: &mut Changes, [from, to]: [DatedRun; 2], seat: Seat) {
    if let Some(Some(run)) = changes.replaced.get_mut(&from) {
        run.last_seats.push(seat.exit);
    }
    if let Some(Some(run)) = changes.replaced.get_mut(&to) {
        run.first_seats.push(seat.platform);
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
        let partner = untouched.and_then(|dated| scheduled.live_run(dated));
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
        // No index knows a spare seat, so the stored lower bounds may not hold across it.
        if let Some(Some(run)) = changes.replaced.get_mut(&pair[1]) {
            run.is_shortcut = true;
        }
    }
    // The untouched runs that have moved to the side table keep the blob's seats at their other ends.
    let beyond = BTreeMap::from_iter(moved.into_iter().flat_map(|dated| pairs_with(scheduled, dated)));
    for (pair, layover) in beyond {
        if !touched.contains_key(&pair) && layover.seat.exit != VertexId::NONE {
            seat_in(changes, pair, layover.seat);
        }
    }
    lost
}

/// A run that no update has touched, with the seats that the blob has for it.
pub fn with_own_seats(scheduled: Scheduled<'_>, dated: DatedRun) -> Option<LiveRun> {
    let mut run = scheduled.live_run(dated)?;
    for ([from, to], Layover { seat, .. }) in
        pairs_with(scheduled, dated).filter(|(_, layover)| layover.seat.exit != VertexId::NONE)
    {
        run.last_seats.extend((from == dated).then_some(seat.exit));
        run.first_seats.extend((to == dated).then_some(seat.platform));
    }
    Some(run)
}
