//! The rules for linking a stop, a place or a station to a street.

use crate::report::Notes;
use wayword_formats::{Bounds, Point};

/// A link this close to a node uses it, which spares an edge of no length.
pub const SAME_SPOT_METERS: f64 = 0.5;
/// Steps count as this much farther, so that what lies at the kerb beside them can be reached without them.
const STEPS_HANDICAP_METERS: f64 = 10.0;
/// How far around its junctions a map is taken to reach, in degrees.
const MARGIN: f64 = 0.01;

/// How well a street suits a link; the least is the best. Islets and motorways, where nobody can stop, count only if
/// nothing else is in range.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Suitability {
    is_islet: bool,
    is_motorway: bool,
    meters: f64,
}

impl Suitability {
    pub fn new(is_islet: bool, class: &str, meters: f64) -> Self {
        let handicap = if class == "steps" { STEPS_HANDICAP_METERS } else { 0.0 };
        Self { is_islet, is_motorway: class == "motorway", meters: meters + handicap }
    }

    /// No street that is farther than this suits better.
    pub fn reach(self) -> f64 {
        if self.is_islet || self.is_motorway { f64::INFINITY } else { self.meters }
    }
}

/// Whether a point would lie on the map only with its coordinates the other way round.
fn looks_swapped(point: Point, map: Bounds) -> bool {
    let (south, west) = map.min.degrees();
    let (north, east) = map.max.degrees();
    let is_on_map =
        |lat, lon| (south - MARGIN..north + MARGIN).contains(&lat) && (west - MARGIN..east + MARGIN).contains(&lon);
    let (lat, lon) = point.degrees();
    // Where latitude and longitude are close, a point beyond the map may have its mirror image on it by chance.
    (lat - lon).abs() > 1.0 && !is_on_map(lat, lon) && is_on_map(lon, lat)
}

pub fn warn_of_swapped_coordinates(
    what: &str,
    mut points: impl Iterator<Item = Point>,
    map: Bounds,
    notes: &mut Notes,
) {
    if let Some(point) = points.find(|&point| looks_swapped(point, map)) {
        let (lat, lon) = point.degrees();
        notes.warn(format!(
            "{what} such as the one at {lat},{lon} are off the map; latitude and longitude look swapped"
        ));
    }
}
