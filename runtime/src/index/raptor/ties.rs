//! Of the journeys with one arrival and number of rides, the one that walks least and then boards last.
//!
//! This is a bi-criteria search back from the arrival, fenced by a forward pass. Labels are settled in order of walking, so
//! it ends soon even where a long wait leaves many ways to be in time.

use super::{
    labels::Fence,
    network::{Direction, Network},
    schedule::Schedule,
};
use crate::{
    engine::Stats,
    error::Error,
    search::{Limits, Run},
};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{CoreArc, CoreId, Id, Slots};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Label {
    copy: usize,
    node: CoreId,
    /// How long before the arrival one must be here.
    cost: u32,
    walking: u32,
    rides: u32,
    /// The label that comes next in time.
    parent: u32,
    /// At a platform, the ride to the parent.
    ride: Option<Run>,
    /// The time for the change at the next platform.
    change: u32,
    /// The label that was settled at this slot before.
    rival: u32,
}

/// One ride of the chosen journey, and the way to it.
#[derive(Clone, Copy)]
pub struct Stage {
    pub walking: u32,
    pub change: u32,
    pub platform: CoreId,
    pub ride: Run,
    pub exit: CoreId,
}

#[derive(Default)]
pub struct Ties {
    labels: Vec<Label>,
    /// Walking above cost, and the label's number.
    open: BinaryHeap<Reverse<(u64, u32)>>,
    /// For each slot, the label that was settled there last.
    settled: Vec<u32>,
    touched: Vec<usize>,
    copies: Vec<usize>,
    /// The result: the rides in order, and the walk after the last.
    pub stages: Vec<Stage>,
    pub egress: u32,
}

pub struct Choosing<'a> {
    pub network: Network<'a>,
    pub fence: Fence<'a>,
    /// In Unix milliseconds.
    pub arrival: i64,
    pub ties: &'a mut Ties,
}

