//! The two large packed arrays of an overlay. Their rows are stored in frames.

use super::{
    Fields,
    bits::{Bits, FRAME_ROWS},
};
use crate::{Halves, Id, Rank, TreeNode, format1};
use alloc::vec::Vec;
use rkyv::{Archive, Serialize};

#[derive(Archive, Serialize)]
pub struct TreeNodes(Bits);

impl TreeNodes {
    pub fn new(nodes: &[TreeNode]) -> Self {
        Self(Bits::new(nodes, TreeNode::COUNT, true, TreeNode::split))
    }
}

impl ArchivedTreeNodes {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    fn is_framed(&self) -> bool {
        !self.0.is_one_frame(TreeNode::COUNT)
    }

    /// Like `at`, for a loop. It keeps the last frame's header, since most parents are the next rank. A rank past the
    /// end gives some node or a panic.
    #[inline(always)]
    pub fn reader(&self) -> impl FnMut(Rank) -> TreeNode {
        let row_mask = if self.is_framed() { FRAME_ROWS - 1 } else { usize::MAX };
        let mut first = 0;
        let mut frame = self.0.frame(0, TreeNode::COUNT);
        #[inline(always)]
        move |rank| {
            if rank.index() & !row_mask != first {
                first = rank.index() & !row_mask;
                frame = self.0.frame(first / FRAME_ROWS, TreeNode::COUNT);
            }
            TreeNode::join(frame.row(rank.index() - first, TreeNode::COUNT))
        }
    }

    #[inline]
    pub fn at(&self, rank: Rank) -> TreeNode {
        assert!(rank.index() < self.len());
        let number = if self.is_framed() { rank.index() / FRAME_ROWS } else { 0 };
        TreeNode::join(self.0.frame(number, TreeNode::COUNT).row(rank.index() - number * FRAME_ROWS, TreeNode::COUNT))
    }

    pub fn iter(&self) -> impl Iterator<Item = TreeNode> {
        crate::ids(self.len()).map(self.reader())
    }

    /// Whether reading any node succeeds.
    pub fn is_sound(&self) -> bool {
        self.0.is_sound(TreeNode::COUNT, self.is_framed())
    }
}

/// In a frame, the edges have ids near each other and the arcs have positions near each other, but the two lie far apart. So
/// a row has a third field, which is the same throughout its frame and takes no bits: what to add to `first` for an edge.
#[derive(Archive, Serialize)]
pub struct AllHalves(Bits);

const WITH_SHIFT: usize = Halves::COUNT + 1;

impl AllHalves {
    pub fn new(all: &[Halves]) -> Self {
        let shifts = all.chunks(FRAME_ROWS).map(|frame| {
            let least = |is_edge: bool| frame.iter().filter(|row| (row.gap == 0) == is_edge).map(|row| row.first).min();
            least(true).zip(least(false)).map_or(0, |(edge, arc)| edge.wrapping_sub(arc))
        });
        let shifts = Vec::from_iter(shifts);
        let row = |position: usize| {
            let Halves { first, gap } = all[position];
            let shift = shifts[position / FRAME_ROWS];
            [first.wrapping_sub(if gap == 0 { shift } else { 0 }), gap, shift, 0]
        };
        Self(Bits::from_rows(all.len(), WITH_SHIFT, true, row))
    }
}

impl ArchivedAllHalves {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A position past the end gives some halves or a panic.
    #[inline(always)]
    pub fn reader(&self) -> impl Fn(usize) -> Halves + Copy {
        let only_frame = format1::only_frame(&self.0);
        #[inline(always)]
        move |position| {
            if let Some(frame) = only_frame {
                return format1::halves(frame, position);
            }
            let frame = self.0.frame(position / FRAME_ROWS, WITH_SHIFT);
            let [first, gap, ..] = frame.row(position % FRAME_ROWS, Halves::COUNT);
            let shift = core::hint::select_unpredictable(gap == 0, frame.base(Halves::COUNT), 0);
            Halves { first: first.wrapping_add(shift), gap }
        }
    }

    /// Whether reading any row succeeds.
    pub fn is_sound(&self) -> bool {
        if self.0.is_one_frame(Halves::COUNT) {
            self.0.is_sound(Halves::COUNT, false)
        } else {
            self.0.is_sound(WITH_SHIFT, true)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::container;

    #[test]
    fn halves_come_back_from_both_formats_and_two_clusters_stay_narrow() {
        let row = |at: u32| Halves { first: at % 16 + if at.is_multiple_of(4) { 400_000_000 } else { 7 }, gap: at % 4 };
        let all = Vec::from_iter((0..3200).map(row));
        let old = AllHalves(Bits::new(&all, Halves::COUNT, false, Halves::split));
        let sizes = [old, AllHalves::new(&all)].map(|halves| {
            let bytes = container::archive(&halves, u64::MAX).unwrap();
            let archived: &ArchivedAllHalves = container::access(&bytes).unwrap();
            assert!(archived.is_sound());
            assert_eq!(Vec::from_iter((0..archived.len()).map(archived.reader())), all);
            bytes.len()
        });
        // Six bits a row, and 20 bytes for each of 100 frames.
        assert!(sizes[0] > 12_000 && sizes[1] < 2400 + 2000 + 100, "{sizes:?}");
    }
}
