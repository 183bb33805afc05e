//! The topology of a part of an overlay: every arc that contraction can add, whatever the costs.

use super::product_graph::{SizeLimits, TooLarge};
use alloc::{vec, vec::Vec};
use wayword_formats::{Id, Ragged, Rank, ids};

/// Two nodes that are adjacent before contraction, with the lengths `UP` and `DOWN` between them.
#[derive(Clone, Copy)]
pub struct Pair {
    pub lower: Rank,
    pub upper: Rank,
    pub lengths: [u64; 2],
}

/// What contraction has added up to.
#[derive(Clone, Copy, Default)]
pub struct Work {
    arcs: usize,
    triangles: u64,
}

impl Work {
    pub fn add(&mut self, more: Self, limits: SizeLimits) -> Result<(), TooLarge> {
        self.arcs += more.arcs;
        self.triangles += more.triangles;
        if self.arcs > limits.arcs || self.triangles > limits.triangles { Err(TooLarge) } else { Ok(()) }
    }
}

/// Its nodes are numbered from 0, in the order of their ranks.
pub struct Topology {
    /// Each node's higher neighbours once all lower nodes are contracted, sorted. All are its ancestors.
    pub uppers: Ragged<Rank, Rank>,
    pub work: Work,
}

impl Topology {
    /// The chordal completion of a graph.
    pub fn new(count: usize, pairs: &[Pair], limits: SizeLimits) -> Result<Self, TooLarge> {
        let neighbours: Ragged<Rank, Rank> = Ragged::grouped(count, pairs.iter().map(|pair| (pair.lower, pair.upper)));
        let mut uppers = Ragged::<Rank, Rank>::default();
        let limits = SizeLimits { arcs: limits.arcs.min(limits.held_arcs), ..limits };
        let mut work = Work::default();
        let mut list = Vec::new();
        let mut listed_for = vec![Rank::NONE; count];
        let mut last_children = vec![Rank::NONE; count];
        let mut earlier_siblings = vec![Rank::NONE; count];
        for node in ids::<Rank>(count) {
            let sibling = |child: &Rank| earlier_siblings[child.index()].some();
            let children = core::iter::successors(last_children[node.index()].some(), sibling);
            // A child's first upper neighbour is this node, and it inherits the others.
            let inherited = children.flat_map(|child| &uppers[child][1..]);
            let is_new = |upper: &&Rank| core::mem::replace(&mut listed_for[upper.index()], node) != node;
            list.extend(inherited.chain(&neighbours[node]).filter(is_new));
            list.sort_unstable();
            if let Some(&parent) = list.first() {
                debug_assert!(parent > node);
                earlier_siblings[node.index()] = core::mem::replace(&mut last_children[Rank::index(parent)], node);
            }
            work.add(Work { arcs: list.len(), triangles: (list.len() as u64).pow(2) / 2 }, limits)?;
            uppers.push(list.drain(..));
        }
        Ok(Self { uppers, work })
    }

    /// The position of the arc between two nodes, which must exist.
    pub fn position(&self, lower: Rank, upper: Rank) -> usize {
        self.uppers.span(lower).start + self.uppers[lower].partition_point(|&other| other < upper)
    }
}
