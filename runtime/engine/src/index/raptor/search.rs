//! The round-based search itself, in either direction. Names and comments describe the forward direction.
//!
//! A label's *key* is its cost plus a lower bound on the rest. A label whose key is past the *threshold* is parked until
//! the threshold has risen, by which time the best arrival has often ruled the label out.

use super::{
    ends::Potentials,
    labels::{Later, OppositeLabels},
    pass::{DOWN, Parking, Pass, UP},
    pass_query::{Choice, Goal, PassQuery},
    schedule::{Runs, Schedule},
    transit_core::{Routes, TransitCore, UNREACHED},
};
use crate::{engine::Stats, error::Error, search::Limits};
use core::ops::Range;
use wayword_formats::{ArchivedRounds, ClassId, CoreArc, CoreId, Heads, Id, RouteStops, Sweeps};

const MINUTE: u32 = 60_000;

/// What tells a pass that a label leads nowhere.
pub enum Pruning<'a> {
    Landmarks(&'a mut Potentials),
    /// With the labels of later departures, and the time from their origin to this pass's.
    Window(&'a mut Potentials, &'a Later, u32),
    Opposite(OppositeLabels<'a>),
}

/// A pass under way.
pub struct Search<'a> {
    core: TransitCore<'a>,
    sweeps: Sweeps<'a>,
    stops: RouteStops<'a>,
    live: Option<Routes<'a>>,
    landmarks: &'a ArchivedRounds,
    /// Copied from the core, since the inner loops need them at hand.
    stride: usize,
    first_high: usize,
    pass_query: PassQuery<'a>,
    pruning: Pruning<'a>,
    pass: &'a mut Pass,
    rides: u32,
    /// Labels that tie with the best stay below this bound, since the next pass is pruned by them.
    bound: u32,
    threshold: u32,
    /// The threshold before it last rose.
    last_threshold: u32,
    /// Whether the threshold holds for all nodes, and not only for runs. Rounds then no longer count rides.
    parks_nodes: bool,
    /// A lower bound on the keys of all that is parked.
    least_parked: u32,
    settled: u64,
}

struct Prospect {
    /// From this cost on, a label at the node is of no use.
    end: u32,
    /// A label's key is its cost plus this.
    potential: u32,
}

/// One copy of the core.
#[derive(Clone, Copy)]
struct CoreCopy {
    number: usize,
    first_slot: usize,
    first_stop: usize,
}

/// The route that is being scanned.
struct Route<'r> {
    copy: CoreCopy,
    class: ClassId,
    runs: Runs<'r>,
    /// The stops of all routes. This route's begin at `first`.
    stops: RouteStops<'r>,
    first: usize,
}

impl<'a> Search<'a> {
    pub fn new(core: TransitCore<'a>, pass_query: PassQuery<'a>, pruning: Pruning<'a>, pass: &'a mut Pass) -> Self {
        Self {
            core,
            sweeps: core.sweeps(pass_query.direction),
            stops: core.scheduled_routes(pass_query.direction).stops,
            live: core.live_routes(pass_query.direction),
            landmarks: core.with_landmarks(),
            stride: core.stride(),
            first_high: core.exits().end,
            pass_query,
            pruning,
            pass,
            rides: 0,
            bound: pass_query.bound.min(UNREACHED),
            threshold: if matches!(pass_query.goal, Goal::LeastCost) { 0 } else { u32::MAX },
            last_threshold: 0,
            parks_nodes: matches!(pass_query.goal, Goal::LeastCost),
            least_parked: u32::MAX,
            settled: 0,
        }
    }

