//! A set of cells on a square grid, and the rings around its patches.
//!
//! The rings come from one scan of the columns that follows each border when it first meets it (Suzuki and Abe).

use alloc::{vec, vec::Vec};
use core::ops::Range;

pub type Cell = (i32, i32);

/// The grid extends this many cells past its radius: one to widen into, and an empty rim that spares checks of bounds.
const SPARE: i32 = 2;
const EAST: usize = 0;
const NORTH: usize = 1;
const WEST: usize = 2;
const UNTRACED: u32 = 0;

pub struct Cells {
    least: Cell,
    side: usize,
    /// The cells are stored column after column. A position also names the south-western corner of its cell.
    is_in: Vec<bool>,
}

impl Cells {
    /// Makes an empty set with room for the cells up to `radius` from the centre.
    pub fn around(centre: Cell, radius: i32) -> Self {
        let reach = radius + SPARE;
        let side = 2 * reach as usize + 1;
        Self { least: (centre.0 - reach, centre.1 - reach), side, is_in: vec![false; side * side] }
    }

    /// Adds a cell, unless it lies past the radius.
    #[inline]
    pub fn insert(&mut self, (x, y): Cell) {
        let column = x.wrapping_sub(self.least.0) as usize;
        let row = y.wrapping_sub(self.least.1) as usize;
        let room = SPARE as usize..self.side - SPARE as usize;
        if room.contains(&column) && room.contains(&row) {
            self.is_in[column * self.side + row] = true;
        }
    }

    fn cell_at(&self, position: usize) -> Cell {
        (self.least.0 + (position / self.side) as i32, self.least.1 + (position % self.side) as i32)
    }

    /// Returns these cells and their four neighbours, clipped to a range of columns.
    pub fn widened(&self, columns: Range<i32>) -> Self {
        let start_of = |x: i32| (x.saturating_sub(self.least.0).max(1) as usize).min(self.side - 1) * self.side;
        let wanted = start_of(columns.start)..start_of(columns.end);
        let mut is_in = vec![false; self.is_in.len()];
        let first = wanted.start;
        for source in [first - self.side, first - 1, first, first + 1, first + self.side] {
            is_in[wanted.clone()].iter_mut().zip(&self.is_in[source..]).for_each(|(cell, near)| *cell |= near);
        }
        Self { is_in, ..*self }
    }

    /// Fills in where two cells meet at a corner alone, since a ring may not touch itself.
    fn close_corners(&mut self) {
        let mut open = Vec::new();
        let squares = self.is_in.windows(2).zip(self.is_in[self.side..].windows(2));
        for (position, (western, eastern)) in squares.enumerate() {
            if (western[0] != western[1]) & (western[0] == eastern[1]) & (western[1] == eastern[0]) {
                open.push(position + self.side + usize::from(eastern[1]));
            }
        }
        while let Some(position) = open.pop() {
            for filler in [position + self.side, position - self.side] {
                for (across, other) in [(filler + 1, position + 1), (filler - 1, position - 1)] {
                    if self.is_in[across] && !self.is_in[other] && !self.is_in[filler] {
                        self.is_in[filler] = true;
                        open.push(filler);
                    }
                }
            }
        }
    }

    /// The rings of each connected patch, the outer one first and anticlockwise.
    pub fn outlines(mut self) -> Vec<Vec<Vec<Cell>>> {
        self.close_corners();
        let mut patches: Vec<Vec<Vec<Cell>>> = Vec::new();
        // For the southern side of each cell, the patch that it borders, counted from 1.
        let mut owners = vec![UNTRACED; self.is_in.len()];
        let mut patch = UNTRACED;
        for position in (1..self.is_in.len()).filter(|&position| self.is_in[position] != self.is_in[position - 1]) {
            if owners[position] == UNTRACED {
                // Entering by a new border finds a patch. Leaving by one finds a hole in the patch that was entered.
                let is_entering = self.is_in[position];
                if is_entering {
                    patches.push(Vec::new());
                    patch = patches.len() as u32;
                }
                let heading = if is_entering { EAST } else { NORTH };
                patches[patch as usize - 1].push(self.ring(position, heading, |side| owners[side] = patch));
            }
            patch = owners[position];
        }
        patches
    }

    /// The corners at which a border turns, with the cells on its left. `pass` gets each cell whose southern side it takes.
    fn ring(&self, start: usize, mut heading: usize, mut pass: impl FnMut(usize)) -> Vec<Cell> {
        let side = self.side;
        let mut ring = vec![self.cell_at(start)];
        let mut here = start;
        loop {
            let next = [here + side, here + 1, here.wrapping_sub(side), here - 1][heading];
            if heading == EAST || heading == WEST {
                pass(here.min(next));
            }
            here = next;
            let ahead_on_the_left = [here, here - side, here - side - 1, here - 1];
            let right = (heading + 3) % 4;
            heading = if self.is_in[ahead_on_the_left[right]] {
                right
            } else if self.is_in[ahead_on_the_left[heading]] {
                continue;
            } else {
                (heading + 1) % 4
            };
            ring.push(self.cell_at(here));
            if here == start {
                return ring;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn outlines(cells: impl IntoIterator<Item = Cell>) -> Vec<Vec<Vec<Cell>>> {
        let mut set = Cells::around((0, 0), 3);
        cells.into_iter().for_each(|cell| set.insert(cell));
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

    #[test]
    fn a_hole_belongs_to_the_patch_around_it_and_an_island_in_it_is_a_patch() {
        let mut set = Cells::around((0, 0), 5);
        let square = (-5..=5_i32).flat_map(|x| (-5..=5_i32).map(move |y| (x, y)));
        square.filter(|(x, y)| [1, 4, 5].contains(&x.abs().max(y.abs()))).for_each(|cell| set.insert(cell));
        let starts = |rings: &Vec<Vec<Cell>>| Vec::from_iter(rings.iter().map(|ring| ring[0]));
        assert_eq!(Vec::from_iter(set.outlines().iter().map(starts)), [[(-5, -5), (-3, -3)], [(-1, -1), (0, 0)]]);
    }

    #[test]
    fn a_cell_at_the_radius_widens_within_the_wanted_columns() {
        let mut set = Cells::around((0, 0), 1);
        set.insert((-1, -1));
        set.insert((9, 0));
        assert_eq!(set.widened(i32::MIN..-1).outlines(), [[[(-2, -1), (-1, -1), (-1, 0), (-2, 0), (-2, -1)]]]);
        assert_eq!(set.widened(i32::MIN..i32::MAX).outlines()[0][0].len(), 13);
    }
}
