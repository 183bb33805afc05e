//! The one heap search: Dijkstra's algorithm on the product graph, generic over a potential and an edge filter.
//!
//! It is exact for any potential that never overestimates. If the potential is not also consistent, a settled node
//! whose cost improves is opened again, as in lcSDALT (Kirchler, Liberti and Wolfler Calvo).

use super::{
    guidance::{EdgeFilter, Potential},
    labels::{Labels, Progress, Slot},
    rides::Run,
    spaces::Space,
    task::{Hop, Limits, Path, Task},
};
use crate::{engine::Stats, error::Error, metric::Node, snap::Terminal};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Ordering;
use wayword_formats::{Cost, EdgeId};

/// What is known of a node.
#[derive(Clone, Copy)]
struct Label {
    cost: Cost,
    /// Capped, which keeps it a lower bound.
    potential: u32,
    parent: Slot,
    /// The edge or ride from the parent. Without a parent, the number of the seed.
    via: u32,
    by_ride: bool,
    progress: Progress,
}

impl Default for Label {
    fn default() -> Self {
        Self {
            cost: Cost::INFINITE,
            potential: 0,
            parent: Slot::NONE,
            via: 0,
            by_ride: false,
            progress: Progress::Unseen,
        }
    }
}

/// The best route's end.
#[derive(Clone, Copy)]
pub struct Arrival<'a> {
    pub cost: Cost,
    pub slot: Slot,
    pub last: &'a Terminal,
}

#[derive(PartialEq, Eq)]
struct Queued {
    key: Cost,
    slot: Slot,
}

impl Ord for Queued {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl PartialOrd for Queued {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A search's memory, kept between queries.
#[derive(Default)]
pub struct Dijkstra {
    labels: Labels<Label>,
    heap: BinaryHeap<Queued>,
    runs: Vec<Run>,
}

/// A node whose cost is final, unless the potential is inconsistent.
#[derive(Clone, Copy)]
pub struct Settled {
    pub slot: Slot,
    pub node: Node,
    pub cost: Cost,
}

/// A search under way. Its caller takes the nodes in order of their keys, and relaxes the arcs of those that it wants to
/// go on from.
pub struct Settling<'s, S, P> {
    tree: &'s mut Dijkstra,
    space: &'s S,
    potential: &'s mut P,
    limits: Limits<'s>,
    stats: &'s mut Stats,
}

impl<S: Space, P: Potential> Settling<'_, S, P> {
    /// Opens a node, in a search that needs no paths.
    pub fn add_source(&mut self, node: Node, cost: Cost) {
        self.add_seed(0, node, cost);
    }

    /// Opens a node as the seed of that number.
    pub fn add_seed(&mut self, number: usize, node: Node, cost: Cost) {
        self.tree.offer(node, cost, Slot::NONE, Hop::Edge(EdgeId(number as u32)), self.potential, self.stats);
    }

    /// See [`Dijkstra::trace`].
    pub fn trace(&self, settled: Settled, hops: &mut Vec<Hop>) -> usize {
        self.tree.trace(settled.slot, hops)
    }

    /// Takes the open node with the least key, if that key is below `bound`.
    #[inline]
    pub fn next_below(&mut self, bound: Cost) -> Result<Option<Settled>, Error> {
        self.limits.check(self.tree.bytes(), self.stats.settled)?;
        Ok(self.tree.settle_below(bound, self.stats))
    }

    /// Relaxes the arcs from a node that lead on below `bound`.
    #[inline]
    pub fn relax(&mut self, tail: Settled, bound: Cost) {
        self.relax_if(tail, bound, |_, _, _| true);
    }

    /// Like [`Self::relax`], but only for the arcs that `is_wanted` accepts by their head, cost there and hop.
    #[inline]
    pub fn relax_if(&mut self, tail: Settled, bound: Cost, mut is_wanted: impl FnMut(Node, Cost, Hop) -> bool) {
        let Self { tree, space, potential, stats, .. } = self;
        space.expand(tail.node, tail.cost, bound, |head, cost, hop| {
            if is_wanted(head, cost, hop) && cost < bound {
                tree.offer(head, cost, tail.slot, hop, *potential, stats);
            }
        });
    }
}