    /// Goes on from whatever has been entered. `finishes` are the entries of the other direction.
    pub fn run(
        mut self,
        finishes: &[CoreArc],
        schedule: &mut Schedule,
        limits: Limits<'_>,
        stats: &mut Stats,
    ) -> Result<(), Error> {
        loop {
            if let Goal::Below(limits) = self.pass_query.goal {
                self.bound = limits.iter().take(self.rides as usize + 2).copied().fold(self.bound, u32::min);
            }
            let least_key = self.copies().map(|copy| self.sweep_down(copy)).fold(UNREACHED, u32::min);
            if matches!((self.pass_query.goal, &self.pruning), (Goal::Front, Pruning::Landmarks(_))) {
                self.threshold = least_key + (least_key / 2).max(30 * MINUTE);
            }
            self.rides += 1;
            let mut has_improved = self.ride(finishes, schedule);
            if !self.parks_nodes && self.raise_threshold() {
                has_improved |= self.ride(finishes, schedule);
            }
            stats.settled += core::mem::take(&mut self.settled);
            stats.touched = stats.settled;
            limits.check(self.pass.bytes() + schedule.bytes(), stats.settled)?;
            let has_enough = matches!(self.pass_query.goal, Goal::FewestRides) && !self.pass.front.is_empty();
            if has_enough || self.rides == self.pass_query.most_rides || !(has_improved || self.raise_threshold()) {
                return Ok(());
            }
        }
    }

    /// Takes the runs below the threshold, and walks up from their exits. Returns whether that has improved anything.
    fn ride(&mut self, finishes: &[CoreArc], schedule: &mut Schedule) -> bool {
        let settled = self.settled;
        for copy in self.copies() {
            self.mark(copy, schedule);
            self.scan_marked(copy, &self.core.scheduled_routes(self.pass_query.direction), schedule);
            if let Some(live) = self.live {
                self.scan_marked(CoreCopy { first_stop: copy.first_stop + live.first_stop, ..copy }, &live, schedule);
            }
        }
        self.copies().for_each(|copy| self.sweep_up(copy));
        let has_improved = self.settled > settled;
        if has_improved {
            self.finish(finishes);
        }
        has_improved
    }

    /// Walks from whatever has been entered to the platforms, and leaves the rides to a later `run`.
    pub fn walk_on(mut self) {
        for copy in self.copies() {
            self.sweep_down(copy);
        }
    }

    fn copies(&self) -> impl Iterator<Item = CoreCopy> + use<> {
        let stride = self.stride;
        let stop_stride = self.core.stop_stride();
        (0..self.core.copies()).map(move |number| CoreCopy {
            number,
            first_slot: number * stride,
            first_stop: number * stop_stride,
        })
    }

    fn words_of(&self, copy: CoreCopy) -> Range<usize> {
        copy.first_slot / 64..(copy.first_slot + self.stride) / 64
    }

    /// The prospect of a label at a node after that many rides.
    #[inline(always)]
    fn prospect(&mut self, copy: CoreCopy, node: CoreId, rides: u32) -> Prospect {
        let slot = copy.first_slot + node.index();
        let (potentials, latest) = match &mut self.pruning {
            Pruning::Opposite(opposite) => {
                let end = (opposite.span + 1).saturating_sub(opposite.rest(slot, rides)).min(self.bound);
                return Prospect { end, potential: 0 };
            }
            Pruning::Landmarks(potentials) => (potentials, UNREACHED),
            Pruning::Window(potentials, later, delay) => (potentials, later.at(slot, rides).saturating_sub(*delay)),
        };
        let potential = potentials.at(self.landmarks, node);
        Prospect { end: self.bound.saturating_sub(potential).min(latest), potential }
    }

    /// The cost and the key of a node that has come up in a sweep, if its arcs are to be relaxed now. A node that may be
    /// of use later is parked.
    #[inline(always)]
    fn admit(&mut self, copy: CoreCopy, node: CoreId, side: usize) -> Option<(u32, u32)> {
        let slot = copy.first_slot + node.index();
        let cost = self.pass.labels.costs[slot];
        self.pass.labels.record(slot, self.rides);
        let Prospect { end, potential } = self.prospect(copy, node, self.rides);
        if cost >= end {
            return None;
        }
        let key = cost + potential;
        if self.parks_nodes {
            if key >= self.threshold {
                self.least_parked = self.least_parked.min(key);
                self.pass.parked[side].insert(slot);
                self.pass.parkings.push(Parking { key, slot: slot as u32, side });
                return None;
            }
            self.pass.parked[side].remove(slot);
        }
        self.settled += 1;
        Some((cost, key))
    }

