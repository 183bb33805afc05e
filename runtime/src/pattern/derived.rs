//! Patterns made from others: with visits in any order, a limit on left turns, stays, or as one chunk.

use super::{
    Pattern,
    dfa::{Budget, Dfa, MAX_STATES, TooLarge, explore},
    names::Vocabulary,
    syntax::end_of_language,
};
use crate::{adjustments::Adjustments, error::Error, sort, view::View};
use alloc::{
    collections::{BTreeMap, btree_map::Entry},
    format,
    sync::Arc,
    vec,
    vec::Vec,
};
use core::time::Duration;
use wayword_formats::{Action, ClassId, Column, Id, State, Symbol, TagId, Transitions, ids};

const MAX_KINDS: usize = 6;

/// A second automaton that runs beside a pattern's, and whose states hold the pattern's.
trait Companion {
    type Key: Ord + Clone;

    /// What it needs to know of a class besides the pattern's symbol.
    fn mark(&self, class: ClassId) -> u32;
    fn start(&self) -> Self::Key;
    /// `next` is the pattern's own transition for the letter.
    fn step(&self, key: &Self::Key, mark: u32, next: impl Fn(State) -> Option<State>) -> Option<Self::Key>;
    fn accepts(&self, key: &Self::Key, is_match: impl Fn(State) -> bool) -> bool;
}

/// The words from one state to another or, without one, to a match.
struct Chunk {
    from: State,
    to: Option<State>,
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

/// The chunks of one pattern. Compiling one takes longer than a query on it, so a router keeps the last pattern's.
#[derive(Default)]
pub struct Chunks {
    whole: Option<(Transitions, Arc<Adjustments>)>,
    /// `None` for a chunk that is the whole pattern.
    known: BTreeMap<(State, Option<State>), Option<Pattern>>,
}

impl Chunks {
    /// The most that are kept from one query to the next.
    const KEPT: usize = 64;

    pub fn kept_for(self, pattern: &Pattern) -> Self {
        let is_same = self
            .whole
            .as_ref()
            .is_some_and(|(words, adjustments)| *words == pattern.words && *adjustments == pattern.adjustments);
        if is_same && self.known.len() <= Self::KEPT {
            return self;
        }
        Self { whole: Some((pattern.words.clone(), pattern.adjustments.clone())), known: BTreeMap::new() }
    }

    /// The part of the pattern that leads from one state to another or, without one, to a match.
    pub fn get<'p>(
        &'p mut self,
        view: &View<'_>,
        pattern: &'p Pattern,
        from: State,
        to: Option<State>,
    ) -> Result<&'p Pattern, Error> {
        if pattern.word_states().len() == 1 && pattern.words.accepting[from] == 1 {
            return Ok(pattern);
        }
        let chunk = match self.known.entry((from, to)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let chunk = pattern.derive(view, &pattern.expression, &Chunk { from, to })?;
                place.insert((chunk.words != pattern.words).then_some(chunk))
            }
        };
        Ok(chunk.as_ref().unwrap_or(pattern))
    }
}

/// Counts the letters with a tag, up to a limit.
struct Counter<'a> {
    view: &'a View<'a>,
    tag: TagId,
    most: u32,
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
struct Checklist<'a> {
    view: &'a View<'a>,
    kinds: Vec<TagId>,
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
        sort::ascending(&mut after);
        after.dedup();
        (!after.is_empty()).then_some((after, done | mark))
    }

    fn accepts(&self, (states, done): &Self::Key, is_match: impl Fn(State) -> bool) -> bool {
        done + 1 == 1 << self.kinds.len() && states.iter().copied().any(is_match)
    }
}

fn kind_tag(view: &View<'_>, kind: &str) -> Result<TagId, Error> {
    let tag = format!("@{}", kind.trim().trim_start_matches('@'));
    let vocabulary = Vocabulary { view, declared: None };
    vocabulary.tag(&tag, false).map_err(|remedy| Error::syntax(kind, "a kind of place", remedy))
}

fn has_tag(view: &View<'_>, class: ClassId, tag: TagId) -> bool {
    view.alphabet.class_tags.of(class).iter().any(|carried| carried == tag)
}

