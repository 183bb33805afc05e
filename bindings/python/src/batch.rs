//! Trips that share a pattern, in columns. A bad row gets an error, and does not stop the others.

use crate::{
    blob::Pattern,
    settings::{Settings, Timing},
    threads::{share, watched},
};
use pyo3::{prelude::*, types::PyBytes};
use std::time::Instant;
use wayword_runtime::{Coordinate, Error, Location, Router, Time};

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
    depart: Vec<Option<String>>,
    arrive_by: Vec<Option<String>>,
}

#[derive(Clone)]
struct Answer {
    /// `cost`, `meters`, `depart`, `arrive`, `settled` and `micros`; NaN where blank. Times are Unix seconds.
    numbers: [f64; 6],
    legs: Option<String>,
    engine: Option<&'static str>,
    error: Option<String>,
}

const BLANK: Answer = Answer { numbers: [f64::NAN; 6], legs: None, engine: None, error: None };

#[derive(IntoPyObject)]
pub struct Answers<'py> {
    numbers: Bound<'py, PyBytes>,
    legs: Vec<Option<String>>,
    engine: Vec<Option<&'static str>>,
    error: Vec<Option<String>>,
}

impl Ends {
    fn at(&self, row: usize) -> Result<Location, Error> {
        match &self.0[row] {
            Some(text) => text.parse(),
            None => Coordinate::new(self.1[row], self.2[row]).map(Location::from),
        }
    }
}

struct Job<'a> {
    settings: &'a Settings,
    pattern: &'a Pattern,
    trips: Trips,
    cost_only: bool,
}

impl Job<'_> {
    fn answer(&self, router: &mut Router<'_>, row: usize) -> Result<Answer, String> {
        let Self { settings, pattern, trips, cost_only } = self;
        let from = trips.origins.at(row).map_err(|fault| format!("from {fault}"))?;
        let to = trips.destinations.at(row).map_err(|fault| format!("to {fault}"))?;
        let time = |column, text| settings.time(text).map_err(|fault| format!("{column} {fault}"));
        let timing = match (&trips.depart[row], &trips.arrive_by[row]) {
            (None, None) => None,
            (Some(text), None) => Some(Timing::Depart(time("depart", text)?)),
            (None, Some(text)) => Some(Timing::ArriveBy(time("arrive_by", text)?)),
            _ => return Err("both depart and arrive_by are given; leave one blank".into()),
        };

        let query = settings.query(from, to, &pattern.0, timing);
        let start = Instant::now();
        let seconds = |time: Option<Time>| time.map_or(f64::NAN, |time| (time.unix_millis() / 1000) as f64);
        let (elapsed, found, legs);
        if *cost_only {
            let totals = router.cost(&query).map_err(|fault| fault.to_string())?;
            elapsed = start.elapsed();
            legs = None;
            found = totals.map(|own| [own.cost(), f64::NAN, seconds(own.depart()), seconds(own.arrive())]);
        } else {
            let route = router.route(&query).map_err(|fault| fault.to_string())?;
            elapsed = start.elapsed();
            legs = route.as_ref().map(|route| route.outline());
            found = route.map(|own| [own.cost(), own.meters(), seconds(own.depart()), seconds(own.arrive())]);
        }
        let [cost, meters, depart, arrive] = found.unwrap_or([f64::NAN; 4]);
        let stats = router.stats();
        let numbers = [cost, meters, depart, arrive, stats.settled as f64, elapsed.as_nanos() as f64 / 1e3];
        Ok(Answer { numbers, legs, engine: Some(stats.engine.name()), error: None })
    }
}

#[pyfunction]
pub fn batch<'py>(
    py: Python<'py>,
    settings: &Settings,
    pattern: &Pattern,
    trips: Trips,
    cost_only: bool,
    threads: usize,
) -> PyResult<Answers<'py>> {
    let mut answers = vec![BLANK; trips.depart.len()];
    // A few slow trips must still reach every thread.
    let group = (answers.len() / 1024).clamp(1, GROUP);
    let job = Job { settings, pattern, trips, cost_only };
    watched(py, |stop| {
        let work = |router: &mut Router<'_>, (number, answers): (usize, &mut [Answer])| {
            for (row, answer) in (number * group..).zip(answers).take_while(|_| !stop.is_set()) {
                *answer = job.answer(router, row).unwrap_or_else(|error| Answer { error: Some(error), ..BLANK });
            }
            Ok(())
        };
        share((threads, stop), answers.chunks_mut(group).enumerate(), || settings.atlas().router(), work)
    })?;
    let numbers = Vec::from_iter(answers.iter().flat_map(|answer| answer.numbers).flat_map(f64::to_ne_bytes));
    let (legs, engine, error) = answers.into_iter().map(|answer| (answer.legs, answer.engine, answer.error)).collect();
    Ok(Answers { numbers: PyBytes::new(py, &numbers), legs, engine, error })
}
