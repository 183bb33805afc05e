//! What each edge and ride costs for one query, and which indexes hold for those costs.

mod costs;
mod delays;
mod fit;
mod hours;
mod product;

pub use costs::Metric;
pub use delays::Traffic;
pub use fit::{Basis, Drift, Fit, IndexKind, differs_by_conditions, fit};
pub use product::{Node, Product};
