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
use wayword_engine::Router;

const HEADER: &str = "id,status,cost,meters,depart,arrive,legs,engine,settled,micros,error";
/// Rows go to the threads in groups, which spares a handover for each.
const GROUP: usize = 64;

/// What is written of each trip.
#[derive(Clone, Copy)]
pub struct Rows {
    /// Whether each trip is a GeoJSON feature on a line of its own, and not a row of CSV.
    pub is_geojson: bool,
    pub detail: Detail,
    pub counts_loads: bool,
}

/// The counts and the loads of the trips so far.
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

/// A cell that may be blank.
struct OrBlank<T>(Option<T>);

impl<T: Display> Display for OrBlank<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}

/// The columns of [`HEADER`], followed by those that the options add.
struct Row<'r> {
    id: &'r str,
    outcome: &'r Outcome,
    options: &'r Options,
}

impl Row<'_> {
    fn figures(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        let figures = self.options.figures.iter().enumerate();
        figures.map(|(position, figure)| (figure.name(), self.outcome.figures.get(position).copied()))
    }

    fn texts(&self) -> impl Iterator<Item = (&'static str, Option<&str>)> {
        self.options.text_columns().zip(self.outcome.texts.iter().map(Option::as_deref).chain(std::iter::repeat(None)))
    }

    fn csv(&self) -> String {
        let outcome = self.outcome;
        let id = cell(self.id);
        let status = outcome.status();
        let [cost, meters, micros] = [outcome.cost, outcome.meters, outcome.micros].map(OrBlank);
        let [depart, arrive] = [outcome.depart, outcome.arrive].map(OrBlank);
        let [legs, error] = [&outcome.legs, &outcome.error].map(|text| OrBlank(text.as_deref().map(cell)));
        let engine = OrBlank(outcome.stats.map(|stats| stats.engine.name()));
        let settled = OrBlank(outcome.stats.map(|stats| stats.settled));
        let figures = self.figures().map(|(_, value)| format!(",{}", OrBlank(value)));
        let texts = self.texts().map(|(_, text)| format!(",{}", OrBlank(text.map(cell))));
        let added: String = figures.chain(texts).collect();
        format!("{id},{status},{cost},{meters},{depart},{arrive},{legs},{engine},{settled},{micros},{error}{added}")
    }
}

impl Serialize for Row<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let outcome = self.outcome;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", self.id)?;
        map.serialize_entry("status", outcome.status())?;
        map.serialize_entry("cost", &outcome.cost)?;
        map.serialize_entry("meters", &outcome.meters)?;
        map.serialize_entry("depart", &outcome.depart.map(Shown))?;
        map.serialize_entry("arrive", &outcome.arrive.map(Shown))?;
        map.serialize_entry("legs", &outcome.legs)?;
        map.serialize_entry("engine", &outcome.stats.map(|stats| stats.engine.name()))?;
        map.serialize_entry("settled", &outcome.stats.map(|stats| stats.settled))?;
        map.serialize_entry("micros", &outcome.micros)?;
        map.serialize_entry("error", &outcome.error)?;
        self.figures().try_for_each(|(name, value)| map.serialize_entry(name, &value))?;
        self.texts().try_for_each(|(name, value)| map.serialize_entry(name, &value))?;
        map.end()
    }
}

impl Rows {
    fn answer(self, router: &mut Router<'_>, question: &Question, trips: Vec<Trip>) -> (String, Tally) {
        let mut text = String::new();
        let mut tally = Tally::default();
        for Trip { id, request } in trips {
            let (outcome, route) = Outcome::of(router, question, request, self.detail);
            tally.count(&outcome);
            if let Some(route) = route.as_ref().filter(|_| self.counts_loads) {
                tally.loads.add(route);
            }
            let row = Row { id: &id, outcome: &outcome, options: &question.options };
            if self.is_geojson {
                text += &feature(&route.map(|route| route.shape()).unwrap_or_default(), row);
            } else {
                text += &row.csv();
            }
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
    let group = if trips.is_stream { 1 } else { GROUP };
    if !rows.is_geojson {
        let options = &context.question.options;
        let names = options.figures.iter().map(|figure| figure.name()).chain(options.text_columns());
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
