//! The landmark distances of a core's nodes, which guide RAPTOR.

use crate::{
    customize::{ProductGraph, ranks_of},
    index::landmarks::block,
    metric::Node,
    threads::Threads,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Block, Column, CoreId, Id};

/// The unit of the distances, and the distances of `nodes` in the product graph.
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
    // A node that no route passes gets distances that change no bound when it is a goal.
    let unreached = Block { from: [Block::UNREACHABLE; Block::LANES], to: [0; Block::LANES] };
    let of_node = |node: Node| ranks.find(node.vertex, node.state).map_or([unreached; 2], |rank| blocks(rank.index()));
    (steps.unit, nodes.map(of_node).collect())
}
