//! Routes as OSRM's result objects.

use super::{
    fault::Fault,
    polyline::{self, Geometry, Position},
    request::{Overview, Request},
    steps::{StepJson, Stretch, rounded, steps, stretches},
};
use serde::Serialize;
use wayword_runtime::{Coordinate, Leg, Mode, Route, answer::internal::position, internal::Plane};

#[derive(Serialize)]
pub struct AnswerJson<'r> {
    code: &'static str,
    routes: Vec<RouteJson<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    waypoints: Option<Vec<Waypoint<'r>>>,
}

#[derive(Serialize)]
struct RouteJson<'r> {
    distance: f64,
    duration: f64,
    weight: f64,
    weight_name: &'static str,
    legs: Vec<LegJson<'r>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    geometry: Option<Geometry>,
}

#[derive(Serialize)]
struct LegJson<'r> {
    distance: f64,
    duration: f64,
    weight: f64,
    summary: String,
    steps: Vec<StepJson<'r>>,
}

#[derive(Clone, Copy, Serialize)]
struct Waypoint<'r> {
    name: &'r str,
    location: Position,
    distance: f64,
    hint: &'static str,
}

/// The legs from each coordinate to the next.
fn parts<'r>(route: &'r Route<'_>) -> Vec<Vec<Leg<'r>>> {
    route.legs().collect::<Vec<_>>().split(|leg| leg.mode() == Mode::Stay).map(<[_]>::to_vec).collect()
}

/// The two longest names, in the order of travel.
fn summary(stretches: &[Stretch<'_>]) -> String {
    let mut names: Vec<(&str, f64)> = Vec::new();
    for stretch in stretches.iter().filter(|stretch| !stretch.name.is_empty()) {
        match names.iter_mut().find(|(name, _)| *name == stretch.name) {
            Some((_, meters)) => *meters += stretch.meters,
            None => names.push((stretch.name, stretch.meters)),
        }
    }
    let is_major = |length: f64| names.iter().filter(|(_, meters)| *meters > length).count() < 2;
    names.iter().filter(|(_, meters)| is_major(*meters)).map(|(name, _)| *name).take(2).collect::<Vec<_>>().join(", ")
}

fn leg<'r>(legs: &[Leg<'r>], goal: Coordinate, request: &Request) -> LegJson<'r> {
    let stretches = stretches(legs);
    let distance = rounded(stretches.iter().map(|stretch| stretch.meters).sum());
    let duration = rounded(stretches.iter().map(|stretch| stretch.seconds).sum());
    let figures = LegJson { distance, duration, weight: duration, summary: String::new(), steps: Vec::new() };
    if !request.has_steps {
        return figures;
    }
    let end = stretches.last().and_then(|last| last.shape.last().copied()).unwrap_or(goal);
    LegJson { summary: summary(&stretches), steps: steps(&stretches, end, request.scale), ..figures }
}

fn route<'r>(route: &'r Route<'_>, request: &Request) -> RouteJson<'r> {
    let parts = parts(route);
    let between = |ends: &[usize]| leg(&parts[ends[0]..ends[1]].concat(), request.points[ends[1]], request);
    let mut line = route.shape();
    line.extend(line.is_empty().then(|| request.points[0]));
    let overview = match request.overview {
        Overview::Simplified => Some(polyline::simplified(&line)),
        Overview::Full => Some(line),
        Overview::None => None,
    };
    RouteJson {
        distance: route.meters(),
        duration: route.cost(),
        weight: route.cost(),
        weight_name: "duration",
        legs: request.waypoints.windows(2).map(between).collect(),
        geometry: overview.map(|line| Geometry::new(&line, request.scale)),
    }
}

/// Where the route meets the network for each coordinate.
fn waypoints<'r>(route: &'r Route<'_>, request: &Request) -> Result<Vec<Waypoint<'r>>, Fault> {
    let parts = parts(route);
    let letters =
        |part: usize| parts.get(part).into_iter().flatten().flat_map(Leg::steps).filter(|step| step.is_letter());
    let waypoint = |(number, &point): (usize, &Coordinate)| {
        let leaving = letters(number).next().and_then(|step| Some((step.name(), *step.shape().first()?)));
        let arriving =
            || letters(number.checked_sub(1)?).next_back().and_then(|step| Some((step.name(), *step.shape().last()?)));
        let (name, snapped) = leaving.or_else(arriving).unwrap_or((None, point));
        let meters = rounded(Plane::at(point.point()).between(point.point(), snapped.point()));
        if meters > request.radiuses[number] {
            let message = format!("coordinate {number} is {meters:.0} m from its street; widen its radius");
            return Err(Fault::new("NoSegment", message));
        }
        Ok(Waypoint { name: name.unwrap_or(""), location: position(snapped), distance: meters, hint: "" })
    };
    request.points.iter().enumerate().map(waypoint).collect()
}

pub fn answer<'r>(routes: &'r [Route<'_>], request: &Request) -> Result<AnswerJson<'r>, Fault> {
    let best =
        routes.first().ok_or_else(|| Fault::new("NoRoute", "no route between these points matches the profile"))?;
    let waypoints = waypoints(best, request)?;
    let listed = || request.waypoints.iter().map(|&number| waypoints[number]).collect();
    Ok(AnswerJson {
        code: "Ok",
        routes: routes.iter().map(|found| route(found, request)).collect(),
        waypoints: (!request.skips_waypoints).then(listed),
    })
}
