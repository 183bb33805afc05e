//! What a pass knows of each route stop.
//!
//! A route stop is one call of one service. It remembers the earliest run that has been ridden through it, as in trip-based
//! routing (Witt). No later run can improve anything from there on, so a scan ends where it meets an earlier one.

use super::{bitset::Bitset, schedule::Runs, transit_core::UNREACHED};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{Boarding, Id, Slots};

const NO_RUN: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Passage {
    /// From this cost on, nothing can be caught that is earlier than what has been tried.
    too_late: u32,
    run: u32,
}

const UNTRIED: Passage = Passage { too_late: UNREACHED, run: NO_RUN };

#[derive(Default)]
pub struct Lines {
    passages: Vec<Passage>,
    /// The route stops that the next pass must clear.
    touched: Vec<Range<usize>>,
    /// The route stops at which an earlier run may have become catchable.
    pub marked: Bitset,
    /// The route stops at which that run leaves after the threshold.
    pub parked: Bitset,
}

impl Lines {
    pub fn reset(&mut self, count: usize) {
        self.touched.drain(..).for_each(|stops| self.passages[stops].fill(UNTRIED));
        self.passages.resize(count, UNTRIED);
        self.marked.reset(count);
        self.parked.reset(count);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.passages[..]) + size_of_val(&self.touched[..])
    }

    #[inline]
    pub fn touch(&mut self, stops: Range<usize>) {
        self.touched.push(stops);
    }

    #[inline]
    pub fn may_catch_earlier(&self, stop: usize, ready: u32) -> bool {
        ready < self.passages[stop].too_late
    }

    /// Marks a platform's route stops at which an earlier run may leave in the `wanted` slots. `under_way` is by line.
    #[inline(always)]
    pub fn mark(
        &mut self,
        first_stop: usize,
        boardings: impl Iterator<Item = Boarding>,
        under_way: &[Slots],
        wanted: Slots,
        ready: u32,
    ) {
        for Boarding { slots, stop, line } in boardings {
            let stop = first_stop + stop as usize;
            if (slots & under_way[line.index()]).may_meet(wanted) {
                self.marked.insert_if(self.may_catch_earlier(stop, ready), stop);
            }
        }
    }

    /// The first run that can be caught, or `runs.len()`.
    #[inline]
    pub fn first_run(&self, stop: usize, runs: &Runs<'_>, call: usize, ready: u32, hint: Option<usize>) -> usize {
        let ridden = self.passages[stop].run;
        runs.first_from(call, ready.into(), (ridden != NO_RUN).then_some(ridden as usize).or(hint))
    }

    /// Notes that only the runs before `run` are still of interest at this stop.
    #[inline]
    pub fn rule_out(&mut self, stop: usize, runs: &Runs<'_>, call: usize, run: usize) {
        let too_late = run.checked_sub(1).map_or(0, |earlier| runs.departure(earlier, call) + 1);
        let known = &mut self.passages[stop].too_late;
        *known = too_late.clamp(0, (*known).into()) as u32;
    }

    /// Notes that a run is ridden through a stop. False if that run, or an earlier one, has been already.
    #[inline]
    pub fn ride_through(&mut self, stop: usize, runs: &Runs<'_>, call: usize, run: usize) -> bool {
        let is_earlier = (run as u32) < self.passages[stop].run;
        if is_earlier {
            self.passages[stop].run = run as u32;
            self.rule_out(stop, runs, call, run);
        }
        is_earlier
    }
}
