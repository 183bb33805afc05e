//! Whole runs: which one a ride is on, and which ones a trip's id names.

use super::Ride;
use crate::{
    Date, Error, Time,
    error::{bad_query, unknown_location},
    live::{DatedRun, LiveMetadata},
    search::{Lines, Run},
    time::{Zone, date_of, days_of},
    view::View,
};
use alloc::{format, vec::Vec};
use wayword_formats::{ArchivedFeeds, ArchivedTimetable, Feeds, Id, RunId};

/// The same for all rides on one run, whichever of its lines they take.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct RunKey(u32, u16);

pub fn key_of(ride: &Ride<'_>) -> RunKey {
    let Run { trip, day, .. } = ride.run;
    let number = match (ride.metadata().filter(|_| ride.run.is_live()), ride.feeds()) {
        (Some(metadata), _) => metadata.run_of_trip[trip as usize] as u32,
        (None, Some(feeds)) => feeds.run_of_trip.at(trip as usize).0,
        (None, None) => trip,
    };
    RunKey(number, day)
}

/// Whether the rider of `before` stays in the vehicle for `ride`, because it goes on as another trip or as the same.
pub fn stays_aboard(before: &Ride<'_>, ride: &Ride<'_>) -> bool {
    ride.stays_seated() || before.run.alight == ride.run.board && key_of(before) == key_of(ride)
}

/// The ride from the first call of its run to the last.
pub fn whole_run<'r>(ride: &Ride<'r>) -> Ride<'r> {
    let alight = ride.lines.calls.of(ride.run.line).len() as u16 - 1;
    Ride { run: Run { board: 0, alight, ..ride.run }, before: None, ..*ride }.without_seats()
}

/// When its run should leave its first stop, in Unix seconds.
pub fn scheduled_start(ride: &Ride<'_>) -> Time {
    let first = whole_run(ride).stops().next();
    let millis = first.map_or(0, |stop| stop.depart.unix_millis() - 1000 * stop.depart_delay.unwrap_or(0));
    Zone::of(ride.view).at(millis)
}

/// The service day of its run. That of an extra run may be unknown, and is then the day on which it starts.
pub fn service_date(ride: &Ride<'_>) -> Date {
    match ride.run_metadata().map_or(Some(ride.run.day.into()), |metadata| metadata.day) {
        Some(day) => date_of(ride.timetable.calendar.first_day.to_native() + day as i32),
        None => scheduled_start(ride).date(),
    }
}

/// Its `direction_id`.
pub fn direction_of(ride: &Ride<'_>) -> Option<u32> {
    if let Some(metadata) = ride.run_metadata() {
        return metadata.direction;
    }
    let feeds = ride.feeds()?;
    Some(feeds.kind_of(ride.template(feeds)?).direction).filter(|&way| way != u8::MAX).map(u32::from)
}

/// A run from its first call to its last.
#[derive(Clone, Copy)]
pub struct WholeRun<'r> {
    pub ride: Ride<'r>,
    /// Whether live data has taken it away. The ride then has the timetable's times.
    pub is_cancelled: bool,
}

#[derive(Clone, Copy)]
struct Finder<'r> {
    view: &'r View<'r>,
    timetable: &'r ArchivedTimetable,
    feeds: &'r ArchivedFeeds,
}

