//! Which of the journeys worth taking a passenger wants to see. Times are milliseconds.

use super::Position;
use crate::{
    Leg, Mode, Route,
    itinerary::runs::{RunKey, key_of, stays_aboard},
};
use alloc::vec::Vec;

const MINUTE: i64 = 60_000;
/// What each further boarding must save, unless the journey saves `WALKING_SAVED` on foot.
const TIME_SAVED: i64 = 3 * MINUTE;
const WALKING_SAVED: i64 = 5 * MINUTE;
/// A journey is compared with those that leave at most so much earlier.
pub const LOOKBACK: i64 = 15 * MINUTE;
/// A longer walk all the way is offered only if nothing else is.
pub const LONGEST_OFFERED_WALK: i64 = 60 * MINUTE;

fn millis(leg: &Leg<'_>) -> i64 {
    libm::round(leg.cost() * 1000.0) as i64
}

fn walks<'r>(route: &'r Route<'_>) -> impl Iterator<Item = i64> + 'r {
    route.legs().filter(|leg| leg.mode() == Mode::Walk).map(|leg| millis(&leg))
}

pub fn longest_walk(route: &Route<'_>) -> i64 {
    walks(route).max().unwrap_or(0)
}

pub fn longest_walk_between(route: &Route<'_>) -> i64 {
    let after_first_ride = route.legs().skip_while(|leg| leg.mode() != Mode::Ride);
    let last_ride = after_first_ride.clone().enumerate().filter(|(_, leg)| leg.mode() == Mode::Ride).last();
    let between = after_first_ride.take(last_ride.map_or(0, |(position, _)| position));
    between.filter(|leg| leg.mode() == Mode::Walk).map(|leg| millis(&leg)).max().unwrap_or(0)
}

/// How long a journey takes before its first ride, and after its last.
pub fn ends(route: &Route<'_>) -> [i64; 2] {
    let is_no_ride = |leg: &Leg<'_>| leg.mode() != Mode::Ride;
    let before = route.legs().take_while(is_no_ride).map(|leg| millis(&leg)).sum();
    [before, route.legs().rev().take_while(is_no_ride).map(|leg| millis(&leg)).sum()]
}

/// A route, with what the rules compare.
pub struct Journey<'a> {
    pub route: Route<'a>,
    pub position: Position,
    pub depart: i64,
    pub arrive: i64,
    runs: Vec<RunKey>,
    /// The rides but for those into which one stays seated.
    boardings: i64,
    walking: i64,
}

impl<'a> Journey<'a> {
    pub fn of(route: Route<'a>) -> Self {
        let rides = Vec::from_iter(route.legs().filter_map(|leg| leg.ride()));
        let seated = rides.windows(2).filter(|pair| stays_aboard(&pair[0], &pair[1])).count();
        let depart = route.departure_millis();
        Self {
            position: Position::of_journey(depart.div_euclid(1000), rides.len()),
            depart,
            arrive: route.arrival_millis(),
            runs: rides.iter().map(key_of).collect(),
            boardings: (rides.len() - seated) as i64,
            walking: walks(&route).sum(),
            route,
        }
    }

    pub fn rides(&self) -> usize {
        self.runs.len()
    }

    /// Whether it takes the same runs as a journey that leaves earlier.
    pub fn repeats(&self, other: &Self) -> bool {
        other.position < self.position && other.runs == self.runs
    }

    /// Whether it gains too little over a journey with fewer rides. One without any ride can leave at any time.
    pub fn gains_too_little_over(&self, simpler: &Self) -> bool {
        let gain = match simpler.rides() {
            0 => (simpler.arrive - simpler.depart) - (self.arrive - self.depart),
            _ => (simpler.arrive - self.arrive).max(0) + (self.depart - simpler.depart).max(0),
        };
        simpler.rides() < self.rides()
            && gain < TIME_SAVED * (self.boardings - simpler.boardings)
            && simpler.walking - self.walking < WALKING_SAVED
    }

    /// It gains enough over any journey with rides that arrives from then on.
    pub fn unrivalled_from(&self) -> i64 {
        if self.boardings > 1 { self.arrive + TIME_SAVED * (self.boardings - 1) } else { i64::MIN }
    }
}
