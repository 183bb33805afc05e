//! The edition being served with its live data, and their replacement by newer ones.
//!
//! A request keeps the edition and the live data that it began with. Old ones go when nothing uses them any more.

use crate::{counts::RequestCounts, edition::Edition, limits::Limits};
use std::{
    hash::{DefaultHasher, Hash, Hasher},
    panic::AssertUnwindSafe,
    path::Path,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};
use wayword_answer::requests::Refusal;
use wayword_engine::{Atlas, Router, index::Catalog};
use wayword_jobs::{
    Error, log,
    realtime::{self, Source},
};
use wayword_live::Snapshot;

const LOOK_EVERY: Duration = Duration::from_millis(250);

/// What requests are answered with.
#[derive(Clone)]
struct Current {
    edition: Arc<Edition>,
    /// The edition's atlas with the live data.
    live: Arc<Atlas>,
}

/// Each source, and its snapshot in use.
type Snapshots = Vec<(Source, Option<Snapshot>)>;

/// The newest edition that could be opened, and the newest snapshots.
#[derive(Clone)]
pub struct Published {
    current: Arc<Mutex<Current>>,
    /// This lock is held while a replacement is prepared. Requests never take it.
    snapshots: Arc<Mutex<Snapshots>>,
    /// Whether the newest file at the path could not be opened.
    pub has_refused: Arc<AtomicBool>,
    pub requests: Arc<RequestCounts>,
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

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_live(edition: &Edition, snapshots: &Snapshots) -> Result<Arc<Atlas>, Error> {
    let present = Vec::from_iter(snapshots.iter().filter_map(|(source, snapshot)| Some((source, snapshot.as_ref()?))));
    let prepare = |atlas: &Atlas| {
        for pattern in edition.summary.patterns.iter().filter_map(|declared| atlas.pattern(&declared.name).ok()) {
            // This lays out the live lines for the pattern's rounds, which the first request would otherwise wait for.
            _ = Catalog::new(&atlas.view(), &pattern).transit_core();
        }
    };
    let applied =
        std::panic::catch_unwind(AssertUnwindSafe(|| realtime::apply(&edition.atlas, &present).inspect(prepare)));
    applied.map_err(|_| Error::Other("the blob looks damaged; check it with `wayword verify`".into()))?.map(Arc::new)
}

impl Published {
    /// Opens the blob, and keeps looking for its successor.
    pub fn watch(path: &Path, limits: Limits, sources: &[Source]) -> Result<Self, Error> {
        // Stamped before it is opened, so that a rename in between is seen at the next look.
        let mut seen = stamp(path);
        let edition = Edition::open(path, seen, limits)?;
        let published = Self {
            current: Arc::new(Mutex::new(Current { live: edition.atlas.clone(), edition })),
            snapshots: Arc::new(Mutex::new(sources.iter().map(|source| (source.clone(), None)).collect())),
            has_refused: Arc::default(),
            requests: Arc::default(),
        };
        let path = path.to_owned();
        let shared = published.clone();
        thread::Builder::new().spawn(move || {
            loop {
                thread::sleep(LOOK_EVERY);
                let latest = stamp(&path);
                if latest != seen {
                    seen = latest;
                    shared.replace(&path, seen, limits);
                }
            }
        })?;
        Ok(published)
    }

    fn replace(&self, path: &Path, stamp: u64, limits: Limits) {
        let opened = std::panic::catch_unwind(|| Edition::open(path, stamp, limits));
        self.has_refused.store(!matches!(opened, Ok(Ok(_))), Relaxed);
        match opened {
            Ok(Ok(edition)) => {
                let mut snapshots = lock(&self.snapshots);
                let live = with_live(&edition, &snapshots).unwrap_or_else(|fault| {
                    log(format_args!("warning: {fault}"));
                    snapshots.iter_mut().for_each(|(_, snapshot)| *snapshot = None);
                    edition.atlas.clone()
                });
                self.publish(Current { edition, live });
                log(format_args!("serving the new {}", path.display()));
            }
            Ok(Err(fault)) => log(format_args!("warning: still serving the previous blob: {fault:#}")),
            Err(_) => log(format_args!("warning: still serving the previous blob: {} looks damaged", path.display())),
        }
    }

    /// The old edition is freed outside the lock.
    fn publish(&self, new: Current) {
        let old = std::mem::replace(&mut *lock(&self.current), new);
        drop(old);
    }

    /// Replaces the snapshot of one source. On an error, all stays as it was.
    pub fn set_snapshot(&self, number: usize, snapshot: Option<Snapshot>) -> Result<(), Error> {
        let mut snapshots = lock(&self.snapshots);
        if snapshots[number].1 == snapshot {
            return Ok(());
        }
        let edition = self.current();
        let earlier = std::mem::replace(&mut snapshots[number].1, snapshot);
        let live = with_live(&edition, &snapshots).inspect_err(|_| snapshots[number].1 = earlier)?;
        self.publish(Current { edition, live });
        Ok(())
    }

    pub fn current(&self) -> Arc<Edition> {
        lock(&self.current).edition.clone()
    }

    pub fn live_atlas(&self) -> Arc<Atlas> {
        lock(&self.current).live.clone()
    }

    /// Has a worker answer with the current edition.
    pub async fn answer<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Edition, &mut Router<'_>) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let Current { edition, live } = lock(&self.current).clone();
        let shared = edition.clone();
        edition.workers.run(live, move |router| job(&shared, router)).await?
    }
}
