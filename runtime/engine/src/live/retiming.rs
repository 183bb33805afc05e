//! Applies a trip's updates to its calls.
//!
//! A time counts before a delay. A delay carries on until the next update or `NO_DATA`. What an update states never gives way
//! to what is only carried on or scheduled: that is moved earlier or later, as far as it must for no time to run backwards.

use super::{
    course::{ARRIVAL, Course, DEPARTURE, Dropped},
    matching::Matcher,
    messages::{StopTimeUpdate, TripUpdate},
    scheduled::Scheduled,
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
    for (number, call) in update.calls.iter().enumerate() {
        let id = call.stop_id.trim_ascii();
        let stop_at = |position: usize| course.calls[position].call.stop;
        let has_that_stop = |&position: &usize| id.is_empty() || ids.bytes(stop_at(position)) == id;
        let by_number = call.sequence.and_then(|sequence| sequences.binary_search(&sequence).ok());
        // Of several visits to a stop, it is one that leaves room for the following update: the nearest in time, or else the next.
        let following = update.calls.get(number + 1).map(|call| call.stop_id.trim_ascii());
        let leaves_room = |position: usize| {
            following.is_none_or(|id| (position + 1..course.calls.len()).any(|later| ids.bytes(stop_at(later)) == id))
        };
        let stated = call.arrival.moment().or(call.departure.moment());
        let gap = |&position: &usize| {
            (!leaves_room(position), stated.map(|time| time.abs_diff(course.calls[position].times[ARRIVAL])))
        };
        let visit = |fits: &dyn Fn(&usize) -> bool| {
            (next..course.calls.len()).filter(fits).min_by_key(gap).or_else(|| (0..next).filter(fits).min_by_key(gap))
        };
        let by_station = || {
            let station = feeds.station_of(matcher.stop(id)?);
            let is_there = |&position: &usize| feeds.station_of(stop_at(position)) == station;
            by_number.filter(is_there).or_else(|| visit(&is_there))
        };
        // Some feeds number their calls anew, so the stop decides where the two disagree.
        let by_stop = || visit(&has_that_stop).filter(|_| !id.is_empty()).or_else(by_station);
        let unclaimed = by_number.filter(|&position| by_call[position].is_none());
        if let Some(position) = by_number.filter(has_that_stop).or_else(by_stop).or(unclaimed) {
            by_call[position] = Some(call);
            next = position + 1;
        }
    }
    by_call
}

/// An arrival or a departure.
#[derive(Clone, Copy)]
struct Event {
    time: i64,
    /// Whether an update states it.
    is_stated: bool,
    /// Whether that or a delay which carries on tells anything of it.
    is_known: bool,
}

/// Each arrival and departure in turn. The trip's own `delay` holds until a call has one.
fn events(course: &Course, by_call: &[Option<&StopTimeUpdate>], mut delay: Option<i64>) -> Result<Vec<Event>, Dropped> {
    let mut events = Vec::with_capacity(2 * by_call.len());
    for (position, (call, &update)) in course.calls.iter().zip(by_call).enumerate() {
        if update.is_some_and(|update| update.relationship == StopTimeUpdate::NO_DATA) {
            delay = None;
        }
        let stated = update.filter(|update| update.has_data()).map(|update| [update.arrival, update.departure]);
        for (side, planned) in call.times.into_iter().enumerate() {
            let event = stated.map(|events| events[side]).unwrap_or_default();
            let own = event.moment().map(|time| time.saturating_sub(planned)).or(event.delay.map(i64::from));
            // A vehicle may wait long at its first stop, and the blob knows only when it leaves there.
            let is_waiting = (position, side) == (0, ARRIVAL);
            delay = own.map(|own| if is_waiting { own.max(0) } else { own }).or(delay);
            if delay.is_some_and(|delay| delay.unsigned_abs() > MAX_DELAY) {
                return Err(Dropped::Unreadable);
            }
            let time = planned + delay.unwrap_or(0);
            events.push(Event { time, is_stated: own.is_some() && !is_waiting, is_known: delay.is_some() });
        }
    }
    Ok(events)
}

fn put_in_order(events: &mut [Event]) {
    let mut next_stated = i64::MAX;
    for Event { time, is_stated, .. } in events.iter_mut().rev() {
        if *is_stated { next_stated = *time } else { *time = next_stated.min(*time) }
    }
    let mut latest = i64::MIN;
    for Event { time, .. } in events {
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
    if !update.picks_up() {
        call.board = u32::MAX;
    }
    if !update.sets_down() {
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
    let mut events = events(course, &by_call, update.delay.map(i64::from))?;
    put_in_order(&mut events);
    let planned = Vec::from_iter(course.calls.iter().map(|call| call.times));
    for (call, events) in course.calls.iter_mut().zip(events.chunks(2)) {
        let times = [ARRIVAL, DEPARTURE].map(|side| events[side].time);
        let is_known = events[DEPARTURE].is_known || times != call.times;
        course.story.planned.push(is_known.then_some(call.times));
        call.times = times;
    }
    let live_gaps = gaps(course.calls.iter().map(|call| call.times));
    course.is_shortcut |= live_gaps.zip(gaps(planned.iter().copied())).any(|(live, planned)| live < planned);
    for (position, update) in by_call.into_iter().enumerate() {
        update.inspect(|update| change_call(matcher, course, position, update));
    }
    Ok(())
}
