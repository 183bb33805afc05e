//! Everything that a pattern reaches from one location within a cost.

use super::{
    one_to_all::OneToAll,
    percentiles::{STEP, departure_count, nearest_rank},
};
use crate::{
    error::Error,
    itinerary::Step,
    location::{Coordinate, Location},
    metric::Node,
    query::{Query, When},
    search::{Forward, Hop, Space, passes},
    solver::Workspace,
    time::Zone,
    view::View,
};
use alloc::{collections::BTreeMap, vec::Vec};
use core::time::Duration;
use wayword_formats::{Cost, EdgeId, SiteId};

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
    /// Adds one departure's, of which the least for each key counts.
    fn add(&mut self, costs: impl Iterator<Item = (K, Cost)>) {
        let mut costs = Vec::from_iter(costs);
        costs.sort_unstable();
        costs.dedup_by_key(|&mut (key, _)| key);
        self.0.append(&mut costs);
    }

    fn medians(mut self, departures: usize) -> Vec<(K, Cost)> {
        let rank = nearest_rank(50, departures);
        self.0.sort_unstable();
        self.0.chunk_by(|one, other| one.0 == other.0).filter_map(|costs| costs.get(rank).copied()).collect()
    }
}

/// With a window, each cost is the median over its departures.
pub fn reach(workspace: &mut Workspace<'_>, query: &Query<'_>, within: f64, window: Duration) -> Result<Reach, Error> {
    if within.is_nan() || within < 0.0 {
        return Err(Error::Query { cause: "the cost to reach within is a number from 0 up" });
    }
    let most = Cost((within * f64::from(workspace.view.facts.cost_scale) + 1e-6) as u64).min(Cost::INFINITE);
    let departures = departure_count(window)?;
    let departures = if query.pattern.depends_on_time() { departures } else { 1 };
    let mut origin = OneToAll::new(workspace, query)?;
    if matches!(query.when, Some(When::Arrive(_))) {
        return Err(Error::Query { cause: "a reach takes a departure, but no arrival" });
    }
    origin.task.bound = origin.task.bound.min(most + Cost(1));
    let product = origin.task.product;
    let first = origin.space.depart;
    let mut sites = Samples(Vec::new());
    let mut nodes = Samples(Vec::new());
    for departure in (0..departures as i64).rev() {
        if departures > 1 {
            origin.space = Forward::new(product, Some(Zone::of(product.view).at(first + departure * i64::from(STEP))));
        }
        let search = origin.explore()?;
        let ends = search.reached().filter(|&(node, _)| can_end_at(&origin, node));
        sites.add(ends.map(|(node, cost)| (product.view.graph.sites.at(node.vertex), cost)));
        nodes.add(search.reached());
        query.limits.check(size_of_val(&sites.0[..]) + size_of_val(&nodes.0[..]), origin.stats.settled)?;
    }
    Ok(Reach {
        locations: locations(product.view, sites.medians(departures)),
        lines: lines(&origin, &nodes.medians(departures)),
    })
}

fn can_end_at(origin: &OneToAll<'_>, node: Node) -> bool {
    let product = origin.task.product;
    product.automaton.accepts(node.state) && product.view.graph.roles.at(node.vertex).ends()
}

fn locations(view: &View<'_>, mut sites: Vec<(SiteId, Cost)>) -> Vec<Reached> {
    sites.sort_unstable_by_key(|&(site, cost)| (cost, site));
    let describe = |(site, cost)| Reached {
        location: view.location_of(site),
        point: view.map.points.get(site).map(Coordinate),
        cost: view.shown(cost),
    };
    sites.into_iter().map(describe).collect()
}

fn lines(origin: &OneToAll<'_>, reached: &[(Node, Cost)]) -> Vec<Vec<Coordinate>> {
    let OneToAll { task, space, .. } = origin;
    let view = task.product.view;
    // For an edge and the fraction at which it is entered, the farthest fraction that is reached.
    let mut stretches = BTreeMap::<(EdgeId, u32), f32>::new();
    let mut cover = |edge, from: f32, start: Cost, end: Cost| {
        let share = if end < task.bound { 1.0 } else { (task.bound - start).0 as f32 / (end - start).0.max(1) as f32 };
        let to = stretches.entry((edge, from.to_bits())).or_insert(from);
        *to = to.max(from + share * (1.0 - from));
    };
    for seed in task.first.iter().filter(|seed| task.product.automaton.accepts(seed.node.state)) {
        if let Some(part) = seed.access.part.filter(|_| seed.access.line_cost() < task.bound) {
            cover(part.edge, part.from as f32, seed.access.line_cost(), space.open(seed));
        }
    }
    for &(node, cost) in reached {
        space.expand(node, cost, task.bound, |head, end, hop| {
            if let Hop::Edge(edge) = hop
                && can_end_at(origin, head)
                && passes(view, hop)
            {
                cover(edge, 0.0, cost, end);
            }
        });
    }
    let shapes =
        stretches.into_iter().map(|((edge, from), to)| Step::shape_of_edge(view, edge, [f32::from_bits(from), to]));
    shapes.filter(|shape| !shape.is_empty()).collect()
}
