//! An area to avoid, against a map that lacks the streets in it.

use crate::{
    streets::{SIDE, STEP, map},
    support::Scratch,
};
use fastrand::Rng;
use wayword_runtime::{
    Engine, Error, Location,
    answer::{Options, Question, Service},
};

#[test]
fn every_engine_answers_as_if_the_streets_in_the_area_were_not_there() {
    let mut detours = 0;
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let place = |id: usize| (STEP * (id / SIDE) as f64, STEP * (id % SIDE) as f64);
        let nodes = Vec::from_iter((0..SIDE * SIDE).map(|id| (id, place(id), "")));
        let pairs =
            (0..SIDE * SIDE).flat_map(|id| [(id % SIDE + 1 < SIDE).then_some([id, id + 1]), Some([id, id + SIDE])]);
        let mut way = |pair: [usize; 2]| {
            (pair.to_vec(), format!("highway={}", ["path", "steps", "residential"][random.usize(..3)]))
        };
        let ways = Vec::from_iter(pairs.flatten().filter(|pair| pair[1] < SIDE * SIDE).map(&mut way));
        let [[south, north], [west, east]] = [0.8, 3.0].map(|most| {
            let least = STEP * (0.1 + 3.0 * random.f64());
            [least, least + STEP * most * random.f64()]
        });
        let is_outside = |(refs, _): &&(Vec<usize>, String)| {
            let [first, last] = [refs[0], refs[1]].map(place);
            last.0 < south || first.0 > north || last.1 < west || first.1 > east
        };
        let scratches = [Scratch::new(), Scratch::new()];
        let build = |scratch: &Scratch, ways: &[(Vec<usize>, String)]| {
            let built = scratch.build(|config| {
                config.osm = Some(scratch.write("map.osm", map(&nodes, ways, "")));
                config.pattern = vec!["walk".into(), "walk; path: 2".into()];
                config.index = vec!["all".into()];
            });
            built.unwrap().0
        };
        let whole = build(&scratches[0], &ways);
        let cut = build(&scratches[1], &Vec::from_iter(ways.iter().filter(is_outside).cloned()));
        let area = format!(
            r#"{{"type":"Polygon","coordinates":[[[{west},{south}],[{east},{south}],[{east},{north}],[{west},{north}]]]}}"#
        );
        for pattern in ["walk", "walk; path: 2", "walk[!steps]"].into_iter().cycle().take(12) {
            let [from, to] = [0, SIDE * (SIDE - 1)].map(|row| Location::Node((row + random.usize(..SIDE)).to_string()));
            let ask = |atlas, more: &[(&str, &str)]| {
                let options = Options::parse(Service::Route, [("pattern", pattern)].iter().chain(more).copied())?;
                let question = Question::new(atlas, options, whole.time_at(0))?;
                let answer = question.route(&mut atlas.router(), from.clone(), to.clone())?;
                Ok::<_, Error>(answer.routes().first().map(|route| route.weight()))
            };
            let expected = ask(&cut, &[]).unwrap();
            for engine in Engine::all() {
                match ask(&whole, &[("avoid", &area), ("engine", engine.name())]) {
                    Err(Error::Engine { .. }) if engine != Engine::Auto => {}
                    found => assert_eq!(found.unwrap(), expected, "seed {seed}, {engine}, {pattern}"),
                }
            }
            detours += u32::from(ask(&whole, &[]).unwrap() != expected);
        }
    }
    assert!(detours > 20, "only {detours} routes were changed");
}

#[test]
fn a_faulty_area_is_refused_with_its_place() {
    let refusal = |text| Options::parse(Service::Route, [("avoid", text)]).unwrap_err().to_string();
    let line = r#"{"type":"FeatureCollection","features":[{"type":"Feature","geometry":{"type":"LineString"}}]}"#;
    assert!(refusal(line).contains("$.features[0].geometry has the type \"LineString\""));
    assert!(refusal(r#"{"type":"Polygon","coordinates":[[[0,95],[1,1],[2,2]]]}"#).contains("[longitude, latitude]"));
    assert!(refusal(r#"{"type":"Feature","Geometry":{}}"#).contains("$.geometry has no type"));
    assert!(refusal("{\n\"type\":").contains("line 2"));
}
