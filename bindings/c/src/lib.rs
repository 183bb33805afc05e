//! The wayword runtime as a C library. `include/wayword.h` is the contract, and every `unsafe` here rests on it.
//!
//! A pointer to one value crosses as `Option<&T>` or `Option<Box<T>>`, which have the layout of a nullable C pointer.
//! So NULL cannot go unchecked, and only text, bytes and the query are read through raw pointers.

// SAFETY: of each `no_mangle`: all exported names start with `wayword_`, so they clash with no other library's.
#![allow(unsafe_code, reason = "this is the C boundary")]
#![deny(clippy::undocumented_unsafe_blocks)]

mod arguments;
mod atlas;
#[cfg(feature = "choices")]
mod choices;
#[cfg(feature = "live")]
mod details;
#[cfg(feature = "directions")]
mod directions;
#[cfg(feature = "live")]
mod live;
#[cfg(feature = "matrix")]
mod matrix;
#[cfg(feature = "patch")]
mod patch;
#[cfg(feature = "names")]
mod places;
mod query;
#[cfg(feature = "requests")]
mod requests;
mod route;
mod router;
mod status;
mod store;
