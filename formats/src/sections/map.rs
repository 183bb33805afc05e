//! Where things are and what they are called, and the index that finds them by position.

use crate::{
    Bounds, Column, EdgeId, Framed, Names, PlaceId, Point, Ragged, SegmentId, SiteId, TextId, Texts, packed::fields,
};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Map {
    /// Empty for a table without coordinates.
    #[rkyv(with = Framed)]
    pub points: Column<SiteId, Point>,
    /// What follows `node:` in a location. Stops come after the last of these sites. Empty with [`crate::OsmIds`].
    pub nodes: Names<SiteId>,
    #[rkyv(with = Framed)]
    pub segments: Column<SegmentId, Segment>,
    /// In a blob with [`crate::Passages`], a shape lacks its two ends, which are the points of sites.
    #[rkyv(with = Framed)]
    pub shapes: Ragged<SegmentId, Point>,
    /// A street edge's `DirectedSegment`, the `PlaceId` of a visit or a rental station, and `u32::MAX` otherwise.
    /// Empty for a table, and in a blob with [`crate::Passages`].
    #[rkyv(with = Framed)]
    pub subjects: Column<EdgeId, u32>,
    pub places: Column<PlaceId, Place>,
    pub texts: Texts<TextId>,
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// The sites at its first and last point.
    pub ends: [SiteId; 2],
    pub name: TextId,
}

fields!(Segment:
    |segment| [segment.ends[0].0, segment.ends[1].0, segment.name.0],
    |[first, last, name]| Self { ends: [SiteId(first), SiteId(last)], name: TextId(name) }
);

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Place {
    pub point: Point,
    pub name: TextId,
}

#[derive(Archive, Serialize, Default)]
pub struct Snapping {
    /// The segments of each of `Layer::SNAPPED`.
    pub streets: [Tree; 3],
    /// The sites of stops, or of a table's nodes.
    pub sites: Tree,
}

/// A packed R-tree. Each node of the first level holds [`Tree::FANOUT`] *buckets* of items, and each of a later level as many
/// nodes of the level before, up to a single root.
#[derive(Archive, Serialize, Default)]
pub struct Tree {
    pub levels: Ragged<usize, Boxes>,
    #[rkyv(with = Framed)]
    pub items: Column<usize, Leaf>,
}

impl Tree {
    pub const FANOUT: usize = 8;
}

/// The boxes of a node's children, rounded outwards to a grid over the node's own, and laid out for SIMD.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Boxes {
    pub bounds: Bounds,
    /// Southern and western edges, in steps of the grid. For a missing child they lie beyond those of `most`.
    pub least: [[u8; Tree::FANOUT]; 2],
    /// Northern and eastern edges.
    pub most: [[u8; Tree::FANOUT]; 2],
}

impl Boxes {
    pub fn new(children: &[Bounds]) -> Self {
        let bounds = children.iter().copied().fold(Bounds::EMPTY, Bounds::union);
        let mut boxes = Self { bounds, least: [[u8::MAX; Tree::FANOUT]; 2], most: [[0; Tree::FANOUT]; 2] };
        let steps = boxes.steps();
        let offsets = |corner: Point| [corner.lat.abs_diff(bounds.min.lat), corner.lon.abs_diff(bounds.min.lon)];
        for (child, inner) in children.iter().enumerate() {
            for (axis, step) in steps.into_iter().enumerate() {
                boxes.least[axis][child] = (offsets(inner.min)[axis] / step) as u8;
                boxes.most[axis][child] = offsets(inner.max)[axis].div_ceil(step) as u8;
            }
        }
        boxes
    }

    /// The grid's step in latitude and in longitude.
    #[inline]
    pub fn steps(&self) -> [u32; 2] {
        let Bounds { min, max } = self.bounds;
        [max.lat.abs_diff(min.lat), max.lon.abs_diff(min.lon)].map(|extent| extent / u32::from(u8::MAX) + 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    /// A segment or a site.
    pub id: u32,
    /// Whether it is a segment off the mainland.
    pub is_cut_off: bool,
    pub level: Level,
}

fields!(Leaf:
    |leaf| [leaf.id, u32::from(leaf.is_cut_off) | (leaf.level as u32) << 1],
    |[id, bits]| Self { id, is_cut_off: bits & 1 == 1, level: Level::from_code(bits >> 1) }
);

/// Where a street runs. In format 1 all are on the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Ground,
    Above,
    Below,
}

impl Level {
    #[inline]
    fn from_code(code: u32) -> Self {
        match code {
            0 => Self::Ground,
            1 => Self::Above,
            _ => Self::Below,
        }
    }
}
