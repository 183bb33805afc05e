//! Tight lower bounds without an index: a backward search at least costs, to somewhat past the seeds.

use super::{
    StraightLine,
    dijkstra::Dijkstra,
    guidance::{Potential, Unguided},
    pool::Lease,
    spaces::Space,
    task::{Hop, Task},
};
use crate::{
    Error,
    engine::Stats,
    geometry::distance,
    metric::{Node, Product},
    snap::Terminal,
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

/// The search goes past the nearest seed by that seed's cost divided by this. Routes seldom stray further.
const MARGIN: u64 = 8;
/// A search that is this small is finished anyway, so that it shows which nodes lead nowhere.
const SMALL: u64 = 10_000;

pub struct Remaining<'a> {
    tree: Lease<'a, Dijkstra>,
    /// A lower bound for every node that was not settled, or `None` if no such node leads to a goal.
    beyond: Option<Cost>,
}

impl<'a> Remaining<'a> {
    pub fn cost(task: &Task<'a>) -> Result<Self, Error> {
        Self::new(task, |edge| edge.weight)
    }

    fn new(task: &Task<'a>, measure: fn(Edge) -> u32) -> Result<Self, Error> {
        let mut tree = task.pool.lease::<Dijkstra>();
        let space = Reversed { product: task.product, measure };
        let reversed = Task { limits: task.limits.lifted(), ..task.reversed() };
        let potential = &mut Unguided;
        let stats = &mut Stats::default();
        let mut search = tree.start(&reversed, &space, potential, stats);
        if task.product.metric.has_shortcuts() {
            return Ok(Self { tree, beyond: Some(Cost::ZERO) });
        }
        let mut radius = Cost::INFINITE;
        let mut count = 0;
        while let Some(settled) = search.next_below(Cost::INFINITE)? {
            count += 1;
            if settled.cost > radius && count > SMALL {
                return Ok(Self { tree, beyond: Some(settled.cost) });
            }
            if reversed.finishes(settled.node).next().is_some() {
                radius = radius.min(settled.cost + Cost(settled.cost.0 / MARGIN));
            }
            search.relax(settled, Cost::INFINITE);
        }
        Ok(Self { tree, beyond: None })
    }

    /// Bounds on the millimetres that are still to be walked. Only the last walk is searched, back to the nearest vehicle.
    pub fn walking(task: &Task<'a>, budget: f64) -> Result<Self, Error> {
        let view = task.product.view;
        let timetable = task.product.metric.timetable();
        let space = Reversed { product: task.product, measure: |edge| edge.millimeters };
        let reversed = Task { limits: task.limits.lifted(), ..task.reversed() };
        let mut beyond = Cost(Meters::from_f64(budget).millis + 1);
        let mut tree = task.pool.lease::<Dijkstra>();
        let potential = &mut Unguided;
        let stats = &mut Stats::default();
        let mut search = tree.start(&reversed, &space, potential, stats);
        while let Some(settled) = search.next_below(beyond)? {
            let vertex = settled.node.vertex;
            if view.graph.layer(vertex) != Layer::Walk
                || timetable.is_some_and(|timetable| timetable.exit(vertex).is_some())
            {
                beyond = settled.cost;
                break;
            }
            search.relax(settled, beyond);
        }
        Ok(Self { tree, beyond: Some(beyond) })
    }

    /// Bounds in millimetres, for routes of at most `budget` metres. On streets such routes lie in an ellipse, and only
    /// the ellipse is searched. A table's lengths, and the lengths of rides, need not fit the map.
    pub fn length(task: &Task<'a>, budget: f64) -> Result<Self, Error> {
        let view = task.product.view;
        let measure: fn(Edge) -> u32 = |edge| edge.millimeters;
        let mut seeds = task.first.iter().filter_map(|seed| view.point_of(seed.node.vertex));
        let is_on_streets = !view.is_table() && !task.product.automaton.layers().has(Layer::Ride);
        let Some(origin) = seeds.next().filter(|_| is_on_streets) else { return Self::new(task, measure) };
        let spread = seeds.map(|seed| distance(origin, seed)).fold(0.0, f64::max);
        let mut to_seeds = StraightLine::of_length(view, origin, spread, budget);
        let space = Reversed { product: task.product, measure };
        let reversed = Task { limits: task.limits.lifted(), ..task.reversed() };
        let beyond = Cost(Meters::from_f64(budget).millis + 1);
        let mut tree = task.pool.lease::<Dijkstra>();
        let stats = &mut Stats::default();
        let mut search = tree.start(&reversed, &space, &mut to_seeds, stats);
        while let Some(settled) = search.next_below(beyond)? {
            search.relax(settled, beyond);
        }
        Ok(Self { tree, beyond: Some(beyond) })
    }
}

impl Potential for Remaining<'_> {
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        self.tree.settled_cost(node).or(self.beyond)
    }
}
