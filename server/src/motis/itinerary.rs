//! Routes and rides as MOTIS's `Itinerary` and `Leg`.

use super::{
    modes,
    places::{self, Stops, utc, utc_before},
};
use serde_json::{Value, json};
use std::ops::Range;
use wayword_answer::{Audience, Fare, hex, osrm::encode_polyline};
use wayword_directions::{Maneuver, Trace, maneuvers_of_trace};
use wayword_engine::{
    Leg, Mode, Ride, Route, Time, View,
    itinerary::{
        class_of, route_of,
        runs::{direction_of, key_of, scheduled_start, service_date, stays_aboard, whole_run},
        shape_of_ride, stop_ids,
    },
    turn::Hand,
};
use wayword_formats::{FeedDetails, Point};

const PRECISION: u32 = 6;

fn polyline(points: &[Point]) -> Value {
    json!({"points": encode_polyline(points.iter().copied(), PRECISION), "precision": PRECISION, "length": points.len()})
}

fn merge(object: &mut Value, more: Value) {
    if let (Value::Object(object), Value::Object(more)) = (object, more) {
        object.extend(more.into_iter().filter(|(_, value)| !value.is_null()));
    }
}

fn seconds([start, end]: [Time; 2]) -> i64 {
    (end.unix_millis() - start.unix_millis()) / 1000
}

/// The service day, the scheduled start in Unix seconds, the feed and the trip's own id.
fn trip_id(stops: Stops<'_>, ride: &Ride<'_>) -> String {
    let feed = route_of(ride).map_or("", |route| stops.feeds.labels.at(stops.feeds.agency_of(route).feed as usize));
    format!(
        "{}_{}_{feed}:{}",
        service_date(ride),
        scheduled_start(ride).unix_millis() / 1000,
        ride.trip_id().unwrap_or_default()
    )
}

pub fn calls<'r>(stops: Stops<'r>, ride: &Ride<'r>) -> Vec<Value> {
    stop_ids(ride).zip(ride.stops()).map(|call| stops.call(call)).collect()
}

/// The first and the last call of a ride.
pub fn end_calls(stops: Stops<'_>, ride: &Ride<'_>) -> [Value; 2] {
    let ends =
        [stop_ids(ride).next().zip(ride.stops().next()), stop_ids(ride).next_back().zip(ride.stops().next_back())];
    ends.map(|call| call.map(|call| stops.call(call)).unwrap_or_default())
}

pub fn alerts(ride: &Ride<'_>, audience: &Audience) -> Value {
    let alerts = audience.alerts(ride).into_iter();
    let alert = |alert: &wayword_engine::Alert| json!({"headerText": alert.header, "descriptionText": alert.description, "url": alert.url, "effect": alert.effect.to_uppercase()});
    alerts.map(alert).collect()
}

/// Adds the fields that a leg and a stop time share.
pub fn describe_run(object: &mut Value, stops: Stops<'_>, ride: &Ride<'_>, needs_booking: bool) {
    let Stops { view, timetable, feeds } = stops;
    let id = route_of(ride).unwrap_or_default();
    let route = feeds.routes.at(id);
    let details = view.section::<FeedDetails>(0).ok().flatten();
    let has_tag = |tag| view.alphabet.tags_of(class_of(ride)).any(|own| own == tag);
    let color = |color: Option<[u8; 3]>| color.map(|color| hex(color).split_off(1));
    let [trip_from, trip_to] = end_calls(stops, &whole_run(ride));
    let fields = json!({
        "mode": modes::of_ride(feeds, ride),
        "realTime": ride.delay().is_some() || ride.is_added(),
        "headsign": ride.headsign(),
        "tripFrom": trip_from,
        "tripTo": trip_to,
        "agencyId": timetable.texts.at(feeds.agency_of(id).id),
        "agencyName": ride.agency().unwrap_or_default(),
        "agencyUrl": details.map_or("", |details| details.agency_urls.at(route.agency as usize)),
        "routeId": ride.route_id(),
        "directionId": direction_of(ride).unwrap_or(0).to_string(),
        "routeColor": color(ride.color()),
        "routeTextColor": color(ride.text_color()),
        "tripId": trip_id(stops, ride),
        "routeType": route.kind,
        "routeShortName": details.map_or(ride.line(), |details| details.short_names.at(id)),
        "routeLongName": details.map_or("", |details| details.long_names.at(id)),
        "tripShortName": "",
        "displayName": ride.line(),
        "bikesAllowed": has_tag("bicycle"),
        "wheelchairAccessible": if has_tag("wheelchair") { "ACCESSIBLE" } else { "NOT_ACCESSIBLE" },
        "reservation": if needs_booking { "COMPULSORY" } else { "NONE" },
        "source": feeds.labels.at(feeds.agency_of(id).feed as usize),
    });
    merge(object, fields);
}

/// How much an itinerary tells.
#[derive(Clone, Copy)]
pub struct Style<'s> {
    pub audience: &'s Audience,
    pub has_detailed_legs: bool,
    pub has_detailed_transfers: bool,
    pub joins_interlined: bool,
    pub has_fares: bool,
}

