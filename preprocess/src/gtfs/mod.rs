//! GTFS feeds, with a loader for each table.
//!
//! A value that cannot be read, or a reference that leads nowhere, costs only its own row or trip.

mod agencies;
mod calendar;
mod fares;
mod files;
mod frequencies;
mod last_good;
mod pathways;
mod positions;
mod routes;
mod shapes;
mod stop_times;
mod stops;
mod supply;
mod transfers;
mod translations;
mod trips;
mod unreadable;

pub use agencies::Agency;
pub use calendar::Service;
pub use last_good::LastGood;
pub use pathways::{Pathway, PathwayTime};
pub use routes::{Route, VEHICLE_TAGS};
pub use shapes::Shape;
pub use stop_times::Call;
pub use stops::{Stop, StopKind};
pub use supply::{FeedPolicy, Supply};
pub use transfers::{Effect, Scope, Transfer};
pub use trips::Trip;

use crate::{
    Error,
    config::Bbox,
    report::Notes,
    tables::{Field, Header, Row},
};
use files::Files;
use rustc_hash::FxHashMap;
use std::path::Path;
use stops::StopTable;
use unreadable::{Tally, readable};
use wayword_engine::time::days_of;
use wayword_formats::{FeedFares, FeedFigures};

/// No trip runs longer after the start of its service day than this.
const MAX_HOURS: u32 = 30 * 24;
const UNDEFINED_CODES: &str = "codes that GTFS does not define";

pub struct Feed {
    /// Tells its stops from another feed's.
    pub label: String,
    /// There is at least one.
    pub agencies: Vec<Agency>,
    pub stops: Vec<Stop>,
    pub routes: Vec<Route>,
    pub services: Vec<Service>,
    /// A trip that was left out has no calls.
    pub trips: Vec<Trip>,
    pub transfers: Vec<Transfer>,
    pub pathways: Vec<Pathway>,
    pub shapes: shapes::Shapes,
    /// The texts that `Call::headsign` indexes.
    pub headsigns: Vec<String>,
    /// The days of its timeframes are still positions in `services`.
    pub fares: Option<FeedFares>,
}

/// The rows of one table, and the position of each id among them.
struct Keyed<T> {
    rows: Vec<T>,
    positions: FxHashMap<Box<str>, usize>,
    /// Ids that the table defines but that cannot be used, each with the cause and the remedy.
    unusable: FxHashMap<Box<str>, &'static str>,
}

impl<T> Keyed<T> {
    fn new() -> Self {
        Self { rows: Vec::new(), positions: FxHashMap::default(), unusable: FxHashMap::default() }
    }

    fn find(&self, id: &str) -> Option<usize> {
        self.positions.get(id).copied()
    }

    fn add(&mut self, id: &str, value: T) -> usize {
        self.positions.insert(id.into(), self.rows.len());
        self.rows.push(value);
        self.rows.len() - 1
    }

    fn find_or_add(&mut self, id: &str, value: impl FnOnce() -> T) -> usize {
        self.find(id).unwrap_or_else(|| self.add(id, value()))
    }

