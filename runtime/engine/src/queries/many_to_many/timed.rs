//! One row of a matrix whose costs depend on time, for one departure or for each of a window.

use super::destinations::{MatrixIndex, Targets};
use crate::{
    Error, Query, Router, Time, When,
    error::damaged,
    index::{CchQuery, Leads, TransitCore, costs_by_departure, lightest_by_departure},
    metric::Metric,
    queries::{any_constrained_route, constrained::solve_constrained, one_to_all::OneToAll, percentiles::STEP},
    search::Space,
    snap::Terminal,
    solver::{Algorithm, Attempt, ByRounds, Solver},
    time::Zone,
};
use alloc::{boxed::Box, vec, vec::Vec};
use wayword_formats::Cost;

pub struct TimedRow<'r, 'a> {
    router: &'r mut Router<'a>,
    query: Query<'r>,
    targets: &'r Targets,
    /// The work of all the row's searches so far.
    settled: u64,
}

impl<'r, 'a> TimedRow<'r, 'a> {
    pub fn new(router: &'r mut Router<'a>, query: Query<'r>, targets: &'r Targets) -> Self {
        Self { router, query, targets, settled: 0 }
    }

    /// The cost to each destination from each departure, destination by destination. It is infinite without a route.
    pub fn sample(mut self, when: When, departures: usize) -> Result<Vec<Cost>, Error> {
        self.query.when = Some(when);
        let view = self.router.view;
        let is_in_range = self.query.horizon.as_millis() <= TransitCore::MAX_HORIZON.0.into();
        let has_extras = Metric::new(&view, self.query.prepared).has_extras();
        let has_budgets = self.query.constraints.has_budgets();
        let index = if has_budgets { MatrixIndex::None } else { MatrixIndex::of(&view, self.query.prepared)? };
        let costs = match (when, index) {
            (When::Arrive(due), MatrixIndex::Rounds(core)) if is_in_range && !has_extras => self.by_leads(core, due)?,
            (When::Arrive(_), _) => self.pair_by_pair()?,
            (When::Depart(first), MatrixIndex::Rounds(core)) if is_in_range => {
                self.by_rounds(core, first, departures)?
            }
            (When::Depart(first), _) => self.by_searches(first, departures)?,
        };
        self.router.stats.settled = self.settled;
        Ok(costs)
    }

    /// Asks for each sample that differs from its `least`, which has each edge at its best. With preferences that is every sample,
    /// since equal times do not show equal weights.
    pub fn by_the_clock(mut self, when: When, samples: &mut [Cost], least: &[Cost]) -> Result<(), Error> {
        let locations = &self.targets.goals.locations;
        let departures = samples.len() / locations.len().max(1);
        let has_extras = Metric::new(&self.router.view, self.query.prepared).has_extras();
        for (position, sample) in samples.iter_mut().enumerate() {
            let is_doubtful = *sample != least[position] || has_extras || matches!(when, When::Arrive(_));
            let Some(to) = locations[position / departures].clone().filter(|_| is_doubtful) else { continue };
            let when = match when {
                When::Depart(first) => When::Depart(self.departure(first, position % departures)),
                When::Arrive(_) => when,
            };
            let route = any_constrained_route(self.router, &Query { to, when: Some(when), ..self.query.clone() })?;
            *sample = route.map_or(Cost::INFINITE, |route| route.exact_cost());
            self.count_work()?;
        }
        Ok(())
    }

    fn departure(&self, first: Time, number: usize) -> Time {
        Zone::of(&self.router.view).at(first.unix_millis() + number as i64 * i64::from(STEP))
    }

    /// Adds the work of the router's last search to the row's, and checks the limit.
    fn count_work(&mut self) -> Result<(), Error> {
        self.settled += self.router.stats.settled;
        self.query.limits.check(0, self.settled)
    }

    /// An ordinary query to one destination.
    fn ask(
        &mut self,
        number: usize,
        work: impl FnMut(&mut Solver<'_, 'a>) -> Attempt<Option<Cost>>,
    ) -> Result<Cost, Error> {
        let Some(to) = self.targets.goals.locations[number].clone() else { return Ok(Cost::INFINITE) };
        let cost = solve_constrained(self.router, &Query { to, ..self.query.clone() }, work)?;
        self.count_work()?;
        Ok(cost.unwrap_or(Cost::INFINITE))
    }

    /// Without rounds, an arrive-by row takes one query for each destination, since each has its own departure.
    fn pair_by_pair(&mut self) -> Result<Vec<Cost>, Error> {
        // This checks the origin, also where there is no destination.
        OneToAll::new(self.router, &self.query)?;
        (0..self.targets.goals.locations.len()).map(|number| self.ask(number, |solver| solver.time_of_best())).collect()
    }

