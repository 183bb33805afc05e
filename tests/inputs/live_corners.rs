//! The corners of GTFS-Realtime's specification: what is unknown, trips with their own timetable, and updates that collide.

use crate::{
    built::Built,
    feed::Feed,
    live::{DATE, line, unix},
    support::realtime::*,
};

fn by_headway() -> Built {
    let frequencies = "trip_id,start_time,end_time,headway_secs\nx,08:00:00,09:00:00,1200";
    Feed::of(&["x A 00:00 B 00:10"]).with("frequencies.txt", frequencies).build()
}

fn departure_delays(entity: Message) -> Vec<Option<i64>> {
    let built = line().build().live([entity]);
    let route = built.journey("A", "D", "07:00");
    route.legs().next().unwrap().ride().unwrap().stops().map(|stop| stop.depart_delay).collect()
}

#[test]
fn no_delay_is_known_before_the_first_update_or_after_no_data() {
    let calls = [call(2).departs(delay(0)), call(4).marked(NO_DATA)];
    assert_eq!(departure_delays(update(trip("x", DATE), calls)), [None, Some(0), Some(0), None]);
}

#[test]
fn a_trips_own_delay_holds_until_a_call_has_one() {
    let entity = trip("x", DATE).calling([call(2), call(3).arrives(delay(120))]).number(5, 60).entity();
    assert_eq!(departure_delays(entity), [60, 60, 120, 120].map(Some));
}

#[test]
fn a_stop_without_a_sequence_is_found_by_its_time_and_a_stray_one_replaces_none() {
    let late = [call_at("B").arrives(time(unix("08:35")))];
    let looping =
        Feed::of(&["x A 08:00 B 08:10 C 08:20 B 08:30 D 08:40"]).build().live([update(trip("x", DATE), late)]);
    assert_eq!(["C", "D"].map(|to| looping.arrival("A", to, "07:00")), ["08:20", "08:45"]);
    let round =
        [("A", "08:11"), ("B", "08:21"), ("A", "08:31")].map(|(stop, clock)| call_at(stop).departs(time(unix(clock))));
    let circle = Feed::of(&["x A 08:00 B 08:10 A 08:20"]).build().live([update(trip("x", DATE), round)]);
    assert_eq!(circle.arrival("A", "B", "08:05"), "08:21");
    let calls = [call(2).text(4, "B").marked(SKIPPED), call(2).text(4, "nowhere").arrives(delay(0))];
    assert_eq!(line().build().live([update(trip("x", DATE), calls)]).arrival_by("[ride]", "A", "B", "07:00"), "09:00");
}

#[test]
fn a_replacement_keeps_its_scheduled_calls_and_its_bans_until_it_is_cancelled() {
    let scheduled = |clock| Message::default().number(4, unix(clock));
    let calls = [
        call_at("A").departs(time(unix("08:01"))),
        call_at("B").departs(scheduled("08:05").number(1, 60)).with(6, Message::default().number(3, 1)),
        call_at("D").arrives(scheduled("08:25")).marked(NO_DATA),
    ];
    let replacement = update(trip("x", DATE).is(REPLACEMENT), calls);
    let built = line().build().live([replacement.clone()]);
    let arrivals = [["A", "B"], ["A", "D"], ["B", "D"]].map(|[from, to]| built.arrival_by("[ride]", from, to, "07:00"));
    assert_eq!(arrivals, ["08:06", "08:25", "09:20"]);
    let cancelled = built.live([replacement, update(trip("x", DATE).is(CANCELED), [])]);
    assert_eq!(cancelled.arrival("A", "D", "07:00"), "09:20");
}

#[test]
fn vehicles_by_headway_run_in_whichever_order_they_are_listed() {
    for starts in [["08:03:00", "08:00:00"], ["08:00:00", "08:03:00"]] {
        let built = by_headway().live(starts.map(|start| update(trip("x", DATE).starting(start), [])));
        assert_eq!(["08:00", "08:01"].map(|time| built.arrival("A", "B", time)), ["08:10", "08:13"]);
    }
    let vehicle = || trip("x", DATE).starting("08:03:00");
    let twice = by_headway().live([0, 300].map(|seconds| update(vehicle(), [call(1).departs(delay(seconds))])));
    assert_eq!(twice.arrival("A", "B", "08:00"), "08:18");
    let cancelled = by_headway().live([update(vehicle(), []), update(vehicle().is(CANCELED), [])]);
    assert_eq!(cancelled.arrival("A", "B", "08:00"), "08:30");
    for (gone, arrival) in [("08:03:00", "08:16"), ("08:06:00", "08:13")] {
        let both = ["08:03:00", "08:06:00"].map(|start| update(trip("x", DATE).starting(start), []));
        let built =
            by_headway().live(both.into_iter().chain([update(trip("x", DATE).starting(gone).is(CANCELED), [])]));
        assert_eq!(["08:00", "08:07"].map(|time| built.arrival("A", "B", time)), [arrival, "08:30"]);
    }
}

#[test]
fn a_vehicle_hours_from_any_run_by_headway_takes_the_place_of_none() {
    for relationship in [0, CANCELED] {
        let built = by_headway().live([update(trip("x", DATE).starting("14:00:00").is(relationship), [])]);
        assert_eq!(built.arrival("A", "B", "08:30"), "08:50");
    }
}

#[test]
fn an_alert_goes_by_its_impact_and_by_the_date_and_start_of_its_trip() {
    let shows = |informed: Message, periods: &[(u64, &str, &str)]| {
        let period = |start, end| Message::default().number(1, unix(start)).number(2, unix(end));
        let alert = periods
            .iter()
            .fold(Message::default(), |alert, &(field, start, end)| alert.with(field, period(start, end)));
        let built = line().build().live([Message::default().with(5, alert.with(5, informed))]);
        !built.journey("A", "D", "07:00").legs().next().unwrap().ride().unwrap().alerts().is_empty()
    };
    let route = || Message::default().text(2, "x");
    assert!(!shows(route(), &[(2, "06:00", "12:00"), (3, "11:00", "12:00")]));
    assert!(shows(route(), &[(1, "05:00", "06:00"), (3, "08:00", "09:00")]));
    assert!(shows(route().with(4, Message::default().starting("08:00:00")), &[]));
    assert!(!shows(route().with(4, Message::default().text(3, "20260602")), &[]));
}
