//! Costs from one origin to many destinations, for one time or over a window of departures.

use super::{
    destinations::{Destinations, MatrixIndex},
    one_to_all::OneToAll,
    percentiles::{STEP, departure_count, nearest_rank},
};
use crate::{
    engine::Engine,
    error::Error,
    index::{Catalog, CchQuery, Network, costs_by_departure},
    metric::Fit,
    query::{Query, When},
    search::Space,
    snap::Terminal,
    solver::{Solver, Workspace, now},
    sort,
    time::{Time, Zone},
};
use alloc::{vec, vec::Vec};
use core::time::Duration;
use wayword_formats::{Cost, Overlay};

/// `None` where there is no route.
type Costs = Vec<Option<f64>>;

/// For each destination in turn, its cost from each departure. Without a route that is infinite.
struct Samples {
    costs: Vec<Cost>,
    departures: usize,
}

/// One row under way.
struct Row<'r, 'a> {
    workspace: &'r mut Workspace<'a>,
    query: Query<'r>,
    destinations: &'r Destinations<'r>,
    /// Of all its searches so far.
    settled: u64,
}

pub fn row(workspace: &mut Workspace<'_>, query: &Query<'_>, destinations: &Destinations<'_>) -> Result<Costs, Error> {
    let view = workspace.view;
    let samples = Row::new(workspace, query, destinations)?.sample(1)?;
    Ok(samples.costs.into_iter().map(|cost| (cost < Cost::INFINITE).then(|| view.shown(cost))).collect())
}

/// A row for each of the percentiles.
pub fn percentiles(
    workspace: &mut Workspace<'_>,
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
    let view = workspace.view;
    let count = departure_count(window)?;
    let mut samples =
        Row::new(workspace, query, destinations)?.sample(if query.pattern.depends_on_time() { count } else { 1 })?;
    let mut rows = vec![Costs::with_capacity(destinations.locations.len()); percents.len()];
    for costs in samples.costs.chunks_mut(samples.departures) {
        for (row, &percent) in rows.iter_mut().zip(percents) {
            let cost = sort::nth(costs, nearest_rank(percent, samples.departures));
            row.push((cost < Cost::INFINITE).then(|| view.shown(cost)));
        }
    }
    Ok(rows)
}

fn below(bound: Cost, cost: Cost) -> Cost {
    if cost < bound { cost } else { Cost::INFINITE }
}

impl<'r, 'a> Row<'r, 'a> {
    fn new(
        workspace: &'r mut Workspace<'a>,
        query: &Query<'r>,
        destinations: &'r Destinations<'r>,
    ) -> Result<Self, Error> {
        if !core::ptr::eq(query.pattern, destinations.pattern) {
            return Err(Error::Query { cause: "the destinations were prepared for another pattern; use the same one" });
        }
        let when = match query.when {
            _ if !query.pattern.depends_on_time() => None,
            None => Some(When::Depart(now(&workspace.view)?)),
            when => when,
        };
        let query = Query { when, overdo: 0.0, ..query.clone().engine(Engine::Auto) };
        Ok(Self { workspace, query, destinations, settled: 0 })
    }

    fn sample(mut self, departures: usize) -> Result<Samples, Error> {
        let view = self.workspace.view;
        let is_in_range = self.query.horizon.as_millis() <= Network::MAX_HORIZON.0.into();
        let costs = match (self.query.when, MatrixIndex::of(&view, self.query.pattern)?) {
            (Some(When::Arrive(_)), _) => self.pair_by_pair()?,
            (None, None) if self.has_few_pairs()? => self.pair_by_pair()?,
            (Some(When::Depart(first)), Some(MatrixIndex::Rounds(network))) if is_in_range => {
                self.by_rounds(network, first, departures)?
            }
            (Some(When::Depart(first)), _) => self.by_searches(first, departures)?,
            (None, index) => self.at_one_time(index)?,
        };
        self.workspace.stats.settled = self.settled;
        Ok(Samples { costs, departures })
    }

    /// Counts the workspace's last search for the row.
    fn count_work(&mut self) -> Result<(), Error> {
        self.settled += self.workspace.stats.settled;
        self.query.limits.check(0, self.settled)
    }

