//! An overlay's halves as format 1 packs them: one frame for all rows, and no shift for those that are edges.

use crate::{
    Fields, Halves,
    packed::bits::{ArchivedBits, Frame},
};

/// The frame of an array of halves that has just one.
#[inline]
pub fn only_frame(bits: &ArchivedBits) -> Option<Frame<'_>> {
    bits.is_one_frame(Halves::COUNT).then(|| bits.frame(0, Halves::COUNT))
}

#[inline(always)]
pub fn halves(frame: Frame<'_>, position: usize) -> Halves {
    Halves::join(frame.row(position, Halves::COUNT))
}
