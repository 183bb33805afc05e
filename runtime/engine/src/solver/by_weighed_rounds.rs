//! Answers by rounds that keep time and extras apart.

use super::{Attempt, Best, Departure, Method, Problem, journeys::keep_undominated};
use crate::{
    Route, Time, When,
    direction::Direction,
    error::damaged,
    index::{Limit, Optimum, TransitCore, WeighedRaptor, Window},
    metric::Product,
    search::{Backward, Failure, Output},
    time::Zone,
};
use alloc::vec::Vec;
use wayword_formats::Cost;

pub struct ByWeighedRounds<'p, 'a> {
    pub problem: &'p Problem<'p, 'a>,
    pub core: TransitCore<'p>,
}

/// How long before an arrival a journey leaves, and its rides.
type Lead = (Cost, u32);

impl<'p, 'a> ByWeighedRounds<'p, 'a> {
    fn raptor(&self, out: &mut Output<'_>) -> Attempt<WeighedRaptor<'p>> {
        let Problem { query, task, .. } = self.problem;
        let weighed = query.prepared.weighed.as_deref().ok_or_else(damaged)?;
        let unweighed = Product::new(task.product.view, &weighed.unweighed);
        Ok(WeighedRaptor::new(self.core, *task, unweighed, weighed.walk_share, out)?)
    }

    /// It leaves the path too.
    fn route(
        &self,
        raptor: &mut WeighedRaptor<'_>,
        optimum: Optimum,
        first: Time,
        out: &mut Output<'_>,
    ) -> Attempt<Route<'a>> {
        raptor.unpack(optimum, out)?;
        let depart = Zone::of(self.problem.view).at(first.unix_millis() + i64::from(optimum.delay));
        Ok(self.problem.replay(out.path, Best { depart: Some(depart), cost: optimum.weight })?)
    }

    /// The lightest route without a ride that takes less than some time.
    fn on_foot(
        &self,
        raptor: &mut WeighedRaptor<'_>,
        depart: Time,
        time: Cost,
        out: &mut Output<'_>,
    ) -> Attempt<Option<Route<'a>>> {
        let problem = self.problem;
        let direct = problem.best_direct(&problem.forward(Some(depart)), problem.cutoff(Some(depart), time));
        let weight = direct.map_or(Cost::INFINITE, |direct| direct.cost);
        if let Some(optimum) = raptor.on_foot(Limit { weight, time, most_rides: None }, out)? {
            return self.route(raptor, optimum, depart, out).map(Some);
        }
        let Some(direct) = direct else { return Ok(None) };
        direct.write_to(out.path);
        Ok(Some(problem.replay(out.path, Best { depart: Some(depart), cost: direct.cost })?))
    }

    /// The lightest journey for each number of rides up to `most`, the lightest first.
    fn choices_from(&self, depart: Time, time: Cost, most: u32, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let raptor = &mut self.raptor(out)?;
        let on_foot = self.on_foot(raptor, depart, time, out)?;
        let weight = on_foot.as_ref().map_or(Cost::INFINITE, Route::exact_weight);
        let optima = raptor.riding(
            Direction::Forward,
            depart.unix_millis(),
            Limit { weight, time, most_rides: Some(most) },
            out,
        )?;
        optima.into_iter().map(|optimum| self.route(raptor, optimum, depart, out)).chain(on_foot.map(Ok)).collect()
    }

    /// The journeys whose lead and extras together are least, the best first.
    fn leads(&self, arrive: Time, most_rides: Option<u32>, out: &mut Output<'_>) -> Attempt<Vec<Lead>> {
        let problem = self.problem;
        let direct = problem.lightest_direct(&Backward::new(problem.task.product, Some(arrive)));
        let mut limit =
            Limit { weight: direct.map_or(Cost::INFINITE, |(weight, _)| weight), time: problem.horizon(), most_rides };
        let mut raptor = self.raptor(out)?;
        let on_foot = raptor.on_foot(limit, out)?.map(|optimum| (optimum.weight, optimum.time)).or(direct);
        limit.weight = on_foot.map_or(Cost::INFINITE, |(weight, _)| weight);
        let optima = raptor.riding(Direction::Backward, arrive.unix_millis(), limit, out)?;
        Ok(optima
            .into_iter()
            .map(|optimum| (optimum.time, optimum.rides))
            .chain(on_foot.map(|(_, time)| (time, 0)))
            .collect())
    }
}

impl<'a> Method<'a> for ByWeighedRounds<'_, 'a> {
    fn earliest(&mut self, departure: Departure, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        self.problem.direct_or(departure, out, |task, space, out| {
            let mut raptor = self.raptor(out)?;
            let mut limit = Limit { weight: task.bound, time: departure.within, most_rides: None };
            let on_foot = raptor.on_foot(limit, out)?;
            limit.weight = on_foot.map_or(limit.weight, |optimum| optimum.weight);
            let riding = raptor.riding(Direction::Forward, space.depart, limit, out)?;
            let Some(best) = riding.first().copied().or(on_foot) else { return Ok(None) };
            raptor.unpack(best, out).map(|()| Some(best.weight))
        })
    }

    fn latest(&mut self, arrive: Time, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        Ok(self.leads(arrive, None, out)?.first().map(|&(lead, _)| lead))
    }

    fn choices(&mut self, when: When, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let problem = self.problem;
        let arrive = match when {
            When::Depart(depart) => return self.choices_from(depart, problem.horizon(), u32::MAX, out),
            When::Arrive(arrive) => arrive,
        };
        let mut routes = Vec::new();
        for (lead, rides) in self.leads(arrive, Some(u32::MAX), out)? {
            let depart = Zone::of(problem.view).before(arrive, problem.whole_seconds(lead, arrive));
            routes.extend(self.choices_from(depart, problem.time_left(depart, arrive), rides, out)?.into_iter().next());
        }
        Ok(routes)
    }

    fn window(&mut self, window: Window, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let problem = self.problem;
        let first = Zone::of(problem.view).at(window.first);
        let time_left =
            window.due.map_or(problem.horizon(), |due| problem.time_left(first, Zone::of(problem.view).at(due)));
        let raptor = &mut self.raptor(out)?;
        let on_foot = self.on_foot(raptor, first, time_left, out)?;
        let weight = on_foot.as_ref().map_or(Cost::INFINITE, Route::exact_weight);
        let optima =
            raptor.riding_in(window, Limit { weight, time: problem.horizon(), most_rides: Some(u32::MAX) }, out)?;
        let mut routes =
            optima.into_iter().map(|optimum| self.route(raptor, optimum, first, out)).collect::<Attempt<_>>()?;
        keep_undominated(&mut routes);
        routes.splice(..0, on_foot);
        // An empty window shows the next departure, which a heap search finds.
        if routes.is_empty() { Err(Failure::GaveUp) } else { Ok(routes) }
    }
}
