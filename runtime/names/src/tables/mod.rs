//! The words that people type besides names. They apply to the typed text, so a blob does not depend on them.
//!
//! To extend a table, write each phrase in lower case and without accents, and part phrases by commas.

pub mod abbreviations;
pub mod addresses;
pub mod kinds;
pub mod regions;

use crate::words::Word;
use core::ops::Range;

/// Where the phrases of a list occur among some words.
pub fn occurrences(list: &str, words: &[Word]) -> impl Iterator<Item = Range<usize>> {
    let starts = (0..words.len()).filter(move |&start| list.contains(words[start].folded.as_str()));
    starts.flat_map(move |start| {
        let phrases =
            list.split(',').map(str::trim_ascii).filter(move |phrase| phrase.starts_with(&words[start].folded));
        phrases.filter_map(move |phrase| {
            let typed = words.get(start..start + phrase.split(' ').count())?;
            phrase.split(' ').eq(typed.iter().map(|word| word.folded.as_str())).then_some(start..start + typed.len())
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::folded_words;

    #[test]
    fn each_phrase_is_folded() {
        let lists =
            [addresses::FLATS, addresses::FLOORS, addresses::HOUSES, addresses::CORNERS, kinds::NEAR, kinds::NEAR_ME];
        let lists = lists.into_iter().chain(regions::REGIONS).chain(kinds::KINDS.iter().map(|&(_, phrases)| phrases));
        for phrase in lists.flat_map(|list| list.split(',')).map(str::trim_ascii) {
            assert_eq!(folded_words(phrase).join(" "), phrase);
        }
    }
}
