//! Preferences against naive solvers that keep every pair of time and extras.

use crate::{
    Language, METHODS, assert_sound, busy_engines,
    expanded::Weighed,
    feeds::{DAY, Feed, MINUTE, MONDAY, STOPS},
    streets::{any_location, anywhere, fit_for, town, usual_languages},
    support::Scratch,
    tables::{Graph, TAGS, node, thousandths},
    tastes::Taste,
    timetables::{arrival, rides_on_foot},
};
use fastrand::Rng;
use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    time::Duration,
};
use wayword_runtime::{Atlas, Engine, Error, Location, Query, Route};

/// The route of each engine that accepts the query.
fn routes<'a>(atlas: &'a Atlas, query: &Query<'_>, count: &mut [u32; 16]) -> Vec<(Engine, Option<Route<'a>>)> {
    let answer = |(engine, count): (Engine, &mut u32)| match atlas.router().route(&query.clone().engine(engine)) {
        Err(Error::Engine { cause, .. }) if !cause.contains("do not add up") => None,
        answer => Some((engine, answer.unwrap_or_else(|fault| panic!("{engine}: {fault}")).inspect(|_| *count += 1))),
    };
    Engine::all().zip(count).filter_map(answer).collect()
}

fn weight(route: &Option<Route<'_>>) -> Option<u64> {
    route.as_ref().map(|route| thousandths(route.weight()))
}

struct Table<'a> {
    graph: &'a Graph,
    language: &'a Language,
    taste: &'a Taste,
}

impl Table<'_> {
    /// The times and extras of the walks that pass some vertices in order, with all that no other beats in both.
    fn ways(&self, stops: &[usize], depart: u64) -> Vec<[u64; 2]> {
        let mut bags: BTreeMap<_, Vec<[u64; 2]>> = BTreeMap::new();
        let mut open = VecDeque::from([(stops[0], 1, self.language.clone(), [0, 0])]);
        let mut found = Vec::new();
        while let Some((here, passed, rest, [time, extra])) = open.pop_front() {
            let bag = bags.entry((here, passed, rest.clone())).or_default();
            if rest.is_dead() || bag.iter().any(|known| known[0] <= time && known[1] <= extra) {
                continue;
            }
            bag.push([time, extra]);
            if here == stops[passed] && passed + 1 < stops.len() {
                open.push_back((here, passed + 1, rest.clone(), [time, extra]));
            } else if here == stops[passed] && rest.accepts_nothing_more() {
                found.push([time, extra]);
            }
            for edge in self.graph.edges.iter().filter(|edge| edge.ends[0] == here) {
                let after =
                    [time + self.graph.cost(edge, depart + time), extra + self.taste.extra(&edge.tags, edge.cost)];
                open.push_back((edge.ends[1], passed, rest.after(&edge.tags), after));
            }
        }
        found
    }

    /// The least weight, and the times that it may take.
    fn lightest(&self, stops: &[usize], depart: u64) -> (Option<u64>, Vec<u64>) {
        let ways = self.ways(stops, depart);
        let least = ways.iter().map(|[time, extra]| time + extra).min();
        (least, ways.into_iter().filter(|[time, extra]| Some(time + extra) == least).map(|[time, _]| time).collect())
    }
}

/// Half of the graphs have delays. Each language is asked with declared preferences, with heavier ones, with others, and
/// with those on a temporary overlay.
fn for_tables(seeds: std::ops::Range<u64>, mut check: impl FnMut(&Atlas, Query<'_>, &Table<'_>, [usize; 3], u64)) {
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        // Costs of single seconds need the decimals that a table does not have.
        let unit = if seed % 2 == 0 { 1 } else { 200 };
        let graph = Graph::random(&mut random, 12, 1000 * unit);
        let graph = if seed % 2 == 0 { graph } else { graph.with_delays(&mut random) };
        let languages = [Language::Edge(Vec::new()).any_number(), Language::random(&mut random, &TAGS, 2)];
        let [declared, other] = [(); 2].map(|()| Taste::random(&mut random, &TAGS, &TAGS, unit));
        let heavier = Taste([&declared.0[..], &other.0[..1]].concat());
        let texts = [declared.on(&languages[0]), declared.on(&languages[1]), languages[0].to_string()];
        let atlas = graph.build(&scratch, seed, &texts[..2 + usize::from(seed % 4 < 2)]);
        for language in &languages {
            for (number, taste) in [&declared, &heavier, &other, &other].into_iter().enumerate() {
                let pattern = atlas.pattern(&taste.on(language)).unwrap();
                assert!(number > 0 || pattern.is_declared());
                let pattern =
                    if number == 3 { wayword_preprocess::customize(&atlas, &pattern).unwrap() } else { pattern };
                for _ in 0..2 {
                    let stops = [(); 3].map(|()| random.usize(..graph.size));
                    let time = 9 * DAY as u64 + 1000 * random.u64(..86_400);
                    println!("seed {seed}, {}, {stops:?}, {time}", taste.on(language));
                    let query =
                        Query::new(node(stops[0]), node(stops[2]), &pattern).depart(atlas.time_at(time as i64 / 1000));
                    check(&atlas, query, &Table { graph: &graph, language, taste }, stops, time);
                }
            }
        }
    }
}

