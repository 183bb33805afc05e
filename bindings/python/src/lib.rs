//! `wayword._native`: plain values in and out, with the GIL released in between.
//!
//! It is private to the package. `python/wayword` checks the arguments, and makes the objects that users see.

mod batch;
mod blob;
mod build;
mod failure;
mod matrix;
mod route;
mod settings;
mod threads;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        batch::batch,
        blob::{Blob, Pattern},
        build::build,
        matrix::matrix,
        route::route,
        settings::Settings,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::failure::silence_panics();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
