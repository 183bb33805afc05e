//! What the backdrop shows of a map.

use super::Tags;
use wayword_formats::{Form, SORTS};

/// A key, its values, and the class of such an object. The first row that matches counts.
const CLASSES: [(&str, &[&str], &str); 22] = [
    ("natural", &["water"], "water"),
    ("waterway", &["riverbank", "dock"], "water"),
    ("landuse", &["reservoir"], "water"),
    ("waterway", &["river", "canal"], "river"),
    ("waterway", &["stream"], "stream"),
    ("leisure", &["park", "garden", "golf_course", "common"], "park"),
    ("landuse", &["recreation_ground", "village_green", "allotments"], "park"),
    ("landuse", &["forest"], "forest"),
    ("natural", &["wood"], "forest"),
    ("landuse", &["cemetery"], "cemetery"),
    ("landuse", &["grass", "meadow"], "grass"),
    ("railway", &["rail", "narrow_gauge"], "rail"),
    ("railway", &["light_rail", "subway", "monorail", "funicular"], "light_rail"),
    ("railway", &["tram"], "tram"),
    ("place", &["city"], "city"),
    ("place", &["town"], "town"),
    ("place", &["village"], "village"),
    ("place", &["suburb", "borough"], "suburb"),
    ("place", &["quarter"], "quarter"),
    ("place", &["neighbourhood"], "neighbourhood"),
    ("place", &["hamlet"], "hamlet"),
    ("railway", &["station", "halt"], "station"),
];

pub fn sort_called(class: &str) -> Option<usize> {
    SORTS.iter().position(|sort| sort.class == class)
}

/// An object's position in `SORTS`, if it shows as one of some forms. Sidings and what lies underground do not show.
pub fn sort_of(tags: Tags<'_>, forms: &[Form]) -> Option<usize> {
    let is_in = |(key, values, _): &&(&str, &[&str], &str)| tags.get(key).is_some_and(|value| values.contains(&value));
    let has_keys = tags
        .0
        .iter()
        .any(|(key, _)| matches!(*key, "natural" | "waterway" | "landuse" | "leisure" | "railway" | "place"));
    let rows = CLASSES.iter().take_while(|_| has_keys).filter(is_in);
    let sort = rows.filter_map(|row| sort_called(row.2)).find(|&sort| forms.contains(&SORTS[sort].form))?;
    let is_hidden =
        tags.get("tunnel").is_some_and(|value| value != "no") || tags.get("location") == Some("underground");
    let is_siding = SORTS[sort].layer == "rail" && tags.get("service").is_some();
    (!is_hidden && !is_siding).then_some(sort)
}

/// Only the names that a map prints are kept.
pub fn shown_name(tags: Tags<'_>, sort: usize) -> &str {
    let is_shown = SORTS[sort].form == Form::Point
        || matches!(SORTS[sort].class, "water" | "river" | "park" | "forest" | "cemetery");
    tags.get("name").filter(|_| is_shown).unwrap_or("")
}
