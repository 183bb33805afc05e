//! Everything that a pattern reaches from one location within a cost.

use super::one_to_all::OneToAll;
use crate::{
    error::Error,
    itinerary::Step,
    location::{Coordinate, Location},
    metric::Node,
    query::Query,
    search::{Hop, ParetoSearch, Space, passes},
    solver::Workspace,
};
use alloc::{collections::BTreeMap, vec::Vec};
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

pub fn reach(workspace: &mut Workspace<'_>, query: &Query<'_>, within: f64) -> Result<Reach, Error> {
    if within.is_nan() || within < 0.0 {
        return Err(Error::Query { cause: "the cost to reach within is a number from 0 up" });
    }
    let most = Cost((within * f64::from(workspace.view.facts.cost_scale) + 1e-6) as u64).min(Cost::INFINITE);
    let mut origin = OneToAll::new(workspace, query)?;
    origin.task.bound = origin.task.bound.min(most + Cost(1));
    let search = origin.explore()?;
    Ok(Reach { locations: locations(&origin, &search), lines: lines(&origin, &search) })
}

fn can_end_at(origin: &OneToAll<'_>, node: Node) -> bool {
    let product = origin.task.product;
    product.automaton.accepts(node.state) && product.view.graph.roles.at(node.vertex).ends()
}

fn locations(origin: &OneToAll<'_>, search: &ParetoSearch) -> Vec<Reached> {
    let view = origin.task.product.view;
    let mut least = BTreeMap::<SiteId, Cost>::new();
    for (node, cost) in search.reached().filter(|&(node, _)| can_end_at(origin, node)) {
        let known = least.entry(view.graph.sites.at(node.vertex)).or_insert(cost);
        *known = cost.min(*known);
    }
    let mut sites: Vec<(Cost, SiteId)> = least.into_iter().map(|(site, cost)| (cost, site)).collect();
    sites.sort_unstable();
    let describe = |(cost, site)| Reached {
        location: view.location_of(site),
        point: view.map.points.get(site).map(Coordinate),
        cost: view.shown(cost),
    };
    sites.into_iter().map(describe).collect()
}

fn lines(origin: &OneToAll<'_>, search: &ParetoSearch) -> Vec<Vec<Coordinate>> {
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
    for (node, cost) in search.reached() {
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
