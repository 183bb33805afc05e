//! A set of small numbers that is drained in order while numbers are still inserted.

use alloc::vec::Vec;
use core::ops::Range;

#[derive(Default)]
pub struct Bitset(Vec<u64>);

impl Bitset {
    /// Empty, with room for the numbers below `count`.
    pub fn reset(&mut self, count: usize) {
        self.0.clear();
        self.0.resize(count.div_ceil(64), 0);
    }

    /// The range of all its 64-bit words.
    pub fn words(&self) -> Range<usize> {
        0..self.0.len()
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
    pub fn remove(&mut self, number: usize) -> bool {
        let word = &mut self.0[number / 64];
        let bit = 1 << (number % 64);
        core::mem::replace(word, *word & !bit) & bit != 0
    }

    pub fn take_all(&mut self, other: &mut Self) {
        self.0.iter_mut().zip(&mut other.0).for_each(|(word, more)| *word |= core::mem::take(more));
    }

    /// Removes the least number in a range of words, and drops the empty words from the start of that range.
    #[inline]
    pub fn pop_first(&mut self, words: &mut Range<usize>) -> Option<usize> {
        words.start += self.0[words.clone()].iter().position(|&word| word != 0)?;
        let word = &mut self.0[words.start];
        Some(words.start * 64 + core::mem::replace(word, *word & (*word - 1)).trailing_zeros() as usize)
    }

    /// Like [`Self::pop_first`], but only if the least number is below `end`.
    #[inline]
    pub fn pop_below(&mut self, words: &mut Range<usize>, end: usize) -> Option<usize> {
        words.start += self.0[words.clone()].iter().position(|&word| word != 0)?;
        let word = &mut self.0[words.start];
        let number = words.start * 64 + word.trailing_zeros() as usize;
        (number < end).then(|| {
            *word &= *word - 1;
            number
        })
    }

    /// Removes the greatest number in a range of words, and drops the empty words from the end of that range.
    #[inline]
    pub fn pop_last(&mut self, words: &mut Range<usize>) -> Option<usize> {
        let last = words.start + self.0[words.clone()].iter().rposition(|&word| word != 0)?;
        words.end = last + 1;
        let bit = self.0[last].ilog2();
        self.0[last] ^= 1 << bit;
        Some(last * 64 + bit as usize)
    }
}
