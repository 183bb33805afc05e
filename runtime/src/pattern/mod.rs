//! Patterns: text, to a syntax tree, to a minimal automaton over letters, to the automaton that searches run on.

mod automaton;
mod compile;
#[cfg(feature = "queries")]
mod derived;
mod dfa;
mod error;
mod minimize;
mod names;
mod syntax;

pub use automaton::Automaton;
pub use error::PatternError;
pub use names::nearest_name;

use crate::{Atlas, Engine, Error, view::View};
use alloc::{string::String, sync::Arc, vec::Vec};
use error::Misread;
use wayword_formats::{
    Alphabet, ArchivedLanguage, ArchivedTransitions, Containers, Flags, Graph, Landmarks, Language, LowerBounds,
    Overlay, Patterns, Rounds, Transitions,
    container::{Buffer, Section},
};

/// A compiled pattern. It belongs to the atlas that made it, and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Pattern {
    expression: String,
    words: Transitions,
    pub(crate) automaton: Automaton,
    /// The key of its indexes, if it was declared.
    key: Option<u32>,
    fingerprint: u32,
    /// The sections of an overlay that was customized after the build.
    extra: Vec<([u8; 4], Arc<Buffer>)>,
}

/// Classes are numbered by the alphabet, speeds come from the graph, and indexes are keyed by the list of patterns.
fn fingerprint(view: &View<'_>) -> u32 {
    let directory = view.directory();
    [directory.find::<Alphabet>(0), directory.find::<Graph>(0), directory.find::<Patterns>(0)]
        .iter()
        .flatten()
        .fold(0, |sum, e| sum ^ e.checksum)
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

    /// Whether the blob was built with this pattern, or with one that matches the same routes.
    pub fn is_declared(&self) -> bool {
        self.key.is_some()
    }

    /// Whether its costs depend on the time of departure.
    pub fn depends_on_time(&self) -> bool {
        self.automaton.is_timed()
    }

    /// Whether it needs an edge of a kind that the blob lacks, so that it can lead nowhere.
    #[doc(hidden)]
    pub fn matches_no_edge(&self) -> bool {
        self.automaton.layers().iter().next().is_none()
    }

    /// The size of the indexes that an engine reads for this pattern; 0 if it needs none or lacks them.
    #[doc(hidden)]
    pub fn index_bytes(&self, atlas: &Atlas, engine: Engine) -> u64 {
        let entries = &atlas.view().directory().entries;
        let size = |kind, key| {
            entries.iter().find(|entry| entry.kind == kind && Some(entry.key) == key).map(|entry| entry.bytes.len())
        };
        let own =
            |kind| self.extra.iter().find(|extra| extra.0 == kind).map(|extra| extra.1.len()).or(size(kind, self.key));
        let landmarks = own(Landmarks::KIND).or(size(Landmarks::KIND, Some(Landmarks::GENERAL)));
        let sizes = match engine {
            Engine::Overlay => {
                [own(Overlay::KIND).map(|bytes| bytes + own(Rounds::KIND).unwrap_or(0)), own(LowerBounds::KIND)]
            }
            Engine::Landmarks => [landmarks, None],
            Engine::Flags => [own(Flags::KIND), None],
            Engine::Containers => [own(Containers::KIND), None],
            Engine::FlagsAndContainers => [own(Flags::KIND), own(Containers::KIND)],
            Engine::LandmarksAndFlags => [landmarks, own(Flags::KIND)],
            Engine::Auto | Engine::Dijkstra | Engine::Bidirectional | Engine::AStar => [None; 2],
        };
        sizes.into_iter().flatten().sum::<usize>() as u64
    }

    #[doc(hidden)]
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    #[doc(hidden)]
    pub fn language(&self) -> Language {
        Language { words: self.words.clone(), automaton: self.automaton.table().clone() }
    }

    #[doc(hidden)]
    pub fn with_indexes(&self, sections: impl Iterator<Item = ([u8; 4], Buffer)>) -> Self {
        Self { extra: sections.map(|(kind, archive)| (kind, Arc::new(archive))).collect(), ..self.clone() }
    }

    pub(crate) fn index<'a, S: Section>(&'a self, view: &View<'a>) -> Result<Option<&'a S::Archived>, Error> {
        match self.extra.iter().find(|(kind, _)| *kind == S::KIND) {
            Some((_, archive)) => Ok(S::access(archive)),
            _ => self.key.map_or(Ok(None), |key| view.section::<S>(key)),
        }
    }

    /// TRANSIMS's form: each letter is one or more edges of a mode.
    pub(crate) fn of_modes(view: &View<'_>, modes: &str) -> Result<Self, Error> {
        const LETTERS: [(char, &str); 6] =
            [('w', "walk"), ('i', "bike"), ('c', "car"), ('b', "ride, bus"), ('r', "ride, rail"), ('t', "ride")];
        let part = |letter: char| match LETTERS.iter().find(|&&(own, _)| own == letter) {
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

    #[doc(hidden)]
    pub fn belongs_to(&self, view: &View<'_>) -> bool {
        self.fingerprint == fingerprint(view)
    }

    fn declared(view: &View<'_>, expression: &str, key: usize, language: &ArchivedLanguage) -> Self {
        Self {
            expression: expression.into(),
            words: load(&language.words),
            automaton: Automaton::new(load(&language.automaton), view),
            key: Some(key as u32),
            extra: Vec::new(),
            fingerprint: fingerprint(view),
        }
    }

    pub(crate) fn by_number(view: &View<'_>, number: usize) -> Result<Self, Error> {
        let patterns = view.section::<Patterns>(0)?.ok_or_else(Error::damaged)?;
        let key = patterns.keys.get(number).ok_or_else(Error::damaged)? as usize;
        let language = patterns.languages.get(key).ok_or_else(Error::damaged)?;
        Ok(Self::declared(view, patterns.sources.at(number), key, language))
    }

    pub(crate) fn find_or_compile(view: &View<'_>, text: &str) -> Result<Self, Error> {
        let patterns = view.section::<Patterns>(0)?;
        if let Some(number) = patterns.and_then(|patterns| patterns.names.iter().position(|name| name == text.trim())) {
            return Self::by_number(view, number);
        }
        let place = |misread: Misread| misread.within(text);
        let vocabulary = names::Vocabulary { view, declared: patterns };
        let mut budget = dfa::Budget::new();
        let tree = syntax::parse(text, &vocabulary).map_err(place)?;
        let words = compile::words(&tree, view.alphabet, &mut budget).map_err(place)?;
        Self::of_words(view, text, words, &mut budget)
    }

    fn of_words(view: &View<'_>, text: &str, words: Transitions, budget: &mut dfa::Budget) -> Result<Self, Error> {
        let patterns = view.section::<Patterns>(0)?;
        let languages = patterns.iter().flat_map(|patterns| patterns.languages.iter().enumerate());
        if let Some((key, language)) = { languages }.find(|(_, language)| load(&language.words) == words) {
            return Ok(Self::declared(view, text, key, language));
        }
        let table = automaton::derive(&words, view.alphabet, budget).map_err(|limit| limit.at(0).within(text))?;
        let automaton = Automaton::new(table, view);
        Ok(Self {
            expression: text.into(),
            words,
            automaton,
            key: None,
            extra: Vec::new(),
            fingerprint: fingerprint(view),
        })
    }
}
