//! Reads one of OSRM's requests: the service, the coordinates, and the options that all services have.

use super::{
    body,
    fault::{Fault, invalid},
};
use crate::{
    osrm::{decode_polyline, meters_from},
    requests::{
        Refusal,
        limits::{MAX_COORDINATES, MAX_FIXES},
        parameters::{Pairs, Parameters},
    },
};
use alloc::{format, string::String, vec::Vec};
use wayword_engine::{
    Coordinate, Location,
    snap::{Approach, SnappedWaypoint, Waypoint},
};

const GENERAL: &[&str] = &[
    "radiuses",
    "bearings",
    "approaches",
    "exclude",
    "skip_waypoints",
    "hints",
    "generate_hints",
    "snapping",
    "depart",
];
const OF_ROUTES: &[&str] = &[
    "steps",
    "geometries",
    "overview",
    "annotations",
    "language",
    "voice_instructions",
    "banner_instructions",
    "voice_units",
];
/// A route through more coordinates than this is worth handing to a worker.
const FEW_COORDINATES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Service {
    Route,
    Table,
    Nearest,
    Trip,
    Match,
}

impl Service {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "route" => Some(Self::Route),
            "table" => Some(Self::Table),
            "nearest" => Some(Self::Nearest),
            "trip" => Some(Self::Trip),
            "match" => Some(Self::Match),
            _ => None,
        }
    }

    fn options(self) -> Vec<&'static str> {
        let own: &[&str] = match self {
            Self::Route => &["alternatives", "continue_straight", "waypoints"],
            Self::Table => {
                &["sources", "destinations", "annotations", "fallback_speed", "fallback_coordinate", "scale_factor"]
            }
            Self::Nearest => &["number"],
            Self::Trip => &["roundtrip", "source", "destination"],
            Self::Match => &["timestamps", "gaps", "tidy", "waypoints"],
        };
        let has_routes = matches!(self, Self::Route | Self::Trip | Self::Match);
        [own, if has_routes { OF_ROUTES } else { &[] }, GENERAL].concat()
    }

    fn check_count(self, count: usize) -> Result<(), Fault> {
        Refusal::at_most(if self == Self::Match { MAX_FIXES } else { MAX_COORDINATES }, count, "coordinates")?;
        match self {
            Self::Nearest if count != 1 => Err(invalid("nearest takes one coordinate")),
            Self::Route | Self::Table | Self::Trip | Self::Match if count < 2 => {
                Err(invalid("give at least two coordinates"))
            }
            _ => Ok(()),
        }
    }
}

pub struct Request {
    pub service: Service,
    pub profile: String,
    pub points: Vec<Waypoint>,
    /// How far each point may lie from its street. For a match it is the fix's accuracy.
    pub radiuses: Vec<Option<f64>>,
    pub skips_waypoints: bool,
    pub given: Parameters,
}

/// Returns the longitude and the latitude of each coordinate.
fn positions(text: &str) -> Option<Vec<[f64; 2]>> {
    let pair = |pair: &str| pair.split_once(',').and_then(|(lon, lat)| Some([lon.parse().ok()?, lat.parse().ok()?]));
    match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some(("polyline", line)) => decode_polyline(line, 1e5),
        Some(("polyline6", line)) => decode_polyline(line, 1e6),
        _ => text.split(';').map(pair).collect(),
    }
}

fn points(service: Service, positions: Vec<[f64; 2]>) -> Result<Vec<Waypoint>, Fault> {
    service.check_count(positions.len())?;
    let point = |[lon, lat]: [f64; 2]| {
        let off_the_globe =
            |_| Fault::new("InvalidValue", format!("{lon},{lat} is not on the globe; write the longitude first"));
        Coordinate::new(lat, lon).map(Waypoint::at).map_err(off_the_globe)
    };
    positions.into_iter().map(point).collect()
}

fn bearing(text: &str) -> Option<[u16; 2]> {
    let (degrees, range) = text.split_once(',')?;
    Some([degrees.parse().ok().filter(|&degrees| degrees <= 360)?, range.parse().ok().filter(|&range| range <= 180)?])
}

fn approach(text: &str) -> Option<Approach> {
    let all = [("unrestricted", Approach::Unrestricted), ("curb", Approach::Curb), ("opposite", Approach::Opposite)];
    all.into_iter().find(|&(word, _)| word == text).map(|(_, approach)| approach)
}

