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
mod build;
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
mod patch;
mod places;
mod pool;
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

pub use build::build;
pub use config::{Check, Config};
pub use error::Error;
pub use index::customize;
#[doc(hidden)]
pub use index::{customize_within, overlay_bytes};
#[doc(hidden)]
pub use input::read_text;
#[doc(hidden)]
pub use overwrite::would_replace;
pub use patch::{diff, patch};
pub use progress::{Progress, Silent};
#[doc(hidden)]
pub use report::feed_as_data;
pub use report::{Report, Skipped};
pub use update::{Update, update};

fn with_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
    pool.map_err(|cause| Error::config(format!("cannot start the threads ({cause}); lower --threads")))?.install(work)
}
