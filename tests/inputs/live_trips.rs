//! What a live run takes from the timetable and what from its update: replacements, copies, new trips and headsigns.

use crate::{
    built::Built,
    feed::Feed,
    live::{DATE, line, unix},
    support::realtime::*,
};
use wayword_runtime::Ride;

/// Reads something off the first ride between two stops.
fn of_ride<T>(built: &Built, [from, to]: [&str; 2], depart: &str, read: impl Fn(Ride<'_>) -> T) -> T {
    read(built.journey(from, to, depart).legs().next().unwrap().ride().unwrap())
}

fn calls(stops: &[(&str, &str)]) -> Vec<Message> {
    stops.iter().map(|&(stop, clock)| call_at(stop).departs(time(unix(clock)))).collect()
}

fn replacement(id: &str, stops: &[(&str, &str)]) -> Message {
    update(trip(id, DATE).is(REPLACEMENT), calls(stops))
}

fn scheduled(clock: &str) -> Message {
    Message::default().number(4, unix(clock))
}

/// A copy of `x` that starts at 08:20.
fn copy(calls: impl IntoIterator<Item = Message>) -> Message {
    let properties = Message::default().text(1, "twin").text(2, DATE).text(3, "08:20:00");
    trip("x", DATE).is(DUPLICATED).calling(calls).with(6, properties).entity()
}

fn signed() -> Feed {
    line().with(
        "trips.txt",
        "trip_id,route_id,service_id,trip_headsign,wheelchair_accessible\nx,x,daily,Zoo,1\nx9,x,daily,,",
    )
}

#[test]
fn a_replaced_run_is_gone_whatever_its_replacement_offers() {
    for stops in [&[][..], &[("A", "08:02"), ("lay-by", "08:09")], &[("A", "08:02"), ("D", "99999:00")]] {
        assert_eq!(line().build().live([replacement("x", stops)]).arrival("A", "D", "07:00"), "09:20");
    }
}

#[test]
fn a_replacement_has_the_id_tags_and_headsign_of_its_run_and_is_not_extra() {
    let first = replacement("x", &[("A", "08:02"), ("C", "08:19")]);
    let built = signed().build().live([first, replacement("x9", &[("A", "08:52"), ("C", "09:09")])]);
    let describe = |ride: Ride<'_>| format!("{} {} {}", ride.trip_id().unwrap(), ride.headsign(), ride.is_added());
    assert_eq!(
        ["07:00", "08:30"].map(|time| of_ride(&built, ["A", "C"], time, describe)),
        ["x Zoo false", "x9 C false"]
    );
    assert_eq!(built.arrival_by("ride[wheelchair]", "A", "C", "07:00"), "08:19");
}

#[test]
fn riders_stay_seated_through_a_replacement_only_where_it_keeps_its_end() {
    let feed = Feed::of(&["x A 08:00 B 08:10", "y B 08:10 C 08:25"]);
    let feed = feed.edit("trips.txt", "x,daily", "x,daily,k").edit("trips.txt", "y,daily", "y,daily,k");
    let diverted = feed.build().live([replacement("x", &[("A", "08:00"), ("E", "08:05"), ("B", "08:10")])]);
    assert_eq!(diverted.arrival("A", "C", "07:00"), "08:25");
    assert_eq!(diverted.seats("A", "C", "07:00"), [false, true]);
    let elsewhere = feed.build().live([replacement("x", &[("A", "08:00"), ("E", "08:05")])]);
    assert_eq!(elsewhere.arrival("A", "C", "07:00"), "never");
}

#[test]
fn an_alert_selects_a_live_run_by_its_date_and_start() {
    let stops = [("A", "08:20"), ("D", "08:45")];
    let new = update(trip("relief", DATE).starting("08:20:00").is(NEW), calls(&stops));
    for (id, run) in [("x", replacement("x", &stops)), ("twin", copy([])), ("relief", new)] {
        let shows = |named: Message| {
            let built = line().build().live([run.clone(), alert("Full", Message::default().with(4, named), None)]);
            of_ride(&built, ["A", "D"], "08:15", |ride| !ride.alerts().is_empty())
        };
        assert_eq!([trip(id, DATE), trip(id, "20260602"), trip("x9", DATE)].map(shows), [true, false, false], "{id}");
        if id != "x" {
            assert_eq!(["08:20:00", "09:20:00"].map(|start| shows(trip(id, DATE).starting(start))), [true, false]);
        }
    }
}

#[test]
fn a_listed_run_is_late_by_its_own_scheduled_times() {
    for named in [trip("relief", DATE).is(NEW), trip("x", DATE).is(REPLACEMENT)] {
        let calls = [
            call_at("A").departs(time(unix("07:29"))),
            call_at("B").departs(scheduled("07:40").number(2, unix("07:44"))),
            call_at("C").departs(scheduled("07:50")),
            call_at("D").arrives(scheduled("07:58")).marked(NO_DATA),
        ];
        let built = line().build().live([update(named, calls)]);
        let delays =
            of_ride(&built, ["A", "D"], "07:00", |ride| Vec::from_iter(ride.stops().map(|stop| stop.depart_delay)));
        assert_eq!(delays, [None, Some(240), Some(240), None]);
        assert!(built.told("B", "C", "07:35").concat().contains("running 4 min late"));
    }
}

#[test]
fn only_a_copy_takes_scheduled_times_from_its_update() {
    let late = |clock| [call(4).arrives(scheduled(clock).number(1, 120))];
    let arrival = |entity, depart| line().build().live([entity]).arrival("A", "D", depart);
    assert_eq!(["08:55", "08:46"].map(|clock| arrival(copy(late(clock)), "08:15")), ["08:57", "08:48"]);
    assert_eq!(arrival(copy(late("99:00")), "08:15"), "09:20");
    assert_eq!(arrival(update(trip("x", DATE), late("08:40")), "07:00"), "08:32");
}

#[test]
fn an_added_trip_is_ignored_if_it_repeats_a_copy_or_a_new_trip() {
    let added = |id| update(trip(id, DATE).is(ADDED), calls(&[("A", "08:20"), ("D", "08:40")]));
    let new = update(trip("relief", DATE).is(NEW), calls(&[("A", "08:20"), ("D", "08:50")]));
    for (run, id, arrival) in
        [(copy([]), "twin", "08:50"), (copy([]), "x", "08:50"), (new, "relief", "08:50"), (copy([]), "other", "08:40")]
    {
        for entities in [[run.clone(), added(id)], [added(id), run]] {
            assert_eq!(line().build().live(entities).arrival("A", "D", "08:15"), arrival, "{id}");
        }
    }
}

#[test]
fn a_calls_live_headsign_overrides_the_trips_at_that_stop_alone() {
    let sign = Message::default().text(2, "Not in service");
    for relationship in [0, REPLACEMENT] {
        let mut calls = calls(&[("A", "08:00"), ("B", "08:12"), ("C", "08:20"), ("D", "08:30")]);
        calls[1] = calls[1].clone().with(6, sign.clone());
        let entity = trip("x", DATE).is(relationship).calling(calls).with(6, Message::default().text(5, "Park"));
        let built = signed().build().live([entity.entity()]);
        let signs =
            ["A", "B", "C"].map(|from| of_ride(&built, [from, "D"], "07:00", |ride| ride.headsign().to_owned()));
        assert_eq!(signs, ["Park", "Not in service", "Park"]);
    }
}

#[test]
fn a_start_time_shortly_before_the_nearest_departure_is_the_arrival_at_the_first_stop() {
    let feed = Feed::of(&["x A 07:52-08:00 B 08:10", "x9 A 08:20 B 08:30"]);
    let arrivals = |start| {
        let named = Message::default().on_route("x").starting(start).text(3, DATE);
        let built = feed.build().live([named.calling([]).number(5, 60).entity()]);
        ["07:00", "08:15"].map(|depart| built.arrival("A", "B", depart))
    };
    assert_eq!(arrivals("07:52:00"), ["08:11", "08:30"]);
    for unknown in ["07:30:00", "08:07:00"] {
        assert_eq!(arrivals(unknown), ["08:10", "08:30"]);
    }
}
