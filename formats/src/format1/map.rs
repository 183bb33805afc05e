//! Streets as format 1 stores them.

use crate::{ArchivedMap, ArchivedTree, EdgeId, GraphView, Tree};

/// Format 1 lists the street or place of each edge in the map. Later formats derive it from the edge's passage.
#[inline]
pub fn subject(map: &ArchivedMap, edge: EdgeId) -> Option<u32> {
    map.subjects.get(edge)
}

/// Whether a street's stored shape includes its two junctions.
#[inline]
pub fn shapes_have_ends(graph: &GraphView<'_>) -> bool {
    graph.passages.is_none()
}

/// The items in a box of a snapping tree's first level. Format 1 has a box for each item, as a tree of one node still has.
/// Otherwise two items share a box.
#[inline]
pub fn bucket_size(tree: &ArchivedTree) -> usize {
    let has_enough_boxes = tree.levels.is_empty() || tree.levels.span(0).len() * Tree::FANOUT >= tree.items.len();
    if has_enough_boxes { 1 } else { 2 }
}
