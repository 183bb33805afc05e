//! A route for programs. Positions are `[lon, lat]`, as in GeoJSON.

use super::{
    json::{compact, tenths, thousandths},
    rides::hex,
    routes::Answer,
    text::leg_lines,
    writer::Writer,
};
use alloc::string::{String, ToString};
use wayword_directions::{Maneuver, Trace, Traced};
use wayword_engine::{
    Leg, Mode, NodeId, Ride, Route, Stop,
    itinerary::{ascent_and_descent, climb_of, height_profile},
};

/// A step with its points takes about this many bytes, which are reserved in advance.
const BYTES_PER_STEP: usize = 200;

/// The first route, with any others under `choices`.
pub fn answer(answer: &Answer<'_>) -> String {
    let Answer { routes, no_route, warnings, resolved, pattern, stats, live, .. } = answer;
    let steps: usize = routes.iter().flat_map(Route::legs).map(|leg| leg.steps().len() + 10).sum();
    let mut json = Writer::with_capacity(BYTES_PER_STEP * steps);
    route_fields(json.raw("{"), routes.first());
    if let Some(no_route) = no_route {
        json.raw(r#","reason":"#).string(no_route.reason);
        json.raw(r#","message":"#).string(no_route.message);
    }
    json.raw(r#","warnings":"#).list(warnings, |json, warning| json.string(warning));
    json.raw(r#","places":"#).raw(&resolved.json());
    if let Some(order) = &resolved.order {
        json.raw(r#","order":"#).list(order, |json, &via| json.whole(via as u64));
    }
    json.raw(r#","pattern":"#).string(pattern.expression());
    json.raw(r#","engine":"#).string(stats.engine.name());
    json.raw(r#","settled":"#).whole(stats.settled);
    json.raw(r#","live":"#).or_null(*live, |json, live| json.raw(&compact(&live)));
    json.raw(r#","choices":"#)
        .list(routes.iter().skip(1), |json, other| route_fields(json.raw("{"), Some(other)).raw("}"));
    json.raw("}");
    json.into_text()
}

fn route_fields<'w>(json: &'w mut Writer, route: Option<&Route<'_>>) -> &'w mut Writer {
    json.raw(r#""status":"#).string(if route.is_some() { "ok" } else { "no_route" });
    json.raw(r#","cost":"#).or_null(route.map(Route::cost), Writer::number);
    json.raw(r#","meters":"#).or_null(route.map(Route::meters), Writer::number);
    json.raw(r#","depart":"#).or_null(route.and_then(Route::depart), Writer::time);
    json.raw(r#","arrive":"#).or_null(route.and_then(Route::arrive), Writer::time);
    json.raw(r#","rides":"#).or_null(route.map(|route| route.rides() as u64), Writer::whole);
    json.raw(r#","walk":"#).or_null(route.map(Route::walk_meters), Writer::number);
    json.raw(r#","wait":"#).or_null(route.map(Route::wait), Writer::number);
    json.raw(r#","weight":"#).or_null(route.map(Route::weight), Writer::number);
    climb(json, route.and_then(ascent_and_descent));
    let mut legs = route.into_iter().flat_map(Route::legs).peekable();
    let with_next = core::iter::from_fn(|| Some((legs.next()?, legs.peek().copied())));
    json.raw(r#","legs":"#).list(with_next, |json, (this, next)| leg(json, &this, next.as_ref()))
}

fn leg<'w>(json: &'w mut Writer, leg: &Leg<'_>, next: Option<&Leg<'_>>) -> &'w mut Writer {
    let trace = Trace::of(leg);
    json.raw(r#"{"mode":"#).string(leg.mode().name());
    json.raw(r#","cost":"#).number(leg.cost());
    json.raw(r#","wait":"#).number(leg.wait());
    json.raw(r#","meters":"#).number(leg.meters());
    json.raw(r#","depart":"#).or_null(leg.depart(), Writer::time);
    json.raw(r#","arrive":"#).or_null(leg.arrive(), Writer::time);
    let profile = height_profile(leg);
    climb(json, profile.as_deref().map(climb_of));
    if let Some(profile) = profile {
        json.raw(r#","profile":"#).list(profile, |json, (along, height)| {
            json.raw("[").number(tenths(along)).raw(",").or_null(height.map(tenths), Writer::number).raw("]")
        });
    }
    let maneuvers = wayword_directions::maneuvers_of_trace(&trace);
    json.raw(r#","directions":"#).list(leg_lines(leg, &maneuvers, next), |json, line| json.string(&line));
    json.raw(r#","maneuvers":"#).list(&maneuvers, maneuver);
    if let Some(taken) = leg.ride() {
        ride(json.raw(r#","ride":"#), taken);
    }
    if leg.mode() == Mode::Visit {
        json.raw(r#","place":"#).or_null(leg.place(), Writer::string);
        json.raw(r#","opening_hours":"#).or_null(leg.opening_hours(), Writer::string);
    }
    json.raw(r#","steps":"#).list(&trace.steps, |json, traced| step(json, &trace, traced));
    json.raw(r#","shape":"#).list(trace.points.iter().copied(), Writer::position).raw("}")
}

fn climb(json: &mut Writer, climb: Option<[f64; 2]>) {
    json.raw(r#","ascent":"#).or_null(climb.map(|[ascent, _]| ascent), Writer::number);
    json.raw(r#","descent":"#).or_null(climb.map(|[_, descent]| descent), Writer::number);
}

fn maneuver<'w>(json: &'w mut Writer, maneuver: &Maneuver<'_>) -> &'w mut Writer {
    json.raw(r#"{"kind":"#).string(maneuver.kind);
    json.raw(r#","modifier":"#).or_null(maneuver.modifier, Writer::string);
    json.raw(r#","exit":"#).or_null(maneuver.exit.map(u64::from), Writer::whole);
    json.raw(r#","name":"#).or_null(maneuver.name, Writer::string);
    json.raw(r#","road_class":"#).string(maneuver.road_class);
    json.raw(r#","number":"#).or_null(maneuver.number, Writer::string);
    json.raw(r#","towards":"#).or_null(maneuver.towards, Writer::string);
    json.raw(r#","notes":"#).list(maneuver.notes.iter().copied(), Writer::string);
    json.raw(r#","position":"#).position(maneuver.point.into());
    json.raw(r#","bearing":"#).whole(libm::round(maneuver.bearing) as u64 % 360);
    json.raw(r#","step":"#).whole(maneuver.steps.start as u64);
    json.raw(r#","meters":"#).number(thousandths(maneuver.meters));
    json.raw(r#","cost":"#).number(thousandths(maneuver.cost)).raw("}")
}

fn ride<'w>(json: &'w mut Writer, ride: Ride<'_>) -> &'w mut Writer {
    json.raw(r#"{"vehicle":"#).string(ride.vehicle());
    json.raw(r#","line":"#).string(ride.line());
    json.raw(r#","headsign":"#).string(ride.headsign());
    json.raw(r#","trip_id":"#).or_null(ride.trip_id().as_deref(), Writer::string);
    json.raw(r#","agency":"#).or_null(ride.agency(), Writer::string);
    json.raw(r#","color":"#).or_null(ride.color().map(hex).as_deref(), Writer::string);
    json.raw(r#","text_color":"#).or_null(ride.text_color().map(hex).as_deref(), Writer::string);
    json.raw(r#","stays_seated":"#).raw(if ride.stays_seated() { "true" } else { "false" });
    json.raw(r#","delay":"#).or_null(ride.delay(), Writer::signed);
    json.raw(r#","is_added":"#).raw(if ride.is_added() { "true" } else { "false" });
    json.raw(r#","cancelled":"#).list(ride.cancelled(), Writer::time);
    json.raw(r#","alerts":"#).list(ride.alerts(), |json, alert| {
        json.raw(r#"{"header":"#).string(&alert.header);
        json.raw(r#","description":"#).string(&alert.description);
        json.raw(r#","url":"#).string(&alert.url);
        json.raw(r#","effect":"#).string(alert.effect).raw("}")
    });
    json.raw(r#","stops":"#).list(ride.stops(), stop).raw("}")
}

/// The fields that most stops lack are left out instead of being null.
fn stop<'w>(json: &'w mut Writer, stop: Stop<'_>) -> &'w mut Writer {
    json.raw(r#"{"id":"#).string(stop.id);
    json.raw(r#","name":"#).string(stop.name);
    json.raw(r#","position":"#).position(stop.point.into());
    json.raw(r#","arrive":"#).time(stop.arrive);
    json.raw(r#","depart":"#).time(stop.depart);
    if let Some(platform) = stop.platform {
        json.raw(r#","platform":"#).string(platform);
    }
    if let Some(zone) = stop.time_zone {
        json.raw(r#","time_zone":"#).string(zone);
        json.raw(r#","local_arrive":"#).time(stop.local_arrive);
        json.raw(r#","local_depart":"#).time(stop.local_depart);
    }
    if let Some((arrival, departure)) = stop.arrive_delay.zip(stop.depart_delay) {
        json.raw(r#","arrive_delay":"#).signed(arrival);
        json.raw(r#","depart_delay":"#).signed(departure);
    }
    json.raw(if stop.is_skipped { r#","is_skipped":true}"# } else { "}" })
}

fn step<'w>(json: &'w mut Writer, trace: &Trace<'_>, traced: &Traced<'_>) -> &'w mut Writer {
    let Traced { step, details, .. } = traced;
    for (end, key) in [r#"{"from":"#, r#","to":"#].into_iter().enumerate() {
        match details.node_ids[end] {
            Some(NodeId::Osm(id)) => json.raw(key).raw("\"node:").signed(id).raw("\""),
            Some(NodeId::Text(id)) => json.raw(key).raw("\"node:").escaped(id).raw("\""),
            None => json.raw(key).string(&if end == 0 { step.from() } else { step.to() }.to_string()),
        };
    }
    json.raw(r#","name":"#).or_null(details.name, Writer::string);
    let tags = details.is_letter.then(|| trace.tags(traced));
    json.raw(r#","tags":"#).or_null(tags, |json, tags| json.list(tags.iter().copied(), Writer::string));
    json.raw(r#","cost":"#).number(step.cost());
    json.raw(r#","meters":"#).number(step.meters()).raw("}")
}
