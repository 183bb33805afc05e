//! From the positions of one fix to those of the next.

use super::positions::{Column, Move, Position};
use crate::{
    engine::Stats,
    error::Error,
    geometry::{Plane, distance},
    itinerary::Route,
    queries::many_to_many::{self, Circle},
    search::{Path, Task},
    snap::Access,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedOverlay, Cost, Ragged};

/// A route that differs from the straight line by this many metres, and this share of it, is e times less likely.
const SPREAD_METERS: f64 = 10.0;
const SPREAD_SHARE: f64 = 0.1;
/// A route between two fixes is longer than the straight line by at most that line and this many metres.
const LONGEST_DETOUR: f64 = 1000.0;
/// In metres a second: how quickly one can move, and how much of that can go into a detour. A trace that would need more has
/// left the map's streets, and breaks.
const TOP_SPEED: f64 = 70.0;
const DETOUR_SPEED: f64 = 10.0;
/// A fix may seem to fall back by so many standard deviations.
const FALLBACK_DEVIATIONS: f64 = 4.0;
/// Turning round in mid-street is as unlikely as a detour of so many metres.
const TURN_ROUND_METERS: f64 = 50.0;
/// What turns and signals may add to a route between two fixes.
const TURNS_SECONDS: f64 = 40.0;
/// A traveller is at most so many times as quick as the blob's costs say.
const MOST_HASTE: f64 = 5.0;

/// What two fixes tell of the way between them.
#[derive(Clone, Copy)]
struct Gap {
    straight: f64,
    longest: f64,
    fallback: f64,
    /// Infinite if the fixes have no times.
    seconds: f64,
}

impl Gap {
    fn between([before, after]: [&Column; 2]) -> Self {
        let straight = distance(before.fix.point.0, after.fix.point.0);
        let noise = FALLBACK_DEVIATIONS * before.fix.deviation().max(after.fix.deviation());
        let seconds = before.fix.seconds.zip(after.fix.seconds).map_or(f64::INFINITY, |(from, to)| to - from + 1.0);
        let in_time = (TOP_SPEED * seconds).min(straight + DETOUR_SPEED * seconds) + 2.0 * noise;
        Self { straight, longest: in_time.min(2.0 * straight + LONGEST_DETOUR), fallback: noise, seconds }
    }

    fn circle(self, after: &Column) -> Circle {
        (after.fix.point.0, self.longest)
    }

    /// The log-likelihood of a way of that length.
    fn transition(self, meters: f64) -> f64 {
        if meters > self.longest {
            f64::NEG_INFINITY
        } else {
            -(meters - self.straight).abs() / (SPREAD_METERS + SPREAD_SHARE * self.straight)
        }
    }

    /// The move that stays on one street, if there is one, its log-likelihood, and the lag that it leaves.
    fn on_one_street(self, from: &Position, to: &Position) -> Option<(Move, f64, f64)> {
        if (from.layer, from.projection.segment, from.state) != (to.layer, to.projection.segment, to.state) {
            return None;
        }
        let ahead = (to.projection.fraction - from.projection.fraction)
            * to.plain.edge.length().as_f64()
            * if to.is_reversed { -1.0 } else { 1.0 };
        if from.is_reversed != to.is_reversed {
            let transition = self.transition(ahead) + self.transition(self.straight + TURN_ROUND_METERS);
            return (ahead > 0.0).then_some((Move::TurnRound, transition, 0.0));
        }
        let lag = (from.lag - ahead).max(0.0);
        (lag < self.fallback).then(|| (Move::Along, self.transition(ahead), lag))
    }
}

pub struct Stepper<'t> {
    pub task: Task<'t>,
    pub overlay: Option<&'t ArchivedOverlay>,
    pub is_on_foot: bool,
    pub stats: &'t mut Stats,
}

