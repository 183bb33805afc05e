//! What an answer says beside its route, and the rules that hold between features.

use crate::{
    built::{Built, assert_refused, build},
    feed::Feed,
    map::{at, map, map_with},
};
use std::sync::{Arc, atomic::AtomicBool};
use wayword_runtime::{
    Engine, Error, Query,
    answer::{Answer, Options, Question, Service},
};

const ROAD: &str = "node 1 0,0\n node 2 2000,0\n way 1 1,2 highway=residential";
const EIGHT: (&str, &str) = ("depart", "2026-06-01T08:00");

fn question(built: &Built, service: Service, flags: &[(&str, &str)]) -> Question {
    let options = Options::parse(service, flags.iter().copied()).unwrap();
    Question::new(&built.atlas, options, built.atlas.time_at(0)).unwrap()
}

fn answer<'a>(built: &'a Built, [from, to]: [&str; 2], flags: &[(&str, &str)]) -> Answer<'a> {
    let question = question(built, Service::Route, flags);
    question.route(&mut built.atlas.router(), from.parse().unwrap(), to.parse().unwrap()).unwrap()
}

/// Stop `A` lies at node 1, and the others beyond the map.
fn road_with(feed: &Feed) -> Built {
    map_with(ROAD, |scratch, config| config.gtfs = vec![feed.write(scratch, "feed")]).unwrap()
}

#[test]
fn no_route_has_the_reason_that_stood_in_its_way() {
    let town = road_with(&Feed::of(&["x A 12:00 C 12:30"]));
    let reason = |to, flags: &[_]| answer(&town, ["node:1", to], flags).reason().map(String::from);
    assert_eq!(reason("node:2", &[("pattern", "car")]), None);
    assert_eq!(reason("node:2", &[("pattern", "car"), ("max-meters", "1500")]).unwrap(), "budget");
    assert_eq!(reason("node:2", &[("pattern", "[walk]{3}"), ("simple", "true")]).unwrap(), "constraint");
    assert_eq!(reason("stop:C", &[EIGHT, ("horizon", "1h")]).unwrap(), "horizon");
    assert_eq!(reason("stop:C", &[("pattern", "car")]).unwrap(), "outside");
    assert_eq!(reason("stop:C", &[EIGHT, ("pattern", "tram")]).unwrap(), "pattern");
    assert_eq!(reason("stop:C", &[EIGHT, ("pattern", "ride ride"), ("max-walk", "5")]).unwrap(), "pattern");
}

#[test]
fn a_feed_that_does_not_cover_the_day_is_named_for_patterns_that_ride() {
    let spring = Feed::of(&["x A 08:05 B 08:10"]).edit("calendar.txt", "20260101,20261231", "20260301,20260531");
    let towns = map_with(ROAD, |scratch, config| {
        config.gtfs = vec![spring.write(scratch, "buses"), Feed::of(&["y D 09:00 E 09:30"]).write(scratch, "trains")];
    });
    let town = towns.unwrap();
    let ask = |pattern, day| answer(&town, ["node:1", "node:2"], &[("pattern", pattern), ("depart", day)]);
    let warned = ["2026-02-28T08:00", "2026-03-01T08:00", "2026-05-31T08:00", "2026-06-01T08:00"]
        .map(|day| ask("transit", day).warnings().len());
    assert_eq!(warned, [1, 0, 0, 1]);
    let june = ask("transit", EIGHT.1);
    let words = "the feed buses runs from 2026-03-01 to 2026-05-31";
    assert!(june.text().contains(words) && june.json().contains(words));
    assert!(ask("car", EIGHT.1).warnings().is_empty());
}

#[test]
fn reach_gives_stops_and_stations_the_costs_of_their_routes() {
    let stops = format!("S,,{},1\nP,,{},0,S\nQ,,{},0,S", at(1500, 30), at(1400, 5), at(1600, 5));
    let town = road_with(&Feed::of(&["x P 12:00 Q 12:05 C 12:30"]).add("stops.txt", &stops));
    for pattern in ["car", "bike walk", "car transit", "walk", "bike; residential: 2"] {
        let flags = [EIGHT, ("pattern", pattern), ("within", "30m")];
        let reach =
            question(&town, Service::Reach, &flags).reach(&mut town.atlas.router(), at(20, 10).parse().unwrap());
        let locations = reach.unwrap().locations;
        for stop in ["stop:A", "stop:S", "stop:P", "stop:Q"] {
            let listed = locations.iter().find(|reached| reached.location.to_string() == stop);
            let route = answer(&town, [&at(20, 10), stop], &flags[..2]);
            assert_eq!(listed.map(|reached| reached.cost), Some(route.routes()[0].cost()), "{stop} by {pattern}");
        }
    }
}

