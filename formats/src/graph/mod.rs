//! The vertices and edges of a blob, whether each is derived from the streets or listed. No other reader knows the
//! difference.
//!
//! Several vertices may share a derived edge, and not every id below [`GraphView::edge_id_bound`] is an edge's.

mod derived;
mod listed;
mod reading;

pub use derived::Derived;
pub use listed::Listed;
pub use reading::{Moment, Period, Reading};

use crate::{
    About, ArchivedAttachments, ArchivedColumn, ArchivedMap, Attachments, ClassId, Conditions, Congestion,
    DirectedSegment, Edge, EdgeId, EdgeKind, Gait, Graph, Id, InEdge, Incoming, KindTerms, Layer, Layers, Map, Owners,
    Pace, Paces, Passage, Passages, Plain, Point, Role, SiteId, StreetGraph, StreetPart, Traveller, VertexId,
    container::{Fault, SectionBytes},
    format1, ids,
};
use alloc::vec::Vec;
use core::ops::Range;
use derived::DerivedEdges;

#[derive(Clone, Copy)]
pub struct GraphView<'a> {
    pub derived: Option<Derived<'a>>,
    pub listed: Listed<'a>,
    pub map: &'a ArchivedMap,
    pub attachments: Option<&'a ArchivedAttachments>,
    pub paces: &'a ArchivedColumn<ClassId, Pace>,
    /// For whom and when the edges are read. `None` in a table, and in formats 1 and 2.
    pub reading: Option<Reading<'a>>,
}

/// The edges that leave a vertex.
#[derive(Clone)]
pub struct EdgeIds<'a> {
    derived: Option<DerivedEdges<'a>>,
    listed: Range<u32>,
}

impl Iterator for EdgeIds<'_> {
    type Item = EdgeId;

    #[inline]
    fn next(&mut self) -> Option<EdgeId> {
        self.derived.as_mut().and_then(Iterator::next).or_else(|| self.listed.next().map(EdgeId))
    }
}

impl EdgeIds<'_> {
    /// The position of one of these edges among them.
    #[inline]
    pub fn position_of(&self, id: EdgeId) -> usize {
        match self.derived {
            Some(_) => self.clone().take_while(|&other| other != id).count(),
            None => (id.0 - self.listed.start) as usize,
        }
    }
}

/// The vertices at a site.
#[derive(Clone)]
pub struct VerticesAt<'g, 'a> {
    graph: &'g GraphView<'a>,
    site: SiteId,
    /// The layers that are still to come.
    layers: Layers,
    derived: Range<u32>,
    listed: Range<usize>,
}

impl Iterator for VerticesAt<'_, '_> {
    type Item = VertexId;

    fn next(&mut self) -> Option<VertexId> {
        let graph = self.graph;
        let Some(derived) = graph.derived.as_ref().filter(|derived| self.site.index() < derived.site_count()) else {
            let mut listed = self.listed.by_ref().map(|position| graph.listed.vertex_at(position));
            return listed.find(|&vertex| self.layers.has(graph.layer(vertex)));
        };
        while self.derived.is_empty() {
            let layer = StreetGraph::LAYERS.into_iter().find(|&layer| self.layers.has(layer))?;
            self.layers = self.layers.without(layer);
            self.derived = derived.vertices_at(layer as usize, self.site);
        }
        self.derived.next().map(VertexId)
    }
}

