//! The query side of each index.

mod landmarks;
mod lower_bounds;
mod overlay;
mod pruning;
mod rounds;
mod straight_line;
mod unpack;

pub use landmarks::{GoalDistances, LandmarkBounds, LandmarkMemory};
pub use lower_bounds::{BoundsMemory, LazyBounds};
pub use overlay::Climb;
pub use pruning::{ContainerFilter, FlagFilter};
pub use rounds::{RoundsIndex, RoundsMemory};
pub use straight_line::StraightLine;
