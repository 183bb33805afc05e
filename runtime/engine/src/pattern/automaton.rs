//! The automaton that searches run on: the product of a pattern's automaton over letters and the rules for silent
//! edges.
//!
//! With those rules in the automaton, every engine and index obeys them by searching an ordinary product graph. A
//! state that can lead to no match is dropped, so `car` never looks at the walk layer.

use super::{
    Numbering,
    dfa::{Budget, Dfa, TooLarge, explore},
};
use crate::view::View;
use alloc::vec::Vec;
use wayword_formats::{
    Action, ArchivedAlphabet, ClassId, Column, Id, Layer, Layers, Pace, Ragged, State, Symbol, TagId, Transitions, ids,
};

/// What the route did last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    /// Nothing yet, or a visit. Either can lead into any layer, so no silent change is needed.
    Fresh,
    Moved(Layer),
    Entered(Layer),
    Left(Layer),
    OnPlatform,
}

impl Phase {
    /// A layer that was entered must spell a letter, and one that was left is not entered again without a letter.
    fn after(self, action: Action, has_ridden: bool) -> Option<Self> {
        use {Action as A, Phase::*};
        let on_foot = matches!(self, Fresh | Moved(Layer::Walk | Layer::Ride) | Left(_));
        match (self, action) {
            (_, A::Travel(Layer::Table)) => Some(Fresh),
            (_, A::Travel(Layer::Walk)) if on_foot => Some(Moved(Layer::Walk)),
            (OnPlatform | Moved(Layer::Ride), A::Travel(Layer::Ride)) => Some(Moved(Layer::Ride)),
            (Fresh, A::Travel(layer)) if layer != Layer::Ride => Some(Moved(layer)),
            (Moved(current) | Entered(current), A::Travel(layer)) if current == layer => Some(Moved(layer)),
            (Moved(Layer::Ride), A::Aboard) => Some(self),
            (Moved(Layer::Ride), A::NextBoarding) => Some(OnPlatform),
            (Moved(Layer::Ride), _) => None,
            (Fresh | Moved(_) | Left(Layer::Rental), A::Visit) => Some(Fresh),
            (Moved(Layer::Walk), A::Enter(layer)) | (Fresh, A::Enter(layer @ Layer::Rental)) => Some(Entered(layer)),
            (Left(current), A::Enter(layer)) if current != layer => Some(Entered(layer)),
            (Moved(current), A::Leave(layer)) if current == layer => Some(Left(layer)),
            (Fresh, A::Leave(Layer::Rental)) => Some(Left(Layer::Rental)),
            (Fresh | Moved(Layer::Walk), A::FirstBoarding) if !has_ridden => Some(OnPlatform),
            (Moved(Layer::Walk), A::NextBoarding) if has_ridden => Some(OnPlatform),
            _ => None,
        }
    }

    /// Whether a route has reason to end here. Only a rented bike must be left first.
    fn is_an_end(self) -> bool {
        matches!(self, Self::Fresh | Self::Moved(_) | Self::Left(Layer::Rental))
    }
}

/// The rental system of the stations that have a class. It is `NONE` for any other class, and in a blob with one system.
pub fn rental_system(alphabet: &ArchivedAlphabet, class: ClassId) -> TagId {
    let is_station = matches!(alphabet.action(class), Action::Enter(Layer::Rental) | Action::Leave(Layer::Rental));
    alphabet.class_tags.of(class).iter().next().filter(|_| is_station).unwrap_or(TagId::NONE)
}

/// All that the rules for silent edges must remember.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Past {
    phase: Phase,
    has_ridden: bool,
    /// The system of the bike that is out.
    system: TagId,
}

impl Past {
    /// A bike goes back to its own system.
    fn after(self, action: Action, system: TagId) -> Option<Self> {
        let system = match action {
            Action::Enter(Layer::Rental) => system,
            Action::Leave(Layer::Rental) if system != self.system => return None,
            Action::Leave(Layer::Rental) => TagId::NONE,
            _ => self.system,
        };
        let has_ridden = self.has_ridden || action == Action::Travel(Layer::Ride);
        Some(Self { phase: self.phase.after(action, self.has_ridden)?, has_ridden, system })
    }
}

