//! When trips run, and what a ride is tagged with.

use crate::{built::assert_refused, feed::Feed};

fn morning_bus() -> Feed {
    Feed::of(&["x A 08:00 B 08:10"])
}

#[test]
fn a_service_runs_on_its_weekdays_with_its_exceptions() {
    let feed = morning_bus()
        .edit("calendar.txt", "1,1,1,1,1,1,1", "1,0,1,0,0,0,0")
        .with("calendar_dates.txt", "service_id,date,exception_type\ndaily,20260603,2\ndaily,20260605,1")
        .build();
    let runs = |day: &u32| feed.arrival("A", "B", &format!("2026-06-{day:02}T07:00")) != "never";
    assert_eq!((1..=10).filter(runs).collect::<Vec<_>>(), [1, 5, 8, 10]);
}

#[test]
fn dates_alone_make_a_calendar() {
    let feed = morning_bus().with("calendar_dates.txt", "service_id,date,exception_type\ndaily,20260601,1");
    for feed in [feed.clone().without("calendar.txt"), feed.with("calendar.txt", "")] {
        assert_eq!(feed.build().arrival("A", "B", "07:00"), "08:10");
    }
}

#[test]
fn a_service_may_run_until_further_notice() {
    let feed = morning_bus().edit("calendar.txt", "20261231", "99991231").build();
    assert_eq!(feed.arrival("A", "B", "2090-07-01T07:00"), "2090-07-01T08:10");
    assert!(feed.report.warnings.is_empty());
}

#[test]
fn a_query_outside_the_feed_gives_its_dates() {
    for depart in ["2025-06-01T08:00", "2027-06-01T08:00"] {
        let feed = morning_bus().build();
        assert_refused(
            feed.ask("stop:A", "stop:B", "transit", Some(depart)),
            &[&depart[..10], "2026-01-01", "2026-12-31"],
        );
    }
}

#[test]
fn an_expired_feed_gets_a_warning() {
    let feed = morning_bus().edit("calendar.txt", "2026", "2019").build();
    assert!(feed.report.warnings[0].contains("expired on 2019-12-31"), "{:?}", feed.report.warnings);
}

#[test]
fn a_time_past_midnight_belongs_to_the_day_before() {
    let sundays = Feed::of(&["x A 24:30 B 25:10"]).edit("calendar.txt", "1,1,1,1,1,1,1", "0,0,0,0,0,0,1");
    assert_eq!(sundays.build().arrival("A", "B", "00:15"), "01:10");
}

#[test]
fn a_journey_may_wait_into_the_next_day() {
    assert_eq!(morning_bus().build().arrival("A", "B", "22:00"), "2026-06-02T08:10");
}

#[test]
fn when_the_clocks_change_times_count_from_noon_less_twelve_hours() {
    let feed = Feed::of(&["x1 A 01:00 B 01:10", "x2 A 08:00 B 08:10"]).build();
    assert_eq!(feed.arrival("A", "B", "2026-03-28T23:30"), "2026-03-29T00:10");
    assert_eq!(feed.arrival("A", "B", "2026-03-29T07:00"), "2026-03-29T08:10");
    let night = feed.ask("stop:A", "stop:B", "transit", Some("2026-10-25T00:30")).unwrap().unwrap();
    assert_eq!((night.arrive().unwrap().clock(), night.cost()), ((2, 10, 0), 100.0 * 60.0));
    assert_eq!(feed.arrival("A", "B", "2026-10-25T07:00"), "2026-10-25T08:10");
}

#[test]
fn frequencies_run_from_their_start_until_before_their_end() {
    let rows = "trip_id,start_time,end_time,headway_secs\nx,06:00:00,07:00:00,1200\nx,17:05:00,17:06:00,600";
    let feed = morning_bus().with("frequencies.txt", rows).build();
    assert_eq!(
        ["05:00", "06:01", "06:40", "06:41"].map(|time| feed.arrival("A", "B", time)),
        ["06:10", "06:30", "06:50", "17:15"]
    );
}

#[test]
fn blank_times_are_filled_in_by_distance() {
    let feed = Feed::of(&["x A 08:00 B - D - E 08:40"]).build();
    assert_eq!(["B", "D"].map(|stop| feed.arrival("A", stop, "08:00")), ["08:10", "08:30"]);
}

#[test]
fn the_feeds_own_distances_come_first() {
    let rows = "trip_id,stop_id,arrival_time,departure_time,stop_sequence,shape_dist_traveled
                x,A,08:00:00,08:00:00,1,0\nx,B,,,2,9\nx,C,08:10:00,08:10:00,3,10";
    assert_eq!(morning_bus().with("stop_times.txt", rows).build().arrival("A", "B", "08:00"), "08:09");
}

#[test]
fn one_time_of_a_call_stands_for_both() {
    assert_eq!(Feed::of(&["x A -08:00 B 08:10-"]).build().arrival("A", "B", "08:00"), "08:10");
}

#[test]
fn calls_are_ordered_by_their_sequence() {
    let rows =
        "trip_id,stop_id,arrival_time,departure_time,stop_sequence\nx,B,8:10:00,8:10:00,100\nx,A,8:00:00,8:00:00,20";
    assert_eq!(morning_bus().with("stop_times.txt", rows).build().arrival("A", "B", "08:00"), "08:10");
}

