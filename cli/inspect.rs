//! `wayword inspect`.

use serde_json::{Value, json};
use std::{io::Write, path::PathBuf};
use wayword_answer::{bytes, count, printable};
use wayword_engine::{DeclaredPattern, FeedInfo, Summary};
use wayword_jobs::blob;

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

fn pattern_json(pattern: &DeclaredPattern) -> Value {
    let indexes =
        Value::from_iter(pattern.indexes.iter().map(|index| json!({"kind": index.kind, "bytes": index.bytes})));
    json!({"name": pattern.name, "expression": pattern.expression, "states": pattern.states, "indexes": indexes})
}

fn summary_json(summary: &Summary) -> Value {
    let inputs = summary.inputs.iter().map(|it| json!({"name": it.name, "bytes": it.bytes, "sha256": it.sha256}));
    let sections = summary.sections.iter().map(|it| json!({"name": it.name, "key": it.key, "bytes": it.bytes}));
    json!({
        "format": summary.format,
        "bytes": summary.bytes,
        "inputs": Value::from_iter(inputs),
        "layers": summary.layers,
        "vertices": summary.vertices,
        "edges": summary.edges,
        "places": summary.places,
        "stops": summary.stops,
        "trips": summary.trips,
        "service": summary.service.map(|(first, last)| json!({"first": first.to_string(), "last": last.to_string()})),
        "time_zone": summary.time_zone,
        "feeds": Value::from_iter(summary.feeds.iter().map(wayword_preprocess::feed_as_data)),
        "patterns": Value::from_iter(summary.patterns.iter().map(pattern_json)),
        "general_landmark_bytes": summary.general_landmark_bytes,
        "tags": summary.tags,
        "sections": Value::from_iter(sections),
    })
}

/// The lines may hold any text from the blob, so they must pass through `printable`.
fn summary_lines(summary: &Summary) -> Vec<String> {
    let Summary { format, vertices, edges, places, stops, trips, .. } = summary;
    let layers = summary.layers.join(", ");
    let mut lines = vec![
        format!("Blob: {}, format {format}", bytes(summary.bytes)),
        format!("Network: {vertices} vertices, {edges} edges and {places} places; layers {layers}"),
    ];
    if let Some(((first, last), zone)) = summary.service.zip(summary.time_zone.as_ref()) {
        lines.push(format!("Timetable: {stops} stops and {trips} trips, from {first} to {last}, in {zone}"));
    }
    for FeedInfo { name, status, error, .. } in &summary.feeds {
        let outcome = if *status == "kept" { "gave way to its last good copy" } else { "was left out" };
        lines.extend(error.as_ref().map(|error| format!("Feed {name} {outcome}: {error}")));
    }
    lines.push(format!("Tags: {}", summary.tags.join(" ")));
    lines.push("Inputs:".into());
    for input in &summary.inputs {
        lines.push(format!("  {} ({}), SHA-256 {}", input.name, bytes(input.bytes), input.sha256));
    }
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

pub fn run(args: &Args) -> anyhow::Result<()> {
    let summary = blob::open(&args.blob)?.summary()?;
    let mut out = std::io::stdout().lock();
    if args.json {
        return Ok(writeln!(out, "{:#}", summary_json(&summary))?);
    }
    Ok(summary_lines(&summary).iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?)
}
