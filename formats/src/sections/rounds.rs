//! What a round-based search needs besides the timetable: the part of an overlay that lies before, between and after rides.
//!
//! That part is the *core*. Its nodes are the platforms, then the exits, then the *high* nodes: those of the overlay's upper
//! levels that a way to a platform or from an exit can pass. The overlay itself leaves out the rides.

use crate::{Block, Column, CoreId, LineId, Narrow, Ragged, Rank, State, VertexId, packed::fields};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Rounds {
    /// Under [`Rounds::ON_FOOT`], the key of the overlay for walking and the state of its nodes. Under a language's key,
    /// the overlay has that key too.
    pub walk_key: u32,
    pub walk_state: u16,
    /// The platforms are sorted, and so are the exits.
    pub nodes: Column<CoreId, CoreNode>,
    pub first_exit: u32,
    pub first_high: u32,
    /// The high nodes before this one lead to a first ride, and the others follow a ride.
    pub first_onward: u32,
    /// The nodes of the overlay that have links. Sorted.
    pub ranks: Column<usize, Rank>,
    /// Each line once for each state in which it can be boarded.
    pub services: Column<usize, LineId>,
    pub forward: Sweeps,
    pub backward: Sweeps,
    /// For each platform, the arcs into it that are Pareto-optimal in cost and walking.
    #[rkyv(with = Narrow)]
    pub approaches: Ragged<CoreId, Approach>,
    /// Landmark distances on the product graph with each ride at its least time, in steps of `unit`.
    pub landmarks: Column<CoreId, [Block; 2]>,
    pub unit: u32,
}

impl Rounds {
    /// The key of the section that serves every pattern that only walks, as it likes, and rides. If no declared pattern
    /// has the overlay for walking, that has this key too.
    pub const ON_FOOT: u32 = u32::MAX - 1;
}

/// The core as a search in one direction meets it. Backwards, a line is boarded at its exits and left at its platforms.
#[derive(Archive, Serialize, Default)]
pub struct Sweeps {
    /// For each of the ranks, the core nodes that a search enters from there.
    #[rkyv(with = Narrow)]
    pub links: Ragged<usize, CoreArc>,
    /// The arcs to higher nodes.
    pub up: Ragged<CoreId, CoreArc>,
    /// The arcs to lower high nodes, and to where lines are boarded.
    pub down: Ragged<CoreId, CoreArc>,
    /// For each service, its calls in the order of travel.
    pub stops: Ragged<usize, RouteStop>,
    /// For each platform and exit, the route stops that are boarded there.
    pub boardings: Ragged<CoreId, Boarding>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct CoreNode {
    pub vertex: VertexId,
    pub state: State,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct CoreArc {
    pub head: CoreId,
    pub weight: u32,
}

fields!(CoreArc: |arc| [arc.head.0, arc.weight], |[head, weight]| Self { head: CoreId(head), weight });

/// A way to a platform: a stretch on the streets, and then the time that a change asks for.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub tail: CoreId,
    pub walking: u32,
    pub change: u32,
}

fields!(Approach:
    |way| [way.tail.0, way.walking, way.change],
    |[tail, walking, change]| Self { tail: CoreId(tail), walking, change }
);

/// Either core node may be `NONE`.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct RouteStop {
    pub board: CoreId,
    pub alight: CoreId,
    pub service: u32,
}

impl RouteStop {
    /// The route stops of each service, as a backward search meets them.
    pub fn reversed(stops: &Ragged<usize, Self>) -> Ragged<usize, Self> {
        let turn = |stop: &Self| Self { board: stop.alight, alight: stop.board, ..*stop };
        (0..stops.len()).map(|service| stops[service].iter().rev().map(turn)).collect()
    }
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Boarding {
    /// When a trip can be boarded there, on any day.
    pub slots: Slots,
    /// Its position among all route stops.
    pub stop: u32,
    pub line: LineId,
}

/// A superset of some times: their parts of the day in UTC in the low 32 bits, and their parts of the hour in the high 32.
///
/// The day alone would be too coarse for a line with few trips, and the hour alone for one that runs only at night.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default)]
pub struct Slots(pub u64);

impl Slots {
    pub const ALL: Self = Self(u64::MAX);
    const DAY: u64 = 86_400_000;
    const HOUR: u64 = 3_600_000;

    /// The slots that cover the interval from one Unix millisecond to another.
    #[inline]
    pub fn between(first: i64, last: i64) -> Self {
        // Adding whole days makes every time positive, and unsigned division is quicker.
        let [first, last] = [first, last].map(|time| time.cast_unsigned().wrapping_add(Self::DAY << 32));
        let bits = |period: u64| {
            let [first, last] = [first, last].map(|time| time / (period / 32));
            u64::from((u32::MAX >> (31 - last.saturating_sub(first).min(31))).rotate_left(first as u32))
        };
        Self(bits(Self::DAY) | bits(Self::HOUR) << 32)
    }

    /// False only if the two have no time in common.
    #[inline]
    pub fn may_meet(self, other: Self) -> bool {
        let shared = self.0 & other.0;
        (shared as u32).min((shared >> 32) as u32) != 0
    }
}

impl core::ops::BitAnd for Slots {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl core::ops::BitOrAssign for Slots {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
