//! The passes that answer each kind of query between two ends.

use super::{
    ends::{Potentials, find_entries},
    labels::{ANY, Later, OppositeLabels},
    legs::Legs,
    pass::Pass,
    pass_query::{Choice, Goal, PassQuery},
    schedule::Schedules,
    search::{Pruning, Search},
    ties::{TieSearch, Ties},
    transit_core::{Direction, TransitCore, UNREACHED, narrow},
};
use crate::{
    error::{Error, damaged},
    index::{ComposedLegs, cch::CchQuery},
    search::{Failure, FreeList, Lease, Output, Path, Task},
};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use wayword_formats::{CoreArc, Cost, Rank, VertexId};

/// One of a query's passes. A pass can be pruned by the labels of a pass that is listed before it.
#[derive(Clone, Copy)]
pub(super) enum PassId {
    Outer,
    Backward,
    Forward,
}

#[derive(Default)]
pub(super) struct Memory {
    pub passes: [Pass; 3],
    /// By direction.
    pub entries: [Vec<CoreArc>; 2],
    pub potentials: Potentials,
    pub later: Later,
    pub schedules: Schedules,
    pub cch: CchQuery,
    ties: Ties,
    pub legs: Legs,
    /// With outer legs, the best route that takes no ride.
    rideless: Path,
}

/// A journey with rides. Its times are Unix milliseconds.
#[derive(Clone, Copy)]
pub struct Journey {
    pub depart: i64,
    pub arrive: i64,
    pub rides: u32,
}

impl Journey {
    pub fn cost(self) -> Cost {
        Cost((self.arrive - self.depart) as u64)
    }
}

/// A callback for each journey that is found, with its path.
pub type Report<'r> = &'r mut dyn FnMut(Journey, &Path) -> Result<(), Failure>;

/// One query. It finds only journeys that ride, and that are quicker than any route without a ride.
pub struct Raptor<'a> {
    pub(super) core: TransitCore<'a>,
    /// Its bound is at most the cost without a ride.
    pub(super) task: Task<'a>,
    pub(super) memory: Lease<'a, Memory>,
    pub(super) out: Output<'a>,
    pub(super) outer: Option<Box<ComposedLegs<'a>>>,
    /// The least cost below the task's bound of a route that takes no ride.
    pub without_rides: Option<Cost>,
    /// The direction that the potentials are for.
    aim: Option<Direction>,
}

impl<'a> Raptor<'a> {
    /// Connects the task's ends to the core. No pass may leave `times`.
    pub fn new(
        core: TransitCore<'a>,
        task: Task<'a>,
        outer: Option<Box<ComposedLegs<'a>>>,
        times: Range<i64>,
        out: Output<'a>,
    ) -> Result<Self, Error> {
        task.limits.check(core.copies() * (core.stride() + 2 * core.stop_stride()) * size_of::<u32>(), 0)?;
        let mut memory = task.pool.lease::<Memory>();
        memory.schedules.cover(&core, times);
        let mut raptor = Self { core, task, memory, out, outer, without_rides: None, aim: None };
        raptor.connect()?;
        Ok(raptor)
    }

    fn connect(&mut self) -> Result<(), Error> {
        let Self { core, task, memory, out: Output { stats, .. }, outer, without_rides, .. } = self;
        let Memory { entries, cch, rideless, .. } = &mut **memory;
        if core.allows_no_ride() {
            *without_rides = match outer {
                Some(outer) => outer.without_rides(&mut Output { path: rideless, stats })?,
                None => cch.run_in(core.overlay, core.overlay_state(), task, stats)?,
            };
            task.bound = without_rides.unwrap_or(task.bound);
        }
        for (direction, alone) in
            [(Direction::Forward, Task { last: &[], ..*task }), (Direction::Backward, Task { first: &[], ..*task })]
        {
            let entries = &mut entries[direction as usize];
            if let Some(outer) = outer {
                outer.find_entries(*core, direction, task.bound, entries);
                continue;
            }
            // Searches from both ends prune each other where they meet. If the pattern needs a ride, each must run alone.
            if !core.allows_no_ride() {
                cch.run_in(core.overlay, core.overlay_state(), &alone, stats)?;
            }
            find_entries(*core, task, direction, cch, entries);
        }
        Ok(())
    }

