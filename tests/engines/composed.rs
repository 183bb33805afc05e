//! Patterns that nobody declared, on blobs with the default overlays alone.

use crate::{
    Language, assert_sound,
    feeds::{Feed, MONDAY, STOPS},
    streets::{any_location, anywhere, fit_for, town},
    support::Scratch,
    tables::{Graph, TAGS, node, thousandths},
    windows::choices,
};
use fastrand::Rng;
use std::{collections::BTreeMap, time::Duration};
use wayword_runtime::{Atlas, Engine, Query, Route, Time};

const FILTERS: [&str; 4] = ["toll", "primary", "footway", "left"];
/// The towns have many of the first kind, two of the second, and the third only on an island.
const KINDS: [&str; 6] = ["@fuel", "@fuel", "@atm", "@atm", "@atm", "@hospital"];
const TRAFFIC: &str = "from,to,kmh,time\n6,7,3,08:00\n6,7,90,08:20\n7,12,2,08:30\n7,12,50,07:50\n12,7,0,\n";
const ISLAND: &str = "<node id='300' lat='0.02' lon='0.02'/><node id='301' lat='0.02' lon='0.021'/>
    <node id='302' lat='0.02' lon='0.0205'><tag k='amenity' v='hospital'/></node>\n";
const ISLAND_WAY: &str = "<way id='900'><nd ref='300'/><nd ref='301'/><tag k='highway' v='residential'/></way></osm>";

fn pick<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

fn town_with_places(random: &mut Rng, scratch: &Scratch, has_traffic: bool, is_compact: bool) -> Atlas {
    let places = (200..214).map(|id| {
        let (lat, lon) = anywhere(random);
        let kind = if id < 202 { "atm" } else { "fuel" };
        format!("<node id='{id}' lat='{lat:.7}' lon='{lon:.7}'><tag k='amenity' v='{kind}'/></node>\n")
    });
    let start = format!("<osm>\n{ISLAND}{}", places.collect::<String>());
    let osm = town(random).replace("<osm>\n", &start).replace("</osm>", ISLAND_WAY);
    let stops: Vec<(f64, f64)> = (0..STOPS).map(|_| anywhere(random)).collect();
    let built = scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", osm));
        config.gtfs = vec![Feed::random(random).write(scratch, |stop| stops[stop])];
        config.traffic = has_traffic.then(|| scratch.write("traffic.csv", TRAFFIC));
        config.compact = is_compact;
        // So slowly that riding pays in so small a town.
        (config.walk_speed, config.bike_speed) = (Some(1.0), Some(2.0));
    });
    let (atlas, _) = built.unwrap();
    atlas.verify().unwrap();
    atlas
}

/// One layer, perhaps with a filter, a least length, or a count of one tag.
fn stretch(random: &mut Rng, layer: &'static str, is_plain: bool) -> Language {
    let filter = pick(random, &FILTERS);
    let with = |is_wanted| Language::Edge(vec![vec![(layer, true)], vec![(filter, is_wanted)]]);
    match if is_plain { 0 } else { random.u8(..6) } {
        0..3 => Language::tag(layer).any_number(),
        3 => with(false).any_number(),
        4 => Language::tag(layer).then(Language::tag(layer).any_number()),
        _ => with(false)
            .any_number()
            .then(Language::Repeat(with(true).into(), 0, Some(1)))
            .then(with(false).any_number()),
    }
}

/// Stretches with visits between some of them.
fn errands(random: &mut Rng, count: usize, is_plain: bool) -> Language {
    let mut language = Language::Empty;
    for number in 0..count {
        if number > 0 && random.bool() {
            language = language.then(Language::tag(pick(random, &KINDS)));
        }
        let layer = pick(random, &["walk", "walk", "car", "car", "bike", "rental"]);
        language = language.then(stretch(random, layer, is_plain));
    }
    language
}

fn morning(atlas: &Atlas, minute: i64) -> Time {
    atlas.time_at(MONDAY / 1000 + 2 * 86_400 + 60 * (470 + minute))
}

#[test]
fn stretches_and_visits_cost_what_dijkstra_finds() {
    let mut composed = BTreeMap::new();
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let atlas = town_with_places(&mut random, &scratch, seed % 4 == 0, seed % 5 == 3);
        let mut router = atlas.router();
        for round in 0..24 {
            let mut language = errands(&mut random, 1 + round % 4, round % 5 == 0);
            if round % 7 == 0 {
                language = Language::Either([language, errands(&mut random, 2, false)].into());
            }
            let mut pattern = atlas.pattern(&language.to_string()).unwrap();
            let has_visits = round % 11 == 0;
            if has_visits {
                pattern = pattern.with_visits(&atlas, &["fuel", "atm"]).unwrap();
            }
            if round % 3 == 0 {
                pattern = pattern.with_stay(&atlas, "atm", Duration::from_secs(300)).unwrap();
            }
            for trip in 0..8 {
                let [from, to] = [(); 2].map(|()| fit_for(seed % 5 == 3, any_location(&mut random)));
                println!("seed {seed}, round {round}, {language}, {from} to {to}");
                let time = morning(&atlas, random.i64(0..50));
                let query = Query::new(from, to, &pattern);
                let query = if trip == 0 { query.arrive_by(time) } else { query.depart(time) };
                let expected = router.route(&query.clone().engine(Engine::Dijkstra)).unwrap();
                let found = router.route(&query).unwrap();
                let summary = |route: &Route<'_>| (route.depart(), route.cost());
                assert_eq!(found.as_ref().map(summary), expected.as_ref().map(summary));
                if router.stats().engine == Engine::Overlay && !pattern.is_declared() {
                    *composed.entry(found.is_some()).or_insert(0) += 1;
                }
                found.iter().filter(|_| !has_visits).for_each(|route| assert_sound(route, &language));
            }
        }
    }
    assert!(composed[&true] > 2000 && composed[&false] > 200, "{composed:?}");
}