#[test]
fn every_engine_finds_the_lightest_route_on_tables() {
    let mut count = [0; 16];
    for_tables(0..40, |atlas, query, table, [from, via, to], depart| {
        let (least, _) = table.lightest(&[from, to], depart);
        for (engine, route) in routes(atlas, &query, &mut count) {
            assert_eq!(weight(&route), least, "{engine}");
            route.iter().for_each(|route| assert_sound(route, table.language));
            route.iter().for_each(|route| table.graph.assert_walk(route, [from, to], depart));
        }
        let mut router = atlas.router();
        assert_eq!(weight(&router.route(&query.clone().max_meters(1e6)).unwrap()), least);
        let by_via = router.route(&query.via(node(via), Duration::ZERO)).unwrap();
        assert_eq!(weight(&by_via), table.lightest(&[from, via, to], depart).0, "by {via}");
    });
    assert_eq!(busy_engines(&count, 15).len(), Engine::all().count());
}

#[test]
fn a_matrix_and_a_reach_give_the_time_of_the_lightest_route() {
    let mut slower = 0;
    for_tables(100..120, |atlas, _, table, [from, _, far], depart| {
        let pattern = atlas.pattern(&table.taste.on(table.language)).unwrap();
        let query = Query::around(node(from), &pattern).depart(atlas.time_at(depart as i64 / 1000));
        let mut router = atlas.router();
        let destinations = router.destinations(&pattern, (0..table.graph.size).map(node).collect()).unwrap();
        let row = router.matrix_row(&query, &destinations).unwrap();
        let within = row[far].unwrap_or(5.0);
        let reach = router.reach(&query, within).unwrap();
        for (to, cost) in row.into_iter().enumerate() {
            let least = table.lightest(&[from, to], depart).0;
            let quickest = table.graph.naive([from, to], table.language, depart);
            let time_of_route =
                router.route(&Query::new(node(from), node(to), &pattern).depart(atlas.time_at(depart as i64 / 1000)));
            assert_eq!(cost.is_some(), least.is_some());
            // Routes of one weight may take different times.
            let times = table.lightest(&[from, to], depart).1;
            let route = time_of_route.unwrap().map(|route| route.cost());
            assert!(cost.is_none_or(|cost| times.contains(&thousandths(cost)) || Some(cost) == route), "to {to}");
            let reached = reach.locations.iter().find(|place| place.location == node(to)).map(|place| place.cost);
            assert!(
                times.len() > 1 || reached == cost.filter(|&cost| cost <= within),
                "to {to}: {reached:?}, {cost:?}"
            );
            slower += u32::from(cost.map(thousandths) > quickest);
        }
    });
    assert!(slower > 50, "only {slower} routes were not the quickest");
}

#[test]
fn before_an_arrival_the_lead_and_the_extras_are_least_on_tables() {
    let mut count = [0; 16];
    for_tables(200..216, |atlas, query, table, [from, _, to], due| {
        let burden = |depart: u64| {
            let in_time = table.ways(&[from, to], depart).into_iter().filter(|[time, _]| depart + time <= due);
            in_time.map(|[_, extra]| due - depart + extra).min()
        };
        let answers = routes(atlas, &query.arrive_by(atlas.time_at(due as i64 / 1000)), &mut count);
        let mut burdens = Vec::new();
        for (engine, route) in answers {
            assert_eq!(route.is_some(), !table.ways(&[from, to], due).is_empty(), "{engine}");
            let Some(route) = route else { return };
            let depart = route.depart().unwrap().unix_millis() as u64;
            assert!(depart + thousandths(route.cost()) <= due, "{engine}");
            burdens.push(burden(depart).unwrap());
        }
        let worst = burdens.into_iter().max().unwrap();
        let others = (0..24).filter_map(|step| burden(due - worst * step / 24_000 * 1000));
        assert!(others.min().is_none_or(|best| worst < best + 1000));
    });
    assert!(busy_engines(&count, 50).len() >= 5);
}

