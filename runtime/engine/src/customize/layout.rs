//! Lays out an overlay's nodes and arcs as a blob holds them, a node at a time.

use super::{DOWN, EliminationTree, Extent, Shortcut, TooLarge, UP, ranks_of};
use alloc::{vec, vec::Vec};
use wayword_formats::{
    AllHalves, Arc, ArcId, ArcIds, ArcsWriter, Column, Cost, HalvesWriter, Id, LowerBounds, Overlay, Rank, TreeNode,
    TreeNodes,
};

pub(super) struct Layout<'a> {
    tree: &'a EliminationTree,
    /// `None` if all nodes are stored.
    upper_ranks: Option<Column<Rank, Rank>>,
    pub ids: ArcIds,
    /// Longer arcs are cut to this.
    longest_arc: Cost,
    nodes: Vec<TreeNode>,
    arcs: ArcsWriter,
    /// By depth, the longest way up to each ancestor of the latest node, and down from it.
    climbs: Vec<[Cost; 2]>,
    longest_climb: Cost,
}

impl<'a> Layout<'a> {
    pub fn new(tree: &'a EliminationTree, upper_ranks: Option<Column<Rank, Rank>>, has_symmetric_nodes: bool) -> Self {
        Self {
            tree,
            upper_ranks,
            ids: ArcIds { has_symmetric_nodes },
            longest_arc: Arc::MAX_CLIMB,
            nodes: Vec::new(),
            arcs: ArcsWriter::new(tree.height()),
            climbs: vec![[Cost::ZERO; 2]; tree.height() as usize],
            longest_climb: Cost::ZERO,
        }
    }

    pub fn of_extent(tree: &'a EliminationTree, extent: Extent) -> Self {
        // With symmetric nodes every arc has two rows of halves, which pays only if most are shared.
        Self::new(tree, (extent == Extent::AboveCells).then(|| tree.upper_ranks()), tree.is_mostly_symmetric())
    }

    /// Caps the lengths, which keeps them lower bounds.
    pub fn for_lower_bounds(self) -> Self {
        Self { longest_arc: Cost(u32::MAX.into()), ..self }
    }

    /// `None` for a node of a cell that is left out.
    fn stored_rank(&self, node: Rank) -> Option<Rank> {
        self.upper_ranks.as_ref().map_or(node, |ranks| ranks[node]).some()
    }

    pub fn stores(&self, node: Rank) -> bool {
        self.stored_rank(node).is_some()
    }

    pub fn id_count(&self) -> ArcId {
        self.ids.of(self.arcs.count(), false)
    }

    /// Adds the next node in postorder, and returns the position of its first arc on each side. `None` if it is left out.
    pub fn add(&mut self, node: Rank, lists: [&[Shortcut]; 2]) -> Option<[usize; 2]> {
        self.stored_rank(node)?;
        let depth = self.tree.depths[node.index()];
        let is_symmetric = self.ids.has_symmetric_nodes && lists[UP] == lists[DOWN];
        let first_up = self.arcs.count();
        let first_down = if is_symmetric { first_up } else { first_up + lists[UP].len() };
        let climbed = core::mem::take(&mut self.climbs[depth as usize]);
        for (side, list) in lists.into_iter().enumerate() {
            self.longest_climb = self.longest_climb.max(climbed[side]);
            for arc in list {
                let depth = self.tree.depths[arc.upper.index()];
                let climb = &mut self.climbs[depth as usize][side];
                *climb = (climbed[side] + arc.cost).min(Cost::INFINITE).max(*climb);
                if side == UP || !is_symmetric {
                    self.arcs.push(Arc { depth, length: arc.cost.min(self.longest_arc) });
                }
            }
        }
        self.nodes.push(TreeNode {
            parent: self.tree.parents[node.index()].some().and_then(|up| self.stored_rank(up)).unwrap_or(Rank::NONE),
            depth,
            first_up: first_up as u32,
            first_down: if is_symmetric { (first_up as u32).wrapping_sub(1) } else { first_down as u32 },
        });
        Some([first_up, first_down])
    }

    fn finish(mut self, halves: AllHalves) -> Overlay {
        let height = self.nodes.iter().map(|node| node.depth + 1).max().unwrap_or(0);
        let end = self.arcs.count() as u32;
        self.nodes.push(TreeNode { parent: Rank::NONE, depth: 0, first_up: end, first_down: end });
        let nodes = TreeNodes::new(&core::mem::take(&mut self.nodes));
        let all = self.tree.graph.nodes.iter().enumerate();
        let stored = Vec::from_iter(all.filter(|&(rank, _)| self.stores(Rank::new(rank))).map(|(_, &node)| node));
        Overlay { ranks: ranks_of(&stored), nodes, arcs: self.arcs.finish(), halves, height }
    }

    pub fn into_overlay(self, halves: AllHalves) -> Result<Overlay, TooLarge> {
        let id_count = (self.arcs.count() as u64) << u32::from(self.ids.has_symmetric_nodes);
        let fits = self.longest_climb <= Arc::MAX_CLIMB && id_count < u32::MAX.into();
        if fits { Ok(self.finish(halves)) } else { Err(TooLarge) }
    }

    pub fn into_lower_bounds(self) -> LowerBounds {
        LowerBounds(self.finish(HalvesWriter::default().finish()))
    }
}
