//! The connectivity, signs and heights of a map's streets. Format 1 has none of them.

use crate::{Column, Framed, Ragged, SegmentId, SiteId, TextId, packed::fields};
use rkyv::{Archive, Deserialize, Serialize};

/// An *island* is a strongly connected component of a layer. The longest, and any that is very long, is a *mainland*.
#[derive(Archive, Serialize, Default)]
pub struct Islands {
    /// For each of `Layer::SNAPPED`.
    pub layers: [CutOffSegments; 3],
}

#[derive(Archive, Serialize, Default)]
pub struct CutOffSegments {
    /// The segments off the mainland, sorted.
    #[rkyv(with = Framed)]
    pub segments: Column<usize, CutOff>,
}

#[derive(Clone, Copy, Debug)]
pub struct CutOff {
    pub segment: SegmentId,
    /// A longer island has a lower number.
    pub island: u32,
    /// Whether a stop is linked to that island. Format 3 says so in [`crate::Attachments`] instead.
    pub has_stop: bool,
}

impl CutOff {
    /// The island of a segment that no round trip passes, such as a one-way street over the map's border.
    pub const NOWHERE: u32 = u32::MAX;
}

fields!(CutOff:
    |row| [row.segment.0, row.island.wrapping_add(1), row.has_stop.into()],
    |[segment, island, stop]| Self { segment: SegmentId(segment), island: island.wrapping_sub(1), has_stop: stop != 0 }
);

impl ArchivedCutOffSegments {
    pub fn find(&self, segment: SegmentId) -> Option<CutOff> {
        let first = crate::partition_point(0..self.segments.len(), |at| self.segments.at(at).segment < segment);
        self.segments.get(first).filter(|row| row.segment == segment)
    }
}

#[derive(Archive, Serialize, Default)]
pub struct Signs {
    /// The position of each segment's sign.
    #[rkyv(with = Framed)]
    pub segments: Column<SegmentId, u32>,
    pub signs: Column<usize, Sign>,
    /// 1 if cars keep to the left, and otherwise 0.
    pub keeps_left: u8,
}

/// Each flag is 1 or 0. The texts are the map's, and may be empty.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sign {
    pub is_roundabout: u8,
    /// A slip road.
    pub is_link: u8,
    pub is_square: u8,
    /// The road's numbers.
    pub number: TextId,
    /// What is signposted along the segment, and against it.
    pub towards: [TextId; 2],
}

/// What else a driver is told. Format 2 has none of it.
#[derive(Archive, Serialize, Default)]
pub struct Guidance {
    /// One for each of [`Signs::signs`].
    pub details: Column<usize, SignDetails>,
    /// In the order of their sites.
    pub stated: Column<usize, StatedManeuver>,
    /// Three lists for each stated manoeuvre: the segments of its from-way, of its via-ways, and of its to-way.
    pub stated_ways: Ragged<usize, SegmentId>,
}

/// Each flag is 1 or 0. Each pair is for along the segment, and against it.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SignDetails {
    /// As in OSM's `turn:lanes`, with the further marking `closed` on a lane that cars may not use.
    pub lanes: [TextId; 2],
    /// The signed number of the exit that it is.
    pub exit: TextId,
    pub limits: [SpeedLimit; 2],
    pub ends_at_mini_roundabout: [u8; 2],
    /// Whether its name in the map is just its numbers.
    pub is_nameless: u8,
}

/// A limit as it is signed.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SpeedLimit {
    /// 0 if it is unknown, and [`SpeedLimit::UNLIMITED`] where there is none.
    pub speed: u8,
    pub is_mph: u8,
}

impl SpeedLimit {
    pub const UNLIMITED: u8 = u8::MAX;
}

/// What a `type=manoeuvre` relation says. Its texts are OSRM's words, and either may be empty.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct StatedManeuver {
    pub site: SiteId,
    pub kind: TextId,
    pub modifier: TextId,
}

#[derive(Archive, Serialize, Default)]
pub struct Heights {
    /// The heights of the streets' sites, which come before all other sites.
    #[rkyv(with = Framed)]
    pub sites: Column<SiteId, Height>,
    /// The heights at even distances between each segment's ends.
    #[rkyv(with = Framed)]
    pub between: Ragged<SegmentId, Height>,
}

/// In decimetres above a level that no street lies below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Height(u32);

fields!(Height: |height| [height.0], |[decimeters]| Self(decimeters));

impl Height {
    pub const UNKNOWN: Self = Self(0);
    const SEA_LEVEL: f64 = 10_000.0;

    pub fn of_meters(meters: f32) -> Self {
        Self(((f64::from(meters) * 10.0 + Self::SEA_LEVEL + 0.5) as u32).max(1))
    }

    /// The height above sea level.
    pub fn meters(self) -> Option<f64> {
        (self != Self::UNKNOWN).then(|| (f64::from(self.0) - Self::SEA_LEVEL) / 10.0)
    }
}
