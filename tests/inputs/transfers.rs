//! Changing between rides, and staying seated.

use crate::{built::build, feed::Feed, map::map_with};

/// `x` reaches `B` at 08:10. Trips leave `stop` 0, 1, 3 and 10 minutes later, and take an hour to `C`.
fn junction(stop: &str) -> Feed {
    let onward = [("y0", 10), ("y1", 11), ("y3", 13), ("z", 20)]
        .map(|(id, minute)| format!("{id} {stop} 08:{minute} C 09:{minute}"));
    Feed::of(&["x A 08:00 B 08:10", &onward[0], &onward[1], &onward[2], &onward[3]])
}

fn arrival(feed: Feed, transfers: &str) -> String {
    let header =
        "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,from_trip_id,to_trip_id";
    feed.with("transfers.txt", header).add("transfers.txt", transfers).build().arrival("A", "C", "08:00")
}

/// The same with `B` and `B2` as the platforms of the station `S`.
fn station(stop: &str) -> Feed {
    junction(stop).edit("stops.txt", "10.045\n", "10.045,0,S\n").edit(
        "stops.txt",
        "10.0459\n",
        "10.0459,0,S\nS,,0,10.0455,1\n",
    )
}

#[test]
fn a_change_takes_the_minimum_time_and_the_first_ride_none() {
    for (seconds, expected) in [(None, "09:11"), (Some(0), "09:10"), (Some(181), "09:20")] {
        let feed = build(|scratch, config| {
            (config.gtfs, config.min_change) = (vec![junction("B").write(scratch, "feed")], seconds)
        });
        assert_eq!(feed.unwrap().arrival("A", "C", "08:00"), expected);
    }
}

#[test]
fn a_walk_to_another_stop_comes_on_top_of_the_change() {
    assert_eq!(arrival(junction("B2"), ""), "09:13");
}

#[test]
fn a_stops_own_rule_replaces_the_minimum() {
    for (row, expected) in
        [("B,B,2,0", "09:10"), ("B,B,2,300", "09:20"), ("B,B,1", "09:10"), ("B,B,0", "09:11"), ("B,B,3", "never")]
    {
        assert_eq!(arrival(junction("B"), row), expected, "{row}");
    }
}

#[test]
fn a_pairs_rule_governs_the_whole_change_in_its_own_direction() {
    for (row, expected) in [("B,B2,2,60", "09:11"), ("B,B2,2,181", "09:20"), ("B,B2,3", "never"), ("B2,B,3", "09:13")] {
        assert_eq!(arrival(junction("B2"), row), expected, "{row}");
    }
}

#[test]
fn a_timed_transfer_is_made_however_long_the_walk() {
    for (row, expected) in
        [("B,B2,1", "09:10"), ("B,B2,1,300", "09:10"), ("B,B2,1,,,,x,y1", "09:11"), ("B2,B,1", "09:13")]
    {
        assert_eq!(arrival(junction("B2"), row), expected, "{row}");
    }
    assert_eq!(arrival(station("B2"), "S,S,1"), "09:10");
}

#[test]
fn a_timed_transfer_is_made_over_streets_too_but_shortens_no_other_walk() {
    let feed = junction("B2").with("transfers.txt", "from_stop_id,to_stop_id,transfer_type\nB,B2,1");
    let street = "node 1 4000,0\nnode 2 6000,0\nway 1 1,2 highway=residential";
    let town = map_with(street, |scratch, config| config.gtfs = vec![feed.write(scratch, "feed")]).unwrap();
    assert_eq!(town.arrival("A", "C", "08:00"), "09:10");
    assert_eq!(town.arrival("A", "B2", "08:00"), "08:11:13");
}

#[test]
fn a_stated_time_joins_stops_out_of_range() {
    assert_eq!(["", "B,D,2,600"].map(|row| arrival(junction("D"), row)), ["never", "09:20"]);
}

#[test]
fn a_ban_on_changing_leaves_the_walk_at_the_end() {
    let feed = junction("B2").with("transfers.txt", "from_stop_id,to_stop_id,transfer_type\nB,B2,3").build();
    assert_eq!(feed.arrival("A", "B2", "08:00"), "08:11:13");
}

#[test]
fn a_rule_for_routes_binds_only_them() {
    for (row, expected) in [("B,B,3,,x,y", "09:20"), ("B,B,2,120,,y", "09:13"), ("B,B,3,,z,y", "09:11")] {
        assert_eq!(arrival(junction("B"), row), expected, "{row}");
    }
}

