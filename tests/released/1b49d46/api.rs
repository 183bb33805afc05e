//! Uses every documented item that 1b49d46 added to `wayword-runtime` and `wayword-preprocess`. Never edit this file.
//!
//! It needs the runtime's features `std`, `answer`, `live` and `customize`, and `serde_json`.

use serde_json::{Value, json};
use std::{
    fmt::{Debug, Display},
    fs,
    hash::Hash,
    ops::Range,
    panic::{RefUnwindSafe, UnwindSafe},
    path::{Path, PathBuf},
    process::Command,
    time::Duration,
};
use wayword_preprocess::{Config, Error as BuildError, Silent, Update, build, customize, update};
use wayword_runtime::{
    Alert, Atlas, Coordinate, Destinations, Engine, Error, Fix, Leg, LiveSummary, Location, MatchedFix, Matching,
    Pattern, Place, Query, Reach, Ride, Route, Router, Snapshot, Stop, Time,
    answer::{Answer, Maneuver, Options, Question, Service, directions, maneuvers},
};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/1b49d46");
const EIGHT: &str = "2026-06-02T08:00";
const MINUTE: Duration = Duration::from_secs(60);

// ---- What the compiler checks ----

/// Each of the types has all of the traits.
macro_rules! implement {
    ([$($bound:tt)+] for $($kind:ty),+) => {{
        fn has<T: $($bound)+>() {}
        $(has::<$kind>();)+
    }};
}

/// Each function has exactly that type.
macro_rules! signatures {
    ($($function:expr => $kind:ty;)+) => { $(let _: $kind = $function;)+ };
}

/// The struct or variant has these fields, of exactly these types, and they can be moved out.
macro_rules! fields {
    ($($owner:ty as $($name:ident)::+ { $($field:ident: $kind:ty),+ })+) => {$(
        let _ = |value: $owner| {
            #[allow(irrefutable_let_patterns)]
            if let $($name)::+ { $($field,)+ .. } = value {
                $(let _: Option<$kind> = std::iter::once($field).last();)+
            }
        };
    )+};
}

