//! Adds an expansion to the graph as a layer of vertices and tagged edges.

use super::{
    expand::{StreetArc, Vertices},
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
use std::sync::Arc;
use wayword_formats::{Action, Layer, Role, SiteId, VertexId};

/// An expansion that has been added to the graph. Its vertices are consecutive there, and keep their order.
pub struct StreetLayer {
    pub layer: Layer,
    vertices: Arc<Vertices>,
    first_vertex: u32,
}

impl StreetLayer {
    pub fn add(
        builder: &mut Builder,
        plan: &Plan<'_>,
        layer: Layer,
        vertices: Arc<Vertices>,
        arcs: &[StreetArc],
    ) -> Self {
        let added = Self { layer, vertices, first_vertex: builder.vertex_count() as u32 };
        added.add_vertices(builder);
        added.add_edges(builder, plan, arcs);
        added
    }

    fn add_vertices(&self, builder: &mut Builder) {
        // A rented bike is taken and left at stations only.
        let is_free_to_stop = self.layer != Layer::Rental;
        for (local, (site, _)) in (0..).zip(self.vertices.sites.entries()) {
            let is_entry = self.vertices.entry(site) == Some(local);
            let vertex = builder.vertex(site, Role::new(self.layer, is_free_to_stop && is_entry, is_free_to_stop));
            debug_assert_eq!(vertex, self.vertex(local));
        }
    }

    fn add_edges(&self, builder: &mut Builder, plan: &Plan<'_>, arcs: &[StreetArc]) {
        let profile = self.profile();
        let mut classes = FxHashMap::default();
        for arc in arcs {
            let street_class = plan.rule(arc.directed.segment()).class;
            let features = plan.features(arc.directed.segment(), profile);
            let class = *classes.entry((street_class, features, arc.turn)).or_insert_with(|| {
                let mut tags = vec![self.layer.name(), CLASSES[usize::from(street_class)].tag];
                tags.extend(features.tags(profile));
                tags.extend(arc.turn.tag());
                builder.class(Action::Travel(self.layer), &tags)
            });
            let passage = Passage {
                class,
                cost: plan.cost(arc.directed, profile) + arc.turn.cost(builder.keeps_left),
                length: plan.lengths[arc.directed.segment()],
                kmh: Some(plan.kmh(arc.directed, profile)),
                subject: Subject::Street(arc.directed),
            };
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
