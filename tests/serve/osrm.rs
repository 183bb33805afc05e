//! OSRM's route service.

use crate::{EAST, WEST, server::Server};
use serde_json::{Value, json};

const ACROSS: &str = "2.0040,54.7080;2.0440,54.7080";
/// The same by way of the north of the town.
const AROUND: &str = "2.0040,54.7080;2.0200,54.7160;2.0440,54.7080";

fn ask(town: &Server, rest: &str) -> Value {
    town.get(&format!("/route/v1/{rest}")).json(200)
}

fn list(value: &Value) -> &[Value] {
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
        ("/table/v1/car/…", "InvalidService", "/route/v1/"),
        ("/route/v1/car/…?overview=some", "InvalidQuery", "simplified, full, false"),
        ("/route/v1/car/…?exclude=toll", "InvalidQuery", "not a parameter"),
        ("/route/v1/car/…?bearings=90,10;", "InvalidOptions", "not supported"),
        ("/route/v1/car/…?annotations=true", "InvalidOptions", "not supported"),
        ("/route/v1/car/…?waypoints=0;5", "InvalidOptions", "must ascend"),
        ("/route/v1/car/…?radiuses=5", "InvalidOptions", "for each coordinate"),
        ("/route/v1/car/2.004,54.708", "InvalidOptions", "two coordinates"),
        ("/route/v1/car/2,95;2,54", "InvalidValue", "longitude first"),
        ("/route/v1/ride/…", "InvalidValue", "use transit, car"),
        ("/route/v1/car/0,0;2.004,54.708", "NoSegment", "500 m"),
        ("/route/v1/transit/…?depart=1999-01-01T08:00", "InvalidValue", "outside the timetable"),
        ("/route/v1/car/…;…;…;…;…;…;…;…;…;…;…;…;…;…", "TooBig", "at most 27"),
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
