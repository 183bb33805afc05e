//! Customizes one pattern's overlay on all threads, in the form that fits its metric.

use super::{rounds::rounds, subject::Subject};
use crate::{Error, blob::Sections};
use rayon::prelude::*;
use wayword_runtime::internal::{
    Basis, Fit, Hierarchy, IndexKind, Job, Positions, Product, ProductGraph, Threads, View, fit,
};

/// Several shares for each thread even out jobs of different sizes.
const SHARES_PER_THREAD: usize = 16;

struct Rayon;

impl Threads for Rayon {
    fn share(&self, jobs: &[Job], work: &(dyn Fn(&[Job]) + Sync)) {
        let size = jobs.len().div_ceil(SHARES_PER_THREAD * rayon::current_num_threads());
        jobs.par_chunks(size.max(1)).for_each(work);
    }
}

/// Whether an index of that kind, built now, would be exact for the product's metric.
pub fn would_be_exact(kind: IndexKind, product: Product<'_>) -> bool {
    fit(&Basis::fresh(kind, &product.metric), &product.metric) == Fit::Exact
}

/// A pattern's hierarchy, with the sections of its overlay if those are wanted.
pub fn contract(
    view: &View<'_>,
    subject: &Subject,
    positions: &Positions,
    with_sections: bool,
) -> Result<(Sections, Hierarchy), Error> {
    let product = Product::new(view, &subject.pattern);
    let too_large = subject.too_large("overlay");
    let graph = ProductGraph::of(product, |vertex| positions.of(vertex)).map_err(&too_large)?;
    let mut sections = Sections::default();
    if let Some(timetable) = view.timetable.filter(|_| with_sections && would_be_exact(IndexKind::ROUNDS, product)) {
        let between_rides = Hierarchy::new(graph.without_rides(timetable), product, &Rayon).map_err(&too_large)?;
        sections.add(subject.key, &between_rides.overlay(product).map_err(&too_large)?)?;
        sections.add(subject.key, &rounds(&between_rides, product, &graph, timetable))?;
    }
    let hierarchy = Hierarchy::new(graph, product, &Rayon).map_err(&too_large)?;
    if with_sections && would_be_exact(IndexKind::OVERLAY, product) {
        sections.add(subject.key, &hierarchy.overlay(product).map_err(&too_large)?)?;
    } else if with_sections {
        sections.add(subject.key, &hierarchy.lower_bounds())?;
    }
    Ok((sections, hierarchy))
}
