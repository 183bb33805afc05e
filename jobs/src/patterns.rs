//! Compiled patterns and temporary overlays, and the one rule for when an overlay pays.

use crate::pipeline::thread_count;
use std::sync::{Arc, Mutex, PoisonError};
use wayword_runtime::{
    Atlas, Error, Pattern,
    answer::{Question, internal::Recipe},
    internal::Catalog,
};

/// Each may hold a temporary overlay.
const KEPT: usize = 8;
/// An overlay costs about as much as this many routes without it, for each state. Both grow with the map.
const ROUTES_PER_STATE: u64 = 1500;
/// The same in rows of a matrix, each of which searches the whole map.
const ROWS_PER_STATE: u64 = 100;

struct Entry {
    recipe: Recipe,
    has_overlay: bool,
    pattern: Arc<Pattern>,
}

/// The last few patterns of one atlas, the latest last. Only a caller that asks gets an overlay, so no answer rests on
/// what was asked before.
#[derive(Default)]
pub struct Patterns(Mutex<Vec<Entry>>);

impl Patterns {
    pub fn compiled(&self, atlas: &Atlas, recipe: &Recipe) -> Result<Arc<Pattern>, Error> {
        self.remembered(recipe, false, || recipe.compile(atlas))
    }

    fn remembered(
        &self,
        recipe: &Recipe,
        has_overlay: bool,
        make: impl FnOnce() -> Result<Pattern, Error>,
    ) -> Result<Arc<Pattern>, Error> {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_wanted = |entry: &Entry| entry.has_overlay == has_overlay && entry.recipe == *recipe;
        // The lock is not held while a pattern is made, which may take seconds.
        let known = entries().iter().find(|entry| is_wanted(entry)).map(|entry| entry.pattern.clone());
        let pattern = known.map_or_else(|| make().map(Arc::new), Ok)?;
        let mut entries = entries();
        entries.retain(|entry| !is_wanted(entry));
        entries.push(Entry { recipe: recipe.clone(), has_overlay, pattern: pattern.clone() });
        if entries.len() > KEPT {
            entries.remove(0);
        }
        Ok(pattern)
    }
}

/// What a job is to do with a pattern.
#[derive(Clone, Copy)]
pub(crate) enum Workload {
    Routes(u64),
    MatrixRows(u64),
}

/// All that a job needs besides its trips or locations.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub atlas: &'a Atlas,
    pub question: &'a Question,
    pub patterns: &'a Patterns,
    /// 0 means all cores.
    pub threads: usize,
    /// Hears the expression of each pattern that is about to be customized.
    pub on_customizing: fn(&str),
}

impl Context<'_> {
    /// Whether customizing an overlay is quicker than doing the work without.
    pub(crate) fn overlay_pays(&self, pattern: &Pattern, workload: Workload) -> bool {
        let states = pattern.word_states().len() as u64;
        let is_enough = match workload {
            Workload::Routes(count) => count >= ROUTES_PER_STATE * states,
            // A matrix has no use for the lower bounds that delays leave.
            Workload::MatrixRows(count) => count >= ROWS_PER_STATE * states && !pattern.automaton().has_delays(),
        };
        is_enough && self.question.suits_an_overlay() && !Catalog::new(&self.atlas.view(), pattern).has_best_overlay()
    }

    /// The recipe's pattern with an overlay. If none can be made, the answers are the same without, only slower.
    pub(crate) fn customized(&self, recipe: &Recipe, pattern: &Arc<Pattern>) -> Arc<Pattern> {
        let customize = || {
            (self.on_customizing)(pattern.expression());
            // Each call has its own pool, because a lasting one would hang in a forked process.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(thread_count(self.threads)).build().ok()?;
            pool.install(|| wayword_preprocess::customize(self.atlas, pattern)).ok()
        };
        let made =
            self.patterns.remembered(recipe, true, || Ok(customize().unwrap_or_else(|| Pattern::clone(pattern))));
        made.unwrap_or_else(|_| pattern.clone())
    }
}
