//! A route for programs. Positions are `[lon, lat]`, as in GeoJSON.

use super::text::directions;
use crate::{Coordinate, Leg, Location, Mode, Ride, Route, Stats, Step, Stop, Time};
use alloc::{string::String, vec::Vec};
use core::fmt::Display;
use serde::{Serialize, Serializer};

const INFALLIBLE: &str = "structs of numbers and text always serialize";

pub fn compact(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect(INFALLIBLE)
}

pub fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect(INFALLIBLE)
}

/// Serializes as the text that it displays.
#[derive(Clone, Copy)]
pub struct Shown<T>(pub T);

impl<T: Display> Serialize for Shown<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Longitude and latitude.
pub fn position(point: Coordinate) -> [f64; 2] {
    [point.lon(), point.lat()]
}

#[derive(Serialize)]
struct AnswerJson<'r> {
    #[serde(flatten)]
    first: RouteJson<'r>,
    pattern: &'r str,
    engine: &'static str,
    settled: u64,
    choices: Vec<RouteJson<'r>>,
}

#[derive(Serialize)]
struct RouteJson<'r> {
    status: &'static str,
    cost: Option<f64>,
    meters: Option<f64>,
    depart: Option<Shown<Time>>,
    arrive: Option<Shown<Time>>,
    legs: Vec<LegJson<'r>>,
}

#[derive(Serialize)]
pub struct LegFigures {
    mode: &'static str,
    cost: f64,
    wait: f64,
    meters: f64,
    depart: Option<Shown<Time>>,
    arrive: Option<Shown<Time>>,
}

#[derive(Serialize)]
struct LegJson<'r> {
    #[serde(flatten)]
    figures: LegFigures,
    directions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ride: Option<RideJson<'r>>,
    /// Only of a visit, and `null` if its place has no name.
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<Option<&'r str>>,
    steps: Vec<StepJson<'r>>,
    shape: Vec<[f64; 2]>,
}

#[derive(Serialize)]
struct RideJson<'r> {
    vehicle: &'r str,
    line: &'r str,
    headsign: &'r str,
    stops: Vec<StopJson<'r>>,
}

#[derive(Serialize)]
struct StopJson<'r> {
    id: &'r str,
    name: &'r str,
    position: [f64; 2],
    arrive: Shown<Time>,
    depart: Shown<Time>,
}

#[derive(Serialize)]
struct StepJson<'r> {
    from: Shown<Location>,
    to: Shown<Location>,
    name: Option<&'r str>,
    tags: Option<Vec<&'r str>>,
    cost: f64,
    meters: f64,
}

pub fn leg_figures(leg: &Leg<'_>) -> LegFigures {
    LegFigures {
        mode: leg.mode().name(),
        cost: leg.cost(),
        wait: leg.wait(),
        meters: leg.meters(),
        depart: leg.depart().map(Shown),
        arrive: leg.arrive().map(Shown),
    }
}

fn stop(stop: Stop<'_>) -> StopJson<'_> {
    StopJson {
        id: stop.id,
        name: stop.name,
        position: position(stop.point),
        arrive: Shown(stop.arrive),
        depart: Shown(stop.depart),
    }
}

fn ride(ride: Ride<'_>) -> RideJson<'_> {
    RideJson {
        vehicle: ride.vehicle(),
        line: ride.line(),
        headsign: ride.headsign(),
        stops: ride.stops().map(stop).collect(),
    }
}

fn step(step: Step<'_>) -> StepJson<'_> {
    StepJson {
        from: Shown(step.from()),
        to: Shown(step.to()),
        name: step.name(),
        tags: step.is_letter().then(|| step.tags().collect()),
        cost: step.cost(),
        meters: step.meters(),
    }
}

fn leg((leg, directions): (Leg<'_>, Vec<String>)) -> LegJson<'_> {
    LegJson {
        figures: leg_figures(&leg),
        directions,
        ride: leg.ride().map(ride),
        place: (leg.mode() == Mode::Visit).then(|| leg.place()),
        steps: leg.steps().map(step).collect(),
        shape: leg.shape().into_iter().map(position).collect(),
    }
}

fn route<'r>(route: Option<&'r Route<'_>>) -> RouteJson<'r> {
    RouteJson {
        status: if route.is_some() { "ok" } else { "no_route" },
        cost: route.map(Route::cost),
        meters: route.map(Route::meters),
        depart: route.and_then(Route::depart).map(Shown),
        arrive: route.and_then(Route::arrive).map(Shown),
        legs: route.into_iter().flat_map(|route| route.legs().zip(directions(route))).map(leg).collect(),
    }
}

/// The first route, with any others under `choices`.
pub fn answer<'r>(routes: &'r [Route<'_>], pattern: &'r str, stats: Stats) -> impl Serialize {
    AnswerJson {
        first: route(routes.first()),
        pattern,
        engine: stats.engine.name(),
        settled: stats.settled,
        choices: routes.iter().skip(1).map(|other| route(Some(other))).collect(),
    }
}
