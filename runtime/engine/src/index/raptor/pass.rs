//! The memory of one pass.

use super::{
    bitset::Bitset,
    labels::Labels,
    lines::Lines,
    pass_query::{Choice, Goal},
    transit_core::{Direction, TransitCore},
};
use alloc::vec::Vec;
use wayword_formats::{CoreArc, Id};

pub const UP: usize = 0;
pub const DOWN: usize = 1;

/// A slot that waits for the threshold to rise above its key.
pub struct Parking {
    pub key: u32,
    pub slot: u32,
    pub side: usize,
}

/// The memory of a pass, and what it has found.
#[derive(Default)]
pub struct Pass {
    pub labels: Labels,
    /// The fewest rides first.
    pub front: Vec<Choice>,
    pub lines: Lines,
    /// The slots whose labels have yet to be passed `UP` and `DOWN`, and those that wait for the threshold.
    pub due: [Bitset; 2],
    pub parked: [Bitset; 2],
    /// An entry for each time that a slot was parked.
    pub parkings: Vec<Parking>,
    /// The exits whose ways to the platforms nearby have yet to be tried.
    pub alighted: Vec<usize>,
    /// The improved platforms, and the platforms at which a run may leave after the threshold.
    pub ready: Bitset,
    pub waiting: Bitset,
    /// The platforms that have waited until the threshold rose.
    pub resumed: Bitset,
    /// The copies that the service being scanned leads to.
    pub copies: Vec<usize>,
}

impl Pass {
    pub fn reset(&mut self, core: TransitCore<'_>, goal: Goal<'_>) {
        let slots = core.copies() * core.stride();
        let [up, down] = &mut self.due;
        up.take_all(down);
        let mut words = up.words();
        let has_history = matches!(goal, Goal::Front | Goal::FewestRides | Goal::Below(_));
        self.labels.reset(slots, has_history, core::iter::from_fn(|| up.pop_first(&mut words)));
        let sets = self.due.iter_mut().chain(&mut self.parked);
        for set in sets.chain([&mut self.ready, &mut self.waiting, &mut self.resumed]) {
            set.reset(slots);
        }
        self.alighted.clear();
        self.parkings.clear();
        self.lines.reset(core.copies() * core.stop_stride());
        self.front.clear();
    }

    /// Starts at some core nodes, each `delay` after the origin plus its weight.
    pub fn enter(&mut self, core: TransitCore<'_>, direction: Direction, entries: &[CoreArc], delay: u32) {
        for base in core.first_copies(direction).map(|copy| copy * core.stride()) {
            for entry in entries {
                let slot = base + entry.head.index();
                let cost = entry.weight.saturating_add(delay);
                if cost < self.labels.costs[slot] {
                    self.labels.costs[slot] = cost;
                    self.due[DOWN].insert(slot);
                }
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.labels.bytes() + self.lines.bytes()
    }
}
