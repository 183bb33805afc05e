//! The passes that answer each kind of query between two ends.

use super::{
    ends::{Potentials, find_entries},
    labels::{ANY, Circle, Later},
    legs::{Legs, OuterLegs},
    pass::Pass,
    pass_query::{Choice, Goal, PassQuery},
    schedule::Schedules,
    search::{Pruning, Search},
    ties::{Choosing, Ties},
    transit_core::{Direction, TransitCore, narrow},
};
use crate::{
    engine::Stats,
    error::{Error, damaged},
    index::cch::CchQuery,
    search::{Failure, Lease, Path, Task},
};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use wayword_formats::{CoreArc, Cost};

/// Which of a query's passes. Each is fenced by one before it.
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
    /// With the Unix millisecond that their costs count from.
    pub later: (Later, i64),
    pub schedules: Schedules,
    pub cch: CchQuery,
    ties: Ties,
    legs: Legs,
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

/// Hears of each journey that is found, with its path.
pub type Report<'r> = &'r mut dyn FnMut(Journey, &Path) -> Result<(), Failure>;

/// One query. It finds only journeys that ride, and that are quicker than any that does not.
pub struct Raptor<'a> {
    pub(super) core: TransitCore<'a>,
    /// Its bound is at most the cost without a ride.
    pub(super) task: Task<'a>,
    pub(super) memory: Lease<'a, Memory>,
    pub(super) stats: &'a mut Stats,
    pub(super) path: &'a mut Path,
    pub(super) outer: Option<Box<dyn OuterLegs + 'a>>,
    without_rides: Option<Cost>,
    /// The direction that the potentials are for.
    aim: Option<Direction>,
}

impl<'a> Raptor<'a> {
    /// Connects the task's ends to the core. No pass may leave `times`.
    pub fn new(
        core: TransitCore<'a>,
        task: Task<'a>,
        outer: Option<Box<dyn OuterLegs + 'a>>,
        times: Range<i64>,
        path: &'a mut Path,
        stats: &'a mut Stats,
    ) -> Result<Self, Error> {
        task.limits.check(core.copies() * (core.stride() + 2 * core.stop_stride()) * size_of::<u32>(), 0)?;
        let mut memory = task.pool.lease::<Memory>();
        memory.schedules.covering(&core, times);
        let mut raptor = Self { core, task, memory, stats, path, outer, without_rides: None, aim: None };
        raptor.connect()?;
        Ok(raptor)
    }

