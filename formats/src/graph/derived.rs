//! Works out the vertices and edges of the street layers from the streets.

use super::Reading;
use crate::{
    ArchivedCongestion, ArchivedLayerVertices, ArchivedMap, ArchivedPacked, ArchivedPassages, ArchivedStreetGraph,
    ClassId, DirectedSegment, Edge, EdgeId, EdgeKind, Id, InEdge, Layer, Moves, Passage, Plain, Role, SegmentId,
    SiteId, Street, StreetGraph, StreetVertex, Switch, VertexId,
};
use core::ops::Range;

const CAR: usize = Layer::Car as usize;
const RENTAL: usize = Layer::Rental as usize;
/// The positions in `first_edges` of the switches and of the listed edges.
const SWITCHES: usize = 4;
const LISTED: usize = 5;

#[derive(Clone, Copy)]
pub struct Derived<'a> {
    pub streets: &'a ArchivedStreetGraph,
    pub congestion: Option<&'a ArchivedCongestion>,
    pub(super) passages: &'a ArchivedPassages,
    pub(super) map: &'a ArchivedMap,
    pub(super) reading: Option<Reading<'a>>,
}

/// What the id of a derived edge says.
#[derive(Clone, Copy)]
enum Move {
    /// `column` is the one of the street's kind.
    Along {
        layer: usize,
        directed: DirectedSegment,
        column: usize,
    },
    Switch {
        site: SiteId,
        number: usize,
    },
}

/// A kind of edge as it is stored, with its position.
type Stored = (EdgeKind, usize);

/// The derived edges that leave a vertex.
#[derive(Clone)]
pub struct DerivedEdges<'a> {
    leaving: &'a ArchivedPacked<usize, DirectedSegment, true>,
    first_slot: usize,
    /// Those that are still to come.
    moves: Moves,
    first_edge: u32,
    turn_bits: u32,
    first_switch: u32,
}

#[inline(always)]
fn street_edge(first_edge: u32, turn_bits: u32, directed: DirectedSegment, moves: Moves, slot: usize) -> EdgeId {
    let turn = moves.turns >> (2 * slot) & ((1 << turn_bits) - 1);
    EdgeId(first_edge + (directed.0 << turn_bits | turn))
}

/// `offset` counts from the layer's first edge id. Its lowest bits are the direction and the turn.
#[inline(always)]
fn column(layer: usize, offset: u32) -> usize {
    2 * layer + (offset & ((2 << StreetGraph::turn_bits(layer)) - 1)) as usize
}

/// The rental layer has the bike's moves, but not its switches.
#[inline(always)]
fn switches(layer: usize, moves: Moves) -> u8 {
    if layer == RENTAL { 0 } else { moves.switches & ((1 << Switch::ALL.len()) - 1) }
}

/// The positions of the bits that are set.
#[inline(always)]
fn ones(mut bits: u16) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let position = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        position
    })
}

impl Iterator for DerivedEdges<'_> {
    type Item = EdgeId;

    #[inline]
    fn next(&mut self) -> Option<EdgeId> {
        if self.moves.slots != 0 {
            let slot = self.moves.slots.trailing_zeros() as usize;
            self.moves.slots &= self.moves.slots - 1;
            let directed = self.leaving.at(self.first_slot + slot);
            return Some(street_edge(self.first_edge, self.turn_bits, directed, self.moves, slot));
        }
        if self.moves.switches == 0 {
            return None;
        }
        let number = self.moves.switches.trailing_zeros();
        self.moves.switches &= self.moves.switches - 1;
        Some(EdgeId(self.first_switch + number))
    }
}

impl<'a> Derived<'a> {
    #[inline(always)]
    fn first_vertex(&self, layer: usize) -> u32 {
        self.streets.first_vertices[layer].to_native()
    }

    #[inline(always)]
    fn first_edge(&self, block: usize) -> u32 {
        self.streets.first_edges[block].to_native()
    }

    #[inline(always)]
    pub fn vertex_count(&self) -> u32 {
        self.first_vertex(StreetGraph::LAYERS.len())
    }

    /// Every derived edge has a lower id.
    #[inline(always)]
    pub fn id_bound(&self) -> u32 {
        self.first_edge(LISTED)
    }

    #[inline]
    pub fn site_count(&self) -> usize {
        self.streets.leaving.len()
    }

    #[inline(always)]
    pub(super) fn layer_of(&self, vertex: VertexId) -> usize {
        let is_from = |layer| usize::from(vertex.0 >= self.first_vertex(layer));
        is_from(1) + is_from(2) + is_from(3)
    }

