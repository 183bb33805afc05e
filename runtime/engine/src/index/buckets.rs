//! Many-to-many on an overlay (Knopp et al.): each destination's upward search space is stored in buckets at its nodes, and
//! an origin's upward search scans the buckets that it meets.

use super::cch::{CchQuery, Reached};
use alloc::vec::Vec;
use wayword_formats::{Cost, Ragged, Rank};

#[derive(Clone, Copy)]
struct Entry {
    destination: u32,
    /// Its position in that destination's search space.
    visit: u32,
    cost: Cost,
}

/// The highest node of the best route to a destination.
#[derive(Clone, Copy)]
pub struct Meeting {
    pub cost: Cost,
    /// Its positions in the origin's search space and the destination's.
    pub visits: [u32; 2],
}

/// The search spaces of the destinations so far.
#[derive(Default)]
pub struct SearchSpaces(Vec<(Rank, Entry)>);

impl SearchSpaces {
    /// `cch` has just searched up from a destination.
    pub fn add(&mut self, destination: usize, cch: &CchQuery) {
        let entry = |(visit, node): (u32, Reached)| {
            (node.rank, Entry { destination: destination as u32, visit, cost: node.to_goals })
        };
        self.0.extend((0..).zip(cch.search_space()).map(entry));
    }
}

/// Only the nodes that have a bucket are listed, so that nothing is as large as the overlay.
#[derive(Default)]
pub struct Buckets {
    /// Sorted.
    ranks: Vec<Rank>,
    /// The bucket of each rank in `ranks`.
    entries: Ragged<usize, Entry>,
}

impl From<SearchSpaces> for Buckets {
    fn from(SearchSpaces(mut all): SearchSpaces) -> Self {
        all.sort_unstable_by_key(|&(rank, _)| rank);
        let buckets = all.chunk_by(|one, other| one.0 == other.0);
        Self {
            ranks: buckets.clone().map(|bucket| bucket[0].0).collect(),
            entries: buckets.map(|bucket| bucket.iter().map(|&(_, entry)| entry)).collect(),
        }
    }
}

impl Buckets {
    /// A search space ascends by rank, mostly to the very next bucket, so the lookup goes on from `cursor`.
    fn find(&self, rank: Rank, cursor: &mut usize) -> Option<usize> {
        if self.ranks.get(*cursor) != Some(&rank) {
            *cursor += self.ranks[*cursor..].partition_point(|&known| known < rank);
        }
        let found = (self.ranks.get(*cursor) == Some(&rank)).then_some(*cursor);
        *cursor += usize::from(found.is_some());
        found
    }

    /// Visits each entry in the buckets of the origin's search space, with its position in that space and the total cost.
    #[inline(always)]
    fn for_each_meeting(&self, cch: &CchQuery, mut meet: impl FnMut(&Entry, u32, Cost)) {
        let mut cursor = 0;
        for (visit, node) in (0..).zip(cch.search_space()) {
            for entry in self.find(node.rank, &mut cursor).map_or(&[][..], |bucket| &self.entries[bucket]) {
                meet(entry, visit, node.from_seeds + entry.cost);
            }
        }
    }

    /// The best meeting with each of `count` destinations. Without a route the cost is infinite.
    pub fn scan(&self, cch: &CchQuery, count: usize) -> Vec<Meeting> {
        let mut best = alloc::vec![Meeting { cost: Cost::INFINITE, visits: [0; 2] }; count];
        self.for_each_meeting(cch, |entry, visit, cost| {
            let known = &mut best[entry.destination as usize];
            if cost < known.cost {
                *known = Meeting { cost, visits: [visit, entry.visit] };
            }
        });
        best
    }

    /// Like [`Self::scan`], but gives only the costs, which needs no branch.
    pub fn costs(&self, cch: &CchQuery, count: usize) -> Vec<Cost> {
        let mut best = alloc::vec![Cost::INFINITE; count];
        self.for_each_meeting(cch, |entry, _, cost| {
            let known = &mut best[entry.destination as usize];
            *known = cost.min(*known);
        });
        best
    }
}
