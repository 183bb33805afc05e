//! Guesses how a number of the old blob has moved in the new one.
//!
//! One new street moves every later id by the same amount, so an id has mostly moved as far as the nearest one that was seen
//! before. Amounts are remembered for ranges of numbers at several widths, and the narrowest range that has one counts.

use alloc::{vec, vec::Vec};

/// Each level has this many bits fewer than the one before.
const LEVEL_BITS: u8 = 4;
const UNSEEN: u32 = 1 << 31;

/// The narrowest ranges: `1 << bits` of them from `least` on, each `1 << shift` wide.
#[derive(Clone, Copy)]
pub struct Ranges {
    pub least: u32,
    pub shift: u8,
    pub bits: u8,
}

impl Ranges {
    /// The most ranges of all the fields of one array, which bounds the memory.
    pub const MAX_COUNT: u64 = 1 << 18;

    /// The narrowest that cover some numbers, where an array has so many rows and fields.
    pub fn covering(least: u32, most: u32, rows: usize, fields: usize) -> Self {
        let needed = (u32::BITS - most.saturating_sub(least).leading_zeros()) as u8;
        let allowed = (Self::allowed(rows) / fields as u64).max(1).ilog2() as u8;
        Self { least, shift: needed.saturating_sub(allowed), bits: needed.min(allowed) }
    }

    /// How many ranges an array may have. Few rows get few, so that no small block takes long.
    pub fn allowed(rows: usize) -> u64 {
        (rows as u64).saturating_mul(32).min(Self::MAX_COUNT)
    }
}

/// The guess for one field. Without ranges, it is that nothing has moved.
pub struct Predictor {
    ranges: Option<Ranges>,
    /// For each level from the narrowest, how far the latest number in each range has moved.
    levels: Vec<Vec<u32>>,
}

impl Predictor {
    pub fn new(ranges: Option<Ranges>) -> Self {
        let narrower = |&bits: &u8| (bits > 0).then(|| bits.saturating_sub(LEVEL_BITS));
        let levels = core::iter::successors(ranges.map(|ranges| ranges.bits), narrower);
        Self { ranges, levels: levels.map(|bits| vec![UNSEEN; 1 << bits]).collect() }
    }

    /// Returns the new number, which `settle` gives from the guess, and learns from it.
    #[inline]
    pub fn follow<E>(&mut self, old: u32, settle: impl FnOnce(u32) -> Result<u32, E>) -> Result<u32, E> {
        // `NONE` never moves.
        let Some(Ranges { least, shift, bits }) = self.ranges.filter(|_| old != u32::MAX) else { return settle(old) };
        let narrowest = (u64::from(old.wrapping_sub(least)) >> shift) as usize & ((1 << bits) - 1);
        let range = |level: usize| narrowest >> (usize::from(LEVEL_BITS) * level);
        let mut amounts = self.levels.iter().enumerate().map(|(level, amounts)| amounts[range(level)]);
        let new = settle(old.wrapping_add(amounts.find(|&amount| amount != UNSEEN).unwrap_or(0)))?;
        if self.levels[0][narrowest] != new.wrapping_sub(old) {
            self.levels
                .iter_mut()
                .enumerate()
                .for_each(|(level, amounts)| amounts[range(level)] = new.wrapping_sub(old));
        }
        Ok(new)
    }
}
