//! Preferences where costs depend on the time.
//!
//! Extras never do, so a label that is no later and has no more of them is no worse. One penalty for every ride needs no
//! such labels: the rounds give the earliest arrival for each number of rides.

use super::{earliest::Solver, guide::Guide, plan::Method};
use crate::{
    error::Error,
    search::{Backward, Criteria, Forward, Timed},
    time::Time,
};
use alloc::vec::Vec;
use wayword_formats::Cost;
#[cfg(feature = "queries")]
use {
    super::earliest::Best,
    crate::{itinerary::Route, view::View},
};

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
        let space = Backward::new(self.product, Some(arrive)).by_the_clock();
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
        let search = self.keeping_rules(&task.reversed(), &space, &mut guide, criteria)?;
        let mut leads = Vec::from_iter(search.optima.iter().map(|best| Lead { time: best.time, rides: best.rides }));
        if leads.iter().all(|lead| lead.rides > 0) {
            leads.extend(direct.map(|(_, time)| Lead { time, rides: 0 }));
        }
        Ok(leads)
    }

    /// The routes lighter than `bound` that no other beats in both time and extras.
    #[cfg(feature = "queries")]
    pub fn front<'a>(&mut self, view: &View<'a>, depart: Option<Time>, bound: Cost) -> Result<Vec<Route<'a>>, Error> {
        let space = Forward::new(self.product, depart);
        self.within(depart, self.horizon);
        let task = self.task(bound);
        let search = self.pareto(&task, &space, Criteria { keeps_front: true, ..Criteria::default() })?;
        let mut routes = Vec::new();
        for optimum in &search.optima {
            search.path(&task, optimum, self.path);
            routes.push(self.replay(view, Best { depart, cost: optimum.cost })?);
        }
        for direct in Vec::from_iter(self.direct_routes(&space, bound)) {
            direct.write_to(self.path);
            routes.push(self.replay(view, Best { depart, cost: direct.cost })?);
        }
        Ok(routes)
    }
}
