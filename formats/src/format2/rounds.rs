//! Version 2 of [`crate::Rounds`], which holds the whole core once for each direction.

use crate::{Approach, Block, Boarding, Column, CoreArc, CoreId, CoreNode, LineId, Narrow, NodeKinds, Ragged, Rank};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct DirectedRounds {
    pub walk_key: u32,
    pub walk_state: u16,
    pub nodes: Column<CoreId, CoreNode>,
    pub kinds: NodeKinds,
    pub ranks: Column<usize, Rank>,
    pub services: Column<usize, LineId>,
    pub forward: DirectedCore,
    pub backward: DirectedCore,
    /// For each platform, all arcs into it that are Pareto-optimal in cost and walking.
    #[rkyv(with = Narrow)]
    pub approaches: Ragged<CoreId, Approach>,
    pub landmarks: Column<CoreId, [Block; 2]>,
    pub unit: u32,
}

/// The core as a search in one direction meets it.
#[derive(Archive, Serialize, Default)]
pub struct DirectedCore {
    /// For each of the ranks, the core nodes that a search enters from there.
    #[rkyv(with = Narrow)]
    pub links: Ragged<usize, CoreArc>,
    /// The arcs to higher nodes.
    pub up: Ragged<CoreId, CoreArc>,
    /// The arcs to lower high nodes, and to where lines are boarded.
    pub down: Ragged<CoreId, CoreArc>,
    /// For each service, its calls in the order of travel.
    pub stops: Ragged<usize, DirectedStop>,
    /// For each platform and exit, the route stops that are boarded there.
    pub boardings: Ragged<CoreId, Boarding>,
}

/// Either core node may be `NONE`.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct DirectedStop {
    pub board: CoreId,
    pub alight: CoreId,
    pub service: u32,
}
