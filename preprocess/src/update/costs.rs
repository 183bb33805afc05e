//! New costs for a blob, without ordering again. Each index is built again, or kept if it is still valid.

use crate::{
    Error, Progress,
    blob::Sections,
    config::Indexes,
    costs::{self, Source},
    index::{self, Indexer, Orders, Subject},
    publish::Output,
    report::Notes,
    spill::Spill,
};
use wayword_engine::{
    Atlas, View,
    metric::{Basis, Drift, Fit, IndexKind, Metric, fit},
    pattern::Automaton,
};
use wayword_formats::{
    ClassId, Column, IndexSetup, Landmarks, Layers, Moment, Patterns, SharedOrders, Wear, container::Entry,
};

/// For each class, how the least costs of its edges have moved.
struct Drifts(Column<ClassId, Drift>);

impl Drifts {
    fn between(old: &View<'_>, new: &View<'_>) -> Self {
        let mut drifts = Column::filled(Drift::None, old.alphabet.actions.len());
        // A new unit of cost leaves no index of use.
        let is_rescaled = old.facts.cost_scale != new.facts.cost_scale;
        let at_best = [old, new].map(|view| view.graph.at(Moment::Best));
        let as_stored = old.graph.edge_ids().map(|edge| [old, new].map(|view| view.graph.passage(edge)));
        let eased = old.graph.edge_ids().filter(|&edge| old.graph.has_terms(edge));
        for [before, after] in as_stored.chain(eased.map(|edge| at_best.each_ref().map(|graph| graph.passage(edge)))) {
            if is_rescaled || (before.weight, before.class) != (after.weight, after.class) {
                let drift = if is_rescaled || after.weight < before.weight { Drift::Down } else { Drift::Up };
                drifts[before.class] = drifts[before.class].max(drift);
                drifts[after.class] = drifts[after.class].max(drift);
            }
        }
        Self(drifts)
    }

    fn under(&self, automaton: &Automaton) -> Drift {
        let is_used = |class| automaton.states().any(|state| automaton.step(state, class).is_some());
        self.0.entries().filter(|&(class, _)| is_used(class)).map(|(_, &drift)| drift).max().unwrap_or_default()
    }

    /// The layers in which the general landmarks are no longer lower bounds.
    fn spoiled_layers(&self, view: &View<'_>) -> Layers {
        let is_spoiled = |drift| fit(&Basis { drift, ..Basis::general_landmarks() }, &Metric::FIXED) == Fit::Useless;
        let spoiled = self.0.entries().filter(|&(_, &drift)| is_spoiled(drift));
        spoiled.fold(Layers::default(), |layers, (class, _)| layers.union(view.alphabet.action(class).layers()))
    }
}

/// The declared patterns for which a fresh build would make other indexes.
fn outdated(old: &Atlas, new: &Atlas, drifts: &Drifts) -> Result<Vec<Subject>, Error> {
    let mut subjects: Vec<Subject> = Vec::new();
    let Some(declared) = new.view().section::<Patterns>(0)? else { return Ok(subjects) };
    for (name, key) in declared.names.iter().zip(declared.keys.iter()) {
        let earlier = old.pattern(name)?;
        let pattern = new.pattern(name)?;
        let drift = drifts.under(pattern.automaton());
        let fits_as_before = |kind| {
            let stored = Basis::stored(kind);
            let drifted = Basis { drift, ..stored };
            // Stored indexes have the graph's own least costs, also where they serve only as bounds.
            fit(&drifted, &Metric::FIXED) == fit(&stored, &Metric::FIXED)
                && fit(&drifted, &Metric::new(&new.view(), &pattern))
                    == fit(&stored, &Metric::new(&old.view(), &earlier))
        };
        if !IndexKind::ALL.into_iter().all(fits_as_before) && subjects.iter().all(|known| known.key != key) {
            subjects.push(Subject { key, name: name.into(), pattern });
        }
    }
    Ok(subjects)
}

/// Adds to the new costs the indexes that they outdate. Returns the keys whose old indexes must all go.
fn rebuild_indexes(
    old: &Atlas,
    sections: &mut Sections,
    spill: &Spill,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Vec<u32>, Error> {
    let is_kept = |entry: &Entry| !costs::SECTIONS.contains(&entry.kind) && IndexKind::of_section(entry.kind).is_none();
    let new = Sections::open(&sections.after(&old.view(), is_kept), spill)?;
    let view = new.view();
    let drifts = Drifts::between(&old.view(), &view);

    let subjects = outdated(old, &new, &drifts)?;
    let mut rebuilt: Vec<u32> = subjects.iter().map(|subject| subject.key).collect();
    // Traffic may close streets, and an overlay without them no longer tells the whole order. So all orders are listed.
    let orders = Orders::stored(&old.view(), |_| true)?;
    let settings = &Indexes::stored(&view)?;
    let mut indexer = Indexer { view: &view, settings, orders, sections: Sections::default(), spill, progress };
    indexer.add_subjects(&subjects, notes)?;
    sections.append(indexer.finish()?);

    let spoiled = drifts.spoiled_layers(&view);
    if let Some(general) = old.view().section::<Landmarks>(Landmarks::GENERAL)?.filter(|_| spoiled != Layers::default())
    {
        sections.add(Landmarks::GENERAL, &index::general_landmarks(&view, Some((general, spoiled)), progress))?;
        rebuilt.push(Landmarks::GENERAL);
    }
    Ok(rebuilt)
}

pub fn write(
    old: &Atlas,
    source: Source<'_>,
    output: &Output,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<(), Error> {
    progress.stage(&format!("reading {}", source.path().display()), 0);
    let mut sections = costs::apply(&old.view(), source, notes)?;
    let rebuilt = rebuild_indexes(old, &mut sections, &output.spill(), notes, progress)?;
    let is_rebuilt = |entry: &Entry| IndexKind::of_section(entry.kind).is_some() && rebuilt.contains(&entry.key);
    let is_order =
        |entry: &Entry| entry.holds::<IndexSetup>() || entry.holds::<SharedOrders>() || entry.holds::<Wear>();
    let is_kept = |entry: &Entry| !costs::SECTIONS.contains(&entry.kind) && !is_rebuilt(entry) && !is_order(entry);
    output.write(&sections.after(&old.view(), is_kept), progress)
}