impl Choosing<'_> {
    /// `entries` are those of a backward pass.
    pub fn run(
        mut self,
        entries: &[CoreArc],
        schedule: &mut Schedule,
        limits: Limits,
        stats: &mut Stats,
    ) -> Result<(), Error> {
        self.start(entries);
        // The whole walk, how long before the arrival the first ride leaves, and the label at its platform.
        let mut best = (u32::MAX, u32::MAX, NONE);
        while let Some(Reverse((_, number))) = self.ties.open.pop() {
            let label = self.ties.labels[number as usize];
            if label.walking > best.0 {
                break;
            }
            if self.is_dominated(&label) {
                continue;
            }
            self.settle(number);
            stats.settled += 1;
            limits.check(size_of_val(&self.ties.labels[..]), stats.settled)?;
            if label.rides == self.fence.rides && label.ride.is_some() {
                let access = self.fence.rest(self.slot(&label), label.rides);
                best = best.min((label.walking.saturating_add(access), label.cost, number));
            } else {
                self.expand(Label { parent: number, ride: None, ..label }, schedule);
            }
        }
        stats.touched = stats.settled;
        self.collect(best.0, best.2)
    }

    fn start(&mut self, entries: &[CoreArc]) {
        let Ties { labels, open, settled, touched, .. } = &mut *self.ties;
        touched.drain(..).for_each(|slot| settled[slot] = NONE);
        settled.resize(self.network.copies() * self.network.stride(), NONE);
        labels.clear();
        open.clear();
        for copy in self.network.first_copies(Direction::Backward) {
            for &CoreArc { head: node, weight: cost } in entries {
                self.offer(Label {
                    copy,
                    node,
                    cost,
                    walking: cost,
                    rides: 0,
                    parent: NONE,
                    ride: None,
                    change: 0,
                    rival: NONE,
                });
            }
        }
    }

    #[inline]
    fn slot(&self, label: &Label) -> usize {
        label.copy * self.network.stride() + label.node.index()
    }

    /// No settled label walks more.
    fn is_dominated(&self, label: &Label) -> bool {
        let labels = &self.ties.labels;
        let last = labels.get(self.ties.settled[self.slot(label)] as usize);
        let mut rivals = core::iter::successors(last, |rival| labels.get(rival.rival as usize));
        rivals.any(|rival| rival.cost <= label.cost && rival.rides <= label.rides)
    }

    fn settle(&mut self, number: u32) {
        let slot = self.slot(&self.ties.labels[number as usize]);
        self.ties.labels[number as usize].rival = core::mem::replace(&mut self.ties.settled[slot], number);
        self.ties.touched.push(slot);
    }

    #[inline(always)]
    fn offer(&mut self, label: Label) {
        let slot = self.slot(&label);
        let is_in_time = |rest: u32| label.cost.saturating_add(rest) <= self.fence.span;
        if is_in_time(self.fence.labels.costs[slot]) && is_in_time(self.fence.rest(slot, label.rides)) {
            self.push(label);
        }
    }

    fn push(&mut self, label: Label) {
        if !self.is_dominated(&label) {
            let key = u64::from(label.walking) << 32 | u64::from(label.cost);
            self.ties.open.push(Reverse((key, self.ties.labels.len() as u32)));
            self.ties.labels.push(label);
        }
    }

    /// `from` is a settled label with itself as its parent.
    fn expand(&mut self, from: Label, schedule: &mut Schedule) {
        let rounds = self.network.rounds;
        let after = |node, walking: u32, change: u32| Label {
            node,
            cost: from.cost.saturating_add(walking).saturating_add(change),
            walking: from.walking.saturating_add(walking),
            ..from
        };
        if self.network.platforms().contains(&from.node.index()) {
            for approach in rounds.approaches.of(from.node).iter() {
                self.offer(Label {
                    change: approach.change,
                    ..after(approach.tail, approach.walking, approach.change)
                });
            }
        } else if self.network.exits().contains(&from.node.index()) {
            let in_time =
                Slots::between(self.arrival - i64::from(self.fence.span), self.arrival - i64::from(from.cost));
            for boarding in rounds.backward.boardings.of(from.node).iter() {
                if (boarding.slots & schedule.under_way(boarding.line)).may_meet(in_time) {
                    self.ride_back(from, boarding.stop as usize, schedule);
                }
            }
        } else {
            for arcs in [&rounds.backward.up, &rounds.backward.down] {
                arcs.of(from.node).iter().for_each(|arc| self.offer(after(arc.head, arc.weight, 0)));
            }
        }
    }

    /// Offers every earlier platform of the last run that reaches a route stop in time.
    fn ride_back(&mut self, from: Label, stop: usize, schedule: &mut Schedule) {
        let network = self.network;
        let all_stops = &network.rounds.backward.stops;
        let service = all_stops.items.at(stop).service as usize;
        let line = network.rounds.services.at(service);
        let first_call = stop - all_stops.span(service).start;
        let runs =
            schedule.runs(network.timetable, line, all_stops.span(service).len(), Direction::Backward, self.arrival);
        let run = runs.first_from(first_call, from.cost.into(), None);
        if run == runs.len() {
            return;
        }
        network.copies_after(Direction::Backward, from.copy, line, &mut self.ties.copies);
        for (call, stop) in all_stops.of(service).iter().enumerate().skip(first_call + 1) {
            let Some(cost) = u32::try_from(runs.arrival(run, call)).ok().filter(|&cost| cost <= self.fence.span) else {
                break;
            };
            let Some(node) = stop.alight.some() else { continue };
            let ride = Some(runs.ride(run, [first_call, call]));
            for position in 0..self.ties.copies.len() {
                self.offer(Label { copy: self.ties.copies[position], node, cost, rides: from.rides + 1, ride, ..from });
            }
        }
    }

    /// Follows the parents from the first platform to the arrival. The passes have seen a journey, so there is one.
    fn collect(self, whole_walk: u32, first: u32) -> Result<(), Error> {
        let Ties { labels, stages, egress, .. } = self.ties;
        stages.clear();
        let mut walking_left = whole_walk;
        let mut change = 0;
        let mut next = labels.get(first as usize);
        while let Some(label) = next {
            next = labels.get(label.parent as usize);
            if let Some((ride, exit)) = label.ride.zip(next) {
                stages.push(Stage {
                    walking: walking_left - label.walking,
                    change,
                    platform: label.node,
                    ride,
                    exit: exit.node,
                });
                walking_left = label.walking;
                change = exit.change;
            }
        }
        *egress = walking_left;
        if stages.is_empty() { Err(Error::damaged()) } else { Ok(()) }
    }
}
