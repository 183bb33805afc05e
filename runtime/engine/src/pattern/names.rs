//! The words that a pattern can use, and suggestions for a misspelled word.

use super::recipes::RECIPES;
use crate::view::View;
use alloc::{format, string::String, vec::Vec};
use wayword_formats::{ArchivedPatterns, TagId};

/// What a built-in name stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum BuiltIn {
    /// Any number of edges with the name as their tag.
    Layer,
    /// One ride, with any walk before and after.
    Ride,
    /// One ride on the vehicle of that name, with any walk before and after.
    Vehicle,
    /// Walks and any number of rides.
    Transit,
}

const BUILT_IN: [(&str, BuiltIn); 11] = [
    ("walk", BuiltIn::Layer),
    ("bike", BuiltIn::Layer),
    ("rental", BuiltIn::Layer),
    ("car", BuiltIn::Layer),
    ("ride", BuiltIn::Ride),
    ("bus", BuiltIn::Vehicle),
    ("tram", BuiltIn::Vehicle),
    ("metro", BuiltIn::Vehicle),
    ("rail", BuiltIn::Vehicle),
    ("ferry", BuiltIn::Vehicle),
    ("transit", BuiltIn::Transit),
];

pub(super) fn is_built_in(word: &str) -> bool {
    BUILT_IN.iter().any(|(name, _)| *name == word)
}

pub struct Vocabulary<'a> {
    pub view: &'a View<'a>,
    pub declared: Option<&'a ArchivedPatterns>,
}

impl Vocabulary<'_> {
    fn built_ins(&self) -> &'static [(&'static str, BuiltIn)] {
        if self.view.is_table() { &[] } else { &BUILT_IN }
    }

    fn recipes(&self) -> &'static [(&'static str, &'static str)] {
        if self.view.is_table() { &[] } else { &RECIPES }
    }

    /// The expression of a declared name or a recipe, unless the word has a meaning inside expressions.
    pub fn expression_of(&self, word: &str) -> Option<&str> {
        if self.built_in(word).is_some() || self.view.alphabet.tags.find(word).next().is_some() {
            return None;
        }
        let declared = self.declared.iter().flat_map(|patterns| patterns.names.iter().zip(patterns.sources.iter()));
        let mut named = declared.chain(self.recipes().iter().copied());
        named.find_map(|(name, expression)| (name == word).then_some(expression))
    }

    pub fn built_in(&self, word: &str) -> Option<BuiltIn> {
        self.built_ins().iter().find(|(name, _)| *name == word).map(|&(_, meaning)| meaning)
    }

    /// `bare` is whether the word stands outside brackets, where names are allowed too.
    pub fn tag(&self, word: &str, bare: bool) -> Result<TagId, String> {
        if let Some(tag) = self.view.alphabet.tags.find(word).next() {
            return Ok(tag);
        }
        let declared = self.declared.iter().flat_map(|patterns| patterns.names.iter());
        let declared = declared.chain(self.recipes().iter().map(|(name, _)| *name));
        if declared.clone().any(|name| name == word) && bare {
            return Err(format!("the declared pattern `{word}` cannot be part of another; write its expression here"));
        }
        let names = self.built_ins().iter().map(|(name, _)| *name).chain(declared).filter(|_| bare);
        let what = if bare { "name or tag" } else { "tag" };
        let is_kind = word.starts_with('@') && !self.view.is_table();
        let candidates = names.chain(self.view.alphabet.tags.texts.iter());
        Err(match nearest_name(word, candidates.filter(|name| !is_kind || name.starts_with('@'))) {
            Some(nearest) => format!("unknown {what} `{word}`; did you mean `{nearest}`?"),
            None if is_kind => format!("unknown kind of place `{word}`; define it with `wayword build --place`"),
            None => format!("unknown {what} `{word}`; `wayword inspect` lists the tags"),
        })
    }
}

/// Counts insertions, deletions, replacements and swaps of neighbours.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows: [Vec<usize>; 3] = core::array::from_fn(|_| (0..=b.len()).collect());
    for (i, &from) in a.iter().enumerate() {
        rows.rotate_left(1);
        let [older, last, row] = &mut rows;
        row[0] = i + 1;
        for (j, &to) in b.iter().enumerate() {
            row[j + 1] = (last[j] + usize::from(from != to)).min(last[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && from == b[j - 1] && a[i - 1] == to {
                row[j + 1] = row[j + 1].min(older[j - 1] + 1);
            }
        }
    }
    rows[2][b.len()]
}

/// The candidate of which `word` is most likely a misspelling, if any is close. Case is ignored.
pub fn nearest_name<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let letters = |text: &str| text.chars().flat_map(char::to_lowercase).take(64).collect::<Vec<_>>();
    let word = letters(word);
    let scored = candidates.into_iter().map(|candidate| (edit_distance(&word, &letters(candidate)), candidate));
    let (distance, nearest) = scored.min_by_key(|&(distance, _)| distance)?;
    (distance <= word.len().div_ceil(2)).then_some(nearest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_find_their_word_and_strangers_find_none() {
        let nearest = |word| nearest_name(word, ["walk", "toll", "tunnel", "@pharmacy"]);
        assert_eq!(["wlak", "TOLL", "pharmacy"].map(nearest), ["walk", "toll", "@pharmacy"].map(Some));
        assert_eq!(nearest("zeppelin"), None);
    }
}
