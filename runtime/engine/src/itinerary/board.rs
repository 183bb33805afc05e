//! What leaves some stops, or arrives there, by its expected time.

use super::{
    Ride, Stop,
    runs::{RunKey, key_of},
};
use crate::{
    Direction, Error, Location,
    error::{bad_query, unknown_location},
    geometry::Plane,
    live::DatedRun,
    search::{Lines, Run, days_around},
    snap::{self, nearest},
    view::View,
};
use alloc::{format, string::ToString, vec::Vec};
use core::ops::Range;
use wayword_formats::{ArchivedTimetable, Feeds, Id, LineCall, Point, SiteId, StopId};

/// A position stands for the stops within this many metres.
const NEAR_METERS: f64 = 300.0;
/// The milliseconds that are looked through first. Each further period is twice as long.
const FIRST_PERIOD: i64 = 20 * 60_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Arrival,
    Departure,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Served,
    /// The vehicle runs, but passes this stop.
    Skipped,
    Cancelled,
}

/// One row of a board.
#[derive(Clone, Copy)]
pub struct Event<'r> {
    pub kind: Kind,
    /// For a departure the ride from here to the run's end, and for an arrival from its start to here.
    pub ride: Ride<'r>,
    pub status: Status,
    /// In Unix milliseconds.
    pub time: i64,
}

impl<'r> Event<'r> {
    pub fn stop(&self) -> Stop<'r> {
        let mut stops = self.ride.stops();
        let stop = if self.kind == Kind::Departure { stops.next() } else { stops.next_back() };
        stop.expect("a ride has a stop")
    }

    /// Orders a board, and is the same for the copies of a run in several lines.
    fn key(&self) -> (i64, &'r str, RunKey, Kind, u16, u16) {
        (self.time, self.ride.line(), key_of(&self.ride), self.kind, self.ride.run.board, self.ride.run.alight)
    }
}

fn stop_at(view: &View<'_>, site: SiteId) -> Option<StopId> {
    site.index().checked_sub(view.node_count()).map(StopId::new)
}

/// The stops within a radius of at most [`snap::RANGE_METERS`], the nearest first.
pub fn stops_around(view: &View<'_>, point: Point, meters: f64) -> Vec<StopId> {
    let mut near = Vec::new();
    nearest::sites(view, &Plane::at(point), |site, squared| {
        near.extend(stop_at(view, site).filter(|_| squared <= meters * meters).map(|stop| (squared as u64, stop)));
    });
    near.sort_by_cached_key(|&(squared, _)| squared);
    near.into_iter().map(|(_, stop)| stop).collect()
}

/// A stop or a station with its platforms, the stops that a name was taken for, or else those near a place.
pub fn stops_of(view: &View<'_>, location: &Location) -> Result<Vec<StopId>, Error> {
    let timetable = view.timetable.ok_or(bad_query("this blob has no stops; build it with --gtfs"))?;
    let unknown = |cause| unknown_location(&location.to_string(), cause);
    let point = match location {
        Location::Stop(id) => {
            let stop = snap::stop(timetable, id).map_err(unknown)?;
            return Ok([stop].into_iter().chain(timetable.platforms.of(stop).iter()).collect());
        }
        Location::Place(place) if place.approach.stops.is_some() => {
            return Ok(snap::platforms(view, place).into_iter().filter_map(|site| stop_at(view, site)).collect());
        }
        Location::Place(place) => Some(place.point),
        other => other.point(),
    };
    let near = point.map(|point| stops_around(view, point.0, NEAR_METERS)).filter(|near| !near.is_empty());
    near.ok_or_else(|| unknown(format!("no stop lies within {NEAR_METERS} m; give a stop's name, or stop:ID")))
}

/// The calls of some lines that pick up at a stop, or set down there. A seat is no way on or off.
pub fn calls_at(view: &View<'_>, lines: &ArchivedTimetable, stop: StopId, kind: Kind) -> Vec<LineCall> {
    let Some(timetable) = view.timetable.filter(|_| !lines.lines.is_empty()) else { return Vec::new() };
    let seat = view.section::<Feeds>(0).ok().flatten().map(|feeds| feeds.first_seat());
    let calls = view.graph.vertices_at(timetable.stops.at(stop).site).filter_map(|vertex| match kind {
        Kind::Departure => {
            let platform = timetable.platform(vertex)?;
            seat.is_none_or(|seat| platform < seat.platform as usize).then(|| lines.boardings.of(platform))
        }
        Kind::Arrival => {
            let exit = timetable.exit(vertex)?;
            seat.is_none_or(|seat| vertex < seat.exit).then(|| lines.alightings.of(exit))
        }
    });
    calls.flat_map(|calls| calls.iter()).collect()
}