#[test]
fn a_rule_for_trips_binds_only_them() {
    for (row, expected) in [("B,B,3,,,,x,y1", "09:13"), ("B,B,1,,,,x,y0", "09:10"), ("B,B,3,,,,x", "never")] {
        assert_eq!(arrival(junction("B"), row), expected, "{row}");
    }
}

#[test]
fn the_most_specific_rule_wins_in_any_order() {
    for (rows, expected) in [
        (["B,B,3", "B,B,2,0,x,z"], "09:20"),
        (["B,B,3,,x,y", "B,B,2,0,,,x,y3"], "09:13"),
        (["B,B,3,,x", "B,B,0,,x,y"], "09:11"),
        (["B,B,3,,x,y", "B,B,1,,,,,y0"], "09:10"),
    ] {
        assert_eq!(arrival(junction("B"), &rows.join("\n")), expected, "{rows:?}");
        assert_eq!(arrival(junction("B"), &[rows[1], rows[0]].join("\n")), expected, "{rows:?}");
    }
}

#[test]
fn a_stations_rule_holds_for_its_platforms_unless_they_have_their_own() {
    assert_eq!(["B", "B2"].map(|stop| arrival(station(stop), "S,S,2,300")), ["09:20"; 2]);
    assert_eq!(arrival(station("B2"), "S,S,2,300\nB,B2,2,30"), "09:11");
}

#[test]
fn a_station_stands_for_its_platforms() {
    let feed = station("B2").build();
    assert_eq!([feed.arrival("A", "S", "08:00"), feed.arrival("S", "C", "08:10")], ["08:10", "09:10"]);
}

fn block(next: &str) -> Feed {
    junction("B").edit("trips.txt", "x,x,daily", "x,x,daily,7").edit(
        "trips.txt",
        &format!("{next},y,daily"),
        &format!("{next},y,daily,7"),
    )
}

#[test]
fn staying_seated_in_a_block_takes_no_time_but_is_a_new_ride() {
    let feed = block("y0").build();
    assert_eq!(["ride", "ride{2}"].map(|pattern| feed.arrival_by(pattern, "A", "C", "08:00")), ["never", "09:10"]);
}

#[test]
fn staying_seated_is_no_change_that_a_rule_could_ban() {
    assert_eq!(arrival(block("y3"), "B,B,3"), "09:13");
}

#[test]
fn staying_seated_needs_no_alighting_or_boarding() {
    let feed = block("y0").edit("stop_times.txt", "x,B,08:10,08:10,2", "x,B,08:10,08:10,2,1,1").edit(
        "stop_times.txt",
        "y0,B,08:10,08:10,1",
        "y0,B,08:10,08:10,1,1,1",
    );
    assert_eq!(arrival(feed, ""), "09:10");
}

#[test]
fn a_seat_serves_only_those_on_its_own_trip() {
    let feed =
        block("y0").add("trips.txt", "z2,z,daily").add("stop_times.txt", "z2,D,08:00,08:00,1\nz2,B,08:10,08:10,2");
    assert_eq!(feed.build().arrival("D", "C", "08:00"), "09:11");
}

#[test]
fn a_blocks_next_trip_depends_on_the_day() {
    let feed = block("y3").add("calendar.txt", "tuesdays,0,1,0,0,0,0,0,20260101,20261231").edit(
        "trips.txt",
        "y0,y,daily",
        "y0,y,tuesdays,7",
    );
    let feed = feed.with("transfers.txt", "from_stop_id,to_stop_id,transfer_type\nB,B,3").build();
    assert_eq!(["08:00", "2026-06-02T08:00"].map(|time| feed.arrival("A", "C", time)), ["09:13", "2026-06-02T09:10"]);
}

#[test]
fn types_4_and_5_allow_and_forbid_staying_seated() {
    assert_eq!(arrival(junction("B"), ",,4,,,,x,y0"), "09:10");
    assert_eq!(arrival(junction("B2"), "B,B2,4,,,,x,y0"), "09:10");
    assert_eq!(arrival(block("y0"), ",,5,,,,x,y0"), "09:11");
}

#[test]
fn a_recommended_change_keeps_its_minimum_time() {
    for (row, expected) in [("B,B,0,300", "09:20"), ("B,B,,120", "09:13"), ("B,B,0,0", "09:11")] {
        assert_eq!(arrival(junction("B"), row), expected, "{row}");
    }
}

