//! Applies a trip's updates to its calls.
//!
//! A time counts before a delay. A delay carries on until the next update or `NO_DATA`. What an update states never gives way
//! to what is only carried on or scheduled: that is moved earlier or later, as far as it must for no time to run backwards.

use super::{
    course::{ARRIVAL, Course, DEPARTURE},
    matching::Matcher,
    messages::{StopTimeProperties, StopTimeUpdate, TripUpdate},
    scheduled::Scheduled,
    updates::Dropped,
};
use crate::time::DAY;
use alloc::{vec, vec::Vec};
use wayword_formats::VertexId;

/// A time that is further from the timetable's is no delay, but a fault.
const MAX_DELAY: u64 = DAY as u64;

/// For each call, the update that names it.
fn updates_by_call<'u>(
    matcher: &Matcher<'_>,
    course: &Course,
    update: &'u TripUpdate,
) -> Vec<Option<&'u StopTimeUpdate>> {
    let feeds = matcher.scheduled.feeds;
    let ids = &matcher.scheduled.timetable.stop_ids.texts;
    let sequences = course.story.template.map(|run| feeds.sequences.of(feeds.kind_of(run).sequences as usize));
    let sequences = Vec::from_iter(sequences.into_iter().flatten());
    let mut by_call = vec![None; course.calls.len()];
    let mut next = 0;
    for call in &update.calls {
        let id = call.stop_id.trim_ascii();
        let has_that_stop = |&position: &usize| ids.bytes(course.calls[position].call.stop) == id;
        let by_number = call.sequence.and_then(|sequence| sequences.binary_search(&sequence).ok());
        // Some feeds number their calls anew, so the stop decides where the two disagree.
        let by_stop = || (next..course.calls.len()).chain(0..next).find(has_that_stop);
        let agreeing = by_number.filter(|position| id.is_empty() || has_that_stop(position));
        if let Some(position) = agreeing.or_else(by_stop).or(by_number) {
            by_call[position] = Some(call);
            next = position + 1;
        }
    }
    by_call
}

/// The new time of each arrival and departure in turn, and whether an update states it.
fn events(course: &Course, by_call: &[Option<&StopTimeUpdate>], mut delay: i64) -> Result<Vec<(i64, bool)>, Dropped> {
    let mut events = Vec::with_capacity(2 * by_call.len());
    for (position, (call, &update)) in course.calls.iter().zip(by_call).enumerate() {
        if update.is_some_and(|update| update.relationship == StopTimeUpdate::NO_DATA) {
            delay = 0;
        }
        let stated = update.filter(|update| update.has_data()).map(|update| [update.arrival, update.departure]);
        for (side, planned) in call.times.into_iter().enumerate() {
            let event = stated.map(|events| events[side]).unwrap_or_default();
            let own = event.moment().map(|time| time.saturating_sub(planned)).or(event.delay.map(i64::from));
            // A vehicle may wait long at its first stop, and the blob knows only when it leaves there.
            let is_waiting = (position, side) == (0, ARRIVAL);
            delay = own.map_or(delay, |own| if is_waiting { own.max(0) } else { own });
            if delay.unsigned_abs() > MAX_DELAY {
                return Err(Dropped::Unreadable);
            }
            events.push((planned + delay, own.is_some() && !is_waiting));
        }
    }
    Ok(events)
}

fn put_in_order(events: &mut [(i64, bool)]) {
    let mut next_stated = i64::MAX;
    for (time, is_stated) in events.iter_mut().rev() {
        if *is_stated { next_stated = *time } else { *time = next_stated.min(*time) }
    }
    let mut latest = i64::MIN;
    for (time, _) in events {
        latest = latest.max(*time);
        *time = latest;
    }
}

/// A skipped call, one that only picks up or sets down, or one at another platform.
fn change_call(matcher: &Matcher<'_>, course: &mut Course, position: usize, update: &StopTimeUpdate) {
    let Scheduled { timetable, feeds, .. } = matcher.scheduled;
    let is_skipped = update.relationship == StopTimeUpdate::SKIPPED;
    let properties = update.properties.as_deref();
    let call = &mut course.calls[position].call;
    if is_skipped || properties.is_some_and(|call| call.pickup == StopTimeProperties::NONE) {
        call.board = u32::MAX;
    }
    if is_skipped || properties.is_some_and(|call| call.drop_off == StopTimeProperties::NONE) {
        call.alight = VertexId::NONE;
    }
    course.story.skipped.extend(is_skipped.then_some(position));
    let planned = call.stop;
    let assigned = properties.and_then(|call| matcher.stop(&call.assigned_stop_id));
    let named = Some(&update.stop_id).filter(|id| *id != timetable.stop_ids.texts.bytes(planned));
    let sibling =
        named.and_then(|id| matcher.stop(id)).filter(|&stop| feeds.station_of(stop) == feeds.station_of(planned));
    if let Some(stop) = assigned.or(sibling) {
        course.use_door(matcher.scheduled, position, stop);
    }
}

/// The seconds from each call to the next, and those at each stop between the ends.
fn gaps(times: impl Iterator<Item = [i64; 2]> + Clone) -> impl Iterator<Item = i64> {
    let events = times.flatten().skip(1);
    events.clone().zip(events.skip(1)).map(|(earlier, later)| later - earlier)
}

pub fn retime(matcher: &Matcher<'_>, course: &mut Course, update: &TripUpdate) -> Result<(), Dropped> {
    let by_call = updates_by_call(matcher, course, update);
    if !update.calls.is_empty() && by_call.iter().all(Option::is_none) {
        return Err(Dropped::Unmatched);
    }
    // The trip's own delay stands in where no call has one.
    let has_times = by_call.iter().flatten().any(|call| call.has_data());
    let mut events = events(course, &by_call, update.delay.filter(|_| !has_times).unwrap_or(0).into())?;
    put_in_order(&mut events);
    course.story.planned = course.calls.iter().map(|call| call.times).collect();
    for (call, events) in course.calls.iter_mut().zip(events.chunks(2)) {
        call.times = [ARRIVAL, DEPARTURE].map(|side| events[side].0);
    }
    let live_gaps = gaps(course.calls.iter().map(|call| call.times));
    course.is_shortcut |=
        live_gaps.zip(gaps(course.story.planned.iter().copied())).any(|(live, planned)| live < planned);
    for (position, update) in by_call.into_iter().enumerate() {
        update.inspect(|update| change_call(matcher, course, position, update));
    }
    Ok(())
}
