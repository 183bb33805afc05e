//! Runs one query's engine from a given departure.

use super::{
    guide::{GuideMemory, filters},
    plan::{Guidance, Method, Plan},
};
use crate::{
    Error, Query, Route, Stats, Time,
    index::{Climb, RoundsMemory},
    query::When,
    search::{
        Ahead, Criteria, Forward, Pareto, Path, Product, Search, Task, Unguided, bidirectional, first_cheat, watch,
    },
    snap::{Access, Ends},
    time::Zone,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Cost, Layer, Point, VertexId};

#[derive(Default)]
pub struct Memory {
    pub searches: [Search; 2],
    pub pareto: Pareto,
    pub guides: GuideMemory,
    pub climb: Climb,
    pub rounds: RoundsMemory,
    points: Vec<Point>,
    /// The exits at which a route of this query has dodged a rule for changes.
    pub watched: Vec<VertexId>,
    pub path: Path,
    pub stats: Stats,
}

pub struct Solver<'q> {
    pub product: Product<'q>,
    pub ends: &'q Ends,
    pub method: Method<'q>,
    pub when: Option<When>,
    /// Every route costs less.
    pub horizon: Cost,
    query: &'q Query<'q>,
    pub memory: &'q mut Memory,
}

impl<'q> Solver<'q> {
    pub fn new(
        product: Product<'q>,
        ends: &'q Ends,
        plan: Plan<'q>,
        query: &'q Query<'q>,
        when: Option<When>,
        memory: &'q mut Memory,
    ) -> Result<Self, Error> {
        let mut solver = Self { product, ends, method: plan.method, when, horizon: Cost::INFINITE, query, memory };
        solver.memory.watched.clear();
        if let Some(when) = when.filter(|_| solver.has_rides()) {
            let horizon = product.view.cost_of(query.horizon).0 as i64;
            let (time, first) = match when {
                When::Depart(time) => (time, time.unix_millis()),
                When::Arrive(time) => (time, time.unix_millis() - horizon),
            };
            Zone::of(product.view).check_covers(time, first, first + horizon)?;
            solver.horizon = Cost(horizon as u64 + 1);
        }
        Ok(solver)
    }

    pub fn has_rides(&self) -> bool {
        self.product.automaton.layers().has(Layer::Ride)
    }

    pub fn task(&self, bound: Cost) -> Task<'q> {
        Task {
            product: self.product,
            first: &self.ends.seeds,
            last: &self.ends.goals,
            bound,
            limits: self.query.limits,
        }
    }

    pub fn guidance(&self) -> Guidance<'q> {
        match self.method {
            Method::Heap(guidance, ..) => guidance,
            Method::Rounds(_, bounds) => Guidance::LowerBounds(bounds),
            Method::Bidirectional | Method::Climb(_) => Guidance::None,
        }
    }

    /// The best route below `bound` that passes no vertex.
    pub fn direct(&self, space: &Forward<'_>, bound: Cost) -> Option<(Cost, [Access; 2])> {
        let all = self.ends.direct.iter().map(|ends| (space.finish(&ends[1], space.leave(&ends[0])), *ends));
        all.min_by_key(|&(cost, _)| cost).filter(|&(cost, _)| cost < bound)
    }

    pub fn take_direct(&mut self, [source, target]: [Access; 2]) {
        self.memory.path.source = source;
        self.memory.path.target = target;
        self.memory.path.hops.clear();
    }

    /// The path in memory as a route. If it does not add up to the `cost` that the engine found, an index is damaged.
    /// `view` is the product's, for longer.
    pub fn replay<'a>(&self, view: &View<'a>, depart: Option<Time>, cost: Cost) -> Result<Route<'a>, Error> {
        let route = Route::travel(view, self.product.automaton, &self.memory.path, depart)?;
        if route.exact_cost() == cost { Ok(route) } else { Err(Error::damaged()) }
    }

    /// The least cost below `bound`. Its path is left in memory if that is asked for.
    pub fn forward(&mut self, depart: Option<Time>, bound: Cost, with_path: bool) -> Result<Option<Cost>, Error> {
        #[cfg(feature = "queries")]
        if self.query.extras.constrains() {
            return self.constrained(&self.query.extras, depart, bound);
        }
        self.plain(depart, bound, with_path)
    }

    /// The same under the pattern alone.
    pub fn plain(&mut self, depart: Option<Time>, bound: Cost, with_path: bool) -> Result<Option<Cost>, Error> {
        let space = Forward::new(self.product, depart);
        let direct = self.direct(&space, bound);
        let task = self.task(direct.map_or(bound, |(cost, _)| cost));
        let may_cheat =
            self.has_rides() && self.product.view.timetable.is_some_and(|timetable| !timetable.change_rules.is_empty());
        let mut found = self.search(&task, &space, with_path || may_cheat)?;
        if may_cheat && found.is_some() && first_cheat(self.product.view, &self.memory.path).is_some() {
            self.pareto(&task, &space, None, false)?;
            found = self.memory.pareto.winners.first().map(|winner| winner.cost);
        }
        if let (None, Some((cost, ends))) = (found, direct) {
            self.take_direct(ends);
            return Ok(Some(cost));
        }
        Ok(found)
    }

    fn search(&mut self, task: &Task<'_>, space: &Forward<'_>, with_path: bool) -> Result<Option<Cost>, Error> {
        let Memory { searches, guides, climb, rounds, points, path, stats, .. } = &mut *self.memory;
        let path = with_path.then_some(path);
        let arrival = match self.method {
            Method::Bidirectional => return bidirectional::run(searches, task, path, stats),
            Method::Climb(overlay) => {
                let cost = climb.run(overlay, task, stats)?;
                cost.and(path).map(|path| climb.path(overlay, task, path)).transpose()?;
                return Ok(cost);
            }
            Method::Rounds(index, _) => {
                let cost = rounds.run(index, task, space.depart, climb, stats)?;
                cost.and(path).map(|path| rounds.path(index, task, climb, path)).transpose()?;
                return Ok(cost);
            }
            Method::Heap(Guidance::None, None, None) => {
                searches[0].run(task, space, &mut Unguided, &Unguided, stats)?
            }
            Method::Heap(guidance, flags, containers) => searches[0].run(
                task,
                space,
                &mut guidance.towards(task, guides),
                &filters(flags, containers, task, points),
                stats,
            )?,
        };
        if let Some((arrival, path)) = arrival.zip(path) {
            searches[0].path(task, arrival, path);
        }
        Ok(arrival.map(|arrival| arrival.cost))
    }

    /// Leaves winners that keep every rule for changes in memory, and the path of the first.
    pub fn pareto(
        &mut self,
        task: &Task<'_>,
        space: &Forward<'_>,
        rides: Option<u32>,
        walking: bool,
    ) -> Result<(), Error> {
        let guidance = self.guidance();
        let Memory { pareto, guides, watched, path, stats, .. } = &mut *self.memory;
        let mut guide = guidance.towards(task, guides);
        loop {
            let caps = [walking.then_some(u64::MAX), None, None];
            let respects = Criteria { rides, caps, prefers_less_walking: walking, watched, ..Criteria::default() };
            pareto.run(task, space, &mut Ahead { cost: &mut guide, length: None }, &respects, stats)?;
            let cheat = pareto.winners.iter().rev().find_map(|winner| {
                pareto.path(task, winner, path);
                first_cheat(task.product.view, path)
            });
            match cheat {
                None => return Ok(()),
                Some(exit) => watch(watched, exit)?,
            }
        }
    }
}
