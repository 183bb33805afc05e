//! How a pattern without an overlay of its own is answered from the overlays of other patterns.

use super::{Prepared, stretches::Stretches};
use crate::{
    pattern::{
        Numbering, Pattern,
        dfa::{Budget, Dfa, TooLarge, explore},
    },
    profile::PLAIN,
    view::View,
};
use alloc::{collections::BTreeSet, sync::Arc, vec::Vec};
use wayword_formats::{Action, Layer, State, Symbol, Transitions};

#[derive(Debug)]
pub struct Composed {
    pub stretches: Stretches,
    /// For a pattern with rides, the relaxation that takes the same rides and allows any walk around them.
    pub rides: Option<Prepared>,
}

/// The epsilon closure of `states`, where `letters` count as silent.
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
    let mut rides = Numbering::new();
    let mut silent = BTreeSet::new();
    let mut symbol_of = Vec::new();
    for (class, &symbol) in words.symbols.entries() {
        let action = view.alphabet.action(class);
        if action == Action::Travel(Layer::Ride) {
            symbol_of.push(Some(rides.number(symbol) + 1));
        } else {
            silent.insert(symbol);
            symbol_of.push((action == Action::Travel(Layer::Walk)).then_some(WALKING));
        }
    }
    let rides = rides.keys;
    let step = |states: &BTreeSet<State>, symbol: usize| match symbol {
        WALKING => states.clone(),
        _ => closure(words, &silent, states.iter().filter_map(|&state| words.step(state, rides[symbol - 1]))),
    };
    let start = closure(words, &silent, [State(0)].into_iter());
    let (sets, next) = explore(start, rides.len() + 1, budget, |states| states.len() * silent.len(), step)?;
    let accepting = sets.iter().map(|states| states.iter().any(|&state| words.accepting[state] == 1)).collect();
    Ok(Dfa::minimal(rides.len() + 1, next, accepting).to_table(&symbol_of))
}

impl Composed {
    /// `None` if the blob's overlays cannot serve the pattern.
    pub(super) fn of(view: &View<'_>, pattern: &Pattern) -> Option<Self> {
        let stretches = Stretches::of(view, &pattern.automaton)?;
        if !pattern.automaton.layers().has(Layer::Ride) {
            return Some(Self { stretches, rides: None });
        }
        let mut budget = Budget::new();
        let words = rides_alone(view, &pattern.words, &mut budget).ok()?;
        let rides = Pattern::of_words(view, &pattern.expression, words, &mut budget).ok()?;
        let rides = rides.rides_on_foot.then(|| Prepared::with_stored(view, rides, Arc::new(PLAIN.clone()), None))?;
        Some(Self { stretches, rides: Some(rides) })
    }
}
