//! The core while it is built: lists of nodes, arcs and links.

use crate::metric::Node;
use alloc::vec::Vec;
use wayword_formats::{Column, CoreId, Cost, Id, Rank};

/// An arc of the core.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub tail: CoreId,
    pub head: CoreId,
    pub walking: Cost,
    /// The time for a change. It is zero unless the arc leads into a platform.
    pub change: Cost,
}

impl Stretch {
    pub fn plain(tail: CoreId, head: CoreId, walking: Cost) -> Self {
        Self { tail, head, walking, change: Cost::ZERO }
    }

    pub fn cost(&self) -> Cost {
        self.walking + self.change
    }
}

/// Joins a node of the overlay to a node of the core.
#[derive(Clone, Copy)]
pub struct Link {
    pub rank: Rank,
    pub node: CoreId,
    pub cost: Cost,
}

#[derive(Default)]
pub struct Core {
    pub nodes: Vec<Node>,
    pub first_exit: usize,
    pub first_high: usize,
    pub first_onward: usize,
    /// The overlay rank of each high node.
    pub ranks: Vec<Rank>,
    pub stretches: Vec<Stretch>,
    /// From the overlay towards a first ride, and from a last ride to the overlay.
    pub access: Vec<Link>,
    pub egress: Vec<Link>,
}

impl Core {
    pub fn new(platforms: &[Node], exits: &[Node]) -> Self {
        Self {
            nodes: [platforms, exits].concat(),
            first_exit: platforms.len(),
            first_high: platforms.len() + exits.len(),
            first_onward: platforms.len() + exits.len(),
            ..Self::default()
        }
    }

    pub fn add_high(&mut self, node: Node, rank: Rank) -> CoreId {
        self.nodes.push(node);
        self.ranks.push(rank);
        CoreId::new(self.nodes.len() - 1)
    }

    pub fn is_platform(&self, node: CoreId) -> bool {
        node.index() < self.first_exit
    }

    pub fn is_high(&self, node: CoreId) -> bool {
        node.index() >= self.first_high
    }

    /// Gives the links their new ranks, and drops those that have none.
    pub fn keep_links(&mut self, ranks: &Column<Rank, Rank>) {
        for links in [&mut self.access, &mut self.egress] {
            links.iter_mut().for_each(|link| link.rank = ranks[link.rank]);
            links.retain(|link| link.rank != Rank::NONE);
        }
    }

    /// Sorts the arcs by head, tail and cost, and drops each that a parallel one matches in cost and walking.
    pub fn drop_dominated(&mut self) {
        self.stretches.sort_unstable_by_key(|arc| (arc.head, arc.tail, arc.cost(), arc.walking));
        self.stretches
            .dedup_by(|arc, kept| (arc.head, arc.tail) == (kept.head, kept.tail) && arc.walking >= kept.walking);
    }
}
