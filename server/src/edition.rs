//! The blob being served, and its replacement by a newly published one.
//!
//! A request keeps the edition that it began with. An old edition goes when its last request has been answered.

use crate::{extent::Extent, limits::Limits, refusal::Refusal, tiles::Group, workers::Workers};
use std::{
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
    sync::{Arc, Mutex, OnceLock, PoisonError},
    thread,
    time::Duration,
};
use wayword_jobs::{Error, Patterns, blob, log, pipeline::thread_count};
use wayword_runtime::{Atlas, Router, Summary};

const LOOK_EVERY: Duration = Duration::from_millis(250);

pub struct Edition {
    pub atlas: Arc<Atlas>,
    pub summary: Summary,
    pub extent: Extent,
    pub limits: Limits,
    pub patterns: Patterns,
    /// Differs from one edition to the next.
    pub stamp: u64,
    /// What tiles are made of, listed when the first is asked for.
    pub groups: OnceLock<Vec<Group>>,
    workers: Workers,
}

/// Changes when another file takes the path, or the file is touched.
fn stamp(path: &Path) -> u64 {
    let mut hasher = DefaultHasher::new();
    if let Ok(file) = path.metadata() {
        (file.len(), file.modified().ok()).hash(&mut hasher);
        #[cfg(unix)]
        std::os::unix::fs::MetadataExt::ino(&file).hash(&mut hasher);
    }
    hasher.finish()
}

impl Edition {
    fn open(path: &Path, stamp: u64, limits: Limits) -> Result<Arc<Self>, Error> {
        let atlas = Arc::new(blob::open_checked(path)?);
        let summary = atlas.summary()?;
        let extent = Extent::of(&atlas);
        let workers = Workers::start(&atlas, thread_count(limits.threads))?;
        Ok(Arc::new(Self {
            atlas,
            summary,
            extent,
            limits,
            patterns: Patterns::within(limits.cache_mib),
            stamp,
            groups: OnceLock::new(),
            workers,
        }))
    }

    pub fn is_table(&self) -> bool {
        self.summary.layers.contains(&"table")
    }
}

/// The newest edition that was whole.
#[derive(Clone)]
pub struct Published(Arc<Mutex<Arc<Edition>>>);

impl Published {
    /// Opens the blob, and keeps looking for its successor.
    pub fn watch(path: &Path, limits: Limits) -> Result<Self, Error> {
        // Stamped before it is opened, so that a rename in between is seen at the next look.
        let mut seen = stamp(path);
        let published = Self(Arc::new(Mutex::new(Edition::open(path, seen, limits)?)));
        let path = path.to_owned();
        let shared = published.clone();
        thread::Builder::new().spawn(move || {
            loop {
                thread::sleep(LOOK_EVERY);
                if std::mem::replace(&mut seen, stamp(&path)) != seen {
                    shared.replace(&path, seen, limits);
                }
            }
        })?;
        Ok(published)
    }

    fn replace(&self, path: &Path, stamp: u64, limits: Limits) {
        match std::panic::catch_unwind(|| Edition::open(path, stamp, limits)) {
            Ok(Ok(edition)) => {
                *self.0.lock().unwrap_or_else(PoisonError::into_inner) = edition;
                log(format_args!("serving the new {}", path.display()));
            }
            Ok(Err(fault)) => log(format_args!("warning: still serving the previous blob: {fault:#}")),
            Err(_) => log(format_args!("warning: still serving the previous blob: {} looks damaged", path.display())),
        }
    }

    pub fn current(&self) -> Arc<Edition> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Has a worker answer with the current edition.
    pub async fn answer<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Edition, &mut Router<'_>) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let edition = self.current();
        let shared = edition.clone();
        edition.workers.run(move |router| job(&shared, router)).await?
    }
}
