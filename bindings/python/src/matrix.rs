//! Costs from each origin to each destination, written straight into the memory that NumPy will own.

use crate::{
    failure::Failure,
    question::{Question, location},
    threads::{Bar, Watch, watched},
};
use pyo3::{prelude::*, types::PyByteArray};
use wayword_answer::{Matrix, MatrixRow, place_text};
use wayword_engine::Location;
use wayword_jobs::Context;

const CELL: usize = size_of::<f64>();

/// What to call a location in a message, and its text.
type Named = (String, String);

/// What became of the matrix's locations.
#[derive(Default, IntoPyObject)]
pub struct Remarks {
    /// A line for each location that the blob lacks.
    faults: Vec<String>,
    /// The place that each name was resolved to.
    origins: Vec<Option<String>>,
    destinations: Vec<Option<String>>,
}

fn parse(places: &[Named]) -> Result<Vec<Location>, Failure> {
    places.iter().map(|(name, text)| location(text, format_args!("{name}:"))).collect()
}

fn fill(
    context: Context<'_>,
    [origins, destinations]: [&[Named]; 2],
    cells: &mut [u8],
    watch: &Watch,
) -> Result<Remarks, Failure> {
    let mut remarks = Remarks::default();
    let mut destination_faults = Vec::new();
    let prepared = |matrix: &Matrix<'_>| {
        remarks.destinations.extend(matrix.places.iter().map(|place| place.as_ref().map(place_text)));
        for (number, fault) in matrix.faults() {
            destination_faults.push(format!("{}: {fault}", destinations[*number].0));
        }
    };
    let mut cells = cells.chunks_mut(CELL);
    let numbered = |number, row| (number, row);
    let write = |(number, row): (usize, MatrixRow)| {
        remarks.faults.extend(row.fault.map(|fault| format!("{}: {fault}", origins[number].0)));
        remarks.origins.push(row.place.as_ref().map(place_text));
        for (cost, cell) in row.costs.into_iter().flatten().zip(&mut cells) {
            cell.copy_from_slice(&cost.unwrap_or(f64::NAN).to_ne_bytes());
        }
        watch.advance(1)
    };
    wayword_jobs::matrix::run(context, &parse(origins)?, parse(destinations)?, prepared, numbered, write)?;
    remarks.faults.append(&mut destination_faults);
    Ok(remarks)
}

#[pyfunction]
pub fn matrix<'py>(
    py: Python<'py>,
    question: &Question,
    origins: Vec<Named>,
    destinations: Vec<Named>,
    threads: usize,
    bar: Bar,
) -> PyResult<(Bound<'py, PyByteArray>, Remarks)> {
    let row_bytes = CELL * question.own.options.percentiles().len().max(1) * destinations.len();
    let bytes = origins.len().saturating_mul(row_bytes).min(isize::MAX as usize);
    let mut remarks = Remarks::default();
    // Python allocates, so that too large a matrix is a `MemoryError` and no abort.
    let cells = PyByteArray::new_with(py, bytes, |cells| {
        remarks =
            watched(py, &bar, |watch| fill(question.context(threads, watch), [&origins, &destinations], cells, watch))?;
        Ok(())
    })?;
    Ok((cells, remarks))
}
