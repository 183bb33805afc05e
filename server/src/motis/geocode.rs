//! `/api/v1/geocode` and `/api/v1/reverse-geocode`.

use super::{
    modes::Modes,
    parameters::{Parameters, cannot_be},
    places::{Stops, within},
};
use crate::edition::Edition;
use serde_json::{Value, json};
use wayword_answer::requests::Refusal;
use wayword_engine::{Coordinate, Place, Router, View, itinerary::board::stops_of, location::is_stop};

const TYPES: [&str; 3] = ["ADDRESS", "PLACE", "STOP"];
/// Filters choose among so many of the best places.
const MAX_RESULTS: u32 = 100;

/// The most local area comes first, and the town last.
fn areas(place: &Place) -> Value {
    let names = Vec::from_iter(place.area.split(", ").filter(|name| !name.is_empty()));
    let area = |(above, name): (usize, &&str)| json!({"name": name, "adminLevel": 8 + above, "matched": false, "unique": above + 1 == names.len(), "default": above == 0});
    names.iter().rev().enumerate().map(area).collect()
}

fn matched(view: &View<'_>, place: &Place, rank: usize) -> Value {
    let mut found = json!({
        "type": if matches!(place.kind.as_str(), "address" | "street") { "ADDRESS" } else { "PLACE" },
        "category": place.kind,
        "tokens": [],
        "name": place.name,
        "id": place.point.to_string(),
        "lat": place.point.lat(),
        "lon": place.point.lon(),
        "areas": areas(place),
        "score": rank,
    });
    let own = is_stop(place).then(|| stops_of(view, &place.clone().into()).ok()).flatten().unwrap_or_default();
    if let Some((stops, &first)) = Stops::of(view).ok().zip(own.first()) {
        found["type"] = "STOP".into();
        found["id"] = stops.id(stops.feeds.station_of(first)).into();
        found["modes"] =
            Value::from_iter(std::collections::BTreeSet::from_iter(own.iter().flat_map(|&stop| stops.modes(stop))));
    }
    found
}

fn search(
    view: &View<'_>,
    given: &Parameters,
    text: &str,
    near: Option<Coordinate>,
    usual_count: u32,
) -> Result<Value, Refusal> {
    let count = given.whole("numResults", 1..=MAX_RESULTS)?.unwrap_or(usual_count) as usize;
    let types = given.list("type").filter(|types| !types.is_empty()).unwrap_or(TYPES.into());
    if let Some(other) = types.iter().find(|kind| !TYPES.contains(kind)) {
        return Err(cannot_be("type", other, "write ADDRESS, PLACE or STOP"));
    }
    let allowed = Modes::read(given, "mode")?;
    let is_within = within(given)?;
    // A name is found in any language, and shown in the local one.
    given.language();
    given.refuse_the_rest()?;
    let is_wanted = |found: &Value| {
        let has_mode = |modes: &Vec<Value>| modes.iter().filter_map(Value::as_str).any(|mode| allowed.has(mode));
        types.iter().any(|kind| found["type"] == *kind)
            && (allowed.has_all() || found["modes"].as_array().is_none_or(has_mode))
    };
    let places = wayword_names::find(view, text, near, MAX_RESULTS as usize)?;
    let inside = places.iter().filter(|place| is_within.as_ref().is_none_or(|is_within| is_within(place.point)));
    Ok(inside.enumerate().map(|(rank, place)| matched(view, place, rank)).filter(is_wanted).take(count).collect())
}

pub fn forward(_: &Edition, router: &mut Router<'_>, given: &Parameters) -> Result<Value, Refusal> {
    // Nearness orders the places that fit equally well, whatever its weight.
    given.number("placeBias", 0.0..=1e6)?;
    search(&router.view, given, given.required("text")?, given.position("place")?, 10)
}

pub fn reverse(_: &Edition, router: &mut Router<'_>, given: &Parameters) -> Result<Value, Refusal> {
    let position =
        given.position("place")?.ok_or_else(|| Refusal::bad("place is missing; give a latitude and a longitude"))?;
    search(&router.view, given, &position.to_string(), None, 5)
}
