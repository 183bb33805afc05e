//! Routes by way of some locations.
//!
//! Each part is an ordinary query for one chunk of the pattern. Arriving earlier never hurts, so it is enough to keep the
//! best way to each via in each situation. With preferences and costs that depend on time, that gives a first route. Then every
//! way is kept that is lighter than this, and that no other beats in both time and extras.

use crate::{
    engine::Stats,
    error::Error,
    itinerary::Route,
    location::Location,
    metric::Metric,
    pattern::Chunks,
    query::{Query, When},
    search::Pool,
    solver::{Solver, Workspace, least_lead, now},
    time::{Time, Zone},
};
use alloc::{borrow::Cow, vec, vec::Vec};
use core::time::Duration;
use wayword_formats::{Cost, Layer, State};

/// Each part takes a query for every pair of states.
const MAX_STATES: usize = 64;

/// All that the rest of a route depends on at a via, besides the time. Any other layer can be left or taken up there, but
/// a rented bike stays with its rider until a station.
#[derive(Clone, Copy)]
struct Situation {
    state: State,
    is_on_rental: bool,
}

/// The best way to a via in one situation, or to the target in none.
struct Arrival<'a> {
    situation: Option<Situation>,
    route: Route<'a>,
}

/// From one via to the next.
#[derive(Clone, Copy)]
struct Part<'q> {
    from: &'q Location,
    to: &'q Location,
    /// `None` for the last part.
    stay: Option<Duration>,
}

struct Chain<'w, 'a, 'q> {
    workspace: &'w mut Workspace<'a>,
    query: &'q Query<'q>,
    chunks: Chunks,
    /// The weight below which all such ways are kept, once there is one.
    front_below: Option<Cost>,
    /// Of all parts so far.
    work: Stats,
}

/// Of routes in order of weight, the first or else each that none before it beats in both time and extras.
fn keep_front(routes: &mut Vec<Route<'_>>, keeps_all: bool) {
    let mut kept: Vec<[Cost; 2]> = Vec::new();
    routes.retain(|route| {
        let time = route.exact_cost();
        let extra = route.exact_weight() - time;
        let is_kept = kept.iter().all(|&[its_time, its_extra]| keeps_all && (time < its_time || extra < its_extra));
        kept.extend(is_kept.then_some([time, extra]));
        is_kept
    });
}

impl<'a> Chain<'_, 'a, '_> {
    fn situations(&self) -> Vec<Option<Situation>> {
        let pattern = self.query.pattern;
        let bikes: &[bool] = if pattern.automaton.layers().has(Layer::Rental) { &[false, true] } else { &[false] };
        let in_state = |state| bikes.iter().map(move |&is_on_rental| Some(Situation { state, is_on_rental }));
        pattern.word_states().flat_map(in_state).collect()
    }

