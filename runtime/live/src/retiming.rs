//! Applies a trip's updates to its calls.
//!
//! An absolute time overrides a delay. A delay propagates to later calls until the next update or `NO_DATA`. Where times
//! would then run backwards, the propagated and scheduled ones are moved, and those that an update states are kept.

use super::{
    matching::Matcher,
    messages::{StopTimeUpdate, TripDescriptor, TripUpdate, text},
    run::{ARRIVAL, DEPARTURE, Dropped, LiveRun, TimedCall},
    scheduled::Scheduled,
};
use alloc::{string::String, vec, vec::Vec};
use wayword_engine::{live::CallMetadata, time::DAY};
use wayword_formats::{Arrangements, VertexId};

/// A time that differs from the timetable's by more seconds than this is a fault of the feed.
const MAX_DELAY: u64 = DAY as u64;

/// For each call, the update that names it.
fn updates_by_call<'u>(
    matcher: &Matcher<'_>,
    run: &LiveRun,
    update: &'u TripUpdate,
) -> Vec<Option<&'u StopTimeUpdate>> {
    let feeds = matcher.scheduled.feeds;
    let ids = &matcher.scheduled.timetable.stop_ids.texts;
    let sequences = run.metadata.template.map(|run| feeds.sequences.of(feeds.kind_of(run).sequences as usize));
    let sequences = Vec::from_iter(sequences.into_iter().flatten());
    let mut by_call = vec![None; run.calls.len()];
    let mut next = 0;
    for (number, call) in update.calls.iter().enumerate() {
        let id = call.stop_id.trim_ascii();
        let stop_at = |position: usize| run.calls[position].call.stop;
        let has_that_stop = |&position: &usize| id.is_empty() || ids.bytes(stop_at(position)) == id;
        let by_number = call.sequence.and_then(|sequence| sequences.binary_search(&sequence).ok());
        // If the run visits the stop several times, prefer a visit that comes before the following update's stop. Among
        // those take the nearest in time, or else the next.
        let following = update.calls.get(number + 1).map(|call| call.stop_id.trim_ascii());
        let leaves_room = |position: usize| {
            following.is_none_or(|id| (position + 1..run.calls.len()).any(|later| ids.bytes(stop_at(later)) == id))
        };
        let stated = call.moment();
        let gap = |&position: &usize| {
            (!leaves_room(position), stated.map(|time| time.abs_diff(run.calls[position].times[ARRIVAL])))
        };
        let visit = |fits: &dyn Fn(&usize) -> bool| {
            (next..run.calls.len()).filter(fits).min_by_key(gap).or_else(|| (0..next).filter(fits).min_by_key(gap))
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
    /// Whether an update states it or a delay propagates to it.
    is_known: bool,
}

/// Predicts each arrival and departure in turn. The trip's own `delay` holds until a call has one.
fn events(run: &LiveRun, by_call: &[Option<&StopTimeUpdate>], mut delay: Option<i64>) -> Result<Vec<Event>, Dropped> {
    let mut events = Vec::with_capacity(2 * by_call.len());
    for (position, (call, &update)) in run.calls.iter().zip(by_call).enumerate() {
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
        if *is_stated {
            next_stated = *time;
        }
        *time = next_stated.min(*time);
    }
    let mut latest = i64::MIN;
    for Event { time, .. } in events {
        latest = latest.max(*time);
        *time = latest;
    }
}

/// Applies an update that bans boarding or alighting at a call, or that moves the call to another platform.
fn change_call(matcher: &Matcher<'_>, run: &mut LiveRun, position: usize, update: &StopTimeUpdate) {
    let Scheduled { timetable, feeds, .. } = matcher.scheduled;
    let properties = update.properties.as_deref();
    let call = &mut run.calls[position].call;
    if !update.picks_up() {
        call.board = u32::MAX;
    }
    if !update.sets_down() {
        call.alight = VertexId::NONE;
    }
    let planned = call.stop;
    let assigned = properties.and_then(|call| matcher.stop(&call.assigned_stop_id));
    let named = Some(&update.stop_id).filter(|id| *id != timetable.stop_ids.texts.bytes(planned));
    let sibling =
        named.and_then(|id| matcher.stop(id)).filter(|&stop| feeds.station_of(stop) == feeds.station_of(planned));
    if let Some(stop) = assigned.or(sibling) {
        run.use_door(matcher.scheduled, position, stop);
    }
}

/// The seconds from each call to the next, and those at each stop between the ends.
fn gaps(calls: &[TimedCall]) -> impl Iterator<Item = i64> {
    let events = calls.iter().flat_map(|call| call.times).skip(1);
    events.clone().zip(events.skip(1)).map(|(earlier, later)| later - earlier)
}

/// Takes over the scheduled times that a duplicated trip states for a call.
fn reschedule(call: &mut TimedCall, update: &StopTimeUpdate) -> Result<(), Dropped> {
    let [arrive, depart] = [update.arrival, update.departure].map(|event| event.scheduled());
    let arrive = arrive.unwrap_or(call.times[ARRIVAL].min(depart.unwrap_or(i64::MAX)));
    let depart = depart.unwrap_or(call.times[DEPARTURE].max(arrive));
    if [arrive, depart].iter().any(|time| time.abs_diff(call.times[ARRIVAL]) > MAX_DELAY) {
        return Err(Dropped::Unreadable);
    }
    call.times = [arrive, depart];
    Ok(())
}

/// Replaces a run's scheduled times by the predicted ones, and notes what else the update tells travellers.
pub fn predict(run: &mut LiveRun, by_call: &[Option<&StopTimeUpdate>], update: &TripUpdate) -> Result<(), Dropped> {
    let mut events = events(run, by_call, update.delay.map(i64::from))?;
    put_in_order(&mut events);
    for (position, (call, events)) in run.calls.iter_mut().zip(events.chunks(2)).enumerate() {
        let times = [ARRIVAL, DEPARTURE].map(|side| events[side].time);
        let is_known = events[DEPARTURE].is_known || times != call.times;
        let properties = by_call[position].and_then(|update| update.properties.as_ref());
        run.metadata.calls[position] = CallMetadata {
            planned: is_known.then_some(call.times),
            is_skipped: by_call[position].is_some_and(|update| update.relationship == StopTimeUpdate::SKIPPED),
            arrangements: Arrangements::of(
                properties.map_or([0; 2], |call| [call.pickup as u32, call.drop_off as u32]),
            ),
            headsign: properties.and_then(|properties| text(&properties.headsign)).map(String::from),
        };
        call.times = times;
    }
    run.metadata.headsign = text(&update.properties.headsign).map(String::from);
    Ok(())
}

/// Applies an update to a run of the timetable, or to a copy of one.
pub fn retime(matcher: &Matcher<'_>, run: &mut LiveRun, update: &TripUpdate) -> Result<(), Dropped> {
    let by_call = updates_by_call(matcher, run, update);
    if !update.calls.is_empty() && by_call.iter().all(Option::is_none) {
        return Err(Dropped::Unmatched);
    }
    let stored_gaps = Vec::from_iter(gaps(&run.calls));
    for (position, call) in by_call.iter().enumerate() {
        let Some(call) = call else { continue };
        change_call(matcher, run, position, call);
        if update.trip.relationship == TripDescriptor::DUPLICATED {
            reschedule(&mut run.calls[position], call)?;
        }
    }
    predict(run, &by_call, update)?;
    run.is_shortcut |= gaps(&run.calls).zip(stored_gaps).any(|(live, stored)| live < stored);
    Ok(())
}
