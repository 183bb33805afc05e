//! Routes trips and writes their rows.

use super::{
    Args, Format,
    loads::Loads,
    trips::{Request, Trip},
};
use crate::render;
use serde_json::Value;
use std::time::Instant;
use wayword_runtime::{Coordinate, Error, Router, Stats, Time};

pub const COLUMNS: [&str; 11] =
    ["id", "status", "cost", "meters", "depart", "arrive", "legs", "engine", "settled", "micros", "error"];

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub ok: u64,
    pub no_route: u64,
    pub error: u64,
}

impl Tally {
    pub fn total(self) -> u64 {
        self.ok + self.no_route + self.error
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        *self = Self { ok: self.ok + more.ok, no_route: self.no_route + more.no_route, error: self.error + more.error };
    }
}

/// What is known of a trip. Without a route, it has no cost.
#[derive(Default)]
struct Answer {
    cost: Option<f64>,
    meters: Option<f64>,
    depart: Option<Time>,
    arrive: Option<Time>,
    legs: Option<String>,
    shape: Vec<Coordinate>,
    /// With the microseconds that it took.
    work: Option<(Stats, f64)>,
    error: Option<String>,
}

impl Answer {
    fn to(request: &Request, router: &mut Router<'_>, args: &Args, loads: &mut Loads) -> Result<Self, Error> {
        let query = request.query(&args.query);
        let mut answer = Self::default();
        let start = Instant::now();
        let (totals, route) = if args.cost_only { (router.cost(&query)?, None) } else { (None, router.route(&query)?) };
        answer.work = Some((router.stats(), start.elapsed().as_nanos() as f64 / 1e3));
        if let Some(totals) = totals {
            answer.cost = Some(totals.cost());
            answer.depart = totals.depart();
            answer.arrive = totals.arrive();
        }
        if let Some(route) = route {
            answer.cost = Some(route.cost());
            answer.depart = route.depart();
            answer.arrive = route.arrive();
            answer.meters = Some(route.meters());
            answer.legs = Some(route.outline());
            if args.format == Format::Geojsonl {
                answer.shape = route.shape();
            }
            if args.loads.is_some() {
                loads.add(&route);
            }
        }
        Ok(answer)
    }

    /// The values of [`COLUMNS`].
    fn into_row(self, id: String, tally: &mut Tally) -> ([Value; COLUMNS.len()], Vec<Coordinate>) {
        let (status, count) = match (&self.error, self.cost) {
            (Some(_), _) => ("error", &mut tally.error),
            (None, Some(_)) => ("ok", &mut tally.ok),
            (None, None) => ("no_route", &mut tally.no_route),
        };
        *count += 1;
        let row = [
            id.into(),
            status.into(),
            self.cost.into(),
            self.meters.into(),
            self.depart.map(|time| time.to_string()).into(),
            self.arrive.map(|time| time.to_string()).into(),
            self.legs.into(),
            self.work.map(|(stats, _)| stats.engine.name()).into(),
            self.work.map(|(stats, _)| stats.settled).into(),
            self.work.map(|(_, micros)| micros).into(),
            self.error.into(),
        ];
        (row, self.shape)
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::String(text) => render::cell(text).into_owned(),
        // Unlike JSON's own form, this has no exponent and no `.0`.
        other => other.as_f64().map(|number| number.to_string()).unwrap_or_default(),
    }
}

pub fn group(router: &mut Router<'_>, trips: Vec<Trip>, args: &Args) -> (Vec<u8>, Tally, Loads) {
    let mut text = String::new();
    let mut tally = Tally::default();
    let mut loads = Loads::default();
    for Trip { id, request } in trips {
        let answer = request.and_then(|own| Answer::to(&own, router, args, &mut loads).map_err(|e| e.to_string()));
        let answer = answer.unwrap_or_else(|error| Answer { error: Some(error), ..Answer::default() });
        let (row, shape) = answer.into_row(id, &mut tally);
        text += &match args.format {
            Format::Csv => row.each_ref().map(cell).join(","),
            Format::Geojsonl => render::feature(&shape, COLUMNS.into_iter().zip(row).collect()).to_string(),
        };
        text.push('\n');
    }
    (text.into_bytes(), tally, loads)
}
