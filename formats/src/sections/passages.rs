//! What the edges of a map share. A street has one length in all layers, directions and turns, and an edge's weight
//! follows from that length.

use crate::{ClassId, Column, Edge, EdgeRow, Passage};
use rkyv::{Archive, Deserialize, Serialize};

/// An edge's *measure* is its `DirectedSegment`, or else twice a later position in `lengths`.
#[derive(Archive, Serialize, Default)]
pub struct Passages {
    pub kinds: Column<usize, EdgeKind>,
    /// In millimetres: those of the segments, and then those of all other edges.
    pub lengths: Column<usize, u32>,
    /// For each length after the segments', the `PlaceId` of a visit or a rental station, or `u32::MAX`.
    pub places: Column<usize, u32>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EdgeKind {
    pub class: ClassId,
    /// The weight of a millimetre, in units of 2⁻²⁸.
    pub pace: u32,
    /// The weight of a turn, of traffic lights and of all else, modulo 2³².
    pub extra: u32,
}

impl EdgeKind {
    const PACE_BITS: u32 = 28;

    /// The kind that gives exactly that weight at that length. Edges with the same speed, in km/h, tend to share it.
    pub fn fitting(class: ClassId, kmh: Option<f64>, weight: u32, millimeters: u32) -> Self {
        let pace = kmh.map_or(0, Self::pace_of);
        let extra = weight.wrapping_sub(Self { class, pace, extra: 0 }.weight(millimeters));
        Self { class, pace, extra }
    }

    pub fn pace_of(kmh: f64) -> u32 {
        (3.6 / kmh * f64::from(1 << Self::PACE_BITS) + 0.5) as u32
    }

    /// This kind at no more than a speed in metres an hour.
    #[must_use]
    pub fn at_most(self, speed: u32) -> Self {
        let pace = if speed == u32::MAX { 0 } else { Self::pace_of(f64::from(speed) / 1e3) };
        Self { pace: self.pace.max(pace), ..self }
    }

    pub fn weight_per_millimeter(self) -> f64 {
        f64::from(self.pace) / f64::from(1 << Self::PACE_BITS)
    }

    #[inline(always)]
    pub fn weight(self, millimeters: u32) -> u32 {
        let scaled = u64::from(millimeters) * u64::from(self.pace) + (1 << (Self::PACE_BITS - 1));
        ((scaled >> Self::PACE_BITS) as u32).wrapping_add(self.extra)
    }

    #[inline(always)]
    pub fn passage(self, millimeters: u32) -> Passage {
        Passage { class: self.class, weight: self.weight(millimeters), millimeters }
    }

    #[inline]
    fn edge(self, row: EdgeRow, millimeters: u32) -> Edge {
        let weight = self.weight(millimeters).wrapping_add(row.weight);
        Edge { head: row.head, class: self.class, weight, millimeters }
    }
}

impl Passages {
    pub fn edge(&self, row: EdgeRow) -> Edge {
        self.kinds[row.kind as usize].edge(row, self.lengths[row.measure as usize / 2])
    }
}

impl ArchivedPassages {
    /// An edge's kind and its millimetres.
    #[inline]
    pub fn kind(&self, row: EdgeRow) -> (EdgeKind, u32) {
        (self.kinds.at(row.kind as usize), self.lengths.at(row.measure as usize / 2))
    }

    #[inline]
    pub fn edge(&self, row: EdgeRow) -> Edge {
        let (kind, millimeters) = self.kind(row);
        kind.edge(row, millimeters)
    }

    /// The edge's directed segment or place, encoded as in `Map::subjects`.
    #[inline]
    pub fn subject(&self, row: EdgeRow) -> u32 {
        let segments = self.lengths.len().saturating_sub(self.places.len());
        (row.measure as usize / 2).checked_sub(segments).map_or(row.measure, |other| self.places.at(other))
    }

    /// A copy that can be changed.
    pub fn load(&self) -> Passages {
        Passages { kinds: self.kinds.load(), lengths: self.lengths.load(), places: self.places.load() }
    }
}
