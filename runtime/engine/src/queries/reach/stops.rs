//! The costs of stops. A stop is more than its own site: a station is reached at any of its platforms, and a vehicle ends
//! on the nearest street, from where the traveller walks. So stops get the goals that a route to them would have.

use crate::{
    Error, Location, Query, Route, Router, Time, When,
    direction::Direction,
    metric::Node,
    pattern::Automaton,
    queries::{destinations, many_to_many::Goals, matrix_percentiles, one_to_all::OneToAll},
    search::{Space, StraightLine},
    snap::{Ends, RANGE_METERS, Side, Terminal},
    solver::any_route,
    view::stop_location,
};
use alloc::{vec, vec::Vec};
use core::time::Duration;
use wayword_formats::{Cost, Id, SiteId, StopId, ids};

/// The stops that may lie within reach.
#[derive(Default)]
pub struct Stops {
    sites: Vec<SiteId>,
    goals: Goals,
    /// Each goal with the position of its stop, sorted by node.
    by_node: Vec<(Terminal, usize)>,
    /// For each vertex, whether it has a goal.
    is_goal: Vec<bool>,
    /// The stops whose costs the search from the origin cannot tell.
    is_doubtful: Vec<bool>,
}

/// Rules out the stops that lie too far from the origin in a straight line.
fn candidates(origin: &OneToAll<'_>) -> Vec<StopId> {
    let product = origin.task.product;
    let Some(timetable) = product.view.timetable else { return Vec::new() };
    let pace = product.automaton.pace();
    // Live data can outrun the blob's speeds.
    let speed = if product.view.live.is_some() {
        0.0
    } else {
        pace.meters_per_cost * product.metric.profile.speedup(product.view)
    };
    let seeds = Vec::from_iter(origin.task.first.iter().map(|&seed| Terminal { cost: Cost::ZERO, ..seed }));
    let straight_line = StraightLine::new(product, &seeds, speed);
    let bound = origin.task.bound + Cost((2.0 * RANGE_METERS / speed).min(1e15) as u64);
    let is_in_range = |stop: StopId| {
        let point = product.view.point(timetable.stops.at(stop).site);
        straight_line.bound(point) < bound
    };
    let has_part_in_range = |&stop: &StopId| is_in_range(stop) || timetable.platforms.of(stop).iter().any(is_in_range);
    ids(timetable.stops.len()).filter(has_part_in_range).collect()
}

/// How long before an arrival at the query's origin one must leave a stop.
fn lead(router: &mut Router<'_>, query: &Query<'_>, from: Location, due: Time) -> Result<Option<f64>, Error> {
    let route = any_route(router, &Query { from, to: query.from.clone(), ..query.clone() })?;
    let seconds = |route: Route<'_>| match query.prepared.depends_on_time() {
        true => (due.unix_millis() - route.departure_millis()) as f64 / 1000.0,
        false => route.cost(),
    };
    Ok(route.map(seconds))
}

impl Stops {
    pub fn around(origin: &OneToAll<'_>, from: &Location) -> Self {
        let product = origin.task.product;
        let Some(timetable) = product.view.timetable else { return Self::default() };
        let stops = candidates(origin);
        let locations = stops.iter().map(|&stop| Ok(stop_location(timetable, stop))).collect();
        let side = if origin.space.direction() == Direction::Forward { Side::Target } else { Side::Source };
        let goals = Goals::new(product, locations, side, false, &mut Ends::default());
        let mut by_node = Vec::new();
        let mut is_goal = vec![false; product.view.graph.vertex_count()];
        for number in 0..stops.len() {
            for &goal in &goals.terminals[number] {
                by_node.push((goal, number));
                is_goal[goal.node.vertex.index()] = true;
            }
        }
        by_node.sort_unstable_by_key(|(goal, _)| goal.node);

        let mut is_doubtful = vec![false; stops.len()];
        let ends_on_street = |number: usize| goals.terminals[number].iter().any(|goal| goal.access.line.is_some());
        for number in origin.near(&goals, from) {
            is_doubtful[number] = ends_on_street(number);
        }
        if let Some(own) = goals.locations.iter().position(|location| location.as_ref() == Some(from)) {
            is_doubtful[own] |= product.automaton.accepts(Automaton::START);
        }
        let sites = stops.iter().map(|&stop| timetable.stops.at(stop).site).collect();
        Self { sites, goals, by_node, is_goal, is_doubtful }
    }

    /// The cost of a stop through each of its goals that is reached, in the order of `reached`.
    pub fn costs(&mut self, origin: &OneToAll<'_>, reached: &[(Node, Cost)]) -> Vec<(SiteId, Cost)> {
        let metric = origin.task.product.metric;
        let needs_labels = metric.has_extras() || metric.longest_walk().is_some();
        let mut costs = Vec::new();
        for &(node, cost) in reached.iter().filter(|(node, _)| self.is_goal.get(node.vertex.index()) == Some(&true)) {
            let first = self.by_node.partition_point(|(goal, _)| goal.node < node);
            for &(goal, number) in self.by_node[first..].iter().take_while(|(goal, _)| goal.node == node) {
                // The way from the street adds weight and walking, so the best node need not give the best route.
                self.is_doubtful[number] |= needs_labels && goal.access.line.is_some() && cost < origin.task.bound;
                costs.push((self.sites[number], origin.space.close(&goal, cost)));
            }
        }
        costs
    }

    /// Replaces the costs of the doubtful stops by those of a matrix, or of single queries.
    pub fn correct(
        self,
        router: &mut Router<'_>,
        query: &Query<'_>,
        window: Duration,
        within: f64,
        costs: &mut Vec<(SiteId, f64)>,
    ) -> Result<(), Error> {
        let doubtful = (0..self.sites.len()).filter(|&number| self.is_doubtful[number]);
        let (sites, locations): (Vec<SiteId>, Vec<_>) =
            doubtful.filter_map(|number| Some((self.sites[number], Ok(self.goals.locations[number].clone()?)))).unzip();
        if sites.is_empty() {
            return Ok(());
        }
        let settled = router.stats.settled;
        let medians = if let Some(When::Arrive(due)) = query.when {
            locations.into_iter().map(|from| lead(router, query, from?, due)).collect::<Result<_, _>>()?
        } else {
            let destinations = destinations(router, query.prepared, locations)?;
            matrix_percentiles(router, query, &destinations, window, &[50])?.remove(0)
        };
        router.stats.settled += settled;
        costs.retain(|(site, _)| sites.binary_search(site).is_err());
        let found = sites.into_iter().zip(medians).filter_map(|(site, cost)| Some((site, cost?)));
        costs.extend(found.filter(|&(_, cost)| cost <= within));
        Ok(())
    }
}
