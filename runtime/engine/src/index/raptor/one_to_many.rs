//! Costs from one origin to many destinations, for one departure or for many.
//!
//! Departures run from the last to the first and keep their labels (range RAPTOR), so each does only the work that its
//! earlier start allows. The way from the core to the destinations is the same for all, and takes them in SIMD lanes.

use super::{
    ends::find_entries,
    journeys::Memory,
    pass::Pass,
    pass_query::{Goal, PassQuery},
    search::{Pruning, Search},
    transit_core::{Direction, Routes, TransitCore, UNREACHED, narrow},
};
use crate::{
    engine::Stats,
    error::Error,
    index::cch::CchQuery,
    search::{Lease, Task},
};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::{array::from_fn, ops::Range};
use wayword_formats::{CoreArc, CoreId, Cost, Heads, Id, Ragged};

const LANES: usize = 16;

/// The way from one of an [`Egress`]'s nodes to a destination.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub position: u32,
    pub cost: u32,
}

/// How some destinations are reached from the core.
#[derive(Default)]
pub struct Egress {
    pub(super) nodes: Vec<CoreId>,
    positions: BTreeMap<CoreId, u32>,
    pub(super) ways: Ragged<usize, Way>,
}

impl Egress {
    /// Adds the destination that the task ends at. `cch` holds its search space.
    pub fn add(&mut self, core: TransitCore<'_>, task: &Task<'_>, cch: &CchQuery) {
        let mut entries = Vec::new();
        find_entries(core, task, Direction::Backward, cch, &mut entries);
        entries.sort_unstable_by_key(|entry| (entry.head, entry.weight));
        entries.dedup_by_key(|entry| entry.head);
        let is_needed = needed(core, &entries);
        let Self { nodes, positions, ways } = self;
        ways.push(entries.iter().zip(is_needed).filter(|&(_, is_needed)| is_needed).map(|(entry, _)| {
            let position = *positions.entry(entry.head).or_insert_with(|| {
                nodes.push(entry.head);
                nodes.len() as u32 - 1
            });
            Way { position, cost: entry.weight }
        }));
    }
}

/// An entry is not needed if a sweep carries its label on to another, at no greater cost. Only arcs down between high
/// nodes and arcs up from exits count, so no two entries stand in for each other.
fn needed(core: TransitCore<'_>, entries: &[CoreArc]) -> Vec<bool> {
    let find = |node: CoreId| entries.binary_search_by_key(&node, |entry| entry.head).ok();
    let [forward, backward] = [core.sweeps(Direction::Forward), core.sweeps(Direction::Backward)];
    let mut is_needed = vec![true; entries.len()];
    for (number, entry) in entries.iter().enumerate() {
        let covers = |near: &CoreArc, weight: u32, far: &CoreArc| near.weight.saturating_add(weight) <= far.weight;
        if core.exits().contains(&entry.head.index()) {
            let mut arcs = forward.arcs(entry.head, Heads::Upper);
            is_needed[number] =
                !arcs.any(|arc| find(arc.head).is_some_and(|high| covers(&entries[high], arc.weight, entry)));
            continue;
        }
        for arc in backward.arcs(entry.head, Heads::Upper) {
            if let Some(above) = find(arc.head).filter(|&above| covers(entry, arc.weight, &entries[above])) {
                is_needed[above] = false;
            }
        }
    }
    is_needed
}

/// The search from one origin.
pub(super) struct RangeSearch<'a> {
    pub core: TransitCore<'a>,
    pub task: &'a Task<'a>,
    pub memory: Lease<'a, Memory>,
    /// The first departure, in Unix milliseconds.
    pub origin: i64,
    /// Each platform with the walk to it.
    access: Vec<CoreArc>,
    catchable: Vec<CoreArc>,
    pub stats: &'a mut Stats,
}

impl<'a> RangeSearch<'a> {
    /// `cch` holds the origin's search space, and `departures` runs from the first to the last.
    pub fn new(
        core: TransitCore<'a>,
        task: &'a Task<'a>,
        cch: &CchQuery,
        departures: Range<i64>,
        stats: &'a mut Stats,
    ) -> Result<Self, Error> {
        task.limits.check(core.copies() * (core.stride() + 2 * core.stop_stride()) * size_of::<u32>(), 0)?;
        let mut memory = task.pool.lease::<Memory>();
        memory.schedules.cover(&core, departures.start..departures.end + i64::from(narrow(task.bound)));
        find_entries(core, task, Direction::Forward, cch, &mut memory.entries[Direction::Forward as usize]);
        Ok(Self { core, task, memory, origin: departures.start, access: Vec::new(), catchable: Vec::new(), stats })
    }

    /// The earliest arrival at a destination by the departures so far, counted from the first of all.
    pub fn arrival_at(&self, egress: &Egress, destination: usize) -> u32 {
        let by = |way: &Way| arrival(self.core, &self.memory.passes[0], egress.nodes[way.position as usize]) + way.cost;
        egress.ways[destination].iter().map(by).fold(UNREACHED, u32::min)
    }

