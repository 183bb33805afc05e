//! Alerts with the effect `NO_SERVICE`. While one holds, nobody gets on or off at the calls that it selects.
//!
//! An alert may hold for ever, and each run that it touches takes memory. So the days nearest to the snapshot come first, up
//! to a limit. On the other days the alert is only told.

use super::{
    run::{ARRIVAL, DEPARTURE, LiveRun},
    scheduled::Scheduled,
    seats,
    updates::Changes,
};
use alloc::vec::Vec;
use wayword_engine::live::{DatedRun, InformedRide, MatchedAlert, Selector};
use wayword_formats::{LineId, RouteId, StopId, VertexId, ids};

/// No further day is begun once this many runs are closed, unless it is among the first `LEAST_DAYS`.
const MAX_RUNS: usize = 20_000;
const LEAST_DAYS: usize = 3;

#[derive(Clone, Copy)]
struct Closure<'c> {
    alert: &'c MatchedAlert,
    selector: &'c Selector,
}

impl Closure<'_> {
    /// A closed entrance or lift does not close its station.
    fn covers_stop(self, scheduled: Scheduled<'_>, stop: StopId) -> bool {
        self.selector.stop.is_none_or(|named| named == stop || named == scheduled.feeds.station_of(stop))
    }

    fn covers_route(self, scheduled: Scheduled<'_>, route: RouteId) -> bool {
        scheduled.feeds.agency_of(route).feed == self.alert.feed && self.selector.selects_route(scheduled.feeds, route)
    }

    fn may_cover_line(self, scheduled: Scheduled<'_>, line: LineId) -> bool {
        let Scheduled { timetable, feeds, .. } = scheduled;
        let runs = timetable.trips.span(line).map(|trip| feeds.run_of_trip.at(trip));
        // Routes of one name can share a line.
        timetable.calls.of(line).iter().any(|call| self.covers_stop(scheduled, call.stop))
            && runs.clone().any(|run| self.covers_route(scheduled, feeds.kind_of(run).route))
            && self.selector.trip.as_ref().is_none_or(|trip| runs.clone().any(|run| trip.runs.contains(&run)))
    }

    fn closes(self, scheduled: Scheduled<'_>, run: &LiveRun, position: usize) -> bool {
        let call = run.calls[position];
        let metadata = &run.metadata;
        let ride = InformedRide {
            route: metadata.route,
            run: metadata.dated.map(|dated| dated.run),
            day: metadata.day,
            trip_id: metadata.trip_id.as_deref(),
            start: metadata.start,
            direction: metadata.direction,
            stops: [call.call.stop; 2],
            times: call.times[ARRIVAL]..=call.times[DEPARTURE],
        };
        self.covers_stop(scheduled, call.call.stop)
            && self.covers_route(scheduled, metadata.route)
            && self.alert.holds_during(&ride.times)
            && self.selector.selects(scheduled.feeds, &ride)
    }
}

/// Skips the closed calls of a run, and returns their number.
fn skip_calls(scheduled: Scheduled<'_>, run: &mut LiveRun, closures: &[Closure<'_>]) -> usize {
    let is_closed = |&position: &usize| closures.iter().any(|closure| closure.closes(scheduled, run, position));
    let closed = Vec::from_iter((0..run.calls.len()).filter(is_closed));
    for &position in &closed {
        run.calls[position].call.board = u32::MAX;
        run.calls[position].call.alight = VertexId::NONE;
        run.metadata.calls[position].is_skipped = true;
    }
    if closed.len() == run.calls.len() {
        run.first_seats.clear();
        run.last_seats.clear();
    }
    closed.len()
}

/// Closes a line's runs of one day that no update has touched, and returns their number.
fn close_line(
    scheduled: Scheduled<'_>,
    line: LineId,
    day: usize,
    closures: &[Closure<'_>],
    changes: &mut Changes,
) -> usize {
    let timetable = scheduled.timetable;
    let day_start = timetable.calendar.day_starts.of(timetable.lines.at(line).zone as usize).at(day);
    let last = timetable.calls.of(line).len() - 1;
    let before = changes.replaced.len();
    for (position, trip) in timetable.trips.span(line).zip(timetable.trips.of(line).iter()) {
        let start = day_start + i64::from(trip.start);
        let times = start..=start + i64::from(timetable.timing(trip, last).depart);
        let dated = DatedRun { run: scheduled.feeds.run_of_trip.at(position), day };
        let is_open = !timetable.calendar.runs(trip.days, day)
            || !closures.iter().any(|closure| closure.alert.holds_during(&times));
        if is_open || changes.replaced.contains_key(&dated) {
            continue;
        }
        let Some(mut run) = seats::with_own_seats(scheduled, dated) else { continue };
        match skip_calls(scheduled, &mut run, closures) {
            0 => {}
            skipped if skipped == run.calls.len() => {
                changes.replaced.insert(dated, None);
                changes.cancelled.push(dated);
            }
            _ => _ = changes.replaced.insert(dated, Some(run)),
        }
    }
    changes.replaced.len() - before
}

pub fn closes_anything(alert: &MatchedAlert) -> bool {
    alert.alert.effect == "no_service"
}

/// The seats must have been assigned. `now` is the snapshots' time in Unix seconds.
pub fn apply(scheduled: Scheduled<'_>, alerts: &[MatchedAlert], now: Option<i64>, changes: &mut Changes) {
    let closing = alerts.iter().filter(|alert| closes_anything(alert));
    let all = Vec::from_iter(
        closing.flat_map(|alert| alert.selectors.iter().map(move |selector| Closure { alert, selector })),
    );
    if all.is_empty() {
        return;
    }
    for run in changes.runs_mut() {
        skip_calls(scheduled, run, &all);
    }
    let of_line =
        |line| (line, Vec::from_iter(all.iter().copied().filter(|closure| closure.may_cover_line(scheduled, line))));
    let lines =
        Vec::from_iter(ids(scheduled.timetable.lines.len()).map(of_line).filter(|(_, closures)| !closures.is_empty()));
    let day_starts = scheduled.timetable.calendar.day_starts.of(0);
    let yesterday = day_starts.partition_point(|start| Some(start) <= now).saturating_sub(2);
    let days = (yesterday..scheduled.timetable.calendar.day_count.to_native() as usize).chain((0..yesterday).rev());
    let mut closed = 0;
    for (number, day) in days.enumerate() {
        if number >= LEAST_DAYS && closed >= MAX_RUNS {
            return;
        }
        closed +=
            lines.iter().map(|(line, closures)| close_line(scheduled, *line, day, closures, changes)).sum::<usize>();
    }
}
