//! Builds the indexes of the declared patterns.

mod joints;
mod landmarks;
mod order;
mod overlay;
mod pruning;
mod rounds;
mod subject;

pub use joints::joints;
pub use landmarks::general as general_landmarks;
pub use order::Orders;
pub use subject::Subject;

use crate::{Error, Progress, blob::Sections, config::Indexes, report::Notes};
use overlay::{OnFoot, contract, would_be_exact};
use rayon::prelude::*;
use wayword_runtime::{
    Atlas, Pattern,
    internal::{Catalog, IndexKind, Product, Room, View},
};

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
    let is_pruned = |subject: &Subject| {
        (settings.flags || settings.containers)
            && would_be_exact(IndexKind::FLAGS, Product::new(view, &subject.pattern))
    };
    let contracted: Vec<&Subject> = subjects.iter().filter(|subject| settings.overlay || is_pruned(subject)).collect();
    orders.complete(view, contracted.iter().map(|subject| subject.pattern.automaton()), progress);
    progress.stage("customizing the overlays", contracted.len() as u64);
    let on_foot = OnFoot::for_subjects(view, subjects).filter(|_| settings.overlay);
    let customize = |subject: &Subject| {
        let positions = orders.positions(view, subject.pattern.automaton());
        let (sections, hierarchy) = contract(view, subject, &positions, settings.overlay, Room::MOST)?;
        progress.advance(1);
        Ok((sections, is_pruned(subject).then_some(hierarchy)))
    };
    // The rounds on foot answer these as quickly as an overlay of their own would.
    let (served, mut contracted): (Vec<&Subject>, Vec<&Subject>) =
        contracted.into_iter().partition(|subject| on_foot.is_some() && subject.pattern.rides_on_foot());
    let shared = || on_foot.as_ref().map(|on_foot| on_foot.sections(view, subjects, orders)).transpose();
    let (shared, mut overlays): (_, Vec<Result<_, Error>>) =
        rayon::join(shared, || contracted.par_iter().copied().map(customize).collect());
    let mut sections = shared?.unwrap_or_default();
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
            sections.add(subject.key, &pruning.flags(&subject.name, progress))?;
        }
        if containers {
            sections.add(subject.key, &pruning.containers(&subject.name, progress))?;
        }
    }
    if let Some(method) = settings.pattern_landmarks {
        progress.stage("measuring each pattern's landmarks", subjects.len() as u64);
        for subject in subjects {
            let tables = landmarks::for_pattern(Product::new(view, &subject.pattern), method);
            sections.add(subject.key, &tables.map_err(subject.too_large("landmarks"))?)?;
            progress.advance(1);
        }
    }
    Ok(sections)
}

/// Gives an undeclared pattern an overlay in memory, so that it is answered as quickly as a declared one.
///
/// That takes about as long as a few thousand queries without it.
pub fn customize(atlas: &Atlas, pattern: &Pattern) -> Result<Pattern, Error> {
    customize_within(atlas, pattern, usize::MAX)
}

/// The same, unless that would take more than about so many bytes of memory meanwhile.
#[doc(hidden)]
pub fn customize_within(atlas: &Atlas, pattern: &Pattern, bytes: usize) -> Result<Pattern, Error> {
    let view = atlas.view();
    let subject = Subject { key: 0, name: pattern.expression().into(), pattern: pattern.clone() };
    if pattern.check_belongs_to(&view).is_err() {
        return Err(Error::config("the pattern was compiled for another blob; compile it with this one"));
    }
    let mut orders = Orders::stored(&view)?;
    orders.complete(&view, [pattern.automaton()].into_iter(), &crate::Silent);
    let positions = orders.positions(&view, pattern.automaton());
    let (sections, _) = contract(&view, &subject, &positions, true, Room::within(bytes))?;
    Ok(pattern.with_indexes(sections.into_archives()))
}

/// The size of the overlay that declaring a pattern would add, measured by customizing it within some memory.
#[doc(hidden)]
pub fn overlay_bytes(atlas: &Atlas, pattern: &Pattern, memory: usize) -> Result<u64, Error> {
    if Catalog::new(&atlas.view(), pattern).has_best_overlay() {
        return Ok(0);
    }
    Ok((customize_within(atlas, pattern, memory)?.bytes() - pattern.bytes()) as u64)
}
