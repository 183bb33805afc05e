//! A trip that the timetable lacks, made from its updates alone.

use super::{
    course::{Course, Dropped, TimedCall},
    matching::Matcher,
    messages::{StopTimeUpdate, TripUpdate, text},
    news::Story,
    scheduled::Scheduled,
};
use crate::{geometry::distance, time::DAY};
use alloc::vec::Vec;
use wayword_formats::{Call, ClassId, LineId, RouteId, StopId, VertexId};

/// How far from the days of service it may run, in seconds.
const MARGIN: i64 = 30 * DAY;
/// SizeLimits for the calls of its seats.
const MAX_CALLS: usize = u16::MAX as usize / 2;

/// A call at a known stop and time.
struct Halt<'u> {
    stop: StopId,
    times: [i64; 2],
    update: &'u StopTimeUpdate,
}

fn halts<'u>(matcher: &Matcher<'_>, update: &'u TripUpdate) -> Result<Vec<Halt<'u>>, Dropped> {
    let day_starts = matcher.scheduled.timetable.calendar.day_starts.of(0);
    let plausible = day_starts.at(0) - MARGIN..day_starts.at(day_starts.len() - 1) + MARGIN;
    let read = |call: &'u StopTimeUpdate| {
        let assigned = call.properties.as_ref().and_then(|properties| matcher.stop(&properties.assigned_stop_id));
        let stop = assigned
            .or_else(|| matcher.stop(&call.stop_id))
            .filter(|&stop| matcher.scheduled.feeds.doors.of(stop).len() > 0)?;
        let [arrive, depart] = [call.arrival, call.departure].map(|event| event.expected());
        Some(Halt { stop, times: [arrive.or(depart)?, depart.or(arrive)?], update: call })
    };
    let mut calls = Vec::from_iter(
        update.calls.iter().filter(|call| call.relationship != StopTimeUpdate::SKIPPED).filter_map(read),
    );
    let mut latest = i64::MIN;
    for time in calls.iter_mut().flat_map(|halt| &mut halt.times) {
        plausible.contains(time).then_some(()).ok_or(Dropped::Unreadable)?;
        latest = latest.max(*time);
        *time = latest;
    }
    match calls[..] {
        [] | [_] => Err(Dropped::Unmatched),
        [Halt { times: [first, _], .. }, ..] if latest - first > MARGIN || calls.len() > MAX_CALLS => {
            Err(Dropped::Unreadable)
        }
        _ => Ok(calls),
    }
}

/// The lines that call at some stops in that order, each with the positions of those calls.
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

/// Whether a line of that class offers each ride between some calls.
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

/// Along its model, or else straight.
fn measure(scheduled: Scheduled<'_>, course: &mut Course) {
    let Scheduled { view, timetable, .. } = scheduled;
    let point = |stop: StopId| view.map.points.at(timetable.stops.at(stop).site);
    let mut previous = course.first().call;
    for (number, TimedCall { call, .. }) in course.calls.iter_mut().enumerate() {
        call.meters = match &course.model {
            Some((line, positions)) => timetable.calls.of(*line).at(positions[number].into()).meters,
            None => {
                previous.meters.saturating_add(libm::round(distance(point(previous.stop), point(call.stop))) as u32)
            }
        };
        previous = *call;
    }
}

/// Without a route, it takes that of a line which goes the same way.
pub fn course(matcher: &Matcher<'_>, update: &TripUpdate, route: Option<RouteId>) -> Result<Course, Dropped> {
    let scheduled = matcher.scheduled;
    let halts = halts(matcher, update)?;
    let stops = Vec::from_iter(halts.iter().map(|halt| halt.stop));
    let mut models = Vec::from_iter(models(scheduled, &stops));
    let of_model = || models.first().map(|&(line, _)| scheduled.route_of_line(line));
    let route = route.or_else(of_model).ok_or(Dropped::Unmatched)?;
    models.retain(|&(line, _)| scheduled.route_of_line(line) == route);

    let mut calls = Vec::new();
    for (number, Halt { stop, times, update }) in halts.into_iter().enumerate() {
        let door = scheduled.door(stop, route).ok_or(Dropped::Unmatched)?;
        let board = if number + 1 < stops.len() && update.picks_up() { door.platform } else { u32::MAX };
        let alight = if number > 0 && update.sets_down() { door.exit } else { VertexId::NONE };
        calls.push(TimedCall { call: Call { stop, board, alight, meters: 0 }, times });
    }
    let class = scheduled.feeds.routes.at(route).class;
    let offering = models.iter().position(|model| offers(scheduled, model, class, &calls));
    let story = Story {
        direction: update.trip.direction,
        trip_id: Some(text(&update.trip.trip_id).unwrap_or_default().into()),
        ..Story::of_route(route)
    };
    let mut course = Course {
        is_novel: offering.is_none(),
        is_shortcut: true,
        model: models.into_iter().nth(offering.unwrap_or(0)),
        ..Course::new(class, scheduled.timetable.stops.at(stops[stops.len() - 1]).name, calls, story)
    };
    measure(scheduled, &mut course);
    Ok(course)
}
