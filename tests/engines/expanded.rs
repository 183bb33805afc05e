//! A time-expanded solver, which tries every trip on every day.

use crate::{
    Language,
    feeds::{Call, DAY, Feed, MINUTE, STOPS, VEHICLES, WALK},
    tastes::Taste,
};
use std::{
    cell::RefCell,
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
        let own = rule([pair[1]; 2], None).flatten().unwrap_or(MINUTE).max(self.least_change);
        rule(pair, Some(route))
            .map(|stated| stated.map(|time| time.max(walk(pair[0], pair[1]).min(time) + self.least_change)))
            .unwrap_or([Some(own), Some(own + WALK)].get(pair[0].abs_diff(pair[1])).copied().flatten())
    }

    fn call(&self, (_, trip, at): Event) -> &Call {
        &self.trips[trip].calls[at]
    }

    /// The arrival for side 0, and the departure for side 1.
    fn time(&self, event: Event, side: usize) -> i64 {
        event.0 * DAY + self.call(event).times[side]
    }

    /// For each stop, the boardings within a day with their times.
    fn boardings(&self, depart: i64) -> [Vec<(Event, i64)>; STOPS] {
        let mut boardings = [const { Vec::new() }; STOPS];
        for day in 0..7 {
            for (number, trip) in self.trips.iter().enumerate().filter(|(_, trip)| trip.days >> day & 1 == 1) {
                for (at, call) in trip.calls.iter().enumerate() {
                    let time = day * DAY + call.times[1];
                    if call.doors[0] && depart <= time && time <= depart + DAY {
                        boardings[call.stop].push(((day, number, at), time));
                    }
                }
            }
        }
        boardings
    }

    /// Where one can get off after boarding.
    fn alightings(&self, (day, number, start): Event) -> impl Iterator<Item = Event> {
        let calls = &self.trips[number].calls;
        (start + 1..calls.len()).filter(|&at| calls[at].doors[1]).map(move |at| (day, number, at))
    }

    /// The start of the trip that one can stay seated for.
    fn seat(&self, (day, number, start): Event) -> Option<Event> {
        let goes_on = self.trips.get(number + 1).is_some_and(|next| next.continues);
        (goes_on && start + 1 < self.trips[number].calls.len()).then_some((day, number + 1, 0))
    }

    /// The earliest arrival within a day for each number of rides that beats all smaller ones, the earliest first.
    fn naive(&self, [from, to]: [usize; 2], language: &Language, depart: i64, must_ride: bool) -> Vec<Best> {
        let rests = Rests::new(language);
        let can_finish =
            |rest: Rest, stop: usize| stop.abs_diff(to) <= 1 && rests.accepts(rests.walked(rest, stop, to));
        let boardings = self.boardings(depart);

        let mut aboard = Aboard::new();
        for stop in (0..STOPS).filter(|stop| stop.abs_diff(from) <= 1) {
            let rest = rests.walked(WHOLE, from, stop);
            for &(next, time) in boardings[stop].iter().filter(|&&(_, time)| depart + walk(from, stop) <= time) {
                aboard.insert((next, rest), (walk(from, stop), Reverse(time)));
            }
        }
        let on_foot = Best { arrive: depart + walk(from, to), rides: 0, ties: (walk(from, to), Reverse(0)) };
        let mut front = Vec::from_iter((can_finish(WHOLE, from) && !must_ride).then_some(on_foot));
        let mut boarded = BTreeSet::from_iter(aboard.keys().copied());
        let mut alighted = BTreeSet::new();
        for rides in 1.. {
            let mut onward = Aboard::new();
            let mut getting_off = Aboard::new();
            for ((event, rest), ties) in aboard {
                let rest = rests.ridden(rest, self.trips[event.1].route);
                if rests.is_dead(rest) {
                    continue;
                }
                self.seat(event).into_iter().for_each(|next| keep_least(&mut onward, (next, rest), ties));
                self.alightings(event).for_each(|off| keep_least(&mut getting_off, (off, rest), ties));
            }
            let mut arrivals = Vec::new();
            // Getting off again after more rides can improve nothing.
            for ((off, rest), (walking, boarding)) in
                getting_off.into_iter().filter(|(state, _)| alighted.insert(*state))
            {
                let here = self.call(off).stop;
                let time = self.time(off, 0);
                if can_finish(rest, here) {
                    arrivals.push(Best {
                        arrive: time + walk(here, to),
                        rides,
                        ties: (walking + walk(here, to), boarding),
                    });
                }
                for (there, boardings) in boardings.iter().enumerate() {
                    let Some(gap) = self.change([here, there], self.trips[off.1].route) else { continue };
                    let rest = rests.walked(rest, here, there);
                    let ties = (walking + walk(here, there).min(gap), boarding);
                    for &(next, _) in boardings.iter().filter(|&&(_, leaves)| time + gap <= leaves) {
                        keep_least(&mut onward, (next, rest), ties);
                    }
                }
            }
            let to_beat = front.last().map_or(depart + DAY + 1, |best| best.arrive);
            front.extend(arrivals.into_iter().min().filter(|best| best.arrive < to_beat));
            onward.retain(|state, _| boarded.insert(*state));
            aboard = onward;
            if aboard.is_empty() {
                break;
            }
        }
        front.into_iter().rev().collect()
    }

    /// Journeys within a day, with all that no other beats in arrival, extras and rides. The taste has penalties only.
    pub fn weighed(&self, [from, to]: [usize; 2], language: &Language, taste: &Taste, depart: i64) -> Vec<Weighed> {
        let rests = Rests::new(language);
        let walk_extra = taste.extra(&["walk"], 0) as i64;
        let walked =
            |rest, extra: i64, a: usize, b: usize| (rests.walked(rest, a, b), extra + i64::from(a != b) * walk_extra);
        let boardings = self.boardings(depart);
        let mut found = Vec::new();
        let mut finish = |rest: Rest, extra: i64, stop: usize, since: i64, rides: usize| {
            let (rest, extra) = walked(rest, extra, stop, to);
            let arrive = since + walk(stop, to);
            if stop.abs_diff(to) <= 1 && rests.accepts(rest) && arrive <= depart + DAY {
                found.push(Weighed { arrive, extra, rides });
            }
        };
        finish(WHOLE, 0, from, depart, 0);
        let mut aboard = Vec::new();
        for stop in (0..STOPS).filter(|stop| stop.abs_diff(from) <= 1) {
            let caught = boardings[stop].iter().filter(|&&(_, time)| depart + walk(from, stop) <= time);
            aboard.extend(caught.map(|&(next, _)| (next, walked(WHOLE, 0, from, stop))));
        }
        let improves = |least: &mut BTreeMap<(Event, Rest), i64>, state, extra: i64| {
            let known = least.entry(state).or_insert(i64::MAX);
            extra < std::mem::replace(known, extra.min(*known))
        };
        let mut least_on_boarding = BTreeMap::new();
        let mut least_on_alighting = BTreeMap::new();
        let mut rides = 0;
        while !aboard.is_empty() {
            rides += 1;
            for (event, (rest, extra)) in std::mem::take(&mut aboard) {
                if rests.is_dead(rest) || !improves(&mut least_on_boarding, (event, rest), extra) {
                    continue;
                }
                let route = self.trips[event.1].route;
                let rest = rests.ridden(rest, route);
                let extra = extra + taste.extra(&["ride", VEHICLES[route].0], 0) as i64;
                aboard.extend(self.seat(event).map(|next| (next, (rest, extra))));
                for off in self.alightings(event).filter(|&off| improves(&mut least_on_alighting, (off, rest), extra)) {
                    let here = self.call(off).stop;
                    let time = self.time(off, 0);
                    finish(rest, extra, here, time, rides);
                    for (there, boardings) in boardings.iter().enumerate() {
                        let Some(gap) = self.change([here, there], route) else { continue };
                        let state = walked(rest, extra, here, there);
                        let caught = boardings.iter().filter(|&&(_, leaves)| time + gap <= leaves);
                        aboard.extend(caught.map(|&(next, _)| (next, state)));
                    }
                }
            }
        }
        found
    }
}

