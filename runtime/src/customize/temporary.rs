//! An overlay in memory, for a pattern that the blob has none for.

use super::{hierarchy::Hierarchy, lengths::OneThread, order::Positions, product_graph::ProductGraph};
use crate::{
    atlas::Atlas,
    error::Error,
    metric::{Basis, Fit, IndexKind, Product, fit},
    pattern::Pattern,
};
use wayword_formats::{LowerBounds, Overlay, container::Section};

impl Pattern {
    /// The same pattern with an overlay in memory, customized on this thread from the blob alone. That takes about as
    /// long as a few thousand queries without it.
    ///
    /// The blob must have been built with some pattern that touches the same layers, or more.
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
        let view = atlas.view().as_built();
        self.check_belongs_to(&view)?;
        let product = Product::new(&view, self);
        let no_order =
            "the blob has no order for this pattern's layers; build it with a --pattern that touches them all";
        let positions = Positions::stored(&view, product.automaton)?.ok_or(Error::Query { cause: no_order })?;
        let section = || {
            let graph = ProductGraph::of(product, |vertex| positions.of(vertex)).ok()?;
            let hierarchy = Hierarchy::new(graph, product, &OneThread).ok()?;
            Some(match fit(&Basis::fresh(IndexKind::OVERLAY, &product.metric), &product.metric) {
                Fit::Exact => (Overlay::KIND, hierarchy.overlay(product).ok()?.archive()?),
                _ => (LowerBounds::KIND, hierarchy.lower_bounds().archive()?),
            })
        };
        let too_large = "this pattern's overlay would pass the limits on size; simplify it, or ask without one";
        Ok(self.with_indexes([section().ok_or(Error::Query { cause: too_large })?].into_iter()))
    }
}
