//! Whatever becomes of an address of OSRM's, MOTIS's or a plan's, the server answers it or blames it. `MUTATIONS` sets how many are tried.

use crate::server::Server;
use fastrand::Rng;

const PROFILES: [&str; 6] = ["car", "walk", "errand", "transit", "bike-share", "park-ride"];
const POINTS: &str = "2.0040,54.7080;2.0120,54.7073;2.0440,54.7080";
/// Each service with sound options.
const SOUND: [(&str, &str); 7] = [
    ("route", "steps=true&annotations=true&overview=full&geometries=geojson&continue_straight=true"),
    ("route", "bearings=90,20;;270,180&approaches=curb;;opposite&radiuses=50;unlimited;&waypoints=0;2"),
    ("route", "alternatives=2&exclude=toll&depart=2026-06-01T08:10&skip_waypoints=true&overview=by_legs"),
    ("table", "sources=0;2&destinations=all&annotations=duration,distance&fallback_speed=5&scale_factor=2"),
    ("trip", "roundtrip=false&source=first&destination=last&steps=true&geometries=polyline6"),
    ("match", "timestamps=0;60;400&radiuses=10;20;5&gaps=ignore&waypoints=0;2&annotations=nodes&steps=true"),
    ("nearest", "number=3&bearings=0,90"),
];
/// MOTIS's services with sound parameters.
const OF_MOTIS: [&str; 6] = [
    "v6/plan?fromPlace=54.708,2.004&toPlace=54.716,2.04&time=2026-06-01T08:10:00Z&numItineraries=3&searchWindow=900&maxTransfers=2",
    "v6/plan?fromPlace=54.708,2.004&toPlace=54.716,2.04&time=2026-06-01T08:10:00Z&arriveBy=true&maxTravelTime=90&minTransferTime=3\
     &pedestrianSpeed=1.2&maxPreTransitTime=900&maxDirectTime=1800",
    "v6/stoptimes?stopId=central&n=5&time=2026-06-01T08:10:00Z&radius=200",
    "v6/one-to-all?one=54.708,2.004&maxTravelTime=30&time=2026-06-01T08:10:00Z",
    "v1/geocode?text=12+High+St&place=54.708,2.004",
    "v1/reverse-geocode?place=54.708,2.004",
];
#[rustfmt::skip]
const PIECES: [&str; 24] = [
    "", ";", ",", "&", "=", "-", "0", "1", "9", "360", "65536", "4294967296", "18446744073709551615", "1e308", "NaN", "inf",
    "%00", "%ff", "%C3%A9", ".json", "polyline(", "polyline6(_p~iF~ps%7CU)", ";2.0040,54.7080", "180,90;-180,-90;",
];

fn of_osrm(random: &mut Rng) -> String {
    let (service, options) = random.choice(SOUND).unwrap();
    let count = if service == "nearest" { 1 } else { 3 - usize::from(options.contains("alternatives")) };
    let points = Vec::from_iter(POINTS.split(';').take(count)).join(";");
    format!("/{service}/v1/{}/{}", random.choice(PROFILES).unwrap(), mutated(format!("{points}?{options}"), random))
}

fn mutated(mut rest: String, random: &mut Rng) -> String {
    for _ in 0..random.usize(1..3) {
        // A number is the likeliest thing to get past the parser.
        let digits = Vec::from_iter(rest.match_indices(|letter: char| letter.is_ascii_digit()).map(|(at, _)| at));
        let start = if random.bool() { random.choice(digits).unwrap_or(0) } else { random.usize(..=rest.len()) };
        rest.replace_range(start..rest.len().min(start + random.usize(..3)), random.choice(PIECES).unwrap());
    }
    rest
}

/// At least one address in `rarity` must get an answer, so that the mutations reach past the parser.
fn assert_all_are_handled(town: &Server, rarity: usize, mut address: impl FnMut(&mut Rng) -> String) {
    let mut random = Rng::with_seed(1);
    let count = std::env::var("MUTATIONS").map_or(2000, |count| count.parse().unwrap());
    let mut answered = 0;
    for address in (0..count).map(|_| address(&mut random)) {
        let reply = town.get(&address);
        assert!([200, 400, 404, 413].contains(&reply.status), "{address}: {reply:?}");
        let json = reply.json(reply.status);
        let needs_a_code = !address.starts_with("/api") && json["journeys"].is_null();
        assert!(json["code"].is_string() || !needs_a_code, "{address}");
        answered += usize::from(reply.status == 200);
    }
    assert!(answered > count / rarity, "only {answered} were answered");
}

#[test]
fn a_mutated_address_gets_json_and_never_an_internal_error() {
    let town = Server::town(&[]);
    assert_all_are_handled(&town, 50, of_osrm);
    assert_all_are_handled(&town, 50, |random| {
        let (service, parameters) = random.choice(OF_MOTIS).unwrap().split_once('?').unwrap();
        format!("/api/{service}?{}", mutated(parameters.into(), random))
    });
}

#[test]
fn a_mutated_cursor_gets_a_page_or_a_refusal() {
    let town = Server::town(&[]);
    let plan = "/v1/plan?from=stop:central&to=stop:college&depart=2026-06-01T08:10";
    let cursor = town.get(plan).json(200)["later"].as_str().unwrap().to_owned();
    assert_all_are_handled(&town, 500, |random| format!("{plan}&page={}", mutated(cursor.clone(), random)));
}
