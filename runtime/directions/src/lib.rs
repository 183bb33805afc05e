//! Finds the few places on a leg where a traveller must be told something, and words them.
//!
//! It is not an API of its own. `wayword_runtime::answer` exports [`Maneuver`] and [`maneuvers`].

#![no_std]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;

mod decisions;
mod junction;
mod maneuvers;
mod trace;
mod wording;

pub use maneuvers::{Maneuver, maneuvers, maneuvers_of_trace};
pub use trace::{Trace, Traced};
pub use wording::words;
