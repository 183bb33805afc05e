//! A customized hierarchy, and its layout in a blob.

use super::product_graph::{ProductGraph, TooLarge, ranks_of};
use crate::metric::Product;
use alloc::vec::Vec;
use wayword_formats::{
    AllHalves, Arc, Arcs, Column, Cost, Halves, Id, LowerBounds, Overlay, Ragged, Rank, TreeNode, TreeNodes, ids,
};

pub const UP: usize = 0;
pub const DOWN: usize = 1;

/// An arc between a node and one of its ancestors.
#[derive(Clone, Copy)]
pub struct Shortcut {
    pub upper: Rank,
    pub cost: Cost,
}

/// A topology with its lengths under one metric, without the arcs that are not shortest paths under that metric.
pub struct Hierarchy {
    /// Ranked in postorder.
    pub graph: ProductGraph,
    pub parents: Vec<Rank>,
    pub depths: Vec<u32>,
    /// The arcs that lead `UP` from each node and those that lead `DOWN` to it, sorted by their upper end.
    pub arcs: [Ragged<Rank, Shortcut>; 2],
}

impl Hierarchy {
    fn ranks(&self) -> impl DoubleEndedIterator<Item = Rank> + Clone + use<> {
        ids(self.graph.nodes.len())
    }

    /// Lengths are capped, which keeps them lower bounds.
    pub fn lower_bounds(&self) -> LowerBounds {
        LowerBounds(self.laid_out(Cost(u32::MAX.into()), |_| AllHalves::new(&[])))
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
        Ok(self.laid_out(Cost::INFINITE, |nodes| AllHalves::new(self.halves(product, nodes).as_slice())))
    }

    fn laid_out(&self, longest: Cost, halves: impl FnOnce(&Column<Rank, TreeNode>) -> AllHalves) -> Overlay {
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
        let arcs =
            Arcs::new(in_order.map(|arc| Arc { depth: self.depths[arc.upper.index()], length: arc.cost.min(longest) }));
        Overlay {
            ranks: ranks_of(&self.graph.nodes),
            halves: halves(&nodes),
            nodes: TreeNodes::new(nodes.as_slice()),
            arcs,
            height,
        }
    }

    /// Finds what each arc unpacks to: an edge, or two arcs over the lowest possible middle node, which keeps unpacked
    /// paths free of zero-cost loops. Both halves of a kept arc are shortest paths, and so are kept too.
    fn halves(&self, product: Product<'_>, nodes: &Column<Rank, TreeNode>) -> Column<usize, Halves> {
        const UNEXPLAINED: Halves = Halves { first: u32::MAX, gap: 0 };
        let mut all = Column::filled(UNEXPLAINED, self.arcs.iter().map(|arcs| arcs.items.len()).sum());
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
        for arc in &self.graph.arcs {
            explain(arc.tail, arc.head, product.edge(arc.edge).cost(), Halves { first: arc.edge.0, gap: 0 });
        }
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
