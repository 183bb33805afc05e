//! The query side of each index.

mod buckets;
mod catalog;
mod cch;
mod cch_potential;
mod cells;
mod compose;
pub mod landmarks;
mod pruning;
mod raptor;
mod stored;
mod unpack;
mod via_routes;

pub(crate) use buckets::{Buckets, Meeting, SearchSpaces};
pub use catalog::{Bounding, Catalog};
pub(crate) use cch::{BACKWARD, CchQuery, FORWARD, Parent};
pub(crate) use cch_potential::CchPotential;
pub(crate) use cells::Cells;
pub(crate) use compose::overlay_of;
pub(crate) use compose::{ComposedLegs, Composer, Composition, Scope};
pub(crate) use landmarks::LandmarkPotential;
pub(crate) use pruning::{ContainerFilter, FlagFilter};
pub(crate) use raptor::{
    Egress, Journey, Leads, Limit, Optimum, Raptor, TransitCore, WeighedRaptor, Window, costs_by_departure,
    lightest_by_departure, reached,
};
pub(crate) use unpack::Unpacker;
pub(crate) use via_routes::ViaRoutes;
