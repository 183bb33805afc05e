//! The multi-level overlay of one pattern: its product graph, contracted along a nested dissection.
//!
//! Ranks number the elimination tree in postorder, so a subtree is a range of ranks that ends at its root.

use crate::{
    AllHalves, Arc, ArchivedShortened, Arcs, Column, EdgeId, Framed, GraphView, Id, Narrow, Ragged, Rank, State,
    TreeNodes, VertexId, container::Section, packed::fields,
};
use core::ops::{Deref, Range};
use rkyv::{Archive, Serialize};

/// Which (vertex, state) pairs an index covers, and under which rank.
#[derive(Archive, Serialize, Default)]
pub struct Ranks {
    /// The vertex of the first list.
    pub first_vertex: u32,
    #[rkyv(with = Framed)]
    pub lists: Ragged<usize, Ranked>,
}

#[derive(Clone, Copy, Debug)]
pub struct Ranked {
    pub rank: Rank,
    pub state: State,
}

fields!(Ranked: |row| [row.rank.0, row.state.0.into()], |[rank, state]| Self { rank: Rank(rank), state: State(state as u16) });

impl Ranks {
    pub fn find(&self, vertex: VertexId, state: State) -> Option<Rank> {
        let list = vertex.index().checked_sub(self.first_vertex as usize).filter(|&list| list < self.lists.len())?;
        self.lists[list].iter().find(|ranked| ranked.state == state).map(|ranked| ranked.rank)
    }
}

impl ArchivedRanks {
    pub fn entries(&self) -> impl Iterator<Item = (VertexId, State, Rank)> {
        (0..self.lists.len()).flat_map(move |list| {
            let vertex = VertexId(self.first_vertex.to_native() + list as u32);
            self.lists.of(list).map(move |ranked| (vertex, ranked.state, ranked.rank))
        })
    }

    #[inline]
    pub fn find(&self, vertex: VertexId, state: State) -> Option<Rank> {
        let list = vertex.0.checked_sub(self.first_vertex.to_native())? as usize;
        let mut ranked = (list < self.lists.len()).then(|| self.lists.of(list))?;
        ranked.find(|ranked| ranked.state == state).map(|ranked| ranked.rank)
    }
}

/// The overlay of a pattern without delays. Any rides are left out; see [`crate::Rounds`].
#[derive(Archive, Serialize)]
pub struct Overlay {
    pub ranks: Ranks,
    /// A node for each rank, and one more that marks where the last rank's arcs end.
    pub nodes: TreeNodes,
    /// For each rank, the arcs that leave it for an ancestor, then those that reach it from one.
    pub arcs: Arcs,
    /// For each [`ArcId`], what it is made of.
    pub halves: AllHalves,
    /// The greatest depth, plus one.
    pub height: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct TreeNode {
    pub parent: Rank,
    pub depth: u32,
    pub first_up: u32,
    /// One less than `first_up`, modulo 2³², if the node has one list of arcs for both directions.
    pub first_down: u32,
}

impl TreeNode {
    #[inline(always)]
    pub fn is_symmetric(self) -> bool {
        self.first_down.wrapping_add(1) == self.first_up
    }

    /// The positions of its arcs up or down. `next` gives the node of the next rank.
    #[inline(always)]
    pub fn arcs(self, is_down: bool, next: impl FnOnce() -> Self) -> Range<usize> {
        let is_symmetric = self.is_symmetric();
        let first = if is_down && !is_symmetric { self.first_down } else { self.first_up };
        let end = if is_down || is_symmetric { next().first_up } else { self.first_down };
        first as usize..end as usize
    }
}

/// An arc in one direction. It is the arc's position or, in an overlay with symmetric nodes, twice that and one more
/// for the way down.
pub type ArcId = u32;

/// How an overlay numbers its arcs.
#[derive(Clone, Copy)]
pub struct ArcIds {
    pub has_symmetric_nodes: bool,
}

impl ArcIds {
    #[inline]
    pub fn of(self, position: usize, is_down: bool) -> ArcId {
        if self.has_symmetric_nodes { 2 * position as u32 + u32::from(is_down) } else { position as u32 }
    }

    pub fn position(self, id: ArcId) -> usize {
        id as usize >> u32::from(self.has_symmetric_nodes)
    }

    /// `node` is the arc's lower end.
    pub fn is_down(self, id: ArcId, node: TreeNode) -> bool {
        if self.has_symmetric_nodes { id % 2 == 1 } else { id >= node.first_down }
    }
}

fields!(TreeNode:
    |node| [node.parent.0, node.depth, node.first_up, node.first_down],
    |[parent, depth, first_up, first_down]| Self { parent: Rank(parent), depth, first_up, first_down }
);

/// What an arc is made of: an edge, or an arc down to a lower node and then one up from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Halves {
    /// The edge, or the arc down.
    pub first: u32,
    /// How much less than `first` the id of the arc up is, modulo 2³², or 0 for an edge.
    pub gap: u32,
}

fields!(Halves: |halves| [halves.first, halves.gap], |[first, gap]| Self { first, gap });

impl ArchivedOverlay {
    #[inline]
    pub fn arc_ids(&self) -> ArcIds {
        ArcIds { has_symmetric_nodes: self.halves.len() > self.arcs.count().unwrap_or(0) }
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len().saturating_sub(1)
    }
}

