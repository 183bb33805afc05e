//! A time-expanded solver, which tries every trip on every day.

use crate::{
    Language,
    feeds::{DAY, Feed, MINUTE, VEHICLES, WALK},
    tastes::Taste,
};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
};
use wayword_runtime::Location;

impl Feed {
    /// The time from getting off `route` at one stop to getting on at another.
    fn change(&self, pair: [usize; 2], route: usize) -> Option<i64> {
        let rule = |pair, route| {
            self.rules.iter().find(|rule| rule.0 == pair && (rule.1.is_none() || rule.1 == route)).map(|rule| rule.2)
        };
        let own = rule([pair[1]; 2], None).flatten().unwrap_or(MINUTE);
        rule(pair, Some(route))
            .unwrap_or([Some(own), Some(own + WALK)].get(pair[0].abs_diff(pair[1])).copied().flatten())
    }

    /// Those within a day.
    fn boardings(&self, depart: i64) -> Vec<Event> {
        let runs = (0..7).flat_map(|day| (0..self.trips.len()).map(move |trip| (day, trip)));
        let runs = runs.filter(|&(day, trip)| self.trips[trip].days >> day & 1 == 1);
        let calls = runs.flat_map(|(day, trip)| (0..self.trips[trip].calls.len()).map(move |at| (day, trip, at)));
        let is_open = |&(day, trip, at): &Event| {
            let call = self.trips[trip].calls[at];
            call.doors[0] && (depart..=depart + DAY).contains(&(day * DAY + call.times[1]))
        };
        calls.filter(is_open).collect()
    }

    /// The earliest arrival within a day for each number of rides that beats all smaller ones, the earliest first.
    fn naive(&self, [from, to]: [usize; 2], language: &Language, depart: i64, must_ride: bool) -> Vec<Best> {
        let walked = |rest: &Language, a: usize, b: usize| if a == b { rest.clone() } else { rest.after(&["walk"]) };
        let walk = |a: usize, b: usize| WALK * a.abs_diff(b) as i64;
        let can_finish =
            |rest: &Language, stop: usize| stop.abs_diff(to) <= 1 && walked(rest, stop, to).accepts_nothing_more();
        let call = |(_, trip, at): Event| &self.trips[trip].calls[at];
        let time = |event: Event, side: usize| event.0 * DAY + call(event).times[side];
        let boardings = self.boardings(depart);

        let mut aboard = Aboard::new();
        for &next in &boardings {
            let stop = call(next).stop;
            if stop.abs_diff(from) <= 1 && depart + walk(from, stop) <= time(next, 1) {
                aboard.insert((next, walked(language, from, stop)), (walk(from, stop), Reverse(time(next, 1))));
            }
        }
        let on_foot = Best { arrive: depart + walk(from, to), rides: 0, ties: (walk(from, to), Reverse(0)) };
        let mut front = Vec::from_iter((can_finish(language, from) && !must_ride).then_some(on_foot));
        let mut seen = BTreeSet::from_iter(aboard.keys().cloned());
        for rides in 1.. {
            let mut onward = Aboard::new();
            let mut board = |state, ties: Ties| {
                _ = onward.entry(state).and_modify(|known| *known = ties.min(*known)).or_insert(ties)
            };
            let mut arrivals = Vec::new();
            for (((day, number, start), rest), (walking, boarding)) in aboard {
                let trip = &self.trips[number];
                let rest = rest.after(&["ride", VEHICLES[trip.route].0]);
                if start + 1 < trip.calls.len() && self.trips.get(number + 1).is_some_and(|next| next.continues) {
                    board(((day, number + 1, 0), rest.clone()), (walking, boarding));
                }
                let later = (start + 1..trip.calls.len()).map(|at| (day, number, at));
                for off in later.filter(|&off| call(off).doors[1] && !rest.is_dead()) {
                    let here = call(off).stop;
                    if can_finish(&rest, here) {
                        let ties = (walking + walk(here, to), boarding);
                        arrivals.push(Best { arrive: time(off, 0) + walk(here, to), rides, ties });
                    }
                    for &next in &boardings {
                        let there = call(next).stop;
                        if let Some(gap) =
                            self.change([here, there], trip.route).filter(|gap| time(off, 0) + gap <= time(next, 1))
                        {
                            board((next, walked(&rest, here, there)), (walking + walk(here, there).min(gap), boarding));
                        }
                    }
                }
            }
            let to_beat = front.last().map_or(depart + DAY + 1, |best| best.arrive);
            front.extend(arrivals.into_iter().min().filter(|best| best.arrive < to_beat));
            aboard = onward.into_iter().filter(|(state, _)| !state.1.is_dead() && seen.insert(state.clone())).collect();
            if aboard.is_empty() {
                break;
            }
        }
        front.into_iter().rev().collect()
    }

