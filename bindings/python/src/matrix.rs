//! Costs from each origin to each destination, written straight into the memory that NumPy will own.

use crate::{
    failure::Failure,
    question::{Question, location},
    threads::{Bar, Watch, watched},
};
use pyo3::{prelude::*, types::PyByteArray};
use wayword_answer::{Matrix, MatrixRow, told};
use wayword_engine::Location;
use wayword_jobs::Context;

const CELL: usize = size_of::<f64>();

/// What to call a location in a message, and its text.
type Named = (String, String);

/// What came of the locations.
#[derive(Default, IntoPyObject)]
pub struct Remarks {
    /// A line for each that the blob lacks.
    faults: Vec<String>,
    /// What each name was taken for.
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
    let mut faults = Vec::new();
    let mut origin_places = Vec::new();
    let mut destination_places = Vec::new();
    let mut later_faults = Vec::new();
    let prepared = |matrix: &Matrix<'_>| {
        destination_places.extend(matrix.places.iter().map(|place| place.as_ref().map(told)));
        later_faults
            .extend(matrix.faults().iter().map(|(number, fault)| format!("{}: {fault}", destinations[*number].0)));
    };
    let mut cells = cells.chunks_mut(CELL);
    let write = |(number, row): (usize, MatrixRow)| {
        faults.extend(row.fault.map(|fault| format!("{}: {fault}", origins[number].0)));
        origin_places.push(row.place.as_ref().map(told));
        for (cost, cell) in row.costs.into_iter().flatten().zip(&mut cells) {
            cell.copy_from_slice(&cost.unwrap_or(f64::NAN).to_ne_bytes());
        }
        watch.advance(1)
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
    Ok(Remarks { faults, origins: origin_places, destinations: destination_places })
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