/// For each number of rides that is lighter than all smaller ones, the weighed arrival. The lightest comes first.
fn choices(journeys: &[Weighed]) -> Vec<(i64, usize)> {
    let mut all = Vec::from_iter(journeys.iter().map(|journey| (journey.arrive + journey.extra, journey.rides)));
    all.sort_unstable();
    all.dedup_by(|heavier, lighter| heavier.1 >= lighter.1);
    all
}

fn weighed(route: &Route<'_>) -> (i64, usize) {
    (arrival(route) + thousandths(route.weight() - route.cost()) as i64, route.rides())
}

/// Half of the tastes are one penalty for every ride, which the rounds answer.
fn for_feeds(seeds: std::ops::Range<u64>, mut check: impl FnMut(&Atlas, Query<'_>, i64, &dyn Fn(i64) -> Vec<Weighed>)) {
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let feed = Feed::random(&mut random);
        let tags: &[&str] = if seed % 2 == 0 { &["ride"] } else { &["ride", "walk", "bus", "tram"] };
        let taste = Taste::random(&mut random, &[], tags, 41);
        let any = Language::Edge(Vec::new()).any_number();
        let languages =
            [any, Language::random(&mut random, &["walk", "ride", "ride", "bus"], 2), rides_on_foot(&mut random)];
        let built = scratch.build(|config| {
            config.gtfs = vec![feed.write(&scratch, |stop| (0.0027 * stop as f64, 0.0))];
            config.pattern = vec![taste.on(&languages[0]), taste.on(&languages[1]), "transit".into()];
            config.landmark_method = Some(METHODS[seed as usize % 5].into());
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        for language in languages.iter().cycle().take(6) {
            let pattern = atlas.pattern(&taste.on(language)).unwrap();
            let ends = [(); 2].map(|()| random.usize(..STOPS));
            let time = 3 * DAY + MINUTE * ([470, 500, 1420][random.usize(..3)] + random.i64(0..40));
            let [from, to] = ends.map(|stop| Location::Stop(stop.to_string()));
            println!("seed {seed}, {}, {ends:?}, {time}", taste.on(language));
            check(&atlas, Query::new(from, to, &pattern), time, &|depart| feed.weighed(ends, language, &taste, depart));
        }
    }
}

#[test]
fn every_engine_finds_the_lightest_journey_and_its_choices() {
    let mut count = [0; 16];
    let mut slower = 0;
    for_feeds(0..40, |atlas, query, depart, naive| {
        let query = query.depart(atlas.time_at((MONDAY + depart) / 1000));
        let journeys = naive(depart);
        let expected = choices(&journeys);
        for (engine, route) in routes(atlas, &query, &mut count) {
            assert_eq!(route.as_ref().map(|route| weighed(route).0), expected.first().map(|best| best.0), "{engine}");
            slower += u32::from(route.as_ref().map(arrival) > journeys.iter().map(|journey| journey.arrive).min());
        }
        for engine in [Engine::Auto, Engine::Dijkstra] {
            let found = atlas.router().choices(&query.clone().engine(engine), None).unwrap();
            assert_eq!(Vec::from_iter(found.iter().map(weighed)), expected, "{engine}");
        }
    });
    assert_eq!(busy_engines(&count, 50), ["auto", "dijkstra", "astar", "landmarks", "overlay"]);
    assert!(slower > 10, "only {slower} journeys were not the quickest");
}

#[test]
fn a_window_holds_the_lightest_journey_of_each_departure() {
    let mut listed = 0;
    for_feeds(100..112, |atlas, query, first, naive| {
        let query = query.depart(atlas.time_at((MONDAY + first) / 1000));
        let ask =
            |engine| atlas.router().choices(&query.clone().engine(engine), Some(Duration::from_secs(1200))).unwrap();
        let leaves = |route: &Route<'_>| route.depart().unwrap().unix_millis() - MONDAY;
        let [found, plain] = [Engine::Auto, Engine::Dijkstra].map(ask);
        let summary =
            |routes: &[Route<'_>]| BTreeSet::from_iter(routes.iter().map(|route| (leaves(route), weighed(route))));
        assert_eq!(summary(&found), summary(&plain));
        let after = choices(&naive(first + 20 * MINUTE + 1000));
        for depart in (0..5).map(|step| first + 5 * MINUTE * step) {
            let Some(&(best, _)) = choices(&naive(depart)).first() else { continue };
            let from_here = |route: &Route<'_>| match route.rides() {
                0 => Some(weighed(route).0 + depart - first),
                _ => (leaves(route) >= depart).then(|| weighed(route).0),
            };
            assert!(found.iter().filter_map(from_here).chain(after.first().map(|later| later.0)).min() == Some(best));
        }
        listed += found.len();
    });
    assert!(listed > 40, "only {listed} journeys");
}

#[test]
fn before_an_arrival_the_lead_and_the_extras_are_least_on_timetables() {
    let mut count = [0; 16];
    for_feeds(200..214, |atlas, query, due, naive| {
        let query = query.arrive_by(atlas.time_at((MONDAY + due) / 1000));
        let burden = |depart: i64| {
            naive(depart)
                .iter()
                .filter(|journey| journey.arrive <= due)
                .map(|journey| due - depart + journey.extra)
                .min()
        };
        let of_route = |route: &Route<'_>| burden(route.depart().unwrap().unix_millis() - MONDAY).unwrap();
        let answers = routes(atlas, &query, &mut count);
        let least = answers[0].1.as_ref().map(of_route);
        for (engine, route) in &answers {
            assert!(route.as_ref().is_none_or(|route| arrival(route) <= due), "{engine}");
            assert_eq!(route.as_ref().map(of_route), least, "{engine}");
        }
        for engine in [Engine::Auto, Engine::Dijkstra] {
            assert_eq!(
                atlas.router().choices(&query.clone().engine(engine), None).unwrap().first().map(of_route),
                least
            );
        }
        let Some(least) = least else { return assert_eq!(burden(due - DAY), None) };
        assert!((0..16).filter_map(|step| burden(due - least * step / 16_000 * 1000)).all(|other| other >= least));
    });
    assert_eq!(busy_engines(&count, 20), ["auto", "dijkstra", "astar", "landmarks", "overlay"]);
}

#[test]
fn in_towns_the_engines_agree_and_the_weight_is_that_of_the_steps() {
    const TRAFFIC: &str = "from,to,kmh,time\n6,7,3,08:00\n6,7,90,08:20\n7,12,2,08:30\n7,12,50,07:50\n11,12,4,\n";
    let mut count = [0; 16];
    for seed in 0..24 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let language = &usual_languages()[seed as usize % 6];
        let tags = ["primary", "residential", "left", "walk", "toll", "ride", "@fuel"];
        let mut tastes = [(); 3].map(|()| Taste::random(&mut random, &tags[..5], &tags, 7));
        tastes[seed as usize / 6 % 3] = Taste(vec![("ride", true, 2, 77)]);
        let stops: Vec<(f64, f64)> = (0..8).map(|_| anywhere(&mut random)).collect();
        let has_traffic = seed >= 12;
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town(&mut random)));
            config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
            config.traffic = has_traffic.then(|| scratch.write("traffic.csv", TRAFFIC));
            config.pattern = vec![tastes[0].on(language), "car".into(), "bike".into(), "walk".into(), "transit".into()];
            config.index = vec!["all".into()];
            config.compact = seed % 5 == 1;
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        for taste in tastes.iter().cycle().take(18) {
            let pattern = atlas.pattern(&taste.on(language)).unwrap();
            let [from, to] = [(); 2].map(|()| fit_for(seed % 5 == 1, any_location(&mut random)));
            println!("seed {seed}, {}, {from} to {to}", taste.on(language));
            let query = Query::new(from, to.clone(), &pattern)
                .depart(atlas.time("2026-06-03T08:05", atlas.time_at(0)).unwrap());
            let answers = routes(&atlas, &query, &mut count);
            answers.iter().for_each(|(engine, route)| assert_eq!(weight(route), weight(&answers[0].1), "{engine}"));
            let mut router = atlas.router();
            let destinations = router.destinations(&pattern, vec![to]).unwrap();
            let row = router.matrix_row(&query, &destinations).unwrap();
            assert!(answers.iter().any(|(_, route)| row == [route.as_ref().map(Route::cost)]), "{row:?}");
            let Some(route) = &answers[0].1 else { continue };
            assert_sound(route, language);
            let letters = route.legs().flat_map(|leg| leg.steps()).filter(|step| step.is_letter());
            let extras: u64 =
                letters.map(|step| taste.extra(&Vec::from_iter(step.tags()), thousandths(step.cost()))).sum();
            // Under a pattern with rides, the sum is rounded and not each step.
            let steps = route.legs().flat_map(|leg| leg.steps()).count() as u64;
            let slack = if language.to_string().contains("ride") { steps / 2 + 1 } else { 0 };
            assert!(has_traffic || extras.abs_diff(thousandths(route.weight() - route.cost())) <= slack);
            assert!(!router.alternatives(&query, 3).unwrap().is_empty());
        }
    }
    assert_eq!(busy_engines(&count, 5).len(), Engine::all().count());
}
