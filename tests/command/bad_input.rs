//! Each mistake gets one message with its place and its remedy, and status 2.

use crate::{
    EAST, WEST,
    support::{Scratch, sample},
    town,
};
use std::fs;

#[test]
fn a_missing_truncated_or_wrong_input_writes_no_blob() {
    let scratch = Scratch::new();
    let map = sample("town.osm");
    let edges = sample("edges.csv");
    scratch.write("half.osm", &fs::read(&map).unwrap()[..5000]);
    scratch.write("rows.csv", "from,to,cost\na,b,1\nb,c,soon\n");
    for (flag, file, words) in [
        ("--osm", "absent.osm", ["absent.osm", "check the path"]),
        ("--osm", "half.osm", ["half.osm line", "download it again"]),
        ("--osm", &edges, ["edges.csv", "not an OSM map"]),
        ("--osm", &sample("gtfs"), ["is a folder", "give a file"]),
        ("--gtfs", &map, ["town.osm", "give its zip or its folder"]),
        ("--edges", &map, ["town.osm line 1", "from,to,cost"]),
        ("--edges", "rows.csv", ["rows.csv line 3: cost \"soon\"", "write one such as"]),
        ("--dimacs", &edges, ["edges.csv line 1", "p sp"]),
    ] {
        scratch.run(&["build", flag, file, "--output", "out.wayword"]).assert_error(&words);
        assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
    }
}

#[test]
fn settings_that_cannot_work_name_the_flag_to_change() {
    let scratch = Scratch::new();
    let map = sample("town.osm");
    scratch.run(&["build", "--output", "out"]).assert_error(&["nothing to build", "--osm"]);
    scratch.run(&["build", "--osm", &map]).assert_error(&["--output"]);
    scratch
        .run(&["build", "--osm", &map, "-o", "out", "--layers", "boat"])
        .assert_error(&["\"boat\"", "choose from walk"]);
    scratch.run(&["build", "--osm", &map, "-o", "out", "-p", "walk @farmacy"]).assert_error(&["column 6", "@pharmacy"]);
    scratch.run(&["build", "--osm", &map, "-o", "absent/out"]).assert_error(&["absent/out"]);
}

#[test]
fn a_faulty_config_is_refused_with_its_line() {
    let scratch = Scratch::new();
    scratch.write("city.toml", "output = 'out'\n\nomsfile = 'city.osm'\n");
    scratch.run(&["build", "city.toml"]).assert_error(&["city.toml line 3", "omsfile", "`osm`"]);
}

#[test]
fn a_missing_truncated_or_wrong_blob_is_refused_by_every_subcommand() {
    let town = town();
    let trips = sample("trips.csv");
    let blob = fs::read(town.path("town.wayword")).unwrap();
    town.write("half.wayword", &blob[..blob.len() / 2]);
    town.write("empty.wayword", "");
    for file in ["absent.wayword", "half.wayword", "empty.wayword", &sample("town.osm")] {
        for args in [&["route", file, WEST, EAST][..], &["batch", file, &trips], &["inspect", file]] {
            town.run(args).assert_error(&[file]);
        }
    }
}

#[test]
fn a_batch_notices_a_flipped_byte() {
    let town = town();
    let mut blob = fs::read(town.path("town.wayword")).unwrap();
    let name = blob.windows(12).position(|bytes| bytes == b"Crown Bridge").unwrap();
    blob[name] ^= 1;
    town.write("flipped.wayword", blob);
    town.run(&["batch", "flipped.wayword", &sample("trips.csv")]).assert_error(&["flipped.wayword", "damaged"]);
}

#[test]
fn a_bad_pattern_is_pointed_at() {
    let town = town();
    for (pattern, words) in [
        ("walk (bus", ["column", "`)`"]),
        ("car[!tol]", ["`toll`", "\n  car[!tol]\n       ^"]),
        ("car{2}", ["column 4", "[car]"]),
    ] {
        town.run(&["route", "town.wayword", WEST, EAST, "--pattern", pattern]).assert_error(&words);
    }
}

#[test]
fn a_pattern_that_would_explode_is_refused_by_a_limit() {
    let town = town();
    for pattern in
        [".* toll .{40}".into(), "toll{1000000}".into(), format!("{}toll{}", "(".repeat(10_000), ")".repeat(10_000))]
    {
        town.run(&["route", "town.wayword", WEST, EAST, "--pattern", &pattern]).assert_error(&["limit"]);
    }
}

#[test]
fn a_bad_location_says_what_to_write() {
    let town = town();
    for (from, words) in [
        ("stop:centrl", ["stop:centrl", "did you mean stop:central"]),
        ("node:99", ["node:99", "LAT,LON"]),
        ("54.7;2.0", ["not a location", "LAT,LON"]),
        ("55.5,2.0", ["more than 500 m", "the map lies between"]),
        ("2.004,54.708", ["swapped", "54.708,2.004"]),
        ("NaN,200", ["not on the globe", "-90 to 90"]),
    ] {
        town.run(&["route", "town.wayword", from, EAST, "--pattern", "walk"]).assert_error(&words);
    }
}

#[test]
fn a_bad_time_says_what_to_write() {
    let town = town();
    for (time, remedy) in
        [("8.15", "08:10"), ("03/04/2026 08:00", "YYYY-MM-DD"), ("2019-06-01T08:00", "2026-01-01 to 2045-12-31")]
    {
        town.run(&["route", "town.wayword", WEST, EAST, "--depart", time]).assert_error(&[remedy]);
    }
}

#[test]
fn a_file_that_holds_no_trips_stops_a_batch_before_any_output() {
    let town = town();
    town.run(&["batch", "town.wayword", "absent.csv"]).assert_error(&["absent.csv", "check the path"]);
    town.run(&["batch", "town.wayword", &sample("nodes.csv")]).assert_error(&["nodes.csv line 1", "from,to or"]);
    town.run(&["batch", "town.wayword", "town.wayword"]).assert_error(&["a wayword blob", "give a CSV file"]);
}

#[test]
fn an_area_to_avoid_may_lie_elsewhere_unless_its_axes_look_swapped() {
    let town = town();
    let route = |ring: &str| {
        town.write("area.geojson", format!(r#"{{"type":"Polygon","coordinates":[{ring}]}}"#));
        town.run(&["route", "town.wayword", WEST, EAST, "-p", "car", "--avoid", "area.geojson"])
    };
    route("[[54.7,2.0],[54.8,2.0],[54.8,2.1]]").assert_error(&["swapped", "[longitude, latitude]"]);
    route("[[9.0,45.0],[9.1,45.0],[9.1,45.1]]").output();
}
