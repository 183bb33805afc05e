//! The door to every query.

#[cfg(feature = "queries")]
mod beyond;
#[cfg(feature = "queries")]
mod waypoints;

use crate::{
    Engine, Error, Query, Route, Stats, Totals,
    index::Catalog,
    solver::{Plan, Solver, Strategy, Workspace},
    view::View,
};
use alloc::vec::Vec;
use core::time::Duration;

/// What a router keeps between queries, apart from its atlas. It suits any atlas of the same blob and live data.
#[doc(hidden)]
#[derive(Default)]
pub struct Memory(pub(crate) crate::solver::Scratch);

/// Answers queries on one atlas, and keeps its memory from one to the next.
pub struct Router<'a> {
    workspace: Workspace<'a>,
}

#[cfg_attr(not(feature = "queries"), allow(unused_variables))]
fn strategy(query: &Query<'_>) -> Strategy {
    #[cfg(feature = "queries")]
    if query.extras.constrains() {
        return crate::queries::constrained;
    }
    Solver::earliest_arrival
}

impl<'a> Router<'a> {
    pub(crate) fn new(view: View<'a>) -> Self {
        Self { workspace: Workspace::new(view) }
    }

    /// Exchanges its memory for another, so that a server can keep that without the atlas.
    #[doc(hidden)]
    pub fn swap_memory(&mut self, memory: &mut Memory) {
        self.workspace.swap(&mut memory.0);
    }

    #[cfg(feature = "answer")]
    pub(crate) fn view(&self) -> &View<'a> {
        &self.workspace.view
    }

    /// The fastest route that matches, or with preferences the lightest, or `None` if there is none. With rides, ties go as in
    /// [`Router::choices`], unless the query names a heap search as its engine.
    pub fn route(&mut self, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
        #[cfg(feature = "queries")]
        if query.extras.has_vias() {
            return crate::queries::by_vias(&mut self.workspace, query);
        }
        #[cfg(feature = "queries")]
        if query.extras.constrains() {
            return self.workspace.route(query, strategy(query));
        }
        let view = self.workspace.view;
        self.workspace.solve(query, |solver| solver.journey(&view))
    }

    /// The cost and the times of that route alone, which spares unpacking it.
    pub fn cost(&mut self, query: &Query<'_>) -> Result<Option<Totals>, Error> {
        let view = self.workspace.view;
        #[cfg(feature = "queries")]
        if query.extras.has_vias() {
            return Ok(self.route(query)?.map(|route| Totals::new(&view, route.depart(), route.exact_cost())));
        }
        self.workspace.solve(query, |solver| {
            let Some(best) = solver.best(strategy(query), false)? else { return Ok(None) };
            Ok(Some(Totals::new(&view, best.depart, solver.time_of(best)?)))
        })
    }

    /// The choices that a traveller has: each journey that is the fastest for its number of rides, the fastest first.
    /// Among journeys that arrive together, it takes the fewest rides, then the least walking, then the latest first
    /// boarding.
    ///
    /// With a `window` they are all that are worth taking for that long after the departure, or before the arrival, in
    /// order of departure. A pattern without rides has one choice.
    pub fn choices(&mut self, query: &Query<'_>, window: Option<Duration>) -> Result<Vec<Route<'a>>, Error> {
        #[cfg(feature = "queries")]
        if query.extras.has_vias() || query.extras.constrains() {
            if window.is_some() {
                let cause = "a window cannot be combined with a via, a budget, a grammar or a simple path";
                return Err(Error::Query { cause });
            }
            return self.route(query).map(Vec::from_iter);
        }
        let view = self.workspace.view;
        self.workspace.solve(query, |solver| solver.journeys(&view, window))
    }

    /// The engine that would answer a query.
    pub fn engine_for(&self, query: &Query<'_>) -> Result<Engine, Error> {
        Plan::choose(&self.workspace.view, query).map(|plan| plan.engine)
    }

    /// The size of the indexes that answering a query would read.
    #[doc(hidden)]
    pub fn index_bytes(&self, query: &Query<'_>) -> Result<u64, Error> {
        let view = &self.workspace.view;
        Ok(Plan::choose(view, query)?.index_bytes(&Catalog::new(view, query.pattern)))
    }

    /// The work that the last query took, whether or not it found a route.
    pub fn stats(&self) -> Stats {
        self.workspace.stats
    }
}
