//! The vertices at a site, and the edges along a segment.

use super::nearest::Projection;
use crate::{metric::Product, view::View};
use wayword_formats::{Action, DirectedSegment, Edge, EdgeId, Layer, Role, SiteId, VertexId};

/// A site's vertices, in one layer or in all.
///
/// No route starts or ends on a rented bike, but the parts between its vias do. Whoever asks for that layer by name gets
/// the roles of any other: the first vertex is the way in.
pub fn vertices<'a>(
    view: &View<'a>,
    site: SiteId,
    layer: Option<Layer>,
) -> impl Iterator<Item = (VertexId, Role)> + Clone + use<'a> {
    let graph = view.graph;
    let all = graph.vertices_at.of(site).map(move |vertex| (vertex, graph.roles.at(vertex)));
    let in_layer = all.filter(move |(_, role)| layer.is_none_or(|layer| role.layer() == layer));
    in_layer.enumerate().map(move |(position, (vertex, role))| match layer {
        Some(Layer::Rental) => (vertex, Role::new(Layer::Rental, position == 0, true)),
        _ => (vertex, role),
    })
}

/// An edge that runs along a segment.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub tail: VertexId,
    pub id: EdgeId,
    pub edge: Edge,
    /// Whether it is the edge by which a route enters the layer there, so that it includes no turn.
    pub is_plain: bool,
}

/// The open edges of a layer along a segment in one direction, one for each turn into it.
pub fn edges_over<'a>(
    product: Product<'a>,
    layer: Layer,
    along: DirectedSegment,
) -> impl Iterator<Item = Crossing> + Clone + use<'a> {
    let Product { view, metric, .. } = product;
    let site = view.map.segments.at(along.segment()).ends[usize::from(along.is_reversed())];
    let leaving = vertices(view, site, Some(layer)).flat_map(move |(tail, role)| {
        let crossing = move |(id, edge)| Crossing { tail, id, edge: metric.least(edge), is_plain: role.starts() };
        view.graph.edges_from(tail).map(crossing)
    });
    leaving.filter(move |crossing| {
        view.graph.subject(crossing.id) == Some(along.0)
            && view.alphabet.action(crossing.edge.class) == Action::Travel(layer)
    })
}

/// The edges over a projection in one direction, and how far along them it lies.
pub fn crossings<'a>(
    product: Product<'a>,
    layer: Layer,
    projection: Projection,
    reversed: bool,
) -> (impl Iterator<Item = Crossing> + Clone + use<'a>, f64) {
    let edges = edges_over(product, layer, DirectedSegment::along(projection.segment, reversed));
    (edges, if reversed { 1.0 - projection.fraction } else { projection.fraction })
}