fn radius(text: &str) -> Option<f64> {
    if text == "unlimited" { Some(f64::INFINITY) } else { text.parse().ok().filter(|&meters| meters >= 0.0) }
}

/// The service, the profile, and all that follows.
fn parts(target: &str) -> Result<(Service, &str, &str), Fault> {
    let mut parts = target.splitn(5, '/').skip(1);
    let [service, _, profile, rest] = [(); 4].map(|()| parts.next().unwrap_or(""));
    let service = Service::named(service).ok_or_else(|| Fault::new("InvalidService", "there is no such service"))?;
    Ok((service, profile, rest))
}

fn invalid_query(refusal: Refusal) -> Fault {
    Fault::new("InvalidQuery", refusal.message)
}

impl Request {
    /// Nothing in the path is percent-encoded.
    pub fn of_path(path: &str, pairs: Pairs) -> Result<Self, Fault> {
        let (service, profile, coordinates) = parts(path)?;
        let remedy = "the coordinates cannot be read; write LON,LAT;LON,LAT, polyline(…) or polyline6(…)";
        let positions = positions(coordinates.strip_suffix(".json").unwrap_or(coordinates));
        let points = points(service, positions.ok_or_else(|| Fault::new("InvalidUrl", remedy))?)?;
        let given = Parameters::new(pairs, &service.options()).map_err(invalid_query)?;
        Self::new(service, profile, points, given)
    }

    pub fn of_body(path: &str, pairs: Pairs, body: &str) -> Result<Self, Fault> {
        Parameters::new(pairs, &[]).map_err(invalid_query)?;
        let (service, profile, _) = parts(path)?;
        let known = [&["coordinates", "format"], &service.options()[..]].concat();
        let given = Parameters::new(body::pairs(body)?, &known).map_err(invalid_query)?;
        let remedy = "the coordinates are missing or cannot be read; write [[LON,LAT],[LON,LAT]] or \"polyline(…)\"";
        let positions = given.text("coordinates").and_then(positions);
        let points = points(service, positions.ok_or_else(|| Fault::new("InvalidQuery", remedy))?)?;
        Self::new(service, profile, points, given)
    }

    fn new(service: Service, profile: &str, points: Vec<Waypoint>, given: Parameters) -> Result<Self, Fault> {
        let profile = profile.into();
        let mut request = Self { service, profile, points, radiuses: Vec::new(), skips_waypoints: false, given };
        request.choice("format", &[("json", ())])?;
        request.radiuses = request.each_own("radiuses", "metres or `unlimited`", radius)?;
        request.skips_waypoints = request.switch("skip_waypoints")?;
        // Snapping is quicker than reading a hint, and any street can be snapped to.
        request.switch("generate_hints")?;
        request.choice("snapping", &[("default", ()), ("any", ())])?;
        let bearings =
            request.each_own("bearings", "degrees up to 360 and a range up to 180, such as 90,20,", bearing)?;
        let approaches = request.each_own("approaches", "unrestricted, curb or opposite", approach)?;
        for ((point, bearing), approach) in request.points.iter_mut().zip(bearings).zip(approaches) {
            point.bearing = bearing;
            point.approach = approach.unwrap_or_default();
        }
        for (point, radius) in request.points.iter_mut().zip(&request.radiuses) {
            point.radius = radius.map(|meters| libm::ceil(meters) as u32);
        }
        Ok(request)
    }

    /// Whether the request takes no more than a few queries.
    pub fn is_small(&self) -> bool {
        let has_alternatives = self.given.text("alternatives").is_some_and(|count| !matches!(count, "false" | "0"));
        matches!(self.service, Service::Route | Service::Nearest)
            && self.points.len() <= FEW_COORDINATES
            && !has_alternatives
    }

    pub fn location(&self, position: usize) -> Location {
        Location::Waypoint(self.points[position])
    }

    /// Fails if a coordinate has snapped further than its radius.
    pub fn check_radius(&self, position: usize, snapped: &SnappedWaypoint<'_>) -> Result<(), Fault> {
        let meters = meters_from(snapped, self.points[position].point);
        if self.radiuses[position].is_some_and(|radius| meters > radius) {
            return Err(Fault::new(
                "NoSegment",
                format!("coordinate {position} is {meters:.0} m from its street; widen its radius"),
            ));
        }
        Ok(())
    }
}
