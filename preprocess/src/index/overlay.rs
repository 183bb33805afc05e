//! Customizes one pattern's overlay on all threads, in the form that fits its metric.

use super::{order::Orders, rounds::Streets, subject::Subject};
use crate::{Error, blob::Sections};
use rayon::prelude::*;
use wayword_formats::{Id, Rounds};
use wayword_runtime::Pattern;
use wayword_runtime::internal::{
    Automaton, Basis, Fit, Hierarchy, IndexKind, Job, Positions, Product, ProductGraph, Room, Threads, View, fit,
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

/// The patterns whose core, on the overlay for walking, serves all that only walk and ride.
pub struct OnFoot {
    walk: Pattern,
    transit: Subject,
}

impl OnFoot {
    /// `None` if no subject needs it.
    pub fn for_subjects(view: &View<'_>, subjects: &[Subject]) -> Option<Self> {
        let name = subjects.iter().find(|subject| subject.pattern.rides_on_foot())?.name.clone();
        let walk = Pattern::find_or_compile(view, "[walk]*").ok()?;
        let pattern = Pattern::find_or_compile(view, "[walk|ride]*").ok().filter(Pattern::rides_on_foot)?;
        Some(Self { walk, transit: Subject { key: Rounds::ON_FOOT, name, pattern } })
    }

    /// The rounds, and the overlay for walking unless a subject has it. Nothing, if a core cannot keep the feed's rules.
    pub fn sections(&self, view: &View<'_>, subjects: &[Subject], orders: &Orders) -> Result<Sections, Error> {
        let too_large = self.transit.too_large("overlay");
        let declared = subjects.iter().find(|subject| subject.pattern.is_same_as(&self.walk));
        let walk = Product::new(view, declared.map_or(&self.walk, |subject| &subject.pattern));
        let transit = Product::new(view, &self.transit.pattern);
        // Contracting in the same order gives the same ranks as the declared overlay has.
        let positions = orders.positions(view, if declared.is_some() { walk.automaton } else { transit.automaton });
        let graph = |product| ProductGraph::of(product, |vertex| positions.of(vertex)).map_err(&too_large);
        let hierarchy = Hierarchy::new(graph(walk)?, walk, &Rayon).map_err(&too_large)?;
        let walk_state = view.facts.footpath.some().and_then(|class| walk.automaton.step(Automaton::START, class));
        let mut sections = Sections::default();
        let streets = Streets { product: transit, whole: &graph(transit)?, hierarchy: &hierarchy, walk_state };
        let Some((state, rounds)) = walk_state.and_then(|state| Some((state, streets.rounds()?))) else {
            return Ok(sections);
        };
        let walk_key = declared.map_or(Rounds::ON_FOOT, |subject| subject.key);
        sections.add(Rounds::ON_FOOT, &Rounds { walk_key, walk_state: state.index() as u16, ..rounds })?;
        if declared.is_none() {
            sections.add(walk_key, &hierarchy.overlay(walk).map_err(&too_large)?)?;
        }
        Ok(sections)
    }
}

/// A pattern's hierarchy, and the sections of its overlay if they are wanted.
pub fn contract(
    view: &View<'_>,
    subject: &Subject,
    positions: &Positions,
    with_sections: bool,
    room: Room,
) -> Result<(Sections, Hierarchy), Error> {
    let product = Product::new(view, &subject.pattern);
    let too_large = subject.too_large("overlay");
    let graph = ProductGraph::within(product, |vertex| positions.of(vertex), room).map_err(&too_large)?;
    let mut sections = Sections::default();
    if let Some(timetable) = view.timetable.filter(|_| with_sections && would_be_exact(IndexKind::ROUNDS, product)) {
        let hierarchy = Hierarchy::new(graph.without_rides(timetable), product, &Rayon).map_err(&too_large)?;
        if let Some(rounds) = (Streets { product, whole: &graph, hierarchy: &hierarchy, walk_state: None }).rounds() {
            sections.add(subject.key, &hierarchy.overlay(product).map_err(&too_large)?)?;
            sections.add(subject.key, &rounds)?;
        }
    }

    let hierarchy = Hierarchy::new(graph, product, &Rayon).map_err(&too_large)?;
    if with_sections && would_be_exact(IndexKind::OVERLAY, product) {
        sections.add(subject.key, &hierarchy.overlay(product).map_err(&too_large)?)?;
    } else if with_sections {
        sections.add(subject.key, &hierarchy.lower_bounds())?;
    }
    Ok((sections, hierarchy))
}