    /// The best ways on from one arrival, to the end of a part in one situation.
    fn extend(
        &mut self,
        so_far: &Arrival<'a>,
        part: Part<'_>,
        end: Option<Situation>,
    ) -> Result<Vec<Route<'a>>, Error> {
        let view = self.workspace.view;
        let start = so_far.situation.unwrap_or(Situation { state: State(0), is_on_rental: false });
        let on_rental = [start.is_on_rental, end.is_some_and(|end| end.is_on_rental)];
        let mut chunk =
            Cow::Borrowed(self.chunks.get(&view, self.query.pattern, start.state, end.map(|end| end.state))?);
        if on_rental.contains(&true) {
            if !chunk.automaton.layers().has(Layer::Rental) && on_rental[1] {
                return Ok(Vec::new());
            }
            // A pattern's own indexes cover no route that starts or ends on a rented bike.
            chunk = Cow::Owned(chunk.into_owned().without_indexes());
        }
        let query = Query {
            from: part.from.clone(),
            to: part.to.clone(),
            on_rental,
            pattern: &chunk,
            when: so_far.route.exact_arrival().map(When::Depart),
            extras: Default::default(),
            ..*self.query
        };
        let found = match self.front_below {
            Some(bound) => {
                let left = bound - so_far.route.exact_weight().min(bound);
                self.workspace.solve(&query, |solver| solver.front(&view, so_far.route.exact_arrival(), left))?
            }
            None => Vec::from_iter(self.workspace.route(&query, Solver::earliest_arrival)?),
        };
        let stats = self.workspace.stats;
        self.work =
            Stats { settled: self.work.settled + stats.settled, touched: self.work.touched + stats.touched, ..stats };
        query.limits.check(0, self.work.settled)?;
        let stay = part.stay.map(|stay| view.cost_of(stay));
        Ok(found.into_iter().map(|route| so_far.route.clone().followed_by(route, stay)).collect())
    }

    /// The best way to the end of a part in each situation.
    fn advance(&mut self, arrivals: &[Arrival<'a>], part: Part<'_>) -> Result<Vec<Arrival<'a>>, Error> {
        let situations = if part.stay.is_some() { self.situations() } else { vec![None] };
        let mut onward = Vec::new();
        for situation in situations {
            let mut candidates = Vec::new();
            for arrival in arrivals {
                candidates.extend(self.extend(arrival, part, situation)?);
            }
            candidates.retain(|route| route.exact_cost() <= self.horizon());
            candidates.sort_by_key(Route::exact_weight);
            keep_front(&mut candidates, self.front_below.is_some());
            onward.extend(candidates.into_iter().map(|route| Arrival { situation, route }));
        }
        Ok(onward)
    }

    fn earliest_arrival(&mut self, depart: Option<Time>) -> Result<Option<Route<'a>>, Error> {
        let query = self.query;
        let vias = query.extras.vias.iter().map(|(via, stay)| (via, Some(*stay)));
        let mut arrivals = vec![Arrival { situation: None, route: Route::empty(&self.workspace.view, depart) }];
        let mut from = &query.from;
        for (to, stay) in vias.chain([(&query.to, None)]) {
            arrivals = self.advance(&arrivals, Part { from, to, stay })?;
            from = to;
        }
        Ok(arrivals.into_iter().next().map(|arrival| arrival.route))
    }

    fn lightest(&mut self, depart: Option<Time>) -> Result<Option<Route<'a>>, Error> {
        let first = self.earliest_arrival(depart)?;
        if !Metric::new(&self.workspace.view, self.query.pattern).is_bicriteria() {
            return Ok(first);
        }
        self.front_below = Some(first.as_ref().map_or(Cost::INFINITE, Route::exact_weight));
        Ok(first.into_iter().chain(self.earliest_arrival(depart)?).min_by_key(Route::exact_weight))
    }

    fn latest_departure(&mut self, arrive: Time) -> Result<Option<Route<'a>>, Error> {
        let zone = Zone::of(&self.workspace.view);
        let mut latest = None;
        least_lead(0, self.horizon(), |lead| {
            let route = self.earliest_arrival(Some(zone.before(arrive, lead)))?;
            let is_in_time = |route: &Route<'_>| {
                route.exact_arrival().is_some_and(|time| time.unix_millis() <= arrive.unix_millis())
            };
            Ok(route.filter(is_in_time).map(|route| latest = Some(route)).is_some())
        })?;
        Ok(latest)
    }

    fn horizon(&self) -> Cost {
        let has_rides = self.query.pattern.automaton.layers().has(Layer::Ride);
        if has_rides { self.workspace.view.cost_of(self.query.horizon) } else { Cost::INFINITE }
    }
}

pub fn by_vias<'a>(workspace: &mut Workspace<'a>, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
    let view = workspace.view;
    query.check(&view)?;
    if query.pattern.word_states().len() > MAX_STATES {
        return Err(Error::Query { cause: "a pattern of over 64 states cannot take vias; simplify it" });
    }
    let chunks = core::mem::take(&mut *Pool::new(&mut workspace.shelf).lease::<Chunks>()).kept_for(query.pattern);
    let mut chain = Chain { workspace, query, chunks, front_below: None, work: Stats::default() };
    let found = match query.when {
        Some(When::Arrive(arrive)) => chain.latest_departure(arrive)?,
        Some(When::Depart(depart)) => chain.lightest(Some(depart))?,
        None => chain.lightest(query.pattern.depends_on_time().then(|| now(&view)).transpose()?)?,
    };
    chain.workspace.stats = chain.work;
    *Pool::new(&mut chain.workspace.shelf).lease::<Chunks>() = chain.chunks;
    Ok(found)
}
