//! A customized hierarchy, whole in memory, for the indexes that are made from it.

use super::{ArcsOf, EliminationTree, ProductGraph, Shortcut, TooLarge, regions::customize};
use crate::threads::Threads;
use wayword_formats::{Column, Cost, Ragged, Rank, ids};

/// A topology with its lengths under one metric, without the arcs that are not shortest paths under that metric.
pub struct Hierarchy {
    pub tree: EliminationTree,
    /// The arcs that lead `UP` from each node and those that lead `DOWN` to it, sorted by their upper end.
    pub arcs: [Ragged<Rank, Shortcut>; 2],
}

impl Hierarchy {
    pub fn new(graph: ProductGraph, threads: Threads) -> Result<Self, TooLarge> {
        let tree = EliminationTree::new(graph)?;
        let mut arcs: [Ragged<Rank, Shortcut>; 2] = Default::default();
        customize(&tree, threads, &mut |node, arcs_of: ArcsOf<'_>| {
            for (side, lists) in arcs.iter_mut().enumerate() {
                lists.push(arcs_of(side, node).iter().copied());
            }
        })?;
        Ok(Self { tree, arcs })
    }

    /// The length of the longest way up from, or down to, any node.
    pub fn longest_climb(&self) -> Cost {
        let mut climbs: Column<Rank, Cost> = Column::filled(Cost::ZERO, self.tree.parents.len());
        let mut longest = Cost::ZERO;
        for arcs in &self.arcs {
            for node in ids::<Rank>(climbs.len()).rev() {
                climbs[node] = arcs[node]
                    .iter()
                    .map(|arc| (arc.cost + climbs[arc.upper]).min(Cost::INFINITE))
                    .max()
                    .unwrap_or_default();
                longest = longest.max(climbs[node]);
            }
        }
        longest
    }
}
