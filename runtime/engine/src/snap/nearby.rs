//! The several streets near a point, with their headings.

use super::nearest::{self, Foot, Projection};
use crate::{geometry::Plane, turn::Hand, view::View};
use alloc::vec::Vec;
use wayword_formats::{Layer, Leaf, SegmentId};

/// A point that is nearer to a street's line, in metres, lies on neither side.
const ON_THE_LINE: f64 = 0.5;
/// This share of a segment keeps a point inside it, and so gives it a direction.
const JUST_INSIDE: f64 = 1e-9;

/// Where a street comes nearest to a point.
#[derive(Clone, Copy)]
pub struct Nearby {
    /// Strictly inside its segment.
    pub projection: Projection,
    pub meters: f64,
    /// Whether it lies off the mainland.
    pub is_cut_off: bool,
    /// The piece of the segment's shape.
    pub piece: usize,
    /// The vector along that piece, in metres east and north.
    course: [f64; 2],
    /// The side on which the point lies, looking along the order of the segment's points.
    pub side: Option<Hand>,
}

impl Nearby {
    /// Whether the street's heading in one direction matches `bearing`, which is degrees from north and a tolerance.
    pub fn heads_within(&self, bearing: Option<[u16; 2]>, reversed: bool) -> bool {
        bearing.is_none_or(|[wanted, range]| {
            let heading = libm::atan2(self.course[0], self.course[1]).to_degrees() + if reversed { 180.0 } else { 0.0 };
            libm::round(libm::remainder(heading - f64::from(wanted), 360.0).abs()) <= range.into()
        })
    }
}

fn onto(view: &View<'_>, plane: &Plane, leaf: Leaf, foot: Foot) -> Option<Nearby> {
    let Foot { segment, piece, squared, .. } = foot;
    let mut ends = view.shape(segment).skip(piece).map(|point| plane.project(point));
    let (from, to) = ends.next().zip(ends.next())?;
    let course = [to[0] - from[0], to[1] - from[1]];
    let to_the_left =
        (course[1] * from[0] - course[0] * from[1]) / libm::sqrt(course[0] * course[0] + course[1] * course[1]);
    let side = (to_the_left.abs() > ON_THE_LINE).then_some(if to_the_left > 0.0 { Hand::Left } else { Hand::Right });
    let mut projection = nearest::project(view, plane, foot)?;
    projection.fraction = projection.fraction.clamp(JUST_INSIDE, 1.0 - JUST_INSIDE);
    Some(Nearby { projection, meters: libm::sqrt(squared), is_cut_off: leaf.is_cut_off, piece, course, side })
}

/// Up to `count` usable streets of a layer within a radius, the nearest first.
pub fn streets(
    view: &View<'_>,
    plane: &Plane,
    layer: Layer,
    (count, mut radius): (usize, f64),
    is_usable: &dyn Fn(&Nearby) -> bool,
) -> Vec<Nearby> {
    let mut found: Vec<Nearby> = Vec::new();
    let Some(tree) = nearest::tree_of(layer) else { return found };
    nearest::search(view.snapping.streets_of(tree), plane, &mut |leaf| {
        let Some(leaf) = leaf.in_layer(tree) else { return radius * radius };
        let foot = nearest::foot(view, plane, SegmentId(leaf.id));
        if foot.squared <= radius * radius
            && let Some(near) = onto(view, plane, leaf, foot).filter(is_usable)
        {
            found.insert(found.partition_point(|known| known.meters <= near.meters), near);
            found.truncate(count);
            radius = found.last().filter(|_| found.len() == count).map_or(radius, |farthest| farthest.meters);
        }
        radius * radius
    });
    found
}
