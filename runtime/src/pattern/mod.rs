//! Patterns: text, to a syntax tree, to a minimal automaton over letters, to the automaton that searches run on.

mod automaton;
#[cfg(feature = "queries")]
mod bases;
mod compile;
#[cfg(feature = "queries")]
mod composed;
#[cfg(feature = "queries")]
mod derived;
mod dfa;
mod error;
#[cfg(feature = "queries")]
pub(crate) mod grammar;
mod minimize;
mod names;
mod numbering;
mod preferences;
#[cfg(feature = "queries")]
mod stretches;
mod syntax;

pub use automaton::Automaton;
pub use error::PatternError;
pub use names::nearest_name;
#[cfg(feature = "queries")]
pub use {
    bases::Base,
    composed::Composed,
    derived::Chunks,
    stretches::{Stretch, Stretches},
};

use crate::{
    adjustments::{Adjustments, UNADJUSTED},
    error::Error,
    view::View,
};
use alloc::{string::String, sync::Arc, vec::Vec};
use error::Misread;
use wayword_formats::{
    Action, Alphabet, ArchivedLanguage, ArchivedTransitions, Cost, Delays, Graph, Id, Language, Layer, Layers,
    Patterns, Preferences, Symbol, Transitions, container::Buffer, ids,
};

/// A compiled pattern. It belongs to the atlas that made it, and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Pattern {
    expression: String,
    words: Transitions,
    pub(crate) automaton: Automaton,
    pub(crate) adjustments: Arc<Adjustments>,
    /// What each ride weighs beyond its time. `None` if the adjustments are more than the rounds can follow.
    pub(crate) ride_penalty: Option<Cost>,
    /// The key of its indexes in the blob, if its language was declared.
    pub(crate) key: Option<u32>,
    /// What those were built with.
    pub(crate) indexed: Arc<Adjustments>,
    pub(crate) temporary: Option<Arc<TemporaryIndexes>>,
    #[cfg(feature = "queries")]
    pub(crate) composed: Option<Arc<Composed>>,
    rides_on_foot: bool,
    fingerprint: u32,
}

/// The sections of an overlay that was customized after the build, and the adjustments that went into them.
#[derive(Debug)]
pub(crate) struct TemporaryIndexes {
    pub adjustments: Arc<Adjustments>,
    pub sections: Vec<([u8; 4], Buffer)>,
}

/// Classes are numbered by the alphabet, costs come from the graph and the delays, and indexes are keyed by the list
/// of patterns.
fn fingerprint(view: &View<'_>) -> u32 {
    let directory = view.directory();
    let entries = [
        directory.find::<Alphabet>(0),
        directory.find::<Graph>(0),
        directory.find::<Delays>(0),
        directory.find::<Patterns>(0),
    ];
    entries.iter().flatten().fold(0, |sum, entry| sum ^ entry.checksum)
}

/// Whether only rides change the state, and all that lies between them is walking of any kind.
fn rides_on_foot(view: &View<'_>, words: &Transitions, automaton: &Automaton) -> bool {
    let on_foot = Layers::default().with(Layer::Walk).with(Layer::Ride);
    if automaton.layers() != on_foot || automaton.has_visits() {
        return false;
    }
    let mut is_walked = alloc::vec![false; words.symbol_count as usize];
    for (class, symbol) in words.symbols.entries() {
        is_walked[symbol.index()] |= view.alphabet.action(class) == Action::Travel(Layer::Walk);
    }
    let mut walks = ids::<Symbol>(is_walked.len()).filter(|symbol| is_walked[symbol.index()]);
    walks.all(|walk| ids(words.accepting.len()).all(|state| words.step(state, walk) == Some(state)))
}

fn load(stored: &ArchivedTransitions) -> Transitions {
    Transitions {
        symbols: stored.symbols.load(),
        symbol_count: stored.symbol_count.to_native(),
        next: stored.next.load(),
        accepting: stored.accepting.load(),
    }
}

impl Pattern {
    /// Its expression.
    pub fn expression(&self) -> &str {
        &self.expression
    }

