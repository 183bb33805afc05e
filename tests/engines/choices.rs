//! The choices between journeys, and a feed's rules for changes where there are streets.

use crate::{answers, feeds::write_feed, streets::map, support::Scratch};
use std::time::Duration;
use wayword_runtime::{Atlas, Location, Query, Route};

/// Each trip is a list such as `a 8:00 b 8:10`. Stops lie on the equator's meridian, at the given metres north.
fn build(scratch: &Scratch, stops: &[(&str, f64)], trips: &[&str], transfers: &str, with_street: bool) -> Atlas {
    let degrees = |meters: f64| meters / 111_195.0;
    let stops: String = stops.iter().map(|(id, meters)| format!("{id},{:.7},0.00005\n", degrees(*meters))).collect();
    let mut ids = String::new();
    let mut calls = String::new();
    for (id, trip) in trips.iter().enumerate() {
        ids += &format!("{id},0,all\n");
        for (at, call) in trip.split(' ').collect::<Vec<_>>().chunks(2).enumerate() {
            calls += &format!("{id},{at},{},{1}:00,{1}:00\n", call[0], call[1]);
        }
    }
    let feed = write_feed(
        scratch,
        &[
            ("stops", &format!("stop_id,stop_lat,stop_lon\n{stops}")),
            ("trips", &format!("trip_id,route_id,service_id\n{ids}")),
            ("stop_times", &format!("trip_id,stop_sequence,stop_id,arrival_time,departure_time\n{calls}")),
            ("transfers", &format!("from_stop_id,to_stop_id,transfer_type,min_transfer_time\n{transfers}")),
        ],
    );
    let street = map(
        &[(1, (degrees(9000.0), 0.0), ""), (2, (degrees(11_000.0), 0.0), "")],
        &[(vec![1, 2], "highway=residential".into())],
        "",
    );
    let osm = with_street.then(|| scratch.write("map.osm", street));
    scratch.build(|config| (config.gtfs, config.osm) = (vec![feed], osm)).unwrap().0
}

/// Such as `08:00-08:30 a>b b>z`.
fn outline(route: &Route<'_>) -> String {
    let clock = |time: Option<wayword_runtime::Time>| time.unwrap().to_string()[11..16].to_owned();
    let rides = route
        .legs()
        .filter_map(|leg| leg.ride())
        .map(|ride| format!(" {}>{}", ride.stops().next().unwrap().id, ride.stops().next_back().unwrap().id));
    format!("{}-{}{}", clock(route.depart()), clock(route.arrive()), rides.collect::<String>())
}

/// `when` is `depart HH:MM` or `arrive HH:MM`. Also asserts that every engine's single route is as good as the first.
fn journeys(atlas: &Atlas, when: &str, window_minutes: Option<u64>) -> Vec<String> {
    let pattern = atlas.pattern("transit").unwrap();
    let time = atlas.time(&format!("2026-06-02 {}", &when[7..]), atlas.time_at(0)).unwrap();
    let query = Query::new(Location::Stop("a".into()), Location::Stop("z".into()), &pattern)
        .horizon(Duration::from_secs(4 * 3600));
    let query = if when.starts_with("depart") { query.depart(time) } else { query.arrive_by(time) };
    let best = atlas.router().choices(&query, None).unwrap().first().map(Route::depart);
    answers(&mut atlas.router(), &query, &mut [0; 16])
        .iter()
        .for_each(|(_, route)| assert_eq!(route.as_ref().map(Route::depart), best));
    atlas
        .router()
        .choices(&query, window_minutes.map(|minutes| Duration::from_secs(60 * minutes)))
        .unwrap()
        .iter()
        .map(outline)
        .collect()
}

const STOPS: [(&str, f64); 5] = [("a", 0.0), ("b", 10_000.0), ("c", 10_050.0), ("d", 10_400.0), ("z", 20_000.0)];

