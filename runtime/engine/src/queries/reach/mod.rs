//! Everything that a pattern reaches from one location within a cost or, for an arrival, everything from which it reaches there.

mod lines;
mod stops;

use super::{
    one_to_all::OneToAll,
    percentiles::{STEP, departure_count, nearest_rank},
};
use crate::{
    Router,
    direction::Direction,
    error::Error,
    index::Catalog,
    location::{Coordinate, Location},
    metric::Node,
    pattern::Automaton,
    query::{Query, When},
    search::{self, Forward},
    solver::Clock,
    time::Zone,
    view::View,
};
use alloc::vec::Vec;
use core::time::Duration;
use stops::Stops;
use wayword_formats::{Cost, Id, Moment, Point, Ragged, SiteId};

/// What can be reached within a cost.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reach {
    /// Junctions, stops or a table's nodes, the nearest first.
    pub locations: Vec<Reached>,
    /// The edges, or their first parts, on which a matching route can end.
    pub lines: Vec<Vec<Coordinate>>,
}

/// One location within reach.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reached {
    /// How a query would name it.
    pub location: Location,
    /// `None` on a table without coordinates.
    pub point: Option<Coordinate>,
    /// In seconds, or the table's own unit.
    pub cost: f64,
}

/// Costs of sites or nodes, from one departure or from several.
struct Samples<K>(Vec<(K, Cost)>);

impl<K: Ord + Copy> Samples<K> {
    /// Adds one departure's costs that are below a bound. For each key the least counts or, if they come in order of weight, the first.
    fn add(&mut self, costs: impl Iterator<Item = (K, Cost)>, are_in_order: bool, bound: Cost) {
        let mut costs = Vec::from_iter(costs);
        if are_in_order {
            costs.sort_by_key(|&(key, _)| key)
        } else {
            costs.sort_unstable()
        }
        costs.dedup_by_key(|&mut (key, _)| key);
        costs.retain(|&(_, cost)| cost < bound);
        self.0.append(&mut costs);
    }

    fn medians(mut self, departures: usize) -> Vec<(K, Cost)> {
        let rank = nearest_rank(50, departures);
        self.0.sort_unstable();
        self.0.chunk_by(|one, other| one.0 == other.0).filter_map(|costs| costs.get(rank).copied()).collect()
    }
}

/// What lies within a cost. With a window, each cost is the median over its departures.
struct Explored<'q> {
    origin: OneToAll<'q>,
    nodes: Vec<(Node, Cost)>,
    /// These two are empty unless locations were asked for.
    sites: Vec<(SiteId, Cost)>,
    stops: Stops,
}

fn bound(view: &View<'_>, within: f64) -> Result<Cost, Error> {
    if within.is_nan() || within < 0.0 {
        return Err(Error::Query { cause: "the cost to reach within is a number from 0 up" });
    }
    Ok(Cost((within * f64::from(view.facts.cost_scale) + 1e-6) as u64).min(Cost::INFINITE) + Cost(1))
}

