//! The search with weights on the core, in either direction. Names and comments describe the forward direction.
//!
//! Labels are settled in order of their weight plus a lower bound on the rest. In a window, the first rides are taken from the
//! latest departure to the earliest and the bags are kept, so each departure must beat all later ones.

use super::{
    Entry, Limit, Optimum, WHOLE, Way, WeighedRaptor,
    bags::{Bags, Value},
};
use crate::{
    engine::Stats,
    error::Error,
    index::raptor::{
        ends::Potentials,
        journeys::Memory,
        pass_query::{Goal, PassQuery},
        schedule::{Runs, Schedule},
        ties::{Stage, for_each_approach},
        transit_core::{Direction, Routes, TransitCore, narrow},
        window::Window,
    },
    metric::Product,
    search::{Limits, Run},
};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{Action, ClassId, CoreArc, CoreId, Cost, Heads, Id, Layer, Sweeps, ids};

/// How a label was reached from its parent.
#[derive(Clone, Copy)]
enum Step {
    /// It has no parent. This is the group of its terminal.
    Entered(usize),
    /// With the time for a change, if it leads onto a platform. After a step down, the walk does not climb again.
    Walked {
        change: u32,
        is_down: bool,
    },
    Rode(Run),
}

#[derive(Clone, Copy)]
struct Label {
    copy: u32,
    node: CoreId,
    parent: u32,
    step: Step,
}

/// The search's memory. A label has the number of its value in `at_nodes`.
#[derive(Default)]
pub struct Labels {
    labels: Vec<Label>,
    at_nodes: Bags,
    /// For each route stop, the runs that have been ridden through it, each with its number as its cost.
    aboard: Bags,
    open: BinaryHeap<Reverse<u64>>,
    copies: Vec<usize>,
}

impl Labels {
    /// The group at which the journey to a label begins, its stages, and the time that it has walked since the last.
    pub(super) fn stages(&self, last: u32) -> (usize, Vec<Stage>, u32) {
        let parent = |&number: &u32| {
            Some(self.labels[number as usize])
                .filter(|label| !matches!(label.step, Step::Entered(_)))
                .map(|label| label.parent)
        };
        let mut stages = Vec::new();
        let mut group = 0;
        let mut since = 0;
        let mut last_change = 0;
        for number in Vec::from_iter(core::iter::successors(Some(last), parent)).into_iter().rev() {
            let Label { node, parent, step, .. } = self.labels[number as usize];
            match step {
                Step::Entered(first) => group = first,
                Step::Walked { change, .. } => last_change = change,
                Step::Rode(ride) => {
                    let walking = self.at_nodes.value(parent).cost - since - last_change;
                    let platform = self.labels[parent as usize].node;
                    stages.push(Stage { walking, change: last_change, platform, ride, exit: node });
                    since = self.at_nodes.value(number).cost;
                }
            }
        }
        (group, stages, self.at_nodes.value(last).cost - since)
    }
}

/// A run at a route stop, and the label at its platform.
#[derive(Clone, Copy)]
struct Boarding {
    label: u32,
    is_live: bool,
    stop: usize,
    run: usize,
}

/// All that decides whether a label is of any use.
struct Pruning<'s> {
    core: TransitCore<'s>,
    potentials: &'s mut Potentials,
    limit: Limit,
    /// That of the departure which is being searched. Costs count from the first departure.
    delay: u32,
    /// No cost reaches this.
    end: u32,
    /// For each number of rides from 0, the weighed arrival to beat. The last holds for all greater numbers.
    bounds: Vec<u64>,
    /// What any last walk, and any ride, adds at least.
    least_last_extra: u64,
    least_penalty: u64,
}

impl Pruning<'_> {
    #[inline(always)]
    fn bound(&self, rides: u32) -> u64 {
        self.bounds[(rides as usize).min(self.bounds.len() - 1)]
    }

    fn lower(&mut self, rides: u32, weighed: u64) {
        let rides = rides as usize;
        self.bounds.resize(self.bounds.len().max(rides + 1), self.bounds[self.bounds.len() - 1]);
        self.bounds[rides..].iter_mut().for_each(|bound| *bound = weighed.min(*bound));
    }

    /// Turns to an earlier departure.
    fn depart(&mut self, delay: u32) {
        self.delay = delay;
        self.end = self.end.min(narrow(self.limit.time + Cost(delay.into())));
        self.lower(0, self.limit.weight.0 + u64::from(delay));
    }

    /// A lower bound on the weighed arrival from a node, unless that is too much.
    #[inline(always)]
    fn key(&mut self, node: CoreId, value: Value, must_ride: bool) -> Option<u64> {
        let soonest = u64::from(value.cost) + u64::from(self.potentials.at(self.core.with_landmarks(), node));
        let penalty = if must_ride { self.least_penalty } else { 0 };
        let key = soonest + (value.extra + self.least_last_extra + penalty) / WHOLE;
        let rides = value.rides + u32::from(must_ride && self.limit.most_rides.is_some());
        let is_useful =
            soonest < self.end.into() && key < self.bound(rides) && rides <= self.limit.most_rides.unwrap_or(0);
        is_useful.then_some(key)
    }
}

