//! Builds the indexes of the declared patterns.

mod joints;
mod landmarks;
mod order;
mod overlay;
mod pruning;
mod subject;

pub use landmarks::general as general_landmarks;
pub use order::{Orders, Previous};
pub use subject::Subject;

use crate::{
    Error, Progress,
    blob::Sections,
    config::Indexes,
    declared::Declared,
    memory::{map_within_bounds, release_freed},
    report::Notes,
    spill::Spill,
};
use overlay::{OnFoot, contract};
use wayword_engine::{
    Atlas, Prepared, View,
    customize::{
        Extent, Hierarchy, ProductGraph, SizeLimits,
        sections::{with_overlay, would_be_exact},
    },
    index::Catalog,
    metric::{IndexKind, Product},
    threads::Threads,
};
use wayword_formats::{Landmarks, Moment, Rounds, Settings};
use wayword_runtime::Pattern;

const THREADS: Threads = Threads(|first, second| {
    rayon::join(first, second);
});

/// Builds indexes on the network of a blob.
pub struct Indexer<'a> {
    pub view: &'a View<'a>,
    pub settings: &'a Indexes,
    /// It gains any order that an index needs.
    pub orders: Orders<'a>,
    /// The indexes so far. An overlay that is here from the start is not built again.
    pub sections: Sections,
    pub spill: &'a Spill,
    pub progress: &'a dyn Progress,
}

impl Indexer<'_> {
    fn add_overlays(&mut self, subjects: &[&Subject]) -> Result<(), Error> {
        let Self { view, orders, spill, progress, .. } = self;
        let extent = self.settings.extent();
        let lacking = subjects.iter().copied().filter(|subject| self.sections.overlay(subject.key).is_none());
        let lacking = Vec::from_iter(lacking);
        orders.complete(
            view,
            &Vec::from_iter(lacking.iter().map(|subject| subject.pattern.automaton())),
            extent,
            *progress,
        );
        progress.stage("customizing the overlays", lacking.len() as u64);
        let customize = |subject: &Subject| {
            let mut sections = contract(view, subject, orders, extent, spill).map_err(subject.too_large("overlay"))?;
            sections.move_out(spill)?;
            progress.advance(1);
            Ok::<_, Error>(sections)
        };
        for sections in map_within_bounds(view.graph.vertex_count(), lacking, customize) {
            self.sections.append(sections?);
        }
        Ok(())
    }

    /// The rounds on foot answer the patterns that only walk and ride as quickly as overlays of their own would.
    fn add_overlays_and_rounds(&mut self, subjects: &[Subject]) -> Result<(), Error> {
        let Some(on_foot) = OnFoot::for_subjects(self.view, subjects) else {
            return self.add_overlays(&Vec::from_iter(subjects));
        };
        let (served, mut own): (Vec<_>, Vec<_>) = subjects.iter().partition(|subject| subject.pattern.rides_on_foot());
        let walk = &on_foot.walk;
        own.extend((walk.key == Rounds::ON_FOOT).then_some(walk));
        // A whole blob has every declared pattern's order, for the overlays that are customized later.
        let ordered = subjects.iter().filter(|_| !self.settings.is_compact).chain([walk]);
        let lacking = own.iter().copied().filter(|subject| self.sections.overlay(subject.key).is_none());
        let automata = Vec::from_iter(ordered.chain(lacking).map(|subject| subject.pattern.automaton()));
        self.orders.complete(self.view, &automata, self.settings.extent(), self.progress);
        self.add_overlays(&own)?;
        self.progress.stage("building the core of the rounds", 0);
        let rounds = self.sections.overlay(walk.key).map(|overlay| on_foot.rounds(self.view, &self.orders, overlay));
        match rounds.transpose().map_err(walk.too_large("overlay"))?.flatten() {
            Some(rounds) => self.sections.store(Rounds::ON_FOOT, rounds, self.spill),
            None => {
                self.sections.remove(Rounds::ON_FOOT);
                self.add_overlays(&served)
            }
        }
    }

    fn add_pruning(&mut self, subject: &Subject, has_containers: bool) -> Result<(), Error> {
        let view = self.view.under(&subject.pattern);
        let product = Product::new(&view, &subject.pattern);
        let too_large = subject.too_large("flags or containers");
        self.orders.complete(self.view, &[product.automaton], self.settings.extent(), self.progress);
        let graph = ProductGraph::of(product, &self.orders.positions(product.automaton), Extent::Whole, THREADS);
        let hierarchy = graph.and_then(|graph| Hierarchy::new(graph, THREADS)).map_err(&too_large)?;
        let pruning = pruning::Pruning::new(product, &hierarchy).map_err(&too_large)?;
        if self.settings.flags {
            self.sections.store(subject.key, pruning.flags(&subject.name, self.progress), self.spill)?;
        }
        if has_containers {
            self.sections.store(subject.key, pruning.containers(&subject.name, self.progress), self.spill)?;
        }
        Ok(())
    }

    /// Adds each subject's own indexes.
    pub fn add_subjects(&mut self, subjects: &[Subject], notes: &mut Notes) -> Result<(), Error> {
        let Self { view, settings, progress, spill, .. } = *self;
        let has_containers = pruning::admit(view, subjects, settings, notes, progress)?;
        if settings.overlay {
            self.add_overlays_and_rounds(subjects)?;
        }
        for subject in subjects.iter().filter(|_| settings.flags || settings.containers) {
            if would_be_exact(IndexKind::FLAGS, Product::new(view, &subject.pattern)) {
                self.add_pruning(subject, has_containers)?;
            }
        }
        if let Some(method) = settings.pattern_landmarks {
            progress.stage("measuring each pattern's landmarks", subjects.len() as u64);
            for subject in subjects {
                let at_best = view.under(&subject.pattern).at(Moment::Best);
                let tables = landmarks::for_pattern(Product::new(&at_best, &subject.pattern), method);
                self.sections.store(subject.key, tables.map_err(subject.too_large("landmarks"))?, spill)?;
                progress.advance(1);
            }
        }
        release_freed();
        Ok(())
    }

    /// Adds the declared patterns with all their indexes, and those that patterns share.
    pub fn add_all(&mut self, declared: &Declared, notes: &mut Notes) -> Result<(), Error> {
        self.add_subjects(&declared.subjects, notes)?;
        let Self { view, settings, sections, orders, progress, .. } = self;
        if settings.general_landmarks {
            sections.add(Landmarks::GENERAL, &general_landmarks(view, None, *progress))?;
        }
        if settings.overlay {
            sections.add(0, &joints::joints(view))?;
        }
        sections.add(0, &declared.section)?;
        for subject in &declared.subjects {
            if let Some(preferences) = subject.pattern.profile.preferences() {
                sections.add(subject.key, &preferences)?;
            }
            if subject.pattern.profile.settings != Settings::NONE {
                sections.add(subject.key, &subject.pattern.profile.settings)?;
            }
        }
        if !settings.is_compact {
            sections.add(0, &orders.share_with_overlays(&declared.subjects, &sections.parts()))?;
        }
        Ok(())
    }

    /// The indexes, and what it takes to build them again.
    pub fn finish(mut self) -> Result<Sections, Error> {
        self.sections.store_if_present(self.orders.wear(), self.spill)?;
        self.sections.add(0, &self.orders.into_section(self.settings))?;
        Ok(self.sections)
    }
}

