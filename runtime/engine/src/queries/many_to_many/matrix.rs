//! The rows of a matrix, one at a time or all at once.

use super::{
    ManyToMany, Measure,
    by_buckets::ByBuckets,
    by_dijkstra::ByDijkstra,
    destinations::{Destinations, MatrixIndex, Targets},
    timed::TimedRow,
};
use crate::{
    Engine, Error, Location, Query, Router, When,
    pattern::Automaton,
    queries::{
        any_constrained_route,
        one_to_all::check_constraints,
        percentiles::{departure_count, nearest_rank},
    },
    router::Started,
    snap::{Endpoint, Side},
    solver::Clock,
};
use alloc::{vec, vec::Vec};
use core::{slice, time::Duration};
use wayword_formats::{Cost, Moment};

/// `None` where there is no route.
type Costs = Vec<Option<f64>>;

/// The best route between two locations. Its fields are as on [`Route`](crate::Route).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    pub cost: f64,
    pub weight: f64,
    /// 0 unless lengths were asked for.
    pub meters: f64,
}

/// A row for each of the percentiles, over the departures of a window.
pub fn matrix_percentiles(
    router: &mut Router<'_>,
    query: &Query<'_>,
    destinations: &Destinations<'_>,
    window: Duration,
    percents: &[u8],
) -> Result<Vec<Costs>, Error> {
    if matches!(query.when, Some(When::Arrive(_))) {
        return Err(Error::Query { cause: "a matrix's window begins at a departure; give one instead of an arrival" });
    }
    if percents.iter().any(|&percent| percent > 100) {
        return Err(Error::Query { cause: "a percentile is at most 100" });
    }
    rows(router, query, destinations, departure_count(window)?, percents)
}

pub fn matrix_row(router: &mut Router<'_>, query: &Query<'_>, destinations: &Destinations<'_>) -> Result<Costs, Error> {
    Ok(rows(router, query, destinations, 1, &[0])?.remove(0))
}

fn rows(
    router: &mut Router<'_>,
    query: &Query<'_>,
    destinations: &Destinations<'_>,
    departures: usize,
    percents: &[u8],
) -> Result<Vec<Costs>, Error> {
    if !core::ptr::eq(query.prepared, destinations.prepared) {
        return Err(Error::Query { cause: "the destinations were prepared for another pattern; use the same one" });
    }
    check_constraints(query)?;
    let view = router.view;
    let query = Query { engine: Engine::Auto, overdo: 0.0, ..query.clone() };
    query.check(&view)?;
    let Some(when) = query.when_or_now(&view)?.filter(|_| query.prepared.depends_on_time()) else {
        let cells = with_fixed_costs(router, &query, slice::from_ref(&query.from), destinations)?;
        return Ok(vec![Costs::from_iter(cells.iter().map(|cell| cell.map(|cell| cell.cost))); percents.len()]);
    };
    let mut samples = TimedRow::new(router, query.clone(), &destinations.targets).sample(when, departures)?;
    if Clock::of(&view, &query)?.is_some() {
        let at_best = destinations.at_best(router, &query)?;
        let sample = |router: &mut Router<'_>| TimedRow::new(router, query.clone(), at_best).sample(when, departures);
        let least = router.at(Moment::Best, sample)?;
        TimedRow::new(router, query, &destinations.targets).by_the_clock(when, &mut samples, &least)?;
    }
    let mut rows = vec![Costs::with_capacity(samples.len() / departures); percents.len()];
    for costs in samples.chunks_mut(departures) {
        for (row, &percent) in rows.iter_mut().zip(percents) {
            let (_, &mut cost, _) = costs.select_nth_unstable(nearest_rank(percent, departures));
            row.push((cost < Cost::INFINITE).then(|| view.shown(cost)));
        }
    }
    Ok(rows)
}

/// The cells of all origins, row by row.
///
/// Under conditions by the clock, a pair weighs no more than without a time, and no less than with each edge at its best. So
/// only the pairs for which those two differ need a query of their own.
fn with_fixed_costs(
    router: &mut Router<'_>,
    query: &Query<'_>,
    origins: &[Location],
    destinations: &Destinations<'_>,
) -> Result<Vec<Option<Cell>>, Error> {
    let mut doubtful = Vec::new();
    let mut cells = many_to_many(router, query, origins, &destinations.targets, &mut doubtful)?;
    if query.constraints.has_budgets() {
        // The overlay knows nothing of budgets.
        doubtful = (0..cells.len()).collect();
    } else if Clock::of(&router.view, query)?.is_some() {
        let at_best = destinations.at_best(router, query)?;
        let least = router.at(Moment::Best, |router| many_to_many(router, query, origins, at_best, &mut doubtful))?;
        let weight = |cell: Option<Cell>| cell.map(|cell| cell.weight);
        doubtful.extend((0..cells.len()).filter(|&position| weight(cells[position]) != weight(least[position])));
        doubtful.sort_unstable();
        doubtful.dedup();
    }
    pair_by_pair(router, query, origins, &destinations.targets.goals.locations, doubtful, &mut cells)?;
    Ok(cells)
}

