//! What a fault in a feed costs.

use crate::{built::assert_refused, feed::Feed};

/// `x` is sound. `y` is there to be spoilt.
fn feed(spoilt: &str) -> Feed {
    Feed::of(&["x A 08:00 B 08:10", spoilt])
}

fn sound() -> Feed {
    feed("y C 09:00 D 09:10 E 09:20")
}

/// The fault is counted once with its place, costs `y` at most, and is fatal in a strict build.
#[track_caller]
fn assert_skipped(feed: Feed, place: &str, from_c_to_e: &str) {
    let built = feed.try_build(false).unwrap();
    let [skipped] = &built.report.skipped[..] else { panic!("{:?}", built.report.skipped) };
    assert!(skipped.count == 1 && skipped.example.contains(place), "{skipped:?}");
    assert_eq!([built.arrival("A", "B", "08:00"), built.arrival("C", "E", "08:00")], ["08:10", from_c_to_e]);
    assert_refused(feed.try_build(true), &[place, "without --strict"]);
}

#[test]
fn a_dangling_reference_costs_only_its_row() {
    assert_skipped(feed("y C 09:00 Q 09:10 E 09:20"), "stop_times.txt line 5: stop_id \"Q\"", "09:20");
    assert_skipped(sound().add("stop_times.txt", "q,A,08:00,08:00,1"), "stop_times.txt line 7", "09:20");
    assert_skipped(sound().add("stops.txt", "F,,0,12,0,Q"), "stops.txt line 8", "09:20");
    assert_skipped(
        sound().with("transfers.txt", "from_stop_id,to_stop_id,transfer_type\nA,Q,3"),
        "transfers.txt line 2",
        "09:20",
    );
    let frequencies = "trip_id,start_time,end_time,headway_secs\nq,06:00:00,07:00:00,600";
    assert_skipped(sound().with("frequencies.txt", frequencies), "frequencies.txt line 2", "09:20");
}

#[test]
fn a_trip_without_its_route_or_service_is_left_out() {
    assert_skipped(sound().edit("trips.txt", "y,y,daily", "y,q,daily"), "trips.txt line 3: route_id", "never");
    assert_skipped(sound().edit("trips.txt", "y,y,daily", "y,y,q"), "trips.txt line 3: service_id", "never");
}

#[test]
fn a_trip_that_runs_backwards_is_left_out() {
    assert_skipped(feed("y C 09:00 D 08:50 E 09:20"), "stop_times.txt line 5", "never");
    assert_skipped(feed("y C 09:00 D 09:10-09:05 E 09:20"), "stop_times.txt line 5", "never");
}

#[test]
fn a_trip_that_cannot_be_ordered_or_timed_is_left_out() {
    assert_skipped(sound().edit("stop_times.txt", "09:20,3", "09:20,2"), "repeats a stop_sequence", "never");
    assert_skipped(feed("y C 09:00"), "fewer than two calls", "never");
    assert_skipped(feed("y C 09:00 E -"), "fewer than two stops", "never");
}

#[test]
fn untimed_ends_cost_only_those_calls() {
    assert_skipped(feed("y D - C 09:00 E 09:20 A -"), "stop_times.txt line 4", "09:20");
}

#[test]
fn a_headway_of_zero_gives_no_run() {
    let frequencies = "trip_id,start_time,end_time,headway_secs\ny,06:00:00,07:00:00,0";
    assert_skipped(sound().with("frequencies.txt", frequencies), "frequencies.txt line 2", "never");
}

#[test]
fn the_first_of_two_rows_with_one_id_is_kept() {
    assert_skipped(sound().add("stops.txt", "C,,0,12"), "stops.txt line 8", "09:20");
}

#[test]
fn a_row_that_is_merely_repeated_is_no_fault() {
    let feed =
        sound().add("stops.txt", "A,,0,10").add("trips.txt", "x,x,daily").add("stop_times.txt", "x,A,08:00,08:00,1");
    assert_eq!(feed.build().arrival("A", "B", "08:00"), "08:10");
}

