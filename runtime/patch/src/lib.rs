//! Applies a patch, which turns one blob into another byte for byte. `docs/reference/format.md` specifies its bytes.
//!
//! A patch is a list of blocks that each give the next bytes of the new blob. A block copies bytes of the old blob, or
//! rewrites one array row by row (`rows.rs`), from the old array's rows and a guess at how their ids have moved
//! (`prediction.rs`). It comes from a network, so nothing in it is trusted.
//!
//! This is not an API of its own. `wayword_runtime::apply_patch` is the public part, and `wayword-preprocess` writes patches.

#![no_std]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;

mod apply;
mod header;
mod output;
pub mod prediction;
pub mod rows;
mod source;
pub mod wire;

pub use apply::apply;
pub use header::{Header, Identity};
pub use source::Source;

/// Why a patch was not applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PatchError {
    #[error("this is not a wayword patch; make one with `wayword diff`")]
    NotAPatch,
    #[error("the patch has a format that is newer than this wayword reads; upgrade wayword, or fetch the whole blob")]
    Newer,
    #[error("the patch is damaged or cut short; fetch it again")]
    Damaged,
    #[error("the patch is for another blob; fetch the patch that follows this blob, or the whole new blob")]
    OtherBlob,
    #[error("the patch has been applied already, and this is the blob that it gives; keep it")]
    AlreadyApplied,
    #[error(
        "the patch does not give a whole blob with the hash that it names; fetch it again, or fetch the whole blob"
    )]
    WrongResult,
    #[error("reading or writing failed; check the storage, and apply the patch again")]
    Io,
}
