//! The cache of compiled patterns, which gives an overlay to each that keeps coming back.
//!
//! One thread in the background customizes, one pattern at a time. Until it is done the pattern is composed, so no
//! request waits for it.

use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    thread,
};
use wayword_answer::PatternOptions;
use wayword_engine::{Atlas, Error, Prepared, index::Catalog};

const MAX_ENTRIES: usize = 256;
/// A pattern that has been asked this often is likely to be asked again.
const ASKS_FOR_AN_OVERLAY: u32 = 20;
/// Customizing may take this many times the cache's size while it lasts.
const WORKING_MEMORY: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Overlay {
    /// There is no overlay yet, and the pattern has been asked for that many times.
    Lacking(u32),
    UnderWay,
    Made,
    /// The blob has one, or it would be too large.
    NotToBeMade,
}

struct Entry {
    options: PatternOptions,
    pattern: Arc<Prepared>,
    overlay: Overlay,
}

struct Cache {
    /// The most recently used entry comes last.
    entries: Vec<Entry>,
    max_bytes: usize,
    is_customizing: bool,
}

impl Cache {
    /// Finds an entry, and marks it as the most recently used.
    fn find(&mut self, options: &PatternOptions) -> Option<&mut Entry> {
        let position = self.entries.iter().rposition(|entry| entry.options == *options)?;
        self.entries[position..].rotate_left(1);
        self.entries.last_mut()
    }

    fn bytes(&self) -> usize {
        self.entries.iter().map(|entry| entry.pattern.bytes()).sum()
    }

    /// Evicts the least recently used entries. Those with overlays go last, so that a stream of new patterns displaces
    /// no overlay.
    fn insert(&mut self, entry: Entry) {
        let has_overlay = entry.overlay == Overlay::Made;
        self.entries.retain(|known| known.options != entry.options);
        self.entries.push(entry);
        let mut bytes = self.bytes();
        while bytes > self.max_bytes || self.entries.len() > MAX_ENTRIES {
            let older = &self.entries[..self.entries.len() - 1];
            let needs_slot = self.entries.len() > MAX_ENTRIES;
            let last_resort = if has_overlay || needs_slot { 0 } else { older.len() };
            let position = older.iter().position(|known| known.overlay != Overlay::Made).unwrap_or(last_resort);
            bytes -= self.entries.remove(position).pattern.bytes();
        }
    }

    /// The most recently used pattern that has been asked for often enough.
    fn next_to_customize(&mut self) -> Option<(PatternOptions, Arc<Prepared>)> {
        let is_due = |entry: &&mut Entry| matches!(entry.overlay, Overlay::Lacking(ASKS_FOR_AN_OVERLAY..));
        let entry = self.entries.iter_mut().rfind(is_due);
        self.is_customizing = entry.is_some();
        let entry = entry?;
        entry.overlay = Overlay::UnderWay;
        Some((entry.options.clone(), entry.pattern.clone()))
    }
}

fn lock(cache: &Mutex<Cache>) -> MutexGuard<'_, Cache> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns `None` if customizing would take more than `memory` bytes.
pub(crate) fn customize(atlas: &Atlas, pattern: &Prepared, threads: usize, memory: usize) -> Option<Prepared> {
    // Each call has its own pool, because a lasting one would hang in a forked process.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()?;
    pool.install(|| wayword_preprocess::customize_within(atlas, pattern, memory)).ok()
}

/// Returns when no pattern is due, or when the cache has been dropped.
fn customize_all_due(atlas: &Atlas, cache: &Weak<Mutex<Cache>>, max_bytes: usize) {
    while let Some((options, plain)) = cache.upgrade().and_then(|cache| lock(&cache).next_to_customize()) {
        let work = || customize(atlas, &plain, 0, max_bytes.saturating_mul(WORKING_MEMORY));
        let made = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok().flatten();
        let entry = match made.filter(|pattern| pattern.bytes() <= max_bytes) {
            Some(pattern) => Entry { options, pattern: Arc::new(pattern), overlay: Overlay::Made },
            None => Entry { options, pattern: plain, overlay: Overlay::NotToBeMade },
        };
        if let Some(cache) = cache.upgrade() {
            lock(&cache).insert(entry);
        }
    }
}

/// The recently used patterns of one blob. A clone shares them.
#[derive(Clone)]
pub struct Patterns(Arc<Mutex<Cache>>);

impl Default for Patterns {
    fn default() -> Self {
        Self::within(Self::DEFAULT_MIB)
    }
}

impl Patterns {
    pub const DEFAULT_MIB: u32 = 256;

    pub fn within(mib: u32) -> Self {
        let max_bytes = usize::try_from(u64::from(mib) << 20).unwrap_or(usize::MAX);
        Self(Arc::new(Mutex::new(Cache { entries: Vec::new(), max_bytes, is_customizing: false })))
    }

