//! Answers one query between two ends: chooses an engine and runs it, once or for several departures.

mod arrive_by;
mod by_labels;
mod by_rounds;
#[cfg(feature = "queries")]
mod by_stretches;
mod by_weights;
mod earliest;
mod guide;
mod journeys;
mod plan;
mod workspace;

#[cfg(feature = "answer")]
pub use plan::Guidance;
#[cfg(feature = "queries")]
pub use {
    arrive_by::least_lead,
    earliest::Best,
    journeys::checked_window,
    plan::Method,
    workspace::{horizon, now},
};
pub use {
    earliest::{Solver, Strategy},
    plan::Plan,
    workspace::{Scratch, Workspace},
};
