//! The options that all queries of one call share.

use crate::{blob::Blob, failure::Failure, threads::detached};
use pyo3::prelude::*;
use std::time::Duration;
use wayword_runtime::{Atlas, Engine, Error, Grammar, Location, Pattern, Query, Time};

/// As `wayword._options.Checked` holds them. `None` leaves the runtime's default.
#[derive(FromPyObject)]
struct Options {
    /// In Unix seconds, as `Atlas::time_at` takes them.
    now: i64,
    depart: Option<String>,
    arrive_by: Option<String>,
    engine: Option<String>,
    overdo: Option<f64>,
    horizon: Option<Duration>,
    via: Vec<(String, Duration)>,
    max_meters: Option<f64>,
    max_walk: Option<f64>,
    max_shared: Option<u32>,
    epsilon: Option<f64>,
    simple: bool,
    grammar: Option<String>,
    max_work: Option<u64>,
    /// In MiB.
    max_memory: Option<u32>,
}

#[derive(Clone, Copy)]
pub enum Timing {
    Depart(Time),
    ArriveBy(Time),
}

/// The options, read against one blob.
#[pyclass(frozen, module = "wayword._native")]
pub struct Settings {
    blob: Py<Blob>,
    options: Options,
    now: Time,
    timing: Option<Timing>,
    engine: Option<Engine>,
    via: Vec<(Location, Duration)>,
    grammar: Option<Grammar>,
}

/// `what` says which of a call's locations this is.
pub fn location(text: &str, what: impl std::fmt::Display) -> Result<Location, Failure> {
    text.parse().map_err(|fault| Failure::Location(format!("{what} {fault}")))
}

#[pymethods]
impl Settings {
    #[new]
    fn new(py: Python<'_>, blob: Py<Blob>, options: Options) -> PyResult<Self> {
        let own = blob.clone_ref(py);
        let atlas = &blob.get().0;
        detached(py, || {
            let now = atlas.time_at(options.now);
            let timing = match (&options.depart, &options.arrive_by) {
                (Some(text), _) => Some(Timing::Depart(atlas.time(text, now)?)),
                (_, Some(text)) => Some(Timing::ArriveBy(atlas.time(text, now)?)),
                _ => None,
            };
            let via = options.via.iter().map(|(text, stay)| Ok((location(text, "via")?, *stay)));
            let via = via.collect::<Result<_, Failure>>()?;
            let engine = options.engine.as_deref().map(str::parse).transpose()?;
            let grammar = options.grammar.as_deref().map(|text| atlas.grammar(text)).transpose()?;
            Ok(Self { blob: own, options, now, timing, engine, via, grammar })
        })
    }
}

fn given<'a, T>(query: Query<'a>, value: Option<T>, set: fn(Query<'a>, T) -> Query<'a>) -> Query<'a> {
    value.into_iter().fold(query, set)
}

impl Settings {
    pub fn atlas(&self) -> &Atlas {
        &self.blob.get().0
    }

    pub fn time(&self, text: &str) -> Result<Time, Error> {
        self.atlas().time(text, self.now)
    }

    /// A row of a batch may have its own timing.
    pub fn query<'a>(&'a self, from: Location, to: Location, pattern: &'a Pattern, own: Option<Timing>) -> Query<'a> {
        let options = &self.options;
        let query = Query::new(from, to, pattern);
        let query = match own.or(self.timing) {
            Some(Timing::Depart(time)) => query.depart(time),
            Some(Timing::ArriveBy(time)) => query.arrive_by(time),
            None if pattern.depends_on_time() => query.depart(self.now),
            None => query,
        };
        let query = self.via.iter().fold(query, |query, (via, stay)| query.via(via.clone(), *stay));
        let query = given(query, self.engine, Query::engine);
        let query = given(query, self.grammar.as_ref(), Query::grammar);
        let query = given(query, options.overdo, Query::overdo);
        let query = given(query, options.horizon, Query::horizon);
        let query = given(query, options.max_meters, Query::max_meters);
        let query = given(query, options.max_walk, Query::max_walk);
        let query = given(query, options.max_shared, Query::max_shared);
        let query = given(query, options.epsilon, Query::epsilon);
        let query = given(query, options.max_work, Query::max_work);
        let query = given(query, options.max_memory.map(|mib| u64::from(mib) << 20), Query::max_memory_bytes);
        if options.simple { query.simple() } else { query }
    }
}
