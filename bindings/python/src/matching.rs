//! Recorded traces, matched to the streets.

use crate::{
    failure::Failure,
    question::Question,
    threads::{Bar, watched},
};
use pyo3::prelude::*;
use std::path::PathBuf;
use wayword_answer::{MatchFormat, Matched};
use wayword_preprocess::traces;

/// What messages call a DataFrame. `wayword._match` looks for it.
const FRAME_TITLE: &str = "the fixes";

#[derive(FromPyObject)]
pub enum Source {
    File(PathBuf),
    /// A DataFrame as CSV, in a tuple of one.
    Table((String,)),
}

/// The matching, the latitude and longitude, the street, the offset and the metres.
type OnStreet = (usize, f64, f64, String, f64, f64);

#[derive(IntoPyObject)]
pub struct Trace {
    name: String,
    /// Where each fix stood in its table.
    rows: Vec<usize>,
    seconds: Vec<Option<f64>>,
    on_streets: Vec<Option<OnStreet>>,
    /// GeoJSON for each matching.
    features: Vec<String>,
}

fn copy(matched: Matched<'_, '_>) -> Trace {
    let on_streets = matched.on_streets().into_iter().map(|fix| {
        fix.map(|fix| (fix.matching, fix.point.lat(), fix.point.lon(), fix.street.into(), fix.offset, fix.meters))
    });
    Trace {
        name: matched.name.into(),
        rows: Vec::new(),
        seconds: matched.fixes.iter().map(|fix| fix.seconds).collect(),
        on_streets: on_streets.collect(),
        features: matched.items(MatchFormat::GeoJson),
    }
}

#[pyfunction(name = "match")]
pub fn match_traces(
    py: Python<'_>,
    question: &Question,
    source: Source,
    threads: usize,
    bar: Bar,
) -> PyResult<Vec<Trace>> {
    let accuracy = question.own.options.accuracy;
    Ok(watched(py, &bar, |watch| {
        let traces = match source {
            Source::File(path) => traces::read(&path, accuracy, drop),
            Source::Table((csv,)) => traces::of_table(FRAME_TITLE, csv.as_bytes(), accuracy),
        };
        let traces = traces.map_err(Failure::Traces)?;
        watch.begin("matching", traces.iter().map(|trace| trace.fixes.len() as u64).sum());
        let mut done: Vec<Trace> = Vec::new();
        wayword_jobs::matching::run(question.context(threads, watch), &traces, copy, |trace| {
            let rows = traces[done.len()].rows.clone();
            watch.advance(trace.seconds.len() as u64)?;
            done.push(Trace { rows, ..trace });
            Ok(())
        })?;
        Ok(done)
    })?)
}
