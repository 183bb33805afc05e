//! A set of cells on a square grid, and the rings around its patches.

use alloc::{collections::BTreeMap, vec, vec::Vec};

pub type Cell = (i32, i32);

const SIDES: [Cell; 4] = [(0, -1), (1, 0), (0, 1), (-1, 0)];
/// Anticlockwise, so that side `n` runs from corner `n` to the next.
const CORNERS: [Cell; 4] = [(0, 0), (1, 0), (1, 1), (0, 1)];

fn beside(cell: Cell, step: Cell) -> Cell {
    (cell.0 + step.0, cell.1 + step.1)
}

#[derive(Clone)]
pub struct Cells {
    least: Cell,
    side: i32,
    /// Column after column.
    is_in: Vec<bool>,
}

impl Cells {
    /// Empty, with room for the cells up to `radius` from one.
    pub fn around(centre: Cell, radius: i32) -> Self {
        let side = 2 * radius + 1;
        Self { least: beside(centre, (-radius, -radius)), side, is_in: vec![false; (side * side) as usize] }
    }

    #[inline]
    fn position(&self, (x, y): Cell) -> Option<usize> {
        let column = x.wrapping_sub(self.least.0);
        let row = y.wrapping_sub(self.least.1);
        ((0..self.side).contains(&column) && (0..self.side).contains(&row)).then(|| (column * self.side + row) as usize)
    }

    fn contains(&self, cell: Cell) -> bool {
        self.position(cell).is_some_and(|position| self.is_in[position])
    }

    /// Returns whether that has changed it. There is no room for a cell past the radius.
    #[inline]
    pub fn set(&mut self, cell: Cell, is_in: bool) -> bool {
        self.position(cell).is_some_and(|position| core::mem::replace(&mut self.is_in[position], is_in) != is_in)
    }

    /// In order.
    fn iter(&self) -> impl Iterator<Item = Cell> {
        let columns = (self.least.0..).zip(self.is_in.chunks(self.side as usize));
        columns
            .flat_map(|(x, column)| (self.least.1..).zip(column).filter(|&(_, &is_in)| is_in).map(move |(y, _)| (x, y)))
    }

    /// These and their neighbours, as far as they are wanted.
    pub fn widened(&self, is_wanted: impl Fn(Cell) -> bool) -> Self {
        let mut wider = Self { is_in: vec![false; self.is_in.len()], ..*self };
        for cell in self.iter() {
            for near in SIDES.map(|step| beside(cell, step)).into_iter().chain([cell]).filter(|&near| is_wanted(near)) {
                wider.set(near, true);
            }
        }
        wider
    }

    /// Fills in where two cells meet at a corner alone, since a ring may not touch itself.
    fn close_corners(&mut self) {
        let mut open = Vec::from_iter(self.iter());
        while let Some(cell) = open.pop() {
            for (east, north) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
                let [across, filler, other] = [(east, north), (east, 0), (0, north)].map(|step| beside(cell, step));
                if self.contains(across) && !self.contains(other) && self.set(filler, true) {
                    open.push(filler);
                }
            }
        }
    }

    /// The rings of each connected patch, the outer one first and anticlockwise.
    pub fn outlines(mut self) -> Vec<Vec<Vec<Cell>>> {
        self.close_corners();
        let mut unseen = self.clone();
        let mut patches = Vec::new();
        for first in self.iter() {
            if unseen.set(first, false) {
                patches.push(rings(self.border(first, &mut unseen)));
            }
        }
        patches
    }

    /// From each corner on the border of a cell's patch, the side that begins there and its end.
    fn border(&self, first: Cell, unseen: &mut Self) -> BTreeMap<Cell, (usize, Cell)> {
        let mut open = vec![first];
        let mut border = BTreeMap::new();
        while let Some(cell) = open.pop() {
            for (side, neighbour) in SIDES.map(|step| beside(cell, step)).into_iter().enumerate() {
                if !self.contains(neighbour) {
                    border.insert(beside(cell, CORNERS[side]), (side, beside(cell, CORNERS[(side + 1) % 4])));
                } else if unseen.set(neighbour, false) {
                    open.push(neighbour);
                }
            }
        }
        border
    }
}

fn rings(mut border: BTreeMap<Cell, (usize, Cell)>) -> Vec<Vec<Cell>> {
    let mut rings = Vec::new();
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
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outlines(cells: impl IntoIterator<Item = Cell>) -> Vec<Vec<Vec<Cell>>> {
        let mut set = Cells::around((0, 0), 3);
        cells.into_iter().for_each(|cell| _ = set.set(cell, true));
        set.outlines()
    }

    #[test]
    fn a_frame_has_an_anticlockwise_outside_and_a_clockwise_hole() {
        let frame = (0..3).flat_map(|x| (0..3).map(move |y| (x, y))).filter(|&cell| cell != (1, 1));
        assert_eq!(
            outlines(frame),
            [[[(0, 0), (3, 0), (3, 3), (0, 3), (0, 0)], [(1, 1), (1, 2), (2, 2), (2, 1), (1, 1)]]]
        );
    }

    #[test]
    fn cells_that_meet_at_a_corner_become_one_patch() {
        assert_eq!(outlines([(0, 0), (1, 1)]), [[[(0, 0), (1, 0), (1, 1), (2, 1), (2, 2), (0, 2), (0, 0)]]]);
    }
}
