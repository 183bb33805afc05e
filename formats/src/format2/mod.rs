//! The layouts of format 2 that no build writes any more. Format 1 has them too.

mod rounds;

pub use rounds::*;

use crate::{Narrow, Ragged, Rank, Ranks, packed::fields};
use rkyv::{Archive, Serialize};

/// Version 1 of [`crate::LowerBounds`]. It has no elimination tree, and its arcs name their upper ends by rank.
#[derive(Archive, Serialize, Default)]
pub struct ListedBounds {
    pub ranks: Ranks,
    /// The arcs that leave each rank for a higher one.
    #[rkyv(with = Narrow)]
    pub up: Ragged<Rank, Bound>,
    /// The arcs that reach each rank from a higher one.
    #[rkyv(with = Narrow)]
    pub down: Ragged<Rank, Bound>,
}

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub upper: Rank,
    /// Capped, which keeps it a lower bound.
    pub weight: u32,
}

fields!(Bound: |row| [row.upper.0, row.weight], |[upper, weight]| Self { upper: Rank(upper), weight });
