//! Builds the overlay: a customizable contraction hierarchy (CCH; Dibbelt, Strasser and Wagner) of a pattern's product
//! graph. It needs only a blob.
//!
//! | step | depends on | is shared by |
//! |---|---|---|
//! | the order, stored in the blob | the layers | all patterns on those layers |
//! | the [`Topology`] | the order and the automaton | all metrics |
//! | the lengths, by [`Topology::customize`] | the topology and the metric | nothing |
//!
//! An arc joins (v, p) to (w, q), so it is the length of the chunk from state p to state q between two vertices, and
//! it may join two states of one vertex.

mod hierarchy;
mod lengths;
mod order;
mod product_graph;
mod temporary;
mod topology;

pub use hierarchy::Hierarchy;
pub use lengths::{DOWN, Job, OneThread, Shortcut, Threads, UP};
pub use order::{Positions, scope_of};
pub use product_graph::{ProductArc, ProductGraph, Room, TooLarge, ranks_of};
pub use topology::Topology;
