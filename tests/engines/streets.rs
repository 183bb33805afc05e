//! Random towns, with every layer. Points inside streets, turns, visits and rides must not set the engines apart.

use crate::{Language, METHODS, answers, assert_sound, busy_engines, feeds::Feed, support::Scratch};
use fastrand::Rng;
use std::{collections::BTreeSet, time::Duration};
use wayword_runtime::{Coordinate, Engine, Location, Mode, Query, Route};

pub const SIDE: usize = 5;
pub const STEP: f64 = 0.002;
const EXTRAS: [&str; 10] =
    ["", "", "", "oneway=yes", "oneway=-1", "toll=yes", "access=private", "bicycle=no", "foot=no", "maxspeed=70"];
const TAGS: [&str; 9] = ["walk", "walk", "car", "car", "bike", "left", "toll", "@fuel", "ride"];

/// OSM XML from nodes with their positions and tags, and ways with their nodes and tags.
pub fn map(nodes: &[(usize, (f64, f64), &str)], ways: &[(Vec<usize>, String)], relations: &str) -> String {
    let tags = |tags: &str| -> String {
        tags.split_whitespace()
            .filter_map(|tag| tag.split_once('='))
            .map(|(k, v)| format!("<tag k='{k}' v='{v}'/>"))
            .collect()
    };
    let nodes = nodes
        .iter()
        .map(|(id, (lat, lon), own)| format!("<node id='{id}' lat='{lat:.7}' lon='{lon:.7}'>{}</node>\n", tags(own)));
    let ways = ways.iter().enumerate().map(|(id, (refs, own))| {
        format!(
            "<way id='{id}'>{}{}</way>\n",
            refs.iter().map(|id| format!("<nd ref='{id}'/>")).collect::<String>(),
            tags(own)
        )
    });
    format!("<osm>\n{}{relations}</osm>", nodes.chain(ways).collect::<String>())
}

pub fn anywhere(random: &mut Rng) -> (f64, f64) {
    [(); 2].map(|()| random.f64() * STEP * (SIDE - 1) as f64).into()
}

pub fn town(random: &mut Rng) -> String {
    let mut nodes: Vec<_> =
        (0..SIDE * SIDE).map(|id| (id, (STEP * (id / SIDE) as f64, STEP * (id % SIDE) as f64), "")).collect();
    nodes[random.usize(..SIDE * SIDE)].2 = "barrier=bollard";
    let kinds = ["amenity=fuel", "amenity=fuel", "amenity=bicycle_rental", "amenity=bicycle_rental"];
    nodes.extend(kinds.into_iter().zip(100..).map(|(tags, id)| (id, anywhere(random), tags)));
    let pairs =
        (0..SIDE * SIDE).flat_map(|id| [(id % SIDE + 1 < SIDE).then_some(id + 1), Some(id + SIDE)].map(|to| (id, to)));
    let pairs: Vec<Vec<usize>> =
        pairs.filter_map(|(from, to)| Some(vec![from, to.filter(|&to| to < SIDE * SIDE)?])).collect();
    let mut relations = String::new();
    for (id, from) in pairs.iter().enumerate().step_by(5) {
        let to = pairs.iter().position(|way| way[0] == from[1]).unwrap_or(id);
        let members = format!(
            "<member type='way' role='from' ref='{id}'/><member type='node' role='via' ref='{}'/><member type='way' role='to' ref='{to}'/>",
            from[1]
        );
        let kind = ["no_left_turn", "only_right_turn"][random.usize(..2)];
        relations += &format!(
            "<relation id='{id}'>{members}<tag k='type' v='restriction'/><tag k='restriction' v='{kind}'/></relation>\n"
        );
    }
    let mut tags = || {
        format!(
            "highway={} {}",
            ["residential", "primary", "residential", "footway"][random.usize(..4)],
            EXTRAS[random.usize(..EXTRAS.len())]
        )
    };
    map(&nodes, &pairs.into_iter().map(|refs| (refs, tags())).collect::<Vec<_>>(), &relations)
}

/// Driving, parking, transit, bike sharing, and cycling or driving to a ride.
pub fn usual_languages() -> [Language; 6] {
    let any = |tag| Language::tag(tag).any_number();
    let on_foot_or = |tag| Language::Edge(vec![vec![("walk", true), (tag, true)]]).any_number();
    [
        any("car"),
        any("car").then(Language::tag("@fuel")).then(any("walk")),
        on_foot_or("ride"),
        on_foot_or("rental"),
        any("bike").then(on_foot_or("ride")),
        any("car").then(on_foot_or("ride")),
    ]
}

/// A node, a stop or a point.
pub fn any_location(random: &mut Rng) -> Location {
    match (random.u8(..5), anywhere(random)) {
        (0, _) => Location::Node(random.usize(SIDE..SIDE * (SIDE - 1)).to_string()),
        (1, _) => Location::Stop(random.u8(..8).to_string()),
        (_, (lat, lon)) => Coordinate::new(lat, lon).unwrap().into(),
    }
}