impl Style<'_> {
    /// One leg for some rides in one vehicle.
    pub fn ride_leg(self, stops: Stops<'_>, rides: &[Ride<'_>]) -> Value {
        let (Some(first), Some(last)) = (rides[0].stops().next(), rides[rides.len() - 1].stops().next_back()) else {
            return Value::Null;
        };
        let mut calls = Vec::from_iter(
            rides.iter().enumerate().flat_map(|(number, ride)| calls(stops, ride).into_iter().skip(number.min(1))),
        );
        let to = calls.pop();
        let from = calls.remove(0);
        let mut shape = Vec::from_iter(rides.iter().filter(|_| self.has_detailed_legs).flat_map(shape_of_ride));
        shape.dedup();
        let mut leg = json!({
            "duration": seconds([first.depart, last.arrive]),
            "startTime": utc(first.depart),
            "endTime": utc(last.arrive),
            "scheduledStartTime": utc_before(first.depart, first.depart_delay),
            "scheduledEndTime": utc_before(last.arrive, last.arrive_delay),
            "scheduled": !rides[0].is_added(),
            "interlineWithPreviousLeg": rides[0].stays_seated(),
            "cancelled": false,
            "alerts": alerts(&rides[0], self.audience),
        });
        leg["from"] = from;
        leg["to"] = to.into();
        leg["intermediateStops"] = calls.into();
        leg["legGeometry"] = polyline(&shape);
        describe_run(&mut leg, stops, &rides[0], [first.pickup, last.drop_off].contains(&Some("phone")));
        leg
    }

    /// `ends` are the places before and after it, where they are known.
    fn street_leg(self, view: &View<'_>, leg: &Leg<'_>, ends: [Option<Value>; 2], is_detailed: bool) -> Value {
        let trace = Trace::of(leg);
        let times = [leg.depart(), leg.arrive()].map(|time| time.unwrap_or(wayword_engine::time::Zone::UTC.at(0)));
        let is_rental = leg.mode() == Mode::Rental;
        let own_end = |step: Option<wayword_engine::Step<'_>>, point: Option<&Point>| {
            let name = step.filter(|_| is_rental).and_then(|step| step.name()).unwrap_or_default();
            let mut place = places::point(name, point.copied().unwrap_or_default().into());
            place["vertexType"] = if is_rental { "BIKESHARE" } else { "NORMAL" }.into();
            place
        };
        let [from, to] = ends;
        let mut from = from.unwrap_or_else(|| own_end(leg.steps().next(), trace.points.first()));
        let mut to = to.unwrap_or_else(|| own_end(leg.steps().next_back(), trace.points.last()));
        let [start, end] = times.map(utc);
        merge(&mut from, json!({"departure": start, "scheduledDeparture": start}));
        merge(&mut to, json!({"arrival": end, "scheduledArrival": end}));
        let mut whole = json!({
            "mode": leg.mode().name().to_uppercase(),
            "duration": seconds(times),
            "startTime": start,
            "endTime": end,
            "scheduledStartTime": start,
            "scheduledEndTime": end,
            "realTime": false,
            "scheduled": true,
            "distance": leg.meters(),
        });
        if is_rental {
            let (first, last) = (&from["name"], &to["name"]);
            whole["rental"] = json!({
                "providerId": "", "providerGroupId": "", "systemId": "", "formFactor": "BICYCLE",
                "returnConstraint": "ANY_STATION", "fromStationName": first, "toStationName": last,
            });
        }
        whole["from"] = from;
        whole["to"] = to;
        whole["legGeometry"] = polyline(if is_detailed { &trace.points } else { &[] });
        if is_detailed {
            whole["steps"] = maneuvers_of_trace(&trace).iter().map(|maneuver| step(view, &trace, maneuver)).collect();
        }
        whole
    }

    /// `ends` are the places that the request names.
    pub fn itinerary(self, view: &View<'_>, route: &Route<'_>, ends: &[Value; 2]) -> Value {
        let stops = Stops::of(view).ok();
        let travelled =
            Vec::from_iter(route.legs().enumerate().filter(|(_, leg)| !matches!(leg.mode(), Mode::Visit | Mode::Stay)));
        let is_one_leg = |(_, before): &(usize, Leg<'_>), (_, leg): &(usize, Leg<'_>)| {
            let rides = before.ride().zip(leg.ride());
            rides.is_some_and(|(before, ride)| {
                stays_aboard(&before, &ride) && (self.joins_interlined || key_of(&before) == key_of(&ride))
            })
        };
        let groups = Vec::from_iter(travelled.chunk_by(is_one_leg));
        let ride_leg = |group: &&[(usize, Leg<'_>)]| {
            let rides = Vec::from_iter(group.iter().filter_map(|(_, leg)| leg.ride()));
            Some(self.ride_leg(stops.filter(|_| !rides.is_empty())?, &rides))
        };
        let mut legs = Vec::from_iter(groups.iter().map(ride_leg).map(Option::unwrap_or_default));
        let boardings = legs.iter().filter(|leg| leg["interlineWithPreviousLeg"] == false).count();
        for (number, group) in groups.iter().enumerate().filter(|(_, group)| group[0].1.mode() != Mode::Ride) {
            let before = number.checked_sub(1).map_or(&ends[0], |before| &legs[before]["to"]);
            let after = legs.get(number + 1).map_or(&ends[1], |after| &after["from"]);
            let is_transfer = [before, after].map(|place| place["cancelled"].is_boolean()) == [true; 2];
            let is_detailed = if is_transfer { self.has_detailed_transfers } else { self.has_detailed_legs };
            let is_known = |place: &&Value| !place.is_null() && group[0].1.mode() != Mode::Rental;
            let own_ends = [before, after].map(|place| Some(place).filter(is_known).cloned());
            legs[number] = self.street_leg(view, &group[0].1, own_ends, is_detailed);
        }
        let mut whole = summary(&legs, boardings.saturating_sub(1), route.depart().zip(route.arrive()).map(Into::into));
        if let Some(fare) = self.audience.fare(route).filter(|_| self.has_fares) {
            let purchases = purchases(&fare);
            for (leg, group) in legs.iter_mut().zip(&groups).filter(|(_, group)| group[0].1.mode() == Mode::Ride) {
                let index = purchases.iter().position(|(covered, _)| covered.contains(&group[0].0));
                merge(leg, json!({"fareTransferIndex": index, "effectiveFareLegIndex": index.map(|_| 0)}));
            }
            whole["fareTransfers"] =
                purchases.into_iter().map(|(_, product)| json!({"effectiveFareLegProducts": [[[product]]]})).collect();
        }
        whole["legs"] = legs.into();
        whole
    }
}

