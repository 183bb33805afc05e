//! How well a name fits some typed words, as a sum of penalties.

use crate::score::{OUT_OF_ORDER, PARTIAL, Penalty, SLIP, UNFINISHED};
use alloc::vec::Vec;
use core::ops::Range;

/// A subset of the typed words, with a bit for each.
pub type WordSet = u32;

pub fn set_of(positions: Range<usize>) -> WordSet {
    positions.fold(0, |set, position| set | 1 << position)
}

/// What one or two typed words may stand for.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub typed: WordSet,
    /// Any one of these words of the index.
    pub words: Range<usize>,
    /// For a compound, the word that must follow.
    pub next: Option<usize>,
    pub penalty: Penalty,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Fit {
    pub typed: WordSet,
    pub penalty: Penalty,
    /// The words of the name that were not typed.
    pub omitted: u32,
    /// Whether those all come after the typed ones.
    pub is_beginning: bool,
    /// Whether the last typed word is only the start of one of the name.
    pub is_unfinished: bool,
}

/// Pairs the words of a name with those of the text that are `free`, greedily: the likeliest of `terms` come first.
pub fn fit(name: &[usize], terms: &[Term], free: WordSet) -> Fit {
    let name = &name[..name.len().min(u64::BITS as usize)];
    let mut fit = Fit::default();
    let mut paired = 0u64;
    let mut pairs: Vec<(usize, WordSet)> = Vec::new();
    for term in terms {
        if term.typed & (fit.typed | !free) != 0 {
            continue;
        }
        let bits = |position: usize| if term.next.is_some() { 3u64 << position } else { 1 << position };
        let is_match = |&position: &usize| {
            term.words.contains(&name[position])
                && paired & bits(position) == 0
                && term.next.is_none_or(|next| name.get(position + 1) == Some(&next))
        };
        if let Some(position) = (0..name.len()).find(is_match) {
            paired |= bits(position);
            fit.typed |= term.typed;
            fit.penalty += term.penalty;
            fit.is_unfinished |= (UNFINISHED..SLIP).contains(&term.penalty);
            pairs.push((position, term.typed));
        }
    }
    pairs.sort_unstable();
    fit.omitted = name.len() as u32 - paired.count_ones();
    fit.is_beginning = paired.trailing_ones() == paired.count_ones();
    fit.penalty += if fit.omitted > 0 { PARTIAL } else { 0 };
    fit.penalty += if pairs.is_sorted_by_key(|&(_, typed)| typed) { 0 } else { OUT_OF_ORDER };
    fit
}
