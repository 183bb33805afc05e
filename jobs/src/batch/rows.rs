//! A file of trips, answered as CSV or GeoJSON lines.

use super::{
    loads::Loads,
    outcome::{Detail, Outcome},
    trips::{Trip, Trips},
};
use crate::{context::Context, error::Error, pipeline};
use serde::{Serialize, ser::SerializeMap};
use std::{fmt::Display, io};
use wayword_answer::{Options, Question, Shown, cell, feature};
use wayword_engine::{Router, Time};

const HEADER: &str = "id,status,cost,meters,depart,arrive,legs,engine,settled,micros,error";
/// Rows go to the threads in groups, which spares a handover for each.
const GROUP: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Csv,
    /// One feature a line, with the columns as its properties.
    GeoJsonLines,
}

/// What is written of each trip.
#[derive(Clone, Copy)]
pub struct Rows {
    pub format: Format,
    pub detail: Detail,
    pub counts_loads: bool,
}

/// The trips so far.
#[derive(Default)]
pub struct Tally {
    pub ok: u64,
    pub no_route: u64,
    pub error: u64,
    pub loads: Loads,
}

impl Tally {
    pub fn total(&self) -> u64 {
        self.ok + self.no_route + self.error
    }

    fn count(&mut self, outcome: &Outcome) {
        self.error += u64::from(outcome.error.is_some());
        self.ok += u64::from(outcome.cost.is_some());
        self.no_route += u64::from(outcome.error.is_none() && outcome.cost.is_none());
    }

    fn merge(&mut self, more: Self) {
        self.ok += more.ok;
        self.no_route += more.no_route;
        self.error += more.error;
        self.loads.merge(more.loads);
    }
}

/// The columns of [`HEADER`].
#[derive(Serialize)]
struct Row<'r> {
    id: &'r str,
    status: &'static str,
    cost: Option<f64>,
    meters: Option<f64>,
    depart: Option<Shown<Time>>,
    arrive: Option<Shown<Time>>,
    legs: Option<&'r str>,
    engine: Option<&'static str>,
    settled: Option<u64>,
    micros: Option<f64>,
    error: Option<&'r str>,
    #[serde(flatten)]
    added: Added<'r>,
}

/// The columns that were asked for besides.
struct Added<'r> {
    options: &'r Options,
    outcome: &'r Outcome,
}

impl Added<'_> {
    fn figures(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        let figures = self.options.figures.iter().enumerate();
        figures.map(|(position, figure)| (figure.name(), self.outcome.figures.get(position).copied()))
    }

    fn places(&self) -> impl Iterator<Item = (&'static str, Option<&str>)> {
        self.options.place_columns().iter().copied().zip(self.outcome.places.iter().map(Option::as_deref))
    }
}

impl Serialize for Added<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.figures().try_for_each(|(name, value)| map.serialize_entry(name, &value))?;
        self.places().try_for_each(|(name, value)| map.serialize_entry(name, &value))?;
        map.end()
    }
}

/// A cell that may be blank.
struct OrBlank<T>(Option<T>);

impl<T: Display> Display for OrBlank<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}

impl<'r> Row<'r> {
    fn new(id: &'r str, outcome: &'r Outcome, options: &'r Options) -> Self {
        Self {
            id,
            status: outcome.status(),
            cost: outcome.cost,
            meters: outcome.meters,
            depart: outcome.depart.map(Shown),
            arrive: outcome.arrive.map(Shown),
            legs: outcome.legs.as_deref(),
            engine: outcome.stats.map(|stats| stats.engine.name()),
            settled: outcome.stats.map(|stats| stats.settled),
            micros: outcome.micros,
            error: outcome.error.as_deref(),
            added: Added { options, outcome },
        }
    }

    fn csv(&self) -> String {
        let [cost, meters, micros] = [self.cost, self.meters, self.micros].map(OrBlank);
        let [depart, arrive] = [self.depart, self.arrive].map(|time| OrBlank(time.map(|Shown(time)| time)));
        let [id, legs, engine, error] =
            [Some(self.id), self.legs, self.engine, self.error].map(|text| OrBlank(text.map(cell)));
        let settled = OrBlank(self.settled);
        let figures = self.added.figures().map(|(_, value)| format!(",{}", OrBlank(value)));
        let places = self.added.places().map(|(_, place)| format!(",{}", OrBlank(place.map(cell))));
        let added: String = figures.chain(places).collect();
        format!(
            "{id},{},{cost},{meters},{depart},{arrive},{legs},{engine},{settled},{micros},{error}{added}",
            self.status
        )
    }
}

impl Rows {
    fn answer(self, router: &mut Router<'_>, question: &Question, trips: Vec<Trip>) -> (String, Tally) {
        let mut text = String::new();
        let mut tally = Tally::default();
        for Trip { id, request } in trips {
            let mut shape = Vec::new();
            let outcome = Outcome::of(router, question, request, self.detail, |route| {
                if self.format == Format::GeoJsonLines {
                    shape = route.shape();
                }
                if self.counts_loads {
                    tally.loads.add(route);
                }
            });
            tally.count(&outcome);
            let row = Row::new(&id, &outcome, &question.options);
            text += &match self.format {
                Format::Csv => row.csv(),
                Format::GeoJsonLines => feature(&shape, row),
            };
            text.push('\n');
        }
        (text, tally)
    }
}

/// Routes all trips, in bounded memory. `write` gets some lines at a time, in order, with the number of their trips.
pub fn write_file(
    context: Context<'_>,
    mut trips: Trips,
    rows: Rows,
    mut write: impl FnMut(&str, u64) -> io::Result<()> + Send,
) -> Result<Tally, Error> {
    // Someone may be waiting for each answer before they send the next row.
    let group = if trips.is_stream() { 1 } else { GROUP };
    if rows.format == Format::Csv {
        let options = &context.question.options;
        let names = options.figures.iter().map(|figure| figure.name()).chain(options.place_columns().iter().copied());
        write(&(Vec::from_iter([HEADER].into_iter().chain(names)).join(",") + "\n"), 0)?;
    }
    let mut tally = Tally::default();
    pipeline::in_order(
        context.threads,
        || trips.next_group(context, group),
        || context.router(),
        |router, trips| rows.answer(router, context.question, trips),
        |(text, more): (String, Tally)| {
            write(&text, more.total())?;
            tally.merge(more);
            Ok(())
        },
    )?;
    Ok(tally)
}
