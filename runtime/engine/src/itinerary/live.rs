//! What live data tells of a ride.

use super::{Ride, Stop};
use crate::{
    Alert, Time,
    live::{CallMetadata, InformedRide, LiveMetadata, RunMetadata},
    search::Run,
    time::Zone,
};
use alloc::vec::Vec;
use wayword_formats::{Id, LineId};

/// A cancelled run is of interest if it would have left this many milliseconds before the ride, or fewer.
const CANCELLED_BEFORE: i64 = 3_600_000;

impl<'r> Ride<'r> {
    pub(super) fn metadata(&self) -> Option<&'r LiveMetadata> {
        self.view.live.map(|live| &live.side.metadata)
    }

    pub(super) fn run_metadata(&self) -> Option<&'r RunMetadata> {
        self.metadata().filter(|_| self.run.is_live()).map(|metadata| metadata.of_trip(self.run.trip))
    }

    fn call_metadata(&self, position: u16) -> Option<&'r CallMetadata> {
        self.run_metadata().map(|run| &run.calls[usize::from(position) - run.first_call])
    }

    /// The headsign that live data gives where the ride is boarded, if it gives one.
    pub(super) fn live_headsign(&self) -> Option<&'r str> {
        self.call_metadata(self.run.board)?.headsign.as_deref().or(self.run_metadata()?.headsign.as_deref())
    }

    /// A live line has a call of its own for each seat, which is the same stop to a traveller.
    pub(super) fn without_seats(self) -> Self {
        let Some(RunMetadata { calls, first_call, .. }) = self.run_metadata() else { return self };
        let run = Run {
            board: self.run.board.max(*first_call as u16),
            alight: self.run.alight.min((first_call + calls.len() - 1) as u16),
            ..self.run
        };
        Self { run, ..self }
    }

    pub(super) fn on_model(&self, position: u16) -> Option<(LineId, usize)> {
        let (line, positions) = self.metadata()?.lines[self.run.line.index()].model.as_ref()?;
        Some((*line, positions[usize::from(position) - self.run_metadata()?.first_call].into()))
    }

    pub(super) fn as_reported(&self, stop: Stop<'r>, position: u16) -> Stop<'r> {
        let Some(&CallMetadata { planned, is_skipped, arrangements, .. }) = self.call_metadata(position) else {
            return stop;
        };
        let times = [stop.arrive, stop.depart].map(|time| time.unix_millis() / 1000);
        let [arrive_delay, depart_delay] = [0, 1].map(|side| planned.map(|planned| times[side] - planned[side]));
        let [pickup, drop_off] = arrangements.names();
        Stop {
            arrive_delay,
            depart_delay,
            is_skipped,
            pickup: pickup.or(stop.pickup),
            drop_off: drop_off.or(stop.drop_off),
            ..stop
        }
    }

    /// The seconds by which the ride leaves late, or early if negative. `None` unless live data gives its delay.
    pub fn delay(&self) -> Option<i64> {
        self.stops().next()?.depart_delay
    }

    /// Whether live data has added it to the timetable. A replacement for a run of the timetable does not count.
    pub fn is_added(&self) -> bool {
        self.run_metadata().is_some_and(|metadata| metadata.dated.is_none())
    }

    /// The alerts that are active during the ride, and concern its agency, line or trip, or the stop where it is
    /// boarded or left.
    pub fn alerts(&self) -> Vec<&'r Alert> {
        self.alerts_in("")
    }

    /// Like [`Ride::alerts`], in a language such as `de` or `pt-BR` wherever the feed has that.
    pub fn alerts_in(&self, language: &str) -> Vec<&'r Alert> {
        let concerning = || {
            let matched = Some(&self.metadata()?.alerts).filter(|alerts| !alerts.is_empty())?;
            let feeds = self.feeds()?;
            let dated = self.dated(feeds);
            let live = self.run_metadata();
            let trip_id = self.trip_id();
            let scheduled_direction =
                || Some(feeds.kind_of(dated?.0).direction).filter(|&way| way != u8::MAX).map(u32::from);
            let ride = InformedRide {
                route: self.route_number(feeds)?,
                run: dated.map(|(run, _)| run),
                day: live.map_or(dated.map(|(_, day)| day), |run| run.day),
                trip_id: trip_id.as_deref(),
                start: live.and_then(|run| run.start),
                direction: live.map_or_else(scheduled_direction, |run| run.direction),
                stops: [self.run.board, self.run.alight].map(|position| self.stop_id(position)),
                times: self.run.times(self.lines, self.run.board).1 / 1000
                    ..=self.run.times(self.lines, self.run.alight).0 / 1000,
            };
            let mut alerts = Vec::new();
            for matched in matched.iter().filter(|matched| matched.concerns(feeds, &ride)) {
                let alert = matched.in_language(language);
                if !alerts.contains(&alert) {
                    alerts.push(alert);
                }
            }
            Some(alerts)
        };
        concerning().unwrap_or_default()
    }

    /// The sorted departures of the cancelled runs of its line that would have served the same two stops in the hour
    /// before it.
    pub fn cancelled(&self) -> Vec<Time> {
        let Some((metadata, feeds)) =
            self.metadata().filter(|metadata| !metadata.cancelled.is_empty()).zip(self.feeds())
        else {
            return Vec::new();
        };
        let timetable = self.timetable;
        let route = self.route_number(feeds);
        let [from, to] = [self.run.board, self.run.alight].map(|position| self.stop_id(position));
        let (_, depart) = self.run.times(self.lines, self.run.board);
        let of_route = metadata.cancelled.iter().filter(|dated| Some(feeds.kind_of(dated.run).route) == route);
        let departures = of_route.filter_map(|dated| {
            let trip = feeds.copies.of(dated.run).next()?;
            let line = timetable.trips.owner(trip as usize);
            let mut calls = timetable.calls.of(line).iter();
            let board = calls.position(|call| call.stop == from)? as u16;
            calls.find(|call| call.stop == to)?;
            Some(Run { line, trip, day: dated.day as u16, board, alight: board }.times(timetable, board).1)
        });
        let recent = departures.filter(|time| (depart - CANCELLED_BEFORE..=depart).contains(time));
        let mut times = Vec::from_iter(recent.map(|time| Zone::of(self.view).at(time)));
        times.sort();
        times
    }
}
