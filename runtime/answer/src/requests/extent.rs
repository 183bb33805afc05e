//! What the page must know of a blob before it asks for tiles.

use alloc::vec::Vec;
use wayword_engine::{Atlas, View};
use wayword_formats::{Bounds, Point, SegmentId};

/// A map with fewer streets and points than this can show all of them at any scale.
const SPARSE: usize = 2000;
/// In the units of a point.
const HALF_THE_WORLD: u32 = 1_800_000_000;

pub struct Extent {
    /// South, west, north and east, or `None` without coordinates.
    pub bounds: Option<[f64; 4]>,
    /// The same for most of the streets, without the far stops and the long roads that an extract takes in whole.
    pub home: Option<[f64; 4]>,
    pub has_streets: bool,
    pub is_sparse: bool,
}

fn sides(Bounds { min, max }: Bounds) -> [f64; 4] {
    let (south, west) = min.degrees();
    let (north, east) = max.degrees();
    [south, west, north, east]
}

/// The box of a sample of the streets, less a fiftieth of them on each side.
fn most_streets(view: &View<'_>) -> Option<Bounds> {
    let segments = &view.map.segments;
    let sample = (0..segments.len() as u32).step_by(segments.len().div_ceil(SPARSE).max(1));
    let mut points =
        Vec::from_iter(sample.flat_map(|segment| segments.at(SegmentId(segment)).ends).map(|site| view.point(site)));
    // The page does not wrap at the antimeridian, so it opens on the side that has more.
    let Bounds { min, max } = Bounds::around(points.iter().copied());
    if max.lon.abs_diff(min.lon) > HALF_THE_WORLD {
        let is_mostly_east = 2 * points.iter().filter(|point| point.lon > 0).count() > points.len();
        points.retain(|point| (point.lon > 0) == is_mostly_east);
    }
    let middle = |coordinate: fn(&Point) -> i32| {
        let mut values = Vec::from_iter(points.iter().map(coordinate));
        values.sort_unstable();
        let left_out = if values.len() < SPARSE { 0 } else { values.len() / 50 };
        Some([*values.get(left_out)?, values[values.len() - 1 - left_out]])
    };
    let [south, north] = middle(|point| point.lat)?;
    let [west, east] = middle(|point| point.lon)?;
    Some(Bounds { min: Point { lat: south, lon: west }, max: Point { lat: north, lon: east } })
}

impl Extent {
    pub fn of(atlas: &Atlas) -> Self {
        let view = atlas.view();
        let bounds = view.has_coordinates().then(|| sides(Bounds::around(view.graph.points())));
        Self {
            bounds,
            home: most_streets(&view).map(sides).or(bounds),
            has_streets: !view.map.segments.is_empty(),
            is_sparse: view.map.segments.len().max(view.graph.point_count()) < SPARSE,
        }
    }
}
