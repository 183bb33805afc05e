//! Nobody is sent to a ride or a bike that they cannot have.

use crate::{
    built::{Built, column},
    feed::Feed,
    live::{DATE, line, unix},
    map::{at, map_with},
    support::realtime::*,
};
use serde_json::{Value, json};
use wayword_runtime::Snapshot;

/// An alert with the effect `NO_SERVICE`.
fn no_service(informed: Message, period: Option<[&str; 2]>) -> Message {
    let periods = period.map(|[start, end]| Message::default().number(1, unix(start)).number(2, unix(end)));
    Message::default().text(1, "id").with(5, Message::default().with_all(1, periods).with(5, informed).number(7, 1))
}

fn stop(id: &str) -> Message {
    Message::default().text(5, id)
}

#[test]
fn a_stop_without_service_is_passed_while_its_alert_holds() {
    let built = line().build().live([no_service(stop("B"), Some(["07:00", "09:00"]))]);
    assert_eq!([built.arrival("B", "D", "07:00"), built.arrival("A", "B", "07:00")], ["09:20", "09:00"]);
    assert_eq!(built.arrival("A", "D", "07:00"), line().build().arrival("A", "D", "07:00"));
    let for_ever =
        line().build().live([no_service(stop("B"), None), update(trip("x", DATE), [call(1).departs(delay(60))])]);
    assert_eq!([for_ever.arrival("B", "D", "07:00"), for_ever.arrival("B", "D", "2026-09-01T07:00")], ["never"; 2]);
}

#[test]
fn a_line_or_a_trip_without_service_is_cancelled_but_a_closed_lift_closes_no_station() {
    let feed = Feed::of(&["x P 08:00 C 08:10", "y P 08:30 C 08:40"])
        .add("stops.txt", "S,,0,10,1\nP,,0,10,0,S\nlift,,0,10,3,S");
    let arrival = |informed| feed.build().live([no_service(informed, None)]).arrival("P", "C", "07:00");
    let of_route = || Message::default().text(2, "x");
    let informed =
        [of_route(), Message::default().with(4, trip("x", DATE)), of_route().text(5, "C"), stop("S"), stop("lift")];
    assert_eq!(informed.map(arrival), ["08:40", "08:40", "08:40", "never", "08:10"]);
}

#[test]
fn riders_stay_seated_through_a_run_with_a_closed_stop() {
    let feed = Feed::of(&["x A 08:00 B 08:05 C 08:10", "y C 08:10 D 08:20"]);
    let seated = feed.edit("trips.txt", "x,x,daily", "x,x,daily,one").edit("trips.txt", "y,y,daily", "y,y,daily,one");
    assert_eq!(seated.build().live([no_service(stop("B"), None)]).seats("A", "D", "07:55"), [false, true]);
}

#[test]
fn an_alert_comes_in_the_language_that_is_asked_for() {
    let translation = |(text, language)| Message::default().text(1, text).text(2, language);
    let header = Message::default()
        .with_all(1, [("Works", "en"), ("Obras em Lisboa", "pt-PT"), ("Obras", "pt")].map(translation));
    let built =
        line().build().live([Message::default().with(5, Message::default().with(5, stop("A")).with(10, header))]);
    let header = |language| {
        built.request(&format!("/v1/departures?stop=stop:A&language={language}"))["departures"][0]["alerts"][0]["header"].clone()
    };
    assert_eq!(["pt-PT", "pt-BR", "EN-gb", "de"].map(header), ["Obras em Lisboa", "Obras", "Works", "Works"]);
}

#[test]
fn a_call_that_must_be_booked_or_requested_says_so() {
    let feed = Feed::of(&["x A 08:00 B 08:10 C 08:20"])
        .with("agency.txt", "agency_timezone,agency_phone\nEurope/Rome,555 0100");
    let built =
        feed.edit("stop_times.txt", "08:00,1", "08:00,1,2").edit("stop_times.txt", "08:20,3", "08:20,3,0,3").build();
    let told = |from, to| built.told(from, to, "07:55").join("; ");
    assert!(told("A", "B").contains("phone 555 0100") && !told("A", "B").contains("driver"));
    assert!(told("B", "C").contains("tell the driver") && !told("B", "C").contains("phone"));
}

/// A system's stations, each named for how many metres east it lies.
fn stations(easts: &[i32]) -> Value {
    let station = |east: &i32| json!({"station_id": east, "name": east.to_string(), "lat": 0, "lon": at(*east, 0).split_once(',').unwrap().1});
    json!({"data": {"stations": Vec::from_iter(easts.iter().map(station))}})
}

fn with_files(files: &[(&str, Value)]) -> Built {
    let street = "node 1 0,0\n node 2 9000,0\n way 1 1,2 highway=residential";
    let given = map_with(street, |scratch, config| {
        config.gbfs = files.iter().map(|(name, json)| scratch.write(name, json.to_string())).collect();
        config.gbfs.retain(|path| !path.ends_with("vehicle_types.json"));
    });
    given.unwrap()
}

/// The stations at which a bike is taken and returned.
fn used(built: &Built, more: &str) -> Vec<String> {
    let route =
        built.request(&format!("/v1/route?from={}&to={}&pattern=walk rental walk{more}", at(0, 0), at(9000, 0)));
    let steps = route["legs"].as_array().unwrap().iter().filter(|leg| leg["mode"] == "rental");
    steps.flat_map(|leg| column(&leg["steps"], "/name")).filter(|name| name != "null").collect()
}

#[test]
fn a_bike_goes_back_to_its_own_system_even_past_a_via() {
    let built = with_files(&[("red.json", stations(&[100, 7000])), ("blue.json", stations(&[8000, 8900]))]);
    assert_eq!(used(&built, ""), ["100", "7000"]);
    assert_eq!(used(&built, &format!("&via={}", at(4000, 0))), ["100", "7000"]);
}

#[test]
fn a_scooter_is_no_bike() {
    let types = |forms: &[&str]| json!({"data": {"vehicle_types": Vec::from_iter(forms.iter().map(|form| json!({"vehicle_type_id": form, "form_factor": form})))}});
    let system = |forms| {
        with_files(&[("station_information.json", stations(&[100, 500, 8900])), ("vehicle_types.json", types(forms))])
    };
    assert_eq!(system(&["scooter_standing", "car"]).skipped("lend no bikes"), 3);
    let mut mixed = system(&["bicycle", "scooter"]);
    assert_eq!(used(&mixed, ""), ["100", "8900"]);
    let counts = [("bicycle", 0), ("scooter", 4)].map(|(id, count)| json!({"vehicle_type_id": id, "count": count}));
    let status = json!({"data": {"stations": [{"station_id": 100, "num_vehicles_available": 4, "vehicle_types_available": counts}]}});
    mixed.atlas = mixed.atlas.with_live([&Snapshot::new(status.to_string()).unwrap()]).unwrap();
    assert_eq!(used(&mixed, ""), ["500", "8900"]);
}
