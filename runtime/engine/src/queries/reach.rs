//! Everything that a pattern reaches from one location within a cost.

use super::{
    one_to_all::OneToAll,
    percentiles::{STEP, departure_count, nearest_rank},
};
use crate::{
    Router,
    error::Error,
    index::Catalog,
    itinerary::Step,
    location::{Coordinate, Location},
    metric::{Fit, Node},
    query::{Query, When},
    search::{Forward, Hop, Space, passes},
    time::Zone,
    view::View,
};
use alloc::vec::Vec;
use core::{cmp::Reverse, time::Duration};
use wayword_formats::{ClassId, Column, Cost, DirectedSegment, EdgeId, Id, Overlay, Point, Ragged, SiteId, ids};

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
    /// Adds one departure's that are below a bound. For each key the least counts or, if they are in order, the first.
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
    /// Only if they were asked for.
    sites: Vec<(SiteId, Cost)>,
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
        let mut origin = OneToAll::new(router, query)?;
        if matches!(query.when, Some(When::Arrive(_))) {
            return Err(Error::Query { cause: "a reach takes a departure, but no arrival" });
        }
        origin.task.bound = origin.task.bound.min(bound);
        let product = origin.task.product;
        let has_extras = product.metric.has_extras();
        // A sweep's costs are exact up to 32 bits.
        let overlay = Catalog::new(product.view, query.prepared).get::<Overlay>(Fit::Exact)?;
        let overlay = overlay.filter(|_| bound < Cost(u32::MAX.into()));
        let first = origin.space.depart;
        let mut sites = Samples(Vec::new());
        let mut nodes = Samples(Vec::new());
        for departure in 0..departures as i64 {
            if departures > 1 {
                let time = Zone::of(product.view).at(first + departure * i64::from(STEP));
                origin.space = Forward::new(product, Some(time)).by_the_clock();
            }
            let reached = origin.costs(overlay)?;
            if with_sites {
                let ends = reached.iter().filter(|&&(node, _)| can_end_at(&origin, node));
                sites.add(
                    ends.map(|&(node, cost)| (product.view.graph.sites.at(node.vertex), cost)),
                    has_extras,
                    origin.task.bound,
                );
            }
            if departures == 1 && !has_extras {
                return Ok(Self { origin, nodes: reached, sites: sites.0 });
            }
            nodes.add(reached.into_iter(), has_extras, origin.task.bound);
            query.limits.check(size_of_val(&sites.0[..]) + size_of_val(&nodes.0[..]), origin.stats.settled)?;
        }
        Ok(Self { origin, nodes: nodes.medians(departures), sites: sites.medians(departures) })
    }

    /// Reports each edge on which a matching route can end below `bound`, between two fractions of its length. It also
    /// reports each such node from which none leads on.
    fn cover(&self, bound: Cost, mut stretch: impl FnMut(EdgeId, [f32; 2]), mut spot: impl FnMut(Node)) {
        let OneToAll { task, space, .. } = &self.origin;
        let bound = bound.min(task.bound);
        let view = task.product.view;
        let is_ferry = ferry_classes(view);
        let mut cover = |edge, from: f32, start: Cost, end: Cost| {
            if is_ferry[view.graph.edge(edge).class] {
                return;
            }
            let share = (bound - start).0 as f32 / (end - start).0.max(1) as f32;
            stretch(edge, [from, if end < bound { 1.0 } else { from + share * (1.0 - from) }]);
        };
        for seed in task.first.iter().filter(|seed| task.product.automaton.accepts(seed.node.state)) {
            if let Some(part) = seed.access.part.filter(|_| seed.access.line_cost() < bound) {
                cover(part.edge, part.from as f32, seed.access.line_cost(), space.open(seed));
            }
        }
        let is_platform =
            |node: Node| task.product.view.timetable.is_some_and(|table| table.platform(node.vertex).is_some());
        for &(node, cost) in self.nodes.iter().filter(|&&(node, cost)| cost < bound && !is_platform(node)) {
            let mut leads_on = false;
            space.expand(node, cost, bound, |head, end, hop| {
                if let Hop::Edge(edge) = hop
                    && can_end_at(&self.origin, head)
                    && passes(task.product.view, hop)
                {
                    cover(edge, 0.0, cost, end);
                    leads_on = true;
                }
            });
            if !leads_on && can_end_at(&self.origin, node) {
                spot(node);
            }
        }
    }

    fn lines(&self) -> Vec<Vec<Coordinate>> {
        // The farthest of each edge's stretches from one fraction comes first.
        let mut stretches = Vec::new();
        self.cover(
            Cost::INFINITE,
            |edge, [from, to]| stretches.push((edge, from.to_bits(), Reverse(to.to_bits()))),
            |_| {},
        );
        stretches.sort_unstable();
        stretches.dedup_by_key(|&mut (edge, from, _)| (edge, from));
        let view = self.origin.task.product.view;
        let shape = |(edge, from, Reverse(to))| Step::shape_of_edge(view, edge, [from, to].map(f32::from_bits));
        stretches.into_iter().map(shape).filter(|shape| !shape.is_empty()).collect()
    }

    /// The same to draw: a whole street stands once, and a place without one is a line of one point.
    fn drawing(&self, bound: Cost) -> Ragged<usize, Point> {
        let view = self.origin.task.product.view;
        let mut lines = Ragged::default();
        let mut is_drawn = alloc::vec![0u64; view.map.segments.len().div_ceil(64)];
        let mut spots = Vec::new();
        let draw = |edge, stretch| {
            let street = view.graph.subject(edge).filter(|_| stretch == [0.0, 1.0]);
            let Some(segment) = street.map(|directed| DirectedSegment(directed).segment()) else {
                lines.push(Step::shape_of_edge(view, edge, stretch).into_iter().map(Point::from));
                return;
            };
            let word = &mut is_drawn[segment.index() / 64];
            let bit = 1 << (segment.index() % 64);
            if core::mem::replace(word, *word | bit) & bit == 0 {
                lines.push(view.shape(segment));
            }
        };
        self.cover(bound, draw, |node| spots.extend(view.point_of(node.vertex)));
        spots.into_iter().for_each(|spot| _ = lines.push([spot]));
        lines
    }
}

pub fn reach(router: &mut Router<'_>, query: &Query<'_>, within: f64, window: Duration) -> Result<Reach, Error> {
    let view = router.view;
    let explored = Explored::new(router, query, bound(&view, within)?, window, true)?;
    Ok(Reach { lines: explored.lines(), locations: locations(&view, explored.sites) })
}

/// For each limit, the lines that an isochrone is drawn around.
pub fn drawings(
    router: &mut Router<'_>,
    query: &Query<'_>,
    limits: &[f64],
    window: Duration,
) -> Result<Vec<Ragged<usize, Point>>, Error> {
    let bounds: Vec<Cost> = limits.iter().map(|&within| bound(&router.view, within)).collect::<Result<_, _>>()?;
    let explored = Explored::new(router, query, bounds.iter().copied().max().unwrap_or_default(), window, false)?;
    Ok(bounds.into_iter().map(|bound| explored.drawing(bound)).collect())
}

/// Whether each class is a map's ferry. Nobody gets off one midway, so only the streets on its shores are reached.
fn ferry_classes(View { alphabet, map, .. }: &View<'_>) -> Column<ClassId, bool> {
    let is_ferry = |class| !map.segments.is_empty() && alphabet.tags_of(class).any(|tag| tag == "ferry");
    ids(alphabet.actions.len()).map(is_ferry).collect()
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
