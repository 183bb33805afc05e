//! wayword's engine: pattern, costs, snapping, search and itinerary. It knows no JSON, no options and no protocol.
//!
//! It is not an API of its own. `wayword-runtime` exports the types that the root of this crate documents in full, so
//! what only wayword's other crates need of those types is a free function and not a method.

#![no_std]
#![cfg_attr(not(target_has_atomic = "64"), allow(dead_code, unused_imports, reason = "customizing is left out"))]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod atlas;
pub mod customize;
mod direction;
pub mod duration;
mod engine;
pub mod error;
pub mod geometry;
pub mod index;
pub mod itinerary;
pub mod live;
pub mod location;
mod memo;
pub mod metric;
mod node_ids;
pub mod pattern;
pub mod prepared;
pub mod profile;
pub mod queries;
pub mod query;
pub mod router;
pub mod search;
pub mod snap;
pub mod solver;
pub mod summary;
#[cfg(feature = "std")]
mod system;
pub mod threads;
pub mod time;
pub mod turn;
mod verify;
pub mod view;

pub use atlas::Atlas;
pub use direction::Direction;
pub use engine::{Engine, Stats};
pub use error::Error;
pub use itinerary::{Leg, Mode, Ride, Route, Step, Stop, Totals};
pub use live::{Alert, LiveSummary};
pub use location::{Coordinate, Location, Place};
pub use node_ids::NodeId;
pub use pattern::PatternError;
pub use prepared::Prepared;
pub use queries::{Destinations, Fix, MatchedFix, Matching, Reach, Reached};
pub use query::{Grammar, Query, When};
pub use router::Router;
pub use summary::{DeclaredPattern, FeedInfo, IndexInfo, InputFile, SectionInfo, Summary};
pub use time::{Date, Time};
pub use view::View;
