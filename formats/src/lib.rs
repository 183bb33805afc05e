//! What a wayword blob is: its header, its sections, and their ids and units.
//!
//! This crate is shared by `wayword-runtime` and `wayword-preprocess`, and is not an API of its own: it changes with
//! them. The bytes are specified in `docs/reference/format.md`.

#![no_std]
#![allow(missing_docs, reason = "not a public API; a field is documented where its name does not say it all")]

extern crate alloc;

pub mod arrays;
mod column;
pub mod container;
mod far;
pub mod format1;
pub mod format2;
mod graph;
mod ids;
mod kinds;
mod lexicon;
mod packed;
mod sections;
mod sorted_texts;
mod text;
mod trie;
mod units;
mod wheelchairs;

pub use column::*;
pub use graph::*;
pub use ids::*;
pub use kinds::*;
pub use lexicon::*;
pub use packed::*;
pub use sections::*;
pub use sorted_texts::*;
pub use text::*;
pub use trie::*;
pub use units::*;
pub use wheelchairs::*;