    fn connect(&mut self) -> Result<(), Error> {
        let Self { core, task, memory, stats, outer, without_rides, .. } = self;
        let Memory { entries, cch, rideless, .. } = &mut **memory;
        if core.allows_no_ride() {
            *without_rides = match outer {
                Some(outer) => outer.without_rides(rideless, stats)?,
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
            // Where the two searches meet, they stop each other.
            if !core.allows_no_ride() {
                cch.run_in(core.overlay, core.overlay_state(), &alone, stats)?;
            }
            find_entries(*core, task, direction, cch, entries);
        }
        Ok(())
    }

    /// Moves the times that passes may not leave.
    pub fn cover(&mut self, times: Range<i64>) {
        self.memory.schedules.covering(&self.core, times);
    }

    /// The least cost below the task's bound of a route that takes no ride.
    pub fn without_rides(&self) -> Option<Cost> {
        self.without_rides
    }

    pub fn unpack_without_rides(&mut self) -> Result<&Path, Error> {
        match self.outer {
            Some(_) => self.path.clone_from(&self.memory.rideless),
            None => self.memory.cch.path(self.core.overlay, &self.task, self.path)?,
        }
        Ok(self.path)
    }

    /// What a journey with rides must cost less than.
    pub fn bound(&self) -> Cost {
        self.task.bound
    }

    /// `fence` is an earlier pass, the time between the two origins, and nothing for a pass that landmarks guide.
    pub(super) fn run(
        &mut self,
        pass_id: PassId,
        pass_query: PassQuery<'_>,
        fence: Option<(PassId, u32)>,
    ) -> Result<&[Choice], Error> {
        let Memory { passes, entries, potentials, later: (later, first), schedules, .. } = &mut *self.memory;
        let (earlier, [pass, ..]) = passes.split_at_mut(pass_id as usize) else {
            unreachable!("each turn has its pass")
        };
        let finishes = &entries[pass_query.direction.opposite() as usize];
        let pruning = match fence {
            Some((pass_id, span)) => Pruning::Circle(Circle {
                labels: &earlier[pass_id as usize].labels,
                span,
                rides: pass_query.most_rides,
            }),
            None => {
                if self.aim.replace(pass_query.direction) != Some(pass_query.direction) {
                    potentials.aim(self.core, pass_query.direction, finishes);
                }
                match pass_query.goal {
                    Goal::Below(_) => Pruning::Window(potentials, later, (pass_query.origin - *first) as u32),
                    _ => Pruning::Landmarks(potentials),
                }
            }
        };
        pass.reset(self.core, pass_query.goal);
        pass.enter(self.core, pass_query.direction, &entries[pass_query.direction as usize], 0);
        Search::new(self.core, pass_query, pruning, pass).run(
            finishes,
            schedules.current(),
            self.task.limits,
            self.stats,
        )?;
        Ok(&pass.front)
    }

    pub(super) fn choice(&self, pass_id: PassId, number: usize) -> Option<Choice> {
        self.memory.passes[pass_id as usize].front.get(number).copied()
    }

    /// Chooses among a journey's ties, by a forward pass from its departure, and gives its path.
    pub(super) fn unpack(&mut self, pass_id: PassId, journey: Journey) -> Result<&Path, Failure> {
        self.choose(pass_id, journey)?;
        self.unpack_chosen()
    }

    /// False if the journey's rides are `ANY`, and it has too many ties to choose among without counting them first.
    fn choose(&mut self, pass_id: PassId, journey: Journey) -> Result<bool, Error> {
        let Memory { passes, entries, schedules, ties, .. } = &mut *self.memory;
        let fence =
            Circle { labels: &passes[pass_id as usize].labels, span: narrow(journey.cost()), rides: journey.rides };
        let choosing = Choosing { core: self.core, fence, arrival: journey.arrive, entries, ties };
        choosing.run(schedules.current(), self.task.limits, self.stats)
    }

    fn unpack_chosen(&mut self) -> Result<&Path, Failure> {
        let Memory { ties, legs, .. } = &mut *self.memory;
        legs.unpack(self.core, &self.task, ties, self.outer.as_deref_mut(), self.path, self.stats)?;
        Ok(self.path)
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

    /// The journeys that the outer pass from `depart` has found.
    pub(super) fn report_front(&mut self, depart: i64, report: Report<'_>) -> Result<(), Failure> {
        for number in 0..self.memory.passes[PassId::Outer as usize].front.len() {
            let Choice { cost, rides } = self.choice(PassId::Outer, number).ok_or_else(damaged)?;
            let journey = Journey { depart, arrive: depart + i64::from(cost), rides };
            report(journey, self.unpack(PassId::Outer, journey)?)?;
        }
        Ok(())
    }

    /// The latest departure for each number of rides, the fewest first, that is less than `bound` before `due`.
    pub fn choices_until(&mut self, due: i64, bound: Cost, report: Report<'_>) -> Result<(), Failure> {
        let pass_query = PassQuery::backward(due, narrow(bound), Goal::Front, 0);
        for number in 0..self.run(PassId::Backward, pass_query, None)?.len() {
            let choice = self.choice(PassId::Backward, number).ok_or_else(damaged)?;
            let journey = self.complete(due, choice)?;
            report(journey, self.unpack(PassId::Forward, journey)?)?;
        }
        Ok(())
    }
}

/// The vertices that the last query's passes reached, and the nodes of the overlay around its ends.
pub fn reached(
    core: TransitCore<'_>,
    free_list: &crate::search::FreeList,
) -> (Vec<wayword_formats::VertexId>, Vec<wayword_formats::Rank>) {
    let mut vertices = Vec::new();
    let mut ranks = Vec::new();
    for memory in free_list.all::<Memory>() {
        for costs in memory.passes.iter().flat_map(|pass| pass.labels.costs.chunks(core.stride().max(1))) {
            let nodes = core.rounds.nodes.iter().zip(costs);
            vertices
                .extend(nodes.filter(|&(_, &cost)| cost < super::transit_core::UNREACHED).map(|(node, _)| node.vertex));
        }
        ranks.extend(memory.cch.search_space().map(|node| node.rank));
    }
    (vertices, ranks)
}
