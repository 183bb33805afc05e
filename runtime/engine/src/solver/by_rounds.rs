//! Answers by RAPTOR, under a pattern that has a core. RAPTOR finds the journeys that ride, and the overlay finds the
//! route that does not.
//!
//! One penalty for every ride needs no labels of its own, since the rounds give the earliest arrival for each number of rides.

use super::{
    Attempt, Cutoff, Departure, Method, Problem,
    journeys::{keep_undominated, sort_routes},
    problem::Direct,
};
use crate::{
    Route, Time, When,
    error::{Error, damaged},
    index::{ComposedLegs, Composer, Journey, Raptor, TransitCore, Window},
    metric::Product,
    search::{Failure, Forward, Output, Path, Task},
    time::Zone,
};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use wayword_formats::Cost;

#[derive(Clone, Copy)]
pub struct ByRounds<'p, 'a> {
    pub problem: &'p Problem<'p, 'a>,
    pub core: TransitCore<'p>,
}

/// The rounds of one question, with any route that passes no vertex.
struct Rounds<'s> {
    raptor: Raptor<'s>,
    direct: Option<Direct>,
}

impl Rounds<'_> {
    /// No cost here depends on the time.
    fn without_rides(&self) -> Option<Cost> {
        self.raptor.without_rides.or(self.direct.map(|direct| direct.cost))
    }
}

/// The last whole second from which a cost arrives by `due`.
fn last_departure(due: i64, cost: Cost) -> i64 {
    let latest = due - cost.0 as i64;
    latest - latest.rem_euclid(1000)
}

/// Drops each choice that saves less time than the penalties of its further rides. The choices with the most rides come first.
fn keep_lighter_choices(routes: &mut Vec<Route<'_>>, when: When) {
    let mut least = i64::MAX;
    routes.reverse();
    routes.retain(|route| {
        let weight = match when {
            When::Depart(_) => route.weighed_arrival(),
            When::Arrive(_) => route.extra_millis() - route.departure_millis(),
        };
        let is_lighter = weight < least;
        least = least.min(weight);
        is_lighter
    });
    routes.reverse();
}

/// Like `keep_lighter_choices` for a window, given the choices after its end. A journey without rides can leave at any
/// time, and stands first.
fn keep_lighter_in_window(routes: &mut Vec<Route<'_>>, later: &[Route<'_>]) {
    let on_foot = routes.first().is_some_and(|first| first.rides() == 0).then(|| routes.remove(0));
    routes.retain(|route| on_foot.as_ref().is_none_or(|walk| route.exact_weight() < walk.exact_weight()));
    routes.retain(|route| {
        later.iter().all(|rival| route.rides() < rival.rides() || route.weighed_arrival() < rival.weighed_arrival())
    });
    keep_undominated(routes);
    routes.splice(..0, on_foot);
}

