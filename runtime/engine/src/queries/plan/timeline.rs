//! The journeys of one plan in order of departure, searched a period at a time as far as a page needs them.
//!
//! Whether a journey is listed depends on its neighbours, and never on the periods. So all pages agree.

use super::{
    Frame, Position, Search, WalkLimit, Walks,
    rules::{self, Journey, LOOKBACK},
};
use crate::{Direction, Error, Query, Route, Router, Stats, When, solver, time::Zone};
use alloc::vec::Vec;
use core::{ops::Range, time::Duration};
use wayword_formats::Cost;

/// In seconds.
const LONGEST_PERIOD: i64 = 12 * 3600;

/// Runs the searches of one plan, and adds up their work.
pub struct Searcher<'s, 'a> {
    pub router: &'s mut Router<'a>,
    pub query: &'s Query<'s>,
    pub search: Search<'s, 'a>,
    pub limit: WalkLimit,
    /// The limit on walks that `search` can keep.
    pub usual: Cost,
    /// Whether the way to the first ride is one walk, and whether the way from the last is.
    pub walks_at_ends: [bool; 2],
    pub settled: u64,
}

/// A time, and any window from it.
type Asked = (When, Option<Duration>);

impl<'a> Searcher<'_, 'a> {
    pub fn time(&self, second: i64) -> crate::Time {
        Zone::of(&self.router.view).at(second * 1000)
    }

    fn longest_ends(&self) -> [Cost; 2] {
        let limit = |end: usize| if self.walks_at_ends[end] { self.limit.ends[end] } else { Cost::INFINITE };
        [0, 1].map(|end| limit(end).min(self.query.longest_ends[end]))
    }

    /// The walks to the nearest first ride and from the nearest last, or 0 where they are unknown.
    pub fn nearest_ends(&mut self, when: When) -> Result<[Cost; 2], Error> {
        if self.query.constraints.has_vias() {
            return Ok([Cost(0); 2]);
        }
        let nearest = solver::nearest_ends(self.router, &Query { when: Some(when), ..self.query.clone() })?;
        Ok([0, 1].map(|end| nearest.filter(|_| self.walks_at_ends[end]).map_or(Cost(0), |nearest| nearest[end])))
    }

    fn ask(&mut self, (when, window): Asked, walks: Walks) -> Result<Vec<Route<'a>>, Error> {
        let mut query = Query { when: Some(when), ..self.query.clone() };
        query.longest_ends = self.longest_ends();
        let routes = (self.search)(self.router, &query, window, walks)?;
        self.settled += self.router.stats.settled;
        self.router.stats = Stats { settled: self.settled, ..self.router.stats };
        query.limits.check(0, self.settled).map(|()| routes)
    }

    /// The shared core limits only the walks at the ends. That is exact unless one of its journeys walks too far between.
    pub fn routes<const N: usize>(&mut self, questions: [Asked; N]) -> Result<[Vec<Route<'a>>; N], Error> {
        let longest = if self.limit == WalkLimit::on_each(self.usual) { self.usual.0 as i64 } else { i64::MAX };
        let mut found = [const { Vec::new() }; N];
        for walks in [Walks::AsThePatternAllows, Walks::Limited] {
            for (routes, &question) in found.iter_mut().zip(&questions) {
                *routes = self.ask(question, walks)?;
            }
            if found.iter().flatten().all(|route| route.rides() == 0 || rules::longest_walk(route) <= longest) {
                break;
            }
        }
        Ok(found)
    }
}

/// Its times are Unix seconds.
pub struct Timeline<'t, 's, 'a> {
    searcher: &'t mut Searcher<'s, 'a>,
    frame: Frame,
    /// The days of the timetable.
    span: Range<i64>,
    /// The departures that have been searched, and the length of the next period.
    scanned: Range<i64>,
    period: i64,
    /// All journeys that leave within `scanned`, in order.
    found: Vec<Journey<'a>>,
    /// The best journey for each number of rides from the end of `scanned`.
    beyond: Vec<Journey<'a>>,
    without_rides: Option<Journey<'a>>,
}

impl<'t, 's, 'a> Timeline<'t, 's, 'a> {
    pub fn new(searcher: &'t mut Searcher<'s, 'a>, frame: Frame, start: i64, period: i64) -> Self {
        let span = Zone::of(&searcher.router.view).span().unwrap_or_default();
        let span = span.start.min(frame.boundary)..span.end;
        let period = period.min(LONGEST_PERIOD);
        let [found, beyond] = [Vec::new(), Vec::new()];
        Self { searcher, frame, span, scanned: start..start, period, found, beyond, without_rides: None }
    }

    pub fn span(&self) -> Range<i64> {
        self.span.clone()
    }

    /// Whether a journey keeps the query's limits, and is in time if it leaves before the boundary of an arrival.
    fn is_wanted(&self, journey: &Journey<'_>) -> bool {
        let is_late = self.frame.is_arrive_by
            && journey.position.second < self.frame.boundary
            && journey.arrive > 1000 * self.frame.asked;
        let mut ends = rules::ends(&journey.route).into_iter().zip(self.searcher.longest_ends());
        let between = Cost(rules::longest_walk_between(&journey.route) as u64);
        !is_late && between <= self.searcher.limit.between && ends.all(|(end, longest)| Cost(end as u64) <= longest)
    }

