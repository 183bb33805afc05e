//! Finds what lies near a point in the blob's packed R-trees.

use crate::{geometry::Plane, view::View};
use wayword_formats::{ArchivedTree, CutOff, Islands, Layer, Leaf, Level, Point, SegmentId, SiteId, Tree};

/// How far a point may be from a street or stop, and a stop or place from its street.
pub const RANGE_METERS: f64 = 500.0;
const SQUARED_RANGE: f64 = RANGE_METERS * RANGE_METERS;
const CHILD: u32 = Tree::FANOUT as u32 - 1;

/// The distance to a street, with a penalty for tunnels and bridges. A point near a street snaps to that street, and
/// not to a road that passes below or above, unless the point lies right on that road.
pub fn felt_distance(meters: f64, level: Level) -> f64 {
    const ON_THE_LINE: f64 = 1.0;
    const HANDICAP: f64 = 40.0;
    match level {
        Level::Below if meters > ON_THE_LINE => meters + HANDICAP,
        // One may well stand on a bridge, a few metres from its middle.
        Level::Above if meters > ON_THE_LINE => (4.0 * meters).min(meters + HANDICAP),
        _ => meters,
    }
}

/// Offers `visit` each item whose box may be within the squared radius that `visit` last returned, near ones first.
pub fn search(tree: &ArchivedTree, plane: &Plane, visit: &mut dyn FnMut(Leaf) -> f64) {
    fn descend(
        tree: &ArchivedTree,
        plane: &Plane,
        (level, node): (usize, usize),
        radius: &mut f64,
        visit: &mut dyn FnMut(Leaf) -> f64,
    ) {
        let boxes = tree.levels.of(level).at(node);
        let squares = plane.squared_gaps(&boxes);
        // The bits of a positive float sort as it does. The last three give way to the child's number.
        let mut gaps: [u32; Tree::FANOUT] = core::array::from_fn(|child| {
            let is_missing = boxes.least[0][child] > boxes.most[0][child];
            (if is_missing { f32::INFINITY } else { squares[child] }).to_bits() & !CHILD | child as u32
        });
        for _ in 0..Tree::FANOUT {
            let least = gaps.into_iter().fold(u32::MAX, u32::min);
            if f64::from(f32::from_bits(least & !CHILD)) > *radius {
                return;
            }
            gaps[(least & CHILD) as usize] = u32::MAX;
            let child = node * Tree::FANOUT + (least & CHILD) as usize;
            match level {
                0 => {
                    let size = tree.bucket_size();
                    let bucket = child * size..tree.items.len().min((child + 1) * size);
                    tree.items.range(bucket).for_each(|leaf| *radius = visit(leaf));
                }
                _ => descend(tree, plane, (level - 1, child), radius, visit),
            }
        }
    }
    if let Some(root) = tree.levels.len().checked_sub(1) {
        descend(tree, plane, (root, 0), &mut { SQUARED_RANGE }, visit);
    }
}

/// The nearest point of a segment.
#[derive(Clone, Copy)]
pub struct Projection {
    pub segment: SegmentId,
    /// How far along the segment's points it lies, from 0 to 1.
    pub fraction: f64,
    pub point: Point,
}

/// Where a segment comes nearest to a plane's origin: at a share of one straight piece of its shape.
#[derive(Clone, Copy)]
pub struct Foot {
    pub segment: SegmentId,
    pub piece: usize,
    pub share: f64,
    /// The squared distance, in square metres.
    pub squared: f64,
}

pub fn foot(view: &View<'_>, plane: &Plane, segment: SegmentId) -> Foot {
    let mut points = view.shape(segment).map(|point| plane.project(point));
    let mut best = (f64::INFINITY, 0, 0.0);
    let mut from = points.next().unwrap_or_default();
    points.enumerate().for_each(|(piece, to)| {
        let (share, squared) = Plane::foot(from, to);
        best = if squared < best.0 && !plane.is_torn(from, to) { (squared, piece, share) } else { best };
        from = to;
    });
    let (squared, piece, share) = best;
    Foot { segment, piece, share, squared }
}

/// The position in `Layer::SNAPPED` of a layer's streets.
pub fn tree_of(layer: Layer) -> Option<usize> {
    let streets = if layer == Layer::Rental { Layer::Bike } else { layer };
    Layer::SNAPPED.iter().position(|&snapped| snapped == streets)
}

