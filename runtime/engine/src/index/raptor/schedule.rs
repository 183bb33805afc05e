//! The runs of each line on a few days, in order.
//!
//! The timetable holds a trip once for all its days. Reading the calendar at every boarding would cost more than the
//! boarding, so a line's runs are listed when it is first needed, and kept for the next query on those days.

use super::transit_core::{Direction, Routes, TransitCore};
use crate::{search::Run, time::DAY};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{ArchivedTimetable, Id, LineId, Slots};

/// Enough for a batch whose trips are spread over a week.
const KEPT: usize = 8;
/// A run that leaves within this many milliseconds of a time is a few runs from the first after that time.
const NEAR: i64 = 90 * 60_000;
const UNLISTED: [u32; 2] = [u32::MAX, 0];

#[derive(Clone, Copy)]
struct Listed {
    /// In seconds since the first of the schedule's days.
    start: i32,
    first_timing: u32,
    trip: u32,
    day: u16,
}

#[derive(Default)]
pub struct Schedule {
    /// Whole days in UTC, as Unix seconds.
    period: Range<i64>,
    /// Where each line's runs begin and end.
    spans: Vec<[u32; 2]>,
    under_way: Vec<Slots>,
    runs: Vec<Listed>,
}

/// A cache, with the most recently used schedule last.
#[derive(Default)]
pub struct Schedules(Vec<Schedule>);

impl Schedules {
    /// Makes current a schedule that has every run under way in `times`, which is in Unix milliseconds.
    pub fn cover(&mut self, core: &TransitCore<'_>, times: Range<i64>) {
        let lines = core.line_count();
        let day = |time: i64| time.div_euclid(1000 * DAY);
        let period = day(times.start) * DAY..(day(times.end) + 1) * DAY;
        // Only a pattern that rides has a core, so all cores of one router have the same live data.
        let covers = |kept: &Schedule| kept.period.start <= period.start && period.end <= kept.period.end;
        let schedule = match self.0.iter().rposition(covers) {
            Some(position) => self.0.remove(position),
            None => Schedule {
                period,
                spans: alloc::vec![UNLISTED; lines],
                under_way: alloc::vec![Slots::ALL; lines],
                runs: Vec::new(),
            },
        };
        if self.0.len() == KEPT {
            self.0.remove(0);
        }
        self.0.push(schedule);
    }

    pub fn current(&mut self) -> &mut Schedule {
        self.0.last_mut().expect("a query begins by asking for its days")
    }
}

impl Schedule {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.spans[..]) + size_of_val(&self.under_way[..]) + size_of_val(&self.runs[..])
    }

    /// The time slots in which each listed line has a run on these days. Half of a feed's lines often have none.
    #[inline]
    pub fn under_way_from(&self, first_line: usize) -> &[Slots] {
        &self.under_way[first_line..]
    }

    #[cold]
    fn list(&mut self, routes: &Routes<'_>, id: LineId) {
        let timetable = routes.lines.timetable;
        let calendar = &timetable.calendar;
        let line = timetable.lines.at(id);
        let last_call = timetable.calls.of(id).len() - 1;
        let day_starts = calendar.day_starts.of(line.zone as usize);
        let oldest = self.period.start - i64::from(calendar.latest.to_native());
        let days = day_starts.partition_point(|start| start < oldest)
            ..day_starts.partition_point(|start| start < self.period.end);
        let first = self.runs.len() as u32;
        let mut under_way = Slots::default();
        for day in days.filter(|&day| calendar.runs(line.days, day)) {
            for (number, trip) in timetable.trips.span(id).zip(timetable.trips.of(id).iter()) {
                let start = day_starts.at(day).saturating_add(trip.start.into());
                let end = || start + i64::from(timetable.timing(trip, last_call).arrive);
                if start < self.period.end && routes.lines.runs(number, trip, day) && end() >= self.period.start {
                    under_way |= Slots::between(1000 * start, 1000 * end());
                    let start = (start - self.period.start) as i32;
                    let day = routes.lines.day_number(day);
                    self.runs.push(Listed { start, first_timing: trip.first_timing, trip: number as u32, day });
                }
            }
        }
        self.under_way[routes.first_line + id.index()] = under_way;
        self.spans[routes.first_line + id.index()] = [first, self.runs.len() as u32];
    }

    /// `origin` is the Unix millisecond that costs count from.
    #[inline]
    pub fn runs<'s>(
        &'s mut self,
        routes: &Routes<'s>,
        line: LineId,
        calls: usize,
        direction: Direction,
        origin: i64,
    ) -> Runs<'s> {
        let number = routes.first_line + line.index();
        if self.spans[number] == UNLISTED {
            self.list(routes, line);
        }
        let [first, end] = self.spans[number];
        Runs {
            listed: &self.runs[first as usize..end as usize],
            timetable: routes.lines.timetable,
            line,
            last_call: calls - 1,
            is_backward: direction == Direction::Backward,
            origin: origin - self.period.start * 1000,
        }
    }
}

