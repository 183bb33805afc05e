//! `wayword route`.

use crate::{EAST, WEST, assert_contains, support::Scratch, town};

#[test]
fn a_drive_is_told_turn_by_turn() {
    let text = town().run(&["route", "town.wayword", WEST, EAST, "--pattern", "toll-free"]).output();
    let expected = "\
9 min, 6.3 km
  drive 6.3 km, 9 min
    head west on High Street, 257 m
    turn right onto Station Road, 1.3 km
    turn right onto Mill Road, 3.1 km
    turn right onto Infirmary Road, 1.3 km
    turn right onto College Avenue, 257 m
";
    assert_eq!(text, expected);
}

#[test]
fn a_journey_is_told_with_times_that_add_up() {
    let text =
        town().run(&["route", "town.wayword", "stop:fernby", "stop:college", "--depart", "2026-06-01T08:00"]).output();
    let expected = "\
Choice 1 of 3, 2 rides: 19 min, 8.8 km; leave 2026-06-01 08:00, arrive 08:19
         wait 2 min
  08:02  take train R towards The Heath, 2 stops, 7 min
           board at Fernby
           get off at Central Station (08:09)
  08:09  walk 98 m to Central Station, 1 min
         wait 2 min
  08:12  take tram T1 towards Beacon Road, 4 stops, 7 min
           board at Central Station
           get off at College Green (08:19)
  08:19  arrive
         fare 5.00 GBP (train + town)
";
    assert_eq!(text.split_once("\nChoice 2 of 3, 1 ride: ").map(|(first, _)| first), Some(expected));
}

#[test]
fn an_arrival_on_the_next_day_has_its_date() {
    let text =
        town().run(&["route", "town.wayword", "stop:central", "stop:fernby", "--depart", "2026-06-19T23:55"]).output();
    assert_contains(&text, &["leave 2026-06-19 23:55, arrive 2026-06-20 00:47"]);
}

#[test]
fn a_ferry_is_boarded() {
    assert_contains(
        &town().run(&["route", "town.wayword", "node:102", "node:105", "-p", "walk"]).output(),
        &["board Harbour Ferry, 514 m"],
    );
}

#[test]
fn json_has_legs_that_add_up_to_the_route() {
    let trip =
        ["54.7140,1.9040", "54.7060,2.0480", "--pattern=park-ride", "--depart=2026-06-01T08:10", "--format=json"];
    let route = town().run(&[&["route", "town.wayword"], &trip[..]].concat()).json();
    let legs = route["legs"].as_array().unwrap();
    let modes: Vec<_> = legs.iter().map(|leg| leg["mode"].as_str().unwrap()).collect();
    assert_eq!(modes, ["car", "visit", "walk", "ride", "walk", "ride", "walk"]);
    let total: f64 = legs.iter().map(|leg| leg["cost"].as_f64().unwrap() + leg["wait"].as_f64().unwrap()).sum();
    assert!((total - route["cost"].as_f64().unwrap()).abs() < 1e-6, "{total}");
    assert_eq!([&route["status"], &legs[1]["place"], &legs[5]["ride"]["line"]], ["ok", "Quillhaven Parkway P+R", "T1"]);
    assert_eq!(legs[0]["shape"][0], serde_json::json!([1.904, 54.714]));
}

#[test]
fn the_towns_turn_ban_and_one_way_street_bind_cars_and_spare_bikes() {
    let town = town();
    for (from, to, direct) in [("node:121", "54.7090,2.0160", 625.0), ("node:131", "node:130", 514.0)] {
        let is_direct = |layer| {
            let route = town.run(&["route", "town.wayword", from, to, "-p", layer, "--format=json"]).json();
            (route["meters"].as_f64().unwrap() - direct).abs() < 2.0
        };
        assert_eq!(["bike", "car"].map(is_direct), [true, false], "{from}");
    }
}

#[test]
fn no_route_is_status_1_in_both_formats() {
    let town = town();
    let [text, json] = ["text", "json"]
        .map(|format| town.run(&["route", "town.wayword", WEST, EAST, "-p", "car[!bridge]", "--format", format]));
    assert_eq!((text.status, text.out.as_str(), json.status), (Some(1), "", Some(1)));
    assert_contains(&text.err, &["no route", "car[!bridge]"]);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json.out).unwrap()["status"], "no_route");
}

/// One street south of the equator and west of Greenwich.
fn southern_street(name: &str) -> Scratch {
    let scratch = Scratch::new();
    let nodes = "<node id='1' lat='-40' lon='-30'/><node id='2' lat='-40.009' lon='-30'/>";
    let way = format!("<nd ref='1'/><nd ref='2'/><tag k='highway' v='road'/><tag k='name' v='{name}'/>");
    scratch.write("map.osm", format!("<osm>{nodes}<way id='1'>{way}</way></osm>"));
    scratch.run(&["build", "--osm", "map.osm", "--output", "south"]).output();
    scratch
}

#[test]
fn negative_coordinates_are_no_flags() {
    let ran = southern_street("Long Lane").run(&["route", "south", "-40.0,-30.0", "-40.009,-30", "-p", "walk"]);
    assert_contains(&ran.output(), &["head south on Long Lane, 1.0 km"]);
}

#[test]
fn a_name_stays_text_on_a_terminal_and_in_json() {
    let scratch = southern_street("\"A\"&#10;\u{9b}2J\u{202e}B");
    let route = |format| scratch.run(&["route", "south", "node:1", "node:2", "--format", format]);
    assert_contains(&route("text").output(), &["on \"A\"  2J B, 1.0 km"]);
    assert_eq!(route("json").json()["legs"][0]["steps"][0]["name"], "\"A\"\n\u{9b}2J\u{202e}B");
}

#[test]
fn a_space_before_a_filter_is_warned_of() {
    let text = |pattern| town().run(&["route", "town.wayword", WEST, EAST, "--pattern", pattern]).output();
    assert_contains(&text("walk [!steps]"), &["Warning: after a space", "write `walk[!steps]`"]);
    for pattern in ["walk[!steps]", "walk & [!steps]*", "walk [secondary] walk"] {
        assert!(!text(pattern).contains("Warning"), "{pattern}");
    }
}
