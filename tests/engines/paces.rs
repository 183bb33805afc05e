//! A traveller's own speeds, changes and longest walk.

use crate::{
    Language, answers, assert_sound,
    conditions::millis,
    expanded::Naive,
    feeds::{DAY, Feed, MINUTE, MONDAY, STOPS},
    streets::{any_location, anywhere, fit_for, town},
    support::Scratch,
    timetables::arrival,
};
use fastrand::Rng;
use wayword_preprocess::Config;
use wayword_runtime::{Atlas, Engine, Location, Mode, Query, Route};

/// A random town with a timetable.
fn town_with(seed: u64, configure: impl FnOnce(&mut Config)) -> (Atlas, Scratch) {
    let mut random = Rng::with_seed(seed);
    let scratch = Scratch::new();
    let stops = [(); STOPS].map(|()| anywhere(&mut random));
    let built = scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", town(&mut random)));
        config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
        configure(config);
    });
    (built.unwrap().0, scratch)
}

#[test]
fn a_speed_in_the_pattern_equals_a_blob_that_was_built_for_it() {
    let mut count = [0; 16];
    for seed in 0..18 {
        let mut random = Rng::with_seed(seed);
        let walk = [2.0, 3.5, 7.0][random.usize(..3)];
        let bike = [9.0, 24.0][random.usize(..2)];
        let (language, settings) = match seed % 3 {
            0 => ("transit", format!("walk_speed={walk}")),
            1 => ("bike", format!("walk_speed={walk}, bike_speed={bike}")),
            _ => ("walk (rental walk)?", format!("walk_speed={walk}, bike_speed={bike}")),
        };
        let text = format!("{language}; {settings}");
        let is_compact = seed % 4 == 3;
        let (atlas, _kept) = town_with(seed, |config| {
            config.pattern = vec![if seed % 2 == 0 { text.clone() } else { language.into() }];
            config.index = vec![if is_compact { "overlay" } else { "all" }.into()];
            config.compact = is_compact;
        });
        let (rebuilt, _kept) = town_with(seed, |c| (c.walk_speed, c.bike_speed) = (Some(walk), Some(bike)));
        let pattern = atlas.pattern(&text).unwrap();
        let plain = rebuilt.pattern(language).unwrap();
        for round in 0..20 {
            let [from, to] = [(); 2].map(|()| fit_for(is_compact, any_location(&mut random)));
            let time = atlas.time_at((MONDAY + 2 * DAY) / 1000 + 60 * random.i64(470..520));
            println!("seed {seed}, {text}, {from} to {to} at {time}");
            let ask = |pattern| {
                let query = Query::new(from.clone(), to.clone(), pattern);
                if round % 3 == 0 { query.arrive_by(time) } else { query.depart(time) }
            };
            let expected = rebuilt.router().route(&ask(&plain).engine(Engine::Dijkstra)).unwrap();
            let answers = answers(&mut atlas.router(), &ask(&pattern), &mut count);
            let cost = |route: &Option<Route<'_>>| route.as_ref().map_or(-1000, |route| millis(route.cost()));
            for (engine, route) in &answers {
                assert_eq!(cost(route), cost(&answers[1].1), "{engine}");
                // Each edge is rounded anew.
                assert!(cost(route).abs_diff(cost(&expected)) < 50, "{engine}: {route:?} against {expected:?}");
            }
        }
    }
}

#[test]
fn a_top_speed_equals_traffic_that_is_no_quicker() {
    const KMH: u32 = 12;
    let mut count = [0; 16];
    for seed in 0..8 {
        let mut random = Rng::with_seed(seed);
        let text = format!("car; top_speed={KMH}");
        let (atlas, scratch) =
            town_with(seed, |c| c.pattern = vec![if seed % 2 == 0 { text.clone() } else { "car".into() }]);
        let pairs = (0..25).flat_map(|node| [[node, node + 1], [node + 1, node], [node, node + 5], [node + 5, node]]);
        let rows = String::from_iter(pairs.map(|[from, to]| format!("{from},{to},{KMH}\n")));
        let (jammed, _kept) =
            town_with(seed, |c| c.traffic = Some(scratch.write("jam.csv", format!("from,to,kmh\n{rows}"))));
        let pattern = atlas.pattern(&text).unwrap();
        let car = jammed.pattern("car").unwrap();
        for _ in 0..20 {
            let [from, to] = [(); 2].map(|()| any_location(&mut random));
            let cost = |route: Option<Route<'_>>| route.map_or(-1000, |route| millis(route.cost()));
            let expected = cost(jammed.router().route(&Query::new(from.clone(), to.clone(), &car)).unwrap());
            for (engine, route) in answers(&mut atlas.router(), &Query::new(from, to, &pattern), &mut count) {
                let found = cost(route);
                assert!(found.abs_diff(expected) < 50, "seed {seed}, {engine}: {found} against {expected}");
            }
        }
    }
}