impl Dijkstra {
    /// Begins a search at the task's first terminals.
    pub fn start<'s, S: Space, P: Potential>(
        &'s mut self,
        task: &Task<'s>,
        space: &'s S,
        potential: &'s mut P,
        stats: &'s mut Stats,
    ) -> Settling<'s, S, P> {
        self.labels.reset(task.product);
        self.heap.clear();
        self.runs.clear();
        for (number, first) in task.first.iter().enumerate() {
            self.offer(first.node, space.open(first), Slot::NONE, Hop::Edge(EdgeId(number as u32)), potential, stats);
        }
        self.resume(task, space, potential, stats)
    }

    /// Goes on with the search that was last started.
    pub(super) fn resume<'s, S: Space, P: Potential>(
        &'s mut self,
        task: &Task<'s>,
        space: &'s S,
        potential: &'s mut P,
        stats: &'s mut Stats,
    ) -> Settling<'s, S, P> {
        Settling { tree: self, space, potential, limits: task.limits, stats }
    }

    /// The best route from the task's first terminals to its last, below its bound.
    pub fn run<'a>(
        &mut self,
        task: &Task<'a>,
        space: &impl Space,
        potential: &mut impl Potential,
        filter: &impl EdgeFilter,
        stats: &mut Stats,
    ) -> Result<Option<Arrival<'a>>, Error> {
        let mut best = None;
        let mut bound = task.bound;
        // A biased key says nothing about the task's bound, only about a route that was found.
        let mut key_bound = if potential.is_biased() { Cost::INFINITE } else { bound };
        let mut search = self.start(task, space, potential, stats);
        while let Some(settled) = search.next_below(key_bound)? {
            for last in task.finishes(settled.node) {
                let cost = space.close(last, settled.cost);
                if cost < bound {
                    best = Some(Arrival { cost, slot: settled.slot, last });
                    bound = cost;
                    key_bound = cost;
                }
            }
            let allows = filter.at(settled.node);
            search.relax_if(settled, bound, |_, _, hop| !matches!(hop, Hop::Edge(edge) if !allows(edge)));
        }
        Ok(best)
    }

    pub fn settled(&self) -> impl Iterator<Item = Node> {
        self.labels.entries().filter(|(_, label)| label.progress == Progress::Settled).map(|(node, _)| node)
    }

    /// The cost of a node that has been settled.
    pub(super) fn settled_cost(&self, node: Node) -> Option<Cost> {
        let label = self.labels[self.labels.find(node)?];
        (label.progress == Progress::Settled).then_some(label.cost)
    }

    /// Where a node's label lies, and its cost so far. `None` if nothing near it has been touched.
    #[inline]
    pub(super) fn tentative(&self, node: Node) -> Option<(Slot, Cost)> {
        self.labels.find(node).map(|slot| (slot, self.labels[slot].cost))
    }

    /// No open node has a lower key.
    pub(super) fn least_key(&self) -> Option<Cost> {
        self.heap.peek().map(|queued| queued.key)
    }

    pub(super) fn queue_length(&self) -> usize {
        self.heap.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.labels.bytes() + self.heap.len() * size_of::<Queued>() + size_of_val(&self.runs[..])
    }

    #[inline]
    fn settle_below(&mut self, bound: Cost, stats: &mut Stats) -> Option<Settled> {
        stats.largest_heap = stats.largest_heap.max(self.heap.len() as u64);
        loop {
            let slot = self.heap.pop().filter(|queued| queued.key < bound)?.slot;
            let label = &mut self.labels[slot];
            // A node is queued again when it improves; its older entries come out later and find it settled.
            if label.progress == Progress::Open {
                label.progress = Progress::Settled;
                stats.settled += 1;
                let cost = label.cost;
                return Some(Settled { slot, node: self.labels.node(slot), cost });
            }
        }
    }

    #[inline]
    fn offer(
        &mut self,
        node: Node,
        cost: Cost,
        parent: Slot,
        hop: Hop,
        potential: &mut impl Potential,
        stats: &mut Stats,
    ) {
        let slot = self.labels.slot(node);
        let label = &mut self.labels[slot];
        if cost >= label.cost {
            return;
        }
        let potential = match label.progress {
            Progress::Unseen => {
                stats.touched += 1;
                let Some(estimate) = potential.estimate(node) else {
                    label.progress = Progress::Hopeless;
                    return;
                };
                u32::try_from(estimate.0).unwrap_or(u32::MAX)
            }
            Progress::Hopeless => return,
            Progress::Settled if potential.is_biased() => return,
            Progress::Open => label.potential,
            Progress::Settled => {
                stats.reinserted += 1;
                label.potential
            }
        };
        let (via, by_ride) = match hop {
            Hop::Edge(edge) => (edge.0, false),
            Hop::Ride(run) => {
                self.runs.push(run);
                (self.runs.len() as u32 - 1, true)
            }
        };
        *label = Label { cost, potential, parent, via, by_ride, progress: Progress::Open };
        self.heap.push(Queued { key: cost + Cost(potential.into()), slot });
    }

    /// Appends the hops from `slot` back to where the search began, and returns the number of that beginning.
    pub fn trace(&self, mut slot: Slot, hops: &mut Vec<Hop>) -> usize {
        loop {
            let label = &self.labels[slot];
            if label.parent == Slot::NONE {
                return label.via as usize;
            }
            hops.push(if label.by_ride {
                Hop::Ride(self.runs[label.via as usize])
            } else {
                Hop::Edge(EdgeId(label.via))
            });
            slot = label.parent;
        }
    }

    /// The route of a forward search. Returns the number of its seed.
    pub fn path(&self, task: &Task<'_>, arrival: Arrival<'_>, path: &mut Path) -> usize {
        path.hops.clear();
        let seed = self.trace(arrival.slot, &mut path.hops);
        path.source = task.first[seed].access;
        path.hops.reverse();
        path.target = arrival.last.access;
        seed
    }
}
