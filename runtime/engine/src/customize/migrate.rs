//! Turns the lower bounds of formats 1 and 2 into an overlay.
//!
//! Those formats lack the elimination tree, so it is computed from their arcs. Each arc then leads to an ancestor.

use super::{Hierarchy, ProductArc, ProductGraph, Shortcut, SizeLimits, topology::elimination_tree};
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
    let mut sides_and_costs = Vec::new();
    for (side, lists) in [&old.up, &old.down].into_iter().enumerate() {
        for (tail, bound) in ids::<Rank>(count).flat_map(|tail| lists.of(tail).map(move |bound| (tail, bound))) {
            arcs.push(ProductArc { tail, head: bound.upper, edge: EdgeId::NONE });
            sides_and_costs.push((side, Cost(bound.weight.into())));
        }
    }
    let mut graph = ProductGraph { nodes, arcs, limits: SizeLimits::NONE };
    let (parents, depths) = elimination_tree(&mut graph).ok()?;
    let arcs = core::array::from_fn(|wanted| {
        let listed = graph.arcs.iter().zip(&sides_and_costs).filter(|(_, (side, _))| *side == wanted);
        Ragged::grouped(count, listed.map(|(arc, &(_, cost))| (arc.tail, Shortcut { upper: arc.head, cost })))
    });
    Hierarchy { graph, parents, depths, arcs }.lower_bounds().archive()
}
