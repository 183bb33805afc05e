//! Journeys under a pattern that has no core, by multi-criteria searches on the product graph.

use super::{
    arrive_by::least_lead,
    earliest::{Best, Solver},
};
use crate::{
    error::Error,
    itinerary::{Mode, Route},
    query::When,
    search::{Amounts, Criteria, Forward},
    time::{Time, Zone},
    view::View,
};
use alloc::vec::Vec;
use core::cmp::Reverse;
use wayword_formats::Cost;

/// A point of the Pareto set from one departure.
#[derive(Clone, Copy)]
struct Choice {
    cost: Cost,
    rides: u32,
}

/// How many rides the journeys of a search may have.
#[derive(Clone, Copy)]
struct Rides {
    at_least_one: bool,
    at_most: u32,
}

impl Rides {
    const ANY: Self = Self { at_least_one: false, at_most: u32::MAX };

    fn criteria(self) -> Criteria<'static> {
        Criteria { most_rides: Some(self.at_most), needs_ride: self.at_least_one, ..Criteria::default() }
    }
}

/// How much later a journey could leave, in whole seconds but counted in milliseconds.
fn first_wait(route: &Route<'_>) -> i64 {
    route.legs().find(|leg| leg.mode() == Mode::Ride).map_or(0, |leg| leg.wait() as i64 * 1000)
}

/// Drops each journey that another matches in departure, weighed arrival and rides, and sorts the rest by departure.
pub(super) fn keep_undominated(routes: &mut Vec<Route<'_>>) {
    crate::sort::short_by_key(routes, |route| {
        (Reverse(route.departure_millis()), route.weighed_arrival(), route.rides())
    });
    let mut later: Vec<(i64, usize)> = Vec::new();
    routes.retain(|route| {
        let is_dominated =
            later.iter().any(|&(arrives, count)| arrives <= route.weighed_arrival() && count <= route.rides());
        later.push((route.weighed_arrival(), route.rides()));
        !is_dominated
    });
    routes.reverse();
}

