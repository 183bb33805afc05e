//! `/api/v6/stoptimes` and `/api/v6/trip`.

use super::{
    itinerary::{Style, alerts, calls, describe_run, end_calls, summary},
    modes::{self, Modes},
    parameters::{Parameters, cannot_be},
    places::{self, Stops},
};
use crate::edition::Edition;
use serde_json::{Value, json};
use wayword_answer::{Audience, Service, cursor, requests::Refusal};
use wayword_engine::{
    Direction, Location, Router,
    itinerary::{
        board::{Board, Event, Kind, Status, stops_around, stops_of},
        runs::{runs_of_trip, scheduled_start},
    },
    snap::RANGE_METERS,
};
use wayword_formats::StopId;

const MAX_EVENTS: u32 = 1000;
const DAY_MILLIS: i64 = 86_400_000;
/// Stops of one name count as one within this many metres.
const NAMESAKE_METERS: f64 = 250.0;

/// The stops that a request means, and its own place.
fn stops_asked(stops: Stops<'_>, given: &Parameters) -> Result<(Vec<StopId>, Value), Refusal> {
    let radius = given.number("radius", 0.0..=RANGE_METERS)?;
    let is_exact = given.flag("exactRadius", false)?;
    let centre = given.position("center")?;
    let named = given.text("stopId").map(|id| stops_of(stops.view, &Location::Stop(id.into())));
    let (mut all, place, centre) = match (named, centre.filter(|_| radius.is_some())) {
        (Some(Ok(own)), _) => (own.clone(), stops.place(own[0]), stops.position(own[0])),
        (_, Some(centre)) => (Vec::new(), places::point("", centre), centre),
        (Some(Err(fault)), None) => return Err(fault.into()),
        (None, None) => return Err(Refusal::bad("stopId is missing; give it, or a center and a radius")),
    };
    let around = |meters| stops_around(stops.view, centre.into(), meters);
    if let Some(own) = all.first().copied().filter(|_| !is_exact) {
        all.extend(around(NAMESAKE_METERS).into_iter().filter(|&other| stops.name(other) == stops.name(own)));
    }
    all.extend(radius.into_iter().flat_map(around));
    if !is_exact {
        let stations = Vec::from_iter(all.iter().map(|&stop| stops.feeds.station_of(stop)));
        all.extend(stations.into_iter().flat_map(|station| stops.timetable.platforms.of(station).iter()));
    }
    all.sort_unstable();
    all.dedup();
    Ok((all, place))
}

/// `audience` is `None` if no alerts are wanted.
fn stop_time(stops: Stops<'_>, event: &Event<'_>, audience: Option<&Audience>, with_stops: bool) -> Value {
    let is_departure = event.kind == Kind::Departure;
    let [first, last] = end_calls(stops, &event.ride);
    let is_served = event.status == Status::Served;
    let mut row = json!({
        "pickupDropoffType": if is_served { "NORMAL" } else { "NOT_ALLOWED" },
        "cancelled": !is_served,
        "tripCancelled": event.status == Status::Cancelled,
    });
    row["place"] = if is_departure { first } else { last };
    row["place"]["cancelled"] = (!is_served).into();
    if let Some(audience) = audience {
        row["place"]["alerts"] = alerts(&event.ride, audience);
    }
    if with_stops {
        let all = calls(stops, &event.ride);
        let (name, others) =
            if is_departure { ("nextStops", &all[1..]) } else { ("previousStops", &all[..all.len() - 1]) };
        row[name] = others.into();
    }
    let stop = event.stop();
    describe_run(&mut row, stops, &event.ride, if is_departure { stop.pickup } else { stop.drop_off } == Some("phone"));
    row["realTime"] = (stop.depart_delay.is_some() || !is_served || event.ride.is_added()).into();
    row
}

