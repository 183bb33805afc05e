//! Customizes a pattern's overlay, in the forms that fit its metric. Builds and running programs both use it.

use super::{
    ArcsOf, DOWN, EliminationTree, Extent, Hierarchy, Positions, ProductGraph, SizeLimits, TooLarge, UP,
    halves::OverlayWriter, layout::Layout, regions::customize, rounds::Streets, shortened::shortened,
};
use crate::{
    Prepared,
    metric::{Basis, Fit, IndexKind, Product, fit},
    prepared::Weighed,
    threads::Threads,
    view::View,
};
use alloc::{sync::Arc, vec::Vec};
use wayword_formats::{
    CellPaths, OverlayView, UpperLowerBounds, UpperOverlay,
    container::{Buffer, Section},
    ids,
};

type Sections<Bytes = Buffer> = Vec<(IndexKind, Bytes)>;

/// Whether an index of that kind, built now, would be exact for the product's metric.
pub fn would_be_exact(kind: IndexKind, product: Product<'_>) -> bool {
    fit(&Basis::fresh(kind, &product.metric), &product.metric) == Fit::Exact
}

fn archived(kind: IndexKind, section: &impl Section) -> Result<(IndexKind, Buffer), TooLarge> {
    Ok((kind, section.archive().ok_or(TooLarge)?))
}

/// A tree's overlay, still to be archived. Its paths are empty if it is whole.
fn overlay(
    tree: &EliminationTree,
    view: &View<'_>,
    extent: Extent,
    threads: Threads,
) -> Result<UpperOverlay, TooLarge> {
    let mut writer = OverlayWriter::new(tree, &view.graph, extent);
    customize(tree, threads, &mut |node, arcs_of: ArcsOf<'_>| writer.add(node, arcs_of))?;
    writer.finish().map(|(overlay, paths)| UpperOverlay { paths, overlay })
}

/// The same for a hierarchy that has been customized already.
fn overlay_of(hierarchy: &Hierarchy, view: &View<'_>, extent: Extent) -> Result<UpperOverlay, TooLarge> {
    let mut writer = OverlayWriter::new(&hierarchy.tree, &view.graph, extent);
    for node in ids(hierarchy.tree.parents.len()) {
        writer.add(node, &|side, rank| &hierarchy.arcs[side][rank]);
    }
    writer.finish().map(|(overlay, paths)| UpperOverlay { paths, overlay })
}

impl Extent {
    fn archived(self, overlay: &UpperOverlay) -> Result<(IndexKind, Buffer), TooLarge> {
        match self {
            Self::Whole => archived(IndexKind::OVERLAY, &overlay.overlay),
            Self::AboveCells => archived(IndexKind::UPPER_OVERLAY, overlay),
        }
    }

    /// The overlay that is stored as these bytes.
    pub fn open(self, bytes: &[u8]) -> Option<OverlayView<'_>> {
        if self == Self::Whole { OverlayView::whole(bytes) } else { OverlayView::upper(bytes) }
    }

    fn lower_bounds(self, tree: EliminationTree, threads: Threads) -> Result<(IndexKind, Buffer), TooLarge> {
        let mut layout = Layout::of_extent(&tree, self).for_lower_bounds();
        customize(&tree, threads, &mut |node, arcs_of: ArcsOf<'_>| {
            layout.add(node, [arcs_of(UP, node), arcs_of(DOWN, node)]);
        })?;
        let bounds = layout.into_lower_bounds();
        drop(tree);
        match self {
            Self::Whole => archived(IndexKind::LOWER_BOUNDS, &bounds),
            Self::AboveCells => {
                let upper = UpperOverlay { paths: CellPaths::default(), overlay: bounds.0 };
                archived(IndexKind::UPPER_LOWER_BOUNDS, &UpperLowerBounds(upper))
            }
        }
    }
}

