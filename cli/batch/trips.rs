//! Reads a file of trips. A bad row becomes a trip with an error, and does not stop the others.

use super::patterns::Patterns;
use crate::{
    blob,
    options::{QueryFlags, Timing},
};
use std::{
    io::{self, BufRead, Read},
    path::Path,
    sync::Arc,
};
use wayword_preprocess::{
    Error,
    tables::{Field, Header, Row, Table},
};
use wayword_runtime::{Atlas, Location, Pattern, Query, Time};

const HEADER: Header = Header::with(&[
    &["from", "to"],
    &["from_lat", "from_lon", "to_lat", "to_lon"],
    &["from", "to_lat", "to_lon"],
    &["from_lat", "from_lon", "to"],
]);

pub struct Request {
    pub from: Location,
    pub to: Location,
    pub pattern: Arc<Pattern>,
    pub timing: Option<Timing>,
}

impl Request {
    pub fn query<'a>(&'a self, flags: &'a QueryFlags) -> Query<'a> {
        flags.apply(Query::new(self.from.clone(), self.to.clone(), &self.pattern), self.timing)
    }
}

pub struct Trip {
    /// Its number, if the file has no ids.
    pub id: String,
    pub request: Result<Request, String>,
}

struct Reading<'a> {
    atlas: &'a Atlas,
    /// For each end: the location, the latitude and the longitude.
    ends: [[Field; 3]; 2],
    pattern: Field,
    depart: Field,
    arrive_by: Field,
    patterns: Patterns<'a>,
    default_timing: Option<Timing>,
    now: Time,
}

pub struct Trips<'a> {
    table: Table<'static>,
    id: Field,
    reading: Reading<'a>,
    count: u64,
    expected: u64,
    /// What ended the file early. It is reported after the rows before it.
    failure: Option<Error>,
}

/// The number of rows, judged by the start of the file. 0 if that cannot be read twice.
fn estimate_rows(path: &Path) -> u64 {
    let estimate = || {
        let file = std::fs::File::open(Some(path).filter(|path| path.is_file())?).ok()?;
        let mut start = Vec::new();
        let size = file.metadata().ok()?.len();
        file.take(1 << 20).read_to_end(&mut start).ok()?;
        (start.lines().count() as u64 * size).checked_div(start.len() as u64)
    };
    estimate().unwrap_or(0)
}

/// From the first field or, if that is blank, from the latitude and longitude.
pub fn location(row: &Row<'_>, [location, lat, lon]: [Field; 3]) -> Result<Location, Error> {
    match row.text(location) {
        "" if lat.is_present() => row.coordinate(lat, lon).map(Location::from),
        _ => row.required(location)?.parse().map_err(|fault| row.error(format!("{} {fault}", location.name))),
    }
}

impl Reading<'_> {
    fn request(&mut self, row: &Row<'_>) -> Result<Request, Error> {
        row.check_shape()?;
        let [from, to] = self.ends.map(|fields| location(row, fields));
        let pattern = self.patterns.next(row.text(self.pattern)).map_err(|fault| row.error(fault))?;
        let time = |field: Field| {
            self.atlas.time(row.text(field), self.now).map_err(|fault| row.error(format!("{} {fault}", field.name)))
        };
        let timing = match (row.text(self.depart), row.text(self.arrive_by)) {
            ("", "") => self.default_timing.or(pattern.depends_on_time().then_some(Timing::Depart(self.now))),
            (_, "") => Some(Timing::Depart(time(self.depart)?)),
            ("", _) => Some(Timing::ArriveBy(time(self.arrive_by)?)),
            _ => return Err(row.error("both depart and arrive_by are given; leave one blank")),
        };
        Ok(Request { from: from?, to: to?, pattern, timing })
    }
}

impl<'a> Trips<'a> {
    /// `may_customize` lets a frequent undeclared pattern get a temporary overlay.
    pub fn open(path: &Path, atlas: &'a Atlas, flags: &'a QueryFlags, may_customize: bool) -> anyhow::Result<Self> {
        let now = blob::now(atlas);
        let expected = estimate_rows(path);
        let patterns = Patterns::new(atlas, &flags.common, flags.pattern(atlas)?, may_customize, expected);
        let default_timing = flags.time(atlas, now)?;
        let table = match path.to_str() {
            Some("-") => Table::new("standard input".into(), Box::new(io::stdin().lock()), HEADER)?,
            _ => Table::open(path, HEADER)?,
        };
        let [id, pattern, depart, arrive_by] = table.fields(["id", "pattern", "depart", "arrive_by"])?;
        let ends = [table.fields(["from", "from_lat", "from_lon"])?, table.fields(["to", "to_lat", "to_lon"])?];
        let reading = Reading { atlas, ends, pattern, depart, arrive_by, patterns, default_timing, now };
        Ok(Self { table, id, reading, count: 0, expected, failure: None })
    }

    pub fn expected(&self) -> u64 {
        self.expected
    }

    /// Up to `size` trips, or `None` at the end.
    pub fn next_group(&mut self, size: usize) -> anyhow::Result<Option<Vec<Trip>>> {
        let mut trips = Vec::new();
        while trips.len() < size && self.failure.is_none() {
            match self.table.any_row() {
                Ok(Some(row)) => {
                    self.count += 1;
                    let id = if self.id.is_present() { row.text(self.id).into() } else { self.count.to_string() };
                    trips.push(Trip { id, request: self.reading.request(&row).map_err(|fault| fault.to_string()) });
                }
                Ok(None) => break,
                Err(failure) => self.failure = Some(failure),
            }
        }
        if trips.is_empty() {
            self.failure.take().map_or(Ok(None), |failure| Err(failure.into()))
        } else {
            Ok(Some(trips))
        }
    }
}
