//! Patterns: from text to a syntax tree, to a minimal automaton over letters, to the automaton that searches run on.

mod automaton;
pub(crate) mod compile;
pub(crate) mod dfa;
mod doubts;
mod error;
mod minimize;
pub(crate) mod names;
mod numbering;
pub(crate) mod products;
pub(crate) mod recipes;
pub(crate) mod syntax;

pub use automaton::Automaton;
pub(crate) use automaton::rental_system;
pub use doubts::spaced_filter;
pub(crate) use error::Misread;
pub use error::PatternError;
pub use names::nearest_name;
pub(crate) use numbering::Numbering;

use crate::{Error, error::bad_syntax, view::View};
use alloc::{collections::BTreeSet, string::String, vec::Vec};
use dfa::{Budget, TooLarge};
use wayword_formats::{
    Action, ArchivedLanguage, ArchivedTransitions, ClassId, Column, Id, Language, Layer, Layers, State, Symbol, TagId,
    Transitions, ids,
};

/// A regular language over a blob's classes of edges. It says which routes match, and nothing of what they cost.
#[derive(Debug)]
pub struct Pattern {
    pub expression: String,
    /// The minimal automaton over letters. Equal languages have equal tables.
    pub words: Transitions,
    pub automaton: Automaton,
    /// Whether the pattern only walks and rides, and allows any walk.
    pub(crate) rides_on_foot: bool,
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

pub(crate) fn load(stored: &ArchivedTransitions) -> Transitions {
    Transitions {
        symbols: stored.symbols.load(),
        symbol_count: stored.symbol_count.to_native(),
        next: stored.next.load(),
        accepting: stored.accepting.load(),
    }
}

impl Pattern {
    fn new(view: &View<'_>, expression: &str, words: Transitions, table: Transitions) -> Self {
        let automaton = Automaton::new(table, view);
        Self { expression: expression.into(), rides_on_foot: rides_on_foot(view, &words, &automaton), words, automaton }
    }

    /// A declared language keeps its stored automaton, since the blob's indexes refer to those states.
    pub(crate) fn stored(view: &View<'_>, expression: &str, language: &ArchivedLanguage) -> Self {
        Self::new(view, expression, load(&language.words), load(&language.automaton))
    }

    pub(crate) fn of_words(
        view: &View<'_>,
        expression: &str,
        words: Transitions,
        budget: &mut Budget,
    ) -> Result<Self, TooLarge> {
        let table = automaton::derive(&words, view.alphabet, [TagId::NONE; 2], budget)?;
        Ok(Self::new(view, expression, words, table))
    }

    /// The same language, for a route that starts and ends with a bike of these rental systems out.
    pub(crate) fn between_systems(&self, view: &View<'_>, systems: [TagId; 2]) -> Result<Self, Error> {
        let table = automaton::derive(&self.words, view.alphabet, systems, &mut Budget::new());
        let table = table.map_err(|limit| limit.at(0).within(&self.expression))?;
        Ok(Self::new(view, &self.expression, self.words.clone(), table))
    }

    /// Whether a journey only walks before its first ride, and whether it only walks after any ride.
    pub(crate) fn walks_at_ends(&self, view: &View<'_>) -> [bool; 2] {
        let letters = self.words.symbols.entries().map(|(class, &symbol)| (symbol, view.alphabet.action(class)));
        let letters = BTreeSet::from_iter(letters.filter(|(_, action)| action.is_letter()));
        let steps =
            |state| letters.iter().filter_map(move |&(symbol, action)| Some((action, self.words.step(state, symbol)?)));
        let rides = self.word_states().flat_map(steps).filter(|&(action, _)| action == Action::Travel(Layer::Ride));
        [alloc::vec![State(0)], rides.map(|(_, state)| state).collect()].map(|mut open| {
            let mut seen = BTreeSet::new();
            while let Some(state) = open.pop() {
                if !seen.insert(state) {
                    continue;
                }
                for (action, next) in steps(state) {
                    match action {
                        Action::Travel(Layer::Walk) => open.push(next),
                        Action::Travel(Layer::Ride) => {}
                        _ => return false,
                    }
                }
            }
            true
        })
    }

    pub fn language(&self) -> Language {
        Language { words: self.words.clone(), automaton: self.automaton.table().clone() }
    }

    /// Whether the pattern needs a kind of edge that the blob lacks, so that no route can match.
    pub fn matches_no_edge(&self) -> bool {
        self.automaton.layers().iter().next().is_none()
    }

    /// The states of the minimal automaton over letters.
    pub fn word_states(&self) -> impl ExactSizeIterator<Item = State> + use<> {
        ids(self.words.accepting.len())
    }

    /// For each class, whether a route of one such edge matches.
    pub(crate) fn single_edges(&self) -> Column<ClassId, bool> {
        let words = &self.words;
        let matches = |&symbol: &Symbol| words.step(State(0), symbol).is_some_and(|state| words.accepting[state] == 1);
        words.symbols.as_slice().iter().map(matches).collect()
    }

    /// About how much memory it holds.
    pub(crate) fn bytes(&self) -> usize {
        /// The size of one transition and its reverse.
        const TRANSITION_BYTES: usize = 8;
        let tables = [&self.words, self.automaton.table()].map(|table| table.next.len() + table.symbols.len());
        TRANSITION_BYTES * tables.iter().sum::<usize>()
    }
}

/// Spells out TRANSIMS's form of a pattern, in which each letter is one or more edges of a mode.
pub(crate) fn expression_of_modes(view: &View<'_>, modes: &str) -> Result<String, Error> {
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
    Ok(parts.ok_or_else(|| bad_syntax(modes, "a sequence of modes", remedy))?.join(" "))
}
