//! The requests of `/v1`, OSRM's services, the tiles and the map page, without HTTP. Each takes parameters, and returns the bytes of an
//! answer or a refusal.
//!
//! The server and the JavaScript package both answer through it.

mod dots;
mod extent;
mod host;
pub mod limits;
mod matrix;
pub mod osrm;
pub mod page;
pub mod parameters;
mod refusal;
pub mod tiles;
mod v1;

pub use extent::Extent;
pub use host::{Host, PlainHost};
pub use matrix::{access, matrix};
pub use refusal::{Cause, Refusal};
pub use v1::{by_path, departures, find, plan, reach, route, short_route, trip};
