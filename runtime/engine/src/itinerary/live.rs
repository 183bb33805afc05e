//! What live data tells of a ride.

use super::{Ride, Stop};
use crate::{
    Alert, Time,
    live::{Informed, News, Story},
    search::Run,
    time::Zone,
};
use alloc::vec::Vec;
use wayword_formats::{Id, LineId};

/// A cancelled run is of interest if it would have left this many milliseconds before the ride, or fewer.
const CANCELLED_BEFORE: i64 = 3_600_000;

impl<'r> Ride<'r> {
    fn news(&self) -> Option<&'r News> {
        self.view.live.map(|live| &live.side.news)
    }

    pub(super) fn story(&self) -> Option<&'r Story> {
        self.news().filter(|_| self.run.is_live()).map(|news| news.story(self.run))
    }

    /// A live line has a call of its own for each seat, which is the same stop to a traveller.
    pub(super) fn without_seats(self) -> Self {
        let Some(Story { calls, .. }) = self.story() else { return self };
        let run = Run {
            board: self.run.board.max(calls.start as u16),
            alight: self.run.alight.min(calls.end as u16 - 1),
            ..self.run
        };
        Self { run, ..self }
    }

    pub(super) fn on_model(&self, position: u16) -> Option<(LineId, usize)> {
        let (line, positions) = self.news()?.lines[self.run.line.index()].model.as_ref()?;
        Some((*line, positions[usize::from(position) - self.story()?.calls.start].into()))
    }

    pub(super) fn as_reported(&self, stop: Stop<'r>, position: u16) -> Stop<'r> {
        let Some(story) = self.story() else { return stop };
        let call = usize::from(position) - story.calls.start;
        let times = [stop.arrive, stop.depart].map(|time| time.unix_millis() / 1000);
        let planned = story.planned.get(call).copied().flatten();
        let [arrive_delay, depart_delay] = [0, 1].map(|side| planned.map(|planned| times[side] - planned[side]));
        Stop { arrive_delay, depart_delay, is_skipped: story.skipped.contains(&call), ..stop }
    }

    /// The seconds by which it leaves late, or early if negative. `None` unless live data tells how it keeps its timetable.
    pub fn delay(&self) -> Option<i64> {
        self.stops().next()?.depart_delay
    }

    /// Whether live data has added it to the timetable.
    pub fn is_added(&self) -> bool {
        self.story().is_some_and(|story| story.dated.is_none())
    }

    /// Those that hold while it is under way, and are about its agency, line or trip, or about where it is boarded or left.
    pub fn alerts(&self) -> Vec<&'r Alert> {
        let concerning = || {
            let notices = Some(&self.news()?.notices).filter(|notices| !notices.is_empty())?;
            let feeds = self.feeds()?;
            let dated = self.dated(feeds);
            let scheduled_direction =
                || Some(feeds.kind_of(dated?.0).direction).filter(|&way| way != u8::MAX).map(u32::from);
            let ride = Informed {
                route: self.route_id(feeds)?,
                run: dated.map(|(run, _)| run),
                day: dated.map(|(_, day)| day),
                extra_id: self.story().and_then(|story| story.trip_id.as_deref()),
                direction: self.story().map_or_else(scheduled_direction, |story| story.direction),
                stops: [self.run.board, self.run.alight].map(|position| self.stop_id(position)),
                times: self.run.times(self.lines, self.run.board).1 / 1000
                    ..=self.run.times(self.lines, self.run.alight).0 / 1000,
            };
            let mut alerts = Vec::new();
            for notice in notices.iter().filter(|notice| notice.concerns(feeds, &ride)) {
                alerts.extend((!alerts.contains(&&notice.alert)).then_some(&notice.alert));
            }
            Some(alerts)
        };
        concerning().unwrap_or_default()
    }

    /// When the cancelled runs of its line would have left for the same ride, in the hour before it. In order.
    pub fn cancelled(&self) -> Vec<Time> {
        let Some((news, feeds)) = self.news().filter(|news| !news.cancelled.is_empty()).zip(self.feeds()) else {
            return Vec::new();
        };
        let timetable = self.timetable;
        let route = self.route_id(feeds);
        let [from, to] = [self.run.board, self.run.alight].map(|position| self.stop_id(position));
        let (_, depart) = self.run.times(self.lines, self.run.board);
        let of_route = news.cancelled.iter().filter(|dated| Some(feeds.kind_of(dated.run).route) == route);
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
        times.sort_unstable();
        times
    }
}
