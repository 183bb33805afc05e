//! Every engine against naive solvers, on seeded random networks and patterns.

mod agreement;
mod avoiding;
mod choices;
mod compact;
mod composed;
mod conditions;
mod corners;
mod costs;
mod expanded;
mod feeds;
mod journeys;
mod language;
mod live;
mod matching;
mod nightly;
mod opening_hours;
mod paces;
mod patterns;
mod plans;
mod preferences;
mod queries;
mod snapping;
mod streets;
mod tables;
mod tastes;
mod timetables;
mod tours;
mod trials;
mod updates;
mod visits;
mod windows;

#[path = "../support"]
#[allow(dead_code, reason = "each test binary uses its own share")]
mod support {
    pub mod realtime;
    mod scratch;
    pub use scratch::Scratch;
}

use language::Language;
use wayword_runtime::{Engine, Error, Query, Route, Router};

const METHODS: [&str; 5] = ["bas", "adv", "spe", "adv-lc", "mix-lc"];

/// The answer of each engine that accepts the query. `count` tallies them, so that a test can show that they ran.
fn answers<'a>(router: &mut Router<'a>, query: &Query<'_>, count: &mut [u32; 16]) -> Vec<(Engine, Option<Route<'a>>)> {
    let mut found = Vec::new();
    for (engine, count) in Engine::all().zip(count) {
        let query = query.clone().engine(engine);
        match router.route(&query) {
            Err(Error::Engine { cause, .. }) => assert!(!cause.contains("do not add up"), "{engine}: {cause}"),
            answer => {
                let route = answer.unwrap_or_else(|fault| panic!("{engine}: {fault}"));
                assert!(engine == Engine::Auto || router.stats().engine == engine);
                assert_eq!(router.cost(&query).unwrap().map(|totals| totals.cost()), route.as_ref().map(Route::cost));
                *count += u32::from(route.is_some());
                found.push((engine, route));
            }
        }
    }
    found
}

/// The engines that found at least `least` routes.
fn busy_engines(count: &[u32; 16], least: u32) -> Vec<&'static str> {
    Engine::all().zip(count).filter(|&(_, &count)| count >= least).map(|(engine, _)| engine.name()).collect()
}

/// Asserts that a route spells a word of the language, and that its steps and waits add up to its cost.
fn assert_sound(route: &Route<'_>, language: &Language) {
    let steps = || route.legs().flat_map(|leg| leg.steps());
    let rest = steps()
        .filter(|step| step.is_letter())
        .fold(language.clone(), |rest, step| rest.after(&step.tags().collect::<Vec<_>>()));
    assert!(rest.accepts_nothing_more(), "{route:?} does not match {language}");
    let total = steps().map(|step| step.cost()).sum::<f64>() + route.legs().map(|leg| leg.wait()).sum::<f64>();
    assert!((total - route.cost()).abs() < 1e-6, "{route:?} adds up to {total}");
}
