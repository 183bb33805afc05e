//! Tight lower bounds without an index: a backward search at least costs, to somewhat past the seeds.

use super::{
    dijkstra::Dijkstra,
    guidance::{Potential, Unguided},
    pool::Lease,
    spaces::Space,
    task::{Hop, Task},
};
use crate::{
    engine::Stats,
    geometry::Plane,
    metric::{Node, Product},
    snap::Terminal,
    view::View,
};
use wayword_formats::{Cost, Edge, Layer, Meters};

/// The reversed product graph, under any measure of its edges.
struct Reversed<'a> {
    product: Product<'a>,
    measure: fn(Edge) -> u32,
}

impl Space for Reversed<'_> {
    fn expand(&self, node: Node, cost: Cost, _: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        self.product
            .arcs_into(node, |id, edge, tail| reach(tail, cost + Cost((self.measure)(edge).into()), Hop::Edge(id)));
    }

    /// The access is left out, since it is no whole edge.
    fn open(&self, _: &Terminal) -> Cost {
        Cost::ZERO
    }

    fn close(&self, _: &Terminal, cost: Cost) -> Cost {
        cost
    }
}

/// How far past the nearest seed the search goes, as one in so many of the way there. Routes seldom stray further.
const MARGIN: u64 = 8;
/// A search that is this small is finished anyway, so that it shows which nodes lead nowhere.
const SMALL: u64 = 10_000;

/// The straight line back to the seeds, in millimetres. No street is shorter than that.
struct Homeward<'a> {
    view: &'a View<'a>,
    plane: Plane,
    /// The farthest that a seed lies from the plane's origin, and a metre for the rounding of lengths.
    slack: f64,
}

impl Potential for Homeward<'_> {
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        let meters = libm::sqrt(self.plane.squared_distance(self.view.point_of(node.vertex)?));
        Some(Cost(((meters - self.slack) * 999.0) as u64))
    }
}

pub struct Remaining<'a> {
    search: Lease<'a, Dijkstra>,
    /// What a route over any node that was not settled costs at least, or `None` if there is none.
    beyond: Option<Cost>,
}

impl<'a> Remaining<'a> {
    pub fn cost(task: &Task<'a>) -> Self {
        Self::new(task, |edge| edge.weight)
    }

    fn new(task: &Task<'a>, measure: fn(Edge) -> u32) -> Self {
        let mut search = task.pool.lease::<Dijkstra>();
        if task.product.metric.has_shortcuts() {
            search.clear(task.product);
            return Self { search, beyond: Some(Cost::ZERO) };
        }
        let space = Reversed { product: task.product, measure };
        let reversed = task.reversed();
        let mut stats = Stats::default();
        search.begin(&reversed, &space, &mut Unguided, &mut stats);
        let mut radius = Cost::INFINITE;
        while let Some((parent, node, cost)) = search.settle_below(Cost::INFINITE, &mut stats) {
            if cost > radius && stats.settled > SMALL {
                return Self { search, beyond: Some(cost) };
            }
            if reversed.finishes(node).next().is_some() {
                radius = radius.min(cost + Cost(cost.0 / MARGIN));
            }
            space.expand(node, cost, Cost::INFINITE, |tail, cost, hop| {
                search.offer(tail, cost, parent, hop, &mut Unguided, &mut stats)
            });
        }
        Self { search, beyond: None }
    }

    /// In millimetres, for routes of at most `budget` metres. On streets those lie in an ellipse, which is all that this
    /// searches. A table's lengths, and those of rides, need not fit the map.
    pub fn length(task: &Task<'a>, budget: f64) -> Self {
        let view = task.product.view;
        let measure: fn(Edge) -> u32 = |edge| edge.millimeters;
        let mut seeds = task.first.iter().filter_map(|seed| view.point_of(seed.node.vertex));
        let is_on_streets = !view.is_table() && !task.product.automaton.layers().has(Layer::Ride);
        let Some(origin) = seeds.next().filter(|_| is_on_streets) else { return Self::new(task, measure) };
        let spread = seeds.map(|seed| crate::geometry::distance(origin, seed)).fold(0.0, f64::max);
        let mut homeward = Homeward { view, plane: Plane::never_longer(origin, spread + budget), slack: spread + 1.0 };
        let space = Reversed { product: task.product, measure };
        let mut stats = Stats::default();
        let beyond = Cost(Meters::from_f64(budget).millis + 1);
        let mut search = task.pool.lease::<Dijkstra>();
        search.begin(&task.reversed(), &space, &mut homeward, &mut stats);
        while let Some((parent, node, cost)) = search.settle_below(beyond, &mut stats) {
            space.expand(node, cost, beyond, |tail, cost, hop| {
                search.offer(tail, cost, parent, hop, &mut homeward, &mut stats)
            });
        }
        Self { search, beyond: Some(beyond) }
    }
}

impl Potential for Remaining<'_> {
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        self.search.settled_cost(node).or(self.beyond)
    }
}
