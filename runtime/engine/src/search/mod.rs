//! The searches that need no index: Dijkstra's algorithm and A*, from one end or both, with one label a node or several.

pub mod bidirectional;
pub mod changes;
mod criteria;
mod dijkstra;
mod guidance;
mod labels;
mod longest_walk;
mod pareto;
mod pool;
mod remaining;
mod rides;
mod spaces;
mod straight_line;
mod task;

pub(crate) use changes::{WatchedExits, first_broken_rule};
pub(crate) use criteria::{Amounts, Criteria, identity, passes};
pub(crate) use dijkstra::{Arrival, Dijkstra};
pub(crate) use guidance::{EdgeFilter, Potential, Unguided};
pub(crate) use pareto::{ParetoSearch, Potentials};
pub(crate) use pool::{FreeList, Lease, Pool};
pub(crate) use remaining::Remaining;
pub use rides::Run;
pub(crate) use rides::{Lines, days_around};
pub(crate) use spaces::{Adjusted, Backward, Clock, Forward, Space};
pub(crate) use straight_line::StraightLine;
pub use task::Limits;
pub(crate) use task::{Failure, Hop, Output, Path, Task};
