//! One query with its ends found, and what every method needs to know of it.

use super::{
    method::{Attempt, Departure},
    plan::{Algorithm, Plan},
};
use crate::{
    Query, Route, Time, When,
    error::{Error, damaged},
    metric::Product,
    search::{Backward, Forward, Output, Path, Task},
    snap::Access,
    time::Zone,
    view::View,
};
use core::time::Duration;
use wayword_formats::{Cost, OverlayView};

#[derive(Clone, Copy)]
pub struct Problem<'q, 'a> {
    /// The same view as the product's, with the longer lifetime that a route borrows.
    pub view: &'q View<'a>,
    pub query: &'q Query<'q>,
    pub plan: Plan<'q>,
    pub when: Option<When>,
    /// From the seeds to the goals. Its bound is the horizon, which every route must take less than.
    pub task: Task<'q>,
    /// The routes that pass no vertex.
    pub direct: &'q [[Access; 2]],
}

/// A query's answer, before it is unpacked.
#[derive(Clone, Copy)]
pub struct Best {
    pub depart: Option<Time>,
    /// With preferences, its weight.
    pub cost: Cost,
}

/// The exclusive bounds on a route's weight and arrival.
#[derive(Clone, Copy)]
pub struct Cutoff {
    pub weight: Cost,
    /// Where weight and time differ, the Unix millisecond before which it must arrive.
    pub due: Option<i64>,
}

impl Cutoff {
    pub fn below(weight: Cost) -> Self {
        Self { weight, due: None }
    }

    /// The time that is left after the departure of a search.
    pub fn deadline(self, space: &Forward<'_>) -> Option<Cost> {
        self.due.map(|due| Cost((due - space.depart).max(0) as u64))
    }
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

/// The exclusive bound on a route's time. Only a query with rides has one, and its period must overlap the timetable.
pub fn horizon(product: Product<'_>, when: Option<When>, longest: Duration) -> Result<Cost, Error> {
    let Some(when) = when.filter(|_| product.metric.timetable().is_some()) else { return Ok(Cost::INFINITE) };
    let longest = product.view.cost_of(longest);
    let (time, earliest) = match when {
        When::Depart(time) => (time, time.unix_millis()),
        When::Arrive(time) => (time, time.unix_millis() - longest.0 as i64),
    };
    Zone::of(product.view).check_covers(time, earliest, earliest + longest.0 as i64)?;
    Ok(longest + Cost(1))
}

impl<'q, 'a> Problem<'q, 'a> {
    pub fn horizon(&self) -> Cost {
        self.task.bound
    }

    pub fn has_rides(&self) -> bool {
        self.task.product.metric.timetable().is_some()
    }

    pub fn has_extras(&self) -> bool {
        self.task.product.metric.has_extras()
    }

    pub fn exact_overlay(&self) -> Option<OverlayView<'q>> {
        if let Algorithm::Cch(overlay) = self.plan.algorithm { Some(overlay) } else { None }
    }

    pub fn task_below(&self, bound: Cost) -> Task<'q> {
        Task { bound, ..self.task }
    }

    pub fn forward(&self, depart: Option<Time>) -> Forward<'q> {
        Forward::new(self.task.product, depart)
    }

    /// The cutoff for routes that take less than some time.
    pub fn cutoff(&self, depart: Option<Time>, within: Cost) -> Cutoff {
        if !self.task.product.metric.is_bicriteria() || within >= Cost::INFINITE {
            return Cutoff::below(within);
        }
        Cutoff { weight: Cost::INFINITE, due: depart.map(|depart| depart.unix_millis() + within.0 as i64) }
    }

    /// The exclusive bound on the time of a route from `depart` that arrives in time and within the horizon.
    pub fn time_left(&self, depart: Time, arrive: Time) -> Cost {
        Cost((arrive.unix_millis() - depart.unix_millis() + 1).max(0) as u64).min(self.horizon())
    }

    /// A lead, counted from the last whole second up to the arrival.
    pub fn whole_seconds(&self, lead: Cost, arrive: Time) -> i64 {
        (self.view.millis(lead) - arrive.unix_millis().rem_euclid(1000) + 999).div_euclid(1000)
    }

    pub fn direct_routes(&self, space: &Forward<'_>, cutoff: Cutoff) -> impl Iterator<Item = Direct> {
        let clock = space.by_the_clock();
        let deadline = cutoff.deadline(space).unwrap_or(Cost::INFINITE);
        self.direct.iter().filter_map(move |&[source, target]| {
            let time = clock.finish(&target, clock.leave(&source));
            let cost = time + source.extra() + target.extra();
            (cost < cutoff.weight && time < deadline).then_some(Direct { cost, source, target })
        })
    }

    pub fn best_direct(&self, space: &Forward<'_>, cutoff: Cutoff) -> Option<Direct> {
        self.direct_routes(space, cutoff).min_by_key(|direct| direct.cost)
    }

    /// Before an arrival: the weight and the time of the lightest route that passes no vertex.
    pub fn lightest_direct(&self, space: &Backward<'_>) -> Option<(Cost, Cost)> {
        let weighed = self.direct.iter().map(|ends @ [source, target]| {
            let time = space.direct(ends);
            (time + source.extra() + target.extra(), time)
        });
        weighed.filter(|&(_, time)| time < self.horizon()).min()
    }

    /// The best route that passes no vertex, unless `search` finds a better one. Its cost bounds the task of `search`.
    pub fn direct_or(
        &self,
        departure: Departure,
        out: &mut Output<'_>,
        search: impl FnOnce(&Task<'q>, &Forward<'q>, &mut Output<'_>) -> Attempt<Option<Cost>>,
    ) -> Attempt<Option<Cost>> {
        let space = self.forward(departure.time);
        let cutoff = self.cutoff(departure.time, departure.within);
        let direct = self.best_direct(&space, cutoff);
        let found = search(&self.task_below(direct.map_or(cutoff.weight, |direct| direct.cost)), &space, out)?;
        if let (None, Some(direct)) = (found, direct) {
            direct.write_to(out.path);
            return Ok(Some(direct.cost));
        }
        Ok(found)
    }

    /// A path as a route. If it does not add up to the cost that was found, an index is damaged.
    pub fn replay(&self, path: &Path, best: Best) -> Result<Route<'a>, Error> {
        let route = Route::travel(self.view, self.task.product.metric, path, best.depart)?;
        if route.exact_weight() == best.cost { Ok(route) } else { Err(damaged()) }
    }

    /// How long the best route takes. With preferences, that must be replayed from its path.
    pub fn time_of(&self, path: &Path, best: Best) -> Result<Cost, Error> {
        if self.has_extras() { Ok(self.replay(path, best)?.exact_cost()) } else { Ok(best.cost) }
    }
}
