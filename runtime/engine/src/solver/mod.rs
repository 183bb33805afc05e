//! Answers one query between two ends.
//!
//! A [`Plan`] names the algorithm and its indexes, a `Problem` holds the query with its ends found, and a `Method` answers
//! it. If the method gives up, the next plan is tried.

mod arrive_by;
mod by_heap;
mod by_overlay;
mod by_rounds;
mod by_weighed_rounds;
mod clock;
mod journeys;
mod method;
mod plan;
mod problem;

pub(crate) use arrive_by::least_lead;
pub(crate) use by_heap::{AnyPotential, ByHeap};
pub(crate) use by_rounds::ByRounds;
pub(crate) use clock::{Clock, by_the_clock};
pub(crate) use journeys::{checked_window, keep_undominated};
pub(crate) use method::{Attempt, Departure, Method};
pub use plan::{Algorithm, Guidance, Plan};
pub(crate) use problem::{Best, Cutoff, Problem, horizon};

use crate::{
    Error, Query, Route, Router, Totals,
    router::Started,
    search::{Output, Task},
};
use alloc::vec::Vec;
use by_overlay::ByOverlay;
use by_weighed_rounds::ByWeighedRounds;
use core::time::Duration;
use wayword_formats::Cost;

/// A problem, the method that is asked about it, and where that method leaves its path and its work.
pub(crate) struct Solver<'s, 'a> {
    pub problem: &'s Problem<'s, 'a>,
    pub method: &'s mut dyn Method<'a>,
    pub out: Output<'s>,
}

/// Finds the query's ends, and lets `work` ask the method of each plan in turn until one answers.
pub(crate) fn solve<'a, T>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    mut work: impl FnMut(&mut Solver<'_, 'a>) -> Attempt<T>,
) -> Result<T, Error> {
    let Started { view, task, ends, mut out } = router.start(query)?;
    let plan = Plan::choose(view, query)?;
    out.stats.engine = plan.engine;
    let [from, to] = query.endpoints();
    ends.find(task.product, from, to)?;
    let when = query.when_or_now(view)?;
    let bound = horizon(task.product, when, query.horizon)?;
    let task = Task { first: &ends.seeds, last: &ends.goals, bound, ..task };
    let mut problem = Problem { view, query, plan, when, task, direct: &ends.direct };
    loop {
        let attempt = {
            let method: &mut dyn Method<'a> = match problem.plan.algorithm {
                Algorithm::Cch(overlay) => &mut ByOverlay { problem: &problem, overlay },
                Algorithm::Raptor(core) => &mut ByRounds { problem: &problem, core },
                Algorithm::WeighedRaptor(core, _) => &mut ByWeighedRounds { problem: &problem, core },
                _ => &mut ByHeap::new(&problem),
            };
            work(&mut Solver { problem: &problem, method, out: out.reborrow() })
        };
        match attempt {
            Ok(answer) => return Ok(answer),
            Err(failure) => problem.plan = problem.plan.after(failure, view, query)?,
        }
        out.stats.engine = problem.plan.engine;
    }
}

impl<'a> Solver<'_, 'a> {
    /// A best route, whichever the method finds first.
    pub fn any_route(&mut self) -> Attempt<Option<Route<'a>>> {
        let Some(best) = self.best(true)? else { return Ok(None) };
        Ok(Some(self.problem.replay(self.out.path, best)?))
    }

    /// The cost and the times of a best route.
    pub fn totals(&mut self) -> Attempt<Option<Totals>> {
        let Some(best) = self.best(false)? else { return Ok(None) };
        Ok(Some(Totals::new(self.problem.view, best.depart, self.problem.time_of(self.out.path, best)?)))
    }

    /// How long a best route takes.
    pub fn time_of_best(&mut self) -> Attempt<Option<Cost>> {
        let Some(best) = self.best(false)? else { return Ok(None) };
        Ok(Some(self.problem.time_of(self.out.path, best)?))
    }
}

/// The best route under the query's pattern alone. Like [`cost`] and [`choices`], it ignores the query's constraints.
pub fn route<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
    let best = |router: &mut Router<'a>, query: &Query<'_>| {
        solve(router, query, |solver| {
            let Some(best) = solver.best(true)? else { return Ok(None) };
            solver.best_of_ties(best).map(Some)
        })
    };
    if Clock::of(&router.view, query)?.is_none() {
        return best(router, query);
    }
    Ok(by_the_clock(router, query, &mut |router, query| best(router, query).map(Vec::from_iter))?.pop())
}

/// Like [`route`], without the work of choosing among ties.
pub(crate) fn any_route<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
    let ask = &mut |router: &mut Router<'a>, query: &Query<'_>| {
        solve(router, query, |solver| solver.any_route()).map(Vec::from_iter)
    };
    Ok(by_the_clock(router, query, ask)?.pop())
}

pub fn cost(router: &mut Router<'_>, query: &Query<'_>) -> Result<Option<Totals>, Error> {
    // Only a route's edges tell whether it meets a condition.
    if Clock::of(&router.view, query)?.is_some() {
        return Ok(route(router, query)?.as_ref().map(Totals::of));
    }
    solve(router, query, |solver| solver.totals())
}

pub fn choices<'a>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    window: Option<Duration>,
) -> Result<Vec<Route<'a>>, Error> {
    by_the_clock(router, query, &mut |router, query| solve(router, query, |solver| solver.journeys(window)))
}

/// How long it takes to the nearest first ride, and from the nearest last. Only RAPTOR knows, and only of rides that are nearer
/// than the other end.
pub(crate) fn nearest_ends(router: &mut Router<'_>, query: &Query<'_>) -> Result<Option<[Cost; 2]>, Error> {
    solve(router, query, |Solver { problem, out, .. }| match problem.plan.algorithm {
        Algorithm::Raptor(core) => Ok(Some(ByRounds { problem, core }.nearest_ends(out)?)),
        _ => Ok(None),
    })
}
