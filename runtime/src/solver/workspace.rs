//! What a router keeps from one query to the next, and how a query begins.

use super::{
    earliest::Solver,
    plan::{Method, Plan},
};
use crate::{
    engine::{Engine, Stats},
    error::Error,
    metric::Product,
    query::{Query, When},
    search::{Path, Pool, Shelf},
    snap::Ends,
    time::{Time, Zone},
    view::View,
};
use alloc::vec::Vec;
use core::time::Duration;
use wayword_formats::Cost;
#[cfg(feature = "queries")]
use {super::earliest::Strategy, crate::itinerary::Route};

pub struct Workspace<'a> {
    pub view: View<'a>,
    pub ends: Ends,
    /// The engines' own arrays.
    pub shelf: Shelf,
    path: Path,
    pub stats: Stats,
}

/// A workspace's memory.
#[derive(Default)]
pub struct Scratch {
    ends: Ends,
    shelf: Shelf,
    path: Path,
}

impl<'a> Workspace<'a> {
    pub fn new(view: View<'a>) -> Self {
        Self { view, ends: Ends::default(), shelf: Shelf::default(), path: Path::default(), stats: Stats::default() }
    }

    pub fn swap(&mut self, other: &mut Scratch) {
        core::mem::swap(&mut self.ends, &mut other.ends);
        core::mem::swap(&mut self.shelf, &mut other.shelf);
        core::mem::swap(&mut self.path, &mut other.path);
    }

    /// Chooses the engine, finds the ends, and lets `work` search.
    pub fn solve<T>(
        &mut self,
        query: &Query<'_>,
        mut work: impl FnMut(&mut Solver<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut solver = self.prepare(query)?;
        loop {
            match work(&mut solver) {
                Err(Error::Blob { .. }) if matches!(solver.plan.method, Method::Raptor(..)) => fall_back(&mut solver)?,
                answer => return answer,
            }
        }
    }

    #[cfg(feature = "queries")]
    pub fn route(&mut self, query: &Query<'_>, strategy: Strategy) -> Result<Option<Route<'a>>, Error> {
        let view = self.view;
        self.solve(query, |solver| solver.best(strategy, true)?.map(|best| solver.replay(&view, best)).transpose())
    }

    fn prepare<'q>(&'q mut self, query: &'q Query<'q>) -> Result<Solver<'q>, Error> {
        let Self { view, ends, shelf, path, stats } = self;
        *stats = Stats::default();
        let plan = Plan::choose(view, query)?;
        stats.engine = plan.engine;
        let product = Product::new(view, query.pattern);
        let [from, to] = query.endpoints();
        ends.find(product, from, to)?;
        let when = match query.when {
            None if product.metric.is_time_dependent() => Some(When::Depart(now(view)?)),
            when => when,
        };
        let horizon = when.map_or(Ok(Cost::INFINITE), |when| horizon(product, when, query.horizon))?;
        Ok(Solver {
            query,
            product,
            ends,
            plan,
            when,
            horizon,
            due: None,
            #[cfg(feature = "queries")]
            remaining: None,
            pool: Pool::new(shelf),
            watched: Vec::new(),
            path,
            stats,
        })
    }
}

/// The rounds have found a journey that does not add up. Under a wider pattern, that is one which does not match. Otherwise
/// their costs are wrong, which `verify` cannot check, and `auto` lets the graph itself decide.
fn fall_back(solver: &mut Solver<'_>) -> Result<(), Error> {
    if matches!(solver.plan.method, Method::Raptor(network, _) if network.is_wider) {
        solver.plan = Plan::uncomposed(solver.product.view, solver.query)?;
        solver.stats.engine = solver.plan.engine;
        return Ok(());
    }
    if solver.query.engine != Engine::Auto {
        let cause = "the costs of its `rounds` section do not add up; build the blob again, or use `auto`";
        return Err(Error::Engine { engine: solver.query.engine, cause });
    }
    solver.plan = Plan::dijkstra();
    solver.stats.engine = solver.plan.engine;
    Ok(())
}

/// What every route must cost less than. Only rides have such a bound, and it must overlap the timetable.
pub fn horizon(product: Product<'_>, when: When, longest: Duration) -> Result<Cost, Error> {
    if product.metric.timetable().is_none() {
        return Ok(Cost::INFINITE);
    }
    let longest = product.view.cost_of(longest);
    let (time, earliest) = match when {
        When::Depart(time) => (time, time.unix_millis()),
        When::Arrive(time) => (time, time.unix_millis() - longest.0 as i64),
    };
    Zone::of(product.view).check_covers(time, earliest, earliest + longest.0 as i64)?;
    Ok(longest + Cost(1))
}

#[allow(unused_variables, reason = "there is a clock only with `std`")]
pub fn now(view: &View<'_>) -> Result<Time, Error> {
    #[cfg(feature = "std")]
    if let Ok(elapsed) = std::time::UNIX_EPOCH.elapsed() {
        return Ok(Zone::of(view).at(elapsed.as_secs() as i64 * 1000));
    }
    Err(Error::Query { cause: "this pattern depends on the time, and there is no clock; give a departure" })
}
