//! OpenStreetMap extracts, as PBF or XML, in any order of objects.
//!
//! One pass keeps every node's position and whatever the rules select. References are resolved afterwards.

mod collect;
mod extract;
mod object;
mod pbf;
mod resolve;
mod restriction;
pub mod rules;
mod tags;
mod wanted;
mod xml;

pub use extract::{Extract, Node};
pub use restriction::{Restriction, Via};
pub use wanted::Wanted;

use crate::{Error, Progress, input, report::Notes};
use std::{io::BufRead, path::Path};

pub fn read(path: &Path, wanted: &Wanted<'_>, notes: &mut Notes, progress: &dyn Progress) -> Result<Extract, Error> {
    let fault = |message: String| Error::in_file(path.display(), message);
    let mut stream = input::open_unpacked(path)?;
    let start = stream.fill_buf().map_err(|cause| Error::unreadable(path, &cause))?;
    let stage = format!("reading {}", path.display());
    let mut collected = if input::is_pbf(start) {
        progress.stage(&stage, path.metadata().map_or(0, |metadata| metadata.len()));
        pbf::read(stream, wanted, progress).map_err(fault)?
    } else if let Some(kind) = input::binary_kind(start) {
        return Err(fault(format!("this is {kind}; give a map as .osm.pbf, .osm or .osm.gz")));
    } else {
        progress.stage(&stage, 0);
        xml::read(path, stream, wanted)?
    };
    collected.take_dated(wanted);
    let extract = resolve::resolve(collected, notes);
    if extract.ways.is_empty() {
        return Err(fault(
            "the map has no routable street for the chosen layers; check the extract and --layers".into(),
        ));
    }
    notes.read(format!(
        "{}: {} ways, {} turn restrictions, {} places, {} rental stations",
        path.display(),
        extract.ways.len(),
        extract.restrictions.chunk_by(|a, b| a.id == b.id).count(),
        extract.places.len(),
        extract.stations.len(),
    ));
    Ok(extract)
}
