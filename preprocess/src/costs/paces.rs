//! How quickly each class of edge crosses the map, which the straight-line bound needs.

use wayword_engine::geometry::Plane;
use wayword_formats::{Column, Graph, Id, Pace, Passages, Point};

/// Outweighs the rounding of the bound's own arithmetic.
const SAFETY: f64 = 1.0 + 1e-9;

/// `points` has the position of each site, and is empty without coordinates.
pub fn measure_paces(graph: &mut Graph, passages: Option<&Passages>, points: &[Point], classes: usize) {
    if points.is_empty() {
        return;
    }
    let plane = Plane::of_map(points.iter().copied());
    let mut paces = Column::filled(Pace::default(), classes);
    for (tail, &row) in graph.edges.entries() {
        let edge = passages.map_or_else(|| row.plain_edge(), |passages| passages.edge(row));
        let meters = plane.between(points[graph.sites[tail].index()], points[graph.sites[edge.head].index()]) * SAFETY;
        let pace: &mut Pace = &mut paces[edge.class];
        match edge.weight {
            0 => pace.free_meters += meters,
            weight => pace.meters_per_cost = pace.meters_per_cost.max(meters / f64::from(weight)),
        }
    }
    graph.paces = paces;
}
