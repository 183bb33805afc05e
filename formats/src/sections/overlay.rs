//! The multi-level overlay of one pattern: its product graph, contracted along a nested dissection.
//!
//! Ranks number the elimination tree in postorder, so a subtree is a range of ranks that ends at its root.

use crate::{Column, Cost, EdgeId, Id, Ragged, Rank, State, VertexId};
use rkyv::{Archive, Deserialize, Serialize};

/// Which (vertex, state) pairs an index covers, and under which rank.
#[derive(Archive, Serialize, Default)]
pub struct Ranks {
    /// The vertex of the first list.
    pub first_vertex: u32,
    pub lists: Ragged<usize, Ranked>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Ranked {
    pub rank: Rank,
    pub state: State,
}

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
            self.lists.of(list).iter().map(move |ranked| (vertex, ranked.state, ranked.rank))
        })
    }

    #[inline]
    pub fn find(&self, vertex: VertexId, state: State) -> Option<Rank> {
        let list = vertex.0.checked_sub(self.first_vertex.to_native())? as usize;
        let ranked = (list < self.lists.len()).then(|| self.lists.of(list))?;
        ranked.iter().find(|ranked| ranked.state == state).map(|ranked| ranked.rank)
    }
}

/// For a pattern without delays. If it has rides, they are left out; see [`crate::Rounds`].
#[derive(Archive, Serialize, Default)]
pub struct Overlay {
    pub ranks: Ranks,
    /// One more than there are ranks, to close the last one's arcs.
    pub nodes: Column<Rank, TreeNode>,
    /// For each rank, the arcs that leave it for an ancestor, then those that reach it from one.
    pub arcs: Column<usize, Arc>,
    /// For each arc, what it is made of.
    pub halves: Column<usize, [Half; 2]>,
    /// The greatest depth, plus one.
    pub height: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct TreeNode {
    pub parent: Rank,
    pub depth: u32,
    pub first_up: u32,
    pub first_down: u32,
}

/// The length of one chunk between a node and an ancestor, above that ancestor's depth.
///
/// A depth names an ancestor as well as a rank does, and indexes an array that stays in the first-level cache.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Arc(pub u64);

impl Arc {
    pub const DEPTH_BITS: u32 = 20;
    pub const DEPTH_MASK: u64 = (1 << Self::DEPTH_BITS) - 1;
    /// No climb may be longer, so that lengths add up above the depth bits without overflow.
    pub const MAX_CLIMB: Cost = Cost(1 << 41);

    pub fn new(length: Cost, depth: u32) -> Self {
        Self(length.0 << Self::DEPTH_BITS | u64::from(depth))
    }

    #[inline]
    pub fn depth(self) -> usize {
        (self.0 & Self::DEPTH_MASK) as usize
    }

    #[inline]
    pub fn length(self) -> Cost {
        Cost(self.0 >> Self::DEPTH_BITS)
    }
}

/// An edge of the graph, an earlier arc, or nothing.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Half(u32);

impl Half {
    pub const NOTHING: Self = Self(u32::MAX);
    const EDGE: u32 = 1 << 31;

    pub fn edge(edge: EdgeId) -> Self {
        Self(edge.0 | Self::EDGE)
    }

    pub fn arc(position: usize) -> Self {
        Self(position as u32)
    }

    #[inline]
    pub fn as_arc(self) -> Option<usize> {
        (self.0 & Self::EDGE == 0).then_some(self.0 as usize)
    }

    #[inline]
    pub fn as_edge(self) -> Option<EdgeId> {
        (self.0 & Self::EDGE != 0 && self != Self::NOTHING).then(|| EdgeId::new((self.0 & !Self::EDGE) as usize))
    }
}

/// For a pattern whose costs depend on time: the same contraction, of each edge's least cost.
#[derive(Archive, Serialize, Default)]
pub struct LowerBounds {
    pub ranks: Ranks,
    /// The arcs that leave each rank for a higher one.
    pub up: Ragged<Rank, Bound>,
    /// The arcs that reach each rank from a higher one.
    pub down: Ragged<Rank, Bound>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Bound {
    pub upper: Rank,
    /// Capped, which keeps it a lower bound.
    pub weight: u32,
}
