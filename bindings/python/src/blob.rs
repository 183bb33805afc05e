//! An open blob.

use crate::{
    dict::{Owned, dict},
    failure::Failure,
    threads::detached,
};
use pyo3::prelude::*;
use std::{path::PathBuf, sync::Arc};
use wayword_engine::{Atlas, Time};
use wayword_jobs::Patterns;
use wayword_live::Snapshot;

#[pyclass(frozen, module = "wayword._native")]
pub struct Blob {
    pub atlas: Arc<Atlas>,
    pub patterns: Patterns,
}

#[pymethods]
impl Blob {
    #[new]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        detached(py, || Ok(Self { atlas: Arc::new(Atlas::open(path)?), patterns: Patterns::default() }))
    }

    /// Each source is a name for messages, any feed, and the bytes.
    fn with_live(&self, py: Python<'_>, sources: Vec<(String, Option<String>, Vec<u8>)>) -> PyResult<Self> {
        detached(py, || {
            let mut snapshots = Vec::new();
            for (name, feed, bytes) in sources {
                let snapshot = Snapshot::new(bytes).map_err(|fault| Failure::Snapshot(format!("{name}: {fault}")))?;
                snapshots.push(feed.iter().fold(snapshot, |snapshot, feed| snapshot.for_feed(feed)));
            }
            Ok(Self {
                atlas: Arc::new(wayword_live::with_live(&self.atlas, &snapshots)?),
                patterns: self.patterns.clone(),
            })
        })
    }

    fn live(&self) -> Option<impl Owned + use<>> {
        self.atlas.live().map(|live| {
            dict! {
                time: live.time.map(Time::unix_millis),
                trips: live.trips,
                alerts: live.alerts,
                stations: live.stations,
                unmatched: live.unmatched,
                unreadable: live.unreadable,
                lost_seats: live.lost_seats,
            }
        })
    }

    fn check_sums(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || Ok(self.atlas.verify_checksums()?))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        detached(py, || Ok(self.atlas.verify()?))
    }

    fn facts(&self, py: Python<'_>) -> PyResult<impl Owned + use<>> {
        let summary = detached(py, || Ok(self.atlas.summary()?))?;
        Ok(dict! {
            is_table: summary.layers.contains(&"table"),
            time_zone: summary.time_zone,
            service: summary.service.map(|(first, last)| (first.to_string(), last.to_string())),
            patterns: Vec::from_iter(summary.patterns.into_iter().map(|pattern| (pattern.name, pattern.expression))),
        })
    }
}
