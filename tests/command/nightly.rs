//! A new timetable alone, patches, and feeds that fail.

use crate::{
    assert_contains,
    support::{Ran, Scratch, sample},
    town,
};
use serde_json::Value;
use std::fs;

/// Writes a feed with one trip in each of some hours from 08:00 on, which runs until the end of a year.
fn write_feed(scratch: &Scratch, name: &str, trips: usize, last_year: u32) {
    let rows = |row: fn(usize) -> String| String::from_iter((8..8 + trips).map(row));
    let trips = rows(|hour| format!("r,s,t{hour}\n"));
    let calls = rows(|hour| format!("t{hour},{hour}:00:00,{hour}:00:00,a,1\nt{hour},{hour}:10:00,{hour}:10:00,b,2\n"));
    let week = "monday,tuesday,wednesday,thursday,friday,saturday,sunday";
    let tables = [
        ("agency", "agency_name,agency_url,agency_timezone\nBuses,https://example.org,Europe/Berlin\n".into()),
        ("stops", "stop_id,stop_name,stop_lat,stop_lon\na,West,54.708,2.004\nb,East,54.708,2.044\n".into()),
        ("routes", "route_id,route_short_name,route_type\nr,99,3\n".into()),
        ("calendar", format!("service_id,{week},start_date,end_date\ns,1,1,1,1,1,1,1,20200101,{last_year}1231\n")),
        ("trips", format!("route_id,service_id,trip_id\n{trips}")),
        ("stop_times", format!("trip_id,arrival_time,departure_time,stop_id,stop_sequence\n{calls}")),
    ];
    for (table, text) in tables {
        scratch.write(&format!("{name}/{table}.txt"), text);
    }
}

fn build(scratch: &Scratch, flags: &str) -> Ran {
    scratch.run(&Vec::from_iter(
        ["build", "--output", "a.wayword", "--report", "a.json"].into_iter().chain(flags.split(' ')),
    ))
}

/// Builds, and returns each feed's status and trips.
fn feeds(scratch: &Scratch, flags: &str) -> String {
    build(scratch, flags).output();
    let report: Value = serde_json::from_slice(&fs::read(scratch.path("a.json")).unwrap()).unwrap();
    assert_eq!(scratch.run(&["inspect", "a.wayword", "--json"]).json()["feeds"], report["feeds"]);
    let describe = |feed: &Value| format!("{} {}", feed["status"].as_str().unwrap(), feed["trips"]);
    Vec::from_iter(report["feeds"].as_array().unwrap().iter().map(describe)).join(", ")
}

#[test]
fn a_new_timetable_reaches_a_device_as_a_patch() {
    let town = town();
    write_feed(&town, "buses", 2, 2045);
    town.run(&["update", "town.wayword", "--gtfs", "buses", "--output", "new.wayword"]).output();
    town.run(&["diff", "town.wayword", "new.wayword", "--output", "new.patch"]).output();
    let apply = ["patch", "town.wayword", "new.patch", "--output", "town.wayword"];
    town.run(&apply).output();
    assert!(fs::read(town.path("town.wayword")).unwrap() == fs::read(town.path("new.wayword")).unwrap());
    let route = town.run(&["route", "town.wayword", crate::WEST, crate::EAST, "--depart", "2026-06-01T07:55"]);
    assert_contains(&route.output(), &["99", "08:10"]);
    town.run(&apply).assert_error(&["applied already", "town.wayword is unchanged"]);
}

#[test]
fn bad_feeds_are_all_named_and_may_be_left_out() {
    let scratch = Scratch::new();
    ["buses", "trams", "ferries"].into_iter().for_each(|name| write_feed(&scratch, name, 4, 2045));
    fs::remove_file(scratch.path("trams/stop_times.txt")).unwrap();
    fs::remove_file(scratch.path("ferries/stops.txt")).unwrap();
    build(&scratch, "--gtfs trams --gtfs buses --gtfs ferries").assert_error(&["trams", "ferries"]);
    build(&scratch, "--gtfs trams --skip-bad-feeds").assert_error(&["stop_times.txt"]);
    assert_eq!(feeds(&scratch, "--gtfs trams --gtfs buses --skip-bad-feeds"), "left_out 0, read 4");
}

#[test]
fn a_collapsed_or_broken_feed_gives_way_to_its_last_good_copy() {
    let scratch = Scratch::new();
    let flags = "--gtfs buses --last-good spare";
    for (trips, expected) in [(10, "read 10"), (4, "kept 10"), (4, "kept 10"), (6, "read 6"), (0, "kept 6")] {
        write_feed(&scratch, "buses", trips, 2045);
        assert_eq!(feeds(&scratch, flags), expected);
    }
    write_feed(&scratch, "buses", 1, 2045);
    assert_eq!(feeds(&scratch, &format!("{flags} --max-loss 100")), "read 1");
}

#[test]
fn a_strict_update_refuses_an_expired_feed() {
    let town = town();
    write_feed(&town, "buses", 2, 2020);
    let update = ["update", "town.wayword", "--gtfs", "buses", "--output", "new.wayword"];
    town.run(&[&update[..], &["--strict"]].concat()).assert_error(&["expired on 2020-12-31"]);
    assert!(!town.path("new.wayword").exists());
    town.run(&update).output();
}

#[test]
fn an_older_format_must_be_built_again_for_a_new_timetable() {
    for format in [1, 2] {
        let old = format!("{}/tests/golden/format-{format}-map.wayword", env!("CARGO_MANIFEST_DIR"));
        let ran = Scratch::new().run(&["update", &old, "--gtfs", &sample("gtfs"), "--output", "new.wayword"]);
        ran.assert_error(&[&format!("format {format}"), "built again"]);
    }
}
