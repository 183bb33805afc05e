//! The overlay as a potential for A* (Strasser and Zeitz, CH potentials).
//!
//! One upward search from the goals gives the cost of descending to them. A node's potential is the least of that and,
//! over its upward arcs, the arc plus the potential above. That is its exact distance in the overlay's metric. It is
//! computed when the search first asks, and kept. The same holds from the seeds, with every arc turned round.

mod memory;
mod tree;

use crate::{
    direction::Direction,
    metric::Node,
    search::{Lease, Pool, Potential, Task},
};
use memory::{Memory, UNREACHABLE};
use wayword_formats::{ArchivedOverlay, Cost, Rank};

/// Distances from a set of sources or, backwards, to them. Call `add_source`, then `climb`, then `distance` or `sweep`.
pub struct CchPotential<'a> {
    overlay: &'a ArchivedOverlay,
    direction: Direction,
    memory: Lease<'a, Memory>,
}

impl<'a> CchPotential<'a> {
    /// For a forward search.
    pub fn towards(overlay: &'a ArchivedOverlay, task: &Task<'a>) -> Self {
        let mut potential = Self::new(overlay, Direction::Backward, task.pool);
        for goal in task.last {
            potential.start_at(goal.node, goal.cost);
        }
        potential.climb();
        potential
    }

    /// For a backward search, from the forward task's seeds.
    pub fn away_from(overlay: &'a ArchivedOverlay, task: &Task<'a>) -> Self {
        let mut potential = Self::new(overlay, Direction::Forward, task.pool);
        for seed in task.first {
            if !potential.start_at(seed.node, seed.cost) {
                task.product.arcs_from(seed.node, |_, edge, head| {
                    potential.start_at(head, seed.cost + edge.cost());
                });
            }
        }
        potential.climb();
        potential
    }

    pub fn new(overlay: &'a ArchivedOverlay, direction: Direction, pool: Pool<'a>) -> Self {
        let mut memory = pool.lease::<Memory>();
        memory.reset(overlay.node_count());
        Self { overlay, direction, memory }
    }

    /// Returns whether the node is in the overlay.
    fn start_at(&mut self, node: Node, cost: Cost) -> bool {
        let Some(rank) = self.overlay.ranks.find(node.vertex, node.state) else { return false };
        self.add_source(rank, cost);
        true
    }

    #[inline]
    pub fn add_source(&mut self, rank: Rank, cost: Cost) {
        self.memory.offer(rank, cost);
    }

    pub fn climb(&mut self) {
        tree::climb(self.overlay, self.direction, &mut self.memory);
    }

    /// A distance that needs over 32 bits is capped, which keeps it a lower bound.
    #[inline]
    pub fn distance(&mut self, rank: Rank) -> Option<Cost> {
        let distance = self
            .memory
            .distance(rank)
            .unwrap_or_else(|| tree::descend(self.overlay, self.direction, &mut self.memory, rank));
        (distance != UNREACHABLE).then_some(Cost(distance.into()))
    }

    /// The nodes that the climb has passed, in order of rank, each with a cost that is no less than its distance.
    pub fn search_space(&self) -> impl ExactSizeIterator<Item = (Rank, Cost)> {
        self.memory.climbed.iter().map(|&(rank, cost)| (rank, Cost(cost.into())))
    }

    /// Every distance at once, by rank, which is far quicker than asking for each. It is infinite without a route.
    pub fn sweep(&mut self, distances: &mut alloc::vec::Vec<Cost>) {
        tree::sweep(self.overlay, self.direction, &mut self.memory, distances);
    }
}

impl Potential for CchPotential<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        // Only the first node of a route can lie outside the overlay.
        self.overlay.ranks.find(node.vertex, node.state).map_or(Some(Cost::ZERO), |rank| self.distance(rank))
    }
}