    /// The row for one departure, by a single one-to-all search.
    fn at_one_time(&mut self) -> Result<Vec<Cost>, Error> {
        let goals = &self.targets.goals;
        let mut origin = OneToAll::new(self.router, &self.query)?;
        let search = origin.explore()?;
        let weight_and_time = |goal: &Terminal| {
            let arrivals = search
                .ways_to(origin.task.product, origin.budgets, goal)
                .map(|(time, extra)| (origin.space.close(goal, time), extra));
            let in_time = arrivals.filter(|&(time, _)| time < origin.task.bound);
            in_time.map(|(time, extra)| (time + extra + goal.access.extra(), time)).min()
        };
        let cost_of = |number: usize| {
            let lightest = goals.terminals[number].iter().filter_map(weight_and_time).min();
            lightest.map_or(Cost::INFINITE, |(_, time)| time)
        };
        let mut costs = Vec::from_iter((0..goals.locations.len()).map(cost_of));
        let near = origin.near(goals, &self.query.from);
        drop(search);
        self.count_work()?;
        for number in near {
            costs[number] = self.ask(number, |solver| solver.time_of_best())?;
        }
        Ok(costs)
    }

    fn by_searches(&mut self, first: Time, departures: usize) -> Result<Vec<Cost>, Error> {
        let size = self.targets.goals.locations.len() * departures;
        self.query.limits.check(size * size_of::<Cost>(), 0)?;
        let mut samples = vec![Cost::INFINITE; size];
        for departure in 0..departures {
            self.query.when = Some(When::Depart(self.departure(first, departure)));
            let column = samples.iter_mut().skip(departure).step_by(departures);
            column.zip(self.at_one_time()?).for_each(|(sample, cost)| *sample = cost);
        }
        Ok(samples)
    }

    fn by_leads(&mut self, core: TransitCore<'_>, due: Time) -> Result<Vec<Cost>, Error> {
        let Targets { goals, trees, egress, leads, .. } = self.targets;
        let origin = OneToAll::new(self.router, &self.query)?;
        let near = origin.near(goals, &self.query.from);
        let OneToAll { task, stats, .. } = origin;
        let due = due.unix_millis();
        let leads = leads.get_or_try_init(|| Leads::new(core, &task, &goals.terminals, due).map(Box::new))?;
        let Some(leads) = leads.as_ref().filter(|leads| (leads.due, leads.bound) == (due, task.bound)) else {
            return self.pair_by_pair();
        };
        let mut cch = task.pool.lease::<CchQuery>();
        cch.run_in(core.overlay, core.overlay_state(), &task, stats)?;
        let mut costs = trees.costs(&cch, goals.locations.len());
        leads.lower(core, &task, &cch, egress, &mut costs, stats)?;
        costs.iter_mut().filter(|cost| **cost >= task.bound).for_each(|cost| *cost = Cost::INFINITE);
        drop(cch);
        self.count_work()?;
        for number in near {
            costs[number] = self.ask(number, |solver| solver.time_of_best())?;
        }
        Ok(costs)
    }

    fn by_rounds(&mut self, core: TransitCore<'_>, first: Time, departures: usize) -> Result<Vec<Cost>, Error> {
        let Targets { goals, trees, egress, .. } = self.targets;
        self.query.limits.check(goals.locations.len() * departures * size_of::<Cost>(), 0)?;
        let penalty = self.query.prepared.ride_penalty.unwrap_or_default();
        let origin = OneToAll::new(self.router, &self.query)?;
        let near = origin.near(goals, &self.query.from);

        let OneToAll { task, stats, .. } = origin;
        let mut cch = task.pool.lease::<CchQuery>();
        cch.run_in(core.overlay, core.overlay_state(), &task, stats)?;
        let mut without_rides = trees.costs(&cch, goals.locations.len());
        let times = (first.unix_millis(), STEP, departures);
        let riding = match penalty {
            Cost::ZERO => {
                let costs = costs_by_departure(core, &task, &cch, egress, times, stats)?;
                costs.into_iter().map(|cost| [Cost(cost.into()); 2]).collect()
            }
            _ => lightest_by_departure(core, &task, &cch, egress, penalty, times, stats)?,
        };
        let bound = task.bound;
        drop(cch);
        self.count_work()?;
        for number in near {
            without_rides[number] = self.ask(number, |Solver { problem, out, .. }| {
                let Algorithm::Raptor(core) = problem.plan.algorithm else { return Err(damaged().into()) };
                Ok(ByRounds { problem, core }.cost_without_rides(first, out)?)
            })?;
        }
        let in_time = |cost: Cost| if cost < bound { cost } else { Cost::INFINITE };
        let mut samples = Vec::with_capacity(riding.len());
        for (riding, on_foot) in riding.chunks(departures).zip(without_rides.into_iter().map(in_time)) {
            samples.extend(riding.iter().map(|&weighed| in_time(weighed.min([on_foot; 2])[1])));
        }
        Ok(samples)
    }
}
