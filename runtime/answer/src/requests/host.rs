//! What a request needs of whoever has opened the blob.

use crate::{PatternOptions, requests::limits::Caps};
use alloc::sync::Arc;
use wayword_engine::{Atlas, Error, Prepared, Time};

pub trait Host {
    /// Without live data, which comes with the router.
    fn atlas(&self) -> &Atlas;

    fn caps(&self) -> Caps;

    fn now(&self) -> Time;

    /// Compiled, or from a cache.
    fn pattern(&self, options: &PatternOptions) -> Result<Arc<Prepared>, Error>;
}