impl<'r> Finder<'r> {
    fn metadata(self) -> Option<&'r LiveMetadata> {
        self.view.live.map(|live| &live.side.metadata)
    }

    fn whole(self, lines: Lines<'r>, trip: usize, day: usize, is_cancelled: bool) -> Option<WholeRun<'r>> {
        let line = lines.timetable.trips.owner(trip);
        let run = Run { line, trip: trip as u32, day: lines.day_number(day), board: 0, alight: 0 };
        Some(WholeRun { ride: whole_run(&Ride::new(self.view, run, None)?), is_cancelled })
    }

    /// The live run at a position of [`LiveMetadata::runs`].
    fn live(self, number: usize) -> Option<WholeRun<'r>> {
        let trip = self.metadata()?.run_of_trip.iter().position(|&own| own == number)?;
        self.whole(Lines::live(self.view.live?), trip, 0, false)
    }

    /// A run's position among the timetable's trips, if it runs on a day.
    fn copy_on(self, run: RunId, day: usize) -> Option<usize> {
        let Self { timetable, feeds, .. } = self;
        let mut copies = feeds.copies.of(run).map(|trip| trip as usize);
        copies.find(|&trip| timetable.calendar.runs(timetable.trips.items.at(trip).days, day))
    }

    fn scheduled(self, dated @ DatedRun { run, day }: DatedRun) -> Option<WholeRun<'r>> {
        let trip = self.copy_on(run, day)?;
        match self.metadata().and_then(|metadata| metadata.replacing(dated)) {
            Some(number) => self.live(number),
            None => {
                let is_cancelled = self.view.live.is_some_and(|live| live.masks(trip, day));
                self.whole(Lines::scheduled(self.timetable, None), trip, day, is_cancelled)
            }
        }
    }

    fn feed_of(self, route: wayword_formats::RouteId) -> &'r str {
        self.feeds.labels.at(self.feeds.agency_of(route).feed as usize)
    }

    /// The timetable's runs of a trip, and the extra runs that live data gives its id.
    fn named(self, feed: Option<&str>, id: &str) -> (Vec<RunId>, Vec<WholeRun<'r>>) {
        let is_of_feed = |route| feed.is_none_or(|feed| feed == self.feed_of(route));
        let runs = self.feeds.trip_ids.find(id).map(RunId::new);
        let live = self.metadata().into_iter().flat_map(|metadata| metadata.runs.iter().enumerate());
        let extra = live.filter(|(_, run)| run.dated.is_none() && is_of_feed(run.route));
        let extra = extra.filter(|(_, run)| run.trip_id.as_deref().is_none_or(|own| own == id));
        let extra =
            extra.filter_map(|(number, _)| self.live(number)).filter(|run| run.ride.trip_id().as_deref() == Some(id));
        (runs.filter(|&run| is_of_feed(self.feeds.kind_of(run).route)).collect(), extra.collect())
    }
}

/// The runs of a trip on a service day, in order. There is at least one. `id` is the trip's own, or `FEED:ID`.
pub fn runs_of_trip<'r>(view: &'r View<'r>, id: &str, date: Date) -> Result<Vec<WholeRun<'r>>, Error> {
    let timetable = view.timetable.ok_or(bad_query("this blob has no trips; build it with --gtfs"))?;
    let feeds = view.section::<Feeds>(0)?.ok_or(bad_query("this blob has no trip ids; build it again"))?;
    let finder = Finder { view, timetable, feeds };
    let spellings = [(None, id)].into_iter().chain(id.split_once(':').map(|(feed, id)| (Some(feed), id)));
    let mut named = spellings.map(|(feed, id)| finder.named(feed, id));
    let Some((runs, mut found)) = named.find(|(runs, extra)| runs.len() + extra.len() > 0) else {
        return Err(unknown_location(id, "no trip has this id; take one from `wayword departures` or trips.txt"));
    };
    let mut labels = runs.iter().map(|&run| finder.feed_of(feeds.kind_of(run).route));
    if let Some((one, other)) = labels.next().and_then(|one| Some((one, labels.find(|&other| other != one)?))) {
        return Err(unknown_location(id, format!("several feeds have this trip; write {one}:{id} or {other}:{id}")));
    }
    let first_day = timetable.calendar.first_day.to_native();
    let days = 0..timetable.calendar.day_count.to_native() as usize;
    let asked = days_of(date) - first_day;
    found.retain(|run| service_date(&run.ride) == date);
    if let Some(day) = usize::try_from(asked).ok().filter(|day| days.contains(day)) {
        found.extend(runs.iter().filter_map(|&run| finder.scheduled(DatedRun { run, day })));
    }
    if found.is_empty() {
        let served = days.filter(|&day| runs.first().is_some_and(|&run| finder.copy_on(run, day).is_some()));
        let nearest = served.map(|day| day as i32).min_by_key(|&day| (day < asked, day.abs_diff(asked)));
        let remedy =
            nearest.map_or("give another date".into(), |day| format!("it runs on {}", date_of(first_day + day)));
        return Err(unknown_location(id, format!("this trip does not run on {date}; {remedy}")));
    }
    found.sort_by_cached_key(|run| scheduled_start(&run.ride).unix_millis() as u64);
    Ok(found)
}
