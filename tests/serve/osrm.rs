//! OSRM's route service, and what all its services share.

use crate::{EAST, WEST, server::Server};
use serde_json::{Value, json};

const ACROSS: &str = "2.0040,54.7080;2.0440,54.7080";
/// The same by way of the north of the town.
const AROUND: &str = "2.0040,54.7080;2.0200,54.7160;2.0440,54.7080";

fn ask(town: &Server, rest: &str) -> Value {
    town.get(&format!("/route/v1/{rest}")).json(200)
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[track_caller]
fn assert_adds_up(whole: &Value, parts: &str) {
    for amount in ["duration", "distance", "weight"] {
        let sum: f64 = list(&whole[parts]).iter().map(|part| part[amount].as_f64().unwrap()).sum();
        assert!((sum - whole[amount].as_f64().unwrap()).abs() < 0.01, "{amount} of {whole}");
    }
}

#[test]
fn a_profile_is_a_declared_pattern_or_its_usual_alias() {
    let town = Server::town(&[]);
    let aliases = [("driving", "car"), ("walking", "walk"), ("foot", "walk"), ("cycling", "bike"), ("bicycle", "bike")];
    for (profile, pattern) in aliases.into_iter().chain([("toll-free", "toll-free")]) {
        let own = town.get(&format!("/v1/route?from={WEST}&to={EAST}&pattern={pattern}")).json(200);
        let route = &ask(&town, &format!("{profile}/{ACROSS}"))["routes"][0];
        assert_eq!((&route["duration"], &route["distance"]), (&own["cost"], &own["meters"]), "{profile}");
    }
}

#[test]
fn coordinates_may_be_polylines_and_end_in_json() {
    let town = Server::town(&[]);
    for same in ["polyline(_d%7ClI_lfK%3F_yF)", "polyline6(_qbjgB_aiyB%3F_cmA).json", &format!("{ACROSS}.json")] {
        assert_eq!(ask(&town, &format!("car/{same}")), ask(&town, &format!("car/{ACROSS}")), "{same}");
    }
}

#[test]
fn the_overview_is_full_simplified_or_left_out() {
    let town = Server::town(&[]);
    let geometry = |options: &str| ask(&town, &format!("car/{ACROSS}?{options}"))["routes"][0]["geometry"].take();
    assert_eq!(geometry("geometries=geojson")["coordinates"], json!([[2.004, 54.708], [2.044, 54.708]]));
    assert!(list(&geometry("geometries=geojson&overview=full")["coordinates"]).len() > 4);
    assert_eq!([geometry(""), geometry("geometries=polyline6")], ["_d|lI_lfK?_yF", "_qbjgB_aiyB?_cmA"]);
    assert_eq!(geometry("overview=false"), Value::Null);
}

#[test]
fn steps_run_from_depart_to_arrive_and_add_up_to_their_leg_and_route() {
    let town = Server::town(&[]);
    let there_and_still = "2.0040,54.7083;2.0040,54.7083;2.0440,54.7080";
    for (profile, coordinates) in
        [("car", AROUND), ("transit", AROUND), ("errand", AROUND), ("bike-share", AROUND), ("car", there_and_still)]
    {
        let answer = ask(&town, &format!("{profile}/{coordinates}?steps=true&geometries=geojson&depart=08:00"));
        let route = &answer["routes"][0];
        assert_eq!((list(&route["legs"]).len(), list(&answer["waypoints"]).len()), (2, 3));
        assert_adds_up(route, "legs");
        for leg in list(&route["legs"]) {
            assert_adds_up(leg, "steps");
            let steps = list(&leg["steps"]);
            assert_eq!([0, steps.len() - 1].map(|at| &steps[at]["maneuver"]["type"]), ["depart", "arrive"]);
            for pair in steps.windows(2) {
                assert_eq!(list(&pair[0]["geometry"]["coordinates"]).last(), Some(&pair[1]["maneuver"]["location"]));
            }
        }
    }
}

#[test]
fn a_turn_has_its_side_its_bearings_and_its_street() {
    let answer = ask(&Server::town(&[]), "walk/2.0140,54.7080;2.0160,54.7100?steps=true");
    let leg = &answer["routes"][0]["legs"][0];
    let turn = json!({"location": [2.016, 54.708], "bearing_before": 90, "bearing_after": 0, "modifier": "left", "type": "turn"});
    assert_eq!((&leg["steps"][1]["maneuver"], &leg["steps"][1]["mode"]), (&turn, &json!("walking")));
    assert_eq!([&leg["steps"][1]["name"], &leg["summary"]], ["Castle Street", "High Street, Castle Street"]);
}

#[test]
fn a_waypoint_is_where_its_coordinate_meets_the_street() {
    let town = Server::town(&[]);
    let beside = "car/2.0040,54.7083;2.0440,54.7080";
    let waypoint = &ask(&town, &format!("{beside}?radiuses=40;"))["waypoints"][0];
    assert_eq!((&waypoint["name"], &waypoint["location"]), (&json!("High Street"), &json!([2.004, 54.708])));
    assert_eq!(waypoint["distance"].as_f64().unwrap().round(), 33.0);
    town.get(&format!("/route/v1/{beside}?radiuses=30;")).assert_refused(400, "NoSegment", "coordinate 0 is 33 m");
}

#[test]
fn a_coordinate_that_is_no_waypoint_is_passed_within_a_leg() {
    let town = Server::town(&[]);
    let [two, one] = ["", "?waypoints=0;2"].map(|option| ask(&town, &format!("car/{AROUND}{option}")));
    assert_eq!((list(&one["routes"][0]["legs"]).len(), list(&one["waypoints"]).len()), (1, 2));
    assert_eq!(one["routes"][0]["legs"][0]["duration"], two["routes"][0]["duration"]);
}

#[test]
fn alternatives_count_the_routes_besides_the_best() {
    let town = Server::town(&[]);
    let count = |option| {
        list(&ask(&town, &format!("bike/2.0040,54.7000;2.0480,54.7160?alternatives={option}"))["routes"]).len()
    };
    assert_eq!(["false", "true", "2"].map(count), [1, 2, 3]);
}

#[test]
fn each_fault_has_osrms_code() {
    let town = Server::town(&[]);
    for (target, code, words) in [
        ("/route/v1/car", "InvalidUrl", "{coordinates}"),
        ("/route/v1/car/2.004;54.708", "InvalidUrl", "LON,LAT"),
        ("/route/v1/car/%FF", "InvalidUrl", "UTF-8"),
        ("/route/v2/car/…", "InvalidVersion", "/route/v1/"),
        ("/tile/v1/car/…", "InvalidService", "/route/v1/"),
        ("/route/v1/car/…?overview=some", "InvalidQuery", "simplified, full, false"),
        ("/route/v1/car/…?number=2", "InvalidQuery", "not a parameter"),
        ("/route/v1/car/…?exclude=tol", "InvalidValue", "toll"),
        ("/route/v1/car/…?bearings=90;", "InvalidOptions", "such as 90,20"),
        ("/route/v1/car/…?annotations=lanes", "InvalidQuery", "nodes, distance"),
        ("/table/v1/car/…?sources=2", "InvalidOptions", "indexes of coordinates"),
        ("/table/v1/car/…?scale_factor=0", "InvalidOptions", "from 0.000001"),
        ("/table/v1/car/0,0;2.004,54.708", "NoSegment", "500 m"),
        ("/nearest/v1/car/…", "InvalidOptions", "one coordinate"),
        ("/nearest/v1/car/2.004,54.708?number=101", "TooBig", "at most 100"),
        ("/trip/v1/transit/…", "InvalidValue", "fixed costs"),
        ("/match/v1/transit/…", "InvalidValue", "fixed costs"),
        ("/match/v1/car/…?timestamps=9;8", "InvalidValue", "must not decrease"),
        ("/match/v1/car/0,0;0,0.001", "NoMatch", "no two"),
        ("/route/v1/car/…?waypoints=0;5", "InvalidOptions", "must ascend"),
        ("/route/v1/car/…?radiuses=5", "InvalidOptions", "for each coordinate"),
        ("/route/v1/car/2.004,54.708", "InvalidOptions", "two coordinates"),
        ("/route/v1/car/2,95;2,54", "InvalidValue", "longitude first"),
        ("/route/v1/ride/…", "InvalidValue", "use transit, car"),
        ("/route/v1/car/0,0;2.004,54.708", "NoSegment", "500 m"),
        ("/route/v1/transit/…?depart=1999-01-01T08:00", "InvalidValue", "outside the timetable"),
        (&format!("/route/v1/car/{}", ["…"; 251].join(";")), "TooBig", "at most 500"),
        (&format!("/match/v1/car/{}", ["…"; 501].join(";")), "TooBig", "at most 1000"),
    ] {
        town.get(&target.replace('…', ACROSS)).assert_refused(400, code, words);
    }
}

#[test]
fn no_route_is_a_fault_to_osrm() {
    let scratch = crate::support::Scratch::new();
    scratch.write("edges.csv", "from,to,cost\na,b,7\n");
    scratch.write("nodes.csv", "id,lat,lon\na,1,1\nb,1,2\n");
    crate::server::build(&scratch, &["--edges", "edges.csv", "--nodes", "nodes.csv", "--pattern", "any=.*"]);
    let server = Server::start(scratch, &[]);
    assert_eq!(ask(&server, "any/1,1;2,1")["routes"][0]["duration"], 7.0);
    server.get("/route/v1/any/2,1;1,1").assert_refused(400, "NoRoute", "no route");
}

#[test]
fn a_route_leaves_out_the_way_to_its_street() {
    let town = Server::town(&[]);
    let beside = "2.0040,54.7083;2.0440,54.7077";
    assert_eq!(ask(&town, &format!("car/{beside}"))["routes"], ask(&town, &format!("car/{ACROSS}"))["routes"]);
}

#[test]
fn bearings_approaches_and_continue_straight_choose_the_direction() {
    let town = Server::town(&[]);
    let headings = |rest: &str| {
        let answer = ask(&town, &format!("car/{rest}&steps=true"));
        let steps = Vec::from_iter(list(&answer["routes"][0]["legs"]).iter().flat_map(|leg| list(&leg["steps"])));
        let ends =
            steps.iter().map(|step| &step["maneuver"]).filter_map(|maneuver| match maneuver["type"].as_str()? {
                "depart" => maneuver["bearing_after"].as_u64(),
                "arrive" => maneuver["bearing_before"].as_u64(),
                _ => None,
            });
        ends.collect::<Vec<_>>()
    };
    let east_to_the_north_side = "2.002,54.708;2.006,54.7081";
    assert_eq!(headings(&format!("{east_to_the_north_side}?bearings=270,10;")), [270, 90]);
    assert_eq!(headings(&format!("{east_to_the_north_side}?approaches=;curb")), [90, 270]);
    assert_eq!(headings(&format!("{east_to_the_north_side}?approaches=;opposite")), [90, 90]);
    let there_and_back = "2.002,54.708;2.006,54.708;2.003,54.708";
    assert_eq!(headings(&format!("{there_and_back}?continue_straight=false")), [90, 90, 270, 270]);
    assert_eq!(headings(&format!("{there_and_back}?continue_straight=default"))[1..3], [90, 90]);
}

#[test]
fn where_cars_keep_left_so_does_the_curb() {
    let scratch = crate::support::Scratch::new();
    crate::server::build(&scratch, &["--osm", &crate::support::sample("town.osm"), "--drive-on", "left"]);
    let answer = ask(&Server::start(scratch, &[]), "car/2.002,54.708;2.006,54.7081?approaches=;curb&steps=true");
    let steps = list(&answer["routes"][0]["legs"][0]["steps"]);
    assert_eq!((steps.len(), &steps[0]["driving_side"]), (2, &json!("left")));
}

#[test]
fn annotations_have_the_maps_nodes_and_a_piece_between_each_two() {
    // The way passes a supermarket, which is linked to its street between two nodes.
    let answer = ask(&Server::town(&[]), &format!("car/{ACROSS}?annotations=true&overview=full&geometries=geojson"));
    let route = &answer["routes"][0];
    let notes = &route["legs"][0]["annotation"];
    assert_eq!(notes["nodes"], json!([120, 121, 122, 123, 124, 125, 126]));
    assert_eq!([&route["geometry"]["coordinates"], &notes["speed"]].map(|own| list(own).len()), [7, 6]);
    let meters: f64 = list(&notes["distance"]).iter().map(|meters| meters.as_f64().unwrap()).sum();
    assert!((meters - route["distance"].as_f64().unwrap()).abs() < 0.01);
}

#[test]
fn exclude_is_a_filter_on_the_profile() {
    let town = Server::town(&[]);
    assert_eq!(ask(&town, &format!("car/{ACROSS}?exclude=toll")), ask(&town, &format!("toll-free/{ACROSS}")));
    assert_eq!(ask(&town, &format!("car/{ACROSS}?exclude=none")), ask(&town, &format!("car/{ACROSS}")));
}

#[test]
fn a_bearing_that_allows_every_direction_changes_no_route_through_a_via() {
    let town = Server::town(&[]);
    for profile in ["bike-share", "errand", "car"] {
        let plain = format!("{profile}/2.0040,54.7080;2.01211,54.70729;2.0440,54.7080");
        let duration = |rest: &str| ask(&town, rest)["routes"][0]["duration"].take();
        assert_eq!(duration(&format!("{plain}?bearings=;0,180;")), duration(&plain), "{profile}");
    }
}

#[test]
fn alternatives_with_rides_all_count_from_the_same_departure() {
    let town = Server::town(&[]);
    let plain = "transit/2.01422,54.70830;2.02728,54.71079?depart=2026-06-01T08:00";
    let several = ask(&town, &format!("{plain}&alternatives=3"));
    assert_eq!(several["routes"][0], ask(&town, plain)["routes"][0]);
    let durations = list(&several["routes"]).iter().map(|route| route["duration"].as_f64().unwrap());
    assert!(durations.is_sorted_by(|one, other| one < other));
}