/// For a pattern whose costs depend on time: the overlay of each edge's least cost, with the same bytes as an [`Overlay`].
/// It has no halves, since it is never unpacked.
#[derive(Archive, Serialize)]
pub struct LowerBounds(pub Overlay);

/// An overlay without its *cells*, which are the small subtrees of the elimination tree. A query searches the graph there.
///
/// An arc that has no halves above the cells has the number of its path as its `first`.
#[derive(Archive, Serialize)]
pub struct UpperOverlay {
    pub paths: CellPaths,
    pub overlay: Overlay,
}

/// Like [`LowerBounds`], without the cells.
#[derive(Archive, Serialize)]
pub struct UpperLowerBounds(pub UpperOverlay);

/// Paths of the graph, each as its first vertex and the position of each edge among those that leave its tail.
#[derive(Archive, Serialize, Default)]
pub struct CellPaths {
    /// One more marks where the last path's digits end.
    #[rkyv(with = Framed)]
    pub starts: Column<usize, PathStart>,
    /// A position is the sum of its digits, all but the last of which are [`CellPaths::CARRY`].
    #[rkyv(with = Narrow)]
    pub digits: Column<usize, u32>,
}

impl CellPaths {
    /// Few junctions have more ways on, so a digit takes two bits.
    pub const CARRY: u32 = 3;

    pub fn push_position(&mut self, position: usize) {
        for _ in 0..position / Self::CARRY as usize {
            self.digits.push(Self::CARRY);
        }
        self.digits.push(position as u32 % Self::CARRY);
    }
}

#[derive(Clone, Copy, Debug)]
pub struct PathStart {
    pub vertex: VertexId,
    pub first_digit: u32,
}

fields!(PathStart: |row| [row.vertex.0, row.first_digit], |[vertex, first_digit]| Self { vertex: VertexId(vertex), first_digit });

impl ArchivedCellPaths {
    /// Shows `visit` the edges of a path. `None` if the blob lacks the path, or one of its edges.
    pub fn follow(&self, graph: &GraphView<'_>, number: usize, visit: &mut dyn FnMut(EdgeId)) -> Option<()> {
        let PathStart { mut vertex, first_digit } = self.starts.get(number)?;
        let end = self.starts.get(number + 1)?.first_digit;
        let mut position = 0;
        for digit in self.digits.range(first_digit as usize..end as usize) {
            position += digit as usize;
            if digit != CellPaths::CARRY {
                let id = graph.edge_ids_from(vertex).nth(core::mem::take(&mut position))?;
                vertex = graph.head(id);
                visit(id);
            }
        }
        Some(())
    }
}

/// An overlay as a query reads it, whole or without its cells.
#[derive(Clone, Copy)]
pub struct OverlayView<'a> {
    overlay: &'a ArchivedOverlay,
    /// `None` for a whole overlay.
    pub paths: Option<&'a ArchivedCellPaths>,
    /// With these further arcs, its distances are only lower bounds.
    pub shortened: Option<&'a ArchivedShortened>,
}

impl<'a> OverlayView<'a> {
    pub fn whole(bytes: &'a [u8]) -> Option<Self> {
        Some(Self { overlay: Overlay::access(bytes)?, paths: None, shortened: None })
    }

    pub fn upper(bytes: &'a [u8]) -> Option<Self> {
        let upper = UpperOverlay::access(bytes)?;
        Some(Self { overlay: &upper.overlay, paths: Some(&upper.paths), shortened: None })
    }

    /// Like dereferencing, with the blob's lifetime.
    pub fn into_inner(self) -> &'a ArchivedOverlay {
        self.overlay
    }

    #[must_use]
    pub fn with(self, shortened: Option<&'a ArchivedShortened>) -> Self {
        Self { shortened, ..self }
    }

    #[inline]
    pub fn lacks_cells(&self) -> bool {
        self.paths.is_some()
    }

    #[inline]
    pub fn first_shortened_id(&self) -> ArcId {
        self.overlay.halves.len() as ArcId
    }

    /// The shortened arc between a node and its ancestor at some depth. It is shorter than any other arc between them.
    #[inline]
    pub fn shortened_arc(&self, rank: Rank, is_down: bool, depth: u32) -> Option<ArcId> {
        let shortened = self.shortened?;
        let span = shortened.span(rank, is_down)?;
        let offset = shortened.arcs.range(span.clone()).position(|arc| arc.depth == depth)?;
        Some(self.first_shortened_id() + (span.start + offset) as ArcId)
    }

    /// Shows `visit` the shortened arcs up from a node, or down to it.
    #[inline(always)]
    pub fn for_each_shortened(&self, rank: Rank, is_down: bool, mut visit: impl FnMut(Arc)) {
        if let Some(shortened) = self.shortened
            && let Some(span) = shortened.span(rank, is_down)
        {
            for arc in shortened.arcs.range(span) {
                visit(arc);
            }
        }
    }
}

impl Deref for OverlayView<'_> {
    type Target = ArchivedOverlay;

    #[inline(always)]
    fn deref(&self) -> &ArchivedOverlay {
        self.overlay
    }
}