/// Which streets a point may snap to.
#[derive(Clone, Copy)]
pub struct SnapFilter<'a> {
    /// A position in `Layer::SNAPPED`.
    pub layer: usize,
    /// Whether a ride could lead off an island that has a stop.
    pub can_ride: bool,
    pub is_usable: &'a dyn Fn(SegmentId) -> bool,
}

/// Where a point snaps to.
#[derive(Clone, Copy)]
pub struct Snapped {
    /// The nearest point on the largest island in range.
    pub projection: Projection,
    /// The island of the nearest street, if that is no mainland.
    pub island: Option<u32>,
    /// The nearest point of the nearest street, if that lies on another island than `projection`.
    pub nearer: Option<Projection>,
    pub is_on_mainland: bool,
}

/// The island of a segment that is cut off, or 0 if a ride can lead off it. In format 1, no island has a number.
fn island_of(view: &View<'_>, segment: SegmentId, filter: SnapFilter<'_>) -> u32 {
    let is_walked = Layer::SNAPPED[filter.layer] == Layer::Walk;
    let has_stop = |cut_off: CutOff| {
        cut_off.has_stop || is_walked && view.graph.attachments.is_some_and(|stops| stops.serves(cut_off.island))
    };
    match view.section::<Islands>(0).ok().flatten().and_then(|islands| islands.layers[filter.layer].find(segment)) {
        Some(cut_off) if filter.can_ride && has_stop(cut_off) => 0,
        Some(cut_off) => cut_off.island,
        None => CutOff::NOWHERE,
    }
}

pub fn street(view: &View<'_>, plane: &Plane, filter: SnapFilter<'_>) -> Option<Snapped> {
    // Each with its island, which is 0 for the mainland. Their distances are those of `felt_distance`.
    let mut nearest: Option<(u32, Foot)> = None;
    let mut best: Option<(u32, Foot)> = None;
    let mut radius = SQUARED_RANGE;
    search(view.snapping.streets_of(filter.layer), plane, &mut |leaf| {
        let Some(leaf) = leaf.in_layer(filter.layer) else { return radius };
        let segment = SegmentId(leaf.id);
        let mut foot = foot(view, plane, segment);
        if foot.squared >= radius || !(filter.is_usable)(segment) {
            return radius;
        }
        if leaf.level != Level::Ground {
            let meters = felt_distance(libm::sqrt(foot.squared), leaf.level);
            foot.squared = meters * meters;
        }
        let island = if leaf.is_cut_off { island_of(view, segment, filter) } else { 0 };
        nearest = nearest.filter(|(_, known)| known.squared <= foot.squared).or(Some((island, foot)));
        best = best.filter(|&(its, known)| (its, known.squared) <= (island, foot.squared)).or(Some((island, foot)));
        if island == 0 {
            radius = radius.min(foot.squared);
        }
        radius
    });
    let (nearest_island, nearest) = nearest?;
    let (best_island, best) = best?;
    let island = Some(nearest_island).filter(|&island| island != 0 && island != CutOff::NOWHERE);
    let nearer = (nearest_island != best_island).then(|| project(view, plane, nearest)).flatten();
    Some(Snapped { projection: project(view, plane, best)?, island, nearer, is_on_mainland: best_island == 0 })
}

pub fn project(view: &View<'_>, plane: &Plane, Foot { segment, piece, share, .. }: Foot) -> Option<Projection> {
    let mut shape = view.shape(segment);
    let mut before = 0.0;
    let mut total = 0.0;
    let mut from = shape.next()?;
    let mut point = from;
    for (index, to) in shape.enumerate() {
        let length = plane.between(from, to);
        if index == piece {
            before = total + share * length;
            point = Plane::interpolate(from, to, share);
        }
        total += length;
        from = to;
    }
    Some(Projection { segment, fraction: if total > 0.0 { before / total } else { 0.0 }, point })
}

/// Every stop or table node in range, with its squared distance.
pub fn sites(view: &View<'_>, plane: &Plane, mut found: impl FnMut(SiteId, f64)) {
    search(view.site_tree(), plane, &mut |leaf| {
        let site = SiteId(leaf.id);
        let squared = plane.squared_distance(view.point(site));
        if squared <= SQUARED_RANGE {
            found(site, squared);
        }
        SQUARED_RANGE
    });
}