    /// Searches the next period in a direction, but none past `limit`.
    fn extend(&mut self, direction: Direction, limit: i64) -> Result<(), Error> {
        let Range { start, end } = self.scanned;
        let period = match direction {
            Direction::Forward => end..limit.min(end + self.period),
            Direction::Backward => limit.max(start - self.period)..start,
        };
        let length = Duration::from_secs((period.end - 1 - period.start) as u64);
        let [first, after] = [period.start, period.end].map(|second| When::Depart(self.searcher.time(second)));
        let [routes, beyond] = self.searcher.routes([(first, Some(length)), (after, None)])?;
        for journey in routes.into_iter().map(Journey::of) {
            if journey.rides() == 0 {
                self.without_rides.get_or_insert(journey);
            } else if period.contains(&journey.position.second) && self.is_wanted(&journey) {
                let place = self.found.partition_point(|other| other.position < journey.position);
                self.found.insert(place, journey);
            }
        }
        if period.end >= end {
            self.beyond = beyond.into_iter().map(Journey::of).collect();
        }
        self.scanned = start.min(period.start)..end.max(period.end);
        Ok(())
    }

    fn at(&self, position: Position) -> &Journey<'a> {
        &self.found[self.found.partition_point(|journey| journey.position < position)]
    }

    /// Whether a journey that has not been searched yet could put this one off the list.
    fn may_be_rivalled(&self, journey: &Journey<'_>) -> bool {
        // With constraints, only the best of all is known.
        let is_front = !self.searcher.query.constraints.are_given();
        let mut simpler = self.beyond.iter().filter(|other| other.rides() < journey.rides() || !is_front);
        simpler.any(|other| other.arrive < journey.unrivalled_from())
    }

    /// A journey has rivals only on its own side of the boundary, since the passenger cannot take the others.
    fn is_listed(&mut self, position: Position) -> Result<bool, Error> {
        let boundary = self.frame.boundary;
        let side = if position.second < boundary { self.span.start..boundary } else { boundary..self.span.end };
        let earliest = side.start.max(position.second - LOOKBACK / 1000);
        while self.scanned.start > earliest {
            self.extend(Direction::Backward, side.start)?;
        }
        // Preferences say themselves what a ride is worth.
        let weighs_rides = self.searcher.query.prepared.profile.extras.is_empty();
        loop {
            let journey = self.at(position);
            let rivals = self.found.iter().filter(|other| (earliest..side.end).contains(&other.position.second));
            let beats = |other| journey.repeats(other) || weighs_rides && journey.gains_too_little_over(other);
            if rivals.chain(&self.without_rides).any(beats) {
                return Ok(false);
            }
            if !weighs_rides || self.scanned.end >= side.end || !self.may_be_rivalled(journey) {
                return Ok(true);
            }
            self.extend(Direction::Forward, side.end)?;
        }
    }

    /// The first listed journey from a position on, or the last before it, that leaves on this side of `limit`.
    pub fn next(
        &mut self,
        mut from: Position,
        direction: Direction,
        limit: i64,
    ) -> Result<Option<(Position, Route<'a>)>, Error> {
        loop {
            let (before, after) = self.found.split_at(self.found.partition_point(|journey| journey.position < from));
            let (nearest, is_exhausted) = match direction {
                Direction::Forward => {
                    (after.first().filter(|next| next.position.second < limit), self.scanned.end >= limit)
                }
                Direction::Backward => {
                    (before.last().filter(|next| next.position.second >= limit), self.scanned.start <= limit)
                }
            };
            match nearest.map(|journey| journey.position) {
                Some(position) if self.is_listed(position)? => {
                    return Ok(Some((position, self.at(position).route.clone())));
                }
                Some(position) => from = position.past(direction),
                None if is_exhausted => return Ok(None),
                None => {
                    // A period that has not filled the page is followed by a longer one.
                    if !self.scanned.is_empty() {
                        self.period = (2 * self.period).min(LONGEST_PERIOD);
                    }
                    self.extend(direction, limit)?;
                }
            }
        }
    }

    /// The route without any ride, as it leaves or arrives at the time that was asked.
    pub fn without_rides(&mut self) -> Result<Option<Route<'a>>, Error> {
        let Frame { asked, is_arrive_by, .. } = self.frame;
        let Some(known) = &self.without_rides else { return Ok(None) };
        let lead = if is_arrive_by { (known.arrive - known.depart + 999) / 1000 } else { 0 };
        if known.position.second == asked - lead {
            return Ok(Some(known.route.clone()));
        }
        let depart = When::Depart(self.searcher.time(asked - lead));
        let routes = self.searcher.ask((depart, Some(Duration::ZERO)), Walks::AsThePatternAllows)?;
        Ok(routes.into_iter().find(|route| route.rides() == 0))
    }
}
