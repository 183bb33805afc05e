//! Rides, read from the timetable as a search needs them.
//!
//! A ride is one arc from its platform to a later stop of the same trip. A line's trips never overtake each other,
//! not even across midnight, so the first one that can be caught is the best for every later stop.

use crate::{
    live::Live,
    metric::{Metric, Node},
    pattern::Automaton,
    time::DAY,
};
use core::ops::Range;
use wayword_formats::{ArchivedTimetable, Line, LineCall, LineId, Meters, State, Trip, VertexId};

/// One ride on one day.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub line: LineId,
    /// Its position among all trips.
    pub trip: u32,
    /// [`Run::LIVE`] if its line and trip are those of live data.
    pub day: u16,
    /// Positions among the line's calls.
    pub board: u16,
    pub alight: u16,
}

/// The lines of the blob, or those of live data.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub timetable: &'a ArchivedTimetable,
    live: Option<Live<'a>>,
}

impl<'a> Lines<'a> {
    pub fn scheduled(timetable: &'a ArchivedTimetable, live: Option<Live<'a>>) -> Self {
        Self { timetable, live }
    }

    pub fn live(live: Live<'a>) -> Self {
        Self::scheduled(live.timetable, Some(live))
    }

    /// Visits the scheduled lines, and then the metric's live lines if it has any.
    #[inline]
    pub fn each(timetable: &'a ArchivedTimetable, metric: &Metric<'a>, mut visit: impl FnMut(Self)) {
        visit(Self::scheduled(timetable, metric.live_rides()));
        if let Some(live) = metric.live_rides() {
            visit(Self::live(live));
        }
    }

    #[inline]
    fn is_live(self) -> bool {
        self.live.is_some_and(|live| core::ptr::eq(live.timetable, self.timetable))
    }

    /// Whether the trip at a position among all runs on a day, and live data has not taken its place.
    #[inline]
    pub fn runs(self, position: usize, trip: Trip, day: usize) -> bool {
        let is_masked = |live: Live<'_>| !self.is_live() && live.masks(position, day);
        self.timetable.calendar.runs(trip.days, day) && !self.live.is_some_and(is_masked)
    }

    /// What a [`Run`] on one of its days has as its `day`.
    #[inline]
    pub fn day_number(self, day: usize) -> u16 {
        if self.is_live() { Run::LIVE } else { day as u16 }
    }
}

impl Run {
    /// No blob has so many days.
    const LIVE: u16 = u16::MAX;

    #[inline]
    pub fn is_live(self) -> bool {
        self.day == Self::LIVE
    }

    pub fn trip(self, timetable: &ArchivedTimetable) -> Trip {
        timetable.trips.items.at(self.trip as usize)
    }

    pub fn length(self, timetable: &ArchivedTimetable) -> Meters {
        let meters = |position: u16| u64::from(timetable.calls.of(self.line).at(position.into()).meters);
        Meters { millis: meters(self.alight).saturating_sub(meters(self.board)) * 1000 }
    }

    /// When it arrives at and leaves a call, in Unix milliseconds.
    #[inline]
    pub fn times(self, timetable: &ArchivedTimetable, position: u16) -> (i64, i64) {
        let trip = self.trip(timetable);
        let zone = timetable.lines.at(self.line).zone;
        let day = if self.is_live() { 0 } else { self.day.into() };
        let start = timetable.calendar.day_starts.of(zone as usize).at(day) + i64::from(trip.start);
        let timing = timetable.timing(trip, position.into());
        ((start + i64::from(timing.arrive)) * 1000, (start + i64::from(timing.depart)) * 1000)
    }
}

/// The days on which a trip could be under way in `window`, which is in Unix milliseconds.
#[inline]
pub fn days_around(timetable: &ArchivedTimetable, line: Line, window: &Range<i64>) -> impl Iterator<Item = usize> {
    let calendar = &timetable.calendar;
    let end = window.end;
    let day_starts = calendar.day_starts.of(line.zone as usize);
    let oldest = window.start.div_euclid(1000) - i64::from(calendar.latest.to_native());
    // Rounding down leaves room for days that the clocks have shifted.
    let first = usize::try_from((oldest - day_starts.at(0)).div_euclid(DAY)).unwrap_or(0);
    let days = (first..day_starts.len()).take_while(move |&day| day_starts.at(day) * 1000 < end);
    days.filter(move |&day| day_starts.at(day) >= oldest && calendar.runs(line.days, day))
}

