//! Where stops lie, and how one walks to and between them.

use crate::{
    built::Built,
    feed::Feed,
    map::{at, map_with},
};

fn on_a_map(feed: &Feed, sketch: &str) -> Built {
    map_with(sketch, |scratch, config| config.gtfs = vec![feed.write(scratch, "feed")]).unwrap()
}

/// `P` and `Q` are 20 m apart, but the streets nearest to each meet a kilometre away.
fn across_the_tracks(station: &str, transfers: &str) -> Built {
    let stops = format!("S,,{},1\nP,,{},0,{station}\nQ,,{},0,{station}", at(0, 0), at(0, 10), at(0, -10));
    let feed = Feed::of(&["x B 08:00 P 08:10", "y Q 08:16 C 08:26", "z Q 09:16 C 09:26"])
        .add("stops.txt", &stops)
        .with("transfers.txt", &format!("from_stop_id,to_stop_id,transfer_type,min_transfer_time\n{transfers}"));
    let nodes = "node 1 -1000,40\n node 2 1000,40\n node 3 1000,-40\n node 4 -1000,-40";
    on_a_map(&feed, &format!("{nodes}\n way 1 1,2,3,4 highway=residential"))
}

#[test]
fn the_platforms_of_a_station_are_a_straight_walk_apart_unless_a_rule_says_otherwise() {
    let arrival = |station, transfers| across_the_tracks(station, transfers).arrival_by("ride ride", "B", "C", "07:55");
    assert_eq!(arrival("S", ""), "08:26");
    assert_eq!(arrival("", ""), "09:26");
    assert_eq!(arrival("S", "P,Q,2,600"), "09:26");
    assert_eq!(arrival("S", "P,Q,3,"), "never");
}

#[test]
fn a_stop_beside_steps_is_linked_to_its_street_but_one_at_their_top_is_not() {
    let nodes = "node 1 -500,0\n node 2 0,0\n node 3 500,0\n node 4 0,30";
    let sketch = format!("{nodes}\n way 1 1,2,3 highway=residential\n way 2 2,4 highway=steps");
    let is_step_free = |north| {
        let feed = Feed::of(&["x P 08:00 B 08:10"]).add("stops.txt", &format!("P,,{}", at(3, north)));
        let town = on_a_map(&feed, &sketch);
        let route = town.ask("node:1", "stop:B", "transit & [!steps]*", Some("2026-06-01T07:00"));
        route.unwrap().is_some()
    };
    assert_eq!([5, 30].map(is_step_free), [true, false]);
}

fn with_two_stops_at_zero() -> Feed {
    Feed::of(&["x A 08:00 X - B 08:10", "y D 08:00 Y 08:10 E 08:20"]).add("stops.txt", "X,,0,0\nY,,0.0,0.0")
}

#[test]
fn stops_at_zero_zero_are_served_and_counted_but_not_walked_between() {
    let feed = with_two_stops_at_zero().build();
    assert_eq!(feed.skipped("stops at 0,0"), 2);
    assert_eq!(feed.arrival("A", "X", "07:55"), "08:05");
    assert_eq!(feed.arrival("Y", "E", "07:55"), "08:20");
    assert_eq!(feed.arrival("A", "E", "07:55"), "never");
    let through = feed.ask("stop:A", "stop:B", "transit", Some("2026-06-01T07:55")).unwrap().unwrap();
    assert_eq!((through.meters() / 100.0).round(), 50.0);
}

#[test]
fn a_platform_at_zero_zero_lies_at_its_station() {
    let feed = with_two_stops_at_zero().edit("stops.txt", "X,,0,0", "S,,0,10.1351,1\nX,,0,0,0,S");
    let feed = feed.edit("stop_times.txt", "x,X,,", "x,X,08:05,08:05").build();
    assert_eq!(feed.skipped("stops at 0,0"), 1);
    assert!(feed.arrival("A", "D", "07:55").starts_with("08:05"));
}

#[test]
fn a_made_up_feed_around_zero_zero_has_a_stop_there() {
    let feed = with_two_stops_at_zero().add("stops.txt", "Z,,0,0.1").build();
    assert_eq!((feed.skipped("stops at 0,0"), feed.arrival("X", "E", "07:55")), (0, "08:20".into()));
}
