//! Routes by way of some locations.
//!
//! Each part is an ordinary query for one chunk of the pattern. Arriving earlier never hurts, so it is enough to keep
//! the best way to each via in each situation. With preferences and costs that depend on time, that gives only an upper
//! bound. A second pass then keeps the Pareto front in time and extras of all ways that are lighter than this bound.
//! If that route goes over a budget, the fronts also tell the distances apart.

use super::constrained::{limits_of, solve_constrained};
use crate::{
    Prepared, Router,
    engine::Stats,
    error::Error,
    itinerary::Route,
    location::Location,
    metric::Metric,
    pattern::rental_system,
    prepared::Chunks,
    query::{Constraints, Query, When},
    search::Pool,
    snap::Waypoint,
    solver::{by_the_clock, least_lead, solve},
    time::{Time, Zone},
    view::View,
};
use alloc::{borrow::Cow, vec, vec::Vec};
use core::time::Duration;
use wayword_formats::{Action, Cost, Layer, Meters, State, TagId, ids};

/// Each part takes a query for every pair of states.
const MAX_STATES: usize = 64;

/// All that the rest of a route depends on at a via, besides the time. Any other layer can be left or taken up there, but
/// a rented bike stays with its rider until a station.
#[derive(Clone, Copy)]
pub(super) struct Situation {
    pub state: State,
    /// The system of the rented bike, if one is out.
    pub rental: Option<TagId>,
    /// If the route must continue straight at the via, whether it runs against the order of its street's points.
    is_reversed: Option<bool>,
}

impl Situation {
    pub const START: Self = Self { state: State(0), rental: None, is_reversed: None };

    pub fn all(view: &View<'_>, prepared: &Prepared) -> Result<Vec<Self>, Error> {
        if prepared.pattern.word_states().len() > MAX_STATES {
            return Err(Error::Query { cause: "a pattern of over 64 states cannot take vias; simplify it" });
        }
        let mut rentals = vec![None];
        if prepared.automaton().layers().has(Layer::Rental) {
            let stations = ids(view.alphabet.actions.len())
                .filter(|&class| view.alphabet.action(class) == Action::Enter(Layer::Rental));
            rentals.extend(stations.map(|class| Some(rental_system(view.alphabet, class))));
        }
        let in_state = |state| rentals.iter().map(move |&rental| Self { state, rental, is_reversed: None });
        Ok(prepared.pattern.word_states().flat_map(in_state).collect())
    }

    /// The part of a pattern from this situation to `end`, or to a match if `end` is `None`. Returns `None` if it can
    /// have no route.
    pub fn chunk<'p>(
        self,
        end: Option<Self>,
        view: &View<'_>,
        prepared: &'p Prepared,
        chunks: &'p mut Chunks,
    ) -> Result<Option<Cow<'p, Prepared>>, Error> {
        let chunk = chunks.get(view, prepared, self.state, end.map(|end| end.state))?;
        let rentals = [self.rental, end.and_then(|end| end.rental)];
        if rentals == [None; 2] {
            return Ok(Some(Cow::Borrowed(chunk)));
        }
        let chunk = chunk.on_rented_bike(view, rentals.map(|system| system.unwrap_or(TagId::NONE)))?;
        Ok((rentals[1].is_none() || chunk.automaton().layers().has(Layer::Rental)).then_some(Cow::Owned(chunk)))
    }

    pub fn on_rental(self, end: Option<Self>) -> [bool; 2] {
        [self.rental.is_some(), end.is_some_and(|end| end.rental.is_some())]
    }
}

fn directed(location: &Location, is_reversed: Option<bool>) -> Location {
    match *location {
        Location::Waypoint(waypoint) => Location::Waypoint(Waypoint { is_reversed, ..waypoint }),
        _ => location.clone(),
    }
}

