//! The stops, places and rental stations that must be linked to the streets.

use crate::{places::Place, report::Notes};
use wayword_formats::{Bounds, Point};

/// How far around its junctions a map is taken to reach, in degrees.
const MARGIN: f64 = 0.01;

#[derive(Clone, Copy)]
pub struct PointsToLink<'a> {
    /// `None` for a stop that needs no link.
    pub stops: &'a [Option<Point>],
    pub places: &'a [Place],
    pub kinds: &'a [String],
    pub stations: &'a [Place],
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

impl PointsToLink<'_> {
    pub fn warn_of_swapped_coordinates(&self, junctions: &[Point], notes: &mut Notes) {
        let map = Bounds::around(junctions.iter().copied());
        let points = |places: &[Place]| places.iter().map(|place| place.point).collect::<Vec<_>>();
        let stops = self.stops.iter().flatten().copied().collect();
        let groups = [("stops", stops), ("places", points(self.places)), ("rental stations", points(self.stations))];
        for (what, points) in groups {
            if let Some(point) = points.into_iter().find(|&point| looks_swapped(point, map)) {
                let (lat, lon) = point.degrees();
                notes.warn(format!(
                    "{what} such as the one at {lat},{lon} are off the map; latitude and longitude look swapped"
                ));
            }
        }
    }
}