    fn search(&mut self, delay: u32) -> Result<(), Error> {
        let Memory { passes: [pass, ..], potentials, schedules, .. } = &mut *self.memory;
        let bound = narrow(self.task.bound + Cost(delay.into()));
        let pass_query = PassQuery::forward(self.origin, bound, Goal::Everywhere);
        let search = Search::new(self.core, pass_query, Pruning::Landmarks(potentials), pass);
        search.run(&[], schedules.current(), self.task.limits, self.stats)
    }

    /// Runs the last departure, and notes the walks to the platforms for the others.
    pub fn begin(&mut self, delay: u32) -> Result<(), Error> {
        let Memory { passes: [pass, ..], entries: [entries, _], potentials, .. } = &mut *self.memory;
        potentials.reset(self.core);
        pass.reset(self.core, Goal::Everywhere);
        pass.enter(self.core, Direction::Forward, entries, delay);
        if delay > 0 {
            let bound = narrow(self.task.bound + Cost(delay.into()));
            let pass_query = PassQuery::forward(self.origin, bound, Goal::Everywhere);
            Search::new(self.core, pass_query, Pruning::Landmarks(potentials), pass).walk_on();
            let reached = self.core.platforms().zip(&pass.labels.costs).filter(|&(_, &cost)| cost < bound);
            self.access
                .extend(reached.map(|(platform, cost)| CoreArc { head: CoreId::new(platform), weight: cost - delay }));
        }
        self.search(delay)
    }

    /// Runs an earlier departure, but only from the platforms at which it may catch an earlier run.
    pub fn start_earlier(&mut self, delay: u32) -> Result<(), Error> {
        let pass = &mut self.memory.passes[0];
        let scheduled = self.core.scheduled_routes(Direction::Forward);
        let live = self.core.live_routes(Direction::Forward);
        let gains_on = |routes: &Routes<'_>, walk: &CoreArc| {
            let mut stops = routes.stops.boardings(walk.head).map(|boarding| boarding.stop as usize);
            stops.any(|stop| pass.lines.may_catch_earlier(routes.first_stop + stop, walk.weight + delay))
        };
        let gains =
            |walk: &&CoreArc| gains_on(&scheduled, walk) || live.as_ref().is_some_and(|live| gains_on(live, walk));
        self.catchable.clear();
        self.catchable.extend(self.access.iter().filter(gains));
        pass.enter(self.core, Direction::Forward, &self.catchable, delay);
        self.search(delay)
    }

    /// The costs, with a row for each destination and a column for each departure. `N` departures are taken at a time.
    fn costs<const N: usize>(&mut self, egress: &Egress, step: u32, count: usize) -> Result<Vec<u32>, Error> {
        let mut costs = vec![u32::MAX; egress.ways.len() * count];
        // Signed lanes have a minimum in every SIMD instruction set. Shifted so, a label plus a way cannot overflow.
        let mut arrivals = vec![[0i32; N]; egress.nodes.len()];
        for first in (0..count).step_by(N).rev() {
            let departures = first..count.min(first + N);
            for departure in departures.clone().rev() {
                let delay = departure as u32 * step;
                if departure + 1 == count { self.begin(delay) } else { self.start_earlier(delay) }?;
                for (lanes, &node) in arrivals.iter_mut().zip(&egress.nodes) {
                    lanes[departure - first] = arrival(self.core, &self.memory.passes[0], node) as i32 + i32::MIN;
                }
            }
            for (destination, row) in costs.chunks_mut(count).enumerate() {
                let mut least = [i32::MAX; N];
                for way in &egress.ways[destination] {
                    let lanes = &arrivals[way.position as usize];
                    least = from_fn(|lane| least[lane].min(lanes[lane].wrapping_add(way.cost as i32)));
                }
                for (departure, least) in departures.clone().zip(least) {
                    let since_first = least.wrapping_sub(i32::MIN) as u32;
                    row[departure] = if since_first < UNREACHED {
                        since_first.saturating_sub(departure as u32 * step)
                    } else {
                        u32::MAX
                    };
                }
            }
        }
        Ok(costs)
    }
}

/// The least label of a node in any copy that a route may end in.
fn arrival(core: TransitCore<'_>, pass: &Pass, node: CoreId) -> u32 {
    let costs =
        core.first_copies(Direction::Backward).map(|copy| pass.labels.costs[copy * core.stride() + node.index()]);
    costs.fold(UNREACHED, u32::min)
}

/// For each destination in turn, the least cost with a ride from each of `count` departures, `step` milliseconds apart.
/// A cost that is not below the task's bound means that there is no such journey. `cch` holds the origin's search space.
pub fn costs_by_departure(
    core: TransitCore<'_>,
    task: &Task<'_>,
    cch: &CchQuery,
    egress: &Egress,
    (first, step, count): (i64, u32, usize),
    stats: &mut Stats,
) -> Result<Vec<u32>, Error> {
    task.limits.check(egress.ways.len() * count * size_of::<u32>(), 0)?;
    let mut range = RangeSearch::new(core, task, cch, first..first + i64::from(step) * count as i64, stats)?;
    match count {
        1 => range.costs::<1>(egress, step, count),
        _ => range.costs::<LANES>(egress, step, count),
    }
}
