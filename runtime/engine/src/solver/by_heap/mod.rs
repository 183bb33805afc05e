//! Answers by heap searches on the product graph, which need no index and never give up.
//!
//! One label for each node gives the earliest arrival. Choices, preferences where costs depend on time, and a feed's
//! rules for changes need several labels for each node.

mod astar;
mod composed;
mod first_try;
mod journeys;
mod labels;

pub use astar::AnyPotential;

use super::{Algorithm, Attempt, Best, Cutoff, Departure, Guidance, Method, Problem, Solver, plan::AStar};
use crate::{
    Engine, Error, Route, Time, When,
    index::Window,
    search::{
        Amounts, Backward, Criteria, Dijkstra, Forward, Output, Path, Remaining, Task, Unguided, WatchedExits,
        bidirectional, first_broken_rule,
    },
};
use alloc::vec::Vec;
use wayword_formats::Cost;

/// The heap searches of one problem, with what they learn from one search to the next.
pub struct ByHeap<'p, 'a> {
    problem: &'p Problem<'p, 'a>,
    watched: WatchedExits,
    /// Measured when a multi-criteria search first needs it.
    remaining: Option<AnyPotential<'p>>,
    /// The budgets that its multi-criteria searches keep, with lower bounds on what is left to spend.
    caps: Amounts<Option<u64>>,
    millimeters: Option<Remaining<'p>>,
}

impl<'p, 'a> ByHeap<'p, 'a> {
    pub fn new(problem: &'p Problem<'p, 'a>) -> Self {
        Self::within(problem, Amounts::default(), None)
    }

    /// The problem's direct routes must keep the budgets already.
    pub fn within(
        problem: &'p Problem<'p, 'a>,
        caps: Amounts<Option<u64>>,
        millimeters: Option<Remaining<'p>>,
    ) -> Self {
        Self { problem, watched: WatchedExits::default(), remaining: None, caps, millimeters }
    }

    /// The search with one label a node. It knows neither the rules for changes nor the longest walk.
    fn search(
        &self,
        task: &Task<'p>,
        space: &Forward<'_>,
        with_path: bool,
        out: &mut Output<'_>,
    ) -> Result<Option<Cost>, Error> {
        if let Algorithm::AStar(AStar { guidance: Guidance::Cch(bounding), .. }) = self.problem.plan.algorithm
            && let Some(answer) = first_try::by_own_overlay(bounding, task, out)?
        {
            return Ok(answer);
        }
        let path = with_path.then_some(&mut *out.path);
        match self.problem.plan.algorithm {
            Algorithm::AStar(search) => search.run(task, space, path, out.stats),
            Algorithm::Composed(stretches, guidance) => composed::run(stretches, guidance, task, space, out),
            _ => bidirectional::run(task, path, out.stats),
        }
    }
}

impl<'a> Method<'a> for ByHeap<'_, 'a> {
    fn earliest(&mut self, departure: Departure, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        let problem = self.problem;
        let metric = problem.task.product.metric;
        let has_rules = metric.timetable().is_some_and(|timetable| !timetable.change_rules.is_empty());
        let has_rules = has_rules || metric.longest_walk().is_some();
        let keeps_rules = |path: &Path| {
            first_broken_rule(problem.view, path).is_none() && Criteria::default().allow(problem.task.product, path)
        };
        problem.direct_or(departure, out, |task, space, out| {
            if !metric.is_bicriteria() {
                let found = self.search(task, space, departure.with_path || has_rules, out)?;
                if !has_rules || found.is_none() || keeps_rules(out.path) {
                    return Ok(found);
                }
            }
            let cutoff = Cutoff { weight: task.bound, ..problem.cutoff(departure.time, departure.within) };
            let search = self.pareto_search(space, cutoff, Criteria::default(), out)?;
            Ok(search.optima.first().map(|optimum| optimum.cost))
        })
    }

    fn latest(&mut self, arrive: Time, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        let Problem { task, plan, direct, .. } = self.problem;
        if task.product.metric.is_bicriteria() {
            return Ok(self.lightest_leads(arrive, false, out)?.first().map(|lead| lead.cost));
        }
        let space = Backward::new(task.product, Some(arrive));
        let Some(mut potential) = plan.guidance().away_from(task) else { return Ok(Some(Cost::ZERO)) };
        let found =
            task.pool.lease::<Dijkstra>().run(&task.reversed(), &space, &mut potential, &Unguided, out.stats)?;
        let direct = direct.iter().map(|ends| space.direct(ends));
        Ok(direct.chain(found.map(|arrival| arrival.cost)).min().filter(|&lead| lead < task.bound))
    }

    fn choices(&mut self, when: When, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let problem = self.problem;
        Ok(match when {
            When::Depart(depart) => self.choices_from(depart, out)?,
            When::Arrive(arrive) if problem.has_extras() => self.lightest_until(arrive, out)?,
            When::Arrive(arrive) => {
                match (Solver { problem, method: self, out: out.reborrow() }).latest_departure(arrive)? {
                    Some(latest) => self.latest_by_rides(latest, arrive, out)?,
                    None => Vec::new(),
                }
            }
        })
    }

    fn window(&mut self, window: Window, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        Ok(self.in_window(window, out)?)
    }

    fn front(&mut self, depart: Option<Time>, bound: Cost, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let cutoff = Cutoff { weight: bound, ..self.problem.cutoff(depart, self.problem.horizon()) };
        Ok(self.optimal_routes(depart, cutoff, Criteria { keeps_front: true, ..Criteria::default() }, out)?)
    }

    /// `auto` breaks ties as the choices do. A named engine stays the plain search that it is compared as.
    fn break_ties(&mut self, best: Best, out: &mut Output<'_>) -> Attempt<Option<Route<'a>>> {
        let problem = self.problem;
        let is_auto = problem.query.engine == Engine::Auto && problem.query.overdo == 0.0;
        match best.depart.filter(|_| is_auto && problem.has_rides() && !problem.has_extras()) {
            Some(depart) => Ok(self.best_of_ties(depart, best.cost, out)?),
            None => Ok(None),
        }
    }
}