#[test]
fn a_route_fits_a_budget_of_its_own_walk_and_no_less() {
    let road = map(ROAD);
    let ends = [&at(100, 50)[..], &at(1900, 50)];
    let walked = answer(&road, ends, &[("pattern", "bike")]).routes()[0].walk_meters();
    assert_eq!(walked.round(), 100.0);
    let count =
        |meters: f64| answer(&road, ends, &[("pattern", "bike"), ("max-walk", &meters.to_string())]).routes().len();
    assert_eq!([walked + 0.01, walked - 0.01].map(count), [1, 0]);
}

#[test]
fn of_two_journeys_that_leave_last_together_the_sooner_comes_first() {
    let feed = Feed::of(&["x A 08:00 B 08:10 C 08:50", "y B 08:15 C 08:25"]).build();
    let choices = answer(&feed, ["stop:A", "stop:C"], &[("arrive-by", "2026-06-01T09:00")]);
    let journeys = Vec::from_iter(choices.routes().iter().map(|route| (route.cost(), route.rides())));
    assert_eq!(journeys, [(1500.0, 2), (3000.0, 1)]);
}

#[test]
fn a_pattern_is_refused_on_a_blob_that_differs_in_one_speed() {
    let [slow, fast] = [30, 40].map(|speed| map(&format!("{ROAD} maxspeed={speed}")));
    let pattern = slow.atlas.pattern("car").unwrap();
    let query = Query::new("node:1".parse().unwrap(), "node:2".parse().unwrap(), &pattern);
    assert!(slow.atlas.router().route(&query).is_ok());
    assert_refused(fast.atlas.router().route(&query), &["another"]);
}

#[test]
fn an_overlay_in_memory_keeps_the_rounds_of_a_pattern_with_rides() {
    let feed = Feed::of(&["x A 08:05 B 08:10"]);
    let town = map_with(ROAD, |scratch, config| {
        config.gtfs = vec![feed.write(scratch, "feed")];
        config.index = vec!["overlay".into()];
        config.pattern = vec!["car transit".into()];
    });
    let atlas = town.unwrap().atlas;
    let plain = atlas.pattern("car[!left] transit").unwrap();
    let pattern = plain.with_overlay(&atlas).unwrap();
    let query = wayword_engine::Query::new("node:2".parse().unwrap(), "stop:B".parse().unwrap(), &pattern.0);
    let plan = wayword_engine::solver::Plan::choose(&atlas.0.view(), &query).unwrap();
    assert_eq!(plan.engine, Engine::Overlay);
    assert!(matches!(plan.algorithm, wayword_engine::solver::Algorithm::Raptor(core) if !core.is_wider));
}

#[test]
fn a_cancelled_router_gives_no_answer() {
    let rows = String::from_iter((0..5000).map(|from| format!("{from},{},1\n", from + 1)));
    let line =
        build(|scratch, config| config.edges = Some(scratch.write("edges.csv", format!("from,to,cost\n{rows}"))));
    let atlas = line.unwrap().atlas;
    let pattern = atlas.default_pattern().unwrap();
    let query = Query::new("node:0".parse().unwrap(), "node:5000".parse().unwrap(), &pattern);
    let cost = |is_cancelled| {
        let mut router = atlas.router();
        router.cancel_on(Arc::new(AtomicBool::new(is_cancelled)));
        router.cost(&query).map(|totals| totals.unwrap().cost())
    };
    assert_eq!(cost(false).unwrap(), 5000.0);
    assert!(matches!(cost(true), Err(Error::Cancelled)));
}

#[test]
fn an_empty_plan_has_its_reason_and_its_warnings() {
    let built = Feed::of(&["x A 08:00 B 08:10"]).build();
    let question = question(&built, Service::Plan, &[EIGHT, ("pattern", "walk [!steps]")]);
    let plan = question.plan(&mut built.atlas.router(), "stop:B".parse().unwrap(), "stop:A".parse().unwrap()).unwrap();
    assert!(plan.journeys().is_empty() && plan.reason().is_some());
    assert!(plan.warnings().concat().contains("walk[!steps]"), "{:?}", plan.warnings());
}
