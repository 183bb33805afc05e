//! A multi-criteria search: it keeps at each node a bag of the labels that no other dominates.
//!
//! This is Martins' algorithm, ordered and pruned by a potential. A label dominates another if it is no later and no
//! worse in any of the [`Criteria`], so whatever can follow the other can follow it too. The keys and bounds are weights, which
//! without preferences are the times.

use super::{
    criteria::{Amounts, Criteria, Tally},
    guidance::Potential,
    labels::{Labels, Progress, Slot},
    spaces::{Clock, Space},
    task::{Hop, Path, Task},
};
use crate::{
    engine::Stats,
    error::Error,
    metric::{Node, Product},
    snap::{Access, Terminal},
};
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
    /// The time alone.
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

    #[inline]
    fn weight(&self) -> Cost {
        self.cost + self.tally.extra
    }

    /// With fixed costs only the sum of time and extras matters, and this label's sum may be `tolerance` greater.
    #[inline]
    fn dominates(&self, other: &Self, is_bicriteria: bool, tolerance: Cost) -> bool {
        let is_no_worse = match is_bicriteria {
            true => {
                self.cost <= other.cost
                    && (self.tally.extra, self.tally.fraction) <= (other.tally.extra, other.tally.fraction)
            }
            false => self.weight() <= other.weight() + tolerance,
        };
        is_no_worse && self.tally.is_within(&other.tally)
    }
}

/// A node's labels, as a linked list, and its potentials.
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
    /// Its weight.
    pub cost: Cost,
    pub time: Cost,
    used: Amounts<u64>,
    label: u32,
    target: Access,
}

impl Optimum {
    fn beats(&self, time: Cost, extra: Cost, used: Amounts<u64>) -> bool {
        self.time <= time
            && self.cost - self.time <= extra
            && self.used.walked <= used.walked
            && self.used.length <= used.length
    }

    fn dominates(&self, other: &Self, criteria: &Criteria<'_>) -> bool {
        if criteria.keeps_front {
            return self.beats(other.time, other.cost - other.time, other.used);
        }
        self.rides <= other.rides
            && (self.cost, self.rides, self.used.walked) <= (other.cost, other.rides, other.used.walked)
    }
}

/// Lower bounds on the rest of the way.
pub struct Potentials<'a> {
    pub cost: &'a mut dyn Potential,
    /// In millimetres: of the length if that has a cap, and otherwise of the walking.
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
    is_bicriteria: bool,
    /// The greatest key of a label that is sooner than the criteria's `within`.
    last_key: Cost,
    /// The Pareto set at the goals, the lightest first. Each has more rides than all after it, unless the front is kept.
    pub optima: Vec<Optimum>,
}