/// A compact blob has no OSM ids, so there a node gives way to its position.
pub fn fit_for(is_compact: bool, location: Location) -> Location {
    match location {
        Location::Node(id) if is_compact => {
            let id: usize = id.parse().unwrap();
            Coordinate::new(STEP * (id / SIDE) as f64, STEP * (id % SIDE) as f64).unwrap().into()
        }
        other => other,
    }
}

/// Asserts that each step starts where the one before it ended.
pub fn assert_connected(route: &Route<'_>) {
    let shapes: Vec<Vec<Coordinate>> = route.legs().flat_map(|leg| leg.steps()).map(|step| step.shape()).collect();
    for (before, after) in shapes.iter().zip(shapes.iter().skip(1)) {
        let end = before[before.len() - 1];
        let start = after[0];
        assert!(
            (end.lat() - start.lat()).abs() + (end.lon() - start.lon()).abs() < 1e-6,
            "{route:?} jumps from {end} to {start}"
        );
    }
}

#[test]
fn every_engine_agrees_with_dijkstra_in_random_towns() {
    let mut count = [0; 16];

    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let languages = [
            usual_languages()[seed as usize / 6].clone(),
            Language::random(&mut random, &TAGS, 2),
            Language::random(&mut random, &TAGS, 2),
        ];
        let stops: Vec<(f64, f64)> = (0..8).map(|_| anywhere(&mut random)).collect();
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town(&mut random)));
            config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
            config.traffic = (seed % 3 == 0).then(|| {
                scratch.write(
                    "traffic.csv",
                    "from,to,kmh,time\n6,7,3,08:00\n6,7,90,08:20\n7,12,2,08:30\n7,12,50,07:50\n12,7,0,\n",
                )
            });
            config.pattern = languages[..2].iter().map(Language::to_string).collect();
            config.index = vec!["all".into()];
            config.compact = seed % 5 < 2;
            config.landmark_method = Some(METHODS[seed as usize % 5].into());
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        let anything = atlas.grammar("S -> S . | ()").unwrap();
        for language in &languages {
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            for round in 0..12 {
                let [from, to] = [(); 2].map(|()| fit_for(seed % 5 < 2, any_location(&mut random)));
                let time = atlas.time(&format!("2026-06-03T08:{:02}", random.u8(..40)), atlas.time_at(0)).unwrap();
                println!("seed {seed}, {language}, {from} to {to} at {time}");
                let query = Query::new(from, to.clone(), &pattern);
                let mut router = atlas.router();
                let single = query.clone().depart(time);
                let destinations = router.destinations(&pattern, vec![to]).unwrap();
                let cost = router.cost(&single).unwrap().map(|totals| totals.cost());
                assert_eq!(router.matrix_row(&single, &destinations).unwrap(), [cost]);
                assert_eq!(
                    router
                        .cost(&single.clone().grammar(&anything))
                        .ok()
                        .map_or(cost, |found| found.map(|totals| totals.cost())),
                    cost
                );
                if let Some(route) = router.route(&single.max_walk(300.0).simple()).unwrap() {
                    let walked: f64 = route.legs().filter(|leg| leg.mode() == Mode::Walk).map(|leg| leg.meters()).sum();
                    assert!(Some(route.cost()) >= cost && walked <= 300.0);
                    assert_sound(&route, language);
                }
                let answers = answers(
                    &mut atlas.router(),
                    &if round % 3 == 0 { query.arrive_by(time) } else { query.depart(time) },
                    &mut count,
                );
                let summary = |route: &Option<Route<'_>>| route.as_ref().map(|route| (route.depart(), route.cost()));
                for (engine, route) in &answers {
                    assert_eq!(summary(route), summary(&answers[1].1), "{engine} against {}", answers[1].0);
                    if let Some(route) = route {
                        assert_sound(route, language);
                        assert_connected(route);
                    }
                }
            }
        }
    }
    assert_eq!(busy_engines(&count, 40).len(), Engine::all().count());
}

/// A budget on length searches only an ellipse, and is guided by the overlay. A route under a narrower pattern
/// is a witness: within its length, nothing dearer may come back.
#[test]
fn a_budget_on_streets_never_misses_a_route_within_it() {
    let mut binding = 0;
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let built = scratch.build(|config| config.osm = Some(scratch.write("map.osm", town(&mut random))));
        let (atlas, _) = built.unwrap();
        let car = atlas.pattern("car").unwrap();
        let mut router = atlas.router();
        // Free ends let it snap where `car` does.
        let narrower = |tag| atlas.pattern(&format!("[car]? car[!{tag}] [car]?")).unwrap();
        let others = ["primary", "residential", "left"].map(narrower);
        for other in others.iter().cycle().take(600) {
            let [from, to] =
                [(); 2].map(|()| anywhere(&mut random)).map(|(lat, lon)| Coordinate::new(lat, lon).unwrap());
            let query = Query::new(from.into(), to.into(), &car);
            let Ok(Some(witness)) = router.route(&Query::new(from.into(), to.into(), other)) else { continue };
            let found = router.route(&query.clone().max_meters(witness.meters())).unwrap().expect("the witness fits");
            assert!(
                found.meters() <= witness.meters() && found.cost() <= witness.cost(),
                "seed {seed}, {from} to {to}"
            );
            binding += u32::from(router.route(&query).unwrap().unwrap().meters() > witness.meters());
        }
    }
    assert!(binding > 20, "only {binding} budgets ruled out the best route");
}

