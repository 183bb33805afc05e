//! What a round-based search needs besides the timetable: the part of an overlay that lies before, between and after rides.
//!
//! That part is the *core*. Its nodes are the platforms, then the exits, then the *high* nodes: those of the overlay's upper
//! levels that a way to a platform or from an exit can pass. The overlay itself leaves out the rides.
//!
//! A backward search boards a line at its exits and leaves it at its platforms. Most walks cost the same both ways, and a
//! stop's platform and exit usually have the same position among their kind. So nodes are stored by that position, and
//! what the two directions then have in common is stored once.

mod arcs;
mod links;
mod routes;
mod slots;

pub use arcs::*;
pub use links::*;
pub use routes::*;
pub use slots::*;

use crate::{Block, Column, CoreId, Narrow, Plain, Ragged, Rank, State, VertexId, packed::fields};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Rounds {
    /// Under [`Rounds::ON_FOOT`], the key of the overlay for walking and the state of its nodes. Under a language's key,
    /// the overlay has that key too.
    pub walk_key: u32,
    pub walk_state: u16,
    /// The platforms are sorted, and so are the exits.
    #[rkyv(with = Narrow)]
    pub nodes: Column<CoreId, CoreNode>,
    pub kinds: NodeKinds,
    /// The nodes of the overlay that have links. Sorted.
    pub ranks: Column<usize, Rank>,
    /// For each of the ranks, the core nodes that a search enters from there.
    #[rkyv(with = Narrow)]
    pub links: Ragged<usize, CoreLink>,
    pub arcs: CoreArcs,
    pub routes: CoreRoutes,
    /// Landmark distances on the product graph with each ride at its least time, in steps of `unit`.
    pub landmarks: Column<CoreId, [Block; 2]>,
    pub unit: u32,
}

crate::arrays::arrays! {
    ArchivedRounds: nodes, ranks, links, arcs, routes, landmarks;
    ArchivedCoreRoutes: services, nodes, owners, boardings;
}

impl Rounds {
    /// The key of the section that serves every pattern that only walks, as it likes, and rides. If no declared pattern
    /// has the overlay for walking, that has this key too.
    pub const ON_FOOT: u32 = u32::MAX - 1;
}

impl ArchivedRounds {
    #[inline]
    pub fn kinds(&self) -> NodeKinds {
        NodeKinds::load(&self.kinds)
    }
}

/// Where each kind of node begins. The platforms begin at 0.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default)]
pub struct NodeKinds {
    pub first_exit: u32,
    pub first_high: u32,
    /// The high nodes before this one lead to a first ride, and the others follow a ride.
    pub first_onward: u32,
}

impl NodeKinds {
    /// Whether the kinds follow each other among `count` nodes.
    pub fn are_in_order(self, count: usize) -> bool {
        self.first_exit <= self.first_high
            && self.first_high <= self.first_onward
            && self.first_onward as usize <= count
    }

    /// The first of the nodes at which a search boards.
    #[inline]
    fn first_boarded(self, is_backward: bool) -> u32 {
        if is_backward { self.first_exit } else { 0 }
    }

    #[inline]
    fn is_before_rides(self, node: CoreId) -> bool {
        (self.first_high..self.first_onward).contains(&node.0)
    }

    /// Whether a search boards at a node. No arc leads on from there.
    pub fn is_boarded(self, node: CoreId, is_backward: bool) -> bool {
        node.0 < self.first_high && (node.0 >= self.first_exit) == is_backward
    }

    /// The number of platforms or of exits, whichever is greater.
    pub fn stop_count(self) -> usize {
        self.first_exit.max(self.first_high - self.first_exit) as usize
    }
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct CoreNode {
    pub vertex: VertexId,
    pub state: State,
}

fields!(CoreNode:
    |node| [node.vertex.0, node.state.0.into()],
    |[vertex, state]| Self { vertex: VertexId(vertex), state: State(state as u16) }
);

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct CoreArc {
    pub head: CoreId,
    pub weight: u32,
}

fields!(CoreArc: |arc| [arc.head.0, arc.weight], |[head, weight]| Self { head: CoreId(head), weight });

/// The bit that stands for a direction, where something may serve either or both.
#[inline]
fn direction_bit(is_backward: bool) -> u32 {
    1 << u32::from(is_backward)
}

const BOTH_DIRECTIONS: u32 = 3;
