//! Routes as OSRM's result objects.

use super::{
    Fault, polyline,
    request::{Overview, Request},
    steps::{Stretch, rounded, steps, stretches},
};
use crate::plane::{Position, offset, position};
use serde_json::{Value, json};
use wayword_runtime::{Leg, Mode, Route};

fn geometry(line: &[Position], request: &Request) -> Value {
    // A line has two positions even if it goes nowhere.
    let line = if let [only] = line { &[*only; 2] } else { line };
    match request.scale {
        Some(scale) => polyline::encode(line, scale).into(),
        None => json!({"type": "LineString", "coordinates": line}),
    }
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
    let is_major = |own: f64| names.iter().filter(|(_, meters)| *meters > own).count() < 2;
    names.iter().filter(|(_, meters)| is_major(*meters)).map(|(name, _)| *name).take(2).collect::<Vec<_>>().join(", ")
}

fn leg(legs: &[Leg<'_>], goal: Position, request: &Request) -> Value {
    let stretches = stretches(legs);
    let total = |amount: fn(&Stretch<'_>) -> f64| rounded(stretches.iter().map(amount).sum());
    let end = stretches.last().and_then(|last| last.shape.last().copied()).unwrap_or(goal);
    let (summary, steps) = match request.has_steps {
        true => (summary(&stretches), steps(&stretches, end, |line| geometry(line, request))),
        false => Default::default(),
    };
    let seconds = total(|own| own.seconds);
    json!({"distance": total(|own| own.meters), "duration": seconds, "weight": seconds, "summary": summary, "steps": steps})
}

fn route(route: &Route<'_>, request: &Request) -> Value {
    let parts = parts(route);
    let at = |number: usize| position(request.points[number]);
    let legs = request.waypoints.windows(2).map(|ends| leg(&parts[ends[0]..ends[1]].concat(), at(ends[1]), request));
    let mut value = json!({
        "distance": route.meters(),
        "duration": route.cost(),
        "weight": route.cost(),
        "weight_name": "duration",
        "legs": legs.collect::<Value>(),
    });
    let mut line: Vec<_> = route.shape().into_iter().map(position).collect();
    line.extend(line.is_empty().then(|| at(0)));
    match request.overview {
        Overview::Simplified => value["geometry"] = geometry(&polyline::simplified(&line), request),
        Overview::Full => value["geometry"] = geometry(&line, request),
        Overview::None => {}
    }
    value
}

/// Where the route meets the network for each coordinate.
fn waypoints(route: &Route<'_>, request: &Request) -> Result<Vec<Value>, Fault> {
    let parts = parts(route);
    let letters =
        |part: usize| parts.get(part).into_iter().flatten().flat_map(Leg::steps).filter(|step| step.is_letter());
    let waypoint = |(number, &point)| {
        let leaving = letters(number).next().and_then(|step| Some((step.name(), *step.shape().first()?)));
        let arriving =
            || letters(number.checked_sub(1)?).next_back().and_then(|step| Some((step.name(), *step.shape().last()?)));
        let (name, snapped) = leaving.or_else(arriving).unwrap_or((None, point));
        let [east, north] = offset(position(point), position(snapped));
        let meters = rounded(east.hypot(north));
        if meters > request.radiuses[number] {
            let message = format!("coordinate {number} is {meters:.0} m from its street; widen its radius");
            return Err(Fault::new("NoSegment", message));
        }
        Ok(json!({"name": name.unwrap_or(""), "location": position(snapped), "distance": meters, "hint": ""}))
    };
    request.points.iter().enumerate().map(waypoint).collect()
}

pub fn answer(routes: &[Route<'_>], request: &Request) -> Result<Value, Fault> {
    let best =
        routes.first().ok_or_else(|| Fault::new("NoRoute", "no route between these points matches the profile"))?;
    let waypoints = waypoints(best, request)?;
    let mut value = json!({"code": "Ok", "routes": routes.iter().map(|own| route(own, request)).collect::<Value>()});
    if !request.skips_waypoints {
        value["waypoints"] = request.waypoints.iter().map(|&number| waypoints[number].clone()).collect();
    }
    Ok(value)
}