/// Given the place and the layers around it, the quickest route also walks least. So those are all the candidates.
#[test]
fn a_budget_on_walking_takes_the_best_place_to_park_within_it() {
    const KINDS: [&str; 4] = ["pharmacy", "atm", "hospital", "parking"];
    const WAYS: [(&str, &str); 4] = [("[car]+", "[walk]+"), ("[car]+", ""), ("", "[walk]+"), ("", "")];
    let mut binding = 0;
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let places = KINDS.iter().zip(200..).map(|(kind, id)| {
            let (lat, lon) = anywhere(&mut random);
            format!("<node id='{id}' lat='{lat:.7}' lon='{lon:.7}'><tag k='amenity' v='{kind}'/></node>\n")
        });
        let start = format!("<osm>\n{}", places.collect::<String>());
        let osm = town(&mut random).replace("<osm>\n", &start);
        // Only a quick walker is tempted to park far from the goal.
        let built = scratch.build(|c| (c.osm, c.walk_speed) = (Some(scratch.write("map.osm", osm)), Some(20.0)));
        let (atlas, _) = built.unwrap();
        let each = KINDS.map(|kind| WAYS.map(|(to, on)| atlas.pattern(&format!("{to} @{kind} {on}")).unwrap()));
        let any = atlas.pattern(&format!("car (@{}) walk", KINDS.join("|@"))).unwrap();
        let mut router = atlas.router();
        let walked = |route: &Route<'_>| -> f64 {
            route.legs().filter(|leg| leg.mode() != Mode::Car).map(|leg| leg.meters()).sum()
        };
        for _ in 0..40 {
            let [from, to] = [(); 2].map(|()| Location::Node(random.usize(SIDE..SIDE * (SIDE - 1)).to_string()));
            let query = |pattern| Query::new(from.clone(), to.clone(), pattern);
            let Some(best) = router.route(&query(&any)).unwrap() else { continue };
            let budget = walked(&best) * (0.8 + 0.25 * random.f64());
            let candidates = each.iter().flatten().filter_map(|pattern| router.route(&query(pattern)).unwrap());
            let expected =
                candidates.filter(|route| walked(route) <= budget).map(|route| route.cost()).reduce(f64::min);
            let found = router.route(&query(&any).max_walk(budget)).unwrap();
            assert_eq!(found.as_ref().map(Route::cost), expected, "seed {seed}, {from} to {to} within {budget}");
            assert!(found.is_none_or(|route| walked(&route) <= budget));
            binding += u32::from(expected > Some(best.cost()));
        }
    }
    assert!(binding > 20, "only {binding} budgets ruled out the best route");
}

/// Whatever the traveller is on when the best route passes a junction, a via there costs nothing. It may even
/// spare a turn.
#[test]
fn a_via_on_the_best_route_adds_no_cost() {
    let mut modes = BTreeSet::new();
    for seed in 0..24 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let language = &usual_languages()[seed as usize % 4];
        let stops: Vec<(f64, f64)> = (0..8).map(|_| anywhere(&mut random)).collect();
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town(&mut random)));
            config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
            config.pattern = vec![language.to_string()];
        });
        let (atlas, _) = built.unwrap();
        let pattern = atlas.default_pattern().unwrap();
        let time = atlas.time("2026-06-03T08:00", atlas.time_at(0)).unwrap();
        let mut router = atlas.router();
        for _ in 0..20 {
            let query = Query::new(any_location(&mut random), any_location(&mut random), &pattern).depart(time);
            let Some(best) = router.route(&query).unwrap() else { continue };
            for leg in best.legs().filter(|leg| leg.mode() != Mode::Ride) {
                let junctions = leg.steps().filter(|step| step.is_letter()).map(|step| step.to());
                for via in junctions.filter(|via| matches!(via, Location::Node(id) if id.len() <= 2)) {
                    let found = router.route(&query.clone().via(via.clone(), Duration::ZERO)).unwrap();
                    let found = found.unwrap_or_else(|| panic!("seed {seed}, no route by {via} on {best:?}"));
                    assert!(found.cost() <= best.cost(), "seed {seed}, {found:?} by {via} on {best:?}");
                    assert_sound(&found, language);
                    modes.insert(leg.mode().name());
                }
            }
        }
    }
    assert!(modes.is_superset(&["car", "rental", "walk"].into()), "{modes:?}");
}
