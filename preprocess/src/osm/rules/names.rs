//! What can be found by its name, and how important it is.

use super::Tags;
use crate::names::{Label, Standing};
use wayword_formats::Category::{self, Settlement, Stop, Venue};

/// A key, its values or none for any, and what such an object is. The first row that matches counts.
const SORTS: &[(&str, &[&str], Category, u8)] = &[
    ("place", &["city"], Settlement, 15),
    ("place", &["town"], Settlement, 13),
    ("place", &["village", "suburb", "borough", "municipality"], Settlement, 10),
    ("place", &["quarter", "neighbourhood", "hamlet"], Settlement, 8),
    ("aeroway", &["aerodrome", "terminal"], Venue, 9),
    ("railway", &["station", "halt"], Stop, Standing::STATION.importance),
    ("public_transport", &["station"], Stop, Standing::STATION.importance),
    ("amenity", &["bus_station", "ferry_terminal"], Stop, Standing::STATION.importance),
    ("aerialway", &["station"], Stop, Standing::STOP.importance),
    ("public_transport", &["platform", "stop_position"], Stop, Standing::STOP.importance),
    ("highway", &["bus_stop", "platform"], Stop, Standing::STOP.importance),
    ("railway", &["tram_stop", "platform", "stop"], Stop, Standing::STOP.importance),
    ("place", &["square", "island"], Venue, 6),
    ("tourism", &["attraction", "museum", "zoo", "theme_park", "aquarium"], Venue, 6),
    ("amenity", &["hospital", "university", "theatre", "townhall", "place_of_worship"], Venue, 5),
    ("leisure", &["park", "stadium"], Venue, 5),
    ("shop", &["mall"], Venue, 5),
    ("historic", &["castle", "palace", "monument", "city_gate"], Venue, 5),
    ("amenity", &["parking", "parking_entrance", "bicycle_rental", "car_sharing", "taxi"], Venue, 2),
    ("tourism", &["information", "artwork"], Venue, 2),
    ("amenity", &[], Venue, 3),
    ("shop", &[], Venue, 3),
    ("tourism", &[], Venue, 3),
    ("leisure", &[], Venue, 3),
    ("healthcare", &[], Venue, 3),
    ("office", &[], Venue, 3),
    ("craft", &[], Venue, 3),
    ("club", &[], Venue, 3),
    ("historic", &[], Venue, 2),
    ("place", &["locality", "isolated_dwelling", "farm", "islet", "city_block"], Venue, 2),
    ("natural", &["peak", "volcano", "saddle", "beach", "water", "wood", "spring", "cave_entrance"], Venue, 2),
    ("highway", &["services", "rest_area", "trailhead"], Venue, 2),
    ("man_made", &["bridge", "tower", "lighthouse", "pier", "windmill", "works"], Venue, 2),
    ("building", &[], Venue, 2),
    ("landuse", &["cemetery", "commercial", "retail", "industrial", "residential", "allotments"], Venue, 1),
];

/// Values of `highway` for streets that are not built yet, or are gone.
const UNBUILT: [&str; 5] = ["proposed", "construction", "abandoned", "razed", "planned"];
/// Each may also have a language after it, as in `name:sv`.
const NAME_KEYS: [&str; 8] =
    ["name", "alt_name", "short_name", "official_name", "loc_name", "int_name", "reg_name", "old_name"];

/// An object's kind and standing, if it is worth finding. `is_line` holds for a way or an area.
pub fn sort_of<'t>(tags: Tags<'t>, is_line: bool) -> Option<(&'t str, Standing)> {
    let highway = tags.get("highway").filter(|_| is_line);
    let is_street = |value: &&str| !UNBUILT.contains(value) && !["platform", "services", "rest_area"].contains(value);
    if highway.filter(is_street).is_some() {
        return Some(("street", Standing::STREET));
    }
    SORTS.iter().find_map(|&(key, values, category, importance)| {
        let value = tags.get(key).filter(|&value| value != "no" && (values.is_empty() || values.contains(&value)))?;
        let kind = match category {
            Stop if importance == Standing::STOP.importance => "stop",
            Stop => "station",
            _ if value == "yes" || matches!(key, "building" | "office") => key,
            _ => value.split(';').next().unwrap_or(value),
        };
        let is_renowned = category == Venue && tags.get("wikidata").or(tags.get("wikipedia")).is_some();
        Some((kind, Standing { category, importance: importance + 2 * u8::from(is_renowned) }))
    })
}

fn is_name_key(key: &str) -> bool {
    let (base, language) = key.split_once(':').unwrap_or((key, "en"));
    // Not `name:etymology` or `name:left`.
    let code = language.split(['-', '_']).next().unwrap_or("");
    NAME_KEYS.contains(&base) && (2..=3).contains(&code.len()) && !language.contains(':')
}

/// An object's distinct names, the usual one first. A shop without a name goes by its brand.
pub fn names_of<'t>(tags: Tags<'t>) -> Vec<&'t str> {
    let mut others = Vec::from_iter(tags.0.iter().filter(|(key, _)| is_name_key(key)));
    others.sort_unstable();
    let others = others.into_iter().flat_map(|(_, list)| list.split(';')).map(str::trim);
    let mut names = Vec::new();
    for name in tags.get("name").or(tags.get("brand")).into_iter().chain(others).chain(tags.get("iata")) {
        if !name.is_empty() && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

pub fn address_of(tags: Tags<'_>) -> Label<'_> {
    let first = |keys: &[&str]| keys.iter().find_map(|key| tags.get(key)).unwrap_or("");
    Label {
        kind: "",
        number: first(&["addr:housenumber"]),
        street: first(&["addr:street", "addr:place"]),
        postcode: first(&["addr:postcode"]),
        district: first(&["addr:suburb", "addr:hamlet"]),
        town: first(&["addr:city", "addr:town", "addr:village"]),
    }
}
