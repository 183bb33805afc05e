//! Conditions by the clock. A restriction holds for a route if it is in force at any moment between its departure and its arrival.
//!
//! Within one period costs are fixed, so any method can answer. The period begins as the query's moment, and grows by one
//! change of the conditions at a time until it covers the route that was found. A longer period never eases a condition, so the
//! first route that its period covers is the best.

use crate::{Error, Query, Route, Router, Time, When, metric::Metric, time::Zone, view::View};
use alloc::vec::Vec;
use wayword_formats::{ArchivedConditions, DAY_MINUTES, Layer, Moment, Period};

const MINUTE: i64 = 60_000;

/// Answers a query at the moment that the router's view has. Several routes are alternatives, or the parts of one.
pub type Ask<'f, 'a> = &'f mut dyn FnMut(&mut Router<'a>, &Query<'_>) -> Result<Vec<Route<'a>>, Error>;

/// A query's time, and the conditions that follow it.
#[derive(Clone, Copy)]
pub struct Clock<'a> {
    conditions: &'a ArchivedConditions,
    pub when: When,
}

impl<'a> Router<'a> {
    /// Lets `work` see the edges of another moment.
    pub(crate) fn at<T>(&mut self, moment: Moment, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.view.graph.moment();
        self.view.graph.set_moment(moment);
        let result = work(self);
        self.view.graph.set_moment(before);
        result
    }
}

impl<'a> Clock<'a> {
    /// `None` if the time changes no condition of the query, or the view has its moment already. The core of the rounds has no
    /// shortened arcs, so under a pattern with rides whatever restricts always holds.
    pub fn of(view: &View<'a>, query: &Query<'_>) -> Result<Option<Self>, Error> {
        let layers = query.prepared.automaton().layers();
        let is_timed = |conditions: &&ArchivedConditions| {
            let timed = wayword_formats::Plain::load(&conditions.timed_layers);
            layers.meets(timed) && !layers.has(Layer::Ride) && view.graph.moment() == Moment::Unknown
        };
        let Some(conditions) = view.conditions().filter(is_timed) else { return Ok(None) };
        Ok(query.when_or_now(view)?.map(|when| Self { conditions, when }))
    }

    fn time(self) -> Time {
        let (When::Depart(time) | When::Arrive(time)) = self.when;
        time
    }

    /// Like the delays, the conditions keep the offset of the query's time.
    fn minute(self, unix_millis: i64) -> i64 {
        (unix_millis + self.time().offset_millis()).div_euclid(MINUTE)
    }

    /// The period of some milliseconds from the query's departure on, or up to its arrival.
    pub fn period(self, length: i64) -> Period {
        let length = length.min(1 << 50);
        let start = self.time().unix_millis() - if let When::Arrive(_) = self.when { length } else { 0 };
        Period { first: self.minute(start), last: self.minute(start + length) }
    }

    /// The last change up to a minute, and the first after it. Midnight is always one.
    fn changes_around(self, minute: i64) -> [i64; 2] {
        let changes = &self.conditions.changes;
        let in_day = minute.rem_euclid(DAY_MINUTES);
        let passed = changes.all().partition_point(|change| i64::from(change) <= in_day);
        let last = passed.checked_sub(1).map_or(0, |last| changes.at(last).into());
        [last, changes.get(passed).map_or(DAY_MINUTES, i64::from)].map(|change| minute - in_day + change)
    }

    /// The period with one more change, unless it covers the routes already.
    fn grown(self, period: Period, routes: &[Route<'_>]) -> Option<Period> {
        if let When::Depart(_) = self.when {
            let [_, last] = self.changes_around(period.last);
            routes.iter().any(|route| self.minute(route.arrival_millis()) >= last).then_some(Period { last, ..period })
        } else {
            let first = self.changes_around(period.first)[0] - 1;
            routes
                .iter()
                .any(|route| self.minute(route.departure_millis()) <= first)
                .then_some(Period { first, ..period })
        }
    }

    /// Asks in ever longer periods, but only where one changes an edge of the last answer.
    fn settle(self, router: &mut Router<'a>, query: &Query<'_>, ask: Ask<'_, 'a>) -> Result<Vec<Route<'a>>, Error> {
        let mut period = self.period(0);
        'asking: loop {
            let routes = router.at(Moment::During(period), |router| ask(router, query))?;
            if self.grown(period, &routes).is_none() {
                return Ok(routes);
            }
            let edges = Vec::from_iter(routes.iter().flat_map(Route::edges_with_terms));
            let asked = router.view.graph.at(Moment::During(period));
            while let Some(longer) = self.grown(period, &routes).filter(|_| !edges.is_empty()) {
                period = longer;
                let later = asked.at(Moment::During(period));
                if edges.iter().any(|&edge| asked.kind(edge) != later.kind(edge)) {
                    continue 'asking;
                }
            }
            return Ok(routes);
        }
    }

    /// A route may leave later than `best` if it arrives early, just before a restriction begins.
    fn latest(
        self,
        router: &mut Router<'a>,
        query: &Query<'_>,
        ask: Ask<'_, 'a>,
        mut best: Vec<Route<'a>>,
    ) -> Result<Vec<Route<'a>>, Error> {
        let departure = |routes: &[Route<'_>]| routes.first().map(Route::departure_millis);
        let due = self.time().unix_millis();
        let earliest = due - query.horizon.as_millis().min(1 << 50) as i64;
        let mut end = due;
        loop {
            end = self.changes_around(self.minute(end))[0] * MINUTE - self.time().offset_millis() - 1;
            if end <= departure(&best).unwrap_or(earliest) {
                return Ok(best);
            }
            let when = When::Arrive(Zone::of(&router.view).at(end));
            let query = &Query { when: Some(when), ..query.clone() };
            if departure(&router.at(Moment::Best, |router| ask(router, query))?) <= departure(&best) {
                return Ok(best);
            }
            let routes = Self { when, ..self }.settle(router, query, ask)?;
            if departure(&routes) > departure(&best) {
                best = routes;
            }
        }
    }
}

/// The answer of `ask` under the conditions that hold for it.
pub fn by_the_clock<'a>(router: &mut Router<'a>, query: &Query<'_>, ask: Ask<'_, 'a>) -> Result<Vec<Route<'a>>, Error> {
    let Some(clock) = Clock::of(&router.view, query)? else { return ask(router, query) };
    let routes = clock.settle(router, query, ask)?;
    // With preferences the lightest route stands, since a later departure need not be a better one.
    let is_final = !routes.is_empty() && Metric::new(&router.view, query.prepared).has_extras();
    match clock.when {
        When::Arrive(_) if !is_final => clock.latest(router, query, ask, routes),
        _ => Ok(routes),
    }
}
