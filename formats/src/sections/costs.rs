//! Costs that depend on the time of day, and what it takes to change costs without the input files.

use crate::{ClassId, Column, DirectedSegment, EdgeId, Framed, Layers, Ragged, SegmentId, VertexId, packed::fields};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Delays {
    #[rkyv(with = Framed)]
    pub edges: Column<EdgeId, Delay>,
    /// Piecewise linear, sorted by time, and wrapping at midnight. Each is stored once.
    pub functions: Ragged<usize, Knot>,
    /// 1 for each class that has a delayed edge.
    pub classes: Column<ClassId, u8>,
}

/// An edge costs its weight, plus its function at the time of entry times `scale` millionths.
#[derive(Clone, Copy, Debug)]
pub struct Delay {
    pub function: u32,
    /// 0 for an edge without a delay.
    pub scale: u32,
}

fields!(Delay: |delay| [delay.function, delay.scale], |[function, scale]| Self { function, scale });

impl Delay {
    pub const WHOLE: u32 = 1_000_000;
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Knot {
    /// Milliseconds since local midnight.
    pub time: u32,
    pub extra: u32,
}

impl Knot {
    pub const DAY: u32 = 86_400_000;

    /// Whether, at `scale`, a start between this knot and the next never arrives before an earlier one.
    pub fn keeps_order_until(self, next: Self, scale: u32) -> bool {
        let elapsed = (next.time + Self::DAY - self.time) % Self::DAY;
        u64::from(self.extra.saturating_sub(next.extra)) * u64::from(scale)
            <= u64::from(elapsed) * u64::from(Delay::WHOLE)
    }
}

/// Ties the car layer to traffic files.
#[derive(Archive, Serialize, Default)]
pub struct Roads {
    /// The OSM id of each shape point, but for an end whose site has that id as its name. An end that a link has put
    /// between two nodes has the id of the one beyond it. A segment closed to cars has none.
    #[rkyv(with = Framed)]
    pub nodes: Ragged<SegmentId, i64>,
    /// The position in `kmh` of each directed segment's speed without traffic. Empty in a blob with
    /// [`crate::Passages`].
    #[rkyv(with = Framed)]
    pub speeds: Column<DirectedSegment, u32>,
    pub kmh: Column<usize, f32>,
    /// The class of a street that traffic has closed.
    pub closed: ClassId,
}

/// The edges that traffic or delays have changed, as they were before.
#[derive(Archive, Serialize, Default)]
pub struct BaseCosts {
    pub edges: Column<usize, BaseCost>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct BaseCost {
    pub edge: EdgeId,
    pub class: ClassId,
    pub weight: u32,
}

/// The settings and vertex orders of the indexes, with which `update` builds them again for other costs.
#[derive(Archive, Serialize, Default)]
pub struct IndexSetup {
    /// The words that `--index` and `--landmark-method` were given, separated by commas, and then any `compact`.
    pub settings: crate::Texts<usize>,
    pub scopes: Column<usize, Scope>,
    /// For each scope, its vertices in nested-dissection order.
    #[rkyv(with = Framed)]
    pub orders: Ragged<usize, VertexId>,
}

/// The orders that [`IndexSetup`] leaves empty, because an overlay's ranks tell them.
#[derive(Archive, Serialize, Default)]
pub struct SharedOrders {
    /// For each scope, the key of that overlay, or [`SharedOrders::LISTED`].
    pub keys: Column<usize, u32>,
}

impl SharedOrders {
    pub const LISTED: u32 = u32::MAX;
}

/// The part of the network that a pattern can touch. Patterns with the same scope share one order.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope {
    pub layers: Layers,
    /// 1 if the scope includes visit edges, and otherwise 0.
    pub visits: u8,
}