/// The best way to a via in one situation, or to the target.
#[derive(Clone, Copy)]
struct Arrival {
    situation: Situation,
    /// The time and the weight include the stay at the via.
    time: Cost,
    weight: Cost,
    /// The millimetres of walking and of length, as far as they have budgets.
    used: [u64; 2],
    /// The position of its last part in `Chain::parts`.
    last: Option<usize>,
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
    router: &'w mut Router<'a>,
    query: &'q Query<'q>,
    chunks: Chunks,
    situations: Vec<Situation>,
    depart: Option<Time>,
    /// The routes of the parts found so far, each with the position of its predecessor.
    parts: Vec<(Route<'a>, Option<usize>)>,
    /// In the second pass, the weight below which the whole Pareto front is kept.
    front_below: Option<Cost>,
    /// The budgets on walking and on length in millimetres, once a pass must keep them.
    budgets: [Option<u64>; 2],
    /// The work of all parts so far.
    work: Stats,
}

/// The millimetres of a route's walking, and of its length.
fn distances(route: &Route<'_>) -> [u64; 2] {
    [route.walk_meters(), route.meters()].map(|meters| Meters::from_f64(meters).millis)
}

/// `arrivals` are sorted by weight. Keeps their Pareto front in time, extras and distances if `keeps_all`, and otherwise only
/// the first.
fn keep_front(arrivals: &mut Vec<(Arrival, Route<'_>)>, keeps_all: bool) {
    let mut kept: Vec<[u64; 4]> = Vec::new();
    arrivals.retain(|&(Arrival { time, weight, used: [walked, length], .. }, _)| {
        let own = [time.0, (weight - time).0, walked, length];
        let is_kept = kept.iter().all(|other| keeps_all && own.iter().zip(other).any(|(own, other)| own < other));
        if is_kept {
            kept.push(own);
        }
        is_kept
    });
}

/// A route as its parts from via to via, without the stays.
struct Parts<'a> {
    routes: Vec<Route<'a>>,
    weight: Cost,
}

impl<'a> Chain<'_, 'a, '_> {
    /// The situations in which a part may end. The last part ends in a match, which `None` stands for.
    fn ends_of(&self, part: Part<'_>) -> Vec<Option<Situation>> {
        let is_directed = self.query.constraints.continues_straight && matches!(part.to, Location::Waypoint(_));
        let directions: &[Option<bool>] = if is_directed { &[Some(false), Some(true)] } else { &[None] };
        let directed =
            |&situation| directions.iter().map(move |&is_reversed| Some(Situation { is_reversed, ..situation }));
        if part.stay.is_some() { self.situations.iter().flat_map(directed).collect() } else { vec![None] }
    }

    /// The best ways on from one arrival, to the end of a part in one situation.
    fn extend(&mut self, so_far: Arrival, part: Part<'_>, end: Option<Situation>) -> Result<Vec<Route<'a>>, Error> {
        let view = self.router.view;
        let depart = self.depart.map(|depart| Zone::of(&view).at(depart.unix_millis() + view.millis(so_far.time)));
        let start = so_far.situation;
        let Some(chunk) = start.chunk(end, &view, self.query.prepared, &mut self.chunks)? else {
            return Ok(Vec::new());
        };
        let left =
            |amount: usize| Some(Meters { millis: self.budgets[amount]?.saturating_sub(so_far.used[amount]) }.as_f64());
        let [max_walk, max_meters] = [0, 1].map(left);
        let query = Query {
            longest_ends: [Cost::INFINITE; 2],
            from: directed(part.from, start.is_reversed),
            to: directed(part.to, end.and_then(|end| end.is_reversed)),
            on_rental: start.on_rental(end),
            prepared: &chunk,
            when: depart.map(When::Depart),
            constraints: Constraints { max_walk, max_meters, ..Constraints::default() },
            ..*self.query
        };
        let found = match self.front_below {
            Some(bound) => {
                let left = bound - so_far.weight.min(bound);
                solve_constrained(self.router, &query, |solver| solver.method.front(depart, left, &mut solver.out))?
            }
            None => Vec::from_iter(solve(self.router, &query, |solver| solver.any_route())?),
        };
        let stats = self.router.stats;
        self.work =
            Stats { settled: self.work.settled + stats.settled, touched: self.work.touched + stats.touched, ..stats };
        limits_of(&query).check(0, self.work.settled).map(|()| found)
    }

    /// The best way to the end of a part in each situation.
    fn advance(&mut self, arrivals: &[Arrival], part: Part<'_>) -> Result<Vec<Arrival>, Error> {
        let stay = self.router.view.cost_of(part.stay.unwrap_or_default());
        let mut onward = Vec::new();
        for end in self.ends_of(part) {
            let mut candidates = Vec::new();
            for &so_far in arrivals {
                let budgets = self.budgets;
                let after = |route: &Route<'_>| Arrival {
                    situation: end.unwrap_or(Situation::START),
                    time: so_far.time + route.exact_cost() + stay,
                    weight: so_far.weight + route.exact_weight() + stay,
                    used: [0, 1]
                        .map(|amount| budgets[amount].map_or(0, |_| so_far.used[amount] + distances(route)[amount])),
                    last: so_far.last,
                };
                candidates.extend(self.extend(so_far, part, end)?.into_iter().map(|route| (after(&route), route)));
            }
            candidates.retain(|(arrival, _)| arrival.time <= self.horizon());
            candidates.sort_by_cached_key(|(arrival, _)| arrival.weight.0);
            keep_front(&mut candidates, self.front_below.is_some());
            for (arrival, route) in candidates {
                onward.push(Arrival { last: Some(self.parts.len()), ..arrival });
                self.parts.push((route, arrival.last));
            }
        }
        Ok(onward)
    }

