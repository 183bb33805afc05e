//! The queries that a device seldom needs: vias, budgets, alternatives, simple paths, grammars, matrices and reach.
//!
//! Most follow Barrett, Jacob and Marathe, *Formal-language-constrained path problems* (2000).

mod alternatives;
mod constrained;
mod destinations;
mod earley;
mod matrix;
mod one_to_all;
mod percentiles;
mod reach;
mod searched;
mod simple;
mod vias;

pub use alternatives::alternatives;
pub use constrained::constrained;
pub use destinations::Destinations;
pub use matrix::{percentiles as matrix_percentiles, row as matrix_row};
#[cfg(feature = "answer")]
pub use reach::drawings;
pub use reach::{Reach, Reached, reach};
pub use searched::searched;
pub use vias::by_vias;
