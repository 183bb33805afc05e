//! What a request needs of whoever has opened the blob.

use crate::limits::Caps;
use alloc::sync::Arc;
use wayword_runtime::{Atlas, Error, Pattern, Time, answer::internal::Recipe};

pub trait Host {
    /// Without live data, which comes with the router.
    fn atlas(&self) -> &Atlas;

    fn caps(&self) -> Caps;

    fn now(&self) -> Time;

    /// Compiled, or from a cache.
    fn pattern(&self, recipe: &Recipe) -> Result<Arc<Pattern>, Error>;
}
