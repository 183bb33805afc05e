//! The transitions from the candidates of one fix to those of the next, and their likelihoods.

use super::positions::{Candidate, Move, TimeStep};
use crate::{
    engine::Stats,
    error::Error,
    geometry::{Plane, distance},
    itinerary::Route,
    queries::many_to_many,
    search::{Path, Task},
    snap::Access,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Cost, OverlayView, Ragged};

/// A route that differs from the straight line by this many metres, and this share of it, is e times less likely.
const SPREAD_METERS: f64 = 10.0;
const SPREAD_SHARE: f64 = 0.1;
/// A route between two fixes is at most twice as long as the straight line, plus this many metres.
const LONGEST_DETOUR: f64 = 1000.0;
/// In metres a second: how quickly one can move, and how much of that can go into a detour. A trace that would need more has
/// left the map's streets, and breaks.
const TOP_SPEED: f64 = 70.0;
const DETOUR_SPEED: f64 = 10.0;
/// A fix may seem to fall back by this many standard deviations while the traveller stands still.
const FALLBACK_DEVIATIONS: f64 = 4.0;
/// Turning round in mid-street is as unlikely as a detour of this many metres.
const U_TURN_METERS: f64 = 50.0;
/// Turning round at a junction is at least as unlikely as this detour. If it were free, the way would follow the scatter of
/// fixes back and forth while the traveller waits there.
const JUNCTION_U_TURN_METERS: f64 = 40.0;
/// Turns and signals may add this many seconds to a route between two fixes.
const TURNS_SECONDS: f64 = 40.0;
/// A traveller is at most this many times as quick as the blob's costs say.
const MAX_SPEEDUP: f64 = 5.0;

/// What two fixes tell of the way between them.
#[derive(Clone, Copy)]
struct FixPair {
    /// In metres: the straight line, the longest possible way, and how far a fix may seem to fall back.
    straight: f64,
    longest: f64,
    fallback: f64,
    /// Infinite if the fixes have no times.
    seconds: f64,
}

impl FixPair {
    fn between([before, after]: [&TimeStep; 2]) -> Self {
        let straight = distance(before.fix.point.0, after.fix.point.0);
        let noise = FALLBACK_DEVIATIONS * before.fix.deviation().max(after.fix.deviation());
        let seconds = after.fix.seconds_since(&before.fix).map_or(f64::INFINITY, |seconds| seconds + 1.0);
        let in_time = (TOP_SPEED * seconds).min(straight + DETOUR_SPEED * seconds) + 2.0 * noise;
        Self { straight, longest: in_time.min(2.0 * straight + LONGEST_DETOUR), fallback: noise, seconds }
    }

    /// The log-likelihood of a way of that length.
    fn transition(self, meters: f64) -> f64 {
        if meters > self.longest { f64::NEG_INFINITY } else { self.detour(meters - self.straight) }
    }

    /// The log-likelihood of a way that differs from the straight line by some metres.
    fn detour(self, meters: f64) -> f64 {
        -meters.abs() / (SPREAD_METERS + SPREAD_SHARE * self.straight)
    }

    /// The log-likelihood of a route of that length between two candidates.
    fn by_route(self, from: &Candidate, to: &Candidate, meters: f64) -> f64 {
        let turns_round = from.projection.segment == to.projection.segment && from.is_reversed != to.is_reversed;
        let at_best = if turns_round { self.detour(JUNCTION_U_TURN_METERS) } else { 0.0 };
        self.transition(meters).min(at_best)
    }

    /// The move that stays on one street, if there is one, its log-likelihood, and the lag that it leaves.
    fn on_one_street(self, from: &Candidate, to: &Candidate) -> Option<(Move, f64, f64)> {
        if (from.layer, from.projection.segment, from.state) != (to.layer, to.projection.segment, to.state) {
            return None;
        }
        let ahead = (to.projection.fraction - from.projection.fraction)
            * to.plain.edge.length().as_f64()
            * if to.is_reversed { -1.0 } else { 1.0 };
        if from.is_reversed != to.is_reversed {
            let transition = self.transition(ahead) + self.transition(self.straight + U_TURN_METERS);
            return (ahead > 0.0).then_some((Move::UTurn, transition, 0.0));
        }
        let lag = (from.lag - ahead).max(0.0);
        (lag < self.fallback).then(|| (Move::Along, self.transition(ahead.max(0.0)), lag))
    }
}

pub struct Transitions<'t> {
    pub task: Task<'t>,
    pub overlay: Option<OverlayView<'t>>,
    pub is_on_foot: bool,
    pub stats: &'t mut Stats,
}

