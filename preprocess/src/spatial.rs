//! Orders things along a Hilbert curve, so that neighbours on the map are neighbours in memory, and packs R-trees.

use wayword_engine::geometry::Plane;
use wayword_formats::{Bounds, Boxes, Leaf, Level, Point, SiteId, Tree};

/// The items in a bucket of an R-tree. A compact blob's larger buckets take longer to search.
pub const BUCKET: usize = 2;
pub const COMPACT_BUCKET: usize = 16;

/// The position of a point along the curve.
pub fn hilbert(point: Point) -> u64 {
    // The last bits would only order points within a metre of each other.
    let mut x = (point.lon as u32 ^ 1 << 31) >> 6;
    let mut y = (point.lat as u32 ^ 1 << 31) >> 6;
    let mut position = 0;
    for bit in (0..26).rev() {
        let right = x >> bit & 1;
        let upper = y >> bit & 1;
        position = position << 2 | u64::from((3 * right) ^ upper);
        let flip = (right & !upper).wrapping_neg();
        let swap = (x ^ y) & (upper ^ 1).wrapping_neg();
        x = x ^ swap ^ flip;
        y = y ^ swap ^ flip;
    }
    position
}

/// The box around a line. One that crosses the antimeridian spans all longitudes.
pub fn bounds_of(shape: &[Point]) -> Bounds {
    let mut bounds = Bounds::around(shape.iter().copied());
    if bounds.max.lon.abs_diff(bounds.min.lon) > 1_800_000_000 {
        bounds.min.lon = -1_800_000_000;
        bounds.max.lon = 1_800_000_000;
    }
    bounds
}

/// A tree of stops, or of a table's nodes.
pub fn pack_sites(sites: impl Iterator<Item = (SiteId, Point)>) -> Tree {
    let leaf = |site: SiteId| Leaf::new(site.0, Level::Ground);
    pack(sites.map(|(site, point)| (leaf(site), Bounds::around([point]))).collect(), BUCKET)
}

pub fn pack(mut items: Vec<(Leaf, Bounds)>, bucket: usize) -> Tree {
    let centre = |b: Bounds| Point { lat: b.min.lat.midpoint(b.max.lat), lon: b.min.lon.midpoint(b.max.lon) };
    items.sort_by_cached_key(|&(_, bounds)| hilbert(centre(bounds)));
    let mut tree = Tree { items: items.iter().map(|&(item, _)| item).collect(), ..Tree::default() };
    // A reader tells the size of the buckets by the number of nodes, so a small tree may get smaller ones.
    let buckets = items.chunks(Tree::bucket_size(items.len(), items.len().div_ceil(bucket * Tree::FANOUT)));
    let around =
        |bucket: &[(Leaf, Bounds)]| bucket.iter().map(|&(_, bounds)| bounds).fold(Bounds::EMPTY, Bounds::union);
    let mut level: Vec<Bounds> = buckets.map(around).collect();
    while !level.is_empty() {
        let nodes: Vec<Boxes> = level.chunks(Tree::FANOUT).map(Boxes::new).collect();
        level = nodes.iter().map(|node| node.bounds).filter(|_| nodes.len() > 1).collect();
        tree.levels.push(nodes);
    }
    tree
}

/// A point in space, in metres from the Earth's centre. Distances there know no antimeridian.
pub fn in_space(point: Point) -> [f64; 3] {
    let (lat, lon) = point.degrees();
    let (sin_lat, cos_lat) = libm::sincos(lat.to_radians());
    let (sin_lon, cos_lon) = libm::sincos(lon.to_radians());
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| part * 6_371_000.0)
}

pub fn mean(points: impl Iterator<Item = Point>) -> Option<Point> {
    (1..)
        .zip(points)
        .reduce(|(_, mean), (count, point)| (count, Plane::interpolate(mean, point, 1.0 / f64::from(count))))
        .map(|(_, mean)| mean)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_moves_one_cell_at_a_time() {
        let mut cells: Vec<(i32, i32)> = (0..16).flat_map(|x| (0..16).map(move |y| (x, y))).collect();
        cells.sort_by_key(|&(x, y)| hilbert(Point { lat: y << 6, lon: x << 6 }));
        assert!(cells.windows(2).all(|pair| pair[0].0.abs_diff(pair[1].0) + pair[0].1.abs_diff(pair[1].1) == 1));
    }
}
