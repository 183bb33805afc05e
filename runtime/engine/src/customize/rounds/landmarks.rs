//! The landmark distances of a core's nodes, which guide the rounds.

use crate::{
    customize::{ProductGraph, ranks_of},
    index::landmarks::block,
    metric::Node,
    threads::Threads,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Block, Column, CoreId, Id};

/// The unit, and the distances of some nodes of a product graph.
pub fn of_core(
    view: &View<'_>,
    graph: &ProductGraph,
    nodes: impl Iterator<Item = Node>,
    threads: Threads,
) -> (u32, Column<CoreId, [Block; 2]>) {
    let steps = graph.step_graph(view, threads);
    let ranks = ranks_of(&graph.nodes);
    let (_, distances): (Vec<_>, Vec<_>) = steps.spread(2 * Block::LANES).into_iter().unzip();
    let blocks = |node: usize| [0, Block::LANES].map(|first| block(&distances[first..], node));
    // As a goal, a node that no route passes then changes no bound.
    let unreached = Block { from: [Block::UNREACHABLE; Block::LANES], to: [0; Block::LANES] };
    let of_node = |node: Node| ranks.find(node.vertex, node.state).map_or([unreached; 2], |rank| blocks(rank.index()));
    (steps.unit, nodes.map(of_node).collect())
}