/// The core of the rounds and the overlay under it. `None` unless they are exact.
fn rounds(
    product: Product<'_>,
    graph: &ProductGraph,
    extent: Extent,
    threads: Threads,
) -> Result<Option<Sections>, TooLarge> {
    let view = product.view;
    let Some(timetable) = view.timetable.filter(|_| would_be_exact(IndexKind::ROUNDS, product)) else {
        return Ok(None);
    };
    let hierarchy = Hierarchy::new(graph.without_rides(timetable), threads)?;
    let stored = extent.archived(&overlay_of(&hierarchy, view, extent)?)?;
    let overlay = extent.open(&stored.1).ok_or(TooLarge)?;
    let streets = Streets { product, whole: graph, hierarchy: &hierarchy, overlay, walk_state: None, threads };
    let Some(rounds) = streets.rounds() else { return Ok(None) };
    Ok(Some(alloc::vec![stored, archived(IndexKind::ROUNDS, &rounds)?]))
}

/// An exact overlay with its shortened arcs where costs are fixed, and otherwise lower bounds, with rounds if those can be exact.
/// Each finished section goes through `keep`, which may move it out of memory.
pub fn sections<Bytes: AsRef<[u8]>>(
    product: Product<'_>,
    graph: ProductGraph,
    extent: Extent,
    threads: Threads,
    keep: impl Fn(Buffer) -> Bytes,
) -> Result<Sections<Bytes>, TooLarge> {
    let rounds = rounds(product, &graph, extent, threads)?.unwrap_or_default();
    let mut sections = Vec::from_iter(rounds.into_iter().map(|(kind, bytes)| (kind, keep(bytes))));
    sections.extend(without_rounds(product, graph, extent, threads, keep)?);
    Ok(sections)
}

fn without_rounds<Bytes: AsRef<[u8]>>(
    product: Product<'_>,
    graph: ProductGraph,
    extent: Extent,
    threads: Threads,
    keep: impl Fn(Buffer) -> Bytes,
) -> Result<Sections<Bytes>, TooLarge> {
    let view = product.view;
    let kept = |(kind, bytes)| (kind, keep(bytes));
    let mut sections = Vec::new();
    let mut tree = EliminationTree::new(graph)?;
    if !would_be_exact(IndexKind::OVERLAY, product) {
        tree.ease();
        sections.push(kept(extent.lower_bounds(tree, threads)?));
        return Ok(sections);
    }
    let own = extent.archived(&overlay(&tree, view, extent, threads)?)?;
    let own = kept(own);
    if tree.ease() {
        let at_best = overlay(&tree, view, extent, threads)?;
        drop(tree);
        let at_best = extent.archived(&{ at_best })?;
        let (own, at_best) = extent.open(own.1.as_ref()).zip(extent.open(&at_best.1)).ok_or(TooLarge)?;
        if let Some(arcs) = shortened(&view.graph, own, at_best) {
            sections.push(kept(archived(IndexKind::SHORTENED, &arcs)?));
        }
    }
    sections.push(own);
    Ok(sections)
}

/// A copy of the prepared pattern that holds an overlay in memory. Lower bounds take longer than rounds and are seldom of use
/// beside them, so it has only one of the two.
pub fn with_overlay(
    view: &View<'_>,
    prepared: &Prepared,
    positions: &Positions,
    limits: SizeLimits,
    threads: Threads,
) -> Result<Prepared, TooLarge> {
    if let Some(weighed) = &prepared.weighed {
        let unweighed = with_overlay(view, &weighed.unweighed, positions, limits, threads)?;
        let mut customized = prepared.clone();
        customized.weighed = Some(Arc::new(Weighed { unweighed, walk_share: weighed.walk_share }));
        return Ok(customized);
    }
    let view = &view.under(prepared);
    let product = Product::new(view, prepared);
    let graph = ProductGraph::within(product, positions, Extent::Whole, limits, threads)?;
    let sections = match rounds(product, &graph, Extent::Whole, threads)? {
        Some(rounds) => rounds,
        None => without_rounds(product, graph, Extent::Whole, threads, |bytes| bytes)?,
    };
    Ok(prepared.with_sections(sections))
}
