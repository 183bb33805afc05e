//! Reads alerts, and resolves their ids against the blob.

use super::{
    matching::{Matcher, start_time},
    messages::{self, EntitySelector, TranslatedString, TripDescriptor, text},
};
use alloc::{collections::BTreeSet, string::String, vec::Vec};
use wayword_engine::live::{MatchedAlert, Selector, TripSelector, alert, best_for_language};

/// An alert is kept in at most this many languages.
const MAX_LANGUAGES: usize = 32;

/// The names of the values of GTFS-Realtime's `Effect`, which count from 1.
#[rustfmt::skip]
const EFFECTS: [&str; 11] = [
    "no_service", "reduced_service", "significant_delays", "detour", "additional_service", "modified_service",
    "other_effect", "unknown_effect", "stop_moved", "no_effect", "accessibility_issue",
];

fn translation(string: &TranslatedString, language: &str) -> String {
    let tagged =
        string.translations.iter().map(|one| (core::str::from_utf8(one.language.trim_ascii()).unwrap_or(""), one));
    let own = || string.translations.iter().find(|translation| translation.language.is_empty());
    let chosen = best_for_language(tagged, language).or_else(own).or(string.translations.first());
    chosen.and_then(|chosen| text(&chosen.text)).unwrap_or_default().into()
}

/// `Some(None)` for an id that is not given, and `None` for one that is not found.
fn given<T>(id: &[u8], find: impl FnOnce(&[u8]) -> Option<T>) -> Option<Option<T>> {
    if text(id).is_some() { find(id).map(Some) } else { Some(None) }
}

/// Returns `None` if the selector can match nothing in the blob.
fn selector(matcher: &Matcher<'_>, entity: &EntitySelector) -> Option<Selector> {
    let feeds = matcher.scheduled.feeds;
    let agency = |id: &[u8]| {
        let mut own = feeds.agencies.iter().zip(0..).filter(|(agency, _)| agency.feed == matcher.feed);
        let id_of = |agency: &wayword_formats::Agency| matcher.scheduled.timetable.texts.at(agency.id);
        // A feed's only agency need have no id.
        own.find(|(agency, _)| [id, b""].contains(&id_of(agency).as_bytes())).map(|(_, number)| number)
    };
    let trip = entity.trip.as_deref();
    let names_a_run = trip.filter(|trip| text(&trip.trip_id).or(text(&trip.start_time)).is_some());
    let route_id = trip.filter(|_| entity.route_id.is_empty()).map_or(&entity.route_id, |trip| &trip.route_id);
    let selector = Selector {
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
    let Selector { agency, route, route_type, trip, stop, .. } = &selector;
    (agency.is_some() || route.is_some() || route_type.is_some() || trip.is_some() || stop.is_some())
        .then_some(selector)
}

/// `None` if the alert is about nothing in the blob.
pub fn matched(matcher: &Matcher<'_>, message: &messages::Alert) -> Option<MatchedAlert> {
    let selectors = Vec::from_iter(message.informed.iter().filter_map(|entity| selector(matcher, entity)));
    let effect = (message.effect as usize).checked_sub(1).and_then(|position| EFFECTS.get(position));
    let strings = [&message.header, &message.description, &message.url];
    let in_language = |language: &str| {
        alert(strings.map(|string| translation(string, language)), effect.unwrap_or(&"unknown_effect"))
    };
    let languages = strings.iter().flat_map(|string| &string.translations).filter_map(|one| text(&one.language));
    let languages = BTreeSet::from_iter(languages).into_iter().take(MAX_LANGUAGES);
    let translations = languages.map(|language| (String::from(&*language), in_language(&language))).collect();
    // A ride is planned ahead, so the periods of impact matter more than those in which to announce the alert.
    let kinds = [&message.impact_periods, &message.active_periods, &message.communication_periods];
    let periods = kinds.into_iter().find(|periods| !periods.is_empty()).into_iter().flatten();
    // A missing end reads as 0.
    let periods = periods.map(|period| period.start..if period.end == 0 { u64::MAX } else { period.end }).collect();
    (!selectors.is_empty()).then_some(MatchedAlert {
        alert: in_language(""),
        translations,
        feed: matcher.feed,
        periods,
        selectors,
    })
}
