//! A route for programs. Positions are `[lon, lat]`, as in GeoJSON.

use super::{
    audience::Audience,
    json::{compact, tenths, thousandths},
    rides::hex,
    routes::Answer,
    text::leg_lines,
    writer::Writer,
};
use alloc::string::{String, ToString};
use wayword_directions::{Lane, Maneuver, Trace, Traced};
use wayword_engine::turn::Hand;
use wayword_engine::{
    Leg, Mode, NodeId, Ride, Route, Stop, Time,
    itinerary::{ascent_and_descent, climb_of, height_profile, route_view},
    queries::Substitute,
    snap::Side,
};
use wayword_fares::Fare;

/// A step with its points takes about this many bytes, which are reserved in advance.
const BYTES_PER_STEP: usize = 200;

fn writer_for(routes: &[Route<'_>]) -> Writer {
    let steps: usize = routes.iter().flat_map(Route::legs).map(|leg| leg.steps().len() + 10).sum();
    Writer::with_capacity(BYTES_PER_STEP * steps)
}

/// The first route, with any others under `choices`.
pub fn answer(answer: &Answer<'_>) -> String {
    let Answer { routes, audience, .. } = answer;
    let mut json = writer_for(routes);
    route_fields(json.raw("{"), routes.first(), audience);
    query_fields(&mut json, answer);
    json.raw(r#","choices":"#)
        .list(routes.iter().skip(1), |json, other| route_fields(json.raw("{"), Some(other), audience).raw("}"));
    json.raw("}");
    json.into_text()
}

pub fn plan(answer: &Answer<'_>, earlier: Option<&str>, later: Option<&str>) -> String {
    let mut json = writer_for(&answer.routes);
    json.raw(r#"{"journeys":"#)
        .list(&answer.routes, |json, journey| route_fields(json.raw("{"), Some(journey), &answer.audience).raw("}"));
    json.raw(r#","earlier":"#).or_null(earlier, Writer::string);
    json.raw(r#","later":"#).or_null(later, Writer::string);
    query_fields(&mut json, answer);
    json.raw("}");
    json.into_text()
}

/// What an answer says beside its routes.
fn query_fields(json: &mut Writer, answer: &Answer<'_>) {
    let Answer { no_route, warnings, resolved, pattern, stats, live, .. } = answer;
    if let Some(no_route) = no_route {
        json.raw(r#","reason":"#).string(no_route.reason);
        json.raw(r#","message":"#).string(no_route.message);
        if let Some(Substitute { side, point, meters }) = no_route.nearest {
            json.raw(r#","nearest":{"end":"#).string(if side == Side::Source { "from" } else { "to" });
            json.raw(r#","lat":"#).raw(&compact(&point.lat())).raw(r#","lon":"#).raw(&compact(&point.lon()));
            json.raw(r#","meters":"#).number(meters).raw("}");
        }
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
}

/// A local time, and in a field of its own the seconds by which that is ahead of UTC.
#[inline]
pub(super) fn timed(json: &mut Writer, name: &str, time: Option<Time>) {
    json.raw(",\"").raw(name).raw("\":").or_null(time, Writer::time);
    json.raw(",\"").raw(name).raw("_offset\":").or_null(time.map(|time| time.utc_offset().into()), Writer::signed);
}

/// A blob without a timetable has no time zone, and so its times have no offset.
fn times(json: &mut Writer, [depart, arrive]: [Option<Time>; 2], has_zone: bool) {
    if has_zone {
        timed(json, "depart", depart);
        return timed(json, "arrive", arrive);
    }
    json.raw(r#","depart":"#).or_null(depart, Writer::time).raw(r#","depart_offset":null"#);
    json.raw(r#","arrive":"#).or_null(arrive, Writer::time).raw(r#","arrive_offset":null"#);
}

fn fare(json: &mut Writer, fare: Fare) -> &mut Writer {
    json.raw(r#"{"amount":"#).string(&fare.amount);
    json.raw(r#","currency":"#).string(&fare.currency);
    json.raw(r#","tickets":"#).list(fare.tickets, |json, ticket| {
        json.raw(r#"{"id":"#).string(&ticket.id);
        json.raw(r#","name":"#).or_null(ticket.name.as_deref(), Writer::string);
        json.raw(r#","amount":"#).string(&ticket.amount);
        json.raw(r#","first_leg":"#).whole(ticket.legs.start as u64);
        json.raw(r#","last_leg":"#).whole(ticket.legs.end as u64 - 1).raw("}")
    });
    json.raw("}")
}

fn route_fields<'w>(json: &'w mut Writer, route: Option<&Route<'_>>, audience: &Audience) -> &'w mut Writer {
    json.raw(r#""status":"#).string(if route.is_some() { "ok" } else { "no_route" });
    json.raw(r#","cost":"#).or_null(route.map(Route::cost), Writer::number);
    json.raw(r#","meters":"#).or_null(route.map(Route::meters), Writer::number);
    let has_zone = route.is_some_and(|route| route_view(route).timetable.is_some());
    times(json, [route.and_then(Route::depart), route.and_then(Route::arrive)], has_zone);
    json.raw(r#","rides":"#).or_null(route.map(|route| route.rides() as u64), Writer::whole);
    json.raw(r#","walk":"#).or_null(route.map(Route::walk_meters), Writer::number);
    json.raw(r#","wait":"#).or_null(route.map(Route::wait), Writer::number);
    json.raw(r#","weight":"#).or_null(route.map(Route::weight), Writer::number);
    climb(json, route.and_then(ascent_and_descent));
    json.raw(r#","fare":"#).or_null(route.and_then(|route| audience.fare(route)), fare);
    let mut legs = route.into_iter().flat_map(Route::legs).peekable();
    let with_next = core::iter::from_fn(|| Some((legs.next()?, legs.peek().copied())));
    json.raw(r#","legs":"#).list(with_next, |json, (this, next)| leg(json, &this, next.as_ref(), audience))
}

fn leg<'w>(json: &'w mut Writer, leg: &Leg<'_>, next: Option<&Leg<'_>>, audience: &Audience) -> &'w mut Writer {
    let trace = Trace::with_names(leg);
    json.raw(r#"{"mode":"#).string(leg.mode().name());
    json.raw(r#","cost":"#).number(leg.cost());
    json.raw(r#","wait":"#).number(leg.wait());
    json.raw(r#","meters":"#).number(leg.meters());
    times(json, [leg.depart(), leg.arrive()], trace.view.timetable.is_some());
    let profile = height_profile(leg);
    climb(json, profile.as_deref().map(climb_of));
    if let Some(profile) = profile {
        json.raw(r#","profile":"#).list(profile, |json, (along, height)| {
            json.raw("[").number(tenths(along)).raw(",").or_null(height.map(tenths), Writer::number).raw("]")
        });
    }
    let maneuvers = wayword_directions::maneuvers_of_trace(&trace);
    json.raw(r#","directions":"#).list(leg_lines(leg, &maneuvers, next, audience), |json, line| json.string(&line));
    json.raw(r#","maneuvers":"#).list(&maneuvers, maneuver);
    json.raw(r#","side":"#).or_null(wayword_directions::side(&trace).map(Hand::name), Writer::string);
    if let Some(taken) = leg.ride() {
        ride(json.raw(r#","ride":"#), taken, audience);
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

fn lane<'w>(json: &'w mut Writer, lane: &Lane) -> &'w mut Writer {
    json.raw(r#"{"indications":"#).list(lane.indications.iter().copied(), Writer::string);
    json.raw(r#","valid":"#).flag(lane.valid).raw("}")
}

fn maneuver<'w>(json: &'w mut Writer, maneuver: &Maneuver<'_>) -> &'w mut Writer {
    json.raw(r#"{"kind":"#).string(maneuver.kind);
    json.raw(r#","modifier":"#).or_null(maneuver.modifier, Writer::string);
    json.raw(r#","exit":"#).or_null(maneuver.exit.map(u64::from), Writer::whole);
    json.raw(r#","exit_number":"#).or_null(maneuver.exit_number, Writer::string);
    json.raw(r#","roundabout_name":"#).or_null(maneuver.roundabout_name, Writer::string);
    json.raw(r#","lanes":"#).list(&maneuver.lanes, lane);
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

/// What a ride, a departure and a trip all say of their run.
pub(super) fn line_fields(json: &mut Writer, ride: Ride<'_>, audience: &Audience) {
    json.raw(r#""vehicle":"#).string(ride.vehicle());
    json.raw(r#","line":"#).string(ride.line());
    json.raw(r#","headsign":"#).string(ride.headsign());
    json.raw(r#","trip_id":"#).or_null(ride.trip_id().as_deref(), Writer::string);
    json.raw(r#","route_id":"#).or_null(ride.route_id(), Writer::string);
    json.raw(r#","agency":"#).or_null(ride.agency(), Writer::string);
    json.raw(r#","color":"#).or_null(ride.color().map(hex).as_deref(), Writer::string);
    json.raw(r#","text_color":"#).or_null(ride.text_color().map(hex).as_deref(), Writer::string);
    json.raw(r#","delay":"#).or_null(ride.delay(), Writer::signed);
    json.raw(r#","is_added":"#).flag(ride.is_added());
    json.raw(r#","alerts":"#).list(audience.alerts(&ride), |json, alert| {
        json.raw(r#"{"header":"#).string(&alert.header);
        json.raw(r#","description":"#).string(&alert.description);
        json.raw(r#","url":"#).string(&alert.url);
        json.raw(r#","effect":"#).string(alert.effect).raw("}")
    });
}

fn ride<'w>(json: &'w mut Writer, ride: Ride<'_>, audience: &Audience) -> &'w mut Writer {
    line_fields(json.raw("{"), ride, audience);
    json.raw(r#","stays_seated":"#).flag(ride.stays_seated());
    json.raw(r#","cancelled":"#).list(ride.cancelled(), Writer::time);
    json.raw(r#","stops":"#).list(ride.stops(), stop).raw("}")
}

/// The fields that most stops lack are left out instead of being null.
pub(super) fn stop<'w>(json: &'w mut Writer, stop: Stop<'_>) -> &'w mut Writer {
    json.raw(r#"{"id":"#).string(stop.id);
    json.raw(r#","name":"#).string(stop.name);
    json.raw(r#","position":"#).position(stop.point.into());
    timed(json, "arrive", Some(stop.arrive));
    timed(json, "depart", Some(stop.depart));
    for (key, arrangement) in [(r#","pickup":"#, stop.pickup), (r#","drop_off":"#, stop.drop_off)] {
        if let Some(arrangement) = arrangement {
            json.raw(key).string(arrangement);
        }
    }
    if let Some(platform) = stop.platform {
        json.raw(r#","platform":"#).string(platform);
    }
    if let Some(zone) = stop.time_zone {
        json.raw(r#","time_zone":"#).string(zone);
        timed(json, "local_arrive", Some(stop.local_arrive));
        timed(json, "local_depart", Some(stop.local_depart));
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
