//! What to build. A TOML file has the command's flags as keys.

mod bbox;
mod choice;
mod indexes;
mod validate;

pub use bbox::Bbox;
pub use indexes::{Indexes, LandmarkMethod};

use crate::{Error, gtfs::FeedPolicy, input};
use choice::choose;
use serde::{Deserialize, Deserializer};
use std::path::{Path, PathBuf};
use wayword_formats::{Layer, Layers};

/// The inputs and settings of a build. Each field is the flag of the same name.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Config {
    /// The blob to write.
    pub output: Option<PathBuf>,
    /// A map: `.osm.pbf`, `.osm` or `.osm.gz`. For several, see [`Config::set_maps`].
    pub osm: Option<PathBuf>,
    /// The maps after the first.
    #[serde(skip)]
    more_osm: Vec<PathBuf>,
    /// The region to cut out, as `WEST,SOUTH,EAST,NORTH` in degrees.
    #[serde(deserialize_with = "bbox_text")]
    pub bbox: Option<String>,
    /// Timetables, each a zip or a folder.
    #[serde(deserialize_with = "one_or_many")]
    pub gtfs: Vec<PathBuf>,
    /// Rental stations, as GBFS `station_information.json`.
    #[serde(deserialize_with = "one_or_many")]
    pub gbfs: Vec<PathBuf>,
    /// Heights: SRTM tiles, or GeoTIFF in degrees.
    #[serde(deserialize_with = "one_or_many")]
    pub elevation: Vec<PathBuf>,
    /// A table of directed edges.
    pub edges: Option<PathBuf>,
    /// The coordinates of a table's nodes.
    pub nodes: Option<PathBuf>,
    /// A graph in the DIMACS shortest-path format.
    pub dimacs: Option<PathBuf>,
    /// Car speeds between OSM nodes, fixed or by the time of day.
    pub traffic: Option<PathBuf>,
    /// Time-of-day costs for a table's edges.
    pub delays: Option<PathBuf>,
    /// The patterns to declare, each `NAME=EXPR` or `EXPR`.
    #[serde(deserialize_with = "one_or_many")]
    pub pattern: Vec<String>,
    /// More kinds of place, each `KIND=KEY=VALUE` or `KIND=FILE.csv`.
    #[serde(deserialize_with = "one_or_many")]
    pub place: Vec<String>,
    /// The layers to keep. Empty keeps all.
    #[serde(deserialize_with = "one_or_many")]
    pub layers: Vec<String>,
    /// The kinds of index to build. Empty builds the default ones.
    #[serde(deserialize_with = "one_or_many")]
    pub index: Vec<String>,
    /// How each declared pattern's landmark distances are constrained.
    pub landmark_method: Option<String>,
    /// Seconds between two rides; 60 by default.
    pub min_change: Option<u32>,
    /// Seconds to get into or out of a car or onto or off a bike; 60 by default.
    pub switch_time: Option<u32>,
    /// In km/h; 5 by default.
    pub walk_speed: Option<f64>,
    /// In km/h; 16 by default.
    pub bike_speed: Option<f64>,
    /// The side of the road that cars keep to: `right` by default, or `left`.
    pub drive_on: Option<String>,
    /// Whether to leave out the index of names.
    pub no_names: bool,
    /// Whether to leave out the water, green, railways and names of towns that the map page draws.
    pub no_backdrop: bool,
    /// Whether to make the blob as small as it can be, for slower queries and without OSM ids.
    pub compact: bool,
    /// Last night's blob, whose order of contraction is kept wherever the map allows.
    pub previous: Option<PathBuf>,
    /// Whether a feed that cannot be used is left out, if another is left.
    pub skip_bad_feeds: bool,
    /// A folder for a copy of each feed that was published, which takes the place of a bad feed.
    pub last_good: Option<PathBuf>,
    /// The percentage of its copy's trips that a feed may lose; 50 by default.
    pub max_loss: Option<f64>,
    /// Whether a faulty row stops the build instead of being skipped and counted.
    pub strict: bool,
    /// How many threads to use; all cores by default.
    pub threads: Option<usize>,
    /// Routes that must work before the blob is published.
    pub check: Vec<Check>,
    /// The file that this was read from, which no output may replace.
    #[serde(skip)]
    file: Option<PathBuf>,
}

/// A route that is run on the new blob. If it fails, the blob is not published.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Check {
    /// A title to print above the route.
    pub name: Option<String>,
    /// Where it starts.
    pub from: String,
    /// Where it ends.
    pub to: String,
    /// A declared name or an expression; the first declared pattern by default.
    pub pattern: Option<String>,
    /// When it leaves; now by default.
    #[serde(default, deserialize_with = "time_text")]
    pub depart: Option<String>,
    /// The check fails if the route costs more.
    pub max_cost: Option<f64>,
    /// Whether the check passes only if there is no route.
    #[serde(default)]
    pub no_route: bool,
}

fn one_or_many<'de, D: Deserializer<'de>, T: From<String>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a text in quotes, or a list of them")]
    enum Texts {
        One(String),
        Many(Vec<String>),
    }
    Ok(match Texts::deserialize(deserializer)? {
        Texts::One(text) => vec![text.into()],
        Texts::Many(texts) => texts.into_iter().map(T::from).collect(),
    })
}

fn bbox_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected [WEST, SOUTH, EAST, NORTH] in degrees")]
    enum Edges {
        Text(String),
        Numbers(Vec<f64>),
    }
    Ok(Option::deserialize(deserializer)?.map(|edges| match edges {
        Edges::Text(text) => text,
        Edges::Numbers(numbers) => Vec::from_iter(numbers.iter().map(f64::to_string)).join(","),
    }))
}

