//! What a pattern without an overlay of its own is composed from.

use super::{
    Pattern,
    dfa::{Budget, Dfa, TooLarge, explore},
    stretches::Stretches,
};
use crate::view::View;
use alloc::{collections::BTreeSet, sync::Arc, vec::Vec};
use wayword_formats::{Action, Layer, State, Symbol, Transitions};

#[derive(Debug)]
pub struct Composed {
    pub stretches: Stretches,
    /// With rides, the pattern that takes the same ones and walks as it likes around them.
    pub rides: Option<Pattern>,
}

/// Adds the states that some letters lead on to.
fn closure(words: &Transitions, letters: &BTreeSet<Symbol>, states: impl Iterator<Item = State>) -> BTreeSet<State> {
    let mut open = Vec::from_iter(states);
    let mut closed = BTreeSet::new();
    while let Some(state) = open.pop() {
        if closed.insert(state) {
            open.extend(letters.iter().filter_map(|&letter| words.step(state, letter)));
        }
    }
    closed
}

/// The subset construction in which every letter but a ride is silent. Walking then changes no state.
fn rides_alone(view: &View<'_>, words: &Transitions, budget: &mut Budget) -> Result<Transitions, TooLarge> {
    const WALKING: usize = 0;
    let mut rides = Vec::new();
    let mut silent = BTreeSet::new();
    let mut symbol_of = Vec::new();
    for (class, &symbol) in words.symbols.entries() {
        let action = view.alphabet.action(class);
        if action != Action::Travel(Layer::Ride) {
            silent.insert(symbol);
            symbol_of.push((action == Action::Travel(Layer::Walk)).then_some(WALKING));
            continue;
        }
        let position = rides.iter().position(|&known| known == symbol).unwrap_or(rides.len());
        rides.extend((position == rides.len()).then_some(symbol));
        symbol_of.push(Some(position + 1));
    }
    let step = |states: &BTreeSet<State>, symbol: usize| match symbol {
        WALKING => states.clone(),
        _ => closure(words, &silent, states.iter().filter_map(|&state| words.step(state, rides[symbol - 1]))),
    };
    let start = closure(words, &silent, [State(0)].into_iter());
    let (sets, next) = explore(start, rides.len() + 1, budget, |states| states.len() * silent.len(), step)?;
    let accepting = sets.iter().map(|states| states.iter().any(|&state| words.accepting[state] == 1)).collect();
    Ok(Dfa::minimal(rides.len() + 1, next, accepting).to_table(&symbol_of))
}

impl Pattern {
    /// Works out how to compose it, unless that is known or it has an index that serves better.
    pub(super) fn with_composition(mut self, view: &View<'_>) -> Self {
        let has_indexes = self.key.is_some() && self.adjustments.stays.is_empty();
        if self.composed.is_none() && !has_indexes && !self.rides_on_foot {
            self.composed = self.compose(view).map(Arc::new);
        }
        self
    }

    fn compose(&self, view: &View<'_>) -> Option<Composed> {
        let stretches = Stretches::of(view, &self.automaton)?;
        if !self.automaton.layers().has(Layer::Ride) {
            return Some(Composed { stretches, rides: None });
        }
        let mut budget = Budget::new();
        let words = rides_alone(view, &self.words, &mut budget).ok()?;
        let table = super::automaton::derive(&words, view.alphabet, &mut budget).ok()?;
        let rides = Self::new(view, &self.expression, words, table, None);
        rides.rides_on_foot.then_some(Composed { stretches, rides: Some(rides) })
    }
}
