//! The searches that need no index: Dijkstra's algorithm and A*, from one end or both, with one label a node or several.

pub mod bidirectional;
pub mod changes;
mod criteria;
mod dijkstra;
mod guidance;
mod labels;
mod pareto;
mod pool;
#[cfg(feature = "queries")]
mod remaining;
mod rides;
mod spaces;
mod task;

pub use changes::{first_cheat, watch};
pub use criteria::{Amounts, Criteria};
pub use dijkstra::Dijkstra;
pub use guidance::{EdgeFilter, Potential, Unguided};
pub use pareto::{ParetoSearch, Potentials};
pub use pool::{Lease, Pool, Shelf};
pub use rides::{Lines, Run};
pub use spaces::{Backward, Clock, Forward};
pub use task::{Hop, Limits, Path, Task};
#[cfg(feature = "queries")]
pub use {
    criteria::{identity, passes},
    labels::Slot,
    remaining::Remaining,
    spaces::Space,
};
