//! What lies within a cost of one location.

use crate::question::{Question, location};
use pyo3::prelude::*;
use wayword_answer::{place_of, place_text};
use wayword_engine::Coordinate;

/// The reached locations in columns, and the place that the origin's name was resolved to.
#[derive(Default, IntoPyObject)]
pub struct Reached {
    location: Vec<String>,
    lat: Vec<f64>,
    lon: Vec<f64>,
    cost: Vec<f64>,
    place: Option<String>,
}

#[pyfunction]
pub fn reach(py: Python<'_>, question: &Question, origin: &str) -> PyResult<Reached> {
    question.search(py, false, |router| {
        let origin = wayword_names::located(&router.view, location(origin, "origin")?)?;
        let mut columns = Reached { place: place_of(&origin).as_ref().map(place_text), ..Reached::default() };
        for reached in question.own.reach(router, origin)?.locations {
            columns.location.push(reached.location.to_string());
            columns.lat.push(reached.point.map_or(f64::NAN, Coordinate::lat));
            columns.lon.push(reached.point.map_or(f64::NAN, Coordinate::lon));
            columns.cost.push(reached.cost);
        }
        question.own.count_reach(&question.overlays(), router);
        Ok(columns)
    })
}

/// Returns GeoJSON.
#[pyfunction]
pub fn isochrones(py: Python<'_>, question: &Question, origin: &str) -> PyResult<String> {
    question.search(py, false, |router| {
        let isochrones = question.own.isochrones(router, location(origin, "origin")?)?;
        question.own.count_reach(&question.overlays(), router);
        Ok(isochrones)
    })
}
