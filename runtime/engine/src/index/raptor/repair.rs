//! Makes a core's landmark distances hold again, where live data has quicker rides than the timetable.
//!
//! Differences of landmark distances are lower bounds as long as every arc keeps the triangle inequality. So each distance
//! that a live ride undercuts is lowered, and so is whatever follows from it. The repair runs in rounds like RAPTOR, with
//! all landmarks side by side in SIMD lanes, and each ride at its least time.

use super::{
    bitset::Bitset,
    transit_core::{Direction, Routes, TransitCore},
};
use alloc::{vec, vec::Vec};
use core::array::from_fn;
use wayword_formats::{ArchivedTimetable, Block, Column, CoreId, Heads, Id, LineId, NodeKinds, Sweeps};

/// A node's distances from all landmarks or, backwards, to them.
type Lanes = [u16; 2 * Block::LANES];

const NOWHERE: Lanes = [Block::UNREACHABLE; _];

// Plain loops over the lanes compile to SIMD, where `map` and `from_fn` do not.
#[inline(always)]
fn after(mut lanes: Lanes, steps: u16) -> Lanes {
    for distance in &mut lanes {
        // An unreachable distance stays unreachable, and any other saturates just below that.
        *distance += steps.min(Block::FARTHEST.saturating_sub(*distance));
    }
    lanes
}

/// Returns whether any lane was lowered.
#[inline(always)]
fn lower_lanes(known: &mut Lanes, offer: Lanes) -> bool {
    let mut any = 0;
    for (distance, offer) in known.iter_mut().zip(offer) {
        let gain = distance.saturating_sub(offer);
        *distance -= gain;
        any |= gain;
    }
    any != 0
}

fn steps(millis: u32, unit: u32) -> u16 {
    u16::try_from(millis / unit).unwrap_or(u16::MAX)
}

/// For a line, the least steps from each call to the next, and at each stop between, in turn.
fn least_gaps(timetable: &ArchivedTimetable, line: LineId, unit: u32) -> Vec<u16> {
    let calls = timetable.calls.of(line).len();
    let mut firsts = Vec::from_iter(timetable.trips.of(line).iter().map(|trip| trip.first_timing as usize));
    firsts.sort_by_cached_key(|&first| first as u64);
    firsts.dedup();
    let mut seconds = vec![u32::MAX; 2 * calls - 1];
    // Backwards, the first call is the last.
    seconds[0] = 0;
    for first in firsts {
        let timings = timetable.timings.range(first..first + calls);
        for call in 1..calls {
            let [before, here] = [timings.at(call - 1), timings.at(call)];
            seconds[2 * call - 1] = seconds[2 * call - 1].min(here.arrive.saturating_sub(before.depart));
            seconds[2 * call] = seconds[2 * call].min(here.depart.saturating_sub(here.arrive));
        }
    }
    seconds.into_iter().map(|seconds| steps(seconds.saturating_mul(1000), unit)).collect()
}

/// The repair of the distances in one direction.
struct Repair<'a> {
    sweeps: Sweeps<'a>,
    kinds: NodeKinds,
    direction: Direction,
    unit: u32,
    distances: Vec<Lanes>,
    /// The nodes whose arcs up and down, and whose boardings, have yet to be tried.
    due: [Bitset; 3],
}

