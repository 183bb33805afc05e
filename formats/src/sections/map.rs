//! Where things are and what they are called, and the index that finds them by position.

use crate::{
    Bounds, Column, EdgeId, Framed, Names, PlaceId, Point, Ragged, SegmentId, SiteId, TextId, Texts, packed::fields,
};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Map {
    /// Empty for a table without coordinates. It has the stops too, unless the blob has [`crate::Attachments`].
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
    /// The first tree holds the segments of all layers. Formats 1 and 2 have a tree for each of `Layer::SNAPPED`.
    pub streets: [Tree; 3],
    /// The sites of a table's nodes, or of the stops in a blob without [`crate::Attachments`].
    pub sites: Tree,
}

impl ArchivedSnapping {
    /// The tree with the segments of one of `Layer::SNAPPED`. See [`Leaf::in_layer`].
    #[inline]
    pub fn streets_of(&self, layer: usize) -> &ArchivedTree {
        let is_shared = self.streets[layer].levels.is_empty()
            && self.streets[0].items.get(0).is_some_and(|leaf| leaf.layers != Leaf::OF_ITS_TREE);
        &self.streets[if is_shared { 0 } else { layer }]
    }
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

    /// The items in a bucket: the least power of two with which that many nodes of the first level hold them all.
    #[inline]
    pub fn bucket_size(items: usize, nodes: usize) -> usize {
        items.div_ceil(Self::FANOUT * nodes.max(1)).next_power_of_two()
    }
}

impl ArchivedTree {
    #[inline]
    pub fn bucket_size(&self) -> usize {
        if self.levels.is_empty() { 1 } else { Tree::bucket_size(self.items.len(), self.levels.span(0).len()) }
    }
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
    /// In a tree that layers share, two bits for each: whether it has the segment, and whether that is cut off there.
    pub layers: u32,
}

fields!(Leaf:
    |leaf| [leaf.id, u32::from(leaf.is_cut_off) | (leaf.level as u32) << 1 | leaf.layers << 3],
    |[id, bits]| Self { id, is_cut_off: bits & 1 == 1, level: Level::from_code(bits >> 1 & 3), layers: bits >> 3 }
);

impl Leaf {
    /// The `layers` of a leaf in a tree that is not shared.
    const OF_ITS_TREE: u32 = 0;

    pub fn new(id: u32, level: Level) -> Self {
        Self { id, is_cut_off: false, level, layers: Self::OF_ITS_TREE }
    }

    /// The bits that put a segment into one of `Layer::SNAPPED`.
    pub fn layer_bits(layer: usize, is_cut_off: bool) -> u32 {
        (1 | u32::from(is_cut_off) << 3) << layer
    }

    /// The leaf as one of `Layer::SNAPPED` sees it, or `None` if that layer lacks its segment.
    #[inline]
    pub fn in_layer(self, layer: usize) -> Option<Self> {
        let bits = self.layers >> layer;
        let is_cut_off = self.is_cut_off || bits >> 3 & 1 == 1;
        (self.layers == Self::OF_ITS_TREE || bits & 1 == 1).then_some(Self { is_cut_off, ..self })
    }
}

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
