//! A forward search that keeps several labels at a node: each that no other beats in time and every other respect.
//!
//! Martins' algorithm, ordered and pruned by a potential.

use super::{
    Forward, Hop, Node, Path, Potential, Space, Task,
    labels::{Labels, Progress},
    respects::{Criteria, LENGTH, Tally, WALKED},
};
use crate::{Error, Stats, snap::Access};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{Cost, EdgeId};

const NONE: u32 = u32::MAX;
/// Comparing this many labels takes about as long as settling one.
const COMPARISONS_PER_STEP: u64 = 64;

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    cost: Cost,
    tally: Tally,
    /// Without a parent, the edge id is the number of the seed.
    parent: u32,
    hop: Hop,
    /// The next entry at the same node.
    next: u32,
    is_beaten: bool,
}

/// The best route for its number of rides.
#[derive(Clone, Copy)]
pub struct Winner {
    pub rides: u32,
    pub cost: Cost,
    walked: u64,
    entry: u32,
    target: Access,
}

/// Lower bounds on the rest of the way.
pub struct Ahead<'a> {
    pub cost: &'a mut dyn Potential,
    /// In millimetres.
    pub length: Option<&'a mut dyn Potential>,
}

#[derive(Default)]
pub struct Pareto {
    /// A label's `via` is its node's first entry.
    labels: Labels,
    entries: Vec<Entry>,
    heap: BinaryHeap<Reverse<(Cost, u32)>>,
    comparisons: u64,
    /// Each is sooner than all with fewer rides.
    pub winners: Vec<Winner>,
}

impl Pareto {
    pub fn run(
        &mut self,
        task: &Task<'_>,
        space: &Forward<'_>,
        ahead: &mut Ahead<'_>,
        respects: &Criteria<'_>,
        stats: &mut Stats,
    ) -> Result<(), Error> {
        let view = task.product.view;
        self.labels.reset(view.graph.edges.len(), task.product.automaton.state_count());
        self.entries.clear();
        self.heap.clear();
        self.winners.clear();
        self.comparisons = 0;
        for (number, seed) in task.first.iter().enumerate() {
            let tally = respects.over_access(view, Tally::default(), &seed.access);
            if let Some(tally) = tally.and_then(|tally| respects.arriving(view, tally, seed.node)) {
                let cost = space.open(seed);
                let hop = Hop::Edge(EdgeId(number as u32));
                self.offer(
                    Entry { node: seed.node, cost, tally, parent: NONE, hop, next: NONE, is_beaten: false },
                    task.bound,
                    ahead,
                    respects,
                );
            }
        }
        while let Some(Reverse((key, number))) = self.heap.pop() {
            let entry = self.entries[number as usize];
            // Where walking counts, a route that only ties in time may still win.
            let rivals = self.winners.iter().filter(|winner| winner.rides <= entry.tally.rides);
            let bound = rivals
                .map(|winner| winner.cost + Cost(respects.prefers_less_walking.into()))
                .fold(task.bound, Cost::min);
            if entry.is_beaten || key >= bound {
                continue;
            }
            stats.settled += 1;
            for goal in task.finishes(entry.node) {
                let cost = space.close(goal, entry.cost);
                if let Some(Tally { rides, used, .. }) =
                    respects.over_access(view, entry.tally, &goal.access).filter(|_| cost < bound)
                {
                    self.admit(Winner { rides, cost, walked: used[WALKED], entry: number, target: goal.access });
                }
            }
            space.expand(entry.node, entry.cost, bound, |node, mut cost, hop| {
                if let Some(tally) = respects.after(task, entry.tally, hop, node, &mut cost) {
                    self.offer(Entry { node, cost, tally, hop, parent: number, ..entry }, bound, ahead, respects);
                }
            });
            let bytes = self.labels.bytes() + size_of_val(&self.entries[..]);
            task.limits.check(bytes, stats.settled + self.comparisons / COMPARISONS_PER_STEP)?;
        }
        crate::sort::by_key(&mut self.winners, |winner| winner.cost);
        Ok(())
    }

    fn admit(&mut self, new: Winner) {
        let beats =
            |a: &Winner, b: &Winner| a.rides <= b.rides && (a.cost, a.rides, a.walked) <= (b.cost, b.rides, b.walked);
        if !self.winners.iter().any(|old| beats(old, &new)) {
            self.winners.retain(|old| !beats(&new, old));
            self.winners.push(new);
        }
    }

    fn offer(&mut self, mut entry: Entry, bound: Cost, ahead: &mut Ahead<'_>, respects: &Criteria<'_>) {
        let slot = self.labels.slot(entry.node);
        let label = &mut self.labels[slot];
        if label.progress == Progress::Unseen {
            let estimate = ahead.cost.estimate(entry.node).map(|cost| cost.0 + (cost.0 as f64 * respects.bias) as u64);
            label.progress = if estimate.is_some() { Progress::Open } else { Progress::Hopeless };
            label.potential = estimate.map_or(0, |cost| u32::try_from(cost).unwrap_or(u32::MAX));
            label.via = NONE;
            // Entries have the costs, so the label's own holds the length that remains.
            label.cost = ahead
                .length
                .as_mut()
                .and_then(|length| estimate.and_then(|_| length.estimate(entry.node)))
                .unwrap_or_default();
        }
        let key = entry.cost + Cost(label.potential.into());
        let length = entry.tally.used[LENGTH] + label.cost.0;
        if label.progress == Progress::Hopeless || key >= bound || respects.caps[LENGTH].is_some_and(|cap| length > cap)
        {
            return;
        }
        let tolerated = entry.cost + Cost((entry.cost.0 as f64 * respects.tolerance) as u64);
        let mut at = label.via;
        let mut previous = NONE;
        while let Some(old) = self.entries.get_mut(at as usize) {
            self.comparisons += 1;
            if old.cost <= tolerated && old.tally.is_within(&entry.tally) {
                return;
            }
            old.is_beaten = entry.cost <= old.cost && entry.tally.is_within(&old.tally);
            match (old.is_beaten, core::mem::replace(&mut at, old.next), previous) {
                (false, kept, _) => previous = kept,
                (true, _, NONE) => label.via = at,
                (true, ..) => self.entries[previous as usize].next = at,
            }
        }
        entry.next = core::mem::replace(&mut label.via, self.entries.len() as u32);
        self.heap.push(Reverse((key, label.via)));
        self.entries.push(entry);
    }

    pub fn path(&self, task: &Task<'_>, winner: &Winner, path: &mut Path) {
        path.hops.clear();
        let mut entry = &self.entries[winner.entry as usize];
        while let Some(parent) = self.entries.get(entry.parent as usize) {
            path.hops.push(entry.hop);
            entry = parent;
        }
        path.hops.reverse();
        if let Hop::Edge(EdgeId(seed)) = entry.hop {
            path.source = task.first[seed as usize].access;
            path.target = winner.target;
        }
    }

    /// The least cost at which the last run reached a node.
    #[cfg(feature = "queries")]
    pub fn cost_at(&self, node: Node) -> Option<Cost> {
        let label = Some(self.labels[self.labels.find(node)?]).filter(|label| label.progress == Progress::Open)?;
        let entries =
            core::iter::successors(self.entries.get(label.via as usize), |entry| self.entries.get(entry.next as usize));
        entries.map(|entry| entry.cost).min()
    }

    /// Every node that it reached, some more than once.
    #[cfg(feature = "queries")]
    pub fn reached(&self) -> impl Iterator<Item = (Node, Cost)> {
        self.entries.iter().filter(|entry| !entry.is_beaten).map(|entry| (entry.node, entry.cost))
    }
}