/// Adds to `too_close` the positions of the cells that this search cannot tell.
fn many_to_many(
    router: &mut Router<'_>,
    query: &Query<'_>,
    origins: &[Location],
    targets: &Targets,
    too_close: &mut Vec<usize>,
) -> Result<Vec<Option<Cell>>, Error> {
    let Targets { goals, trees, with_meters, .. } = targets;
    let mut cells = Vec::with_capacity(origins.len() * goals.locations.len());
    let Started { view, task, ends, out } = router.start(query)?;
    let search: &mut dyn ManyToMany = match MatrixIndex::of(view, query.prepared)? {
        MatrixIndex::Overlay(overlay) => &mut ByBuckets::new(overlay, task, &goals.terminals, trees.clone()),
        _ => &mut ByDijkstra::new(task, &goals.terminals, None),
    };
    let may_stay = task.product.automaton.accepts(Automaton::START) && query.on_rental[0] == query.on_rental[1];
    let is_measured = *with_meters || task.product.metric.has_extras() && !task.product.metric.is_at_best;
    for origin in origins {
        let first = cells.len();
        ends.find_seeds(task.product, Endpoint { location: origin, is_on_rental: query.on_rental[0] })?;
        for (destination, weight) in search.search(&ends.seeds, out.stats)?.into_iter().enumerate() {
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
        for destination in goals.near(view, &ends.seeds, &ends.islands(Side::Source), origin) {
            match may_stay && goals.locations[destination].as_ref() == Some(origin) {
                true => cells[first + destination] = Some(Cell::default()),
                false => too_close.push(first + destination),
            }
        }
    }
    Ok(cells)
}

/// Fills the cells at some positions by a query for each. Their work is added to the router's.
fn pair_by_pair(
    router: &mut Router<'_>,
    query: &Query<'_>,
    origins: &[Location],
    destinations: &[Option<Location>],
    positions: impl IntoIterator<Item = usize>,
    cells: &mut [Option<Cell>],
) -> Result<(), Error> {
    for position in positions {
        let Some(to) = destinations[position % destinations.len()].clone() else { continue };
        let from = origins[position / destinations.len()].clone();
        let settled = router.stats.settled;
        let route = any_constrained_route(router, &Query { from, to, ..query.clone() })?;
        cells[position] =
            route.map(|route| Cell { cost: route.cost(), weight: route.weight(), meters: route.meters() });
        router.stats.settled += settled;
        query.limits.check(0, router.stats.settled)?;
    }
    Ok(())
}

/// A whole matrix. The query gives the pattern, the time and the limits.
#[derive(Clone, Copy)]
pub struct Table<'q> {
    pub query: &'q Query<'q>,
    pub origins: &'q [Location],
    pub destinations: &'q [Location],
    pub with_meters: bool,
}

impl Table<'_> {
    /// Returns the cells row by row, with `None` where there is no route. A location that the blob lacks is an error.
    pub fn fill(self, router: &mut Router<'_>) -> Result<Vec<Option<Cell>>, Error> {
        let Self { query, origins, with_meters, .. } = self;
        query.check(&router.view)?;
        let mut destinations =
            Destinations::new(router, query, self.destinations.iter().cloned().map(Ok).collect(), with_meters)?;
        if let Some((_, fault)) = destinations.targets.goals.faults.drain(..).next() {
            return Err(fault);
        }
        if !query.prepared.depends_on_time() {
            return with_fixed_costs(router, query, origins, &destinations);
        }
        let count = origins.len() * self.destinations.len();
        if with_meters {
            let mut cells = vec![None; count];
            pair_by_pair(router, query, origins, &destinations.targets.goals.locations, 0..count, &mut cells)?;
            return Ok(cells);
        }
        let mut cells = Vec::with_capacity(count);
        let mut settled = 0;
        for origin in origins {
            let row = matrix_row(router, &Query { from: origin.clone(), ..query.clone() }, &destinations)?;
            cells.extend(row.into_iter().map(|cost| cost.map(|cost| Cell { cost, weight: cost, meters: 0.0 })));
            settled += router.stats.settled;
            query.limits.check(0, settled)?;
        }
        router.stats.settled = settled;
        Ok(cells)
    }
}
