//! Landmark distances: how they are measured, and the bounds that they give.

mod potential;
mod steps;
mod tables;

pub use potential::GoalDistances;
pub(crate) use potential::LandmarkPotential;
pub use steps::{Distances, StepGraph};
pub use tables::{block, can_measure, general_sets, general_table, measured, over_classes, table};
