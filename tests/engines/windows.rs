//! Windows, and the choices for an arrival, against the time-expanded solver at every departure.

use crate::{
    assert_sound,
    expanded::Naive,
    feeds::{DAY, MINUTE, MONDAY, WALK},
    timetables::{arrival, for_random_queries},
};
use std::{collections::BTreeSet, time::Duration};
use wayword_runtime::{Atlas, Engine, Query, Route};

const SECOND: i64 = 1000;
const WINDOW: i64 = 25 * MINUTE;

/// The departure, the arrival and the number of rides.
type Journey = (i64, i64, usize);

fn journey(route: &Route<'_>) -> Journey {
    (route.depart().unwrap().unix_millis() - MONDAY, arrival(route), route.rides())
}

/// Also asserts that the rounds and the search with several labels agree.
pub fn choices<'a>(atlas: &'a Atlas, query: &Query<'_>, window: Option<Duration>) -> Vec<Route<'a>> {
    let mut router = atlas.router();
    // Unlike `auto`, a named engine does not fall back when it meets a fault.
    let best = router.engine_for(query).unwrap();
    let [by_rounds, by_labels] =
        [best, Engine::Dijkstra].map(|engine| router.choices(&query.clone().engine(engine), window).unwrap());
    let [found, expected] = [&by_rounds, &by_labels].map(|routes| Vec::from_iter(routes.iter().map(journey)));
    assert_eq!(found, expected, "with a window of {window:?}");
    by_rounds
}

/// The journeys that leave from `first` to `last`, and that none beats which leaves a second later. One without rides
/// stands once, at the start, and a ride must be quicker than it.
fn worth_taking(naive: &Naive<'_>, [first, last]: [i64; 2], due: i64) -> BTreeSet<Journey> {
    let rideless = naive.front(first).pop().filter(|&(arrive, rides)| rides == 0 && arrive <= due);
    let longest = rideless.map_or(DAY + 1, |(arrive, _)| arrive - first);
    // Vehicles leave on the minute, from this stop or one a walk away.
    let is_just_in_time = |depart: &i64| depart % MINUTE == 0 || (depart + WALK + SECOND - 1) % MINUTE < SECOND;
    let mut journeys = BTreeSet::from_iter(rideless.map(|(arrive, rides)| (first, arrive, rides)));
    for depart in (first..=last).step_by(SECOND as usize).filter(is_just_in_time) {
        let later = naive.riding_front(depart + SECOND);
        for (arrive, rides) in naive.riding_front(depart) {
            let is_beaten = later.iter().any(|&(other, other_rides)| other <= arrive && other_rides <= rides);
            if !is_beaten && arrive - depart < longest && arrive <= due {
                journeys.insert((depart, arrive, rides));
            }
        }
    }
    journeys
}

#[test]
fn a_window_has_every_departure_worth_taking() {
    let mut with_several = 0;
    let mut with_a_walk_and_a_ride = 0;
    for_random_queries(200..225, |atlas, query, language, first, naive| {
        let query = query.depart(atlas.time_at((MONDAY + first) / SECOND));
        let routes = choices(atlas, &query, Some(Duration::from_millis(WINDOW as u64)));
        routes.iter().for_each(|route| assert_sound(route, language));
        assert!(routes.iter().map(|route| journey(route).0).is_sorted());
        // A window in which nothing leaves goes on to the next departure.
        let last = routes.first().map_or(first, |route| journey(route).0).max(first + WINDOW);
        if last - first <= 2 * WINDOW {
            let expected = worth_taking(naive, [first, last], i64::MAX);
            assert_eq!(BTreeSet::from_iter(routes.iter().map(journey)), expected);
            with_several += u32::from(expected.len() > 1);
            with_a_walk_and_a_ride += u32::from(expected.len() > 1 && expected.iter().any(|journey| journey.2 == 0));
        } else {
            assert_eq!(worth_taking(naive, [first, first + WINDOW], i64::MAX), BTreeSet::new());
        }
    });
    assert!(with_several >= 10 && with_a_walk_and_a_ride >= 2, "{with_several}, {with_a_walk_and_a_ride}");
}

#[test]
fn a_window_before_an_arrival_ends_at_the_latest_departure() {
    let mut with_several = 0;
    for_random_queries(300..320, |atlas, query, _, time, naive| {
        let due = time + 30 * MINUTE;
        let query = query.arrive_by(atlas.time_at((MONDAY + due) / SECOND));
        let routes = choices(atlas, &query, Some(Duration::from_millis(WINDOW as u64)));
        let Some(latest) = atlas.router().route(&query).unwrap() else { return assert!(routes.is_empty()) };
        let last = journey(&latest).0;
        if journey(&latest).2 > 0 || routes.len() > 1 {
            let expected = worth_taking(naive, [last - WINDOW, last], due);
            assert_eq!(BTreeSet::from_iter(routes.iter().map(journey)), expected);
            with_several += u32::from(expected.len() > 1);
        }
    });
    assert!(with_several >= 10, "{with_several}");
}

#[test]
fn the_choices_for_an_arrival_leave_last_for_their_number_of_rides() {
    let mut with_several = 0;
    for_random_queries(400..440, |atlas, query, language, time, naive| {
        let due = time + 30 * MINUTE;
        let routes = choices(atlas, &query.arrive_by(atlas.time_at((MONDAY + due) / SECOND)), None);
        let fewest_rides = |depart| naive.front(depart).into_iter().rfind(|&(arrive, _)| arrive <= due);
        let first = routes.first().map(journey);
        assert!(first.is_none_or(|(depart, arrive, rides)| naive.front(depart)[0] == (arrive, rides)));
        // The best route may leave together with one that takes fewer rides and is in time too.
        let is_extra = routes.get(1).is_some_and(|second| Some(journey(second).0) == first.map(|first| first.0));
        let mut too_many = usize::MAX;
        for route in &routes[usize::from(is_extra)..] {
            assert_sound(route, language);
            let (depart, arrive, rides) = journey(route);
            assert!(rides < too_many);
            assert_eq!(fewest_rides(depart), Some((arrive, rides)));
            assert!(fewest_rides(depart + SECOND).is_none_or(|(_, rides)| rides >= too_many));
            too_many = rides;
        }
        assert!(fewest_rides(due - DAY).is_none_or(|(_, rides)| rides >= too_many));
        with_several += u32::from(routes.len() > 1);
    });
    assert!(with_several >= 10, "{with_several}");
}
