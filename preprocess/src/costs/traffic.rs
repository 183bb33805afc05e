//! `--traffic`: car speeds between neighbouring OSM nodes, fixed or by the time of day.
//!
//! Between two times it is the pace, the time a kilometre takes, that changes linearly. An edge's function is the mean
//! pace of its pieces, which edges with the same speeds share whatever their lengths.

use super::{
    Editor,
    function::{self, Sample},
};
use crate::{
    Error,
    report::Notes,
    tables::{Header, Table},
};
use rustc_hash::FxHashMap;
use std::path::Path;
use wayword_engine::{View, geometry::distance, time::time_of_day};
use wayword_formats::{Action, ArchivedRoads, ClassId, DirectedSegment, EdgeId, Knot, Layer, Plain, Roads};

const COLUMNS: [&str; 3] = ["from", "to", "kmh"];
const HEADER: Header = Header { required: &[&COLUMNS], is_optional: true };
const KMH: std::ops::RangeInclusive<f64> = 0.1..=400.0;

/// Milliseconds a kilometre by the time of day; infinite for a closed street.
#[derive(Default)]
struct Speeds {
    samples: Vec<Sample<f64>>,
    is_timed: bool,
    is_matched: bool,
}

/// By the OSM ids of two neighbouring nodes, in the direction of travel.
type SpeedsByNodes = FxHashMap<[i64; 2], Speeds>;

/// Checks for a header that lacks a column. It passes for a title, and the rows would be read by position.
fn check_title(table: &Table<'_>, notes: &mut Notes) -> Result<(), Error> {
    let Some((line, names)) = table.title.as_ref().filter(|(_, names)| names.len() >= COLUMNS.len()) else {
        return Ok(());
    };
    let fault =
        |cause| Error::at_line(table.file(), *line, format!("{cause}; name the columns from,to,kmh, and give km/h"));
    let is_misplaced =
        |(at, name): (usize, &String)| COLUMNS.iter().position(|own| own == name).is_some_and(|own| own != at);
    if names.iter().enumerate().any(is_misplaced) || names[2].contains("mph") {
        return Err(fault("this header lacks a column"));
    }
    if !names[2].is_empty() {
        notes.warn(fault("this line is skipped, and the first three columns are taken as they come").to_string());
    }
    Ok(())
}

fn read(path: &Path, notes: &mut Notes) -> Result<SpeedsByNodes, Error> {
    let mut all = SpeedsByNodes::default();
    let Some(mut table) = Table::open_unless_blank(path, HEADER)? else { return Ok(all) };
    let [from, to, kmh, time] = table.fields(["from", "to", "kmh", "time"])?;
    check_title(&table, notes)?;
    notes.warn_of_unread(&table, &[time]);
    while let Some(row) = table.row()? {
        let node = |field| {
            // A data frame adds `.0` to whole numbers.
            let digits = row.text(field).strip_suffix(".0").unwrap_or(row.text(field));
            digits.parse::<i64>().map_err(|_| row.invalid(field, "an OSM node id; write all of its digits"))
        };
        let speed = row.decimal(kmh)?.as_f64();
        let is_timed = !row.text(time).is_empty();
        if !KMH.contains(&speed) && (speed != 0.0 || is_timed) {
            return Err(row.invalid(kmh, "a speed from 0.1 to 400; 0 closes a street, but only without a time"));
        }
        let sample = Sample {
            time: if is_timed { function::time_of_day(&row, time)? } else { 0 },
            value: 3.6e6 / speed,
            line: row.line,
        };
        let speeds = all.entry([node(from)?, node(to)?]).or_default();
        if let Some(earlier) = speeds.samples.last() {
            let clash = |cause: &str| Err(row.error(format!("line {} gives these nodes {cause}", earlier.line)));
            if speeds.is_timed != is_timed {
                return clash("a speed too, and only one of the two has a time; give both one, or remove one");
            }
            if !time.is_present() && earlier.value != sample.value {
                if row.unread().any(|value| time_of_day(value).is_some()) {
                    return clash("another speed; name the column of times `time` in a header");
                }
                let place = || format!("{} line {}", path.display(), earlier.line);
                notes.skip("traffic rows that a later row replaces", place);
            }
        }
        // As in OSRM's files, a later plain row replaces an earlier one.
        if !time.is_present() {
            speeds.samples.clear();
        }
        speeds.is_timed = is_timed;
        speeds.samples.push(sample);
    }
    let mut in_order: Vec<&mut Speeds> = all.values_mut().collect();
    in_order.sort_by_key(|speeds| speeds.samples[0].line);
    in_order.into_iter().try_for_each(|speeds| function::sort_samples(&mut speeds.samples, table.file()))?;
    Ok(all)
}

fn pace_at(samples: &[Sample<f64>], time: u32) -> f64 {
    let next = samples.partition_point(|sample| sample.time <= time);
    let before = samples[(next + samples.len() - 1) % samples.len()];
    let after = samples[next % samples.len()];
    let since = |time: u32| f64::from((time + Knot::DAY - before.time) % Knot::DAY);
    if samples.len() == 1 {
        before.value
    } else {
        before.value + (after.value - before.value) * since(time) / since(after.time)
    }
}

