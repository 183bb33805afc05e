//! The queries that a device seldom needs: vias, budgets, alternatives, simple paths, grammars, matrices, reach, the best
//! order of stops, and map matching.
//!
//! Most follow Barrett, Jacob and Marathe, *Formal-language-constrained path problems* (2000).

mod alternatives;
mod constrained;
mod destinations;
mod earley;
mod goals;
mod many_to_many;
mod matching;
mod matrix;
mod one_to_all;
mod order;
mod percentiles;
mod reach;
mod searched;
mod simple;
mod table;
mod vias;

pub use alternatives::alternatives;
pub use constrained::constrained;
pub use destinations::Destinations;
pub use earley::search as by_grammar;
pub use matching::{Fix, MatchedFix, Matching, matchings};
pub use matrix::{percentiles as matrix_percentiles, row as matrix_row};
pub use order::{Termini, best_order};
#[cfg(feature = "answer")]
pub use reach::drawings;
pub use reach::{Reach, Reached, reach};
pub use searched::searched;
pub use table::{Cell, Table};
pub use vias::{by_vias, parts};