/// Gives an undeclared pattern an overlay in memory, so that it is answered as quickly as a declared one.
///
/// That takes about as long as a few thousand queries without it.
pub fn customize(atlas: &wayword_runtime::Atlas, pattern: &Pattern) -> Result<Pattern, Error> {
    customize_within(&atlas.0, &pattern.0, usize::MAX).map(Pattern)
}

/// Like [`customize`], but fails if customizing would take more than about `bytes` of memory.
#[doc(hidden)]
pub fn customize_within(atlas: &Atlas, pattern: &Prepared, bytes: usize) -> Result<Prepared, Error> {
    let view = atlas.view().as_built();
    let subject = Subject { key: 0, name: pattern.expression().into(), pattern: pattern.clone() };
    if pattern.check_belongs_to(&view).is_err() {
        return Err(Error::config("the pattern was compiled for another blob; compile it with this one"));
    }
    let mut orders = Orders::stored(&view, |_| true)?;
    orders.complete(&view, &[pattern.automaton()], Extent::Whole, &crate::Silent);
    let positions = orders.positions(pattern.automaton());
    let limits = SizeLimits::most(&view).within(bytes, pattern.automaton());
    with_overlay(&view, pattern, &positions, limits, THREADS).map_err(subject.too_large("overlay"))
}

/// The size of the overlay that declaring a pattern would add, measured by customizing it within some memory.
#[doc(hidden)]
pub fn overlay_bytes(atlas: &Atlas, pattern: &Prepared, memory: usize) -> Result<u64, Error> {
    if Catalog::new(&atlas.view(), pattern).has_best_overlay() {
        return Ok(0);
    }
    Ok((customize_within(atlas, pattern, memory)?.bytes() - pattern.bytes()) as u64)
}
