//! `wayword build`.

use crate::{
    EAST, WEST, assert_contains,
    support::{Scratch, sample},
    town,
};
use std::fs;

/// A config in a folder of its own, for a table on which `a` to `b` costs this much.
fn project(scratch: &Scratch, cost: u32, check: &str) {
    scratch.write("project/edges.csv", format!("from,to,cost\na,b,{cost}\n"));
    scratch.write("project/night.toml", format!("edges = 'edges.csv'\noutput = 'out.wayword'\n[[check]]\n{check}"));
}

#[test]
fn the_sample_config_prints_its_checks_and_logs_a_summary() {
    let ran = Scratch::new().run(&["build", &sample("town.toml"), "--output", "town.wayword"]);
    assert_contains(&ran.err, &["] assembling the network\n", "33 ways", "20 stops", "Wrote town.wayword"]);
    assert!(!ran.err.contains(['\x1b', '\r']) && !ran.err.contains("Skipped"), "{}", ran.err);
    let checks = ran.output();
    assert_eq!(checks.matches("== ").count(), 6);
    assert_contains(
        &checks,
        &["Crown Bridge (toll)", "Mill Road", "visit Market Pharmacy", "take train R", "rent a bike"],
    );
}

#[test]
fn the_samples_timed_check_holds_on_every_day_of_the_week_for_years() {
    let town = town();
    for day in (1..=7).map(|day| format!("2026-06-0{day}")).chain(["2026-01-01".into(), "2040-03-25".into()]) {
        let trip = ["54.7140,1.9040", "54.7060,2.0480", "--pattern=park-ride", &format!("--depart={day}T08:10")];
        let route = town.run(&[&["route", "town.wayword", "--format=json"], &trip[..]].concat()).json();
        assert!(route["arrive"].as_str().unwrap().starts_with(&format!("{day}T08:41")), "{day}: {}", route["arrive"]);
    }
}

#[test]
fn paths_in_a_config_are_relative_to_it() {
    let scratch = Scratch::new();
    project(&scratch, 7, "from = 'node:a'\nto = 'node:b'");
    assert_contains(&scratch.run(&["build", "project/night.toml"]).output(), &["Cost 7"]);
    assert!(scratch.path("project/out.wayword").is_file());
}

