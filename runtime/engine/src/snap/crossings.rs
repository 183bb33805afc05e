//! The vertices at a site, and the edges along a segment.

use super::{access::Part, nearest::Projection};
use crate::{metric::Product, view::View};
use wayword_formats::{
    Action, Attachment, Cost, DirectedSegment, Edge, EdgeId, Layer, Layers, Role, SegmentId, SiteId, VertexId,
};

/// A site's vertices, in one layer or in all.
///
/// No route starts or ends on a rented bike, but the parts between its vias do. So if `layer` is the rental layer, its
/// vertices get roles as in any other layer: a route can start at the first, and end at any.
pub fn vertices<'a>(
    view: &'a View<'a>,
    site: SiteId,
    layer: Option<Layer>,
) -> impl Iterator<Item = (VertexId, Role)> + Clone + use<'a> {
    let layers = layer.map_or(Layers::ALL, |layer| Layers::default().with(layer));
    let in_layer = view.graph.vertices_in(site, layers).map(|vertex| (vertex, view.graph.role(vertex)));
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
    /// Whether it is an edge by which a route enters the layer there, so that it includes no turn.
    pub is_plain: bool,
}

fn share(cost: Cost, fraction: f64) -> Cost {
    Cost((cost.0 as f64 * fraction + 0.5) as u64)
}

impl Crossing {
    /// The part of this edge between two fractions of its length, with the whole cost of its turn. `plain` is the edge
    /// along the same street that has no turn.
    pub fn part(self, product: Product<'_>, plain: Self, from: f64, to: f64) -> Part {
        let Product { view, metric, .. } = product;
        let of_part = |[whole, travel]: [Cost; 2]| whole + share(travel, to) - share(travel, from) - travel;
        let free_cost = |crossing: Self| metric.profile.free_cost(view, crossing.id, crossing.edge.weight);
        let cost = of_part([self.edge.cost(), plain.edge.cost()]);
        let extra = metric.profile.extra(view, self.edge.class, || of_part([self, plain].map(free_cost)));
        Part { edge: self.id, from, to, cost, extra: extra.min(Cost(u32::MAX.into())) }
    }
}

/// The open edges of a layer along a segment in one direction, one for each turn into it.
pub fn edges_over<'a>(
    product: Product<'a>,
    layer: Layer,
    along: DirectedSegment,
) -> impl Iterator<Item = Crossing> + Clone + use<'a> {
    let Product { view, metric, .. } = product;
    view.graph.edges_along(layer, along).filter_map(move |(tail, id, is_plain)| {
        let edge = view.graph.edge(id);
        let is_open =
            view.alphabet.action(edge.class) == Action::Travel(layer) && !metric.profile.closes(view, id, edge);
        is_open.then_some(Crossing { tail, id, edge, is_plain })
    })
}

/// Where stops attach to a segment of a layer.
pub fn attachments<'a>(
    view: &View<'a>,
    layer: Layer,
    segment: SegmentId,
) -> impl Iterator<Item = Attachment> + use<'a> {
    view.graph.attachments.filter(|_| layer == Layer::Walk).into_iter().flat_map(move |all| all.on(segment))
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
