//! Languages made from others, by the product of a pattern's automaton with a second one.

use super::dfa::{Budget, Dfa, MAX_STATES, TooLarge, explore};
use crate::view::View;
use alloc::{collections::BTreeMap, vec, vec::Vec};
use wayword_formats::{ClassId, State, Symbol, TagId, Transitions, ids};

/// A second automaton that runs beside a pattern's, and whose states hold the pattern's.
pub trait Companion {
    type Key: Ord + Clone;

    /// What it needs to know of a class besides the pattern's symbol.
    fn mark(&self, class: ClassId) -> u32;
    fn start(&self) -> Self::Key;
    /// `next` is the pattern's own transition for the letter.
    fn step(&self, key: &Self::Key, mark: u32, next: impl Fn(State) -> Option<State>) -> Option<Self::Key>;
    fn accepts(&self, key: &Self::Key, is_match: impl Fn(State) -> bool) -> bool;
}

/// The words from one state to another or, without one, to a match.
pub struct Chunk {
    pub from: State,
    pub to: Option<State>,
}

impl Companion for Chunk {
    type Key = State;

    fn mark(&self, _: ClassId) -> u32 {
        0
    }

    fn start(&self) -> State {
        self.from
    }

    fn step(&self, &state: &State, _: u32, next: impl Fn(State) -> Option<State>) -> Option<State> {
        next(state)
    }

    fn accepts(&self, &state: &State, is_match: impl Fn(State) -> bool) -> bool {
        self.to.map_or_else(|| is_match(state), |to| state == to)
    }
}

/// Counts the letters with a tag, up to a limit.
pub struct Counter<'a> {
    pub view: &'a View<'a>,
    pub tag: TagId,
    pub most: u32,
}

impl Companion for Counter<'_> {
    type Key = (State, u32);

    fn mark(&self, class: ClassId) -> u32 {
        has_tag(self.view, class, self.tag).into()
    }

    fn start(&self) -> Self::Key {
        (State(0), 0)
    }

    fn step(&self, &(state, count): &Self::Key, mark: u32, next: impl Fn(State) -> Option<State>) -> Option<Self::Key> {
        (count + mark <= self.most).then_some((next(state)?, count + mark))
    }

    fn accepts(&self, &(state, _): &Self::Key, is_match: impl Fn(State) -> bool) -> bool {
        is_match(state)
    }
}

/// Ticks off kinds of place. A visit that ticks one off may be a letter of the pattern, or may interrupt it. Which of the
/// two leads to a match shows only later, so this follows the set of all states that the pattern could be in.
pub struct Checklist<'a> {
    pub view: &'a View<'a>,
    pub kinds: Vec<TagId>,
}

impl Companion for Checklist<'_> {
    /// The sorted states, and a bit for each kind that is done.
    type Key = (Vec<State>, u32);

    fn mark(&self, class: ClassId) -> u32 {
        self.kinds.iter().enumerate().map(|(bit, &kind)| u32::from(has_tag(self.view, class, kind)) << bit).sum()
    }

    fn start(&self) -> Self::Key {
        (vec![State(0)], 0)
    }

    fn step(&self, (states, done): &Self::Key, mark: u32, next: impl Fn(State) -> Option<State>) -> Option<Self::Key> {
        let mut after: Vec<State> = states.iter().copied().filter_map(next).collect();
        if mark & !done != 0 {
            after.extend(states);
        }
        after.sort_unstable();
        after.dedup();
        (!after.is_empty()).then_some((after, done | mark))
    }

    fn accepts(&self, (states, done): &Self::Key, is_match: impl Fn(State) -> bool) -> bool {
        done + 1 == 1 << self.kinds.len() && states.iter().copied().any(is_match)
    }
}

pub fn has_tag(view: &View<'_>, class: ClassId, tag: TagId) -> bool {
    view.alphabet.class_tags.of(class).iter().any(|carried| carried == tag)
}

/// The minimal automaton of a pattern's words with a companion beside them.
pub fn combine<C: Companion>(
    view: &View<'_>,
    words: &Transitions,
    companion: &C,
    budget: &mut Budget,
) -> Result<Transitions, TooLarge> {
    let mut symbols: Vec<(Symbol, u32)> = Vec::new();
    let mut numbers = BTreeMap::new();
    let mut number = |class| {
        *numbers.entry((words.symbols[class], companion.mark(class))).or_insert_with_key(|&symbol| {
            symbols.push(symbol);
            symbols.len() - 1
        })
    };
    let symbol_of: Vec<_> =
        ids(words.symbols.len()).map(|class| view.alphabet.action(class).is_letter().then(|| number(class))).collect();

    let step = |key: &Option<C::Key>, symbol: usize| {
        let (letter, mark) = symbols[symbol];
        companion.step(key.as_ref()?, mark, |state| words.step(state, letter))
    };
    let (keys, next) = explore(Some(companion.start()), symbols.len(), budget, |_| 0, step)?;
    let accepts = |key: &C::Key| companion.accepts(key, |state| words.accepting[state] == 1);
    let accepting = keys.iter().map(|key| key.as_ref().is_some_and(accepts)).collect();
    let table = Dfa::minimal(symbols.len(), next, accepting).to_table(&symbol_of);
    if table.accepting.len() > MAX_STATES { Err(TooLarge) } else { Ok(table) }
}
