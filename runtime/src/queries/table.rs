//! A whole matrix at once, with the length of each route if that is wanted.

use super::{
    destinations::Destinations,
    goals::Goals,
    many_to_many::{self, Measure},
    matrix,
};
use crate::{
    engine::Stats,
    error::Error,
    index::Catalog,
    itinerary::Route,
    location::Location,
    metric::{Fit, Product},
    pattern::Automaton,
    query::Query,
    search::{Pool, Task},
    snap::{Endpoint, Side},
    solver::{Solver, Workspace},
};
use alloc::vec::Vec;
use wayword_formats::{Cost, Overlay};

/// The best route between two locations. Its fields are as on [`Route`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "not an API")]
pub struct Cell {
    pub cost: f64,
    pub weight: f64,
    /// 0 unless it was asked for.
    pub meters: f64,
}

impl Cell {
    fn of(route: Route<'_>) -> Self {
        Self { cost: route.cost(), weight: route.weight(), meters: route.meters() }
    }
}

/// The query gives the pattern, the time and the limits.
#[derive(Clone, Copy)]
pub struct Table<'q> {
    pub query: &'q Query<'q>,
    pub origins: &'q [Location],
    pub destinations: &'q [Location],
    pub with_meters: bool,
}

impl Table<'_> {
    /// Row by row, with `None` where there is no route. A location that the blob lacks is an error.
    pub fn fill(self, workspace: &mut Workspace<'_>) -> Result<Vec<Option<Cell>>, Error> {
        self.query.check(&workspace.view)?;
        let mut work = Stats::default();
        let (mut cells, single) = match self.query.pattern.depends_on_time() {
            false => self.by_many_to_many(workspace, &mut work)?,
            true if self.with_meters => {
                let count = self.origins.len() * self.destinations.len();
                (alloc::vec![None; count], (0..count).collect())
            }
            true => (self.by_rows(workspace, &mut work)?, Vec::new()),
        };
        for cell in single {
            let from = self.origins[cell / self.destinations.len()].clone();
            let to = self.destinations[cell % self.destinations.len()].clone();
            cells[cell] =
                workspace.route(&Query { from, to, ..self.query.clone() }, Solver::earliest_arrival)?.map(Cell::of);
            self.count(workspace, &mut work)?;
        }
        workspace.stats.settled = work.settled;
        Ok(cells)
    }

    fn count(self, workspace: &Workspace<'_>, work: &mut Stats) -> Result<(), Error> {
        work.settled += workspace.stats.settled;
        self.query.limits.check(0, work.settled)
    }

    fn by_rows(self, workspace: &mut Workspace<'_>, work: &mut Stats) -> Result<Vec<Option<Cell>>, Error> {
        let mut destinations = Destinations::new(workspace, self.query.pattern, self.destinations.to_vec())?;
        destinations.goals.fail_on_a_fault()?;
        let mut cells = Vec::new();
        for origin in self.origins {
            let row = matrix::row(workspace, &Query { from: origin.clone(), ..self.query.clone() }, &destinations)?;
            cells.extend(row.into_iter().map(|cost| cost.map(|cost| Cell { cost, weight: cost, meters: 0.0 })));
            self.count(workspace, work)?;
        }
        Ok(cells)
    }

    /// Also gives the cells whose ends are so close that each needs a query of its own.
    fn by_many_to_many(
        self,
        workspace: &mut Workspace<'_>,
        work: &mut Stats,
    ) -> Result<(Vec<Option<Cell>>, Vec<usize>), Error> {
        let Workspace { view, ends, shelf, .. } = workspace;
        let Query { pattern, limits, on_rental, .. } = *self.query;
        let product = Product::new(view, pattern);
        let targets = self.destinations.iter().map(|location| Endpoint { location, is_on_rental: on_rental[1] });
        let mut goals = Goals::new(product, targets, ends);
        goals.fail_on_a_fault()?;
        let task = Task { product, first: &[], last: &[], bound: Cost::INFINITE, limits, pool: Pool::new(shelf) };
        let overlay = Catalog::new(view, pattern).get::<Overlay>(Fit::Exact)?;
        let mut search = many_to_many::prepare(overlay, task, &goals.terminals, None, work)?;
        let may_stay = product.automaton.accepts(Automaton::START) && on_rental[0] == on_rental[1];
        let is_measured = self.with_meters || product.metric.has_extras();

        let mut cells = Vec::with_capacity(self.origins.len() * self.destinations.len());
        let mut single = Vec::new();
        for location in self.origins {
            let first = cells.len();
            ends.find_seeds(product, Endpoint { location, is_on_rental: on_rental[0] })?;
            for (destination, weight) in search.search(&ends.seeds, work)?.into_iter().enumerate() {
                let measure = match weight {
                    Cost::INFINITE => None,
                    _ if is_measured => Some(search.measure(destination)?),
                    time => Some(Measure { time, ..Measure::default() }),
                };
                cells.push(measure.map(|Measure { time, length }| Cell {
                    cost: view.shown(time),
                    weight: view.shown(weight),
                    meters: length.as_f64(),
                }));
            }
            let is_origin = |destination: usize| self.destinations[destination] == *location;
            for destination in goals.near(view, &ends.seeds, &ends.islands(Side::Source), is_origin) {
                match may_stay && is_origin(destination) {
                    true => cells[first + destination] = Some(Cell::default()),
                    false => single.push(first + destination),
                }
            }
        }
        Ok((cells, single))
    }
}
