//! Reads a file of trips. A bad row becomes a trip with an error, and does not stop the others.

use super::requests::{Request, Requests, TripTexts};
use crate::{context::Context, locations::location, log::log};
use std::{
    io::{self, BufRead, Read},
    path::Path,
};
use wayword_preprocess::{
    Error,
    tables::{Field, Header, Row, Table},
};

const HEADER: Header = Header::with(&[
    &["from", "to"],
    &["from_lat", "from_lon", "to_lat", "to_lon"],
    &["from", "to_lat", "to_lon"],
    &["from_lat", "from_lon", "to"],
]);

pub struct Trip {
    /// Its number, if the file has no ids.
    pub id: String,
    pub request: Result<Request, String>,
}

struct Columns {
    id: Field,
    /// For each end: the location, the latitude and the longitude.
    ends: [[Field; 3]; 2],
    pattern: Field,
    depart: Field,
    arrive_by: Field,
}

pub struct Trips {
    table: Table<'static>,
    columns: Columns,
    pub(crate) requests: Requests,
    count: u64,
    /// The number of rows that the file seems to have, or 0 if that is unknown.
    pub expected: u64,
    pub(super) is_stream: bool,
    /// The error that ended the file early. It is reported after the rows before it.
    failure: Option<Error>,
}

/// Estimates the number of rows from the start of the file. Returns 0 for a stream, which cannot be read twice.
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

impl Columns {
    fn request(&self, row: &Row<'_>, requests: &mut Requests, context: Context<'_>) -> Result<Request, Error> {
        row.check_shape()?;
        let [from, to] = self.ends.map(|fields| location(row, fields));
        let texts = TripTexts {
            pattern: row.text(self.pattern),
            depart: row.text(self.depart),
            arrive_by: row.text(self.arrive_by),
        };
        requests.next(context, [from?, to?], texts).map_err(|fault| row.error(fault))
    }
}

impl Trips {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let expected = estimate_rows(path);
        let table = match path.to_str() {
            Some("-") => Table::new("standard input".into(), Box::new(io::stdin().lock()), HEADER)?,
            _ => Table::open(path, HEADER)?,
        };
        let [id, pattern, depart, arrive_by] = table.fields(["id", "pattern", "depart", "arrive_by"])?;
        let ends = [table.fields(["from", "from_lat", "from_lon"])?, table.fields(["to", "to_lat", "to_lon"])?];
        let time = if arrive_by.is_present() { arrive_by } else { depart };
        if let Some(doubt) = table.unread_beside(&[time]) {
            log(format_args!("warning: {doubt}"));
        }
        let requests = Requests::new(expected, pattern.is_present());
        let columns = Columns { id, ends, pattern, depart, arrive_by };
        Ok(Self { table, columns, requests, count: 0, expected, is_stream: !path.is_file(), failure: None })
    }

    /// Up to `size` trips, or `None` at the end.
    pub(crate) fn next_group(&mut self, context: Context<'_>, size: usize) -> Result<Option<Vec<Trip>>, crate::Error> {
        let mut trips = Vec::new();
        while trips.len() < size && self.failure.is_none() {
            match self.table.any_row() {
                Ok(Some(row)) => {
                    self.count += 1;
                    let id = if self.columns.id.is_present() {
                        row.text(self.columns.id).into()
                    } else {
                        self.count.to_string()
                    };
                    let request = self.columns.request(&row, &mut self.requests, context);
                    trips.push(Trip { id, request: request.map_err(|fault| fault.to_string()) });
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