    pub(crate) fn max_bytes(&self) -> usize {
        lock(&self.0).max_bytes
    }

    /// The pattern of one request, with an overlay if it has one by now.
    pub fn asked(&self, atlas: &Arc<Atlas>, options: &PatternOptions) -> Result<Arc<Prepared>, Error> {
        if let Some(pattern) = self.count_ask(atlas, options) {
            return Ok(pattern);
        }
        // The lock is not held while a pattern is compiled.
        let pattern = Arc::new(options.compile(atlas)?);
        let is_served = Catalog::new(&atlas.view(), &pattern).has_best_overlay();
        let overlay = if is_served { Overlay::NotToBeMade } else { Overlay::Lacking(1) };
        let mut cache = lock(&self.0);
        if cache.find(options).is_none() {
            cache.insert(Entry { options: options.clone(), pattern: pattern.clone(), overlay });
        }
        Ok(pattern)
    }

    fn count_ask(&self, atlas: &Arc<Atlas>, options: &PatternOptions) -> Option<Arc<Prepared>> {
        let mut cache = lock(&self.0);
        let entry = cache.find(options)?;
        let pattern = entry.pattern.clone();
        let Overlay::Lacking(asks) = &mut entry.overlay else { return Some(pattern) };
        *asks = asks.saturating_add(1);
        if *asks >= ASKS_FOR_AN_OVERLAY && !cache.is_customizing {
            let atlas = atlas.clone();
            let shared = Arc::downgrade(&self.0);
            let max_bytes = cache.max_bytes;
            cache.is_customizing =
                thread::Builder::new().spawn(move || customize_all_due(&atlas, &shared, max_bytes)).is_ok();
        }
        Some(pattern)
    }

    /// Returns the cached pattern if it has an overlay, and otherwise calls `make` and caches the result.
    pub(crate) fn with_overlay(
        &self,
        options: &PatternOptions,
        make: impl FnOnce() -> Option<Prepared>,
    ) -> Option<Arc<Prepared>> {
        if let Some(entry) = lock(&self.0).find(options).filter(|entry| entry.overlay == Overlay::Made) {
            return Some(entry.pattern.clone());
        }
        let pattern = Arc::new(make()?);
        let mut cache = lock(&self.0);
        if pattern.bytes() <= cache.max_bytes {
            cache.insert(Entry { options: options.clone(), pattern: pattern.clone(), overlay: Overlay::Made });
        }
        Some(pattern)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use wayword_answer::{Options, Service};

    fn village() -> Arc<Atlas> {
        Arc::new(Atlas::open("../tests/golden/format-1-map.wayword").unwrap())
    }

    fn options(pattern: &str) -> PatternOptions {
        Options::parse(Service::Route, [("pattern", pattern)]).unwrap().pattern.clone()
    }

    /// Asks often enough, waits for the background, and tells whether there is an overlay then.
    fn gets_an_overlay(patterns: &Patterns, atlas: &Arc<Atlas>, pattern: &str) -> bool {
        (0..ASKS_FOR_AN_OVERLAY).for_each(|_| drop(patterns.asked(atlas, &options(pattern))));
        while lock(&patterns.0).is_customizing {
            thread::yield_now();
        }
        has_overlay(patterns, atlas, pattern)
    }

    fn has_overlay(patterns: &Patterns, atlas: &Arc<Atlas>, pattern: &str) -> bool {
        Catalog::new(&atlas.view(), &patterns.asked(atlas, &options(pattern)).unwrap()).has_best_overlay()
    }

    #[test]
    fn a_stream_of_new_patterns_stays_within_the_bound_and_displaces_no_overlay() {
        let atlas = village();
        let patterns = Patterns::default();
        lock(&patterns.0).max_bytes = 40_000;
        assert!(!has_overlay(&patterns, &atlas, "car[!toll]"));
        assert!(gets_an_overlay(&patterns, &atlas, "car[!toll]"));
        for count in 1..MAX_ENTRIES + 10 {
            patterns.asked(&atlas, &options(&format!("[car]{{{}}}{}", count % 40, " ".repeat(count)))).unwrap();
            let cache = lock(&patterns.0);
            assert!(cache.bytes() <= 40_000 && cache.entries.len() <= MAX_ENTRIES);
        }
        assert!(has_overlay(&patterns, &atlas, "car[!toll]"));
    }

    #[test]
    fn an_overlay_that_would_not_fit_is_not_made() {
        let atlas = village();
        let patterns = Patterns::default();
        lock(&patterns.0).max_bytes = atlas.pattern("car[!toll]").unwrap().bytes() + 1;
        assert!(!gets_an_overlay(&patterns, &atlas, "car[!toll]"));
        assert!(lock(&patterns.0).entries[0].overlay == Overlay::NotToBeMade);
    }
}
