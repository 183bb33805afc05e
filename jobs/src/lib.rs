//! Work on many threads: batches, matrices, benchmarks, and the temporary overlays that speed them up.
//!
//! This crate is shared by wayword's command, server and Python package, and is not an API of its own: it changes with
//! them.

#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

pub mod batch;
pub mod bench;
pub mod blob;
mod context;
mod error;
pub mod locations;
mod log;
pub mod matching;
pub mod matrix;
mod patterns;
pub mod pipeline;
#[cfg(feature = "realtime")]
pub mod realtime;

pub use context::Context;
pub use error::Error;
pub use log::log;
pub use patterns::Patterns;
