//! What a request needs from the program that has opened the blob.

use crate::{NoOverlays, Overlays, PatternOptions, requests::limits::Caps};
use alloc::sync::Arc;
use wayword_engine::{Atlas, Error, Prepared, Time};

pub trait Host {
    /// The atlas need not have the live data, which a request gets from its router.
    fn atlas(&self) -> &Atlas;

    fn caps(&self) -> Caps;

    fn now(&self) -> Time;

    /// Compiles the pattern, or takes it from a cache.
    fn pattern(&self, options: &PatternOptions) -> Result<Arc<Prepared>, Error>;

    fn overlays(&self) -> &dyn Overlays;
}

/// A host that keeps nothing from one request to the next.
pub struct PlainHost<'a> {
    pub atlas: &'a Atlas,
    pub caps: Caps,
    pub now: Time,
}

impl Host for PlainHost<'_> {
    fn atlas(&self) -> &Atlas {
        self.atlas
    }

    fn caps(&self) -> Caps {
        self.caps
    }

    fn now(&self) -> Time {
        self.now
    }

    fn pattern(&self, options: &PatternOptions) -> Result<Arc<Prepared>, Error> {
        options.compile(self.atlas).map(Arc::new)
    }

    fn overlays(&self) -> &dyn Overlays {
        &NoOverlays
    }
}
