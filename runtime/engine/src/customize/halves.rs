//! Finds what each arc unpacks to: an edge, or two arcs over the lowest possible middle node, which keeps unpacked paths
//! free of zero-cost loops. Both halves of a kept arc are shortest paths, and so are kept too.
//!
//! Nodes come in postorder, and each explains the arcs between its ancestors. So only the ancestors of one node are ever
//! waiting for their halves. If cells are left out, an arc that would be halved in one keeps its whole path instead, at about
//! two bits an edge.

use super::{ArcsOf, DOWN, EliminationTree, Extent, Shortcut, TooLarge, UP, layout::Layout};
use alloc::{vec, vec::Vec};
use wayword_formats::{
    ArcId, CellPaths, Cost, EdgeId, GraphView, Halves, HalvesWriter, Id, Overlay, PathStart, Ragged, Rank, VertexId,
};

const UNEXPLAINED: Halves = Halves { first: u32::MAX, gap: 0 };

/// An ancestor of the latest node.
#[derive(Clone, Default)]
struct Waiting {
    node: Option<Rank>,
    /// For each of its arcs on each side. Above cells that are left out, an edge's `first` is a position in `paths`.
    halves: [Vec<Halves>; 2],
    /// The position of each edge of a path among those that leave its tail.
    paths: Ragged<usize, u32>,
}

/// The ids of a node's arcs on each side.
#[derive(Clone, Copy)]
struct NodeIds {
    firsts: [ArcId; 2],
    step: u32,
    is_stored: bool,
}

impl NodeIds {
    fn of(self, side: usize, offset: usize) -> ArcId {
        self.firsts[side].wrapping_add(self.step * offset as u32)
    }
}

pub(super) struct OverlayWriter<'a> {
    tree: &'a EliminationTree,
    graph: &'a GraphView<'a>,
    lacks_cells: bool,
    layout: Layout<'a>,
    stored: HalvesWriter,
    paths: CellPaths,
    /// The halves of the arcs in the latest cell, if that is left out. Their ids are their positions here.
    in_cell: Vec<Halves>,
    /// By depth.
    waiting: Vec<Waiting>,
    scratch: Vec<Halves>,
}

impl<'a> OverlayWriter<'a> {
    pub fn new(tree: &'a EliminationTree, graph: &'a GraphView<'a>, extent: Extent) -> Self {
        Self {
            tree,
            graph,
            lacks_cells: extent == Extent::AboveCells,
            layout: Layout::of_extent(tree, extent),
            stored: HalvesWriter::default(),
            paths: CellPaths::default(),
            in_cell: Vec::new(),
            waiting: vec![Waiting::default(); tree.height() as usize],
            scratch: Vec::new(),
        }
    }

    fn tail(&self, node: Rank, side: usize, arc: &Shortcut) -> VertexId {
        self.tree.graph.nodes[if side == UP { node } else { arc.upper }.index()].vertex
    }

    /// Makes a node wait, with the arcs that are edges explained, and returns its depth.
    fn wait_for(&mut self, node: Rank, arcs_of: ArcsOf<'_>) -> usize {
        let depth = self.tree.depths[node.index()] as usize;
        let waiting = &mut self.waiting[depth];
        if waiting.node.replace(node) == Some(node) {
            return depth;
        }
        let lists = [UP, DOWN].map(|side| arcs_of(side, node));
        for (halves, list) in waiting.halves.iter_mut().zip(lists) {
            halves.clear();
            halves.resize(list.len(), UNEXPLAINED);
        }
        for arc in self.tree.arcs_above(node.index()..node.index() + 1) {
            let side = if arc.tail == node { UP } else { DOWN };
            let as_edge = Shortcut { upper: arc.ends()[1], cost: Cost(arc.weight.into()) };
            if let Ok(offset) = lists[side].binary_search_by_key(&as_edge.upper, |kept| kept.upper)
                && lists[side][offset] == as_edge
            {
                self.explain(node, side, (offset, &as_edge), Halves { first: arc.edge.0, gap: 0 }, false);
            }
        }
        depth
    }

    /// Explains an arc of a waiting node, unless it is explained already. `are_stored` is whether its two halves are.
    fn explain(
        &mut self,
        node: Rank,
        side: usize,
        (offset, arc): (usize, &Shortcut),
        halves: Halves,
        are_stored: bool,
    ) {
        let depth = self.tree.depths[node.index()] as usize;
        if self.waiting[depth].halves[side][offset] != UNEXPLAINED {
            return;
        }
        let mut halves = halves;
        if self.lacks_cells && !are_stored && self.layout.stores(node) {
            let mut tail = self.tail(node, side, arc);
            let Self { scratch: open, in_cell, graph, .. } = self;
            open.clear();
            open.push(halves);
            let positions = core::iter::from_fn(|| {
                loop {
                    let Halves { first, gap } = open.pop()?;
                    if gap == 0 {
                        let position = graph.edge_ids_from(tail).position_of(EdgeId(first));
                        tail = graph.head(EdgeId(first));
                        return Some(position as u32);
                    }
                    open.extend([first.wrapping_sub(gap), first].map(|half| in_cell[half as usize]));
                }
            });
            halves = Halves { first: self.waiting[depth].paths.push(positions) as u32, gap: 0 };
        }
        self.waiting[depth].halves[side][offset] = halves;
    }

