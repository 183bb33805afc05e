//! Of the journeys with one arrival and number of rides, chooses the one that walks least and then boards last.
//!
//! This is a bi-criteria search back from the arrival, pruned by a forward pass. Labels are settled in order of walking,
//! so the search ends soon even where a long wait leaves many ways to be in time.
//!
//! If the forward pass did not count rides, this search finds the fewest too, by settling in order of rides first. That
//! is quickest where few ways are in time, so the search gives up where there are many.

use super::{
    labels::{ANY, OppositeLabels},
    schedule::Schedule,
    transit_core::{Direction, Routes, TransitCore},
};
use crate::{
    engine::Stats,
    error::{Error, damaged},
    search::{Limits, Run},
};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{Approach, CoreArc, CoreId, Heads, Id, Slots, Sweeps};

const NONE: u32 = u32::MAX;
/// The labels that a search for the fewest rides may make. By then the passes that count them would have been as quick.
const MAX_LABELS: usize = 400;

/// The heap's order, with the least key first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// 0 where the forward pass has fixed the number of rides.
    rides: u32,
    walking: u32,
    cost: u32,
    label: u32,
}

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
    open: BinaryHeap<Reverse<Key>>,
    /// For each slot, the label that was settled there last.
    settled: Vec<u32>,
    touched: Vec<usize>,
    copies: Vec<usize>,
    /// The result: the rides in order, and the walk after the last.
    pub stages: Vec<Stage>,
    pub egress: u32,
}

/// Visits the ways to a platform from some kinds of node. `backward` are the core's backward sweeps.
#[inline(always)]
pub(super) fn for_each_approach(
    core: TransitCore<'_>,
    backward: &Sweeps<'_>,
    platform: CoreId,
    tails: &[Heads],
    mut visit: impl FnMut(Approach),
) {
    let listed = core.rounds.arcs.listed_approaches(platform);
    if listed.len() > 0 {
        let kinds = core.rounds.kinds();
        return listed.filter(|way| tails.contains(&Heads::of(kinds, platform, way.tail))).for_each(visit);
    }
    for &heads in tails {
        let arcs = backward.arcs(platform, heads);
        let change = arcs.change;
        arcs.for_each(|arc| visit(Approach { tail: arc.head, walking: arc.weight - change, change }));
    }
}

/// One search among ties.
pub struct TieSearch<'a> {
    pub core: TransitCore<'a>,
    pub backward: Sweeps<'a>,
    pub opposite: OppositeLabels<'a>,
    /// In Unix milliseconds.
    pub arrival: i64,
    /// Where a pass starts, by direction.
    pub entries: &'a [Vec<CoreArc>; 2],
    pub ties: &'a mut Ties,
}

