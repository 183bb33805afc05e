//! `find`, and names as the locations of the other subcommands.

use crate::{
    assert_contains,
    support::{Scratch, sample},
    town,
};

const HOME: &str = "12 High Street, Quillhaven";

#[test]
fn find_prints_the_best_first_and_exits_1_without_any() {
    let town = town();
    let find = |args: &[&str]| town.run(&[&["find", "town.wayword"], args].concat());
    let nearest = find(&["pharmacy", "--near", "54.706,2.048", "--limit", "1"]).output();
    assert_eq!(
        nearest,
        "name,kind,area,lat,lon,label\nInfirmary Pharmacy,pharmacy,Quillhaven,54.7064,2.04816,pharmacy\n"
    );
    assert_contains(&find(&["999 High Street"]).err, &["number 999 is not on the map"]);
    assert_eq!(find(&["Gasworks"]).status, Some(1));
    find(&[&"a".repeat(201)]).assert_error(&["200 characters"]);
    find(&["12;120"]).assert_error(&["LAT,LON"]);
    find(&["mill", "--limit", "0"]).assert_error(&["limit", "1 to 100"]);
    find(&["mill", "--near", "Fernby"]).assert_error(&["near", "LAT,LON"]);
}

#[test]
fn a_route_tells_the_places_that_it_took() {
    let town = town();
    let trip = ["route", "town.wayword", "12 high st", "999 Garden Street", "--via", "library", "--pattern", "walk"];
    let told = "From 12 High Street, Quillhaven\nVia Town Library, Quillhaven\nTo Garden Street, Quillhaven (the street: number 999";
    assert!(town.run(&trip).output().starts_with(told));
    assert_contains(&town.run(&[&trip[..], &["--format", "geojson"]].concat()).err, &[told]);
    let places = &town.run(&[&trip[..], &["--format", "json"]].concat()).json()["places"];
    assert_eq!([&places["via"][0]["kind"], &places["to"]["missing_number"]], ["library", "999"]);
}

#[test]
fn a_stops_name_stands_for_its_platforms() {
    let town = town();
    let cost = |from, to| {
        let ran = town.run(&["route", "town.wayword", from, to, "--depart", "2026-06-01T08:10", "--format", "json"]);
        ran.json()["cost"].clone()
    };
    assert_eq!(cost("Central Station", "College Green"), cost("stop:central", "stop:college"));
}

#[test]
fn tables_and_reach_take_names_and_tell_them() {
    let town = town();
    town.write("trips.csv", "from,to\n12 high st,\"54.708,2.044\"\npharmacy,library\n");
    let rows =
        town.run(&["batch", "town.wayword", "trips.csv", "--pattern", "walk", "--with", "places,rides"]).output();
    assert_contains(
        &rows,
        &["error,rides,from_place,to_place\n", &format!(",0,\"{HOME}\",\n"), "2,error,", "several places fit"],
    );
    town.write("ends.csv", "id,location\nhome,12 high st\nlost,Gasworks\n");
    let matrix = town.run(&["matrix", "town.wayword", "ends.csv", "ends.csv", "--pattern", "walk"]);
    assert_contains(&matrix.err, &[&format!("id home is {HOME}"), "id lost: Gasworks: no place has this name"]);
    assert_contains(&matrix.output(), &["home,home,0\n", "home,lost,\n"]);
    let reach = town.run(&["reach", "town.wayword", "12 high st", "--within", "5m", "--format", "geojson"]).json();
    assert_eq!(reach["features"][0]["properties"]["place"], HOME);
}

#[test]
fn a_name_stays_text_in_csv_and_gpx() {
    let scratch = Scratch::new();
    let map = std::fs::read_to_string(sample("town.osm")).unwrap();
    scratch.write("map.osm", map.replace("Town Library", "=SUM(1) &lt;b>&quot;Books&quot;&#10;"));
    scratch.run(&["build", "--osm", "map.osm", "--output", "map.wayword"]).output();
    assert_contains(
        &scratch.run(&["find", "map.wayword", "books"]).output(),
        &["\n\"'=SUM(1) <b>\"\"Books\"\"\",library,"],
    );
    let gpx = scratch.run(&["route", "map.wayword", "books library", "12 High Street", "--format", "gpx"]).output();
    assert_contains(&gpx, &["<name>=SUM(1) &lt;b&gt;\"Books\", Quillhaven</name>"]);
}
