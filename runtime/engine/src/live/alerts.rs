//! Alerts, and the rides that each is about. An alert changes no route.

use super::{
    matching::{Matcher, start_time},
    messages::{self, EntitySelector, TimeRange, TranslatedString, TripDescriptor, text},
};
use alloc::{string::String, vec::Vec};
use core::ops::RangeInclusive;
use wayword_formats::{ArchivedFeeds, RouteId, RunId, StopId};

/// The names of the values of GTFS-Realtime's `Effect`, which count from 1.
#[rustfmt::skip]
const EFFECTS: [&str; 11] = [
    "no_service", "reduced_service", "significant_delays", "detour", "additional_service", "modified_service",
    "other_effect", "unknown_effect", "stop_moved", "no_effect", "accessibility_issue",
];

/// What an agency tells its riders. Its texts are in the feed's own language, or else in its first, and may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alert {
    /// A headline.
    pub header: String,
    /// The rest, as plain text.
    pub description: String,
    /// Where to read more. It is the feed's text, so check it before making it a link.
    pub url: String,
    /// GTFS-Realtime's `Effect` in lower case, such as `detour`.
    pub effect: &'static str,
}

/// A ride, as alerts select it.
pub struct InformedRide<'r> {
    pub route: RouteId,
    /// The timetable's run that it is or replaces. An extra run has none.
    pub run: Option<RunId>,
    pub day: Option<usize>,
    /// Identifies an extra run.
    pub trip_id: Option<&'r str>,
    /// Its `start_time` in seconds, if the timetable does not give it.
    pub start: Option<u32>,
    pub direction: Option<u32>,
    /// Where it is boarded and left.
    pub stops: [StopId; 2],
    /// From boarding to alighting, in Unix seconds.
    pub times: RangeInclusive<i64>,
}

struct TripSelector {
    id: Option<String>,
    start: Option<u32>,
    runs: Vec<RunId>,
}

/// An `EntitySelector` with its ids resolved. A ride must meet each of its conditions.
struct Selector {
    agency: Option<u32>,
    route: Option<RouteId>,
    route_type: Option<u32>,
    trip: Option<TripSelector>,
    day: Option<usize>,
    stop: Option<StopId>,
    direction: Option<u32>,
}

/// An alert, with the rides and the times that it applies to.
pub struct MatchedAlert {
    pub alert: Alert,
    feed: u32,
    /// An alert without periods always holds.
    periods: Vec<TimeRange>,
    selectors: Vec<Selector>,
}

fn translation(string: &TranslatedString) -> String {
    let own = string.translations.iter().find(|translation| translation.language.is_empty());
    own.or(string.translations.first()).and_then(|chosen| text(&chosen.text)).unwrap_or_default().into()
}

/// `Some(None)` for an id that is not given, and `None` for one that is not found.
fn given<T>(id: &[u8], find: impl FnOnce(&[u8]) -> Option<T>) -> Option<Option<T>> {
    if text(id).is_some() { find(id).map(Some) } else { Some(None) }
}

