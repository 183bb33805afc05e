//! A set of small numbers that is emptied in order, while larger or smaller ones still come in.

use alloc::vec::Vec;

#[derive(Default)]
pub struct Bitset(Vec<u64>);

impl Bitset {
    /// Empty, with room for the numbers below `count`.
    pub fn reset(&mut self, count: usize) {
        super::fill(&mut self.0, count.div_ceil(64), 0);
    }

    #[inline]
    pub fn insert(&mut self, number: usize) {
        self.insert_if(true, number);
    }

    /// Without a branch, for conditions that are hard to predict.
    #[inline]
    pub fn insert_if(&mut self, condition: bool, number: usize) {
        self.0[number / 64] |= u64::from(condition) << (number % 64);
    }

    /// Returns whether it was in the set.
    #[inline]
    pub fn set(&mut self, number: usize, is_in: bool) -> bool {
        let word = &mut self.0[number / 64];
        let bit = 1 << (number % 64);
        core::mem::replace(word, *word & !bit | u64::from(is_in) << (number % 64)) & bit != 0
    }

    pub fn take_all(&mut self, other: &mut Self) {
        self.0.iter_mut().zip(&mut other.0).for_each(|(word, more)| *word |= core::mem::take(more));
    }

    /// The least number, given that the words before `cursor` are empty. The cursor ends past the last word.
    #[inline]
    pub fn pop_first(&mut self, cursor: &mut usize) -> Option<usize> {
        while *self.0.get(*cursor)? == 0 {
            *cursor += 1;
        }
        let word = &mut self.0[*cursor];
        Some(*cursor * 64 + core::mem::replace(word, *word & (*word - 1)).trailing_zeros() as usize)
    }

    /// The greatest number, given that the words from `cursor` on are empty.
    #[inline]
    pub fn pop_last(&mut self, cursor: &mut usize) -> Option<usize> {
        while self.0[cursor.checked_sub(1)?] == 0 {
            *cursor -= 1;
        }
        let word = &mut self.0[*cursor - 1];
        let bit = word.ilog2();
        *word ^= 1 << bit;
        Some((*cursor - 1) * 64 + bit as usize)
    }
}