/// A directed segment's mean pace at each time that one of its pieces names, or `None` if the file has none of them.
fn mean_paces(
    view: &View<'_>,
    roads: &ArchivedRoads,
    directed: DirectedSegment,
    all: &mut SpeedsByNodes,
    usual: f64,
) -> Option<Vec<Sample<u32>>> {
    let [first, last] = view.map.segments.at(directed.segment()).ends.map(|end| view.osm_id(end));
    let nodes: Vec<i64> = first.into_iter().chain(roads.nodes.of(directed.segment())).chain(last).collect();
    let key =
        |end: usize| if directed.is_reversed() { [nodes[end], nodes[end - 1]] } else { [nodes[end - 1], nodes[end]] };
    let mut times = Vec::new();
    for end in 1..nodes.len() {
        if let Some(speeds) = all.get_mut(&key(end)) {
            speeds.is_matched = true;
            times.extend(speeds.samples.iter().map(|sample| (sample.time, sample.line)));
        }
    }
    if times.is_empty() {
        return None;
    }
    times.sort_unstable();
    times.dedup_by_key(|&mut (time, _)| time);
    let shape: Vec<_> = view.shape(directed.segment()).collect();
    // The millimetre keeps a piece of no length from dividing by zero.
    let pieces: Vec<_> =
        (1..nodes.len()).map(|end| (distance(shape[end - 1], shape[end]).max(0.001), all.get(&key(end)))).collect();
    let total: f64 = pieces.iter().map(|&(meters, _)| meters).sum();
    let mean = |time| {
        pieces.iter().map(|(meters, speeds)| meters * speeds.map_or(usual, |s| pace_at(&s.samples, time))).sum::<f64>()
            / total
    };
    let whole = |pace: f64| if pace.is_finite() { pace.round() as u32 } else { u32::MAX };
    Some(times.into_iter().map(|(time, line)| Sample { time, value: whole(mean(time)), line }).collect())
}

/// A directed segment's pace without traffic, in milliseconds a kilometre.
fn usual_pace(view: &View<'_>, roads: &ArchivedRoads, directed: DirectedSegment, edge: EdgeId) -> f64 {
    match view.graph.kind(edge) {
        Some((kind, _)) => 1e6 * kind.weight_per_millimeter(),
        None => 3.6e6 / f64::from(roads.kmh.at(roads.speeds.at(directed) as usize)),
    }
}

/// The car edges, sorted by directed segment. A segment has an edge for each way of coming onto it.
fn car_edges(view: &View<'_>, editor: &Editor<'_>) -> Vec<(DirectedSegment, EdgeId)> {
    let is_driven = |&edge: &EdgeId| view.alphabet.action(editor.open_class(edge)) == Action::Travel(Layer::Car);
    let driven = view.graph.edge_ids().filter(is_driven);
    let mut edges: Vec<_> =
        driven.filter_map(|edge| Some((DirectedSegment(view.graph.subject(edge)?), edge))).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}

pub fn apply(view: &View<'_>, path: &Path, editor: &mut Editor<'_>, notes: &mut Notes) -> Result<(), Error> {
    let cause = match view.facts.layers.has(Layer::Car) {
        true => {
            "a compact blob has no OSM ids to match traffic by; build it again with --traffic, or without --compact"
        }
        false => "--traffic needs a map with a car layer; for an edge table use --delays",
    };
    let roads = view.section::<Roads>(0)?.ok_or_else(|| Error::config(cause))?;
    let file = path.display().to_string();
    let mut all = read(path, notes)?;
    let edges = car_edges(view, editor);
    for edges in edges.chunk_by(|a, b| a.0 == b.0) {
        let directed = edges[0].0;
        let millimeters = view.graph.edge(edges[0].1).millimeters;
        let usual = usual_pace(view, roads, directed, edges[0].1);
        let Some(paces) = mean_paces(view, roads, directed, &mut all, usual) else { continue };
        let (least, knots) = function::knots(&paces);
        function::check_fifo(&paces, &knots, millimeters, &file)?;
        // Only the driving changes: the turn and the lights cost what they did.
        let change = (f64::from(millimeters) / 1e6 * (f64::from(least) - usual)).round();
        for &(_, edge) in edges {
            if least == u32::MAX {
                editor.set(edge, u32::MAX, Some(ClassId::load(&roads.closed)));
            } else {
                editor.set(edge, (f64::from(editor.edge(edge).weight) + change) as u32, None);
                editor.delay(edge, &knots, millimeters);
            }
        }
    }
    report(&all, &file, notes);
    Ok(())
}

fn report(all: &SpeedsByNodes, file: &str, notes: &mut Notes) {
    let (matched, unmatched): (Vec<&Speeds>, Vec<&Speeds>) = all.values().partition(|speeds| speeds.is_matched);
    let mut lines: Vec<u64> = unmatched.iter().flat_map(|speeds| &speeds.samples).map(|sample| sample.line).collect();
    lines.sort_unstable();
    for line in lines {
        notes.skip("traffic rows that match no street a car can take that way", || format!("{file} line {line}"));
    }
    notes.read(format!("{file}: speeds for {} pairs of nodes", matched.len()));
}
