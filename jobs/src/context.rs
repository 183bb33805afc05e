//! What a job needs, and the one rule for when it is worth waiting for an overlay.

use crate::{
    patterns::{Patterns, customize},
    pipeline::thread_count,
};
use std::sync::{Arc, atomic::AtomicBool};
use wayword_answer::{PatternOptions, Price, Question};
use wayword_engine::{Atlas, Prepared, Router};

/// However few steps they count, so many routes without an overlay lose as much time as customizing takes.
const ROUTES_PER_OVERLAY: u64 = 1500;

/// What a job is to do with a pattern.
#[derive(Clone, Copy)]
pub(crate) enum Workload {
    /// So many routes, each of about so many steps.
    Routes { count: u64, steps: u64 },
    /// So many searches of the whole map.
    Searches(u64),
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

    /// `None` if an overlay would not help the job under that pattern.
    pub(crate) fn price(&self, pattern: &Prepared) -> Option<Price> {
        Price::of(&self.atlas.view(), pattern).filter(|_| self.question.suits_an_overlay())
    }

    /// Whether customizing an overlay is quicker than doing the work without.
    pub(crate) fn overlay_pays(&self, pattern: &Prepared, workload: Workload) -> bool {
        self.price(pattern).is_some_and(|price| match workload {
            Workload::Routes { count, steps } => {
                let states = pattern.pattern.word_states().len() as u64;
                count >= ROUTES_PER_OVERLAY * states || count.saturating_mul(steps) >= price.steps
            }
            Workload::Searches(count) => price.is_below_searches(count),
        })
    }

    /// The pattern with an overlay. If none can be made, this returns the plain pattern, which gives the same answers
    /// more slowly.
    pub(crate) fn customized(&self, options: &PatternOptions, pattern: &Arc<Prepared>) -> Arc<Prepared> {
        let make = || {
            (self.on_customizing)(pattern.expression());
            customize(self.atlas, pattern, thread_count(self.threads), usize::MAX)
        };
        self.patterns.with_overlay(options, pattern, make).unwrap_or_else(|| pattern.clone())
    }

    /// The question's pattern, with an overlay if that pays for the workload.
    pub(crate) fn pattern_for(&self, workload: Workload) -> Arc<Prepared> {
        let Question { pattern, options, .. } = self.question;
        if self.overlay_pays(pattern, workload) { self.customized(&options.pattern, pattern) } else { pattern.clone() }
    }
}
