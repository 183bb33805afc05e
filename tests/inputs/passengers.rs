//! Plans, boards and trips.

use crate::{
    built::{Built, column},
    feed::Feed,
    live::{DATE, line, unix},
    map::{at, map_with},
    support::realtime::*,
};
use serde_json::Value;

/// Each journey as the ids of its trips.
fn listed(plan: &Value) -> Vec<String> {
    let trips = |journey: &Value| column(&journey["legs"], "/ride/trip_id").concat();
    plan["journeys"].as_array().unwrap_or_else(|| panic!("{plan}")).iter().map(trips).collect()
}

/// One street of 20 km, with the stops of [`Feed::of`] on it.
fn on_a_street(feed: &Feed) -> Built {
    let street = "node 1 0,0\n node 2 21000,0\n way 1 1,2 highway=residential";
    map_with(street, |scratch, config| {
        config.gtfs = vec![feed.write(scratch, "feed")];
        config.index.clear();
    })
    .unwrap()
}

#[test]
fn a_walk_that_must_be_long_leads_to_the_nearest_stop() {
    // The express leaves 5 km further from the origin than the slow bus, and would save a ride.
    let feed = Feed::of(&["x D 08:00 C 08:10", "y C 08:20 A 08:40", "z C 08:50 A 09:00"]);
    let from = at(17_500, 0);
    let plan = on_a_street(&feed).request(&format!("/v1/plan?from={from}&to=stop:A&depart=07:00&horizon=3h"));
    assert_eq!(listed(&plan), ["xy"]);
}

#[test]
fn a_change_is_listed_if_it_saves_minutes_or_much_walking() {
    let plan = |feed: Feed, to: &str| {
        listed(&on_a_street(&feed).request(&format!("/v1/plan?from=stop:A&to={to}&depart=07:50&horizon=3h")))
    };
    let with_express = |arrives| Feed::of(&["x A 08:00 B 08:10 E 08:50", &format!("y B 08:15 E {arrives}")]);
    assert_eq!(plan(with_express("08:48"), "stop:E"), ["x"]);
    assert_eq!(plan(with_express("08:46"), "stop:E"), ["xy", "x"]);
    let nearer = Feed::of(&["x A 08:00 B 08:10 E 08:50", "y B 08:15 F 08:58"])
        .add("stops.txt", &format!("F,,{}", at(20_800, 0)));
    assert_eq!(plan(nearer, "stop:F"), ["xy", "x"]);
}

#[test]
fn a_long_walk_between_two_rides_is_listed_only_if_nothing_else_goes() {
    let plan = |trips: &[&str]| {
        let feed = Feed::of(trips).add("stops.txt", &format!("F,,{}", at(7200, 0)));
        listed(&on_a_street(&feed).request("/v1/plan?from=stop:A&to=stop:E&depart=07:50&horizon=3h"))
    };
    assert_eq!(plan(&["x A 08:00 B 08:10", "y F 08:40 E 08:50", "z B 09:00 E 09:30"]), ["xz"]);
    assert_eq!(plan(&["x A 08:00 B 08:10", "y F 08:40 E 08:50"]), ["xy"]);
}

#[test]
fn a_walk_comes_first_if_it_is_short_or_beats_the_first_ride() {
    let feed = Feed::of(&["x A 08:00 F 08:04 E 08:30"]).add("stops.txt", &format!("F,,{}", at(3000, 0)));
    let street = on_a_street(&feed);
    let plan =
        |to: &str, time: &str| listed(&street.request(&format!("/v1/plan?from=stop:A&to={to}&{time}&horizon=9h")));
    assert_eq!(plan(&at(300, 0), "depart=07:50"), [""]);
    assert_eq!([plan("stop:F", "depart=07:50"), plan("stop:F", "depart=01:00")], [&["x"][..], &["", "x"]]);
    assert_eq!([plan("stop:F", "arrive-by=08:10"), plan("stop:F", "arrive-by=10:00")], [&["x"][..], &["", "x"]]);
    assert_eq!(plan("stop:E", "depart=01:00"), ["x"]);
}

