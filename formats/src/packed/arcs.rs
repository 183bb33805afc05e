//! An overlay's arcs, each packed into a few whole bytes.

use crate::{
    Cost,
    arrays::{Array, Arrays},
    far::Far,
};
use alloc::vec::Vec;
use core::ops::Range;
use rkyv::{Archive, Serialize};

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

/// Packs arcs as they come, and widens them all when one needs another byte.
pub struct ArcsWriter(Arcs);

impl ArcsWriter {
    /// Each depth must be below `height`.
    pub fn new(height: u32) -> Self {
        let depth_bits = (u32::BITS - height.saturating_sub(1).leading_zeros()) as u8;
        Self(Arcs { bytes: Vec::new(), stride: depth_bits.div_ceil(8).max(1), depth_bits })
    }

    pub fn count(&self) -> usize {
        self.0.bytes.len() / usize::from(self.0.stride)
    }

    pub fn push(&mut self, arc: Arc) {
        let number = arc.length.0 << self.0.depth_bits | u64::from(arc.depth);
        while number.checked_shr(8 * u32::from(self.0.stride)).is_some_and(|rest| rest != 0) {
            self.widen();
        }
        self.0.bytes.extend(&number.to_le_bytes()[..self.0.stride.into()]);
    }

    fn widen(&mut self) {
        let count = self.count();
        let Arcs { bytes, stride, .. } = &mut self.0;
        let narrow = usize::from(*stride);
        let wide = narrow + 1;
        bytes.resize(count * wide, 0);
        for arc in (0..count).rev() {
            bytes.copy_within(arc * narrow..(arc + 1) * narrow, arc * wide);
            bytes[arc * wide + narrow] = 0;
        }
        *stride += 1;
    }

    pub fn finish(mut self) -> Arcs {
        self.0.bytes.extend([0; 7]);
        self.0
    }
}

impl Arrays for ArchivedArcs {
    fn list(&self, found: &mut Vec<Array>) {
        found.push(Array::of_numbers(&self.bytes, 7, self.stride(), self.depth_bits % 32));
    }
}

impl ArchivedArcs {
    #[inline]
    fn stride(&self) -> usize {
        self.stride.clamp(1, 8).into()
    }

    /// The number of arcs, or `None` if the zeros at the end are missing.
    #[inline]
    pub fn count(&self) -> Option<usize> {
        Some(self.bytes.len().checked_sub(7)? / self.stride())
    }

    /// Every depth is below this power of two.
    #[inline]
    pub fn depth_limit(&self) -> usize {
        1 << u32::from(self.depth_bits).min(Arc::DEPTH_BITS)
    }

    /// A function for a loop. It lowers the label at the depth of each arc in a range to a base plus the arc's length, which is
    /// shifted by [`Arc::DEPTH_BITS`]. There must be [`Self::depth_limit`] labels.
    #[inline(always)]
    pub fn relaxer(&self) -> impl Fn(Range<usize>, u64, &mut [u64]) + Copy {
        let bytes = &self.bytes[..];
        let stride = self.stride();
        let depth_limit = self.depth_limit();
        let length_mask = u64::MAX >> (64 - 8 * stride) & !(depth_limit as u64 - 1);
        let shift = Arc::DEPTH_BITS - depth_limit.trailing_zeros();
        #[inline(always)]
        move |range, base, labels| {
            let labels = &mut labels[..depth_limit];
            // With a mask that is made of the length, the compiler checks no index.
            let Some(depth_mask) = labels.len().checked_sub(1) else { return };
            let mut rest = &bytes[range.start * stride..range.end * stride + 7];
            while let Some(&word) = rest.first_chunk() {
                let number = u64::from_le_bytes(word);
                let label = &mut labels[number as usize & depth_mask];
                *label = (*label).min(base.wrapping_add((number & length_mask) << shift));
                rest = &rest[stride.min(8)..];
            }
        }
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