impl<'a> GraphView<'a> {
    pub fn open(sections: &dyn SectionBytes<'a>) -> Result<Self, Fault> {
        let graph = sections.required::<Graph>()?;
        let passages = sections.optional::<Passages>(0)?;
        let incoming = sections.required::<Incoming>()?;
        let map = sections.required::<Map>()?;
        let attachments = sections.optional::<Attachments>(0)?;
        let congestion = sections.optional::<Congestion>(0)?;
        let paces = sections.optional::<Paces>(0)?.map_or(&graph.paces, |paces| &paces.classes);
        let mut listed =
            Listed { graph, incoming, passages, owners: None, first_edge: 0, first_vertex: 0, reading: None };
        let reading = match sections.optional::<Conditions>(0)? {
            Some(conditions) => Some(Reading {
                conditions,
                terms: &sections.required::<KindTerms>()?.kinds,
                traveller: Traveller::ORDINARY,
                moment: Moment::Unknown,
                walk_speed: sections.required::<About>()?.facts.walk_speed.to_native(),
            }),
            None => None,
        };
        let Some(streets) = sections.optional::<StreetGraph>(0)? else {
            return Ok(Self { derived: None, listed, map, attachments, paces, reading });
        };
        let derived = Derived { streets, congestion, passages: sections.required::<Passages>()?, map, reading: None };
        listed.owners = Some(sections.required::<Owners>()?);
        listed.first_edge = derived.id_bound();
        listed.first_vertex = derived.vertex_count();
        Ok(Self { derived: Some(derived), listed, map, attachments, paces, reading })
    }

    /// Makes its edges those that a traveller meets at some moment.
    pub fn read_for(&mut self, traveller: Traveller, moment: Moment) {
        let Some(reading) = &mut self.reading else { return };
        reading.traveller = traveller;
        reading.moment = moment;
        let is_as_stored = traveller == Traveller::ORDINARY && moment == Moment::Unknown;
        self.listed.reading = self.reading.filter(|_| !is_as_stored);
        if let Some(derived) = &mut self.derived {
            derived.reading = self.listed.reading;
        }
    }

    /// Whether its edges are those of an ordinary traveller without a time.
    #[inline]
    pub fn is_as_stored(&self) -> bool {
        self.listed.reading.is_none()
    }

    pub fn traveller(&self) -> Traveller {
        self.reading.map_or(Traveller::ORDINARY, |reading| reading.traveller)
    }

    #[inline]
    pub fn moment(&self) -> Moment {
        self.reading.as_ref().map_or(Moment::Unknown, |reading| reading.moment)
    }

    /// This graph for the same traveller at another moment.
    #[must_use]
    pub fn at(mut self, moment: Moment) -> Self {
        self.set_moment(moment);
        self
    }

    pub fn set_moment(&mut self, moment: Moment) {
        self.read_for(self.traveller(), moment);
    }

    /// This graph with its derived edges as they were before any traffic.
    #[must_use]
    pub fn without_congestion(self) -> Self {
        Self { derived: self.derived.map(|derived| Derived { congestion: None, ..derived }), ..self }
    }

