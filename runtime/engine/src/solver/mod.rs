//! Answers one query between two ends.
//!
//! A [`Plan`] names the algorithm and its indexes, a `Problem` holds the query with its ends found, and a `Method` answers
//! it. If the method gives up, the next plan is tried.

mod arrive_by;
mod by_heap;
mod by_overlay;
mod by_rounds;
mod journeys;
mod method;
mod plan;
mod problem;

pub(crate) use arrive_by::{best, least_lead};
pub(crate) use by_rounds::ByRounds;
pub(crate) use journeys::{checked_window, journeys};
pub(crate) use method::{Attempt, Departure, Method};
pub use plan::{Algorithm, Guidance, Plan};
pub(crate) use problem::{Best, Cutoff, Problem, horizon};

use crate::{
    Error, Query, Route, Router, Totals,
    router::Started,
    search::{Output, Task},
};
use alloc::vec::Vec;
use by_heap::ByHeap;
use by_overlay::ByOverlay;
use core::time::Duration;
use wayword_formats::Cost;

/// Finds the query's ends, and lets `work` ask the method of each plan in turn until one answers.
pub(crate) fn solve<'a, T>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    mut work: impl FnMut(&Problem<'_, 'a>, &mut dyn Method<'a>, &mut Output<'_>) -> Attempt<T>,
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
        let attempt = match problem.plan.algorithm {
            Algorithm::Cch(overlay) => work(&problem, &mut ByOverlay { problem: &problem, overlay }, &mut out),
            Algorithm::Raptor(core) => work(&problem, &mut ByRounds { problem: &problem, core }, &mut out),
            _ => work(&problem, &mut ByHeap::new(&problem), &mut out),
        };
        match attempt {
            Ok(answer) => return Ok(answer),
            Err(failure) => problem.plan = problem.plan.after(failure, view, query)?,
        }
        out.stats.engine = problem.plan.engine;
    }
}

/// A best route, whichever the method finds first.
pub(crate) fn any_route<'a>(
    problem: &Problem<'_, 'a>,
    method: &mut dyn Method<'a>,
    out: &mut Output<'_>,
) -> Attempt<Option<Route<'a>>> {
    let Some(best) = best(problem, method, true, out)? else { return Ok(None) };
    Ok(Some(problem.replay(out.path, best)?))
}

/// The cost and the times of a best route.
pub(crate) fn totals<'a>(
    problem: &Problem<'_, 'a>,
    method: &mut dyn Method<'a>,
    out: &mut Output<'_>,
) -> Attempt<Option<Totals>> {
    let Some(best) = best(problem, method, false, out)? else { return Ok(None) };
    Ok(Some(Totals::new(problem.view, best.depart, problem.time_of(out.path, best)?)))
}

/// How long a best route takes.
pub(crate) fn time_of_best<'a>(
    problem: &Problem<'_, 'a>,
    method: &mut dyn Method<'a>,
    out: &mut Output<'_>,
) -> Attempt<Option<Cost>> {
    let Some(best) = best(problem, method, false, out)? else { return Ok(None) };
    Ok(Some(problem.time_of(out.path, best)?))
}

/// The best route under the query's pattern alone. Like [`cost`] and [`choices`], it ignores the query's constraints.
pub fn route<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
    solve(router, query, |problem, method, out| {
        let Some(best) = best(problem, method, true, out)? else { return Ok(None) };
        journeys::best_of_ties(problem, method, best, out).map(Some)
    })
}

pub fn cost(router: &mut Router<'_>, query: &Query<'_>) -> Result<Option<Totals>, Error> {
    solve(router, query, totals)
}

pub fn choices<'a>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    window: Option<Duration>,
) -> Result<Vec<Route<'a>>, Error> {
    solve(router, query, |problem, method, out| journeys(problem, method, window, out))
}
