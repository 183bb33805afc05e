//! The two large packed arrays of an overlay. Their rows are stored in frames.

use super::{
    Fields,
    bits::{Bits, FRAME_ROWS, FrameWriter, MAX_FIELDS},
};
use crate::{
    Halves, Id, Rank, TreeNode,
    arrays::{Array, Arrays, Packing},
    format1,
};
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

impl Halves {
    /// The fields of a stored row.
    pub const STORED_FIELDS: usize = Self::COUNT + 1;

    /// The rows that one frame is stored as.
    pub fn stored(frame: &[Self]) -> impl Iterator<Item = [u32; MAX_FIELDS]> + Clone {
        let least = |is_edge: bool| frame.iter().filter(|row| (row.gap == 0) == is_edge).map(|row| row.first).min();
        let shift = least(true).zip(least(false)).map_or(0, |(edge, arc)| edge.wrapping_sub(arc));
        frame
            .iter()
            .map(move |&Self { first, gap }| [first.wrapping_sub(if gap == 0 { shift } else { 0 }), gap, shift, 0])
    }

    /// Undoes [`Self::stored`] for one row.
    pub fn of_stored([first, gap, shift]: [u32; Self::STORED_FIELDS]) -> Self {
        Self { first: first.wrapping_add(if gap == 0 { shift } else { 0 }), gap }
    }
}

/// Packs halves as they come.
#[derive(Default)]
pub struct HalvesWriter {
    frames: FrameWriter,
    latest: Vec<Halves>,
}

impl HalvesWriter {
    pub fn push(&mut self, halves: Halves) {
        self.latest.push(halves);
        if self.latest.len() == FRAME_ROWS {
            self.end_frame();
        }
    }

    fn end_frame(&mut self) {
        self.frames.push(Halves::stored(&self.latest), Halves::STORED_FIELDS);
        self.latest.clear();
    }

    pub fn finish(mut self) -> AllHalves {
        if !self.latest.is_empty() || self.frames.is_empty() {
            self.end_frame();
        }
        AllHalves(self.frames.finish())
    }
}

impl Arrays for ArchivedTreeNodes {
    fn list(&self, found: &mut Vec<Array>) {
        found.extend(self.0.array(TreeNode::COUNT, true));
    }
}

impl Arrays for ArchivedAllHalves {
    fn list(&self, found: &mut Vec<Array>) {
        if let Some(array @ Array { packing: Packing::Framed { headers, .. }, .. }) =
            self.0.array(Halves::STORED_FIELDS, true)
        {
            found.push(Array { packing: Packing::Halves { headers }, ..array });
        }
    }
}

impl ArchivedAllHalves {
    #[inline]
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
            let frame = self.0.frame(position / FRAME_ROWS, Halves::STORED_FIELDS);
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
            self.0.is_sound(Halves::STORED_FIELDS, true)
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
        let mut writer = HalvesWriter::default();
        all.iter().for_each(|&halves| writer.push(halves));
        let sizes = [old, writer.finish()].map(|halves| {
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
