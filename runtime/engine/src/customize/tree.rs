//! The elimination tree of a product graph.

use super::product_graph::{ProductArc, ProductGraph, TooLarge};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use wayword_formats::{Arc, Column, Id, Ragged, Rank};

/// The most nodes in a cell, unless that would leave a small network with fewer cells than `MIN_CELLS`.
pub const MAX_CELL_NODES: usize = 512;
const MIN_CELLS: usize = 4;

pub struct EliminationTree {
    /// Ranked in postorder.
    pub graph: ProductGraph,
    pub parents: Vec<Rank>,
    pub depths: Vec<u32>,
}

/// Liu's algorithm: a node adopts the roots of its lower neighbours. Each pair has its lower end first.
pub fn parents_of(count: usize, pairs: impl Iterator<Item = [Rank; 2]> + Clone) -> Vec<Rank> {
    let mut parents = vec![Rank::NONE; count];
    let mut skips = vec![Rank::NONE; count];
    for (node, &lower) in Ragged::grouped(count, pairs.map(|[lower, upper]| (upper, lower))).entries() {
        let mut at: Rank = lower;
        while at != node {
            match core::mem::replace(&mut skips[at.index()], node).some() {
                Some(above) => at = above,
                None => parents[core::mem::replace(&mut at, node).index()] = node,
            }
        }
    }
    parents
}

pub fn subtree_sizes(parents: &[Rank]) -> Vec<u32> {
    let mut sizes = vec![1; parents.len()];
    for (node, parent) in parents.iter().enumerate().filter_map(|(node, parent)| Some((node, parent.some()?))) {
        sizes[parent.index()] += sizes[node];
    }
    sizes
}

/// Each node's rank in postorder. Contracting in that order adds the same arcs.
pub fn postorder(parents: &[Rank]) -> Vec<Rank> {
    let sizes = subtree_sizes(parents);
    let mut ranks = vec![Rank::NONE; parents.len()];
    // Where the next child of each node ends; the last entry is for the roots.
    let mut free = vec![parents.len() as u32; parents.len() + 1];
    for node in (0..parents.len()).rev() {
        let end = &mut free[parents[node].index().min(parents.len())];
        ranks[node] = Rank(*end - 1);
        *end -= sizes[node];
        free[node] = ranks[node].0;
    }
    ranks
}

impl EliminationTree {
    /// The graph's arcs stay in their order.
    pub(super) fn with_unsorted_arcs(mut graph: ProductGraph) -> Result<Self, TooLarge> {
        let unordered = parents_of(graph.nodes.len(), graph.arcs.iter().chain(&graph.eased).map(ProductArc::ends));
        let ranks = postorder(&unordered);
        graph.renumber(&ranks);
        let mut parents = vec![Rank::NONE; ranks.len()];
        let mut depths = vec![0; ranks.len()];
        for (&node, parent) in ranks.iter().zip(&unordered).rev() {
            if let Some(parent) = parent.some().map(|parent| ranks[parent.index()]) {
                parents[node.index()] = parent;
                depths[node.index()] = depths[parent.index()] + 1;
            }
        }
        let is_too_deep = depths.iter().any(|&depth| u64::from(depth) >= Arc::DEPTH_MASK / 2);
        if is_too_deep { Err(TooLarge) } else { Ok(Self { graph, parents, depths }) }
    }

    /// It sorts the graph's arcs by their lower end, and then by their upper end.
    pub fn new(graph: ProductGraph) -> Result<Self, TooLarge> {
        let mut tree = Self::with_unsorted_arcs(graph)?;
        tree.sort_arcs();
        Ok(tree)
    }

    fn sort_arcs(&mut self) {
        self.graph.arcs.sort_unstable_by_key(|arc| (arc.ends(), arc.edge, arc.weight));
    }

    /// Puts each edge at its best, and returns whether that has changed any.
    pub(super) fn ease(&mut self) -> bool {
        let has_eased = !self.graph.eased.is_empty();
        if has_eased {
            self.graph.arcs.append(&mut self.graph.eased);
            self.sort_arcs();
        }
        has_eased
    }

    /// The greatest depth, plus one.
    pub fn height(&self) -> u32 {
        self.depths.iter().max().map_or(0, |&depth| depth + 1)
    }

    /// The graph's arcs whose lower end has one of some ranks.
    pub(super) fn arcs_above(&self, ranks: Range<usize>) -> &[ProductArc] {
        let arcs = &self.graph.arcs;
        let rest = &arcs[arcs.partition_point(|arc| arc.ends()[0].index() < ranks.start)..];
        &rest[..rest.iter().take_while(|arc| arc.ends()[0].index() < ranks.end).count()]
    }

    /// Whether nearly every arc of the graph has a twin that leads back at the same cost.
    pub(super) fn is_mostly_symmetric(&self) -> bool {
        let arcs = &self.graph.arcs;
        let are_twins = |pair: &&[ProductArc]| {
            (pair[0].tail, pair[0].head, pair[0].weight) == (pair[1].head, pair[1].tail, pair[1].weight)
        };
        2 * arcs.windows(2).filter(are_twins).count() > arcs.len() / 10 * 9
    }

    /// The new rank of each node that lies above the cells, and `NONE` for the others.
    pub(super) fn upper_ranks(&self) -> Column<Rank, Rank> {
        let most = MAX_CELL_NODES.min(self.parents.len() / MIN_CELLS) as u32;
        let mut count = 0;
        let rank_of = |size: u32| {
            count += u32::from(size > most);
            if size > most { Rank(count - 1) } else { Rank::NONE }
        };
        subtree_sizes(&self.parents).into_iter().map(rank_of).collect()
    }
}
