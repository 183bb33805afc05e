//! The queries that a device seldom needs: vias, budgets, alternatives, simple paths, grammars, matrices and reach.
//!
//! Most follow Barrett, Jacob and Marathe, *Formal-language-constrained path problems* (2000).

mod alternatives;
mod constrained;
mod descent;
mod grammar;
mod matrix;
mod reach;
mod searched;
mod simple;
mod vias;

pub use grammar::Grammar;
pub use matrix::Destinations;
pub use reach::{Reach, Reached};

use crate::{Engine, Error, Location, Query, query::When, view::View};
use alloc::vec::Vec;
use core::time::Duration;

/// What a query asks beyond its pattern.
#[derive(Clone, Debug, Default)]
pub struct Extras<'a> {
    vias: Vec<(Location, Duration)>,
    max_walk: Option<f64>,
    max_meters: Option<f64>,
    max_shared: Option<u32>,
    epsilon: f64,
    is_simple: bool,
    grammar: Option<&'a Grammar>,
}

impl Extras<'_> {
    pub fn has_vias(&self) -> bool {
        !self.vias.is_empty()
    }

    fn has_budgets(&self) -> bool {
        self.max_walk.or(self.max_meters).is_some() || self.max_shared.is_some()
    }

    pub fn constrains(&self) -> bool {
        self.has_budgets() || self.is_simple || self.grammar.is_some()
    }

    pub fn check(&self, view: &View<'_>, query: &Query<'_>) -> Result<(), Error> {
        let is_timed = query.pattern.depends_on_time();
        let is_amount = |amount: f64| (0.0..=1e12).contains(&amount);
        let faults = [
            (
                ![self.max_walk, self.max_meters, Some(self.epsilon)].into_iter().flatten().all(is_amount),
                "a budget or an epsilon is a number from 0 up",
            ),
            (
                self.has_vias() && self.constrains(),
                "a via cannot be combined with a budget, a grammar or a simple path; ask for each part",
            ),
            (
                self.grammar.is_some() && (self.has_budgets() || self.is_simple),
                "a grammar cannot be combined with a budget or a simple path",
            ),
            (
                self.grammar.is_some_and(|grammar| !grammar.belongs_to(view)),
                "the grammar was compiled for another blob; compile it with this one",
            ),
            (self.epsilon > 0.0 && !self.has_budgets(), "epsilon belongs to a budget; give one, or leave it out"),
            (self.epsilon > 0.0 && is_timed, "epsilon's bound does not hold where costs depend on time; leave it out"),
            (self.max_walk.is_some() && view.is_table(), "a table has no walking; limit its length instead"),
            (
                self.max_shared.is_some() && is_timed && matches!(query.when, Some(When::Arrive(_))),
                "the best route changes with the departure, so a limit on sharing needs one; give it instead of an arrival",
            ),
        ];
        if let Some((_, cause)) = faults.into_iter().find(|&(is_fault, _)| is_fault) {
            return Err(Error::Query { cause });
        }
        if self.constrains() && (!matches!(query.engine, Engine::Auto | Engine::Dijkstra) || query.overdo > 0.0) {
            return Err(Error::Engine {
                engine: query.engine,
                cause: "budgets, grammars and simple paths need `auto` or `dijkstra`, and no overdo",
            });
        }
        Ok(())
    }
}

/// These can take exponential or cubic work. Unless [`Query::max_work`] says otherwise, they stop with an error after
/// five million steps.
impl<'a> Query<'a> {
    /// Passes a location on the way, after any earlier ones, and stays there that long. The pattern spans the whole
    /// route; a via spells no letter, and may be left in another layer.
    pub fn via(mut self, location: Location, stay: Duration) -> Self {
        self.extras.vias.push((location, stay));
        self
    }

    /// The cheapest route that is no longer than this.
    pub fn max_meters(mut self, meters: f64) -> Self {
        self.extras.max_meters = Some(meters);
        self
    }

    /// The cheapest route that walks no more than this many metres.
    pub fn max_walk(mut self, meters: f64) -> Self {
        self.extras.max_walk = Some(meters);
        self
    }

    /// The cheapest route that traverses at most this many edges of the best one.
    pub fn max_shared(mut self, edges: u32) -> Self {
        self.extras.max_shared = Some(edges);
        self
    }

    /// Keeps the budgets exactly, but accepts a cost of up to `1 + epsilon` times the best, in polynomial time.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.extras.epsilon = epsilon;
        self
    }

    /// Passes no vertex twice; on streets, no junction.
    pub fn simple(mut self) -> Self {
        self.extras.is_simple = true;
        self
    }

    /// The route's word must also be in a context-free language.
    pub fn grammar(mut self, grammar: &'a Grammar) -> Self {
        self.extras.grammar = Some(grammar);
        self
    }
}
