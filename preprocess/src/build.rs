//! The steps of a build.

use crate::{
    Config, Error, Progress, Report,
    blob::{self, Sections},
    checks, costs, declared,
    index::{Indexer, Orders, Previous},
    memory::release_freed,
    names, network,
    publish::Output,
    report::Notes,
    sources::Sources,
};
use std::path::Path;
use wayword_engine::Atlas;
use wayword_formats::{OsmIds, Roads, container::Entry};

/// A blob that cannot be read only costs time, so it stops no build.
fn open_previous(path: &Path, notes: &mut Notes) -> Option<Atlas> {
    let cause =
        |fault: Error| if path.exists() { fault.to_string() } else { format!("{} does not exist", path.display()) };
    let afresh = |fault| notes.warn(format!("the build starts afresh, without --previous: {}", cause(fault)));
    blob::open_checked(path).map_err(afresh).ok()
}

/// Builds the blob that `config` describes. The output is replaced only by a whole blob that has passed its checks.
pub fn build(config: &Config, progress: &dyn Progress) -> Result<Report, Error> {
    config.validate()?;
    crate::with_threads(config.threads, || {
        let output = Output::prepare(config.output()?)?;
        let spill = &output.spill();
        let mut notes = Notes::new(config.strict);
        let mut sources = Sources::read(config, &mut notes, progress)?;
        let copies = std::mem::take(&mut sources.supply.copies);
        release_freed();
        // The names and the backdrop are stored first, so that their memory is free for the network.
        let mut apart = names::sections(std::mem::take(&mut sources.names), config, spill, &mut notes, progress)?;
        apart.store_if_present(sources.map.backdrop.take(), spill)?;
        let mut network = network::assemble(sources, config, spill, &mut notes, progress)?;
        if let Some(source) = costs::Source::of(config.traffic.as_deref(), config.delays.as_deref()) {
            progress.stage(&format!("reading {}", source.path().display()), 0);
            let costs = costs::apply(&network.view(), source, &mut notes)?;
            network =
                Sections::open(&costs.after(&network.view(), |entry| !costs::SECTIONS.contains(&entry.kind)), spill)?;
        }
        release_freed();

        let declared = declared::compile_all(&network, &config.pattern, &mut notes)?;
        let previous = config.previous.as_deref().and_then(|path| open_previous(path, &mut notes));
        let view = &network.view();
        let settings = &config.indexes()?;
        let mut orders = Orders::default();
        orders.previous = previous.as_ref().map(Previous::new).transpose()?;
        let mut indexer = Indexer { view, settings, orders, sections: Sections::default(), spill, progress };
        indexer.add_all(&declared, &mut notes)?;
        if let Some(path) = &config.previous {
            indexer.orders.report_fresh_starts(path, &mut notes);
        }
        let mut sections = indexer.finish()?;
        sections.append(apart);

        let is_kept = |entry: &Entry| !(config.compact && (entry.holds::<OsmIds>() || entry.holds::<Roads>()));
        output.write(&sections.after(view, is_kept), progress)?;
        // This removes their spill files before the blob is checked.
        drop((sections, network, previous));
        let published = output.publish(|atlas| checks::run(atlas, &config.check, progress))?;
        copies.keep_copies(&mut notes);
        Ok(notes.into_report(published))
    })
}
