//! Preferences where costs depend on the time.
//!
//! Extras never do, so a label that is no later and has no more of them is no worse. One penalty for every ride needs no
//! such labels: the rounds give the earliest arrival for each number of rides.

use super::{
    earliest::{Best, Solver},
    guide::Guide,
    plan::Method,
};
use crate::{
    error::Error,
    itinerary::Route,
    search::{Backward, Clock, Criteria, Forward},
    time::Time,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::Cost;

/// How long before an arrival one leaves for a journey.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    pub time: Cost,
    pub rides: u32,
}

impl Solver<'_> {
    /// The least weight of a route that takes less than `time`, with its path.
    pub(super) fn lightest(
        &mut self,
        space: &Forward<'_>,
        depart: Option<Time>,
        time: Cost,
    ) -> Result<Option<Cost>, Error> {
        let bound = self.within(depart, time);
        let direct = self.best_direct(space, bound);
        let task = self.task(direct.map_or(bound, |direct| direct.cost));
        let found = match self.plan.method {
            Method::Raptor(network, _) => self.lightest_by_rounds(network, task.bound, space.depart, time)?,
            _ => self.pareto(&task, space, Criteria::default())?.optima.first().map(|optimum| optimum.cost),
        };
        let direct = direct.filter(|_| found.is_none()).inspect(|direct| direct.write_to(self.path));
        Ok(found.or(direct.map(|direct| direct.cost)))
    }

    /// The journeys whose lead and extras together are least: for each number of rides if `counts_rides`, the best first.
    pub(super) fn lightest_leads(&mut self, arrive: Time, counts_rides: bool) -> Result<Vec<Lead>, Error> {
        let space = Backward::new(self.product, Some(arrive));
        let direct = self.ends.direct.iter().map(|[source, target]| {
            let time = space.finish(source, space.leave(target));
            (time + source.extra() + target.extra(), time)
        });
        let direct = direct.filter(|&(_, time)| time < self.horizon).min();
        let task = self.task(direct.map_or(Cost::INFINITE, |(weight, _)| weight));
        let mut guide = self.plan.guidance().away_from(&task).unwrap_or(Guide::None);
        let criteria = Criteria {
            most_rides: counts_rides.then_some(u32::MAX),
            deadline: Some(self.horizon),
            ..Criteria::default()
        };
        let search = self.keeping_rules(&task.reversed(), &Clock::Backward(space), &mut guide, criteria)?;
        let mut leads = Vec::from_iter(search.optima.iter().map(|best| Lead { time: best.time, rides: best.rides }));
        if leads.iter().all(|lead| lead.rides > 0) {
            leads.extend(direct.map(|(_, time)| Lead { time, rides: 0 }));
        }
        Ok(leads)
    }

    /// The optima of a multi-criteria search below `bound`, and any route that passes no vertex and could be one.
    pub(super) fn optimal_routes<'a>(
        &mut self,
        view: &View<'a>,
        depart: Option<Time>,
        bound: Cost,
        criteria: Criteria<'_>,
    ) -> Result<Vec<Route<'a>>, Error> {
        let space = Forward::new(self.product, depart);
        let direct = self.best_direct(&space, bound).filter(|_| !criteria.needs_ride);
        let task = self.task(direct.filter(|_| !criteria.keeps_front).map_or(bound, |direct| direct.cost));
        let search = self.pareto(&task, &space, criteria)?;
        let mut routes = Vec::new();
        for optimum in &search.optima {
            search.path(&task, optimum, self.path);
            routes.push(self.replay(view, Best { depart, cost: optimum.cost })?);
        }
        let directs = match criteria.keeps_front {
            true => Vec::from_iter(self.direct_routes(&space, bound)),
            false => Vec::from_iter(direct.filter(|_| routes.iter().all(|route| route.rides() > 0))),
        };
        for direct in directs {
            direct.write_to(self.path);
            routes.push(self.replay(view, Best { depart, cost: direct.cost })?);
        }
        Ok(routes)
    }

    /// The routes lighter than `bound` that no other beats in both time and extras.
    #[cfg(feature = "queries")]
    pub fn front<'a>(&mut self, view: &View<'a>, depart: Option<Time>, bound: Cost) -> Result<Vec<Route<'a>>, Error> {
        self.within(depart, self.horizon);
        self.optimal_routes(view, depart, bound, Criteria { keeps_front: true, ..Criteria::default() })
    }
}
