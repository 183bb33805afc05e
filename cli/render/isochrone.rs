//! Outlines what has been reached: mark the cells of a grid that it touches, widen them by one, and trace their borders.

use std::collections::{BTreeMap, BTreeSet};
use wayword_runtime::Reach;

/// A cell is this share of the whole extent, and no smaller than 50 m.
const CELLS_ACROSS: f64 = 150.0;
const LEAST_CELL_DEGREES: f64 = 50.0 / 111_195.0;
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

/// The coordinates of a GeoJSON multipolygon.
pub fn isochrone(reach: &Reach) -> Vec<Vec<Vec<[f64; 2]>>> {
    let spots = reach.locations.iter().filter_map(|place| place.point.as_ref()).map(std::slice::from_ref);
    let lines: Vec<_> = reach.lines.iter().map(Vec::as_slice).chain(spots).collect();
    let Some(origin) = lines.first().map(|line| line[0]) else { return Vec::new() };
    let squeeze = origin.lat().to_radians().cos().max(0.01);
    let flat = |point: &wayword_runtime::Coordinate| {
        (((point.lon() - origin.lon() + 540.0) % 360.0 - 180.0) * squeeze, point.lat() - origin.lat())
    };
    let radius =
        lines.iter().flat_map(|line| line.iter()).map(flat).map(|(x, y)| x.abs().max(y.abs())).fold(0.0, f64::max);
    let size = (radius / CELLS_ACROSS).max(LEAST_CELL_DEGREES);
    let mut touched = BTreeSet::new();
    for (from, to) in lines
        .iter()
        .flat_map(|line| line.iter().zip(line.iter().skip(1).chain(line.last())))
        .map(|(a, b)| (flat(a), flat(b)))
    {
        let steps = ((to.0 - from.0).hypot(to.1 - from.1) / size).ceil().max(1.0);
        let cell =
            |from: f64, to: f64, step: u32| ((from + (to - from) * f64::from(step) / steps) / size).floor() as i32;
        touched.extend((0..=steps as u32).map(|step| (cell(from.0, to.0, step), cell(from.1, to.1, step))));
    }
    let mut cells = touched
        .iter()
        .flat_map(|&cell| SIDES.into_iter().chain([(0, 0)]).map(move |step| beside(cell, step)))
        .collect();
    close_corners(&mut cells);
    let position = |(x, y): Cell| {
        [origin.lon() + f64::from(x) * size / squeeze, origin.lat() + f64::from(y) * size]
            .map(|degrees| (degrees * 1e6).round() / 1e6)
    };
    outlines(&cells)
        .into_iter()
        .map(|rings| rings.into_iter().map(|ring| ring.into_iter().map(position).collect()).collect())
        .collect()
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
