//! The earliest arrival from one departure or, with preferences, the lightest route.

use super::plan::{Method, Plan};
use crate::{
    direction::Direction,
    engine::Stats,
    error::Error,
    index::CchQuery,
    itinerary::Route,
    metric::Product,
    query::{Query, When},
    search::{
        Clock, Criteria, Forward, Lease, ParetoSearch, Path, Pool, Potential, Potentials, Task, bidirectional,
        first_cheat, watch,
    },
    snap::{Access, Ends},
    time::Time,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Cost, VertexId};

/// One query, with its ends found and its engine chosen.
pub struct Solver<'q> {
    pub query: &'q Query<'q>,
    pub product: Product<'q>,
    pub ends: &'q Ends,
    pub plan: Plan<'q>,
    pub when: Option<When>,
    /// Every route takes less.
    pub horizon: Cost,
    /// Where bounds are weights, the Unix millisecond before which a route must arrive. See [`Solver::within`].
    pub due: Option<i64>,
    /// Measured when a multi-criteria search first needs it.
    #[cfg(feature = "queries")]
    pub remaining: Option<crate::search::Remaining<'q>>,
    pub pool: Pool<'q>,
    /// The exits at which a route of this query has dodged a rule for changes. Sorted.
    pub watched: Vec<VertexId>,
    /// What the last search found, if it was asked for a path.
    pub path: &'q mut Path,
    pub stats: &'q mut Stats,
}

