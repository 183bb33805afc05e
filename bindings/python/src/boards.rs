//! A stop's departures and a trip's calls, as the JSON of `/v1`.

use crate::{
    question::{Question, location},
    threads::detached,
};
use pyo3::prelude::*;

#[pyfunction]
pub fn departures(py: Python<'_>, question: &Question, stop: &str) -> PyResult<String> {
    detached(py, || Ok(question.own.departures(&question.atlas().view(), location(stop, "stop")?)?.json()))
}

#[pyfunction]
pub fn trip(py: Python<'_>, question: &Question, id: &str) -> PyResult<String> {
    detached(py, || Ok(question.own.trip(&question.atlas().view(), id)?.json()))
}