/// A line as a pass sees it. Backwards, its runs and calls count from the last, and arriving and leaving trade places.
pub struct Runs<'s> {
    listed: &'s [Listed],
    timetable: &'s ArchivedTimetable,
    line: LineId,
    last_call: usize,
    is_backward: bool,
    origin: i64,
}

impl Runs<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.listed.len()
    }

    #[inline(always)]
    fn at(&self, run: usize) -> Listed {
        self.listed[if self.is_backward { self.len() - 1 - run } else { run }]
    }

    #[inline(always)]
    fn position(&self, call: usize) -> usize {
        if self.is_backward { self.last_call - call } else { call }
    }

    #[inline(always)]
    fn cost(&self, seconds: i64) -> i64 {
        let since = 1000 * seconds - self.origin;
        if self.is_backward { -since } else { since }
    }

    #[inline(always)]
    fn event(&self, run: usize, call: usize, is_departure: bool) -> i64 {
        let listed = self.at(run);
        let timing = self.timetable.timings.at(listed.first_timing as usize + self.position(call));
        let offset = if is_departure == self.is_backward { timing.arrive } else { timing.depart };
        self.cost(i64::from(listed.start) + i64::from(offset))
    }

    #[inline(always)]
    pub fn departure(&self, run: usize, call: usize) -> i64 {
        self.event(run, call, true)
    }

    #[inline(always)]
    pub fn arrival(&self, run: usize, call: usize) -> i64 {
        self.event(run, call, false)
    }

    /// The first run that leaves a call at `ready` or later, or else `len()`. `hint` is a run near it, if one is known.
    #[inline]
    pub fn first_from(&self, call: usize, ready: i64, hint: Option<usize>) -> usize {
        let is_near = |&run: &usize| run < self.len() && (self.departure(run, call) - ready).abs() < NEAR;
        let mut run = hint.filter(is_near).unwrap_or_else(|| self.guess(call, ready));
        while run > 0 && self.departure(run - 1, call) >= ready {
            run -= 1;
        }
        while run < self.len() && self.departure(run, call) < ready {
            run += 1;
        }
        run
    }

    /// Runs take about equally long to reach a call, so their starts alone find the place to within a few.
    #[inline]
    fn guess(&self, call: usize, ready: i64) -> usize {
        let Some(typical) = self.listed.get(self.len() / 2) else { return 0 };
        let offset = self.timetable.timings.at(typical.first_timing as usize + self.position(call)).depart;
        let time = if self.is_backward { self.origin - ready } else { self.origin + ready };
        let start = time / 1000 - i64::from(offset);
        let earlier = self.listed.partition_point(|listed| i64::from(listed.start) < start);
        if self.is_backward { self.len() - earlier } else { earlier }
    }

    /// The ride between two calls, in the direction of time.
    pub fn ride(&self, run: usize, calls: [usize; 2]) -> Run {
        let Listed { trip, day, .. } = self.at(run);
        let [one, other] = calls.map(|call| self.position(call) as u16);
        Run { line: self.line, trip, day, board: one.min(other), alight: one.max(other) }
    }
}