#[test]
fn a_value_that_cannot_be_read_costs_its_row() {
    for (old, new) in [("D,09:10", "D,9.10"), ("D,09:10", "D,09:61:00"), ("09:10,2", "09:10,two")] {
        assert_skipped(sound().edit("stop_times.txt", old, new), "stop_times.txt line 5", "09:20");
    }
    for (table, row, place) in [
        ("routes.txt", "q,q,", "line 5"),
        ("routes.txt", "q,q,bus", "line 5"),
        ("routes.txt", ",q,3", "line 5"),
        ("stops.txt", "F,,139.7,35.7", "line 8"),
        ("calendar.txt", "q,2,1,1,1,1,1,1,20260101,20261231", "line 3"),
        ("calendar.txt", "q,1,1,1,1,1,1,1,20260101,03/04/2026", "line 3"),
    ] {
        assert_skipped(sound().add(table, row), &format!("{table} {place}"), "09:20");
    }
    for (table, text, from_c_to_e) in [
        ("transfers.txt", "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nD,D,2,-1", "09:20"),
        ("transfers.txt", "from_stop_id,to_stop_id,transfer_type\nD,D,9", "09:20"),
        ("calendar_dates.txt", "service_id,date,exception_type\ndaily,20260601,3", "09:20"),
        // A template's own times are no run.
        ("frequencies.txt", "trip_id,start_time,end_time,headway_secs\ny,noon,13:00:00,600", "never"),
    ] {
        assert_skipped(sound().with(table, text), &format!("{table} line 2"), from_c_to_e);
    }
}

#[test]
fn what_refers_to_an_unreadable_row_is_left_out_with_the_true_cause() {
    let built = sound().edit("routes.txt", "y,y,3", "y,y,").try_build(false).unwrap();
    assert_eq!([built.arrival("A", "B", "08:00"), built.arrival("C", "E", "08:00")], ["08:10", "never"]);
    assert!(built.report.skipped[1].example.contains("\"y\" has no route_type that can be read"));
}

#[test]
fn frequencies_do_not_count_from_a_first_call_that_cannot_be_read() {
    let frequencies = "trip_id,start_time,end_time,headway_secs\ny,10:00:00,10:01:00,600";
    let arrival =
        |trip| feed(trip).with("frequencies.txt", frequencies).try_build(false).unwrap().arrival("C", "E", "08:00");
    assert_eq!(["y D noon C 00:15 E 00:20", "y C 00:00 D noon E 00:20"].map(arrival), ["never", "10:20"]);
}

#[test]
fn a_needed_table_that_is_mostly_unreadable_stops_the_build_with_its_place_and_remedy() {
    for (table, old, new, words) in [
        ("stop_times.txt", ":", ".", ["line 2", "write 08:15:00"]),
        ("calendar.txt", "20261231", "03/04/2026", ["line 2", "day or the month"]),
        ("calendar.txt", "daily,1", "daily,2", ["line 2", "write 1 or 0"]),
        ("agency.txt", "Europe/Rome", "Rome", ["line 2", "such as Europe/Rome"]),
        ("routes.txt", ",3", ",bus", ["line 2", "route_type"]),
        ("stops.txt", ",0,10", ",139.7,35", ["line 2", "swapped"]),
        ("stops.txt", "stop_lat", "lat_stop", ["line 1", "no column `stop_lat`"]),
    ] {
        assert_refused(sound().edit(table, old, new).try_build(false), &[table, words[0], words[1]]);
    }
}

#[test]
fn a_missing_table_is_named() {
    for table in ["agency.txt", "stops.txt", "routes.txt", "trips.txt", "stop_times.txt", "calendar.txt"] {
        assert_refused(sound().without(table).try_build(false), &[table]);
    }
}

#[test]
fn a_feed_in_which_nothing_runs_is_refused() {
    assert_refused(sound().edit("calendar.txt", "1,1,1,1,1,1,1", "0,0,0,0,0,0,0").try_build(false), &["no trip runs"]);
}

