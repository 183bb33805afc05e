//! Journeys under a pattern that has a core: those that the rounds find, and the one that takes no ride.

use super::earliest::{Direct, Solver};
use crate::{
    error::Error,
    index::{Journey, Network, Raptor, Window},
    itinerary::Route,
    metric::Metric,
    search::{Forward, Path, Task},
    time::{Time, Zone},
    view::View,
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::Cost;
#[cfg(feature = "queries")]
use {
    crate::{
        index::{ComposedLegs, Composer},
        metric::Product,
    },
    alloc::boxed::Box,
};

/// Makes routes of paths. One that does not add up to the cost that was found means a damaged index.
#[derive(Clone, Copy)]
struct Replayer<'v, 'a> {
    view: &'v View<'a>,
    metric: Metric<'v>,
}

impl<'a> Replayer<'_, 'a> {
    fn route(self, path: &Path, depart: i64, cost: Cost) -> Result<Route<'a>, Error> {
        let route = Route::travel(self.view, self.metric, path, Some(Zone::of(self.view).at(depart)))?;
        if route.exact_cost() == cost { Ok(route) } else { Err(Error::damaged()) }
    }

    fn collect(self, routes: &mut Vec<Route<'a>>) -> impl FnMut(Journey, &Path) -> Result<(), Error> {
        move |journey, path| self.route(path, journey.depart, journey.cost()).map(|route| routes.push(route))
    }
}

/// The rounds of one query, with any route that passes no vertex.
struct Rounds<'s> {
    raptor: Raptor<'s>,
    direct: Option<Direct>,
}

impl Rounds<'_> {
    /// No cost here depends on the time.
    fn without_rides(&self) -> Option<Cost> {
        self.raptor.without_rides().or(self.direct.map(|direct| direct.cost))
    }

    fn route_without_rides<'a>(&mut self, replayer: Replayer<'_, 'a>, depart: i64) -> Result<Option<Route<'a>>, Error> {
        if let Some(cost) = self.raptor.without_rides() {
            return replayer.route(self.raptor.unpack_without_rides()?, depart, cost).map(Some);
        }
        let Some(direct) = self.direct else { return Ok(None) };
        let mut path = Path::default();
        direct.write_to(&mut path);
        replayer.route(&path, depart, direct.cost).map(Some)
    }
}

/// The last whole second from which a cost arrives by `due`.
fn last_departure(due: i64, cost: Cost) -> i64 {
    let latest = due - cost.0 as i64;
    latest - latest.rem_euclid(1000)
}

impl<'q> Solver<'q> {
    /// The earliest arrival below the task's bound. Among ties, the path takes the fewest rides, then the least walking,
    /// then the latest first boarding.
    pub(super) fn run_rounds(
        &mut self,
        network: Network<'q>,
        task: &Task<'q>,
        space: &Forward<'_>,
        with_path: bool,
    ) -> Result<Option<Cost>, Error> {
        let depart = space.depart;
        let mut raptor = self.raptor(network, *task, depart..depart + task.bound.0 as i64)?;
        #[cfg_attr(not(feature = "queries"), allow(unused_mut))]
        let mut riding = raptor.earliest_arrival(depart)?;
        match riding {
            // Only its path shows whether a wider pattern's journey matches.
            #[cfg(feature = "queries")]
            Some(cost) if network.is_wider => match raptor.unpack_earliest(depart, cost) {
                Ok(path) if path.matches(task.product) => {}
                Ok(_) | Err(Error::Blob { .. }) => riding = raptor.earliest_in_corridor(space, cost)?,
                Err(error) => return Err(error),
            },
            Some(cost) if with_path => _ = raptor.unpack_earliest(depart, cost)?,
            _ => {}
        }
        if riding.is_none() && with_path && raptor.without_rides().is_some() {
            raptor.unpack_without_rides()?;
        }
        Ok(riding.or(raptor.without_rides()))
    }

    /// The same with the pattern's penalty for each ride, for a weight below `bound` and a journey of less than `time`.
    pub(super) fn lightest_by_rounds(
        &mut self,
        network: Network<'q>,
        bound: Cost,
        depart: i64,
        time: Cost,
    ) -> Result<Option<Cost>, Error> {
        let penalty = self.query.pattern.ride_penalty.unwrap_or_default();
        let task = self.task(bound.min(time));
        let mut raptor = self.raptor(network, task, depart..depart + task.bound.0 as i64)?;
        let riding = raptor.lightest(depart, penalty, raptor.without_rides().unwrap_or(bound))?;
        if riding.is_none() && raptor.without_rides().is_some() {
            raptor.unpack_without_rides()?;
        }
        Ok(riding.or(raptor.without_rides()))
    }

