//! Where the two ends of a query meet the core, and landmark bounds towards either.

use super::transit_core::{Direction, TransitCore, UNREACHED, narrow};
use crate::{
    index::{cch::CchQuery, landmarks::GoalDistances},
    search::Task,
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedRounds, Block, CoreArc, CoreId, Cost, Id, Rank};

/// Fills `entries` with the core nodes at which a pass starts, from the search space that `cch` holds for that end.
pub fn find_entries(
    core: TransitCore<'_>,
    task: &Task<'_>,
    direction: Direction,
    cch: &CchQuery,
    entries: &mut Vec<CoreArc>,
) {
    let mut entries = Entries::new(core, direction, task.bound, entries);
    for reached in cch.search_space() {
        let cost = if direction == Direction::Forward { reached.from_seeds } else { reached.to_goals };
        entries.add_links(reached.rank, cost);
    }
    entries.add_stops(task);
}

/// Collects the core nodes at which a pass starts.
pub struct Entries<'a> {
    core: TransitCore<'a>,
    direction: Direction,
    bound: Cost,
    arcs: &'a mut Vec<CoreArc>,
}

impl<'a> Entries<'a> {
    pub fn new(core: TransitCore<'a>, direction: Direction, bound: Cost, arcs: &'a mut Vec<CoreArc>) -> Self {
        arcs.clear();
        Self { core, direction, bound, arcs }
    }

    fn add(&mut self, head: Option<CoreId>, cost: Cost) {
        self.arcs.extend(head.filter(|_| cost < self.bound).map(|head| CoreArc { head, weight: narrow(cost) }));
    }

    /// Adds the core nodes that one node of the overlay is linked to.
    fn add_links(&mut self, rank: Rank, cost: Cost) {
        if cost >= self.bound {
            return;
        }
        let ranks = self.core.rounds.ranks.all();
        let position = ranks.partition_point(|other| other < rank);
        if position < ranks.len() && ranks.at(position) == rank {
            let links = self.core.sweeps(self.direction).links.of(position);
            links.for_each(|link| self.add(Some(link.head), cost + Cost(link.weight.into())));
        }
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
        let links = &self.core.sweeps(self.direction).links;
        let mut position = 0;
        for (rank, cost) in space {
            while rounds.ranks.get(position).is_some_and(|other| other < rank) {
                position += 1;
            }
            if rounds.ranks.get(position) == Some(rank) {
                for CoreArc { head, weight } in links.of(position) {
                    least[head.index()] = least[head.index()].min(narrow(cost).saturating_add(weight));
                }
            }
        }
        for (number, &cost) in least.iter().enumerate() {
            self.add(Some(CoreId::new(number)), Cost(cost.into()));
        }
    }

    /// An end at a stop may need no edge of the overlay.
    pub fn add_stops(&mut self, task: &Task<'_>) {
        let core = self.core;
        if self.direction == Direction::Backward {
            return task.last.iter().for_each(|goal| self.add(core.find(core.exits(), goal.node), goal.cost));
        }
        for seed in task.first {
            task.product.arcs_from(seed.node, |_, edge, head| {
                let is_platform = core.timetable.platform(head.vertex).is_some();
                self.add(is_platform.then(|| core.find(core.platforms(), head)).flatten(), seed.cost + edge.cost());
            });
        }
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

    #[inline(always)]
    fn blocks(&self, rounds: &ArchivedRounds, node: CoreId) -> [Block; 2] {
        let turned = |block: Block| if self.is_backward { Block { from: block.to, to: block.from } } else { block };
        let [first, second] = &rounds.landmarks.at(node);
        [turned(*first), turned(*second)]
    }

    #[inline(always)]
    pub fn at(&mut self, rounds: &ArchivedRounds, node: CoreId) -> u32 {
        if let (0, Some(goals)) = (self.known[node.index()], &self.goals) {
            let blocks = self.blocks(rounds, node);
            self.known[node.index()] = match goals[0].bound(blocks[0]).max(goals[1].bound(blocks[1])) {
                Block::UNREACHABLE => UNREACHED,
                steps => u32::from(steps).saturating_mul(rounds.unit.to_native()).min(UNREACHED),
            };
        }
        self.known[node.index()]
    }
}