/// Finds the least cost from a departure in less than some time, and its path if the flag asks for that. This is
/// [`Solver::earliest_arrival`], or a search under further constraints.
pub type Strategy = fn(&mut Solver<'_>, Option<Time>, Cost, bool) -> Result<Option<Cost>, Error>;

/// A query's answer, before it is unpacked.
#[derive(Clone, Copy)]
pub struct Best {
    pub depart: Option<Time>,
    /// With preferences, its weight.
    pub cost: Cost,
}

/// A route that passes no vertex.
#[derive(Clone, Copy)]
pub struct Direct {
    pub cost: Cost,
    source: Access,
    target: Access,
}

impl Direct {
    pub fn write_to(self, path: &mut Path) {
        path.source = self.source;
        path.target = self.target;
        path.hops.clear();
    }
}

impl<'q> Solver<'q> {
    pub fn has_rides(&self) -> bool {
        self.product.metric.timetable().is_some()
    }

    pub fn task(&self, bound: Cost) -> Task<'q> {
        let Self { product, ends, query, pool, .. } = *self;
        Task { product, first: &ends.seeds, last: &ends.goals, bound, limits: query.limits, pool }
    }

    /// The bound for the searches from a departure that must take less than some time. Where time and weight differ and
    /// the time matters, that becomes their deadline instead.
    pub fn within(&mut self, depart: Option<Time>, time: Cost) -> Cost {
        let is_deadline = self.product.metric.is_bicriteria() && time < Cost::INFINITE;
        self.due = depart.filter(|_| is_deadline).map(|depart| depart.unix_millis() + time.0 as i64);
        if is_deadline { Cost::INFINITE } else { time }
    }

    pub fn deadline(&self, space: &Forward<'_>) -> Option<Cost> {
        self.due.map(|due| Cost((due - space.depart).max(0) as u64))
    }

    /// The routes below `bound` that pass no vertex.
    pub fn direct_routes(&self, space: &Forward<'_>, bound: Cost) -> impl Iterator<Item = Direct> {
        let clock = space.by_the_clock();
        let deadline = self.deadline(space).unwrap_or(Cost::INFINITE);
        self.ends.direct.iter().filter_map(move |&[source, target]| {
            let time = clock.finish(&target, clock.leave(&source));
            let cost = time + source.extra() + target.extra();
            (cost < bound && time < deadline).then_some(Direct { cost, source, target })
        })
    }

    pub fn best_direct(&self, space: &Forward<'_>, bound: Cost) -> Option<Direct> {
        self.direct_routes(space, bound).min_by_key(|direct| direct.cost)
    }

    /// The last path as a route. If it does not add up to the cost that the engine found, an index is damaged.
    /// `view` is the product's, for longer.
    pub fn replay<'a>(&self, view: &View<'a>, best: Best) -> Result<Route<'a>, Error> {
        let route = Route::travel(view, self.product.metric, self.path, best.depart)?;
        if route.exact_weight() == best.cost { Ok(route) } else { Err(Error::damaged()) }
    }

    /// How long the best route takes. With preferences, only its path tells.
    pub fn time_of(&self, best: Best) -> Result<Cost, Error> {
        if self.product.metric.has_extras() {
            Ok(self.replay(self.product.view, best)?.exact_cost())
        } else {
            Ok(best.cost)
        }
    }

    /// The [`Strategy`] under the pattern alone.
    pub fn earliest_arrival(
        solver: &mut Solver<'_>,
        depart: Option<Time>,
        bound: Cost,
        with_path: bool,
    ) -> Result<Option<Cost>, Error> {
        let space = Forward::new(solver.product, depart);
        if solver.product.metric.is_bicriteria() {
            return solver.lightest(&space, depart, bound);
        }
        let direct = solver.best_direct(&space, bound);
        let task = solver.task(direct.map_or(bound, |direct| direct.cost));
        let has_rules = solver.product.metric.timetable().is_some_and(|timetable| !timetable.change_rules.is_empty());
        // A core has the rules built in.
        let may_cheat = has_rules && !matches!(solver.plan.method, Method::Raptor(..));
        let mut found = solver.run_engine(&task, &space, with_path || may_cheat)?;
        if may_cheat && found.is_some() && first_cheat(solver.product.view, solver.path).is_some() {
            found = solver.pareto(&task, &space, Criteria::default())?.optima.first().map(|optimum| optimum.cost);
        }
        if let (None, Some(direct)) = (found, direct) {
            direct.write_to(solver.path);
            return Ok(Some(direct.cost));
        }
        Ok(found)
    }

    fn run_engine(&mut self, task: &Task<'q>, space: &Forward<'_>, with_path: bool) -> Result<Option<Cost>, Error> {
        let path = with_path.then_some(&mut *self.path);
        match self.plan.method {
            Method::AStar(search) => search.run(task, space, path, self.stats),
            Method::Bidirectional => bidirectional::run(task, path, self.stats),
            Method::Cch(overlay) => {
                let mut cch = task.pool.lease::<CchQuery>();
                let cost = cch.run(overlay, task, self.stats)?;
                cost.and(path).map(|path| cch.path(overlay, task, path)).transpose()?;
                Ok(cost)
            }
            Method::Raptor(network, _) => self.run_rounds(network, task, space, with_path),
            #[cfg(feature = "queries")]
            Method::Composed(stretches, guidance) => self.run_composed(stretches, guidance, task, space),
        }
    }

    /// A multi-criteria search whose optima all keep the rules for changes. The path is that of the first.
    pub fn pareto(
        &mut self,
        task: &Task<'q>,
        space: &Forward<'_>,
        criteria: Criteria<'_>,
    ) -> Result<Lease<'q, ParetoSearch>, Error> {
        let criteria = Criteria { deadline: self.deadline(space), ..criteria };
        #[cfg(feature = "queries")]
        if self.wants_measured_bounds() {
            let mut remaining = self.remaining.take().unwrap_or_else(|| crate::search::Remaining::cost(task));
            let search = self.keeping_rules(task, &space.into(), &mut remaining, criteria);
            self.remaining = Some(remaining);
            return search;
        }
        self.keeping_rules(task, &space.into(), &mut self.plan.guidance().towards(task), criteria)
    }

    /// Labels of time and extras are many, so without an overlay it pays to measure tight bounds first. Rides without
    /// their waits reach the whole map, so with them it pays only once the query's searches have done as much.
    #[cfg(feature = "queries")]
    fn wants_measured_bounds(&self) -> bool {
        let is_free_to_choose = matches!(self.query.engine, crate::Engine::Auto | crate::Engine::Overlay);
        let has_overlay = matches!(self.plan.guidance(), super::plan::Guidance::Cch(_));
        let pays = !self.has_rides() || self.stats.settled > self.product.view.graph.site_count() as u64;
        self.product.metric.is_bicriteria() && is_free_to_choose && !has_overlay && pays
    }

    pub(super) fn keeping_rules(
        &mut self,
        task: &Task<'q>,
        space: &Clock<'_>,
        potential: &mut dyn Potential,
        criteria: Criteria<'_>,
    ) -> Result<Lease<'q, ParetoSearch>, Error> {
        let mut search = task.pool.lease::<ParetoSearch>();
        loop {
            let criteria = Criteria { watched: &self.watched, ..criteria };
            search.run(task, space, &mut Potentials { cost: potential, length: None }, &criteria, self.stats)?;
            let cheat = search.optima.iter().rev().find_map(|optimum| {
                search.path(task, optimum, self.path);
                if space.direction() == Direction::Backward {
                    self.path.hops.reverse();
                }
                first_cheat(task.product.view, self.path)
            });
            match cheat {
                None => return Ok(search),
                Some(exit) => watch(&mut self.watched, exit)?,
            }
        }
    }
}
