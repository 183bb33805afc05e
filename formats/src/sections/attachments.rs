//! Where the timetable meets the streets. A stop attaches to a segment at a fraction and does not cut it, so the streets
//! are the same under any timetable.

use crate::{Column, DirectedSegment, Framed, Point, SegmentId, Tree, VertexId};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Attachments {
    /// The points of the sites that follow the map's: the stops, and then the attachments.
    #[rkyv(with = Framed)]
    pub points: Column<usize, Point>,
    /// The stops that a point may walk to in a straight line.
    pub stops: Tree,
    /// Sorted by segment and fraction.
    pub links: Column<usize, Attachment>,
    /// For each of [`crate::Passages::lengths`] from `first_part` on, the part of a street that has that length.
    pub parts: Column<usize, StreetPart>,
    pub first_part: u32,
    /// The walk layer's islands that have a stop. Sorted.
    pub served_islands: Column<usize, u32>,
}

/// A point inside a segment of the walk layer. No edge leads from `inward` to `outward`, so it is no way through.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Attachment {
    pub segment: SegmentId,
    /// How far along the segment's points it lies.
    pub fraction: f32,
    /// The vertex on the way from the street to a stop, and the one on the way back.
    pub inward: VertexId,
    pub outward: VertexId,
}

impl Attachment {
    /// How far along one direction of its segment it lies.
    pub fn along(self, is_reversed: bool) -> f32 {
        if is_reversed { 1.0 - self.fraction } else { self.fraction }
    }
}

/// The stretch of a street that an edge to or from an attachment runs along.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct StreetPart {
    /// Not its edge, since the id of a listed edge changes with the timetable.
    pub street: DirectedSegment,
    pub stretch: [f32; 2],
}

impl ArchivedAttachments {
    pub fn on(&self, segment: SegmentId) -> impl Iterator<Item = Attachment> {
        let first = self.links.all().partition_point(|link| link.segment < segment);
        self.links.range(first..self.links.len()).iter().take_while(move |link| link.segment == segment)
    }

    pub fn serves(&self, island: u32) -> bool {
        self.served_islands.get(self.served_islands.all().partition_point(|served| served < island)) == Some(island)
    }
}
