//! How well a name fits some typed words, as a sum of penalties.

use alloc::vec::Vec;
use core::ops::Range;

/// A subset of the typed words, with a bit for each.
pub type WordSet = u32;
pub type Penalty = u32;

/// An abbreviation, or `ue` for `ü`.
pub const RESPELLED: Penalty = 1;
/// A compound for its two parts, or the reverse.
pub const RESPACED: Penalty = 1;
/// Places whose penalties differ by no more than this fit equally well.
pub const EQUAL: Penalty = 3;
pub const OUT_OF_ORDER: Penalty = 4;
/// Some typed words are not part of the name, but say where the place lies or what kind it is.
pub const CONTEXT: Penalty = 4;
/// A word such as `the`, or a postcode that the map lacks.
pub const FILLER: Penalty = 4;
/// A word that a full stop cuts short, or an initial.
pub const SHORTENED: Penalty = 5;
/// This is less than the penalties below, so that the right street ranks above a similar one that has the number.
pub const MISSING_NUMBER: Penalty = 8;
/// Some words of the name were not typed.
pub const PARTIAL: Penalty = 12;
pub const UNFINISHED: Penalty = 13;
pub const SLIP: Penalty = 20;
/// For each typed word that has nothing to do with the place.
pub const UNEXPLAINED: Penalty = 100;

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
            pairs.push((position, term.typed));
        }
    }
    pairs.sort_unstable();
    fit.omitted = name.len() as u32 - paired.count_ones();
    fit.penalty += if fit.omitted > 0 { PARTIAL } else { 0 };
    fit.penalty += if pairs.is_sorted_by_key(|&(_, typed)| typed) { 0 } else { OUT_OF_ORDER };
    fit
}
