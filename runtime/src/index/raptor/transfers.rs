//! The ways between rides: one sweep up from the improved exits, and one down to the platforms.
//!
//! Left alone, sweeps would improve the whole map again and again. So a core node whose cost plus a landmark bound lies past a
//! threshold is parked, and the threshold rises until it meets the best arrival.

use super::{Label, bitset::Bitset, fill};
use crate::{engine::Stats, index::landmarks::GoalDistances};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{ArchivedRagged, ArchivedRounds, Block, CoreArc, CoreId, Cost, Id};

const UNKNOWN: u32 = u32::MAX;
/// The threshold rises by this at least, and by a fifth.
const STRIDE: Cost = Cost::from_seconds(600);
const UP: usize = 0;
const DOWN: usize = 1;

#[derive(Default)]
pub struct Transfers {
    pub labels: Vec<Label>,
    /// The core nodes whose labels have yet to be passed `UP` and `DOWN`, and those that wait for the threshold.
    due: [Bitset; 2],
    parked: [Bitset; 2],
    /// Each core node's lower bound on the rest of the way, once it is known.
    potentials: Vec<u32>,
    goals: [GoalDistances; 2],
    threshold: Cost,
    /// No key among all that is parked is less.
    least_parked: Cost,
    /// The core nodes from which the goals are reached without a ride, with that cost.
    finishes: Vec<(CoreId, Cost)>,
    /// At the goals.
    pub best: Label,
}

#[inline(always)]
fn relax(arcs: &ArchivedRagged<CoreId, CoreArc>, node: CoreId, labels: &mut [Label], improved: &mut Bitset) {
    let here = labels[node.index()];
    for CoreArc { head, weight } in arcs.of(node).iter() {
        let label = &mut labels[head.index()];
        let offer = here.after(weight);
        if offer < *label {
            *label = offer;
            improved.insert(head.index());
        }
    }
}

impl Transfers {
    pub fn reset(&mut self, count: usize, bound: Cost) {
        fill(&mut self.labels, count, Label::UNREACHED);
        fill(&mut self.potentials, count, UNKNOWN);
        self.due.iter_mut().chain(&mut self.parked).for_each(|set| set.reset(count));
        self.goals = Default::default();
        self.threshold = Cost::ZERO;
        self.least_parked = Cost::INFINITE;
        self.finishes.clear();
        self.best = Label::new(bound, 0);
    }

    /// Enters what one of the rounds' nodes costs from the seeds and to the goals without any ride.
    pub fn connect<'a>(&mut self, rounds: &'a ArchivedRounds, node: usize, [ahead, behind]: [Cost; 2]) {
        let bound = self.best.cost();
        let within = |links: &'a ArchivedRagged<usize, CoreArc>, cost: Cost| {
            let links = links.items.range(if cost < bound { links.span(node) } else { 0..0 }).iter();
            links.map(move |link| (link.head, cost + Cost(link.weight.into()))).filter(move |&(_, sum)| sum < bound)
        };
        for (node, cost) in within(&rounds.onward, ahead) {
            self.labels[node.index()] = self.labels[node.index()].min(Label::new(cost, 0));
            self.due[DOWN].insert(node.index());
        }
        for (node, rest) in within(&rounds.feeders, behind) {
            self.finishes.push((node, rest));
            let steps = u16::try_from(rest.0 / u64::from(rounds.unit.to_native().max(1))).unwrap_or(u16::MAX);
            self.goals.iter_mut().zip(rounds.landmarks.at(node)).for_each(|(goals, block)| goals.add(block, steps));
        }
    }

    #[inline]
    pub fn alight(&mut self, exit: CoreId, label: Label) {
        self.labels[exit.index()] = label;
        self.due[UP].insert(exit.index());
    }

    /// Whether a core node that has come up in a sweep is to be passed on now. If it may be later, it is parked.
    #[inline(always)]
    fn admit(&mut self, rounds: &ArchivedRounds, node: CoreId, side: usize) -> bool {
        let potential = &mut self.potentials[node.index()];
        if *potential == UNKNOWN {
            let blocks = rounds.landmarks.at(node);
            *potential = match self.goals[0].bound(blocks[0]).max(self.goals[1].bound(blocks[1])) {
                Block::UNREACHABLE => UNKNOWN - 1,
                steps => u32::from(steps).saturating_mul(rounds.unit.to_native()).min(UNKNOWN - 1),
            };
        }
        let key = self.labels[node.index()].cost() + Cost((*potential).into());
        self.least_parked = self.least_parked.min(if key < self.threshold { Cost::INFINITE } else { key });
        self.parked[side].set(node.index(), (self.threshold..self.best.cost()).contains(&key));
        key < self.threshold.min(self.best.cost())
    }

    /// Makes what is parked due again. False if none of it can beat the best arrival.
    pub fn raise_threshold(&mut self) -> bool {
        let least = core::mem::replace(&mut self.least_parked, Cost::INFINITE);
        self.threshold = least + STRIDE.max(Cost(least.0 / 5));
        self.due.iter_mut().zip(&mut self.parked).for_each(|(due, parked)| due.take_all(parked));
        least < self.best.cost()
    }

    /// Reports each core node that the way down improves, with the costs at which leaving it is worthwhile for now. `improve`
    /// tells whether it wants to hear of the core node again when there are more.
    pub fn sweep(
        &mut self,
        rounds: &ArchivedRounds,
        stats: &mut Stats,
        mut improve: impl FnMut(CoreId, Range<Cost>) -> bool,
    ) {
        let mut word = 0;
        while let Some(node) = self.due[UP].pop_first(&mut word).map(CoreId::new) {
            if self.admit(rounds, node, UP) {
                relax(&rounds.up, node, &mut self.labels, &mut self.due[UP]);
                // Nothing can improve a low exit on the way down, so it need not come up again.
                match node.0 < rounds.first_high.to_native() {
                    true => relax(&rounds.down, node, &mut self.labels, &mut self.due[DOWN]),
                    false => self.due[DOWN].insert(node.index()),
                }
                stats.settled += 1;
            }
        }
        for &(node, rest) in &self.finishes {
            let label = self.labels[node.index()].after(rest.0 as u32);
            self.best = if label.cost() < self.best.cost() { label } else { self.best };
        }
        while let Some(node) = self.due[DOWN].pop_last(&mut word).map(CoreId::new) {
            if self.admit(rounds, node, DOWN) {
                relax(&rounds.down, node, &mut self.labels, &mut self.due[DOWN]);
                let end = self.threshold.min(self.best.cost()) - Cost(self.potentials[node.index()].into());
                if improve(node, self.labels[node.index()].cost()..end) {
                    self.parked[DOWN].insert(node.index());
                    self.least_parked = self.least_parked.min(self.threshold);
                }
                stats.settled += 1;
            }
        }
    }
}
