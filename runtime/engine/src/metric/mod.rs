//! What each edge and ride costs for one query, and which indexes hold for those costs.

mod costs;
mod delays;
mod fit;
pub mod live;
mod product;

pub use costs::Metric;
pub use delays::Traffic;
pub use fit::{Basis, Drift, Fit, IndexKind, fit};
pub(crate) use live::Live;
pub use product::{Node, Product};