    /// Stores the halves of a node that the layout has just added, from some id on.
    fn store(&mut self, node: Rank, lists: [&[Shortcut]; 2], ids: NodeIds, first_id: ArcId) {
        let depth = self.tree.depths[node.index()] as usize;
        // A direction that an arc lacks gets numbers near its neighbours', which keeps the frame narrow.
        self.scratch.clear();
        self.scratch.extend((first_id..self.layout.id_count()).map(|id| Halves { first: id, gap: 1 }));
        for side in [UP, DOWN] {
            for (offset, arc) in lists[side].iter().enumerate() {
                let mut halves = self.waiting[depth].halves[side][offset];
                debug_assert!(halves != UNEXPLAINED);
                if self.lacks_cells && halves.gap == 0 {
                    let start =
                        PathStart { vertex: self.tail(node, side, arc), first_digit: self.paths.digits.len() as u32 };
                    for &position in &self.waiting[depth].paths[halves.first as usize] {
                        self.paths.push_position(position as usize);
                    }
                    halves.first = self.paths.starts.push(start) as u32;
                }
                if let Some(row) = self.scratch.get_mut(ids.of(side, offset).wrapping_sub(first_id) as usize) {
                    *row = halves;
                }
            }
        }
        self.scratch.iter().for_each(|&halves| self.stored.push(halves));
        if self.lacks_cells {
            self.waiting[depth].paths = Ragged::default();
        }
    }

    /// Explains the arcs on one side of a node's ancestors that pass through it.
    fn explain_triangles(&mut self, side: usize, lists: [&[Shortcut]; 2], ids: NodeIds, arcs_of: ArcsOf<'_>) {
        for (near_offset, near) in lists[1 - side].iter().enumerate() {
            let higher = lists[side].partition_point(|far| far.upper <= near.upper);
            let targets = if higher < lists[side].len() { arcs_of(side, near.upper) } else { return };
            let mut offset = 0;
            for (far_offset, far) in lists[side].iter().enumerate().skip(higher) {
                offset += targets[offset..].partition_point(|target| target.upper < far.upper);
                let over_node = Shortcut { upper: far.upper, cost: near.cost + far.cost };
                if targets.get(offset) == Some(&over_node) {
                    let [down, up] = if side == UP { [near_offset, far_offset] } else { [far_offset, near_offset] };
                    let first = ids.of(DOWN, down);
                    let halves = Halves { first, gap: first.wrapping_sub(ids.of(UP, up)) };
                    self.wait_for(near.upper, arcs_of);
                    self.explain(near.upper, side, (offset, &over_node), halves, ids.is_stored);
                }
            }
        }
    }

    /// Adds the next node in postorder.
    pub fn add(&mut self, node: Rank, arcs_of: ArcsOf<'_>) {
        let lists = [UP, DOWN].map(|side| arcs_of(side, node));
        let depth = self.wait_for(node, arcs_of);
        let first_id = self.layout.id_count();
        let ids = match self.layout.add(node, lists) {
            Some([up, down]) => {
                let numbering = self.layout.ids;
                let firsts = [numbering.of(up, false), numbering.of(down, true)];
                let ids = NodeIds { firsts, step: numbering.of(1, false), is_stored: true };
                self.store(node, lists, ids, first_id);
                ids
            }
            None => {
                let firsts = self.waiting[depth].halves.each_ref().map(|halves| {
                    self.in_cell.extend(halves);
                    (self.in_cell.len() - halves.len()) as ArcId
                });
                NodeIds { firsts, step: 1, is_stored: false }
            }
        };
        self.explain_triangles(UP, lists, ids, arcs_of);
        self.explain_triangles(DOWN, lists, ids, arcs_of);
        if self.tree.parents[node.index()].some().is_none_or(|parent| self.layout.stores(parent)) {
            self.in_cell.clear();
        }
    }

    /// The paths are of use only if cells are left out.
    pub fn finish(mut self) -> Result<(Overlay, CellPaths), TooLarge> {
        let first_digit = u32::try_from(self.paths.digits.len()).map_err(|_| TooLarge)?;
        self.paths.starts.push(PathStart { vertex: VertexId(0), first_digit });
        Ok((self.layout.into_overlay(self.stored.finish())?, self.paths))
    }
}
