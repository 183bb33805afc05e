//! The overlay as a potential for A* (Strasser and Zeitz, CH potentials).
//!
//! One upward search from the goals gives the cost of descending to them. A node's potential is the least of that and,
//! over its upward arcs, the arc plus the potential above. That is its exact distance in the overlay's metric. It is
//! computed when the search first asks, and kept.

use crate::{
    metric::Node,
    search::{Lease, Potential, Task},
};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{ArchivedLowerBounds, ArchivedRanks, Cost, Id, Rank};

const UNREACHABLE: u32 = u32::MAX;

/// The two sections that hold a customized hierarchy.
#[derive(Clone, Copy)]
pub enum Hierarchy<'a> {
    LowerBounds(&'a ArchivedLowerBounds),
    /// Only budgets and stays search on these.
    #[cfg(feature = "queries")]
    Overlay(&'a wayword_formats::ArchivedOverlay),
}

/// Which of a node's arcs to its ancestors.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Up,
    Down,
}

impl<'a> Hierarchy<'a> {
    fn ranks(self) -> &'a ArchivedRanks {
        match self {
            Self::LowerBounds(bounds) => &bounds.ranks,
            #[cfg(feature = "queries")]
            Self::Overlay(overlay) => &overlay.ranks,
        }
    }

    fn node_count(self) -> usize {
        match self {
            Self::LowerBounds(bounds) => bounds.up.len(),
            #[cfg(feature = "queries")]
            Self::Overlay(overlay) => overlay.nodes.len(),
        }
    }

    /// Gives `visit` the upper end and the weight of each arc.
    #[inline]
    #[cfg_attr(not(feature = "queries"), allow(unused_variables))]
    fn arcs(self, rank: Rank, direction: Direction, branch: &mut Branch, mut visit: impl FnMut(Rank, u32)) {
        match self {
            Self::LowerBounds(bounds) => {
                let arcs = if direction == Direction::Up { &bounds.up } else { &bounds.down };
                arcs.of(rank).for_each(|arc| visit(arc.upper, arc.weight));
            }
            #[cfg(feature = "queries")]
            Self::Overlay(overlay) => {
                branch.extend_to(overlay, rank);
                let node = overlay.nodes.at(rank);
                let span = match direction {
                    Direction::Up => node.first_up..node.first_down,
                    Direction::Down => node.first_down..overlay.nodes.at(Rank(rank.0 + 1)).first_up,
                };
                for arc in overlay.arcs.range(span.start as usize..span.end as usize) {
                    visit(branch.0[arc.depth as usize], capped(arc.length));
                }
            }
        }
    }
}

/// A path down the elimination tree from a root. An overlay's arcs name their upper ends by depth, and this names them.
#[derive(Default)]
struct Branch(Vec<Rank>);

