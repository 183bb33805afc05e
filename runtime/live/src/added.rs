//! Builds a run from its update alone, for a trip that the timetable lacks or for one that replaces a run.

use super::{
    matching::{Matcher, start_time},
    messages::{StopTimeUpdate, TripUpdate, text},
    retiming::predict,
    run::{ARRIVAL, DEPARTURE, Dropped, LiveRun, TimedCall},
    scheduled::Scheduled,
};
use alloc::vec::Vec;
use wayword_engine::{
    geometry::distance,
    live::{DatedRun, RunMetadata},
    time::DAY,
};
use wayword_formats::{Call, ClassId, Id, LineId, StopId, VertexId};

/// A run may lie this many seconds outside the days of service, and may last as long.
const MARGIN: i64 = 30 * DAY;
/// Positions in a line have 16 bits. Half of them are left for the calls of seats.
const MAX_CALLS: usize = u16::MAX as usize / 2;

/// A call at a known stop and time.
struct StopTime<'u> {
    stop: StopId,
    /// The arrival and the departure before any delay, in Unix seconds.
    times: [i64; 2],
    update: &'u StopTimeUpdate,
}

fn stop_times<'u>(matcher: &Matcher<'_>, update: &'u TripUpdate) -> Result<Vec<StopTime<'u>>, Dropped> {
    let read = |call: &'u StopTimeUpdate| {
        let assigned = call.properties.as_ref().and_then(|properties| matcher.stop(&properties.assigned_stop_id));
        let stop = assigned
            .or_else(|| matcher.stop(&call.stop_id))
            .filter(|&stop| matcher.scheduled.feeds.doors.of(stop).len() > 0)?;
        let [arrive, depart] = [call.arrival, call.departure].map(|event| event.base_time());
        Some(StopTime { stop, times: [arrive.or(depart)?, depart.or(arrive)?], update: call })
    };
    let served = update.calls.iter().filter(|call| call.relationship != StopTimeUpdate::SKIPPED);
    let calls = Vec::from_iter(served.filter_map(read));
    let times = calls.iter().flat_map(|call| call.times);
    let (earliest, latest) = times.clone().min().zip(times.max()).ok_or(Dropped::Unmatched)?;
    let day_starts = matcher.scheduled.timetable.calendar.day_starts.of(0);
    let is_plausible = day_starts.at(0) - MARGIN <= earliest && latest < day_starts.at(day_starts.len() - 1) + MARGIN;
    if !is_plausible || latest - earliest > MARGIN || calls.len() > MAX_CALLS {
        return Err(Dropped::Unreadable);
    }
    if calls.len() < 2 { Err(Dropped::Unmatched) } else { Ok(calls) }
}

/// The lines that call at `stops` in that order, each with the positions of those calls.
fn models(scheduled: Scheduled<'_>, stops: &[StopId]) -> impl Iterator<Item = (LineId, Vec<u16>)> {
    let timetable = scheduled.timetable;
    let platforms = scheduled.feeds.doors.of(stops[0]).map(|door| door.platform as usize);
    platforms.flat_map(|platform| timetable.boardings.of(platform).iter()).filter_map(move |boarding| {
        let mut calls = timetable.calls.of(boarding.line).iter().zip(0..=u16::MAX).skip(boarding.position as usize);
        let positions =
            stops.iter().map(|&stop| calls.find(|(call, _)| call.stop == stop).map(|(_, position)| position));
        Some((boarding.line, positions.collect::<Option<_>>()?))
    })
}

/// Whether a line has the given class, and boards and alights wherever `calls` do.
fn offers(
    scheduled: Scheduled<'_>,
    (line, positions): &(LineId, Vec<u16>),
    class: ClassId,
    calls: &[TimedCall],
) -> bool {
    let is_offered = |(TimedCall { call, .. }, &position): (&TimedCall, &u16)| {
        let own = scheduled.timetable.calls.of(*line).at(position.into());
        [own.board, u32::MAX].contains(&call.board) && [own.alight, VertexId::NONE].contains(&call.alight)
    };
    scheduled.timetable.lines.at(*line).class == class && calls.iter().zip(positions).all(is_offered)
}

/// Sets each call's distance along the run, which is that along its model or else in straight lines.
fn measure(scheduled: Scheduled<'_>, run: &mut LiveRun) {
    let Scheduled { view, timetable, .. } = scheduled;
    let point = |stop: StopId| view.point(timetable.stops.at(stop).site);
    let mut previous = run.first().call;
    for (number, TimedCall { call, .. }) in run.calls.iter_mut().enumerate() {
        call.meters = match &run.model {
            Some((line, positions)) => timetable.calls.of(*line).at(positions[number].into()).meters,
            None => {
                previous.meters.saturating_add(libm::round(distance(point(previous.stop), point(call.stop))) as u32)
            }
        };
        previous = *call;
    }
}

