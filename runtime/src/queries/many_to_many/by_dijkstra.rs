//! Without an overlay: one search for each origin, which ends once no destination can improve.

use super::{Fence, ManyToMany, Measure};
use crate::{
    engine::Stats,
    error::Error,
    geometry::Plane,
    metric::Node,
    search::{Dijkstra, Forward, Lease, Path, Slot, Space, Task, Unguided},
    snap::Terminal,
    sort,
};
use alloc::{vec, vec::Vec};
use wayword_formats::{Cost, Ragged};

pub struct ByDijkstra<'t> {
    task: Task<'t>,
    /// Each with its destination, sorted by node.
    goals: Vec<(usize, &'t Terminal)>,
    /// Those that have a goal.
    destination_count: usize,
    /// With the squared radius.
    fence: Option<(Plane, f64)>,
    search: Lease<'t, Dijkstra>,
    seeds: Vec<Terminal>,
    /// For each destination, where its best route ends.
    arrivals: Vec<Option<(Slot, &'t Terminal)>>,
}

impl<'t> ByDijkstra<'t> {
    pub fn new(task: Task<'t>, terminals: &'t Ragged<usize, Terminal>, fence: Option<Fence>) -> Self {
        let mut goals = Vec::from_iter(terminals.entries());
        sort::by_key(&mut goals, |(_, goal)| goal.node);
        Self {
            task,
            goals,
            destination_count: (0..terminals.len()).filter(|&number| !terminals[number].is_empty()).count(),
            fence: fence.map(|(centre, meters)| (Plane::at(centre), meters * meters)),
            search: task.pool.lease(),
            seeds: Vec::new(),
            arrivals: vec![None; terminals.len()],
        }
    }

    fn is_outside(&self, node: Node) -> bool {
        let point = || self.task.product.view.point_of(node.vertex);
        self.fence.is_some_and(|(plane, squared)| point().is_some_and(|point| plane.squared_distance(point) > squared))
    }
}

impl ManyToMany for ByDijkstra<'_> {
    fn search(&mut self, seeds: &[Terminal], stats: &mut Stats) -> Result<Vec<Cost>, Error> {
        let space = Forward::new(self.task.product, None);
        let mut costs = vec![Cost::INFINITE; self.arrivals.len()];
        let mut unreached = self.destination_count;
        let mut bound = self.task.bound;
        self.seeds.splice(.., seeds.iter().copied());
        self.search.begin(&Task { first: seeds, ..self.task }, &space, &mut Unguided, stats);
        while let Some((slot, node, cost)) = self.search.settle_below(bound, stats).filter(|_| !self.goals.is_empty()) {
            let first = self.goals.partition_point(|(_, goal)| goal.node < node);
            for &(destination, goal) in self.goals[first..].iter().take_while(|(_, goal)| goal.node == node) {
                let total = space.close(goal, cost);
                if total < costs[destination].min(bound) {
                    unreached -= usize::from(costs[destination] == Cost::INFINITE);
                    costs[destination] = total;
                    self.arrivals[destination] = Some((slot, goal));
                    if unreached == 0 {
                        bound = costs.iter().copied().filter(|&cost| cost < Cost::INFINITE).max().unwrap_or(bound);
                    }
                }
            }
            if !self.is_outside(node) {
                space.expand(node, cost, bound, |head, cost, hop| {
                    self.search.offer(head, cost, slot, hop, &mut Unguided, stats)
                });
            }
            self.task.limits.check(self.search.bytes(), stats.settled)?;
        }
        Ok(costs)
    }

    fn path(&mut self, destination: usize, path: &mut Path) -> Result<(), Error> {
        let (slot, goal) = self.arrivals[destination].ok_or_else(Error::damaged)?;
        path.hops.clear();
        path.source = self.seeds[self.search.trace(slot, &mut path.hops)].access;
        path.hops.reverse();
        path.target = goal.access;
        Ok(())
    }

    fn measure(&mut self, destination: usize) -> Result<Measure, Error> {
        let product = self.task.product;
        let mut path = Path::default();
        self.path(destination, &mut path)?;
        Ok(Measure::of_access(product, path.source)
            + Measure::of_hops(product, &path.hops)
            + Measure::of_access(product, path.target))
    }
}
