//! Times the engines on the same trips, and checks that they agree.

mod measure;
mod sample;
mod workload;

pub use measure::{Comparison, Figures};
pub use workload::{drawn_trips, trips_from_file};