    fn earliest_arrival(&mut self, depart: Option<Time>) -> Result<Option<Parts<'a>>, Error> {
        let query = self.query;
        let vias = query.constraints.vias.iter().map(|(via, stay)| (via, Some(*stay)));
        let mut arrivals = vec![Arrival {
            situation: Situation::START,
            time: Cost::ZERO,
            weight: Cost::ZERO,
            used: [0; 2],
            last: None,
        }];
        let mut from = &query.from;
        self.depart = depart;
        for (to, stay) in vias.chain([(&query.to, None)]) {
            arrivals = self.advance(&arrivals, Part { from, to, stay })?;
            from = to;
        }
        let mut parts = core::mem::take(&mut self.parts);
        Ok(arrivals.first().map(|arrival| {
            let mut routes = Vec::new();
            let mut last = arrival.last;
            // A part lies after the one before it, so taking it out moves none that is still needed.
            while let Some((route, before)) = last.map(|last| parts.swap_remove(last)) {
                routes.push(route);
                last = before;
            }
            routes.reverse();
            Parts { routes, weight: arrival.weight }
        }))
    }

    fn lightest(&mut self, depart: Option<Time>) -> Result<Option<Parts<'a>>, Error> {
        self.front_below = None;
        self.budgets = [None; 2];
        let first = self.earliest_arrival(depart)?;
        if !Metric::new(&self.router.view, self.query.prepared).is_bicriteria() {
            return Ok(first);
        }
        self.front_below = Some(first.as_ref().map_or(Cost::INFINITE, |parts| parts.weight));
        Ok(first.into_iter().chain(self.earliest_arrival(depart)?).min_by_key(|parts| parts.weight))
    }

    /// The lightest route within the budgets.
    fn best(&mut self, depart: Option<Time>) -> Result<Option<Parts<'a>>, Error> {
        let Some(free) = self.lightest(depart)? else { return Ok(None) };
        let Constraints { max_walk, max_meters, .. } = self.query.constraints;
        self.budgets = [max_walk, max_meters].map(|meters| Some(Meters::from_f64(meters?).millis));
        let used = |amount: usize| free.routes.iter().map(|route| distances(route)[amount]).sum::<u64>();
        if (0..2).all(|amount| self.budgets[amount].is_none_or(|budget| used(amount) <= budget)) {
            return Ok(Some(free));
        }
        // The fronts grow steeply with their bound, and most answers lie below the first.
        for bound in [free.weight + Cost(free.weight.0 / 2), Cost::INFINITE] {
            self.front_below = Some(bound);
            if let Some(parts) = self.earliest_arrival(depart)?.filter(|parts| parts.weight < bound) {
                return Ok(Some(parts));
            }
        }
        Ok(None)
    }

    fn latest_departure(&mut self, arrive: Time) -> Result<Option<Parts<'a>>, Error> {
        let zone = Zone::of(&self.router.view);
        let mut latest = None;
        least_lead(0, self.horizon(), |lead| -> Result<bool, Error> {
            let parts = self.best(Some(zone.before(arrive, lead)))?;
            let is_in_time = |parts: &Parts<'_>| {
                parts.routes.last().is_some_and(|last| last.arrival_millis() <= arrive.unix_millis())
            };
            let Some(parts) = parts.filter(is_in_time) else { return Ok(false) };
            latest = Some(parts);
            Ok(true)
        })?;
        Ok(latest)
    }

    fn horizon(&self) -> Cost {
        let has_rides = self.query.prepared.automaton().layers().has(Layer::Ride);
        if has_rides { self.router.view.cost_of(self.query.horizon) } else { Cost::INFINITE }
    }
}

pub fn route<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
    let view = router.view;
    let stays = query.constraints.vias.iter().map(|&(_, stay)| Some(view.cost_of(stay))).chain([None]);
    Ok(parts(router, query)?.map(|routes| {
        let start = Route::empty(&view, routes[0].exact_departure());
        routes.into_iter().zip(stays).fold(start, |so_far, (next, stay)| so_far.followed_by(next, stay))
    }))
}

/// The best route, as its parts from via to via.
pub fn parts<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Option<Vec<Route<'a>>>, Error> {
    if !query.constraints.has_vias() {
        return Ok(super::route(router, query)?.map(|route| vec![route]));
    }
    let parts = by_the_clock(router, query, &mut best_parts)?;
    Ok(Some(parts).filter(|parts| !parts.is_empty()))
}

/// Empty if there is no route.
fn best_parts<'a>(router: &mut Router<'a>, query: &Query<'_>) -> Result<Vec<Route<'a>>, Error> {
    let view = router.view;
    query.check(&view)?;
    let situations = Situation::all(&view, query.prepared)?;
    let chunks =
        core::mem::take(&mut *Pool::new(&mut router.memory.free_list).lease::<Chunks>()).kept_for(query.prepared);
    let mut chain = Chain {
        router,
        query,
        chunks,
        situations,
        depart: None,
        parts: Vec::new(),
        front_below: None,
        budgets: [None; 2],
        work: Stats::default(),
    };
    let found = match query.when_or_now(&view)? {
        Some(When::Arrive(arrive)) => chain.latest_departure(arrive)?,
        Some(When::Depart(depart)) => chain.best(Some(depart))?,
        None => chain.best(None)?,
    };
    chain.router.stats = chain.work;
    *Pool::new(&mut chain.router.memory.free_list).lease::<Chunks>() = chain.chunks;
    Ok(found.map_or_else(Vec::new, |parts| parts.routes))
}
