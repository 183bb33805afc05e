//! A matrix on many threads.

use crate::{
    context::{Context, Workload},
    error::Error,
    pipeline,
};
use wayword_answer::{Matrix, MatrixRow};
use wayword_engine::{Location, Router};

/// Computes a row for each origin, in bounded memory.
///
/// `prepared` sees what became of the destinations, before any row. `format` gets each row with its number, on any
/// thread. `write` gets the results in order, and ends the job by failing.
pub fn run<T: Send>(
    context: Context<'_>,
    origins: &[Location],
    destinations: Vec<Location>,
    prepared: impl FnOnce(&Matrix<'_>),
    format: impl Fn(usize, MatrixRow) -> T + Sync,
    mut write: impl FnMut(T) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let Context { question, threads, .. } = context;
    let pattern =
        context.pattern_for(Workload::Searches(question.searches_of_matrix(origins.len(), destinations.len())));
    let matrix = Matrix::new(&mut context.router(), question, &pattern, destinations)?;
    prepared(&matrix);

    let mut numbers = 0..origins.len();
    let work =
        |router: &mut Router<'_>, number: usize| matrix.row(router, &origins[number]).map(|row| format(number, row));
    pipeline::in_order(threads, || Ok(numbers.next()), || context.router(), work, |row| write(row?))
}
