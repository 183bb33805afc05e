//! The overlay as a potential for costs that depend on time (Strasser and Zeitz, CH potentials).
//!
//! One climb from the goals gives the cost of descending to them. A node's bound is the least of that and, over its
//! upward arcs, the arc plus the bound above. Bounds are computed when the search first asks, and kept.

use crate::search::{Node, Potential, Task};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{ArchivedLowerBounds, ArchivedPackedLists, ArchivedRanks, Bound, Cost, Id, Rank};

const UNREACHABLE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Known {
    /// `cost` is the descent alone if this is the query's stamp, and final if it is one more.
    stamp: u32,
    cost: u32,
}

/// The memory of these potentials, kept between queries.
#[derive(Default)]
pub struct BoundsMemory {
    known: Vec<Known>,
    stamp: u32,
    climbing: BinaryHeap<Reverse<Rank>>,
    waiting: Vec<Rank>,
}

/// A sum that stays below `UNREACHABLE` unless `cost` is that.
#[inline]
fn extend(cost: u32, weight: u32) -> u32 {
    cost.saturating_add(weight).min(UNREACHABLE - 1).max(cost)
}

impl BoundsMemory {
    /// The bounds of a forward search.
    pub fn towards<'a>(&'a mut self, bounds: &'a ArchivedLowerBounds, task: &Task<'_>) -> LazyBounds<'a> {
        self.reset(bounds);
        task.last.iter().for_each(|goal| _ = self.start_at(&bounds.ranks, goal.node, goal.cost));
        self.climb(&bounds.down);
        LazyBounds { memory: self, ranks: &bounds.ranks, arcs: &bounds.up }
    }

    /// The bounds of a backward search, from the forward task's seeds.
    pub fn away_from<'a>(&'a mut self, bounds: &'a ArchivedLowerBounds, task: &Task<'_>) -> LazyBounds<'a> {
        self.reset(bounds);
        for seed in task.first {
            if !self.start_at(&bounds.ranks, seed.node, seed.cost) {
                task.product.arcs_from(seed.node, |_, edge, head| {
                    _ = self.start_at(&bounds.ranks, head, seed.cost + edge.cost())
                });
            }
        }
        self.climb(&bounds.up);
        LazyBounds { memory: self, ranks: &bounds.ranks, arcs: &bounds.down }
    }

    fn reset(&mut self, bounds: &ArchivedLowerBounds) {
        if self.known.len() < bounds.up.len() || self.stamp >= u32::MAX - 3 {
            self.known = alloc::vec![Known::default(); bounds.up.len()];
            self.stamp = 0;
        }
        self.stamp += 2;
        self.climbing.clear();
    }

    /// Returns whether the node is in the overlay.
    fn start_at(&mut self, ranks: &ArchivedRanks, node: Node, cost: Cost) -> bool {
        let cost = extend(0, u32::try_from(cost.0).unwrap_or(u32::MAX));
        ranks.find(node.vertex, node.state).map(|rank| self.lower(rank, cost)).is_some()
    }

    fn climb(&mut self, arcs: &ArchivedPackedLists<Rank, Bound, false>) {
        while let Some(Reverse(rank)) = self.climbing.pop() {
            let cost = self.known[rank.index()].cost;
            arcs.of(rank).for_each(|arc| self.lower(arc.upper, extend(cost, arc.weight)));
        }
    }

    #[inline]
    fn lower(&mut self, rank: Rank, cost: u32) {
        let known = &mut self.known[rank.index()];
        if known.stamp == self.stamp {
            known.cost = known.cost.min(cost);
        } else {
            *known = Known { stamp: self.stamp, cost };
            self.climbing.push(Reverse(rank));
        }
    }
}

pub struct LazyBounds<'a> {
    memory: &'a mut BoundsMemory,
    ranks: &'a ArchivedRanks,
    arcs: &'a ArchivedPackedLists<Rank, Bound, false>,
}

impl LazyBounds<'_> {
    fn bound(&mut self, wanted: Rank) -> u32 {
        let BoundsMemory { known, stamp, waiting, .. } = &mut *self.memory;
        let done = *stamp + 1;
        waiting.clear();
        waiting.push(wanted);
        while let Some(&rank) = waiting.last() {
            let own = known[rank.index()];
            let height = waiting.len();
            if own.stamp == done {
                waiting.pop();
                continue;
            }
            let mut cost = if own.stamp == *stamp { own.cost } else { UNREACHABLE };
            for arc in self.arcs.of(rank) {
                let upper = known[arc.upper.index()];
                if upper.stamp == done {
                    cost = cost.min(extend(upper.cost, arc.weight));
                } else if arc.upper > rank {
                    waiting.push(arc.upper);
                }
            }
            if waiting.len() == height {
                known[rank.index()] = Known { stamp: done, cost };
                waiting.pop();
            }
        }
        known[wanted.index()].cost
    }
}

impl Potential for LazyBounds<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        // Only the first node of a route can lie outside the overlay.
        let Some(rank) = self.ranks.find(node.vertex, node.state) else { return Some(Cost::ZERO) };
        let bound = self.bound(rank);
        (bound != UNREACHABLE).then_some(Cost(bound.into()))
    }
}