fn walk(one: usize, other: usize) -> i64 {
    WALK * one.abs_diff(other) as i64
}

fn keep_least(states: &mut Aboard, state: (Event, Rest), ties: Ties) {
    let known = states.entry(state).or_insert(ties);
    *known = ties.min(*known);
}

/// What remains of a pattern, by its number among [`Rests`].
type Rest = usize;
const WHOLE: Rest = 0;

/// The derivatives of a pattern that have been met, each with those that it leads to by a vehicle or, last, by a walk.
struct Rests(RefCell<Vec<(Language, [Option<Rest>; VEHICLES.len() + 1])>>);

impl Rests {
    fn new(language: &Language) -> Self {
        Self(RefCell::new(vec![(language.clone(), Default::default())]))
    }

    fn after(&self, rest: Rest, letter: usize, tags: &[&str]) -> Rest {
        let mut all = self.0.borrow_mut();
        if let Some(known) = all[rest].1[letter] {
            return known;
        }
        let derivative = all[rest].0.after(tags);
        let number = all.iter().position(|(known, _)| *known == derivative).unwrap_or(all.len());
        if number == all.len() {
            all.push((derivative, Default::default()));
        }
        all[rest].1[letter] = Some(number);
        number
    }

    fn ridden(&self, rest: Rest, route: usize) -> Rest {
        self.after(rest, route, &["ride", VEHICLES[route].0])
    }

    fn walked(&self, rest: Rest, from: usize, to: usize) -> Rest {
        if from == to { rest } else { self.after(rest, VEHICLES.len(), &["walk"]) }
    }

    fn accepts(&self, rest: Rest) -> bool {
        self.0.borrow()[rest].0.accepts_nothing_more()
    }

    fn is_dead(&self, rest: Rest) -> bool {
        self.0.borrow()[rest].0.is_dead()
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
/// Each boarding or alighting with what remains of the pattern.
type Aboard = BTreeMap<(Event, Rest), Ties>;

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
