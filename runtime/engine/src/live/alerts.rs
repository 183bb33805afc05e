//! Alerts, and the rides that each is about.

use alloc::{string::String, vec::Vec};
use core::ops::{Range, RangeInclusive};
use wayword_formats::{ArchivedFeeds, RouteId, RunId, StopId};

/// What an agency tells its riders. A text that lacks the language asked for is in the feed's own, or else in its first.
/// Any text may be empty.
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

pub fn alert([header, description, url]: [String; 3], effect: &'static str) -> Alert {
    Alert { header, description, url, effect }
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

pub struct TripSelector {
    pub id: Option<String>,
    pub start: Option<u32>,
    pub runs: Vec<RunId>,
}

/// An `EntitySelector` with its ids resolved. A ride must meet each of its conditions.
pub struct Selector {
    pub agency: Option<u32>,
    pub route: Option<RouteId>,
    pub route_type: Option<u32>,
    pub trip: Option<TripSelector>,
    pub day: Option<usize>,
    pub stop: Option<StopId>,
    pub direction: Option<u32>,
}

/// An alert, with the rides and the times that it applies to.
pub struct MatchedAlert {
    pub alert: Alert,
    /// The same in each language that the feed names.
    pub translations: Vec<(String, Alert)>,
    pub feed: u32,
    /// In Unix seconds. An alert without periods always holds.
    pub periods: Vec<Range<u64>>,
    pub selectors: Vec<Selector>,
}

/// The item whose tag suits a language best: the same tag, then the bare language, then any of its regions.
pub fn best_for_language<'t, T>(items: impl Iterator<Item = (&'t str, T)>, language: &str) -> Option<T> {
    let bare = |tag: &'_ str| tag.split(['-', '_']).next().map(str::to_ascii_lowercase);
    let related = items.filter(|(tag, _)| !language.is_empty() && bare(tag) == bare(language));
    related.min_by_key(|(tag, _)| (!tag.eq_ignore_ascii_case(language), tag.len())).map(|(_, item)| item)
}

impl Selector {
    pub fn selects_route(&self, feeds: &ArchivedFeeds, id: RouteId) -> bool {
        let route = feeds.routes.at(id);
        self.route.is_none_or(|named| named == id)
            && self.agency.is_none_or(|agency| agency == route.agency)
            && self.route_type.is_none_or(|kind| kind == route.kind)
    }

    pub fn selects(&self, feeds: &ArchivedFeeds, ride: &InformedRide<'_>) -> bool {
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
        self.selects_route(feeds, ride.route)
            && self.direction.zip(ride.direction).is_none_or(|(named, own)| named == own)
            && self.day.zip(ride.day).is_none_or(|(named, own)| named == own)
            && self.trip.as_ref().is_none_or(is_that_trip)
            && self.stop.is_none_or(is_at)
    }
}

impl MatchedAlert {
    pub fn in_language(&self, language: &str) -> &Alert {
        let translations = self.translations.iter().map(|(tag, alert)| (tag.as_str(), alert));
        best_for_language(translations, language).unwrap_or(&self.alert)
    }

    /// Whether it holds at any of some Unix seconds.
    pub fn holds_during(&self, times: &RangeInclusive<i64>) -> bool {
        let [first, last] = [times.start(), times.end()].map(|&time| time.max(0) as u64);
        self.periods.is_empty() || self.periods.iter().any(|period| period.start <= last && first < period.end)
    }

    pub fn concerns(&self, feeds: &ArchivedFeeds, ride: &InformedRide<'_>) -> bool {
        feeds.agency_of(ride.route).feed == self.feed
            && self.holds_during(&ride.times)
            && self.selectors.iter().any(|selector| selector.selects(feeds, ride))
    }
}