    /// The lower bounds on the rest that are known already for a copy's nodes, and the limit for a cost plus its bound.
    #[inline(always)]
    fn known_rests<'g>(pruning: &'g Pruning<'_>, first_slot: usize, bound: u32) -> (&'g [u32], u64) {
        match pruning {
            Pruning::Landmarks(potentials) | Pruning::Window(potentials, ..) => (&potentials.known, bound.into()),
            Pruning::Opposite(opposite) => (&opposite.labels.costs[first_slot..], u64::from(opposite.span) + 1),
        }
    }

    #[inline(always)]
    fn relax(&mut self, copy: CoreCopy, tail: CoreId, heads: Heads, cost: u32, side: usize) {
        let arcs = self.sweeps.arcs(tail, heads);
        let first_head = arcs.first_head as usize;
        let first_slot = copy.first_slot + first_head;
        let cost = cost.saturating_add(arcs.change).min(UNREACHED);
        let (rests, limit) = Self::known_rests(&self.pruning, copy.first_slot, self.bound);
        let rests = &rests[first_head..self.stride];
        let costs = &mut self.pass.labels.costs[first_slot..][..rests.len()];
        let due = &mut self.pass.due[side];
        arcs.for_each_stored(|CoreArc { head, weight }| {
            let offer = cost + weight;
            let known = &mut costs[head.index()];
            if offer < *known && u64::from(offer) + u64::from(rests[head.index()]) < limit {
                *known = offer;
                due.insert(first_slot + head.index());
            }
        });
    }

    fn sweep_up(&mut self, copy: CoreCopy) {
        let first_high = self.first_high;
        let mut words = self.words_of(copy);
        while let Some(slot) = self.pass.due[UP].pop_first(&mut words) {
            let node = CoreId::new(slot - copy.first_slot);
            let Some((cost, _)) = self.admit(copy, node, UP) else { continue };
            self.relax(copy, node, Heads::Upper, cost, UP);
            if node.index() < first_high && self.pass_query.direction.is_backward() {
                self.relax(copy, node, Heads::Lower, cost, UP);
            }
            if node.index() < first_high { self.pass.alighted.push(slot) } else { self.pass.due[DOWN].insert(slot) }
        }
    }

    /// Returns the least key of the platforms that it improves.
    fn sweep_down(&mut self, copy: CoreCopy) -> u32 {
        let first_high = self.first_high;
        let mut alighted = core::mem::take(&mut self.pass.alighted);
        alighted.retain(|&slot| {
            let Some(exit) = slot.checked_sub(copy.first_slot).filter(|&exit| exit < first_high).map(CoreId::new)
            else {
                return true;
            };
            let cost = self.pass.labels.costs[slot];
            if cost < self.prospect(copy, exit, self.rides).end {
                self.relax(copy, exit, Heads::Stops, cost, DOWN);
            }
            false
        });
        self.pass.alighted = alighted;

        let mut words = self.words_of(copy);
        while let Some(slot) = self.pass.due[DOWN].pop_last(&mut words) {
            let node = CoreId::new(slot - copy.first_slot);
            if node.index() < first_high {
                self.pass.due[DOWN].insert(slot);
                break;
            }
            if let Some((cost, _)) = self.admit(copy, node, DOWN) {
                self.relax(copy, node, Heads::Stops, cost, DOWN);
                self.relax(copy, node, Heads::Lower, cost, DOWN);
            }
        }
        self.reach_platforms(copy, words)
    }

    /// No branch here depends on a node, so that the landmarks of several platforms are fetched side by side.
    fn reach_platforms(&mut self, copy: CoreCopy, mut words: Range<usize>) -> u32 {
        let mut least_key = UNREACHED;
        while let Some(slot) = self.pass.due[DOWN].pop_first(&mut words) {
            let cost = self.pass.labels.costs[slot];
            self.pass.labels.record(slot, self.rides);
            let Prospect { end, potential } = self.prospect(copy, CoreId::new(slot - copy.first_slot), self.rides);
            let key = if cost < end { cost + potential } else { UNREACHED };
            let is_now = (cost < end) & (!self.parks_nodes | (key < self.threshold));
            self.pass.ready.insert_if(is_now, slot);
            self.pass.waiting.insert_if((cost < end) & !is_now, slot);
            self.least_parked = self.least_parked.min(if is_now { u32::MAX } else { key });
            self.settled += u64::from(is_now);
            least_key = least_key.min(key);
        }
        least_key
    }

    /// Marks the route stops at which an earlier run may leave below the threshold.
    fn mark(&mut self, copy: CoreCopy, schedule: &Schedule) {
        let mut words = self.words_of(copy);
        while let Some(slot) = self.pass.ready.pop_first(&mut words) {
            self.pass.resumed.remove(slot);
            self.mark_platform(copy, slot, 0, schedule);
        }
        let mut words = self.words_of(copy);
        while let Some(slot) = self.pass.resumed.pop_first(&mut words) {
            self.mark_platform(copy, slot, self.last_threshold, schedule);
        }
    }

    /// The runs with a key below `tried` have been marked before.
    #[inline(always)]
    fn mark_platform(&mut self, copy: CoreCopy, slot: usize, tried: u32, schedule: &Schedule) {
        let platform = CoreId::new(slot - copy.first_slot);
        let cost = self.pass.labels.costs[slot];
        let Prospect { end, potential } = self.prospect(copy, platform, self.rides - 1);
        let start = cost.max(tried.saturating_sub(potential));
        let end_for_now = end.min(self.threshold.saturating_sub(potential));
        if cost.max(end_for_now) < end {
            self.pass.waiting.insert(slot);
            self.least_parked = self.least_parked.min(self.threshold.max(cost + potential));
        }
        if start >= end_for_now {
            return;
        }
        let wanted = self.pass_query.slots(start..end_for_now);
        let lines = &mut self.pass.lines;
        lines.mark(copy.first_stop, self.stops.boardings(platform), schedule.under_way_from(0), wanted, cost);
        if let Some(live) = &self.live {
            let under_way = schedule.under_way_from(live.first_line);
            lines.mark(copy.first_stop + live.first_stop, live.stops.boardings(platform), under_way, wanted, cost);
        }
    }

    fn finish(&mut self, finishes: &[CoreArc]) {
        let mut least = u32::MAX;
        for copy in self.core.first_copies(self.pass_query.direction.opposite()) {
            let costs = &self.pass.labels.costs[copy * self.stride..];
            least = finishes.iter().map(|finish| costs[finish.head.index()] + finish.weight).fold(least, u32::min);
        }
        if least >= self.bound {
            return;
        }
        let cost = self.pass_query.rounded(least);
        if self.pass.front.last().is_none_or(|best| cost < best.cost) {
            self.pass.front.pop_if(|best| best.rides == self.rides);
            self.pass.front.push(Choice { cost, rides: self.rides });
        }
        if matches!(self.pass_query.goal, Goal::LeastCost | Goal::Front) {
            self.bound = self.bound.min(cost + 1);
        }
    }

    /// Makes what is parked due again. False if none of it can match the best arrival.
    fn raise_threshold(&mut self) -> bool {
        let least = core::mem::replace(&mut self.least_parked, u32::MAX);
        if least >= self.bound {
            return false;
        }
        self.last_threshold = self.threshold;
        self.threshold = if self.parks_nodes { least + (least / 6).max(15 * MINUTE) } else { u32::MAX };
        let Pass { due, parked, parkings, lines, resumed, waiting, .. } = &mut *self.pass;
        resumed.take_all(waiting);
        parkings.retain(|&Parking { key, slot, side }| {
            let stays = key >= self.threshold;
            if stays {
                self.least_parked = self.least_parked.min(key);
            } else {
                due[side].insert_if(parked[side].remove(slot as usize), slot as usize);
            }
            stays
        });
        lines.marked.take_all(&mut lines.parked);
        true
    }

    /// `copy.first_stop` must be where the route stops of `routes` begin in that copy.
    fn scan_marked(&mut self, copy: CoreCopy, routes: &Routes<'_>, schedule: &mut Schedule) {
        let pass_query = self.pass_query;
        let mut words = copy.first_stop / 64..(copy.first_stop + routes.stops.count()).div_ceil(64);
        while let Some(marked) = self.pass.lines.marked.pop_first(&mut words) {
            let stop = marked - copy.first_stop;
            let service = routes.stops.service(stop);
            let line = routes.stops.lines().at(service);
            let stops = routes.stops.span(service);
            let runs = schedule.runs(routes, line, stops.len(), pass_query.direction, pass_query.origin);
            if runs.len() == 0 {
                continue;
            }
            let route = Route { copy, class: routes.class(line), runs, stops: routes.stops, first: stops.start };
            let mut next = Some(stop);
            // The run that was first at one call is about the first at the next.
            let mut hint = None;
            while let Some(first) = next {
                let last = self.scan(&route, first..stops.end, &mut hint);
                self.pass.lines.touch(copy.first_stop + first..copy.first_stop + last + 1);
                let marked = self.pass.lines.marked.pop_below(&mut words, copy.first_stop + stops.end);
                next = marked.map(|stop| stop - copy.first_stop);
            }
        }
    }

    /// Rides along some stops, changing to an earlier run wherever one can be caught. Returns the last stop that it saw.
    #[inline]
    fn scan(&mut self, route: &Route<'_>, stops: Range<usize>, hint: &mut Option<usize>) -> usize {
        let &Route { copy, ref runs, .. } = route;
        let Some(mut run) = self.board(route, stops.start, hint) else { return stops.start };
        self.core.copies_after(self.pass_query.direction, copy.number, route.class, &mut self.pass.copies);
        for stop in stops.start + 1..stops.end {
            let call = stop - route.first;
            let arrival = runs.arrival(run, call);
            if !(0..self.bound.into()).contains(&arrival) {
                return stop;
            }
            if let Some(exit) = route.stops.alight(stop).some() {
                self.alight(exit, arrival as u32);
            }
            let lines = &mut self.pass.lines;
            if !lines.ride_through(copy.first_stop + stop, runs, call, run) {
                return stop;
            }
            if lines.marked.remove(copy.first_stop + stop) {
                run = self.board(route, stop, hint).unwrap_or(run);
            }
        }
        stops.end - 1
    }

    #[inline(always)]
    fn alight(&mut self, exit: CoreId, cost: u32) {
        let Pass { labels, due, copies, .. } = &mut *self.pass;
        for first_slot in copies.iter().map(|copy| copy * self.stride) {
            let (rests, limit) = Self::known_rests(&self.pruning, first_slot, self.bound);
            let slot = first_slot + exit.index();
            if cost < labels.costs[slot] && u64::from(cost) + u64::from(rests[exit.index()]) < limit {
                labels.costs[slot] = cost;
                due[UP].insert(slot);
            }
        }
    }

    /// The first run that can be caught at a route stop, if it is earlier than any before and is to be ridden now.
    #[inline]
    fn board(&mut self, route: &Route<'_>, stop: usize, hint: &mut Option<usize>) -> Option<usize> {
        let &Route { copy, ref runs, .. } = route;
        let call = stop - route.first;
        let platform = route.stops.board(stop);
        let stop = copy.first_stop + stop;
        let ready = self.pass.labels.costs[copy.first_slot + platform.index()];
        if !self.pass.lines.may_catch_earlier(stop, ready) {
            return None;
        }
        let run = self.pass.lines.first_run(stop, runs, call, ready, *hint);
        *hint = Some(run);
        let departure = if run < runs.len() { runs.departure(run, call) } else { i64::MAX };
        let Prospect { end, potential } = self.prospect(copy, platform, self.rides - 1);
        if departure >= end.into() {
            self.pass.lines.rule_out(stop, runs, call, run);
            return None;
        }
        let key = departure as u32 + potential;
        // Where nodes are parked, riding on to the exits costs less than finding the run again.
        if key >= self.threshold && !self.parks_nodes {
            self.least_parked = self.least_parked.min(key);
            self.pass.lines.parked.insert(stop);
            return None;
        }
        self.pass.lines.ride_through(stop, runs, call, run).then_some(run)
    }
}
