//! `wayword inspect`.

use crate::{blob, render};
use serde_json::{Value, json};
use std::{io::Write, path::PathBuf};
use wayword_runtime::Summary;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword inspect city.wayword
  wayword inspect city.wayword --json")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn as_json(summary: &Summary) -> Value {
    let patterns = summary.patterns.iter().map(|pattern| {
        let indexes: Value =
            pattern.indexes.iter().map(|index| json!({"kind": index.kind, "bytes": index.bytes})).collect();
        json!({"name": pattern.name, "expression": pattern.expression, "states": pattern.states, "indexes": indexes})
    });
    json!({
        "format": summary.format,
        "bytes": summary.bytes,
        "inputs": summary.inputs.iter().map(|i| json!({"name": i.name, "bytes": i.bytes, "sha256": i.sha256})).collect::<Value>(),
        "layers": summary.layers,
        "vertices": summary.vertices,
        "edges": summary.edges,
        "places": summary.places,
        "stops": summary.stops,
        "trips": summary.trips,
        "service": summary.service.map(|(first, last)| json!({"first": first.to_string(), "last": last.to_string()})),
        "time_zone": summary.time_zone,
        "patterns": patterns.collect::<Value>(),
        "general_landmark_bytes": summary.general_landmark_bytes,
        "tags": summary.tags,
        "sections": summary.sections.iter().map(|s| json!({"name": s.name, "key": s.key, "bytes": s.bytes})).collect::<Value>(),
    })
}

fn as_lines(summary: &Summary) -> Vec<String> {
    let Summary { format, vertices, edges, places, stops, trips, .. } = summary;
    let mut lines = vec![
        format!("Blob: {}, format {format}", render::bytes(summary.bytes)),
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
            .map(|input| format!("  {} ({}), SHA-256 {}", input.name, render::bytes(input.bytes), input.sha256)),
    );
    lines.push("Patterns:".into());
    lines.extend(summary.patterns.iter().map(|pattern| {
        let name = if pattern.name == pattern.expression { String::new() } else { format!("{} = ", pattern.name) };
        let indexes = pattern.indexes.iter().map(|index| format!(", {} {}", index.kind, render::bytes(index.bytes)));
        format!(
            "  {name}{}  ({}{})",
            pattern.expression,
            render::count(pattern.states, "state"),
            indexes.collect::<String>()
        )
    }));
    lines.push("Sections:".into());
    lines.extend(summary.sections.iter().map(|s| format!("  {:<14} {:>10}", s.name, render::bytes(s.bytes))));
    lines
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let summary = blob::open(&args.blob)?.summary()?;
    let mut out = std::io::stdout().lock();
    if args.json {
        return Ok(writeln!(out, "{:#}", as_json(&summary))?);
    }
    Ok(as_lines(&summary).iter().try_for_each(|line| writeln!(out, "{}", render::printable(line)))?)
}
