//! A multi-criteria search: it keeps at each node a bag of the labels that no other dominates.
//!
//! This is Martins' algorithm, ordered and pruned by a potential. A label dominates another if it is no later and no
//! worse in any of the [`Criteria`], so whatever can follow the other can follow it too.

use super::{
    criteria::{Criteria, Tally},
    guidance::Potential,
    labels::{Labels, Progress, Slot},
    spaces::{Forward, Space},
    task::{Hop, Path, Task},
};
use crate::{engine::Stats, error::Error, metric::Node, snap::Access};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{Cost, EdgeId};

/// In place of a label's position.
const NONE: u32 = u32::MAX;
/// Comparing this many labels takes about as long as settling one.
const COMPARISONS_PER_STEP: u64 = 64;

/// One way to reach a node.
#[derive(Clone, Copy)]
struct Label {
    node: Node,
    cost: Cost,
    tally: Tally,
    parent: u32,
    /// From the parent. Without one, the edge id is the number of the seed.
    hop: Hop,
    next_in_bag: u32,
    is_dominated: bool,
}

impl Label {
    fn new(node: Node, cost: Cost, tally: Tally, parent: u32, hop: Hop) -> Self {
        Self { node, cost, tally, parent, hop, next_in_bag: NONE, is_dominated: false }
    }
}

/// What is kept for each node.
#[derive(Clone, Copy)]
struct Bag {
    first_label: u32,
    /// Lower bounds on the rest of the way. Both are capped, which keeps them lower bounds.
    cost_ahead: u32,
    millimeters_ahead: u32,
    progress: Progress,
}

impl Default for Bag {
    fn default() -> Self {
        Self { first_label: NONE, cost_ahead: 0, millimeters_ahead: 0, progress: Progress::Unseen }
    }
}

/// The best route for its number of rides.
#[derive(Clone, Copy)]
pub struct Optimum {
    pub rides: u32,
    pub cost: Cost,
    walked: u64,
    label: u32,
    target: Access,
}

impl Optimum {
    fn dominates(&self, other: &Self) -> bool {
        self.rides <= other.rides && (self.cost, self.rides, self.walked) <= (other.cost, other.rides, other.walked)
    }
}

/// Lower bounds on the rest of the way.
pub struct Potentials<'a> {
    pub cost: &'a mut dyn Potential,
    /// In millimetres.
    pub length: Option<&'a mut dyn Potential>,
}

impl Potentials<'_> {
    fn open_bag(&mut self, node: Node, bias: f64) -> Bag {
        let capped = |amount: u64| u32::try_from(amount).unwrap_or(u32::MAX);
        let Some(Cost(cost)) = self.cost.estimate(node) else {
            return Bag { progress: Progress::Hopeless, ..Bag::default() };
        };
        let length = self.length.as_mut().and_then(|length| length.estimate(node)).unwrap_or_default();
        Bag {
            first_label: NONE,
            cost_ahead: capped(cost + (cost as f64 * bias) as u64),
            millimeters_ahead: capped(length.0),
            progress: Progress::Open,
        }
    }
}

/// The search's memory, and the results of its last run.
#[derive(Default)]
pub struct ParetoSearch {
    bags: Labels<Bag>,
    labels: Vec<Label>,
    heap: BinaryHeap<Reverse<(Cost, u32)>>,
    comparisons: u64,
    /// The Pareto set at the goals, the soonest first. Each has more rides than all after it.
    pub optima: Vec<Optimum>,
}

impl ParetoSearch {
    pub fn run(
        &mut self,
        task: &Task<'_>,
        space: &Forward<'_>,
        potentials: &mut Potentials<'_>,
        criteria: &Criteria<'_>,
        stats: &mut Stats,
    ) -> Result<(), Error> {
        self.reset(task);
        for (number, seed) in task.first.iter().enumerate() {
            if let Some(tally) = criteria.at_seed(task.product, seed) {
                let label = Label::new(seed.node, space.open(seed), tally, NONE, Hop::Edge(EdgeId(number as u32)));
                self.offer(label, task.bound, potentials, criteria);
            }
        }
        while let Some(Reverse((key, number))) = self.heap.pop() {
            let label = self.labels[number as usize];
            let bound = self.bound_for(&label, criteria).min(task.bound);
            if label.is_dominated || key >= bound {
                continue;
            }
            stats.settled += 1;
            self.finish(task, space, criteria, number, bound);
            space.expand(label.node, label.cost, bound, |head, mut cost, hop| {
                if let Some(tally) = criteria.after(task.product, label.tally, hop, head, &mut cost) {
                    self.offer(Label::new(head, cost, tally, number, hop), bound, potentials, criteria);
                }
            });
            let bytes = self.bags.bytes() + size_of_val(&self.labels[..]);
            task.limits.check(bytes, stats.settled + self.comparisons / COMPARISONS_PER_STEP)?;
        }
        crate::sort::by_key(&mut self.optima, |optimum| optimum.cost);
        debug_assert!(self.optima.is_sorted_by(|a, b| a.cost < b.cost && a.rides > b.rides));
        Ok(())
    }

