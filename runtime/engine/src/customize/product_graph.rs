//! A pattern's product graph, written out: the (vertex, state) pairs that a route can enter, and the arcs among them.
//!
//! It holds no costs. An arc names its edge, and a metric says what that costs.

use crate::{
    index::landmarks::StepGraph,
    metric::{Node, Product},
    pattern::Automaton,
    threads::Threads,
    view::View,
};
use alloc::{vec, vec::Vec};
use wayword_formats::{ArchivedTimetable, EdgeId, Id, Layer, Ragged, Rank, Ranked, Ranks, VertexId, ids};

/// Vertices times states. Each takes a bit while the pairs are found.
const MAX_PAIRS: u64 = 1 << 33;

/// How large an overlay may grow while it is built.
#[derive(Clone, Copy)]
pub struct SizeLimits {
    pub(super) nodes: usize,
    pub(super) arcs: usize,
    pub(super) triangles: u64,
}

impl SizeLimits {
    pub(super) const NONE: Self = Self { nodes: usize::MAX, arcs: usize::MAX, triangles: u64::MAX };

    /// The bytes that a node and an arc take during customization.
    const BYTES: [usize; 2] = [200, 40];

    /// The limits of a build. They stop a pattern that explodes, and leave a plain one room on the largest network.
    pub fn most(view: &View<'_>) -> Self {
        let vertices = view.graph.roles.len();
        Self {
            nodes: vertices.max(30_000_000),
            arcs: vertices.saturating_mul(6).clamp(250_000_000, 1_000_000_000),
            // The lower limit is a few minutes of customizing on one processor.
            triangles: (vertices as u64 * 10_000).max(100_000_000_000),
        }
    }

    /// Tightens the limits so that nodes and arcs each take at most half of `bytes`.
    pub fn within(self, bytes: usize) -> Self {
        let [nodes, arcs] = Self::BYTES.map(|each| bytes / 2 / each);
        Self { nodes: nodes.min(self.nodes), arcs: arcs.min(self.arcs), ..self }
    }
}

/// An index would pass one of its limits.
#[derive(Debug)]
pub struct TooLarge;

#[derive(Clone, Copy)]
pub struct ProductArc {
    pub tail: Rank,
    pub head: Rank,
    pub edge: EdgeId,
}

pub struct ProductGraph {
    /// By rank.
    pub nodes: Vec<Node>,
    /// Without loops, which no best route uses.
    pub arcs: Vec<ProductArc>,
    pub(super) limits: SizeLimits,
}

/// The lookup from a node to its position in `nodes`.
pub fn ranks_of(nodes: &[Node]) -> Ranks {
    let vertices = nodes.iter().map(|node| node.vertex.index());
    let first = vertices.clone().min().unwrap_or(0);
    let end = vertices.max().map_or(0, |last| last + 1);
    let ranked = nodes
        .iter()
        .zip(ids(nodes.len()))
        .map(|(node, rank)| (node.vertex.index() - first, Ranked { rank, state: node.state }));
    Ranks { first_vertex: first as u32, lists: Ragged::grouped(end - first, ranked) }
}