    /// Changes the range of times that passes must stay within.
    pub fn cover(&mut self, times: Range<i64>) {
        self.memory.schedules.cover(&self.core, times);
    }

    pub fn unpack_without_rides(&mut self) -> Result<&Path, Error> {
        match self.outer {
            Some(_) => self.out.path.clone_from(&self.memory.rideless),
            None => self.memory.cch.path(self.core.overlay, &self.task, self.out.path)?,
        }
        Ok(self.out.path)
    }

    /// A journey with rides must cost less than this.
    pub fn bound(&self) -> Cost {
        self.task.bound
    }

    /// Runs a pass, and gives its Pareto front. `opposite` names the earlier pass that prunes this pass, and the time
    /// between their origins. Without it, landmarks prune the pass.
    pub(super) fn run(
        &mut self,
        pass_id: PassId,
        pass_query: PassQuery<'_>,
        opposite: Option<(PassId, u32)>,
    ) -> Result<&[Choice], Error> {
        let Memory { passes, entries, potentials, later, schedules, .. } = &mut *self.memory;
        let (earlier, rest) = passes.split_at_mut(pass_id as usize);
        let pass = &mut rest[0];
        let finishes = &entries[pass_query.direction.opposite() as usize];
        let pruning = match opposite {
            Some((other, span)) => {
                let labels = &earlier[other as usize].labels;
                Pruning::Opposite(OppositeLabels { labels, span, rides: pass_query.most_rides })
            }
            None => {
                if self.aim.replace(pass_query.direction) != Some(pass_query.direction) {
                    potentials.aim(self.core, pass_query.direction, finishes);
                }
                match pass_query.goal {
                    Goal::Below(_) => Pruning::Window(potentials, later, (pass_query.origin - later.origin) as u32),
                    _ => Pruning::Landmarks(potentials),
                }
            }
        };
        pass.reset(self.core, pass_query.goal);
        pass.enter(self.core, pass_query.direction, &entries[pass_query.direction as usize], 0);
        let search = Search::new(self.core, pass_query, pruning, pass);
        search.run(finishes, schedules.current(), self.task.limits, self.out.stats)?;
        Ok(&pass.front)
    }

    /// The Pareto front of the last outer pass.
    pub(super) fn outer_front(&self) -> &[Choice] {
        &self.memory.passes[PassId::Outer as usize].front
    }

    /// Chooses among a journey's ties, by a forward pass from its departure, and gives its path.
    pub(super) fn unpack(&mut self, pass_id: PassId, journey: Journey) -> Result<&Path, Failure> {
        self.choose(pass_id, journey)?;
        self.unpack_chosen()
    }

    /// False if the journey's rides are `ANY`, and it has too many ties to choose among without counting them first.
    fn choose(&mut self, pass_id: PassId, journey: Journey) -> Result<bool, Error> {
        let Memory { passes, entries, schedules, ties, .. } = &mut *self.memory;
        let labels = &passes[pass_id as usize].labels;
        let opposite = OppositeLabels { labels, span: narrow(journey.cost()), rides: journey.rides };
        let backward = self.core.sweeps(Direction::Backward);
        let search = TieSearch { core: self.core, backward, opposite, arrival: journey.arrive, entries, ties };
        search.run(schedules.current(), self.task.limits, self.out.stats)
    }

    fn unpack_chosen(&mut self) -> Result<&Path, Failure> {
        let Memory { ties, legs, .. } = &mut *self.memory;
        legs.unpack(self.core, &self.task, (&ties.stages, ties.egress), self.outer.as_deref_mut(), &mut self.out)?;
        Ok(self.out.path)
    }

    /// The journey that leaves when a choice of the backward pass from `due` does, and arrives first.
    pub(super) fn complete(&mut self, due: i64, choice: Choice) -> Result<Journey, Error> {
        let depart = due - i64::from(choice.cost);
        let pass_query =
            PassQuery { most_rides: choice.rides, ..PassQuery::forward(depart, choice.cost + 1, Goal::Front) };
        let front = self.run(PassId::Forward, pass_query, Some((PassId::Backward, choice.cost)))?;
        let Choice { cost, rides } = *front.last().ok_or_else(damaged)?;
        Ok(Journey { depart, arrive: depart + i64::from(cost), rides })
    }