    /// Whether the blob was built with this pattern, or with one that matches the same routes and weighs them alike.
    pub fn is_declared(&self) -> bool {
        self.key.is_some() && self.adjustments == self.indexed
    }

    /// Whether its costs depend on the time of departure.
    pub fn depends_on_time(&self) -> bool {
        self.automaton.has_delays() || self.automaton.layers().has(Layer::Ride)
    }

    /// Whether it needs an edge of a kind that the blob lacks, so that it can lead nowhere.
    #[doc(hidden)]
    pub fn matches_no_edge(&self) -> bool {
        self.automaton.layers().iter().next().is_none()
    }

    #[doc(hidden)]
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// Whether the rounds on the overlay for walking can answer it.
    #[doc(hidden)]
    pub fn rides_on_foot(&self) -> bool {
        self.rides_on_foot && self.ride_penalty.is_some()
    }

    pub(crate) fn words(&self) -> &Transitions {
        &self.words
    }

    #[doc(hidden)]
    pub fn language(&self) -> Language {
        Language { words: self.words.clone(), automaton: self.automaton.table().clone() }
    }

    /// `None` without any.
    #[doc(hidden)]
    pub fn preferences(&self) -> Option<Preferences> {
        let extras = &self.adjustments.extras;
        (!extras.is_empty()).then(|| Preferences { extras: extras.clone().into() })
    }

