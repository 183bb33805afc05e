//! Turns the lower bounds of formats 1 and 2 into an overlay.
//!
//! Those formats lack the elimination tree, so it is computed from their arcs. Each arc then leads to an ancestor.

use super::{DOWN, EliminationTree, ProductArc, ProductGraph, Shortcut, SizeLimits, UP, layout::Layout};
use crate::metric::Node;
use alloc::{vec, vec::Vec};
use wayword_formats::{
    Cost, EdgeId, Id, Ragged, Rank, State, VertexId,
    container::{Buffer, Section},
    format2::ArchivedListedBounds,
    ids,
};

pub fn migrated_lower_bounds(old: &ArchivedListedBounds) -> Option<Buffer> {
    let count = old.up.len();
    let mut nodes = vec![Node { vertex: VertexId(0), state: State(0) }; count];
    for (vertex, state, rank) in old.ranks.entries() {
        *nodes.get_mut(rank.index())? = Node { vertex, state };
    }
    let mut arcs = Vec::new();
    for (side, lists) in [&old.up, &old.down].into_iter().enumerate() {
        for (lower, bound) in ids::<Rank>(count).flat_map(|lower| lists.of(lower).map(move |bound| (lower, bound))) {
            let [tail, head] = if side == UP { [lower, bound.upper] } else { [bound.upper, lower] };
            arcs.push(ProductArc { tail, head, edge: EdgeId::NONE, weight: bound.weight });
        }
    }
    let tree =
        EliminationTree::with_unsorted_arcs(ProductGraph { nodes, arcs, eased: Vec::new(), limits: SizeLimits::NONE })
            .ok()?;
    let listed = tree.graph.arcs.iter().map(|arc| {
        let [lower, upper] = arc.ends();
        (2 * lower.index() + usize::from(arc.tail != lower), Shortcut { upper, cost: Cost(arc.weight.into()) })
    });
    let lists: Ragged<usize, Shortcut> = Ragged::grouped(2 * count, listed);
    let mut layout = Layout::new(&tree, None, false).for_lower_bounds();
    for node in ids::<Rank>(count) {
        layout.add(node, [UP, DOWN].map(|side| &lists[2 * node.index() + side]));
    }
    layout.into_lower_bounds().archive()
}