impl Selector {
    /// `None` if it can select nothing.
    fn new(matcher: &Matcher<'_>, entity: &EntitySelector) -> Option<Self> {
        let feeds = matcher.scheduled.feeds;
        let agency = |id: &[u8]| {
            let own = feeds.agencies.iter().zip(0..).filter(|(agency, _)| agency.feed == matcher.feed);
            let id_of = |agency: &wayword_formats::Agency| matcher.scheduled.timetable.texts.at(agency.id);
            // A feed's only agency need have no id.
            own.into_iter().find(|(agency, _)| [id, b""].contains(&id_of(agency).as_bytes())).map(|(_, number)| number)
        };
        let trip = entity.trip.as_deref();
        let names_a_run = trip.filter(|trip| text(&trip.trip_id).or(text(&trip.start_time)).is_some());
        let route_id = trip.filter(|_| entity.route_id.is_empty()).map_or(&entity.route_id, |trip| &trip.route_id);
        let selector = Self {
            agency: given(&entity.agency_id, agency)?,
            route: given(route_id, |id| matcher.route(id))?,
            route_type: entity.route_type,
            trip: names_a_run.map(|trip| TripSelector {
                id: text(&trip.trip_id).map(String::from),
                start: start_time(&trip.start_time),
                runs: matcher.runs(&TripDescriptor { route_id: route_id.clone(), ..trip.clone() }),
            }),
            day: trip.map_or(Some(None), |trip| given(&trip.start_date, |date| matcher.day(date)))?,
            stop: given(&entity.stop_id, |id| matcher.stop(id))?,
            direction: entity.direction.or(trip.filter(|_| names_a_run.is_none()).and_then(|trip| trip.direction)),
        };
        let Self { agency, route, route_type, trip, stop, .. } = &selector;
        (agency.is_some() || route.is_some() || route_type.is_some() || trip.is_some() || stop.is_some())
            .then_some(selector)
    }

    fn selects(&self, feeds: &ArchivedFeeds, ride: &InformedRide<'_>) -> bool {
        let route = feeds.routes.at(ride.route);
        let is_that_trip = |trip: &TripSelector| {
            let is_named = match ride.run {
                Some(run) => trip.runs.contains(&run),
                None if trip.id.is_some() => trip.id.as_deref() == ride.trip_id,
                None => trip.start.is_some() && ride.start.is_some(),
            };
            is_named && trip.start.zip(ride.start).is_none_or(|(named, own)| named == own)
        };
        // An alert about an entrance or a lift concerns its station.
        let is_at = |named: StopId| {
            let place = if feeds.doors.of(named).len() > 0 { named } else { feeds.station_of(named) };
            ride.stops.iter().any(|&stop| stop == place || feeds.station_of(stop) == place)
        };
        self.route.is_none_or(|named| named == ride.route)
            && self.agency.is_none_or(|agency| agency == route.agency)
            && self.route_type.is_none_or(|kind| kind == route.kind)
            && self.direction.zip(ride.direction).is_none_or(|(named, own)| named == own)
            && self.day.zip(ride.day).is_none_or(|(named, own)| named == own)
            && self.trip.as_ref().is_none_or(is_that_trip)
            && self.stop.is_none_or(is_at)
    }
}

impl MatchedAlert {
    /// `None` if it is about nothing in the blob.
    pub(super) fn new(matcher: &Matcher<'_>, message: &messages::Alert) -> Option<Self> {
        let selectors = Vec::from_iter(message.informed.iter().filter_map(|entity| Selector::new(matcher, entity)));
        let effect = (message.effect as usize).checked_sub(1).and_then(|position| EFFECTS.get(position));
        let alert = Alert {
            header: translation(&message.header),
            description: translation(&message.description),
            url: translation(&message.url),
            effect: effect.unwrap_or(&"unknown_effect"),
        };
        // A ride is planned ahead, so the periods of impact matter more than those in which to announce the alert.
        let kinds = [&message.impact_periods, &message.active_periods, &message.communication_periods];
        let periods = kinds.into_iter().find(|periods| !periods.is_empty()).cloned().unwrap_or_default();
        (!selectors.is_empty()).then_some(Self { alert, feed: matcher.feed, periods, selectors })
    }

    pub fn concerns(&self, feeds: &ArchivedFeeds, ride: &InformedRide<'_>) -> bool {
        let [first, last] = [ride.times.start(), ride.times.end()].map(|&time| time.max(0) as u64);
        let overlaps = |period: &TimeRange| period.start <= last && (period.end == 0 || first < period.end);
        feeds.agency_of(ride.route).feed == self.feed
            && (self.periods.is_empty() || self.periods.iter().any(overlaps))
            && self.selectors.iter().any(|selector| selector.selects(feeds, ride))
    }
}
