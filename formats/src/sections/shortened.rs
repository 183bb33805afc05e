//! The arcs that an overlay gains if every condition is as lenient as it can be.
//!
//! Few edges have conditions, so these arcs are few. With them, the overlay's distances are lower bounds at any time and, if it
//! was built for no particular vehicle, for any vehicle.

use crate::{Arcs, Column, EdgeId, Framed, Halves, Ragged, Rank, VertexId, VertexSet};
use core::ops::Range;
use rkyv::{Archive, Serialize};

/// Under the key of its overlay. The ids of these arcs follow those of the overlay's own.
#[derive(Archive, Serialize)]
pub struct Shortened {
    /// The sides of nodes that have a list of arcs. See [`Shortened::side`].
    pub sides: VertexSet,
    /// Where each list begins, and where the last one ends.
    pub firsts: Column<usize, u32>,
    /// A list is sorted from the deepest upper end to the highest.
    pub arcs: Arcs,
    /// An arc without halves has a position in `paths` as its `first`.
    #[rkyv(with = Framed)]
    pub halves: Column<usize, Halves>,
    #[rkyv(with = Framed)]
    pub paths: Ragged<usize, EdgeId>,
}

impl Shortened {
    /// The member of `sides` for the arcs up from a node, or down to it.
    #[inline(always)]
    pub fn side(rank: Rank, is_down: bool) -> VertexId {
        VertexId(2 * rank.0 + u32::from(is_down))
    }
}

impl ArchivedShortened {
    #[inline(always)]
    pub fn list(&self, number: usize) -> Range<usize> {
        self.firsts.at(number) as usize..self.firsts.at(number + 1) as usize
    }

    /// The positions of a node's arcs on one side.
    #[inline(always)]
    pub fn span(&self, rank: Rank, is_down: bool) -> Option<Range<usize>> {
        self.sides.position(Shortened::side(rank, is_down)).map(|number| self.list(number))
    }
}
