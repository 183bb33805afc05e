//! Streets as format 1 stores them.

use crate::{ArchivedMap, EdgeId, GraphView};

/// Format 1 lists the street or place of each edge in the map. Later formats derive it from the edge's passage.
#[inline]
pub fn subject(map: &ArchivedMap, edge: EdgeId) -> Option<u32> {
    map.subjects.get(edge)
}

/// Whether a street's stored shape includes its two junctions.
#[inline]
pub fn shapes_have_ends(graph: &GraphView<'_>) -> bool {
    graph.listed.passages.is_none()
}
