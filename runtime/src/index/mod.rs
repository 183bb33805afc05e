//! The query side of each index.

#[cfg(feature = "queries")]
mod buckets;
mod catalog;
mod cch;
mod cch_potential;
#[cfg(feature = "queries")]
mod compose;
pub mod landmarks;
mod pruning;
mod raptor;
mod straight_line;
mod unpack;
#[cfg(feature = "queries")]
mod via_routes;

pub use catalog::Catalog;
pub use cch::CchQuery;
pub use cch_potential::{CchPotential, Hierarchy};
#[cfg(feature = "queries")]
pub use compose::{ComposedLegs, Composer, Composition, Scope, hierarchy};
pub use landmarks::LandmarkPotential;
pub use pruning::{ContainerFilter, FlagFilter};
#[cfg(feature = "live")]
pub(crate) use raptor::LiveCores;
#[cfg(feature = "queries")]
pub use raptor::{Egress, costs_by_departure, reached};
pub use raptor::{Journey, Network, Raptor, Window};
pub use straight_line::StraightLine;
#[cfg(feature = "queries")]
pub use {
    buckets::{Buckets, Meeting, SearchSpaces},
    cch::{BACKWARD, FORWARD, Parent},
    unpack::Unpacker,
    via_routes::ViaRoutes,
};
