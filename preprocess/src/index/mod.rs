//! Builds the indexes of the declared patterns.

mod landmarks;
mod order;
mod overlay;
mod product;
mod pruning;

pub use landmarks::general as general_landmarks;
pub use order::Orders;

use crate::{Error, Progress, blob::Sections, config::Indexes, report::Notes};
use overlay::Hierarchy;
use product::ProductGraph;
use rayon::prelude::*;
use wayword_runtime::{
    Atlas, Pattern,
    internal::{Product, View},
};

/// A pattern to index, and the key of its sections.
pub struct Subject {
    pub key: u32,
    pub name: String,
    pub pattern: Pattern,
}

/// An index would pass one of its limits.
struct TooLarge;

impl Subject {
    fn too_large(&self, index: &str) -> impl Fn(TooLarge) -> Error {
        let remedy = "simplify it, or leave it undeclared: it is then answered exactly, only more slowly";
        move |TooLarge| {
            Error::limit(format!("the {index} of pattern `{}` would pass the limits on size; {remedy}", self.name))
        }
    }

    fn is_pruned(&self, settings: &Indexes) -> bool {
        (settings.flags || settings.containers) && !self.pattern.depends_on_time()
    }
}

/// A pattern's hierarchy, with the sections of its overlay if those are wanted.
fn contract(
    view: &View<'_>,
    subject: &Subject,
    orders: &Orders,
    with_overlay: bool,
) -> Result<(Sections, Hierarchy), Error> {
    let automaton = subject.pattern.automaton();
    let too_large = subject.too_large("overlay");
    let mut sections = Sections::default();
    let order = orders.of(view, automaton);
    let graph = ProductGraph::of(Product { view, automaton }, |vertex| order[vertex]).map_err(&too_large)?;
    // A sweep needs fixed costs between the rides.
    if let Some(timetable) = view.timetable.filter(|_| with_overlay && automaton.is_timed() && !automaton.has_delays())
    {
        let between_rides = Hierarchy::of(graph.without_rides(timetable)).map_err(&too_large)?;
        sections.add(subject.key, &between_rides.overlay().map_err(&too_large)?)?;
        sections.add(subject.key, &between_rides.rounds(Product { view, automaton }, &graph, timetable))?;
    }
    let hierarchy = Hierarchy::of(graph).map_err(&too_large)?;
    match (with_overlay, automaton.is_timed()) {
        (false, _) => {}
        (true, true) => sections.add(subject.key, &hierarchy.lower_bounds())?,
        (true, false) => sections.add(subject.key, &hierarchy.overlay().map_err(&too_large)?)?,
    }
    Ok((sections, hierarchy))
}

/// Adds to `orders` those that are missing.
pub fn build(
    view: &View<'_>,
    subjects: &[Subject],
    settings: &Indexes,
    orders: &mut Orders,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Sections, Error> {
    let containers = pruning::admit(view, subjects, settings, notes, progress)?;
    let contracted: Vec<&Subject> =
        subjects.iter().filter(|subject| settings.overlay || subject.is_pruned(settings)).collect();
    orders.complete(view, contracted.iter().map(|subject| subject.pattern.automaton()), progress);
    progress.stage("customizing the overlays", contracted.len() as u64);
    let overlays = contracted.par_iter().map(|subject| {
        let (sections, hierarchy) = contract(view, subject, orders, settings.overlay)?;
        progress.advance(1);
        Ok((sections, subject.is_pruned(settings).then_some(hierarchy)))
    });
    let mut sections = Sections::default();
    for (subject, built) in contracted.iter().zip(overlays.collect::<Vec<Result<_, Error>>>()) {
        let (own, hierarchy) = built?;
        sections.append(own);
        let Some(hierarchy) = hierarchy else { continue };
        let product = Product { view, automaton: subject.pattern.automaton() };
        let pruning = pruning::Pruning::new(product, &hierarchy).map_err(subject.too_large("flags or containers"))?;
        if settings.flags {
            sections.add(subject.key, &pruning.flags(&subject.name, progress))?;
        }
        if containers {
            sections.add(subject.key, &pruning.containers(&subject.name, progress))?;
        }
    }
    if let Some(method) = settings.pattern_landmarks {
        progress.stage("measuring each pattern's landmarks", subjects.len() as u64);
        for subject in subjects {
            let own = landmarks::for_pattern(Product { view, automaton: subject.pattern.automaton() }, method);
            sections.add(subject.key, &own.map_err(subject.too_large("landmarks"))?)?;
            progress.advance(1);
        }
    }
    Ok(sections)
}

/// Gives an undeclared pattern an overlay in memory, so that it is answered as quickly as a declared one.
///
/// That takes about as long as a few thousand queries without it.
pub fn customize(atlas: &Atlas, pattern: &Pattern) -> Result<Pattern, Error> {
    let view = atlas.view();
    let subject = Subject { key: 0, name: pattern.expression().into(), pattern: pattern.clone() };
    if !pattern.belongs_to(&view) {
        return Err(Error::config("the pattern was compiled for another blob; compile it with this one"));
    }
    let mut orders = Orders::stored(&view)?;
    orders.complete(&view, [pattern.automaton()].into_iter(), &crate::Silent);
    Ok(pattern.with_indexes(contract(&view, &subject, &orders, true)?.0.into_archives()))
}
