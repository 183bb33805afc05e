//! How snapshots are read and matched, and what a traveller is told of them.

use crate::{
    built::{Built, assert_refused, build},
    feed::Feed,
    map::{at, map_with},
    support::realtime::*,
};
use wayword_runtime::{Atlas, Snapshot};

pub const DATE: &str = "20260601";

/// On that day in Rome.
pub fn unix(clock: &str) -> i64 {
    let (hours, minutes) = clock.split_once(':').unwrap();
    1_780_264_800 + hours.parse::<i64>().unwrap() * 3600 + minutes.parse::<i64>().unwrap() * 60
}

pub fn line() -> Feed {
    Feed::of(&["x A 08:00 B 08:10-08:12 C 08:20 D 08:30", "x9 A 08:50 B 09:00 C 09:10 D 09:20"])
}

impl Built {
    pub fn live(mut self, entities: impl IntoIterator<Item = Message>) -> Self {
        self.atlas = self.atlas.with_live([&Snapshot::new(snapshot(unix("07:50"), entities)).unwrap()]).unwrap();
        self
    }

    /// The updates that are followed, unmatched and unreadable.
    fn counts(&self) -> [usize; 3] {
        self.atlas.live().map(|live| [live.trips, live.unmatched, live.unreadable]).unwrap()
    }
}

/// When `x` leaves `A` and `B`, and reaches `C` and `D`.
fn times(calls: impl IntoIterator<Item = Message>) -> String {
    let built = line().build().live([update(trip("x", DATE), calls)]);
    let route = built.journey("A", "D", "07:00");
    let stops = route.legs().next().unwrap().ride().unwrap().stops().enumerate();
    let clocks = stops.map(|(at, stop)| if at < 2 { stop.depart } else { stop.arrive }.to_string()[11..16].to_owned());
    Vec::from_iter(clocks).join(" ")
}

#[test]
fn a_delay_carries_on_until_the_next_update_or_no_data() {
    assert_eq!(times([call(2).arrives(delay(300))]), "08:00 08:17 08:25 08:35");
    assert_eq!(times([call(2).arrives(delay(300)), call(4).arrives(delay(60))]), "08:00 08:17 08:25 08:31");
    assert_eq!(times([call(2).arrives(delay(300)), call(3).marked(NO_DATA)]), "08:00 08:17 08:20 08:30");
    assert_eq!(times([call(1).departs(delay(300)), call(2).marked(SKIPPED)]), "08:05 08:17 08:25 08:35");
    assert_eq!(times([call_at("B").departs(time(unix("08:14")).number(1, 600))]), "08:00 08:14 08:22 08:32");
}

#[test]
fn no_time_runs_backwards_and_a_stated_one_wins() {
    assert_eq!(times([call(3).arrives(time(unix("08:05")))]), "08:00 08:05 08:05 08:15");
    assert_eq!(times([call(1).departs(delay(900)), call(4).arrives(delay(0))]), "08:15 08:27 08:30 08:30");
    assert_eq!(times([call(2).departs(delay(900)), call(3).marked(NO_DATA)]), "08:00 08:27 08:27 08:30");
    assert_eq!(times([call(2).departs(delay(900)), call(3).arrives(delay(0))]), "08:00 08:27 08:27 08:30");
}

#[test]
fn a_vehicle_that_is_early_at_its_first_stop_waits_there() {
    assert_eq!(times([call(1).arrives(time(unix("07:50")))]), "08:00 08:12 08:20 08:30");
    assert_eq!(times([call(1).arrives(delay(300)).departs(delay(60))]), "08:01 08:13 08:21 08:31");
}

#[test]
fn a_stop_counts_before_a_sequence_that_disagrees_with_it() {
    assert_eq!(times([call(1).text(4, "C").arrives(delay(300))]), "08:00 08:12 08:25 08:35");
}

#[test]
fn a_run_is_found_without_its_date_or_without_its_id() {
    let by_start = Message::default().on_route("x").starting("8:00:00").text(3, DATE);
    for named in [trip("x", ""), by_start] {
        let built = line().build().live([named.calling([]).number(5, 120).entity()]);
        assert_eq!(
            ["07:00", "2026-06-02T07:00"].map(|time| built.arrival("A", "D", time)),
            ["08:32", "2026-06-02T08:30"]
        );
    }
    let overnight =
        Feed::of(&["x A 31:40 B 32:00"]).build().live([update(trip("x", ""), [call(2).arrives(delay(60))])]);
    assert_eq!(overnight.arrival("A", "B", "07:00"), "08:01");
}

