//! Where a tile lies in the Web Mercator grid, and shapes cut to it.

use crate::requests::refusal::Refusal;
use alloc::{format, vec, vec::Vec};
use core::f64::consts::{PI, TAU};
use libm::{asinh, atan, cos, sinh, tan};
use wayword_formats::{Bounds, Point};

/// The units along a tile's side.
pub const EXTENT: u32 = 4096;
/// A tile is meant to be shown at 512 pixels.
pub const PIXEL: f64 = 8.0;
const MAX_ZOOM: u32 = 22;
/// Lines go on this far beyond a tile, so that wide strokes meet.
const BUFFER: f64 = 64.0;
const EQUATOR_METERS: f64 = 40_075_017.0;

/// East and south from a tile's corner.
pub type Position = [f64; 2];

#[derive(Clone, Copy)]
pub struct Square {
    /// How many tiles span the world.
    count: f64,
    column: f64,
    row: f64,
}

impl Square {
    /// `None` outside the grid.
    fn new(zoom: u32, column: u32, row: u32) -> Option<Self> {
        let count = (zoom <= MAX_ZOOM).then(|| 1u32 << zoom).filter(|&count| column.max(row) < count)?;
        Some(Self { count: count.into(), column: column.into(), row: row.into() })
    }

    /// Reads the tile that a path of the form `/tiles/Z/X/Y.mvt` names.
    pub fn of_path(path: &str) -> Result<Self, Refusal> {
        let named = || {
            let numbers = path.strip_prefix("/tiles/")?.strip_suffix(".mvt")?.split('/');
            let numbers: Option<Vec<u32>> = numbers.map(|number| number.parse().ok()).collect();
            let [zoom, column, row] = numbers?.try_into().ok()?;
            Self::new(zoom, column, row)
        };
        named().ok_or_else(|| {
            let remedy =
                format!("ask for /tiles/Z/X/Y.mvt, with Z up to {MAX_ZOOM}, and X and Y below 2 to the power of Z");
            Refusal::bad(format!("{path} is no tile; {remedy}"))
        })
    }

    pub fn project(self, point: Point) -> Position {
        let (lat, lon) = point.degrees();
        let east = lon / 360.0 + 0.5;
        let south = 0.5 - asinh(tan(lat.clamp(-89.0, 89.0).to_radians())) / TAU;
        [east * self.count - self.column, south * self.count - self.row].map(|share| share * f64::from(EXTENT))
    }

    fn latitude(self, south: f64) -> f64 {
        atan(sinh(PI - TAU * (self.row + south / f64::from(EXTENT)) / self.count)).to_degrees()
    }

    /// The tile's bounding box, including the buffer.
    pub fn bounds(self) -> Bounds {
        let longitude = |east: f64| 360.0 * ((self.column + east / f64::from(EXTENT)) / self.count - 0.5);
        let corner = |east, south| Point::from_degrees(self.latitude(south), longitude(east).clamp(-180.0, 180.0));
        let far = f64::from(EXTENT) + BUFFER;
        Bounds::around([corner(-BUFFER, -BUFFER), corner(far, far)].into_iter().flatten())
    }

    /// The scale at the tile's poleward edge, where a pixel covers the fewest metres.
    pub fn meters_per_pixel(self) -> f64 {
        let poleward = self.latitude(0.0).abs().max(self.latitude(EXTENT.into()).abs());
        EQUATOR_METERS * cos(poleward.to_radians()) / self.count / f64::from(EXTENT) * PIXEL
    }

    /// The parts of a line that lie in the tile or its buffer. The map does not wrap at the antimeridian.
    pub fn clip(self, line: &[Point]) -> Vec<Vec<Position>> {
        let positions = Vec::from_iter(line.iter().map(|&point| self.project(point)));
        let half_the_world = self.count * f64::from(EXTENT) / 2.0;
        let mut parts: Vec<Vec<Position>> = Vec::new();
        for ends in positions.windows(2).filter(|ends| (ends[0][0] - ends[1][0]).abs() < half_the_world) {
            let Some([from, to]) = clip_piece(ends[0], ends[1]) else { continue };
            match parts.last_mut().filter(|part| part.last() == Some(&from)) {
                Some(part) => part.push(to),
                None => parts.push(vec![from, to]),
            }
        }
        parts
    }

    /// What a ring encloses of the tile and its buffer, by Sutherland and Hodgman's algorithm.
    pub fn clip_ring(self, ring: &[Point]) -> Vec<Position> {
        let mut corners = Vec::from_iter(ring.iter().map(|&point| self.project(point)));
        for axis in 0..2 {
            for (side, inwards) in [(-BUFFER, 1.0), (f64::from(EXTENT) + BUFFER, -1.0)] {
                let depth = |corner: Position| (corner[axis] - side) * inwards;
                let mut kept = Vec::new();
                for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                    kept.extend((depth(from) >= 0.0).then_some(from));
                    if (depth(from) >= 0.0) != (depth(to) >= 0.0) {
                        let share = depth(from) / (depth(from) - depth(to));
                        kept.push([0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])));
                    }
                }
                corners = kept;
            }
        }
        corners
    }
}

/// Liang and Barsky's algorithm.
fn clip_piece(from: Position, to: Position) -> Option<[Position; 2]> {
    let sides = [-BUFFER, f64::from(EXTENT) + BUFFER];
    let mut enters = 0f64;
    let mut leaves = 1f64;
    for axis in 0..2 {
        let step = to[axis] - from[axis];
        if step != 0.0 {
            let [one, other] = sides.map(|side| (side - from[axis]) / step);
            enters = enters.max(one.min(other));
            leaves = leaves.min(one.max(other));
        } else if !(sides[0]..=sides[1]).contains(&from[axis]) {
            return None;
        }
    }
    let at =
        |share: f64| if share == 1.0 { to } else { [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])) };
    (enters <= leaves).then(|| [at(enters), at(leaves)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(degrees: &[(f64, f64)]) -> Vec<Point> {
        degrees.iter().map(|&(lat, lon)| Point::from_degrees(lat, lon).unwrap()).collect()
    }

    fn rounded(parts: Vec<Vec<Position>>) -> Vec<Vec<[i32; 2]>> {
        parts
            .iter()
            .map(|part| part.iter().map(|position| position.map(|at| libm::round(at) as i32)).collect())
            .collect()
    }

    #[test]
    fn a_line_that_leaves_and_comes_back_is_two_parts() {
        // From 0° to 90° east, and from the equator to 66.51° north.
        let square = Square::new(2, 2, 1).unwrap();
        let parts = square.clip(&line(&[(0.0, 45.0), (0.0, 135.0), (66.51326, 135.0), (66.51326, 22.5)]));
        assert_eq!(rounded(parts), [[[2048, 4096], [4160, 4096]], [[4160, 0], [1024, 0]]]);
    }

    #[test]
    fn a_ring_is_cut_at_the_buffer() {
        let ring = line(&[(0.0, 45.0), (0.0, 135.0), (66.51326, 135.0), (66.51326, 45.0)]);
        let cut = Square::new(2, 2, 1).unwrap().clip_ring(&ring);
        assert_eq!(rounded(vec![cut]), [[[2048, 4096], [4160, 4096], [4160, 0], [2048, 0]]]);
    }

    #[test]
    fn a_line_over_the_antimeridian_does_not_cross_the_world() {
        assert!(Square::new(2, 2, 1).unwrap().clip(&line(&[(10.0, 179.9), (10.0, -179.9)])).is_empty());
    }
}