impl Repair<'_> {
    #[inline(always)]
    fn lower(&mut self, node: CoreId, offer: Lanes) {
        if lower_lanes(&mut self.distances[node.index()], offer) {
            self.due.iter_mut().for_each(|due| due.insert(node.index()));
        }
    }

    fn is_boarded(&self, node: usize) -> bool {
        self.kinds.is_boarded(CoreId::new(node), self.direction.is_backward())
    }

    fn relax(&mut self, node: usize, heads: Heads) {
        if !self.is_boarded(node) {
            let from = self.distances[node];
            let arcs = self.sweeps.arcs(CoreId::new(node), heads);
            arcs.for_each(|arc| self.lower(arc.head, after(from, steps(arc.weight, self.unit))));
        }
    }

    /// Returns whether any node was due.
    fn sweep(&mut self) -> bool {
        let mut words = self.due[0].words();
        let mut has_swept = false;
        while let Some(node) = self.due[0].pop_first(&mut words) {
            self.relax(node, Heads::Upper);
            if node < self.kinds.first_high as usize {
                self.relax(node, Heads::Lower);
            }
            has_swept = true;
        }
        let mut words = self.due[1].words();
        while let Some(node) = self.due[1].pop_last(&mut words) {
            self.relax(node, Heads::Stops);
            if node >= self.kinds.first_high as usize {
                self.relax(node, Heads::Lower);
            }
            has_swept = true;
        }
        has_swept
    }

    fn scan(&mut self, routes: &Routes<'_>, service: usize, gaps: &[u16]) {
        let direction = self.direction;
        let gap = |at: usize| gaps[if direction == Direction::Forward { at } else { gaps.len() - 1 - at }];
        let mut aboard = NOWHERE;
        for (call, stop) in routes.stops.span(service).enumerate() {
            if call > 0 {
                aboard = after(aboard, gap(2 * call - 1));
                if let Some(exit) = routes.stops.alight(stop).some() {
                    self.lower(exit, aboard);
                }
                aboard = after(aboard, gap(2 * call));
            }
            if let Some(platform) = routes.stops.board(stop).some() {
                lower_lanes(&mut aboard, self.distances[platform.index()]);
            }
        }
    }

    /// Scans each route whose line is marked. `gaps` caches the result of `least_gaps` for each line.
    fn scan_marked(&mut self, routes: &Routes<'_>, marked: &mut [bool], gaps: &mut [Vec<u16>]) {
        for (service, line) in routes.stops.lines().iter().enumerate() {
            let number = routes.first_line + line.index();
            if marked[number] && gaps[number].is_empty() {
                gaps[number] = least_gaps(routes.lines.timetable, line, self.unit);
            }
            if marked[number] {
                self.scan(routes, service, &gaps[number]);
            }
        }
        marked[routes.first_line..][..routes.lines.timetable.lines.len()].fill(false);
    }

    fn mark(&mut self, all_routes: [&Routes<'_>; 2], first_high: usize, marked: &mut [bool]) {
        let mut words = self.due[2].words();
        while let Some(node) = self.due[2].pop_below(&mut words, first_high) {
            for routes in all_routes.iter().filter(|_| self.is_boarded(node)) {
                let lines = routes.stops.boardings(CoreId::new(node)).map(|boarding| boarding.line);
                lines.for_each(|line| marked[routes.first_line + line.index()] = true);
            }
        }
    }

    fn run(&mut self, core: TransitCore<'_>, gaps: &mut [Vec<u16>]) {
        let direction = self.direction;
        let scheduled = core.scheduled_routes(direction);
        let Some(live) = core.live_routes(direction) else { return };
        let mut marked = Vec::from_iter((0..core.line_count()).map(|line| line >= live.first_line));
        loop {
            for routes in [&live, &scheduled] {
                self.scan_marked(routes, &mut marked, gaps);
            }
            if !self.sweep() {
                return;
            }
            self.mark([&scheduled, &live], core.exits().end, &mut marked);
        }
    }
}

/// The core must have its live routes.
pub fn repaired_landmarks(core: TransitCore<'_>) -> Column<CoreId, [Block; 2]> {
    let rounds = core.rounds;
    let count = rounds.nodes.len();
    let mut gaps = vec![Vec::new(); core.line_count()];
    let [from, to] = [Direction::Forward, Direction::Backward].map(|direction| {
        let lanes = |blocks: [Block; 2]| {
            let side = blocks.map(|block| if direction == Direction::Forward { block.from } else { block.to });
            // A node that the timetable never leads to has no distances at all.
            let is_unknown = blocks.iter().all(|block| block.from == [Block::UNREACHABLE; _] && block.to == [0; _]);
            if is_unknown { NOWHERE } else { from_fn(|lane| side[lane / Block::LANES][lane % Block::LANES]) }
        };
        let mut repair = Repair {
            sweeps: core.sweeps(direction),
            kinds: rounds.kinds(),
            direction,
            unit: rounds.unit.to_native().max(1),
            distances: rounds.landmarks.iter().map(lanes).collect(),
            due: Default::default(),
        };
        repair.due.iter_mut().for_each(|due| due.reset(count));
        // The arcs of such unknown nodes have never been relaxed, so the first sweep takes every node.
        repair.due[..2].iter_mut().for_each(|due| (0..count).for_each(|node| due.insert(node)));
        repair.run(core, &mut gaps);
        repair.distances
    });
    let block = |from: &Lanes, to: &Lanes, first: usize| Block {
        from: from_fn(|lane| from[first + lane]),
        to: from_fn(|lane| to[first + lane]),
    };
    from.iter().zip(&to).map(|(from, to)| [0, Block::LANES].map(|first| block(from, to, first))).collect()
}
