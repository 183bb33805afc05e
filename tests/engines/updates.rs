//! `update` against a fresh build, and overlays made at query time against stored ones, in random towns.

use crate::{
    METHODS, answers, busy_engines,
    feeds::Feed,
    streets::{SIDE, any_location, anywhere, town, usual_languages},
    support::Scratch,
};
use fastrand::Rng;
use std::time::Duration;
use wayword_preprocess::{Config, Silent, Update};
use wayword_runtime::{Atlas, Engine, Query, Route};

/// Speeds for a third of the streets: closed, faster, slower, or by the time of day.
fn traffic(random: &mut Rng, varies: bool) -> String {
    let mut text = String::from("from,to,kmh,time\n");
    for from in 0..SIDE * (SIDE - 1) {
        let to = from + [1, SIDE][random.usize(..2)];
        let [from, to] = if random.bool() { [from, to] } else { [to, from] };
        text += &match random.u8(..5) {
            0 => format!("{from},{to},{},\n", [0, 4, 130][random.usize(..3)]),
            1 if varies => format!("{from},{to},3,08:00\n{from},{to},130,08:40\n"),
            1 | 2 => format!("{from},{to},{},\n", random.u8(2..130)),
            _ => String::new(),
        };
    }
    text
}

fn build(scratch: &Scratch, seed: u64, configure: impl FnOnce(&mut Config)) -> Atlas {
    let mut random = Rng::with_seed(seed);
    let stops: Vec<(f64, f64)> = (0..8).map(|_| anywhere(&mut random)).collect();
    let built = scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", town(&mut random)));
        config.gtfs = vec![Feed::random(&mut random).write(scratch, |stop| stops[stop])];
        config.pattern = usual_languages().iter().map(ToString::to_string).collect();
        configure(config);
        config.landmark_method = (config.index == ["all"]).then(|| METHODS[seed as usize % 5].into());
    });
    built.unwrap().0
}

/// Each engine's cost, and then the choices'.
fn costs(atlas: &Atlas, text: &str, seed: u64, count: &mut [u32; 16]) -> Vec<(Engine, Option<f64>)> {
    let mut random = Rng::with_seed(seed);
    let pattern = atlas.pattern(text).unwrap();
    let time = atlas.time(&format!("2026-06-03T08:{:02}", random.u8(..40)), atlas.time_at(0)).unwrap();
    let query = Query::new(any_location(&mut random), any_location(&mut random), &pattern).depart(time);
    let found = answers(&mut atlas.router(), &query, count).into_iter();
    let mut costs = Vec::from_iter(found.map(|(engine, route)| (engine, route.as_ref().map(Route::cost))));
    costs.push((Engine::Auto, atlas.router().choices(&query, None).unwrap().first().map(Route::cost)));
    costs
}

#[test]
fn an_update_answers_as_a_fresh_build_under_every_index() {
    let mut count = [0; 16];
    let mut changed = 0;
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let [scratch, fresh] = [(); 2].map(|()| Scratch::new());
        let indexes = vec![["all", "all", "overlay"][seed as usize % 3].to_owned()];
        let earlier = (seed % 2 == 1).then(|| scratch.write("earlier.csv", traffic(&mut random, seed % 4 == 1)));
        let later = scratch.write("later.csv", traffic(&mut random, seed % 8 < 4));
        let before = build(&scratch, seed, |config| (config.traffic, config.index) = (earlier, indexes.clone()));
        let built = build(&fresh, seed, |config| (config.traffic, config.index) = (Some(later.clone()), indexes));

        let mut update = Update::default();
        update.blob = scratch.path("test.wayword");
        update.output = scratch.path("updated.wayword");
        update.traffic = Some(later);
        wayword_preprocess::update(&update, &Silent).unwrap();
        let updated = Atlas::open(update.output).unwrap();
        updated.verify().unwrap();

        for text in usual_languages().iter().map(ToString::to_string).cycle().take(60) {
            let trip = random.u64(..);
            let expected = costs(&built, &text, trip, &mut [0; 16]);
            assert!(expected.iter().all(|(_, cost)| *cost == expected[0].1), "seed {seed}, {text}: {expected:?}");
            assert_eq!(costs(&updated, &text, trip, &mut count), expected, "seed {seed}, {text}");
            changed += u32::from(costs(&before, &text, trip, &mut [0; 16])[0] != expected[0]);
        }
    }
    assert!(changed > 50, "the traffic changed only {changed} costs");
    assert_eq!(busy_engines(&count, 40).len(), Engine::all().count());
}

#[test]
fn an_overlay_from_the_blob_alone_is_exact_and_a_stay_keeps_it_so() {
    let mut count = [0; 16];
    for seed in 0..8 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let jams = (seed % 2 == 0).then(|| scratch.write("traffic.csv", traffic(&mut random, true)));
        let atlas = build(&scratch, seed, |config| config.traffic = jams);
        let time = atlas.time("2026-06-03T08:10", atlas.time_at(0)).unwrap();
        let stay =
            |text: &str| atlas.pattern(text).unwrap().with_stay(&atlas, "fuel", Duration::from_secs(90)).unwrap();
        let customized = ["car[!left]", "car[!toll] @fuel walk", "walk ride walk"]
            .map(|text| atlas.pattern(text).unwrap().with_overlay(&atlas).unwrap());
        let staying = [stay(&usual_languages()[1].to_string()), stay("car @fuel car").with_overlay(&atlas).unwrap()];
        for pattern in customized.iter().chain(&staying).cycle().take(50) {
            let query = Query::new(any_location(&mut random), any_location(&mut random), pattern).depart(time);
            let found = answers(&mut atlas.router(), &query, &mut count);
            assert!(found.iter().any(|(engine, _)| *engine == Engine::Overlay), "{}", pattern.expression());
            let costs = Vec::from_iter(found.iter().map(|(_, route)| route.as_ref().map(Route::cost)));
            assert!(costs.iter().all(|cost| *cost == costs[0]), "seed {seed}, {}: {costs:?}", pattern.expression());
        }
    }
    assert!(busy_engines(&count, 150).contains(&"overlay"));
}
