//! Ties, matrices and reach under patterns with rides, and the rounds among streets.

use crate::{
    assert_sound,
    expanded::Ties,
    feeds::{Feed, MINUTE, MONDAY, STOPS},
    streets::{any_location, anywhere, fit_for, town, usual_languages},
    support::Scratch,
    timetables::{arrival, for_random_queries, rides_on_foot},
    windows::choices,
};
use fastrand::Rng;
use std::{cmp::Reverse, collections::BTreeMap, time::Duration};
use wayword_runtime::{Engine, Location, Mode, Query, Route};

const PERCENTS: [u8; 4] = [1, 30, 50, 100];

fn millis(seconds: f64) -> i64 {
    (seconds * 1000.0).round() as i64
}

fn ties(route: &Route<'_>) -> Ties {
    let walking = route.legs().filter(|leg| leg.mode() == Mode::Walk).map(|leg| millis(leg.cost())).sum();
    let first_ride = route.legs().find(|leg| leg.mode() == Mode::Ride);
    (walking, Reverse(first_ride.map_or(0, |leg| leg.depart().unwrap().unix_millis() - MONDAY)))
}

#[test]
fn ties_go_to_the_fewest_rides_then_the_least_walking_then_the_latest_boarding() {
    let mut with_changes = 0;
    for_random_queries(500..560, |atlas, query, _, depart, naive| {
        let query = query.depart(atlas.time_at((MONDAY + depart) / 1000));
        let expected = Vec::from_iter(naive.best(depart).into_iter().map(|best| (best.arrive, best.rides, best.ties)));
        let summary = |route: &Route<'_>| (arrival(route), route.rides(), ties(route));
        let mut router = atlas.router();
        // Unlike `auto`, it does not fall back when it meets a fault.
        let query = query.engine(Engine::Overlay);
        assert_eq!(Vec::from_iter(router.choices(&query, None).unwrap().iter().map(summary)), expected);
        assert_eq!(router.route(&query).unwrap().as_ref().map(summary), expected.first().copied());
        with_changes += u32::from(expected.iter().any(|&(_, rides, _)| rides > 1));
    });
    assert!(with_changes > 50, "{with_changes}");
}

/// The nearest ranks. A departure without a route sorts last.
fn percentiles(costs: impl Iterator<Item = Option<i64>>) -> [Option<i64>; 4] {
    let mut costs = Vec::from_iter(costs);
    costs.sort_by_key(|cost| cost.unwrap_or(i64::MAX));
    PERCENTS.map(|percent| costs[(usize::from(percent) * costs.len()).div_ceil(100) - 1])
}

#[test]
fn percentiles_and_a_median_reach_are_those_of_the_naive_solver_at_each_minute() {
    const MINUTES: i64 = 18;
    const WITHIN: i64 = 40 * MINUTE;
    let window = Duration::from_millis((MINUTES * MINUTE) as u64);
    let mut spread = 0;
    for_random_queries(600..606, |atlas, _, language, first, naive| {
        let pattern = atlas.pattern(&language.to_string()).unwrap();
        let query = Query::around(naive.origin(), &pattern).depart(atlas.time_at((MONDAY + first) / 1000));
        let mut router = atlas.router();
        let destinations =
            router.destinations(&pattern, (0..STOPS).map(|stop| Location::Stop(stop.to_string())).collect()).unwrap();
        let rows = router.matrix_percentiles(&query, &destinations, window, &PERCENTS).unwrap();
        let at_first = router.matrix_row(&query, &destinations).unwrap();
        let reach = router.median_reach(&query, WITHIN as f64 / 1000.0, window).unwrap().locations;
        let reach = BTreeMap::from_iter(reach.iter().map(|place| (place.location.to_string(), millis(place.cost))));
        for stop in 0..STOPS {
            let cost = |depart| naive.to(stop).front(depart).first().map(|&(arrive, _)| arrive - depart);
            let expected = percentiles((0..MINUTES).map(|minute| cost(first + minute * MINUTE)));
            assert_eq!(Vec::from_iter(rows.iter().map(|row| row[stop].map(millis))), expected, "to {stop}");
            assert_eq!(at_first[stop].map(millis), cost(first));
            let is_origin = naive.origin() == Location::Stop(stop.to_string());
            assert!(
                is_origin || reach.get(&format!("stop:{stop}")).copied() == expected[2].filter(|&cost| cost <= WITHIN)
            );
            spread += u32::from(expected[0] != expected[3]);
        }
    });
    assert!(spread > 100, "{spread}");
}

/// Here the feed's rules for changes could be dodged over the streets, and the core has high nodes.
#[test]
fn the_rounds_agree_with_the_heap_searches_in_random_towns() {
    let window = Duration::from_secs(20 * 60);
    let mut with_changes = 0;
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let [_, _, transit, _, by_bike, by_car] = usual_languages();
        let languages = [transit, if seed % 2 == 0 { by_bike } else { by_car }, rides_on_foot(&mut random)];
        let stops: Vec<(f64, f64)> = (0..STOPS).map(|_| anywhere(&mut random)).collect();
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town(&mut random)));
            config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
            config.pattern = languages[..2].iter().map(ToString::to_string).collect();
            config.compact = seed % 4 == 1;
            config.pattern.extend((seed % 3 == 0).then(|| "walk".into()));
            // So slowly that riding pays in so small a town.
            (config.walk_speed, config.bike_speed) = (Some(1.0), Some(2.0));
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        for language in languages.iter().cycle().take(18) {
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            let [from, to] = [(); 2].map(|()| fit_for(seed % 4 == 1, any_location(&mut random)));
            let minute = random.i64(470..520);
            let at = |later: i64| atlas.time_at(MONDAY / 1000 + 2 * 86_400 + 60 * (minute + later));
            println!("seed {seed}, {language}, {from} to {to} at {minute}");
            let query = Query::new(from, to.clone(), &pattern);
            let mut router = atlas.router();
            assert_eq!(router.engine_for(&query).unwrap(), Engine::Overlay);
            let leaving = query.clone().depart(at(0));
            let arriving = query.clone().arrive_by(at(30));
            for (query, window) in
                [(&leaving, None), (&arriving, None), (&leaving, Some(window)), (&arriving, Some(window))]
            {
                for route in choices(&atlas, query, window) {
                    assert_sound(&route, language);
                    with_changes += u32::from(route.rides() > 1);
                }
            }
            let destinations = router.destinations(&pattern, vec![to]).unwrap();
            let rows = router.matrix_percentiles(&leaving, &destinations, window, &PERCENTS).unwrap();
            let until = router.matrix_row(&arriving, &destinations).unwrap();
            let mut by_dijkstra = |query: Query<'_>| {
                router.cost(&query.engine(Engine::Dijkstra)).unwrap().map(|totals| millis(totals.cost()))
            };
            assert_eq!(until[0].map(millis), by_dijkstra(arriving));
            let expected = percentiles((0..20).map(|later| by_dijkstra(query.clone().depart(at(later)))));
            assert_eq!(Vec::from_iter(rows.iter().map(|row| row[0].map(millis))), expected);
        }
    }
    assert!(with_changes > 100, "{with_changes}");
}
