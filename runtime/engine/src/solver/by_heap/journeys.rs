//! Journeys under a pattern that has no core, by multi-criteria searches on the product graph.

use super::ByHeap;
use crate::{
    Error, Route, Time,
    index::Window,
    search::{Amounts, Criteria, Output},
    solver::{Best, Cutoff, journeys::keep_undominated, least_lead},
    time::Zone,
};
use alloc::vec::Vec;
use wayword_formats::Cost;

type MaybeRoute<'a> = Result<Option<Route<'a>>, Error>;
type Routes<'a> = Result<Vec<Route<'a>>, Error>;

/// A point of the Pareto set from one departure, or until one arrival.
#[derive(Clone, Copy)]
pub struct Choice {
    pub cost: Cost,
    pub rides: u32,
}

/// The criteria of a search that counts rides, up to `most`.
fn counting_rides(most: u32) -> Criteria<'static> {
    Criteria { most_rides: Some(most), ..Criteria::default() }
}

impl<'a> ByHeap<'_, 'a> {
    pub fn choices_from(&mut self, depart: Time, out: &mut Output<'_>) -> Routes<'a> {
        let problem = self.problem;
        if problem.has_extras() {
            return self.by_rides(
                depart,
                problem.cutoff(Some(depart), problem.horizon()),
                counting_rides(u32::MAX),
                out,
            );
        }
        let set = self.pareto_set(depart, problem.horizon(), counting_rides(u32::MAX), out)?;
        set.into_iter().filter_map(|choice| self.boarding_last(depart, choice, out).transpose()).collect()
    }

    /// Of the routes with the least cost, the one with the fewest rides, then the least walking, then the latest boarding.
    pub fn best_of_ties(&mut self, depart: Time, cost: Cost, out: &mut Output<'_>) -> MaybeRoute<'a> {
        let fewest = self.pareto_set(depart, cost + Cost(1), counting_rides(u32::MAX), out)?.first().copied();
        fewest.map_or(Ok(None), |choice| self.boarding_last(depart, choice, out))
    }

    /// Tries leaving just too late for the first ride, for as long as that arrives as early and walks no more.
    fn boarding_last(&mut self, depart: Time, choice: Choice, out: &mut Output<'_>) -> MaybeRoute<'a> {
        let problem = self.problem;
        let Some(mut best) = self.least_walking(depart, choice, None, out)? else { return Ok(None) };
        if choice.rides == 0 {
            return Ok(Some(best));
        }
        let mut delay = 0;
        loop {
            delay = (best.first_wait() + 1000).max(delay + 1000);
            let Some(cost) = choice.cost.0.checked_sub(delay as u64).map(Cost) else { break };
            let later = Zone::of(problem.view).at(depart.unix_millis() + delay);
            match self.least_walking(later, Choice { cost, ..choice }, None, out)? {
                Some(other) if other.walk_meters() <= best.walk_meters() => {
                    best = problem.replay(out.path, Best { depart: Some(depart), cost: choice.cost })?;
                }
                _ => break,
            }
        }
        Ok(Some(best))
    }

    /// Without preferences: the costs below `bound` that are the best for their number of rides, the least first.
    fn pareto_set(
        &mut self,
        depart: Time,
        bound: Cost,
        rides: Criteria<'_>,
        out: &mut Output<'_>,
    ) -> Result<Vec<Choice>, Error> {
        let space = self.problem.forward(Some(depart));
        let direct = self.problem.best_direct(&space, Cutoff::below(bound)).filter(|_| !rides.needs_ride);
        let cutoff = Cutoff::below(direct.map_or(bound, |direct| direct.cost));
        let search = self.pareto_search(&space, cutoff, rides, out)?;
        let mut set = Vec::from_iter(search.optima.iter().map(|best| Choice { cost: best.cost, rides: best.rides }));
        if set.iter().all(|choice| choice.rides > 0) {
            set.extend(direct.map(|direct| Choice { cost: direct.cost, rides: 0 }));
        }
        Ok(set)
    }

    /// Of the routes with at most that cost and that many rides, the one that walks least. Counting the walk in
    /// `pareto_set` would keep many more labels than this search does, whose bound is tight.
    fn least_walking(
        &mut self,
        depart: Time,
        choice: Choice,
        due: Option<i64>,
        out: &mut Output<'_>,
    ) -> MaybeRoute<'a> {
        let problem = self.problem;
        let space = problem.forward(Some(depart));
        let cutoff = Cutoff { weight: choice.cost + Cost(1), due };
        let cost = match problem.best_direct(&space, cutoff).filter(|_| choice.rides == 0) {
            Some(direct) => {
                direct.write_to(out.path);
                Some(direct.cost)
            }
            None => {
                let rides = Criteria { needs_ride: choice.rides > 0, ..counting_rides(choice.rides) };
                let caps = Amounts { walked: Some(u64::MAX), ..Amounts::default() };
                let criteria = Criteria { caps, prefers_less_walking: true, ..rides };
                self.pareto_search(&space, cutoff, criteria, out)?.optima.first().map(|best| best.cost)
            }
        };
        cost.map(|cost| problem.replay(out.path, Best { depart: Some(depart), cost })).transpose()
    }

    /// The best route for each number of rides.
    fn by_rides(&mut self, depart: Time, cutoff: Cutoff, rides: Criteria<'_>, out: &mut Output<'_>) -> Routes<'a> {
        // Preferences say what is better, so their ties are not worth further searches.
        if self.problem.has_extras() {
            return self.optimal_routes(Some(depart), cutoff, rides, out);
        }
        let set = self.pareto_set(depart, cutoff.weight, rides, out)?;
        set.into_iter().filter_map(|choice| self.least_walking(depart, choice, None, out).transpose()).collect()
    }

    /// For each number of rides the latest departure, given the latest of all.
    pub fn latest_by_rides(&mut self, latest: Time, arrive: Time, out: &mut Output<'_>) -> Routes<'a> {
        let problem = self.problem;
        let zone = Zone::of(problem.view);
        let mut routes = Vec::new();
        let mut rides = counting_rides(u32::MAX);
        let mut least = arrive.unix_millis().div_euclid(1000) - latest.unix_millis().div_euclid(1000);
        loop {
            let mut fewest_rides = None;
            let lead = least_lead(least, problem.horizon(), |lead| -> Result<bool, Error> {
                let depart = zone.before(arrive, lead);
                let found = self.pareto_set(depart, problem.time_left(depart, arrive), rides, out)?.pop();
                fewest_rides = found.or(fewest_rides);
                Ok(found.is_some())
            })?;
            let Some((lead, choice)) = lead.zip(fewest_rides) else { return Ok(routes) };
            routes.extend(self.least_walking(zone.before(arrive, lead), choice, None, out)?);
            let Some(fewer) = choice.rides.checked_sub(1) else { return Ok(routes) };
            least = lead;
            rides = counting_rides(fewer);
        }
    }

    /// With preferences, for each number of rides the departure whose lead and extras together are least.
    pub fn lightest_until(&mut self, arrive: Time, out: &mut Output<'_>) -> Routes<'a> {
        let problem = self.problem;
        let mut routes = Vec::new();
        for lead in self.lightest_leads(arrive, true, out)? {
            let depart = Zone::of(problem.view).before(arrive, problem.whole_seconds(lead.cost, arrive));
            let cutoff = problem.cutoff(Some(depart), problem.time_left(depart, arrive));
            let found = self.by_rides(depart, cutoff, counting_rides(lead.rides), out)?;
            routes.extend(found.into_iter().next());
        }
        Ok(routes)
    }

    /// Moves a journey's departure as late as its first ride allows.
    fn without_first_wait(
        &mut self,
        route: Route<'a>,
        due: Option<i64>,
        out: &mut Output<'_>,
    ) -> Result<Route<'a>, Error> {
        let wait = route.first_wait();
        let later = Zone::of(self.problem.view).at(route.departure_millis() + wait);
        let choice = Choice { cost: route.exact_weight() - Cost(wait as u64), rides: route.rides() as u32 };
        // With delays before the first ride, leaving later may take longer and miss it.
        Ok(self.least_walking(later, choice, due, out)?.unwrap_or(route))
    }

    /// Searches again just after each first ride has gone. A journey without rides can leave at any time, so it competes
    /// by its duration alone. If it took part in each search, it would hide the rides that one has to wait for.
    pub fn in_window(&mut self, window: Window, out: &mut Output<'_>) -> Routes<'a> {
        let problem = self.problem;
        let zone = Zone::of(problem.view);
        let time_left = |depart: i64| window.due.map_or(Cost::INFINITE, |due| Cost((due - depart + 1).max(0) as u64));
        let first = zone.at(window.first);
        let cutoff = problem.cutoff(Some(first), time_left(window.first).min(problem.horizon()));
        let rideless = self.by_rides(first, cutoff, counting_rides(0), out)?.pop();
        let heaviest = rideless.as_ref().map_or(Cost::INFINITE, Route::exact_weight);

        let mut routes = Vec::new();
        let riding = Criteria { needs_ride: true, ..counting_rides(u32::MAX) };
        let mut next = Some(window.first);
        let mut end = window.last;
        // One search past the end shows the journeys that the last departure must beat.
        while let Some(depart) = next.take().filter(|&next| next <= end + 1000) {
            let from_end = |cost: Cost| Cost((cost.0 as i64 + end - depart).max(0) as u64);
            let mut cutoff = problem.cutoff(Some(zone.at(depart)), from_end(problem.horizon()).min(time_left(depart)));
            cutoff.weight = cutoff.weight.min(from_end(heaviest));
            for route in self.by_rides(zone.at(depart), cutoff, riding, out)? {
                let route = self.without_first_wait(route, cutoff.due, out)?;
                next = Some(next.unwrap_or(i64::MAX).min(route.departure_millis() + 1000));
                routes.push(route);
            }
            routes.retain(|route| route.exact_weight() < heaviest && route.exact_cost() < problem.horizon());
            keep_undominated(&mut routes);
            // A window in which nothing leaves still shows the next departure.
            let first_ride = routes.first().filter(|_| rideless.is_none());
            end = first_ride.map_or(window.last, Route::departure_millis).max(window.last);
        }
        routes.splice(..0, rideless);
        routes.retain(|route| route.departure_millis() <= end);
        Ok(routes)
    }
}
