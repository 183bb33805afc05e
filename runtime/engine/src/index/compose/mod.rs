//! Composes the stored overlays into a bound for a pattern that has none of its own (Barrett et al., 2006, by chunks).
//!
//! Going from one end of the query, each stretch gets a CCH potential on its base. Its sources are the joints from the
//! stretches before it, at their own distances. Where the bases allow no more than the stretches do, the result is each
//! node's exact distance, and A* on it settles little but the route. Otherwise it is a lower bound.

mod bases;
mod composition;
mod corridor;
mod outer_legs;
mod street_graph;
mod switches;

pub use bases::{Composer, overlay_of};
pub use composition::{Composition, Scope};
pub use outer_legs::ComposedLegs;
