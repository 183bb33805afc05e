//! Stops that bar wheelchairs.

use crate::{
    built::{Built, assert_refused},
    feed::Feed,
};

/// Every trip takes wheelchairs and is in block 7. `B` is a platform of `S`, and the codes are theirs.
fn feed(trips: &[&str], platform_code: &str, station_code: &str) -> Feed {
    Feed::of(trips)
        .edit("trips.txt", "daily", "daily,7,1")
        .edit("stops.txt", "parent_station", "parent_station,wheelchair_boarding")
        .edit("stops.txt", "10.045\n", &format!("10.045,0,S,{platform_code}\nS,,0,10.045,1,,{station_code}\n"))
}

const THROUGH: [&str; 1] = ["x A 08:00 B 08:10 C 08:20 D 08:30"];

/// The pairs of stops that the pattern joins.
fn rides(feed: &Built, pattern: &str) -> String {
    let pairs = ["AB", "AC", "AD", "BC", "BD", "CD"].into_iter();
    let served = pairs.filter(|pair| feed.arrival_by(pattern, &pair[..1], &pair[1..], "08:00") != "never");
    served.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_wheelchair_passes_a_barred_stop_but_gets_neither_on_nor_off() {
    let feed = feed(&THROUGH, "2", "").build();
    assert_eq!(rides(&feed, "ride[wheelchair]"), "AC AD CD");
    assert_eq!(rides(&feed, "ride[!wheelchair]"), "AB BC BD");
    assert_eq!(rides(&feed, "ride"), "AB AC AD BC BD CD");
}

#[test]
fn anyone_else_rides_from_one_barred_stop_to_another() {
    let feed = feed(&THROUGH, "2", "").edit("stops.txt", "10.135", "10.135,,,2").build();
    assert_eq!(rides(&feed, "ride[wheelchair]"), "AC");
    assert_eq!(rides(&feed, "ride[!wheelchair]"), "AB AD BC BD CD");
}

#[test]
fn a_platform_that_does_not_say_is_as_its_station_says() {
    for (platform, station, expected) in
        [("", "2", "never"), ("0", "2", "never"), ("1", "2", "08:10"), ("2", "1", "never"), ("0", "", "08:10")]
    {
        let feed = feed(&THROUGH, platform, station).build();
        assert_eq!(feed.arrival_by("ride[wheelchair]", "A", "B", "08:00"), expected, "{platform:?} in {station:?}");
    }
}

#[test]
fn a_wheelchair_stays_seated_at_a_barred_stop_whether_or_not_others_could_change() {
    for onward in ["y B 08:10 C 08:30", "y B 08:20 C 08:30"] {
        let feed = feed(&["x A 08:00 B 08:10", onward], "2", "").build();
        assert_eq!(rides(&feed, "transit[wheelchair]"), "AC", "{onward}");
        assert_eq!(feed.arrival_by("transit[wheelchair]", "A", "C", "08:00"), "08:30", "{onward}");
    }
}

#[test]
fn a_wheelchair_does_not_change_vehicles_at_a_barred_stop() {
    // Two vehicles run the same two lines, and the second overtakes the first during its break.
    let trips = ["x1 A 08:00 B 08:10", "y1 B 08:50 C 09:00", "x2 A 07:50 B 08:00", "y2 B 08:20 C 08:30"];
    let feed = feed(&trips, "2", "").edit("trips.txt", "2,x,daily,7", "2,x,daily,8");
    let feed = feed.edit("trips.txt", "2,y,daily,7", "2,y,daily,8").build();
    let arrivals = ["transit", "transit[wheelchair]"].map(|pattern| feed.arrival_by(pattern, "A", "C", "08:00"));
    assert_eq!(arrivals, ["08:30", "09:00"]);
}

#[test]
fn an_undefined_code_is_counted_and_reads_as_blank() {
    for code in ["3", "no"] {
        let feed = feed(&THROUGH, code, "2");
        assert_refused(feed.try_build(true), &["stops.txt line 3", "wheelchair_boarding"]);
        let built = feed.try_build(false).unwrap();
        assert_eq!(built.skipped("codes"), 1);
        assert_eq!(rides(&built, "ride[wheelchair]"), "AC AD CD");
    }
}
