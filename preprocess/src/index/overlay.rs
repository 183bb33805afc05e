//! Customizes one pattern's overlay on all threads.

use super::{THREADS, order::Orders, subject::Subject};
use crate::{Error, blob::Sections};
use wayword_engine::{
    Prepared, View,
    customize::{Hierarchy, Positions, ProductGraph, rounds::Streets, sections::sections},
    metric::Product,
    pattern::Automaton,
};
use wayword_formats::{Id, Rounds};

/// The patterns whose core, on the overlay for walking, serves all that only walk and ride.
pub struct OnFoot {
    walk: Prepared,
    transit: Subject,
}

impl OnFoot {
    /// `None` if no subject needs it.
    pub fn for_subjects(view: &View<'_>, subjects: &[Subject]) -> Option<Self> {
        let name = subjects.iter().find(|subject| subject.pattern.rides_on_foot())?.name.clone();
        let walk = Prepared::find_or_compile(view, "[walk]*").ok()?;
        let pattern = Prepared::find_or_compile(view, "[walk|ride]*").ok().filter(Prepared::rides_on_foot)?;
        Some(Self { walk, transit: Subject { key: Rounds::ON_FOOT, name, pattern } })
    }

    /// The rounds, and the overlay for walking unless a subject has it. Empty if a core cannot keep the feed's rules.
    pub fn sections(&self, view: &View<'_>, subjects: &[Subject], orders: &Orders) -> Result<Sections, Error> {
        let too_large = self.transit.too_large("overlay");
        let declared = subjects.iter().find(|subject| subject.pattern.is_same_as(&self.walk));
        let walk = Product::new(view, declared.map_or(&self.walk, |subject| &subject.pattern));
        let transit = Product::new(view, &self.transit.pattern);
        // Contracting in the same order gives the same ranks as the declared overlay has.
        let positions = orders.positions(view, if declared.is_some() { walk.automaton } else { transit.automaton });
        let graph = |product| ProductGraph::of(product, |vertex| positions.of(vertex)).map_err(&too_large);
        let hierarchy = Hierarchy::new(graph(walk)?, walk, THREADS).map_err(&too_large)?;
        let walk_state = view.facts.footpath.some().and_then(|class| walk.automaton.step(Automaton::START, class));
        let mut sections = Sections::default();
        let streets =
            Streets { product: transit, whole: &graph(transit)?, hierarchy: &hierarchy, walk_state, threads: THREADS };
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
) -> Result<(Sections, Hierarchy), Error> {
    let product = Product::new(view, &subject.pattern);
    let too_large = subject.too_large("overlay");
    let graph = ProductGraph::of(product, |vertex| positions.of(vertex)).map_err(&too_large)?;
    if !with_sections {
        return Ok((Sections::default(), Hierarchy::new(graph, product, THREADS).map_err(&too_large)?));
    }
    let (archives, hierarchy) = sections(product, graph, THREADS).map_err(&too_large)?;
    Ok((Sections::of_indexes(subject.key, archives), hierarchy))
}