#[test]
fn a_recommended_change_need_not_name_its_stops() {
    let feed = junction("B").with("transfers.txt", "from_trip_id,to_trip_id,transfer_type\nx,y3,0").build();
    assert_eq!((feed.arrival("A", "C", "08:00"), feed.skipped("without stops")), ("09:11".into(), 1));
}

#[test]
fn linked_trips_overrule_the_block_on_their_days() {
    let feed = block("y0").add("calendar.txt", "mondays,1,0,0,0,0,0,0,20260101,20261231");
    let feed = feed.add("trips.txt", "w,x,mondays").add("stop_times.txt", "w,D,08:00,08:00,1\nw,B,08:10,08:10,2");
    let feed = feed.edit("trips.txt", "z,z,daily", "z,z,mondays");
    for row in ["x,z,4", "x,z,5", "w,y0,4"] {
        let feed = feed.clone().with("transfers.txt", &format!("from_trip_id,to_trip_id,transfer_type\n{row}")).build();
        let arrivals = ["08:00", "2026-06-02T08:00"].map(|time| feed.arrival("A", "C", time));
        assert_eq!(arrivals, ["09:11", "2026-06-02T09:10"], "{row}");
    }
}

#[test]
fn a_seat_is_kept_into_the_next_service_day_and_from_a_frequency() {
    let overnight = Feed::of(&["x A 23:50 B 24:10", "y B 00:10 C 00:30"]);
    let frequent = Feed::of(&["x A 00:00 B 00:10", "y B 00:10 C 00:30"])
        .with("frequencies.txt", "trip_id,start_time,end_time,headway_secs\nx,24:00:00,24:01:00,600");
    for feed in [overnight, frequent] {
        assert_eq!(feed.build().arrival("A", "C", "23:00"), "never");
        let feed = feed.with("transfers.txt", "from_trip_id,to_trip_id,transfer_type\nx,y,4").build();
        assert_eq!(feed.arrival("A", "C", "23:00"), "2026-06-02T00:30");
        assert_eq!(feed.seats("A", "C", "23:00"), [false, true]);
    }
}

#[test]
fn a_run_by_frequency_goes_on_as_the_next_that_leaves_where_it_ends() {
    let feed = Feed::of(&["x A 06:00 B 06:15", "y B 06:00 C 06:05 A 06:15"]).edit("trips.txt", "daily", "daily,k");
    let headways = "trip_id,start_time,end_time,headway_secs\nx,06:00:00,12:00:00,300\ny,06:00:00,12:00:00,300";
    let feed = feed.with("frequencies.txt", headways).build();
    assert_eq!((feed.arrival("A", "C", "08:00"), feed.seats("A", "C", "08:00")), ("08:20".into(), vec![false, true]));
}

#[test]
fn a_block_goes_on_from_another_platform_without_a_walk_but_only_for_its_own_riders() {
    let feed = Feed::of(&["x A 08:00 P 08:10", "x2 A 08:02 P 08:12", "y Q 08:13 C 08:20", "y2 Q 08:30 C 08:40"])
        .add("stops.txt", "S,,0,10.06,1\nP,,0,10.06,0,S\nQ,,0,10.0602,0,S");
    let blocks = [("x,x", "k"), ("y,y", "k"), ("x2,x", "l"), ("y2,y", "l")];
    let in_block =
        |feed: Feed, (trip, block)| feed.edit("trips.txt", &format!("{trip},daily"), &format!("{trip},daily,{block}"));
    let feed = blocks.into_iter().fold(feed, in_block).build();
    assert_eq!(["08:00", "08:01"].map(|time| feed.arrival_by("ride ride", "A", "C", time)), ["08:20", "08:40"]);
    assert_eq!(feed.seats("A", "C", "08:01"), [false, true]);
}

#[test]
fn directions_say_to_stay_seated_also_where_there_would_be_time_to_change() {
    let feed = Feed::of(&["x A 08:00 B 08:10", "y B 08:20 C 08:30"]);
    assert_eq!(feed.build().seats("A", "C", "08:00"), [false, false]);
    let lines = feed.edit("trips.txt", "daily", "daily,k").build().told("A", "C", "08:00");
    assert_eq!(
        lines[2..4],
        ["stay on board at B (08:10)", "stay seated as it goes on as bus y towards C, 1 stop, 10 min"]
    );
}
