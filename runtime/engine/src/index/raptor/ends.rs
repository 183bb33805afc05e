//! Where the two ends of a query meet the core, and landmark bounds towards either.

use super::transit_core::{Direction, TransitCore, UNREACHED, narrow};
use crate::{
    index::{cch::CchQuery, landmarks::GoalDistances},
    metric::Node,
    search::Task,
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedRounds, Block, CoreArc, CoreId, Cost, Id, Links, Rank};

/// Fills `entries` with the core nodes at which a pass starts, from the search space that `cch` holds for that end.
pub fn find_entries(
    core: TransitCore<'_>,
    task: &Task<'_>,
    direction: Direction,
    cch: &CchQuery,
    entries: &mut Vec<CoreArc>,
) {
    let too_long = task.product.metric.longest_walk().map_or(Cost::INFINITE, |longest| Cost(u64::from(longest) + 1));
    let mut entries = Entries::new(core, direction, task.bound.min(too_long), entries);
    for reached in cch.search_space() {
        let cost = if direction == Direction::Forward { reached.from_seeds } else { reached.to_goals };
        entries.add_links(reached.rank, cost);
    }
    entries.add_stops_in_cells(task, cch.in_cells(direction as usize));
    entries.add_stops(task);
}

/// Collects the core nodes at which a pass starts.
pub struct Entries<'a> {
    core: TransitCore<'a>,
    direction: Direction,
    bound: Cost,
    arcs: &'a mut Vec<CoreArc>,
    links: Links<'a>,
    /// Where among the linked ranks the next one is expected.
    next: usize,
}

impl<'a> Entries<'a> {
    pub fn new(core: TransitCore<'a>, direction: Direction, bound: Cost, arcs: &'a mut Vec<CoreArc>) -> Self {
        arcs.clear();
        Self { core, direction, bound, arcs, links: core.rounds.links(direction.is_backward()), next: 0 }
    }

    fn add(&mut self, head: Option<CoreId>, cost: Cost) {
        self.arcs.extend(head.filter(|_| cost < self.bound).map(|head| CoreArc { head, weight: narrow(cost) }));
    }

    /// Adds the core nodes that one node of the overlay is linked to.
    #[inline]
    fn add_links(&mut self, rank: Rank, cost: Cost) {
        let Self { bound, arcs, links, next, .. } = self;
        if cost >= *bound {
            return;
        }
        let is_at = |position: usize| position < links.ranks.len() && links.ranks.at(position) == rank;
        // Most nodes of a search space follow the one before.
        if !is_at(*next) {
            *next = links.ranks.partition_point(|other| other < rank);
            if !is_at(*next) {
                return;
            }
        }
        links.for_each(*next, |CoreArc { head, weight }| {
            let cost = cost + Cost(weight.into());
            if cost < *bound {
                arcs.push(CoreArc { head, weight: narrow(cost) });
            }
        });
        *next += 1;
    }

    /// Adds the links of a search space of any size, which comes in order of rank. `least` is scratch memory.
    pub fn add_least(&mut self, space: impl ExactSizeIterator<Item = (Rank, Cost)>, least: &mut Vec<u32>) {
        /// If the space has one in this many of the linked nodes, reading them all is quicker than looking each up.
        const DENSE: usize = 16;
        let rounds = self.core.rounds;
        if space.len() * DENSE < rounds.ranks.len() {
            return space.for_each(|(rank, cost)| self.add_links(rank, cost));
        }
        least.clear();
        least.resize(rounds.nodes.len(), u32::MAX);
        let mut position = 0;
        for (rank, cost) in space {
            while rounds.ranks.get(position).is_some_and(|other| other < rank) {
                position += 1;
            }
            if rounds.ranks.get(position) == Some(rank) {
                self.links.for_each(position, |CoreArc { head, weight }| {
                    least[head.index()] = least[head.index()].min(narrow(cost).saturating_add(weight));
                });
            }
        }
        for (number, &cost) in least.iter().enumerate() {
            self.add(Some(CoreId::new(number)), Cost(cost.into()));
        }
    }