impl ParetoSearch {
    pub fn run(
        &mut self,
        task: &Task<'_>,
        space: &Clock<'_>,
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
            if criteria.within.is_some() && key > self.last_key {
                break;
            }
            if label.is_dominated || key >= bound {
                continue;
            }
            stats.settled += 1;
            self.finish(task, space, criteria, number, bound);
            let latest = (bound - label.tally.extra).min(criteria.deadline.unwrap_or(Cost::INFINITE));
            space.expand(label.node, label.cost, latest, |head, mut cost, hop| {
                if let Some(tally) = criteria.after(task.product, space.direction(), label.tally, hop, head, &mut cost)
                {
                    self.offer(Label::new(head, cost, tally, number, hop), bound, potentials, criteria);
                }
            });
            let bytes = self.bags.bytes() + size_of_val(&self.labels[..]);
            task.limits.check(bytes, stats.settled + self.comparisons / COMPARISONS_PER_STEP)?;
        }
        self.optima.sort_by_cached_key(|optimum| optimum.cost.0);
        debug_assert!(criteria.keeps_front || self.optima.is_sorted_by(|a, b| a.cost < b.cost && a.rides > b.rides));
        Ok(())
    }

    fn reset(&mut self, task: &Task<'_>) {
        self.bags.reset(task.product);
        self.labels.clear();
        self.heap.clear();
        self.optima.clear();
        self.comparisons = 0;
        self.is_bicriteria = task.product.metric.is_bicriteria();
        self.last_key = Cost::ZERO;
    }

    /// Target pruning: the bound for a route through a label, from the routes found with no more rides.
    fn bound_for(&self, label: &Label, criteria: &Criteria<'_>) -> Cost {
        if criteria.keeps_front {
            let is_beaten =
                self.optima.iter().any(|optimum| optimum.beats(label.cost, label.tally.extra, label.tally.used));
            return if is_beaten { Cost::ZERO } else { Cost::INFINITE };
        }
        // Where walking counts, a route that only ties in time may still win.
        let tie = Cost(criteria.prefers_less_walking.into());
        let rivals = self.optima.iter().filter(|optimum| optimum.rides <= label.tally.least_rides());
        rivals.map(|rival| rival.cost + tie).fold(Cost::INFINITE, Cost::min)
    }

    /// Ends a label's route at each goal on its node.
    fn finish(&mut self, task: &Task<'_>, space: &Clock<'_>, criteria: &Criteria<'_>, number: u32, bound: Cost) {
        let label = self.labels[number as usize];
        for goal in task.finishes(label.node) {
            let time = space.close(goal, label.cost);
            let Some(tally) = criteria.at_goal(task.product, label.tally, &goal.access) else { continue };
            let cost = time + tally.extra;
            let new = Optimum { rides: tally.rides, cost, time, used: tally.used, label: number, target: goal.access };
            let is_in_time = criteria.deadline.is_none_or(|deadline| time < deadline);
            if cost < bound && is_in_time && !self.optima.iter().any(|old| old.dominates(&new, criteria)) {
                self.optima.retain(|old| !new.dominates(old, criteria));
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
        let key = label.weight() + Cost(bag.cost_ahead.into());
        let Amounts { walked, length, .. } = label.tally.used;
        let capped = criteria.caps.length.map(|cap| (length, cap)).or(criteria.caps.walked.map(|cap| (walked, cap)));
        let is_too_long = capped.is_some_and(|(used, cap)| used + u64::from(bag.millimeters_ahead) > cap);
        let is_late = criteria.deadline.is_some_and(|deadline| label.cost >= deadline);
        if bag.progress == Progress::Hopeless || key >= bound || is_too_long || is_late {
            return;
        }
        if self.make_room(slot, &label, criteria.tolerance) {
            let number = self.labels.len() as u32;
            let next_in_bag = core::mem::replace(&mut self.bags[slot].first_label, number);
            self.labels.push(Label { next_in_bag, ..label });
            self.heap.push(Reverse((if criteria.is_unguided { label.weight() } else { key }, number)));
            if criteria.within.is_some_and(|within| label.cost < within) {
                self.last_key = self.last_key.max(key);
            }
        }
    }

    /// Takes the labels that a new one dominates out of its bag. False if the new one is dominated itself.
    fn make_room(&mut self, slot: Slot, new: &Label, tolerance: f64) -> bool {
        let tolerated = Cost((new.weight().0 as f64 * tolerance) as u64);
        let mut previous = NONE;
        let mut current = self.bags[slot].first_label;
        while let Some(old) = self.labels.get_mut(current as usize) {
            self.comparisons += 1;
            if old.dominates(new, self.is_bicriteria, tolerated) {
                return false;
            }
            let next = old.next_in_bag;
            old.is_dominated = new.dominates(old, self.is_bicriteria, Cost::ZERO);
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

    /// The time and the extra of each way in which the last run reached a goal's node, and could go on to the goal.
    pub fn ways_to(
        &self,
        product: Product<'_>,
        criteria: Criteria<'_>,
        goal: &Terminal,
    ) -> impl Iterator<Item = (Cost, Cost)> {
        let label = |number: u32| self.labels.get(number as usize);
        let first = self.bags.find(goal.node).and_then(|slot| label(self.bags[slot].first_label));
        core::iter::successors(first, move |before| label(before.next_in_bag))
            .filter(move |label| criteria.at_goal(product, label.tally, &goal.access).is_some())
            .map(|label| (label.cost, label.tally.extra))
    }

    /// Every node that the last run reached, with a weight and a time for each of its labels.
    pub fn reached(&self) -> impl Iterator<Item = (Node, Cost, Cost)> {
        self.labels.iter().filter(|label| !label.is_dominated).map(|label| (label.node, label.weight(), label.cost))
    }
}
