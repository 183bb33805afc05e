//! What a CCH potential knows of each node.

use alloc::{vec, vec::Vec};
use wayword_formats::{Cost, Id, Rank};

pub const UNREACHABLE: u32 = u32::MAX;

/// Plain numbers, so that a new array of them comes from the system as untouched zeros.
pub type Entry = [u32; 4];
/// An entry's `COST` is from the upward search if its `STAMP` is the query's, and is final if the stamp is one more.
pub const STAMP: usize = 0;
pub const COST: usize = 1;

#[derive(Default)]
pub struct Memory {
    pub entries: Vec<Entry>,
    pub stamp: u32,
    /// Where the climb begins.
    pub sources: Vec<Rank>,
    pub climbed: Vec<(Rank, u32)>,
    /// The nodes that wait for the distances above them.
    pub stack: Vec<Rank>,
    pub by_depth: Vec<Cost>,
}

/// Capping keeps a cost a lower bound.
#[inline]
pub fn capped(cost: Cost) -> u32 {
    cost.0.min(u64::from(UNREACHABLE - 1)) as u32
}

impl Memory {
    pub fn reset(&mut self, count: usize) {
        if self.entries.len() < count || self.stamp >= u32::MAX - 3 {
            self.entries = vec![[0; 4]; count];
            self.stamp = 0;
        }
        self.stamp += 2;
        self.sources.clear();
        self.climbed.clear();
    }

    #[inline]
    pub fn offer(&mut self, rank: Rank, cost: Cost) {
        let known = self.climbing_cost(rank);
        if known == UNREACHABLE {
            self.sources.push(rank);
        }
        self.entries[rank.index()] = [self.stamp, known.min(capped(cost)), 0, 0];
    }

    #[inline]
    pub fn climbing_cost(&self, rank: Rank) -> u32 {
        let entry = self.entries[rank.index()];
        if entry[STAMP] == self.stamp { entry[COST] } else { UNREACHABLE }
    }

    /// `None` until it has been worked out.
    #[inline]
    pub fn distance(&self, rank: Rank) -> Option<u32> {
        let entry = self.entries[rank.index()];
        (entry[STAMP] == self.stamp + 1).then_some(entry[COST])
    }
}
