//! The parameters of one pass.

use super::{labels::ANY, transit_core::Direction};
use core::ops::Range;
use wayword_formats::Slots;

/// What a pass is to find.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The least cost. Rounds then need not count rides, so a label whose key is past a threshold is parked until the
    /// threshold has risen. Otherwise each sweep would improve much of the map again.
    LeastCost,
    /// The least cost for each number of rides.
    Front,
    /// The fewest rides that stay below the bound.
    FewestRides,
    /// Every label that may arrive below a limit for its number of rides. The last limit holds for all greater numbers.
    Below(&'a [u32]),
    /// The least cost at every node.
    Everywhere,
}

/// A point of the Pareto front of cost and rides.
#[derive(Clone, Copy)]
pub struct Choice {
    pub cost: u32,
    pub rides: u32,
}

#[derive(Clone, Copy)]
pub struct PassQuery<'a> {
    pub direction: Direction,
    /// The Unix millisecond that costs count from.
    pub origin: i64,
    pub bound: u32,
    pub most_rides: u32,
    pub goal: Goal<'a>,
    /// Departures are whole seconds after this Unix millisecond. A backward pass rounds its costs up to one.
    pub phase: i64,
}

impl PassQuery<'_> {
    pub fn forward(origin: i64, bound: u32, goal: Goal<'_>) -> PassQuery<'_> {
        PassQuery { direction: Direction::Forward, origin, bound, most_rides: ANY, goal, phase: 0 }
    }

    pub fn backward(origin: i64, bound: u32, goal: Goal<'_>, phase: i64) -> PassQuery<'_> {
        PassQuery { direction: Direction::Backward, phase, ..PassQuery::forward(origin, bound, goal) }
    }

    /// The time slots that a range of costs falls in.
    #[inline]
    pub fn slots(&self, costs: Range<u32>) -> Slots {
        let [first, last] = [i64::from(costs.start), i64::from(costs.end)];
        match self.direction {
            Direction::Forward => Slots::between(self.origin + first, self.origin + last),
            Direction::Backward => Slots::between(self.origin - last, self.origin - first),
        }
    }

    pub fn rounded(&self, cost: u32) -> u32 {
        match self.direction {
            Direction::Forward => cost,
            Direction::Backward => cost + (self.origin - i64::from(cost) - self.phase).rem_euclid(1000) as u32,
        }
    }
}
