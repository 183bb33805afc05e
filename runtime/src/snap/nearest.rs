//! Finds what lies near a point in the blob's packed R-trees.

use crate::{geometry::Plane, view::View};
use wayword_formats::{ArchivedTree, Leaf, Point, SegmentId, SiteId, Tree};

/// How far a point may be from a street or stop, and a stop or place from its street.
pub const RANGE_METERS: f64 = 500.0;
const SQUARED_RANGE: f64 = RANGE_METERS * RANGE_METERS;
const CHILD: u32 = Tree::FANOUT as u32 - 1;

/// Offers `visit` each item whose box may be within the squared radius that `visit` last returned, near ones first.
fn search(tree: &ArchivedTree, plane: &Plane, visit: &mut impl FnMut(Leaf) -> f64) {
    fn descend(
        tree: &ArchivedTree,
        plane: &Plane,
        (level, node): (usize, usize),
        radius: &mut f64,
        visit: &mut impl FnMut(Leaf) -> f64,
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
                    let first = child * tree.bucket_size();
                    tree.items
                        .range(first..tree.items.len().min(first + tree.bucket_size()))
                        .for_each(|leaf| *radius = visit(leaf));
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

/// The squared distance to a shape, and the piece and the share of it at which that is reached.
fn closest_piece(shape: impl Iterator<Item = Point>, plane: &Plane) -> (f64, usize, f64) {
    let mut points = shape.map(|point| plane.project(point));
    let mut best = (f64::INFINITY, 0, 0.0);
    let mut from = points.next().unwrap_or_default();
    points.enumerate().for_each(|(piece, to)| {
        let (share, squared) = Plane::foot(from, to);
        best = if squared < best.0 && !plane.is_torn(from, to) { (squared, piece, share) } else { best };
        from = to;
    });
    best
}

/// A segment, and the piece of its shape and the share of that piece at which it comes nearest.
#[derive(Clone, Copy)]
struct Candidate {
    segment: SegmentId,
    piece: usize,
    share: f64,
}

/// The nearest segment in range that `is_usable`. One that leads nowhere counts only if there is no other.
pub fn street(
    view: &View<'_>,
    tree: &ArchivedTree,
    plane: &Plane,
    is_usable: &dyn Fn(SegmentId) -> bool,
) -> Option<Projection> {
    // Both are indexed by whether a segment is an islet.
    let mut radii = [SQUARED_RANGE; 2];
    let mut found = [None; 2];
    search(tree, plane, &mut |leaf| {
        let tier = usize::from(leaf.is_islet);
        let segment = SegmentId(leaf.id);
        let (squared, piece, share) = closest_piece(view.shape(segment), plane);
        if squared < radii[tier] && is_usable(segment) {
            radii[tier] = squared;
            found[tier] = Some(Candidate { segment, piece, share });
        }
        radii[0]
    });
    project(view, plane, found[0].or(found[1])?)
}

fn project(view: &View<'_>, plane: &Plane, Candidate { segment, piece, share }: Candidate) -> Option<Projection> {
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
    search(&view.snapping.sites, plane, &mut |leaf| {
        let site = SiteId(leaf.id);
        let squared = plane.squared_distance(view.map.points.at(site));
        if squared <= SQUARED_RANGE {
            found(site, squared);
        }
        SQUARED_RANGE
    });
}