    pub fn earliest_arrival(&mut self, depart: i64) -> Result<Option<Cost>, Error> {
        let front =
            self.run(PassId::Outer, PassQuery::forward(depart, narrow(self.task.bound), Goal::LeastCost), None)?;
        Ok(front.last().map(|best| Cost(best.cost.into())))
    }

    /// The path for the cost that [`Self::earliest_arrival`] has just found, with the fewest rides.
    pub fn unpack_earliest(&mut self, depart: i64, cost: Cost) -> Result<&Path, Failure> {
        let span = narrow(cost);
        let arrive = depart + i64::from(span);
        if self.choose(PassId::Outer, Journey { depart, arrive, rides: ANY })? {
            return self.unpack_chosen();
        }
        let pass_query = PassQuery::backward(arrive, span + 1, Goal::FewestRides, depart);
        let fewest =
            *self.run(PassId::Backward, pass_query, Some((PassId::Outer, span)))?.first().ok_or_else(damaged)?;
        let journey = self.complete(arrive, Choice { cost: span, ..fewest })?;
        self.unpack(PassId::Forward, journey)
    }

    /// The least cost with a penalty for each ride, if that is below `bound`, and its path.
    pub fn lightest(&mut self, depart: i64, penalty: Cost, bound: Cost) -> Result<Option<Cost>, Failure> {
        let weight = |choice: &Choice| Cost(u64::from(choice.cost) + u64::from(choice.rides) * penalty.0);
        let front = self.run(PassId::Outer, PassQuery::forward(depart, narrow(self.task.bound), Goal::Front), None)?;
        let Some(best) = front.iter().copied().min_by_key(weight).filter(|best| weight(best) < bound) else {
            return Ok(None);
        };
        self.unpack(PassId::Outer, Journey { depart, arrive: depart + i64::from(best.cost), rides: best.rides })?;
        Ok(Some(weight(&best)))
    }

    /// How long before `due` the last whole second is at which one can leave.
    pub fn least_lead(&mut self, due: i64) -> Result<Option<Cost>, Error> {
        let front =
            self.run(PassId::Outer, PassQuery::backward(due, narrow(self.task.bound), Goal::LeastCost, 0), None)?;
        Ok(front.last().map(|best| Cost(best.cost.into())))
    }

    /// The earliest arrival for each number of rides, the fewest first.
    pub fn choices_from(&mut self, depart: i64, report: Report<'_>) -> Result<(), Failure> {
        self.run(PassId::Outer, PassQuery::forward(depart, narrow(self.task.bound), Goal::Front), None)?;
        self.report_front(depart, report)
    }

    /// Reports the journeys that the outer pass from `depart` has found.
    pub(super) fn report_front(&mut self, depart: i64, report: Report<'_>) -> Result<(), Failure> {
        for Choice { cost, rides } in self.outer_front().to_vec() {
            let journey = Journey { depart, arrive: depart + i64::from(cost), rides };
            report(journey, self.unpack(PassId::Outer, journey)?)?;
        }
        Ok(())
    }

    /// The latest departure for each number of rides, the fewest first, that is less than `bound` before `due`.
    pub fn choices_until(&mut self, due: i64, bound: Cost, report: Report<'_>) -> Result<(), Failure> {
        let pass_query = PassQuery::backward(due, narrow(bound), Goal::Front, 0);
        for choice in self.run(PassId::Backward, pass_query, None)?.to_vec() {
            let journey = self.complete(due, choice)?;
            report(journey, self.unpack(PassId::Forward, journey)?)?;
        }
        Ok(())
    }
}

/// The vertices that the last query's passes reached, and the nodes of the overlay around its ends.
pub fn reached(core: TransitCore<'_>, free_list: &FreeList) -> (Vec<VertexId>, Vec<Rank>) {
    let mut vertices = Vec::new();
    let mut ranks = Vec::new();
    for memory in free_list.all::<Memory>() {
        for costs in memory.passes.iter().flat_map(|pass| pass.labels.costs.chunks(core.stride().max(1))) {
            let nodes = core.rounds.nodes.iter().zip(costs);
            vertices.extend(nodes.filter(|&(_, &cost)| cost < UNREACHED).map(|(node, _)| node.vertex));
        }
        ranks.extend(memory.cch.search_space().map(|node| node.rank));
    }
    (vertices, ranks)
}
