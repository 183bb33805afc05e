//! When a pattern is worth an overlay of its own. Work is counted in the steps of a search.

use crate::{pattern_options::PatternOptions, question::Question, routes::Answer};
use alloc::sync::Arc;
use wayword_engine::{
    Error, Location, Prepared, Router, View, When,
    index::Catalog,
    metric::{Basis, Fit, IndexKind, Metric, fit},
};
use wayword_formats::Layer;

/// Customizing takes about as long as this many searches of the whole map.
const SEARCHES_PER_OVERLAY: u64 = 20;
/// A window may take one search or hundreds, so it is first tried with this share of the price.
const TRIAL_SHARE: u64 = 8;

/// Keeps the overlays that are made after the build.
pub trait Overlays {
    /// The pattern of some options, with the overlay that it has by now. `None` if patterns are not kept.
    fn kept(&self, options: &PatternOptions) -> Option<Arc<Prepared>>;

    /// The question's pattern with an overlay, which may be customized now. `None` if it cannot have one.
    fn customized(&self, question: &Question) -> Option<Arc<Prepared>>;

    /// Notes the steps that a question has taken without an overlay.
    fn count_work(&self, question: &Question, steps: u64, price: Price);
}

/// For a program that does not customize.
pub struct NoOverlays;

impl Overlays for NoOverlays {
    fn kept(&self, _: &PatternOptions) -> Option<Arc<Prepared>> {
        None
    }

    fn customized(&self, _: &Question) -> Option<Arc<Prepared>> {
        None
    }

    fn count_work(&self, _: &Question, _: u64, _: Price) {}
}

/// What a pattern's overlay would cost, and what it would save.
#[derive(Clone, Copy)]
pub struct Price {
    /// The steps that take as long as customizing.
    pub steps: u64,
    /// Whether it would answer by itself. Otherwise it would only guide a search to one target.
    is_exact: bool,
}

impl Price {
    /// `None` if customizing would give nothing better than what the pattern has.
    pub fn of(view: &View<'_>, pattern: &Prepared) -> Option<Self> {
        if Catalog::new(view, pattern).has_best_overlay() {
            return None;
        }
        // The streets are passed before the first ride and after it.
        let stages = if pattern.automaton().layers().has(Layer::Ride) { 2 } else { 1 };
        let nodes = view.graph.site_count() as u64 * pattern.pattern.word_states().len() as u64 * stages;
        let metric = Metric::new(&view.as_built(), pattern);
        let is_exact = |kind| fit(&Basis::fresh(kind, &metric), &metric) == Fit::Exact;
        Some(Self {
            steps: SEARCHES_PER_OVERLAY * nodes,
            is_exact: is_exact(IndexKind::OVERLAY) || is_exact(IndexKind::ROUNDS),
        })
    }

    /// Whether an overlay is cheaper than so many searches of the whole map.
    pub fn is_below_searches(self, count: u64) -> bool {
        self.is_exact && count >= SEARCHES_PER_OVERLAY
    }
}

impl Question {
    /// `None` if an overlay would not help this question.
    pub fn price(&self, view: &View<'_>) -> Option<Price> {
        Price::of(view, &self.pattern).filter(|_| self.suits_an_overlay())
    }

    /// The searches of the whole map that a matrix takes without an overlay.
    pub fn searches_of_matrix(&self, origins: usize, destinations: usize) -> u64 {
        let per_origin = match (self.when, self.options.window) {
            _ if !self.pattern.depends_on_time() => 1,
            (Some(When::Arrive(_)), _) => destinations as u64,
            (_, window) => window.map_or(1, |window| window.as_secs().div_ceil(60).max(1)),
        };
        (origins as u64).saturating_mul(per_origin)
    }

    /// Its pattern for so many searches of the whole map, with an overlay if that pays at once.
    pub fn pattern_for(&self, overlays: &dyn Overlays, view: &View<'_>, searches: u64) -> Arc<Prepared> {
        let customized = self.price(view).filter(|price| price.is_exact).and_then(|price| {
            if price.is_below_searches(searches) {
                return overlays.customized(self);
            }
            overlays.count_work(self, searches * price.steps / SEARCHES_PER_OVERLAY, price);
            None
        });
        customized.unwrap_or_else(|| self.pattern.clone())
    }

    fn under(&self, pattern: Arc<Prepared>) -> Self {
        let mut question = self.clone();
        question.pattern = pattern;
        question
    }

    /// Like [`Question::route`]. It counts the work, and waits for an overlay where going without takes longer.
    pub fn route_with<'a>(
        &self,
        overlays: &dyn Overlays,
        router: &mut Router<'a>,
        from: Location,
        to: Location,
    ) -> Result<Answer<'a>, Error> {
        if self.price(&router.view).is_none() {
            return self.route(router, from, to);
        }
        if self.options.best_order {
            let pattern = self.pattern_for(overlays, &router.view, 2 * self.options.via.len() as u64 + 1);
            return self.under(pattern).route(router, from, to);
        }
        let route = &mut |question: &Self, router: &mut Router<'a>| question.route(router, from.clone(), to.clone());
        self.clone().search_with(overlays, router, self.options.window.is_some(), route)
    }

    /// Runs a search and counts its work. A window that outlasts its trial gets an overlay, which the question then keeps.
    pub(super) fn search_with<'a, T>(
        &mut self,
        overlays: &dyn Overlays,
        router: &mut Router<'a>,
        is_window: bool,
        search: &mut dyn FnMut(&Self, &mut Router<'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(price) = self.price(&router.view) else { return search(self, router) };
        let max_work = self.options.max_work;
        let trial_steps = price.steps / TRIAL_SHARE;
        let is_trial = is_window && max_work.is_none_or(|most| trial_steps < most);
        self.options.max_work = if is_trial { Some(trial_steps) } else { max_work };
        let answer = search(self, router);
        self.options.max_work = max_work;
        if is_trial && matches!(answer, Err(Error::Limit { what: "work", .. })) {
            self.pattern = overlays.customized(self).unwrap_or_else(|| self.pattern.clone());
            return search(self, router);
        }
        overlays.count_work(self, router.stats.settled, price);
        answer
    }

    /// Notes the work of a reach, which an overlay shortens only where costs are fixed.
    pub fn count_reach(&self, overlays: &dyn Overlays, router: &Router<'_>) {
        if let Some(price) = self.price(&router.view).filter(|_| !self.pattern.depends_on_time()) {
            overlays.count_work(self, router.stats.settled, price);
        }
    }
}
