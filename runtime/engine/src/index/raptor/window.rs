//! Every journey worth taking in a window of departures.
//!
//! With unlimited walking, nearly every second is the last at which some run can be caught, so trying each departure would
//! be too much. The window is cut into a few intervals instead, taken from the last to the first as in range RAPTOR. One
//! pass from an interval's start finds all labels that can beat the later departures. Pruned by those labels, backward
//! passes from ever earlier deadlines list the journeys.

use super::{
    journeys::{Journey, Memory, PassId, Raptor, Report},
    labels::ANY,
    pass_query::{Goal, PassQuery},
    transit_core::{UNREACHED, narrow},
};
use crate::{error::damaged, search::Failure};
use alloc::{vec, vec::Vec};
use core::ops::Range;

const SECOND: i64 = 1000;
/// A longer interval needs fewer wide passes, but prunes the backward passes less.
const INTERVAL: i64 = 15 * 60 * SECOND;

/// All in Unix milliseconds. Departures are whole seconds after the first.
#[derive(Clone, Copy)]
pub struct Window {
    pub first: i64,
    pub last: i64,
    /// The latest arrival.
    pub due: Option<i64>,
}

impl Window {
    /// The first whole second past the last departure.
    pub fn end(self) -> i64 {
        self.last - (self.last - self.first) % SECOND + SECOND
    }
}

/// For each number of rides from 0, the arrival that a journey must beat. The last holds for all greater numbers.
struct Deadlines(Vec<i64>);

impl Deadlines {
    fn lower(&mut self, rides: u32, arrival: i64) {
        let rides = rides as usize;
        self.0.resize(self.0.len().max(rides + 1), self.0[self.0.len() - 1]);
        self.0[rides..].iter_mut().for_each(|limit| *limit = arrival.min(*limit));
    }

    /// The most rides with which arriving at `deadline` is still worth it.
    fn most_rides(&self, deadline: i64) -> u32 {
        self.0.iter().position(|&limit| limit <= deadline).map_or(ANY, |too_many| too_many.saturating_sub(1) as u32)
    }

    /// The next earlier deadline at which more rides are worth taking.
    fn deadline_before(&self, deadline: i64) -> Option<i64> {
        self.0.iter().find(|&&limit| limit <= deadline).map(|limit| limit - 1)
    }
}

fn since(origin: i64, time: i64) -> u32 {
    (time - origin).clamp(0, UNREACHED.into()) as u32
}

impl Raptor<'_> {
    /// Reports each journey that none beats by leaving later, arriving sooner and riding no more often, in no order.
    pub fn journeys_in(&mut self, window: Window, report: Report<'_>) -> Result<(), Failure> {
        let longest = i64::from(narrow(self.bound()));
        let mut end = window.end();
        let mut deadlines = Deadlines(vec![window.due.map_or(i64::MAX, |due| due + 1).min(end + longest)]);
        self.memory.later.reset(self.core.copies() * self.core.stride(), window.first);
        self.run(PassId::Outer, PassQuery::forward(end, since(end, deadlines.0[0]), Goal::Front), None)?;
        if self.core.is_wider {
            // A later journey beats those of the window only if it matches too.
            self.report_front(end, &mut |_, _| Ok(()))?;
        }
        self.remember(end, &mut deadlines);
        while end > window.first {
            let start = window.first.max(end - INTERVAL);
            deadlines.lower(0, end - SECOND + longest);
            let relative = Vec::from_iter(deadlines.0.iter().map(|&limit| since(start, limit)));
            self.run(PassId::Outer, PassQuery::forward(start, relative[0], Goal::Below(&relative)), None)?;
            self.list_interval(start..end, &deadlines, report)?;
            self.remember(start, &mut deadlines);
            end = start;
        }
        Ok(())
    }

    /// Keeps what the outer pass has found, for the earlier departures to beat.
    fn remember(&mut self, origin: i64, deadlines: &mut Deadlines) {
        let Memory { passes: [outer, ..], later, .. } = &mut *self.memory;
        later.add(&outer.labels, since(later.origin, origin));
        for choice in &outer.front {
            deadlines.lower(choice.rides, origin + i64::from(choice.cost));
        }
    }

    fn list_interval(
        &mut self,
        departures: Range<i64>,
        deadlines: &Deadlines,
        report: Report<'_>,
    ) -> Result<(), Failure> {
        let mut found: Vec<Journey> = Vec::new();
        let mut next = Some(deadlines.0[0] - 1);
        while let Some(deadline) = next.filter(|&deadline| deadline >= departures.start) {
            next = deadlines.deadline_before(deadline);
            let span = since(departures.start, deadline);
            let most_rides = deadlines.most_rides(deadline);
            if !self.outer_front().iter().any(|choice| choice.cost <= span && choice.rides <= most_rides) {
                continue;
            }
            let pass_query =
                PassQuery { most_rides, ..PassQuery::backward(deadline, span + 1, Goal::Front, departures.start) };
            for choice in self.run(PassId::Backward, pass_query, Some((PassId::Outer, span)))?.to_vec() {
                let depart = deadline - i64::from(choice.cost);
                let journey = match found.iter().find(|known| (known.depart, known.rides) == (depart, choice.rides)) {
                    Some(&known) => known,
                    None => {
                        let journey = self.complete(deadline, choice)?;
                        if journey.cost() < self.bound() {
                            report(journey, self.unpack(PassId::Forward, journey)?)?;
                        }
                        found.push(journey);
                        journey
                    }
                };
                next = next.max(Some(journey.arrive.min(deadline) - 1));
            }
        }
        Ok(())
    }

    /// The first departure from `earliest` on that is worth taking.
    pub fn next_departure(&mut self, earliest: i64) -> Result<Option<i64>, Failure> {
        let mut first: Option<i64> = None;
        let forward = PassQuery::forward(earliest, narrow(self.bound()), Goal::Front);
        for choice in self.run(PassId::Outer, forward, None)?.to_vec() {
            let arrive = earliest + i64::from(choice.cost);
            let pass_query = PassQuery {
                most_rides: choice.rides,
                ..PassQuery::backward(arrive, choice.cost + 1, Goal::Front, earliest)
            };
            let front = self.run(PassId::Backward, pass_query, Some((PassId::Outer, choice.cost)))?;
            let latest = *front.last().ok_or_else(damaged)?;
            if self.core.is_wider {
                // If the journey does not match, the pattern itself may have to leave sooner.
                let journey = self.complete(arrive, latest)?;
                self.unpack(PassId::Forward, journey)?;
            }
            let depart = arrive - i64::from(latest.cost);
            first = Some(first.map_or(depart, |first| first.min(depart)));
        }
        Ok(first)
    }
}
