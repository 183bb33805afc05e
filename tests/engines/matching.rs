//! Map matching finds seeded routes again in random towns, with an overlay and without.

use crate::{
    streets::assert_connected,
    tours::{for_towns, point},
};
use fastrand::Rng;
use wayword_engine::snap::Waypoint;
use wayword_runtime::{Coordinate, Fix, Location, Mode, Query, Route};

const METERS_A_DEGREE: f64 = 111_195.0;

/// A fix at a quarter and at three quarters of each long street, up to `noise` metres off.
fn trace(route: &Route<'_>, noise: f64, random: &mut Rng) -> Vec<Fix> {
    let legs = route.legs().filter(|leg| leg.mode() != Mode::Visit);
    let shapes = legs
        .flat_map(|leg| leg.steps())
        .filter(|step| step.is_letter() && step.meters() > 40.0)
        .map(|step| step.shape());
    let mut fixes = Vec::new();
    for shape in shapes {
        let [from, to] = [shape[0], shape[shape.len() - 1]];
        for share in [0.25, 0.75] {
            let mut at =
                |from: f64, to: f64| from + share * (to - from) + noise * (2.0 * random.f64() - 1.0) / METERS_A_DEGREE;
            fixes.push(Fix::new(Coordinate::new(at(from.lat(), to.lat()), at(from.lon(), to.lon())).unwrap()));
        }
    }
    fixes
}

#[test]
fn a_noisy_trace_is_matched_to_its_route_and_within_its_pattern() {
    let mut traces = 0;
    let mut recovered = 0;
    for_towns(30..38, |atlas, pattern, random| {
        let mut router = atlas.router();
        for _ in 0..5 {
            let [from, to] = [(); 2].map(|()| Location::Waypoint(Waypoint::at(point(random))));
            let Some(route) = router.route(&Query::new(from, to, pattern)).unwrap() else { continue };
            let clean = trace(&route, 0.0, random);
            let matchings = router.match_trace(pattern, &trace(&route, 6.0, random)).unwrap();
            for matching in &matchings {
                let way = matching.route();
                assert_connected(&way);
                assert!((way.meters() - matching.parts.iter().map(Route::meters).sum::<f64>()).abs() < 1e-6);
                let count = |tag: &str| {
                    way.legs().flat_map(|leg| leg.steps()).filter(|step| step.tags().any(|own| own == tag)).count()
                };
                match pattern.expression() {
                    "car[!left]" => assert_eq!(count("left"), 0),
                    "walk @fuel walk" => assert_eq!(count("@fuel"), 1),
                    _ => {}
                }
            }
            let is_near = |fix: &wayword_runtime::MatchedFix<'_>| {
                let truth = clean[fix.number].point;
                (fix.point.lat() - truth.lat()).hypot(fix.point.lon() - truth.lon()) * METERS_A_DEGREE < 9.0
            };
            // A visit or a station may lie beyond the trace's first or last fix.
            if clean.len() > 1 && route.legs().len() == 1 {
                traces += 1;
                recovered += u32::from(
                    matches!(&matchings[..], [only] if only.fixes.len() == clean.len() && only.fixes.iter().all(is_near)),
                );
            }
        }
    });
    assert!(traces > 100 && recovered * 100 >= traces * 97, "{recovered} of {traces} traces were recovered");
}
