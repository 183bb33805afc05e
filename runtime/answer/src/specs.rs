//! Every option of a query: its name, its help and its parser.
//!
//! A row of [`SPECS`] gives an option to the command, to HTTP with its OpenAPI description, to Python and to JavaScript.

use super::{
    avoid,
    options::Options,
    service::{
        Figure, Kind,
        Service::{self, *},
    },
    values::{Fault, amount, extend, extend_distinct, language, read_stay, replace, set, whole},
};
use wayword_engine::duration;

/// One option.
pub struct Spec {
    pub name: &'static str,
    /// What stands for its value in help.
    pub placeholder: &'static str,
    pub kind: Kind,
    pub services: &'static [Service],
    /// Whether only the owner of the machine may set it, so that a server does not take it from a request.
    pub is_local: bool,
    pub help: &'static str,
    /// A value that works on the sample town without any other option, or empty if there is none.
    pub example: &'static str,
    pub(super) excludes: Option<&'static str>,
    pub(super) read: fn(&mut Options, &str) -> Result<(), Fault>,
}

const ALL: &[Service] = &[Route, Plan, Batch, Matrix, Reach, Match, Access];
const SEARCHES: &[Service] = &[Route, Plan, Batch, Matrix, Reach, Access];
const BUDGETED: &[Service] = &[Route, Batch, Matrix, Access];
const TRIPS: &[Service] = &[Route, Batch];
const PRICED: &[Service] = &[Route, Plan, Batch];
const MAX_COUNT: usize = 1000;

/// The fields that most options leave as they are.
const USUAL: Spec = Spec {
    name: "",
    placeholder: "",
    kind: Kind::Text,
    services: SEARCHES,
    is_local: false,
    help: "",
    example: "",
    excludes: None,
    read: |_, _| Ok(()),
};

