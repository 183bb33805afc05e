//! The Rust program of each release. Those are never edited, so a lint that a later compiler adds is allowed here.

#![allow(deprecated, reason = "a deprecated item must still work")]

#[path = "90c081f/api.rs"]
mod release_90c081f;

#[path = "1b49d46/api.rs"]
mod release_1b49d46;