#[test]
fn a_failed_check_leaves_the_old_blob_and_nothing_else() {
    let scratch = Scratch::new();
    project(&scratch, 7, "from = 'node:a'\nto = 'node:b'\nmax-cost = 10");
    scratch.run(&["build", "project/night.toml"]).output();
    let old = fs::read(scratch.path("project/out.wayword")).unwrap();
    for (check, cause) in [
        ("from = 'node:a'\nto = 'node:b'\nmax-cost = 10", "it costs 11"),
        ("from = 'node:b'\nto = 'node:a'", "there is no route"),
        ("from = 'node:a'\nto = 'node:b'\nno-route = true", "there is a route"),
        ("from = 'node:a'\nto = 'node:c'", "no such node"),
    ] {
        project(&scratch, 11, check);
        let ran = scratch.run(&["build", "project/night.toml"]);
        assert_eq!(ran.status, Some(2));
        assert_contains(&ran.err, &["check 1", cause, "nothing was published"]);
        assert_eq!(fs::read(scratch.path("project/out.wayword")).unwrap(), old);
        assert_eq!(fs::read_dir(scratch.path("project")).unwrap().count(), 3);
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let scratch = Scratch::new();
    let [one, four] = ["1", "4"].map(|threads| {
        scratch.run(&["build", &sample("town.toml"), "--output", threads, "--threads", threads]).output();
        fs::read(scratch.path(threads)).unwrap()
    });
    assert!(one == four);
}

#[test]
fn layers_keep_only_what_they_name() {
    let scratch = Scratch::new();
    scratch.run(&["build", "--osm", &sample("town.osm"), "--layers", "car", "--output", "car.wayword"]).output();
    assert_eq!(scratch.run(&["inspect", "car.wayword", "--json"]).json()["layers"], serde_json::json!(["car"]));
    assert_contains(&scratch.run(&["route", "car.wayword", WEST, EAST]).output(), &["drive 2.6 km"]);
}

#[test]
fn the_sample_table_is_routed_by_its_own_tags() {
    let scratch = Scratch::new();
    scratch.run(&["build", "--edges", &sample("edges.csv"), "--nodes", &sample("nodes.csv"), "-o", "t"]).output();
    let cost = |pattern| {
        scratch.run(&["route", "t", "node:castle", "54.708,2.04", "-p", pattern, "--format=json"]).json()["cost"]
            .as_f64()
    };
    assert_eq!([".*", "[!toll]*"].map(cost), [Some(139.2), Some(474.2)]);
}

/// A project with an input of every kind, and their paths.
fn project_with_every_input(scratch: &Scratch) -> [&'static str; 6] {
    for table in fs::read_dir(sample("gtfs")).unwrap().map(Result::unwrap) {
        scratch.write(&format!("feed/{}", table.file_name().display()), fs::read(table.path()).unwrap());
    }
    scratch.write("map.osm", fs::read(sample("town.osm")).unwrap());
    scratch.write("depots.csv", format!("lat,lon\n{WEST}\n"));
    scratch.write("speeds.csv", "from,to,kmh\n");
    scratch.write("docks.json", r#"{"data":{"stations":[{"station_id":"a","lat":54.708,"lon":2.004}]}}"#);
    let inputs = "osm = 'map.osm'\ngtfs = 'feed'\ngbfs = 'docks.json'\ntraffic = 'speeds.csv'";
    scratch.write("all.toml", format!("{inputs}\nplace = 'depot=depots.csv'\nindex = 'none'"));
    ["all.toml", "map.osm", "feed/stops.txt", "docks.json", "depots.csv", "speeds.csv"]
}

#[test]
fn neither_the_blob_nor_the_report_replaces_an_input() {
    let scratch = Scratch::new();
    for input in project_with_every_input(&scratch) {
        let before = fs::read(scratch.path(input)).unwrap();
        let roundabout = format!("feed/../{input}");
        scratch.run(&["build", "all.toml", "-o", &roundabout]).assert_error(&["replace one of the inputs"]);
        scratch.run(&["build", "all.toml", "-o", "out", "--report", &roundabout]).assert_error(&["is needed"]);
        assert_eq!(fs::read(scratch.path(input)).unwrap(), before, "{input}");
    }
}

#[cfg(unix)]
#[test]
fn an_input_is_recognized_through_a_link_on_either_side() {
    use std::os::unix::fs::symlink;
    let scratch = Scratch::new();
    project_with_every_input(&scratch);
    symlink("depots.csv", scratch.path("link")).unwrap();
    fs::rename(scratch.path("feed/trips.txt"), scratch.path("shared-trips")).unwrap();
    symlink("../shared-trips", scratch.path("feed/trips.txt")).unwrap();
    for output in ["link", "shared-trips"] {
        scratch.run(&["build", "all.toml", "-o", output]).assert_error(&["replace one of the inputs"]);
    }
}

#[test]
fn a_report_does_not_replace_a_blob_that_is_yet_to_be_written() {
    let scratch = Scratch::new();
    project_with_every_input(&scratch);
    scratch.run(&["build", "all.toml", "-o", "out", "--report", "./out"]).assert_error(&["is needed"]);
}

#[test]
fn a_blob_may_be_rebuilt_and_updated_in_its_feeds_folder() {
    let scratch = Scratch::new();
    project_with_every_input(&scratch);
    for _ in 0..2 {
        scratch.run(&["build", "all.toml", "-o", "feed/out", "--report", "feed/report.json"]).output();
    }
    let update = |more: &[&str]| scratch.run(&[&["update", "feed/out", "--traffic", "speeds.csv"], more].concat());
    update(&["-o", "feed/out"]).output();
    update(&["-o", "./speeds.csv"]).assert_error(&["replace the input"]);
    update(&["-o", "new", "--report", "./speeds.csv"]).assert_error(&["is needed"]);
}

#[test]
fn the_library_does_not_replace_the_config_that_it_has_read() {
    let scratch = Scratch::new();
    project_with_every_input(&scratch);
    let mut config = wayword_preprocess::Config::read(scratch.path("all.toml")).unwrap();
    config.output = Some(scratch.path("all.toml"));
    let refusal = wayword_preprocess::build(&config, &wayword_preprocess::Silent).unwrap_err();
    assert_contains(&refusal.to_string(), &["replace one of the inputs"]);
}

#[test]
fn the_bytes_do_not_depend_on_the_machines_time_zones() {
    let scratch = Scratch::new();
    project_with_every_input(&scratch);
    scratch.write("feed/agency.txt", "agency_timezone\nEurope/Rome\n");
    // A zone file without transitions and with one offset, zero, named UTC.
    let counts = [0u32, 0, 0, 0, 1, 4].map(u32::to_be_bytes);
    scratch.write("wrong/Europe/Rome", [b"TZif", &[0; 16][..], counts.as_flattened(), &[0; 6], b"UTC\0"].concat());
    let mut build = scratch.command(&["build", "--gtfs", "feed", "-o", "out"]);
    assert!(build.env("TZDIR", scratch.path("wrong")).output().unwrap().status.success());
    let with_wrong_zones = fs::read(scratch.path("out")).unwrap();
    assert!(build.env_remove("TZDIR").output().unwrap().status.success());
    assert!(fs::read(scratch.path("out")).unwrap() == with_wrong_zones);
}