    /// Whether it differs from another in nothing but its text.
    #[doc(hidden)]
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.words == other.words && self.adjustments == other.adjustments
    }

    /// About how much memory it holds, with any overlay.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        /// For an automaton's transition, with the same reversed.
        const TRANSITION_BYTES: usize = 8;
        let tables = [&self.words, self.automaton.table()].map(|table| table.next.len() + table.symbols.len());
        let sections = self.temporary.iter().flat_map(|temporary| &temporary.sections);
        let indexes: usize = sections.map(|(_, bytes)| bytes.len()).sum();
        TRANSITION_BYTES * tables.iter().sum::<usize>() + indexes + self.adjustments.bytes()
    }

    /// The same pattern, answered by an overlay that was customized for it.
    #[doc(hidden)]
    pub fn with_indexes(&self, sections: impl Iterator<Item = ([u8; 4], Buffer)>) -> Self {
        let temporary = TemporaryIndexes { adjustments: self.adjustments.clone(), sections: sections.collect() };
        Self { temporary: Some(Arc::new(temporary)), ..self.clone() }
    }

    /// TRANSIMS's form: each letter is one or more edges of a mode.
    pub(crate) fn of_modes(view: &View<'_>, modes: &str) -> Result<Self, Error> {
        const LETTERS: [(char, &str); 6] =
            [('w', "walk"), ('i', "bike"), ('c', "car"), ('b', "ride, bus"), ('r', "ride, rail"), ('t', "ride")];
        let part = |letter: char| match LETTERS.iter().find(|&&(known, _)| known == letter) {
            _ if view.is_table() => {
                view.alphabet.tags.find(letter.encode_utf8(&mut [0; 4])).next().map(|_| alloc::format!("[{letter}]+"))
            }
            known => known.map(|(_, tags)| alloc::format!("[{tags}]+")),
        };
        let remedy = if view.is_table() {
            "each letter must be a tag of the table"
        } else {
            "use w for walk, i for bike, c for car, b for bus, r for rail and t for any ride"
        };
        let parts = modes.trim().chars().map(part).collect::<Option<Vec<_>>>().filter(|parts| !parts.is_empty());
        Self::find_or_compile(
            view,
            &parts.ok_or_else(|| Error::syntax(modes, "a sequence of modes", remedy))?.join(" "),
        )
    }

    /// Fails if it was compiled for another blob.
    #[doc(hidden)]
    pub fn check_belongs_to(&self, view: &View<'_>) -> Result<(), Error> {
        if self.fingerprint == fingerprint(view) {
            return Ok(());
        }
        Err(Error::Query { cause: "the pattern was compiled for another blob; compile it with this one" })
    }

    fn new(view: &View<'_>, expression: &str, words: Transitions, table: Transitions, key: Option<u32>) -> Self {
        let automaton = Automaton::new(table, view);
        let unadjusted = Arc::new(UNADJUSTED.clone());
        Self {
            expression: expression.into(),
            rides_on_foot: rides_on_foot(view, &words, &automaton),
            words,
            automaton,
            adjustments: unadjusted.clone(),
            ride_penalty: Some(Cost::ZERO),
            indexed: unadjusted,
            key,
            temporary: None,
            #[cfg(feature = "queries")]
            composed: None,
            fingerprint: fingerprint(view),
        }
    }

    fn adjusted(self, view: &View<'_>, adjustments: Arc<Adjustments>) -> Self {
        let ride_penalty = preferences::ride_penalty(view, &adjustments, &self.automaton);
        // An index is then known to fit without comparing each class.
        let adjustments = if adjustments == self.indexed { self.indexed.clone() } else { adjustments };
        let pattern = Self { adjustments, ride_penalty, ..self };
        #[cfg(feature = "queries")]
        let pattern = pattern.with_composition(view);
        pattern
    }

    fn declared(view: &View<'_>, expression: &str, key: u32, language: &ArchivedLanguage) -> Result<Self, Error> {
        let indexed = Arc::new(Adjustments::stored(view, key)?);
        Ok(Self { indexed, ..Self::new(view, expression, load(&language.words), load(&language.automaton), Some(key)) })
    }

    pub(crate) fn by_number(view: &View<'_>, number: usize) -> Result<Self, Error> {
        let patterns = view.section::<Patterns>(0)?.ok_or_else(Error::damaged)?;
        let key = patterns.keys.get(number).ok_or_else(Error::damaged)?;
        let language = patterns.languages.get(key as usize).ok_or_else(Error::damaged)?;
        let pattern = Self::declared(view, patterns.sources.at(number), key, language)?;
        let adjustments = pattern.indexed.clone();
        Ok(pattern.adjusted(view, adjustments))
    }

    #[doc(hidden)]
    pub fn find_or_compile(view: &View<'_>, text: &str) -> Result<Self, Error> {
        let patterns = view.section::<Patterns>(0)?;
        if let Some(number) = patterns.and_then(|patterns| patterns.names.iter().position(|name| name == text.trim())) {
            return Self::by_number(view, number);
        }
        let place = |misread: Misread| misread.within(text);
        let vocabulary = names::Vocabulary { view, declared: patterns };
        let mut budget = dfa::Budget::new();
        let tree = syntax::parse(text, &vocabulary).map_err(place)?;
        let words = compile::words(&tree, view.alphabet, &mut budget).map_err(place)?;
        let preferences = syntax::parse_preferences(text, &vocabulary).map_err(place)?;
        let extras = preferences::extras(view, &preferences, &mut budget).map_err(place)?;
        Self::of_words(view, text, words, Arc::new(Adjustments::preferring(view, extras)?), &mut budget)
    }

    /// Of the declared patterns with its language, it takes the indexes of the one that comes nearest to its weights from
    /// below.
    fn of_words(
        view: &View<'_>,
        text: &str,
        words: Transitions,
        adjustments: Arc<Adjustments>,
        budget: &mut dfa::Budget,
    ) -> Result<Self, Error> {
        let languages = view.section::<Patterns>(0)?.into_iter().flat_map(|patterns| patterns.languages.iter());
        let mut nearest: Option<Self> = None;
        for (language, key) in languages.zip(0..).filter(|(language, _)| load(&language.words) == words) {
            let declared = Self::declared(view, text, key, language)?;
            let is_nearer = nearest.as_ref().is_none_or(|known| known.indexed.is_within(&declared.indexed));
            if is_nearer && declared.indexed.is_within(&adjustments) {
                nearest = Some(declared);
            }
        }
        if let Some(declared) = nearest {
            return Ok(declared.adjusted(view, adjustments));
        }
        let table = automaton::derive(&words, view.alphabet, budget).map_err(|limit| limit.at(0).within(text))?;
        Ok(Self::new(view, text, words, table, None).adjusted(view, adjustments))
    }
}
