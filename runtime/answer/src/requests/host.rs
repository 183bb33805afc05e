//! What a request needs from the server or the JavaScript package that has opened the blob.

use crate::{Overlays, PatternOptions, requests::limits::Caps};
use alloc::sync::Arc;
use wayword_engine::{Atlas, Error, Prepared, Time};

pub trait Host: Overlays {
    /// The atlas need not have the live data, which a request gets from its router.
    fn atlas(&self) -> &Atlas;

    fn caps(&self) -> Caps;

    fn now(&self) -> Time;

    /// Compiles the pattern, or takes it from a cache.
    fn pattern(&self, options: &PatternOptions) -> Result<Arc<Prepared>, Error>;
}
