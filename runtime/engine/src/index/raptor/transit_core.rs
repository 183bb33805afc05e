//! What RAPTOR runs on: a core, the timetable, and as many copies of both as the pattern has states.

pub use crate::direction::Direction;
use crate::{live::Live, metric::Node, search::Lines};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{
    ArchivedRounds, ArchivedTimetable, ClassId, CoreId, Cost, Id, LineId, OverlayView, RouteStops, State, Sweeps,
    Transitions, partition_point,
};

/// Costs are milliseconds since a pass's origin, or before it, and lie below this.
pub const UNREACHED: u32 = u32::MAX >> 1;

pub fn narrow(cost: Cost) -> u32 {
    cost.0.min(UNREACHED.into()) as u32
}

#[derive(Clone, Copy)]
pub struct TransitCore<'a> {
    pub overlay: OverlayView<'a>,
    pub rounds: &'a ArchivedRounds,
    pub timetable: &'a ArchivedTimetable,
    /// With the core for walking, the pattern's automaton over letters. Only rides change its state, and each state has a
    /// copy of the core. A pattern's own core has the states built in, and is the only copy.
    pub words: Option<&'a Transitions>,
    /// Whether those words are a wider pattern's, so that a journey may turn out not to match.
    pub is_wider: bool,
    /// Live data, with its lines laid out for this core.
    pub live: Option<(Live<'a>, &'a ArchivedRounds)>,
}

/// RAPTOR's routes: the core's own, or those of live data.
#[derive(Clone, Copy)]
pub(super) struct Routes<'a> {
    pub lines: Lines<'a>,
    /// For the direction of a pass.
    pub stops: RouteStops<'a>,
    /// Its lines and route stops are numbered from these on, in a schedule and in a pass.
    pub first_line: usize,
    pub first_stop: usize,
}

impl Routes<'_> {
    pub fn class(&self, line: LineId) -> ClassId {
        self.lines.timetable.lines.at(line).class
    }
}

/// The number of route stops, filled up to whole words of a bitset.
fn stop_count(rounds: &ArchivedRounds) -> usize {
    rounds.route_stops(false).count().next_multiple_of(64)
}

impl<'a> TransitCore<'a> {
    /// Up to this horizon every cost stays below `UNREACHED`, even with a window added.
    pub const MAX_HORIZON: Cost = Cost::from_seconds(20 * 86_400);

    pub(super) fn sweeps(&self, direction: Direction) -> Sweeps<'a> {
        self.rounds.sweeps(direction.is_backward())
    }

    #[inline]
    pub(super) fn scheduled_routes(&self, direction: Direction) -> Routes<'a> {
        let lines = Lines::scheduled(self.timetable, self.live.map(|(live, _)| live));
        Routes { lines, stops: self.rounds.route_stops(direction.is_backward()), first_line: 0, first_stop: 0 }
    }

    #[inline]
    pub(super) fn live_routes(&self, direction: Direction) -> Option<Routes<'a>> {
        self.live.map(|(live, rounds)| Routes {
            lines: Lines::live(live),
            stops: rounds.route_stops(direction.is_backward()),
            first_line: self.timetable.lines.len(),
            first_stop: stop_count(self.rounds),
        })
    }

    pub(super) fn line_count(&self) -> usize {
        self.timetable.lines.len() + self.live.map_or(0, |(live, _)| live.timetable.lines.len())
    }

    /// The section whose landmark distances are valid: the repaired ones if live data has quicker rides.
    #[inline]
    pub(super) fn with_landmarks(&self) -> &'a ArchivedRounds {
        self.live.filter(|(live, _)| live.side.has_shortcuts).map_or(self.rounds, |(_, rounds)| rounds)
    }

    /// The state that every node of the overlay has, if that is not the pattern's own.
    pub fn overlay_state(&self) -> Option<State> {
        self.words.map(|_| State(self.rounds.walk_state.to_native()))
    }

    /// Whether a route that the overlay finds by itself matches the pattern.
    pub fn allows_no_ride(&self) -> bool {
        self.words.is_none_or(|words| words.accepting[State(0)] == 1)
    }

    pub(super) fn copies(&self) -> usize {
        self.words.map_or(1, |words| words.accepting.len())
    }

    /// The copies that a pass starts in.
    pub(super) fn first_copies(&self, direction: Direction) -> impl Iterator<Item = usize> + Clone + use<'a> {
        let words = self.words;
        (0..self.copies()).filter(move |&copy| match (words, direction) {
            (Some(words), Direction::Backward) => words.accepting[State::new(copy)] == 1,
            _ => copy == 0,
        })
    }

    /// Fills `copies` with those that a ride leads to.
    #[inline]
    pub(super) fn copies_after(&self, direction: Direction, copy: usize, class: ClassId, copies: &mut Vec<usize>) {
        copies.clear();
        let Some(words) = self.words else { return copies.push(0) };
        let symbol = words.symbols[class];
        let step = |copy| words.step(State::new(copy), symbol).map(Id::index);
        match direction {
            Direction::Forward => copies.extend(step(copy)),
            Direction::Backward => copies.extend((0..self.copies()).filter(|&before| step(before) == Some(copy))),
        }
    }

    /// A node's *slot* among the labels is its number plus this for each copy before its own. It fills whole words of a
    /// bitset.
    pub(super) fn stride(&self) -> usize {
        self.rounds.nodes.len().next_multiple_of(64)
    }

    /// Like [`Self::stride`], for the route stops.
    pub(super) fn stop_stride(&self) -> usize {
        stop_count(self.rounds) + self.live.map_or(0, |(_, rounds)| stop_count(rounds))
    }

    pub(super) fn platforms(&self) -> Range<usize> {
        0..self.rounds.kinds().first_exit as usize
    }

    pub(super) fn exits(&self) -> Range<usize> {
        self.platforms().end..self.rounds.kinds().first_high as usize
    }

    pub(super) fn is_same(&self, one: Node, other: Node) -> bool {
        one.vertex == other.vertex && (self.words.is_some() || one.state == other.state)
    }

    /// With the core for walking, the node gets the start state, since walking is the same in every state.
    pub(super) fn node(&self, number: CoreId) -> Node {
        let node = self.rounds.nodes.at(number);
        Node { vertex: node.vertex, state: if self.words.is_some() { State(0) } else { node.state } }
    }

    /// Looks among the platforms or among the exits.
    pub(super) fn find(&self, among: Range<usize>, node: Node) -> Option<CoreId> {
        let nodes = self.rounds.nodes.reader();
        let first = partition_point(among.clone(), |other| nodes(CoreId::new(other)).vertex < node.vertex);
        let mut at_vertex =
            (first..among.end).map(CoreId::new).take_while(|&number| self.node(number).vertex == node.vertex);
        at_vertex.find(|&number| self.is_same(self.node(number), node))
    }
}
