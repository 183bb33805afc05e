//! A square grid over a blob's streets.

use crate::{blob::Blob, threads::detached};
use pyo3::prelude::*;
use std::collections::BTreeSet;
use wayword_engine::View;
use wayword_formats::{DirectedSegment, SegmentId, ids};

const METERS_A_DEGREE: f64 = 111_195.0;

/// Nobody lives along a motorway or a ferry.
fn is_lived_on(view: &View<'_>, segment: SegmentId) -> bool {
    let walk = view.graph.walk_along(DirectedSegment::along(segment, false));
    walk.is_some_and(|edge| view.alphabet.tags_of(view.graph.passage(edge).class).all(|tag| tag != "ferry"))
}

/// The latitude and longitude of the centre of each cell that a street passes through, from south to north.
#[pyfunction]
pub fn grid(py: Python<'_>, blob: &Blob, meters: f64) -> PyResult<Vec<(f64, f64)>> {
    detached(py, || {
        let view = blob.atlas.view();
        let streets = || ids::<SegmentId>(view.map.segments.len()).filter(|&segment| is_lived_on(&view, segment));
        // A whole degree keeps the cells in place from one build of a map to the next.
        let latitude =
            streets().flat_map(|segment| view.shape(segment)).next().map_or(0.0, |point| point.degrees().0.round());
        let height = meters / METERS_A_DEGREE;
        let width = height / latitude.clamp(-89.0, 89.0).to_radians().cos();
        let mut cells = BTreeSet::new();
        for segment in streets() {
            let points = view.shape(segment).map(|point| point.degrees()).map(|(lat, lon)| [lat / height, lon / width]);
            // A piece across the 180th meridian has its ends alone.
            for (from, to) in points.clone().zip(points.skip(1)) {
                let length = (to[0] - from[0]).hypot(to[1] - from[1]);
                let steps = if length * width > 180.0 { 1 } else { (4.0 * length) as u32 + 1 };
                let at = |step: u32| {
                    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / f64::from(steps))
                };
                cells.extend((0..=steps).map(|step| at(step).map(|position| position.floor() as i32)));
            }
        }
        Ok(cells
            .into_iter()
            .map(|[row, column]| ((f64::from(row) + 0.5) * height, (f64::from(column) + 0.5) * width))
            .collect())
    })
}
