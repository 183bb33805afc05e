//! What can be found by its name, and how important it is.

use super::Tags;
use crate::names::{Label, Standing, kind_of_stop};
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
    ("highway", &["motorway_junction"], Venue, 4),
    ("highway", &["services", "rest_area", "trailhead"], Venue, 2),
    ("man_made", &["bridge", "tower", "lighthouse", "pier", "windmill", "works"], Venue, 2),
    ("addr:housename", &[], Venue, 2),
    ("building", &[], Venue, 2),
    ("landuse", &["cemetery", "commercial", "retail", "industrial", "residential", "allotments"], Venue, 1),
];

/// Values of `highway` for streets that are not built yet, or are gone.
const UNBUILT: [&str; 5] = ["proposed", "construction", "abandoned", "razed", "planned"];
/// The values of `highway` whose `ref` is on signs.
const NUMBERED: [&str; 7] =
    ["motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "motorway_junction"];
/// Each may also have a language after it, as in `name:sv`.
const NAME_KEYS: [&str; 8] =
    ["name", "alt_name", "short_name", "official_name", "loc_name", "int_name", "reg_name", "old_name"];

/// The kinds that are worth finding without a name, as any shop is.
#[rustfmt::skip]
const NAMELESS_KINDS: [&str; 38] = [
    "atm", "bank", "bar", "bicycle_rental", "cafe", "camp_site", "car_wash", "cemetery", "charging_station", "clinic", "dentist",
    "doctors", "drinking_water", "fast_food", "fire_station", "fuel", "hospital", "hotel", "kindergarten", "library", "marketplace",
    "park", "parking", "pharmacy", "place_of_worship", "playground", "police", "post_box", "post_office", "pub", "rest_area",
    "restaurant", "school", "taxi", "terminal", "toilets", "townhall", "veterinary",
];
/// Grounds of these kinds are entered only at their entrances.
#[rustfmt::skip]
const ENCLOSED_KINDS: [&str; 16] = [
    "aquarium", "attraction", "camp_site", "castle", "cemetery", "college", "golf_course", "hospital", "mall", "museum", "school",
    "stadium", "terminal", "theme_park", "water_park", "zoo",
];
/// A tag that tells which vehicle calls at a stop. The first that it has counts.
#[rustfmt::skip]
const VEHICLES: [(&str, &[&str], &str); 13] = [
    ("station", &["subway", "monorail"], "metro"), ("subway", &["yes"], "metro"), ("station", &["light_rail", "tram"], "tram"),
    ("railway", &["station", "halt"], "rail"), ("train", &["yes"], "rail"), ("railway", &["tram_stop"], "tram"),
    ("tram", &["yes"], "tram"), ("light_rail", &["yes"], "tram"), ("amenity", &["ferry_terminal"], "ferry"),
    ("ferry", &["yes"], "ferry"), ("amenity", &["bus_station"], "bus"), ("highway", &["bus_stop"], "bus"), ("bus", &["yes"], "bus"),
];

fn vehicle_of(tags: Tags<'_>) -> &'static str {
    let row = VEHICLES.iter().find(|(key, values, _)| tags.get(key).is_some_and(|value| values.contains(&value)));
    row.map_or("", |row| row.2)
}

/// The kind and standing of an object without a name, if people look for that kind.
pub fn nameless_sort_of<'t>(tags: Tags<'t>) -> Option<(&'t str, Standing)> {
    let is_public = !matches!(tags.get("access"), Some("private" | "no" | "customers" | "permit"));
    let may_be_one =
        tags.0.iter().any(|(key, _)| matches!(*key, "amenity" | "shop" | "leisure" | "tourism" | "aeroway"));
    let is_roadside = matches!(tags.get("parking"), Some("street_side" | "lane" | "on_kerb" | "half_on_kerb"));
    let sort = (may_be_one && is_public && !is_roadside).then(|| sort_of(tags, false))??;
    (NAMELESS_KINDS.contains(&sort.0) || tags.get("shop") == Some(sort.0) && sort.0 != "vacant").then_some(sort)
}

pub fn is_enclosed(kind: &str) -> bool {
    ENCLOSED_KINDS.contains(&kind)
}

/// How fit a node is as the way into some grounds. The highest is best, and 0 is none.
pub fn rank_as_entrance(tags: Tags<'_>) -> u8 {
    match tags.get("entrance") {
        _ if matches!(tags.get("access"), Some("private" | "no")) => 0,
        Some("main") => 2,
        Some("yes" | "entrance") => 1,
        _ => 0,
    }
}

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
            Stop => kind_of_stop(vehicle_of(tags), importance > Standing::STOP.importance),
            _ if key == "addr:housename" => "house",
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

/// An object's distinct names, the usual one first. A shop is also called by its brand, and a road or an exit by its numbers.
pub fn names_of<'t>(tags: Tags<'t>) -> Vec<&'t str> {
    let mut others = Vec::from_iter(tags.0.iter().filter(|(key, _)| is_name_key(key)));
    others.sort_unstable();
    let others = others.into_iter().flat_map(|(_, list)| list.split(';')).map(str::trim);
    let mut names = Vec::new();
    let is_numbered = tags.get("highway").is_some_and(|class| NUMBERED.contains(&class));
    let numbers = tags.get("ref").filter(|_| is_numbered).into_iter().flat_map(|list| list.split(';')).map(str::trim);
    let further = ["brand", "addr:housename", "iata"].into_iter().filter_map(|key| tags.get(key));
    for name in tags.get("name").or(tags.get("brand")).into_iter().chain(others).chain(further).chain(numbers) {
        if !name.is_empty() && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// An address's street and number, where they must be put together from several tags.
pub fn composed_address(tags: Tags<'_>) -> Option<[String; 2]> {
    let Label { street, number, .. } = address_of(tags);
    if let Some(block) = tags.get("addr:block_number").filter(|_| street.is_empty()) {
        let quarter = ["addr:quarter", "addr:neighbourhood"].iter().filter_map(|key| tags.get(key)).collect();
        // This hyphen is not that of a range.
        return Some([quarter, format!("{block}\u{2010}{number}")]);
    }
    let halves = ["addr:streetnumber", "addr:conscriptionnumber"].into_iter().filter_map(|key| tags.get(key));
    let others =
        halves.filter(|&half| half != number).map(String::from).chain(wayword_names::with_usual_digits(number));
    let others = Vec::from_iter(others);
    (!others.is_empty() && !number.is_empty()).then(|| [street.into(), format!("{number};{}", others.join(";"))])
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
