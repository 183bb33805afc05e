//! Gives an expansion's arcs their tags and costs in one layer.

use super::{
    derive::LayerKinds,
    expand::{Expansion, StreetArc, Vertices},
    plan::Plan,
};
use crate::{
    network::{
        builder::Builder,
        passages::{Passage, Subject},
    },
    osm::rules::{CLASSES, Profile},
};
use rustc_hash::FxHashMap;
use wayword_formats::{Action, Layer, SiteId, VertexId};

/// Its vertices are consecutive in the graph, and keep their order.
pub struct StreetLayer {
    pub layer: Layer,
    vertices: Vertices,
    /// The arcs that must be listed, until the layer is added.
    exceptions: Vec<StreetArc>,
    keeps_left: bool,
    first_vertex: u32,
}

/// Gives the arcs of a layer their passages.
fn passages(plan: &Plan<'_>, layer: Layer, keeps_left: bool) -> impl FnMut(&mut Builder, &StreetArc) -> Passage {
    let profile = Profile::of(layer);
    let mut classes = FxHashMap::default();
    move |builder, arc| {
        let street_class = plan.rule(arc.directed.segment()).class;
        let features = plan.features(arc.directed.segment(), profile);
        let class = *classes.entry((street_class, features, arc.turn)).or_insert_with(|| {
            let mut tags = vec![layer.name(), CLASSES[usize::from(street_class)].tag];
            tags.extend(features.tags(profile));
            tags.extend(arc.turn.tag());
            builder.class(Action::Travel(layer), &tags)
        });
        Passage {
            class,
            cost: plan.cost(arc.directed, profile) + arc.turn.cost(keeps_left),
            length: plan.lengths[arc.directed.segment()],
            kmh: Some(plan.kmh(arc.directed, profile)),
            subject: Subject::Street(arc.directed),
            gait: plan.rule(arc.directed.segment()).gait(profile),
            proviso: builder.proviso(layer, class, arc.guard, plan.speed(arc.directed, profile).varying.as_deref()),
        }
    }
}

impl StreetLayer {
    /// Also returns the kinds that all arcs but the `exceptions` are derived with.
    pub fn new(
        builder: &mut Builder,
        plan: &Plan<'_>,
        (layer, keeps_left): (Layer, bool),
        expansion: &Expansion,
        exceptions: &[StreetArc],
    ) -> (Self, LayerKinds) {
        let kinds = LayerKinds::of(builder, expansion, passages(plan, layer, keeps_left));
        let vertices = expansion.vertices.clone();
        (Self { layer, vertices, exceptions: exceptions.to_vec(), keeps_left, first_vertex: 0 }, kinds)
    }

    /// Numbers its vertices and lists its exceptions. The layers must be added in their order.
    pub fn add_to(&mut self, builder: &mut Builder, plan: &Plan<'_>) {
        self.first_vertex = builder.street_vertices(self.layer, self.vertices.sites.items.len());
        let mut passage_of = passages(plan, self.layer, self.keeps_left);
        for arc in std::mem::take(&mut self.exceptions) {
            let passage = passage_of(builder, &arc);
            builder.edge(self.vertex(arc.tail), self.vertex(arc.head), passage);
        }
    }

    pub fn find(all: &[Self], layer: Layer) -> Option<&Self> {
        all.iter().find(|added| added.layer == layer)
    }

    pub fn profile(&self) -> Profile {
        Profile::of(self.layer)
    }

    /// `local` is the vertex's number in the expansion.
    fn vertex(&self, local: u32) -> VertexId {
        VertexId(self.first_vertex + local)
    }

    /// Where a stretch in this layer begins.
    pub fn entry(&self, site: SiteId) -> Option<VertexId> {
        self.vertices.entry(site).map(|local| self.vertex(local))
    }

    pub fn vertices(&self, site: SiteId) -> impl Iterator<Item = VertexId> {
        self.vertices.sites.span(site).map(|local| self.vertex(local as u32))
    }

    /// Each vertex at a site with a place, and the one that it carries on from after a visit.
    pub fn resumptions(&self, site: SiteId) -> impl Iterator<Item = (VertexId, VertexId)> {
        self.vertices.resumptions(site).iter().map(|&(before, after)| (self.vertex(before), self.vertex(after)))
    }
}
