//! What a trace is matched to where it does not simply follow the streets.

use crate::{
    built::Built,
    map::{at, map},
};
use fastrand::Rng;
use wayword_runtime::{Fix, Location};

/// The fixes and the metres of each matching, for a trace in metres east and north.
fn matched_on(built: &Built, pattern: &str, trace: impl Iterator<Item = (i32, i32)>) -> Vec<(usize, f64)> {
    let fix = |(east, north)| match at(east, north).parse() {
        Ok(Location::Point(point)) => Fix::new(point),
        other => panic!("{other:?}"),
    };
    let matchings =
        built.atlas.router().match_trace(&built.atlas.pattern(pattern).unwrap(), &Vec::from_iter(trace.map(fix)));
    matchings.unwrap().iter().map(|matching| (matching.fixes.len(), matching.route().meters().round())).collect()
}

/// The same along one straight street.
fn matched(street_tags: &str, pattern: &str, easts: impl Iterator<Item = i32>) -> Vec<(usize, f64)> {
    let built = map(&format!("node 1 0,0\nnode 2 1000,0\nway 1 1,2 highway=residential {street_tags}"));
    matched_on(&built, pattern, easts.map(|east| (east, 3)))
}

#[test]
fn jitter_at_a_standstill_adds_no_length() {
    assert_eq!(matched("", "car", [100, 200, 195, 204, 198, 300].into_iter()), [(6, 200.0)]);
}

#[test]
fn a_walker_can_turn_round_in_mid_street() {
    assert_eq!(matched("", "walk", [100, 200, 300, 200, 100].into_iter()), [(5, 400.0)]);
}

#[test]
fn a_wait_near_a_junction_adds_no_length() {
    let built = map("node 1 -400,0\n node 2 0,0\n node 3 400,0\n node 4 0,300\n node 5 0,-300
         way 1 1,2,3 highway=residential\n way 2 4,2,5 highway=residential");
    let mut random = Rng::with_seed(3);
    for (pattern, spot) in
        ["car", "bike", "walk"].into_iter().flat_map(|mode| [-16, -8, 0, 12].map(|spot| (mode, spot)))
    {
        let wait = Vec::from_iter((0..80).map(|_| (spot + random.i32(-18..=18), random.i32(-18..=18))));
        let drive = |from, to| (from..=to).step_by(12).map(|east| (east, 0));
        let trace = drive(-240, -24).chain(wait).chain(drive(24, 240));
        assert_eq!(matched_on(&built, pattern, trace), [(118, 480.0)], "{pattern} at {spot}");
    }
}

#[test]
fn moving_against_a_one_way_street_is_no_standstill() {
    for step in [3, 11, 21] {
        assert_eq!(matched("oneway=yes", "car", (0..40).map(|number| 900 - step * number)), []);
    }
}

#[test]
fn a_trace_that_only_stands_is_matched() {
    assert_eq!(matched("oneway=yes", "car", [500, 496, 493, 5000, 498].into_iter()), [(4, 0.0)]);
}