#[test]
fn a_later_express_overtakes_the_slow_trip() {
    let feed = Feed::of(&["x1 A 08:00 B 08:30 C 09:00", "x2 A 08:05 B 08:15 C 08:25"]).build();
    assert_eq!(feed.arrival_by("ride", "A", "C", "08:00"), "08:25");
}

#[test]
fn a_ride_stays_on_its_own_vehicle() {
    let feed = Feed::of(&["x1 B 08:05-08:15 C 08:20", "x2 A 08:00 B 08:10-08:20 C 08:30"]).build();
    assert_eq!(["ride", "ride{2}"].map(|pattern| feed.arrival_by(pattern, "A", "C", "08:00")), ["08:30", "08:20"]);
}

#[test]
fn a_loop_is_boarded_at_either_of_its_calls() {
    let feed = Feed::of(&["x A 08:00 B 08:10 C 08:20 B 08:30 D 08:40"]).build();
    assert_eq!([feed.arrival("B", "D", "08:25"), feed.arrival("C", "B", "08:00")], ["08:40", "08:30"]);
}

#[test]
fn only_type_1_forbids_boarding_or_alighting() {
    for (types, expected) in [("1,0", ["08:10", "never"]), ("0,1", ["never", "08:20"]), ("2,3", ["08:10", "08:20"])] {
        let feed = Feed::of(&["x A 08:00 B 08:10 C 08:20"])
            .edit("stop_times.txt", "08:10,2", &format!("08:10,2,{types}"))
            .build();
        assert_eq!([feed.arrival("A", "B", "08:00"), feed.arrival("B", "C", "08:00")], expected, "{types}");
    }
}

#[test]
fn basic_and_extended_route_types_name_the_vehicle() {
    let types = [
        (0, "tram"),
        (1, "metro"),
        (2, "rail"),
        (4, "ferry"),
        (11, "bus"),
        (109, "rail"),
        (401, "metro"),
        (700, "bus"),
        (900, "tram"),
        (1200, "ferry"),
        (1400, "funicular"),
        (9999, "other"),
    ];
    for (code, vehicle) in types {
        let feed = morning_bus().edit("routes.txt", "x,x,3", &format!("x,x,{code}")).build();
        assert_eq!(feed.arrival_by(&format!("ride[{vehicle}]"), "A", "B", "08:00"), "08:10", "{code}");
    }
}

#[test]
fn a_ride_is_tagged_with_its_route_and_its_flags() {
    let feed = Feed::of(&["x A 08:00 B 08:10", "y A 08:00 B 08:20", "z A 08:00 B 08:30"])
        .edit("trips.txt", "x,x,daily", "x,x,daily,,2,0")
        .edit("trips.txt", "y,y,daily", "y,y,daily,,1,2")
        .edit("trips.txt", "z,z,daily", "z,z,daily,,0,1")
        .edit("routes.txt", "z,z,", "z,Night 7,")
        .build();
    let patterns = ["ride[wheelchair]", "ride[bicycle]", "ride[route=\"Night 7\"]", "ride[!route=x]"];
    assert_eq!(
        patterns.map(|pattern| feed.arrival_by(pattern, "A", "B", "08:00")),
        ["08:20", "08:30", "08:30", "08:20"]
    );
}

/// `x` leaves `A` at 08:00 and reaches `C` at 08:20, with these rows besides.
fn flexible(rows: &str) -> Feed {
    let header = "trip_id,stop_sequence,stop_id,arrival_time,departure_time,location_id,location_group_id,\
                  start_pickup_drop_off_window,end_pickup_drop_off_window";
    morning_bus().with("stop_times.txt", &format!("{header}\nx,1,A,08:00,08:00\nx,9,C,08:20,08:20\n{rows}"))
}

#[test]
fn an_on_demand_call_is_counted_and_neither_a_fault_nor_a_scheduled_call() {
    for place in ["B,,,,", ",,,zone,", ",,,,group"] {
        let feed = flexible(&format!("x,2,{place},08:00,08:20")).build();
        assert_eq!(["B", "C"].map(|stop| feed.arrival("A", stop, "08:00")), ["never", "08:20"], "{place}");
        assert_eq!(feed.skipped("on-demand"), 1);
    }
}

#[test]
fn a_trip_that_runs_only_on_demand_is_no_fault() {
    let feed = flexible("y,1,D,,,,,06:00,20:00\ny,2,E,,,,,06:00,20:00").add("trips.txt", "y,y,daily").build();
    assert_eq!((feed.arrival("D", "E", "08:00"), feed.skipped("on-demand")), ("never".into(), 2));
}

#[test]
fn a_feed_that_runs_only_on_demand_is_refused_as_such() {
    let rows = "trip_id,stop_sequence,location_id,start_pickup_drop_off_window\nx,1,zone,06:00\nx,2,zone,06:00";
    let feed = morning_bus().with("stop_times.txt", rows).with("locations.geojson", "{}");
    for feed in [feed.clone(), feed.without("stops.txt")] {
        assert_refused(feed.try_build(true), &["on demand"]);
    }
}

#[test]
fn the_departure_time_column_may_be_missing() {
    let rows = "trip_id,stop_id,arrival_time,stop_sequence\nx,A,08:00:00,1\nx,B,08:10:00,2";
    assert_eq!(morning_bus().with("stop_times.txt", rows).build().arrival("A", "B", "08:00"), "08:10");
}
