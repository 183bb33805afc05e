//! The choices between journeys with rides: by their number of rides, and over a window of departures.

use super::solver::Solver;
use crate::{Error, Mode, Route, Time, query::When, search::Forward, time::Zone, view::View};
use alloc::{vec, vec::Vec};
use core::time::Duration;
use wayword_formats::Cost;

const MAX_WINDOW: Duration = Duration::from_secs(48 * 3600);

fn rides(route: &Route<'_>) -> u32 {
    route.legs().filter(|leg| leg.mode() == Mode::Ride).count() as u32
}

/// Its departure and arrival in Unix milliseconds.
fn span(route: &Route<'_>) -> (i64, i64) {
    let depart = route.depart().map_or(0, Time::unix_millis);
    (depart, depart + route.exact_cost().0 as i64)
}

/// Drops each journey that another matches in departure, arrival and rides. One without rides can leave at any time.
fn keep_worthwhile(routes: &mut Vec<Route<'_>>) {
    routes.sort_by_key(|route| (core::cmp::Reverse(span(route).0), span(route).1, rides(route)));
    let on_foot =
        routes.iter().filter(|route| rides(route) == 0).map(Route::exact_cost).min().unwrap_or(Cost::INFINITE);
    let mut kept: Vec<(i64, u32)> = Vec::new();
    routes.retain(|route| {
        let own = (span(route).1, rides(route));
        let is_beaten =
            kept.iter().any(|later| later.0 <= own.0 && later.1 <= own.1) || own.1 > 0 && route.exact_cost() >= on_foot;
        kept.push(own);
        !is_beaten
    });
    routes.reverse();
}

impl Solver<'_> {
    pub fn journeys<'a>(&mut self, view: &View<'a>, window: Option<Duration>) -> Result<Vec<Route<'a>>, Error> {
        if window > Some(MAX_WINDOW) {
            return Err(Error::Query { cause: "a window is at most 48 hours long" });
        }
        let Some((depart, cost)) = self.best(true)? else { return Ok(Vec::new()) };
        let Some((depart, when)) = depart.zip(self.when).filter(|_| self.has_rides()) else {
            return Ok(vec![self.replay(view, depart, cost)?]);
        };
        let window = window.map(|window| window.as_millis() as i64);
        match (when, window) {
            (When::Depart(_), None) => self.by_rides(view, depart, self.horizon),
            (When::Depart(_), Some(window)) => self.over_window(view, depart, window, None),
            (When::Arrive(arrive), None) => self.by_rides_until(view, depart, arrive),
            (When::Arrive(arrive), Some(window)) => {
                let first = Zone::of(view).at(depart.unix_millis() - window);
                self.over_window(view, first, window, Some(arrive))
            }
        }
    }

    /// The costs below `bound` that are the best for their number of rides, the least first.
    fn front(&mut self, depart: Time, bound: Cost, most_rides: u32) -> Result<Vec<(Cost, u32)>, Error> {
        let space = Forward::new(self.product, Some(depart));
        let direct = self.direct(&space, bound).map(|(cost, _)| cost);
        self.pareto(&self.task(direct.unwrap_or(bound)), &space, Some(most_rides), false)?;
        let mut front: Vec<(Cost, u32)> =
            self.memory.pareto.winners.iter().map(|winner| (winner.cost, winner.rides)).collect();
        front.extend(direct.filter(|_| front.iter().all(|&(_, rides)| rides > 0)).map(|cost| (cost, 0)));
        Ok(front)
    }

    /// Of the routes with at most that cost and that many rides, the one that walks least. Counting the walk in
    /// `front` would keep many more labels than this search, whose bound is tight.
    fn least_walking<'a>(
        &mut self,
        view: &View<'a>,
        depart: Time,
        (cost, rides): (Cost, u32),
    ) -> Result<Option<Route<'a>>, Error> {
        let space = Forward::new(self.product, Some(depart));
        let bound = cost + Cost(1);
        if let Some((cost, ends)) = self.direct(&space, bound) {
            self.take_direct(ends);
            return self.replay(view, Some(depart), cost).map(Some);
        }
        self.pareto(&self.task(bound), &space, Some(rides), true)?;
        self.memory.pareto.winners.first().map(|winner| self.replay(view, Some(depart), winner.cost)).transpose()
    }

    fn by_rides<'a>(&mut self, view: &View<'a>, depart: Time, bound: Cost) -> Result<Vec<Route<'a>>, Error> {
        let front = self.front(depart, bound, u32::MAX)?;
        front.into_iter().filter_map(|best| self.least_walking(view, depart, best).transpose()).collect()
    }

    /// For each number of rides the latest departure, given the latest of all.
    fn by_rides_until<'a>(&mut self, view: &View<'a>, latest: Time, arrive: Time) -> Result<Vec<Route<'a>>, Error> {
        let mut routes = Vec::new();
        let mut most_rides = u32::MAX;
        let mut least = arrive.unix_millis().div_euclid(1000) - latest.unix_millis().div_euclid(1000);
        loop {
            let mut best = None;
            let lead = self.least_lead(least, |solver, lead| {
                let depart = solver.before(arrive, lead);
                let found = solver.front(depart, solver.time_left(depart, arrive), most_rides)?.pop();
                best = found.or(best);
                Ok(found.is_some())
            })?;
            let Some((lead, best)) = lead.zip(best) else { return Ok(routes) };
            routes.extend(self.least_walking(view, self.before(arrive, lead), best)?);
            let Some(fewer) = best.1.checked_sub(1) else { return Ok(routes) };
            least = lead;
            most_rides = fewer;
        }
    }

    /// Asks again just after each first ride has gone, and lets each journey leave as late as its first ride allows.
    fn over_window<'a>(
        &mut self,
        view: &View<'a>,
        first: Time,
        window: i64,
        arrive: Option<Time>,
    ) -> Result<Vec<Route<'a>>, Error> {
        let zone = Zone::of(view);
        let last = first.unix_millis() + window;
        let mut routes = Vec::new();
        let mut next = Some(first.unix_millis());
        while let Some(depart) = next.take().filter(|&next| next <= last).map(|next| zone.at(next)) {
            for route in
                self.by_rides(view, depart, arrive.map_or(self.horizon, |arrive| self.time_left(depart, arrive)))?
            {
                let Some(wait) = route.legs().find(|leg| leg.mode() == Mode::Ride).map(|leg| leg.wait() as i64 * 1000)
                else {
                    routes.extend((depart == first).then_some(route));
                    continue;
                };
                let later = zone.at(depart.unix_millis() + wait);
                // With delays before the first ride, leaving later may take longer and miss it.
                let route = self
                    .least_walking(view, later, (route.exact_cost() - Cost(wait as u64), rides(&route)))?
                    .unwrap_or(route);
                next = Some(next.unwrap_or(i64::MAX).min(span(&route).0 + 1000));
                routes.push(route);
            }
        }
        keep_worthwhile(&mut routes);
        // A window in which nothing leaves still shows the next departure.
        let soonest = routes.first().map_or(last, |route| span(route).0);
        routes.retain(|route| span(route).0 <= last.max(soonest));
        Ok(routes)
    }
}
