//! Outlines what has been reached: mark the cells of a grid that it touches, widen them by one, and trace their borders.

use super::cells::{Cell, Cells};
use alloc::vec::Vec;
use wayword_engine::{Coordinate, geometry::Plane};
use wayword_formats::{Point, Ragged};

/// The grid has this many cells from its origin to the farthest point, unless they would be smaller than 50 m.
const CELLS_ACROSS: f64 = 150.0;
const LEAST_CELL_METERS: f64 = 50.0;
/// Widening and filling corners add up to two cells, and rounding one.
const MARGIN_CELLS: f64 = 3.0;

/// Rounds down by casts, because `floor` would be a function call for each point.
#[inline]
fn cell_of(position: [f64; 2]) -> Cell {
    position.map(|along| along as i32 - i32::from(along < f64::from(along as i32))).into()
}

/// Square cells on a flat map. Where the antimeridian is near, it is the border between the columns -1 and 0.
struct Grid {
    plane: Plane,
    origin: Coordinate,
    /// A cell's side, in metres.
    size: f64,
    /// How far the points lie from the origin along either axis, in metres.
    radius: f64,
    /// How many metres east of the origin column 0 begins.
    shift: f64,
    /// Whether the outline may reach the antimeridian, and must be cut there.
    is_cut: bool,
}

impl Grid {
    fn covering(origin: Coordinate, points: impl Iterator<Item = Point>) -> Self {
        let plane = Plane::at(origin.into());
        // No number is NaN, and `f64::max` would spend time on that case.
        let greater = |one: f64, other: f64| if one < other { other } else { one };
        let offsets = points.map(|point| plane.project(point)).map(|[east, north]| greater(east.abs(), north.abs()));
        let radius = offsets.fold(0.0, greater);
        let size = (radius / CELLS_ACROSS).max(LEAST_CELL_METERS);
        let to_antimeridian = (180f64.copysign(origin.lon()) - origin.lon()) * plane.meters_per_degree()[0];
        let is_cut = to_antimeridian.abs() < radius + MARGIN_CELLS * size;
        Self { plane, origin, size, radius, shift: if is_cut { to_antimeridian } else { 0.0 }, is_cut }
    }

    /// A point's position on the grid, measured in cells.
    #[inline]
    fn project(&self, point: Point) -> [f64; 2] {
        let [east, north] = self.plane.project(point);
        [(east - self.shift) / self.size, north / self.size]
    }

    fn touched_by(&self, lines: &Ragged<usize, Point>) -> Cells {
        let mut cells = Cells::around(
            cell_of(self.project(self.origin.into())),
            (self.radius / self.size + MARGIN_CELLS + 1.0) as i32,
        );
        for line in (0..lines.len()).map(|number| &lines[number]) {
            let mut last: Option<[f64; 2]> = None;
            for to in line.iter().map(|&point| self.project(point)) {
                let from = last.replace(to).unwrap_or(to);
                let steps = ((to[0] - from[0]).abs() + (to[1] - from[1]).abs()) as u32 + 1;
                for share in (1..steps).map(|step| f64::from(step) / f64::from(steps)) {
                    cells.insert(cell_of([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * share)));
                }
                cells.insert(cell_of(to));
            }
        }
        cells
    }

    /// A corner's longitude and latitude, given the longitude of column 0.
    fn position(&self, (x, y): Cell, base_lon: f64) -> [f64; 2] {
        let [per_lon, per_lat] = self.plane.meters_per_degree();
        let lon = (base_lon + f64::from(x) * self.size / per_lon).clamp(-180.0, 180.0);
        let lat = (self.origin.lat() + f64::from(y) * self.size / per_lat).clamp(-90.0, 90.0);
        [lon, lat].map(|degrees| libm::round(degrees * 1e6) / 1e6)
    }

    fn polygons(&self, cells: Cells, base_lon: f64) -> impl Iterator<Item = Vec<Vec<[f64; 2]>>> {
        let ring =
            move |corners: Vec<Cell>| corners.into_iter().map(|corner| self.position(corner, base_lon)).collect();
        cells.outlines().into_iter().map(move |rings| rings.into_iter().map(ring).collect())
    }
}

/// The coordinates of a GeoJSON multipolygon. None of its parts crosses the antimeridian (RFC 7946, 3.1.9).
pub fn isochrone(lines: &Ragged<usize, Point>) -> Vec<Vec<Vec<[f64; 2]>>> {
    let points = lines.items.as_slice();
    let Some(&first) = points.first() else { return Vec::new() };
    let grid = Grid::covering(Coordinate::from(first), points.iter().copied());
    let touched = grid.touched_by(lines);
    if !grid.is_cut {
        return grid.polygons(touched.widened(i32::MIN..i32::MAX), grid.origin.lon()).collect();
    }
    let before = grid.polygons(touched.widened(i32::MIN..0), 180.0);
    before.chain(grid.polygons(touched.widened(0..i32::MAX), -180.0)).collect()
}
