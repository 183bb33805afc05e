//! Finds what a snapshot's ids name, within its own feed.

use super::{
    Snapshot,
    messages::{StopTimeUpdate, TripDescriptor, TripUpdate, text},
    scheduled::Scheduled,
};
use alloc::{collections::BTreeMap, vec::Vec};
use core::cell::OnceCell;
use wayword_engine::{
    Date, Error,
    live::DatedRun,
    time::{DAY, days_of},
};
use wayword_formats::{Id, RouteId, RunId, StopId, ids};

/// An update without a date can mean only a run that is under way within this many seconds of the update's time.
const MAX_DISTANCE: i64 = DAY / 2;
/// A vehicle is taken to wait at its first stop for at most this many seconds.
const MAX_FIRST_DWELL: u32 = 15 * 60;

pub struct Matcher<'a> {
    pub scheduled: Scheduled<'a>,
    pub feed: u32,
    /// When the snapshot was made, in Unix seconds.
    time: Option<i64>,
    /// The runs by their route and departure. It is built when a descriptor first lacks a trip id.
    by_start: OnceCell<BTreeMap<(RouteId, u32), Vec<RunId>>>,
}

/// Reads `H:MM:SS` as seconds. The hours may exceed 24.
pub fn start_time(bytes: &[u8]) -> Option<u32> {
    let clock = text(bytes)?;
    let mut parts = clock.split(':').map(|part| part.parse::<u16>().ok().map(u32::from));
    Some(parts.next()?? * 3600 + parts.next()?? * 60 + parts.next().unwrap_or(Some(0))?)
}

impl<'a> Matcher<'a> {
    pub fn new(scheduled: Scheduled<'a>, snapshot: &Snapshot) -> Result<Self, Error> {
        let feed = snapshot.feed_among(scheduled.feeds.labels.iter())?;
        Ok(Self { scheduled, feed, time: snapshot.unix_seconds(), by_start: OnceCell::new() })
    }

    fn has_route(&self, route: RouteId) -> bool {
        self.scheduled.feeds.agency_of(route).feed == self.feed
    }

    pub fn route(&self, id: &[u8]) -> Option<RouteId> {
        self.scheduled.feeds.route_ids.find(&text(id)?).find(|&route| self.has_route(route))
    }

    pub fn stop(&self, id: &[u8]) -> Option<StopId> {
        let Scheduled { timetable, feeds, .. } = self.scheduled;
        let label = feeds.labels.at(self.feed as usize);
        timetable.stop_ids.find(&text(id)?).find(|&stop| timetable.texts.at(timetable.stops.at(stop).feed) == label)
    }

    /// The position of a date in the calendar.
    pub fn day(&self, date: &[u8]) -> Option<usize> {
        let calendar = &self.scheduled.timetable.calendar;
        let date: Date = text(date)?.parse().ok()?;
        let day = usize::try_from(days_of(date) - calendar.first_day.to_native()).ok()?;
        (day < calendar.day_count.to_native() as usize).then_some(day)
    }

    fn runs_of_trip(&self, id: &str) -> impl Iterator<Item = RunId> {
        let feeds = self.scheduled.feeds;
        feeds.trip_ids.find(id).map(RunId::new).filter(|&run| self.has_route(feeds.kind_of(run).route))
    }

    fn start(&self, run: RunId) -> Option<u32> {
        self.scheduled.copies(run).next().map(|(_, trip)| trip.start)
    }

    /// The descriptor's start time, if the trip runs by headway and that time differs from the run's.
    pub fn own_start(&self, trip: &TripDescriptor, run: RunId) -> Option<u32> {
        let is_by_frequency = self.scheduled.feeds.kind_of(run).runs_by_frequency == 1;
        start_time(&trip.start_time).filter(|&start| is_by_frequency && Some(start) != self.start(run))
    }

    /// Whether the descriptor's vehicle starts within one headway of the run.
    pub fn is_near(&self, trip: &TripDescriptor, run: RunId) -> bool {
        let Some((own, planned)) = self.own_start(trip, run).zip(self.start(run)) else { return true };
        let id = text(&trip.trip_id).unwrap_or_default();
        let gaps = self.runs_of_trip(&id).filter_map(|other| self.start(other)).map(|start| start.abs_diff(planned));
        gaps.filter(|&gap| gap > 0).min().is_none_or(|headway| own.abs_diff(planned) <= headway)
    }

