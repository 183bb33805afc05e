//! The one heap search: Dijkstra's algorithm on the product graph, generic over a potential and an edge filter.
//!
//! It is exact for any potential that never overestimates. If the potential is not also consistent, a settled node
//! whose cost improves is opened again, as in lcSDALT (Kirchler, Liberti and Wolfler Calvo).

pub mod bidirectional;
mod changes;
mod labels;
mod pareto;
mod product;
#[cfg(feature = "queries")]
mod remaining;
mod respects;
mod rides;
mod spaces;

pub use changes::{first_cheat, watch};
pub use pareto::{Ahead, Pareto};
pub use product::{Node, Product};
pub use respects::Criteria;
pub use rides::{Run, first_run, may_run};
pub use spaces::{Backward, Forward};
#[cfg(feature = "queries")]
pub use {
    remaining::Remaining,
    respects::{Tally, identity, passes},
};

use crate::{
    Error, Stats,
    snap::{Access, Terminal},
};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Ordering;
use labels::{Label, Labels, Progress, Slot};
use wayword_formats::{Cost, EdgeId};

#[derive(Clone, Copy, Debug)]
pub enum Hop {
    Edge(EdgeId),
    Ride(Run),
}

/// A route as the engines find it.
#[derive(Default)]
pub struct Path {
    pub source: Access,
    pub hops: Vec<Hop>,
    pub target: Access,
}

/// A graph to search, in one direction.
pub trait Space {
    /// Reports the nodes one hop from `node`, with their costs. Those at `bound` or beyond may be left out.
    fn expand(&self, node: Node, cost: Cost, bound: Cost, reach: impl FnMut(Node, Cost, Hop));

    /// The cost at the node where a search begins.
    fn open(&self, first: &Terminal) -> Cost;

    /// The whole cost of a route that reaches the node of `last` at `cost`.
    fn close(&self, last: &Terminal, cost: Cost) -> Cost;
}

/// A lower bound on the cost that remains.
pub trait Potential {
    /// `None` if no goal can be reached from the node.
    fn estimate(&mut self, node: Node) -> Option<Cost>;

    /// Whether it overestimates on purpose. Settled nodes then stay settled, which keeps the error within the bias.
    fn is_biased(&self) -> bool {
        false
    }
}

/// Leaves out edges, so long as some best route keeps all of its own.
pub trait EdgeFilter {
    /// Whether each edge of `tail` is worth taking.
    fn at(&self, tail: Node) -> impl Fn(EdgeId) -> bool;
}

/// No potential and no filter.
pub struct Unguided;

impl Potential for Unguided {
    #[inline]
    fn estimate(&mut self, _: Node) -> Option<Cost> {
        Some(Cost::ZERO)
    }
}

impl EdgeFilter for Unguided {
    #[inline]
    fn at(&self, _: Node) -> impl Fn(EdgeId) -> bool {
        |_| true
    }
}

/// How much one search may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub bytes: u64,
    pub settled: u64,
}

impl Limits {
    pub const DEFAULT: Self = Self { bytes: 2 << 30, settled: u64::MAX };

    #[inline]
    pub fn check(&self, bytes: usize, settled: u64) -> Result<(), Error> {
        if bytes as u64 > self.bytes {
            Err(Error::Limit { what: "memory", limit: self.bytes })
        } else if settled > self.settled {
            Err(Error::Limit { what: "work", limit: self.settled })
        } else {
            Ok(())
        }
    }
}

/// Where a search begins and ends, and what it must beat.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub product: Product<'a>,
    pub first: &'a [Terminal],
    /// Sorted by node.
    pub last: &'a [Terminal],
    pub bound: Cost,
    pub limits: Limits,
}

impl<'a> Task<'a> {
    /// The task of a backward search.
    pub fn reversed(&self) -> Self {
        Self { first: self.last, last: self.first, ..*self }
    }

    /// The ways to finish at a node.
    #[inline]
    pub fn finishes(&self, node: Node) -> impl Iterator<Item = &'a Terminal> + use<'a> {
        let from = self.last.partition_point(|terminal| terminal.node < node);
        self.last[from..].iter().take_while(move |terminal| terminal.node == node)
    }
}

/// The best route's end.
#[derive(Clone, Copy)]
pub struct Arrival<'a> {
    pub cost: Cost,
    slot: Slot,
    last: &'a Terminal,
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
pub struct Search {
    labels: Labels,
    heap: BinaryHeap<Queued>,
    runs: Vec<Run>,
}

impl Search {
    pub fn run<'a>(
        &mut self,
        task: &Task<'a>,
        space: &impl Space,
        potential: &mut impl Potential,
        filter: &impl EdgeFilter,
        stats: &mut Stats,
    ) -> Result<Option<Arrival<'a>>, Error> {
        self.begin(task, space, potential, stats);
        let mut best = None;
        let mut bound = task.bound;
        while let Some((slot, node, cost)) =
            self.settle_below(if best.is_none() && potential.is_biased() { Cost::INFINITE } else { bound }, stats)
        {
            for last in task.finishes(node) {
                let cost = space.close(last, cost);
                if cost < bound {
                    best = Some(Arrival { cost, slot, last });
                    bound = cost;
                }
            }
            let allows = filter.at(node);
            space.expand(node, cost, bound, |head, cost, hop| {
                if cost < bound && !matches!(hop, Hop::Edge(edge) if !allows(edge)) {
                    self.offer(head, cost, slot, hop, potential, stats);
                }
            });
            task.limits.check(self.bytes(), stats.settled)?;
        }
        Ok(best)
    }

    #[cfg(feature = "queries")]
    pub fn settled(&self) -> impl Iterator<Item = Node> {
        self.labels.settled()
    }

    fn bytes(&self) -> usize {
        self.labels.bytes() + self.heap.len() * size_of::<Queued>() + size_of_val(&self.runs[..])
    }

    fn begin(&mut self, task: &Task<'_>, space: &impl Space, potential: &mut impl Potential, stats: &mut Stats) {
        self.labels.reset(task.product.view.graph.edges.len(), task.product.automaton.state_count());
        self.heap.clear();
        self.runs.clear();
        for (number, first) in task.first.iter().enumerate() {
            self.offer(first.node, space.open(first), Slot::NONE, Hop::Edge(EdgeId(number as u32)), potential, stats);
        }
    }

    /// Takes the open node with the least key, if that key is below `bound`.
    #[inline]
    fn settle_below(&mut self, bound: Cost, stats: &mut Stats) -> Option<(Slot, Node, Cost)> {
        stats.largest_heap = stats.largest_heap.max(self.heap.len() as u64);
        loop {
            let slot = self.heap.pop().filter(|queued| queued.key < bound)?.slot;
            let label = &mut self.labels[slot];
            // A node is queued again when it improves; its older entries come out later and find it settled.
            if label.progress == Progress::Open {
                label.progress = Progress::Settled;
                stats.settled += 1;
                let cost = label.cost;
                return Some((slot, self.labels.node(slot), cost));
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
    fn trace(&self, mut slot: Slot, hops: &mut Vec<Hop>) -> usize {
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

    /// The route of a forward search.
    pub fn path(&self, task: &Task<'_>, arrival: Arrival<'_>, path: &mut Path) {
        path.hops.clear();
        path.source = task.first[self.trace(arrival.slot, &mut path.hops)].access;
        path.hops.reverse();
        path.target = arrival.last.access;
    }
}