impl Solver<'_> {
    pub(super) fn choices_by_labels<'a>(&mut self, view: &View<'a>, when: When) -> Result<Vec<Route<'a>>, Error> {
        match when {
            When::Depart(depart) if self.product.metric.has_extras() => {
                let bound = self.within(Some(depart), self.horizon);
                self.by_rides(view, depart, bound, Rides::ANY)
            }
            When::Depart(depart) => {
                let set = self.pareto_set(depart, self.horizon, Rides::ANY)?;
                set.into_iter().filter_map(|choice| self.boarding_last(view, depart, choice).transpose()).collect()
            }
            When::Arrive(arrive) if self.product.metric.has_extras() => self.lightest_until(view, arrive),
            When::Arrive(arrive) => match self.latest_departure(arrive)? {
                Some(latest) => self.by_rides_until(view, latest, arrive),
                None => Ok(Vec::new()),
            },
        }
    }

    /// Of the routes with the least cost, the one with the fewest rides, then the least walking, then the latest boarding.
    pub(super) fn best_of_ties<'a>(
        &mut self,
        view: &View<'a>,
        depart: Time,
        cost: Cost,
    ) -> Result<Option<Route<'a>>, Error> {
        let fewest = self.pareto_set(depart, cost + Cost(1), Rides::ANY)?.first().copied();
        fewest.map_or(Ok(None), |choice| self.boarding_last(view, depart, choice))
    }

    /// Tries leaving just too late for the first ride, for as long as that walks no more.
    fn boarding_last<'a>(&mut self, view: &View<'a>, depart: Time, choice: Choice) -> Result<Option<Route<'a>>, Error> {
        let Some(mut best) = self.least_walking(view, depart, choice)? else { return Ok(None) };
        if choice.rides == 0 {
            return Ok(Some(best));
        }
        let mut delay = 0;
        loop {
            delay = (first_wait(&best) + 1000).max(delay + 1000);
            let Some(cost) = choice.cost.0.checked_sub(delay as u64).map(Cost) else { break };
            let later = Zone::of(view).at(depart.unix_millis() + delay);
            match self.least_walking(view, later, Choice { cost, ..choice })? {
                Some(other) if other.walk_meters() <= best.walk_meters() => {
                    best = self.replay(view, Best { depart: Some(depart), cost: choice.cost })?;
                }
                _ => break,
            }
        }
        Ok(Some(best))
    }

    /// The costs below `bound` that are the best for their number of rides, the least first.
    fn pareto_set(&mut self, depart: Time, bound: Cost, rides: Rides) -> Result<Vec<Choice>, Error> {
        let space = Forward::new(self.product, Some(depart));
        let direct = self.best_direct(&space, bound).filter(|_| !rides.at_least_one).map(|direct| direct.cost);
        let search = self.pareto(&self.task(direct.unwrap_or(bound)), &space, rides.criteria())?;
        let mut set: Vec<Choice> =
            search.optima.iter().map(|best| Choice { cost: best.cost, rides: best.rides }).collect();
        let has_none_without_rides = set.iter().all(|choice| choice.rides > 0);
        set.extend(direct.filter(|_| has_none_without_rides).map(|cost| Choice { cost, rides: 0 }));
        Ok(set)
    }

    /// Of the routes with at most that cost and that many rides, the one that walks least. Counting the walk in
    /// `pareto_set` would keep many more labels than this search, whose bound is tight.
    fn least_walking<'a>(&mut self, view: &View<'a>, depart: Time, choice: Choice) -> Result<Option<Route<'a>>, Error> {
        let space = Forward::new(self.product, Some(depart));
        let bound = choice.cost + Cost(1);
        let cost = match self.best_direct(&space, bound).filter(|_| choice.rides == 0) {
            Some(direct) => {
                direct.write_to(self.path);
                Some(direct.cost)
            }
            None => {
                let rides = Rides { at_least_one: choice.rides > 0, at_most: choice.rides };
                let caps = Amounts { walked: Some(u64::MAX), ..Amounts::default() };
                let criteria = Criteria { caps, prefers_less_walking: true, ..rides.criteria() };
                self.pareto(&self.task(bound), &space, criteria)?.optima.first().map(|best| best.cost)
            }
        };
        cost.map(|cost| self.replay(view, Best { depart: Some(depart), cost })).transpose()
    }

    fn by_rides<'a>(
        &mut self,
        view: &View<'a>,
        depart: Time,
        bound: Cost,
        rides: Rides,
    ) -> Result<Vec<Route<'a>>, Error> {
        // Preferences say what is better, so their ties are not worth further searches.
        if self.product.metric.has_extras() {
            return self.optimal_routes(view, Some(depart), bound, rides.criteria());
        }
        let set = self.pareto_set(depart, bound, rides)?;
        set.into_iter().filter_map(|choice| self.least_walking(view, depart, choice).transpose()).collect()
    }

    /// For each number of rides the latest departure, given the latest of all.
    fn by_rides_until<'a>(&mut self, view: &View<'a>, latest: Time, arrive: Time) -> Result<Vec<Route<'a>>, Error> {
        let zone = Zone::of(view);
        let mut routes = Vec::new();
        let mut rides = Rides::ANY;
        let mut least = arrive.unix_millis().div_euclid(1000) - latest.unix_millis().div_euclid(1000);
        loop {
            let mut fewest_rides = None;
            let lead = least_lead(least, self.horizon, |lead| {
                let depart = zone.before(arrive, lead);
                let found = self.pareto_set(depart, self.time_left(depart, arrive).min(self.horizon), rides)?.pop();
                fewest_rides = found.or(fewest_rides);
                Ok(found.is_some())
            })?;
            let Some((lead, choice)) = lead.zip(fewest_rides) else { return Ok(routes) };
            routes.extend(self.least_walking(view, zone.before(arrive, lead), choice)?);
            let Some(fewer) = choice.rides.checked_sub(1) else { return Ok(routes) };
            least = lead;
            rides.at_most = fewer;
        }
    }

    /// With preferences, for each number of rides the departure whose lead and extras together are least.
    fn lightest_until<'a>(&mut self, view: &View<'a>, arrive: Time) -> Result<Vec<Route<'a>>, Error> {
        let mut routes = Vec::new();
        for lead in self.lightest_leads(arrive, true)? {
            let depart = Zone::of(view).before(arrive, self.whole_seconds(lead.time, arrive));
            let bound = self.within(Some(depart), self.time_left(depart, arrive).min(self.horizon));
            routes.extend(
                self.by_rides(view, depart, bound, Rides { at_most: lead.rides, ..Rides::ANY })?.into_iter().next(),
            );
        }
        Ok(routes)
    }

    /// The same journey, leaving as late as its first ride allows.
    fn without_first_wait<'a>(&mut self, view: &View<'a>, route: Route<'a>) -> Result<Route<'a>, Error> {
        let wait = first_wait(&route);
        let later = Zone::of(view).at(route.departure_millis() + wait);
        let choice = Choice { cost: route.exact_weight() - Cost(wait as u64), rides: route.rides() as u32 };
        // With delays before the first ride, leaving later may take longer and miss it.
        Ok(self.least_walking(view, later, choice)?.unwrap_or(route))
    }

    /// Asks again just after each first ride has gone. A journey without rides can leave at any time, so it competes by
    /// its duration alone: if it took part in each search, it would hide the rides that one has to wait for.
    pub(super) fn window_by_labels<'a>(
        &mut self,
        view: &View<'a>,
        first: Time,
        last: i64,
        when: When,
    ) -> Result<Vec<Route<'a>>, Error> {
        let zone = Zone::of(view);
        let arrive = if let When::Arrive(arrive) = when { Some(arrive) } else { None };
        let time_left =
            |solver: &Self, depart| arrive.map_or(Cost::INFINITE, |arrive| solver.time_left(depart, arrive));
        let no_rides = Rides { at_least_one: false, at_most: 0 };
        let bound = self.within(Some(first), time_left(self, first).min(self.horizon));
        let rideless = self.by_rides(view, first, bound, no_rides)?.pop();
        let heaviest = rideless.as_ref().map_or(Cost::INFINITE, Route::exact_weight);

        let mut routes = Vec::new();
        let mut next = Some(first.unix_millis());
        let mut end = last;
        // One search past the end shows what the last departure is up against.
        while let Some(depart) = next.take().filter(|&next| next <= end + 1000) {
            let from_end = |cost: Cost| Cost((cost.0 as i64 + end - depart).max(0) as u64);
            let time = from_end(self.horizon).min(time_left(self, zone.at(depart)));
            let bound = self.within(Some(zone.at(depart)), time).min(from_end(heaviest));
            for route in self.by_rides(view, zone.at(depart), bound, Rides { at_least_one: true, ..Rides::ANY })? {
                let route = self.without_first_wait(view, route)?;
                next = Some(next.unwrap_or(i64::MAX).min(route.departure_millis() + 1000));
                routes.push(route);
            }
            routes.retain(|route| route.exact_weight() < heaviest && route.exact_cost() < self.horizon);
            keep_undominated(&mut routes);
            // A window in which nothing leaves still shows the next departure.
            end = routes.first().filter(|_| rideless.is_none()).map_or(last, Route::departure_millis).max(last);
        }
        routes.splice(..0, rideless);

        routes.retain(|route| route.departure_millis() <= end);
        Ok(routes)
    }
}