impl<'q> Explored<'q> {
    fn new(
        router: &'q mut Router<'_>,
        query: &'q Query<'q>,
        bound: Cost,
        window: Duration,
        with_sites: bool,
    ) -> Result<Self, Error> {
        let departures = departure_count(window)?;
        let departures = if query.prepared.depends_on_time() { departures } else { 1 };
        if query.constraints.are_given() {
            return Err(Error::Query { cause: "a reach takes a pattern and a time, but no via, budget or grammar" });
        }
        let is_backward = matches!(query.when, Some(When::Arrive(_)));
        if is_backward && !window.is_zero() {
            return Err(Error::Query {
                cause: "a reach's window begins at a departure; give one instead of an arrival",
            });
        }
        let direction = if is_backward { Direction::Backward } else { Direction::Forward };
        let mut origin = OneToAll::in_direction(router, query, direction)?;
        origin.task.bound = origin.task.bound.min(bound);
        let product = origin.task.product;
        let has_extras = product.metric.has_extras();
        // A sweep's costs are exact up to 32 bits.
        let overlay = Catalog::new(product.view, query.prepared).exact_overlay()?;
        let overlay = overlay.filter(|_| bound < Cost(u32::MAX.into()));
        let first = origin.space;
        let mut stops = if with_sites { Stops::around(&origin, &query.from) } else { Stops::default() };
        let node_count = product.view.node_count();
        let mut sites = Samples(Vec::new());
        let mut nodes = Samples(Vec::new());
        for departure in 0..departures as i64 {
            if let search::Clock::Forward(first) = first
                && departures > 1
            {
                let time = Zone::of(product.view).at(first.depart + departure * i64::from(STEP));
                origin.space = (&Forward::new(product, Some(time))).into();
            }
            let reached = origin.costs(overlay)?;
            if with_sites {
                let ends = reached.iter().filter(|&&(node, _)| can_end_at(&origin, node));
                let at_sites = ends.map(|&(node, cost)| (product.view.graph.site(node.vertex), cost));
                let at_junctions = at_sites.filter(|(site, _)| site.index() < node_count);
                sites.add(at_junctions.chain(stops.costs(&origin, &reached)), has_extras, origin.task.bound);
            }
            if departures == 1 && !has_extras {
                return Ok(Self { origin, nodes: reached, sites: sites.0, stops });
            }
            nodes.add(reached.into_iter(), has_extras, origin.task.bound);
            query.limits.check(size_of_val(&sites.0[..]) + size_of_val(&nodes.0[..]), origin.stats.settled)?;
        }
        Ok(Self { origin, nodes: nodes.medians(departures), sites: sites.medians(departures), stops })
    }
}

/// A reach counts as one trip from its first departure to its last arrival, and meets the conditions of all that time.
fn moment(view: &View<'_>, query: &Query<'_>, bound: Cost, window: Duration) -> Result<Moment, Error> {
    let length = view.millis(bound - Cost(1)).saturating_add(view.millis(view.cost_of(window)));
    Ok(Clock::of(view, query)?.map_or(Moment::Unknown, |clock| Moment::During(clock.period(length))))
}

pub fn reach(router: &mut Router<'_>, query: &Query<'_>, within: f64, window: Duration) -> Result<Reach, Error> {
    let view = router.view;
    let bound = bound(&view, within)?;
    router.at(moment(&view, query, bound, window)?, |router| {
        let explored = Explored::new(router, query, bound, window, true)?;
        let lines = explored.lines();
        let Explored { sites, stops, .. } = explored;
        let mut costs = sites.into_iter().map(|(site, cost)| (site, view.shown(cost))).collect();
        stops.correct(router, query, window, within, &mut costs)?;
        Ok(Reach { lines, locations: locations(&view, costs) })
    })
}

/// For each limit, the lines that an isochrone is drawn around.
pub fn drawings(
    router: &mut Router<'_>,
    query: &Query<'_>,
    limits: &[f64],
    window: Duration,
) -> Result<Vec<Ragged<usize, Point>>, Error> {
    let bounds: Vec<Cost> = limits.iter().map(|&within| bound(&router.view, within)).collect::<Result<_, _>>()?;
    let widest = bounds.iter().copied().max().unwrap_or(Cost(1));
    router.at(moment(&router.view, query, widest, window)?, |router| {
        let explored = Explored::new(router, query, widest, window, false)?;
        Ok(bounds.into_iter().map(|bound| explored.drawing(bound)).collect())
    })
}

/// Whether the search may end at a node. Backwards, that is where a route may begin.
fn can_end_at(origin: &OneToAll<'_>, node: Node) -> bool {
    let product = origin.task.product;
    let role = || product.view.graph.role(node.vertex);
    match origin.space.direction() {
        Direction::Forward => product.automaton.accepts(node.state) && role().ends(),
        Direction::Backward => node.state == Automaton::START && role().starts(),
    }
}

fn locations(view: &View<'_>, mut sites: Vec<(SiteId, f64)>) -> Vec<Reached> {
    sites.sort_unstable_by(|one, other| one.1.total_cmp(&other.1).then(one.0.cmp(&other.0)));
    let describe = |(site, cost)| Reached {
        location: view.location_of(site),
        point: view.graph.point(site).map(Coordinate),
        cost,
    };
    sites.into_iter().map(describe).collect()
}
