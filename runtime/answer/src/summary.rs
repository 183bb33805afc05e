//! A blob's summary, for people and for monitoring.

use super::{
    json::{Shown, pretty},
    printing::{bytes, count},
};
use alloc::{format, string::String, vec, vec::Vec};
use serde::Serialize;
use wayword_engine::{Date, DeclaredPattern, Summary};

#[derive(Serialize)]
struct SummaryJson<'s> {
    format: u32,
    bytes: u64,
    inputs: Vec<InputJson<'s>>,
    layers: &'s [&'s str],
    vertices: usize,
    edges: usize,
    places: usize,
    stops: usize,
    trips: usize,
    service: Option<ServiceJson>,
    time_zone: Option<&'s str>,
    patterns: Vec<PatternJson<'s>>,
    general_landmark_bytes: u64,
    tags: &'s [String],
    sections: Vec<SectionJson<'s>>,
}

#[derive(Serialize)]
struct InputJson<'s> {
    name: &'s str,
    bytes: u64,
    sha256: &'s str,
}

#[derive(Serialize)]
struct ServiceJson {
    first: Shown<Date>,
    last: Shown<Date>,
}

#[derive(Serialize)]
struct PatternJson<'s> {
    name: &'s str,
    expression: &'s str,
    states: usize,
    indexes: Vec<IndexJson>,
}

#[derive(Serialize)]
struct IndexJson {
    kind: &'static str,
    bytes: u64,
}

#[derive(Serialize)]
struct SectionJson<'s> {
    name: &'s str,
    key: u32,
    bytes: u64,
}

fn pattern_json(pattern: &DeclaredPattern) -> PatternJson<'_> {
    let indexes = pattern.indexes.iter().map(|index| IndexJson { kind: index.kind, bytes: index.bytes }).collect();
    PatternJson { name: &pattern.name, expression: &pattern.expression, states: pattern.states, indexes }
}

/// Indented.
pub fn summary_json(summary: &Summary) -> String {
    let inputs =
        summary.inputs.iter().map(|input| InputJson { name: &input.name, bytes: input.bytes, sha256: &input.sha256 });
    let sections = summary.sections.iter().map(|section| SectionJson {
        name: &section.name,
        key: section.key,
        bytes: section.bytes,
    });
    pretty(&SummaryJson {
        format: summary.format,
        bytes: summary.bytes,
        inputs: inputs.collect(),
        layers: &summary.layers,
        vertices: summary.vertices,
        edges: summary.edges,
        places: summary.places,
        stops: summary.stops,
        trips: summary.trips,
        service: summary.service.map(|(first, last)| ServiceJson { first: Shown(first), last: Shown(last) }),
        time_zone: summary.time_zone.as_deref(),
        patterns: summary.patterns.iter().map(pattern_json).collect(),
        general_landmark_bytes: summary.general_landmark_bytes,
        tags: &summary.tags,
        sections: sections.collect(),
    })
}

/// They may hold any text of the blob's.
pub fn summary_lines(summary: &Summary) -> Vec<String> {
    let Summary { format, vertices, edges, places, stops, trips, .. } = summary;
    let mut lines = vec![
        format!("Blob: {}, format {format}", bytes(summary.bytes)),
        format!(
            "Network: {vertices} vertices, {edges} edges and {places} places; layers {}",
            summary.layers.join(", ")
        ),
    ];
    if let Some(((first, last), zone)) = summary.service.zip(summary.time_zone.as_ref()) {
        lines.push(format!("Timetable: {stops} stops and {trips} trips, from {first} to {last}, in {zone}"));
    }
    lines.push(format!("Tags: {}", summary.tags.join(" ")));
    lines.push("Inputs:".into());
    lines.extend(
        summary
            .inputs
            .iter()
            .map(|input| format!("  {} ({}), SHA-256 {}", input.name, bytes(input.bytes), input.sha256)),
    );
    lines.push("Patterns:".into());
    lines.extend(summary.patterns.iter().map(|pattern| {
        let name = if pattern.name == pattern.expression { String::new() } else { format!("{} = ", pattern.name) };
        let indexes = pattern.indexes.iter().map(|index| format!(", {} {}", index.kind, bytes(index.bytes)));
        format!("  {name}{}  ({}{})", pattern.expression, count(pattern.states, "state"), indexes.collect::<String>())
    }));
    lines.push("Sections:".into());
    lines.extend(summary.sections.iter().map(|s| format!("  {:<14} {:>10}", s.name, bytes(s.bytes))));
    lines
}
