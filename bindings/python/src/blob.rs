//! An open blob.

use crate::threads::detached;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use wayword_jobs::Patterns;
use wayword_runtime::Atlas;

#[pyclass(frozen, module = "wayword._native")]
pub struct Blob {
    pub atlas: Arc<Atlas>,
    pub patterns: Patterns,
}

#[derive(IntoPyObject)]
struct Facts {
    time_zone: Option<String>,
    service: Option<(String, String)>,
    patterns: Vec<(String, String)>,
}

#[pymethods]
impl Blob {
    #[new]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        detached(py, || Ok(Self { atlas: Arc::new(Atlas::open(path)?), patterns: Patterns::default() }))
    }

    fn check_sums(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || Ok(self.atlas.verify_checksums()?))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || Ok(self.atlas.verify()?))
    }

    fn facts(&self, py: Python<'_>) -> PyResult<Facts> {
        let summary = detached(py, || Ok(self.atlas.summary()?))?;
        Ok(Facts {
            time_zone: summary.time_zone,
            service: summary.service.map(|(first, last)| (first.to_string(), last.to_string())),
            patterns: summary.patterns.into_iter().map(|pattern| (pattern.name, pattern.expression)).collect(),
        })
    }
}
