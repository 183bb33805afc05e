//! Where things are and what they are called, and the index that finds them by position.

use crate::{Framed, packed::fields, Bounds, Column, EdgeId, Names, PlaceId, Point, Ragged, SegmentId, SiteId, TextId, Texts};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Map {
    /// Empty for a table without coordinates.
    #[rkyv(with = Framed)]
    pub points: Column<SiteId, Point>,
    /// What follows `node:` in a location. Stops come after the last of these sites.
    pub nodes: Names<SiteId>,
    #[rkyv(with = Framed)]
    pub segments: Column<SegmentId, Segment>,
    /// Both ends included.
    #[rkyv(with = Framed)]
    pub shapes: Ragged<SegmentId, Point>,
    /// A street edge's `Course`, the `PlaceId` of a visit or a rental station, and `u32::MAX` otherwise.
    /// Empty for a table.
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
    |own| [own.ends[0].0, own.ends[1].0, own.name.0],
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

/// A packed R-tree. Its first boxes are those of the items, and each later level has one box for every
/// [`Tree::FANOUT`] of the level before, up to a single root.
#[derive(Archive, Serialize, Default)]
pub struct Tree {
    #[rkyv(with = Framed)]
    pub boxes: Ragged<usize, Bounds>,
    #[rkyv(with = Framed)]
    pub items: Column<usize, Leaf>,
}

impl Tree {
    pub const FANOUT: usize = 8;
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    /// A segment or a site.
    pub id: u32,
    /// Whether it is a segment that leads nowhere.
    pub is_islet: bool,
}

fields!(Leaf: |leaf| [leaf.id, leaf.is_islet.into()], |[id, islet]| Self { id, is_islet: islet != 0 });
