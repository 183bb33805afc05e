//! The ways between rides: one sweep up from the improved exits, and one down to the platforms.
//!
//! Left alone, sweeps would improve the whole map again and again. So a hub whose cost plus a landmark bound lies past a
//! threshold is parked, and the threshold rises until it meets the best arrival.

use super::{Label, bitset::Bitset, fill};
use crate::{Stats, index::GoalDistances};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{ArchivedRagged, ArchivedRounds, Block, CoreArc, CoreId, Cost, Id};

const UNKNOWN: u32 = u32::MAX;
/// The threshold rises by this at least, and by a fifth.
const STRIDE: Cost = Cost::from_seconds(600);
const UP: usize = 0;
const DOWN: usize = 1;

#[derive(Default)]
pub struct Hubs {
    pub labels: Vec<Label>,
    /// The hubs whose labels have yet to be passed `UP` and `DOWN`, and those that wait for the threshold.
    due: [Bitset; 2],
    parked: [Bitset; 2],
    /// Each hub's lower bound on the rest of the way, once it is known.
    potentials: Vec<u32>,
    aims: [GoalDistances; 2],
    threshold: Cost,
    /// No key among all that is parked is less.
    least_parked: Cost,
    /// The hubs from which the goals are reached without a ride, with that cost.
    finishes: Vec<(CoreId, Cost)>,
    /// At the goals.
    pub best: Label,
}

#[inline(always)]
fn relax(arcs: &ArchivedRagged<CoreId, CoreArc>, hub: CoreId, labels: &mut [Label], improved: &mut Bitset) {
    let own = labels[hub.index()];
    for CoreArc { head, weight } in arcs.of(hub).iter() {
        let label = &mut labels[head.index()];
        let offer = own.after(weight);
        if offer < *label {
            *label = offer;
            improved.insert(head.index());
        }
    }
}

impl Hubs {
    pub fn reset(&mut self, count: usize, bound: Cost) {
        fill(&mut self.labels, count, Label::UNREACHED);
        fill(&mut self.potentials, count, UNKNOWN);
        self.due.iter_mut().chain(&mut self.parked).for_each(|set| set.reset(count));
        self.aims = Default::default();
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
        for (hub, cost) in within(&rounds.onward, ahead) {
            self.labels[hub.index()] = self.labels[hub.index()].min(Label::new(cost, 0));
            self.due[DOWN].insert(hub.index());
        }
        for (hub, rest) in within(&rounds.feeders, behind) {
            self.finishes.push((hub, rest));
            let steps = u16::try_from(rest.0 / u64::from(rounds.unit.to_native().max(1))).unwrap_or(u16::MAX);
            self.aims.iter_mut().zip(rounds.landmarks.at(hub)).for_each(|(aim, block)| aim.add(block, steps));
        }
    }

    #[inline]
    pub fn alight(&mut self, exit: CoreId, label: Label) {
        self.labels[exit.index()] = label;
        self.due[UP].insert(exit.index());
    }

    /// Whether a hub that has come up in a sweep is to be passed on now. If it may be later, it is parked.
    #[inline(always)]
    fn admit(&mut self, rounds: &ArchivedRounds, hub: CoreId, side: usize) -> bool {
        let potential = &mut self.potentials[hub.index()];
        if *potential == UNKNOWN {
            let blocks = rounds.landmarks.at(hub);
            *potential = match self.aims[0].bound(blocks[0]).max(self.aims[1].bound(blocks[1])) {
                Block::UNREACHABLE => UNKNOWN - 1,
                steps => u32::from(steps).saturating_mul(rounds.unit.to_native()).min(UNKNOWN - 1),
            };
        }
        let key = self.labels[hub.index()].cost() + Cost((*potential).into());
        self.least_parked = self.least_parked.min(if key < self.threshold { Cost::INFINITE } else { key });
        self.parked[side].set(hub.index(), (self.threshold..self.best.cost()).contains(&key));
        key < self.threshold.min(self.best.cost())
    }

    /// Makes what is parked due again. False if none of it can beat the best arrival.
    pub fn raise_threshold(&mut self) -> bool {
        let least = core::mem::replace(&mut self.least_parked, Cost::INFINITE);
        self.threshold = least + STRIDE.max(Cost(least.0 / 5));
        self.due.iter_mut().zip(&mut self.parked).for_each(|(due, parked)| due.take_all(parked));
        least < self.best.cost()
    }

    /// Reports each hub that the way down improves, with the costs at which leaving it is worthwhile for now. `improve`
    /// tells whether it wants to hear of the hub again when there are more.
    pub fn sweep(
        &mut self,
        rounds: &ArchivedRounds,
        stats: &mut Stats,
        mut improve: impl FnMut(CoreId, Range<Cost>) -> bool,
    ) {
        let mut word = 0;
        while let Some(hub) = self.due[UP].pop_first(&mut word).map(CoreId::new) {
            if self.admit(rounds, hub, UP) {
                relax(&rounds.up, hub, &mut self.labels, &mut self.due[UP]);
                // Nothing can improve a low exit on the way down, so it need not come up again.
                match hub.0 < rounds.first_high.to_native() {
                    true => relax(&rounds.down, hub, &mut self.labels, &mut self.due[DOWN]),
                    false => self.due[DOWN].insert(hub.index()),
                }
                stats.settled += 1;
            }
        }
        for &(hub, rest) in &self.finishes {
            let label = self.labels[hub.index()].after(rest.0 as u32);
            self.best = if label.cost() < self.best.cost() { label } else { self.best };
        }
        while let Some(hub) = self.due[DOWN].pop_last(&mut word).map(CoreId::new) {
            if self.admit(rounds, hub, DOWN) {
                relax(&rounds.down, hub, &mut self.labels, &mut self.due[DOWN]);
                let end = self.threshold.min(self.best.cost()) - Cost(self.potentials[hub.index()].into());
                if improve(hub, self.labels[hub.index()].cost()..end) {
                    self.parked[DOWN].insert(hub.index());
                    self.least_parked = self.least_parked.min(self.threshold);
                }
                stats.settled += 1;
            }
        }
    }
}