    /// An overlay without cells has no links to the stops that an end reaches inside its own.
    pub fn add_stops_in_cells(&mut self, task: &Task<'_>, reached: &[(Node, Cost)]) {
        let core = self.core;
        let first_stop_vertex = core.timetable.first_door.to_native();
        for &(node, cost) in reached.iter().filter(|(node, _)| node.vertex.0 >= first_stop_vertex) {
            match self.direction {
                Direction::Forward => self.add_platforms(task, node, cost),
                Direction::Backward => self.add(core.find(core.exits(), node), cost),
            }
        }
    }

    fn add_platforms(&mut self, task: &Task<'_>, gate: Node, cost: Cost) {
        let core = self.core;
        task.product.arcs_from(gate, |_, edge, head| {
            let is_platform = core.timetable.platform(head.vertex).is_some();
            self.add(is_platform.then(|| core.find(core.platforms(), head)).flatten(), cost + edge.cost());
        });
    }

    /// An end at a stop may need no edge of the overlay.
    pub fn add_stops(&mut self, task: &Task<'_>) {
        let core = self.core;
        if self.direction == Direction::Backward {
            return task.last.iter().for_each(|goal| self.add(core.find(core.exits(), goal.node), goal.cost));
        }
        task.first.iter().for_each(|seed| self.add_platforms(task, seed.node, seed.cost));
    }
}

/// Each core node's lower bound on the rest of the way, worked out when it is first needed.
#[derive(Default)]
pub struct Potentials {
    /// 0 for a bound that has not been worked out yet.
    pub known: Vec<u32>,
    /// `None` for a pass without a target.
    goals: Option<[GoalDistances; 2]>,
    is_backward: bool,
}

impl Potentials {
    /// Sets every bound to 0.
    pub fn reset(&mut self, core: TransitCore<'_>) {
        self.known.clear();
        self.known.resize(core.stride(), 0);
        self.goals = None;
    }

    /// `finishes` are the entries of the other direction.
    pub fn aim(&mut self, core: TransitCore<'_>, direction: Direction, finishes: &[CoreArc]) {
        self.reset(core);

        self.is_backward = direction == Direction::Backward;
        let unit = core.rounds.unit.to_native().max(1);
        let mut goals = [GoalDistances::default(); 2];
        for finish in finishes {
            let steps = u16::try_from(finish.weight / unit).unwrap_or(u16::MAX);
            for (goals, block) in goals.iter_mut().zip(self.blocks(core.with_landmarks(), finish.head)) {
                goals.add(block, steps);
            }
        }
        self.goals = Some(goals);
    }

    fn blocks(&self, rounds: &ArchivedRounds, node: CoreId) -> [Block; 2] {
        let turned = |block: Block| if self.is_backward { Block { from: block.to, to: block.from } } else { block };
        let [first, second] = &rounds.landmarks.at(node);
        [turned(*first), turned(*second)]
    }

    /// Reads the distances in place, since copying them takes longer than the arithmetic.
    #[inline(never)]
    fn work_out(&mut self, rounds: &ArchivedRounds, node: CoreId) -> u32 {
        let Some(goals) = &self.goals else { return 0 };
        let mut bounds = [0; Block::LANES];
        for (goals, block) in goals.iter().zip(rounds.landmarks.in_place(node)) {
            let [from, to] = if self.is_backward { [&block.to, &block.from] } else { [&block.from, &block.to] };
            goals.raise(&mut bounds, |lane| [from[lane].to_native(), to[lane].to_native()]);
        }
        let bound = match bounds.into_iter().fold(0, u16::max) {
            Block::UNREACHABLE => UNREACHED,
            steps => u32::from(steps).saturating_mul(rounds.unit.to_native()).min(UNREACHED),
        };
        self.known[node.index()] = bound;
        bound
    }

    #[inline(always)]
    pub fn at(&mut self, rounds: &ArchivedRounds, node: CoreId) -> u32 {
        match self.known[node.index()] {
            0 if self.goals.is_some() => self.work_out(rounds, node),
            known => known,
        }
    }
}
