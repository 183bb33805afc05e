//! The cache of compiled patterns, which gives an overlay to each that takes much work without one.
//!
//! One pattern is customized at a time. That happens in the background, unless a request would take longer without.

use std::{
    process,
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak},
    thread,
};
use wayword_answer::{Overlays, PatternOptions, Price, Question};
use wayword_engine::{Atlas, Error, Prepared};

const MAX_ENTRIES: usize = 256;
/// Nobody waits for the background, so it begins once this share of the price has been spent.
const BACKGROUND_SHARE: u64 = 10;
/// However quick they are, so many requests count as that share.
const ASKS_FOR_AN_OVERLAY: u64 = 20;
/// Customizing may take this many times the cache's size while it lasts.
const WORKING_MEMORY: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Overlay {
    /// There is no overlay yet, and the pattern's requests have taken that many steps.
    Lacking(u64),
    /// The background is to make one.
    Due,
    Made,
    TooLarge,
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
    /// The processes in which the background runs, and in which a pattern is being customized. A fork inherits no thread.
    background: Option<u32>,
    customizing: Option<u32>,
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

    /// The most recently used pattern that is due. Without one, the background has ended.
    fn next_due(&mut self) -> Option<(PatternOptions, Arc<Prepared>)> {
        let entry = self.entries.iter().rfind(|entry| entry.overlay == Overlay::Due);
        self.background = self.background.filter(|_| entry.is_some());
        entry.map(|entry| (entry.options.clone(), entry.pattern.clone()))
    }
}

/// Returns `None` if customizing would take more than `memory` bytes.
pub(crate) fn customize(atlas: &Atlas, pattern: &Prepared, threads: usize, memory: usize) -> Option<Prepared> {
    // Each call has its own pool, because a lasting one would hang in a forked process.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()?;
    pool.install(|| wayword_preprocess::customize_within(atlas, pattern, memory)).ok()
}

struct Shared {
    cache: Mutex<Cache>,
    has_customized: Condvar,
}

/// The recently used patterns of one blob. A clone shares them.
#[derive(Clone)]
pub struct Patterns(Arc<Shared>);

impl Default for Patterns {
    fn default() -> Self {
        Self::within(Self::DEFAULT_MIB)
    }
}

impl Patterns {
    pub const DEFAULT_MIB: u32 = 256;

    pub fn within(mib: u32) -> Self {
        let max_bytes = usize::try_from(u64::from(mib) << 20).unwrap_or(usize::MAX);
        let cache = Mutex::new(Cache { entries: Vec::new(), max_bytes, background: None, customizing: None });
        Self(Arc::new(Shared { cache, has_customized: Condvar::new() }))
    }

    fn lock(&self) -> MutexGuard<'_, Cache> {
        self.0.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn max_bytes(&self) -> usize {
        self.lock().max_bytes
    }

    /// The pattern of one request, with an overlay if it has one by now.
    pub fn compiled(&self, atlas: &Atlas, options: &PatternOptions) -> Result<Arc<Prepared>, Error> {
        if let Some(entry) = self.lock().find(options) {
            return Ok(entry.pattern.clone());
        }
        // The lock is not held while a pattern is compiled.
        let pattern = Arc::new(options.compile(atlas)?);
        let mut cache = self.lock();
        if cache.find(options).is_none() {
            cache.insert(Entry { options: options.clone(), pattern: pattern.clone(), overlay: Overlay::Lacking(0) });
        }
        Ok(pattern)
    }

    /// The cache as it serves the requests on its blob.
    pub fn of<'a>(&'a self, atlas: &'a Arc<Atlas>) -> impl Overlays {
        Serving { patterns: self, atlas }
    }

    /// Notes the steps of one request, and starts the background once they are enough.
    pub(crate) fn count_work(&self, atlas: &Arc<Atlas>, options: &PatternOptions, steps: u64, price: Price) {
        let enough = price.steps / BACKGROUND_SHARE;
        let mut cache = self.lock();
        let Some(entry) = cache.find(options) else { return };
        let Overlay::Lacking(before) = entry.overlay else { return };
        let spent = before.saturating_add(steps.max(enough.div_ceil(ASKS_FOR_AN_OVERLAY)));
        entry.overlay = if spent < enough { Overlay::Lacking(spent) } else { Overlay::Due };
        if spent >= enough && cache.background != Some(process::id()) {
            let atlas = atlas.clone();
            let shared = Arc::downgrade(&self.0);
            let started = thread::Builder::new().spawn(move || customize_all_due(&atlas, &shared));
            cache.background = started.ok().map(|_| process::id());
        }
    }

    /// The cached pattern if it has an overlay. Otherwise this waits for its turn, calls `make` and caches the result.
    pub(crate) fn with_overlay(
        &self,
        options: &PatternOptions,
        plain: &Arc<Prepared>,
        make: impl FnOnce() -> Option<Prepared>,
    ) -> Option<Arc<Prepared>> {
        let is_busy = |cache: &mut Cache| cache.customizing == Some(process::id());
        let mut cache = self.0.has_customized.wait_while(self.lock(), is_busy).unwrap_or_else(PoisonError::into_inner);
        if let Some(entry) = cache.find(options).filter(|entry| entry.overlay == Overlay::Made) {
            return Some(entry.pattern.clone());
        }
        cache.customizing = Some(process::id());
        drop(cache);

        let made = std::panic::catch_unwind(std::panic::AssertUnwindSafe(make)).ok().flatten().map(Arc::new);
        let mut cache = self.lock();
        let options = options.clone();
        let entry = match made.clone().filter(|pattern| pattern.bytes() <= cache.max_bytes) {
            Some(pattern) => Entry { options, pattern, overlay: Overlay::Made },
            None => Entry { options, pattern: plain.clone(), overlay: Overlay::TooLarge },
        };
        cache.insert(entry);
        cache.customizing = None;
        self.0.has_customized.notify_all();
        made
    }

    /// Like `with_overlay`, within the memory that the cache's size allows.
    fn customized(&self, atlas: &Atlas, options: &PatternOptions, plain: &Arc<Prepared>) -> Option<Arc<Prepared>> {
        if self.lock().find(options).is_some_and(|entry| entry.overlay == Overlay::TooLarge) {
            return None;
        }
        let memory = self.max_bytes().saturating_mul(WORKING_MEMORY);
        self.with_overlay(options, plain, || customize(atlas, plain, 0, memory))
    }
}