pub fn stop_times(edition: &Edition, router: &mut Router<'_>, given: &Parameters) -> Result<Value, Refusal> {
    let view = &router.view;
    let stops = Stops::of(view)?;
    let (asked, place) = stops_asked(stops, given)?;
    let question = given.question(edition, Service::Plan, Vec::new())?;
    let is_arrive_by = given.flag("arriveBy", false)?;
    let kinds: &[Kind] = match (given.flag("both", false)?, is_arrive_by) {
        (true, _) => &[Kind::Arrival, Kind::Departure],
        (false, true) => &[Kind::Arrival],
        (false, false) => &[Kind::Departure],
    };
    let is_backward = match given.text("direction") {
        None => is_arrive_by,
        Some(direction @ ("EARLIER" | "LATER")) => direction == "EARLIER",
        Some(other) => return Err(cannot_be("direction", other, "write EARLIER or LATER")),
    };
    let allowed = Modes::read(given, "mode")?;
    let window = 1000 * i64::from(given.whole("window", 0..=86_400)?.unwrap_or(0));
    let count = given.whole("n", 0..=MAX_EVENTS)?.unwrap_or(if window > 0 { 0 } else { 10 }) as usize;
    let audience = given.flag("withAlerts", true)?.then_some(&question.options.audience);
    let with_stops = given.flag("fetchStops", false)?;
    let key = format!("{asked:?} {} {is_arrive_by} {:?} {:?}", kinds.len(), given.list("mode"), given.text("time"));
    let page = given.text("pageCursor").map(|text| cursor::open(view, &key, "pageCursor", text)).transpose()?;
    given.refuse_the_rest()?;

    // A page has the events from a second on, or those before it.
    let first_page = [question.time().unix_millis().div_euclid(1000) + i64::from(is_backward), is_backward.into()];
    let [second, backward] = page.unwrap_or(first_page);
    let (direction, sign) = if backward == 1 { (Direction::Backward, -1) } else { (Direction::Forward, 1) };
    let start = 1000 * second;
    let board = Board { view, stops: &asked, kinds, shows: &|ride| allowed.has(modes::of_ride(stops.feeds, ride)) };
    let last = board.from(start, direction, count, DAY_MILLIS).get(count.wrapping_sub(1)).map(|event| event.time);
    let counted =
        last.map_or(if count == 0 { 0 } else { DAY_MILLIS }, |last| (last - start).abs() + 1000 * (1 - backward));
    let end = start + sign * counted.max(window);
    let period = start.min(end)..start.max(end);
    let events = board.during(period.clone());
    Refusal::at_most(10 * MAX_EVENTS as usize, events.len(), "stop times in this window")?;
    let mut whole = json!({
        "place": place,
        "previousPageCursor": cursor::seal(view, &key, &[period.start / 1000, 1]),
        "nextPageCursor": cursor::seal(view, &key, &[period.end / 1000, 0]),
    });
    whole["stopTimes"] = events.iter().map(|event| stop_time(stops, event, audience, with_stops)).collect();
    Ok(whole)
}

pub fn trip(_: &Edition, router: &mut Router<'_>, given: &Parameters) -> Result<Value, Refusal> {
    let view = &router.view;
    let text = given.required("tripId")?;
    let audience = &Audience { language: given.language().unwrap_or_default().into(), ..Audience::default() };
    let has_detailed_legs = given.flag("detailedLegs", true)?;
    let joins_interlined = given.flag("joinInterlinedLegs", true)?;
    given.refuse_the_rest()?;
    let mut parts = text.splitn(3, '_');
    let mut read = || Some((parts.next()?.parse().ok()?, parts.next()?.parse::<i64>().ok()?, parts.next()?));
    let (date, start, id) = read().ok_or_else(|| cannot_be("tripId", text, "copy one from a leg or a stop time"))?;
    let runs = runs_of_trip(view, id, date)?;
    let run = runs
        .iter()
        .min_by_key(|run| scheduled_start(&run.ride).unix_millis().abs_diff(start.saturating_mul(1000)))
        .unwrap_or(&runs[0]);
    let style =
        Style { audience, has_detailed_legs, has_detailed_transfers: false, joins_interlined, has_fares: false };
    let mut legs = [style.ride_leg(Stops::of(view)?, &[run.ride])];
    legs[0]["cancelled"] = run.is_cancelled.into();
    let ends = run.ride.stops().next().zip(run.ride.stops().next_back());
    let mut whole = summary(&legs, 0, ends.map(|(first, last)| [first.depart, last.arrive]));
    whole["legs"] = legs.into();
    Ok(whole)
}
