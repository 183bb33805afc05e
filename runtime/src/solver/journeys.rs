//! The choices between journeys with rides: by their number of rides, and over a window of departures.

use super::{by_labels::keep_undominated, earliest::Solver, plan::Method};
use crate::{error::Error, index::Window, itinerary::Route, query::When, time::Zone, view::View};
use alloc::vec::Vec;
use core::time::Duration;

const MAX_WINDOW: Duration = Duration::from_secs(48 * 3600);

/// In milliseconds.
pub fn checked_window(window: Duration) -> Result<i64, Error> {
    if window > MAX_WINDOW {
        return Err(Error::Query { cause: "a window is at most 48 hours long" });
    }
    Ok(window.as_millis() as i64)
}

/// The rounds know no penalty. This drops the choices that save less than it, for the rides that they add. Those with the
/// most rides come first.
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

/// The same for a window, given the choices after its end. A journey without rides can leave at any time, and stands first.
fn keep_lighter_in_window(routes: &mut Vec<Route<'_>>, later: &[Route<'_>]) {
    let on_foot = routes.first().is_some_and(|first| first.rides() == 0).then(|| routes.remove(0));
    routes.retain(|route| on_foot.as_ref().is_none_or(|walk| route.exact_weight() < walk.exact_weight()));
    routes.retain(|route| {
        later.iter().all(|rival| route.rides() < rival.rides() || route.weighed_arrival() < rival.weighed_arrival())
    });
    keep_undominated(routes);
    routes.splice(..0, on_foot);
}

impl Solver<'_> {
    pub fn journeys<'a>(&mut self, view: &View<'a>, window: Option<Duration>) -> Result<Vec<Route<'a>>, Error> {
        let length = window.map(checked_window).transpose()?;
        let Some(when) = self.when.filter(|_| self.has_rides()) else {
            let best = self.best(Solver::earliest_arrival, true)?;
            return best.map(|best| self.replay(view, best)).into_iter().collect();
        };
        let window = match (when, length) {
            (_, None) => return self.choices(view, when),
            (When::Depart(first), Some(length)) => {
                Window { first: first.unix_millis(), last: first.unix_millis() + length, due: None }
            }
            (When::Arrive(arrive), Some(length)) => {
                let Some(latest) = self.latest_departure(arrive)? else { return Ok(Vec::new()) };
                Window {
                    first: latest.unix_millis() - length,
                    last: latest.unix_millis(),
                    due: Some(arrive.unix_millis()),
                }
            }
        };
        match self.plan.method {
            Method::Raptor(network, _) if !self.product.metric.has_extras() => {
                return self.window_by_rounds(network, view, window);
            }
            Method::Raptor(network, _) => {
                let mut routes = self.window_by_rounds(network, view, window)?;
                let after = window.last - (window.last - window.first) % 1000 + 1000;
                let mut later = self.choices_from(network, view, after)?;
                later.retain(|route| route.rides() > 0 && window.due.is_none_or(|due| route.arrival_millis() <= due));
                keep_lighter_in_window(&mut routes, &later);
                // Otherwise the next departure is shown, and the rounds do not know which is worth it.
                if routes.first().is_some_and(|first| first.departure_millis() < after) {
                    return Ok(routes);
                }
            }
            _ => {}
        }
        self.window_by_labels(view, Zone::of(view).at(window.first), window.last, when)
    }

    fn choices<'a>(&mut self, view: &View<'a>, when: When) -> Result<Vec<Route<'a>>, Error> {
        let mut routes = match (self.plan.method, when) {
            (Method::Raptor(network, _), When::Depart(time)) => self.choices_from(network, view, time.unix_millis())?,
            (Method::Raptor(network, _), When::Arrive(time)) => {
                self.choices_until(network, view, time.unix_millis())?
            }
            (_, when) => return self.choices_by_labels(view, when),
        };
        if self.product.metric.has_extras() {
            keep_lighter_choices(&mut routes, when);
        }
        Ok(routes)
    }

    /// The best route. `auto` breaks ties as the choices do. A named heap search stays the plain one that it is compared as.
    pub fn journey<'a>(&mut self, view: &View<'a>) -> Result<Option<Route<'a>>, Error> {
        let has_rounds = matches!(self.plan.method, Method::Raptor(..));
        let is_by_time = !self.product.metric.has_extras();
        let needs_labels = is_by_time
            && self.has_rides()
            && !has_rounds
            && self.query.engine == crate::Engine::Auto
            && self.query.overdo == 0.0;
        let Some(best) = self.best(Solver::earliest_arrival, true)? else { return Ok(None) };
        let any = self.replay(view, best)?;
        let chosen = best.depart.filter(|_| needs_labels).map(|depart| self.best_of_ties(view, depart, best.cost));
        Ok(chosen.transpose()?.flatten().or(Some(any)))
    }
}