#[cfg(feature = "queries")]
impl Branch {
    /// Makes it pass through a node. It changes only below the node's lowest ancestor that was on it.
    fn extend_to(&mut self, overlay: &wayword_formats::ArchivedOverlay, rank: Rank) {
        let nodes = overlay.nodes.reader();
        let depth = nodes(rank).depth as usize;
        if self.0.get(depth) == Some(&rank) {
            return;
        }
        self.0.resize(depth + 1, Rank::NONE);
        let mut ancestor = rank;
        for slot in self.0.iter_mut().rev() {
            if core::mem::replace(slot, ancestor) == ancestor {
                break;
            }
            ancestor = nodes(ancestor).parent;
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Estimate {
    /// `cost` is the descent alone if this is the query's stamp, and final if it is one more.
    stamp: u32,
    cost: u32,
}

#[derive(Default)]
struct Memory {
    estimates: Vec<Estimate>,
    stamp: u32,
    upward_queue: BinaryHeap<Reverse<Rank>>,
    /// The nodes that wait for the potentials above them.
    stack: Vec<Rank>,
    branch: Branch,
}

/// Capping keeps a cost a lower bound.
fn capped(cost: Cost) -> u32 {
    cost.0.min(u64::from(UNREACHABLE - 1)) as u32
}

/// A sum that stays below `UNREACHABLE` unless `cost` is that.
#[inline]
fn extend(cost: u32, weight: u32) -> u32 {
    cost.saturating_add(weight).min(UNREACHABLE - 1).max(cost)
}

pub struct CchPotential<'a> {
    hierarchy: Hierarchy<'a>,
    /// The arcs over which a potential comes from above.
    direction: Direction,
    memory: Lease<'a, Memory>,
}

impl<'a> CchPotential<'a> {
    /// For a forward search.
    pub fn towards(hierarchy: Hierarchy<'a>, task: &Task<'a>) -> Self {
        let mut potential = Self::new(hierarchy, Direction::Up, task);
        for goal in task.last {
            potential.start_at(goal.node, goal.cost);
        }
        potential.search_upwards(Direction::Down);
        potential
    }

    /// For a backward search, from the forward task's seeds.
    pub fn away_from(hierarchy: Hierarchy<'a>, task: &Task<'a>) -> Self {
        let mut potential = Self::new(hierarchy, Direction::Down, task);
        for seed in task.first {
            if !potential.start_at(seed.node, seed.cost) {
                task.product
                    .arcs_from(seed.node, |_, edge, head| _ = potential.start_at(head, seed.cost + edge.cost()));
            }
        }
        potential.search_upwards(Direction::Up);
        potential
    }

    fn new(hierarchy: Hierarchy<'a>, direction: Direction, task: &Task<'a>) -> Self {
        let mut memory = task.pool.lease::<Memory>();
        if memory.estimates.len() < hierarchy.node_count() || memory.stamp >= u32::MAX - 3 {
            memory.estimates = alloc::vec![Estimate::default(); hierarchy.node_count()];
            memory.stamp = 0;
        }
        memory.stamp += 2;
        memory.upward_queue.clear();
        memory.branch.0.clear();
        Self { hierarchy, direction, memory }
    }

    /// Returns whether the node is in the overlay.
    fn start_at(&mut self, node: Node, cost: Cost) -> bool {
        let Some(rank) = self.hierarchy.ranks().find(node.vertex, node.state) else { return false };
        let Memory { estimates, stamp, upward_queue, .. } = &mut *self.memory;
        if estimates[rank.index()].lower(*stamp, capped(cost)) {
            upward_queue.push(Reverse(rank));
        }
        true
    }

    fn search_upwards(&mut self, direction: Direction) {
        let Memory { estimates, stamp, upward_queue, branch, .. } = &mut *self.memory;
        while let Some(Reverse(rank)) = upward_queue.pop() {
            let cost = estimates[rank.index()].cost;
            self.hierarchy.arcs(rank, direction, branch, |upper, weight| {
                if estimates[upper.index()].lower(*stamp, extend(cost, weight)) {
                    upward_queue.push(Reverse(upper));
                }
            });
        }
    }

    /// Depth first, without recursion: a node stays on the stack until all above it are final.
    fn distance(&mut self, wanted: Rank) -> u32 {
        let Memory { estimates, stamp, stack, branch, .. } = &mut *self.memory;
        let final_stamp = *stamp + 1;
        stack.clear();
        stack.push(wanted);
        while let Some(&rank) = stack.last() {
            let estimate = estimates[rank.index()];
            if estimate.stamp == final_stamp {
                stack.pop();
                continue;
            }
            let height = stack.len();
            let mut cost = if estimate.stamp == *stamp { estimate.cost } else { UNREACHABLE };
            self.hierarchy.arcs(rank, self.direction, branch, |upper, weight| {
                let above = estimates[upper.index()];
                if above.stamp == final_stamp {
                    cost = cost.min(extend(above.cost, weight));
                } else if upper > rank {
                    stack.push(upper);
                }
            });
            if stack.len() == height {
                estimates[rank.index()] = Estimate { stamp: final_stamp, cost };
                stack.pop();
            }
        }
        estimates[wanted.index()].cost
    }
}

impl Estimate {
    /// Returns whether this query had not reached it before.
    #[inline]
    fn lower(&mut self, stamp: u32, cost: u32) -> bool {
        let is_new = self.stamp != stamp;
        *self = Self { stamp, cost: if is_new { cost } else { self.cost.min(cost) } };
        is_new
    }
}

impl Potential for CchPotential<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        // Only the first node of a route can lie outside the overlay.
        let Some(rank) = self.hierarchy.ranks().find(node.vertex, node.state) else { return Some(Cost::ZERO) };
        let distance = self.distance(rank);
        (distance != UNREACHABLE).then_some(Cost(distance.into()))
    }
}