#[test]
fn rides_between_stretches_give_the_choices_and_windows_of_the_heap_search() {
    let window = Some(Duration::from_secs(15 * 60));
    let mut engines = BTreeMap::new();
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let atlas = town_with_places(&mut random, &scratch, seed % 10 == 0, seed % 5 == 3);
        let mut router = atlas.router();
        for round in 0..12 {
            let is_plain = round % 2 == 0;
            let walk = stretch(&mut random, "walk", is_plain);
            let ride = Language::tag(pick(&mut random, &["ride", "ride", "bus"])).then(walk.clone());
            let rides = Language::Repeat(ride.into(), random.u32(..2), pick(&mut random, &[None, Some(1), Some(2)]));
            let [before, after] = [round % 3, round / 3 % 3].map(|count| errands(&mut random, count, is_plain));
            let language = before.then(walk).then(rides).then(after);
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            for _ in 0..3 {
                let [from, to] = [(); 2].map(|()| fit_for(seed % 5 == 3, any_location(&mut random)));
                let minute = random.i64(0..50);
                println!("seed {seed}, {language}, {from} to {to} at {minute}");
                let leaving = Query::new(from.clone(), to.clone(), &pattern).depart(morning(&atlas, minute));
                let arriving = Query::new(from, to, &pattern).arrive_by(morning(&atlas, minute + 30));
                for query in [&arriving, &leaving] {
                    let routes = [None, window].into_iter().flat_map(|window| choices(&atlas, query, window));
                    routes.for_each(|route| assert_sound(&route, &language));
                }
                let expected = router.route(&leaving.clone().engine(Engine::Dijkstra)).unwrap();
                let found = router.route(&leaving).unwrap();
                assert_eq!(found.as_ref().map(Route::cost), expected.as_ref().map(Route::cost));
                if found.is_some_and(|route| route.rides() > 0) {
                    *engines.entry((is_plain, router.stats().engine.name())).or_insert(0) += 1;
                }
            }
        }
    }
    let is_covered = |key| engines.get(&key).is_some_and(|&count| count > 10);
    assert!([(true, "overlay"), (false, "overlay")].into_iter().all(is_covered), "{engines:?}");
}

/// Small costs make many ties, and a third of the tables have delays.
#[test]
fn a_wider_overlay_gives_the_naive_cost_on_random_tables() {
    let mut composed = 0;
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let graph = Graph::random(&mut random, 14, 200_000);
        let graph = if seed % 3 == 0 { graph.with_delays(&mut random) } else { graph };
        let without = |tag| Language::Edge(vec![vec![(tag, false)]]).any_number();
        let atlas = graph.build(&scratch, seed, &[Language::Edge(Vec::new()).any_number(), without("x")]);
        let mut router = atlas.router();
        for round in 0..10 {
            let language = Language::random(&mut random, &TAGS, 2);
            let language = if round % 2 == 0 { Language::Both([language, without("x")].into()) } else { language };
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            for _ in 0..6 {
                let ends = [(); 2].map(|()| random.usize(..14));
                let depart = 1000 * random.u64(..86_400);
                let query = Query::new(node(ends[0]), node(ends[1]), &pattern);
                let found = router.route(&query.depart(atlas.time_at(depart as i64 / 1000))).unwrap();
                let cost = found.as_ref().map(|route| thousandths(route.cost()));
                assert_eq!(cost, graph.naive(ends, &language, depart), "seed {seed}, {language}, {ends:?}");
                found.iter().for_each(|route| assert_sound(route, &language));
                composed += u32::from(found.is_some() && router.stats().engine == Engine::Overlay);
            }
        }
    }
    assert!(composed > 300, "{composed}");
}

#[test]
fn a_reach_by_a_sweep_is_that_of_the_heap_search() {
    for seed in 0..12 {
        let [swept, plain] = ["overlay", "none"].map(|index| {
            let mut random = Rng::with_seed(seed);
            let scratch = Scratch::new();
            let built = scratch.build(|config| {
                config.osm = Some(scratch.write("map.osm", town(&mut random)));
                config.index = vec![index.into()];
            });
            let (atlas, _) = built.unwrap();
            let mut reach = |name| {
                let pattern = atlas.pattern(name).unwrap();
                let (lat, lon) = anywhere(&mut random);
                let query = Query::around(format!("{lat},{lon}").parse().unwrap(), &pattern);
                format!("{:?}", atlas.router().reach(&query, 600.0 * random.f64()).unwrap())
            };
            ["car", "bike", "walk", "car", "bike", "walk"].map(&mut reach)
        });
        assert_eq!(swept, plain, "seed {seed}");
    }
}
