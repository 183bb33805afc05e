//! OpenStreetMap extracts, as PBF or XML, in any order of objects.
//!
//! `files.rs` keeps whatever the rules select, and the positions that it needs. References are resolved afterwards.

mod collect;
mod extract;
mod files;
mod named;
mod object;
mod overlap;
mod pass;
mod pbf;
mod ramps;
mod relations;
mod resolve;
mod restriction;
pub mod rules;
mod scenery;
mod squares;
mod stated_maneuver;
mod tags;
mod traffic_side;
mod wanted;
mod xml;

pub use extract::{Extract, Way};
pub use restriction::{Restriction, Via};
pub use stated_maneuver::StatedManeuver;
pub use traffic_side::keeps_left;
pub use wanted::Wanted;

use crate::{Error, Progress, config::Bbox, report::Notes};
use std::path::Path;

pub fn read(
    paths: &[&Path],
    wanted: &Wanted<'_>,
    bbox: Option<Bbox>,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Extract, Error> {
    let names = Vec::from_iter(paths.iter().map(|path| path.display().to_string())).join(", ");
    let mut collected = files::collect(paths, wanted, bbox, progress)?;
    overlap::merge(&mut collected, paths.len(), notes).map_err(|message| Error::in_file(&names, message))?;
    let mut extract = resolve::resolve(collected, notes);
    if let Some(bbox) = bbox {
        extract.places.retain(|place| bbox.contains(place.point));
        extract.stations.retain(|station| bbox.contains(station.point));
    }
    if extract.ways.is_empty() {
        let message = match bbox {
            Some(_) => "no routable street lies inside --bbox; give it as WEST,SOUTH,EAST,NORTH, and check --layers",
            None => "the map has no routable street for the chosen layers; check the extract and --layers",
        };
        return Err(Error::in_file(&names, message));
    }
    notes.read(format!(
        "{names}: {} ways, {} turn restrictions, {} places, {} rental stations",
        extract.ways.iter().filter(|way| way.id != Way::CROSSING).count(),
        extract.restrictions.chunk_by(|a, b| a.id == b.id).count(),
        extract.places.len(),
        extract.stations.len(),
    ));
    Ok(extract)
}
