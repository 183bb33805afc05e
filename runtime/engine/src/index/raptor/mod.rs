//! Journeys by rounds: scan the lines that have become catchable, then walk on by one sweep of the overlay's core.
//!
//! This is RAPTOR (Delling, Pajor and Werneck) on the product with the automaton. The sweep, up from the improved exits and
//! down to the platforms, finds every best way between two rides however long it is, so no walk is cut short.
//!
//! A query is a few *passes* of that one search, forwards or backwards. The first covers the map, guided by landmarks. Each
//! later pass is pruned by the labels of the opposite pass before it, so it sees little but the journeys that are to be
//! told apart. No pass keeps paths: `ties` picks one with the labels of the last pass.

mod bitset;
mod corridor;
mod ends;
mod journeys;
mod labels;
mod leads;
mod legs;
mod lightest;
mod lines;
mod live;
mod near_stops;
mod one_to_many;
mod pass;
mod pass_query;
mod repair;
mod schedule;
mod search;
mod ties;
mod transit_core;
mod weighed;
mod window;

pub use corridor::Corridor;
pub use ends::Entries;
pub use journeys::{Journey, Raptor, reached};
pub use leads::Leads;
pub use lightest::lightest_by_departure;
pub use live::live_routes;
pub use one_to_many::{Egress, costs_by_departure};
pub use transit_core::TransitCore;
pub use weighed::{Limit, Optimum, WeighedRaptor};
pub use window::Window;