#[test]
fn types_keep_their_traits() {
    implement!([Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug] for
        Alert, Answer<'_>, Fix, LiveSummary, Maneuver<'_>, MatchedFix<'_>, Matching<'_>, Options, Place, Question,
        Service, Snapshot);
    implement!([Sized + 'static] for Alert, Fix, LiveSummary, Options, Place, Question, Service, Snapshot);
    implement!([Copy] for Fix, MatchedFix<'_>, Service);
    implement!([Default] for LiveSummary, Options);
    implement!([PartialEq] for Options);
    implement!([Eq] for Alert, Place, Service, Snapshot);
    implement!([Display + Hash] for Place);
    implement!([From<Place>] for Location);
}

/// `'a` is the atlas's lifetime, and `'r` the route's. A result that names one of them does not borrow the value that
/// gave it.
#[allow(clippy::type_complexity, reason = "the types are spelled out on purpose")]
fn functions<'a: 'r, 'r>(_: &'r &'a ()) {
    type Outcome<T> = Result<T, Error>;
    signatures! {
        Atlas::find => fn(&Atlas, &str, Option<Coordinate>, usize) -> Outcome<Vec<Place>>;
        Atlas::with_live => fn(&Atlas, Vec<&'r Snapshot>) -> Outcome<Atlas>;
        Atlas::live => fn(&Atlas) -> Option<&LiveSummary>;
        Snapshot::MAX_BYTES => usize;
        Snapshot::new => fn(Vec<u8>) -> Outcome<Snapshot>;
        Snapshot::for_feed => fn(Snapshot, &str) -> Snapshot;
        Snapshot::unix_seconds => fn(&Snapshot) -> Option<i64>;
        Location::Name => fn(String) -> Location;
        Location::Place => fn(Box<Place>) -> Location;
        Pattern::with_overlay => fn(&Pattern, &Atlas) -> Outcome<Pattern>;

        Router::best_order => fn(&mut Router<'a>, &Query<'_>) -> Outcome<Option<Vec<usize>>>;
        Router::match_trace => fn(&mut Router<'a>, &Pattern, &[Fix]) -> Outcome<Vec<Matching<'a>>>;
        Router::matrix_percentiles =>
            fn(&mut Router<'a>, &Query<'_>, &Destinations<'_>, Duration, &[u8]) -> Outcome<Vec<Vec<Option<f64>>>>;
        Router::median_reach => fn(&mut Router<'a>, &Query<'_>, f64, Duration) -> Outcome<Reach>;
        Fix::new => fn(Coordinate) -> Fix;
        Matching::route => fn(&Matching<'a>) -> Route<'a>;

        Route::weight => fn(&Route<'a>) -> f64;
        Route::rides => fn(&Route<'a>) -> usize;
        Route::walk_meters => fn(&Route<'a>) -> f64;
        Route::wait => fn(&Route<'a>) -> f64;
        Route::ascent => fn(&Route<'a>) -> Option<f64>;
        Route::descent => fn(&Route<'a>) -> Option<f64>;
        Leg::ascent => fn(&Leg<'r>) -> Option<f64>;
        Leg::descent => fn(&Leg<'r>) -> Option<f64>;
        Ride::trip_id => fn(&Ride<'r>) -> Option<String>;
        Ride::agency => fn(&Ride<'r>) -> Option<&'r str>;
        Ride::color => fn(&Ride<'r>) -> Option<[u8; 3]>;
        Ride::text_color => fn(&Ride<'r>) -> Option<[u8; 3]>;
        Ride::stays_seated => fn(&Ride<'r>) -> bool;
        Ride::delay => fn(&Ride<'r>) -> Option<i64>;
        Ride::is_added => fn(&Ride<'r>) -> bool;
        Ride::alerts => fn(&Ride<'r>) -> Vec<&'r Alert>;
        Ride::cancelled => fn(&Ride<'r>) -> Vec<Time>;

        Options::parse::<&str, String> => fn(Service, Vec<(&'r str, String)>) -> Outcome<Options>;
        Question::new => fn(&Atlas, Options, Time) -> Outcome<Question>;
        Question::route => fn(&Question, &mut Router<'a>, Location, Location) -> Outcome<Answer<'a>>;
        Question::reach => fn(&Question, &mut Router<'_>, Location) -> Outcome<Reach>;
        Question::isochrones => fn(&Question, &mut Router<'_>, Location) -> Outcome<String>;
        Question::match_trace => fn(&Question, &mut Router<'a>, &[Fix]) -> Outcome<Vec<Matching<'a>>>;
        Question::query => fn(&Question, Location, Location) -> Query<'_>;
        Answer::routes => for<'s> fn(&'s Answer<'a>) -> &'s [Route<'a>];
        Answer::text => fn(&Answer<'a>) -> String;
        Answer::json => fn(&Answer<'a>) -> String;
        Answer::json_pretty => fn(&Answer<'a>) -> String;
        Answer::geojson => fn(&Answer<'a>) -> Outcome<String>;
        Answer::gpx => fn(&Answer<'a>) -> Outcome<String>;
        directions => fn(&Route<'_>) -> Vec<Vec<String>>;
        maneuvers => fn(&Leg<'r>) -> Vec<Maneuver<'r>>;

        Config::set_maps => fn(&mut Config, Vec<PathBuf>);
    }
}

#[test]
fn functions_keep_their_types() {
    functions(&&());

    fn parse<N: AsRef<str>, V: AsRef<str>>(pairs: impl IntoIterator<Item = (N, V)>) -> Result<Options, Error> {
        Options::parse(Service::Route, pairs)
    }
    fn snapshot(bytes: impl Into<Vec<u8>>) -> Result<Snapshot, Error> {
        Snapshot::new(bytes)
    }
    fn live<'s>(atlas: &Atlas, snapshots: impl IntoIterator<Item = &'s Snapshot>) -> Result<Atlas, Error> {
        atlas.with_live(snapshots)
    }
    fn set_maps(config: &mut Config, maps: impl IntoIterator<Item = PathBuf>) {
        config.set_maps(maps);
    }
    let _ = || (parse([("", "")]), snapshot(""), live(&open("town"), None), set_maps(&mut Config::default(), None));

    type Borrowers<'a> = (Answer<'a>, Maneuver<'a>, MatchedFix<'a>, Matching<'a>);
    fn lifetimes_shorten<'long: 'short, 'short>(all: Borrowers<'long>, _: &'short ()) -> Borrowers<'short> {
        all
    }
    let _ = lifetimes_shorten;
}

#[test]
fn fields_keep_their_types() {
    type Text = Option<&'static str>;
    fields! {
        Stop<'static> as Stop {
            platform: Text, time_zone: Text, local_arrive: Time, local_depart: Time, arrive_delay: Option<i64>,
            depart_delay: Option<i64>, is_skipped: bool
        }
        Alert as Alert { header: String, description: String, url: String, effect: &'static str }
        LiveSummary as LiveSummary {
            time: Option<Time>, trips: usize, alerts: usize, stations: usize, unmatched: usize, unreadable: usize,
            lost_seats: usize
        }
        Place as Place { name: String, kind: String, area: String, point: Coordinate, missing_number: Option<String> }
        Fix as Fix { point: Coordinate, seconds: Option<f64>, accuracy: f64 }
        MatchedFix<'static> as MatchedFix { number: usize, point: Coordinate, street: &'static str }
        Matching<'static> as Matching { fixes: Vec<MatchedFix<'static>>, parts: Vec<Route<'static>>, confidence: f64 }
        Maneuver<'static> as Maneuver {
            kind: &'static str, modifier: Text, exit: Option<u32>, name: Text, road_class: &'static str, number: Text,
            towards: Text, notes: Vec<&'static str>, point: Coordinate, bearing: f64, steps: Range<usize>, meters: f64,
            cost: f64
        }
        Error as Error::Option { message: String }
        Error as Error::Snapshot { message: String }
        Config as Config { bbox: Option<String>, elevation: Vec<PathBuf>, drive_on: Option<String>, no_names: bool }
    }

    fn words_outlive_their_route(maneuver: Maneuver<'_>, alert: &Alert) -> (Vec<&'static str>, [&'static str; 3]) {
        (maneuver.notes, [maneuver.kind, maneuver.modifier.unwrap_or_default(), alert.effect])
    }
    let _ = words_outlive_their_route;
}

/// `features.rs` is compiled against the runtime's.
#[test]
fn the_runtime_and_the_c_library_keep_their_features() {
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(["metadata", "--format-version=1", "--no-deps", "--offline"]).current_dir(FOLDER).output();
    let metadata: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    for (name, wanted) in
        [("wayword-runtime", "answer customize live names"), ("wayword-c", "choices directions live matrix names")]
    {
        let features = &packages.iter().find(|package| package["name"] == name).unwrap()["features"];
        assert!(wanted.split(' ').all(|feature| features[feature].is_array()), "{features}");
    }
}

// ---- What the answers are ----

fn input(name: &str) -> PathBuf {
    Path::new(FOLDER).join("inputs").join(name)
}

fn blob(name: &str) -> PathBuf {
    Path::new(FOLDER).join(format!("blobs/{name}.wayword"))
}

fn open(name: &str) -> Atlas {
    Atlas::open(blob(name)).unwrap()
}

fn snapshot(name: &str) -> Snapshot {
    Snapshot::new(fs::read(input(name)).unwrap()).unwrap()
}

/// A blob's path for one test of one run.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Self {
        Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("1b49d46-{name}-{}.wayword", std::process::id())))
    }

    fn build(&self, mut config: Config) -> Result<Atlas, BuildError> {
        config.output = Some(self.0.clone());
        build(&config, &Silent).map(|_| Atlas::open(&self.0).unwrap())
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

fn at(text: &str) -> Location {
    text.parse().unwrap()
}

fn point(lat: f64, lon: f64) -> Coordinate {
    Coordinate::new(lat, lon).unwrap()
}

/// That time of day on 2026-06-02.
fn clock(atlas: &Atlas, text: &str) -> Time {
    atlas.time(&format!("2026-06-02T{text}"), atlas.time_at(0)).unwrap()
}

#[track_caller]
fn assert_near(value: f64, expected: f64, slack: f64) {
    assert!((value - expected).abs() <= slack, "{value} is not within {slack} of {expected}");
}

/// An object has at least the expected keys, at any depth. All else is equal.
#[track_caller]
fn assert_holds(value: &Value, expected: &Value) {
    match (value, expected) {
        (Value::Object(own), Value::Object(wanted)) => {
            for (key, part) in wanted {
                assert!(own.contains_key(key), "{value} lacks {key}");
                assert_holds(&own[key], part);
            }
        }
        (Value::Array(own), Value::Array(wanted)) if own.len() == wanted.len() => {
            for (part, wanted_part) in own.iter().zip(wanted) {
                assert_holds(part, wanted_part);
            }
        }
        (Value::Number(own), Value::Number(wanted)) => assert_eq!(own.as_f64(), wanted.as_f64()),
        _ => assert_eq!(value, expected),
    }
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn leaving_at<'a>(atlas: &'a Atlas, pattern: &str, from: &str, to: &str, time: &str) -> Option<Route<'a>> {
    let pattern = atlas.pattern(pattern).unwrap();
    atlas.router().route(&Query::new(at(from), at(to), &pattern).depart(clock(atlas, time))).unwrap()
}

fn route<'a>(atlas: &'a Atlas, pattern: &str, from: &str, to: &str) -> Route<'a> {
    leaving_at(atlas, pattern, from, to, "08:00").unwrap()
}

fn first_ride<'r>(route: &'r Route<'_>) -> Ride<'r> {
    route.legs().find_map(|leg| leg.ride()).unwrap()
}

/// "Now" is eight o'clock.
fn question(atlas: &Atlas, service: Service, options: &[(&str, &str)]) -> Question {
    Question::new(atlas, Options::parse(service, options.iter().copied()).unwrap(), clock(atlas, "08:00")).unwrap()
}

fn answer<'a>(atlas: &'a Atlas, from: &str, to: &str, options: &[(&str, &str)]) -> Answer<'a> {
    question(atlas, Service::Route, options).route(&mut atlas.router(), at(from), at(to)).unwrap()
}

#[test]
fn released_blobs_give_their_answers() {
    for line in fs::read_to_string(Path::new(FOLDER).join("blobs/answers.tsv")).unwrap().lines() {
        let [name, pattern, from, to, depart, cost, weight] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let atlas = open(name);
        atlas.verify_checksums().unwrap();
        atlas.verify().unwrap();
        assert_eq!(atlas.summary().unwrap().format, 2);
        let pattern = atlas.pattern(pattern).unwrap();
        let mut engines = vec![Engine::Auto, Engine::Dijkstra, Engine::AStar, Engine::Landmarks];
        if pattern.is_declared() {
            engines.push(Engine::Overlay);
        }
        if pattern.is_declared() && name == "table" {
            engines.extend([Engine::Bidirectional, Engine::Containers, Engine::Flags]);
            engines.extend([Engine::FlagsAndContainers, Engine::LandmarksAndFlags]);
        }
        let query = Query::new(at(from), at(to), &pattern).depart(atlas.time(depart, atlas.time_at(0)).unwrap());
        for engine in engines {
            let found = atlas.router().route(&query.clone().engine(engine)).unwrap();
            let figures = found.map(|route| (route.cost(), route.weight()));
            assert_eq!(figures, cost.parse().ok().zip(weight.parse().ok()), "{engine} {line}");
        }
    }
}

#[test]
fn a_journey_tells_of_its_trips_platforms_and_zones() {
    let atlas = open("timetable");
    let journey = route(&atlas, "transit", "stop:A", "stop:D");
    assert_eq!((journey.rides(), journey.wait(), journey.walk_meters()), (2, 300.0, 0.0));
    assert_eq!((journey.ascent(), journey.descent()), (None, None));
    let rides: Vec<Ride<'_>> = journey.legs().filter_map(|leg| leg.ride()).collect();
    let [main, onward] = rides[..] else { panic!("not two rides") };
    assert_eq!((main.trip_id().as_deref(), main.agency()), (Some("main"), Some("Brook Transit")));
    assert_eq!((main.color(), main.text_color(), onward.color()), (Some([0xcc, 0, 0]), Some([0xff; 3]), None));
    assert_eq!((main.stays_seated(), onward.stays_seated()), (false, true));
    assert!(main.delay().is_none() && !main.is_added() && main.alerts().is_empty() && main.cancelled().is_empty());

    let gate = main.stops().next().unwrap();
    assert_eq!((gate.platform, gate.time_zone, gate.local_depart.clock()), (Some("1a"), None, (8, 5, 0)));
    assert_eq!((gate.arrive_delay, gate.depart_delay, gate.is_skipped), (None, None, false));
    let border = onward.stops().next_back().unwrap();
    assert_eq!((border.platform, border.time_zone), (None, Some("Europe/London")));
    assert_eq!((border.arrive.clock(), border.local_arrive.clock()), ((8, 30, 0), (7, 30, 0)));
}

#[test]
fn a_walk_has_its_length_and_its_climb() {
    let atlas = open("town");
    let up = route(&atlas, "walk", "node:1", "node:4");
    assert_near(up.walk_meters(), 2073.0, 5.0);
    assert_near(up.ascent().unwrap(), 39.0, 3.0);
    assert_near(up.descent().unwrap(), 0.0, 3.0);
    let down = route(&atlas, "walk", "node:4", "node:1");
    let leg = down.legs().next().unwrap();
    assert_near(leg.descent().unwrap(), 39.0, 3.0);
    assert_near(leg.ascent().unwrap(), 0.0, 3.0);
}

#[test]
fn a_drive_has_directions_and_maneuvers() {
    let atlas = open("town");
    let drive = route(&atlas, "car", "node:1", "node:15");
    let lines = directions(&drive);
    assert!(lines.len() == 1 && lines[0].iter().any(|line| line.contains("High Street")), "{lines:?}");

    let leg = drive.legs().next().unwrap();
    let all = maneuvers(&leg);
    let first = &all[0];
    assert_eq!((first.kind, first.modifier, first.exit), ("depart", None, None));
    assert_eq!((first.name, first.road_class, first.point), (Some("High Street"), "primary", point(47.0, 8.0)));
    assert_near(first.bearing, 90.0, 1.0);
    assert!(all.iter().any(|own| own.notes.contains(&"toll")));
    assert!(all.iter().any(|own| own.modifier == Some("right") && own.name == Some("East Road")));
    assert!(all.iter().any(|own| own.kind == "roundabout" && own.exit == Some(2)));
    assert!(all.iter().any(|own| own.number == Some("B 7") && own.towards == Some("Hilltop")));
    assert!(all.iter().flat_map(|own| own.steps.clone()).eq(0..leg.steps().len()));
    assert_near(all.iter().map(|own| own.meters).sum(), leg.meters(), 0.1);
    assert_near(all.iter().map(|own| own.cost).sum(), leg.cost(), 0.1);

    let bus = route(&atlas, "[bus]", "stop:A", "stop:C");
    assert!(maneuvers(&bus.legs().find(|leg| leg.ride().is_some()).unwrap()).is_empty());
}

#[test]
fn places_are_found_and_serve_as_locations() {
    let atlas = open("town");
    let best = |text: &str, near| atlas.find(text, near, 1).unwrap().remove(0);
    let home = best("12 high st", None);
    assert_eq!([&home.name, &home.kind, &home.area], ["12 High Street", "address", "Brookby"]);
    assert_eq!((home.point, &home.missing_number), (point(47.0002, 8.003), &None));
    assert!(home.to_string().contains("12 High Street") && home.to_string().contains("Brookby"));
    let street = best("14 High Street", None);
    assert_eq!((street.kind.as_str(), street.missing_number.as_deref()), ("street", Some("14")));
    for text in ["room reading", "Lesesaal", "raeding room", "reading ro", "Reading Room, Brookby", "47.0052,8.013"] {
        assert_eq!(best(text, None).name, "Reading Room", "{text}");
    }
    assert_eq!(best("pharmacy", Some(point(47.0, 8.0))).name, "Löwen Pharmacy");
    assert_eq!(best("pharmacy", Some(point(47.005, 8.02))).name, "Upper Pharmacy");
    assert_eq!([1, 2].map(|limit| atlas.find("pharmacy", None, limit).unwrap().len()), [1, 2]);
    assert!(atlas.find("xyzzy", None, 10).unwrap().is_empty());
    assert!(open("rush").find("High Street", None, 10).is_err());

    let walk = atlas.pattern("walk").unwrap();
    let meters = |from| atlas.router().route(&Query::new(from, at("node:2"), &walk)).map(|own| own.unwrap().meters());
    let place = Location::from(home.clone());
    assert_eq!(place, Location::Place(Box::new(home)));
    assert_eq!(at("12 High Street"), Location::Name("12 High Street".into()));
    for from in [at(&place.to_string()), place, at("12 High Street"), at("12 High Street @ 47,8")] {
        assert_near(meters(from).unwrap(), 553.0, 25.0);
    }
    assert!(matches!(meters(at("xyzzy")), Err(Error::UnknownLocation { .. })));
    assert_eq!(route(&atlas, "transit", "West Gate", "Market").cost(), 660.0);
}

#[test]
fn live_data_gives_a_second_atlas() {
    let atlas = open("town");
    let delays = snapshot("delays.pb");
    assert_eq!(delays.unix_seconds(), Some(clock(&atlas, "07:55").unix_millis() / 1000));
    let bus = atlas.pattern("bus").unwrap();
    let live = atlas.with_live([&delays, &snapshot("empty-stations.json")]).unwrap();
    assert!(atlas.live().is_none() && LiveSummary::default().time.is_none());
    let summary = live.live().unwrap();
    assert_eq!((summary.time, summary.trips, summary.alerts), (Some(clock(&atlas, "07:54")), 3, 1));
    assert_eq!((summary.stations, summary.unmatched, summary.unreadable, summary.lost_seats), (2, 1, 1, 0));

    let query = Query::new(at("stop:A"), at("stop:C"), &bus).depart(clock(&atlas, "08:00"));
    assert_eq!(atlas.router().cost(&query).unwrap().unwrap().cost(), 900.0);
    let late = live.router().route(&query).unwrap().unwrap();
    let ride = first_ride(&late);
    assert_eq!((late.cost(), ride.delay(), ride.is_added()), (1080.0, Some(180), false));
    assert_eq!(ride.cancelled(), [clock(&atlas, "07:45")]);
    let [alert] = ride.alerts()[..] else { panic!("not one alert") };
    assert_eq!([&alert.header, &alert.description], ["Roadworks", "Cross is closed."]);
    assert_eq!((alert.url.as_str(), alert.effect), ("https://example.org/works", "detour"));
    assert_eq!(ride.stops().map(|stop| stop.is_skipped).collect::<Vec<_>>(), [false, true, false]);
    assert_eq!(ride.stops().next().unwrap().depart_delay, Some(180));
    assert_eq!(ride.stops().next_back().unwrap().arrive_delay, Some(180));
    let extra = leaving_at(&live, "bus", "stop:A", "stop:C", "08:45").unwrap();
    assert_eq!((first_ride(&extra).is_added(), extra.cost()), (true, 780.0));
    assert!(leaving_at(&live, "walk [rental]+ walk", "node:1", "node:4", "08:00").is_none());

    let changed = live.with_live([&snapshot("changes.pb")]).unwrap();
    for (depart, arrive) in [("07:40", "08:20"), ("08:40", "09:10"), ("09:05", "09:40")] {
        let found = leaving_at(&changed, "[bus]", "stop:A", "stop:C", depart).unwrap();
        assert_eq!(found.arrive(), Some(clock(&atlas, arrive)), "{depart}");
    }
    assert!(leaving_at(&changed, "walk [rental]+ walk", "node:1", "node:4", "08:00").is_some());

    let two_feeds = open("timetable");
    let named = two_feeds.with_live([&delays.clone().for_feed("buses")]).unwrap();
    assert_eq!(route(&named, "bus", "stop:A", "stop:C").cost(), 1080.0);
    assert!(matches!(two_feeds.with_live([&delays.for_feed("xyzzy")]), Err(Error::Snapshot { .. })));
    assert!(matches!(Snapshot::new("<html>"), Err(Error::Snapshot { .. })));
    const { assert!(Snapshot::MAX_BYTES >= 128 << 20) };
}

#[test]
fn an_undeclared_pattern_takes_an_overlay() {
    let atlas = open("town");
    for text in ["car[!toll]", "car; primary: 2.5"] {
        let plain = atlas.pattern(text).unwrap();
        for pattern in [plain.with_overlay(&atlas).unwrap(), customize(&atlas, &plain).unwrap(), plain] {
            let query = Query::new(at("node:1"), at("node:4"), &pattern).engine(Engine::Overlay);
            assert_eq!(atlas.router().cost(&query).unwrap().unwrap().cost(), 220.053, "{text}");
        }
    }
}

#[test]
fn vias_have_a_best_order() {
    let atlas = open("table");
    let any = atlas.default_pattern().unwrap();
    let order = |first: &str, second: &str| {
        let query = Query::new(at("node:a"), at("node:e"), &any);
        atlas.router().best_order(&query.via(at(first), Duration::ZERO).via(at(second), Duration::ZERO)).unwrap()
    };
    assert_eq!(order("node:d", "node:b"), Some(vec![1, 0]));
    assert_eq!(order("node:d", "node:f"), None);
}

#[test]
fn a_window_has_percentiles() {
    let atlas = open("timetable");
    let transit = atlas.default_pattern().unwrap();
    let query = Query::around(at("stop:A"), &transit).depart(clock(&atlas, "08:00"));
    let mut router = atlas.router();
    let destinations = router.destinations(&transit, vec![at("stop:C"), at("stop:Q")]).unwrap();
    let rows = router.matrix_percentiles(&query, &destinations, 10 * MINUTE, &[0, 50, 100]).unwrap();
    assert_eq!(rows, [[Some(360.0), None], [Some(600.0), None], [Some(2340.0), None]]);

    let options = [("within", "5m,605s"), ("window", "10m")];
    let asked = question(&atlas, Service::Reach, &options).reach(&mut router, at("stop:A"));
    for reach in [router.median_reach(&query, 605.0, 10 * MINUTE), asked] {
        let found: Vec<_> = reach.unwrap().locations.into_iter().map(|own| (own.location, own.cost)).collect();
        assert_eq!(found, [(at("stop:A"), 0.0), (at("stop:B"), 360.0), (at("stop:C"), 600.0)]);
    }
}

#[test]
fn a_trace_is_matched_without_its_stray() {
    let atlas = open("town");
    let car = atlas.pattern("car").unwrap();
    let positions = [(47.00005, 8.002), (47.00005, 8.006), (47.003, 8.004), (47.002, 8.01005), (47.004, 8.01005)];
    let mut fixes = positions.map(|(lat, lon)| Fix::new(point(lat, lon)));
    assert_eq!((fixes[0].point, fixes[0].seconds, fixes[0].accuracy), (point(47.00005, 8.002), None, 10.0));
    for (fix, seconds) in fixes.iter_mut().zip([0.0, 30.0, 45.0, 90.0, 120.0]) {
        fix.seconds = Some(seconds);
        fix.accuracy = 8.0;
    }
    let mut router = atlas.router();
    let asked = question(&atlas, Service::Match, &[("pattern", "car")]).match_trace(&mut router, &fixes);
    for matchings in [router.match_trace(&car, &fixes), asked] {
        let [matching] = &matchings.unwrap()[..] else { panic!("not one matching") };
        let streets: Vec<_> = matching.fixes.iter().map(|fix| (fix.number, fix.street)).collect();
        assert_eq!(streets, [(0, "High Street"), (1, "High Street"), (3, "Mill Lane"), (4, "Mill Lane")]);
        assert_near(matching.fixes[0].point.lat(), 47.0, 1e-5);
        assert_eq!(matching.parts.len(), 3);
        assert_near(matching.parts[0].meters(), 303.0, 5.0);
        assert_near(matching.route().meters(), 1051.0, 10.0);
        assert_near(matching.confidence, 0.85, 0.15);
    }
    assert!(router.match_trace(&car, &[Fix::new(point(10.0, 10.0)); 2]).unwrap().is_empty());
}

#[test]
fn each_option_is_read_by_its_name() {
    #[track_caller]
    fn costs(atlas: &Atlas, [from, to]: [&str; 2], options: &[(&str, &str)], expected: &[f64]) {
        assert_eq!(answer(atlas, from, to, options).routes().iter().map(Route::cost).collect::<Vec<_>>(), expected);
    }
    let table = open("table");
    let trip = ["node:a", "node:d"];
    costs(&table, trip, &[("max-work", "1000"), ("max-memory", "8"), ("simple", "false")], &[20.0]);
    costs(&table, trip, &[("pattern", "thrifty")], &[25.0]);
    costs(&table, trip, &[("modes", "z"), ("engine", "astar"), ("overdo", "0.5")], &[40.0]);
    costs(&table, trip, &[("alternatives", "2")], &[20.0, 25.0]);
    costs(&table, trip, &[("via", "node:b"), ("via", "node:c"), ("stay", "2=1m")], &[105.0]);
    costs(&table, trip, &[("via", "node:c"), ("via", "node:b"), ("best-order", "true")], &[45.0]);
    costs(&table, trip, &[("visit", "bank"), ("stay", "bank=1m")], &[85.0]);
    costs(&table, trip, &[("exclude", "toll,y")], &[40.0]);
    costs(&table, trip, &[("max-left-turns", "0")], &[25.0]);
    costs(&table, trip, &[("max-meters", "1300"), ("epsilon", "0.1")], &[40.0]);
    costs(&table, trip, &[("max-shared", "0")], &[25.0]);
    costs(&table, trip, &[("pattern", "x x y y"), ("simple", "true")], &[]);
    costs(&table, trip, &[("grammar", "S -> y S | ()")], &[25.0]);

    let timetable = open("timetable");
    let trip = ["stop:A", "stop:C"];
    costs(&timetable, trip, &[], &[660.0, 900.0]);
    costs(&timetable, trip, &[("depart", "08:30")], &[900.0]);
    costs(&timetable, trip, &[("pattern", "bus"), ("arrive-by", "2026-06-02T08:20")], &[600.0]);
    costs(&timetable, trip, &[("pattern", "bus"), ("depart", EIGHT), ("window", "1h")], &[600.0, 600.0]);
    costs(&timetable, trip, &[("horizon", "5m")], &[]);

    let town = open("town");
    let trip = ["node:1", "node:4"];
    costs(&town, trip, &[("avoid", &fs::read_to_string(input("works.geojson")).unwrap())], &[220.053]);
    for name in ["max-walk", "--max-walk", "max_walk"] {
        costs(&town, trip, &[("pattern", "walk"), (name, "1000")], &[]);
    }

    for (service, options) in [
        (Service::Batch, &[("with", "rides,walk,wait,weight,ascent,descent,places")][..]),
        (Service::Matrix, &[("window", "1h"), ("percentiles", "25,50")]),
        (Service::Match, &[("accuracy", "20")]),
    ] {
        let others = options.iter().copied().chain([("exclude", "toll")]);
        let question = Question::new(&town, Options::parse(service, others).unwrap(), clock(&town, "08:00")).unwrap();
        let totals = town.router().cost(&question.query(at("node:1"), at("node:4"))).unwrap();
        assert_eq!(totals.unwrap().cost(), 220.053, "{service:?}");
    }
    assert_eq!(Options::parse::<&str, &str>(Service::Route, []).unwrap(), Options::default());
    assert_ne!(Options::parse(Service::Route, [("pattern", "car")]).unwrap(), Options::default());
    for pair in [("xyzzy", "1"), ("max-walk", "xyzzy")] {
        assert!(matches!(Options::parse(Service::Route, [pair]), Err(Error::Option { .. })), "{pair:?}");
    }
}

#[test]
fn an_answer_has_each_format() {
    let atlas = open("town").with_live([&snapshot("delays.pb")]).unwrap();
    let found = answer(&atlas, "West Gate", "stop:C", &[("pattern", "[bus]")]);
    assert!(found.text().contains("Market"));
    let document = parsed(&found.json());
    assert_eq!(document, parsed(&found.json_pretty()));
    assert!(found.json_pretty().lines().count() > found.json().lines().count());
    let ride = json!({"trip_id": "main", "agency": "Brook Transit", "color": "#cc0000", "delay": 180});
    assert_holds(&document, &json!({"status": "ok", "cost": 1080, "weight": 1080, "rides": 1, "wait": 480}));
    assert_holds(&document, &json!({"legs": [{"ride": ride}], "places": {"from": {"name": "West Gate"}, "to": null}}));
    assert_holds(&document["live"], &json!({"time": "2026-06-02T07:55:00", "trips": 3}));
    let feature = json!({"geometry": {"type": "LineString"}, "properties": {"trip_id": "main", "choice": 1}});
    assert_holds(&parsed(&found.geojson().unwrap()), &json!({"type": "FeatureCollection", "features": [feature]}));
    assert!(found.gpx().unwrap().contains("<trkpt "));

    let table = open("table");
    let none = answer(&table, "node:a", "node:f", &[]);
    assert!(none.routes().is_empty());
    assert_holds(&parsed(&none.json()), &json!({"status": "no_route", "cost": null, "weight": null, "legs": []}));

    let reach = question(&atlas, Service::Reach, &[("pattern", "walk"), ("within", "5m"), ("within", "10m")]);
    let outline = |within: u32| json!({"geometry": {"type": "MultiPolygon"}, "properties": {"within": within}});
    let isochrones = parsed(&reach.isochrones(&mut atlas.router(), at("node:2")).unwrap());
    assert_holds(&isochrones, &json!({"type": "FeatureCollection", "features": [outline(600), outline(300)]}));
}

#[test]
fn released_configs_are_read_whole_and_build() {
    let scratch = Scratch::new("configs");
    let config = Config::read(input("town.toml")).unwrap();
    assert_eq!((&config.osm, &config.elevation), (&Some(input("west.osm")), &vec![input("slope.tif")]));
    assert_eq!((config.bbox.as_deref(), config.drive_on.as_deref()), (Some("7.9,46.9,8.2,47.1"), Some("right")));
    let town = scratch.build(config).unwrap();
    assert_near(route(&town, "thrifty", "12 High Street", "node:15").ascent().unwrap(), 74.0, 10.0);

    let config = Config::read(input("streets.toml")).unwrap();
    assert_eq!((config.drive_on.as_deref(), config.no_names), (Some("left"), true));
    assert!(scratch.build(config).unwrap().find("High Street", None, 1).is_err());

    let text = r#"{"bbox": [1, 2, 3, 4.5], "elevation": "hill.tif", "drive-on": "left", "no-names": true}"#;
    let config: Config = serde_json::from_str(text).unwrap();
    assert_eq!((config.bbox.as_deref(), config.elevation), (Some("1,2,3,4.5"), vec![PathBuf::from("hill.tif")]));
    assert_eq!((config.drive_on.as_deref(), config.no_names), (Some("left"), true));
}

#[test]
fn each_setting_of_a_build_changes_the_blob() {
    let scratch = Scratch::new("settings");
    let built = |change: &dyn Fn(&mut Config)| {
        let mut config = Config::default();
        config.set_maps(["west.osm", "east.osm"].map(input));
        assert_eq!(config.osm, Some(input("west.osm")));
        config.layers = vec!["car".into()];
        change(&mut config);
        scratch.build(config)
    };
    let reaches_the_east = |atlas: &Atlas| {
        let car = atlas.default_pattern().unwrap();
        matches!(atlas.router().cost(&Query::new(at("node:1"), at("node:15"), &car)), Ok(Some(_)))
    };
    let usual = built(&|_| ()).unwrap();
    assert!(reaches_the_east(&usual));
    assert!(!reaches_the_east(&built(&|config| config.set_maps([input("west.osm")])).unwrap()));
    assert!(!reaches_the_east(&built(&|config| config.bbox = Some("7.9,46.9,8.015,47.1".into())).unwrap()));

    let left_turn = |atlas: &Atlas| route(atlas, "car[!toll]", "node:1", "node:5").cost();
    assert!(left_turn(&built(&|config| config.drive_on = Some("left".into())).unwrap()) < left_turn(&usual));
    let flat = built(&|config| config.elevation = vec![input("N47E008.hgt.zip")]).unwrap();
    assert_eq!([&usual, &flat].map(|atlas| route(atlas, "car", "node:2", "node:4").ascent()), [None, Some(0.0)]);
    assert!(matches!(built(&|config| config.bbox = Some("xyzzy".into())), Err(BuildError::Config { .. })));
}

#[test]
fn released_blobs_can_be_updated() {
    let scratch = Scratch::new("update");
    let mut traffic = Update::default();
    traffic.blob = blob("town");
    traffic.output = scratch.0.clone();
    traffic.traffic = Some(input("rush.csv"));
    update(&traffic, &Silent).unwrap();
    let atlas = Atlas::open(&scratch.0).unwrap();
    let drive = route(&atlas, "thrifty", "node:1", "node:4");
    assert_near(drive.cost(), 724.0, 5.0);
    assert!(drive.ascent().is_some() && !atlas.find("Reading Room", None, 1).unwrap().is_empty());
}
