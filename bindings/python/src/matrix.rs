//! Costs from each origin to each destination, written straight into the memory that NumPy will own.

use crate::{
    blob::Pattern,
    failure::Failure,
    settings::{Settings, location},
    threads::{Stop, share, watched},
};
use pyo3::{prelude::*, types::PyByteArray};
use wayword_runtime::{Error, Location, Router};

const CELL: usize = size_of::<f64>();

/// What to call a location in a message, and its text.
type Named = (String, String);

struct Job<'a> {
    settings: &'a Settings,
    pattern: &'a Pattern,
    origins: Vec<Named>,
    destinations: Vec<Named>,
    threads: usize,
}

fn parse(places: &[Named]) -> Result<Vec<Location>, Failure> {
    places.iter().map(|(name, text)| location(text, format_args!("{name}:"))).collect()
}

impl Job<'_> {
    /// Returns a line for each location that the blob lacks.
    fn fill(&self, cells: &mut [u8], stop: &Stop) -> Result<Vec<String>, Failure> {
        let atlas = self.settings.atlas();
        let pattern = &self.pattern.0;
        let origins = parse(&self.origins)?;
        let destinations = atlas.router().destinations(pattern, parse(&self.destinations)?)?;
        let width = self.destinations.len();
        let mut faults = Vec::from_iter(origins.iter().map(|_| None));
        let rows = origins.into_iter().zip(&mut faults).zip(cells.chunks_mut(CELL * width.max(1)));
        let work = |router: &mut Router<'_>, ((from, lacking), row): ((Location, &mut Option<Error>), &mut [u8])| {
            let costs = match router.matrix_row(&self.settings.query(from.clone(), from, pattern, None), &destinations)
            {
                Err(fault @ (Error::UnknownLocation { .. } | Error::OffTheMap { .. })) => {
                    *lacking = Some(fault);
                    vec![None; width]
                }
                costs => costs?,
            };
            for (cell, cost) in row.chunks_mut(CELL).zip(costs) {
                cell.copy_from_slice(&cost.unwrap_or(f64::NAN).to_ne_bytes());
            }
            Ok(())
        };
        share((self.threads, stop), rows, || atlas.router(), work)?;
        let from = self.origins.iter().zip(&faults).filter_map(|(origin, fault)| Some((origin, fault.as_ref()?)));
        let to = destinations.faults().iter().map(|(number, fault)| (&self.destinations[*number], fault));
        Ok(from.chain(to).map(|((name, _), fault)| format!("{name}: {fault}")).collect())
    }
}

#[pyfunction]
pub fn matrix<'py>(
    py: Python<'py>,
    settings: &Settings,
    pattern: &Pattern,
    origins: Vec<Named>,
    destinations: Vec<Named>,
    threads: usize,
) -> PyResult<(Bound<'py, PyByteArray>, Vec<String>)> {
    let bytes = origins.len().saturating_mul(destinations.len()).saturating_mul(CELL).min(isize::MAX as usize);
    let job = Job { settings, pattern, origins, destinations, threads };
    let mut faults = Vec::new();
    // Python allocates, so that too large a matrix is a `MemoryError` and no abort.
    let cells = PyByteArray::new_with(py, bytes, |cells| {
        faults = watched(py, |stop| job.fill(cells, stop))?;
        Ok(())
    })?;
    Ok((cells, faults))
}
