//! The rides of one round.
//!
//! A door is one call of one service. It remembers the earliest trip that has been ridden through it, as in trip-based
//! routing (Witt). No later trip can improve anything from there on, so a scan ends where it meets an earlier one.

use super::{Label, RoundsIndex, bitset::Bitset, fill, hubs::Hubs};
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
    fn arrival(&self, index: RoundsIndex<'_>, position: usize) -> Cost {
        Cost((self.start + 1000 * i64::from(index.timetable.timing(self.trip, position).arrive)) as u64)
    }

    /// The cost from which no earlier trip can be caught at a call, above the trip's number. Earlier trips have less.
    #[inline]
    fn passage(&self, index: RoundsIndex<'_>, position: usize) -> Label {
        let (trip, start) = self.previous;
        let too_late = start + 1000 * i64::from(index.timetable.timing(trip, position).depart) + 1;
        Label::new(Cost(too_late.max(0) as u64).min(Label::UNREACHED.cost()), self.taken.run.trip)
    }
}

#[derive(Default)]
pub struct Lines {
    /// For each door, the passage of the earliest trip through it.
    ridden: Vec<Label>,
    /// The doors at which an earlier trip may have become catchable.
    marked: Bitset,
    pub rides: Vec<Taken>,
}

impl Lines {
    pub fn reset(&mut self, doors: usize) {
        fill(&mut self.ridden, doors, Label::UNREACHED);
        self.marked.reset(doors);
        self.rides.clear();
    }

    /// Marks the doors of a platform at which an earlier trip may leave at one of these costs. Returns whether one
    /// might leave later.
    #[inline]
    pub fn mark(&mut self, boardings: Row<'_, Boarding>, costs: Range<Cost>, depart: i64) -> bool {
        let slots = Boarding::slots(depart + costs.start.0 as i64, depart + costs.end.0 as i64);
        let mut is_deferred = false;
        for Boarding { departures, door } in boardings.iter() {
            let is_early = costs.start < self.ridden[door as usize].cost();
            let is_served = departures & slots != 0;
            self.marked.insert_if(is_early & is_served, door as usize);
            is_deferred |= is_early & !is_served;
        }
        is_deferred
    }

    /// Returns whether any door was marked.
    pub fn scan_all(&mut self, index: RoundsIndex<'_>, hubs: &mut Hubs, depart: i64) -> bool {
        let mut word = 0;
        let mut any = false;
        while let Some(door) = self.marked.pop_first(&mut word) {
            self.scan(index, hubs, door, depart);
            any = true;
        }
        any
    }

    /// Rides on from a marked door, changing to an earlier trip wherever one can be caught.
    fn scan(&mut self, index: RoundsIndex<'_>, hubs: &mut Hubs, first: usize, depart: i64) {
        let Some(mut aboard) = self.board(index, hubs, first, depart) else { return };
        let doors = index.rounds.doors.span(aboard.taken.service as usize);
        for door in first + 1..doors.end {
            let position = door - doors.start;
            let arrives = aboard.arrival(index, position);
            if let Some(exit) = index.rounds.doors.items.at(door).exit.some()
                && arrives < hubs.labels[exit.index()].min(hubs.best).cost()
            {
                self.rides.push(Taken { run: Run { alight: position as u16, ..aboard.taken.run }, ..aboard.taken });
                hubs.alight(exit, Label::new(arrives, self.rides.len() as u32));
            }
            let passage = aboard.passage(index, position);
            if passage >= self.ridden[door] {
                return;
            }
            self.ridden[door] = passage;
            if self.marked.set(door, false) {
                aboard = self.board(index, hubs, door, depart).unwrap_or(aboard);
            }
        }
    }

    /// The first trip that can be caught at a door, if it is earlier than any before.
    #[inline]
    fn board(&mut self, index: RoundsIndex<'_>, hubs: &Hubs, door: usize, depart: i64) -> Option<Aboard> {
        let RoundsIndex { rounds, timetable, .. } = index;
        let here = rounds.doors.items.at(door);
        let ready = hubs.labels[here.platform.index()];
        let ridden = self.ridden[door];
        if ready.cost() >= ridden.cost() {
            return None;
        }
        let id = rounds.services.at(here.service as usize).line;
        let doors = rounds.doors.span(here.service as usize);
        let position = door - doors.start;
        let end = depart + hubs.best.cost().0 as i64;
        let call = LineCall { line: id, position: position as u32 };
        let line = timetable.lines.at(id);
        let Some((run, start)) = first_run(timetable, call, line, &(depart + ready.cost().0 as i64..end)) else {
            if !may_run(timetable, id, &(depart..end)) {
                self.ridden[doors].fill(Label::default());
            }
            return None;
        };
        let taken = Taken { run, service: here.service, before: ready.number() };
        let trip = run.trip(timetable);
        let start = start * 1000 - depart;
        let aboard = Aboard { taken, trip, start, previous: previous(timetable, run, line, depart) };
        self.ridden[door] = ridden.min(aboard.passage(index, position));
        (self.ridden[door] < ridden).then_some(aboard)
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
