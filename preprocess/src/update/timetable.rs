//! New timetables for a blob. It attaches them to the stored streets just as a build does, so the two agree.

use super::Update;
use crate::{
    Error, Progress,
    blob::Sections,
    config::{Bbox, Indexes},
    declared::{self, is_name},
    gtfs::{FeedPolicy, LastGood},
    index::{Indexer, Orders, Previous, Subject},
    names, network,
    publish::Output,
    report::Notes,
    spill::Spill,
};
use wayword_engine::{Atlas, View, customize::scope_of, metric::IndexKind, pattern::Automaton};
use wayword_formats::{
    Gazetteer, IndexSetup, Joints, Layer, LowerBounds, NameSources, Overlay, Patterns, Preferences, Scope, Settings,
    SharedOrders, Shortened, Wear,
    container::{Entry, Section},
    ids,
};

/// The kinds of section that are made again after the network, besides the indexes.
const REMADE: [[u8; 4]; 9] = [
    Gazetteer::KIND,
    IndexSetup::KIND,
    Joints::KIND,
    NameSources::KIND,
    Patterns::KIND,
    Preferences::KIND,
    Settings::KIND,
    SharedOrders::KIND,
    Wear::KIND,
];

/// The patterns as a build would be given them.
fn declarations(view: &View<'_>) -> Result<Vec<String>, Error> {
    let declaration =
        |(name, source): (&str, &str)| if is_name(name) { format!("{name}={source}") } else { name.into() };
    let patterns = view.section::<Patterns>(0)?.into_iter();
    Ok(patterns.flat_map(|patterns| patterns.names.iter().zip(patterns.sources.iter())).map(declaration).collect())
}

/// Whether an order and an overlay of a scope have no vertex of a stop.
fn is_apart_from_stops(scope: Scope, settings: &Indexes) -> bool {
    !scope.layers.has(Layer::Ride) && (settings.is_compact || !scope.layers.has(Layer::Walk))
}

/// Whether two automata have the same states and steps on the first classes.
fn agree_on(classes: usize, one: &Automaton, other: &Automaton) -> bool {
    let agree_in = |state| ids(classes).all(|class| one.step(state, class) == other.step(state, class));
    one.state_count() == other.state_count() && one.states().all(agree_in)
}

/// The overlays that no timetable changes, under their new keys.
fn lasting_overlays(old: &Atlas, subjects: &[Subject], settings: &Indexes, spill: &Spill) -> Result<Sections, Error> {
    let view = old.view();
    let classes = network::timetable_setup(&view)?.streets.classes.to_native() as usize;
    let mut sections = Sections::default();
    let Some(patterns) = view.section::<Patterns>(0)? else { return Ok(sections) };
    for subject in subjects {
        let automaton = subject.pattern.automaton();
        let Some(number) = patterns.names.iter().position(|name| name == subject.name) else { continue };
        if !is_apart_from_stops(scope_of(automaton), settings)
            || !agree_on(classes, automaton, old.pattern(&subject.name)?.automaton())
        {
            continue;
        }
        let is_its_overlay = |entry: &&Entry| {
            entry.key == patterns.keys.at(number)
                && matches!(entry.kind, Overlay::KIND | Shortened::KIND | LowerBounds::KIND)
        };
        for entry in view.directory().entries.iter().filter(is_its_overlay) {
            sections.copy(&view, entry, subject.key, spill)?;
        }
    }
    Ok(sections)
}

/// Returns the feeds to keep copies of, once the blob is published.
pub fn write(
    old: &Atlas,
    update: &Update,
    output: &Output,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<LastGood, Error> {
    let old_view = &old.view();
    let spill = &output.spill();
    let setup =
        network::timetable_setup(old_view).map_err(|fault| Error::in_file(update.blob.display(), fault.to_string()))?;
    let policy = FeedPolicy {
        bbox: setup.bbox.iter().next().map(Bbox::parse).transpose()?,
        skips_bad_feeds: update.skip_bad_feeds,
        last_good: update.last_good.as_deref(),
        max_loss: update.max_loss,
        refuses_expired: update.strict,
    };
    policy.validate()?;
    let mut supply = policy.supply(&update.gtfs, notes, progress)?;
    let copies = std::mem::take(&mut supply.copies);
    let stops = names::stops_of(&supply.feeds);
    let keep = |entry: &Entry| !REMADE.contains(&entry.kind) && IndexKind::of_section(entry.kind).is_none();
    let (names, network) = rayon::join(
        || names::with_other_stops(old_view, stops, spill),
        || network::with_timetable(old_view, supply, &keep, spill, notes, progress),
    );
    let network = network?;

    let declarations = if setup.has_default_patterns == 1 { Vec::new() } else { declarations(old_view)? };
    let declared = declared::compile_all(&network, &declarations, notes)?;
    let view = &network.view();
    let settings = &Indexes::stored(old_view)?;
    let mut orders = Orders::stored(old_view, |scope| is_apart_from_stops(scope, settings))?;
    orders.previous = Some(Previous::new(old)?);
    let sections = lasting_overlays(old, &declared.subjects, settings, spill)?;
    let mut indexer = Indexer { view, settings, orders, sections, spill, progress };
    indexer.add_all(&declared, notes)?;
    let mut sections = indexer.finish()?;
    sections.append(names?);
    output.write(&sections.after(view, |_| true), progress)?;
    Ok(copies)
}
