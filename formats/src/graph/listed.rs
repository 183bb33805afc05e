//! The vertices and edges that a blob lists one by one: all those of a table or of an older format, and otherwise the
//! timetable's and the exceptions among the streets.

use super::Reading;
use crate::{
    ArchivedGraph, ArchivedIncoming, ArchivedOwners, ArchivedPassages, Edge, EdgeId, EdgeRow, Id, InEdge, Owners,
    SiteId, VertexId,
};
use core::ops::Range;

#[derive(Clone, Copy)]
pub struct Listed<'a> {
    pub graph: &'a ArchivedGraph,
    pub incoming: &'a ArchivedIncoming,
    pub passages: Option<&'a ArchivedPassages>,
    /// Without this, every vertex has its lists.
    pub owners: Option<&'a ArchivedOwners>,
    /// The ids of the first edge and of the first vertex. Those before them are derived.
    pub first_edge: u32,
    pub first_vertex: u32,
    pub(super) reading: Option<Reading<'a>>,
}

impl<'a> Listed<'a> {
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.graph.edges.items.len()
    }

    #[inline]
    pub fn row(&self, id: EdgeId) -> EdgeRow {
        self.graph.edges.items.at((id.0 - self.first_edge) as usize)
    }

    #[inline]
    pub(super) fn edge(&self, id: EdgeId) -> Edge {
        let row = self.row(id);
        match (self.passages, &self.reading) {
            (Some(passages), None) => passages.edge(row),
            (Some(passages), Some(reading)) => {
                let (kind, millimeters) = passages.kind(row);
                reading.passage(row.kind as usize, kind, millimeters, row.weight).leading_to(row.head)
            }
            (None, _) => row.plain_edge(),
        }
    }

    #[inline]
    pub fn edges_from(&self, tail: VertexId) -> Range<u32> {
        let list = self.owners.map_or(Some(tail.index()), |owners| {
            Some(Owners::rotated(
                owners.tails.position(tail)?,
                owners.walk_tails.to_native() as usize,
                self.graph.edges.len(),
            ))
        });
        let span = list.map_or(0..0, |list| self.graph.edges.span(VertexId::new(list)));
        self.first_edge + span.start as u32..self.first_edge + span.end as u32
    }

    #[inline]
    pub fn edges_into(&self, head: VertexId) -> impl Iterator<Item = InEdge> {
        let list = self.owners.map_or(Some(head.index()), |owners| owners.heads.position(head));
        let span = list.map_or(0..0, |list| self.incoming.edges.span(VertexId::new(list)));
        let listed = self;
        span.map(move |position| {
            let InEdge { tail, edge } = listed.incoming.edges.items.at(position);
            let first = if listed.passages.is_some() { listed.edges_from(tail).start } else { 0 };
            InEdge { tail, edge: EdgeId(first.wrapping_add(edge.0)) }
        })
    }

    /// Finds an edge's tail by binary search.
    pub(super) fn tail(&self, id: EdgeId) -> VertexId {
        let list = self.graph.edges.owner((id.0 - self.first_edge) as usize);
        let Some(owners) = self.owners else { return list };
        let count = self.graph.edges.len();
        owners.tails.member(Owners::rotated(list.index(), count - owners.walk_tails.to_native() as usize, count))
    }

    /// A vertex's position in the columns of [`crate::Graph`].
    #[inline]
    pub(super) fn position(&self, vertex: VertexId) -> VertexId {
        VertexId(vertex.0 - self.first_vertex)
    }

    /// The vertex at a position among the items of `vertices_at`.
    #[inline]
    pub(super) fn vertex_at(&self, position: usize) -> VertexId {
        let items = &self.graph.vertices_at.items;
        if items.is_empty() { VertexId(self.first_vertex + position as u32) } else { items.at(position) }
    }

    /// `list` counts from the first site that lies on no street.
    #[inline]
    pub(super) fn positions_at(&self, list: usize) -> Range<usize> {
        self.graph.vertices_at.span(SiteId::new(list))
    }
}