impl<'p, 'a> ByRounds<'p, 'a> {
    fn raptor<'s>(&self, task: Task<'s>, times: Range<i64>, out: &'s mut Output<'_>) -> Result<Raptor<'s>, Error>
    where
        'p: 's,
    {
        if let Some(composed) = self.problem.query.prepared.indexes.composed.as_deref().filter(|_| self.core.is_wider)
            && let Some(rides) = &composed.rides
        {
            let view = task.product.view;
            let outer = ComposedLegs::new(&Composer::new(view, &composed.stretches)?, task, out.stats)?;
            let between_rides = Task { product: Product::new(view, rides), first: &[], last: &[], ..task };
            return Raptor::new(self.core, between_rides, Some(Box::new(outer)), times, out.reborrow());
        }
        Raptor::new(self.core, task, None, times, out.reborrow())
    }

    fn rounds<'s>(&self, times: Range<i64>, out: &'s mut Output<'_>) -> Result<Rounds<'s>, Error>
    where
        'p: 's,
    {
        let problem = self.problem;
        let direct = problem.best_direct(&problem.forward(None), Cutoff::below(problem.horizon()));
        let task = problem.task_below(direct.map_or(problem.horizon(), |direct| direct.cost));
        let mut raptor = self.raptor(task, times, out)?;
        raptor.limit_ends(problem.query.longest_ends);
        Ok(Rounds { raptor, direct })
    }

    fn horizon_millis(&self) -> i64 {
        self.problem.horizon().0 as i64
    }

    fn until(&self, due: i64) -> Range<i64> {
        due - self.horizon_millis() - 1000..due
    }

    /// Turns a path into a route. It may cost more than RAPTOR found under a wider pattern, or if the core is damaged.
    fn route(&self, path: &Path, depart: i64, cost: Cost) -> Attempt<Route<'a>> {
        let Problem { view, task, .. } = self.problem;
        let route = Route::travel(view, task.product.metric, path, Some(Zone::of(view).at(depart)))?;
        match route.exact_cost() == cost {
            true => Ok(route),
            false if self.core.is_wider => Err(Failure::GaveUp),
            false => Err(damaged().into()),
        }
    }

    fn collect(&self, routes: &mut Vec<Route<'a>>) -> impl FnMut(Journey, &Path) -> Attempt<()> {
        move |journey, path| {
            routes.push(self.route(path, journey.depart, journey.cost())?);
            Ok(())
        }
    }

    fn route_without_rides(&self, rounds: &mut Rounds<'_>, depart: i64) -> Attempt<Option<Route<'a>>> {
        if let Some(cost) = rounds.raptor.without_rides {
            return self.route(rounds.raptor.unpack_without_rides()?, depart, cost).map(Some);
        }
        let Some(direct) = rounds.direct else { return Ok(None) };
        let mut path = Path::default();
        direct.write_to(&mut path);
        self.route(&path, depart, direct.cost).map(Some)
    }

    pub fn cost_without_rides(&self, time: Time, out: &mut Output<'_>) -> Result<Option<Cost>, Error> {
        Ok(self.rounds(time.unix_millis()..time.unix_millis(), out)?.without_rides())
    }

    pub fn nearest_ends(&self, out: &mut Output<'_>) -> Result<[Cost; 2], Error> {
        let time = self.problem.when.map_or(0, |(When::Depart(time) | When::Arrive(time))| time.unix_millis());
        Ok(self.rounds(time..time, out)?.raptor.nearest_ends())
    }

    /// Among ties, the path takes the fewest rides, then the least walking, then the latest first boarding.
    fn quickest(
        &self,
        task: &Task<'p>,
        space: &Forward<'_>,
        with_path: bool,
        out: &mut Output<'_>,
    ) -> Attempt<Option<Cost>> {
        let depart = space.depart;
        let mut raptor = self.raptor(*task, depart..depart + task.bound.0 as i64, out)?;
        let mut riding = raptor.earliest_arrival(depart)?;
        match riding {
            // Only its path shows whether a wider pattern's journey matches.
            Some(cost) if self.core.is_wider => match raptor.unpack_earliest(depart, cost) {
                Ok(path) if path.matches(task.product) => {}
                Ok(_) | Err(Failure::GaveUp) => riding = raptor.earliest_in_corridor(space, cost)?,
                Err(failure) => return Err(failure),
            },
            Some(cost) if with_path => {
                raptor.unpack_earliest(depart, cost)?;
            }
            _ => {}
        }
        if riding.is_none() && with_path && raptor.without_rides.is_some() {
            raptor.unpack_without_rides()?;
        }
        Ok(riding.or(raptor.without_rides))
    }

    /// With the penalty for each ride: the least weight below `bound`, of a journey that takes less than `within`.
    fn lightest(&self, bound: Cost, depart: i64, within: Cost, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        let penalty = self.problem.query.prepared.ride_penalty.unwrap_or_default();
        let task = self.problem.task_below(bound.min(within));
        let mut raptor = self.raptor(task, depart..depart + task.bound.0 as i64, out)?;
        let riding = raptor.lightest(depart, penalty, raptor.without_rides.unwrap_or(bound))?;
        if riding.is_none() && raptor.without_rides.is_some() {
            raptor.unpack_without_rides()?;
        }
        Ok(riding.or(raptor.without_rides))
    }

    /// The choices from a departure, the fastest first, whatever the penalty.
    fn choices_from(&self, depart: i64, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let mut rounds = self.rounds(depart..depart + self.horizon_millis(), out)?;
        let mut routes = Vec::from_iter(self.route_without_rides(&mut rounds, depart)?);
        rounds.raptor.choices_from(depart, &mut self.collect(&mut routes))?;
        routes.reverse();
        Ok(routes)
    }

    /// The choices for an arrival, the latest departure first, whatever the penalty.
    fn choices_until(&self, due: i64, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let mut rounds = self.rounds(self.until(due), out)?;
        let mut routes = Vec::new();
        let mut bound = rounds.raptor.bound();
        if let Some(depart) = rounds.without_rides().map(|cost| last_departure(due, cost)) {
            routes.extend(self.route_without_rides(&mut rounds, depart)?);
            // A ride must let one leave a whole second later.
            bound = Cost((due - depart - 999).max(0) as u64);
        }
        rounds.raptor.choices_until(due, bound, &mut self.collect(&mut routes))?;
        routes.reverse();
        Ok(routes)
    }

    /// A window's journeys in order of departure, whatever the penalty. The journey without a ride stands once, first.
    fn journeys_in(&self, window: Window, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let horizon = self.horizon_millis();
        let end = window.due.unwrap_or(window.last + horizon + 1000);
        let mut rounds = self.rounds(window.first..end, out)?;
        let is_in_time = |route: &Route<'_>| window.due.is_none_or(|due| route.arrival_millis() <= due);
        let on_foot = self.route_without_rides(&mut rounds, window.first)?.filter(is_in_time);
        let mut routes = Vec::new();
        rounds.raptor.journeys_in(window, &mut self.collect(&mut routes))?;
        // A window in which nothing leaves still shows the next departure.
        if routes.is_empty()
            && on_foot.is_none()
            && window.due.is_none()
            && let Some(next) = rounds.raptor.next_departure(window.end())?
        {
            rounds.raptor.cover(next..next + horizon + 1000);
            rounds.raptor.journeys_in(Window { first: next, last: next, due: None }, &mut self.collect(&mut routes))?;
        }
        sort_routes(&mut routes, |route| [route.departure_millis(), -route.arrival_millis(), 0]);
        routes.splice(..0, on_foot);
        Ok(routes)
    }
}