    fn reset(&mut self, task: &Task<'_>) {
        self.bags.reset(task.product);
        self.labels.clear();
        self.heap.clear();
        self.optima.clear();
        self.comparisons = 0;
    }

    /// Target pruning: what a route through a label must stay below, to beat those found with no more rides.
    fn bound_for(&self, label: &Label, criteria: &Criteria<'_>) -> Cost {
        // Where walking counts, a route that only ties in time may still win.
        let tie = Cost(criteria.prefers_less_walking.into());
        let rivals = self.optima.iter().filter(|optimum| optimum.rides <= label.tally.least_rides());
        rivals.map(|rival| rival.cost + tie).fold(Cost::INFINITE, Cost::min)
    }

    /// Ends a label's route at each goal on its node.
    fn finish(&mut self, task: &Task<'_>, space: &Forward<'_>, criteria: &Criteria<'_>, number: u32, bound: Cost) {
        let label = self.labels[number as usize];
        for goal in task.finishes(label.node) {
            let cost = space.close(goal, label.cost);
            let Some(tally) = criteria.at_goal(task.product, label.tally, &goal.access) else { continue };
            let new =
                Optimum { rides: tally.rides, cost, walked: tally.used.walked, label: number, target: goal.access };
            if cost < bound && !self.optima.iter().any(|old| old.dominates(&new)) {
                self.optima.retain(|old| !new.dominates(old));
                self.optima.push(new);
            }
        }
    }

    fn offer(&mut self, label: Label, bound: Cost, potentials: &mut Potentials<'_>, criteria: &Criteria<'_>) {
        let slot = self.bags.slot(label.node);
        let bag = &mut self.bags[slot];
        if bag.progress == Progress::Unseen {
            *bag = potentials.open_bag(label.node, criteria.bias);
        }
        let key = label.cost + Cost(bag.cost_ahead.into());
        let least_length = label.tally.used.length + u64::from(bag.millimeters_ahead);
        let is_too_long = criteria.caps.length.is_some_and(|cap| least_length > cap);
        if bag.progress == Progress::Hopeless || key >= bound || is_too_long {
            return;
        }
        if self.make_room(slot, &label, criteria.tolerance) {
            let number = self.labels.len() as u32;
            let next_in_bag = core::mem::replace(&mut self.bags[slot].first_label, number);
            self.labels.push(Label { next_in_bag, ..label });
            self.heap.push(Reverse((key, number)));
        }
    }

    /// Takes the labels that a new one dominates out of its bag. False if the new one is dominated itself.
    fn make_room(&mut self, slot: Slot, new: &Label, tolerance: f64) -> bool {
        let tolerated = new.cost + Cost((new.cost.0 as f64 * tolerance) as u64);
        let mut previous = NONE;
        let mut current = self.bags[slot].first_label;
        while let Some(old) = self.labels.get_mut(current as usize) {
            self.comparisons += 1;
            if old.cost <= tolerated && old.tally.is_within(&new.tally) {
                return false;
            }
            let next = old.next_in_bag;
            old.is_dominated = new.cost <= old.cost && new.tally.is_within(&old.tally);
            if !old.is_dominated {
                previous = current;
            } else if previous == NONE {
                self.bags[slot].first_label = next;
            } else {
                self.labels[previous as usize].next_in_bag = next;
            }
            current = next;
        }
        true
    }

    pub fn path(&self, task: &Task<'_>, optimum: &Optimum, path: &mut Path) {
        path.hops.clear();
        let mut label = &self.labels[optimum.label as usize];
        while let Some(parent) = self.labels.get(label.parent as usize) {
            path.hops.push(label.hop);
            label = parent;
        }
        path.hops.reverse();
        if let Hop::Edge(EdgeId(seed)) = label.hop {
            path.source = task.first[seed as usize].access;
            path.target = optimum.target;
        }
    }

    /// The least cost at which the last run reached a node.
    #[cfg(feature = "queries")]
    pub fn cost_at(&self, node: Node) -> Option<Cost> {
        let label = |number: u32| self.labels.get(number as usize);
        let first = label(self.bags[self.bags.find(node)?].first_label);
        core::iter::successors(first, |before| label(before.next_in_bag)).map(|label| label.cost).min()
    }

    /// Every node that it reached, some more than once.
    #[cfg(feature = "queries")]
    pub fn reached(&self) -> impl Iterator<Item = (Node, Cost)> {
        self.labels.iter().filter(|label| !label.is_dominated).map(|label| (label.node, label.cost))
    }
}