/// The labels, and what offers them.
struct Frontier<'s> {
    pruning: Pruning<'s>,
    memory: &'s mut Labels,
    stride: usize,
}

impl Frontier<'_> {
    #[inline(always)]
    fn offer(&mut self, label: Label, value: Value, must_ride: bool) {
        let Some(key) = self.pruning.key(label.node, value, must_ride) else { return };
        if let Some(number) = self.memory.at_nodes.insert(label.copy as usize * self.stride + label.node.index(), value)
        {
            self.memory.labels.push(label);
            // The order only spares work, so a key may be cut.
            self.memory.open.push(Reverse(key.min(u32::MAX.into()) << 32 | u64::from(number)));
        }
    }
}

pub struct Search<'s> {
    core: TransitCore<'s>,
    weighed: Product<'s>,
    share: u64,
    pass_query: PassQuery<'static>,
    /// In the search's direction, and backwards.
    sweeps: [Sweeps<'s>; 2],
    routes: [Option<Routes<'s>>; 2],
    starts: &'s [Entry],
    /// Sorted by node.
    finishes: Vec<Entry>,
    frontier: Frontier<'s>,
    schedule: &'s mut Schedule,
    optima: Vec<Optimum>,
    limits: Limits<'s>,
    stats: &'s mut Stats,
}

fn penalty(product: Product<'_>, class: ClassId) -> u64 {
    product.ride_extra(class).0 * WHOLE
}

impl<'s> Search<'s> {
    /// The raptor's current schedule must cover the search.
    pub fn new(
        raptor: &'s mut WeighedRaptor<'_>,
        direction: Direction,
        origin: i64,
        limit: Limit,
        stats: &'s mut Stats,
    ) -> Self {
        let WeighedRaptor { core, task, weighed, share, entries, memory, labels, .. } = raptor;
        let Memory { potentials, schedules, .. } = &mut **memory;
        let mut finishes = entries[direction.opposite() as usize].clone();
        finishes.sort_by_cached_key(|finish| u64::from(finish.arc.head.0));
        potentials.aim(*core, direction, &Vec::from_iter(finishes.iter().map(|finish| finish.arc)));
        labels.labels.clear();
        labels.open.clear();
        labels.at_nodes.reset(core.copies() * core.stride());
        labels.aboard.reset(core.copies() * core.stop_stride());
        let alphabet = weighed.view.alphabet;
        let rides = ids(alphabet.actions.len()).filter(|&class| alphabet.action(class) == Action::Travel(Layer::Ride));
        let pruning = Pruning {
            core: *core,
            potentials,
            limit,
            delay: 0,
            end: u32::MAX,
            bounds: alloc::vec![u64::MAX],
            least_last_extra: finishes.iter().map(|finish| finish.extra).min().unwrap_or(0),
            least_penalty: rides.map(|class| penalty(*weighed, class)).min().unwrap_or(0),
        };
        Self {
            core: *core,
            weighed: *weighed,
            share: *share,
            pass_query: PassQuery { direction, ..PassQuery::forward(origin, 0, Goal::Front) },
            sweeps: [core.sweeps(direction), core.sweeps(Direction::Backward)],
            routes: [Some(core.scheduled_routes(direction)), core.live_routes(direction)],
            starts: &entries[direction as usize],
            finishes,
            frontier: Frontier { pruning, memory: labels, stride: core.stride() },
            schedule: schedules.current(),
            optima: Vec::new(),
            limits: task.limits,
            stats,
        }
    }

    pub fn once(mut self) -> Result<Vec<Optimum>, Error> {
        self.frontier.pruning.depart(0);
        self.enter();
        self.settle(&mut Self::board)?;
        Ok(self.optima)
    }

    pub fn in_window(mut self, window: Window) -> Result<Vec<Optimum>, Error> {
        let length = (window.end() - window.first) as u32;
        // The walks to the first platforms are the same for all departures, so they are timed from the first and then forgotten.
        self.frontier.pruning.depart(length);
        self.enter();
        let mut boardings = Vec::new();
        self.settle(&mut |search, label| search.list_boardings(label, length, &mut boardings))?;
        boardings.retain(|(_, boarding)| !self.frontier.memory.at_nodes.is_dominated(boarding.label));
        self.frontier.memory.at_nodes.empty();
        self.frontier.pruning.end = self
            .frontier
            .pruning
            .end
            .min(window.due.map_or(u32::MAX, |due| narrow(Cost((due + 1 - window.first).max(0) as u64))));

        boardings.sort_by_cached_key(|&(delay, _)| u64::from(length - delay));
        for together in boardings.chunk_by(|one, other| one.0 == other.0) {
            self.frontier.pruning.depart(together[0].0);
            together.iter().for_each(|&(_, boarding)| self.ride(boarding));
            self.settle(&mut Self::board)?;
        }
        self.optima.retain(|optimum| optimum.delay < length);
        Ok(self.optima)
    }

    fn enter(&mut self) {
        for copy in self.core.first_copies(self.pass_query.direction) {
            for &Entry { arc, extra, group } in self.starts {
                let label = Label { copy: copy as u32, node: arc.head, parent: 0, step: Step::Entered(group) };
                self.frontier.offer(label, Value { cost: arc.weight, rides: 0, extra }, true);
            }
        }
    }

    /// Settles all open labels. Those at platforms go to `at_platform`.
    fn settle(&mut self, at_platform: &mut dyn FnMut(&mut Self, u32)) -> Result<(), Error> {
        let kinds = self.core.rounds.kinds();
        while let Some(Reverse(packed)) = self.frontier.memory.open.pop() {
            let number = packed as u32;
            let Labels { labels, at_nodes, aboard, .. } = &*self.frontier.memory;
            let value = at_nodes.value(number);
            if at_nodes.is_dominated(number) || packed >> 32 >= self.frontier.pruning.bound(value.rides) {
                continue;
            }
            self.stats.settled += 1;
            self.limits.check(at_nodes.bytes() + aboard.bytes() + size_of_val(&labels[..]), self.stats.settled)?;
            let label = labels[number as usize];
            if kinds.is_boarded(label.node, self.pass_query.direction.is_backward()) {
                at_platform(self, number);
            } else {
                self.finish(number, label, value);
                self.walk_on(number, label, value);
            }
        }
        self.stats.touched = self.stats.settled;
        Ok(())
    }

    fn finish(&mut self, number: u32, label: Label, value: Value) {
        if !self.core.first_copies(self.pass_query.direction.opposite()).any(|copy| copy == label.copy as usize) {
            return;
        }
        let pruning = &mut self.frontier.pruning;
        let from_here = &self.finishes[self.finishes.partition_point(|finish| finish.arc.head < label.node)..];
        for &finish in from_here.iter().take_while(|finish| finish.arc.head == label.node) {
            let arrival = u64::from(value.cost) + u64::from(finish.arc.weight);
            let weighed = arrival + (value.extra + finish.extra) / WHOLE;
            if arrival < pruning.end.into() && weighed < pruning.bound(value.rides) {
                pruning.lower(value.rides, weighed);
                let [time, weight] = [arrival, weighed].map(|since_first| Cost(since_first - u64::from(pruning.delay)));
                let new = Optimum {
                    delay: pruning.delay,
                    time,
                    weight,
                    rides: value.rides,
                    way: Way::Riding(number, finish),
                };
                self.optima.retain(|old| old.delay > new.delay || old.rides < new.rides || old.weight < new.weight);
                self.optima.push(new);
            }
        }
    }

    fn walk_on(&mut self, number: u32, from: Label, value: Value) {
        let Self { core, share, sweeps: [sweeps, backward], frontier, pass_query, .. } = self;
        let kinds = core.rounds.kinds();
        let is_backward = pass_query.direction.is_backward();
        let is_before_rides = |node: CoreId| !is_backward && (kinds.first_high..kinds.first_onward).contains(&node.0);
        let mut reach = |node: CoreId, walking: u32, change: u32, is_down: bool| {
            let cost = value.cost.saturating_add(walking).saturating_add(change);
            let after = Value { cost, extra: value.extra + u64::from(walking) * *share, ..value };
            let must_ride = kinds.is_boarded(node, is_backward) || is_before_rides(node);
            frontier.offer(
                Label { node, parent: number, step: Step::Walked { change, is_down }, ..from },
                after,
                must_ride,
            );
        };
        if core.platforms().contains(&from.node.index()) {
            return for_each_approach(*core, backward, from.node, &Heads::ALL, |way| {
                reach(way.tail, way.walking, way.change, false)
            });
        }
        if !matches!(from.step, Step::Entered(_) | Step::Walked { is_down: true, .. }) {
            sweeps.arcs(from.node, Heads::Upper).for_each(|arc| reach(arc.head, arc.weight, 0, false));
        }
        sweeps.arcs(from.node, Heads::Lower).for_each(|arc| reach(arc.head, arc.weight, 0, true));
        for CoreArc { head, weight } in sweeps.arcs(from.node, Heads::Stops) {
            if is_backward {
                reach(head, weight, 0, true);
                continue;
            }
            // Only a platform's own lists tell the walk from the change.
            let listed = core.rounds.arcs.listed_approaches(head);
            if listed.len() == 0 {
                let change = backward.arcs(head, Heads::of(kinds, head, from.node)).change;
                reach(head, weight - change, change, true);
            }
            listed.filter(|way| way.tail == from.node).for_each(|way| reach(head, way.walking, way.change, true));
        }
    }

    /// Shows `visit` the first run that a label can catch at each route stop of its platform, with the runs and the call there.
    fn for_each_first_run(&mut self, label: u32, mut visit: impl FnMut(Boarding, &Runs<'_>, usize)) {
        let Frontier { pruning, memory, .. } = &self.frontier;
        let Value { cost, rides, .. } = memory.at_nodes.value(label);
        let end = pruning.bound(rides).min(pruning.end.into()) as u32;
        let wanted = self.pass_query.slots(cost..end.max(cost));
        for (routes, is_live) in self.routes.iter().flatten().zip([false, true]) {
            for boarding in routes.stops.boardings(memory.labels[label as usize].node) {
                let under_way = self.schedule.under_way_from(routes.first_line)[boarding.line.index()];
                if (boarding.slots & under_way).may_meet(wanted) {
                    let stop = boarding.stop as usize;
                    let stops = routes.stops.span(routes.stops.service(stop));
                    let PassQuery { direction, origin, .. } = self.pass_query;
                    let runs = self.schedule.runs(routes, boarding.line, stops.len(), direction, origin);
                    let call = stop - stops.start;
                    visit(
                        Boarding { label, is_live, stop, run: runs.first_from(call, cost.into(), None) },
                        &runs,
                        call,
                    );
                }
            }
        }
    }

    fn board(&mut self, label: u32) {
        let mut boardings = Vec::new();
        self.for_each_first_run(label, |first, runs, _| boardings.extend((first.run < runs.len()).then_some(first)));
        boardings.into_iter().for_each(|boarding| self.ride(boarding));
    }

    /// Lists each run that a departure within the window can just catch, with that departure's delay, and the first run after those.
    fn list_boardings(&mut self, label: u32, length: u32, boardings: &mut Vec<(u32, Boarding)>) {
        let walk = i64::from(self.frontier.memory.at_nodes.value(label).cost);
        self.for_each_first_run(label, |first, runs, call| {
            for run in first.run..runs.len() {
                let delay = ((runs.departure(run, call) - walk) / 1000 * 1000).min(length.into()) as u32;
                boardings.push((delay, Boarding { run, ..first }));
                if delay == length {
                    break;
                }
            }
        });
    }

    /// Rides on until the run has been ridden before as lightly, or is too late.
    fn ride(&mut self, Boarding { label, is_live, stop, run }: Boarding) {
        let Self { core, routes, frontier, schedule, pass_query: PassQuery { direction, origin, .. }, .. } = self;
        let Some(routes) = &routes[usize::from(is_live)] else { return };
        let service = routes.stops.service(stop);
        let line = routes.stops.lines().at(service);
        let stops = routes.stops.span(service);
        let runs = schedule.runs(routes, line, stops.len(), *direction, *origin);
        let Label { copy, node: platform, .. } = frontier.memory.labels[label as usize];
        let before = frontier.memory.at_nodes.value(label);
        let first_call = stop - stops.start;
        let leaving = Value { cost: narrow(Cost(runs.departure(run, first_call) as u64)), ..before };
        if frontier.pruning.key(platform, leaving, true).is_none() {
            return;
        }
        let rides = before.rides + u32::from(frontier.pruning.limit.most_rides.is_some());
        let aboard = Value { cost: run as u32, rides, extra: before.extra + penalty(self.weighed, routes.class(line)) };
        let first_stop = copy as usize * core.stop_stride() + routes.first_stop;
        core.copies_after(*direction, copy as usize, routes.class(line), &mut frontier.memory.copies);
        for stop in stop + 1..stops.end {
            let call = stop - stops.start;
            let cost = narrow(Cost(runs.arrival(run, call) as u64));
            if cost >= frontier.pruning.end || frontier.memory.aboard.insert(first_stop + stop, aboard).is_none() {
                return;
            }
            let Some(node) = routes.stops.alight(stop).some() else { continue };
            let step = Step::Rode(runs.ride(run, [first_call, call]));
            for position in 0..frontier.memory.copies.len() {
                let copy = frontier.memory.copies[position] as u32;
                frontier.offer(Label { copy, node, parent: label, step }, Value { cost, ..aboard }, false);
            }
        }
    }
}
