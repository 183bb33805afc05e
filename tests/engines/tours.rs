//! Tables, the best order of vias, and going straight through them, against single queries in random towns.

use crate::{
    streets::{STEP, anywhere, town},
    support::Scratch,
};
use fastrand::Rng;
use std::time::Duration;
use wayword_answer::osrm::meters_from;
use wayword_engine::{
    Coordinate, Location, Prepared, Query, Route,
    queries::{self, Table},
    snap::Waypoint,
};
use wayword_runtime::{Atlas, Pattern};

/// The first three are declared.
const PATTERNS: [&str; 7] =
    ["car", "walk @fuel walk", "bike; primary: 3", "walk", "car[!left]", "walk rental walk", "car; left: +1m"];

pub fn for_towns(seeds: std::ops::Range<u64>, mut check: impl FnMut(&Atlas, &Pattern, &mut Rng)) {
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town(&mut random)));
            config.compact = seed % 3 == 1;
            config.pattern =
                PATTERNS[..3].iter().zip(0..).map(|(pattern, number)| format!("p{number}={pattern}")).collect();
        });
        let (atlas, _) = built.unwrap();
        for pattern in PATTERNS {
            println!("seed {seed}, {pattern}");
            check(&atlas, &atlas.pattern(pattern).unwrap(), &mut random);
        }
    }
}

pub fn point(random: &mut Rng) -> Coordinate {
    let (lat, lon) = anywhere(random);
    Coordinate::new(lat, lon).unwrap()
}

fn location(random: &mut Rng) -> Location {
    if random.bool() { point(random).into() } else { Location::Waypoint(Waypoint::at(point(random))) }
}

fn through<'p>(stops: &[Location], pattern: &'p Prepared) -> Query<'p> {
    let mut query = Query::new(stops[0].clone(), stops[stops.len() - 1].clone(), pattern);
    query.constraints.vias.extend(stops[1..stops.len() - 1].iter().map(|via| (via.clone(), Duration::ZERO)));
    query
}

#[test]
fn a_table_has_the_weight_of_each_route_and_the_measures_of_one_that_light() {
    let mut routed = 0;
    let mut tied = 0;
    for_towns(0..8, |Atlas(atlas), Pattern(pattern), random| {
        let mut router = atlas.router();
        let stops = Vec::from_iter((0..9).map(|_| location(random)));
        let query = Query::without_ends(pattern);
        let table = Table { query: &query, origins: &stops[..6], destinations: &stops, with_meters: true };
        let cells = table.fill(&mut router).unwrap();
        for (number, cell) in cells.into_iter().enumerate() {
            let route =
                queries::route(&mut router, &Query::new(stops[number / 9].clone(), stops[number % 9].clone(), pattern))
                    .unwrap();
            assert_eq!(cell.map(|cell| cell.weight), route.as_ref().map(Route::weight));
            if let Some((cell, route)) = cell.zip(route) {
                routed += 1;
                tied += u32::from((cell.cost, cell.meters) != (route.cost(), route.meters()));
            }
        }
    });
    assert!(routed > 1500 && tied < routed / 50, "{tied} of {routed} routes differ");
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    let extend = |shorter: Vec<Vec<usize>>, next: usize| {
        let with_next = |order: &Vec<usize>, at: usize| [&order[..at], &[next], &order[at..]].concat();
        shorter.iter().flat_map(|order| (0..=next).map(move |at| with_next(order, at))).collect()
    };
    (0..count).fold(vec![Vec::new()], extend)
}

#[test]
fn the_best_order_is_the_best_of_all() {
    let mut reordered = 0;
    for_towns(10..15, |Atlas(atlas), Pattern(pattern), random| {
        let mut router = atlas.router();
        let stops = Vec::from_iter((0..6).map(|_| location(random)));
        let best = queries::best_order_of_vias(&mut router, &through(&stops, pattern)).unwrap();
        let mut weight = |order: &Vec<usize>| {
            let positions = [0].into_iter().chain(order.iter().map(|via| via + 1)).chain([5]);
            let ordered = Vec::from_iter(positions.map(|position| stops[position].clone()));
            queries::route(&mut router, &through(&ordered, pattern))
                .unwrap()
                .map(|route| (route.weight() * 1000.0).round() as u64)
        };
        assert_eq!(best.as_ref().and_then(&mut weight), permutations(4).iter().filter_map(weight).min());
        reordered += u32::from(best.is_some_and(|order| !order.is_sorted()));
    });
    assert!(reordered > 15, "only {reordered} trips were reordered");
}

#[test]
fn many_stops_on_a_ring_are_taken_round_it() {
    let mut random = Rng::with_seed(1);
    let scratch = Scratch::new();
    let road = |from: usize| format!("{from},{0},{1}\n{0},{from},{2}\n", (from + 1) % 60, 10 + from % 7, 12 + from % 5);
    let built = scratch.build(|config| {
        config.edges =
            Some(scratch.write("edges.csv", format!("from,to,cost\n{}", String::from_iter((0..60).map(road)))));
    });
    let (atlas, _) = built.unwrap();
    let pattern = atlas.default_pattern().unwrap();
    let mut nodes = Vec::from_iter((0..60).chain([0]));
    random.shuffle(&mut nodes[1..60]);
    let stops = Vec::from_iter(nodes.iter().map(|node| Location::Node(node.to_string())));
    let order = queries::best_order_of_vias(&mut atlas.0.router(), &through(&stops, &pattern.0)).unwrap().unwrap();
    assert_eq!(Vec::from_iter(order.into_iter().map(|via| nodes[via + 1])), Vec::from_iter(1..60));
}

#[test]
fn going_straight_is_the_best_choice_of_a_heading_at_each_via() {
    let mut dearer = 0;
    for_towns(20..28, |Atlas(atlas), Pattern(pattern), random| {
        if pattern.expression() != "car" {
            return;
        }
        let mut router = atlas.router();
        for _ in 0..20 {
            let waypoints =
                [(); 4].map(|()| Waypoint::at(router.snap(pattern, Waypoint::at(point(random))).unwrap().point));
            let mut weight = |query: Query<'_>| queries::route(&mut router, &query).unwrap().map(|route| route.cost());
            let free = through(&waypoints.map(Location::Waypoint), pattern);
            let mut ahead = free.clone();
            ahead.constraints.continues_straight = true;
            let straight = weight(ahead);
            dearer += u32::from(straight != weight(free));
            // Streets run north or east, so one of these bearings admits each way along any.
            let mut least: Option<f64> = None;
            for headings in [[45, 45], [45, 225], [225, 45], [225, 225]] {
                let mut headed = waypoints;
                headed[1].bearing = Some([headings[0], 60]);
                headed[2].bearing = Some([headings[1], 60]);
                let stays = |via: &Waypoint| {
                    atlas.router().snap(pattern, *via).is_ok_and(|snapped| meters_from(&snapped, via.point) < 0.1)
                };
                if headed.iter().all(stays) {
                    least = least
                        .into_iter()
                        .chain(weight(through(&headed.map(Location::Waypoint), pattern)))
                        .reduce(f64::min);
                }
            }
            let is_on_the_grid = |degrees: f64| (degrees / STEP - (degrees / STEP).round()).abs() < 1e-4;
            let is_at_a_junction = |via: &Waypoint| is_on_the_grid(via.point.lat()) && is_on_the_grid(via.point.lon());
            if !waypoints.iter().any(is_at_a_junction) {
                assert_eq!(straight.map(f64::round), least.map(f64::round));
            }
        }
    });
    assert!(dearer > 20, "only {dearer} routes had to go round");
}
