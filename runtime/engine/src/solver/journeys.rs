//! The choices between journeys with rides: by their number of rides, and over a window of departures.

use super::{Attempt, Best, Departure, Solver};
use crate::{Error, Route, Time, When, index::Window};
use alloc::vec::Vec;
use core::time::Duration;

const MAX_WINDOW: Duration = Duration::from_secs(48 * 3600);

/// The length of a window in milliseconds, or an error if it is too long.
pub fn checked_window(window: Duration) -> Result<i64, Error> {
    if window > MAX_WINDOW {
        return Err(Error::Query { cause: "a window is at most 48 hours long" });
    }
    Ok(window.as_millis() as i64)
}

/// The key is no generic function, so that a device's program holds one copy of this sort.
pub fn sort_routes(routes: &mut [Route<'_>], key: fn(&Route<'_>) -> [i64; 3]) {
    routes.sort_by_key(key);
}

/// Drops each journey that another matches in departure, weighed arrival and rides, and sorts the rest by departure.
pub fn keep_undominated(routes: &mut Vec<Route<'_>>) {
    sort_routes(routes, |route| [-route.departure_millis(), route.weighed_arrival(), route.rides() as i64]);
    let mut later: Vec<(i64, usize)> = Vec::new();
    routes.retain(|route| {
        let is_dominated =
            later.iter().any(|&(arrives, count)| arrives <= route.weighed_arrival() && count <= route.rides());
        later.push((route.weighed_arrival(), route.rides()));
        !is_dominated
    });
    routes.reverse();
}

impl<'a> Solver<'_, 'a> {
    /// The route of the search that has just found `best`, or the one that the method prefers among its ties.
    pub fn best_of_ties(&mut self, best: Best) -> Attempt<Route<'a>> {
        let any = self.problem.replay(self.out.path, best)?;
        Ok(self.method.break_ties(best, &mut self.out)?.unwrap_or(any))
    }

    pub fn journeys(&mut self, window: Option<Duration>) -> Attempt<Vec<Route<'a>>> {
        let length = window.map(checked_window).transpose()?;
        let Some(when) = self.problem.when.filter(|_| self.problem.has_rides()) else {
            return self.any_route().map(Vec::from_iter);
        };
        let window = match (when, length) {
            (When::Depart(_), None) => return self.method.choices(when, &mut self.out),
            (When::Arrive(arrive), None) => return self.choices_until(arrive),
            (When::Depart(first), Some(length)) => {
                let first = first.unix_millis();
                Window { first, last: first + length, due: None }
            }
            (When::Arrive(arrive), Some(length)) => {
                let Some(latest) = self.latest_departure(arrive)? else { return Ok(Vec::new()) };
                let last = latest.unix_millis();
                Window { first: last - length, last, due: Some(arrive.unix_millis()) }
            }
        };
        self.method.window(window, &mut self.out)
    }

    /// The latest departure for each number of rides. The best route of all may leave with the first of these journeys and
    /// arrive sooner by taking more rides. It then stands before that journey.
    fn choices_until(&mut self, arrive: Time) -> Attempt<Vec<Route<'a>>> {
        let mut routes = self.method.choices(When::Arrive(arrive), &mut self.out)?;
        let Some((latest, depart)) = routes.first().and_then(|first| Some((first, first.exact_departure()?))) else {
            return Ok(routes);
        };
        let within =
            if self.problem.has_extras() { self.problem.time_left(depart, arrive) } else { latest.exact_cost() };
        let found = self.method.earliest(Departure { time: Some(depart), within, with_path: true }, &mut self.out)?;
        if let Some(cost) = found.filter(|&cost| cost < latest.exact_weight()) {
            routes.insert(0, self.best_of_ties(Best { depart: Some(depart), cost })?);
        }
        Ok(routes)
    }
}