    /// An ordinary query to one destination.
    fn ask(
        &mut self,
        number: usize,
        work: impl FnMut(&mut Solver<'_>) -> Result<Option<Cost>, Error>,
    ) -> Result<Cost, Error> {
        let single = Query { to: self.destinations.locations[number].clone(), ..self.query.clone() };
        let cost = self.workspace.solve(&single, work)?;
        self.count_work()?;
        Ok(cost.unwrap_or(Cost::INFINITE))
    }

    fn ask_best(&mut self, number: usize) -> Result<Cost, Error> {
        self.ask(number, |solver| {
            solver.best(Solver::earliest_arrival, false)?.map(|best| solver.time_of(best)).transpose()
        })
    }

    /// Whether a query for each on the pattern's overlay is quicker than one search that reaches everything.
    fn has_few_pairs(&self) -> Result<bool, Error> {
        /// A query takes as long as settling about this many nodes.
        const NODES_PER_QUERY: usize = 150;
        let overlay = Catalog::new(&self.workspace.view, self.query.pattern).get::<Overlay>(Fit::Exact)?;
        Ok(overlay.is_some_and(|overlay| self.destinations.locations.len() * NODES_PER_QUERY < overlay.nodes.len()))
    }

    /// Before an arrival, each pair has a departure of its own, and so needs this.
    fn pair_by_pair(&mut self) -> Result<Vec<Cost>, Error> {
        // This checks the query and the origin, also where there is no destination.
        OneToAll::new(self.workspace, &self.query)?;
        let faults = self.destinations.faults();
        let is_lacking = |number| faults.binary_search_by_key(&number, |&(lacking, _)| lacking).is_ok();
        (0..self.destinations.locations.len())
            .map(|number| if is_lacking(number) { Ok(Cost::INFINITE) } else { self.ask_best(number) })
            .collect()
    }

    /// With buckets if there is an overlay, and otherwise by one search that reaches everything.
    fn at_one_time(&mut self, index: Option<MatrixIndex<'_>>) -> Result<Vec<Cost>, Error> {
        let destinations = self.destinations;
        let mut origin = OneToAll::new(self.workspace, &self.query)?;
        let task = origin.task;
        let mut costs = if let Some(index) = index {
            let mut cch = task.pool.lease::<CchQuery>();
            index.climb(&mut cch, &task, origin.stats)?;
            destinations.scan_buckets(&cch)
        } else {
            let search = origin.explore()?;
            let space = &origin.space;
            let through = |goal: &Terminal| {
                let arrivals = search.ways_to(goal.node).map(|(time, extra)| (space.close(goal, time), extra));
                let in_time = arrivals.filter(|&(time, _)| time < task.bound);
                in_time.map(|(time, extra)| (time + extra + goal.access.extra(), time)).min()
            };
            let cost_of = |number: usize| {
                destinations.goals.terminals[number]
                    .iter()
                    .filter_map(through)
                    .min()
                    .map_or(Cost::INFINITE, |(_, time)| time)
            };
            (0..destinations.locations.len()).map(cost_of).collect()
        };
        let near = destinations.near(&origin, &self.query.from);
        self.count_work()?;
        for number in near {
            costs[number] = self.ask_best(number)?;
        }
        Ok(costs)
    }

    fn by_searches(&mut self, first: Time, departures: usize) -> Result<Vec<Cost>, Error> {
        let size = self.destinations.locations.len() * departures;
        self.query.limits.check(size * size_of::<Cost>(), 0)?;
        let mut samples = vec![Cost::INFINITE; size];
        for departure in 0..departures {
            let time = Zone::of(&self.workspace.view).at(first.unix_millis() + departure as i64 * i64::from(STEP));
            self.query.when = Some(When::Depart(time));
            let column = samples.iter_mut().skip(departure).step_by(departures);
            column.zip(self.at_one_time(None)?).for_each(|(sample, cost)| *sample = cost);
        }
        Ok(samples)
    }

    fn by_rounds(&mut self, network: Network<'_>, first: Time, departures: usize) -> Result<Vec<Cost>, Error> {
        let destinations = self.destinations;
        let origin = OneToAll::new(self.workspace, &self.query)?;
        let near = destinations.near(&origin, &self.query.from);

        let OneToAll { task, stats, .. } = origin;
        let mut cch = task.pool.lease::<CchQuery>();
        MatrixIndex::Rounds(network).climb(&mut cch, &task, stats)?;
        let mut without_rides = destinations.scan_buckets(&cch);
        let times = (first.unix_millis(), STEP, departures);
        let riding = costs_by_departure(network, &task, &cch, &destinations.egress, times, stats)?;
        let bound = task.bound;
        drop(cch);
        self.count_work()?;
        for number in near {
            without_rides[number] = self.ask(number, |solver| solver.cost_without_rides(first))?;
        }
        let mut samples = Vec::with_capacity(riding.len());
        for (riding, on_foot) in riding.chunks(departures).zip(without_rides) {
            samples.extend(riding.iter().map(|&cost| below(bound, on_foot.min(Cost(cost.into())))));
        }
        Ok(samples)
    }
}
