//! Trips and their outcomes, in columns.

use crate::{
    failure::Failure,
    question::Question,
    threads::{Bar, watched},
};
use pyo3::{prelude::*, types::PyBytes};
use wayword_engine::{Coordinate, Error, Location, Route, Router, Time};
use wayword_jobs::{
    batch::{self, Detail, Outcome, Request, TripTexts},
    pipeline,
};

/// Rows go to the threads in groups of at most this many, which spares a handover for each.
const GROUP: usize = 32;

/// One end of each trip: its text, or else its latitude and longitude.
#[derive(FromPyObject)]
struct Ends(Vec<Option<String>>, Vec<f64>, Vec<f64>);

/// The columns are equally long.
#[derive(FromPyObject)]
pub struct Trips {
    origins: Ends,
    destinations: Ends,
    pattern: Vec<Option<String>>,
    depart: Vec<Option<String>>,
    arrive_by: Vec<Option<String>>,
}

/// What one batch keeps from each slice of its trips to the next.
#[pyclass(module = "wayword._native")]
pub struct Requests(batch::Requests);

#[derive(IntoPyObject)]
pub struct Columns<'py> {
    numbers: Bound<'py, PyBytes>,
    legs: Vec<Option<String>>,
    engine: Vec<Option<&'static str>>,
    error: Vec<Option<String>>,
    /// The question's columns of text.
    added: Vec<Vec<Option<String>>>,
    /// Each route's longitudes and latitudes in turn, as the bytes of doubles. Empty unless they were asked for.
    shapes: Vec<Vec<u8>>,
}

#[pymethods]
impl Requests {
    #[new]
    fn new(rows: u64, has_pattern_column: bool) -> Self {
        Self(batch::Requests::new(rows, has_pattern_column))
    }
}

impl Ends {
    fn at(&self, row: usize) -> Result<Location, Error> {
        match &self.0[row] {
            Some(text) => text.parse(),
            None => Coordinate::new(self.1[row], self.2[row]).map(Location::from),
        }
    }
}

impl Trips {
    fn ends(&self, row: usize) -> Result<[Location; 2], String> {
        let from = self.origins.at(row).map_err(|fault| format!("from {fault}"))?;
        let to = self.destinations.at(row).map_err(|fault| format!("to {fault}"))?;
        Ok([from, to])
    }

    fn texts(&self, row: usize) -> TripTexts<'_> {
        let columns = [&self.pattern, &self.depart, &self.arrive_by];
        let [pattern, depart, arrive_by] = columns.map(|column| column[row].as_deref().unwrap_or(""));
        TripTexts { pattern, depart, arrive_by }
    }
}

/// `cost`, `meters`, `depart`, `arrive`, `settled`, `micros` and the added figures; NaN where blank. Times are Unix
/// seconds.
fn numbers(outcome: &Outcome, figures: usize) -> impl Iterator<Item = f64> {
    let seconds = |time: Option<Time>| time.map(|time| (time.unix_millis() / 1000) as f64);
    let settled = outcome.stats.map(|stats| stats.settled as f64);
    let numbers =
        [outcome.cost, outcome.meters, seconds(outcome.depart), seconds(outcome.arrive), settled, outcome.micros];
    let added = (0..figures).map(|position| outcome.figures.get(position).copied());
    numbers.into_iter().chain(added).map(|number| number.unwrap_or(f64::NAN))
}

fn packed(route: &Route<'_>) -> Vec<u8> {
    route.shape().into_iter().flat_map(|point| [point.lon(), point.lat()]).flat_map(f64::to_ne_bytes).collect()
}

#[pyfunction(name = "batch")]
pub fn route_all<'py>(
    py: Python<'py>,
    question: &Question,
    requests: &mut Requests,
    trips: Trips,
    detail: (bool, bool),
    threads: usize,
    bar: Bar,
) -> PyResult<Columns<'py>> {
    let (cost_only, with_shapes) = detail;
    let detail = Detail::new(cost_only, &question.own).map_err(Failure::from)?;
    let mut rows = 0..trips.depart.len();
    // A few slow trips must still reach every thread.
    let group = (rows.len() / 1024).clamp(1, GROUP);
    let mut outcomes = Vec::with_capacity(rows.len());
    let mut shapes = Vec::new();
    watched(py, &bar, |watch| {
        let context = question.context(threads, watch);
        let mut request = |row| requests.0.next(context, trips.ends(row)?, trips.texts(row));
        let read = || {
            let some = Vec::from_iter(rows.by_ref().take(group).map(&mut request));
            Ok((!some.is_empty() && !watch.is_stopped()).then_some(some))
        };
        let work = |router: &mut Router<'_>, some: Vec<Result<Request, String>>| {
            let wanted = some.into_iter().take_while(|_| !watch.is_stopped());
            Vec::from_iter(wanted.map(|request| {
                let (outcome, route) = Outcome::of(router, context.question, request, detail);
                (outcome, route.filter(|_| with_shapes).map_or_else(Vec::new, |route| packed(&route)))
            }))
        };
        let write = |some: Vec<(Outcome, Vec<u8>)>| {
            watch.advance(some.len() as u64)?;
            for (outcome, shape) in some {
                outcomes.push(outcome);
                shapes.extend(with_shapes.then_some(shape));
            }
            Ok(())
        };
        Ok(pipeline::in_order(threads, read, || context.router(), work, write)?)
    })?;
    let figures = question.own.options.figures.len();
    let bytes =
        Vec::from_iter(outcomes.iter().flat_map(|outcome| numbers(outcome, figures)).flat_map(f64::to_ne_bytes));
    let mut column = |position| {
        outcomes.iter_mut().map(|outcome| outcome.texts.get_mut(position).and_then(Option::<String>::take)).collect()
    };
    let added = (0..question.own.options.text_columns().count()).map(&mut column).collect();
    let texts = |outcome: Outcome| (outcome.legs, outcome.stats.map(|stats| stats.engine.name()), outcome.error);
    let (legs, engine, error) = outcomes.into_iter().map(texts).collect();
    Ok(Columns { numbers: PyBytes::new(py, &bytes), legs, engine, error, added, shapes })
}
