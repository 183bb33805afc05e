//! A place that has been found by its name.

use super::{
    Coordinate, Location,
    name::{Asked, is_name},
};
use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;
use wayword_formats::Point;

/// An address, a street, a town, a stop or another named place. It prints as its name and its area, and turns into a
/// [`Location`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// Its usual name, or its street and number.
    pub name: String,
    /// `address`, `street`, `corner`, `postcode`, `stop`, `station`, or OpenStreetMap's word for it, such as `village` or `pharmacy`.
    pub kind: String,
    /// Its district and its town, as far as they are known. A shop's street comes before them.
    pub area: String,
    /// Where it lies.
    pub point: Coordinate,
    /// The house number that was asked for, if the map lacks it and this is the street.
    pub missing_number: Option<String>,
    /// Its kind in words for a reader, such as `railway station`, `bus stop` or `fast food`. The wording may change.
    pub label: String,
    pub(crate) approach: Approach,
}

/// How a route reaches a place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Approach {
    /// The street that it snaps to, if it has one of its own.
    pub street: Option<String>,
    /// For a stop, the names of the timetable's stops nearby that it stands for.
    pub stops: Option<Vec<String>>,
    pub shuns_motorways: bool,
}

pub fn new_place([name, kind, label, area]: [String; 4], point: Point, approach: Approach) -> Place {
    Place { name, kind, label, area, point: Coordinate(point), missing_number: None, approach }
}

pub fn is_stop(place: &Place) -> bool {
    place.approach.stops.is_some()
}

/// A location's text that means this place even where others have its name.
pub fn unambiguous_text(place: &Place) -> String {
    let texts = [format!("{place} @ {}", place.point), format!("{} @ {}", place.name, place.point)];
    let is_readable = |text: &String| is_name(text) && Asked::read(text).is_ok();
    texts.into_iter().find(is_readable).unwrap_or_else(|| place.point.to_string())
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.area.is_empty() { f.write_str(&self.name) } else { write!(f, "{}, {}", self.name, self.area) }
    }
}

impl From<Place> for Location {
    fn from(place: Place) -> Self {
        Self::Place(Box::new(place))
    }
}
