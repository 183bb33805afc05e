//! A route for programs. Positions are `[lon, lat]`, as in GeoJSON.

use super::text::directions;
use crate::plane::position;
use serde_json::{Value, json};
use wayword_runtime::{Leg, Mode, Pattern, Route, Stats, Time};

fn time(time: Option<Time>) -> Option<String> {
    time.map(|time| time.to_string())
}

pub(super) fn leg_figures(leg: &Leg<'_>) -> Value {
    json!({
        "mode": leg.mode().name(),
        "cost": leg.cost(),
        "wait": leg.wait(),
        "meters": leg.meters(),
        "depart": time(leg.depart()),
        "arrive": time(leg.arrive()),
    })
}

fn leg((leg, directions): (Leg<'_>, Vec<String>)) -> Value {
    let mut value = leg_figures(&leg);
    value["directions"] = directions.into();
    if let Some(ride) = leg.ride() {
        let calls = ride.stops().map(|call| {
            json!({"id": call.id, "name": call.name, "position": position(call.point), "arrive": time(Some(call.arrive)), "depart": time(Some(call.depart))})
        });
        value["ride"] = json!({"vehicle": ride.vehicle(), "line": ride.line(), "headsign": ride.headsign(), "stops": calls.collect::<Value>()});
    } else if leg.mode() == Mode::Visit {
        value["place"] = json!(leg.place());
    }
    let steps = leg.steps().map(|step| {
        json!({
            "from": step.from().to_string(),
            "to": step.to().to_string(),
            "name": step.name(),
            "tags": step.is_letter().then(|| step.tags().collect::<Vec<_>>()),
            "cost": step.cost(),
            "meters": step.meters(),
        })
    });
    value["steps"] = steps.collect();
    value["shape"] = leg.shape().into_iter().map(position).map(Value::from).collect();
    value
}

fn route(route: Option<&Route<'_>>) -> Value {
    json!({
        "status": if route.is_some() { "ok" } else { "no_route" },
        "cost": route.map(Route::cost),
        "meters": route.map(Route::meters),
        "depart": time(route.and_then(Route::depart)),
        "arrive": time(route.and_then(Route::arrive)),
        "legs": route.into_iter().flat_map(|route| route.legs().zip(directions(route))).map(leg).collect::<Value>(),
    })
}

/// The first route, with any others under `choices`.
pub fn json(routes: &[Route<'_>], pattern: &Pattern, stats: Stats) -> Value {
    let mut value = route(routes.first());
    value["pattern"] = pattern.expression().into();
    value["engine"] = stats.engine.name().into();
    value["settled"] = stats.settled.into();
    value["choices"] = routes.iter().skip(1).map(|other| route(Some(other))).collect();
    value
}
