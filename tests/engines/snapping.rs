//! A point takes the nearest street that the pattern can begin or end with.

use crate::{
    answers,
    streets::{SIDE, STEP, anywhere, map},
    support::Scratch,
};
use fastrand::Rng;
use wayword_runtime::{Coordinate, Query};

/// A grid in which some of the streets that run east have the tag. Those that run north, and the first row, join all up.
fn grid(random: &mut Rng, tag: &str) -> Vec<(Vec<usize>, String)> {
    let mut ways = Vec::new();
    for id in 0..SIDE * SIDE {
        if id + SIDE < SIDE * SIDE {
            ways.push((vec![id, id + SIDE], "highway=residential".to_owned()));
        }
        if id % SIDE + 1 < SIDE {
            ways.push((vec![id, id + 1], if id >= SIDE && random.bool() { tag } else { "highway=residential" }.into()));
        }
    }
    ways
}

fn place(id: usize) -> (f64, f64) {
    (STEP * (id / SIDE) as f64, STEP * (id % SIDE) as f64)
}

/// The nearest point of any of the ways, which run along the axes.
fn nearest<'a>(ways: impl Iterator<Item = &'a Vec<usize>>, (lat, lon): (f64, f64)) -> (f64, f64) {
    let feet = ways.map(|way| {
        let [start, end] = [place(way[0]), place(way[1])];
        (lat.clamp(start.0, end.0), lon.clamp(start.1, end.1))
    });
    let gap = |foot: &(f64, f64)| (foot.0 - lat).hypot(foot.1 - lon);
    feet.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap()
}

#[test]
fn a_point_takes_the_nearest_street_that_the_pattern_can_begin_or_end_with() {
    const TOLL: &str = "highway=residential toll=yes";
    // The tags to avoid, and whether the pattern avoids them at its start and at its end.
    const CASES: [(&str, &str, [bool; 2]); 5] = [
        ("car[!toll]", TOLL, [true, true]),
        ("walk[!steps]", "highway=steps", [true, true]),
        ("[car,!toll] [car]* ", TOLL, [true, false]),
        ("[car]* [car,!toll]", TOLL, [false, true]),
        ("car", TOLL, [false, false]),
    ];
    let mut passed_over = 0;
    for (seed, (text, tag, avoids)) in (0..15).zip(CASES.into_iter().cycle()) {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let ways = grid(&mut random, tag);
        let nodes = Vec::from_iter((0..SIDE * SIDE).map(|id| (id, place(id), "")));
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", map(&nodes, &ways, "")));
            config.pattern = vec![if seed % 2 == 0 { text } else { "bike" }.into()];
            config.layers = ["walk", "bike", "car"].map(String::from).into();
            config.index = vec!["all".into()];
            config.compact = seed % 3 == 1;
        });
        let (atlas, _) = built.unwrap();
        let pattern = atlas.pattern(text).unwrap();
        for _ in 0..20 {
            let points = [(); 2].map(|()| anywhere(&mut random));
            let foot = |point, avoids: bool| {
                nearest(ways.iter().filter(|way| !avoids || way.1 != tag).map(|way| &way.0), point)
            };
            let expected = [0, 1].map(|end| foot(points[end], avoids[end]));
            passed_over += u32::from(expected != points.map(|point| foot(point, false)));
            let [from, to] = points.map(|(lat, lon)| Coordinate::new(lat, lon).unwrap().into());
            for (engine, route) in answers(&mut atlas.router(), &Query::new(from, to, &pattern), &mut [0; 16]) {
                let route = route.unwrap_or_else(|| panic!("seed {seed}, {engine}: no route"));
                let letters = route.legs().flat_map(|leg| leg.steps()).filter(|step| step.is_letter());
                let shape = Vec::from_iter(letters.flat_map(|step| step.shape()));
                for (found, (lat, lon)) in [shape[0], shape[shape.len() - 1]].into_iter().zip(expected) {
                    assert!((found.lat() - lat).hypot(found.lon() - lon) < 2e-6, "seed {seed}, {engine}: {route:?}");
                }
            }
        }
    }
    assert!(passed_over > 20, "only {passed_over} trips passed a street over");
}
