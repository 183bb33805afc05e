//! The rides of one round.
//!
//! A route stop is one call of one service. It remembers the earliest trip that has been ridden through it, as in trip-based
//! routing (Witt). No later trip can improve anything from there on, so a scan ends where it meets an earlier one.

use super::{Label, RaptorIndex, bitset::Bitset, fill, transfers::Transfers};
use crate::search::{Run, first_run, may_run};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{ArchivedTimetable, Boarding, Cost, Id, Line, LineCall, Row, Trip};

/// In Unix seconds, before any timetable.
const LONG_AGO: i64 = -(1 << 40);

#[derive(Clone, Copy)]
pub struct Taken {
    pub run: Run,
    pub service: u32,
    /// The number of the ride before it, or 0.
    pub before: u32,
}

#[derive(Clone, Copy)]
struct Aboard {
    taken: Taken,
    trip: Trip,
    /// The trip's start, in milliseconds since the departure.
    start: i64,
    /// The trip before it and its start.
    previous: (Trip, i64),
}

impl Aboard {
    #[inline]
    fn arrival(&self, index: RaptorIndex<'_>, position: usize) -> Cost {
        Cost((self.start + 1000 * i64::from(index.timetable.timing(self.trip, position).arrive)) as u64)
    }

    /// The cost from which no earlier trip can be caught at a call, above the trip's number. Earlier trips have less.
    #[inline]
    fn passage(&self, index: RaptorIndex<'_>, position: usize) -> Label {
        let (trip, start) = self.previous;
        let too_late = start + 1000 * i64::from(index.timetable.timing(trip, position).depart) + 1;
        Label::new(Cost(too_late.max(0) as u64).min(Label::UNREACHED.cost()), self.taken.run.trip)
    }
}

#[derive(Default)]
pub struct Lines {
    /// For each route stop, the passage of the earliest trip through it.
    ridden: Vec<Label>,
    /// The route stops at which an earlier trip may have become catchable.
    marked: Bitset,
    pub rides: Vec<Taken>,
}

impl Lines {
    pub fn reset(&mut self, stops: usize) {
        fill(&mut self.ridden, stops, Label::UNREACHED);
        self.marked.reset(stops);
        self.rides.clear();
    }

    /// Marks the route stops of a platform at which an earlier trip may leave at one of these costs. Returns whether one
    /// might leave later.
    #[inline]
    pub fn mark(&mut self, boardings: Row<'_, Boarding>, costs: Range<Cost>, depart: i64) -> bool {
        let slots = Boarding::slots(depart + costs.start.0 as i64, depart + costs.end.0 as i64);
        let mut is_deferred = false;
        for Boarding { departures, stop } in boardings.iter() {
            let is_early = costs.start < self.ridden[stop as usize].cost();
            let is_served = departures & slots != 0;
            self.marked.insert_if(is_early & is_served, stop as usize);
            is_deferred |= is_early & !is_served;
        }
        is_deferred
    }

    /// Returns whether any route stop was marked.
    pub fn scan_all(&mut self, index: RaptorIndex<'_>, transfers: &mut Transfers, depart: i64) -> bool {
        let mut word = 0;
        let mut any = false;
        while let Some(stop) = self.marked.pop_first(&mut word) {
            self.scan(index, transfers, stop, depart);
            any = true;
        }
        any
    }

    /// Rides on from a marked route stop, changing to an earlier trip wherever one can be caught.
    fn scan(&mut self, index: RaptorIndex<'_>, transfers: &mut Transfers, first: usize, depart: i64) {
        let Some(mut aboard) = self.board(index, transfers, first, depart) else { return };
        let stops = index.rounds.stops.span(aboard.taken.service as usize);
        for stop in first + 1..stops.end {
            let position = stop - stops.start;
            let arrives = aboard.arrival(index, position);
            if let Some(exit) = index.rounds.stops.items.at(stop).exit.some()
                && arrives < transfers.labels[exit.index()].min(transfers.best).cost()
            {
                self.rides.push(Taken { run: Run { alight: position as u16, ..aboard.taken.run }, ..aboard.taken });
                transfers.alight(exit, Label::new(arrives, self.rides.len() as u32));
            }
            let passage = aboard.passage(index, position);
            if passage >= self.ridden[stop] {
                return;
            }
            self.ridden[stop] = passage;
            if self.marked.set(stop, false) {
                aboard = self.board(index, transfers, stop, depart).unwrap_or(aboard);
            }
        }
    }

    /// The first trip that can be caught at a route stop, if it is earlier than any before.
    #[inline]
    fn board(&mut self, index: RaptorIndex<'_>, transfers: &Transfers, stop: usize, depart: i64) -> Option<Aboard> {
        let RaptorIndex { rounds, timetable, .. } = index;
        let here = rounds.stops.items.at(stop);
        let ready = transfers.labels[here.platform.index()];
        let ridden = self.ridden[stop];
        if ready.cost() >= ridden.cost() {
            return None;
        }
        let id = rounds.services.at(here.service as usize).line;
        let stops = rounds.stops.span(here.service as usize);
        let position = stop - stops.start;
        let end = depart + transfers.best.cost().0 as i64;
        let call = LineCall { line: id, position: position as u32 };
        let line = timetable.lines.at(id);
        let Some((run, start)) = first_run(timetable, call, line, &(depart + ready.cost().0 as i64..end)) else {
            if !may_run(timetable, id, &(depart..end)) {
                self.ridden[stops].fill(Label::default());
            }
            return None;
        };
        let taken = Taken { run, service: here.service, before: ready.number() };
        let trip = run.trip(timetable);
        let start = start * 1000 - depart;
        let aboard = Aboard { taken, trip, start, previous: previous(timetable, run, line, depart) };
        self.ridden[stop] = ridden.min(aboard.passage(index, position));
        (self.ridden[stop] < ridden).then_some(aboard)
    }
}

/// The trip before a run, and its start in milliseconds since `depart`. For the first of a day, the line's last trip on
/// the day before stands in, a millisecond late so that it sorts after all of that day's.
fn previous(timetable: &ArchivedTimetable, run: Run, line: Line, depart: i64) -> (Trip, i64) {
    let trips = timetable.trips.span(run.line);
    let day_starts = timetable.calendar.day_starts.of(line.zone as usize);
    let mut earlier = timetable.trips.items.range(trips.start..run.trip as usize).iter();
    let (trip, midnight) = match earlier.rfind(|other| timetable.calendar.runs(other.days, run.day.into())) {
        Some(trip) => (trip, day_starts.at(run.day.into()) * 1000),
        None => {
            let eve = run.day.checked_sub(1).map_or(LONG_AGO, |day| day_starts.at(day.into()));
            (timetable.trips.items.at(trips.end - 1), eve * 1000 + 1)
        }
    };
    (trip, midnight + 1000 * i64::from(trip.start) - depart)
}