/// What has become of a scheduled call. `None` if a live run stands for it, or if nobody is to be told of it.
fn status(ride: &Ride<'_>, position: usize) -> Option<Status> {
    let Run { trip, day, .. } = ride.run;
    if ride.run.is_live() || ride.view.live.is_none_or(|live| !live.masks(trip as usize, day.into())) {
        return Some(Status::Served);
    }
    let metadata = ride.metadata()?;
    let dated = ride.dated(ride.feeds()?).map(|(run, day)| DatedRun { run, day })?;
    if metadata.cancelled.binary_search(&dated).is_ok() {
        return Some(Status::Cancelled);
    }
    let live = &metadata.runs[metadata.replacing(dated)?];
    (live.template.is_some() && live.calls.get(position)?.is_skipped).then_some(Status::Skipped)
}

/// The rows that a board shows.
#[derive(Clone, Copy)]
pub struct Board<'b, 'r> {
    pub view: &'r View<'r>,
    pub stops: &'b [StopId],
    pub kinds: &'b [Kind],
    pub shows: &'b dyn Fn(&Ride<'_>) -> bool,
}

impl<'r> Board<'_, 'r> {
    fn add_events(
        &self,
        lines: Lines<'r>,
        call: LineCall,
        kind: Kind,
        period: &Range<i64>,
        events: &mut Vec<Event<'r>>,
    ) {
        let timetable = lines.timetable;
        let line = timetable.lines.at(call.line);
        let trips = timetable.trips.of(call.line);
        let first_trip = timetable.trips.span(call.line).start;
        let position = call.position as u16;
        let last = timetable.calls.of(call.line).len() as u16 - 1;
        let [board, alight] = if kind == Kind::Departure { [position, last] } else { [0, position] };
        for day in days_around(timetable, line, period) {
            let run = |index: usize| Run {
                line: call.line,
                trip: (first_trip + index) as u32,
                day: lines.day_number(day),
                board,
                alight,
            };
            let time = |index| <[i64; 2]>::from(run(index).times(timetable, position))[kind as usize];
            let first = wayword_formats::partition_point(0..trips.len(), |index| time(index) < period.start);
            let within = (first..trips.len()).take_while(|&index| time(index) < period.end);
            for index in within.filter(|&index| timetable.calendar.runs(trips.at(index).days, day)) {
                let Some(ride) = Ride::new(self.view, run(index), None).filter(self.shows) else { continue };
                events.extend(status(&ride, position.into()).map(|status| Event {
                    kind,
                    ride,
                    status,
                    time: time(index),
                }));
            }
        }
    }

    /// The events within some Unix milliseconds, in order.
    pub fn during(&self, period: Range<i64>) -> Vec<Event<'r>> {
        let scheduled = self.view.timetable.map(|timetable| Lines::scheduled(timetable, None));
        let mut events = Vec::new();
        for lines in scheduled.into_iter().chain(self.view.live.map(Lines::live)) {
            for (&stop, &kind) in self.stops.iter().flat_map(|stop| self.kinds.iter().map(move |kind| (stop, kind))) {
                for call in calls_at(self.view, lines.timetable, stop, kind) {
                    self.add_events(lines, call, kind, &period, &mut events);
                }
            }
        }
        events.sort_by_cached_key(Event::key);
        events.dedup_by_key(|event| event.key());
        events
    }

    /// At least `count` events from a Unix millisecond on, or before it, if so many lie within `horizon` milliseconds.
    /// The nearest come first.
    pub fn from(&self, time: i64, direction: Direction, count: usize, horizon: i64) -> Vec<Event<'r>> {
        let mut events = Vec::new();
        let mut covered = 0;
        while events.len() < count && covered < horizon {
            let next = (2 * covered + FIRST_PERIOD).min(horizon);
            match direction {
                Direction::Forward => events.extend(self.during(time + covered..time + next)),
                Direction::Backward => events.extend(self.during(time - next..time - covered).into_iter().rev()),
            }
            covered = next;
        }
        events
    }
}
