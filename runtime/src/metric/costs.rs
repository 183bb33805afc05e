//! The metric: base costs, stays, traffic and the timetable. Searches read costs from nothing else.

use super::delays::Traffic;
use crate::{pattern::Pattern, time::Time, view::View};
use wayword_formats::{ArchivedDelays, ArchivedTimetable, Edge, Id, Layer};

/// All that decides what an edge or a ride costs under one pattern.
#[derive(Clone, Copy)]
pub struct Metric<'a> {
    /// What each class takes longer than its edges say. Empty without any stay.
    pub(super) stays: &'a [u32],
    /// `None` unless the pattern can use a delayed edge.
    pub(super) delays: Option<&'a ArchivedDelays>,
    /// `None` unless the pattern can ride.
    pub(super) timetable: Option<&'a ArchivedTimetable>,
}

impl<'a> Metric<'a> {
    /// Every edge at its weight in the graph, whatever the time.
    pub const FIXED: Self = Self { stays: &[], delays: None, timetable: None };

    pub fn new(view: &View<'a>, pattern: &'a Pattern) -> Self {
        Self {
            stays: &pattern.stays,
            delays: view.delays.filter(|_| pattern.automaton.has_delays()),
            timetable: view.timetable.filter(|_| pattern.automaton.layers().has(Layer::Ride)),
        }
    }

    #[cfg(feature = "queries")]
    pub(crate) fn stays_alone(&self) -> Self {
        Self { stays: self.stays, ..Self::FIXED }
    }

    /// The edge with the least that it ever costs as its weight.
    #[inline]
    pub fn least(&self, edge: Edge) -> Edge {
        match self.stays.get(edge.class.index()) {
            Some(&stay) => Edge { weight: edge.weight.saturating_add(stay), ..edge },
            None => edge,
        }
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
}