    /// Keeps the first row of each id. A repeat that says the same loses nothing.
    fn insert(&mut self, row: &Row<'_>, field: Field, value: T, notes: &mut Notes) -> Result<(), Error>
    where
        T: PartialEq,
    {
        let Some(id) = readable(row.required(field), notes)? else { return Ok(()) };
        match self.find(id) {
            None => {
                self.add(id, value);
            }
            Some(first) if self.rows[first] == value => {}
            Some(_) => notes
                .reject("rows that repeat an id", || row.error(format!("{} {id:?} is already taken", field.name)))?,
        }
        Ok(())
    }

    /// The message for an id that is not found.
    fn lack(&self, column: &str, id: &str) -> String {
        match self.unusable.get(id) {
            _ if id.is_empty() => format!("`{column}` is blank; fill it in"),
            Some(cause) => format!("{column} {id:?} {cause}"),
            None => format!("{column} {id:?} is not defined in the feed; check its spelling"),
        }
    }

    /// Follows a reference, or rejects its row.
    fn follow(&self, row: &Row<'_>, field: Field, notes: &mut Notes) -> Result<Option<usize>, Error> {
        let found = self.find(row.text(field));
        if found.is_none() {
            let fault = || row.error(self.lack(field.name, row.text(field)));
            notes.reject("rows that refer to something the feed lacks", fault)?;
        }
        Ok(found)
    }
}

/// `H:MM:SS` or `H:MM` in seconds, with hours past 24 too. `None` if blank.
fn time(row: &Row<'_>, field: Field) -> Result<Option<u32>, Error> {
    fn parse(text: &str) -> Option<u32> {
        // A lone `char` would start a search and a comparison of memory for every two digits.
        let mut parts = text.split([':']).map(|part| part.parse::<u32>().ok());
        let hours = parts.next()??;
        let minutes = parts.next()??;
        let seconds = parts.next().unwrap_or(Some(0))?;
        (hours < MAX_HOURS && minutes < 60 && seconds < 60 && parts.next().is_none())
            .then(|| hours * 3600 + minutes * 60 + seconds)
    }
    match row.text(field) {
        "" => Ok(None),
        text => parse(text).map(Some).ok_or_else(|| row.invalid(field, "a time; write 08:15:00")),
    }
}

/// `shape_dist_traveled`, in the feed's own unit. NaN if it is blank or cannot be read.
fn travelled(row: &Row<'_>, field: Field) -> f32 {
    let text = row.text(field);
    text.parse().or_else(|_| text.replace(',', ".").parse()).unwrap_or(f32::NAN)
}

/// A field of 1 or 0, where a blank is 0.
fn flag(row: &Row<'_>, field: Field) -> Result<bool, Error> {
    match row.whole(field)? {
        Some(2..) => Err(row.invalid(field, "a yes or no; write 1 or 0")),
        flag => Ok(flag == Some(1)),
    }
}

/// One of the codes from 0 to `last`, and 0 if blank. Anything else is counted, and matches no code of the caller's.
fn code(row: &Row<'_>, field: Field, last: u32, notes: &mut Notes) -> Result<u32, Error> {
    let code = row.whole(field).map_or(u32::MAX, |code| code.unwrap_or(0));
    if code > last {
        notes.reject(UNDEFINED_CODES, || row.invalid(field, &format!("a code; write 0 to {last}")))?;
    }
    Ok(code)
}

impl Feed {
    pub fn read(path: &Path, label: &str, bbox: Option<Bbox>, notes: &mut Notes) -> Result<Self, Error> {
        let mut files = Files::open(path)?;
        let mut stops = stops::read(&mut files, notes)?;
        positions::mark_unknown(&mut stops.keyed.rows, notes);
        let pathways = pathways::read(&mut files, &stops, notes)?;
        let mut stops = stops.keyed;
        translations::read(&mut files, &mut stops, notes);
        let agencies = agencies::read(&mut files, notes)?;
        let routes = routes::read(&mut files, &agencies, notes)?;
        let services = calendar::read(&mut files, notes)?;
        let mut trips = trips::read(&mut files, &routes, &services, notes)?;
        let headsigns = stop_times::read(&mut files, &stops, &mut trips, notes)?;
        positions::draw_unknown(&mut stops.rows, &trips.rows);
        frequencies::read(&mut files, &mut trips, notes)?;
        let transfers = transfers::read(&mut files, &stops, &routes, &trips, notes)?;
        let shapes = shapes::read(&mut files, &trips, notes);
        let schedule = fares::Schedule { agencies: &agencies, stops: &stops, routes: &routes, services: &services };
        let fares = fares::read(&mut files, schedule, notes);

        let mut feed = Self {
            label: label.into(),
            agencies,
            stops: stops.rows,
            routes: routes.rows,
            services: services.rows,
            trips: trips.rows,
            transfers,
            pathways,
            shapes,
            headsigns,
            fares,
        };
        if let Some(bbox) = bbox.filter(|_| feed.span().is_some()) {
            feed.keep_trips_within(bbox);
            if feed.span().is_none() {
                let message =
                    "no trip calls twice inside --bbox; give it as WEST,SOUTH,EAST,NORTH, or leave this feed out";
                return Err(Error::in_file(path.display(), message));
            }
        }
        let Some((first, last)) = feed.span() else {
            return Err(Error::in_file(
                path.display(),
                "no trip runs on any day; check the calendar, trips and stop_times, and that not all is on demand",
            ));
        };
        let FeedFigures { stops, trips, .. } = feed.figures();
        let counts = format!("{stops} stops, {} routes, {trips} trips", feed.routes.len());
        notes.read(format!("{}: {counts}, from {first} to {last}", path.display()));
        Ok(feed)
    }

    pub fn figures(&self) -> FeedFigures {
        FeedFigures {
            days: self.span().map_or([0; 2], |(first, last)| [first, last].map(days_of)),
            stops: self.stops.iter().filter(|stop| stop.kind.takes_calls()).count() as u32,
            trips: self.trips.iter().filter(|trip| !trip.calls.is_empty()).count() as u32,
        }
    }

    /// Keeps, whole, each trip that calls twice inside the box.
    fn keep_trips_within(&mut self, bbox: Bbox) {
        let is_inside = |call: &&Call| bbox.contains(self.stops[call.stop as usize].point);
        for trip in &mut self.trips {
            if trip.calls.iter().filter(is_inside).count() < 2 {
                trip.calls = Vec::new();
            }
        }
    }

    /// The first and the last day on which a trip runs.
    pub fn span(&self) -> Option<(wayword_runtime::Date, wayword_runtime::Date)> {
        let mut is_used = vec![false; self.services.len()];
        self.trips.iter().filter(|trip| !trip.calls.is_empty()).for_each(|trip| is_used[trip.service] = true);
        let spans =
            self.services.iter().zip(is_used).filter(|&(_, is_used)| is_used).filter_map(|(service, _)| service.span());
        spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }
}
