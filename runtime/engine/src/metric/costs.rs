//! The metric: base costs, a pattern's profile, traffic, the timetable and live data. Searches read costs from nothing else.
//!
//! With preferences, what an engine calls a cost is a *weight*: the time and the extras. Where the time itself matters,
//! because costs depend on it, the two are kept apart.

use super::delays::Traffic;
use crate::{
    Prepared,
    live::Live,
    profile::{PLAIN, Profile},
    time::Time,
    view::View,
};
use wayword_formats::{ArchivedDelays, ArchivedTimetable, Cost, Edge, EdgeId, Extra, Id, Layer, Moment, Passage};

/// All that decides what an edge or a ride costs under one pattern.
#[derive(Clone, Copy)]
pub struct Metric<'a> {
    pub(crate) profile: &'a Profile,
    /// Whether any edge may be closed, or weigh more than the graph says.
    is_adjusted: bool,
    /// Whether [`Self::least`] counts the extras.
    has_extras: bool,
    /// Whether RAPTOR is exact under the profile.
    pub(super) suits_rounds: bool,
    /// Whether the view reads its conditions for a period, and whether it takes them at their best.
    pub(crate) has_period: bool,
    pub(crate) is_at_best: bool,
    pub(super) waits_for_opening: bool,
    /// `None` unless the pattern can use a delayed edge.
    pub(super) delays: Option<&'a ArchivedDelays>,
    /// `None` unless the pattern can ride.
    pub(super) timetable: Option<&'a ArchivedTimetable>,
    /// `None` unless the pattern can ride, and live data changes a ride.
    live_rides: Option<Live<'a>>,
    /// `None` unless the pattern can rent, and live data closes a station.
    live_stations: Option<Live<'a>>,
}

impl<'a> Metric<'a> {
    /// Every edge at its weight in the graph, whatever the time.
    pub const FIXED: Self = Self {
        profile: &PLAIN,
        is_adjusted: false,
        has_extras: false,
        suits_rounds: true,
        has_period: false,
        is_at_best: false,
        waits_for_opening: false,
        delays: None,
        timetable: None,
        live_rides: None,
        live_stations: None,
    };

    pub fn new(view: &View<'a>, prepared: &'a Prepared) -> Self {
        let live_in = |layer| view.live.filter(|_| prepared.automaton().layers().has(layer));
        let live_stations = live_in(Layer::Rental).filter(|live| !live.side.refused.is_empty());
        let adjusted = Self::adjusted(&prepared.profile);
        Self {
            is_adjusted: adjusted.is_adjusted || live_stations.is_some(),
            live_rides: live_in(Layer::Ride).filter(|live| live.changes_rides()),
            live_stations,
            suits_rounds: prepared.ride_penalty.is_some(),
            has_period: matches!(view.graph.moment(), Moment::During(_)),
            is_at_best: view.graph.moment() == Moment::Best,
            waits_for_opening: prepared.waits_for_opening(),
            delays: view.delays.filter(|_| prepared.automaton().has_delays()),
            timetable: view.timetable.filter(|_| prepared.automaton().layers().has(Layer::Ride)),
            ..adjusted
        }
    }

    /// A profile's weights, without traffic, timetable or live data.
    pub(crate) fn adjusted(profile: &'a Profile) -> Self {
        Self { profile, is_adjusted: !profile.is_empty(), has_extras: !profile.extras.is_empty(), ..Self::FIXED }
    }

    /// This metric without the extras, so that it measures time alone.
    pub(crate) fn by_the_clock(self) -> Self {
        Self {
            has_extras: false,
            is_adjusted: !self.profile.stays.is_empty() || self.profile.avoided.is_some() || self.closes_stations(),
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
        let is_refused = self.live_stations.is_some_and(|live| live.closes(view.alphabet, &view.graph, id, edge));
        (!self.profile.closes(view, id, edge) && !is_refused).then_some(Edge { weight, ..edge })
    }

    /// The least time that an edge takes, with the stay if it is a visit.
    #[inline]
    pub(crate) fn time(&self, edge: impl Into<Passage>) -> Cost {
        let edge: Passage = edge.into();
        let stay = self.profile.stays.get(edge.class.index());
        Cost(stay.map_or(edge.weight, |&stay| edge.weight.saturating_add(stay)).into())
    }

    /// What an edge weighs at least beyond its time. The sum of the two fits in 32 bits.
    #[inline]
    pub(crate) fn extra(&self, view: &View<'_>, id: EdgeId, edge: impl Into<Passage>) -> Cost {
        self.next_extra(view, id, edge, &mut 0)
    }

    /// The extra of a route's next edge. With rides, the `fraction` of a cost that is left over is carried on to the edge after
    /// it, so that a walk's extra depends on its time alone. Otherwise each edge is rounded.
    #[inline]
    pub(crate) fn next_extra(&self, view: &View<'_>, id: EdgeId, edge: impl Into<Passage>, fraction: &mut u32) -> Cost {
        if self.has_extras { self.weigh(view, id, edge.into(), fraction) } else { Cost::ZERO }
    }

    fn weigh(&self, view: &View<'_>, id: EdgeId, edge: Passage, fraction: &mut u32) -> Cost {
        const WHOLE: u64 = Extra::WHOLE as u64;
        let free_cost = || self.profile.free_cost(view, id, edge.weight);
        let extra = if self.timetable.is_some() {
            let exact = self.profile.exact_extra(view, edge.class, free_cost).saturating_add((*fraction).into());
            *fraction = (exact % WHOLE) as u32;
            Cost(exact / WHOLE)
        } else {
            self.profile.extra(view, edge.class, free_cost)
        };
        extra.min(Cost(u32::MAX.into()) - self.time(edge))
    }

    #[inline]
    pub(crate) fn has_extras(&self) -> bool {
        self.has_extras
    }

    /// The time-of-day delays, read with the UTC offset of the query's time.
    pub fn traffic(&self, time: Option<Time>) -> Traffic<'a> {
        Traffic::new(self.delays, time)
    }

    /// When rides leave and arrive.
    #[inline]
    pub fn timetable(&self) -> Option<&'a ArchivedTimetable> {
        self.timetable
    }

    /// The runs that replace some of the timetable's.
    #[inline]
    pub(crate) fn live_rides(&self) -> Option<Live<'a>> {
        self.live_rides
    }

    /// Whether live data has a ride that is quicker than the graph's ride edges, which are then not lower bounds.
    pub(crate) fn has_shortcuts(&self) -> bool {
        self.live_rides().is_some_and(|live| live.side.has_shortcuts)
    }

    /// In milliseconds. `None` unless the pattern rides, and limits its walks.
    #[inline]
    pub(crate) fn longest_walk(&self) -> Option<u32> {
        self.timetable.and(self.profile.longest_walk())
    }

    pub(super) fn closes_stations(&self) -> bool {
        self.live_stations.is_some()
    }

    pub fn is_time_dependent(&self) -> bool {
        self.delays.is_some() || self.timetable.is_some() || self.waits_for_opening
    }

    /// Whether a search must keep time and extras apart: a heavier way to a node may be the one that catches the bus.
    pub fn is_bicriteria(&self) -> bool {
        self.has_extras && self.is_time_dependent()
    }
}