/// Returns when no pattern is due, or when the cache has been dropped.
fn customize_all_due(atlas: &Atlas, shared: &Weak<Shared>) {
    while let Some(patterns) = shared.upgrade().map(Patterns) {
        let Some((options, plain)) = patterns.lock().next_due() else { return };
        patterns.customized(atlas, &options, &plain);
    }
}

struct Serving<'a> {
    patterns: &'a Patterns,
    atlas: &'a Arc<Atlas>,
}

impl Overlays for Serving<'_> {
    fn kept(&self, options: &PatternOptions) -> Option<Arc<Prepared>> {
        self.patterns.compiled(self.atlas, options).ok()
    }

    fn customized(&self, question: &Question) -> Option<Arc<Prepared>> {
        self.patterns.customized(self.atlas, &question.options.pattern, &question.pattern)
    }

    fn count_work(&self, question: &Question, steps: u64, price: Price) {
        self.patterns.count_work(self.atlas, &question.options.pattern, steps, price);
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
        let price = Price::of(&atlas.view(), &patterns.compiled(atlas, &options(pattern)).unwrap()).unwrap();
        (0..ASKS_FOR_AN_OVERLAY).for_each(|_| patterns.count_work(atlas, &options(pattern), 0, price));
        while patterns.lock().background.is_some() {
            thread::yield_now();
        }
        has_overlay(patterns, atlas, pattern)
    }

    fn has_overlay(patterns: &Patterns, atlas: &Arc<Atlas>, pattern: &str) -> bool {
        Price::of(&atlas.view(), &patterns.compiled(atlas, &options(pattern)).unwrap()).is_none()
    }

    #[test]
    fn a_stream_of_new_patterns_stays_within_the_bound_and_displaces_no_overlay() {
        let atlas = village();
        let patterns = Patterns::default();
        patterns.lock().max_bytes = 40_000;
        assert!(!has_overlay(&patterns, &atlas, "car[!toll]"));
        assert!(gets_an_overlay(&patterns, &atlas, "car[!toll]"));
        for count in 1..MAX_ENTRIES + 10 {
            patterns.compiled(&atlas, &options(&format!("[car]{{{}}}{}", count % 40, " ".repeat(count)))).unwrap();
            let cache = patterns.lock();
            assert!(cache.bytes() <= 40_000 && cache.entries.len() <= MAX_ENTRIES);
        }
        assert!(has_overlay(&patterns, &atlas, "car[!toll]"));
    }

    #[test]
    fn one_costly_request_is_enough_and_a_few_cheap_ones_are_not() {
        let atlas = village();
        let patterns = Patterns::default();
        let typed = options("car[!toll]");
        let price = Price::of(&atlas.view(), &patterns.compiled(&atlas, &typed).unwrap()).unwrap();
        (0..3).for_each(|_| patterns.count_work(&atlas, &typed, 0, price));
        assert!(matches!(patterns.lock().entries[0].overlay, Overlay::Lacking(1..)));
        patterns.count_work(&atlas, &typed, price.steps, price);
        assert!(matches!(patterns.lock().entries[0].overlay, Overlay::Due | Overlay::Made));
    }

    #[test]
    fn an_overlay_that_would_not_fit_is_not_made() {
        let atlas = village();
        let patterns = Patterns::default();
        patterns.lock().max_bytes = atlas.pattern("car[!toll]").unwrap().bytes() + 1;
        assert!(!gets_an_overlay(&patterns, &atlas, "car[!toll]"));
        assert!(patterns.lock().entries[0].overlay == Overlay::TooLarge);
    }
}
