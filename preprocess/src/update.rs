//! New costs for a blob, without its input files and without ordering again.

use crate::{
    Error, Progress, Report,
    blob::Sections,
    config::Indexes,
    costs::{self, Source},
    index::{self, Orders, Subject},
    publish::Output,
    report::Notes,
};
use std::path::PathBuf;
use wayword_formats::{
    ClassId, Column, Containers, EdgeId, Flags, Landmarks, Layers, LowerBounds, Overlay, Patterns, Recipe, Rounds,
    container::Section, ids,
};
use wayword_runtime::{Atlas, internal::View};

const INDEXES: [[u8; 4]; 6] =
    [Rounds::KIND, Overlay::KIND, LowerBounds::KIND, Landmarks::KIND, Flags::KIND, Containers::KIND];

/// What to update. The file replaces any traffic or delays that the blob had.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Update {
    /// The blob to start from.
    pub blob: PathBuf,
    /// The blob to write, which may be the same.
    pub output: PathBuf,
    /// Speeds for a map's car layer.
    pub traffic: Option<PathBuf>,
    /// Delays for a table's edges.
    pub delays: Option<PathBuf>,
    /// How many threads to use; all cores by default.
    pub threads: Option<usize>,
}

/// The classes whose least costs differ, and the layers in which some have fallen.
fn compare(old: &View<'_>, new: &View<'_>) -> (Column<ClassId, bool>, Layers) {
    let mut is_changed = Column::filled(false, old.alphabet.actions.len());
    let mut quicker = Layers::default();
    for (before, after) in
        ids::<EdgeId>(old.graph.edges.items.len()).map(|edge| (old.graph.edge(edge), new.graph.edge(edge)))
    {
        if (before.weight, before.class) != (after.weight, after.class) {
            is_changed[before.class] = true;
            is_changed[after.class] = true;
        }
        // A new unit of cost leaves no table of use.
        if after.weight < before.weight || old.facts.cost_scale != new.facts.cost_scale {
            quicker = quicker.union(new.alphabet.action(after.class).layers());
        }
    }
    (is_changed, quicker)
}

/// The declared patterns whose indexes no longer hold.
fn outdated(old: &Atlas, new: &Atlas, is_changed: &Column<ClassId, bool>) -> Result<Vec<Subject>, Error> {
    let mut subjects: Vec<Subject> = Vec::new();
    let Some(declared) = new.view().section::<Patterns>(0)? else { return Ok(subjects) };
    for (name, key) in declared.names.iter().zip(declared.keys.iter()) {
        let pattern = new.pattern(name)?;
        let uses = |class| pattern.automaton().states().any(|state| pattern.automaton().step(state, class).is_some());
        let is_outdated = is_changed.entries().any(|(class, &is_changed)| is_changed && uses(class));
        if (is_outdated || pattern.depends_on_time() != old.pattern(name)?.depends_on_time())
            && subjects.iter().all(|known| known.key != key)
        {
            subjects.push(Subject { key, name: name.into(), pattern });
        }
    }
    Ok(subjects)
}

/// Writes a blob with new costs. Each index is built again, or kept if it is still valid.
pub fn update(update: &Update, progress: &dyn Progress) -> Result<Report, Error> {
    let source = Source::of(update.traffic.as_deref(), update.delays.as_deref())
        .filter(|_| update.traffic.is_none() || update.delays.is_none());
    let source = source.ok_or_else(|| Error::config("give either --traffic FILE or --delays FILE"))?;
    if crate::would_replace(&update.output, source.path()) {
        return Err(Error::config("the output would replace the input; give another --output"));
    }
    crate::with_threads(update.threads, || {
        progress.stage(&format!("reading {}", source.path().display()), 0);
        let unusable = |cause: wayword_runtime::Error| Error::in_file(update.blob.display(), cause.to_string());
        let old =
            Atlas::open(&update.blob).and_then(|atlas| atlas.verify_checksums().map(|()| atlas)).map_err(unusable)?;
        let output = Output::prepare(&update.output)?;
        let mut notes = Notes::new(false);
        let mut changed = costs::apply(&old.view(), source, &mut notes)?;

        let is_replaced = |kind| costs::SECTIONS.contains(&kind);
        let new =
            Sections::open(&changed.after(&old, |entry| !is_replaced(entry.kind) && !INDEXES.contains(&entry.kind)))?;

        let before = old.view();
        let view = new.view();
        let (is_changed, quicker) = compare(&before, &view);
        let subjects = outdated(&old, &new, &is_changed)?;
        let words: Vec<&str> = view.section::<Recipe>(0)?.iter().flat_map(|recipe| recipe.settings.iter()).collect();
        let settings =
            Indexes::parse(&Vec::from_iter(words.first().map(|&index| index.into())), words.get(1).copied())?;
        changed.append(index::build(&view, &subjects, &settings, &mut Orders::stored(&view)?, &mut notes, progress)?);
        let general = before.section::<Landmarks>(Landmarks::GENERAL)?.filter(|_| quicker != Layers::default());
        if let Some(general) = general {
            changed.add(Landmarks::GENERAL, &index::general_landmarks(&view, Some((general, quicker)), progress))?;
        }
        let is_rebuilt =
            |key| subjects.iter().any(|subject| subject.key == key) || key == Landmarks::GENERAL && general.is_some();
        let parts = changed
            .after(&old, |entry| !(is_replaced(entry.kind) || INDEXES.contains(&entry.kind) && is_rebuilt(entry.key)));
        output.write(&parts, progress)?;
        Ok(notes.into_report(output.publish(|_| Ok(()))?))
    })
}
