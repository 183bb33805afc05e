//! Where a route starts or ends.

use alloc::string::String;
use core::{fmt, str::FromStr};
mod name;
mod place;

pub use name::Asked;
pub use place::{Approach, Place, is_stop, new_place, unambiguous_text};

use crate::Error;
use wayword_formats::Point;

/// A program that cannot look names up refuses them while parsing.
const HAS_NAMES: bool = cfg!(feature = "names");

/// A position on the globe, to about a centimetre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Coordinate(pub(crate) Point);

impl Coordinate {
    /// From degrees north and east.
    pub fn new(lat: f64, lon: f64) -> Result<Self, Error> {
        Self::spelled(lat, lon, || alloc::format!("{lat},{lon}"))
    }

    /// `text` is how an error quotes it.
    fn spelled(lat: f64, lon: f64, text: impl FnOnce() -> String) -> Result<Self, Error> {
        Point::from_degrees(lat, lon).map(Self).ok_or_else(|| {
            let remedy = match Point::from_degrees(lon, lat) {
                Some(_) => "latitude and longitude may be swapped: write the latitude first",
                None => "latitude runs from -90 to 90 and longitude from -180 to 180",
            };
            Error::BadLocation { text: text(), expected: "on the globe", remedy }
        })
    }

    /// Degrees north.
    pub fn lat(self) -> f64 {
        self.0.degrees().0
    }

    /// Degrees east.
    pub fn lon(self) -> f64 {
        self.0.degrees().1
    }
}

#[doc(hidden)]
impl From<Point> for Coordinate {
    fn from(point: Point) -> Self {
        Self(point)
    }
}

#[doc(hidden)]
impl From<Coordinate> for Point {
    fn from(coordinate: Coordinate) -> Self {
        coordinate.0
    }
}

impl fmt::Display for Coordinate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.lat(), self.lon())
    }
}

/// Where a route starts or ends. As text it is `LAT,LON`, `node:ID`, `stop:ID` or, with the feature `names`, a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Location {
    /// Snaps to the nearest street of each layer, or to a table's nearest node.
    Point(Coordinate),
    /// A table's vertex, or an OSM node where ways meet or end.
    Node(String),
    /// A stop, or a station that stands for its platforms.
    Stop(String),
    /// An address or a place's name. A query fails unless the name identifies one place. `NAME @ LAT,LON` takes the
    /// nearest of the best matches.
    Name(String),
    /// A place that has been found. An address snaps to its own street, and a stop stands for its platforms.
    Place(alloc::boxed::Box<Place>),
    #[doc(hidden)]
    Waypoint(crate::snap::Waypoint),
}

impl Location {
    /// `None` unless the location is given as a position.
    pub(crate) fn point(&self) -> Option<Coordinate> {
        match self {
            Self::Point(point) => Some(*point),
            Self::Waypoint(waypoint) => Some(waypoint.point),
            _ => None,
        }
    }
}

impl From<Coordinate> for Location {
    fn from(point: Coordinate) -> Self {
        Self::Point(point)
    }
}

impl FromStr for Location {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = name::without_geo(text);
        if HAS_NAMES && name::is_name(text) {
            return Asked::read(text.trim()).map(|_| Self::Name(text.trim().into()));
        }
        let remedy = match HAS_NAMES {
            true => "write LAT,LON (such as 45.4642,9.19), node:ID, stop:ID or a name",
            false => "write LAT,LON (such as 45.4642,9.19), node:ID or stop:ID",
        };
        let fault = || Error::BadLocation { text: text.into(), expected: "a location", remedy };
        if let Some((kind, id)) = text.split_once(':') {
            return match (kind.trim(), id.trim()) {
                (_, "") => Err(fault()),
                (kind, id) if kind.eq_ignore_ascii_case("node") => Ok(Self::Node(id.into())),
                (kind, id) if kind.eq_ignore_ascii_case("stop") => Ok(Self::Stop(id.into())),
                _ => Err(fault()),
            };
        }
        let number = |part: &str| part.trim().parse::<f64>().map_err(|_| fault());
        let (lat, lon) = text.split_once(',').ok_or_else(fault)?;
        Coordinate::spelled(number(lat)?, number(lon)?, || text.trim().into()).map(Self::Point)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Point(point) => point.fmt(f),
            Self::Waypoint(waypoint) => waypoint.point.fmt(f),
            Self::Node(id) => write!(f, "node:{id}"),
            Self::Stop(id) => write!(f, "stop:{id}"),
            Self::Name(text) => f.write_str(text),
            Self::Place(place) => f.write_str(&unambiguous_text(place)),
        }
    }
}
