//! The overlay as a potential for A* (Strasser and Zeitz, CH potentials).
//!
//! One upward search from the goals gives the cost of descending to them. A node's potential is the least of that and,
//! over its upward arcs, the arc plus the potential above. That is its exact distance in the overlay's metric. It is
//! computed when the search first asks, and kept. The same holds from the seeds, with every arc turned round.

mod lists;
mod memory;
#[cfg(feature = "queries")]
mod tree;

use crate::{
    direction::Direction,
    metric::Node,
    search::{Lease, Pool, Potential, Task},
};
use memory::{Memory, UNREACHABLE};
use wayword_formats::{ArchivedLowerBounds, ArchivedRanks, Cost, Rank};

/// The two sections that hold a customized hierarchy.
#[derive(Clone, Copy)]
pub enum Hierarchy<'a> {
    LowerBounds(&'a ArchivedLowerBounds),
    #[cfg(feature = "queries")]
    Overlay(&'a wayword_formats::ArchivedOverlay),
}

impl<'a> Hierarchy<'a> {
    pub fn ranks(self) -> &'a ArchivedRanks {
        match self {
            Self::LowerBounds(bounds) => &bounds.ranks,
            #[cfg(feature = "queries")]
            Self::Overlay(overlay) => &overlay.ranks,
        }
    }

    pub fn node_count(self) -> usize {
        match self {
            Self::LowerBounds(bounds) => bounds.up.len(),
            #[cfg(feature = "queries")]
            Self::Overlay(overlay) => overlay.nodes.len().saturating_sub(1),
        }
    }
}

/// Distances from some sources or, backwards, to them. Add the sources, then climb, then ask.
pub struct CchPotential<'a> {
    hierarchy: Hierarchy<'a>,
    direction: Direction,
    memory: Lease<'a, Memory>,
}

impl<'a> CchPotential<'a> {
    /// For a forward search.
    pub fn towards(hierarchy: Hierarchy<'a>, task: &Task<'a>) -> Self {
        let mut potential = Self::new(hierarchy, Direction::Backward, task.pool);
        for goal in task.last {
            potential.start_at(goal.node, goal.cost);
        }
        potential.climb();
        potential
    }

    /// For a backward search, from the forward task's seeds.
    pub fn away_from(hierarchy: Hierarchy<'a>, task: &Task<'a>) -> Self {
        let mut potential = Self::new(hierarchy, Direction::Forward, task.pool);
        for seed in task.first {
            if !potential.start_at(seed.node, seed.cost) {
                task.product
                    .arcs_from(seed.node, |_, edge, head| _ = potential.start_at(head, seed.cost + edge.cost()));
            }
        }
        potential.climb();
        potential
    }

    pub fn new(hierarchy: Hierarchy<'a>, direction: Direction, pool: Pool<'a>) -> Self {
        let mut memory = pool.lease::<Memory>();
        memory.reset(hierarchy.node_count());
        Self { hierarchy, direction, memory }
    }

    /// Returns whether the node is in the overlay.
    fn start_at(&mut self, node: Node, cost: Cost) -> bool {
        self.hierarchy.ranks().find(node.vertex, node.state).map(|rank| self.add_source(rank, cost)).is_some()
    }

    #[inline]
    pub fn add_source(&mut self, rank: Rank, cost: Cost) {
        self.memory.offer(rank, cost);
    }

    pub fn climb(&mut self) {
        match self.hierarchy {
            Hierarchy::LowerBounds(bounds) => lists::climb(bounds, self.direction, &mut self.memory),
            #[cfg(feature = "queries")]
            Hierarchy::Overlay(overlay) => tree::climb(overlay, self.direction, &mut self.memory),
        }
    }

    /// A distance of over 32 bits comes out as less.
    #[inline]
    pub fn distance(&mut self, rank: Rank) -> Option<Cost> {
        let distance = self.memory.distance(rank).unwrap_or_else(|| match self.hierarchy {
            Hierarchy::LowerBounds(bounds) => lists::descend(bounds, self.direction, &mut self.memory, rank),
            #[cfg(feature = "queries")]
            Hierarchy::Overlay(overlay) => tree::descend(overlay, self.direction, &mut self.memory, rank),
        });
        (distance != UNREACHABLE).then_some(Cost(distance.into()))
    }

    /// The nodes that the climb has passed, in order of rank, each with a cost that is no less than its distance.
    #[cfg(feature = "queries")]
    pub fn search_space(&self) -> impl ExactSizeIterator<Item = (Rank, Cost)> {
        self.memory.climbed.iter().map(|&(rank, cost)| (rank, Cost(cost.into())))
    }

    /// Every distance at once, by rank, which is far quicker than asking for each. It is infinite without a route.
    #[cfg(feature = "queries")]
    pub fn sweep(&mut self, distances: &mut alloc::vec::Vec<Cost>) {
        match self.hierarchy {
            Hierarchy::Overlay(overlay) => tree::sweep(overlay, self.direction, &mut self.memory, distances),
            Hierarchy::LowerBounds(bounds) => {
                distances.clear();
                let ranks = wayword_formats::ids(bounds.up.len());
                distances.extend(ranks.map(|rank| self.distance(rank).unwrap_or(Cost::INFINITE)));
            }
        }
    }
}

impl Potential for CchPotential<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        // Only the first node of a route can lie outside the overlay.
        self.hierarchy.ranks().find(node.vertex, node.state).map_or(Some(Cost::ZERO), |rank| self.distance(rank))
    }
}
