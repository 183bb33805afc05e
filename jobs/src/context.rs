//! What a job needs, and the one rule for when it is worth waiting for an overlay.

use crate::{
    patterns::{Patterns, customize},
    pipeline::thread_count,
};
use std::sync::{Arc, atomic::AtomicBool};
use wayword_answer::{PatternOptions, Question};
use wayword_engine::{Atlas, Prepared, Router, index::Catalog};

/// An overlay costs about as much as this many routes without it, for each state. Both grow with the map.
const ROUTES_PER_STATE: u64 = 1500;
/// Another pace changes every edge, so the stored overlays guide a search poorly.
const PACED_ROUTES_PER_STATE: u64 = 100;
/// An overlay also costs about as much as this many rows of a matrix, for each state. Each row searches the whole map.
const ROWS_PER_STATE: u64 = 100;

/// What a job is to do with a pattern.
#[derive(Clone, Copy)]
pub(crate) enum Workload {
    Routes(u64),
    MatrixRows(u64),
}

/// All that a job needs besides its trips or locations.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub atlas: &'a Arc<Atlas>,
    pub question: &'a Question,
    pub patterns: &'a Patterns,
    /// 0 means all cores.
    pub threads: usize,
    /// Is called with the expression of each pattern whose overlay the job is about to wait for.
    pub on_customizing: fn(&str),
    /// Stops the searches that are under way once it is set.
    pub cancelled: Option<&'a Arc<AtomicBool>>,
}

impl<'a> Context<'a> {
    pub fn router(&self) -> Router<'a> {
        let mut router = self.atlas.router();
        router.cancelled = self.cancelled.cloned();
        router
    }

    /// Whether customizing an overlay is quicker than doing the work without.
    pub(crate) fn overlay_pays(&self, pattern: &Prepared, workload: Workload) -> bool {
        let states = pattern.pattern.word_states().len() as u64;
        let is_enough = match workload {
            Workload::Routes(count) if pattern.profile.settings.traveller.has_own_pace() => {
                count >= PACED_ROUTES_PER_STATE * states
            }
            Workload::Routes(count) => count >= ROUTES_PER_STATE * states,
            // A matrix has no use for the lower bounds that delays leave.
            Workload::MatrixRows(count) => count >= ROWS_PER_STATE * states && !pattern.automaton().has_delays(),
        };
        is_enough && self.question.suits_an_overlay() && !Catalog::new(&self.atlas.view(), pattern).has_best_overlay()
    }

    /// The pattern with an overlay. If none can be made, this returns the plain pattern, which gives the same answers
    /// more slowly.
    pub(crate) fn customized(&self, options: &PatternOptions, pattern: &Arc<Prepared>) -> Arc<Prepared> {
        let make = || {
            (self.on_customizing)(pattern.expression());
            customize(self.atlas, pattern, thread_count(self.threads), usize::MAX)
        };
        self.patterns.with_overlay(options, make).unwrap_or_else(|| pattern.clone())
    }

    /// The question's pattern, with an overlay if that pays for the workload.
    pub(crate) fn pattern_for(&self, workload: Workload) -> Arc<Prepared> {
        let Question { pattern, options, .. } = self.question;
        if self.overlay_pays(pattern, workload) { self.customized(&options.pattern, pattern) } else { pattern.clone() }
    }
}
