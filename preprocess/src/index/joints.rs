//! Lists the places at which a route can pass from one stretch of a pattern to the next.

use rayon::prelude::*;
use wayword_engine::View;
use wayword_formats::{Action, EdgeId, Joint, Joints, Layer, Ragged, VertexId};

fn vertices(view: &View<'_>, layer: Layer) -> Vec<VertexId> {
    view.graph.vertices().filter(|&vertex| view.graph.layer(vertex) == layer).collect()
}

/// The offset of the rental layer's vertices, if each of its street edges has a twin in the bike layer that costs no
/// more.
fn rental_offset(view: &View<'_>) -> Option<u32> {
    let rental = vertices(view, Layer::Rental);
    let bike = vertices(view, Layer::Bike);
    let offset = rental.first()?.0.checked_sub(bike.first()?.0).filter(|_| rental.len() == bike.len())?;
    let streets = |vertex, layer| {
        let edges = view.graph.edges_from(vertex).map(|(_, edge)| edge);
        edges.filter(move |edge| view.alphabet.action(edge.class) == Action::Travel(layer))
    };
    let is_copy = |&vertex: &VertexId| {
        streets(vertex, Layer::Rental).all(|edge| {
            let mut twins = streets(VertexId(vertex.0 - offset), Layer::Bike);
            twins.any(|twin| twin.head.0 + offset == edge.head.0 && twin.weight <= edge.weight)
        })
    };
    rental.par_iter().all(is_copy).then_some(offset)
}

pub fn joints(view: &View<'_>) -> Joints {
    let graph = view.graph;
    let mut entries = Vec::new();
    for tail in graph.vertices() {
        // No derived edge lies at a place.
        let listed = graph.listed.edges_from(tail).map(|edge| graph.edge(EdgeId(edge)));
        for edge in listed.filter(|edge| view.alphabet.action(edge.class).is_at_a_place()) {
            entries.extend([tail, edge.head].map(|vertex| {
                let joint = Joint { site: graph.site(vertex), point: view.point_of(vertex).unwrap_or_default() };
                (Joints::list(edge.class, graph.layer(vertex)), joint)
            }));
        }
    }
    entries.sort_unstable_by_key(|&(list, joint)| (list, joint.point.lat, joint.site));
    entries.dedup_by_key(|&mut (list, joint)| (list, joint.site));
    Joints {
        sites: Ragged::grouped(view.alphabet.actions.len() * Layer::ALL.len(), entries.into_iter()),
        rental_offset: rental_offset(view).unwrap_or(0),
    }
}
