//! The multi-criteria searches of one problem.
//!
//! Extras never depend on the time, so a label that is no later and has no more extras is no worse.

use super::{ByHeap, astar::AnyPotential, journeys::Choice};
use crate::{
    Engine, Error, Route, Time,
    search::{Amounts, Backward, Clock, Criteria, Forward, Lease, Output, ParetoSearch, Potentials, Remaining},
    solver::{Best, Cutoff, Guidance},
};
use alloc::vec::Vec;
use wayword_formats::Cost;

impl<'p, 'a> ByHeap<'p, 'a> {
    /// Labels that count extras or rides are many, so without an overlay it pays to measure tight bounds first. With rides that
    /// takes a search of the whole map, so it pays only once the query has done as much work.
    fn wants_measured_bounds(&self, settled: u64) -> bool {
        let problem = self.problem;
        let is_free_to_choose = matches!(problem.query.engine, Engine::Auto | Engine::Overlay);
        let has_overlay = matches!(problem.plan.guidance(), Guidance::Cch(..));
        let pays = !problem.has_rides() || settled > problem.view.graph.site_count() as u64;
        let has_many_labels =
            problem.task.product.metric.is_bicriteria() || self.millimeters.is_some() || problem.has_rides();
        has_many_labels && is_free_to_choose && !has_overlay && pays
    }

    /// A forward search whose optima all keep the rules for changes. The path is that of the first.
    pub fn pareto_search(
        &mut self,
        space: &Forward<'_>,
        cutoff: Cutoff,
        criteria: Criteria<'_>,
        out: &mut Output<'_>,
    ) -> Result<Lease<'p, ParetoSearch>, Error> {
        let task = self.problem.task_below(cutoff.weight);
        if self.remaining.is_none() && self.wants_measured_bounds(out.stats.settled) {
            self.remaining = Some(AnyPotential::Remaining(Remaining::cost(&task)?));
        }
        let cost = match &mut self.remaining {
            Some(remaining) => remaining,
            None => &mut self.problem.plan.guidance().towards(&task),
        };
        let caps = Amounts { walked: self.caps.walked.or(criteria.caps.walked), ..self.caps };
        let criteria = Criteria { deadline: cutoff.deadline(space), caps, ..criteria };
        let length = self.millimeters.as_mut().map(|millimeters| millimeters as _);
        self.watched.search(&task, &space.into(), &mut Potentials { cost, length }, criteria, out)
    }

    /// The journeys whose lead and extras together are least: for each number of rides if `counts_rides`, the best first.
    /// The cost of each is its lead.
    pub fn lightest_leads(
        &mut self,
        arrive: Time,
        counts_rides: bool,
        out: &mut Output<'_>,
    ) -> Result<Vec<Choice>, Error> {
        let problem = self.problem;
        let space = Backward::new(problem.task.product, Some(arrive));
        let direct = problem.lightest_direct(&space);
        let task = problem.task_below(direct.map_or(Cost::INFINITE, |(weight, _)| weight));
        let cost = &mut problem.plan.guidance().away_from(&task).unwrap_or(AnyPotential::None);
        let most_rides = counts_rides.then_some(u32::MAX);
        let criteria = Criteria { most_rides, deadline: Some(problem.horizon()), ..Criteria::default() };
        let potentials = &mut Potentials { cost, length: None };
        let search = self.watched.search(&task.reversed(), &Clock::Backward(space), potentials, criteria, out)?;
        let mut leads = Vec::from_iter(search.optima.iter().map(|best| Choice { cost: best.time, rides: best.rides }));
        if leads.iter().all(|lead| lead.rides > 0) {
            leads.extend(direct.map(|(_, time)| Choice { cost: time, rides: 0 }));
        }
        Ok(leads)
    }

    /// The optima of a forward search, and any route that passes no vertex and could be an optimum.
    pub fn optimal_routes(
        &mut self,
        depart: Option<Time>,
        cutoff: Cutoff,
        criteria: Criteria<'_>,
        out: &mut Output<'_>,
    ) -> Result<Vec<Route<'a>>, Error> {
        let problem = self.problem;
        let space = problem.forward(depart);
        let direct = problem.best_direct(&space, cutoff).filter(|_| !criteria.needs_ride);
        let weight = direct.filter(|_| !criteria.keeps_front).map_or(cutoff.weight, |direct| direct.cost);
        let search = self.pareto_search(&space, Cutoff { weight, ..cutoff }, criteria, out)?;
        let mut routes = Vec::new();
        for optimum in &search.optima {
            search.path(&problem.task, optimum, out.path);
            routes.push(problem.replay(out.path, Best { depart, cost: optimum.cost })?);
        }
        let directs = match criteria.keeps_front {
            true => Vec::from_iter(problem.direct_routes(&space, cutoff)),
            false => Vec::from_iter(direct.filter(|_| routes.iter().all(|route| route.rides() > 0))),
        };
        for direct in directs {
            direct.write_to(out.path);
            routes.push(problem.replay(out.path, Best { depart, cost: direct.cost })?);
        }
        Ok(routes)
    }
}