#[test]
fn a_vehicle_that_runs_by_headway_takes_the_place_of_the_nearest_run() {
    let feed = Feed::of(&["x A 00:00 B 00:10"])
        .with("frequencies.txt", "trip_id,start_time,end_time,headway_secs\nx,08:00:00,09:00:00,1200");
    let built = feed.build().live(["08:17:00", "08:24:00"].map(|start| update(trip("x", DATE).starting(start), [])));
    assert_eq!(
        ["08:00", "08:01", "08:18", "08:25"].map(|time| built.arrival("A", "B", time)),
        ["08:10", "08:27", "08:34", "08:50"]
    );
}

#[test]
fn a_replacement_or_another_platform_changes_where_a_run_calls() {
    let calls = [("A", "08:00"), ("E", "08:15")].map(|(stop, clock)| call_at(stop).departs(time(unix(clock))));
    let replaced = line().build().live([update(trip("x", DATE).is(REPLACEMENT), calls)]);
    assert_eq!(["E", "D"].map(|to| replaced.arrival("A", to, "07:00")), ["08:15", "09:20"]);
    let moved = line().build().live([update(trip("x", DATE), [call(2).with(6, Message::default().text(1, "B2"))])]);
    assert_eq!(moved.arrival_by("[ride]", "A", "B2", "07:00"), "08:10");
    assert_eq!(moved.arrival_by("[ride]", "A", "B", "07:00"), "09:00");
}

#[test]
fn what_matches_nothing_or_makes_no_sense_is_counted_and_changes_nothing() {
    let late = || [call(2).arrives(delay(300))];
    let unmatched = [
        update(trip("w", DATE), late()),
        update(trip("x", "20270601"), late()),
        update(trip("x", DATE), [call(77).arrives(delay(300))]),
        update(trip("new", DATE).is(ADDED).on_route("x"), [call_at("nowhere").arrives(time(unix("08:00")))]),
        alert("Closed", Message::default().text(5, "nowhere"), None),
    ];
    let unreadable = [i64::MAX, i64::MIN, unix("08:10") * 1000]
        .map(|moment| update(trip("x", DATE), [call(2).arrives(time(moment))]));
    let built = line().build().live(unmatched.into_iter().chain(unreadable).chain([Message(vec![0x1a, 9])]));
    assert_eq!((built.counts(), built.arrival("A", "D", "07:00")), ([0, 5, 4], "08:30".into()));
}

#[test]
fn directions_tell_of_delays_cancellations_and_skipped_stops() {
    let cancelled = |how| update(trip("x", DATE).is(how), []);
    let late = || update(trip("x9", DATE), [call(1).departs(delay(290)), call(2).marked(SKIPPED)]);
    let told = line().build().live([cancelled(CANCELED), late()]).told("A", "D", "07:00");
    assert_eq!(told[2..5], ["running 5 min late", "the 08:00 is cancelled", "does not stop at B"]);
    assert!(!line().build().live([cancelled(DELETED), late()]).told("A", "D", "07:00").concat().contains("cancelled"));
}

#[test]
fn a_late_vehicle_keeps_its_riders_seated_and_its_stops_are_listed_once() {
    let feed = Feed::of(&["x A 08:00 B 08:10", "y B 08:15 C 08:25", "z D 08:00 B 08:20"]);
    let feed = feed.edit("trips.txt", "x,daily", "x,daily,k").edit("trips.txt", "y,daily", "y,daily,k");
    let built = feed
        .build()
        .live([("x", 600), ("y", 300)].map(|(id, late)| update(trip(id, DATE), [call(1).departs(delay(late))])));
    assert_eq!((built.arrival("A", "C", "08:00"), built.seats("A", "C", "08:00")), ("08:30".into(), vec![false, true]));
    assert!(built.journey("A", "C", "08:00").legs().all(|leg| leg.ride().unwrap().stops().len() == 2));
    assert_eq!(built.arrival("D", "C", "08:00"), "never");
}

#[test]
fn an_alert_is_shown_where_all_its_conditions_hold() {
    let selector = Message::default;
    let alerts = [
        alert("line", selector().text(2, "x"), None),
        alert("other line", selector().text(2, "y"), None),
        alert("boarding", selector().text(2, "x").text(5, "A"), None),
        alert("passing", selector().text(5, "B"), None),
        alert("trip", selector().with(4, trip("x", DATE)), None),
        alert("other trip", selector().with(4, trip("x9", "")), None),
        alert("buses", selector().number(3, 3), None),
        alert("trams", selector().number(3, 0), None),
        alert("now", selector().text(2, "x"), Some([unix("08:25"), unix("09:00")])),
        alert("over", selector().text(2, "x"), Some([unix("07:00"), unix("08:00")])),
    ];
    let told = line().build().live(alerts).told("A", "D", "07:00");
    let shown = Vec::from_iter(told.iter().filter_map(|line| line.strip_prefix("alert: ")));
    assert_eq!(shown, ["line", "boarding", "trip", "buses", "now"]);
}

