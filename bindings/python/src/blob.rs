//! An open blob, and the patterns that are compiled for it.

use crate::threads::{detached, pool, watched};
use pyo3::prelude::*;
use std::{path::PathBuf, time::Duration};
use wayword_runtime::{Atlas, Engine};

#[pyclass(frozen, module = "wayword._native")]
pub struct Blob(pub Atlas);

#[pyclass(frozen, module = "wayword._native")]
pub struct Pattern(pub wayword_runtime::Pattern);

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
        detached(py, || Ok(Self(Atlas::open(path)?)))
    }

    fn check_sums(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || Ok(self.0.verify_checksums()?))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || Ok(self.0.verify()?))
    }

    fn facts(&self, py: Python<'_>) -> PyResult<Facts> {
        let summary = detached(py, || Ok(self.0.summary()?))?;
        Ok(Facts {
            time_zone: summary.time_zone,
            service: summary.service.map(|(first, last)| (first.to_string(), last.to_string())),
            patterns: summary.patterns.into_iter().map(|pattern| (pattern.name, pattern.expression)).collect(),
        })
    }

    fn compile(
        &self,
        py: Python<'_>,
        pattern: Option<String>,
        modes: Option<String>,
        max_left_turns: Option<u32>,
        visit: Vec<String>,
        stay: Vec<(String, Duration)>,
    ) -> PyResult<Pattern> {
        let atlas = &self.0;
        detached(py, || {
            let mut pattern = match (pattern, modes) {
                (Some(text), _) => atlas.pattern(&text),
                (_, Some(letters)) => atlas.modes(&letters),
                _ => atlas.default_pattern(),
            }?;
            if let Some(turns) = max_left_turns {
                pattern = pattern.with_max_left_turns(atlas, turns)?;
            }
            if !visit.is_empty() {
                pattern = pattern.with_visits(atlas, &Vec::from_iter(visit.iter().map(String::as_str)))?;
            }
            for (kind, stay) in stay {
                pattern = pattern.with_stay(atlas, &kind, stay)?;
            }
            Ok(Pattern(pattern))
        })
    }

    /// The pattern with an overlay, if it lacks one and one can be made. Without, the costs are the same.
    fn customize(&self, py: Python<'_>, pattern: &Pattern, threads: usize) -> PyResult<Pattern> {
        let atlas = &self.0;
        let pattern = &pattern.0;
        let customized = watched(py, |_| {
            if pattern.index_bytes(atlas, Engine::Overlay) > 0 {
                return Ok(None);
            }
            Ok(pool(threads)?.install(|| wayword_preprocess::customize(atlas, pattern)).ok())
        })?;
        Ok(Pattern(customized.unwrap_or_else(|| pattern.clone())))
    }
}

#[pymethods]
impl Pattern {
    #[getter]
    fn depends_on_time(&self) -> bool {
        self.0.depends_on_time()
    }
}
