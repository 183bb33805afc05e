//! One query, its routes copied out of the blob. Times are Unix milliseconds.

use crate::{
    dict::{Owned, dict},
    question::{Question, location},
};
use pyo3::prelude::*;
use wayword_answer::{Answer, Audience, Fare, Ticket, directions, hex, place_text, text};
use wayword_engine::{self as engine, Coordinate, Engine, Time};

fn lane(lane: wayword_directions::Lane) -> impl Owned + use<> {
    dict! { indications: lane.indications, valid: lane.valid }
}

fn maneuver(maneuver: wayword_directions::Maneuver<'_>) -> impl Owned + use<> {
    dict! {
        kind: maneuver.kind,
        modifier: maneuver.modifier,
        exit: maneuver.exit,
        exit_number: maneuver.exit_number.map(String::from),
        roundabout_name: maneuver.roundabout_name.map(String::from),
        lanes: maneuver.lanes.into_iter().map(lane).collect::<Vec<_>>(),
        name: maneuver.name.map(String::from),
        road_class: maneuver.road_class.to_owned(),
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

fn alert(alert: &engine::Alert) -> impl Owned + use<> {
    dict! {
        header: alert.header.clone(),
        description: alert.description.clone(),
        url: alert.url.clone(),
        effect: alert.effect,
    }
}

fn fare(fare: Fare) -> impl Owned + use<> {
    let ticket = |Ticket { id, name, amount, legs, .. }| {
        dict! { id: id, name: name, amount: amount, first_leg: legs.start, last_leg: legs.end - 1 }
    };
    dict! { amount: fare.amount, currency: fare.currency, tickets: Vec::from_iter(fare.tickets.into_iter().map(ticket)) }
}

fn ride(ride: engine::Ride<'_>, audience: &Audience) -> impl Owned + use<> {
    let stops = ride.stops().map(|call| {
        dict! {
            id: call.id.to_owned(),
            name: call.name.to_owned(),
            lat: call.point.lat(),
            lon: call.point.lon(),
            arrive: call.arrive.unix_millis(),
            depart: call.depart.unix_millis(),
            platform: call.platform.map(String::from),
            time_zone: call.time_zone.map(String::from),
            arrive_delay: call.arrive_delay,
            depart_delay: call.depart_delay,
            is_skipped: call.is_skipped,
            pickup: call.pickup,
            drop_off: call.drop_off,
        }
    });
    dict! {
        vehicle: ride.vehicle().to_owned(),
        line: ride.line().to_owned(),
        headsign: ride.headsign().to_owned(),
        stops: stops.collect::<Vec<_>>(),
        trip_id: ride.trip_id(),
        route_id: ride.route_id().map(String::from),
        agency: ride.agency().map(String::from),
        color: ride.color().map(hex),
        text_color: ride.text_color().map(hex),
        stays_seated: ride.stays_seated(),
        delay: ride.delay(),
        is_added: ride.is_added(),
        cancelled: ride.cancelled().into_iter().map(Time::unix_millis).collect::<Vec<_>>(),
        alerts: audience.alerts(&ride).into_iter().map(alert).collect::<Vec<_>>(),
    }
}

fn step(step: engine::Step<'_>) -> impl Owned + use<> {
    dict! {
        origin: step.from().to_string(),
        destination: step.to().to_string(),
        name: step.name().map(String::from),
        tags: step.is_letter().then(|| step.tags().map(String::from).collect::<Vec<_>>()),
        cost: step.cost(),
        meters: step.meters(),
    }
}

fn leg(leg: engine::Leg<'_>, directions: Vec<String>, audience: &Audience) -> impl Owned + use<> {
    dict! {
        mode: leg.mode().name(),
        cost: leg.cost(),
        wait: leg.wait(),
        meters: leg.meters(),
        depart: leg.depart().map(Time::unix_millis),
        arrive: leg.arrive().map(Time::unix_millis),
        ride: leg.ride().map(|taken| ride(taken, audience)),
        place: leg.place().map(String::from),
        opening_hours: leg.opening_hours().map(String::from),
        steps: leg.steps().map(step).collect::<Vec<_>>(),
        ascent: leg.ascent(),
        descent: leg.descent(),
        directions: directions,
        maneuvers: wayword_directions::maneuvers(&leg).into_iter().map(maneuver).collect::<Vec<_>>(),
        side: wayword_directions::side(&wayword_directions::Trace::of(&leg)).map(|side| side.name()),
        // `(lon, lat)`, as in GeoJSON.
        shape: leg.shape().into_iter().map(|point: Coordinate| (point.lon(), point.lat())).collect::<Vec<_>>(),
    }
}

/// The reason for having no route, and its message.
type NoRoute = Option<(&'static str, &'static str)>;

fn routes(answer: &Answer<'_>, engine: Engine) -> (Vec<impl Owned + use<>>, NoRoute) {
    let audience = &answer.audience;
    let copy = |route: &engine::Route<'_>| {
        let legs = route.legs().zip(directions(route, audience));
        dict! {
            cost: route.cost(),
            meters: route.meters(),
            depart: route.depart().map(Time::unix_millis),
            arrive: route.arrive().map(Time::unix_millis),
            legs: legs.map(|(own, lines)| leg(own, lines, audience)).collect::<Vec<_>>(),
            engine: engine.name(),
            weight: route.weight(),
            ascent: route.ascent(),
            descent: route.descent(),
            fare: audience.fare(route).map(fare),
            from_place: answer.resolved.from.as_ref().map(place_text),
            to_place: answer.resolved.to.as_ref().map(place_text),
            order: answer.resolved.order.clone(),
            text: text(route, audience),
            warnings: answer.warnings.clone(),
        }
    };
    (
        answer.routes.iter().map(copy).collect(),
        answer.no_route.as_ref().map(|no_route| (no_route.reason, no_route.message)),
    )
}

#[pyfunction]
pub fn plan(py: Python<'_>, question: &Question, origin: &str, destination: &str) -> PyResult<impl Owned + use<>> {
    question.search(py, false, |router| {
        let from = location(origin, "origin")?;
        let to = location(destination, "destination")?;
        let plan = question.own.plan(&question.overlays(), router, from, to)?;
        let (journeys, no_route) = routes(&plan.answer, router.stats.engine);
        Ok(dict! { journeys: journeys, no_route: no_route, earlier: plan.earlier, later: plan.later, warnings: plan.answer.warnings })
    })
}

#[pyfunction]
pub fn route(
    py: Python<'_>,
    question: &Question,
    origin: &str,
    destination: &str,
) -> PyResult<(Vec<impl Owned + use<>>, NoRoute)> {
    let options = &question.own.options;
    let is_quick = question.own.suits_an_overlay() && options.window.is_none() && !options.best_order;
    question.search(py, is_quick, |router| {
        let from = location(origin, "origin")?;
        let to = location(destination, "destination")?;
        let answer = question.own.route_with(&question.overlays(), router, from, to)?;
        Ok(routes(&answer, router.stats.engine))
    })
}