impl TieSearch<'_> {
    /// False if it has given up.
    pub fn run(mut self, schedule: &mut Schedule, limits: Limits<'_>, stats: &mut Stats) -> Result<bool, Error> {
        self.start();
        // The key of the best label at a first platform, with the access added to its walking.
        let mut best = Key { rides: ANY, walking: u32::MAX, cost: u32::MAX, label: NONE };
        while let Some(Reverse(key)) = self.ties.open.pop() {
            if (key.rides, key.walking) > (best.rides, best.walking) {
                break;
            }
            let label = self.ties.labels[key.label as usize];
            if self.is_dominated(&label) {
                continue;
            }
            self.settle(key.label);
            stats.settled += 1;
            stats.touched = stats.settled;
            limits.check(size_of_val(&self.ties.labels[..]), stats.settled)?;
            if let Some(access) = self.access(&label) {
                best = best.min(Key { walking: label.walking.saturating_add(access), ..key });
            } else if self.opposite.rides != ANY || key.rides < best.rides {
                self.expand(Label { parent: key.label, ride: None, ..label }, schedule);
            }
            if self.opposite.rides == ANY && self.ties.labels.len() > MAX_LABELS {
                return Ok(false);
            }
        }
        self.collect(best.walking, best.label)?;
        Ok(true)
    }

    /// The cost of the way to a label's ride, if that can be the journey's first.
    fn access(&self, label: &Label) -> Option<u32> {
        label.ride?;
        if self.opposite.rides != ANY {
            return (label.rides == self.opposite.rides).then(|| self.opposite.rest(self.slot(label), label.rides));
        }
        self.core.first_copies(Direction::Forward).find(|&copy| copy == label.copy)?;
        let costs = &self.opposite.labels.costs[label.copy * self.core.stride()..];
        let entries = self.entries[Direction::Forward as usize].iter().filter(|entry| entry.head == label.node);
        let mut least = entries.map(|entry| entry.weight).min();
        for_each_approach(self.core, &self.backward, label.node, &[Heads::Lower], |approach| {
            let cost = costs[approach.tail.index()].saturating_add(approach.walking).saturating_add(approach.change);
            least = Some(least.map_or(cost, |least| least.min(cost)));
        });
        let least = least?;
        (label.cost.saturating_add(least) <= self.opposite.span).then_some(least)
    }

    fn start(&mut self) {
        let Ties { labels, open, settled, touched, .. } = &mut *self.ties;
        touched.drain(..).for_each(|slot| settled[slot] = NONE);
        settled.resize(self.core.copies() * self.core.stride(), NONE);
        labels.clear();
        open.clear();
        for copy in self.core.first_copies(Direction::Backward) {
            for &CoreArc { head: node, weight: cost } in &self.entries[Direction::Backward as usize] {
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
        label.copy * self.core.stride() + label.node.index()
    }

    /// No settled label has a greater key, so walking need not be compared.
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
        let is_in_time = |rest: u32| label.cost.saturating_add(rest) <= self.opposite.span;
        if is_in_time(self.opposite.labels.costs[slot]) && is_in_time(self.opposite.rest(slot, label.rides)) {
            self.push(label);
        }
    }

    fn push(&mut self, label: Label) {
        if !self.is_dominated(&label) {
            let rides = if self.opposite.rides == ANY { label.rides } else { 0 };
            let key = Key { rides, walking: label.walking, cost: label.cost, label: self.ties.labels.len() as u32 };
            self.ties.open.push(Reverse(key));
            self.ties.labels.push(label);
        }
    }

    /// `from` is a settled label with itself as its parent.
    fn expand(&mut self, from: Label, schedule: &mut Schedule) {
        let backward = self.backward;
        let after = |node, walking: u32, change: u32| Label {
            node,
            cost: from.cost.saturating_add(walking).saturating_add(change),
            walking: from.walking.saturating_add(walking),
            ..from
        };
        if self.core.platforms().contains(&from.node.index()) {
            for_each_approach(self.core, &backward, from.node, &[Heads::Stops, Heads::Upper], |approach| {
                let label = after(approach.tail, approach.walking, approach.change);
                self.offer(Label { change: approach.change, ..label });
            });
        } else if self.core.exits().contains(&from.node.index()) {
            self.ride_all_back(from, &self.core.scheduled_routes(Direction::Backward), schedule);
            if let Some(live) = self.core.live_routes(Direction::Backward) {
                self.ride_all_back(from, &live, schedule);
            }
        } else {
            for heads in [Heads::Upper, Heads::Stops, Heads::Lower] {
                backward.arcs(from.node, heads).for_each(|arc| self.offer(after(arc.head, arc.weight, 0)));
            }
        }
    }

    fn ride_all_back(&mut self, from: Label, routes: &Routes<'_>, schedule: &mut Schedule) {
        let in_time = Slots::between(self.arrival - i64::from(self.opposite.span), self.arrival - i64::from(from.cost));
        for boarding in routes.stops.boardings(from.node) {
            if (boarding.slots & schedule.under_way_from(routes.first_line)[boarding.line.index()]).may_meet(in_time) {
                self.ride_back(from, routes, boarding.stop as usize, schedule);
            }
        }
    }

    /// Offers every earlier platform of the last run that reaches a route stop in time.
    fn ride_back(&mut self, from: Label, routes: &Routes<'_>, stop: usize, schedule: &mut Schedule) {
        let core = self.core;
        let service = routes.stops.service(stop);
        let line = routes.stops.lines().at(service);
        let stops = routes.stops.span(service);
        let first_call = stop - stops.start;
        let runs = schedule.runs(routes, line, stops.len(), Direction::Backward, self.arrival);
        let run = runs.first_from(first_call, from.cost.into(), None);
        if run == runs.len() {
            return;
        }
        core.copies_after(Direction::Backward, from.copy, routes.class(line), &mut self.ties.copies);
        for call in first_call + 1..stops.len() {
            let Some(cost) = u32::try_from(runs.arrival(run, call)).ok().filter(|&cost| cost <= self.opposite.span)
            else {
                break;
            };
            let Some(node) = routes.stops.alight(stops.start + call).some() else { continue };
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
                let walking = walking_left - label.walking;
                stages.push(Stage { walking, change, platform: label.node, ride, exit: exit.node });
                walking_left = label.walking;
                change = exit.change;
            }
        }
        *egress = walking_left;
        if stages.is_empty() { Err(damaged()) } else { Ok(()) }
    }
}
