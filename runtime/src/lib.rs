//! Opens a wayword blob and finds the fastest route whose edges match a pattern.
//!
//! ```
//! use wayword_runtime::{Atlas, Mode, Query};
//!
//! # let path = "../tests/golden/format-1-map.wayword";
//! let atlas = Atlas::open(path)?;
//! let pattern = atlas.pattern("walk @pharmacy walk")?;
//! let mut router = atlas.router();
//! let query = Query::new("47.0001,8.0020".parse()?, "node:4".parse()?, &pattern);
//! let route = router.route(&query)?.expect("the village has a pharmacy");
//! assert!(route.legs().any(|leg| leg.mode() == Mode::Visit));
//! println!("{} s over {} m", route.cost(), route.meters());
//! # Ok::<(), wayword_runtime::Error>(())
//! ```
//!
//! Without the default `std` feature the crate needs only `alloc`, and blobs come from [`Atlas::from_bytes`].

#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[allow(missing_docs, reason = "partly shared through `internal`")]
mod adjustments;
#[cfg(feature = "answer")]
pub mod answer;
mod atlas;

#[cfg(feature = "customize")]
#[allow(missing_docs, reason = "shared through `internal`")]
mod customize;
mod degrees;
mod direction;
mod duration;
mod engine;
mod error;
#[allow(missing_docs, reason = "partly shared through `internal`")]
mod geometry;
#[allow(missing_docs, reason = "partly shared through `internal`")]
mod index;
mod itinerary;
#[cfg(feature = "live")]
mod live;
mod location;
mod measured;
#[allow(missing_docs, reason = "partly shared through `internal`")]
mod metric;
#[cfg(feature = "names")]
mod names;
#[allow(missing_docs, reason = "partly shared through `internal`")]
mod node_ids;
#[allow(missing_docs, reason = "partly shared through `internal`")]
mod pattern;
#[cfg(feature = "queries")]
mod queries;
mod query;
mod router;
mod search;
mod snap;
mod solver;
#[allow(missing_docs, reason = "partly shared through `internal`")]
mod sort;
mod summary;
mod time;
#[allow(missing_docs, reason = "shared through `internal`")]
mod turn;
mod verify;
#[allow(missing_docs, reason = "partly shared through `internal`")]
mod view;

pub use atlas::Atlas;
pub use engine::{Engine, Stats};
pub use error::Error;
pub use itinerary::{Leg, Mode, Ride, Route, Step, Stop, Totals};
#[cfg(feature = "live")]
pub use live::{Alert, LiveSummary, Snapshot};
pub use location::{Coordinate, Location};
#[cfg(feature = "names")]
pub use names::Place;
pub use pattern::{Pattern, PatternError};
pub use query::Query;
pub use router::Router;
pub use summary::{DeclaredPattern, IndexInfo, InputFile, SectionInfo, Summary};
pub use time::{Date, Time};
#[cfg(feature = "queries")]
pub use {
    queries::{Destinations, Fix, MatchedFix, Matching, Reach, Reached},
    query::Grammar,
};

/// What wayword's other crates share with the searches, so that all see one product graph. Not an API.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "customize")]
    pub use crate::customize::*;
    pub use crate::geometry::{Plane, distance, simplified, walking_cost};
    pub use crate::index::{Catalog, landmarks};
    pub use crate::metric::{Basis, Drift, Fit, IndexKind, Metric, Node, Product, fit};
    #[cfg(feature = "names")]
    pub use crate::names::folded_words;
    pub use crate::pattern::{Automaton, nearest_name};
    pub use crate::router::Memory;
    pub use crate::search::changes;
    pub use crate::snap::{RANGE_METERS, felt_distance};
    pub use crate::sort::ascending;
    pub use crate::time::{date_and_time, time_of_day};
    pub use crate::turn::{Hand, Heading, Turn};
    pub use crate::view::View;
    #[cfg(feature = "queries")]
    pub use crate::{
        queries::{Cell, Termini},
        snap::{Approach, SnappedWaypoint, Waypoint},
    };
}