static SPECS: &[Spec] = &[
    Spec {
        name: "pattern",
        services: ALL,
        placeholder: "PATTERN",
        help: "A declared pattern's name, or an expression [default: the first declared]",
        example: "ride{1,2}",
        read: |options, text| set(&mut options.pattern.pattern, text.into()),
        ..USUAL
    },
    Spec {
        name: "modes",
        services: ALL,
        placeholder: "LETTERS",
        help: "TRANSIMS's form of a pattern, such as wcw: w walk, i bike, c car, b bus, r rail, t any ride, or a table's tags",
        example: "wcw",
        excludes: Some("pattern"),
        read: |options, text| set(&mut options.pattern.modes, text.into()),
        ..USUAL
    },
    Spec {
        name: "depart",
        services: &[Route, Plan, Batch, Matrix, Reach, Access, Departures],
        placeholder: "TIME",
        kind: Kind::Time,
        help: "When to leave, in the data's local time: 08:10 or 2026-06-01T08:10 [default: now]",
        example: "08:10",
        read: |options, text| set(&mut options.depart, text.into()),
        ..USUAL
    },
    Spec {
        name: "arrive-by",
        placeholder: "TIME",
        kind: Kind::Time,
        help: "Find the latest departure that arrives by then",
        example: "09:00",
        excludes: Some("depart"),
        read: |options, text| set(&mut options.arrive_by, text.into()),
        ..USUAL
    },
    Spec {
        name: "horizon",
        services: &[Route, Plan, Batch, Matrix, Reach, Access, Departures],
        placeholder: "DURATION",
        kind: Kind::Duration,
        help: "The longest that a journey with rides may take, and how far a plan or a board looks: 90m or 2h [default: 24h]",
        example: "2h",
        read: |options, text| set(&mut options.horizon, duration::parse(text)?),
        ..USUAL
    },
    Spec {
        name: "count",
        placeholder: "N",
        kind: Kind::Count,
        services: &[Plan, Departures],
        help: "How many to list [default: 5 journeys, or 10 departures]",
        example: "2",
        read: |options, text| {
            let count = text.parse().ok().filter(|count| (1..=MAX_COUNT).contains(count));
            set(&mut options.count, count.ok_or("write a whole number from 1 to 1000")?)
        },
        ..USUAL
    },
    Spec {
        name: "page",
        placeholder: "CURSOR",
        services: &[Plan],
        help: "The cursor `earlier` or `later` of a page, with the rest of its query unchanged",
        read: |options, text| set(&mut options.page, text.trim().into()),
        ..USUAL
    },
    Spec {
        name: "date",
        placeholder: "DAY",
        services: &[Trip],
        help: "The service day, such as 2026-06-01 [default: today]",
        example: "2026-06-01",
        read: |options, text| set(&mut options.date, text.parse()?),
        ..USUAL
    },
    Spec {
        name: "start",
        placeholder: "TIME",
        kind: Kind::Time,
        services: &[Trip],
        help: "Of a trip that runs by frequency, take the run that leaves its first stop then or next [default: the day's first]",
        example: "08:10",
        read: |options, text| set(&mut options.start, text.into()),
        ..USUAL
    },
    Spec {
        name: "rider",
        placeholder: "ID",
        services: PRICED,
        help: "The feed's rider_category_id whose fare is given [default: its default category]",
        read: |options, text| set(&mut options.audience.payer.rider, text.into()),
        ..USUAL
    },
    Spec {
        name: "fare-media",
        placeholder: "ID",
        services: PRICED,
        help: "The feed's fare_media_id by which the fare is paid [default: the cheapest]",
        read: |options, text| set(&mut options.audience.payer.media, text.into()),
        ..USUAL
    },
    Spec {
        name: "units",
        placeholder: "UNITS",
        services: &[Route, Plan],
        help: "The units of directions: metric or imperial [default: metric]",
        example: "imperial",
        read: |options, text| match text.trim() {
            units @ ("metric" | "imperial") => replace(&mut options.audience.is_imperial, units == "imperial"),
            _ => Err("write metric or imperial".into()),
        },
        ..USUAL
    },
    Spec {
        name: "heading",
        placeholder: "DEGREES",
        kind: Kind::Number,
        services: &[Route],
        help: "Begin on a street that leads in this direction, clockwise from north",
        example: "90",
        read: |options, text| {
            let degrees = text.trim().parse().ok().filter(|degrees| (0.0..=360.0).contains(degrees));
            set(&mut options.heading, libm::round(degrees.ok_or("write degrees from 0 to 360")?) as u16)
        },
        ..USUAL
    },
    Spec {
        name: "language",
        placeholder: "TAG",
        services: &[Route, Plan, Departures, Trip],
        help: "The language of directions and alerts, such as de or pt-BR. Directions come in en, de, fr, es, it and pt [default: en]",
        example: "de",
        read: |options, text| replace(&mut options.audience.language, language(text)?),
        ..USUAL
    },
    Spec {
        name: "window",
        placeholder: "DURATION",
        kind: Kind::Duration,
        services: &[Route, Matrix, Reach, Access],
        help: "Leave at any time for this long, such as 1h. A route gives every departure worth taking, a matrix percentiles over each minute, and a reach the median",
        example: "30m",
        read: |options, text| set(&mut options.window, duration::parse(text)?),
        ..USUAL
    },
    Spec {
        name: "percentiles",
        placeholder: "P,…",
        kind: Kind::Counts,
        services: &[Matrix, Access],
        help: "The percentiles to give over the window, such as 25,50,75 [default: 50]",
        read: |options, text| {
            let percent = |item: &str| item.parse().ok().filter(|&percent| percent <= 100);
            extend_distinct(&mut options.percentiles, text, percent, "write whole numbers from 0 to 100, each once")
        },
        ..USUAL
    },
    Spec {
        name: "reached-only",
        kind: Kind::Flag,
        services: &[Matrix],
        help: "Leave out the pairs without a cost",
        read: |options, text| replace(&mut options.reached_only, text.parse().or(Err("write true or false"))?),
        ..USUAL
    },
    Spec {
        name: "with",
        placeholder: "COLUMN,…",
        kind: Kind::List,
        services: &[Batch],
        help: "Add these columns: rides (a count), walk (metres), wait (seconds), weight (what was minimized), ascent and descent (metres), fare (with its currency), places (what names were taken for)",
        read: |options, text| {
            let remedy = "choose from rides, walk, wait, weight, ascent, descent, fare and places, each once";
            let figure = |item: &str| Figure::ALL.into_iter().find(|figure| figure.name() == item);
            text.split(',').try_for_each(|item| match item.trim() {
                "places" if !options.with_places => replace(&mut options.with_places, true),
                "fare" if !options.with_fare => replace(&mut options.with_fare, true),
                _ => extend_distinct(&mut options.figures, item, figure, remedy),
            })
        },
        ..USUAL
    },
    Spec {
        name: "alternatives",
        placeholder: "N",
        kind: Kind::Count,
        services: &[Route],
        help: "Give up to this many sensibly different routes; at most 20",
        example: "2",
        excludes: Some("window"),
        read: |options, text| {
            let count = text.parse().ok().filter(|&count| count > 0);
            set(
                &mut options.alternatives,
                count.ok_or("write a whole number, 1 or more, which counts the best route too")?,
            )
        },
        ..USUAL
    },
    Spec {
        name: "within",
        placeholder: "COST",
        kind: Kind::List,
        services: &[Reach, Access],
        help: "A duration such as 30m, or on a table a cost. It repeats, for one isochrone or one sum each",
        example: "10m",
        read: |options, text| extend(&mut options.within, text),
        ..USUAL
    },
    Spec {
        name: "via",
        placeholder: "LOCATION",
        kind: Kind::Locations,
        services: &[Route, Plan, Batch],
        help: "Pass this location on the way; repeats, in order",
        example: "54.7160,2.0200",
        read: |options, text| {
            options.via.push(text.parse()?);
            Ok(())
        },
        ..USUAL
    },
    Spec {
        name: "best-order",
        kind: Kind::Flag,
        services: &[Route],
        help: "Pass the vias in whichever order is best; exact for up to 12",
        read: |options, text| replace(&mut options.best_order, text.parse().or(Err("write true or false"))?),
        ..USUAL
    },
    Spec {
        name: "visit",
        placeholder: "KIND,…",
        kind: Kind::List,
        help: "Visit a place of each of these kinds, in the best order; up to 6",
        example: "pharmacy",
        read: |options, text| extend(&mut options.pattern.visit, text),
        ..USUAL
    },
    Spec {
        name: "stay",
        placeholder: "WHERE=DURATION",
        kind: Kind::Stays,
        help: "Stay at each visit of a kind, at every via, or at the via of that number: pharmacy=10m, via=5m, 2=1h; repeats",
        example: "pharmacy=10m",
        read: read_stay,
        ..USUAL
    },
    Spec {
        name: "avoid",
        services: ALL,
        placeholder: "FILE",
        kind: Kind::File,
        help: "Close the streets that touch these GeoJSON polygons",
        read: |options, text| set(&mut options.pattern.avoid, avoid::parse(text)?.into()),
        ..USUAL
    },
    Spec {
        name: "exclude",
        placeholder: "TAG,…",
        kind: Kind::List,
        services: ALL,
        help: "Take no edge that has one of these tags, such as toll, motorway or ferry",
        example: "toll",
        read: |options, text| extend(&mut options.pattern.exclude, text),
        ..USUAL
    },
    Spec {
        name: "accuracy",
        placeholder: "METERS",
        kind: Kind::Number,
        services: &[Match],
        help: "The standard deviation of a fix that gives none [default: 10]",
        read: |options, text| set(&mut options.accuracy, amount(text)?),
        ..USUAL
    },
    Spec {
        name: "max-left-turns",
        placeholder: "K",
        kind: Kind::Count,
        help: "Turn left at most this often",
        example: "2",
        read: |options, text| set(&mut options.pattern.max_left_turns, whole(text)?),
        ..USUAL
    },
    Spec {
        name: "max-meters",
        placeholder: "METERS",
        kind: Kind::Number,
        services: BUDGETED,
        help: "The cheapest route that is no longer than this",
        example: "5000",
        read: |options, text| set(&mut options.max_meters, amount(text)?),
        ..USUAL
    },
    Spec {
        name: "max-walk",
        placeholder: "METERS",
        kind: Kind::Number,
        services: &[Route, Plan, Batch, Matrix, Access],
        help: "The cheapest route that walks no more than this",
        example: "1200",
        read: |options, text| set(&mut options.max_walk, amount(text)?),
        ..USUAL
    },
    Spec {
        name: "max-shared",
        placeholder: "K",
        kind: Kind::Count,
        services: TRIPS,
        help: "The cheapest route that takes at most this many edges of the best one",
        example: "5",
        read: |options, text| set(&mut options.max_shared, whole(text)?),
        ..USUAL
    },
    Spec {
        name: "epsilon",
        placeholder: "E",
        kind: Kind::Number,
        services: TRIPS,
        help: "Keep those budgets exactly, but accept up to 1 + E times the best cost [default: 0]",
        read: |options, text| replace(&mut options.epsilon, amount(text)?),
        ..USUAL
    },
    Spec {
        name: "simple",
        kind: Kind::Flag,
        services: TRIPS,
        help: "Pass no vertex twice",
        example: "true",
        read: |options, text| replace(&mut options.simple, text.parse().or(Err("write true or false"))?),
        ..USUAL
    },
    Spec {
        name: "grammar",
        placeholder: "FILE",
        kind: Kind::File,
        services: TRIPS,
        is_local: true,
        help: "A context-free grammar that the route must match too, in lines such as `S -> a S b | ()`",
        read: |options, text| set(&mut options.grammar, text.into()),
        ..USUAL
    },
    Spec {
        name: "engine",
        placeholder: "ENGINE",
        kind: Kind::Engine,
        services: TRIPS,
        help: "The search to use; all give the same cost [default: auto]",
        example: "dijkstra",
        read: |options, text| replace(&mut options.engine, text.parse()?),
        ..USUAL
    },
    Spec {
        name: "overdo",
        placeholder: "F",
        kind: Kind::Number,
        services: TRIPS,
        help: "Bias `astar` towards the target: faster, and at most 1 + F times the best cost [default: 0]",
        example: "0.15",
        read: |options, text| {
            let overdo = amount(text).ok().filter(|&overdo| overdo <= 1000.0);
            replace(&mut options.overdo, overdo.ok_or("write a number from 0 to 1000, such as 0.15")?)
        },
        ..USUAL
    },
    Spec {
        name: "max-work",
        services: ALL,
        placeholder: "STEPS",
        kind: Kind::Count,
        is_local: true,
        help: "Give up with an error after this many steps [default: 5000000 for budgets, grammars and simple paths]",
        read: |options, text| set(&mut options.max_work, whole(text)?),
        ..USUAL
    },
    Spec {
        name: "max-memory",
        services: ALL,
        placeholder: "MIB",
        kind: Kind::Count,
        is_local: true,
        help: "Give up with an error once a search holds this much memory [default: 2048]",
        read: |options, text| set(&mut options.max_memory, whole(text)?),
        ..USUAL
    },
];

/// The options that a service takes, or all of them.
pub fn specs(service: Option<Service>) -> impl Iterator<Item = &'static Spec> + Clone {
    SPECS.iter().filter(move |spec| service.is_none_or(|service| spec.services.contains(&service)))
}
