//! What the page must know of a blob before it asks for tiles.

use wayword_engine::Atlas;
use wayword_formats::Bounds;

/// A map with fewer streets and points than this can show all of them at any scale.
const SPARSE: usize = 2000;

pub struct Extent {
    /// South, west, north and east, or `None` without coordinates.
    pub bounds: Option<[f64; 4]>,
    pub has_streets: bool,
    pub is_sparse: bool,
}

impl Extent {
    pub fn of(atlas: &Atlas) -> Self {
        let view = atlas.view();
        let Bounds { min, max } = Bounds::around(view.graph.points());
        let (south, west) = min.degrees();
        let (north, east) = max.degrees();
        Self {
            bounds: view.has_coordinates().then_some([south, west, north, east]),
            has_streets: !view.map.segments.is_empty(),
            is_sparse: view.map.segments.len().max(view.graph.point_count()) < SPARSE,
        }
    }
}
