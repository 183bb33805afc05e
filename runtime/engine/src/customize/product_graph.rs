//! A pattern's product graph, written out: the (vertex, state) pairs that a route can enter, and the arcs among them.

use super::{Positions, scope_of};
use crate::{
    index::landmarks::StepGraph,
    metric::{Node, Product},
    pattern::Automaton,
    threads::Threads,
    view::View,
};
use alloc::{vec, vec::Vec};
use wayword_formats::{ArchivedTimetable, EdgeId, Id, Layer, Layers, Moment, Ragged, Rank, Ranked, Ranks, Scope, ids};

/// Vertices times states. Each takes a bit while the pairs are found.
const MAX_PAIRS: u64 = 1 << 33;

/// How large an overlay may grow while it is built.
#[derive(Clone, Copy)]
pub struct SizeLimits {
    pub(super) nodes: usize,
    /// Of the whole overlay, and of any part that is in memory at once.
    pub(super) arcs: usize,
    pub(super) held_arcs: usize,
    pub(super) triangles: u64,
}

impl SizeLimits {
    pub(super) const NONE: Self =
        Self { nodes: usize::MAX, arcs: usize::MAX, held_arcs: usize::MAX, triangles: u64::MAX };

    /// The limits of a build. They stop a pattern that explodes, and leave a plain one room on the largest network.
    pub fn most(view: &View<'_>) -> Self {
        let vertices = view.graph.vertex_count();
        Self {
            nodes: vertices.max(30_000_000),
            arcs: vertices.saturating_mul(6).max(250_000_000),
            held_arcs: usize::MAX,
            // The lower limit is a few minutes of customizing on one processor.
            triangles: (vertices as u64 * 10_000).max(100_000_000_000),
        }
    }

    /// Tightens the limits to about `bytes`. The rounds need their whole hierarchy in memory. Any other overlay is customized a
    /// region at a time, so that its arcs are soon packed and its nodes take most of the memory.
    pub fn within(self, bytes: usize, automaton: &Automaton) -> Self {
        let [per_node, per_arc] = if automaton.layers().has(Layer::Ride) { [400, 80] } else { [128, 12] };
        Self {
            nodes: self.nodes.min(bytes / per_node),
            arcs: self.arcs.min(bytes / per_arc),
            held_arcs: bytes / 80,
            ..self
        }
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
    /// The edge's least weight under the product's metric.
    pub weight: u32,
}

impl ProductArc {
    /// The lower end, and the upper one.
    #[inline]
    pub fn ends(&self) -> [Rank; 2] {
        [self.tail.min(self.head), self.tail.max(self.head)]
    }
}

/// How much of each overlay is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    AboveCells,
}

impl Extent {
    /// An overlay has only the vertices before this one. Without rides, no route passes through a stop. So the stops can
    /// be left to the search of cells, and the overlay is then the same under any timetable.
    pub fn vertex_bound(self, view: &View<'_>, scope: Scope) -> usize {
        let streets = view.graph.derived.filter(|_| self == Self::AboveCells && !scope.layers.has(Layer::Ride));
        streets.map_or(view.graph.vertex_count(), |streets| streets.vertex_count() as usize)
    }
}