impl Stepper<'_> {
    /// What a likely route weighs at most, and what any does. Searching no further spares the top of the overlay, which takes
    /// most of a query's time.
    fn bounds(&self, gap: Gap) -> [Cost; 2] {
        let [usual_speed, least_speed] = if self.is_on_foot { [0.8, 0.2] } else { [4.0, 1.0] };
        let likely = TURNS_SECONDS + (gap.straight + gap.fallback) / usual_speed;
        let any = TURNS_SECONDS + (gap.longest / least_speed).min(MOST_HASTE * gap.seconds);
        // A second search that goes hardly further is not worth the first.
        let seconds = if any < 2.0 * likely { [any; 2] } else { [likely, any] };
        seconds.map(|seconds| {
            if self.task.product.metric.has_extras() { Cost::INFINITE } else { Cost((seconds * 1000.0) as u64) }
        })
    }

    /// The steps that lead through junctions and weigh less than a bound. Most pairs of positions are too far apart along their
    /// streets to improve on what is known, and need no search.
    fn offer_routes(&mut self, before: &Column, after: &mut Column, bound: Cost) -> Result<(), Error> {
        let product = self.task.product;
        let gap = Gap::between([before, after]);
        let plane = Plane::at(after.fix.point.0);
        let floors = after.floors(product);
        let is_promising = |from: &Position, to: &Position| {
            let at_best = from.score + gap.transition(from.least_meters_to(to, &plane).max(gap.straight)) + to.emission;
            at_best > to.score.max(floors[to.state]) && !matches!(gap.on_one_street(from, to), Some((Move::Along, ..)))
        };
        let is_wanted =
            |&number: &usize| before.positions.iter().any(|from| is_promising(from, &after.positions[number]));
        let wanted = Vec::from_iter((0..after.positions.len()).filter(is_wanted));
        if wanted.is_empty() {
            return Ok(());
        }
        let goals: Ragged<usize, _> = wanted.iter().map(|&number| after.positions[number].goals(product)).collect();
        let task = Task { bound, ..self.task };
        let mut routes = many_to_many::prepare(self.overlay, task, &goals, Some(gap.circle(after)), self.stats)?;
        for (parent, from) in before.positions.iter().enumerate() {
            if !wanted.iter().any(|&number| is_promising(from, &after.positions[number])) {
                continue;
            }
            for (destination, weight) in routes.search(&[from.seed(product)], self.stats)?.into_iter().enumerate() {
                let to = &mut after.positions[wanted[destination]];
                if weight < Cost::INFINITE && is_promising(from, to) {
                    let transition = gap.transition(routes.measure(destination)?.length.as_f64());
                    to.offer(from.score + transition + to.emission, parent, Move::Route, 0.0);
                }
            }
        }
        Ok(())
    }

    /// The next column with the ways to its positions. `None` if there is none.
    pub fn reach(&mut self, before: &Column, mut after: Column) -> Result<Option<Column>, Error> {
        /// Beside a step that is so much less likely than a perfect one, a slow route may do better.
        const DOUBTFUL: f64 = 5.0;
        let gap = Gap::between([before, &after]);
        for (parent, from) in before.positions.iter().enumerate() {
            for to in &mut after.positions {
                if let Some((arrival, transition, lag)) = gap.on_one_street(from, to) {
                    to.offer(from.score + transition + to.emission, parent, arrival, lag);
                }
            }
        }
        let [likely, any] = self.bounds(gap);
        self.offer_routes(before, &mut after, likely)?;
        let best = |of: fn(&Position) -> f64| after.positions.iter().map(of).fold(f64::NEG_INFINITY, f64::max);
        let perfect = before.positions[0].score + best(|position| position.emission);
        if best(|position| position.score) < perfect - DOUBTFUL && likely < any {
            self.offer_routes(before, &mut after, any)?;
        }
        Ok(after.pruned(self.task.product))
    }

    /// The way of a step that has been chosen. A position that has stood still is put where the one before it is.
    pub fn route<'a>(
        &mut self,
        view: &View<'a>,
        from: Position,
        to: &mut Position,
        columns: [&Column; 2],
    ) -> Result<Route<'a>, Error> {
        let product = self.task.product;
        let mut path = Path::default();
        if to.arrival == Move::Route {
            let gap = Gap::between(columns);
            let goals = [to.goals(product)].into_iter().collect();
            for bound in self.bounds(gap) {
                let mut routes = many_to_many::prepare(
                    self.overlay,
                    Task { bound, ..self.task },
                    &goals,
                    Some(gap.circle(columns[1])),
                    self.stats,
                )?;
                if routes.search(&[from.seed(product)], self.stats)?[0] < Cost::INFINITE {
                    routes.path(0, &mut path)?;
                    break;
                }
            }
        } else {
            let along = if to.arrival == Move::Along { from.along } else { 1.0 - from.along };
            let start = Position { along, projection: from.projection, ..*to };
            match to.along > along {
                true => path.source = Access { line: None, part: Some(start.part_to(product, to.along)) },
                false => *to = start,
            }
        }
        Route::travel(view, product.metric, &path, None)
    }
}
