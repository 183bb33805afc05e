//! OpenStreetMap extracts, as PBF or XML, in any order of objects.
//!
//! One pass keeps every node's position and whatever the rules select. References are resolved afterwards.

mod collect;
mod pbf;
mod resolve;
mod restriction;
pub mod rules;
mod xml;

pub use restriction::{Restriction, Via};

use crate::{
    Config, Error, Progress, input,
    places::{Kinds, Place},
    report::Notes,
};
use rules::{NodeRule, Profile, WayRule};
use rustc_hash::FxHashMap;
use std::{io::BufRead, path::Path};
use wayword_formats::{Layer, Point};

/// An object's tags.
#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(own, _)| *own == key).map(|(_, value)| value.trim())
    }

    /// The value of the key `parts` joined by colons.
    pub fn get_joined(self, parts: &[&str]) -> Option<&'a str> {
        let is_it = |key: &str| {
            let rest = key.strip_prefix(parts[0]);
            parts[1..]
                .iter()
                .try_fold(rest?, |rest, part| rest.strip_prefix(':')?.strip_prefix(part))?
                .is_empty()
                .then_some(())
        };
        self.0.iter().find(|(key, _)| is_it(key).is_some()).map(|(_, value)| value.trim())
    }

    /// Whether there is any key of the form `key:…`.
    pub fn has_subkeys(self, key: &str) -> bool {
        self.0.iter().any(|(name, _)| name.strip_prefix(key).is_some_and(|rest| rest.starts_with(':')))
    }

    /// Whether the key is there with any value but `no`.
    pub fn is_set(self, key: &str) -> bool {
        self.get(key).is_some_and(|value| !matches!(value, "no" | "false" | "0"))
    }
}

/// What to keep of a map.
pub struct Wanted<'a> {
    /// In km/h, for each profile that is wanted. A car's speed comes from the way.
    speeds: [Option<f32>; 3],
    kinds: &'a Kinds,
    stations: bool,
}

impl<'a> Wanted<'a> {
    pub fn new(config: &Config, kinds: &'a Kinds) -> Result<Self, Error> {
        let layers = config.layers()?;
        let speeds = [
            layers.has(Layer::Walk).then_some(config.walk_speed.unwrap_or(rules::WALK_KMH) as f32),
            (layers.has(Layer::Bike) || layers.has(Layer::Rental))
                .then_some(config.bike_speed.unwrap_or(rules::BIKE_KMH) as f32),
            layers.has(Layer::Car).then_some(0.0),
        ];
        Ok(Self { speeds, kinds, stations: layers.has(Layer::Rental) })
    }
}

/// A run of a way whose nodes are all known.
pub struct Way {
    pub id: i64,
    /// Positions in the extract's nodes; at least two.
    pub nodes: Vec<u32>,
    pub rule: WayRule,
}

#[derive(Clone, Copy)]
pub struct Node {
    /// `None` for a point that was added to link something to its street.
    pub id: Option<i64>,
    pub point: Point,
    /// Whether ways are cut here.
    pub is_junction: bool,
}

/// The routable part of a map.
#[derive(Default)]
pub struct Extract {
    /// Those of the map are sorted by id.
    pub nodes: Vec<Node>,
    pub node_rules: FxHashMap<u32, NodeRule>,
    /// Sorted by id.
    pub ways: Vec<Way>,
    pub restrictions: Vec<Restriction>,
    pub places: Vec<Place>,
    pub stations: Vec<Place>,
}

impl Extract {
    pub fn serves(&self, profile: Profile) -> bool {
        self.ways.iter().any(|way| way.rule.usage[profile as usize].is_open())
    }
}

const HISTORY: &str = "this is a history or change file, with several versions of each object; \
    give a plain extract, or make one with `osmium time-filter`";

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