/// The first trip to leave a call in `window`, and its start in Unix seconds.
fn first_run(lines: Lines<'_>, call: LineCall, line: Line, window: &Range<i64>) -> Option<(Run, i64)> {
    let timetable = lines.timetable;
    let first = timetable.trips.span(call.line).start;
    let day_starts = timetable.calendar.day_starts.of(line.zone as usize);
    let trips = timetable.trips.of(call.line);
    let ready = (window.start + 999).div_euclid(1000);
    let departure =
        |trip: Trip| i64::from(trip.start) + i64::from(timetable.timing(trip, call.position as usize).depart);
    for day in days_around(timetable, line, window) {
        let wanted = ready - day_starts.at(day);
        // Trips take about equally long to get here, so their starts alone find the place to within a few.
        let start_by = wanted - (departure(trips.at(trips.len() / 2)) - i64::from(trips.at(trips.len() / 2).start));
        let near = trips.partition_point(|trip| i64::from(trip.start) < start_by);
        let from = (0..near).rfind(|&index| departure(trips.at(index)) < wanted).map_or(0, |missed| missed + 1);
        let is_caught =
            |&index: &usize| lines.runs(first + index, trips.at(index), day) && departure(trips.at(index)) >= wanted;
        if let Some(index) = (from..trips.len()).find(is_caught) {
            let trip = (first + index) as u32;
            let board = call.position as u16;
            let run = Run { line: call.line, trip, day: lines.day_number(day), board, alight: board };
            return Some((run, day_starts.at(day) + i64::from(trips.at(index).start)));
        }
    }
    None
}

/// Reports each ride that leaves a platform within `window`, with its arrival. Times are Unix milliseconds.
pub fn from_platform(
    lines: Lines<'_>,
    automaton: &Automaton,
    platform: usize,
    state: State,
    window: Range<i64>,
    reach: &mut dyn FnMut(Node, i64, Run),
) {
    let timetable = lines.timetable;
    for boarding in timetable.boardings.of(platform).iter() {
        let line = timetable.lines.at(boarding.line);
        let Some(state) = automaton.step(state, line.class) else { continue };
        let Some((run, start)) = first_run(lines, boarding, line, &window) else { continue };
        let trip = run.trip(timetable);
        let calls = timetable.calls.of(boarding.line);
        for position in boarding.position as usize + 1..calls.len() {
            let arrival = (start + i64::from(timetable.timing(trip, position).arrive)) * 1000;
            if arrival >= window.end {
                break;
            }
            if let Some(vertex) = calls.at(position).alight.some() {
                reach(Node { vertex, state }, arrival.max(window.start), Run { alight: position as u16, ..run });
            }
        }
    }
}

/// The last trip to reach a call in `window`, end included, and its start in Unix seconds.
fn last_run(lines: Lines<'_>, call: LineCall, line: Line, window: &Range<i64>) -> Option<(Run, i64)> {
    let timetable = lines.timetable;
    let first = timetable.trips.span(call.line).start;
    let calendar = &timetable.calendar;
    let day_starts = calendar.day_starts.of(line.zone as usize);
    let trips = timetable.trips.of(call.line);
    let arrival = |trip: Trip| i64::from(trip.start) + i64::from(timetable.timing(trip, call.position as usize).arrive);
    let due = window.end.div_euclid(1000);
    let last = arrival(trips.at(trips.len() - 1));
    let days = (0..day_starts.partition_point(|start| start + arrival(trips.at(0)) <= due)).rev();
    let mut days = days.take_while(|&day| (day_starts.at(day) + last) * 1000 > window.start);
    days.find_map(|day| {
        let in_time = calendar
            .runs(line.days, day)
            .then(|| trips.partition_point(|trip| day_starts.at(day) + arrival(trip) <= due))?;
        let index = (0..in_time).rfind(|&index| lines.runs(first + index, trips.at(index), day))?;
        let trip = (first + index) as u32;
        let alight = call.position as u16;
        let run = Run { line: call.line, trip, day: lines.day_number(day), board: alight, alight };
        Some((run, day_starts.at(day) + i64::from(trips.at(index).start)))
    })
}

/// Reports each ride that reaches an exit in `state` by the end of `window`, with its platform and departure.
pub fn into_exit(
    lines: Lines<'_>,
    automaton: &Automaton,
    exit: usize,
    state: State,
    window: Range<i64>,
    reach: &mut dyn FnMut(Node, i64, Run),
) {
    let timetable = lines.timetable;
    for alighting in timetable.alightings.of(exit).iter() {
        let line = timetable.lines.at(alighting.line);
        let states = automaton.step_back(state, line.class);
        let Some((run, start)) = states.first().and_then(|_| last_run(lines, alighting, line, &window)) else {
            continue;
        };
        let trip = run.trip(timetable);
        let calls = timetable.calls.of(alighting.line);
        for position in (0..alighting.position as usize).filter(|&position| calls.at(position).board != u32::MAX) {
            let departure = ((start + i64::from(timetable.timing(trip, position).depart)) * 1000).min(window.end);
            let vertex = VertexId(timetable.first_platform.to_native() + calls.at(position).board);
            for &state in states {
                reach(Node { vertex, state }, departure, Run { board: position as u16, ..run });
            }
        }
    }
}
