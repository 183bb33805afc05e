//! The metric: base costs, a pattern's adjustments, traffic and the timetable. Searches read costs from nothing else.
//!
//! With preferences, what an engine calls a cost is a *weight*: the time and the extras. Where the time itself matters,
//! because costs depend on it, the two are kept apart.

use super::delays::Traffic;
use crate::{
    adjustments::{Adjustments, UNADJUSTED},
    pattern::Pattern,
    time::Time,
    view::View,
};
use wayword_formats::{ArchivedDelays, ArchivedTimetable, Cost, Edge, EdgeId, Id, Layer};

/// All that decides what an edge or a ride costs under one pattern.
#[derive(Clone, Copy)]
pub struct Metric<'a> {
    pub(crate) adjustments: &'a Adjustments,
    /// Whether there are any.
    is_adjusted: bool,
    /// Whether [`Self::least`] counts the extras.
    has_extras: bool,
    /// Whether the adjustments leave the rounds exact.
    pub(super) suits_rounds: bool,
    /// `None` unless the pattern can use a delayed edge.
    pub(super) delays: Option<&'a ArchivedDelays>,
    /// `None` unless the pattern can ride.
    pub(super) timetable: Option<&'a ArchivedTimetable>,
}

impl<'a> Metric<'a> {
    /// Every edge at its weight in the graph, whatever the time.
    pub const FIXED: Self = Self {
        adjustments: &UNADJUSTED,
        is_adjusted: false,
        has_extras: false,
        suits_rounds: true,
        delays: None,
        timetable: None,
    };

    pub fn new(view: &View<'a>, pattern: &'a Pattern) -> Self {
        Self {
            suits_rounds: pattern.ride_penalty.is_some(),
            delays: view.delays.filter(|_| pattern.automaton.has_delays()),
            timetable: view.timetable.filter(|_| pattern.automaton.layers().has(Layer::Ride)),
            ..Self::adjusted(&pattern.adjustments)
        }
    }

    /// Whatever the time.
    pub(crate) fn adjusted(adjustments: &'a Adjustments) -> Self {
        Self {
            adjustments,
            is_adjusted: !adjustments.is_empty(),
            has_extras: !adjustments.extras.is_empty(),
            ..Self::FIXED
        }
    }

    /// The same without the extras.
    pub(crate) fn by_the_clock(self) -> Self {
        Self {
            has_extras: false,
            is_adjusted: !self.adjustments.stays.is_empty() || self.adjustments.closes_any(),
            ..self
        }
    }

    /// An edge of the graph with the least that it ever weighs. `None` if it is closed.
    #[inline]
    pub fn least(&self, view: &View<'_>, id: EdgeId, edge: Edge) -> Option<Edge> {
        if self.is_adjusted { self.adjust(view, id, edge) } else { Some(edge) }
    }

    #[inline(never)]
    fn adjust(&self, view: &View<'_>, id: EdgeId, edge: Edge) -> Option<Edge> {
        let weight = (self.time(edge) + self.extra(view, id, edge)).0 as u32;
        (!self.adjustments.closes(view, id, edge)).then_some(Edge { weight, ..edge })
    }

    /// The least that an edge of the graph takes.
    #[inline]
    pub(crate) fn time(&self, edge: Edge) -> Cost {
        let stay = self.adjustments.stays.get(edge.class.index());
        Cost(stay.map_or(edge.weight, |&stay| edge.weight.saturating_add(stay)).into())
    }

    /// What an edge of the graph weighs beyond its time. Together they fit 32 bits.
    #[inline]
    pub(crate) fn extra(&self, view: &View<'_>, id: EdgeId, edge: Edge) -> Cost {
        if !self.has_extras {
            return Cost::ZERO;
        }
        let extra = self.adjustments.extra(view, edge.class, || self.adjustments.free_cost(view, id, edge));
        extra.min(Cost(u32::MAX.into()) - self.time(edge))
    }

    #[inline]
    pub(crate) fn has_extras(&self) -> bool {
        self.has_extras
    }

    /// What edges cost beyond their least, by the clock of a query's own time.
    pub fn traffic(&self, time: Option<Time>) -> Traffic<'a> {
        Traffic::new(self.delays, time)
    }

    /// When rides leave and arrive.
    #[inline]
    pub fn timetable(&self) -> Option<&'a ArchivedTimetable> {
        self.timetable
    }

    pub fn is_time_dependent(&self) -> bool {
        self.delays.is_some() || self.timetable.is_some()
    }

    /// Whether a search must keep time and extras apart: a heavier way to a node may be the one that catches the bus.
    pub(crate) fn is_bicriteria(&self) -> bool {
        self.has_extras && self.is_time_dependent()
    }
}