/// An itinerary but for its legs.
pub fn summary(legs: &[Value], transfers: usize, times: Option<[Time; 2]>) -> Value {
    let [start, end] = times.map(|times| times.map(utc)).unwrap_or_default();
    let trips =
        Vec::from_iter(legs.iter().map(|leg| leg["tripId"].as_str().or(leg["mode"].as_str()).unwrap_or_default()));
    let id = format!("{start} {}", trips.join(" "));
    json!({"duration": times.map_or(0, seconds), "startTime": start, "endTime": end, "transfers": transfers, "id": id})
}

/// The products to buy, each with its legs. Tickets whose legs overlap count as one, since MOTIS lists alternatives.
fn purchases(fare: &Fare) -> Vec<(Range<usize>, Value)> {
    let groups = fare.tickets.chunk_by(|before, ticket| ticket.legs.start < before.legs.end);
    let product = |tickets: &[wayword_answer::Ticket]| {
        let names = Vec::from_iter(tickets.iter().map(|ticket| ticket.name.as_deref().unwrap_or(&ticket.id)));
        let amount: f64 = tickets.iter().filter_map(|ticket| ticket.amount.parse::<f64>().ok()).sum();
        let product =
            json!({"name": names.join(" + "), "amount": (amount * 1e6).round() / 1e6, "currency": fare.currency});
        (tickets[0].legs.start..tickets[tickets.len() - 1].legs.end, product)
    };
    groups.map(product).collect()
}

fn relative_direction(view: &View<'_>, maneuver: &Maneuver<'_>) -> &'static str {
    let keeps_left = view.traffic_side() == Hand::Left;
    match (maneuver.kind, maneuver.road_class, maneuver.modifier.unwrap_or_default()) {
        ("depart", ..) => "DEPART",
        ("roundabout", ..) if keeps_left => "CIRCLE_CLOCKWISE",
        ("roundabout", ..) => "CIRCLE_COUNTERCLOCKWISE",
        (_, "steps", _) => "STAIRS",
        (_, "elevator", _) => "ELEVATOR",
        (.., "uturn") if keeps_left => "UTURN_RIGHT",
        (.., "uturn") => "UTURN_LEFT",
        (.., "sharp left") => "HARD_LEFT",
        (.., "left") => "LEFT",
        (.., "slight left") => "SLIGHTLY_LEFT",
        (.., "slight right") => "SLIGHTLY_RIGHT",
        (.., "right") => "RIGHT",
        (.., "sharp right") => "HARD_RIGHT",
        _ => "CONTINUE",
    }
}

fn step(view: &View<'_>, trace: &Trace<'_>, maneuver: &Maneuver<'_>) -> Value {
    let steps = &trace.steps[maneuver.steps.clone()];
    let points = steps.first().zip(steps.last()).map_or(0..0, |(first, last)| first.points.start..last.points.end);
    let mut step = json!({
        "relativeDirection": relative_direction(view, maneuver),
        "distance": maneuver.meters,
        "fromLevel": 0,
        "toLevel": 0,
        "streetName": maneuver.name.unwrap_or_default(),
        "exit": maneuver.exit.map(|exit| exit.to_string()).unwrap_or_default(),
        "stayOn": false,
        "area": false,
        "toll": maneuver.notes.contains(&"toll"),
    });
    step["polyline"] = polyline(&trace.points[points]);
    step
}
