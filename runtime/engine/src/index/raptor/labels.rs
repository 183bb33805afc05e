//! The earliest arrival at each slot, and what it was after each round.

use super::{pass_query::Choice, transit_core::UNREACHED};
use alloc::vec::Vec;

const NONE: u32 = u32::MAX;
/// Stands for any number of rides.
pub const ANY: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    slot: u32,
    cost: u32,
    rides: u32,
    /// The slot's entry before this one.
    previous: u32,
}

#[derive(Default)]
pub struct Labels {
    pub costs: Vec<u32>,
    /// Whether rounds are recorded. Then the next pass, which may be a small one, need not clear every slot.
    has_history: bool,
    history: Vec<Entry>,
    /// Each slot's last entry.
    latest: Vec<u32>,
}

impl Labels {
    /// `unrecorded` are the slots that were improved since they were last recorded.
    pub fn reset(&mut self, count: usize, has_history: bool, unrecorded: impl Iterator<Item = usize>) {
        if self.has_history {
            unrecorded.for_each(|slot| self.costs[slot] = UNREACHED);
        } else {
            self.costs.clear();
        }
        for Entry { slot, .. } in self.history.drain(..) {
            self.costs[slot as usize] = UNREACHED;
            self.latest[slot as usize] = NONE;
        }
        self.costs.resize(count, UNREACHED);
        self.latest.resize(if has_history { count } else { self.latest.len() }, NONE);
        self.has_history = has_history;
    }

    #[inline]
    pub fn record(&mut self, slot: usize, rides: u32) {
        if self.has_history {
            let previous = core::mem::replace(&mut self.latest[slot], self.history.len() as u32);
            self.history.push(Entry { slot: slot as u32, cost: self.costs[slot], rides, previous });
        }
    }

    /// The cost with at most that many rides. Without a history it is the cost with any, which is no greater.
    #[inline]
    pub fn within(&self, slot: usize, rides: u32) -> u32 {
        if rides == ANY || !self.has_history {
            return self.costs[slot];
        }
        let mut number = self.latest[slot];
        while let Some(entry) = self.history.get(number as usize) {
            if entry.rides <= rides {
                return entry.cost;
            }
            number = entry.previous;
        }
        UNREACHED
    }

    /// What a slot has cost after each round that improved it, the last first.
    pub fn rounds(&self, slot: usize) -> impl Iterator<Item = Choice> {
        let entry = |number: u32| self.history.get(number as usize);
        let entries = core::iter::successors(entry(self.latest[slot]), move |later| entry(later.previous));
        entries.map(|entry| Choice { cost: entry.cost, rides: entry.rides })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.costs[..]) + size_of_val(&self.latest[..]) + size_of_val(&self.history[..])
    }
}

/// The labels of a pass in the other direction. A label that cannot meet them lies on no journey of interest.
#[derive(Clone, Copy)]
pub struct OppositeLabels<'a> {
    pub labels: &'a Labels,
    /// The time between the origins of the two passes.
    pub span: u32,
    /// The most rides of the two together.
    pub rides: u32,
}

impl OppositeLabels<'_> {
    /// The other pass's cost at a slot, for a label that has taken that many rides.
    #[inline]
    pub fn rest(&self, slot: usize, rides: u32) -> u32 {
        self.labels.within(slot, if self.rides == ANY { ANY } else { self.rides - rides })
    }
}

/// The labels of a window's later departures, for each number of rides. An earlier departure must beat them.
#[derive(Default)]
pub struct Later {
    /// The window's start, in Unix milliseconds. Costs count from it.
    pub origin: i64,
    /// A row of slots for each number of rides. The last row stands for any greater number too.
    costs: Vec<u32>,
}

impl Later {
    const ROWS: usize = 7;

    pub fn reset(&mut self, slots: usize, origin: i64) {
        self.origin = origin;
        self.costs.clear();
        self.costs.resize(slots * Self::ROWS, UNREACHED);
    }

    /// `delay` is the time from the window's start to the origin of the labels.
    pub fn add(&mut self, labels: &Labels, delay: u32) {
        let slots = self.costs.len() / Self::ROWS;
        for entry in &labels.history {
            for row in entry.rides as usize..Self::ROWS {
                let known = &mut self.costs[row * slots + entry.slot as usize];
                *known = (entry.cost + delay).min(*known);
            }
        }
    }

    #[inline]
    pub fn at(&self, slot: usize, rides: u32) -> u32 {
        self.costs[(rides as usize).min(Self::ROWS - 1) * (self.costs.len() / Self::ROWS) + slot]
    }
}
