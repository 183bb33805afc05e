//! The edges of a blob, whether each is stored whole or derived from its street.
//!
//! A table's edges are stored whole, and so are a map's in format 1. No other reader knows the difference.

use crate::{
    ArchivedColumn, ArchivedGraph, ArchivedIncoming, ArchivedMap, ArchivedPacked, ArchivedPackedLists,
    ArchivedPassages, ClassId, Edge, EdgeId, EdgeRow, Id, InEdge, Pace, Role, SiteId, VertexId, format1,
};

#[derive(Clone, Copy)]
pub struct GraphView<'a> {
    pub rows: &'a ArchivedPackedLists<VertexId, EdgeRow, false>,
    pub passages: Option<&'a ArchivedPassages>,
    pub incoming: &'a ArchivedPackedLists<VertexId, InEdge, true>,
    map: &'a ArchivedMap,
    pub roles: &'a ArchivedColumn<VertexId, Role>,
    pub sites: &'a ArchivedPacked<VertexId, SiteId, true>,
    pub site_lists: &'a ArchivedPackedLists<SiteId, VertexId, true>,
    pub paces: &'a ArchivedColumn<ClassId, Pace>,
}

#[inline(always)]
fn decode(passages: Option<&ArchivedPassages>, row: EdgeRow) -> Edge {
    match passages {
        Some(passages) => passages.edge(row),
        None => row.plain_edge(),
    }
}

impl<'a> GraphView<'a> {
    pub fn new(
        graph: &'a ArchivedGraph,
        passages: Option<&'a ArchivedPassages>,
        incoming: &'a ArchivedIncoming,
        map: &'a ArchivedMap,
    ) -> Self {
        let ArchivedGraph { edges: rows, roles, sites, vertices_at: site_lists, paces } = graph;
        Self { rows, passages, incoming: &incoming.edges, map, roles, sites, site_lists, paces }
    }

    #[inline]
    pub fn edge_count(&self) -> usize {
        self.rows.items.len()
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> Edge {
        decode(self.passages, self.rows.items.at(id.index()))
    }

    /// Like `edge`, but with the header decoded once, for a loop. An id past the end gives some edge or a panic.
    #[inline(always)]
    pub fn edge_reader(&self) -> impl Fn(EdgeId) -> Edge + Copy + use<'a> {
        let rows = self.rows.items.reader();
        let passages = self.passages;
        #[inline(always)]
        move |id| decode(passages, rows(id.index()))
    }

    #[inline(always)]
    pub fn edges_from(&self, tail: VertexId) -> impl Iterator<Item = (EdgeId, Edge)> + Clone + use<'a> {
        let span = self.rows.span(tail);
        let edges = self.edge_reader();
        assert!(span.end <= self.edge_count());
        span.map(
            #[inline(always)]
            move |at| (EdgeId::new(at), edges(EdgeId::new(at))),
        )
    }

    #[inline(always)]
    pub fn edges_into(&self, head: VertexId) -> impl Iterator<Item = InEdge> + Clone + use<'a> {
        let starts = self.rows.starts.reader();
        let is_relative = self.passages.is_some();
        self.incoming.of(head).map(
            #[inline(always)]
            move |InEdge { tail, edge }| {
                let first = if is_relative { starts(tail) } else { 0 };
                InEdge { tail, edge: EdgeId(first.wrapping_add(edge.0)) }
            },
        )
    }

    pub fn site_count(&self) -> usize {
        self.site_lists.len()
    }

    #[inline]
    pub fn vertices_at(&self, site: SiteId) -> impl Iterator<Item = VertexId> + Clone + use<'a> {
        let items = &self.site_lists.items;
        let span = self.site_lists.span(site);
        let mut listed = items.range(if items.is_empty() { 0..0 } else { span.clone() });
        span.map(
            #[inline(always)]
            move |at| listed.next().unwrap_or(VertexId::new(at)),
        )
    }

    /// An edge's weight without traffic. `None` in a blob without passages.
    pub fn free_weight(&self, id: EdgeId) -> Option<u32> {
        Some(self.passages?.edge(EdgeRow { weight: 0, ..self.rows.items.at(id.index()) }).weight)
    }

    /// Finds an edge's tail by binary search.
    pub fn tail(&self, id: EdgeId) -> VertexId {
        self.rows.owner(id.index())
    }

    /// A street edge's `DirectedSegment`, or the `PlaceId` of a visit or a rental station.
    #[inline]
    pub fn subject(&self, id: EdgeId) -> Option<u32> {
        let subject = match self.passages {
            Some(passages) => passages.subject(self.rows.items.at(id.index())),
            None => format1::subject(self.map, id)?,
        };
        (subject != u32::MAX).then_some(subject)
    }
}