    /// Journeys within a day, with all that no other beats in arrival, extras and rides. The taste has penalties only.
    pub fn weighed(&self, [from, to]: [usize; 2], language: &Language, taste: &Taste, depart: i64) -> Vec<Weighed> {
        let walk = |a: usize, b: usize| WALK * a.abs_diff(b) as i64;
        let walked = |rest: &Language, extra: i64, a: usize, b: usize| match a == b {
            true => (rest.clone(), extra),
            false => (rest.after(&["walk"]), extra + taste.extra(&["walk"], 0) as i64),
        };
        let call = |(_, trip, at): Event| &self.trips[trip].calls[at];
        let time = |event: Event, side: usize| event.0 * DAY + call(event).times[side];
        let boardings = self.boardings(depart);
        let mut found = Vec::new();
        let mut finish = |rest: &Language, extra: i64, stop: usize, since: i64, rides: usize| {
            let (rest, extra) = walked(rest, extra, stop, to);
            let arrive = since + walk(stop, to);
            if stop.abs_diff(to) <= 1 && rest.accepts_nothing_more() && arrive <= depart + DAY {
                found.push(Weighed { arrive, extra, rides });
            }
        };
        finish(language, 0, from, depart, 0);
        let is_caught = |&&next: &&Event| {
            call(next).stop.abs_diff(from) <= 1 && depart + walk(from, call(next).stop) <= time(next, 1)
        };
        let mut aboard = Vec::from_iter(
            boardings.iter().filter(is_caught).map(|&next| (next, walked(language, 0, from, call(next).stop))),
        );
        let mut least: BTreeMap<(Event, Language), i64> = BTreeMap::new();
        let mut rides = 0;
        while !aboard.is_empty() {
            rides += 1;
            for (event @ (day, number, start), (rest, extra)) in std::mem::take(&mut aboard) {
                let known = least.entry((event, rest.clone())).or_insert(i64::MAX);
                if rest.is_dead() || *known <= extra {
                    continue;
                }
                *known = extra;
                let trip = &self.trips[number];
                let tags = ["ride", VEHICLES[trip.route].0];
                let rest = rest.after(&tags);
                let extra = extra + taste.extra(&tags, 0) as i64;
                if start + 1 < trip.calls.len() && self.trips.get(number + 1).is_some_and(|next| next.continues) {
                    aboard.push(((day, number + 1, 0), (rest.clone(), extra)));
                }
                for off in (start + 1..trip.calls.len()).map(|at| (day, number, at)).filter(|&off| call(off).doors[1]) {
                    let here = call(off).stop;
                    finish(&rest, extra, here, time(off, 0), rides);
                    for &next in &boardings {
                        let there = call(next).stop;
                        if self.change([here, there], trip.route).is_some_and(|gap| time(off, 0) + gap <= time(next, 1))
                        {
                            aboard.push((next, walked(&rest, extra, here, there)));
                        }
                    }
                }
            }
        }
        found
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Weighed {
    pub arrive: i64,
    pub extra: i64,
    pub rides: usize,
}

/// A day, a trip and the position of one of its calls.
type Event = (i64, usize, usize);
/// The time spent walking, and the first boarding.
pub type Ties = (i64, Reverse<i64>);
/// Each boarding with what remains of the pattern.
type Aboard = BTreeMap<(Event, Language), Ties>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Best {
    pub arrive: i64,
    pub rides: usize,
    pub ties: Ties,
}

/// The naive solver for one trip, from any departure.
pub struct Naive<'a> {
    pub feed: &'a Feed,
    pub ends: [usize; 2],
    pub language: &'a Language,
}

impl Naive<'_> {
    pub fn best(&self, depart: i64) -> Vec<Best> {
        self.feed.naive(self.ends, self.language, depart, false)
    }

    /// Each arrival with its number of rides, the earliest first.
    pub fn front(&self, depart: i64) -> Vec<(i64, usize)> {
        self.best(depart).into_iter().map(|best| (best.arrive, best.rides)).collect()
    }

    /// The same among the journeys that ride.
    pub fn riding_front(&self, depart: i64) -> Vec<(i64, usize)> {
        self.feed
            .naive(self.ends, self.language, depart, true)
            .into_iter()
            .map(|best| (best.arrive, best.rides))
            .collect()
    }

    pub fn to(&self, stop: usize) -> Self {
        Self { ends: [self.ends[0], stop], ..*self }
    }

    pub fn origin(&self) -> Location {
        Location::Stop(self.ends[0].to_string())
    }
}
