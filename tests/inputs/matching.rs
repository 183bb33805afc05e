//! What a trace is matched to where it does not simply follow the streets.

use crate::map::{at, map};
use wayword_runtime::{Fix, Location};

/// The fixes and the metres of each matching.
fn matched(street_tags: &str, pattern: &str, easts: impl Iterator<Item = i32>) -> Vec<(usize, f64)> {
    let built = map(&format!("node 1 0,0\nnode 2 1000,0\nway 1 1,2 highway=residential {street_tags}"));
    let fix = |east| match at(east, 3).parse() {
        Ok(Location::Point(point)) => Fix::new(point),
        other => panic!("{other:?}"),
    };
    let matchings =
        built.atlas.router().match_trace(&built.atlas.pattern(pattern).unwrap(), &Vec::from_iter(easts.map(fix)));
    matchings.unwrap().iter().map(|matching| (matching.fixes.len(), matching.route().meters().round())).collect()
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
fn creeping_against_a_one_way_street_is_no_standstill() {
    let matchings = matched("oneway=yes", "car", (0..40).map(|step| 900 - 11 * step));
    assert!(matchings.iter().all(|&(fixes, _)| fixes <= 4), "{matchings:?}");
}
