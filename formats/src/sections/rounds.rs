//! For a pattern with rides: the part of its overlay that lies between getting off and getting on.
//!
//! The pattern's `Overlay` section then covers everything but the rides. A core node is an exit, a platform, or a high node
//! that a way between the two can pass. The low platforms come first, then the low exits, then all high core nodes by rank.

use crate::{Block, Column, CoreId, LineId, Ragged, Rank, State};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Rounds {
    /// The nodes of the overlay that a climb from an exit or a descent to a platform can pass. Sorted.
    pub ranks: Column<usize, Rank>,
    /// For each of those, the core nodes that stand for it: those that it leads down to, and those that lead up to it.
    pub onward: Ragged<usize, CoreArc>,
    pub feeders: Ragged<usize, CoreArc>,
    /// The core nodes before this one are low exits and platforms, into which no arc leads up.
    pub first_high: u32,
    /// The arcs from each core node to higher ones, and those to lower ones that lead on to a platform.
    pub up: Ragged<CoreId, CoreArc>,
    pub down: Ragged<CoreId, CoreArc>,
    /// Each line once for each state in which it can be boarded.
    pub services: Column<usize, Service>,
    /// For each service and call.
    pub stops: Ragged<usize, RouteStop>,
    /// For each core node that is a platform, its route stops.
    pub boardings: Ragged<CoreId, Boarding>,
    /// Landmark distances on the product graph with each ride at its least time, in steps of `unit`.
    pub landmarks: Column<CoreId, [Block; 2]>,
    pub unit: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct CoreArc {
    pub head: CoreId,
    pub weight: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Service {
    pub line: LineId,
    /// Before and after the ride.
    pub states: [State; 2],
}

/// Either core node may be `NONE`.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct RouteStop {
    pub platform: CoreId,
    pub exit: CoreId,
    pub service: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Boarding {
    /// The slots in which a trip leaves there, on any day.
    pub departures: u64,
    /// Its position among all route stops.
    pub stop: u32,
}

impl Boarding {
    /// A day in UTC has 64 slots of this many milliseconds.
    const SLOT: i64 = 1_350_000;

    /// A bit for each slot from that of one Unix millisecond to that of another.
    #[inline]
    pub fn slots(first: i64, last: i64) -> u64 {
        let first = first.div_euclid(Self::SLOT);
        let last = last.div_euclid(Self::SLOT);
        (u64::MAX >> (63 - (last - first).clamp(0, 63))).rotate_left(first.rem_euclid(64) as u32)
    }
}
