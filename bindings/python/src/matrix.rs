//! Costs from each origin to each destination, or their sums, written into the memory that NumPy will own.

use crate::{
    failure::Failure,
    question::{Question, location},
    threads::{Bar, watched},
};
use pyo3::{prelude::*, types::PyByteArray};
use wayword_answer::{Access, Matrix, MatrixRow, place_text};
use wayword_engine::Location;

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

/// Shows `take` each row in turn, with its number.
fn compute(
    py: Python<'_>,
    question: &Question,
    [origins, destinations]: [&[Named]; 2],
    threads: usize,
    bar: &Bar,
    mut take: impl FnMut(usize, &MatrixRow) + Send,
) -> Result<Remarks, Failure> {
    watched(py, bar, |watch| {
        let context = question.context(threads, watch);
        let mut remarks = Remarks::default();
        let mut destination_faults = Vec::new();
        let prepared = |matrix: &Matrix<'_>| {
            remarks.destinations.extend(matrix.places.iter().map(|place| place.as_ref().map(place_text)));
            for (number, fault) in matrix.faults() {
                destination_faults.push(format!("{}: {fault}", destinations[*number].0));
            }
        };
        let numbered = |number, row| (number, row);
        let write = |(number, row): (usize, MatrixRow)| {
            take(number, &row);
            remarks.faults.extend(row.fault.map(|fault| format!("{}: {fault}", origins[number].0)));
            remarks.origins.push(row.place.as_ref().map(place_text));
            watch.advance(1)
        };
        wayword_jobs::matrix::run(context, &parse(origins)?, parse(destinations)?, prepared, numbered, write)?;
        remarks.faults.append(&mut destination_faults);
        Ok(remarks)
    })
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
        let mut cells = cells.chunks_mut(CELL);
        let fill = |_, row: &MatrixRow| {
            for (cost, cell) in row.costs.iter().flatten().zip(&mut cells) {
                cell.copy_from_slice(&cost.unwrap_or(f64::NAN).to_ne_bytes());
            }
        };
        remarks = compute(py, question, [&origins, &destinations], threads, &bar, fill)?;
        Ok(())
    })?;
    Ok((cells, remarks))
}

/// For each pair with a cost: the origin's position, the destination's, and its costs.
#[pyfunction]
pub fn reached_pairs<'py>(
    py: Python<'py>,
    question: &Question,
    origins: Vec<Named>,
    destinations: Vec<Named>,
    threads: usize,
    bar: Bar,
) -> PyResult<(Bound<'py, PyByteArray>, Remarks)> {
    let mut bytes = Vec::new();
    let list = |origin: usize, row: &MatrixRow| {
        for destination in (0..destinations.len()).filter(|&destination| row.reaches(destination)) {
            let costs = row.costs.iter().map(|costs| costs[destination].unwrap_or(f64::NAN));
            bytes.extend([origin as f64, destination as f64].into_iter().chain(costs).flat_map(f64::to_ne_bytes));
        }
    };
    let remarks = compute(py, question, [&origins, &destinations], threads, &bar, list)?;
    Ok((PyByteArray::new(py, &bytes), remarks))
}

/// The sums by origin, by limit and by column. `amounts` has a list for each quantity.
#[pyfunction]
pub fn access(
    py: Python<'_>,
    question: &Question,
    origins: Vec<Named>,
    destinations: Vec<Named>,
    amounts: Vec<Vec<f64>>,
    threads: usize,
    bar: Bar,
) -> PyResult<(Vec<f64>, Remarks)> {
    let access = Access { limits: &question.own.within, amounts: &amounts };
    let mut sums = Vec::new();
    let add = |_, row: &MatrixRow| sums.extend(access.sums(row).into_iter().flatten());
    let remarks = compute(py, question, [&origins, &destinations], threads, &bar, add)?;
    Ok((sums, remarks))
}
