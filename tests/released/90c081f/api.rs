//! Uses every documented item of `wayword-runtime` and `wayword-preprocess` in 90c081f. Never edit this file.
//!
//! Besides those crates it needs only `serde_json`, to reach their `serde` traits.

use std::{
    collections::HashSet,
    fmt::{Debug, Display},
    fs,
    hash::Hash,
    io,
    panic::{RefUnwindSafe, UnwindSafe},
    path::{Path, PathBuf},
    process::Command,
    str::FromStr,
    sync::Mutex,
    time::Duration,
};
use wayword_preprocess::{
    Check, Config, Error as BuildError, Progress, Report, Silent, Skipped, Update, build, customize, update,
};
use wayword_runtime::{
    Atlas, Coordinate, Date, DeclaredPattern, Destinations, Engine, Error, Grammar, IndexInfo, InputFile, Leg,
    Location, Mode, Pattern, PatternError, Query, Reach, Reached, Ride, Route, Router, SectionInfo, Stats, Step, Stop,
    Summary, Time, Totals,
};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/90c081f");
const EIGHT: &str = "2026-06-02T08:00";
const EIGHT_UNIX: i64 = 1_780_380_000;
const MINUTE: Duration = Duration::from_secs(60);
const ENGINES: [(Engine, &str); 10] = [
    (Engine::Auto, "auto"),
    (Engine::Dijkstra, "dijkstra"),
    (Engine::Bidirectional, "bidirectional"),
    (Engine::AStar, "astar"),
    (Engine::Landmarks, "landmarks"),
    (Engine::Containers, "containers"),
    (Engine::Flags, "flags"),
    (Engine::FlagsAndContainers, "flags+containers"),
    (Engine::LandmarksAndFlags, "landmarks+flags"),
    (Engine::Overlay, "overlay"),
];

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
    implement!([Send + Sync + Unpin] for Atlas, Error, BuildError, Destinations<'_>);
    implement!([Send + Sync + Unpin + UnwindSafe + RefUnwindSafe] for
        Coordinate, Date, DeclaredPattern, Engine, Grammar, IndexInfo, InputFile, Leg<'_>, Location, Mode, Pattern,
        PatternError, Query<'_>, Reach, Reached, Ride<'_>, Route<'_>, Router<'_>, SectionInfo, Stats, Step<'_>,
        Stop<'_>, Summary, Time, Totals, Check, Config, Report, Silent, Skipped, Update);
    implement!([Debug + 'static] for Atlas);
    implement!([Clone + Debug + 'static] for
        DeclaredPattern, Grammar, IndexInfo, InputFile, Pattern, Reached, SectionInfo, Skipped, Summary);
    implement!([Clone + Debug + Default + 'static] for Check, Config, Reach, Report, Update);
    implement!([Clone + Debug] for Query<'_>, Route<'_>);
    implement!([Copy] for Leg<'_>, Ride<'_>, Step<'_>);
    implement!([Copy + Debug] for Stop<'_>, Totals);
    implement!([Copy + Debug + Default] for Engine, Silent, Stats);
    implement!([Copy + Debug + Eq + Hash] for Coordinate, Date, Engine, Mode, Time);
    implement!([Ord] for Date, Time);
    implement!([Display] for Coordinate, Date, Engine, Location, Time);
    implement!([FromStr<Err = Error>] for Date, Engine, Location);
    implement!([Clone + Debug + Eq + Hash + From<Coordinate>] for Location);
    implement!([std::error::Error + Clone + Eq + 'static] for PatternError);
    implement!([std::error::Error + From<io::Error> + From<PatternError> + 'static] for Error);
    implement!([std::error::Error + From<Error> + 'static] for BuildError);
    implement!([Progress] for Silent);
    implement!([Send + Sync] for &dyn Progress);
}

/// `'a` is the atlas's lifetime, or the pattern's, and `'r` the route's. A result that names one of them does not
/// borrow the value that gave it.
#[allow(clippy::type_complexity, reason = "the types are spelled out on purpose")]
fn functions<'a: 'r, 'r>(_: &'r &'a ()) {
    type Answer<T> = Result<T, Error>;
    signatures! {
        Atlas::open => fn(PathBuf) -> Answer<Atlas>;
        Atlas::from_bytes => fn(Vec<u8>) -> Answer<Atlas>;
        Atlas::verify_checksums => fn(&Atlas) -> Answer<()>;
        Atlas::verify => fn(&Atlas) -> Answer<()>;
        Atlas::pattern => fn(&Atlas, &str) -> Answer<Pattern>;
        Atlas::modes => fn(&Atlas, &str) -> Answer<Pattern>;
        Atlas::default_pattern => fn(&Atlas) -> Answer<Pattern>;
        Atlas::grammar => fn(&Atlas, &str) -> Answer<Grammar>;
        Atlas::router => fn(&Atlas) -> Router<'_>;
        Atlas::time => fn(&Atlas, &str, Time) -> Answer<Time>;
        Atlas::time_at => fn(&Atlas, i64) -> Time;
        Atlas::summary => fn(&Atlas) -> Answer<Summary>;

        Pattern::expression => fn(&Pattern) -> &str;
        Pattern::is_declared => fn(&Pattern) -> bool;
        Pattern::depends_on_time => fn(&Pattern) -> bool;
        Pattern::with_max_left_turns => fn(&Pattern, &Atlas, u32) -> Answer<Pattern>;
        Pattern::with_visits => fn(&Pattern, &Atlas, &[&str]) -> Answer<Pattern>;
        Pattern::with_stay => fn(&Pattern, &Atlas, &str, Duration) -> Answer<Pattern>;
        PatternError::pattern => fn(&PatternError) -> &str;
        PatternError::column => fn(&PatternError) -> usize;
        PatternError::message => fn(&PatternError) -> &str;

        Coordinate::new => fn(f64, f64) -> Answer<Coordinate>;
        Coordinate::lat => fn(Coordinate) -> f64;
        Coordinate::lon => fn(Coordinate) -> f64;
        Location::Point => fn(Coordinate) -> Location;
        Location::Node => fn(String) -> Location;
        Location::Stop => fn(String) -> Location;
        Date::new => fn(u32, u32, u32) -> Option<Date>;
        Time::unix_millis => fn(Time) -> i64;
        Time::date => fn(Time) -> Date;
        Time::clock => fn(Time) -> (u8, u8, u8);
        Engine::name => fn(Engine) -> &'static str;
        Mode::name => fn(Mode) -> &'static str;
        Error::Io => fn(io::Error) -> Error;
        Error::Pattern => fn(PatternError) -> Error;

        Query::new => fn(Location, Location, &'a Pattern) -> Query<'a>;
        Query::around => fn(Location, &'a Pattern) -> Query<'a>;
        Query::depart => fn(Query<'a>, Time) -> Query<'a>;
        Query::arrive_by => fn(Query<'a>, Time) -> Query<'a>;
        Query::overdo => fn(Query<'a>, f64) -> Query<'a>;
        Query::engine => fn(Query<'a>, Engine) -> Query<'a>;
        Query::horizon => fn(Query<'a>, Duration) -> Query<'a>;
        Query::max_memory_bytes => fn(Query<'a>, u64) -> Query<'a>;
        Query::max_work => fn(Query<'a>, u64) -> Query<'a>;
        Query::via => fn(Query<'a>, Location, Duration) -> Query<'a>;
        Query::max_meters => fn(Query<'a>, f64) -> Query<'a>;
        Query::max_walk => fn(Query<'a>, f64) -> Query<'a>;
        Query::max_shared => fn(Query<'a>, u32) -> Query<'a>;
        Query::epsilon => fn(Query<'a>, f64) -> Query<'a>;
        Query::simple => fn(Query<'a>) -> Query<'a>;
        Query::grammar => fn(Query<'a>, &'a Grammar) -> Query<'a>;

        Router::route => fn(&mut Router<'a>, &Query<'_>) -> Answer<Option<Route<'a>>>;
        Router::cost => fn(&mut Router<'a>, &Query<'_>) -> Answer<Option<Totals>>;
        Router::choices => fn(&mut Router<'a>, &Query<'_>, Option<Duration>) -> Answer<Vec<Route<'a>>>;
        Router::alternatives => fn(&mut Router<'a>, &Query<'_>, usize) -> Answer<Vec<Route<'a>>>;
        Router::engine_for => fn(&Router<'a>, &Query<'_>) -> Answer<Engine>;
        Router::stats => fn(&Router<'a>) -> Stats;
        Router::reach => fn(&mut Router<'a>, &Query<'_>, f64) -> Answer<Reach>;
        Router::destinations => for<'p> fn(&mut Router<'a>, &'p Pattern, Vec<Location>) -> Answer<Destinations<'p>>;
        Router::matrix_row => fn(&mut Router<'a>, &Query<'_>, &Destinations<'_>) -> Answer<Vec<Option<f64>>>;
        Destinations::faults => for<'d> fn(&'d Destinations<'a>) -> &'d [(usize, Error)];

        Totals::cost => fn(&Totals) -> f64;
        Totals::depart => fn(&Totals) -> Option<Time>;
        Totals::arrive => fn(&Totals) -> Option<Time>;
        Route::cost => fn(&Route<'a>) -> f64;
        Route::meters => fn(&Route<'a>) -> f64;
        Route::depart => fn(&Route<'a>) -> Option<Time>;
        Route::arrive => fn(&Route<'a>) -> Option<Time>;
        Route::shape => fn(&Route<'a>) -> Vec<Coordinate>;
        Route::outline => fn(&Route<'a>) -> String;
        Leg::mode => fn(&Leg<'r>) -> Mode;
        Leg::cost => fn(&Leg<'r>) -> f64;
        Leg::wait => fn(&Leg<'r>) -> f64;
        Leg::meters => fn(&Leg<'r>) -> f64;
        Leg::depart => fn(&Leg<'r>) -> Option<Time>;
        Leg::arrive => fn(&Leg<'r>) -> Option<Time>;
        Leg::ride => fn(&Leg<'r>) -> Option<Ride<'r>>;
        Leg::place => fn(&Leg<'r>) -> Option<&'r str>;
        Leg::shape => fn(&Leg<'r>) -> Vec<Coordinate>;
        Ride::vehicle => fn(&Ride<'r>) -> &'r str;
        Ride::line => fn(&Ride<'r>) -> &'r str;
        Ride::headsign => fn(&Ride<'r>) -> &'r str;
        Step::cost => fn(&Step<'r>) -> f64;
        Step::depart => fn(&Step<'r>) -> Option<Time>;
        Step::meters => fn(&Step<'r>) -> f64;
        Step::is_letter => fn(&Step<'r>) -> bool;
        Step::name => fn(&Step<'r>) -> Option<&'r str>;
        Step::from => fn(&Step<'r>) -> Location;
        Step::to => fn(&Step<'r>) -> Location;
        Step::shape => fn(&Step<'r>) -> Vec<Coordinate>;

        build => fn(&Config, &dyn Progress) -> Result<Report, BuildError>;
        update => fn(&Update, &dyn Progress) -> Result<Report, BuildError>;
        customize => fn(&Atlas, &Pattern) -> Result<Pattern, BuildError>;
        Config::read => fn(PathBuf) -> Result<Config, BuildError>;
        BuildError::Runtime => fn(Error) -> BuildError;
    }
}

#[test]
fn functions_keep_their_types() {
    functions(&&());

    fn generic(path: impl AsRef<Path>, config: impl AsRef<Path>, bytes: impl AsRef<[u8]> + Send + Sync + 'static) {
        assert!(Atlas::open(path).is_ok() && Config::read(config).is_ok() && Atlas::from_bytes(bytes).is_err());
    }
    generic(blob("table"), input("table.toml"), b"no blob");

    trait List<T>: ExactSizeIterator<Item = T> + DoubleEndedIterator + Clone + Send + Sync {}
    impl<T, I: ExactSizeIterator<Item = T> + DoubleEndedIterator + Clone + Send + Sync> List<T> for I {}
    fn legs<'r>(route: &'r Route<'_>) -> impl List<Leg<'r>> {
        route.legs()
    }
    fn steps(leg: Leg<'_>) -> impl List<Step<'_>> {
        leg.steps()
    }
    fn stops(ride: Ride<'_>) -> impl List<Stop<'_>> {
        ride.stops()
    }
    fn tags(step: Step<'_>) -> impl Iterator<Item = &str> + Clone + Send + Sync {
        step.tags()
    }
    fn engines() -> impl Iterator<Item = Engine> + Send + Sync + 'static {
        Engine::all()
    }
    let _ = (legs, steps, stops, tags, engines);

    type Borrowers<'a> = (Query<'a>, Router<'a>, Route<'a>, Leg<'a>, Step<'a>, Ride<'a>, Stop<'a>, Destinations<'a>);
    fn lifetimes_shorten<'long: 'short, 'short>(all: Borrowers<'long>, _: &'short ()) -> Borrowers<'short> {
        all
    }
    let _ = lifetimes_shorten;
}

#[test]
fn fields_keep_their_types() {
    fields! {
        Stats as Stats { engine: Engine, settled: u64, touched: u64, reinserted: u64, largest_heap: u64 }
        Stop<'static> as Stop { id: &'static str, name: &'static str, point: Coordinate, arrive: Time, depart: Time }
        Reach as Reach { locations: Vec<Reached>, lines: Vec<Vec<Coordinate>> }
        Reached as Reached { location: Location, point: Option<Coordinate>, cost: f64 }
        Summary as Summary {
            format: u32, bytes: u64, inputs: Vec<InputFile>, layers: Vec<&'static str>, vertices: usize, edges: usize,
            stops: usize, trips: usize, places: usize, service: Option<(Date, Date)>, time_zone: Option<String>,
            tags: Vec<String>, patterns: Vec<DeclaredPattern>, general_landmark_bytes: u64, sections: Vec<SectionInfo>
        }
        InputFile as InputFile { name: String, bytes: u64, sha256: String }
        DeclaredPattern as DeclaredPattern { name: String, expression: String, states: usize, indexes: Vec<IndexInfo> }
        IndexInfo as IndexInfo { kind: &'static str, bytes: u64 }
        SectionInfo as SectionInfo { name: String, key: u32, bytes: u64 }

        Error as Error::Blob { message: String }
        Error as Error::Grammar { line: usize, message: String }
        Error as Error::BadLocation { text: String, expected: &'static str, remedy: &'static str }
        Error as Error::Syntax { text: String, expected: &'static str, remedy: String }
        Error as Error::UnknownLocation { location: String, cause: String }
        Error as Error::OffTheMap { point: Coordinate, wanted: String, remedy: String }
        Error as Error::OutsideTimetable { date: Date, first: Date, last: Date }
        Error as Error::Engine { engine: Engine, cause: &'static str }
        Error as Error::Query { cause: &'static str }
        Error as Error::Limit { what: &'static str, limit: u64 }

        Config as Config {
            output: Option<PathBuf>, osm: Option<PathBuf>, gtfs: Vec<PathBuf>, gbfs: Vec<PathBuf>,
            edges: Option<PathBuf>, nodes: Option<PathBuf>, dimacs: Option<PathBuf>, traffic: Option<PathBuf>,
            delays: Option<PathBuf>, pattern: Vec<String>, place: Vec<String>, layers: Vec<String>, index: Vec<String>,
            landmark_method: Option<String>, min_change: Option<u32>, switch_time: Option<u32>,
            walk_speed: Option<f64>, bike_speed: Option<f64>, strict: bool, threads: Option<usize>, check: Vec<Check>
        }
        Check as Check {
            name: Option<String>, from: String, to: String, pattern: Option<String>, depart: Option<String>,
            max_cost: Option<f64>, no_route: bool
        }
        Update as Update {
            blob: PathBuf, output: PathBuf, traffic: Option<PathBuf>, delays: Option<PathBuf>, threads: Option<usize>
        }
        Report as Report { bytes: u64, read: Vec<String>, skipped: Vec<Skipped>, warnings: Vec<String> }
        Skipped as Skipped { reason: &'static str, count: u64, example: String }

        BuildError as BuildError::Missing { file: String }
        BuildError as BuildError::Input { file: String, line: Option<u64>, message: String }
        BuildError as BuildError::Config { message: String }
        BuildError as BuildError::Limit { message: String }
        BuildError as BuildError::Check { number: usize, from: String, to: String, message: String }
        BuildError as BuildError::Output { file: String, cause: io::Error }
    }
}

/// `features.rs` is compiled against each set of them.
#[test]
fn the_runtime_keeps_its_features() {
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(["metadata", "--format-version=1", "--no-deps", "--offline"]).current_dir(FOLDER).output();
    let metadata: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap();
    let features = &packages.iter().find(|package| package["name"] == "wayword-runtime").unwrap()["features"];
    assert!(["default", "std", "queries"].iter().all(|name| features[name].is_array()), "{features}");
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

/// An empty folder for one test of one run.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("90c081f-{name}-{}", std::process::id()));
        fs::create_dir_all(&folder).unwrap();
        Self(folder)
    }

    fn join(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

fn at(text: &str) -> Location {
    text.parse().unwrap()
}

fn point(lat: f64, lon: f64) -> Coordinate {
    Coordinate::new(lat, lon).unwrap()
}

fn time(atlas: &Atlas, text: &str) -> Time {
    atlas.time(text, atlas.time_at(0)).unwrap()
}

fn costs(routes: Result<Vec<Route<'_>>, Error>) -> Vec<f64> {
    routes.unwrap().iter().map(Route::cost).collect()
}

/// The route outlives its router, its query and its pattern.
fn route<'a>(atlas: &'a Atlas, pattern: &str, from: &str, to: &str) -> Route<'a> {
    let pattern = atlas.pattern(pattern).unwrap();
    let query = Query::new(at(from), at(to), &pattern).depart(time(atlas, EIGHT));
    atlas.router().route(&query).unwrap().unwrap()
}

#[test]
fn released_blobs_give_their_answers_with_every_engine_that_they_had() {
    for line in fs::read_to_string(Path::new(FOLDER).join("blobs/answers.tsv")).unwrap().lines() {
        let [name, pattern, from, to, depart, cost] = line.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let atlas = open(name);
        atlas.verify_checksums().unwrap();
        atlas.verify().unwrap();
        let pattern = atlas.pattern(pattern).unwrap();
        for (engine, _) in ENGINES {
            let was_ready = match engine {
                Engine::Auto | Engine::Dijkstra => true,
                _ if name == "dimacs" => false,
                Engine::AStar | Engine::Landmarks => true,
                Engine::Overlay => pattern.is_declared(),
                Engine::Bidirectional => !pattern.depends_on_time(),
                _ => pattern.is_declared() && !pattern.depends_on_time(),
            };
            if was_ready {
                let query = Query::new(at(from), at(to), &pattern).depart(time(&atlas, depart)).engine(engine);
                let mut router = atlas.router();
                assert_eq!(router.route(&query).unwrap().map(|own| own.cost()), cost.parse().ok(), "{engine} {line}");
                assert_eq!(router.cost(&query).unwrap().map(|own| own.cost()), cost.parse().ok(), "{engine} {line}");
            }
        }
    }
}

#[test]
fn values_are_read_and_written() {
    let all: HashSet<Engine> = Engine::all().collect();
    for (engine, name) in ENGINES {
        assert!(all.contains(&engine) && engine.name() == name && engine.to_string() == name, "{name}");
        assert_eq!(name.parse::<Engine>().unwrap(), engine);
    }
    assert_eq!(Engine::default(), Engine::Auto);
    let modes = [Mode::Walk, Mode::Bike, Mode::Rental, Mode::Car, Mode::Ride, Mode::Visit, Mode::Edges, Mode::Stay];
    assert_eq!(modes.map(Mode::name), ["walk", "bike", "rental", "car", "ride", "visit", "edges", "stay"]);

    let place = point(47.5, -8.25);
    assert_eq!((place.lat(), place.lon(), place.to_string().as_str()), (47.5, -8.25, "47.5,-8.25"));
    let locations = [place.into(), Location::Node("a".into()), Location::Stop("feed:A".into())];
    for (location, text) in locations.iter().zip(["47.5,-8.25", "node:a", "stop:feed:A"]) {
        assert_eq!((location, location.to_string().as_str()), (&at(text), text));
    }

    let day = Date::new(2026, 6, 2).unwrap();
    assert_eq!((day.to_string().as_str(), "2026-06-02".parse::<Date>().unwrap()), ("2026-06-02", day));
    assert!(Date::new(2026, 2, 30).is_none() && Date::new(2026, 5, 31).unwrap() < day);
    let atlas = open("timetable");
    let eight = time(&atlas, EIGHT);
    assert_eq!((eight.unix_millis(), eight.date(), eight.clock()), (EIGHT_UNIX * 1000, day, (8, 0, 0)));
    assert_eq!((eight, eight.to_string().as_str()), (atlas.time_at(EIGHT_UNIX), "2026-06-02T08:00:00"));
    assert_eq!(atlas.time("08:01", eight).unwrap(), atlas.time_at(EIGHT_UNIX + 60));
    assert!(time(&atlas, "08:00") < eight, "a time alone falls on the first day of service");
}

#[test]
fn a_blob_opens_from_bytes_and_describes_itself() {
    let bytes = fs::read(blob("village")).unwrap();
    let length = bytes.len() as u64;
    let summary = Atlas::from_bytes(bytes).unwrap().summary().unwrap();
    assert_eq!((summary.format, summary.bytes, summary.stops, summary.places), (1, length, 5, 5));
    assert!(summary.vertices > 0 && summary.edges > 0 && summary.trips >= 4 && summary.general_landmark_bytes > 0);
    assert_eq!(summary.layers, ["walk", "bike", "rental", "car", "ride"]);
    assert_eq!(summary.service, Date::new(2026, 6, 1).zip(Date::new(2026, 6, 30)));
    assert_eq!(summary.time_zone.as_deref(), Some("Europe/Zurich"));
    assert!(summary.tags.contains(&"@library".into()));
    let depots = summary.inputs.iter().find(|input| input.name == "depots.csv").unwrap();
    assert!(depots.bytes == 33 && depots.sha256.starts_with("497aaf490b83"));
    let errand = &summary.patterns[4];
    assert_eq!((errand.name.as_str(), errand.expression.as_str(), errand.states), ("errand", "walk @pharmacy walk", 2));
    for kind in ["overlay", "landmarks", "flags", "containers"] {
        assert!(errand.indexes.iter().any(|index| index.kind == kind && index.bytes > 0), "{kind}");
    }
    assert!(summary.sections.iter().any(|section| section.name == "graph" && section.key == 0 && section.bytes > 0));
}

#[test]
fn a_journey_has_legs_rides_stops_and_steps() {
    let atlas = open("timetable");
    let clock = |text: &str| Some(time(&atlas, &format!("2026-06-02T{text}")));
    let journey = route(&atlas, "transit", "stop:A", "stop:C");
    assert_eq!((journey.cost(), journey.depart(), journey.arrive()), (720.0, clock("08:00"), clock("08:12")));
    assert_eq!((journey.outline().as_str(), journey.legs().len()), ("bus 1;tram 2", 2));
    assert!((journey.meters() - 1673.0).abs() < 2.0);
    assert_eq!(journey.shape().last(), Some(&point(47.0049, 8.0199)));

    let leg = journey.legs().next().unwrap();
    assert_eq!((leg.mode(), leg.cost(), leg.wait(), leg.place()), (Mode::Ride, 120.0, 300.0, None));
    assert_eq!((leg.depart(), leg.arrive(), leg.meters().round()), (clock("08:05"), clock("08:07"), 758.0));
    assert_eq!(leg.shape(), [point(47.0001, 8.0001), point(47.0001, 8.0101)]);
    let ride = leg.ride().unwrap();
    assert_eq!((ride.vehicle(), ride.line(), ride.headsign(), ride.stops().len()), ("bus", "1", "Cross", 2));
    let stop = ride.stops().next_back().unwrap();
    assert_eq!((stop.id, stop.name, stop.point), ("B", "Cross", point(47.0001, 8.0101)));
    assert_eq!((Some(stop.arrive), Some(stop.depart)), (clock("08:07"), clock("08:07")));
    let step = leg.steps().find(Step::is_letter).unwrap();
    assert_eq!((step.from(), step.to(), step.name()), (at("stop:A"), at("stop:B"), Some("1")));
    assert_eq!((step.cost(), step.depart(), step.meters()), (120.0, clock("08:05"), leg.meters()));
    assert!(step.tags().any(|tag| tag == "route=1") && step.shape() == leg.shape());

    let pattern = atlas.default_pattern().unwrap();
    assert!(pattern.is_declared() && pattern.depends_on_time() && pattern.expression() == "transit");
    let query = Query::new(at("stop:A"), at("stop:C"), &pattern).depart(time(&atlas, EIGHT));
    let mut router = atlas.router();
    assert_eq!(costs(router.choices(&query, None)), [720.0, 960.0]);
    assert_eq!(costs(router.choices(&query, Some(60 * MINUTE))), [420.0, 600.0]);
    assert!(router.route(&query.clone().horizon(5 * MINUTE)).unwrap().is_none());
    let totals = router.cost(&query.arrive_by(clock("08:13").unwrap())).unwrap().unwrap();
    assert_eq!((totals.cost(), totals.depart(), totals.arrive()), (420.0, clock("08:05"), clock("08:12")));
}

#[test]
fn streets_have_modes_and_places() {
    let atlas = open("village");
    for (pattern, mode) in
        [("walk", Mode::Walk), ("bike", Mode::Bike), ("car", Mode::Car), ("walk rental walk", Mode::Rental)]
    {
        assert!(route(&atlas, pattern, "node:1", "node:4").legs().any(|leg| leg.mode() == mode), "{pattern}");
    }
    let errand = route(&atlas, "errand", "node:1", "node:4");
    assert_eq!(errand.outline(), "walk;visit @pharmacy;walk");
    assert_eq!(errand.legs().find(|leg| leg.mode() == Mode::Visit).unwrap().place(), Some("Löwen"));
    let walk = atlas.pattern("walk").unwrap();
    let query = Query::new(at("node:1"), at("node:4"), &walk);
    assert!(atlas.router().route(&query.clone().max_walk(1900.0)).unwrap().is_some());
    assert!(atlas.router().route(&query.max_walk(1700.0)).unwrap().is_none());
}

#[test]
fn each_option_changes_the_answer() {
    let atlas = open("table");
    let cost = |query: Query<'_>| atlas.router().route(&query).unwrap().map(|route| route.cost());
    let under = |pattern: Result<Pattern, Error>| cost(Query::new(at("node:a"), at("node:d"), &pattern.unwrap()));
    let any = atlas.default_pattern().unwrap();
    let query = || Query::new(at("node:a"), at("node:d"), &any);
    let grammar = atlas.grammar("S -> y S | ()").unwrap();

    assert_eq!(cost(query().max_work(1000).max_memory_bytes(8 << 20)), Some(20.0));
    assert_eq!(cost(query().via(at("node:c"), MINUTE)), Some(85.0));
    assert_eq!(cost(query().max_meters(1700.0)), Some(25.0));
    assert_eq!(cost(query().max_meters(1300.0).epsilon(0.1)), Some(40.0));
    assert_eq!(cost(query().max_shared(0)), Some(25.0));
    assert_eq!(cost(query().grammar(&grammar)), Some(25.0));
    assert!((20.0..=30.0).contains(&cost(query().engine(Engine::AStar).overdo(0.5)).unwrap()));
    assert_eq!(under(atlas.modes("z")), Some(40.0));
    assert_eq!(under(any.with_max_left_turns(&atlas, 0)), Some(25.0));
    assert_eq!(under(any.with_visits(&atlas, &["bank"]).unwrap().with_stay(&atlas, "bank", MINUTE)), Some(85.0));

    let looping = atlas.pattern("x x y y").unwrap();
    assert!(!looping.is_declared() && !looping.depends_on_time());
    let around = Query::new(at("node:a"), at("node:d"), &looping);
    assert_eq!((cost(around.clone()), cost(around.simple())), (Some(45.0), None));
    let customized = customize(&atlas, &looping).unwrap();
    assert_eq!(cost(Query::new(at("node:a"), at("node:d"), &customized).engine(Engine::Overlay)), Some(45.0));

    let mut router = atlas.router();
    assert_eq!(costs(router.alternatives(&query(), 2)), [20.0, 25.0]);
    assert_ne!(router.engine_for(&query()).unwrap(), Engine::Auto);
    let stayed = router.route(&query().via(at("node:c"), MINUTE)).unwrap().unwrap();
    assert_eq!(stayed.legs().map(|leg| leg.mode()).collect::<Vec<_>>(), [Mode::Edges, Mode::Stay, Mode::Edges]);
    assert_eq!(router.route(&query().engine(Engine::Dijkstra)).unwrap().unwrap().depart(), None);
    let stats = router.stats();
    assert!(stats.engine == Engine::Dijkstra && stats.settled > 0 && stats.touched > 0 && stats.largest_heap > 0);
}

#[test]
fn one_origin_reaches_many() {
    let atlas = open("table");
    let any = atlas.default_pattern().unwrap();
    let query = Query::around(at("node:a"), &any);
    let destinations = atlas.router().destinations(&any, ["node:e", "node:f", "node:q"].map(at).into()).unwrap();
    assert!(matches!(destinations.faults(), [(2, Error::UnknownLocation { .. })]));
    assert_eq!(atlas.router().matrix_row(&query, &destinations).unwrap(), [Some(21.5), None, None]);
    let reach = atlas.router().reach(&query, 15.0).unwrap();
    let found: Vec<_> = reach.locations.iter().map(|own| (own.location.clone(), own.cost)).collect();
    assert_eq!(found, [(at("node:a"), 0.0), (at("node:b"), 10.0), (at("node:c"), 12.0)]);
    assert!(reach.locations[0].point == Some(point(47.0, 8.0)) && !reach.lines.is_empty());
}

#[test]
fn each_fault_has_its_error() {
    let (atlas, table) = (open("village"), open("table"));
    let (transit, any) = (atlas.pattern("transit").unwrap(), table.default_pattern().unwrap());
    let query = |from: &str| Query::new(at(from), at("stop:C"), &transit).depart(time(&atlas, EIGHT));
    let mut router = atlas.router();
    let mut fault = |query: Query<'_>| router.route(&query).unwrap_err();

    assert!(matches!(Atlas::open(blob("none")), Err(Error::Io(cause)) if cause.kind() == io::ErrorKind::NotFound));
    assert!(matches!(Atlas::open(input("village.osm")), Err(Error::Blob { .. })));
    let mut damaged = fs::read(blob("table")).unwrap();
    damaged[4000] ^= 1;
    assert!(matches!(Atlas::from_bytes(damaged).and_then(|atlas| atlas.verify()), Err(Error::Blob { .. })));
    let Err(Error::Pattern(slip)) = atlas.pattern("walk @pharmcy") else { panic!() };
    assert!(slip.pattern() == "walk @pharmcy" && slip.column() == 6 && !slip.message().is_empty());
    assert!(matches!(table.grammar("S -> x\nno rule"), Err(Error::Grammar { line: 2, .. })));
    assert!(matches!("??".parse::<Location>(), Err(Error::BadLocation { text, .. }) if text == "??"));
    assert!(matches!(Coordinate::new(91.0, 200.0), Err(Error::BadLocation { .. })));
    assert!(matches!("xyzzy".parse::<Engine>(), Err(Error::Syntax { text, .. }) if text == "xyzzy"));
    assert!(matches!(atlas.time("xyzzy", atlas.time_at(0)), Err(Error::Syntax { .. })));
    assert!(matches!(fault(query("stop:Q")), Error::UnknownLocation { location, .. } if location == "stop:Q"));
    assert!(matches!(fault(query("10,10")), Error::OffTheMap { point: far, .. } if far == point(10.0, 10.0)));
    let late = fault(query("stop:A").depart(time(&atlas, "2027-01-01T08:00")));
    assert!(matches!(late, Error::OutsideTimetable { last, .. } if Some(last) == Date::new(2026, 6, 30)));
    assert!(matches!(fault(Query::new(at("node:1"), at("node:4"), &any)), Error::Query { .. }));
    assert!(matches!(fault(query("node:1").engine(Engine::Dijkstra).max_work(1)), Error::Limit { limit: 1, .. }));
    assert!(matches!(fault(query("node:1").engine(Engine::Dijkstra).max_memory_bytes(1)), Error::Limit { .. }));
    assert_eq!(router.route(&query("stop:A")).unwrap().unwrap().cost(), 720.0, "the router stays usable");

    let bare = open("dimacs");
    let pattern = bare.default_pattern().unwrap();
    let unindexed = bare.router().route(&Query::new(at("node:1"), at("node:3"), &pattern).engine(Engine::Flags));
    assert!(matches!(unindexed, Err(Error::Engine { engine: Engine::Flags, .. })));
}

#[derive(Default)]
struct Listener {
    stages: Mutex<Vec<String>>,
    checks: Mutex<Vec<(String, Option<f64>)>>,
}

impl Progress for Listener {
    fn stage(&self, name: &str, _total: u64) {
        self.stages.lock().unwrap().push(name.into());
    }

    fn advance(&self, _amount: u64) {}

    fn note(&self, _text: &str) {}

    fn checked(&self, check: &Check, route: Option<&Route<'_>>) {
        self.checks.lock().unwrap().push((check.from.clone(), route.map(Route::cost)));
    }
}

#[test]
fn released_configs_are_read_whole_and_build() {
    let mut config = Config::read(input("village.toml")).unwrap();
    assert_eq!((&config.output, &config.osm), (&Some(input("village.wayword")), &Some(input("village.osm"))));
    assert_eq!((&config.gtfs[1], &config.gbfs[0]), (&input("ferry"), &input("stations.json")));
    assert_eq!(
        (config.traffic.clone(), config.landmark_method.as_deref()),
        (Some(input("speeds.csv")), Some("adv-lc"))
    );
    assert_eq!([&config.pattern, &config.place, &config.layers, &config.index].map(Vec::len), [6, 2, 5, 4]);
    assert_eq!((config.min_change, config.switch_time, config.threads), (Some(90), Some(30), Some(1)));
    assert_eq!((config.walk_speed, config.bike_speed, config.strict), (Some(4.5), Some(18.0), true));
    let check = &config.check[0];
    assert_eq!((check.name.as_deref(), check.pattern.as_deref()), (Some("By bus and tram"), Some("[bus] [tram]")));
    assert_eq!((check.depart.as_deref(), check.max_cost, config.check[1].no_route), (Some(EIGHT), Some(720.0), true));

    let folder = Scratch::new("configs");
    let output = folder.join("new.wayword");
    config.output = Some(output.clone());
    let listener = Listener::default();
    let report = build(&config, &listener).unwrap();
    assert!(!listener.stages.lock().unwrap().is_empty());
    let checks = [("stop:A".into(), Some(720.0)), ("node:1".into(), None), ("stop:P".into(), Some(1500.0))];
    assert_eq!(*listener.checks.lock().unwrap(), checks);
    assert_eq!(report.bytes, fs::metadata(&output).unwrap().len());
    assert!(!report.read.is_empty() && !report.warnings.is_empty());
    assert!(report.skipped.iter().any(|own| own.count == 1 && !own.reason.is_empty() && !own.example.is_empty()));
    let json = serde_json::to_value(&report).unwrap();
    assert!(json["bytes"] == report.bytes && json["read"].is_array() && json["warnings"].is_array());
    let skipped = serde_json::to_value(&report.skipped[0]).unwrap();
    assert!(skipped["reason"].is_string() && skipped["count"].is_u64() && skipped["example"].is_string());
    assert_eq!(json["skipped"][0], skipped);

    struct Unchanged;
    impl Progress for Unchanged {}
    for (name, from, to, cost) in [("table.toml", "node:a", "node:d", 25.0), ("dimacs.toml", "node:1", "node:3", 9.0)] {
        let mut config = Config::read(input(name)).unwrap();
        config.output = Some(output.clone());
        build(&config, &Unchanged).unwrap();
        assert_eq!(route(&Atlas::open(&output).unwrap(), ".*", from, to).cost(), cost, "{name}");
    }

    let config: Config = serde_json::from_str(r#"{"min-change": 5, "gtfs": "feed"}"#).unwrap();
    assert_eq!((config.min_change, config.gtfs), (Some(5), vec![PathBuf::from("feed")]));
    let check: Check = serde_json::from_str(r#"{"from": "node:a", "to": "node:b", "max-cost": 3}"#).unwrap();
    assert_eq!(check.max_cost, Some(3.0));
}

#[test]
fn released_blobs_can_be_updated() {
    let folder = Scratch::new("update");
    let mut delays = Update::default();
    (delays.blob, delays.output) = (blob("table"), folder.join("table.wayword"));
    (delays.delays, delays.threads) = (Some(input("delays.csv")), Some(1));
    assert!(update(&delays, &Silent).unwrap().bytes > 0);
    assert_eq!(route(&Atlas::open(&delays.output).unwrap(), "x*", "node:a", "node:d").cost(), 110.0);

    let mut traffic = Update::default();
    (traffic.blob, traffic.output) = (blob("village"), folder.join("village.wayword"));
    traffic.traffic = Some(input("rush.csv"));
    update(&traffic, &Silent).unwrap();
    assert!((600.0..900.0).contains(&route(&Atlas::open(&traffic.output).unwrap(), "car", "node:1", "node:4").cost()));
}

#[test]
fn each_fault_of_a_build_has_its_error() {
    let folder = Scratch::new("faults");
    fs::write(folder.join("bad.csv"), "from,to,cost\na,b,1\nb,c,xyzzy\n").unwrap();
    let fault = |change: &dyn Fn(&mut Config)| {
        let mut config = Config::default();
        (config.edges, config.output) = (Some(input("edges.csv")), Some(folder.join("new.wayword")));
        change(&mut config);
        build(&config, &Silent).unwrap_err()
    };
    let mut check = Check::default();
    (check.from, check.to, check.max_cost) = ("node:a".into(), "node:d".into(), Some(19.0));

    assert!(matches!(fault(&|config| config.edges = Some(folder.join("none.csv"))), BuildError::Missing { .. }));
    let bad_row = fault(&|config| config.edges = Some(folder.join("bad.csv")));
    assert!(matches!(bad_row, BuildError::Input { file, line: Some(3), .. } if file.ends_with("bad.csv")));
    assert!(matches!(fault(&|config| config.edges = None), BuildError::Config { .. }));
    assert!(matches!(fault(&|config| config.check = vec![check.clone()]), BuildError::Check { number: 1, .. }));
    assert!(matches!(fault(&|config| config.output = Some(folder.join("bad.csv/new"))), BuildError::Output { .. }));
    assert!(matches!(fault(&|config| config.pattern = vec!["(".into()]), BuildError::Runtime(Error::Pattern(_))));
    assert!(!folder.join("new.wayword").exists());
}
