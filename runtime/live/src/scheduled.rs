//! The blob's runs, as live data refers to them.

use super::run::{LiveRun, TimedCall};
use alloc::vec::Vec;
use wayword_engine::{
    Error,
    error::bad_snapshot,
    live::{DatedRun, RunMetadata},
    view::View,
};
use wayword_formats::{
    ArchivedFeeds, ArchivedTimetable, Call, Door, Feeds, LineId, RouteId, RunId, StopId, Trip, VertexId,
};

#[derive(Clone, Copy)]
pub struct Scheduled<'a> {
    pub view: &'a View<'a>,
    pub timetable: &'a ArchivedTimetable,
    pub feeds: &'a ArchivedFeeds,
}

impl<'a> Scheduled<'a> {
    pub fn of(view: &'a View<'a>) -> Result<Self, Error> {
        let timetable =
            view.timetable.ok_or_else(|| bad_snapshot("the blob has no timetable; build it with --gtfs"))?;
        let no_ids = "the blob has no trip ids, since an older wayword made it; build it again with this version";
        Ok(Self { view, timetable, feeds: view.section::<Feeds>(0)?.ok_or_else(|| bad_snapshot(no_ids))? })
    }

    /// Each line that holds a copy of the run, with the run's trip in that line.
    pub fn copies(self, run: RunId) -> impl Iterator<Item = (LineId, Trip)> + Clone + use<'a> {
        let trips = &self.timetable.trips;
        self.feeds.copies.of(run).map(|position| (trips.owner(position as usize), trips.items.at(position as usize)))
    }

    pub fn route_of_line(self, line: LineId) -> RouteId {
        self.feeds.kind_of(self.feeds.run_of_trip.at(self.timetable.trips.span(line).start)).route
    }

    pub fn operates(self, DatedRun { run, day }: DatedRun) -> bool {
        let calendar = &self.timetable.calendar;
        day < calendar.day_count.to_native() as usize && self.copies(run).any(|(_, trip)| calendar.runs(trip.days, day))
    }

    /// When a service day begins for a route, in Unix seconds.
    pub fn day_start(self, route: RouteId, day: usize) -> i64 {
        self.timetable.calendar.day_starts.of(self.feeds.agency_of(route).zone as usize).at(day)
    }

    /// Where a route's trips are boarded and left, unless a rule names the trip.
    pub fn door(self, stop: StopId, route: RouteId) -> Option<Door> {
        let mut doors = self.feeds.doors.of(stop);
        doors.clone().find(|door| door.route == route).or_else(|| doors.find(|door| door.route == RouteId::NONE))
    }

    /// Makes a live run with the timetable's times and no seats. The run's platforms and exits are spread over its
    /// copies in several lines, so this gathers them.
    pub fn live_run(self, dated: DatedRun) -> Option<LiveRun> {
        let Self { timetable, feeds, .. } = self;
        let kind = feeds.kind_of(dated.run);
        let (line, trip) = self.copies(dated.run).next()?;
        let start = self.day_start(kind.route, dated.day) + i64::from(trip.start);
        let timed = |(position, call): (usize, Call)| {
            let timing = timetable.timing(trip, position);
            let call = Call { board: u32::MAX, alight: VertexId::NONE, ..call };
            TimedCall { call, times: [timing.arrive, timing.depart].map(|seconds| start + i64::from(seconds)) }
        };
        let mut calls = Vec::from_iter(timetable.calls.of(line).iter().enumerate().map(timed));
        let first_seat = feeds.first_seat();
        for (copy, _) in self.copies(dated.run) {
            for (TimedCall { call, .. }, stored) in calls.iter_mut().zip(timetable.calls.of(copy).iter()) {
                call.board = if stored.board < first_seat.platform { stored.board } else { call.board };
                call.alight = if stored.alight < first_seat.exit { stored.alight } else { call.alight };
            }
        }
        let metadata = RunMetadata {
            route: kind.route,
            template: Some(dated.run),
            dated: Some(dated),
            day: Some(dated.day),
            direction: (kind.direction != u8::MAX).then_some(kind.direction.into()),
            ..RunMetadata::default()
        };
        Some(LiveRun {
            model: Some((line, (0..calls.len() as u16).collect())),
            class_if_barred: kind.class_if_barred,
            ..LiveRun::new(kind.class, trip.headsign, calls, metadata)
        })
    }
}
