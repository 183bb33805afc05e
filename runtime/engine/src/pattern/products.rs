//! Languages derived from a pattern, each by the product of its automaton with a small second one.

use super::{
    Numbering,
    dfa::{Budget, Dfa, MAX_STATES, TooLarge, explore},
};
use crate::view::View;
use alloc::{vec, vec::Vec};
use wayword_formats::{ClassId, State, Symbol, TagId, Transitions, ids};

type Built = Result<Transitions, TooLarge>;

pub struct Products<'a> {
    pub view: &'a View<'a>,
    /// The pattern's minimal automaton over letters.
    pub words: &'a Transitions,
    pub budget: &'a mut Budget,
}

impl Products<'_> {
    /// The words that lead from the state `from` to the state `to`, or to a match if `to` is `None`.
    pub fn chunk(self, from: State, to: Option<State>) -> Built {
        let words = self.words;
        let step = |&state: &State, letter, _| words.step(state, letter);
        let accepts = |&state: &State| to.map_or(words.accepting[state] == 1, |to| state == to);
        self.build(from, |_| 0, step, accepts)
    }

    /// The words in which at most `most` letters have `tag`.
    pub fn limiting(self, tag: TagId, most: u32) -> Built {
        let Self { view, words, .. } = self;
        let mark = |class| u32::from(has_tag(view, class, tag));
        let step = |&(state, count): &(State, u32), letter, mark: u32| {
            (count + mark <= most).then_some((words.step(state, letter)?, count + mark))
        };
        self.build((State(0), 0), mark, step, |&(state, _)| words.accepting[state] == 1)
    }

    /// The words in which some letter has `tag`.
    pub fn requiring(self, tag: TagId) -> Built {
        let Self { view, words, .. } = self;
        let mark = |class| u32::from(has_tag(view, class, tag));
        let step = |&(state, seen): &(State, u32), letter, mark: u32| Some((words.step(state, letter)?, seen | mark));
        self.build((State(0), 0), mark, step, |&(state, seen)| seen == 1 && words.accepting[state] == 1)
    }

    /// The words with a visit to each of `kinds`, in any order. Such a visit may be a letter of the pattern or may
    /// interrupt it, so a state of the product is a sorted set of the pattern's states and a bit for each kind visited.
    pub fn visiting(self, kinds: &[TagId]) -> Built {
        let Self { view, words, .. } = self;
        let mark = |class| kinds.iter().zip(0..).map(|(&kind, bit)| u32::from(has_tag(view, class, kind)) << bit).sum();
        let step = |(states, done): &(Vec<State>, u32), letter, mark: u32| {
            let mut after: Vec<State> = states.iter().filter_map(|&state| words.step(state, letter)).collect();
            if mark & !done != 0 {
                after.extend(states);
            }
            after.sort_by_cached_key(|state| u64::from(state.0));
            after.dedup();
            (!after.is_empty()).then_some((after, done | mark))
        };
        let accepts = |(states, done): &(Vec<State>, u32)| {
            done + 1 == 1 << kinds.len() && states.iter().any(|&state| words.accepting[state] == 1)
        };
        self.build((vec![State(0)], 0), mark, step, accepts)
    }

    /// The minimal automaton of a product with states `K`. Of each class, `step` sees the pattern's symbol and the `mark`.
    fn build<K: Ord + Clone>(
        self,
        start: K,
        mark: impl Fn(ClassId) -> u32,
        step: impl Fn(&K, Symbol, u32) -> Option<K>,
        accepts: impl Fn(&K) -> bool,
    ) -> Built {
        let Self { view, words, budget } = self;
        let mut symbols = Numbering::new();
        let is_letter = |class| view.alphabet.action(class).is_letter();
        let symbol_of = |class| is_letter(class).then(|| symbols.number((words.symbols[class], mark(class))));
        let symbol_of = Vec::from_iter(ids(words.symbols.len()).map(symbol_of));

        let step = |key: &Option<K>, symbol: usize| {
            let (letter, mark) = symbols.keys[symbol];
            step(key.as_ref()?, letter, mark)
        };
        let (keys, next) = explore(Some(start), symbols.keys.len(), budget, |_| 0, step)?;
        let accepting = keys.iter().map(|key| key.as_ref().is_some_and(&accepts)).collect();
        let table = Dfa::minimal(symbols.keys.len(), next, accepting).to_table(&symbol_of);
        if table.accepting.len() > MAX_STATES { Err(TooLarge) } else { Ok(table) }
    }
}

pub fn has_tag(view: &View<'_>, class: ClassId, tag: TagId) -> bool {
    view.alphabet.class_tags.of(class).iter().any(|carried| carried == tag)
}