impl<'a> Method<'a> for ByRounds<'_, 'a> {
    fn earliest(&mut self, departure: Departure, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        self.problem.direct_or(departure, out, |task, space, out| match self.problem.has_extras() {
            true => self.lightest(task.bound, space.depart, departure.within, out),
            false => self.quickest(task, space, departure.with_path, out),
        })
    }

    fn latest(&mut self, arrive: Time, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        let due = arrive.unix_millis();
        if self.problem.has_extras() {
            let choices = self.choices(When::Arrive(arrive), out)?;
            return Ok(choices.first().map(|lightest| Cost((due - lightest.departure_millis()) as u64)));
        }
        let mut rounds = self.rounds(self.until(due), out)?;
        Ok(rounds.raptor.least_lead(due)?.or(rounds.without_rides()))
    }

    fn choices(&mut self, when: When, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let mut routes = match when {
            When::Depart(time) => self.choices_from(time.unix_millis(), out)?,
            When::Arrive(time) => self.choices_until(time.unix_millis(), out)?,
        };
        if self.problem.has_extras() {
            keep_lighter_choices(&mut routes, when);
        }
        Ok(routes)
    }

    fn window(&mut self, window: Window, out: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        let mut routes = self.journeys_in(window, out)?;
        if !self.problem.has_extras() {
            return Ok(routes);
        }
        let mut later = self.choices_from(window.end(), out)?;
        later.retain(|route| route.rides() > 0 && window.due.is_none_or(|due| route.arrival_millis() <= due));
        keep_lighter_in_window(&mut routes, &later);
        // An empty window shows the next departure, and the rounds do not know which one is worth its penalties.
        let is_empty = routes.first().is_none_or(|first| first.departure_millis() >= window.end());
        if is_empty { Err(Failure::GaveUp) } else { Ok(routes) }
    }
}
