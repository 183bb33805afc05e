//! Journeys by rounds under preferences: McRAPTOR, with labels of time, extras and rides.
//!
//! One factor weighs all walking, so the quickest walk between two nodes is also the lightest, and the core of the pattern
//! without its preferences serves. Only the ways between a location and its first node weigh otherwise.

mod bags;
mod search;

use super::{
    ends::find_entries,
    journeys::Memory,
    transit_core::{Direction, TransitCore},
    window::Window,
};
use crate::{
    error::{Error, damaged},
    metric::Product,
    search::{Failure, Lease, Output, Task},
    snap::Terminal,
};
use alloc::vec::Vec;
use search::{Labels, Search};
use wayword_formats::{CoreArc, Cost, Extra};

const WHOLE: u64 = Extra::WHOLE as u64;

/// The terminals of one end whose extras differ equally from what the factor would give their time.
struct Group {
    /// Each costs its time alone.
    terminals: Vec<Terminal>,
    offset: i64,
}

/// A way between an end and the core.
#[derive(Clone, Copy)]
struct Entry {
    arc: CoreArc,
    extra: u64,
    group: usize,
}

/// Exclusive bounds on a journey.
#[derive(Clone, Copy)]
pub struct Limit {
    pub weight: Cost,
    pub time: Cost,
    /// With the most rides, the best journey is found for each number of rides.
    pub most_rides: Option<u32>,
}

/// A journey that no other beats.
#[derive(Clone, Copy)]
pub struct Optimum {
    /// From the search's origin to the journey's departure.
    pub delay: u32,
    pub time: Cost,
    pub weight: Cost,
    /// 0 where rides are not counted.
    pub rides: u32,
    way: Way,
}

#[derive(Clone, Copy)]
enum Way {
    /// The groups of its two ends.
    OnFoot([usize; 2]),
    /// Its last label, and the entry from there to the far end.
    Riding(u32, Entry),
}

/// One query.
pub struct WeighedRaptor<'a> {
    core: TransitCore<'a>,
    /// It measures time alone, and has no terminals.
    task: Task<'a>,
    weighed: Product<'a>,
    share: u64,
    /// By direction.
    groups: [Vec<Group>; 2],
    entries: [Vec<Entry>; 2],
    memory: Lease<'a, Memory>,
    labels: Lease<'a, Labels>,
}

fn groups(terminals: &[Terminal], share: u64) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for &terminal in terminals {
        let cost = terminal.access.cost();
        let offset = (terminal.access.extra().0 * WHOLE) as i64 - (cost.0 * share) as i64;
        let position = groups.iter().position(|group| group.offset == offset).unwrap_or(groups.len());
        if position == groups.len() {
            groups.push(Group { terminals: Vec::new(), offset });
        }
        groups[position].terminals.push(Terminal { cost, ..terminal });
    }
    groups
}

impl<'a> WeighedRaptor<'a> {
    /// Connects the task's ends to the core. `unweighed` is the task's product without its preferences.
    pub fn new(
        core: TransitCore<'a>,
        task: Task<'a>,
        unweighed: Product<'a>,
        share: u32,
        out: &mut Output<'_>,
    ) -> Result<Self, Error> {
        task.limits.check(core.copies() * (core.stride() + core.stop_stride()) * size_of::<u32>(), 0)?;
        let share = u64::from(share);
        let groups = [task.first, task.last].map(|terminals| groups(terminals, share));
        let weighed = task.product;
        let task = Task { product: unweighed, first: &[], last: &[], ..task };
        let mut memory = task.pool.lease::<Memory>();
        let mut entries = [Vec::new(), Vec::new()];
        for direction in [Direction::Forward, Direction::Backward] {
            let side = direction as usize;
            let Memory { cch, entries: [arcs, _], .. } = &mut *memory;
            for (number, Group { terminals, offset }) in groups[side].iter().enumerate() {
                let alone =
                    if side == 0 { Task { first: terminals, ..task } } else { Task { last: terminals, ..task } };
                cch.run_in(core.overlay, core.overlay_state(), &alone, out.stats)?;
                find_entries(core, &alone, direction, cch, arcs);
                let extra = |arc: CoreArc| (u64::from(arc.weight) * share).saturating_add_signed(*offset);
                entries[side].extend(arcs.iter().map(|&arc| Entry { arc, extra: extra(arc), group: number }));
            }
        }
        Ok(Self { core, task, weighed, share, groups, entries, memory, labels: task.pool.lease() })
    }

