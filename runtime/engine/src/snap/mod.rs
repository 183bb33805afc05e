//! The two ends of a query, as nodes of the product graph.
//!
//! A point inside a street stands for part of an edge. That part is a letter, so a seed lies at the edge's head in the
//! state after it, and a goal lies at its tail in each state from which the edge completes a match.

mod access;
mod anchors;
mod crossings;
mod ends;
mod ids;
pub mod nearby;
pub mod nearest;
mod resolve;
mod snapper;
mod waypoint;

pub use access::{Access, Line, Part, Terminal};
pub use anchors::Endpoint;
pub use ends::Ends;
pub(crate) use ids::{platforms, stop};
pub use nearest::{RANGE_METERS, felt_distance};
pub use resolve::is_off_the_streets;
pub use {
    anchors::{Island, Side},
    crossings::{Crossing, crossings},
    waypoint::{Approach, SnappedWaypoint, Waypoint, settle_islands},
};
