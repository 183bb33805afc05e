//! Limits the way to a journey's first ride, and from its last.
//!
//! An end enters the core at its high nodes, from which a pass walks on without any limit. So a limited end is swept down to its
//! stops once, and those within the limit become its entries.

use super::{
    journeys::{Memory, Raptor},
    pass_query::{Goal, PassQuery},
    search::{Pruning, Search},
    transit_core::{Direction, narrow},
};
use alloc::vec::Vec;
use wayword_formats::{CoreArc, CoreId, Cost, Id};

const DIRECTIONS: [Direction; 2] = [Direction::Forward, Direction::Backward];
/// The nearest stop is sought this far at first.
const FIRST_RANGE: Cost = Cost::from_seconds(20 * 60);

impl Raptor<'_> {
    /// The platforms that the origin reaches within some cost, or the exits that reach the target.
    fn stops_within(&mut self, direction: Direction, longest: Cost) -> Vec<CoreArc> {
        let core = self.core;
        let Memory { passes: [pass, ..], entries, potentials, .. } = &mut *self.memory;
        let bound = narrow(self.task.bound.min(longest + Cost(1)));
        potentials.reset(core);
        pass.reset(core, Goal::Everywhere);
        pass.enter(core, direction, &entries[direction as usize], 0);
        let pass_query = PassQuery { direction, ..PassQuery::forward(0, bound, Goal::Everywhere) };
        Search::new(core, pass_query, Pruning::Landmarks(potentials), pass).walk_on();
        // Walking is the same in each copy.
        let Some(first_slot) = core.first_copies(direction).next().map(|copy| copy * core.stride()) else {
            return Vec::new();
        };
        let mut words = first_slot / 64..(first_slot + core.stride()) / 64;
        let slots = core::iter::from_fn(|| pass.ready.pop_first(&mut words));
        slots.map(|slot| CoreArc { head: CoreId::new(slot - first_slot), weight: pass.labels.costs[slot] }).collect()
    }

    /// Leaves out the journeys that take longer than this to their first ride, or from their last. Call it before any pass.
    pub fn limit_ends(&mut self, longest: [Cost; 2]) {
        for (direction, longest) in DIRECTIONS.into_iter().zip(longest).filter(|&(_, longest)| longest < Cost::INFINITE)
        {
            self.memory.entries[direction as usize] = self.stops_within(direction, longest);
        }
    }

    /// The least cost to a first ride, and from a last.
    pub fn nearest_ends(&mut self) -> [Cost; 2] {
        DIRECTIONS.map(|direction| {
            let mut range = FIRST_RANGE;
            loop {
                match self.stops_within(direction, range).iter().map(|stop| stop.weight).min() {
                    Some(least) => return Cost(least.into()),
                    None if range >= self.task.bound => return Cost::INFINITE,
                    None => range = range + range,
                }
            }
        })
    }
}