impl Transitions<'_> {
    /// Bounds on the weight of a likely route and of any route. Searching no further spares the top of the overlay, which takes
    /// most of a query's time.
    fn bounds(&self, pair: FixPair) -> [Cost; 2] {
        let [usual_speed, least_speed] = if self.is_on_foot { [0.8, 0.2] } else { [4.0, 1.0] };
        let likely = TURNS_SECONDS + (pair.straight + pair.fallback) / usual_speed;
        let any = TURNS_SECONDS + (pair.longest / least_speed).min(MAX_SPEEDUP * pair.seconds);
        // A second search that goes hardly further is not worth the first.
        let seconds = if any < 2.0 * likely { [any; 2] } else { [likely, any] };
        seconds.map(|seconds| {
            if self.task.product.metric.has_extras() { Cost::INFINITE } else { Cost((seconds * 1000.0) as u64) }
        })
    }

    /// Offers the routes that lead through junctions and weigh less than a bound. Most pairs of candidates are too far apart along their
    /// streets to improve on what is known, and need no search.
    fn offer_routes(&mut self, before: &TimeStep, after: &mut TimeStep, bound: Cost) -> Result<(), Error> {
        let product = self.task.product;
        let pair = FixPair::between([before, after]);
        let plane = Plane::at(after.fix.point.0);
        let floors = after.floors(product);
        let is_promising = |from: &Candidate, to: &Candidate| {
            let at_best =
                from.score + pair.transition(from.least_meters_to(to, &plane).max(pair.straight)) + to.emission;
            at_best > to.score.max(floors[to.state]) && !matches!(pair.on_one_street(from, to), Some((Move::Along, ..)))
        };
        let is_wanted =
            |&number: &usize| before.candidates.iter().any(|from| is_promising(from, &after.candidates[number]));
        let wanted = Vec::from_iter((0..after.candidates.len()).filter(is_wanted));
        if wanted.is_empty() {
            return Ok(());
        }
        let goals: Ragged<usize, _> = wanted.iter().map(|&number| after.candidates[number].goals(product)).collect();
        let task = Task { bound, ..self.task };
        let circle = (after.fix.point.0, pair.longest);
        let mut routes = many_to_many::prepare(self.overlay, task, &goals, Some(circle), self.stats)?;
        for (parent, from) in before.candidates.iter().enumerate() {
            if !wanted.iter().any(|&number| is_promising(from, &after.candidates[number])) {
                continue;
            }
            for (destination, weight) in routes.search(&[from.seed(product)], self.stats)?.into_iter().enumerate() {
                let to = &mut after.candidates[wanted[destination]];
                if weight < Cost::INFINITE && is_promising(from, to) {
                    let transition = pair.by_route(from, to, routes.measure(destination)?.length.as_f64());
                    to.offer(from.score + transition + to.emission, parent, Move::Route, 0.0);
                }
            }
        }
        Ok(())
    }

    /// Finds the likeliest way to each candidate of the next step. Returns `None` if no candidate is reached.
    pub fn reach(&mut self, before: &TimeStep, mut after: TimeStep) -> Result<Option<TimeStep>, Error> {
        /// If the best log-likelihood is this far below that of a perfect transition, slow routes are searched too.
        const DOUBTFUL: f64 = 5.0;
        let pair = FixPair::between([before, &after]);
        for (parent, from) in before.candidates.iter().enumerate() {
            for to in &mut after.candidates {
                if let Some((arrival, transition, lag)) = pair.on_one_street(from, to) {
                    to.offer(from.score + transition + to.emission, parent, arrival, lag);
                }
            }
        }
        let [likely, any] = self.bounds(pair);
        self.offer_routes(before, &mut after, likely)?;
        let best = |of: fn(&Candidate) -> f64| after.candidates.iter().map(of).fold(f64::NEG_INFINITY, f64::max);
        let perfect = before.candidates[0].score + best(|candidate| candidate.emission);
        if best(|candidate| candidate.score) < perfect - DOUBTFUL && likely < any {
            self.offer_routes(before, &mut after, any)?;
        }
        Ok(after.pruned(self.task.product))
    }

    /// The route of a chosen transition. After a standstill, `to` is moved to where `from` lies.
    pub fn route<'a>(
        &mut self,
        view: &View<'a>,
        from: Candidate,
        to: &mut Candidate,
        steps: [&TimeStep; 2],
    ) -> Result<Route<'a>, Error> {
        let product = self.task.product;
        let mut path = Path::default();
        if to.arrival == Move::Route {
            let pair = FixPair::between(steps);
            let goals = [to.goals(product)].into_iter().collect();
            let circle = (steps[1].fix.point.0, pair.longest);
            for bound in self.bounds(pair) {
                let task = Task { bound, ..self.task };
                let mut routes = many_to_many::prepare(self.overlay, task, &goals, Some(circle), self.stats)?;
                if routes.search(&[from.seed(product)], self.stats)?[0] < Cost::INFINITE {
                    routes.path(0, &mut path)?;
                    break;
                }
            }
        } else {
            let along = if to.arrival == Move::Along { from.along } else { 1.0 - from.along };
            let start = Candidate { along, projection: from.projection, ..*to };
            match to.along > along {
                true => path.source = Access { line: None, part: Some(start.part_to(product, to.along)) },
                false => *to = start,
            }
        }
        Route::travel(view, product.metric, &path, None)
    }
}
