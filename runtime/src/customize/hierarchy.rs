//! A customized hierarchy, and its two layouts in a blob.

use super::{
    lengths::{DOWN, Shortcut, Threads, UP},
    product_graph::{ProductGraph, TooLarge, ranks_of},
    topology::Topology,
};
use crate::metric::Product;
use alloc::vec::Vec;
use wayword_formats::{
    AllHalves, Arc, Arcs, Bound, Column, Cost, Halves, Id, LowerBounds, Overlay, Ragged, Rank, TreeNode, TreeNodes, ids,
};

/// A topology with its lengths under one metric, less the arcs that are no shortest paths there.
pub struct Hierarchy {
    /// Ranked in postorder.
    pub graph: ProductGraph,
    pub parents: Vec<Rank>,
    pub depths: Vec<u32>,
    /// The arcs that lead `UP` from each node and those that lead `DOWN` to it, sorted by their upper end.
    pub arcs: [Ragged<Rank, Shortcut>; 2],
}

impl Hierarchy {
    pub fn new(graph: ProductGraph, product: Product<'_>, threads: &dyn Threads) -> Result<Self, TooLarge> {
        let topology = Topology::new(graph)?;
        let arcs = topology.customize(product, threads);
        Ok(Self { graph: topology.graph, parents: topology.parents, depths: topology.depths, arcs })
    }

    fn ranks(&self) -> impl DoubleEndedIterator<Item = Rank> + Clone + use<> {
        ids(self.graph.nodes.len())
    }

    pub fn lower_bounds(&self) -> LowerBounds {
        let bound = |arc: &Shortcut| Bound { upper: arc.upper, weight: u32::try_from(arc.cost.0).unwrap_or(u32::MAX) };
        let [up, down] =
            self.arcs.each_ref().map(|arcs| self.ranks().map(|node| arcs[node].iter().map(bound)).collect());
        LowerBounds { ranks: ranks_of(&self.graph.nodes), up, down }
    }

    /// The length of the longest way up from, or down to, any node.
    pub fn longest_climb(&self) -> Cost {
        let mut climbs: Column<Rank, Cost> = Column::filled(Cost::ZERO, self.graph.nodes.len());
        let mut longest = Cost::ZERO;
        for arcs in &self.arcs {
            for node in self.ranks().rev() {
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

    pub fn overlay(&self, product: Product<'_>) -> Result<Overlay, TooLarge> {
        if self.longest_climb() > Arc::MAX_CLIMB {
            return Err(TooLarge);
        }
        let height = self.depths.iter().max().map_or(0, |depth| depth + 1);
        let mut nodes = Column::default();
        let mut end = 0;
        for node in self.ranks() {
            let first_up = end;
            let first_down = end + self.arcs[UP][node].len() as u32;
            end = first_down + self.arcs[DOWN][node].len() as u32;
            let parent = self.parents[node.index()];
            let depth = self.depths[node.index()];
            nodes.push(TreeNode { parent, depth, first_up, first_down });
        }
        nodes.push(TreeNode { parent: Rank::NONE, depth: 0, first_up: end, first_down: end });
        let in_order = self.ranks().flat_map(|node| self.arcs[UP][node].iter().chain(&self.arcs[DOWN][node]));
        let arcs = Arcs::new(in_order.map(|arc| Arc { depth: self.depths[arc.upper.index()], length: arc.cost }));
        Ok(Overlay {
            ranks: ranks_of(&self.graph.nodes),
            halves: AllHalves::new(self.halves(product, &nodes, end).as_slice()),
            nodes: TreeNodes::new(nodes.as_slice()),
            arcs,
            height,
        })
    }

    /// Explains each arc by an edge or by two arcs over the lowest node that will do, which keeps unpacked paths free
    /// of free loops. Both halves of a kept arc are shortest paths, and so are kept too.
    fn halves(&self, product: Product<'_>, nodes: &Column<Rank, TreeNode>, count: u32) -> Column<usize, Halves> {
        const UNEXPLAINED: Halves = Halves { first: u32::MAX, gap: 0 };
        let mut all = Column::filled(UNEXPLAINED, count as usize);
        let mut explain = |tail: Rank, head: Rank, cost: Cost, halves: Halves| {
            let (arcs, upper, first) = match tail < head {
                true => (&self.arcs[UP][tail], head, nodes[tail].first_up),
                false => (&self.arcs[DOWN][head], tail, nodes[head].first_down),
            };
            if let Ok(at) = arcs.binary_search_by_key(&upper, |arc| arc.upper)
                && arcs[at].cost == cost
                && all[first as usize + at] == UNEXPLAINED
            {
                all[first as usize + at] = halves;
            }
        };
        self.graph.arcs.iter().for_each(|arc| {
            explain(arc.tail, arc.head, product.edge(arc.edge).cost(), Halves { first: arc.edge.0, gap: 0 })
        });
        for middle in self.ranks() {
            for (down, into) in (nodes[middle].first_down..).zip(&self.arcs[DOWN][middle]) {
                for (up, onward) in (nodes[middle].first_up..).zip(&self.arcs[UP][middle]) {
                    explain(into.upper, onward.upper, into.cost + onward.cost, Halves { first: down, gap: down - up });
                }
            }
        }
        all
    }
}
