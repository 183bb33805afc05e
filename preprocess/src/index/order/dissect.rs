//! Nested dissection: cut the graph in two, put the separator last, and order each half likewise.
//!
//! Cuts are found by inertial flow (Schild and Sommer) on the plain graph of sites, which is several times smaller than
//! a turn-expanded layer. The separator is then the fewest vertices that cover the edges across the cut.

use super::{bisect, cell::Cell, cover, degree::order_by_degree};
use crate::Progress;
use rayon::prelude::*;
use wayword_engine::{
    View,
    customize::{Extent, MAX_CELL_NODES},
};
use wayword_formats::VertexId;

/// Cells up to this size are ordered by least degree.
const SMALL: usize = 12;
/// Cells from this size on are worth another thread.
const LARGE: usize = 1000;

pub struct Dissection<'a> {
    pub view: &'a View<'a>,
    pub extent: Extent,
    pub progress: &'a dyn Progress,
}

impl Dissection<'_> {
    pub fn order(&self, cell: Cell) -> Vec<VertexId> {
        let mut sequence = vec![VertexId::NONE; cell.len()];
        self.progress.advance(self.dissect(cell, &mut sequence));
        sequence
    }

    /// Fills `sequence` with the cell's vertices, and returns how many of them it has not reported as progress.
    fn dissect(&self, cell: Cell, sequence: &mut [VertexId]) -> u64 {
        let size = cell.len();
        // No query uses the order inside a cell that is left out.
        let small = if self.extent == Extent::Whole { SMALL } else { MAX_CELL_NODES };
        if size <= small || cell.is_one_site() {
            order_by_degree(&cell, sequence);
            return size as u64;
        }
        let bisected = || cover::separate(&cell, &bisect::sides(self.view, &cell, size >= LARGE));
        let parts = cell.components().unwrap_or_else(bisected);
        let (cells, separator) = cell.split(parts);
        let (mut rest, last) = sequence.split_at_mut(size - separator.len());
        last.copy_from_slice(&separator);
        let mut jobs = Vec::with_capacity(cells.len());
        for cell in cells {
            let share;
            (share, rest) = rest.split_at_mut(cell.len());
            jobs.push((cell, share));
        }
        let run = |(cell, share): (Cell, &mut [VertexId])| self.dissect(cell, share);
        if size < LARGE {
            return jobs.into_iter().map(run).sum::<u64>() + separator.len() as u64;
        }
        self.progress.advance(jobs.into_par_iter().map(run).sum::<u64>() + separator.len() as u64);
        0
    }
}
