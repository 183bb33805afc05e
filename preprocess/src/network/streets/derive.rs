//! Stores the street layers once, as the few facts from which a reader derives their edges.

use super::{
    expand::{Expansion, StreetArc},
    plan::Plan,
};
use crate::{
    Error,
    network::{builder::Builder, passages::Passage},
    numbering::Numbering,
    osm::rules::Profile,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use wayword_formats::{
    Column, DirectedSegment, Layer, LayerVertices, Layers, Moves, Ragged, SegmentId, SiteId, Street, StreetGraph,
    StreetVertex, Switch, ids,
};

/// What the derived edges of one profile have in common, whichever layer they lie in.
pub struct Derivation {
    /// Which of the vertices at its far end each directed segment leads to.
    arrivals: Column<DirectedSegment, u8>,
    firsts: Arc<Ragged<SiteId, ()>>,
    /// For each vertex, its position in `distinct_moves`.
    moves: Vec<u32>,
    distinct_moves: Numbering<usize, Moves>,
    /// The arcs that do not follow from the above.
    pub exceptions: Vec<StreetArc>,
}

/// The arrival of most of the arcs over each directed segment, by Boyer and Moore's vote. Any choice is exact.
fn usual_arrivals(plan: &Plan<'_>, profile: Profile, expansion: &Expansion) -> Column<DirectedSegment, u8> {
    let mut arrivals = Column::filled(0, 2 * plan.ends.len());
    let mut leads: Column<DirectedSegment, u8> = Column::filled(0, arrivals.len());
    for arc in expansion.arcs().filter(|arc| expansion.has_usual_guard(arc)) {
        let arrival = arrival_of(plan, expansion, &arc);
        if arrival >= Street::ARRIVALS[profile as usize] {
            continue;
        }
        let lead = &mut leads[arc.directed];
        if *lead == 0 {
            arrivals[arc.directed] = arrival as u8;
        }
        *lead = if arrivals[arc.directed] == arrival as u8 { lead.saturating_add(1) } else { *lead - 1 };
    }
    arrivals
}

fn arrival_of(plan: &Plan<'_>, expansion: &Expansion, arc: &StreetArc) -> u32 {
    arc.head - expansion.vertices.sites.span(plan.head(arc.directed)).start as u32
}

impl Derivation {
    pub fn of(plan: &Plan<'_>, profile: Profile, expansion: &Expansion) -> Self {
        let arrivals = usual_arrivals(plan, profile, expansion);
        let firsts = expansion.vertices.sites.clone();
        let mut moves = vec![Moves::default(); firsts.items.len()];
        let mut exceptions = Vec::new();
        for arc in expansion.arcs() {
            let leaving = &plan.leaving[plan.head(arc.directed.opposite())];
            let slot = leaving.iter().take(Moves::SLOTS).position(|&directed| directed == arc.directed);
            let is_usual = arrival_of(plan, expansion, &arc) == u32::from(arrivals[arc.directed]);
            match slot.filter(|_| is_usual && expansion.has_usual_guard(&arc)) {
                Some(slot) => {
                    moves[arc.tail as usize].slots |= 1 << slot;
                    moves[arc.tail as usize].turns |= (arc.turn.number() as u32) << (2 * slot);
                }
                None => exceptions.push(arc),
            }
        }
        for entry in ids(firsts.len()).filter_map(|site| expansion.vertices.entry(site)) {
            moves[entry as usize].is_entry = 1;
        }
        let mut distinct_moves: Numbering<usize, Moves> = Numbering::default();
        let moves = moves.iter().map(|&moves| distinct_moves.id(moves) as u32).collect();
        Self { arrivals, firsts, moves, distinct_moves, exceptions }
    }

    fn moves_of(&self, vertex: usize) -> Moves {
        self.distinct_moves.values[self.moves[vertex] as usize]
    }

    fn all_moves(&self) -> impl Iterator<Item = Moves> {
        (0..self.moves.len()).map(|vertex| self.moves_of(vertex))
    }
}

/// The kind of a street in a direction that a layer cannot pass.
const CLOSED: u32 = u32::MAX;

/// The kinds of edge along the streets of one layer, as positions in the pool of passages.
pub struct LayerKinds {
    /// The kind without a turn, or `CLOSED`.
    plain: Column<DirectedSegment, u32>,
    /// For a plain kind, its kind after each turn.
    turning: FxHashMap<u32, [Option<u32>; 4]>,
}

impl LayerKinds {
    /// `passage_of` is asked about as few of the arcs as will do.
    pub fn of(
        builder: &mut Builder,
        expansion: &Expansion,
        mut passage_of: impl FnMut(&mut Builder, &StreetArc) -> Passage,
    ) -> Self {
        let mut plain: Column<DirectedSegment, u32> = Column::filled(CLOSED, expansion.access.len());
        let mut turning: FxHashMap<u32, [Option<u32>; 4]> = FxHashMap::default();
        let mut kind_of = |arc: &StreetArc| {
            let passage = passage_of(builder, arc);
            builder.kind(passage)
        };
        for arc in expansion.arcs().filter(|arc| expansion.has_usual_guard(arc)) {
            if plain[arc.directed] == CLOSED {
                plain[arc.directed] = kind_of(&arc.without_turn());
            }
            if arc.turn.number() != 0 {
                turning.entry(plain[arc.directed]).or_default()[arc.turn.number()].get_or_insert_with(|| kind_of(&arc));
            }
        }
        Self { plain, turning }
    }

    /// A turn that nobody takes gets the plain kind, and a closed street the first kind of all.
    fn after_turn(&self, plain: u32, turn: usize) -> u32 {
        let turning = self.turning.get(&plain).and_then(|kinds| kinds[turn]);
        if plain == CLOSED { 0 } else { turning.unwrap_or(plain) }
    }
}

/// The parts of a [`StreetGraph`], as the layers are added.
#[derive(Default)]
pub struct StreetGraphBuilder {
    /// By profile.
    derivations: [Option<Derivation>; 3],
    layers: Layers,
    /// For each kind of street, the kind of edge in each column.
    kinds: Vec<[u32; StreetGraph::COLUMNS]>,
    flows: Vec<u8>,
    /// The kind of each segment, as far as the layers so far tell them apart.
    segments: Column<SegmentId, u32>,
    switches: Option<[u32; 4]>,
}

impl StreetGraphBuilder {
    pub fn add_profile(&mut self, profile: Profile, derivation: Derivation) {
        self.derivations[profile as usize] = Some(Derivation { exceptions: Vec::new(), ..derivation });
    }

    pub fn add_layer(&mut self, layer: Layer, kinds: LayerKinds) {
        if self.layers == Layers::default() {
            self.kinds = vec![[0; StreetGraph::COLUMNS]];
            self.flows = vec![0];
            self.segments = Column::filled(0, kinds.plain.len() / 2);
        }
        self.layers = self.layers.with(layer);
        let mut known: Numbering<usize, (u32, [u32; 2])> = Numbering::default();
        for segment in ids(self.segments.len()) {
            let plain = [false, true].map(|is_reversed| kinds.plain[DirectedSegment::along(segment, is_reversed)]);
            self.segments[segment] = known.id((self.segments[segment], plain)) as u32;
        }
        let turn_count = 1 << StreetGraph::turn_bits(layer as usize);
        let refined = |&(earlier, plain): &(u32, [u32; 2])| {
            let mut columns = self.kinds[earlier as usize];
            for column in 0..2 * turn_count {
                columns[2 * layer as usize + column] =
                    kinds.after_turn(plain[column / turn_count], column % turn_count);
            }
            columns
        };
        self.kinds = known.values.as_slice().iter().map(refined).collect();
        let flows = |&(earlier, plain): &(u32, [u32; 2])| {
            let [along, against] = plain.map(|kind| u8::from(kind != CLOSED));
            self.flows[earlier as usize] | (along | against << 1) << (2 * layer as u8)
        };
        self.flows = known.values.as_slice().iter().map(flows).collect();
    }

    fn layer(&self, layer: Layer) -> Option<&Derivation> {
        self.derivations[Profile::of(layer) as usize].as_ref().filter(|_| self.layers.has(layer))
    }

    /// Allows one of [`Switch::ALL`] wherever the layer that it leads to has an entry.
    pub fn add_switch(&mut self, plan: &Plan<'_>, number: usize, kind: u32) {
        let Switch { from, to } = Switch::ALL[number];
        let Some(target) = self.layer(to) else { return };
        // An entry lies on both sides of a barrier, so switching there would slip through it.
        let is_open = |&site: &SiteId| !target.firsts[site].is_empty() && plan.passing(site, Profile::of(to)).is_none();
        let open = Vec::from_iter(ids(plan.sites.len()).filter(is_open));
        let Some(source) = &mut self.derivations[Profile::of(from) as usize] else { return };
        for vertex in open.into_iter().flat_map(|site| source.firsts.span(site)) {
            let mut moves = source.moves_of(vertex);
            moves.switches |= 1 << number;
            source.moves[vertex] = source.distinct_moves.id(moves) as u32;
        }
        self.switches.get_or_insert_default()[number] = kind;
    }

    fn edge_count(&self) -> u64 {
        let of_layer = |layer: Layer| {
            let switches = |moves: Moves| if layer == Layer::Rental { 0 } else { moves.switches.count_ones() };
            let moves = self.layer(layer).into_iter().flat_map(Derivation::all_moves);
            moves.map(|moves| u64::from(moves.slots.count_ones() + switches(moves))).sum::<u64>()
        };
        StreetGraph::LAYERS.into_iter().map(of_layer).sum()
    }

    fn arrivals(&self, segment: SegmentId) -> u32 {
        let mut arrivals = 0;
        for (profile, derivation) in self.derivations.iter().enumerate() {
            for is_reversed in [false, true] {
                let directed = DirectedSegment::along(segment, is_reversed);
                let arrival = derivation.as_ref().map_or(0, |derivation| derivation.arrivals[directed]);
                arrivals |= u32::from(arrival) << Street::arrival_bit(profile, is_reversed);
            }
        }
        arrivals
    }

    pub fn finish(self, leaving: Ragged<SiteId, DirectedSegment>) -> Result<StreetGraph, Error> {
        let mut first_vertices = [0; 5];
        for (position, layer) in StreetGraph::LAYERS.into_iter().enumerate() {
            let count = self.layer(layer).map_or(0, |derivation| derivation.moves.len());
            first_vertices[position + 1] = first_vertices[position] + count as u32;
        }
        let layers = StreetGraph::LAYERS.into_iter().filter(|&layer| self.layer(layer).is_some());
        let switch_sites = if self.switches.is_some() { leaving.len() } else { 0 };
        let first_edges = first_edges(layers, self.segments.len(), switch_sites)?;
        let edge_count = self.edge_count();
        let segments =
            self.segments.entries().map(|(segment, &kind)| Street { kind, arrivals: self.arrivals(segment) }).collect();
        let kinds = self.kinds.into_flattened().into();
        let mut known: Numbering<usize, Moves> = Numbering::default();
        let vertices = self.derivations.map(|derivation| {
            let Some(derivation) = derivation else { return LayerVertices::default() };
            let sites = derivation.firsts.entries().map(|(site, _)| site);
            let row = |(site, moves)| StreetVertex { site, moves: known.id(moves) as u32 };
            let rows = sites.zip(derivation.all_moves()).map(row).collect();
            LayerVertices { firsts: Arc::unwrap_or_clone(derivation.firsts).into_starts(), rows }
        });
        Ok(StreetGraph {
            first_vertices,
            first_edges,
            edge_count,
            leaving,
            segments,
            kinds,
            flows: self.flows.into(),
            switches: self.switches.unwrap_or_default(),
            vertices,
            moves: known.values,
        })
    }
}

/// The ids that each layer's edges begin with, then the switches at some sites, and then the listed edges.
pub fn first_edges(layers: impl Iterator<Item = Layer>, segments: usize, sites: usize) -> Result<[u32; 6], Error> {
    let mut counts = [0, 0, 0, 0, (Switch::ALL.len() * sites) as u64];
    layers.for_each(|layer| counts[layer as usize] = (2 * segments as u64) << StreetGraph::turn_bits(layer as usize));
    crate::network::builder::check_edge_ids(counts.iter().sum())?;
    Ok(std::array::from_fn(|block| counts[..block].iter().sum::<u64>() as u32))
}