#[test]
fn with_several_feeds_a_snapshot_must_name_its_own() {
    let other = Feed::of(&["x D 08:00 E 08:10"]);
    let mut built =
        build(|scratch, config| config.gtfs = vec![line().write(scratch, "north"), other.write(scratch, "south")])
            .unwrap();
    let late = Snapshot::new(snapshot(0, [update(trip("x", DATE), [call(1).departs(delay(60))])])).unwrap();
    assert_refused(built.atlas.with_live([&late]), &["FEED=", "north, south"]);
    assert_refused(built.atlas.with_live([&late.clone().for_feed("west")]), &["north, south"]);
    built.atlas = built.atlas.with_live([&late.for_feed("south")]).unwrap();
    assert_eq!(
        [built.arrival("north:A", "north:B", "07:00"), built.arrival("south:D", "south:E", "07:00")],
        ["08:10", "08:11"]
    );
}

#[test]
fn anything_but_a_whole_snapshot_is_refused() {
    let whole = snapshot(1, [update(trip("x", DATE), [])]);
    let differential = Message::default().with(1, Message::default().text(1, "2.0").number(2, 1));
    assert_refused(Snapshot::new(&whole[..whole.len() - 1]), &["cut short"]);
    assert_refused(Snapshot::new(differential.0), &["DIFFERENTIAL"]);
    for (text, words) in [
        ("", "empty"),
        ("\n<html>503</html>", "web page"),
        ("Too many requests", "neither"),
        (r#"{"header":{},"entity":[]}"#, "protocol buffers"),
        (r#"{"data":{"stations":[{"station_id":"1","lat":0}]}}"#, "station_status.json"),
    ] {
        assert_refused(Snapshot::new(text), &[words]);
    }
}

#[test]
fn a_blob_of_format_1_must_be_built_again() {
    let atlas = Atlas::open("tests/golden/format-1-map.wayword").unwrap();
    assert_refused(atlas.with_live([&Snapshot::new(snapshot(1, [])).unwrap()]), &["no trip ids", "build it again"]);
}

#[test]
fn a_station_without_bikes_or_docks_is_passed_over_by_every_engine() {
    let station = |(id, east)| {
        let position = at(east, 0);
        let (lat, lon) = position.split_once(',').unwrap();
        format!(r#"{{"station_id":{id},"lat":{lat},"lon":{lon}}}"#)
    };
    let stations = [(1, 100), (2, 1100), (3, 4900), (4, 5900)].map(station).join(",");
    let built = map_with(
        "node 1 0,0\n node 2 6000,0\n node 3 110,0 amenity=bicycle_rental\n way 1 1,2 highway=residential",
        |scratch, config| {
            config.gbfs = vec![scratch.write("stations.json", format!(r#"{{"data":{{"stations":[{stations}]}}}}"#))];
            config.pattern = vec!["walk rental walk".into(), "walk".into(), "bike".into()];
            config.index = vec!["all".into()];
        },
    );
    let stored = built.unwrap().atlas;
    let cycled = |rows: &str| {
        let status = format!(r#"{{"last_updated":"2026-06-01T08:00:00+02:00","data":{{"stations":[{rows}]}}}}"#);
        let atlas = stored.with_live([&Snapshot::new(status).unwrap()]).unwrap();
        assert_eq!(atlas.live().unwrap().time.unwrap().unix_millis(), 1000 * unix("08:00"));
        let mut lengths = Vec::new();
        for text in ["walk rental walk", "walk rental[!toll] walk"] {
            let pattern = atlas.pattern(text).unwrap();
            let query = wayword_runtime::Query::new("node:1".parse().unwrap(), "node:2".parse().unwrap(), &pattern);
            let routes = wayword_runtime::Engine::all()
                .filter_map(|engine| atlas.router().route(&query.clone().engine(engine)).ok());
            lengths.extend(routes.map(|route| (route.unwrap().legs().nth(1).unwrap().meters() / 100.0).round()));
        }
        lengths.dedup();
        lengths
    };
    assert_eq!(cycled(r#"{"station_id":"1","num_bikes_available":2,"num_docks_available":0}"#), [58.0]);
    assert_eq!(cycled(r#"{"station_id":"1","num_vehicles_available":0}"#), [48.0]);
    assert_eq!(cycled(r#"{"station_id":1,"num_bikes_available":"2","is_renting":0}"#), [48.0]);
    assert_eq!(cycled(r#"{"station_id":"4","num_bikes_available":9,"num_docks_available":0}"#), [48.0]);
    assert_eq!(
        cycled(r#"{"station_id":1,"is_renting":true,"is_installed":false},{"station_id":4,"is_returning":false}"#),
        [38.0]
    );
}