/// For each state, whether a `wanted` state can be reached from it.
fn leading_to(wanted: Vec<bool>, next: &[u32], symbols: usize) -> Vec<bool> {
    let transitions = next.iter().enumerate().map(|(at, &target)| (target as usize, at / symbols));
    let sources: Ragged<usize, usize> = Ragged::grouped(wanted.len(), transitions);
    let mut open: Vec<usize> = (0..wanted.len()).filter(|&state| wanted[state]).collect();
    let mut leads = wanted;
    while let Some(state) = open.pop() {
        for &source in &sources[state] {
            if !leads[source] {
                leads[source] = true;
                open.push(source);
            }
        }
    }
    leads
}

/// `systems` are those of the bikes that are out at the start and at the end, as they can be at a via.
pub fn derive(
    words: &Transitions,
    alphabet: &ArchivedAlphabet,
    systems: [TagId; 2],
    budget: &mut Budget,
) -> Result<Transitions, TooLarge> {
    let mut symbols = Numbering::new();
    let symbol_of = |class: ClassId| {
        Some(symbols.number((words.symbols[class], alphabet.action(class), rental_system(alphabet, class))))
    };
    let symbol_of = Vec::from_iter(ids(words.symbols.len()).map(symbol_of));
    let symbols = symbols.keys;
    let step = |key: &Option<(State, Past)>, symbol: usize| {
        let (state, past) = (*key)?;
        let (letter, action, system) = symbols[symbol];
        let state = if action.is_letter() { words.step(state, letter)? } else { state };
        Some((state, past.after(action, system)?))
    };
    let start = Past { phase: Phase::Fresh, has_ridden: false, system: systems[0] };
    let (keys, mut next) = explore(Some((State(0), start)), symbols.len(), budget, |_| 0, step)?;
    let ending = |may_end: fn(Phase) -> bool| -> Vec<bool> {
        let ends = |(state, past): (State, Past)| {
            words.accepting[state] == 1 && may_end(past.phase) && past.system == systems[1]
        };
        keys.iter().map(|key| key.is_some_and(ends)).collect()
    };
    let live = leading_to(ending(Phase::is_an_end), &next, symbols.len());
    // Ending just after leaving a vehicle is never better, but allowing it lets that state merge with walking.
    let may_end = ending(|phase| phase.is_an_end() || matches!(phase, Phase::Left(_)));
    let mut accepting: Vec<bool> = may_end.iter().zip(&live).map(|(&ends, &live)| ends && live).collect();
    let dead = keys.len() as u32;
    next.iter_mut().filter(|target| !live[**target as usize]).for_each(|target| *target = dead);
    next.extend(core::iter::repeat_n(dead, symbols.len()));
    accepting.push(false);
    Ok(Dfa::minimal(symbols.len(), next, accepting).to_table(&symbol_of))
}

/// An automaton's table, with what searches ask about it worked out once.
#[derive(Clone, Debug)]
pub struct Automaton {
    table: Transitions,
    /// The reversed transitions: for each state and symbol, the states from which that symbol leads there.
    sources: Ragged<usize, State>,
    layers: Layers,
    travelled: Layers,
    /// The layers in which a route can start, and those in which it can end.
    pub(crate) start_layers: Layers,
    pub(crate) end_layers: Layers,
    /// The layers in which the first letter can lie, and those in which the last can.
    pub(crate) first_letters: Layers,
    pub(crate) last_letters: Layers,
    visits: bool,
    delays: bool,
    pace: Pace,
    /// For each state, the layers that a route can still touch.
    ahead: Column<State, Layers>,
}

impl Automaton {
    pub const START: State = State(0);

