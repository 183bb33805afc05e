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
//!
//! This crate holds the public API and nothing else. [`Atlas`], [`Pattern`], [`Query`] and [`Router`] wrap types of
//! `wayword-engine`, and each cargo feature adds one module below.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(feature = "answer")]
pub mod answer;
mod atlas;
#[cfg(feature = "customize")]
mod customize;
#[cfg(feature = "live")]
mod live;
#[cfg_attr(not(feature = "names"), path = "without_names.rs")]
mod names;
#[cfg(feature = "patch")]
mod patch;
mod pattern;
#[cfg(feature = "queries")]
mod queries;
mod query;
mod router;

pub use atlas::Atlas;
#[cfg(feature = "patch")]
pub use patch::{PatchError, apply_patch};
pub use pattern::Pattern;
pub use query::Query;
pub use router::Router;
#[cfg(feature = "names")]
pub use wayword_engine::Place;
pub use wayword_engine::{
    Coordinate, Date, DeclaredPattern, Engine, Error, FeedInfo, IndexInfo, InputFile, Leg, Location, Mode,
    PatternError, Ride, Route, SectionInfo, Stats, Step, Stop, Summary, Time, Totals,
};
#[cfg(feature = "queries")]
pub use wayword_engine::{Destinations, Fix, Grammar, MatchedFix, Matching, Reach, Reached};
#[cfg(feature = "live")]
pub use {
    wayword_engine::{Alert, LiveSummary},
    wayword_live::Snapshot,
};
