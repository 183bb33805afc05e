//! The readers of format 1's layouts. Only the header names the format, and `update` keeps old sections
//! under a new header, so each layout is recognized by its own arrays.
//!
//! Format 1 also stores a map's edges whole and its node ids as text. Tables still do, so the ordinary readers cover that,
//! as they cover an overlay's nodes in a single frame.

mod map;
mod overlay;

pub use map::shapes_have_ends;
pub(crate) use map::subject;
pub(crate) use overlay::{halves, only_frame};
