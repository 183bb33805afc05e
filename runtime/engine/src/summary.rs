//! A description of a blob, for people and for monitoring.

use crate::{
    Date, Error, Prepared,
    metric::IndexKind,
    time::{Zone, date_of},
    view::View,
};
use alloc::{format, string::String, vec::Vec};
use wayword_formats::{FeedFigures, FeedReports, Landmarks, Patterns, Rounds, container::Entry, ids};

/// What a blob holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the file format.
    pub format: u32,
    /// The size of the whole blob.
    pub bytes: u64,
    /// The files that it was built from.
    pub inputs: Vec<InputFile>,
    /// The names of its layers; `table` for an edge table.
    pub layers: Vec<&'static str>,
    /// The vertices of all layers.
    pub vertices: usize,
    /// The edges of all layers, silent ones included.
    pub edges: usize,
    /// Stops and stations.
    pub stops: usize,
    /// Trips, each counted once however many days it runs on.
    pub trips: usize,
    /// Places and rental stations.
    pub places: usize,
    /// The first and the last day of service.
    pub service: Option<(Date, Date)>,
    /// What became of each feed that the build was given. Formats 1 and 2 do not tell.
    pub feeds: Vec<FeedInfo>,
    /// The zone that times are local to.
    pub time_zone: Option<String>,
    /// The tags that some edge carries.
    pub tags: Vec<String>,
    /// The declared patterns; the first is the default.
    pub patterns: Vec<DeclaredPattern>,
    /// The size of the landmark tables that serve every pattern; 0 if there are none.
    pub general_landmark_bytes: u64,
    /// The sections, in the file's order.
    pub sections: Vec<SectionInfo>,
}

/// A file or folder that a blob was built from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InputFile {
    /// Its name, without the folders above it.
    pub name: String,
    /// Its size.
    pub bytes: u64,
    /// Its SHA-256 in hexadecimal.
    pub sha256: String,
}

/// What became of a feed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FeedInfo {
    /// Its file's name, without the extension.
    pub name: String,
    /// `read`, `kept` if its last good copy took its place, or `left_out`.
    pub status: &'static str,
    /// The first and the last day on which a trip runs. `None` if it was left out.
    pub service: Option<(Date, Date)>,
    /// Stops, without stations and entrances.
    pub stops: usize,
    /// Trips, each counted once however often it runs.
    pub trips: usize,
    /// Why the feed itself could not be used.
    pub error: Option<String>,
}

/// A pattern that was declared when the blob was built.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeclaredPattern {
    /// Its name, or its expression if it was given none.
    pub name: String,
    /// Its expression.
    pub expression: String,
    /// The number of states of its minimal automaton.
    pub states: usize,
    /// The indexes that were built for it. Patterns that only walk and ride share their `rounds`.
    pub indexes: Vec<IndexInfo>,
}

/// One index of a declared pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IndexInfo {
    /// Its kind, such as `overlay`.
    pub kind: &'static str,
    /// Its size.
    pub bytes: u64,
}

/// One section of a blob.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SectionInfo {
    /// Its kind.
    pub name: String,
    /// The key that distinguishes it from other sections of its kind.
    pub key: u32,
    /// Its size.
    pub bytes: u64,
}

fn indexes_of(view: &View<'_>, key: u32) -> Vec<IndexInfo> {
    let entries = view.directory().entries.iter().filter(|entry| entry.key == key);
    let describe = |entry: &Entry| {
        Some(IndexInfo { kind: IndexKind::of_section(entry.kind)?.name, bytes: entry.bytes.len() as u64 })
    };
    entries.filter_map(describe).collect()
}

fn declared(view: &View<'_>) -> Result<Vec<DeclaredPattern>, Error> {
    let Some(patterns) = view.section::<Patterns>(0)? else { return Ok(Vec::new()) };
    let indexes = |number, key| {
        let mut indexes = indexes_of(view, key);
        if Prepared::declared(view, number).is_ok_and(|pattern| pattern.rides_on_foot()) {
            indexes.splice(..0, indexes_of(view, Rounds::ON_FOOT));
        }
        indexes
    };
    let describe = |(number, key): (usize, u32)| DeclaredPattern {
        name: patterns.names.at(number).into(),
        expression: patterns.sources.at(number).into(),
        states: patterns.languages[key as usize].words.accepting.len(),
        indexes: indexes(number, key),
    };
    Ok(patterns.keys.iter().enumerate().map(describe).collect())
}

pub fn feeds(view: &View<'_>) -> Result<Vec<FeedInfo>, Error> {
    let Some(reports) = view.section::<FeedReports>(0)? else { return Ok(Vec::new()) };
    let describe = |((name, error), figures): ((&str, &str), FeedFigures)| FeedInfo {
        name: name.into(),
        status: match (error, figures.trips) {
            ("", _) => "read",
            (_, 0) => "left_out",
            _ => "kept",
        },
        service: (figures.trips > 0).then(|| figures.days.map(date_of).into()),
        stops: figures.stops as usize,
        trips: figures.trips as usize,
        error: (!error.is_empty()).then(|| error.into()),
    };
    Ok(reports.names.iter().zip(reports.errors.iter()).zip(reports.figures.iter()).map(describe).collect())
}

impl Summary {
    pub(crate) fn of(view: &View<'_>) -> Result<Self, Error> {
        let mut tags: Vec<String> =
            ids(view.alphabet.actions.len()).flat_map(|class| view.alphabet.tags_of(class)).map(String::from).collect();
        tags.sort_unstable();
        tags.dedup();
        let inputs = view.about.input_names.iter().zip(view.about.inputs.iter()).map(|(name, input)| InputFile {
            name: name.into(),
            bytes: input.bytes,
            sha256: input.sha256.iter().map(|byte| format!("{byte:02x}")).collect(),
        });
        let sections = view.directory().entries.iter().map(|entry| SectionInfo {
            name: entry.name(),
            key: entry.key,
            bytes: entry.bytes.len() as u64,
        });
        Ok(Self {
            format: view.directory().version,
            bytes: view.bytes().len() as u64,
            inputs: inputs.collect(),
            layers: view.facts.layers.iter().map(|layer| layer.name()).collect(),
            vertices: view.graph.vertex_count(),
            edges: view.graph.edge_count(),
            stops: view.timetable.map_or(0, |timetable| timetable.stops.len()),
            trips: view.timetable.map_or(0, |timetable| timetable.trips.items.len()),
            places: view.map.places.len(),
            service: Zone::of(view).service(),
            feeds: feeds(view)?,
            time_zone: view.timetable.and_then(|timetable| timetable.calendar.zone.iter().next()).map(String::from),
            tags,
            patterns: declared(view)?,
            general_landmark_bytes: indexes_of(view, Landmarks::GENERAL).iter().map(|index| index.bytes).sum(),
            sections: sections.collect(),
        })
    }
}
