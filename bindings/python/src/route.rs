//! One query, its routes copied out of the blob. Each struct becomes a dict, and times are Unix milliseconds.

use crate::question::{Question, location};
use pyo3::prelude::*;
use wayword_answer::{directions, hex, place_text, text};
use wayword_engine::{self as engine, Coordinate, Time};

#[derive(IntoPyObject)]
pub struct Route {
    cost: f64,
    meters: f64,
    depart: Option<i64>,
    arrive: Option<i64>,
    legs: Vec<Leg>,
    engine: &'static str,
    weight: f64,
    ascent: Option<f64>,
    descent: Option<f64>,
    from_place: Option<String>,
    to_place: Option<String>,
    order: Option<Vec<usize>>,
    text: String,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
struct Leg {
    mode: &'static str,
    cost: f64,
    wait: f64,
    meters: f64,
    depart: Option<i64>,
    arrive: Option<i64>,
    ride: Option<Ride>,
    place: Option<String>,
    steps: Vec<Step>,
    ascent: Option<f64>,
    descent: Option<f64>,
    directions: Vec<String>,
    maneuvers: Vec<Maneuver>,
    /// `(lon, lat)`, as in GeoJSON.
    shape: Vec<(f64, f64)>,
}

#[derive(IntoPyObject)]
struct Ride {
    vehicle: String,
    line: String,
    headsign: String,
    stops: Vec<Stop>,
    trip_id: Option<String>,
    agency: Option<String>,
    color: Option<String>,
    text_color: Option<String>,
    stays_seated: bool,
    delay: Option<i64>,
    is_added: bool,
    cancelled: Vec<i64>,
    alerts: Vec<Alert>,
}

#[derive(IntoPyObject)]
struct Alert {
    header: String,
    description: String,
    url: String,
    effect: &'static str,
}

#[derive(IntoPyObject)]
struct Stop {
    id: String,
    name: String,
    lat: f64,
    lon: f64,
    arrive: i64,
    depart: i64,
    platform: Option<String>,
    time_zone: Option<String>,
    arrive_delay: Option<i64>,
    depart_delay: Option<i64>,
    is_skipped: bool,
}

#[derive(IntoPyObject)]
struct Step {
    origin: String,
    destination: String,
    name: Option<String>,
    tags: Option<Vec<String>>,
    cost: f64,
    meters: f64,
}

#[derive(IntoPyObject)]
struct Maneuver {
    kind: &'static str,
    modifier: Option<&'static str>,
    exit: Option<u32>,
    name: Option<String>,
    road_class: String,
    number: Option<String>,
    towards: Option<String>,
    notes: Vec<&'static str>,
    lat: f64,
    lon: f64,
    bearing: f64,
    step: usize,
    meters: f64,
    cost: f64,
}

fn maneuver(maneuver: wayword_directions::Maneuver<'_>) -> Maneuver {
    Maneuver {
        kind: maneuver.kind,
        modifier: maneuver.modifier,
        exit: maneuver.exit,
        name: maneuver.name.map(String::from),
        road_class: maneuver.road_class.into(),
        number: maneuver.number.map(String::from),
        towards: maneuver.towards.map(String::from),
        notes: maneuver.notes,
        lat: maneuver.point.lat(),
        lon: maneuver.point.lon(),
        bearing: maneuver.bearing,
        step: maneuver.steps.start,
        meters: maneuver.meters,
        cost: maneuver.cost,
    }
}

fn alert(alert: &engine::Alert) -> Alert {
    let engine::Alert { header, description, url, effect, .. } = alert.clone();
    Alert { header, description, url, effect }
}

fn ride(ride: engine::Ride<'_>) -> Ride {
    let stops = ride.stops().map(|call| Stop {
        id: call.id.into(),
        name: call.name.into(),
        lat: call.point.lat(),
        lon: call.point.lon(),
        arrive: call.arrive.unix_millis(),
        depart: call.depart.unix_millis(),
        platform: call.platform.map(String::from),
        time_zone: call.time_zone.map(String::from),
        arrive_delay: call.arrive_delay,
        depart_delay: call.depart_delay,
        is_skipped: call.is_skipped,
    });
    Ride {
        vehicle: ride.vehicle().into(),
        line: ride.line().into(),
        headsign: ride.headsign().into(),
        stops: stops.collect(),
        trip_id: ride.trip_id(),
        agency: ride.agency().map(String::from),
        color: ride.color().map(hex),
        text_color: ride.text_color().map(hex),
        stays_seated: ride.stays_seated(),
        delay: ride.delay(),
        is_added: ride.is_added(),
        cancelled: ride.cancelled().into_iter().map(Time::unix_millis).collect(),
        alerts: ride.alerts().into_iter().map(alert).collect(),
    }
}

fn step(step: engine::Step<'_>) -> Step {
    Step {
        origin: step.from().to_string(),
        destination: step.to().to_string(),
        name: step.name().map(String::from),
        tags: step.is_letter().then(|| step.tags().map(String::from).collect()),
        cost: step.cost(),
        meters: step.meters(),
    }
}

fn leg((leg, directions): (engine::Leg<'_>, Vec<String>)) -> Leg {
    Leg {
        mode: leg.mode().name(),
        cost: leg.cost(),
        wait: leg.wait(),
        meters: leg.meters(),
        depart: leg.depart().map(Time::unix_millis),
        arrive: leg.arrive().map(Time::unix_millis),
        ride: leg.ride().map(ride),
        place: leg.place().map(String::from),
        steps: leg.steps().map(step).collect(),
        ascent: leg.ascent(),
        descent: leg.descent(),
        directions,
        maneuvers: wayword_directions::maneuvers(&leg).into_iter().map(maneuver).collect(),
        shape: leg.shape().into_iter().map(|point: Coordinate| (point.lon(), point.lat())).collect(),
    }
}

/// The reason for having no route, and its message.
type NoRoute = Option<(&'static str, &'static str)>;

#[pyfunction]
pub fn route(py: Python<'_>, question: &Question, origin: &str, destination: &str) -> PyResult<(Vec<Route>, NoRoute)> {
    let options = &question.own.options;
    let is_quick = question.own.suits_an_overlay() && options.window.is_none() && !options.best_order;
    question.search(py, is_quick, |router| {
        let answer = question.own.route(router, location(origin, "origin")?, location(destination, "destination")?)?;
        let copy = |route: &engine::Route<'_>| Route {
            cost: route.cost(),
            meters: route.meters(),
            depart: route.depart().map(Time::unix_millis),
            arrive: route.arrive().map(Time::unix_millis),
            legs: route.legs().zip(directions(route)).map(leg).collect(),
            engine: router.stats.engine.name(),
            weight: route.weight(),
            ascent: route.ascent(),
            descent: route.descent(),
            from_place: answer.resolved.from.as_ref().map(place_text),
            to_place: answer.resolved.to.as_ref().map(place_text),
            order: answer.resolved.order.clone(),
            text: text(route),
            warnings: answer.warnings.clone(),
        };
        let no_route = answer.no_route.as_ref().map(|no_route| (no_route.reason, no_route.message));
        Ok((answer.routes.iter().map(copy).collect(), no_route))
    })
}
