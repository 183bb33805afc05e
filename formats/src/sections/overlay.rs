//! The multi-level overlay of one pattern: its product graph, contracted along a nested dissection.
//!
//! Ranks number the elimination tree in postorder, so a subtree is a range of ranks that ends at its root.

use crate::{AllHalves, Cost, Framed, Id, Ragged, Rank, State, TreeNodes, VertexId, far::Far, packed::fields};
use alloc::vec::Vec;
use core::ops::Range;
use rkyv::{Archive, Serialize};

/// Which (vertex, state) pairs an index covers, and under which rank.
#[derive(Archive, Serialize, Default)]
pub struct Ranks {
    /// The vertex of the first list.
    pub first_vertex: u32,
    #[rkyv(with = Framed)]
    pub lists: Ragged<usize, Ranked>,
}

#[derive(Clone, Copy, Debug)]
pub struct Ranked {
    pub rank: Rank,
    pub state: State,
}

fields!(Ranked: |row| [row.rank.0, row.state.0.into()], |[rank, state]| Self { rank: Rank(rank), state: State(state as u16) });

impl Ranks {
    pub fn find(&self, vertex: VertexId, state: State) -> Option<Rank> {
        let list = vertex.index().checked_sub(self.first_vertex as usize).filter(|&list| list < self.lists.len())?;
        self.lists[list].iter().find(|ranked| ranked.state == state).map(|ranked| ranked.rank)
    }
}

impl ArchivedRanks {
    pub fn entries(&self) -> impl Iterator<Item = (VertexId, State, Rank)> {
        (0..self.lists.len()).flat_map(move |list| {
            let vertex = VertexId(self.first_vertex.to_native() + list as u32);
            self.lists.of(list).map(move |ranked| (vertex, ranked.state, ranked.rank))
        })
    }

    #[inline]
    pub fn find(&self, vertex: VertexId, state: State) -> Option<Rank> {
        let list = vertex.0.checked_sub(self.first_vertex.to_native())? as usize;
        let mut ranked = (list < self.lists.len()).then(|| self.lists.of(list))?;
        ranked.find(|ranked| ranked.state == state).map(|ranked| ranked.rank)
    }
}

/// The overlay of a pattern without delays. Any rides are left out; see [`crate::Rounds`].
#[derive(Archive, Serialize)]
pub struct Overlay {
    pub ranks: Ranks,
    /// A node for each rank, and one more that marks where the last rank's arcs end.
    pub nodes: TreeNodes,
    /// For each rank, the arcs that leave it for an ancestor, then those that reach it from one.
    pub arcs: Arcs,
    /// For each arc, what it is made of.
    pub halves: AllHalves,
    /// The greatest depth, plus one.
    pub height: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct TreeNode {
    pub parent: Rank,
    pub depth: u32,
    pub first_up: u32,
    pub first_down: u32,
}

fields!(TreeNode:
    |node| [node.parent.0, node.depth, node.first_up, node.first_down],
    |[parent, depth, first_up, first_down]| Self { parent: Rank(parent), depth, first_up, first_down }
);

/// An edge or a shortcut between a node and an ancestor.
///
/// A depth names an ancestor as well as a rank does, and indexes an array that stays in the first-level cache.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub depth: u32,
    pub length: Cost,
}

impl Arc {
    pub const DEPTH_BITS: u32 = 20;
    pub const DEPTH_MASK: u64 = (1 << Self::DEPTH_BITS) - 1;
    /// No climb may be longer, so that lengths add up above the depth bits without overflow.
    pub const MAX_CLIMB: Cost = Cost(1 << 41);
}

/// Each arc is a little-endian number of `stride` bytes: its length above `depth_bits` of its depth. Seven zeros follow
/// the last, so that each is read by one load.
#[derive(Archive, Serialize, Default)]
pub struct Arcs {
    #[rkyv(with = Far)]
    bytes: Vec<u8>,
    stride: u8,
    depth_bits: u8,
}

impl Arcs {
    pub fn new(arcs: impl Iterator<Item = Arc> + Clone) -> Self {
        let bits = |most: Option<u64>| u64::BITS - most.unwrap_or(0).leading_zeros();
        let depth_bits = bits(arcs.clone().map(|arc| arc.depth.into()).max());
        let stride = (depth_bits + bits(arcs.clone().map(|arc| arc.length.0).max())).div_ceil(8).max(1) as usize;
        let numbers = arcs.map(|arc| arc.length.0 << depth_bits | u64::from(arc.depth));
        let bytes = numbers.flat_map(|number| number.to_le_bytes().into_iter().take(stride)).chain([0; 7]).collect();
        Self { bytes, stride: stride as u8, depth_bits: depth_bits as u8 }
    }
}

impl ArchivedArcs {
    #[inline]
    fn stride(&self) -> usize {
        self.stride.clamp(1, 8).into()
    }

    /// The number of arcs, or `None` if the zeros at the end are missing.
    pub fn count(&self) -> Option<usize> {
        Some(self.bytes.len().checked_sub(7)? / self.stride())
    }

    #[inline]
    pub fn range(&self, range: Range<usize>) -> impl Iterator<Item = Arc> + Clone {
        let stride = self.stride();
        let depth_bits = self.depth_bits % 32;
        let mut rest = &self.bytes[range.start * stride..range.end * stride + 7];
        let mask = u64::MAX >> (64 - 8 * stride);
        core::iter::from_fn(move || {
            let number = u64::from_le_bytes(*rest.first_chunk()?) & mask;
            rest = rest.split_at_checked(stride)?.1;
            Some(Arc { depth: number as u32 & ((1 << depth_bits) - 1), length: Cost(number >> depth_bits) })
        })
    }
}

/// What an arc is made of: an edge, or an arc down to a lower node and then one up from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halves {
    /// The edge, or the position of the arc down.
    pub first: u32,
    /// How many positions before `first` the arc up lies, or 0 for an edge.
    pub gap: u32,
}

fields!(Halves: |halves| [halves.first, halves.gap], |[first, gap]| Self { first, gap });

impl ArchivedOverlay {
    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len().saturating_sub(1)
    }
}

/// For a pattern whose costs depend on time: the overlay of each edge's least cost, with the same bytes as an [`Overlay`].
/// It has no halves, since it is never unpacked.
#[derive(Archive, Serialize)]
pub struct LowerBounds(pub Overlay);
