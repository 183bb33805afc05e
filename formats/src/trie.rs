//! Walks the sorted words as a trie, whose nodes are the ranges that share a prefix. It needs no storage of its own.

use crate::{ArchivedLexicon, Id, WordId, partition_point};
use alloc::vec::Vec;
use core::ops::Range;

/// The words that begin with some prefix.
#[derive(Clone)]
pub struct TrieNode<'a> {
    words: &'a ArchivedLexicon<WordId>,
    pub range: Range<usize>,
    /// The bytes of the prefix.
    depth: usize,
}

impl<'a> TrieNode<'a> {
    pub fn root(words: &'a ArchivedLexicon<WordId>) -> Self {
        Self { words, range: 0..words.len(), depth: 0 }
    }

    fn rest(&self, position: usize) -> &'a [u8] {
        self.words.bytes(WordId::new(position)).get(self.depth..).unwrap_or_default()
    }

    pub fn descend(&self, letters: &str) -> Self {
        let letters = letters.as_bytes();
        let start = partition_point(self.range.clone(), |position| self.rest(position) < letters);
        let end = partition_point(start..self.range.end, |position| self.rest(position).starts_with(letters));
        Self { words: self.words, range: start..end, depth: self.depth + letters.len() }
    }

    /// The word that is the prefix and then these letters.
    pub fn word(&self, letters: &str) -> Option<usize> {
        let found = partition_point(self.range.clone(), |position| self.rest(position) < letters.as_bytes());
        (found < self.range.end && self.rest(found) == letters.as_bytes()).then_some(found)
    }

    /// A node for each letter that follows the prefix.
    fn children(&self) -> impl Iterator<Item = Self> {
        let mut others = self.clone();
        others.range.start += usize::from(self.word("").is_some());
        core::iter::from_fn(move || {
            let rest = others.rest(others.range.clone().next()?);
            let width = rest.first()?.leading_ones().max(1) as usize;
            let child = others.descend(core::str::from_utf8(rest.get(..width)?).ok()?);
            others.range.start = child.range.end.max(others.range.start + 1);
            Some(child)
        })
    }

    /// The words within a Damerau-Levenshtein distance of 1: with a letter more, less or replaced, or two of them swapped.
    pub fn within_one_slip(&self, typed: &str) -> Vec<usize> {
        let mut found = Vec::new();
        let mut node = self.clone();
        let mut rest = typed;
        while !node.range.is_empty() {
            let (first, after_first) = split_letter(rest);
            let (second, after_second) = split_letter(after_first);
            found.extend(node.word(after_first));
            found.extend(node.descend(second).descend(first).word(after_second));
            for child in node.children() {
                found.extend(child.word(rest));
                found.extend(child.word(after_first));
            }
            if rest.is_empty() {
                break;
            }
            node = node.descend(first);
            rest = after_first;
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

fn split_letter(text: &str) -> (&str, &str) {
    text.split_at(text.chars().next().map_or(0, char::len_utf8))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Lexicon, container};
    use alloc::{string::String, vec};

    fn is_within_one_slip(one: &[char], other: &[char]) -> bool {
        let common = one.iter().zip(other).take_while(|(one, other)| one == other).count();
        match (&one[common..], &other[common..]) {
            ([a, b, rest @ ..], [c, d, others @ ..]) if a == d && b == c && rest == others => true,
            (one, other) => [(0, 0), (0, 1), (1, 0), (1, 1)]
                .iter()
                .any(|&(a, b)| one.get(a..).is_some() && one.get(a..) == other.get(b..)),
        }
    }

    #[test]
    fn the_slips_of_a_word_are_those_that_comparing_it_with_every_word_finds() {
        let mut all = vec![String::new()];
        for shorter in 0..121 {
            all.extend(["a", "b", "я"].map(|letter| all[shorter].clone() + letter));
        }
        let mut known = Vec::from_iter(all.iter().skip(1).step_by(2));
        known.sort();
        let bytes = container::archive(&Lexicon::<WordId>::from_iter(&known), u64::MAX).unwrap();
        let root = TrieNode::root(container::access(&bytes).unwrap());
        let letters = |word: &str| Vec::from_iter(word.chars());
        for typed in &all {
            let is_close = |&word: &usize| is_within_one_slip(&letters(typed), &letters(known[word]));
            assert_eq!(root.within_one_slip(typed), Vec::from_iter((0..known.len()).filter(is_close)), "{typed}");
        }
    }
}
