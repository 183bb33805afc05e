//! Outlines what has been reached: mark the cells of a grid that it touches, widen them by one, and trace their borders.

use crate::{Coordinate, Reach, geometry::Plane};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};

/// A cell is this share of the whole extent, and no smaller than 50 m.
const CELLS_ACROSS: f64 = 150.0;
const LEAST_CELL_METERS: f64 = 50.0;
const SIDES: [Cell; 4] = [(0, -1), (1, 0), (0, 1), (-1, 0)];
/// Anticlockwise, so that side `n` runs from corner `n` to the next.
const CORNERS: [Cell; 4] = [(0, 0), (1, 0), (1, 1), (0, 1)];

type Cell = (i32, i32);

fn beside(cell: Cell, step: Cell) -> Cell {
    (cell.0 + step.0, cell.1 + step.1)
}

/// Fills in where two cells meet at a corner alone, since a ring may not touch itself.
fn close_corners(cells: &mut BTreeSet<Cell>) {
    loop {
        let diagonals =
            cells.iter().flat_map(|&cell| [-1, 1].map(|up| [(1, up), (1, 0), (0, up)].map(|step| beside(cell, step))));
        let pinched =
            diagonals.filter(|[across, a, b]| cells.contains(across) && !cells.contains(a) && !cells.contains(b));
        let fillers: Vec<Cell> = pinched.map(|[_, filler, _]| filler).collect();
        if fillers.is_empty() {
            return;
        }
        cells.extend(fillers);
    }
}

/// The rings of each connected patch, the outer one first and anticlockwise.
fn outlines(cells: &BTreeSet<Cell>) -> Vec<Vec<Vec<Cell>>> {
    let mut unseen = cells.clone();
    let mut polygons = Vec::new();
    while let Some(first) = unseen.pop_first() {
        let mut open = vec![first];
        let mut border = BTreeMap::new();
        let mut rings = Vec::new();
        while let Some(cell) = open.pop() {
            for (side, neighbour) in SIDES.map(|step| beside(cell, step)).into_iter().enumerate() {
                open.extend(unseen.take(&neighbour));
                if !cells.contains(&neighbour) {
                    border.insert(beside(cell, CORNERS[side]), (side, beside(cell, CORNERS[(side + 1) % 4])));
                }
            }
        }
        // The least corner that is left lies on the outside, and is one at which its ring turns.
        while let Some((start, (mut heading, mut here))) = border.pop_first() {
            let mut ring = vec![start];
            while let Some((side, next)) = border.remove(&here) {
                ring.extend((side != heading).then_some(here));
                heading = side;
                here = next;
            }
            ring.push(start);
            rings.push(ring);
        }
        polygons.push(rings);
    }
    polygons
}

/// Square cells on a flat map. Where the antimeridian is near, it is the border between the columns -1 and 0.
struct Grid {
    plane: Plane,
    origin: Coordinate,
    /// In metres.
    size: f64,
    /// How many metres east of the origin column 0 begins.
    shift: f64,
    is_cut: bool,
}

impl Grid {
    fn covering(origin: Coordinate, points: impl Iterator<Item = Coordinate>) -> Self {
        let plane = Plane::at(origin.0);
        let radius = points.flat_map(|point| plane.project(point.0)).map(f64::abs).fold(0.0, f64::max);
        let size = (radius / CELLS_ACROSS).max(LEAST_CELL_METERS);
        let to_antimeridian = (180f64.copysign(origin.lon()) - origin.lon()) * plane.meters_per_degree()[0];
        // Widening and filling corners add up to two cells, and rounding one.
        let is_cut = to_antimeridian.abs() < radius + 3.0 * size;
        Self { plane, origin, size, shift: if is_cut { to_antimeridian } else { 0.0 }, is_cut }
    }

    fn cells_between(&self, from: Coordinate, to: Coordinate) -> impl Iterator<Item = Cell> {
        let [from, to] = [from, to].map(|point| {
            let [east, north] = self.plane.project(point.0);
            [(east - self.shift) / self.size, north / self.size]
        });
        let steps = libm::ceil(libm::hypot(to[0] - from[0], to[1] - from[1])).max(1.0);
        let along = move |axis: usize, step: u32| {
            libm::floor(from[axis] + (to[axis] - from[axis]) * f64::from(step) / steps) as i32
        };
        (0..=steps as u32).map(move |step| (along(0, step), along(1, step)))
    }

    /// A corner's longitude and latitude, given the longitude of column 0.
    fn position(&self, (x, y): Cell, base_lon: f64) -> [f64; 2] {
        let [per_lon, per_lat] = self.plane.meters_per_degree();
        let lon = (base_lon + f64::from(x) * self.size / per_lon).clamp(-180.0, 180.0);
        let lat = (self.origin.lat() + f64::from(y) * self.size / per_lat).clamp(-90.0, 90.0);
        [lon, lat].map(|degrees| libm::round(degrees * 1e6) / 1e6)
    }

    fn polygons(&self, mut cells: BTreeSet<Cell>, base_lon: f64) -> impl Iterator<Item = Vec<Vec<[f64; 2]>>> {
        close_corners(&mut cells);
        let ring =
            move |corners: Vec<Cell>| corners.into_iter().map(|corner| self.position(corner, base_lon)).collect();
        outlines(&cells).into_iter().map(move |rings| rings.into_iter().map(ring).collect())
    }
}

/// The coordinates of a GeoJSON multipolygon. None of its parts crosses the antimeridian (RFC 7946, 3.1.9).
pub fn isochrone(reach: &Reach) -> Vec<Vec<Vec<[f64; 2]>>> {
    let spots = reach.locations.iter().filter_map(|place| place.point.as_ref()).map(core::slice::from_ref);
    let lines: Vec<&[Coordinate]> = reach.lines.iter().map(Vec::as_slice).chain(spots).collect();
    let Some(origin) = lines.first().map(|line| line[0]) else { return Vec::new() };
    let grid = Grid::covering(origin, lines.iter().copied().flatten().copied());
    let pieces = lines.iter().flat_map(|line| line.iter().zip(line.iter().skip(1).chain(line.last())));
    let touched: BTreeSet<Cell> = pieces.flat_map(|(&from, &to)| grid.cells_between(from, to)).collect();
    let widened =
        touched.iter().flat_map(|&cell| SIDES.into_iter().chain([(0, 0)]).map(move |step| beside(cell, step)));
    if !grid.is_cut {
        return grid.polygons(widened.collect(), origin.lon()).collect();
    }
    let (before, beyond) = widened.partition(|&(x, _)| x < 0);
    grid.polygons(before, 180.0).chain(grid.polygons(beyond, -180.0)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_has_an_anticlockwise_outside_and_a_clockwise_hole() {
        let frame = (0..3).flat_map(|x| (0..3).map(move |y| (x, y))).filter(|&cell| cell != (1, 1)).collect();
        assert_eq!(
            outlines(&frame),
            [[[(0, 0), (3, 0), (3, 3), (0, 3), (0, 0)], [(1, 1), (1, 2), (2, 2), (2, 1), (1, 1)]]]
        );
    }

    #[test]
    fn cells_that_meet_at_a_corner_become_one_patch() {
        let mut cells = BTreeSet::from([(0, 0), (1, 1)]);
        close_corners(&mut cells);
        assert_eq!(outlines(&cells), [[[(0, 0), (2, 0), (2, 2), (1, 2), (1, 1), (0, 1), (0, 0)]]]);
    }
}
