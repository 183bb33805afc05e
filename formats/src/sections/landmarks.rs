//! Constrained landmark distances.

use crate::{Column, Layers, Ragged, State, VertexId, far::Far};
use alloc::vec::Vec;
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Landmarks {
    #[rkyv(with = Far)]
    pub tables: Vec<DistanceTable>,
    /// For one pattern: a family has a table for each state, all with the same landmarks and unit.
    pub families: Ragged<usize, u32>,
    /// For one pattern: the families whose greatest bound is each state's potential.
    pub uses: Ragged<State, u32>,
    /// For all patterns: the layers of each table, the smallest table first.
    pub layers: Column<usize, Layers>,
}

impl Landmarks {
    /// The key of the section that serves every pattern.
    pub const GENERAL: u32 = u32::MAX;
    pub const MAX_GENERAL_TABLES: usize = 5;
}

#[derive(Archive, Serialize, Clone, Default, PartialEq)]
pub struct DistanceTable {
    /// The cost of one step of distance. Each edge is rounded down to whole steps before distances are summed.
    pub unit: u32,
    pub blocks_per_row: u32,
    /// The vertex of the first of `rows`.
    pub first_vertex: u32,
    /// Each vertex's row of blocks, or `u32::MAX` if it has none.
    pub rows: Column<usize, u32>,
    pub blocks: Column<usize, Block>,
}

/// The distances of one vertex from, and to, eight landmarks.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq)]
pub struct Block {
    pub from: [u16; Self::LANES],
    pub to: [u16; Self::LANES],
}

impl Block {
    pub const LANES: usize = 8;
    pub const UNREACHABLE: u16 = u16::MAX;
    /// Longer distances are cut to this, which keeps the bounds valid.
    pub const FARTHEST: u16 = u16::MAX - 1;
}

impl ArchivedDistanceTable {
    /// The position of a vertex's first block.
    #[inline]
    pub fn row(&self, vertex: VertexId) -> Option<usize> {
        let row = self.rows.get(vertex.0.checked_sub(self.first_vertex.to_native())? as usize)?;
        (row != u32::MAX).then(|| row as usize * self.blocks_per_row.to_native() as usize)
    }
}
