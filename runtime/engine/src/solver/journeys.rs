//! The choices between journeys with rides: by their number of rides, and over a window of departures.

use super::{Attempt, Best, Departure, Method, Problem, any_route, arrive_by::latest_departure};
use crate::{Error, Route, Time, When, index::Window, search::Output};
use alloc::vec::Vec;
use core::{cmp::Reverse, time::Duration};

const MAX_WINDOW: Duration = Duration::from_secs(48 * 3600);

/// The length of a window in milliseconds, or an error if it is too long.
pub fn checked_window(window: Duration) -> Result<i64, Error> {
    if window > MAX_WINDOW {
        return Err(Error::Query { cause: "a window is at most 48 hours long" });
    }
    Ok(window.as_millis() as i64)
}

/// Drops each journey that another matches in departure, weighed arrival and rides, and sorts the rest by departure.
pub fn keep_undominated(routes: &mut Vec<Route<'_>>) {
    routes.sort_by_key(|route| (Reverse(route.departure_millis()), route.weighed_arrival(), route.rides()));
    let mut later: Vec<(i64, usize)> = Vec::new();
    routes.retain(|route| {
        let is_dominated =
            later.iter().any(|&(arrives, count)| arrives <= route.weighed_arrival() && count <= route.rides());
        later.push((route.weighed_arrival(), route.rides()));
        !is_dominated
    });
    routes.reverse();
}

/// The route of the search that has just found `best`, or the one that the method prefers among its ties.
pub fn best_of_ties<'a>(
    problem: &Problem<'_, 'a>,
    method: &mut dyn Method<'a>,
    best: Best,
    out: &mut Output<'_>,
) -> Attempt<Route<'a>> {
    let any = problem.replay(out.path, best)?;
    Ok(method.break_ties(best, out)?.unwrap_or(any))
}

pub fn journeys<'a>(
    problem: &Problem<'_, 'a>,
    method: &mut dyn Method<'a>,
    window: Option<Duration>,
    out: &mut Output<'_>,
) -> Attempt<Vec<Route<'a>>> {
    let length = window.map(checked_window).transpose()?;
    let Some(when) = problem.when.filter(|_| problem.has_rides()) else {
        return any_route(problem, method, out).map(Vec::from_iter);
    };
    match (when, length) {
        (When::Depart(_), None) => method.choices(when, out),
        (When::Arrive(arrive), None) => choices_until(problem, method, arrive, out),
        (When::Depart(first), Some(length)) => {
            let first = first.unix_millis();
            method.window(Window { first, last: first + length, due: None }, out)
        }
        (When::Arrive(arrive), Some(length)) => {
            let Some(latest) = latest_departure(problem, method, arrive, out)? else { return Ok(Vec::new()) };
            let last = latest.unix_millis();
            method.window(Window { first: last - length, last, due: Some(arrive.unix_millis()) }, out)
        }
    }
}

/// The latest departure for each number of rides. The best route of all may leave with the first of these journeys and
/// arrive sooner by taking more rides. It then stands before that journey.
fn choices_until<'a>(
    problem: &Problem<'_, 'a>,
    method: &mut dyn Method<'a>,
    arrive: Time,
    out: &mut Output<'_>,
) -> Attempt<Vec<Route<'a>>> {
    let mut routes = method.choices(When::Arrive(arrive), out)?;
    let Some((latest, depart)) = routes.first().and_then(|first| Some((first, first.exact_departure()?))) else {
        return Ok(routes);
    };
    let within = if problem.has_extras() { problem.time_left(depart, arrive) } else { latest.exact_cost() };
    let found = method.earliest(Departure { time: Some(depart), within, with_path: true }, out)?;
    if let Some(cost) = found.filter(|&cost| cost < latest.exact_weight()) {
        routes.insert(0, best_of_ties(problem, method, Best { depart: Some(depart), cost }, out)?);
    }
    Ok(routes)
}