/// Builds the run that an update lists. If it is a replacement, it has the route and the tags of the run that it replaces.
/// An added run without a route takes that of a line which serves the same stops.
pub fn listed(matcher: &Matcher<'_>, update: &TripUpdate, replaced: Option<&LiveRun>) -> Result<LiveRun, Dropped> {
    let scheduled = matcher.scheduled;
    let trip = &update.trip;
    let stop_times = stop_times(matcher, update)?;
    let stops = Vec::from_iter(stop_times.iter().map(|call| call.stop));
    let mut models = Vec::from_iter(models(scheduled, &stops));
    let route = (replaced.map(|run| run.metadata.route))
        .or_else(|| matcher.route(&trip.route_id))
        .or_else(|| models.first().map(|&(line, _)| scheduled.route_of_line(line)))
        .ok_or(Dropped::Unmatched)?;
    models.retain(|&(line, _)| scheduled.route_of_line(line) == route);

    let mut calls = Vec::new();
    for (number, &StopTime { stop, times, update }) in stop_times.iter().enumerate() {
        let door = scheduled.door(stop, route).ok_or(Dropped::Unmatched)?;
        let board = if number + 1 < stops.len() && update.picks_up() { door.platform } else { u32::MAX };
        let alight = if number > 0 && update.sets_down() { door.exit } else { VertexId::NONE };
        calls.push(TimedCall { call: Call { stop, board, alight, meters: 0 }, times });
    }
    let class = replaced.map_or(scheduled.feeds.routes.at(route).class, |run| run.class);
    let offering = models.iter().position(|model| offers(scheduled, model, class, &calls));
    let metadata = RunMetadata {
        route,
        day: matcher.day(&trip.start_date),
        start: start_time(&trip.start_time),
        direction: trip.direction,
        trip_id: Some(text(&trip.trip_id).unwrap_or_default().into()),
        ..RunMetadata::default()
    };
    let mut run = LiveRun {
        is_novel: offering.is_none(),
        is_shortcut: true,
        model: models.into_iter().nth(offering.unwrap_or(0)),
        ..LiveRun::new(class, scheduled.timetable.stops.at(stops[stops.len() - 1]).name, calls, metadata)
    };
    measure(scheduled, &mut run);
    predict(&mut run, &Vec::from_iter(stop_times.iter().map(|call| Some(call.update))), update)?;
    for (position, StopTime { update, .. }) in stop_times.into_iter().enumerate() {
        // A call that has only an arrival or only a departure takes no time.
        let times = &mut run.calls[position].times;
        if update.arrival.base_time().is_none() {
            times[ARRIVAL] = times[DEPARTURE];
        } else if update.departure.base_time().is_none() {
            times[DEPARTURE] = times[ARRIVAL];
        }
        // A prediction is no delay unless there is a scheduled time to compare it with.
        if update.arrival.scheduled().or(update.departure.scheduled()).is_none() {
            run.metadata.calls[position].planned = None;
        }
    }
    Ok(run)
}

/// Builds a `REPLACEMENT`. Its calls come from the update, and all else from the run that it replaces.
pub fn replacement(matcher: &Matcher<'_>, update: &TripUpdate, dated: DatedRun) -> Result<LiveRun, Dropped> {
    let Scheduled { timetable, feeds, .. } = matcher.scheduled;
    let original = matcher.scheduled.live_run(dated).ok_or(Dropped::Unmatched)?;
    let mut run = listed(matcher, update, Some(&original))?;
    let station = |end: TimedCall| feeds.station_of(end.call.stop);
    run.has_moved_ends = [LiveRun::first, LiveRun::last].map(|end| station(end(&run)) != station(end(&original)));
    run.class_if_barred = original.class_if_barred;
    // The blob gives a trip without a headsign the name of its last stop, where the replacement may not go.
    let last_stop = timetable.stops.at(original.last().call.stop);
    if timetable.texts.at(original.headsign) != timetable.texts.at(last_stop.name) {
        run.headsign = original.headsign;
    }
    run.metadata = RunMetadata {
        template: None,
        start: matcher.own_start(&update.trip, dated.run),
        direction: original.metadata.direction.or(update.trip.direction),
        trip_id: Some(feeds.trip_ids.at(dated.run.index())),
        headsign: run.metadata.headsign,
        calls: run.metadata.calls,
        ..original.metadata
    };
    Ok(run)
}
