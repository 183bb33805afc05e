//! The formats for maps: GeoJSON, GeoJSON lines and GPX.

use crate::{EAST, WEST, assert_contains, support::Scratch, town};
use quick_xml::{Reader, events::Event};
use serde_json::{Value, json};

const PARK_AND_RIDE: [&str; 6] =
    ["route", "town.wayword", "54.7140,1.9040", "54.7060,2.0480", "--pattern=park-ride", "--depart=2026-06-01T08:10"];

fn as_format(format: &str) -> Vec<&str> {
    [&PARK_AND_RIDE[..], &["--format", format]].concat()
}

#[test]
fn geojson_has_a_feature_for_each_leg_of_the_json() {
    let town = town();
    let route = town.run(&as_format("json")).json();
    let map = town.run(&as_format("geojson")).json();
    let first: Vec<&Value> =
        map["features"].as_array().unwrap().iter().filter(|feature| feature["properties"]["choice"] == 1).collect();
    let legs = route["legs"].as_array().unwrap();
    assert!(legs.len() > 3 && first.len() == legs.len());
    for (feature, leg) in first.into_iter().zip(legs) {
        assert_eq!(feature["geometry"], json!({"type": "LineString", "coordinates": leg["shape"]}));
        assert_eq!(
            (&feature["properties"]["cost"], &feature["properties"]["line"]),
            (&leg["cost"], &leg["ride"]["line"])
        );
        assert_contains(
            feature["properties"]["directions"].as_str().unwrap(),
            &[leg["directions"][0].as_str().unwrap()],
        );
    }
}

#[test]
fn gpx_is_well_formed_and_keeps_names_as_text() {
    let scratch = Scratch::new();
    scratch.write(
        "map.osm",
        r#"<osm><node id="1" lat="1" lon="1"/><node id="2" lat="1" lon="1.01"/><way id="1"><nd ref="1"/><nd ref="2"/>
        <tag k="highway" v="residential"/><tag k="name" v="&lt;/desc&gt;&lt;trk&gt; &amp; Co"/></way></osm>"#,
    );
    scratch.run(&["build", "--osm", "map.osm", "--output", "map.wayword"]).output();
    let text = scratch.run(&["route", "map.wayword", "node:1", "node:2", "--format", "gpx"]).output();
    let mut reader = Reader::from_str(&text);
    let mut elements = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => elements.push(String::from_utf8(tag.name().0.into()).unwrap()),
            Event::Eof => break,
            _ => {}
        }
    }
    assert_eq!(elements, ["gpx", "wpt", "name", "desc", "trk", "name", "trkseg", "trkpt", "trkpt"]);
    assert_contains(&text, &["&lt;/desc&gt;&lt;trk&gt; &amp; Co", r#"<trkpt lat="1" lon="1.01"/>"#]);
}

#[test]
fn a_batch_writes_one_feature_a_line_even_for_a_bad_row() {
    let town = town();
    town.write("trips.csv", format!("id,from,to\n=a,\"{WEST}\",\"{EAST}\"\nb,nowhere,\"{EAST}\"\n"));
    let text = town.run(&["batch", "town.wayword", "trips.csv", "-p", "car", "--format", "geojsonl"]).output();
    let [good, bad] = &text.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>()[..] else {
        panic!("{text}")
    };
    let route = town.run(&["route", "town.wayword", WEST, EAST, "-p", "car", "--format", "json"]).json();
    assert_eq!((&good["properties"]["id"], &good["properties"]["cost"]), (&json!("=a"), &route["cost"]));
    assert_eq!(good["geometry"]["coordinates"], route["legs"][0]["shape"]);
    assert_eq!((&bad["properties"]["status"], &bad["geometry"]), (&json!("error"), &Value::Null));
}

#[test]
fn a_table_without_coordinates_cannot_be_drawn() {
    let scratch = Scratch::new();
    scratch.write("edges.csv", "from,to,cost\na,b,1\n");
    scratch.run(&["build", "--edges", "edges.csv", "--output", "t.wayword"]).output();
    for format in ["geojson", "gpx"] {
        scratch.run(&["route", "t.wayword", "node:a", "node:b", "--format", format]).assert_error(&["--nodes"]);
    }
    scratch.run(&["batch", "t.wayword", "edges.csv", "--format", "geojsonl"]).assert_error(&["--nodes"]);
}
