//! `wayword._native`: plain values in and out, with the GIL released in between.
//!
//! It is private to the package. `python/wayword` checks the arguments, and makes the objects that users see.

mod batch;
mod blob;
mod boards;
mod build;
mod dict;
mod failure;
mod find;
mod grid;
mod matching;
mod matrix;
mod question;
mod reach;
mod route;
mod threads;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        batch::{Requests, route_all},
        blob::Blob,
        boards::{departures, trip},
        build::build,
        find::find,
        grid::grid,
        matching::match_traces,
        matrix::{access, matrix, reached_pairs},
        question::{Question, keywords},
        reach::{isochrones, reach},
        route::{plan, route},
    };

    /// Runs the `wayword` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| wayword_command::run(arguments))
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::failure::silence_panics();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
