//! Tells whether a boundary contains a point, from the few sides that cross its latitude.

use wayword_formats::{Bounds, Point, Ragged};

const SIDES_PER_BAND: usize = 8;
/// A side is copied into each band that it crosses, so this bounds the number of its copies.
const MOST_BANDS: usize = 4096;

pub struct Outline {
    pub bounds: Bounds,
    /// Equal slices of the bounds, from south to north.
    bands: Ragged<usize, [Point; 2]>,
}

fn band(bounds: Bounds, count: usize, lat: i32) -> usize {
    let height = u64::from(bounds.max.lat.abs_diff(bounds.min.lat)) + 1;
    (u64::from(lat.abs_diff(bounds.min.lat)) * count as u64 / height) as usize
}

impl Outline {
    pub fn new(sides: &[[Point; 2]]) -> Self {
        let bounds = Bounds::around(sides.iter().flatten().copied());
        let count = sides.len().div_ceil(SIDES_PER_BAND).clamp(1, MOST_BANDS);
        let crossings = sides.iter().flat_map(|&side| {
            let [from, to] = side.map(|end| band(bounds, count, end.lat));
            (from.min(to)..=from.max(to)).map(move |band| (band, side))
        });
        Self { bounds, bands: Ragged::grouped(count, crossings) }
    }

    /// By the even-odd rule.
    pub fn contains(&self, point: Point) -> bool {
        let crosses_ray = |&&[from, to]: &&[Point; 2]| {
            let offset =
                |end: Point| [i128::from(end.lon) - i128::from(point.lon), i128::from(end.lat) - i128::from(point.lat)];
            let [from, to] = [from, to].map(offset);
            (from[1] > 0) != (to[1] > 0) && (from[0] * to[1] > to[0] * from[1]) == (to[1] > from[1])
        };
        self.bounds.contains(point)
            && self.bands[band(self.bounds, self.bands.len(), point.lat)].iter().filter(crosses_ray).count() % 2 == 1
    }
}
