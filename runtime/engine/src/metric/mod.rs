//! What each edge and ride costs for one query, and which indexes hold for those costs.

mod costs;
mod delays;
mod fit;
mod product;

pub use costs::Metric;
pub use delays::Traffic;
pub use fit::{Basis, Drift, Fit, IndexKind, fit};
pub use product::{Node, Product};
