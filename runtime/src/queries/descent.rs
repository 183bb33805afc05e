//! The exact cost that remains, from an overlay of fixed costs (Strasser and Zeitz, CH potentials).
//!
//! It is the least of a node's way down to the goals and, over its upward arcs, the arc plus what remains above. Arcs
//! name their ends by depth, so the ancestors of the node in hand are kept as a stack, and are worked out first.

use crate::{
    Error, Stats,
    index::Climb,
    search::{Node, Potential, Task},
};
use alloc::{vec, vec::Vec};
use wayword_formats::{ArchivedOverlay, Cost, Id, Rank};

pub struct Descent<'a> {
    overlay: &'a ArchivedOverlay,
    /// For each rank its cost, and whether that covers its upward arcs yet.
    costs: Vec<(Cost, bool)>,
    /// From a root down.
    ancestors: Vec<Rank>,
    branch: Vec<Rank>,
}

impl<'a> Descent<'a> {
    pub fn new(overlay: &'a ArchivedOverlay, task: &Task<'_>, climb: &mut Climb) -> Result<Self, Error> {
        climb.run(overlay, &Task { first: &[], bound: Cost::INFINITE, ..*task }, &mut Stats::default())?;
        let mut costs = vec![(Cost::INFINITE, false); overlay.nodes.len()];
        climb.reached().for_each(|(rank, [_, behind])| costs[rank.index()].0 = behind);
        Ok(Self { overlay, costs, ancestors: Vec::new(), branch: Vec::new() })
    }

    fn work_out(&mut self, wanted: Rank) {
        let Self { overlay, costs, ancestors, branch } = self;
        let nodes = overlay.nodes.reader();
        let mut next = Some(wanted);
        while let Some(rank) = next.filter(|&rank| ancestors.get(nodes(rank).depth as usize) != Some(&rank)) {
            branch.push(rank);
            next = nodes(rank).parent.some().filter(|&parent| parent > rank);
        }
        ancestors.truncate(next.map_or(0, |rank| nodes(rank).depth as usize + 1));
        while let Some(rank) = branch.pop() {
            if let (down, false) = costs[rank.index()] {
                let arcs = overlay.arcs.range(nodes(rank).first_up as usize..nodes(rank).first_down as usize);
                let over = arcs.map(|arc| arc.length + costs[ancestors[arc.depth as usize].index()].0);
                costs[rank.index()] = (over.fold(down, Cost::min), true);
            }
            ancestors.push(rank);
        }
    }
}

impl Potential for Descent<'_> {
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        // Only the first node of a route can lie outside the overlay.
        let Some(rank) = self.overlay.ranks.find(node.vertex, node.state) else { return Some(Cost::ZERO) };
        if !self.costs[rank.index()].1 {
            self.work_out(rank);
        }
        Some(self.costs[rank.index()].0).filter(|&cost| cost < Cost::INFINITE)
    }
}