    #[inline]
    pub fn vertex(&self, vertex: VertexId) -> StreetVertex {
        let layer = self.layer_of(vertex);
        self.streets.vertices[StreetGraph::profile(layer)].rows.peek((vertex.0 - self.first_vertex(layer)) as usize)
    }

    #[inline]
    fn moves(&self, row: StreetVertex) -> Moves {
        self.streets.moves.at(row.moves as usize)
    }

    pub(super) fn role(&self, vertex: VertexId) -> Role {
        let is_entry = self.moves(self.vertex(vertex)).is_entry == 1;
        Role::on_streets(StreetGraph::LAYERS[self.layer_of(vertex)], is_entry)
    }

    #[inline]
    fn entry(&self, layer: usize, site: SiteId) -> u32 {
        let firsts = &self.streets.vertices[StreetGraph::profile(layer)].firsts;
        // An id that is no edge's may name a layer that the blob lacks.
        firsts.get(site).map_or(u32::MAX, |first| self.first_vertex(layer) + first)
    }

    pub(super) fn vertices_at(&self, layer: usize, site: SiteId) -> Range<u32> {
        let first = self.first_vertex(layer);
        if first == self.first_vertex(layer + 1) {
            return 0..0;
        }
        let span = self.streets.vertices[StreetGraph::profile(layer)].firsts.span(site);
        first + span.start as u32..first + span.end as u32
    }