    fn between<'g>(task: Task<'g>, groups: &'g [Vec<Group>; 2], [first, last]: [usize; 2]) -> Task<'g> {
        Task { first: &groups[0][first].terminals, last: &groups[1][last].terminals, ..task }
    }

    /// The lightest route that passes a vertex and takes no ride.
    pub fn on_foot(&mut self, limit: Limit, out: &mut Output<'_>) -> Result<Option<Optimum>, Error> {
        let Self { core, task, share, groups, memory, .. } = self;
        let mut best: Option<Optimum> = None;
        let pairs = (0..groups[0].len()).flat_map(|first| (0..groups[1].len()).map(move |last| [first, last]));
        for pair @ [first, last] in pairs.filter(|_| core.allows_no_ride()) {
            let lightest = best.map_or(limit.weight, |best| best.weight);
            let task = Task { bound: limit.time.min(lightest), ..Self::between(*task, groups, pair) };
            let Some(time) = memory.cch.run_in(core.overlay, core.overlay_state(), &task, out.stats)? else { continue };
            let extra = (time.0 * *share).saturating_add_signed(groups[0][first].offset + groups[1][last].offset);
            let weight = time + Cost(extra / WHOLE);
            if weight < lightest {
                best = Some(Optimum { delay: 0, time, weight, rides: 0, way: Way::OnFoot(pair) });
            }
        }
        Ok(best)
    }

    /// The journeys that ride, from one departure or until one arrival. The lightest comes first.
    pub fn riding(
        &mut self,
        direction: Direction,
        origin: i64,
        limit: Limit,
        out: &mut Output<'_>,
    ) -> Result<Vec<Optimum>, Error> {
        let length = limit.time.0 as i64;
        self.memory
            .schedules
            .cover(&self.core, if direction.is_backward() { origin - length..origin } else { origin..origin + length });
        let mut optima = Search::new(self, direction, origin, limit, out.stats).once()?;
        optima.sort_by_cached_key(|optimum| optimum.weight.0);
        Ok(optima)
    }

    /// The journeys that ride, leave within a window, and that none beats in departure, weighed arrival and rides.
    pub fn riding_in(&mut self, window: Window, limit: Limit, out: &mut Output<'_>) -> Result<Vec<Optimum>, Error> {
        self.memory.schedules.cover(&self.core, window.first..window.end() + limit.time.0 as i64);
        Search::new(self, Direction::Forward, window.first, limit, out.stats).in_window(window)
    }

    /// Writes the path of an optimum: one on foot, or one of the last forward search.
    pub fn unpack(&mut self, optimum: Optimum, out: &mut Output<'_>) -> Result<(), Failure> {
        let Self { core, task, groups, memory, labels, .. } = self;
        match optimum.way {
            Way::OnFoot(pair) => {
                let task = Self::between(*task, groups, pair);
                memory.cch.run_in(core.overlay, core.overlay_state(), &task, out.stats)?.ok_or_else(damaged)?;
                Ok(memory.cch.path(core.overlay, &task, out.path)?)
            }
            Way::Riding(label, finish) => {
                let (first, stages, walked) = labels.stages(label);
                let task = Self::between(*task, groups, [first, finish.group]);
                memory.legs.unpack(*core, &task, (&stages, walked + finish.arc.weight), None, out)
            }
        }
    }
}
