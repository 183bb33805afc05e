//! Landmark distances: how they are measured, and the bounds that they give.

mod potential;
mod steps;
mod tables;

pub use potential::{GoalDistances, LandmarkPotential};
pub use steps::{Distances, Join, StepGraph};
pub use tables::{Measure, block, can_measure, general_sets, general_table, measured, over_classes, table};
