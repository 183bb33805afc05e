//! The feature `customize`.

use crate::{Atlas, Error, Pattern};
use wayword_engine::{
    customize::{Positions, SizeLimits, sections::with_overlay},
    error::bad_query,
    threads::Threads,
};

impl Pattern {
    /// Returns this pattern with an overlay in memory, customized on this thread from the blob alone. Customizing takes
    /// about as long as a few thousand queries without an overlay.
    ///
    /// The blob must have been built with some pattern that touches the same layers, or more, and must not be compact.
    ///
    /// ```
    /// # use wayword_runtime::{Atlas, Engine, Query};
    /// # let atlas = Atlas::open("../tests/golden/format-1-map.wayword")?;
    /// let pattern = atlas.pattern("car[!left]")?.with_overlay(&atlas)?;
    /// let query = Query::new("node:1".parse()?, "node:4".parse()?, &pattern).engine(Engine::Overlay);
    /// assert!(atlas.router().route(&query)?.is_some());
    /// # Ok::<(), wayword_runtime::Error>(())
    /// ```
    pub fn with_overlay(&self, atlas: &Atlas) -> Result<Self, Error> {
        let view = atlas.0.view().as_built();
        self.0.check_belongs_to(&view)?;
        let no_order = "the blob has no order for this pattern's layers; build it with a --pattern that touches them all, and without --compact";
        let positions = Positions::stored(&view, self.0.automaton())?.ok_or(bad_query(no_order))?;
        let too_large = "this pattern's overlay would pass the limits on size; simplify it, or ask without one";
        let customized = with_overlay(&view, &self.0, &positions, SizeLimits::most(&view), Threads::ONE);
        customized.map(Self).map_err(|_| bad_query(too_large))
    }
}
