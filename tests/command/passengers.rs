//! `plan`, `departures`, `trip` and fares.

use crate::{EAST, WEST, assert_contains, support::sample, town};

#[test]
fn a_plan_pages_and_each_journey_has_its_fare() {
    let town = town();
    let plan = |more: &[&str]| {
        town.run(&[&["plan", "town.wayword", WEST, EAST, "--depart", "2026-06-01T08:10"], more].concat())
    };
    let first = plan(&["--count", "2", "--format", "json"]).json();
    let later = plan(&["--page", first["later"].as_str().unwrap(), "--format", "json"]).json();
    assert_eq!(later["journeys"][0], plan(&["--format", "json"]).json()["journeys"][2]);
    assert_contains(&plan(&[]).output(), &["Journey 5 of 5", "fare 1.80 GBP (town)", "Later page: "]);
    plan(&["--page", "2"]).assert_error(&["no cursor"]);
    let batch = town.run(&["batch", "town.wayword", &sample("trips.csv"), "--with", "fare"]).output();
    assert_contains(&batch, &[",error,fare,currency\n", ",1.80,GBP\n", ",,\n"]);
}

#[test]
fn a_departure_leads_to_its_trip() {
    let town = town();
    let live = ["--depart", "2026-06-01T08:10", "--realtime", &sample("live.pb")];
    let board = town.run(&[&["departures", "town.wayword", "Central Station"][..], &live].concat()).output();
    assert_contains(
        &board,
        &[
            "T08:12:00,T1,Beacon Road,,T1-out,central-tram,,true\n",
            "T08:21:00,T1,Beacon Road,,T1-out,central-tram,180,false\n",
        ],
    );
    let calls = town.run(&["trip", "town.wayword", "T1-out", "--date", "2026-06-02", "--start", "08:13"]).output();
    assert!(
        calls.starts_with("stop_id,name,arrive,depart,delay\ncentral-tram,Central Station,2026-06-02T08:18:00,"),
        "{calls}"
    );
}
