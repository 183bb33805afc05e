//! Builds the overlay: a customizable contraction hierarchy (CCH; Dibbelt, Strasser and Wagner) of a pattern's product
//! graph. It needs only a blob.
//!
//! | step | depends on | is shared by |
//! |---|---|---|
//! | the order, stored in the blob | the layers | all patterns on those layers |
//! | the topology | the order and the automaton | all metrics |
//! | the lengths, by [`Hierarchy::new`] | the topology and the metric | nothing |
//!
//! An arc joins (v, p) to (w, q), so it is the length of the chunk from state p to state q between two vertices, and
//! it may join two states of one vertex.

mod hierarchy;
mod migrate;
mod order;
mod product_graph;
mod topology;

// Threads share the lengths as 64-bit atomics.
#[cfg(target_has_atomic = "64")]
mod lengths;
#[cfg(target_has_atomic = "64")]
pub mod rounds;
#[cfg(target_has_atomic = "64")]
pub mod sections;

pub use hierarchy::{DOWN, Hierarchy, Shortcut, UP};
pub(crate) use migrate::migrated_lower_bounds;
pub use order::{Positions, scope_of};
pub use product_graph::{ProductArc, ProductGraph, SizeLimits, TooLarge, ranks_of};