fn enterable(product: Product<'_>, limits: SizeLimits) -> Result<Vec<Node>, TooLarge> {
    let graph = product.view.graph;
    let states = product.automaton.state_count();
    if graph.roles.len() as u64 * states as u64 > MAX_PAIRS.min(limits.nodes as u64 * 512) {
        return Err(TooLarge);
    }
    let mut is_found = vec![0u64; (graph.roles.len() * states).div_ceil(64)];
    let mut nodes = Vec::new();
    let mut enter = |head: Node, nodes: &mut Vec<Node>| {
        let bit = head.state.index() * graph.roles.len() + head.vertex.index();
        if is_found[bit / 64] >> (bit % 64) & 1 == 0 {
            is_found[bit / 64] |= 1 << (bit % 64);
            nodes.push(head);
        }
    };
    let starts = ids(graph.roles.len()).filter(|&vertex| graph.roles.at(vertex).starts());
    // A point without a street nearby may enter a stop's gate by a straight walk.
    let walked = product.view.facts.footpath.some().and_then(|class| product.automaton.step(Automaton::START, class));
    let is_gate = |vertex| {
        graph.roles.at(vertex).layer() == Layer::Walk
            && product.view.timetable.is_some_and(|timetable| timetable.exit(vertex).is_some())
    };
    for vertex in starts {
        product.arcs_from(Node { vertex, state: Automaton::START }, |_, _, head| enter(head, &mut nodes));
        if let Some(state) = walked.filter(|_| is_gate(vertex)) {
            enter(Node { vertex, state }, &mut nodes);
        }
    }
    let mut done = 0;
    while let Some(&node) = nodes.get(done) {
        product.arcs_from(node, |_, _, head| enter(head, &mut nodes));
        done += 1;
        if nodes.len() > limits.nodes {
            return Err(TooLarge);
        }
    }
    Ok(nodes)
}

impl ProductGraph {
    /// Ranks follow the vertices' positions, with a vertex's states next to each other.
    pub fn of(product: Product<'_>, position: impl Fn(VertexId) -> u32) -> Result<Self, TooLarge> {
        Self::within(product, position, SizeLimits::most(product.view))
    }

    pub fn within(
        product: Product<'_>,
        position: impl Fn(VertexId) -> u32,
        limits: SizeLimits,
    ) -> Result<Self, TooLarge> {
        let mut nodes = enterable(product, limits)?;
        nodes.sort_by_cached_key(|&node| (position(node.vertex), node));
        let ranks = ranks_of(&nodes);
        let mut arcs = Vec::new();
        for (tail, &node) in ids(nodes.len()).zip(&nodes) {
            product.arcs_from(node, |id, _, head| {
                let states = &ranks.lists[(head.vertex.0 - ranks.first_vertex) as usize];
                let head = states[states.partition_point(|ranked| ranked.state < head.state)].rank;
                if head != tail {
                    arcs.push(ProductArc { tail, head, edge: id });
                }
            });
        }
        Ok(Self { nodes, arcs, limits })
    }

    /// A copy of the graph without the nodes aboard a vehicle, and so without rides.
    pub fn without_rides(&self, timetable: &ArchivedTimetable) -> Self {
        let mut nodes = Vec::new();
        let mut ranks = vec![None; self.nodes.len()];
        for (old, &node) in self.nodes.iter().enumerate().filter(|(_, node)| !timetable.is_aboard(node.vertex)) {
            ranks[old] = Some(Rank::new(nodes.len()));
            nodes.push(node);
        }
        let renumbered = |arc: &ProductArc| {
            Some(ProductArc { tail: ranks[arc.tail.index()]?, head: ranks[arc.head.index()]?, ..*arc })
        };
        Self { nodes, arcs: self.arcs.iter().filter_map(renumbered).collect(), limits: self.limits }
    }

    /// The graph on which landmark distances are measured.
    pub fn step_graph(&self, view: &View<'_>, threads: Threads) -> StepGraph {
        let sites = self.nodes.iter().map(|node| view.graph.sites.at(node.vertex)).collect();
        let arcs = self.arcs.iter().map(|arc| (arc.tail.0, arc.head.0, view.graph.edge(arc.edge).weight));
        StepGraph::new(sites, arcs, threads)
    }

    /// Moves each node to `ranks[its rank]`.
    pub(super) fn renumber(&mut self, ranks: &[Rank]) {
        let old = self.nodes.clone();
        old.into_iter().zip(ranks).for_each(|(node, rank)| self.nodes[rank.index()] = node);
        self.arcs.iter_mut().for_each(|arc| (arc.tail, arc.head) = (ranks[arc.tail.index()], ranks[arc.head.index()]));
    }
}