/// TOML reads an unquoted time as a value of its own type.
fn time_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => Ok(Some(text)),
        toml::Value::Datetime(time) => Ok(Some(time.to_string())),
        _ => Err(serde::de::Error::custom("expected a time such as \"08:10\"")),
    }
}

/// Whether a kind of place comes from a file, not from tags.
pub(crate) fn is_place_table(source: &str) -> bool {
    !source.contains('=') || source.to_ascii_lowercase().ends_with(".csv")
}

/// The kind and the file of a definition such as `depot=depots.csv`.
fn place_table(definition: &str) -> Option<(&str, &Path)> {
    let (kind, source) = definition.split_once('=')?;
    is_place_table(source).then(|| (kind, Path::new(source.trim())))
}

impl Config {
    /// Reads a TOML file. Its paths are relative to its own folder.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = input::read_text(path, "a TOML config; give inputs with flags such as --osm")?;
        let mut config = Self::parse(&text).map_err(|fault| {
            let line = text[..fault.span().map_or(0, |span| span.start)].matches('\n').count() as u64 + 1;
            let message = format!("{}; the keys are the flags of `wayword build`", fault.message());
            Error::at_line(path.display(), line, message)
        })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let Self {
            output,
            osm,
            more_osm,
            gtfs,
            gbfs,
            elevation,
            edges,
            nodes,
            dimacs,
            traffic,
            delays,
            place,
            previous,
            last_good,
            ..
        } = &mut config;
        let single = [output, osm, edges, nodes, dimacs, traffic, delays, previous, last_good].into_iter().flatten();
        single.chain(more_osm).chain(gtfs).chain(gbfs).chain(elevation).for_each(|file| *file = folder.join(&file));
        for definition in place {
            if let Some((kind, table)) = place_table(definition) {
                *definition = format!("{kind}={}", folder.join(table).display());
            }
        }
        config.file = Some(path.into());
        Ok(config)
    }

    /// The field `osm` holds one map, so a list of them is taken out first.
    fn parse(text: &str) -> Result<Self, toml::de::Error> {
        let mut table = toml::de::DeTable::parse(text)?;
        let is_list = table.get_ref().get("osm").is_some_and(|value| value.get_ref().is_array());
        let list = if is_list { table.get_mut().remove("osm") } else { None };
        let mut config = Self::deserialize(toml::de::Deserializer::from(table))?;
        if let Some(list) = list {
            config.set_maps(Vec::<PathBuf>::deserialize(toml::de::ValueDeserializer::from(list))?);
        }
        Ok(config)
    }

    /// Replaces the maps, as when `--osm` repeats. They may overlap. `osm` then holds the first.
    pub fn set_maps(&mut self, maps: impl IntoIterator<Item = PathBuf>) {
        let mut maps = maps.into_iter();
        self.osm = maps.next();
        self.more_osm = maps.collect();
    }

    /// Every file and folder that a build reads.
    #[doc(hidden)]
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        let others = [&self.file, &self.traffic, &self.delays].into_iter().flatten();
        let place_tables = self.place.iter().filter_map(|definition| place_table(definition));
        self.inputs_but_feeds()
            .chain(&self.gtfs)
            .chain(others)
            .map(PathBuf::as_path)
            .chain(place_tables.map(|(_, table)| table))
    }

    pub(crate) fn is_table(&self) -> bool {
        self.edges.is_some() || self.dimacs.is_some()
    }

    pub(crate) fn output(&self) -> Result<&Path, Error> {
        self.output.as_deref().ok_or_else(|| Error::config("there is nowhere to write the blob; give --output FILE"))
    }

    pub(crate) fn maps(&self) -> impl Iterator<Item = &PathBuf> {
        self.osm.iter().chain(&self.more_osm)
    }

    pub(crate) fn bbox(&self) -> Result<Option<Bbox>, Error> {
        self.bbox.as_deref().map(Bbox::parse).transpose()
    }

    pub(crate) fn inputs_but_feeds(&self) -> impl Iterator<Item = &PathBuf> {
        let tables = [&self.edges, &self.nodes, &self.dimacs].into_iter().flatten();
        self.maps().chain(tables).chain(&self.gbfs).chain(&self.elevation)
    }

    pub(crate) fn feed_policy(&self) -> Result<FeedPolicy<'_>, Error> {
        let policy = FeedPolicy {
            bbox: self.bbox()?,
            skips_bad_feeds: self.skip_bad_feeds,
            last_good: self.last_good.as_deref(),
            max_loss: self.max_loss,
            // Released programs build old feeds strictly.
            refuses_expired: false,
        };
        policy.validate().map(|()| policy)
    }

    pub(crate) fn layers(&self) -> Result<Layers, Error> {
        let known = Layer::ALL.into_iter().filter(|&layer| layer != Layer::Table).map(|layer| (layer.name(), layer));
        let known: Vec<_> = known.collect();
        let chosen = choose("layer", &self.layers, &known)?;
        Ok(if chosen.is_empty() {
            Layers::from_iter(Layer::ALL).without(Layer::Table)
        } else {
            Layers::from_iter(chosen)
        })
    }

    pub(crate) fn keeps_left(&self) -> Result<bool, Error> {
        match self.drive_on.as_deref() {
            None | Some("right") => Ok(false),
            Some("left") => Ok(true),
            Some(other) => Err(Error::config(format!("--drive-on cannot be {other:?}; write left or right"))),
        }
    }

    pub(crate) fn indexes(&self) -> Result<Indexes, Error> {
        Indexes::parse(&self.index, self.landmark_method.as_deref(), self.compact)
    }
}
