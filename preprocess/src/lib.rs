//! Compiles maps, timetables and edge tables into a wayword blob.
//!
//! ```
//! use wayword_preprocess::{Config, Silent, build};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let (map, blob) = ("../data-samples/town.osm", folder.path().join("town.wayword"));
//! let mut config = Config::default();
//! config.osm = Some(map.into());
//! config.pattern = vec!["errand=walk @pharmacy walk".into()];
//! config.output = Some(blob.clone());
//! let report = build(&config, &Silent)?;
//! assert_eq!(wayword_runtime::Atlas::open(blob)?.summary()?.bytes, report.bytes);
//! # Ok::<(), wayword_preprocess::Error>(())
//! ```

mod blob;
mod checks;
mod config;
mod costs;
mod declared;
mod elevation;
mod error;
mod gbfs;
mod gtfs;
mod index;
mod input;
mod memory;
mod names;
mod network;
mod numbering;
mod osm;
mod overwrite;
mod places;
mod progress;
mod provenance;
mod publish;
mod report;
mod sources;
mod spatial;
mod spill;
#[doc(hidden)]
pub mod tables;
#[doc(hidden)]
#[allow(missing_docs, reason = "not an API")]
pub mod traces;
mod union_find;
mod update;

pub use config::{Check, Config};
pub use error::Error;
pub use index::customize;
#[doc(hidden)]
pub use index::{customize_within, overlay_bytes};
#[doc(hidden)]
pub use input::read_text;
#[doc(hidden)]
pub use overwrite::would_replace;
pub use progress::{Progress, Silent};
pub use report::{Report, Skipped};
pub use update::{Update, update};

use blob::Sections;
use report::Notes;
use sources::Sources;
use wayword_formats::Landmarks;

/// Builds the blob that `config` describes. The output is replaced only by a whole blob that has passed its checks.
pub fn build(config: &Config, progress: &dyn Progress) -> Result<Report, Error> {
    config.validate()?;
    with_threads(config.threads, || {
        let output = publish::Output::prepare(config.output()?)?;
        let mut notes = Notes::new(config.strict);
        let spill = output.spill();
        let mut sources = Sources::read(config, &mut notes, progress)?;
        memory::release_freed();
        // The names are indexed first, so that their memory is free for the network.
        let names = names::section(std::mem::take(&mut sources.names), config, &spill, &mut notes, progress)?;
        let mut base =
            Sections::open(&network::assemble(sources, config, &spill, &mut notes, progress)?.parts(), &spill)?;
        if let Some(source) = costs::Source::of(config.traffic.as_deref(), config.delays.as_deref()) {
            progress.stage(&format!("reading {}", source.path().display()), 0);
            let costs = costs::apply(&base.view(), source, &mut notes)?;
            base = Sections::open(&costs.after(&base, |entry| !costs::SECTIONS.contains(&entry.kind)), &spill)?;
        }
        memory::release_freed();
        let declared = declared::compile_all(&base, &config.pattern, &mut notes)?;
        let view = base.view();
        let settings = config.indexes()?;
        let mut orders = index::Orders::default();
        let mut sections =
            index::build(&view, &declared.subjects, &settings, &mut orders, &spill, &mut notes, progress)?;
        memory::release_freed();
        if settings.general_landmarks {
            sections.add(Landmarks::GENERAL, &index::general_landmarks(&view, None, progress))?;
        }
        if settings.overlay {
            sections.add(0, &index::joints(&view))?;
        }
        sections.append(names);
        sections.add(0, &declared.section)?;
        for subject in &declared.subjects {
            if let Some(preferences) = subject.pattern.profile.preferences() {
                sections.add(subject.key, &preferences)?;
            }
        }
        sections.add(0, &orders.into_section(&settings))?;
        output.write(&sections.after(&base, |_| true), progress)?;
        // This removes their spill files before the blob is checked.
        drop((sections, base));
        let bytes = output.publish(|atlas| checks::run(atlas, &config.check, progress))?;
        Ok(notes.into_report(bytes))
    })
}

fn with_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|cause| Error::config(format!("cannot start the threads ({cause}); lower --threads")))?.install(work)
}
