//! The start of a query that has no single target.

use super::{constrained::budgets, many_to_many::Goals};
use crate::{
    Location, Router,
    direction::Direction,
    engine::Stats,
    error::Error,
    index::CchPotential,
    metric::Node,
    query::{Query, When},
    router::Started,
    search::{Backward, Clock, Criteria, Dijkstra, Forward, Lease, Output, ParetoSearch, Potentials, Task, Unguided},
    snap::{Island, Side},
    solver::horizon,
};
use alloc::vec::Vec;
use wayword_formats::{Cost, Id, OverlayView};

/// Once Dijkstra's search has settled one in this many of an overlay's nodes, it gives way to a sweep over all of them,
/// which costs about as much.
const SWEEP_SHARE: usize = 8;

/// A search from one location to everywhere.
pub struct OneToAll<'q> {
    /// A task without goals, whose bound is the horizon. Backwards, its `first` are the location's goals.
    pub task: Task<'q>,
    /// The search space, which measures time without the extras.
    pub space: Clock<'q>,
    /// The bound on a route's time, which holds even if the task's bound is changed.
    horizon: Cost,
    /// Only `explore` keeps them.
    pub budgets: Criteria<'static>,
    /// The islands that the origin is nearest to.
    islands: Vec<Island>,
    pub stats: &'q mut Stats,
}

pub fn check_constraints(query: &Query<'_>) -> Result<(), Error> {
    let cause = "a matrix or a reach takes no via, limit on sharing, grammar or simple path";
    if query.constraints.limit_only_distances() { Ok(()) } else { Err(Error::Query { cause }) }
}

impl<'q> OneToAll<'q> {
    /// Checks the query, and finds its seeds.
    pub fn new(router: &'q mut Router<'_>, query: &'q Query<'q>) -> Result<Self, Error> {
        Self::in_direction(router, query, Direction::Forward)
    }

    /// Backwards, routes come from everywhere to the query's origin.
    pub fn in_direction(router: &'q mut Router<'_>, query: &'q Query<'q>, direction: Direction) -> Result<Self, Error> {
        let Started { view, task, ends, out: Output { stats, .. } } = router.start(query)?;
        check_constraints(query)?;
        let product = task.product;
        let when = query.when_or_now(view)?;
        let time = when.map(|(When::Depart(time) | When::Arrive(time))| time);
        let (side, space) = match direction {
            Direction::Forward => (Side::Source, Clock::from(&Forward::new(product, time))),
            Direction::Backward => (Side::Target, Clock::Backward(Backward::new(product, time).by_the_clock())),
        };
        ends.find_side(product, (&query.from).into(), side)?;
        let bound = horizon(product, when, query.horizon)?;
        let task = Task { first: ends.terminals(side), bound, ..task };
        Ok(Self {
            task,
            space,
            horizon: bound,
            budgets: budgets(product, &query.constraints),
            islands: ends.islands(side),
            stats,
        })
    }

    /// The destinations that lie too close to the origin for this search, and need a query of their own.
    pub fn near(&self, goals: &Goals, origin: &Location) -> Vec<usize> {
        goals.near(self.task.product.view, self.task.first, &self.islands, origin)
    }

    /// Every node below the task's bound with its cost, by whichever search is quickest. With preferences, it also
    /// returns some nodes beyond the bound, and sorts all by weight.
    pub fn costs(&mut self, overlay: Option<OverlayView<'_>>) -> Result<Vec<(Node, Cost)>, Error> {
        let metric = self.task.product.metric;
        let has_rules = metric.timetable().is_some_and(|timetable| !timetable.change_rules.is_empty());
        if metric.has_extras() || has_rules || metric.longest_walk().is_some() {
            let mut reached = Vec::from_iter(self.explore()?.reached());
            reached.sort_unstable_by_key(|&(_, weight, time)| (weight, time));
            return Ok(reached.into_iter().map(|(node, _, time)| (node, time)).collect());
        }
        let Self { task, space, stats, .. } = self;
        let mut tree = task.pool.lease::<Dijkstra>();
        let potential = &mut Unguided;
        let mut search = tree.start(task, &*space, potential, stats);
        let mut reached = Vec::new();
        let overlay = overlay.filter(|overlay| !overlay.lacks_cells() && space.direction() == Direction::Forward);
        while let Some(settled) = search.next_below(task.bound)? {
            if let Some(overlay) = overlay.filter(|overlay| reached.len() * SWEEP_SHARE > overlay.nodes.len()) {
                return self.sweep(overlay);
            }
            reached.push((settled.node, settled.cost));
            search.relax(settled, task.bound);
        }
        Ok(reached)
    }

    fn sweep(&mut self, overlay: OverlayView<'_>) -> Result<Vec<(Node, Cost)>, Error> {
        let task = self.task;
        task.limits.check(overlay.nodes.len() * size_of::<(Cost, Node, Cost)>(), self.stats.settled)?;
        let mut distances = task.pool.lease::<Vec<Cost>>();
        CchPotential::away_from(overlay, &task).sweep(&mut distances);
        let inside =
            overlay.ranks.entries().map(|(vertex, state, rank)| (Node { vertex, state }, distances[rank.index()]));
        let outside = task.first.iter().filter(|seed| overlay.ranks.find(seed.node.vertex, seed.node.state).is_none());
        let all = inside.chain(outside.map(|seed| (seed.node, seed.cost)));
        // Unlike `collect`, this runs the nested lists as plain loops.
        let mut reached = Vec::with_capacity(distances.len());
        all.filter(|&(_, cost)| cost < task.bound).for_each(|found| reached.push(found));
        self.stats.settled = self.stats.settled.max(reached.len() as u64);
        task.limits.check(0, self.stats.settled).map(|()| reached)
    }

    /// Reaches every node below the task's bound, whatever the rules for changes.
    pub fn explore(&mut self) -> Result<Lease<'q, ParetoSearch>, Error> {
        // No single route shows which rules for changes matter, so all are watched.
        let rules =
            self.task.product.metric.timetable().into_iter().flat_map(|timetable| timetable.change_rules.iter());
        let mut watched: Vec<_> = rules.map(|rule| rule.exit).collect();
        watched.dedup();
        let mut criteria = Criteria { watched: &watched, caps: self.budgets.caps, ..Criteria::default() };
        let mut task = self.task;
        if task.product.metric.has_extras() {
            // A node's lightest route may be slower than the bound, although a heavier one is not.
            criteria.within = Some(core::mem::replace(&mut task.bound, Cost::INFINITE));
            criteria.deadline = Some(self.horizon);
        }
        let mut search = self.task.pool.lease::<ParetoSearch>();
        let mut potentials = Potentials { cost: &mut Unguided, length: None };
        search.run(&task, &self.space, &mut potentials, &criteria, self.stats)?;
        Ok(search)
    }
}
