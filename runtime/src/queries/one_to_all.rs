//! The start of a query that has no single target.

use crate::{
    engine::Stats,
    error::Error,
    metric::Product,
    query::{Query, When},
    search::{Criteria, Forward, Lease, ParetoSearch, Pool, Potentials, Task, Unguided},
    solver::{Workspace, horizon, now},
};
use alloc::vec::Vec;
use wayword_formats::Cost;

/// A search from one location to everywhere.
pub struct OneToAll<'q> {
    /// It has no goals, and the horizon as its bound.
    pub task: Task<'q>,
    pub space: Forward<'q>,
    pub stats: &'q mut Stats,
}

fn time_of(product: Product<'_>, query: &Query<'_>) -> Result<Option<When>, Error> {
    if query.extras.has_vias() || query.extras.constrains() {
        return Err(Error::Query {
            cause: "a matrix or a reach takes a pattern and a time, but no via, budget or grammar",
        });
    }
    match query.when {
        None if product.metric.is_time_dependent() => Ok(Some(When::Depart(now(product.view)?))),
        when => Ok(when),
    }
}

impl<'q> OneToAll<'q> {
    /// Checks the query, and finds its seeds.
    pub fn new(workspace: &'q mut Workspace<'_>, query: &'q Query<'q>) -> Result<Self, Error> {
        let Workspace { view, ends, shelf, stats, .. } = workspace;
        query.pattern.check_belongs_to(view)?;
        let product = Product::new(view, query.pattern);
        let when = time_of(product, query)?;
        *stats = Stats::default();
        ends.find_seeds(product, (&query.from).into())?;
        let bound = when.map_or(Ok(Cost::INFINITE), |when| horizon(product, when, query.horizon))?;
        let depart = if let Some(When::Depart(depart)) = when { Some(depart) } else { None };
        let task = Task { product, first: &ends.seeds, last: &[], bound, limits: query.limits, pool: Pool::new(shelf) };
        Ok(Self { task, space: Forward::new(product, depart), stats })
    }

    /// Reaches every node below the task's bound.
    pub fn explore(&mut self) -> Result<Lease<'q, ParetoSearch>, Error> {
        // No single route shows which rules for changes matter, so all are watched.
        let rules =
            self.task.product.metric.timetable().into_iter().flat_map(|timetable| timetable.change_rules.iter());
        let mut watched: Vec<_> = rules.map(|rule| rule.exit).collect();
        watched.dedup();
        let criteria = Criteria { watched: &watched, ..Criteria::default() };
        let mut search = self.task.pool.lease::<ParetoSearch>();
        search.run(
            &self.task,
            &self.space,
            &mut Potentials { cost: &mut Unguided, length: None },
            &criteria,
            self.stats,
        )?;
        Ok(search)
    }
}
