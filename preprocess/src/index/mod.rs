//! Builds the indexes of the declared patterns.

mod joints;
mod landmarks;
mod order;
mod overlay;
mod pruning;
mod subject;

pub use joints::joints;
pub use landmarks::general as general_landmarks;
pub use order::Orders;
pub use subject::Subject;

use crate::{Error, Progress, blob::Sections, config::Indexes, memory::map_within_bounds, report::Notes, spill::Spill};
use overlay::{OnFoot, contract};
use wayword_engine::{
    Atlas, Prepared, View,
    customize::{
        SizeLimits,
        sections::{with_overlay, would_be_exact},
    },
    index::Catalog,
    metric::{IndexKind, Product},
    threads::Threads,
};
use wayword_runtime::Pattern;

const THREADS: Threads = Threads(|first, second| {
    rayon::join(first, second);
});

/// Builds the indexes of `subjects`, and adds to `orders` any vertex order that they lack.
pub fn build(
    view: &View<'_>,
    subjects: &[Subject],
    settings: &Indexes,
    orders: &mut Orders,
    spill: &Spill,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Sections, Error> {
    let containers = pruning::admit(view, subjects, settings, notes, progress)?;
    let is_pruned = |subject: &Subject| {
        (settings.flags || settings.containers)
            && would_be_exact(IndexKind::FLAGS, Product::new(view, &subject.pattern))
    };
    let contracted: Vec<&Subject> = subjects.iter().filter(|subject| settings.overlay || is_pruned(subject)).collect();
    orders.complete(view, &contracted, progress);
    progress.stage("customizing the overlays", contracted.len() as u64);
    let on_foot = OnFoot::for_subjects(view, subjects).filter(|_| settings.overlay);
    let customize = |subject: &Subject| {
        let positions = orders.positions(view, subject.pattern.automaton());
        let (mut sections, hierarchy) = contract(view, subject, &positions, settings.overlay)?;
        sections.move_out(spill)?;
        progress.advance(1);
        Ok((sections, is_pruned(subject).then_some(hierarchy)))
    };
    // The rounds on foot answer the `served` patterns as quickly as overlays of their own would.
    let (served, mut contracted): (Vec<&Subject>, Vec<&Subject>) =
        contracted.into_iter().partition(|subject| on_foot.is_some() && subject.pattern.rides_on_foot());
    let vertices = view.graph.roles.len();
    // `None` stands for the rounds on foot.
    let jobs = Vec::from_iter([None].into_iter().chain(contracted.iter().copied().map(Some)));
    let mut overlays = map_within_bounds(vertices, jobs, |job| match (job, &on_foot) {
        (Some(subject), _) => customize(subject),
        (None, Some(on_foot)) => {
            let mut sections = on_foot.sections(view, subjects, orders)?;
            sections.move_out(spill).map(|()| (sections, None))
        }
        (None, None) => Ok((Sections::default(), None)),
    });
    let (mut sections, _) = overlays.remove(0)?;
    if sections.is_empty() {
        overlays.extend(served.iter().copied().map(customize));
        contracted.extend(served);
    } else {
        progress.advance(served.len() as u64);
    }
    for (subject, built) in contracted.iter().zip(overlays) {
        let (overlay, hierarchy) = built?;
        sections.append(overlay);
        let Some(hierarchy) = hierarchy else { continue };
        let product = Product::new(view, &subject.pattern);
        let pruning = pruning::Pruning::new(product, &hierarchy).map_err(subject.too_large("flags or containers"))?;
        if settings.flags {
            sections.store(subject.key, pruning.flags(&subject.name, progress), spill)?;
        }
        if containers {
            sections.store(subject.key, pruning.containers(&subject.name, progress), spill)?;
        }
    }
    if let Some(method) = settings.pattern_landmarks {
        progress.stage("measuring each pattern's landmarks", subjects.len() as u64);
        for subject in subjects {
            let tables = landmarks::for_pattern(Product::new(view, &subject.pattern), method);
            sections.store(subject.key, tables.map_err(subject.too_large("landmarks"))?, spill)?;
            progress.advance(1);
        }
    }
    Ok(sections)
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
    let mut orders = Orders::stored(&view)?;
    orders.complete(&view, &[&subject], &crate::Silent);
    let positions = orders.positions(&view, pattern.automaton());
    let limits = SizeLimits::most(&view).within(bytes);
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