#[test]
fn a_feed_that_went_through_a_spreadsheet_is_read() {
    let mut feed = sound().edit("calendar.txt", "20260101,20261231", "2026-01-01,31-Dec-2026");
    feed.0
        .values_mut()
        .for_each(|text| *text = format!("\u{feff}{}", text.replace(',', ";").replace('.', ",").replace('\n', "\r\n")));
    assert_eq!(feed.build().arrival("C", "E", "08:00"), "09:20");
}

#[test]
fn frequencies_count_from_the_first_stop_even_if_it_is_left_out() {
    let frequencies = "trip_id,start_time,end_time,headway_secs\ny,10:00:00,10:01:00,600";
    assert_skipped(feed("y Q 00:00 C 00:15 E 00:20").with("frequencies.txt", frequencies), "line 4", "10:20");
}

#[test]
fn a_code_that_gtfs_does_not_define_is_counted() {
    for (table, old, new, place) in [
        ("stop_times.txt", "09:00,1", "09:00,1,4", "line 4: pickup_type"),
        ("stop_times.txt", "09:20,3", "09:20,3,,4", "line 6: drop_off_type"),
        ("trips.txt", "y,y,daily", "y,y,daily,,3", "line 3: wheelchair_accessible"),
        ("trips.txt", "y,y,daily", "y,y,daily,,,3", "line 3: bikes_allowed"),
        ("stop_times.txt", "09:00,1", "09:00,1,no", "line 4: pickup_type"),
        ("stops.txt", "10.0459", "10.0459,5", "line 4: location_type"),
    ] {
        assert_skipped(sound().edit(table, old, new), place, "09:20");
    }
}

#[test]
fn an_agency_whose_time_zone_cannot_be_read_takes_the_first_ones() {
    assert_skipped(sound().add("agency.txt", "Trams,Europe/Rome\nShips,Asia/Nowhere"), "agency.txt line 4", "09:20");
}

#[test]
fn a_service_that_ends_before_it_starts_is_counted() {
    let feed = sound().add("calendar.txt", "back,1,1,1,1,1,1,1,20261231,20260101");
    assert_skipped(feed.edit("trips.txt", "y,y,daily", "y,y,back"), "calendar.txt line 3", "never");
}

#[test]
fn a_day_that_is_both_added_and_removed_is_removed() {
    for [first, second] in [[1, 2], [2, 1]] {
        let rows = format!("service_id,date,exception_type\nonce,20260601,{first}\nonce,20260601,{second}");
        let feed = sound().with("calendar_dates.txt", &rows).edit("trips.txt", "y,y,daily", "y,y,once");
        assert_skipped(feed, "calendar_dates.txt line 3", "never");
    }
}

#[test]
fn the_first_of_two_rules_for_one_change_is_kept() {
    let feed = Feed::of(&["x A 08:00 B 08:10", "y C 09:00 D 09:10", "z D 09:10 E 09:20"]);
    for rows in ["D,D,1\nD,D,3", ",,4,y,z\n,,5,y,z"] {
        let table = format!("from_stop_id,to_stop_id,transfer_type,from_trip_id,to_trip_id\n{rows}");
        assert_skipped(feed.clone().with("transfers.txt", &table), "transfers.txt line 3", "09:20");
    }
}

#[test]
fn a_reference_to_an_unusable_location_gives_the_true_cause() {
    let entrance = |feed: Feed| feed.add("stops.txt", "Q,,0,12,2");
    assert_skipped(entrance(feed("y C 09:00 Q 09:10 E 09:20")), "\"Q\" is neither a stop nor a station", "09:20");
    assert_skipped(entrance(sound()).add("stops.txt", "F,,0,12,0,Q"), "\"Q\" is neither a stop nor a station", "09:20");
    assert_skipped(sound().edit("stop_times.txt", "y,D", "y,"), "`stop_id` is blank", "09:20");
    let unplaced = sound().edit("stops.txt", "D,,0,10.135", "D,,,").try_build(false).unwrap();
    assert!(unplaced.report.skipped[1].example.contains("line 5: stop_id \"D\" has no coordinates"));
}
