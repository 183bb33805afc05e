//! Builds the overlay: a customizable contraction hierarchy (CCH; Dibbelt, Strasser and Wagner) of a pattern's product
//! graph. It needs only a blob.
//!
//! | step | depends on | is shared by |
//! |---|---|---|
//! | the order, stored in the blob | the layers | all patterns on those layers |
//! | the topology | the order and the automaton | all metrics |
//! | the lengths | the topology and the metric | nothing |
//!
//! An arc joins (v, p) to (w, q), so it is the length of the chunk from state p to state q between two vertices, and
//! it may join two states of one vertex.

mod layout;
mod migrate;
mod migrate_rounds;
mod order;
mod product_graph;
mod tree;

// Threads share the lengths as 64-bit atomics.
#[cfg(target_has_atomic = "64")]
mod halves;
#[cfg(target_has_atomic = "64")]
mod hierarchy;
#[cfg(target_has_atomic = "64")]
mod lengths;
#[cfg(target_has_atomic = "64")]
mod regions;
#[cfg(target_has_atomic = "64")]
pub mod rounds;
#[cfg(target_has_atomic = "64")]
pub mod sections;
#[cfg(target_has_atomic = "64")]
mod shortened;
#[cfg(target_has_atomic = "64")]
mod topology;

#[cfg(target_has_atomic = "64")]
pub use hierarchy::Hierarchy;
pub(crate) use migrate::migrated_lower_bounds;
pub(crate) use migrate_rounds::migrated_rounds;
pub use order::{Positions, order_of, scope_of, stored_order};
pub use product_graph::{Extent, ProductArc, ProductGraph, SizeLimits, TooLarge, ranks_of};
pub use tree::{EliminationTree, MAX_CELL_NODES, parents_of, postorder, subtree_sizes};

use wayword_formats::{Cost, Rank};

pub const UP: usize = 0;
pub const DOWN: usize = 1;

/// An arc between a node and one of its ancestors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shortcut {
    pub upper: Rank,
    pub cost: Cost,
}

/// Gives the arcs that lead `UP` from a node or `DOWN` to it, sorted by their upper end.
#[cfg(target_has_atomic = "64")]
type ArcsOf<'a> = &'a dyn Fn(usize, Rank) -> &'a [Shortcut];
