//! Patterns made from others: with visits in any order, a limit on left turns, stays, or as one chunk.

use super::{
    Pattern,
    dfa::{Budget, Dfa, MAX_STATES, TooLarge, explore},
    minimize::minimize,
    names::Vocabulary,
};
use crate::{Atlas, Error, view::View};
use alloc::{collections::BTreeMap, format, string::String, vec::Vec};
use core::time::Duration;
use wayword_formats::{Action, ClassId, Column, Id, State, TagId, Transitions, ids};

const MAX_KINDS: usize = 6;

fn kind_tag(view: &View<'_>, kind: &str) -> Result<TagId, Error> {
    let tag = format!("@{}", kind.trim().trim_start_matches('@'));
    Vocabulary { view, declared: None }
        .tag(&tag, false)
        .map_err(|remedy| Error::syntax(kind, "a kind of place", remedy))
}

fn has(view: &View<'_>, class: ClassId, tag: TagId) -> bool {
    view.alphabet.class_tags.of(class).iter().any(|own| own == tag)
}

impl Pattern {
    /// Runs the automaton from `start` beside a counter. `advance` gets the state and the count, the state that a class
    /// leads to, and the class's `mark`.
    fn beside(
        &self,
        view: &View<'_>,
        (expression, start): (String, State),
        mark: impl Fn(ClassId) -> u32,
        advance: impl Fn((State, u32), Option<State>, u32) -> Option<(State, u32)>,
        accepts: impl Fn((State, u32)) -> bool,
    ) -> Result<Self, Error> {
        let words = &self.words;
        let mut budget = Budget::new();
        let mut symbols = Vec::new();
        let mut numbers = BTreeMap::new();
        let mut number = |class| {
            *numbers.entry((words.symbols[class], mark(class))).or_insert_with_key(|&symbol| {
                symbols.push(symbol);
                symbols.len() - 1
            })
        };
        let symbol_of: Vec<_> = ids(words.symbols.len())
            .map(|class| view.alphabet.action(class).is_letter().then(|| number(class)))
            .collect();
        let step = |key: &Option<(State, u32)>, symbol: usize| {
            let key = (*key)?;
            let (letter, mark) = symbols[symbol];
            advance(key, words.next[key.0.index() * words.symbol_count as usize + letter.index()].some(), mark)
        };
        let table = explore(Some((start, 0)), symbols.len(), &mut budget, |_| 0, step).and_then(|(keys, next)| {
            let accepting = keys.iter().map(|key| key.is_some_and(&accepts)).collect();
            let table: Transitions = minimize(&Dfa { symbols: symbols.len(), next, accepting }).to_table(&symbol_of);
            if table.accepting.len() > MAX_STATES { Err(TooLarge) } else { Ok(table) }
        });
        let table = table.map_err(|limit| limit.at(0).within(&expression))?;
        Ok(Self::of_words(view, &expression, table, &mut budget)?.staying(self.automaton.stays().clone()))
    }

    fn staying(mut self, stays: Column<ClassId, u32>) -> Self {
        if !stays.is_empty() {
            // The pattern's own indexes were built without them.
            self.key = None;
            self.extra = Vec::new();
            self.automaton.set_stays(stays);
        }
        self
    }

    fn view<'a>(&self, atlas: &'a Atlas) -> Result<View<'a>, Error> {
        Some(atlas.view()).filter(|view| self.belongs_to(view)).ok_or(Error::FOREIGN_PATTERN)
    }

    pub(crate) fn word_states(&self) -> impl Iterator<Item = State> {
        ids(self.words.accepting.len())
    }

    /// The part of the pattern that leads from one state to another or, without one, to a match.
    pub(crate) fn chunk(&self, view: &View<'_>, from: State, to: Option<State>) -> Result<Self, Error> {
        let accepts = |(state, _)| to.map_or(self.words.accepting[state] == 1, |to| state == to);
        self.beside(view, (self.expression.clone(), from), |_| 0, |_, next, _| Some((next?, 0)), accepts)
    }

    /// The same routes, with at most that many left turns: `P & [!left]* ([left] [!left]*){,K}`.
    pub fn with_max_left_turns(&self, atlas: &Atlas, turns: u32) -> Result<Self, Error> {
        let view = self.view(atlas)?;
        let left = view
            .alphabet
            .tags
            .find("left")
            .next()
            .ok_or(Error::Query { cause: "no edge of this table has the tag `left`" })?;
        let expression = format!("({}) & [!left]* ([left] [!left]*){{,{turns}}}", self.expression);
        let advance = |(_, count), next, mark| Some((next?, count + mark)).filter(|&(_, count)| count <= turns);
        self.beside(
            &view,
            (expression, State(0)),
            |class| has(&view, class, left).into(),
            advance,
            |(state, _)| self.words.accepting[state] == 1,
        )
    }

    /// The same routes, interrupted to visit a place of each kind, in whichever order is best. Up to 6 kinds.
    pub fn with_visits(&self, atlas: &Atlas, kinds: &[&str]) -> Result<Self, Error> {
        let view = self.view(atlas)?;
        if kinds.len() > MAX_KINDS {
            return Err(Error::Query { cause: "at most 6 kinds can be visited in any order; put some in the pattern" });
        }
        let tags = kinds.iter().map(|kind| kind_tag(&view, kind)).collect::<Result<Vec<_>, _>>()?;
        let mark = |class| tags.iter().enumerate().map(|(bit, &tag)| u32::from(has(&view, class, tag)) << bit).sum();
        // A visit that the pattern itself has a place for serves both.
        let advance = |(state, done): (State, u32), next: Option<State>, mark: u32| {
            Some((next.or((mark & !done != 0).then_some(state))?, done | mark))
        };
        let accepts = |(state, done): (State, u32)| self.words.accepting[state] == 1 && done + 1 == 1 << tags.len();
        self.beside(
            &view,
            (format!("{}, visiting {}", self.expression, kinds.join(" and ")), State(0)),
            mark,
            advance,
            accepts,
        )
    }

    /// The same routes, where each visit to a place of that kind takes that long. Later connections shift with it.
    pub fn with_stay(&self, atlas: &Atlas, kind: &str, stay: Duration) -> Result<Self, Error> {
        let view = self.view(atlas)?;
        let tag = kind_tag(&view, kind)?;
        let old = self.automaton.stays().as_slice();
        let stay = u32::try_from(view.cost_of(stay).0).map_err(|_| Error::Query { cause: "this stay is too long" })?;
        let own = |class: ClassId| {
            if view.alphabet.action(class) == Action::Visit && has(&view, class, tag) { stay } else { 0 }
        };
        let stays = ids::<ClassId>(view.alphabet.actions.len())
            .map(|class| own(class).max(old.get(class.index()).copied().unwrap_or(0)));
        Ok(self.clone().staying(stays.collect()))
    }

    /// For each class, whether one edge of it matches.
    pub(crate) fn single_edges(&self) -> Column<ClassId, bool> {
        let after = |symbol: &wayword_formats::Symbol| self.words.next[symbol.index()].some();
        self.words
            .symbols
            .as_slice()
            .iter()
            .map(|symbol| after(symbol).is_some_and(|state| self.words.accepting[state] == 1))
            .collect()
    }
}