#[test]
fn a_slower_journey_is_offered_if_it_has_fewer_rides() {
    let scratch = Scratch::new();
    let atlas =
        build(&scratch, &STOPS, &["a 8:05 b 8:10", "b 8:15 z 8:30", "a 8:00 z 8:50", "a 7:40 z 8:55"], "", false);
    assert_eq!(journeys(&atlas, "depart 07:58", None), ["07:58-08:30 a>b b>z", "07:58-08:50 a>z"]);
    assert_eq!(journeys(&atlas, "arrive 09:00", None), ["08:05-08:30 a>b b>z", "08:00-08:50 a>z"]);
}

#[test]
fn a_ride_that_only_gets_ahead_of_the_same_vehicle_is_left_out() {
    let scratch = Scratch::new();
    let atlas = build(&scratch, &STOPS, &["a 8:00 b 8:10", "a 8:20 b 8:30 z 8:40"], "", false);
    assert_eq!(journeys(&atlas, "depart 08:00", None), ["08:00-08:40 a>z"]);
}

#[test]
fn of_journeys_that_arrive_together_the_one_that_walks_least_wins() {
    let scratch = Scratch::new();
    let atlas = build(&scratch, &STOPS, &["a 8:00 d 8:05", "a 8:00 c 8:20", "b 8:30 z 8:40"], "", false);
    assert_eq!(journeys(&atlas, "depart 08:00", None), ["08:00-08:40 a>c b>z"]);
}

#[test]
fn a_window_lists_each_departure_that_no_later_one_beats() {
    let scratch = Scratch::new();
    let atlas = build(
        &scratch,
        &STOPS,
        &["a 8:10 z 8:40", "a 8:20 z 9:30", "a 8:30 z 9:00", "a 8:50 z 9:20", "a 9:10 z 9:40"],
        "",
        false,
    );
    assert_eq!(journeys(&atlas, "depart 08:00", Some(60)), ["08:10-08:40 a>z", "08:30-09:00 a>z", "08:50-09:20 a>z"]);
    assert_eq!(journeys(&atlas, "arrive 09:25", Some(30)), ["08:30-09:00 a>z", "08:50-09:20 a>z"]);
}

const CHANGES: [&str; 5] = ["a 7:40 b 7:50", "a 8:00 b 8:10", "c 8:13 z 8:30", "c 8:25 z 8:45", "d 8:30 z 8:55"];

#[test]
fn the_streets_do_not_undercut_the_time_for_a_change() {
    let arrivals = |transfers| {
        let scratch = Scratch::new();
        let atlas = build(&scratch, &STOPS, &CHANGES, transfers, true);
        [journeys(&atlas, "depart 08:00", None), journeys(&atlas, "arrive 08:35", None)].concat()
    };
    assert_eq!(arrivals(""), ["08:00-08:30 a>b c>z", "08:00-08:30 a>b c>z"]);
    assert_eq!(arrivals("b,c,2,600"), ["08:00-08:45 a>b c>z", "07:40-08:30 a>b c>z"]);
    assert_eq!(arrivals("b,c,3,"), ["08:00-08:55 a>b d>z"]);
}

#[test]
fn stepping_out_into_the_street_does_not_lift_a_ban_at_one_stop() {
    let scratch = Scratch::new();
    let atlas = build(&scratch, &STOPS, &["a 8:00 b 8:10", "b 8:20 z 8:30", "c 8:25 z 8:45"], "b,b,3,", true);
    assert_eq!(journeys(&atlas, "depart 08:00", None), ["08:00-08:45 a>b c>z"]);
}

#[test]
fn a_search_that_ends_before_any_round_can_still_be_shown() {
    use wayword_engine::{Atlas, Query, When, queries};
    let atlas = Atlas::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../golden/format-1-map.wayword")).unwrap();
    let pattern = atlas.pattern("transit").unwrap();
    let time = atlas.time("2026-06-02T08:00", atlas.time_at(0)).unwrap();
    let mut query = Query::new("stop:A".parse().unwrap(), "stop:C".parse().unwrap(), &pattern);
    query.when = Some(When::Depart(time));
    assert!(!queries::searched(&atlas.router(), &query).unwrap().is_empty());
    let hopeless = Query { when: Some(When::Arrive(time)), horizon: Duration::from_secs(1), ..query };
    assert!(queries::cost(&mut atlas.router(), &hopeless).unwrap().is_none());
    assert!(queries::searched(&atlas.router(), &hopeless).is_ok());
}
