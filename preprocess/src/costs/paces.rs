//! How quickly each class of edge crosses the map, which the straight-line bound needs.

use crate::{Error, memory::BATCH};
use rayon::prelude::*;
use wayword_engine::geometry::Plane;
use wayword_formats::{
    Alphabet, ClassId, Column, GraphView, Id, Moment, Pace, Paces, SiteId, VertexId,
    container::{Fault, Part, SectionBytes},
};

/// Outweighs the rounding of the bound's own arithmetic.
const SAFETY: f64 = 1.0 + 1e-9;

/// The paces of the graph that some sections hold.
pub fn measure_paces(parts: &[Part<'_>]) -> Result<Paces, Error> {
    let unreadable = |fault: Fault| Error::limit(fault.to_string());
    let sections: &dyn SectionBytes<'_> = &parts;
    let classes = sections.required::<Alphabet>().map_err(unreadable)?.actions.len();
    let graph = GraphView::open(sections).map_err(unreadable)?.at(Moment::Best);
    let points: Column<SiteId, _> = graph.points().collect();
    if points.is_empty() {
        return Ok(Paces::default());
    }
    let plane = Plane::of_map(points.as_slice().iter().copied());
    let measure = |first: usize| {
        let mut paces: Column<ClassId, Pace> = Column::filled(Pace::default(), classes);
        for tail in (first..graph.vertex_count().min(first + BATCH)).map(VertexId::new) {
            let start = points[graph.site(tail)];
            graph.for_each_edge_from(
                tail,
                |_| true,
                |_, edge| {
                    let meters = plane.between(start, points[graph.site(edge.head)]) * SAFETY;
                    let pace = &mut paces[edge.class];
                    match edge.weight {
                        0 => pace.free_meters += meters,
                        weight => pace.meters_per_cost = pace.meters_per_cost.max(meters / f64::from(weight)),
                    }
                },
            );
        }
        paces
    };
    let firsts = Vec::from_iter((0..graph.vertex_count()).step_by(BATCH));
    let mut paces = Column::filled(Pace::default(), classes);
    // The sums are taken in one order, so that no number of threads changes them.
    for batches in firsts.chunks(64) {
        for batch in batches.par_iter().map(|&first| measure(first)).collect::<Vec<_>>() {
            for (class, own) in batch.entries() {
                let pace: &mut Pace = &mut paces[class];
                pace.free_meters += own.free_meters;
                pace.meters_per_cost = pace.meters_per_cost.max(own.meters_per_cost);
            }
        }
    }
    Ok(Paces { classes: paces })
}