    #[inline]
    pub fn edges_from(&self, tail: VertexId) -> DerivedEdges<'a> {
        let layer = self.layer_of(tail);
        let row = self.vertex(tail);
        let moves = self.moves(row);
        DerivedEdges {
            leaving: &self.streets.leaving.items,
            first_slot: self.streets.leaving.starts.at(row.site) as usize,
            moves: Moves { switches: switches(layer, moves), ..moves },
            first_edge: self.first_edge(layer),
            turn_bits: StreetGraph::turn_bits(layer),
            first_switch: self.first_switch(row.site),
        }
    }

    #[inline(always)]
    fn first_switch(&self, site: SiteId) -> u32 {
        self.first_edge(SWITCHES) + site.0 * Switch::ALL.len() as u32
    }

    #[inline(always)]
    fn decode(&self, id: EdgeId) -> Move {
        if let Some(offset) = id.0.checked_sub(self.first_edge(SWITCHES)) {
            let count = Switch::ALL.len() as u32;
            return Move::Switch { site: SiteId(offset / count), number: (offset % count) as usize };
        }
        let is_from = |layer| usize::from(id.0 >= self.first_edge(layer));
        let layer = is_from(1) + is_from(2) + is_from(3);
        let offset = id.0 - self.first_edge(layer);
        let directed = DirectedSegment(offset >> StreetGraph::turn_bits(layer));
        Move::Along { layer, directed, column: column(layer, offset) }
    }

    /// Reads the kind of edge in some column of a street, and that street's row. It decodes the headers once.
    #[inline(always)]
    fn street_reader(&self) -> impl Fn(SegmentId, usize) -> (Stored, Street) + use<'a> {
        let segments = self.streets.segments.reader();
        let kinds = self.streets.kinds.reader();
        let all = self.passages.kinds.all();
        #[inline(always)]
        move |segment, column| {
            let street = segments(segment);
            let position = kinds(street.kind as usize * StreetGraph::COLUMNS + column) as usize;
            ((all.at(position), position), street)
        }
    }

    #[inline(always)]
    fn switch_kind(&self, number: usize) -> EdgeKind {
        self.passages.kinds.at(self.streets.switches[number].to_native() as usize)
    }

    #[inline(always)]
    fn length(&self, directed: DirectedSegment) -> u32 {
        self.passages.lengths.at(directed.segment().index())
    }

    /// The position of an edge's kind, and its millimetres.
    pub(super) fn kind(&self, id: EdgeId) -> (usize, u32) {
        match self.decode(id) {
            Move::Along { directed, column, .. } => {
                (self.street_reader()(directed.segment(), column).0.1, self.length(directed))
            }
            Move::Switch { number, .. } => (self.streets.switches[number].to_native() as usize, 0),
        }
    }

    #[inline(always)]
    fn passage_along(&self, layer: usize, directed: DirectedSegment, stored: Stored) -> Passage {
        let millimeters = self.length(directed);
        match (self.congestion, &self.reading) {
            (Some(congestion), reading) if layer == CAR => {
                congested(congestion, reading, directed, stored, millimeters)
            }
            (_, Some(reading)) if reading.may_change(stored.1) => reading.passage(stored.1, stored.0, millimeters, 0),
            _ => stored.0.passage(millimeters),
        }
    }

    #[inline(always)]
    pub(super) fn passage_reader(&self) -> impl Fn(EdgeId) -> Passage {
        let streets = self.street_reader();
        #[inline(always)]
        move |id| match self.decode(id) {
            Move::Along { layer, directed, column } => {
                self.passage_along(layer, directed, streets(directed.segment(), column).0)
            }
            Move::Switch { number, .. } => self.switch_kind(number).passage(0),
        }
    }

    /// Reads the position of an edge's kind, in a loop.
    #[inline(always)]
    pub(super) fn kind_reader(&self) -> impl Fn(EdgeId) -> usize {
        let streets = self.street_reader();
        #[inline(always)]
        move |id| match self.decode(id) {
            Move::Along { directed, column, .. } => streets(directed.segment(), column).0.1,
            Move::Switch { number, .. } => self.streets.switches[number].to_native() as usize,
        }
    }

    pub(super) fn passage(&self, id: EdgeId) -> Passage {
        self.passage_reader()(id)
    }

    /// What `edges_from` and `edge` give, with the work that the edges share done once. It passes over the switches of
    /// the classes that `is_wanted` refuses, which are a third of all edges and of no use to most patterns.
    pub(super) fn for_each_edge_from(
        &self,
        tail: VertexId,
        is_wanted: &dyn Fn(ClassId) -> bool,
        visit: &mut dyn FnMut(EdgeId, Edge),
    ) {
        let layer = self.layer_of(tail);
        let profile = StreetGraph::profile(layer);
        let turn_bits = StreetGraph::turn_bits(layer);
        let ArchivedLayerVertices { firsts, rows } = &self.streets.vertices[profile];
        let row = rows.peek((tail.0 - self.first_vertex(layer)) as usize);
        let moves = self.moves(row);
        let first_slot = self.streets.leaving.starts.peek(row.site) as usize;
        let streets = self.street_reader();
        for slot in ones(moves.slots) {
            let directed = self.streets.leaving.items.peek(first_slot + slot);
            let offset = street_edge(0, turn_bits, directed, moves, slot).0;
            let (kind, street) = streets(directed.segment(), column(layer, offset));
            let [first, last] = self.map.segments.peek(directed.segment()).ends;
            let entry = firsts.peek(if directed.is_reversed() { first } else { last });
            let head = self.first_vertex(layer) + entry + street.arrival(profile, directed.is_reversed());
            let edge = self.passage_along(layer, directed, kind).leading_to(VertexId(head));
            visit(EdgeId(self.first_edge(layer) + offset), edge);
        }
        for number in ones(switches(layer, moves).into()) {
            let kind = self.switch_kind(number);
            if is_wanted(kind.class) {
                let head = VertexId(self.entry(Switch::ALL[number].to as usize, row.site));
                visit(EdgeId(self.first_switch(row.site) + number as u32), kind.passage(0).leading_to(head));
            }
        }
    }

    #[inline(always)]
    fn head_along(&self, layer: usize, directed: DirectedSegment) -> VertexId {
        let [first, last] = self.map.segments.at(directed.segment()).ends;
        let site = if directed.is_reversed() { first } else { last };
        let street = self.streets.segments.at(directed.segment());
        let arrival = street.arrival(StreetGraph::profile(layer), directed.is_reversed());
        VertexId(self.entry(layer, site).saturating_add(arrival))
    }

    #[inline]
    pub(super) fn head(&self, id: EdgeId) -> VertexId {
        match self.decode(id) {
            Move::Along { layer, directed, .. } => self.head_along(layer, directed),
            Move::Switch { site, number } => VertexId(self.entry(Switch::ALL[number].to as usize, site)),
        }
    }

    /// `None` for a switch.
    #[inline]
    pub(super) fn street(&self, id: EdgeId) -> Option<DirectedSegment> {
        match self.decode(id) {
            Move::Along { directed, .. } => Some(directed),
            Move::Switch { .. } => None,
        }
    }

    fn start_of(&self, directed: DirectedSegment) -> SiteId {
        self.map.segments.peek(directed.segment()).ends[usize::from(directed.is_reversed())]
    }

    pub(super) fn tail_site(&self, id: EdgeId) -> SiteId {
        match self.decode(id) {
            Move::Along { directed, .. } => self.start_of(directed),
            Move::Switch { site, .. } => site,
        }
    }

    pub(super) fn for_each_edge_into(
        &self,
        head: VertexId,
        is_wanted: &dyn Fn(ClassId) -> bool,
        visit: &mut dyn FnMut(InEdge, Passage),
    ) {
        let layer = self.layer_of(head);
        let profile = StreetGraph::profile(layer);
        let site = self.vertex(head).site;
        let arrival = head.0 - self.entry(layer, site);
        let segments = self.streets.segments.reader();
        for slot in self.streets.leaving.span(site) {
            let arriving = self.streets.leaving.items.peek(slot).opposite();
            if segments(arriving.segment()).arrival(profile, arriving.is_reversed()) == arrival {
                self.for_each_edge_along(layer, arriving, visit);
            }
        }
        // A switch leads to a site's entry.
        let switches = (0..).zip(Switch::ALL).filter(|(_, switch)| arrival == 0 && switch.to as usize == layer);
        for (number, switch) in switches {
            let passage = self.switch_kind(number as usize).passage(0);
            if !is_wanted(passage.class) {
                continue;
            }
            for tail in self.vertices_at(switch.from as usize, site).map(VertexId) {
                if self.moves(self.vertex(tail)).switches >> number & 1 == 1 {
                    visit(InEdge { tail, edge: EdgeId(self.first_switch(site) + number) }, passage);
                }
            }
        }
    }

    fn for_each_edge_along(&self, layer: usize, directed: DirectedSegment, visit: &mut dyn FnMut(InEdge, Passage)) {
        let site = self.start_of(directed);
        let Some(slot) = self.slot(site, directed) else { return };
        let ArchivedLayerVertices { firsts, rows } = &self.streets.vertices[StreetGraph::profile(layer)];
        let streets = self.street_reader();
        for local in firsts.span(site) {
            let moves = self.moves(rows.peek(local));
            if moves.slots >> slot & 1 == 1 {
                let offset = street_edge(0, StreetGraph::turn_bits(layer), directed, moves, slot).0;
                let (kind, _) = streets(directed.segment(), column(layer, offset));
                let tail = VertexId(self.first_vertex(layer) + local as u32);
                let edge = EdgeId(self.first_edge(layer) + offset);
                visit(InEdge { tail, edge }, self.passage_along(layer, directed, kind));
            }
        }
    }

    #[inline]
    pub(super) fn flows(&self, layer: usize, directed: DirectedSegment) -> Option<(ClassId, [bool; 2])> {
        let kind = self.streets.segments.peek(directed.segment()).kind as usize;
        let bits = self.streets.flows.get(kind)? >> (2 * layer);
        let sides = [directed.is_reversed(), !directed.is_reversed()].map(u32::from);
        let flows = sides.map(|side| bits >> side & 1 == 1);
        let side = sides[flows.iter().position(|&flows| flows)?];
        let position =
            self.streets.kinds.peek(kind * StreetGraph::COLUMNS + column(layer, side << StreetGraph::turn_bits(layer)));
        Some((self.passages.kinds.at(position as usize).class, flows))
    }

    pub(super) fn segments_at(&self, site: SiteId) -> impl Iterator<Item = DirectedSegment> + use<'a> {
        let leaving = &self.streets.leaving;
        leaving.span(site).map(|slot| leaving.items.peek(slot))
    }

    /// `None` if no derived edge can take it.
    pub(super) fn slot(&self, site: SiteId, directed: DirectedSegment) -> Option<usize> {
        let leaving = &self.streets.leaving;
        leaving.span(site).take(Moves::SLOTS).position(|slot| leaving.items.peek(slot) == directed)
    }

    /// `directed` is the segment in that slot.
    #[inline]
    pub(super) fn edge_in_slot(&self, tail: VertexId, slot: usize, directed: DirectedSegment) -> Option<EdgeId> {
        let layer = self.layer_of(tail);
        let moves = self.moves(self.vertex(tail));
        let edge = street_edge(self.first_edge(layer), StreetGraph::turn_bits(layer), directed, moves, slot);
        (moves.slots >> slot & 1 == 1).then_some(edge)
    }
}

#[inline(never)]
fn congested(
    congestion: &ArchivedCongestion,
    reading: &Option<Reading<'_>>,
    directed: DirectedSegment,
    (kind, position): Stored,
    millimeters: u32,
) -> Passage {
    let slowdown = congestion.streets.at(directed);
    let free = kind.passage(millimeters);
    match reading {
        _ if slowdown.is_closed => Passage { class: ClassId::load(&congestion.closed), weight: u32::MAX, ..free },
        Some(reading) => reading.passage(position, kind, millimeters, slowdown.weight),
        None => Passage { weight: free.weight.wrapping_add(slowdown.weight), ..free },
    }
}
