//! Customizes one pattern's overlay, and the rounds that patterns share, on all threads.

use super::{THREADS, order::Orders, subject::Subject};
use crate::{
    blob::Sections,
    memory::release_freed,
    spill::{Bytes, Spill},
};
use wayword_engine::{
    Prepared, View,
    customize::{Extent, Hierarchy, Positions, ProductGraph, TooLarge, order_of, rounds::Streets, sections::sections},
    metric::Product,
    pattern::Automaton,
};
use wayword_formats::{Id, OverlayView, Rounds};

/// The patterns whose core, on the overlay for walking, serves all that only walk and ride.
pub struct OnFoot {
    /// Under the key of the subject that is the same, if there is one.
    pub walk: Subject,
    transit: Prepared,
}

impl OnFoot {
    /// `None` if no subject needs it.
    pub fn for_subjects(view: &View<'_>, subjects: &[Subject]) -> Option<Self> {
        let name = subjects.iter().find(|subject| subject.pattern.rides_on_foot())?.name.clone();
        let pattern = Prepared::find_or_compile(view, "[walk]*").ok()?;
        let transit = Prepared::find_or_compile(view, "[walk|ride]*").ok().filter(Prepared::rides_on_foot)?;
        let declared = subjects.iter().find(|subject| subject.pattern.is_same_as(&pattern));
        let (key, pattern) = declared.map_or((Rounds::ON_FOOT, pattern), |walk| (walk.key, walk.pattern.clone()));
        Some(Self { walk: Subject { key, name, pattern }, transit })
    }

    /// `None` if a core cannot keep the feed's rules. `overlay` is the one for walking.
    pub fn rounds(
        &self,
        view: &View<'_>,
        orders: &Orders<'_>,
        overlay: OverlayView<'_>,
    ) -> Result<Option<Rounds>, TooLarge> {
        let walk = Product::new(view, &self.walk.pattern);
        let Some(state) = view.facts.footpath.some().and_then(|class| walk.automaton.step(Automaton::START, class))
        else {
            return Ok(None);
        };
        // The overlay's own nodes must keep their order, and stay above all others.
        let positions = Positions::new(&[orders.order(walk.automaton), &order_of(&overlay)].concat());
        let product = Product::new(view, &self.transit);
        let (hierarchy, whole) = rayon::join(
            || Hierarchy::new(ProductGraph::of(walk, &positions, Extent::Whole, THREADS)?, THREADS),
            || ProductGraph::unordered(product, THREADS),
        );
        let (hierarchy, whole) = (&hierarchy?, &whole?);
        let streets = Streets { product, whole, hierarchy, overlay, walk_state: Some(state), threads: THREADS };
        Ok(streets.rounds().map(|rounds| Rounds {
            walk_key: self.walk.key,
            walk_state: state.index() as u16,
            ..rounds
        }))
    }
}

/// The sections of a pattern's overlay.
pub fn contract(
    view: &View<'_>,
    subject: &Subject,
    orders: &Orders<'_>,
    extent: Extent,
    spill: &Spill,
) -> Result<Sections, TooLarge> {
    let view = &view.under(&subject.pattern);
    let product = Product::new(view, &subject.pattern);
    let graph = ProductGraph::of(product, &orders.positions(product.automaton), extent, THREADS)?;
    let keep = |buffer| {
        let mut bytes = Bytes::Held(buffer);
        // What fails to move stays in memory, and fails again with its cause when the caller moves it.
        _ = spill.move_out(&mut bytes);
        release_freed();
        bytes
    };
    Ok(Sections::of_indexes(subject.key, sections(product, graph, extent, THREADS, keep)?))
}
