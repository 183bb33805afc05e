//! Answers queries: finds their ends, picks an engine and runs it.

mod arrive_by;
mod guide;
mod journeys;
mod plan;
mod solver;

use crate::{Engine, Error, Query, Route, Stats, Time, Totals, query::When, search::Product, snap::Ends, view::View};
use alloc::vec::Vec;
#[cfg(feature = "queries")]
pub(crate) use arrive_by::least_lead;
use core::time::Duration;
use plan::Guidance;
pub(crate) use plan::{Method, Plan};
pub(crate) use solver::{Memory, Solver};
use wayword_formats::Cost;

/// Answers queries on one atlas, and keeps its memory from one to the next.
pub struct Router<'a> {
    pub(crate) view: View<'a>,
    pub(crate) ends: Ends,
    pub(crate) memory: Memory,
}

impl<'a> Router<'a> {
    pub(crate) fn new(view: View<'a>) -> Self {
        Self { view, ends: Ends::default(), memory: Memory::default() }
    }

    /// The fastest route that matches, or `None` if there is none.
    pub fn route(&mut self, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
        #[cfg(feature = "queries")]
        if query.extras.has_vias() {
            return self.by_vias(query);
        }
        let view = self.view;
        let mut solver = self.prepare(query)?;
        loop {
            let found = solver.best(true);
            match found.and_then(|found| found.map(|(depart, cost)| solver.replay(&view, depart, cost)).transpose()) {
                // `verify` cannot check the costs between hubs. If they do not add up, the graph itself decides.
                Err(Error::Blob { .. }) if matches!(solver.method, Method::Rounds(..)) => {
                    (solver.method, solver.memory.stats.engine) =
                        (Method::Heap(Guidance::None, None, None), Engine::Dijkstra)
                }
                answer => return answer,
            }
        }
    }

    /// The cost and the times of that route alone, which spares unpacking it.
    pub fn cost(&mut self, query: &Query<'_>) -> Result<Option<Totals>, Error> {
        #[cfg(feature = "queries")]
        if query.extras.has_vias() {
            return Ok(self.by_vias(query)?.map(|route| Totals::new(&self.view, route.depart(), route.exact_cost())));
        }
        let found = self.prepare(query)?.best(false)?;
        Ok(found.map(|(depart, cost)| Totals::new(&self.view, depart, cost)))
    }

    /// The choices that a traveller has: each journey that is the fastest for its number of rides, the fastest first.
    /// Among journeys that arrive together, it takes the fewest rides and then the least walking.
    ///
    /// With a `window` they are all that are worth taking for that long after the departure, or before the arrival, in
    /// order of departure. A pattern without rides has one choice.
    pub fn choices(&mut self, query: &Query<'_>, window: Option<Duration>) -> Result<Vec<Route<'a>>, Error> {
        #[cfg(feature = "queries")]
        if query.extras.has_vias() || query.extras.constrains() {
            window.map_or(Ok(()), |_| {
                Err(Error::Query {
                    cause: "a window cannot be combined with a via, a budget, a grammar or a simple path",
                })
            })?;
            return self.route(query).map(Vec::from_iter);
        }
        let view = self.view;
        self.prepare(query)?.journeys(&view, window)
    }

    /// The engine that would answer a query.
    pub fn engine_for(&self, query: &Query<'_>) -> Result<Engine, Error> {
        Plan::choose(&self.view, query).map(|plan| plan.engine)
    }

    /// The work that the last query took, whether or not it found a route.
    pub fn stats(&self) -> Stats {
        self.memory.stats
    }

    pub(crate) fn prepare<'q>(&'q mut self, query: &'q Query<'q>) -> Result<Solver<'q>, Error> {
        let Self { view, ends, memory } = self;
        memory.stats = Stats::default();
        let plan = Plan::choose(view, query)?;
        let product = Product { view, automaton: &query.pattern.automaton };
        memory.stats.engine = plan.engine;
        ends.find(product, &query.from, &query.to)?;
        let when = match query.when {
            None if query.pattern.depends_on_time() => Some(When::Depart(now(view)?)),
            when => when,
        };
        Solver::new(product, ends, plan, query, when, memory)
    }
}

impl Solver<'_> {
    /// The departure and the cost of the query's answer.
    pub fn best(&mut self, with_path: bool) -> Result<Option<(Option<Time>, Cost)>, Error> {
        let depart = match self.when {
            Some(When::Arrive(arrive)) => return self.arrive_by(arrive, with_path),
            Some(When::Depart(depart)) => Some(depart),
            None => None,
        };
        Ok(self.forward(depart, self.horizon, with_path)?.map(|cost| (depart, cost)))
    }
}

#[allow(unused_variables, reason = "there is a clock only with `std`")]
pub(crate) fn now(view: &View<'_>) -> Result<Time, Error> {
    #[cfg(feature = "std")]
    if let Ok(elapsed) = std::time::UNIX_EPOCH.elapsed() {
        return Ok(crate::time::Zone::of(view).at(elapsed.as_secs() as i64 * 1000));
    }
    Err(Error::Query { cause: "this pattern depends on the time, and there is no clock; give a departure" })
}
