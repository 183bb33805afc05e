//! A compact blob searches the cells that its overlays lack, and must answer as the default blob does.

use crate::{
    feeds::Feed,
    streets::{any_location, anywhere, assert_connected, fit_for, town},
    support::Scratch,
};
use fastrand::Rng;
use wayword_runtime::{Atlas, Engine, Location, Query, Route};

pub const DECLARED: [&str; 6] = ["transit", "car", "bike", "walk", "car @fuel walk", "bike transit"];
pub const TYPED: [&str; 6] =
    ["transit & [!primary]*", "car @fuel ride{1,2}", "car[!toll]", "walk @fuel walk", "bike; primary: 2", "ride{1,2}"];

fn build(scratch: &Scratch, seed: u64, is_compact: bool) -> Atlas {
    let mut random = Rng::with_seed(seed);
    let stops = Vec::from_iter((0..8).map(|_| anywhere(&mut random)));
    let built = scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", town(&mut random)));
        config.gtfs = vec![Feed::random(&mut random).write(scratch, |stop| stops[stop])];
        config.pattern = DECLARED.map(String::from).into();
        config.walk_speed = Some(2.0);
        config.compact = is_compact;
    });
    let (atlas, _) = built.unwrap();
    atlas.verify().unwrap();
    atlas
}

/// The weight of each route from one location, and its row of the matrix.
pub fn weights(atlas: &Atlas, pattern: &str, from: &Location, places: &[Location]) -> [Vec<Option<f64>>; 2] {
    let is_declared = DECLARED.contains(&pattern);
    let pattern = atlas.pattern(pattern).unwrap();
    let time = atlas.time("2026-06-03T08:00", atlas.time_at(0)).unwrap();
    let query = |to: &Location| Query::new(from.clone(), to.clone(), &pattern).depart(time);
    let mut router = atlas.router();
    let mut routes = Vec::new();
    for to in places {
        let route = router.route(&query(to)).unwrap();
        assert!(!is_declared || router.stats().engine == Engine::Overlay, "the overlay has given up");
        route.iter().for_each(assert_connected);
        routes.push(route.as_ref().map(Route::weight));
    }
    let destinations = router.destinations(&pattern, places.to_vec()).unwrap();
    [routes, router.matrix_row(&query(from), &destinations).unwrap()]
}

#[test]
fn routes_and_matrices_are_those_of_the_default_blob() {
    let mut found = 0;
    for seed in 0..12 {
        let scratches = [Scratch::new(), Scratch::new()];
        let usual = build(&scratches[0], seed, false);
        let compact = build(&scratches[1], seed, true);
        assert!(compact.summary().unwrap().bytes < usual.summary().unwrap().bytes);
        let mut random = Rng::with_seed(seed);
        let places = Vec::from_iter((0..10).map(|_| fit_for(true, any_location(&mut random))));
        for (pattern, from) in
            DECLARED.iter().chain(&TYPED).flat_map(|text| places[..4].iter().map(move |at| (text, at)))
        {
            let expected = weights(&usual, pattern, from, &places);
            assert_eq!(weights(&compact, pattern, from, &places), expected, "seed {seed}, {pattern} from {from}");
            found += expected[0].iter().flatten().count();
        }
    }
    assert!(found > 2000, "{found}");
}

#[test]
fn what_needs_osm_ids_says_that_the_blob_is_compact() {
    let scratch = Scratch::new();
    let atlas = build(&scratch, 0, true);
    let pattern = atlas.pattern("car").unwrap();
    let query = Query::new(Location::Node("6".into()), Location::Node("7".into()), &pattern);
    assert!(atlas.router().route(&query).unwrap_err().to_string().contains("without --compact"));

    let mut update = wayword_preprocess::Update::default();
    update.blob = scratch.path("test.wayword");
    update.output = scratch.path("new.wayword");
    update.traffic = Some(scratch.write("traffic.csv", "6,7,30\n"));
    let refusal = wayword_preprocess::update(&update, &wayword_preprocess::Silent).unwrap_err();
    assert!(refusal.to_string().contains("without --compact"), "{refusal}");
}
