//! The queries that a device seldom needs: vias, budgets, alternatives, simple paths, grammars, matrices, reach, the best
//! order of stops, and map matching.
//!
//! Most follow Barrett, Jacob and Marathe, *Formal-language-constrained path problems* (2000).

mod alternatives;
mod constrained;
mod earley;
mod many_to_many;
mod matching;
mod one_to_all;
mod order;
mod percentiles;
pub mod plan;
mod reach;
mod reason;
mod searched;
mod simple;
mod substitute;
mod via_window;
mod vias;

pub use alternatives::alternatives;
pub use many_to_many::{Cell, Destinations, Table, destinations, matrix_percentiles, matrix_row};
pub use matching::{Fix, MatchedFix, Matching, matchings};
pub use order::{Termini, best_order, best_order_of_vias};
pub use reach::{Reach, Reached, drawings, reach};
pub use reason::{Reason, why_no_route};
pub use searched::searched;
pub use substitute::{Substitute, nearest_substitute};
pub use vias::parts;

use crate::{
    Error, Query, Route, Router, Totals,
    solver::{self, Clock, by_the_clock},
};
use alloc::vec::Vec;
use constrained::solve_constrained;
use core::time::Duration;

/// The best route under the query's pattern and its constraints.
pub fn route<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
    if query.constraints.has_vias() {
        vias::route(router, query)
    } else if query.constraints.rule_out_routes() {
        any_constrained_route(router, query)
    } else {
        solver::route(router, query)
    }
}

/// A best route under any constraints but vias, without the work of choosing among ties.
fn any_constrained_route<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
    let ask = &mut |router: &mut Router<'a>, query: &Query<'_>| {
        solve_constrained(router, query, |solver| solver.any_route()).map(Vec::from_iter)
    };
    Ok(by_the_clock(router, query, ask)?.pop())
}

pub fn cost(router: &mut Router<'_>, query: &Query<'_>) -> Result<Option<Totals>, Error> {
    if query.constraints.has_vias() || Clock::of(&router.view, query)?.is_some() {
        Ok(route(router, query)?.as_ref().map(Totals::of))
    } else if query.constraints.rule_out_routes() {
        solve_constrained(router, query, |solver| solver.totals())
    } else {
        solver::cost(router, query)
    }
}

pub fn choices<'a>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    window: Option<Duration>,
) -> Result<Vec<Route<'a>>, Error> {
    let constraints = &query.constraints;
    match window {
        _ if !constraints.are_given() => solver::choices(router, query, window),
        None => route(router, query).map(Vec::from_iter),
        Some(_) if constraints.bind_more_than_distances() => Err(Error::Query {
            cause: "a window cannot be combined with a limit on sharing, a grammar or a simple path",
        }),
        Some(length) if constraints.has_vias() => via_window::journeys(router, query, length),
        Some(_) => by_the_clock(router, query, &mut |router, query| {
            solve_constrained(router, query, |solver| solver.journeys(window))
        }),
    }
}
