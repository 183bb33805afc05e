//! Landmark distances: how they are measured, and the bounds that they give.

mod potential;
mod steps;
mod tables;

pub use potential::GoalDistances;
pub(crate) use potential::LandmarkPotential;
pub use steps::{Distances, StepGraph};
pub(crate) use tables::{block, can_measure, measured};
pub use tables::{general_sets, general_table, over_classes, table};
