//! Costs from each origin to each destination, written straight into the memory that NumPy will own.

use crate::{
    failure::Failure,
    question::{Question, location},
    threads::{Stop, watched},
};
use pyo3::{prelude::*, types::PyByteArray};
use std::io::{self, ErrorKind};
use wayword_jobs::Context;
use wayword_runtime::{
    Location,
    answer::internal::{Matrix, MatrixRow},
};

const CELL: usize = size_of::<f64>();

/// What to call a location in a message, and its text.
type Named = (String, String);

fn parse(places: &[Named]) -> Result<Vec<Location>, Failure> {
    places.iter().map(|(name, text)| location(text, format_args!("{name}:"))).collect()
}

/// Returns a line for each location that the blob lacks.
fn fill(
    context: Context<'_>,
    [origins, destinations]: [&[Named]; 2],
    cells: &mut [u8],
    stop: &Stop,
) -> Result<Vec<String>, Failure> {
    let mut faults = Vec::new();
    let mut later_faults = Vec::new();
    let prepared = |matrix: &Matrix<'_>| {
        later_faults
            .extend(matrix.faults().iter().map(|(number, fault)| format!("{}: {fault}", destinations[*number].0)));
    };
    let mut cells = cells.chunks_mut(CELL);
    let write = |(number, row): (usize, MatrixRow)| {
        faults.extend(row.fault.map(|fault| format!("{}: {fault}", origins[number].0)));
        for (cost, cell) in row.costs.into_iter().flatten().zip(&mut cells) {
            cell.copy_from_slice(&cost.unwrap_or(f64::NAN).to_ne_bytes());
        }
        if stop.is_set() { Err(io::Error::from(ErrorKind::Interrupted).into()) } else { Ok(()) }
    };
    wayword_jobs::matrix::run(
        context,
        &parse(origins)?,
        parse(destinations)?,
        prepared,
        |number, row| (number, row),
        write,
    )?;
    faults.append(&mut later_faults);
    Ok(faults)
}

#[pyfunction]
pub fn matrix<'py>(
    py: Python<'py>,
    question: &Question,
    origins: Vec<Named>,
    destinations: Vec<Named>,
    threads: usize,
) -> PyResult<(Bound<'py, PyByteArray>, Vec<String>)> {
    let row_bytes = CELL * question.own.options().percentiles().len().max(1) * destinations.len();
    let bytes = origins.len().saturating_mul(row_bytes).min(isize::MAX as usize);
    let mut faults = Vec::new();
    // Python allocates, so that too large a matrix is a `MemoryError` and no abort.
    let cells = PyByteArray::new_with(py, bytes, |cells| {
        faults = watched(py, |stop| fill(question.context(threads), [&origins, &destinations], cells, stop))?;
        Ok(())
    })?;
    Ok((cells, faults))
}
