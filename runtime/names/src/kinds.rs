//! A kind of place that a text names, and the places of that kind.
//!
//! In the index, each place also bears its kind as a name, which no word leads to.

use crate::{
    fit::{WordSet, set_of},
    tables::{
        kinds::{KINDS, PLURALS},
        occurrences,
    },
    words::Word,
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{ArchivedGazetteer, Entry, EntryId, Id, NameId, partition_point};

/// As in `place of worship`.
const MOST_WORDS: usize = 3;

pub struct TypedKind {
    pub typed: WordSet,
    /// The kinds of the index that it stands for.
    names: Vec<NameId>,
}

fn kind_of(gazetteer: &ArchivedGazetteer, entry: Entry) -> Option<NameId> {
    gazetteer.synonyms.of(entry.kind).next()
}

fn name_of_kind(gazetteer: &ArchivedGazetteer, kind: &str) -> Option<NameId> {
    let names = &gazetteer.names;
    let position = partition_point(0..names.len(), |position| names.at(position).as_str() < kind);
    (position < names.len() && names.at(position) == kind).then(|| NameId::new(position))
}

/// The words, and then the words without each ending of a plural that some have.
fn singulars(words: &[Word]) -> impl Iterator<Item = Vec<Word>> {
    let without = |ending: &str, word: &Word| {
        let stem = word.folded.strip_suffix(ending).filter(|stem| stem.len() > 2).unwrap_or(&word.folded);
        Word { folded: stem.into(), span: word.span.clone() }
    };
    let endings = PLURALS.into_iter().filter(|ending| words.iter().any(|word| word.folded.ends_with(ending)));
    [""].into_iter().chain(endings).map(move |ending| words.iter().map(|word| without(ending, word)).collect())
}

impl TypedKind {
    /// The longest phrase for a kind among some words.
    pub fn among(gazetteer: &ArchivedGazetteer, words: &[Word]) -> Option<Self> {
        let mut found: Vec<(Range<usize>, NameId)> = Vec::new();
        for words in singulars(words) {
            for (kinds, phrases) in KINDS {
                for phrase in occurrences(phrases, &words) {
                    found.extend(
                        kinds.split(' ').filter_map(|kind| Some((phrase.clone(), name_of_kind(gazetteer, kind)?))),
                    );
                }
            }
            let phrases = (0..words.len())
                .flat_map(|start| (start + 1..=words.len().min(start + MOST_WORDS)).map(move |end| start..end));
            for phrase in phrases
                .filter(|phrase| words[phrase.clone()].iter().all(|word| word.folded.is_ascii() && !word.is_number()))
            {
                let kind = Vec::from_iter(words[phrase.clone()].iter().map(|word| word.folded.as_str())).join("_");
                let is_borne =
                    |&name: &NameId| Self { typed: 0, names: alloc::vec![name] }.places(gazetteer).next().is_some();
                found.extend(
                    name_of_kind(gazetteer, &kind)
                        .filter(|_| kind != "street")
                        .filter(is_borne)
                        .map(|name| (phrase, name)),
                );
            }
        }
        let longest = found.iter().map(|(phrase, _)| phrase.clone()).min_by_key(|phrase| usize::MAX - phrase.len())?;
        let mut names =
            Vec::from_iter(found.into_iter().filter(|(phrase, _)| *phrase == longest).map(|(_, name)| name));
        names.sort_unstable();
        names.dedup();
        Some(Self { typed: set_of(longest), names })
    }

    pub fn covers(&self, gazetteer: &ArchivedGazetteer, entry: Entry) -> bool {
        kind_of(gazetteer, entry).is_some_and(|kind| self.names.contains(&kind))
    }

    /// A blob of format 2 lists none.
    pub fn places(&self, gazetteer: &ArchivedGazetteer) -> impl Iterator<Item = EntryId> {
        let bearers = self.names.iter().flat_map(|&name| gazetteer.bearers.of(name));
        bearers.filter(|&id| self.covers(gazetteer, gazetteer.entries.at(id)))
    }
}
