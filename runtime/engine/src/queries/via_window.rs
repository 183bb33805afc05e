//! A window of departures by way of some locations: the best route, and again just after each first ride has gone.
//!
//! A route without rides can leave at any time. It is searched apart, since it would hide the rides that one has to wait for.

use super::vias;
use crate::{
    Error, Prepared, Query, Route, Router, Stats, When,
    solver::{checked_window, keep_undominated},
    time::Zone,
};
use alloc::vec::Vec;
use core::time::Duration;
use wayword_formats::Layer;

const SECOND: i64 = 1000;

/// The journeys in order of departure. The one without a ride stands once, first.
pub fn journeys<'a>(router: &mut Router<'a>, query: &Query<'_>, window: Duration) -> Result<Vec<Route<'a>>, Error> {
    let view = router.view;
    let length = checked_window(window)?;
    let has_rides = query.prepared.automaton().layers().has(Layer::Ride);
    let (first, due) = match query.when_or_now(&view)?.filter(|_| has_rides) {
        None => return vias::route(router, query).map(Vec::from_iter),
        Some(When::Depart(first)) => (first.unix_millis(), i64::MAX),
        Some(When::Arrive(due)) => match vias::route(router, query)? {
            Some(latest) => (latest.departure_millis() - length, due.unix_millis()),
            None => return Ok(Vec::new()),
        },
    };
    let last = first + length;
    let mut settled = 0;
    let mut best = |prepared: &Prepared, depart: i64| {
        let when = Some(When::Depart(Zone::of(&view).at(depart)));
        let route = vias::route(router, &Query { prepared, when, ..query.clone() })?;
        settled += router.stats.settled;
        router.stats = Stats { settled, ..router.stats };
        query.limits.check(0, settled).map(|()| route.filter(|route| route.arrival_millis() <= due))
    };

    let [without_rides, with_rides] = query.prepared.split_by_rides(&view)?;
    let rideless = best(&without_rides, first)?;
    let mut routes = Vec::new();
    let mut next = first;
    // The search past the end shows the journey that the last departure must beat.
    while let Some(route) = best(&with_rides, next)? {
        let later = if route.first_wait() > 0 { best(&with_rides, next + route.first_wait())? } else { None };
        let route = later.filter(|later| later.weighed_arrival() <= route.weighed_arrival()).unwrap_or(route);
        next = route.departure_millis() + SECOND;
        routes.push(route);
        if next > last + SECOND {
            break;
        }
    }
    routes.retain(|route| rideless.as_ref().is_none_or(|walk| route.exact_weight() < walk.exact_weight()));
    keep_undominated(&mut routes);
    // A window in which nothing leaves still shows the next departure.
    let end = routes.first().filter(|_| rideless.is_none()).map_or(last, Route::departure_millis).max(last);
    routes.retain(|route| route.departure_millis() <= end);
    routes.splice(..0, rideless);
    Ok(routes)
}
