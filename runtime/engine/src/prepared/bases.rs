//! Which stored overlay can stand for a stretch of a pattern.

use crate::{metric::IndexKind, view::View};
use alloc::vec::Vec;
use wayword_formats::{
    Action, ArchivedTransitions, ClassId, Id, Joints, Layer, Patterns, Preferences, Rounds, Settings, State,
    format2::DirectedRounds, ids,
};

/// A stored overlay, and one of its states that allows every edge of a stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Base {
    pub key: u32,
    pub state: State,
    /// A vertex of the stretch minus this offset is the corresponding vertex of the overlay.
    pub offset: u32,
    /// How many classes the overlay allows and the stretch does not.
    pub surplus: usize,
}

pub struct Bases<'a> {
    view: &'a View<'a>,
    /// The declared languages without rides, preferences or settings that have an overlay or lower bounds, the fewest states first.
    declared: Vec<(u32, &'a ArchivedTransitions)>,
    /// The key and the state of the overlay that the rounds on foot were built on.
    under_rounds: Option<(u32, State)>,
}

fn step(table: &ArchivedTransitions, state: State, class: ClassId) -> Option<State> {
    let row = state.index() * table.symbol_count.to_native() as usize;
    table.next.at(row + table.symbols.at(class).index()).some()
}

impl<'a> Bases<'a> {
    /// `None` if the blob has no overlay that could be a base.
    pub fn of(view: &'a View<'a>) -> Option<Self> {
        let directory = view.directory();
        let rides = Vec::from_iter(classes(view, Action::Travel(Layer::Ride)));
        let is_of_use = |&(key, table): &(u32, &ArchivedTransitions)| {
            let can_ride = |state| rides.iter().any(|&class| step(table, state, class).is_some());
            [IndexKind::OVERLAY, IndexKind::LOWER_BOUNDS].iter().any(|&kind| view.index_entry(kind, key).is_some())
                && directory.find::<Preferences>(key).is_none()
                && directory.find::<Settings>(key).is_none()
                && !ids(table.accepting.len()).any(can_ride)
        };
        let languages = view.section::<Patterns>(0).ok()??.languages.iter();
        let mut declared: Vec<_> = (0..).zip(languages.map(|language| &language.automaton)).filter(is_of_use).collect();
        declared.sort_by_cached_key(|(_, table)| table.accepting.len() as u64);
        // Reading the older layout here spares a pattern without rides its conversion.
        let walk = match view.section::<Rounds>(Rounds::ON_FOOT).ok()? {
            Some(rounds) => Some((rounds.walk_key, rounds.walk_state)),
            None => view.section::<DirectedRounds>(Rounds::ON_FOOT).ok()?.map(|old| (old.walk_key, old.walk_state)),
        };
        let under_rounds = walk.map(|(key, state)| (key.to_native(), State(state.to_native())));
        (!declared.is_empty() || under_rounds.is_some()).then_some(Self { view, declared, under_rounds })
    }

    /// The base that allows all of `wanted` and the fewest other classes.
    pub fn narrowest(&self, layer: Layer, wanted: &[ClassId]) -> Option<Base> {
        if layer == Layer::Rental {
            return self.for_rental(wanted);
        }
        let all = Vec::from_iter(classes(self.view, Action::Travel(layer)));
        let fitting = self.declared.iter().filter_map(|&(key, table)| {
            let state = step(table, State(0), *wanted.first()?)?;
            let stays = |&class: &ClassId| step(table, state, class) == Some(state);
            // A first edge must lead to that state too, or the overlay might lack most of its nodes.
            let fits = wanted.iter().all(|class| stays(class) && step(table, State(0), *class) == Some(state));
            let allowed = all.iter().filter(|class| stays(class)).count();
            fits.then_some(Base { key, state, offset: 0, surplus: allowed.saturating_sub(wanted.len()) })
        });
        fitting.chain(self.for_rounds(layer, wanted)).min_by_key(|base| base.surplus)
    }

    /// The overlay from which the core of the rounds on foot can be entered.
    pub fn for_rounds(&self, layer: Layer, wanted: &[ClassId]) -> Option<Base> {
        let (key, state) = self.under_rounds.filter(|_| layer == Layer::Walk && self.are_streets(layer, wanted))?;
        Some(Base { key, state, offset: 0, surplus: self.lacking(layer, wanted) })
    }

    fn for_rental(&self, wanted: &[ClassId]) -> Option<Base> {
        let offset = self.view.section::<Joints>(0).ok()??.rental_offset.to_native();
        let base = self.narrowest(Layer::Bike, &Vec::from_iter(classes(self.view, Action::Travel(Layer::Bike))))?;
        let surplus = self.lacking(Layer::Rental, wanted);
        (offset > 0 && self.are_streets(Layer::Rental, wanted)).then_some(Base { offset, surplus, ..base })
    }

    fn are_streets(&self, layer: Layer, wanted: &[ClassId]) -> bool {
        wanted.iter().all(|&class| self.view.alphabet.action(class) == Action::Travel(layer))
    }

    fn lacking(&self, layer: Layer, wanted: &[ClassId]) -> usize {
        classes(self.view, Action::Travel(layer)).count().saturating_sub(wanted.len())
    }
}

fn classes(view: &View<'_>, action: Action) -> impl Iterator<Item = ClassId> {
    ids(view.alphabet.actions.len()).filter(move |&class| view.alphabet.action(class) == action)
}
