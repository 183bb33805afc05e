//! The overlay as a potential for A* (Strasser and Zeitz, CH potentials).
//!
//! One upward search from the goals gives the cost of descending to them. A node's potential is the least of that and,
//! over its upward arcs, the arc plus the potential above. That is its exact distance in the overlay's metric. It is
//! computed when the search first asks, and kept. The same holds from the seeds, with every arc turned round.

mod memory;
mod tree;

use super::cells::{CellSearch, Cells};
use crate::{
    direction::Direction,
    engine::Stats,
    metric::Node,
    search::Limits,
    search::{Lease, Pool, Potential, Task},
    snap::Terminal,
};
use memory::{Memory, UNREACHABLE};
use wayword_formats::{Cost, OverlayView, Rank};

/// Distances from a set of sources or, backwards, to them. Call `add_source`, then `climb`, then `distance` or `sweep`.
pub struct CchPotential<'a> {
    overlay: OverlayView<'a>,
    direction: Direction,
    memory: Lease<'a, Memory>,
}

impl<'a> CchPotential<'a> {
    /// For a forward search.
    pub fn towards(overlay: OverlayView<'a>, task: &Task<'a>) -> Self {
        Self::around(overlay, task, Direction::Backward, task.last)
    }

    /// For a backward search, from the forward task's seeds.
    pub fn away_from(overlay: OverlayView<'a>, task: &Task<'a>) -> Self {
        Self::around(overlay, task, Direction::Forward, task.first)
    }

    fn around(overlay: OverlayView<'a>, task: &Task<'a>, direction: Direction, terminals: &[Terminal]) -> Self {
        let mut potential = Self::new(overlay, direction, task.pool);
        if overlay.lacks_cells() {
            potential.start_beyond_cells(task, terminals);
        } else {
            for terminal in terminals {
                if !potential.start_at(terminal.node, terminal.cost) && direction == Direction::Forward {
                    task.product.arcs_from(terminal.node, |_, edge, head| {
                        potential.start_at(head, terminal.cost + edge.cost());
                    });
                }
            }
        }
        potential.climb();
        potential
    }

    fn start_beyond_cells(&mut self, task: &Task<'_>, seeds: &[Terminal]) {
        let task = &Task { limits: Limits::NONE, ..*task };
        let direction = self.direction;
        let request = CellSearch { direction, seeds, bound: Cost::INFINITE, has_rides: true };
        let cells = Cells { overlay: self.overlay, task, walk_state: None };
        let searched = cells.search(&request, &mut Stats::default(), &mut |found, _| {
            found.rank.into_iter().for_each(|rank| self.add_source(rank, found.cost));
            true
        });
        debug_assert!(searched.is_ok(), "a search without limits cannot fail");
    }

    pub fn new(overlay: OverlayView<'a>, direction: Direction, pool: Pool<'a>) -> Self {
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
        tree::climb(&self.overlay, self.direction, &mut self.memory);
    }

    /// A distance that needs over 32 bits is capped, which keeps it a lower bound.
    #[inline]
    pub fn distance(&mut self, rank: Rank) -> Option<Cost> {
        let distance = self
            .memory
            .distance(rank)
            .unwrap_or_else(|| tree::descend(&self.overlay, self.direction, &mut self.memory, rank));
        (distance != UNREACHABLE).then_some(Cost(distance.into()))
    }

    /// The nodes that the climb has passed, in order of rank, each with a cost that is no less than its distance.
    pub fn search_space(&self) -> impl ExactSizeIterator<Item = (Rank, Cost)> {
        self.memory.climbed.iter().map(|&(rank, cost)| (rank, Cost(cost.into())))
    }

    /// Every distance at once, by rank, which is far quicker than asking for each. It is infinite without a route.
    pub fn sweep(&mut self, distances: &mut alloc::vec::Vec<Cost>) {
        tree::sweep(&self.overlay, self.direction, &mut self.memory, distances);
    }
}

impl Potential for CchPotential<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        // Only the first node of a route can lie outside a whole overlay. A cell is searched as far as it improves.
        self.overlay.ranks.find(node.vertex, node.state).map_or(Some(Cost::ZERO), |rank| self.distance(rank))
    }
}