    /// `None` if the vertex is listed.
    #[inline(always)]
    fn deriving_vertex(&self, vertex: VertexId) -> Option<&Derived<'a>> {
        self.derived.as_ref().filter(|_| vertex.0 < self.listed.first_vertex)
    }

    /// Whether a vertex is derived from the streets.
    #[inline]
    pub fn is_on_streets(&self, vertex: VertexId) -> bool {
        vertex.0 < self.listed.first_vertex
    }

    /// `None` if the edge is listed.
    #[inline(always)]
    fn deriving_edge(&self, id: EdgeId) -> Option<&Derived<'a>> {
        self.derived.as_ref().filter(|_| id.0 < self.listed.first_edge)
    }

    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.listed.first_vertex as usize + self.listed.graph.roles.len()
    }

    pub fn vertices(&self) -> impl Iterator<Item = VertexId> + Clone + use<> {
        ids(self.vertex_count())
    }

    #[inline]
    pub fn role(&self, vertex: VertexId) -> Role {
        match self.deriving_vertex(vertex) {
            Some(derived) => derived.role(vertex),
            None => self.listed.graph.roles.at(self.listed.position(vertex)),
        }
    }

    #[inline]
    pub fn layer(&self, vertex: VertexId) -> Layer {
        match self.deriving_vertex(vertex) {
            Some(derived) => StreetGraph::LAYERS[derived.layer_of(vertex)],
            None => self.listed.graph.roles.at(self.listed.position(vertex)).layer(),
        }
    }

    #[inline]
    pub fn site(&self, vertex: VertexId) -> SiteId {
        match self.deriving_vertex(vertex) {
            Some(derived) => derived.vertex(vertex).site,
            None => self.listed.graph.sites.at(self.listed.position(vertex)),
        }
    }

    fn street_site_count(&self) -> usize {
        self.derived.map_or(0, |derived| derived.site_count())
    }

    pub fn site_count(&self) -> usize {
        self.street_site_count() + self.listed.graph.vertices_at.len()
    }

    /// `None` for a table without coordinates.
    #[inline]
    pub fn point(&self, site: SiteId) -> Option<Point> {
        match site.index().checked_sub(self.map.points.len()) {
            None => Some(self.map.points.at(site)),
            Some(attached) => self.attachments?.points.get(attached),
        }
    }

    /// The points of all sites.
    pub fn points(&self) -> impl Iterator<Item = Point> + Clone + use<'a> {
        self.map.points.iter().chain(self.attachments.into_iter().flat_map(|attachments| attachments.points.iter()))
    }

    pub fn point_count(&self) -> usize {
        self.map.points.len() + self.attachments.map_or(0, |attachments| attachments.points.len())
    }

    pub fn vertices_at(&self, site: SiteId) -> VerticesAt<'_, 'a> {
        self.vertices_in(site, Layers::ALL)
    }

    pub fn vertices_in(&self, site: SiteId, layers: Layers) -> VerticesAt<'_, 'a> {
        let list = site.index().checked_sub(self.street_site_count());
        let listed = list.map_or(0..0, |list| self.listed.positions_at(list));
        VerticesAt { graph: self, site, layers, derived: 0..0, listed }
    }

    /// A shared edge counts once for each vertex that it leaves.
    pub fn edge_count(&self) -> usize {
        let derived = self.derived.map_or(0, |derived| derived.streets.edge_count.to_native());
        (derived as usize).saturating_add(self.listed.edge_count())
    }

    pub fn edge_id_bound(&self) -> usize {
        self.listed.first_edge as usize + self.listed.edge_count()
    }

    /// Every edge, once for each vertex that it leaves.
    pub fn edge_ids(&self) -> impl Iterator<Item = EdgeId> + Clone {
        self.vertices().flat_map(|tail| self.edge_ids_from(tail))
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> Edge {
        match self.deriving_edge(id) {
            Some(derived) => derived.passage(id).leading_to(derived.head(id)),
            None => self.listed.edge(id),
        }
    }

    #[inline]
    pub fn head(&self, id: EdgeId) -> VertexId {
        self.deriving_edge(id).map_or_else(|| self.listed.row(id).head, |derived| derived.head(id))
    }

    /// An edge without its head, which takes the longest to work out.
    #[inline]
    pub fn passage(&self, id: EdgeId) -> Passage {
        match self.deriving_edge(id) {
            Some(derived) => derived.passage(id),
            None => self.listed.edge(id).into(),
        }
    }

    /// Like `passage`, for a loop.
    #[inline(always)]
    pub fn passage_reader(&self) -> impl Fn(EdgeId) -> Passage {
        let derived = self.derived.as_ref().map(Derived::passage_reader);
        #[inline(always)]
        move |id| match &derived {
            Some(derived) if id.0 < self.listed.first_edge => derived(id),
            _ => self.listed.edge(id).into(),
        }
    }

    /// Like `edges_from`, but quicker. It may pass over the edges of a class that `is_wanted` refuses.
    #[inline]
    pub fn for_each_edge_from(
        &self,
        tail: VertexId,
        is_wanted: impl Fn(ClassId) -> bool,
        mut visit: impl FnMut(EdgeId, Edge),
    ) {
        if let Some(derived) = self.deriving_vertex(tail) {
            derived.for_each_edge_from(tail, &is_wanted, &mut visit);
        }
        for id in self.listed.edges_from(tail).map(EdgeId) {
            visit(id, self.listed.edge(id));
        }
    }

    /// Each edge of a layer along a directed segment, with its tail and whether that is the site's entry. The entry's come
    /// first. A tail has several edges if the street is private to some and open to others, and most of those are closed.
    pub fn edges_along(
        &self,
        layer: Layer,
        along: DirectedSegment,
    ) -> impl Iterator<Item = (VertexId, EdgeId, bool)> + Clone + use<'_, 'a> {
        let site = self.map.segments.at(along.segment()).ends[usize::from(along.is_reversed())];
        let slot = self.derived.as_ref().and_then(|derived| derived.slot(site, along));
        let mut tails = self.vertices_in(site, Layers::default().with(layer)).enumerate();
        let mut current = (0, VertexId::NONE);
        let mut listed = 0..0;
        core::iter::from_fn(move || {
            loop {
                let mut found = listed.by_ref().map(EdgeId).find(|&edge| self.runs_along(edge, along));
                if found.is_none() {
                    current = tails.next()?;
                    listed = self.listed.edges_from(current.1);
                    let derived = self.derived.as_ref().zip(slot);
                    found = derived.and_then(|(derived, slot)| derived.edge_in_slot(current.1, slot, along));
                }
                if let Some(edge) = found {
                    return Some((current.1, edge, current.0 == 0));
                }
            }
        })
    }

    /// Appends the segments that meet at a street's end, each as it leaves there. Those of other layers may be among them.
    pub fn segments_at(&self, site: SiteId, layer: Layer, found: &mut Vec<DirectedSegment>) {
        if let Some(derived) = &self.derived {
            return found.extend(derived.segments_at(site));
        }
        let mut edges = Vec::new();
        for vertex in self.vertices_in(site, Layers::default().with(layer)) {
            edges.extend(self.edge_ids_from(vertex));
            edges.extend(self.listed.edges_into(vertex).map(|incoming| incoming.edge));
        }
        for along in edges.into_iter().filter_map(|edge| self.subject(edge)).map(DirectedSegment) {
            // The subject of a visit is a place, which is no segment of this site or else one that meets there anyway.
            let Some(segment) = self.map.segments.get(along.segment()) else { continue };
            for (end, is_reversed) in segment.ends.into_iter().zip([false, true]) {
                let leaving = DirectedSegment::along(along.segment(), is_reversed);
                found.extend((end == site && !found.contains(&leaving)).then_some(leaving));
            }
        }
    }

    /// A segment's class in a layer, and whether that layer may travel along it and against it. `None` if it may do neither.
    #[inline]
    pub fn flows(&self, layer: Layer, directed: DirectedSegment) -> Option<(ClassId, [bool; 2])> {
        if let Some(derived) = &self.derived {
            return derived.flows(layer as usize, directed);
        }
        let class = |along| self.edges_along(layer, along).next().map(|(_, edge, _)| self.passage(edge).class);
        let classes = [directed, directed.opposite()].map(class);
        Some((classes[0].or(classes[1])?, classes.map(|class| class.is_some())))
    }

    /// Whether a listed edge follows a street. Without passages, a visit to the place with the same number passes too.
    fn runs_along(&self, id: EdgeId, along: DirectedSegment) -> bool {
        match self.listed.passages {
            Some(_) => self.listed.row(id).measure == along.0,
            None => self.subject(id) == Some(along.0),
        }
    }

    #[inline]
    pub fn edge_ids_from(&self, tail: VertexId) -> EdgeIds<'a> {
        let derived = self.deriving_vertex(tail).map(|derived| derived.edges_from(tail));
        EdgeIds { derived, listed: self.listed.edges_from(tail) }
    }

    #[inline]
    pub fn edges_from(&self, tail: VertexId) -> impl Iterator<Item = (EdgeId, Edge)> + Clone {
        self.edge_ids_from(tail).map(|id| (id, self.edge(id)))
    }

    /// It may pass over the edges of a class that `is_wanted` refuses.
    pub fn for_each_edge_into(
        &self,
        head: VertexId,
        is_wanted: &dyn Fn(ClassId) -> bool,
        visit: &mut dyn FnMut(InEdge, Passage),
    ) {
        if let Some(derived) = self.deriving_vertex(head) {
            derived.for_each_edge_into(head, is_wanted, visit);
        }
        self.listed.edges_into(head).for_each(|incoming| visit(incoming, self.listed.edge(incoming.edge).into()));
    }

    /// The position of an edge's kind, and its millimetres. `None` in a blob without passages.
    fn kind_position(&self, id: EdgeId) -> Option<(usize, u32)> {
        if let Some(derived) = self.deriving_edge(id) {
            return Some(derived.kind(id));
        }
        let row = self.listed.row(id);
        Some((row.kind as usize, self.listed.passages?.kind(row).1))
    }

    /// An edge's kind, which knows of no traffic, and its millimetres. `None` in a blob without passages.
    pub fn kind(&self, id: EdgeId) -> Option<(EdgeKind, u32)> {
        let (position, millimeters) = self.kind_position(id)?;
        let stored = self.listed.passages?.kinds.at(position);
        Some((self.listed.reading.as_ref().map_or(stored, |reading| reading.kind(position, stored)), millimeters))
    }

    /// Whether an edge depends on the vehicle or on the clock.
    pub fn has_terms(&self, id: EdgeId) -> bool {
        let terms = |reading: &Reading<'_>| reading.terms(self.kind_position(id)?.0);
        self.reading.as_ref().and_then(terms).is_some()
    }

    /// Like `has_terms`, for a loop.
    #[inline(always)]
    pub fn terms_reader(&self) -> impl Fn(EdgeId) -> bool {
        let derived = self.derived.as_ref().map(Derived::kind_reader).zip(self.reading.as_ref());
        #[inline(always)]
        move |id| match &derived {
            Some((kinds, reading)) if id.0 < self.listed.first_edge => reading.terms(kinds(id)).is_some(),
            _ => self.has_terms(id),
        }
    }

    pub fn gait(&self, id: EdgeId) -> Gait {
        self.reading.zip(self.kind_position(id)).map_or(Gait::Fixed, |(reading, (position, _))| reading.gait(position))
    }

    /// Whether a condition closes an edge.
    pub fn is_closed(&self, id: EdgeId) -> bool {
        self.reading.is_some_and(|reading| self.passage(id).class == ClassId::load(&reading.conditions.closed))
    }

    /// An edge's weight without traffic. `None` in a blob without passages.
    pub fn free_weight(&self, id: EdgeId) -> Option<u32> {
        self.kind(id).map(|(kind, millimeters)| kind.weight(millimeters))
    }

    /// The site of the vertices that an edge leaves.
    pub fn tail_site(&self, id: EdgeId) -> SiteId {
        match self.deriving_edge(id) {
            Some(derived) => derived.tail_site(id),
            None => self.site(self.listed.tail(id)),
        }
    }

    /// The edge by which a walk that begins at the start of a street follows it.
    pub fn walk_along(&self, street: DirectedSegment) -> Option<EdgeId> {
        let mut edges = self.edges_along(Layer::Walk, street).take_while(|&(.., is_entry)| is_entry);
        edges.find_map(|(_, edge, _)| (!self.has_terms(edge) || !self.is_closed(edge)).then_some(edge))
    }

    /// For an edge to or from an attachment, the whole street's edge and the stretch of that. It has no subject itself.
    #[inline]
    pub fn part(&self, id: EdgeId) -> Option<(EdgeId, [f32; 2])> {
        let attachments = self.attachments.filter(|_| id.0 >= self.listed.first_edge)?;
        let position = (self.listed.row(id).measure / 2).checked_sub(attachments.first_part.to_native())?;
        let StreetPart { street, stretch } = attachments.parts.get(position as usize)?;
        Some((self.walk_along(street)?, stretch))
    }

    /// A street edge's `DirectedSegment`, or the `PlaceId` of a visit or a rental station.
    #[inline]
    pub fn subject(&self, id: EdgeId) -> Option<u32> {
        let subject = match (self.deriving_edge(id), self.listed.passages) {
            (Some(derived), _) => derived.street(id)?.0,
            (None, Some(passages)) => passages.subject(self.listed.row(id)),
            (None, None) => format1::subject(self.map, id)?,
        };
        (subject != u32::MAX).then_some(subject)
    }
}