    fn raptor(&mut self, network: Network<'q>, task: Task<'q>, times: Range<i64>) -> Result<Raptor<'_>, Error> {
        #[cfg(feature = "queries")]
        if let Some(composed) = self.query.pattern.composed.as_deref().filter(|_| network.is_wider)
            && let Some(rides) = &composed.rides
        {
            let view = task.product.view;
            let outer = ComposedLegs::new(&Composer::new(view, &composed.stretches)?, task, self.stats)?;
            let between_rides = Task { product: Product::new(view, rides), first: &[], last: &[], ..task };
            return Raptor::new(network, between_rides, Some(Box::new(outer)), times, self.path, self.stats);
        }
        Raptor::new(network, task, None, times, self.path, self.stats)
    }

    fn rounds(&mut self, network: Network<'q>, times: Range<i64>) -> Result<Rounds<'_>, Error> {
        let direct = self.best_direct(&Forward::new(self.product, None), self.horizon);
        let task = self.task(direct.map_or(self.horizon, |direct| direct.cost));
        Ok(Rounds { raptor: self.raptor(network, task, times)?, direct })
    }

    fn until(&self, due: i64) -> Range<i64> {
        due - self.horizon.0 as i64 - 1000..due
    }

    #[cfg(feature = "queries")]
    pub fn cost_without_rides(&mut self, time: Time) -> Result<Option<Cost>, Error> {
        let super::Method::Raptor(network, _) = self.plan.method else { return Err(Error::damaged()) };
        Ok(self.rounds(network, time.unix_millis()..time.unix_millis())?.without_rides())
    }

    /// How long before `arrive` one must leave at the least.
    pub(super) fn lead_by_rounds(&mut self, network: Network<'q>, arrive: Time) -> Result<Option<Cost>, Error> {
        let due = arrive.unix_millis();
        let mut rounds = self.rounds(network, self.until(due))?;
        Ok(rounds.raptor.least_lead(due)?.or(rounds.without_rides()))
    }

    /// The fastest first.
    pub(super) fn choices_from<'a>(
        &mut self,
        network: Network<'q>,
        view: &View<'a>,
        depart: i64,
    ) -> Result<Vec<Route<'a>>, Error> {
        let replayer = Replayer { view, metric: self.product.metric };
        let mut rounds = self.rounds(network, depart..depart + self.horizon.0 as i64)?;
        let mut routes = Vec::from_iter(rounds.route_without_rides(replayer, depart)?);
        rounds.raptor.choices_from(depart, &mut replayer.collect(&mut routes))?;
        routes.reverse();
        Ok(routes)
    }

    /// The latest departure first.
    pub(super) fn choices_until<'a>(
        &mut self,
        network: Network<'q>,
        view: &View<'a>,
        due: i64,
    ) -> Result<Vec<Route<'a>>, Error> {
        let replayer = Replayer { view, metric: self.product.metric };
        let mut rounds = self.rounds(network, self.until(due))?;
        let on_foot = rounds.without_rides().map(|cost| last_departure(due, cost));
        let mut routes =
            Vec::from_iter(on_foot.map(|depart| rounds.route_without_rides(replayer, depart)).transpose()?.flatten());
        // A ride must let one leave a whole second later.
        let bound = on_foot.map_or(rounds.raptor.bound(), |depart| Cost((due - depart - 999).max(0) as u64));
        rounds.raptor.choices_until(due, bound, &mut replayer.collect(&mut routes))?;
        routes.reverse();
        Ok(routes)
    }

    /// In order of departure. The journey without a ride stands once, at the start.
    pub(super) fn window_by_rounds<'a>(
        &mut self,
        network: Network<'q>,
        view: &View<'a>,
        window: Window,
    ) -> Result<Vec<Route<'a>>, Error> {
        let replayer = Replayer { view, metric: self.product.metric };
        let horizon = self.horizon.0 as i64;
        let end = window.due.unwrap_or(window.last + horizon + 1000);
        let mut rounds = self.rounds(network, window.first..end)?;
        let is_in_time = |route: &Route<'_>| window.due.is_none_or(|due| route.arrival_millis() <= due);
        let on_foot = rounds.route_without_rides(replayer, window.first)?.filter(is_in_time);
        let mut routes = Vec::new();
        rounds.raptor.journeys_in(window, &mut replayer.collect(&mut routes))?;
        // A window in which nothing leaves still shows the next departure.
        if routes.is_empty() && on_foot.is_none() && window.due.is_none() {
            let after = window.last - (window.last - window.first) % 1000 + 1000;
            if let Some(next) = rounds.raptor.next_departure(after)? {
                rounds.raptor.cover(next..next + horizon + 1000);
                rounds
                    .raptor
                    .journeys_in(Window { first: next, last: next, due: None }, &mut replayer.collect(&mut routes))?;
            }
        }
        crate::sort::short_by_key(&mut routes, |route| {
            (route.departure_millis(), core::cmp::Reverse(route.arrival_millis()))
        });
        routes.splice(..0, on_foot);
        Ok(routes)
    }
}
