//! The classes of way, with who may use each and how fast a car goes where no tag says.

use super::{
    Access::{self, No, Private, Yes},
    Profile, Tags,
};

pub struct Class {
    pub tag: &'static str,
    /// On foot, by bike, by car.
    pub access: [Access; 3],
    pub car_kmh: f32,
}

impl Class {
    /// Whether it is built for cars.
    pub fn is_road(&self) -> bool {
        self.access[Profile::Car as usize] == Yes
    }
}

const fn class(tag: &'static str, access: [Access; 3], car_kmh: f32) -> Class {
    Class { tag, access, car_kmh }
}

#[rustfmt::skip]
pub const CLASSES: [Class; 23] = [
    //                      foot bike car       km/h
    class("motorway",      [No,  No,  Yes],     90.0),
    class("trunk",         [Yes, Yes, Yes],     80.0),
    class("primary",       [Yes, Yes, Yes],     65.0),
    class("secondary",     [Yes, Yes, Yes],     55.0),
    class("tertiary",      [Yes, Yes, Yes],     45.0),
    class("unclassified",  [Yes, Yes, Yes],     35.0),
    class("residential",   [Yes, Yes, Yes],     30.0),
    class("road",          [Yes, Yes, Yes],     25.0),
    class("living_street", [Yes, Yes, Yes],     10.0),
    class("service",       [Yes, Yes, Yes],     15.0),
    class("track",         [Yes, Yes, Private], 12.0),
    class("busway",        [No,  No,  No],      30.0),
    class("pedestrian",    [Yes, No,  No],       6.0),
    class("cycleway",      [Yes, Yes, No],      10.0),
    class("path",          [Yes, Yes, No],      10.0),
    class("footway",       [Yes, No,  No],       6.0),
    class("bridleway",     [Yes, No,  No],       6.0),
    class("steps",         [Yes, No,  No],       1.0),
    class("corridor",      [Yes, No,  No],       1.0),
    class("elevator",      [Yes, No,  No],       1.0),
    class("platform",      [Yes, No,  No],       1.0),
    class("pier",          [Yes, No,  No],       6.0),
    class("ferry",         [Yes, Yes, No],      15.0),
];

/// Ways that have a class without a `highway` tag.
const OTHER_KEYS: [(&str, &str); 3] = [("railway", "platform"), ("public_transport", "platform"), ("man_made", "pier")];

#[rustfmt::skip]
const UNPAVED: [&str; 18] = [
    "unpaved", "compacted", "fine_gravel", "gravel", "pebblestone", "shells", "rock", "ground", "dirt",
    "earth", "soil", "clay", "grass", "mud", "sand", "woodchips", "snow", "ice",
];

/// A train that carries cars counts as a ferry.
pub fn is_shuttle_train(tags: Tags<'_>) -> bool {
    let route = tags.get("route");
    route == Some("shuttle_train") || route == Some("train") && tags.get("service") == Some("car_shuttle")
}

/// The position of a way's class, and whether it is a link road.
pub fn class_of(tags: Tags<'_>) -> Option<(usize, bool)> {
    let other = || OTHER_KEYS.iter().find(|(key, value)| tags.get(key) == Some(value)).map(|&(_, value)| value);
    let ferry = (tags.get("route") == Some("ferry") || is_shuttle_train(tags)).then_some("ferry");
    let name = ferry.or(tags.get("highway").filter(|&highway| highway != "bus_stop")).or_else(other)?;
    let (name, is_link) = name.strip_suffix("_link").map_or((name, false), |name| (name, true));
    Some((CLASSES.iter().position(|class| class.tag == name)?, is_link))
}

pub fn is_unpaved(tags: Tags<'_>, class: &Class) -> bool {
    match (tags.get("surface"), tags.get("tracktype")) {
        (Some(surface), _) => surface.split([';', '/']).any(|surface| UNPAVED.contains(&surface.trim())),
        (None, Some(grade)) => grade != "grade1",
        (None, None) => class.tag == "track",
    }
}