#[test]
fn a_cursor_of_another_query_or_blob_is_refused() {
    let built = line().build();
    let ask = "/v1/plan?from=stop:A&to=stop:D&depart=07:00&count=1";
    let later = built.request(ask)["later"].as_str().unwrap().to_owned();
    assert_eq!(listed(&built.request(&format!("{ask}&page={later}"))), ["x9"]);
    let refusal =
        |built: &Built, ask: &str, page: &str| built.request(&format!("{ask}&page={page}"))["message"].to_string();
    assert!(refusal(&built, &ask.replace("stop:D", "stop:C"), &later).contains("another query"));
    assert!(refusal(&built, &format!("{ask}&pattern=bus"), &later).contains("another query"));
    assert!(refusal(&line().add("stops.txt", "Z,,1,10").build(), ask, &later).contains("another blob"));
    assert!([&later[1..], "", "é-"].iter().all(|page| refusal(&built, ask, page).contains("no cursor")));
}

#[test]
fn a_board_goes_by_expected_times_and_tells_what_is_cancelled_or_skipped() {
    let feed = Feed::of(&["x A 08:00 B 08:10 C 08:20", "y A 08:05 C 08:25", "z A 08:07 C 08:30", "z2 B 07:40 A 08:02"]);
    let board = |built: &Built| built.request("/v1/departures?stop=stop:A&depart=07:55&count=3")["departures"].clone();
    assert_eq!(column(&board(&feed.build()), "/trip_id"), ["x", "y", "z"]);
    let late = update(trip("x", DATE), [call(1).departs(delay(600))]);
    let skipping = update(trip("z", DATE), [call(1).marked(SKIPPED)]);
    let live = board(&feed.build().live([late, update(trip("y", DATE).is(CANCELED), []), skipping]));
    let columns = ["/trip_id", "/is_cancelled", "/delay"].map(|name| column(&live, name));
    assert_eq!(columns, [["y", "z", "x"], ["true", "true", "false"], ["null", "null", "600"]]);
    assert_eq!((&live[2]["depart"], &live[2]["depart_offset"]), (&"2026-06-01T08:10:00".into(), &7200.into()));
}

#[test]
fn a_run_that_stands_in_several_lines_is_on_a_board_once() {
    let feed = Feed::of(&["x A 08:00 B 08:10", "y B 08:10 C 08:20"]);
    let seated = feed.edit("trips.txt", "x,x,daily", "x,x,daily,one").edit("trips.txt", "y,y,daily", "y,y,daily,one");
    let board = seated.build().request("/v1/departures?stop=stop:B&depart=07:55&horizon=1h");
    assert_eq!(column(&board["departures"], "/trip_id"), ["y"]);
}

#[test]
fn a_trip_has_its_live_times_and_names_a_day_on_which_it_runs() {
    let extra = update(
        trip("new", DATE).is(NEW),
        [("A", "10:00"), ("D", "10:30")].map(|(stop, clock)| call_at(stop).departs(time(unix(clock)))),
    );
    let built = line().build().live([update(trip("x", DATE), [call(2).departs(delay(60))]), extra]);
    assert_eq!(column(&built.request("/v1/trip?id=x")["stops"], "/depart_delay"), ["", "60", "60", "60"]);
    assert_eq!(column(&built.request("/v1/trip?id=x&date=2026-06-02")["stops"], "/depart_delay"), [""; 4]);
    assert_eq!(column(&built.request("/v1/trip?id=new")["stops"], "/id"), ["A", "D"]);
    assert!(built.request("/v1/trip?id=x&date=2025-06-02")["message"].to_string().contains("it runs on 2026-01-01"));
    assert!(built.request("/v1/trip?id=nothing")["message"].to_string().contains("no trip has this id"));
}
