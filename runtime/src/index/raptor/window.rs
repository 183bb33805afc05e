//! Every journey worth taking in a window of departures.
//!
//! With unlimited walking, nearly every second is the last at which some run can be caught, so trying each departure would
//! be too much. The window is cut into a few intervals instead, taken from the last to the first as in range RAPTOR. One
//! pass from an interval's start finds all labels that can beat the later departures. Within that fence, backward passes
//! from ever earlier deadlines list the journeys.

use super::{
    journeys::{Journey, Memory, Raptor, Report, Turn},
    labels::ANY,
    network::{UNREACHED, narrow},
    order::{Goal, Order},
};
use crate::error::Error;
use alloc::{vec, vec::Vec};
use core::ops::Range;

const SECOND: i64 = 1000;
/// A longer interval needs fewer wide passes, but has a looser fence.
const INTERVAL: i64 = 15 * 60 * SECOND;

/// All in Unix milliseconds. Departures are whole seconds after the first.
#[derive(Clone, Copy)]
pub struct Window {
    pub first: i64,
    pub last: i64,
    /// The latest arrival.
    pub due: Option<i64>,
}

/// For each number of rides from 0, the arrival that a journey must beat. The last holds for all greater numbers.
struct Limits(Vec<i64>);

impl Limits {
    fn lower(&mut self, rides: u32, arrival: i64) {
        let rides = rides as usize;
        self.0.resize(self.0.len().max(rides + 1), self.0[self.0.len() - 1]);
        self.0[rides..].iter_mut().for_each(|limit| *limit = arrival.min(*limit));
    }

    /// The most rides with which arriving at `deadline` is still worth it.
    fn most_rides(&self, deadline: i64) -> u32 {
        self.0.iter().position(|&limit| limit <= deadline).map_or(ANY, |too_many| too_many.saturating_sub(1) as u32)
    }

    /// The next earlier deadline at which more rides are.
    fn deadline_before(&self, deadline: i64) -> Option<i64> {
        self.0.iter().find(|&&limit| limit <= deadline).map(|limit| limit - 1)
    }
}

fn since(origin: i64, time: i64) -> u32 {
    (time - origin).clamp(0, UNREACHED.into()) as u32
}

impl Raptor<'_> {
    /// Reports each journey that none beats by leaving later, arriving sooner and riding no more often, in no order.
    pub fn journeys_in(&mut self, window: Window, report: Report<'_>) -> Result<(), Error> {
        let longest = i64::from(narrow(self.bound()));
        let mut end = window.last - (window.last - window.first) % SECOND + SECOND;
        let mut limits = Limits(vec![window.due.map_or(i64::MAX, |due| due + 1).min(end + longest)]);
        self.memory.later.0.reset(self.network.copies() * self.network.stride());
        self.memory.later.1 = window.first;
        self.run(Turn::Outer, Order::forward(end, since(end, limits.0[0]), Goal::Front), None)?;
        if self.network.is_wider {
            // A later journey beats those of the window only if it matches too.
            self.report_front(end, &mut |_, _| Ok(()))?;
        }
        self.remember(end, &mut limits);
        while end > window.first {
            let start = window.first.max(end - INTERVAL);
            limits.lower(0, end - SECOND + longest);
            let relative = Vec::from_iter(limits.0.iter().map(|&limit| since(start, limit)));
            self.run(Turn::Outer, Order::forward(start, relative[0], Goal::Below(&relative)), None)?;
            self.list_interval(start..end, &limits, report)?;
            self.remember(start, &mut limits);
            end = start;
        }
        Ok(())
    }

    /// Keeps what the outer pass has found, for the earlier departures to beat.
    fn remember(&mut self, origin: i64, limits: &mut Limits) {
        let Memory { passes: [outer, ..], later: (later, first), .. } = &mut *self.memory;
        later.add(&outer.labels, since(*first, origin));
        for choice in &outer.front {
            limits.lower(choice.rides, origin + i64::from(choice.cost));
        }
    }

    /// Whether the outer pass has arrived within that cost and number of rides.
    fn can_arrive(&self, cost: u32, rides: u32) -> bool {
        self.memory.passes[Turn::Outer as usize].front.iter().any(|choice| choice.cost <= cost && choice.rides <= rides)
    }

    fn list_interval(&mut self, departures: Range<i64>, limits: &Limits, report: Report<'_>) -> Result<(), Error> {
        let mut found: Vec<Journey> = Vec::new();
        let mut next = Some(limits.0[0] - 1);
        while let Some(deadline) = next.filter(|&deadline| deadline >= departures.start) {
            next = limits.deadline_before(deadline);
            let span = since(departures.start, deadline);
            let most_rides = limits.most_rides(deadline);
            if !self.can_arrive(span, most_rides) {
                continue;
            }
            let order = Order { most_rides, ..Order::backward(deadline, span + 1, Goal::Front, departures.start) };
            for number in 0..self.run(Turn::Backward, order, Some((Turn::Outer, span)))?.len() {
                let choice = self.choice(Turn::Backward, number).ok_or_else(Error::damaged)?;
                let depart = deadline - i64::from(choice.cost);
                let journey = match found.iter().find(|known| (known.depart, known.rides) == (depart, choice.rides)) {
                    Some(&known) => known,
                    None => {
                        let journey = self.complete(deadline, choice)?;
                        if journey.cost() < self.bound() {
                            report(journey, self.unpack(Turn::Forward, journey)?)?;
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
    pub fn next_departure(&mut self, earliest: i64) -> Result<Option<i64>, Error> {
        let mut first: Option<i64> = None;
        for number in 0..self.run(Turn::Outer, Order::forward(earliest, narrow(self.bound()), Goal::Front), None)?.len()
        {
            let choice = self.choice(Turn::Outer, number).ok_or_else(Error::damaged)?;
            let arrive = earliest + i64::from(choice.cost);
            let order =
                Order { most_rides: choice.rides, ..Order::backward(arrive, choice.cost + 1, Goal::Front, earliest) };
            let front = self.run(Turn::Backward, order, Some((Turn::Outer, choice.cost)))?;
            let latest = *front.last().ok_or_else(Error::damaged)?;
            if self.network.is_wider {
                // If it does not match, the pattern itself may have to leave sooner.
                let journey = self.complete(arrive, latest)?;
                self.unpack(Turn::Forward, journey)?;
            }
            let depart = arrive - i64::from(latest.cost);
            first = Some(first.map_or(depart, |first| first.min(depart)));
        }
        Ok(first)
    }
}