    pub(super) fn new(table: Transitions, view: &View<'_>) -> Self {
        let width = table.symbol_count as usize;
        let transitions = table.next.entries().filter_map(|(at, target)| Some((at, target.some()?)));
        let sources = Ragged::grouped(
            table.next.len(),
            transitions.map(|(at, target)| (target.index() * width + at % width, State::new(at / width))),
        );
        let mut used: Vec<(Symbol, Action, ClassId)> =
            table.symbols.entries().map(|(class, &symbol)| (symbol, view.alphabet.action(class), class)).collect();
        used.sort_by_cached_key(|&(symbol, action, _)| u64::from(symbol.0) << 8 | u64::from(action.code()));
        used.dedup_by_key(|&mut (symbol, action, _)| (symbol, action));
        let none = Layers::default();
        let ahead = Column::filled(Layers::default(), table.accepting.len());
        let mut automaton = Self {
            table,
            sources,
            layers: none,
            travelled: none,
            start_layers: none,
            end_layers: none,
            first_letters: none,
            last_letters: none,
            visits: false,
            delays: false,
            pace: Pace::default(),
            ahead,
        };
        let mut is_used = Column::filled(false, width);
        for &(symbol, action, class) in &used {
            let targets: Vec<State> = automaton.states().filter_map(|state| automaton.step(state, class)).collect();
            let starts = automaton.step(Self::START, class).is_some();
            let ends = targets.iter().any(|&t| automaton.accepts(t));
            is_used[symbol] = !targets.is_empty();
            let layer = match action {
                _ if targets.is_empty() => continue,
                Action::Travel(layer) => layer,
                Action::Enter(_) | Action::Leave(_) => Layer::Walk,
                Action::Visit => {
                    automaton.visits = true;
                    continue;
                }
                _ => continue,
            };
            automaton.layers = automaton.layers.with(layer);
            if action.is_letter() {
                automaton.travelled = automaton.travelled.with(layer);
            }
            if starts {
                automaton.start_layers = automaton.start_layers.with(layer);
            }
            if ends && !matches!(action, Action::Leave(Layer::Car | Layer::Bike)) {
                automaton.end_layers = automaton.end_layers.with(layer);
            }
            if starts && action.is_letter() {
                automaton.first_letters = automaton.first_letters.with(layer);
            }
            if ends && action.is_letter() {
                automaton.last_letters = automaton.last_letters.with(layer);
            }
        }
        for (class, _) in automaton.table.symbols.entries().filter(|&(_, &symbol)| is_used[symbol]) {
            let pace = view.graph.paces.get(class).unwrap_or_default();
            automaton.delays |= view.delays.is_some_and(|delays| delays.classes.at(class) == 1);
            automaton.pace.meters_per_cost = automaton.pace.meters_per_cost.max(pace.meters_per_cost);
            automaton.pace.free_meters += pace.free_meters;
        }
        automaton.look_ahead(&used);
        automaton
    }

    /// Spreads each transition's layers to the states before it.
    fn look_ahead(&mut self, used: &[(Symbol, Action, ClassId)]) {
        let mut changed: Vec<State> = self.states().collect();
        while let Some(state) = changed.pop() {
            for &(_, action, class) in used {
                let layers = self.ahead[state].union(action.layers());
                for &source in &self.sources[self.cell(state, class)] {
                    if !layers.is_within(self.ahead[source]) {
                        self.ahead[source] = self.ahead[source].union(layers);
                        changed.push(source);
                    }
                }
            }
        }
    }

    pub fn table(&self) -> &Transitions {
        &self.table
    }

    pub fn state_count(&self) -> usize {
        self.table.accepting.len()
    }

    pub fn states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        ids(self.state_count())
    }

    #[inline]
    fn cell(&self, state: State, class: ClassId) -> usize {
        state.index() * self.table.symbol_count as usize + self.table.symbols[class].index()
    }

    #[inline]
    pub fn step(&self, state: State, class: ClassId) -> Option<State> {
        self.table.next[self.cell(state, class)].some()
    }

    /// The states from which an edge of `class` leads to `state`.
    #[inline]
    pub fn step_back(&self, state: State, class: ClassId) -> &[State] {
        &self.sources[self.cell(state, class)]
    }

    /// Whether any transition leads back to the start.
    pub(crate) fn returns_to_start(&self) -> bool {
        self.table.next.as_slice().contains(&Self::START)
    }

    #[inline]
    pub fn accepts(&self, state: State) -> bool {
        self.table.accepting[state] == 1
    }

    pub fn accepting_states(&self) -> impl Iterator<Item = State> + Clone {
        self.states().filter(|&state| self.accepts(state))
    }

    /// The layers that its letters lie in. Stops belong to the walk layer, so rides bring that along.
    pub fn travelled_layers(&self) -> Layers {
        if self.travelled.has(Layer::Ride) { self.travelled.with(Layer::Walk) } else { self.travelled }
    }

    /// The layers that a matching route can touch.
    pub fn layers(&self) -> Layers {
        self.layers
    }

    /// Whether the pattern needs only the streets of one layer, so that it can match on an island of that layer.
    pub fn suits_an_island(&self) -> bool {
        self.layers.iter().count() == 1 && !self.has_visits()
    }

    pub fn has_visits(&self) -> bool {
        self.visits
    }

    /// Whether it can use an edge whose cost depends on the time of day.
    pub fn has_delays(&self) -> bool {
        self.delays
    }

    pub fn layers_ahead(&self, state: State) -> Layers {
        self.ahead[state]
    }

    /// The top speed of all classes that the pattern can use, and the total length of their edges that cost nothing.
    pub(crate) fn pace(&self) -> Pace {
        self.pace
    }
}