pub struct ProductGraph {
    /// By rank.
    pub nodes: Vec<Node>,
    /// Without loops, which no best route uses.
    pub arcs: Vec<ProductArc>,
    /// The arcs that are open only under some conditions, or shorter then, each at its best. They count for the elimination
    /// tree, so that one tree serves all conditions.
    pub(super) eased: Vec<ProductArc>,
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

fn enterable(product: Product<'_>, bound: usize, limits: SizeLimits) -> Result<Vec<Node>, TooLarge> {
    let graph = product.view.graph;
    let states = product.automaton.state_count();
    if graph.vertex_count() as u64 * states as u64 > MAX_PAIRS.min(limits.nodes as u64 * 512) {
        return Err(TooLarge);
    }
    let mut is_found = vec![0u64; (graph.vertex_count() * states).div_ceil(64)];
    let mut nodes = Vec::new();
    let mut enter = |head: Node, nodes: &mut Vec<Node>| {
        let bit = head.state.index() * graph.vertex_count() + head.vertex.index();
        if head.vertex.index() < bound && is_found[bit / 64] >> (bit % 64) & 1 == 0 {
            is_found[bit / 64] |= 1 << (bit % 64);
            nodes.push(head);
        }
    };
    let layers = if product.automaton.has_visits() { Layers::ALL } else { product.automaton.start_layers };
    let can_start = |&vertex: &_| layers.has(graph.layer(vertex)) || !graph.is_on_streets(vertex);
    let starts = ids(bound).filter(can_start).filter(|&vertex| graph.role(vertex).starts());
    // A point without a street nearby may enter a stop's gate by a straight walk.
    let walked = product.view.facts.footpath.some().and_then(|class| product.automaton.step(Automaton::START, class));
    let is_gate = |vertex| {
        graph.layer(vertex) == Layer::Walk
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
    /// The whole graph, ranked by vertex.
    pub fn unordered(product: Product<'_>, threads: Threads) -> Result<Self, TooLarge> {
        Self::of(product, &Positions::default(), Extent::Whole, threads)
    }

    /// Ranks follow the vertices' positions, with a vertex's states next to each other.
    pub fn of(product: Product<'_>, positions: &Positions, extent: Extent, threads: Threads) -> Result<Self, TooLarge> {
        Self::within(product, positions, extent, SizeLimits::most(product.view), threads)
    }

    pub fn within(
        product: Product<'_>,
        positions: &Positions,
        extent: Extent,
        limits: SizeLimits,
        threads: Threads,
    ) -> Result<Self, TooLarge> {
        /// The threads share this many nodes at a time.
        const BATCH: usize = 1 << 18;
        let bound = extent.vertex_bound(product.view, scope_of(product.automaton));
        let at_best = product.view.at(Moment::Best);
        let has_terms = at_best.conditions().is_some_and(|conditions| !conditions.terms.is_empty());
        let lenient = if has_terms { Product { view: &at_best, ..product } } else { product };
        let mut nodes = enterable(lenient, bound, limits)?;
        nodes.sort_unstable_by_key(|&node| (positions.of(node.vertex), node));
        let ranks = ranks_of(&nodes);
        let rank_of = |node: Node| {
            let states = &ranks.lists[(node.vertex.0 - ranks.first_vertex) as usize];
            states[states.partition_point(|ranked| ranked.state < node.state)].rank
        };
        let arcs_of = |share: &[Node]| {
            let mut arcs = Vec::new();
            for &node in share {
                let tail = rank_of(node);
                lenient.arcs_from(node, |id, edge, head| {
                    if head == node || head.vertex.index() >= bound {
                        return;
                    }
                    let best = ProductArc { tail, head: rank_of(head), edge: id, weight: edge.weight };
                    let weight = match has_terms && at_best.graph.has_terms(id) {
                        true => Some(product.edge(id)).filter(|own| own.class == edge.class).map(|own| own.weight),
                        false => Some(best.weight),
                    };
                    arcs.extend(weight.map(|weight| (ProductArc { weight, ..best }, false)));
                    arcs.extend((weight != Some(best.weight)).then_some((best, true)));
                });
            }
            arcs
        };
        let mut arcs = Vec::new();
        let mut eased = Vec::new();
        for (arc, is_eased) in nodes.chunks(BATCH).flat_map(|batch| threads.flat_map(batch, arcs_of)) {
            if is_eased { &mut eased } else { &mut arcs }.push(arc);
        }
        Ok(Self { nodes, arcs, eased, limits })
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
        let [arcs, eased] = [&self.arcs, &self.eased].map(|arcs| arcs.iter().filter_map(renumbered).collect());
        Self { nodes, arcs, eased, limits: self.limits }
    }

    /// The graph on which landmark distances are measured.
    pub fn step_graph(&self, view: &View<'_>, threads: Threads) -> StepGraph {
        let sites = self.nodes.iter().map(|node| view.graph.site(node.vertex)).collect();
        let arcs = self.arcs.iter().map(|arc| (arc.tail.0, arc.head.0, view.graph.passage(arc.edge).weight));
        StepGraph::new(sites, arcs, threads)
    }

    /// Moves each node to `ranks[its rank]`.
    pub(super) fn renumber(&mut self, ranks: &[Rank]) {
        let old = self.nodes.clone();
        old.into_iter().zip(ranks).for_each(|(node, rank)| self.nodes[rank.index()] = node);
        for arc in self.arcs.iter_mut().chain(&mut self.eased) {
            arc.tail = ranks[arc.tail.index()];
            arc.head = ranks[arc.head.index()];
        }
    }
}
