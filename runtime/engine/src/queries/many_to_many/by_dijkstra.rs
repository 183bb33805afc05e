//! Without an overlay: one search for each origin, which ends once no destination can improve.

use super::{Circle, ManyToMany, Measure};
use crate::{
    engine::Stats,
    error::{Error, damaged},
    geometry::Plane,
    search::{Arrival, Dijkstra, Forward, Lease, Path, Space, Task, Unguided},
    snap::Terminal,
};
use alloc::{vec, vec::Vec};
use wayword_formats::{Cost, Ragged};

pub struct ByDijkstra<'t> {
    task: Task<'t>,
    /// Each goal with the number of its destination, sorted by node.
    goals: Vec<(usize, &'t Terminal)>,
    /// The number of destinations that have a goal.
    destination_count: usize,
    /// The circle that the search stays in, as a plane around its centre and its squared radius.
    circle: Option<(Plane, f64)>,
    tree: Lease<'t, Dijkstra>,
    seeds: Vec<Terminal>,
    /// For each destination, where its best route ends.
    arrivals: Vec<Option<Arrival<'t>>>,
}

impl<'t> ByDijkstra<'t> {
    pub fn new(task: Task<'t>, terminals: &'t Ragged<usize, Terminal>, circle: Option<Circle>) -> Self {
        let mut goals = Vec::from_iter(terminals.entries());
        goals.sort_by_cached_key(|(_, goal)| goal.node.key());
        Self {
            task,
            goals,
            destination_count: (0..terminals.len()).filter(|&number| !terminals[number].is_empty()).count(),
            circle: circle.map(|(centre, meters)| (Plane::at(centre), meters * meters)),
            tree: task.pool.lease(),
            seeds: Vec::new(),
            arrivals: vec![None; terminals.len()],
        }
    }
}

impl ManyToMany for ByDijkstra<'_> {
    fn search(&mut self, seeds: &[Terminal], stats: &mut Stats) -> Result<Vec<Cost>, Error> {
        let space = Forward::new(self.task.product, None);
        let mut costs = vec![Cost::INFINITE; self.arrivals.len()];
        let mut unreached = self.destination_count;
        let mut bound = self.task.bound;
        self.seeds.splice(.., seeds.iter().copied());
        let potential = &mut Unguided;
        let mut search = self.tree.start(&Task { first: seeds, ..self.task }, &space, potential, stats);
        while let Some(settled) = search.next_below(bound)?.filter(|_| !self.goals.is_empty()) {
            let first = self.goals.partition_point(|(_, goal)| goal.node < settled.node);
            for &(destination, last) in self.goals[first..].iter().take_while(|(_, goal)| goal.node == settled.node) {
                let cost = space.close(last, settled.cost);
                if cost < costs[destination].min(bound) {
                    unreached -= usize::from(costs[destination] == Cost::INFINITE);
                    costs[destination] = cost;
                    self.arrivals[destination] = Some(Arrival { cost, slot: settled.slot, last });
                    if unreached == 0 {
                        bound = costs.iter().copied().filter(|&cost| cost < Cost::INFINITE).max().unwrap_or(bound);
                    }
                }
            }
            let point = || self.task.product.view.point_of(settled.node.vertex);
            let is_outside =
                |(plane, squared): (Plane, f64)| point().is_some_and(|point| plane.squared_distance(point) > squared);
            if !self.circle.is_some_and(is_outside) {
                search.relax(settled, bound);
            }
        }
        Ok(costs)
    }

    fn path(&mut self, destination: usize, path: &mut Path) -> Result<(), Error> {
        let arrival = self.arrivals[destination].ok_or_else(damaged)?;
        self.tree.path(&Task { first: &self.seeds, ..self.task }, arrival, path);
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