/// The minimal automaton of a pattern's words with a companion beside them.
fn combine<C: Companion>(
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

impl Pattern {
    fn derive(&self, view: &View<'_>, expression: &str, companion: &impl Companion) -> Result<Self, Error> {
        self.check_belongs_to(view)?;
        let mut budget = Budget::new();
        let words =
            combine(view, &self.words, companion, &mut budget).map_err(|limit| limit.at(0).within(expression))?;
        Self::of_words(view, expression, words, self.adjustments.clone(), &mut budget)
    }

    /// The states of the minimal automaton over letters.
    #[doc(hidden)]
    pub fn word_states(&self) -> impl ExactSizeIterator<Item = State> {
        ids(self.words.accepting.len())
    }

    pub(crate) fn limit_left_turns(&self, view: &View<'_>, most: u32) -> Result<Self, Error> {
        let left = view.alphabet.tags.find("left").next();
        let tag = left.ok_or(Error::Query { cause: "no edge of this table has the tag `left`" })?;
        let (language, preferences) = self.expression.split_at(end_of_language(&self.expression));
        let expression = format!("({language}) & [!left]* ([left] [!left]*){{,{most}}}{preferences}");
        self.derive(view, &expression, &Counter { view, tag, most })
    }

    /// The same routes, but for those with a letter that has a tag.
    #[cfg(feature = "answer")]
    pub(crate) fn excluding(&self, view: &View<'_>, name: &str) -> Result<Self, Error> {
        let vocabulary = Vocabulary { view, declared: None };
        let tag = vocabulary.tag(name, false).map_err(|remedy| Error::syntax(name, "a tag", remedy))?;
        let (language, preferences) = self.expression.split_at(end_of_language(&self.expression));
        self.derive(view, &format!("({language}) & [!{name}]*{preferences}"), &Counter { view, tag, most: 0 })
    }

    pub(crate) fn add_visits(&self, view: &View<'_>, kinds: &[&str]) -> Result<Self, Error> {
        if kinds.len() > MAX_KINDS {
            return Err(Error::Query { cause: "at most 6 kinds can be visited in any order; put some in the pattern" });
        }
        let expression = format!("{}, visiting {}", self.expression, kinds.join(" and "));
        let kinds = kinds.iter().map(|kind| kind_tag(view, kind)).collect::<Result<_, _>>()?;
        self.derive(view, &expression, &Checklist { view, kinds })
    }

    pub(crate) fn add_stay(&self, view: &View<'_>, kind: &str, stay: Duration) -> Result<Self, Error> {
        self.check_belongs_to(view)?;
        let tag = kind_tag(view, kind)?;
        let stay = u32::try_from(view.cost_of(stay).0).map_err(|_| Error::Query { cause: "this stay is too long" })?;
        let mut adjustments = Adjustments::clone(&self.adjustments);
        adjustments.stays.resize(view.alphabet.actions.len(), 0);
        for class in ids::<ClassId>(adjustments.stays.len()) {
            if view.alphabet.action(class) == Action::Visit && has_tag(view, class, tag) {
                adjustments.stays[class.index()] = stay.max(adjustments.stays[class.index()]);
            }
        }
        Ok(self.clone().adjusted(view, Arc::new(adjustments)))
    }

    #[cfg(feature = "answer")]
    pub(crate) fn avoiding(self, view: &View<'_>, area: Arc<crate::adjustments::Area>) -> Result<Self, Error> {
        if !view.has_coordinates() {
            return Err(Error::Query {
                cause: "this blob has no coordinates, and so no area to avoid; build it with --nodes",
            });
        }
        if view.extent().is_some_and(|extent| area.looks_swapped(extent)) {
            let cause = "the area to avoid misses the map, and its positions look swapped; write [longitude, latitude]";
            return Err(Error::Query { cause });
        }
        let mut adjustments = Adjustments::clone(&self.adjustments);
        adjustments.avoided = Some(area);
        Ok(self.adjusted(view, Arc::new(adjustments)))
    }

    /// The same pattern, left to the indexes that serve every pattern.
    pub(crate) fn without_indexes(mut self) -> Self {
        self.key = None;
        self.temporary = None;
        self.composed = None;
        self
    }

    /// For each class, whether one edge of it matches.
    pub(crate) fn single_edges(&self) -> Column<ClassId, bool> {
        let words = &self.words;
        let matches = |&symbol: &Symbol| words.step(State(0), symbol).is_some_and(|state| words.accepting[state] == 1);
        words.symbols.as_slice().iter().map(matches).collect()
    }
}
