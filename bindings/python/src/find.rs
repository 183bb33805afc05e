//! Places by their names.

use crate::{blob::Blob, threads::detached};
use pyo3::prelude::*;
use wayword_answer::Found;

/// The JSON of `/v1/find`.
#[pyfunction]
pub fn find(py: Python<'_>, blob: &Blob, text: &str, near: Option<&str>, limit: Option<&str>) -> PyResult<String> {
    detached(py, || Ok(Found::new(&blob.atlas, text, near, limit)?.json()))
}
