//! MOTIS's `Place`, and the stops within a part of the map.

use super::{
    modes::{self, Modes},
    parameters::Parameters,
};
use crate::edition::Edition;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use wayword_answer::requests::Refusal;
use wayword_engine::{
    Coordinate, Location, Router, Stop, Time, View,
    itinerary::board::{Kind, calls_at, stops_of},
    time::Zone,
    view::stop_location,
};
use wayword_formats::{ArchivedFeeds, ArchivedTimetable, StopId, ids};

const MAX_STOPS_ON_THE_MAP: usize = 10_000;

pub fn utc(time: Time) -> String {
    utc_before(time, None)
}

/// The time that the timetable gives, if `delay` seconds have made it `time`.
pub fn utc_before(time: Time, delay: Option<i64>) -> String {
    format!("{}Z", Zone::UTC.at(time.unix_millis() - 1000 * delay.unwrap_or(0)))
}

pub fn point(name: &str, point: Coordinate) -> Value {
    json!({"name": name, "lat": point.lat(), "lon": point.lon(), "vertexType": "NORMAL"})
}

/// The stops of a blob with a timetable.
#[derive(Clone, Copy)]
pub struct Stops<'v> {
    pub view: &'v View<'v>,
    pub timetable: &'v ArchivedTimetable,
    pub feeds: &'v ArchivedFeeds,
}

impl<'v> Stops<'v> {
    pub fn of(view: &'v View<'v>) -> Result<Self, Refusal> {
        let feeds = modes::feeds(view)?;
        let timetable = view.timetable.ok_or_else(wayword_engine::error::damaged)?;
        Ok(Self { view, timetable, feeds })
    }

    pub fn id(self, stop: StopId) -> String {
        stop_location(self.timetable, stop).to_string().split_off("stop:".len())
    }

    pub fn name(self, stop: StopId) -> &'v str {
        self.timetable.texts.at(self.timetable.stops.at(stop).name)
    }

    pub fn position(self, stop: StopId) -> Coordinate {
        self.view.point(self.timetable.stops.at(stop).site).into()
    }

    /// The modes of the lines that call at a stop or at its platforms.
    pub fn modes(self, stop: StopId) -> BTreeSet<&'static str> {
        let Self { view, timetable, feeds } = self;
        let stops = [stop].into_iter().chain(timetable.platforms.of(stop).iter());
        let calls = stops
            .flat_map(|stop| [Kind::Departure, Kind::Arrival].map(|kind| calls_at(view, timetable, stop, kind)))
            .flatten();
        let runs = calls.map(|call| feeds.run_of_trip.at(timetable.trips.span(call.line).start));
        runs.map(|run| modes::of_route_type(feeds.routes.at(feeds.kind_of(run).route).kind)).collect()
    }

    pub fn place(self, stop: StopId) -> Value {
        let row = self.feeds.stops.at(stop);
        let mut place = point(self.name(stop), self.position(stop));
        place["vertexType"] = "TRANSIT".into();
        place["stopId"] = self.id(stop).into();
        place["tz"] = self.feeds.zone_names.get(row.zone as usize).unwrap_or(self.feeds.zone_names.at(0)).into();
        if let Some(station) = row.station.some() {
            place["parentId"] = self.id(station).into();
        }
        if let Some(track) = Some(self.timetable.texts.at(row.platform)).filter(|track| !track.is_empty()) {
            place["track"] = track.into();
            place["scheduledTrack"] = track.into();
        }
        place
    }

    /// A stop with the times of one call.
    pub fn call(self, (id, stop): (StopId, Stop<'_>)) -> Value {
        let mut place = self.place(id);
        place["arrival"] = utc(stop.arrive).into();
        place["departure"] = utc(stop.depart).into();
        place["scheduledArrival"] = utc_before(stop.arrive, stop.arrive_delay).into();
        place["scheduledDeparture"] = utc_before(stop.depart, stop.depart_delay).into();
        place["cancelled"] = stop.is_skipped.into();
        place
    }
}

/// An end of a plan. `name` is for one that is no stop.
pub fn end(view: &View<'_>, location: &Location, name: &str) -> Result<Value, Refusal> {
    match location {
        Location::Point(position) => Ok(point(name, *position)),
        stop => Ok(Stops::of(view)?.place(stops_of(view, stop)?[0])),
    }
}

/// Whether a position lies within the corners `min` and `max`, which clients give either way round. Without them, all do.
pub fn within(given: &Parameters) -> Result<Option<impl Fn(Coordinate) -> bool + use<>>, Refusal> {
    let corners = given.position("min")?.zip(given.position("max")?);
    let is_between = |own: f64, one: f64, other: f64| (one.min(other)..=one.max(other)).contains(&own);
    Ok(corners.map(|(one, other)| {
        move |own: Coordinate| {
            is_between(own.lat(), one.lat(), other.lat()) && is_between(own.lon(), one.lon(), other.lon())
        }
    }))
}

pub fn on_the_map(_: &Edition, router: &mut Router<'_>, given: &Parameters) -> Result<Value, Refusal> {
    let stops = Stops::of(&router.view)?;
    let is_within = within(given)?.ok_or_else(|| Refusal::bad("min or max is missing; give two corners of the map"))?;
    let allowed = Modes::read(given, "modes")?;
    let is_grouped = given.flag("grouped", false)?;
    given.language();
    given.refuse_the_rest()?;
    let mut shown = BTreeMap::new();
    for stop in ids::<StopId>(stops.timetable.stops.len()).filter(|&stop| is_within(stops.position(stop))) {
        let stop = if is_grouped { stops.feeds.station_of(stop) } else { stop };
        let modes = stops.modes(stop);
        if modes.iter().any(|mode| allowed.has(mode)) && (is_grouped || stops.timetable.platforms.of(stop).is_empty()) {
            shown.insert(stop, modes);
        }
        Refusal::at_most(MAX_STOPS_ON_THE_MAP, shown.len(), "stops between these corners")?;
    }
    let place = |(stop, modes)| {
        let mut place = stops.place(stop);
        place["modes"] = Value::from_iter::<BTreeSet<&str>>(modes);
        place
    };
    Ok(shown.into_iter().map(place).collect())
}
