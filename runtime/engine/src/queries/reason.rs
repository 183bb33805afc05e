//! Why a query has no route, found by asking again without one of its limits.

use super::cost;
use crate::{
    Engine, Error, Location, Query, Router,
    metric::Product,
    query::Constraints,
    snap::{self, Side},
};
use core::time::Duration;

/// Most timetables repeat after a week.
const LONG_HORIZON: Duration = Duration::from_secs(8 * 86_400);

#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// A route matches, but none within the budgets.
    Budget,
    /// A route matches, but none that is simple or follows the grammar.
    Constraint,
    /// A journey matches that takes longer than the horizon.
    Horizon,
    /// That end has no street in range.
    Outside(Side),
    /// The pattern needs a kind of edge that the blob lacks.
    NoSuchEdge,
    /// None of the above.
    Pattern,
}

fn diagnose(router: &mut Router<'_>, query: &Query<'_>) -> Result<Reason, Error> {
    if query.prepared.pattern.matches_no_edge() {
        return Ok(Reason::NoSuchEdge);
    }
    let view = router.view.under(query.prepared);
    let product = Product::new(&view, query.prepared);
    let has_rides = product.metric.timetable().is_some();
    let mut relaxed = Query { engine: Engine::Auto, overdo: 0.0, ..query.clone() };
    if query.constraints.has_budgets() {
        let Constraints { vias, is_simple, grammar, .. } = relaxed.constraints;
        relaxed.constraints = Constraints { vias, is_simple, grammar, ..Constraints::default() };
        if cost(router, &relaxed)?.is_some() {
            return Ok(Reason::Budget);
        }
    }
    if relaxed.constraints.rule_out_routes() {
        relaxed.constraints = Constraints { vias: relaxed.constraints.vias, ..Constraints::default() };
        if cost(router, &relaxed)?.is_some() {
            return Ok(Reason::Constraint);
        }
    }
    if has_rides && query.horizon < LONG_HORIZON {
        relaxed.horizon = LONG_HORIZON;
        if cost(router, &relaxed)?.is_some() {
            return Ok(Reason::Horizon);
        }
    }
    // A ride needs no street at its stop.
    let is_outside =
        |end: &Location| !(has_rides && matches!(end, Location::Stop(_))) && snap::is_off_the_streets(&view, end);
    let outside = [(&query.from, Side::Source), (&query.to, Side::Target)].into_iter().find(|(end, _)| is_outside(end));
    Ok(outside.map_or(Reason::Pattern, |(_, side)| Reason::Outside(side)))
}

/// `None` if one of its searches ran into a limit on work or memory. The router keeps the query's own statistics.
pub fn why_no_route(router: &mut Router<'_>, query: &Query<'_>) -> Option<Reason> {
    let stats = router.stats;
    let reason = diagnose(router, query).ok();
    router.stats = stats;
    reason
}