    /// Finds the runs that a route, a direction and a start time name.
    ///
    /// That time may be the arrival at the first stop, which the blob lacks. So the nearest departure counts, provided that
    /// it follows within `MAX_FIRST_DWELL`.
    fn runs_by_start(&self, trip: &TripDescriptor) -> Option<Vec<RunId>> {
        let feeds = self.scheduled.feeds;
        let route = self.route(&trip.route_id)?;
        let named = start_time(&trip.start_time)?;
        let by_start = self.by_start.get_or_init(|| {
            let mut by_start = BTreeMap::<_, Vec<_>>::new();
            for (run, start) in ids(feeds.trip_ids.len()).filter_map(|run| Some((run, self.start(run)?))) {
                by_start.entry((feeds.kind_of(run).route, start)).or_default().push(run);
            }
            by_start
        });
        let goes_that_way = |run: &RunId| {
            let own = Some(feeds.kind_of(*run).direction).filter(|&way| way != u8::MAX);
            trip.direction.zip(own).is_none_or(|(named, own)| named == u32::from(own))
        };
        let day = self.day(&trip.start_date);
        let operates = |&run: &RunId| day.is_none_or(|day| self.scheduled.operates(DatedRun { run, day }));
        let near = by_start.range((route, named.saturating_sub(MAX_FIRST_DWELL))..=(route, named + MAX_FIRST_DWELL));
        let (start, runs) = near
            .map(|(&(_, start), runs)| (start, Vec::from_iter(runs.iter().copied().filter(goes_that_way))))
            .filter(|(start, runs)| runs.iter().any(|run| *start == named || operates(run)))
            .min_by_key(|&(start, _)| start.abs_diff(named))?;
        (start >= named).then_some(runs)
    }

    /// The runs that a descriptor may mean, whatever the day. Of a trip that runs by frequency, that is the one which starts
    /// nearest to its time.
    pub fn runs(&self, trip: &TripDescriptor) -> Vec<RunId> {
        let Some(id) = text(&trip.trip_id) else { return self.runs_by_start(trip).unwrap_or_default() };
        let runs = self.runs_of_trip(&id);
        match start_time(&trip.start_time) {
            Some(start) => Vec::from_iter(runs.min_by_key(|&run| self.start(run).map(|own| own.abs_diff(start)))),
            None => runs.collect(),
        }
    }

    /// The days on which a run is under way near a moment. Each is paired with the seconds between the run and that
    /// moment.
    fn days_near(&self, run: RunId, moment: i64) -> Vec<(i64, DatedRun)> {
        let timetable = self.scheduled.timetable;
        let Some((line, trip)) = self.scheduled.copies(run).next() else { return Vec::new() };
        let day_starts = timetable.calendar.day_starts.of(timetable.lines.at(line).zone as usize);
        let start = i64::from(trip.start);
        let end = start + i64::from(timetable.timing(trip, timetable.calls.of(line).len() - 1).arrive);
        let first = day_starts.partition_point(|day| day + end < moment.saturating_sub(MAX_DISTANCE));
        let days = (first..day_starts.len()).take_while(|&day| day_starts.at(day) + start - MAX_DISTANCE <= moment);
        let distance = |day_start: i64| (day_start + start - moment).max(moment - day_start - end).max(0);
        days.map(|day| (distance(day_starts.at(day)), DatedRun { run, day })).collect()
    }

    /// The days that an update may mean for a run: its date, or else those near its first time or the snapshot's.
    pub fn days(&self, update: &TripUpdate, date: &[u8], run: RunId) -> Vec<(i64, DatedRun)> {
        if text(date).is_some() {
            return Vec::from_iter(self.day(date).map(|day| (0, DatedRun { run, day })));
        }
        let first_time = update.calls.iter().find_map(StopTimeUpdate::moment);
        first_time.or(self.time).map_or_else(Vec::new, |moment| self.days_near(run, moment))
    }

    /// The run of the timetable that an update is about.
    pub fn dated(&self, update: &TripUpdate) -> Option<DatedRun> {
        let runs = self.runs(&update.trip);
        let days = runs.iter().flat_map(|&run| self.days(update, &update.trip.start_date, run));
        let mut candidates = Vec::from_iter(days.filter(|&(_, dated)| self.scheduled.operates(dated)));
        candidates.sort_unstable();
        match candidates[..] {
            [(nearest, _), (next, _), ..] if nearest == next => None,
            _ => candidates.first().map(|&(_, dated)| dated),
        }
    }
}