#[test]
fn a_longer_change_equals_the_time_expanded_solver() {
    let language = Language::Edge(Vec::new()).any_number();
    let mut count = [0; 16];
    let mut binding = 0;
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let mut feed = Feed::random(&mut random);
        let minutes = random.i64(4..10);
        let text = format!("{language}; change={minutes}m");
        let built = scratch.build(|config| {
            config.gtfs = vec![feed.write(&scratch, |stop| (0.0027 * stop as f64, 0.0))];
            config.pattern = vec![if seed % 2 == 0 { text.clone() } else { language.to_string() }];
        });
        let (atlas, _) = built.unwrap();
        let pattern = atlas.pattern(&text).unwrap();
        for _ in 0..30 {
            let ends = [(); 2].map(|()| random.usize(..STOPS));
            let moment = 2 * DAY + MINUTE * ([470, 1420][random.usize(..2)] + random.i64(0..40));
            let time = atlas.time_at((MONDAY + moment) / 1000);
            println!("seed {seed}, {text}, {ends:?} at {time}");
            let [from, to] = ends.map(|stop| Location::Stop(stop.to_string()));
            let query = Query::new(from, to, &pattern);
            feed.least_change = 0;
            let hurried = Naive { feed: &feed, ends, language: &language }.front(moment);
            feed.least_change = minutes * MINUTE;
            let naive = Naive { feed: &feed, ends, language: &language };
            let earliest = |depart| naive.front(depart).first().map(|&(arrive, _)| arrive);
            binding += u32::from(hurried != naive.front(moment));
            for (engine, route) in answers(&mut atlas.router(), &query.clone().depart(time), &mut count) {
                assert_eq!(route.as_ref().map(arrival), earliest(moment), "{engine}");
                route.inspect(|route| assert_sound(route, &language));
            }
            let in_time = |depart| earliest(depart).is_some_and(|arrive| arrive <= moment);
            for (engine, route) in answers(&mut atlas.router(), &query.arrive_by(time), &mut count) {
                match route.map(|route| route.depart().unwrap().unix_millis() - MONDAY) {
                    Some(depart) => assert_eq!([depart, depart + 1000].map(in_time), [true, false], "{engine}"),
                    None => assert!(!in_time(moment - DAY), "{engine}"),
                }
            }
        }
    }
    assert!(binding > 10, "only {binding} changes were missed");
}

/// With one ride, a journey is a choice of two stops.
#[test]
fn the_longest_walk_equals_the_best_pair_of_stops_within_it() {
    let mut count = [0; 16];
    let mut binding = 0;
    for seed in 0..16 {
        let mut random = Rng::with_seed(seed);
        let (atlas, _kept) = town_with(seed, |config| config.pattern = vec!["walk".into(), "transit".into()]);
        let longest = MINUTE * random.i64(3..8);
        let text = format!("walk [ride] walk; longest_walk={}s", longest / 1000);
        let [walk, ride, free, pattern] =
            ["walk", "[ride]", "walk [ride] walk", &text].map(|text| atlas.pattern(text).unwrap());
        let mut router = atlas.router();
        let stops = || (0..STOPS).map(|stop| Location::Stop(stop.to_string()));
        for _ in 0..8 {
            let [from, to] = [(); 2].map(|()| Location::Node(random.usize(5..20).to_string()));
            let time = atlas.time_at((MONDAY + 2 * DAY) / 1000 + 60 * random.i64(460..500));
            println!("seed {seed}, {text}, {from} to {to} at {time}");
            let mut cost = |from: &Location, to: &Location, pattern, after: i64| {
                let time = atlas.time_at((time.unix_millis() + after) / 1000);
                let query = Query::new(from.clone(), to.clone(), pattern).depart(time).engine(Engine::Dijkstra);
                router.route(&query).unwrap().map(|route| millis(route.cost()))
            };
            let by_stops = |(on, off): (Location, Location)| {
                let access = cost(&from, &on, &walk, 0).filter(|&access| access <= longest)?;
                let egress = cost(&off, &to, &walk, 0).filter(|&egress| egress <= longest)?;
                let ready = (access + 999) / 1000 * 1000;
                Some(ready + cost(&on, &off, &ride, ready)? + egress)
            };
            let expected = stops()
                .flat_map(|on| stops().map(move |off| (on.clone(), off)))
                .filter_map(by_stops)
                .min()
                .filter(|&cost| cost <= DAY);
            binding += u32::from(expected != cost(&from, &to, &free, 0));
            for (engine, route) in answers(&mut router, &Query::new(from, to, &pattern).depart(time), &mut count) {
                assert_eq!(route.as_ref().map(|route| millis(route.cost())), expected, "{engine}");
                let mut walks = route.iter().flat_map(Route::legs).filter(|leg| leg.mode() == Mode::Walk);
                assert!(walks.all(|leg| millis(leg.cost() - leg.wait()) <= longest));
            }
        }
    }
    assert!(binding > 20, "only {binding} limits ruled out the best journey");
}
