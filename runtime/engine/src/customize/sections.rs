//! Customizes a pattern's overlay, in the forms that fit its metric. Builds and running programs both use it.

use super::{Hierarchy, Positions, ProductGraph, SizeLimits, TooLarge, rounds::Streets};
use crate::{
    Prepared,
    metric::{Basis, Fit, IndexKind, Product, fit},
    threads::Threads,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::container::{Buffer, Section};

/// Whether an index of that kind, built now, would be exact for the product's metric.
pub fn would_be_exact(kind: IndexKind, product: Product<'_>) -> bool {
    fit(&Basis::fresh(kind, &product.metric), &product.metric) == Fit::Exact
}

fn archived(kind: IndexKind, section: &impl Section) -> Result<(IndexKind, Buffer), TooLarge> {
    Ok((kind, section.archive().ok_or(TooLarge)?))
}

/// An exact overlay where costs are fixed, and otherwise lower bounds, with rounds if those can be exact. It also gives the
/// hierarchy of the whole product graph.
pub fn sections(
    product: Product<'_>,
    graph: ProductGraph,
    threads: Threads,
) -> Result<(Vec<(IndexKind, Buffer)>, Hierarchy), TooLarge> {
    let mut sections = Vec::new();
    if let Some(timetable) = product.view.timetable.filter(|_| would_be_exact(IndexKind::ROUNDS, product)) {
        let hierarchy = Hierarchy::new(graph.without_rides(timetable), product, threads)?;
        let streets = Streets { product, whole: &graph, hierarchy: &hierarchy, walk_state: None, threads };
        if let Some(rounds) = streets.rounds() {
            sections.push(archived(IndexKind::OVERLAY, &hierarchy.overlay(product)?)?);
            sections.push(archived(IndexKind::ROUNDS, &rounds)?);
        }
    }
    let hierarchy = Hierarchy::new(graph, product, threads)?;
    sections.push(match would_be_exact(IndexKind::OVERLAY, product) {
        true => archived(IndexKind::OVERLAY, &hierarchy.overlay(product)?)?,
        false => archived(IndexKind::LOWER_BOUNDS, &hierarchy.lower_bounds())?,
    });
    Ok((sections, hierarchy))
}

/// A copy of the prepared pattern that holds the result of [`sections`] in memory.
pub fn with_overlay(
    view: &View<'_>,
    prepared: &Prepared,
    positions: &Positions,
    limits: SizeLimits,
    threads: Threads,
) -> Result<Prepared, TooLarge> {
    let product = Product::new(view, prepared);
    let graph = ProductGraph::within(product, |vertex| positions.of(vertex), limits)?;
    Ok(prepared.with_sections(sections(product, graph, threads)?.0))
}
