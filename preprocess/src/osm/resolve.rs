//! Resolves the references between collected objects.

use super::{
    collect::{Collected, Outline, RawPlace, RawWay, position},
    extract::{Extract, Way},
    ramps, relations, squares,
};
use crate::{
    memory::{BATCH, release_freed},
    places::Place,
    report::Notes,
    spatial::mean,
};
use rayon::prelude::*;
use std::sync::Arc;
use wayword_formats::Point;

/// How far two nodes may lie from the 180th meridian, and apart in latitude, and be one: about a metre.
const TWIN_DEGREES: f64 = 1e-5;
const UNUSED: u32 = u32::MAX;

/// Each list of `collected` must be sorted by id.
pub fn resolve(mut collected: Collected, notes: &mut Notes) -> Extract {
    for &(reason, kind, id) in &collected.skipped {
        notes.skip(reason, || format!("{kind} {id}"));
    }
    let names = std::mem::take(&mut collected.named).resolve(&collected, notes);
    let backdrop = std::mem::take(&mut collected.scenery).resolve(&collected, notes);
    release_freed();
    let tagged = collected.ways.len();
    relations::add_ways(&mut collected, notes);
    let crossings = squares::crossings(&collected, tagged);
    collected.ways.extend(crossings);
    let mut extract = Extract {
        ways: runs(std::mem::take(&mut collected.ways), &collected.nodes, notes),
        names,
        backdrop,
        date: collected.latest_timestamp,
        ..Extract::default()
    };
    release_freed();
    join_across_the_antimeridian(&mut extract.ways, &collected.nodes);
    ramps::slow_down(&mut extract.ways);

    let numbers = keep_used_nodes(&mut extract, &collected.nodes);
    add_node_rules(&mut extract, &collected, &numbers);
    add_places(&mut extract, &collected, notes);
    extract.restrictions = collected.restrictions;
    extract.maneuvers = collected.maneuvers;

    extract
}

/// Gives the extract the nodes that its ways use, and returns each collected node's number among them, or `UNUSED`.
fn keep_used_nodes(extract: &mut Extract, nodes: &[(i64, Point)]) -> Vec<u32> {
    let mut uses = vec![0u8; nodes.len()];
    for way in &extract.ways {
        // Counting the ends twice makes them junctions.
        let ends = [way.nodes[0], way.nodes[way.nodes.len() - 1]];
        for &node in way.nodes.iter().chain(&ends) {
            uses[node as usize] = uses[node as usize].saturating_add(1);
        }
    }
    let mut numbers = vec![UNUSED; nodes.len()];
    for (at, &(id, point)) in nodes.iter().enumerate().filter(|&(at, _)| uses[at] > 0) {
        numbers[at] = extract.nodes.ids.len() as u32;
        extract.nodes.ids.push(id);
        extract.nodes.points.push(point);
        extract.nodes.is_junction.push(uses[at] > 1);
    }
    extract.ways.iter_mut().flat_map(|way| &mut way.nodes).for_each(|node| *node = numbers[*node as usize]);
    numbers
}

fn add_node_rules(extract: &mut Extract, collected: &Collected, numbers: &[u32]) {
    for (id, rule) in &collected.node_rules {
        let node = position(&collected.nodes, *id).map_or(UNUSED, |at| numbers[at]);
        if node != UNUSED {
            extract.nodes.is_junction[node as usize] |= rule.cuts_its_way();
            extract.node_rules.insert(node, rule.clone());
        }
    }
}

fn add_places(extract: &mut Extract, collected: &Collected, notes: &mut Notes) {
    for RawPlace { object: (kind, id), outline, name, hours, kinds, is_station } in &collected.places {
        let Some(point) = centre(outline, collected) else {
            notes.skip("places whose nodes are not in the map", || format!("{kind} {id}"));
            continue;
        };
        if *is_station {
            extract.stations.push(Place {
                point,
                name: name.clone(),
                hours: String::new(),
                kinds: Vec::new(),
                listing: None,
            });
        }
        if !kinds.is_empty() {
            extract.places.push(Place {
                point,
                name: name.clone(),
                hours: hours.clone(),
                kinds: kinds.clone(),
                listing: None,
            });
        }
    }
}

/// Cuts each way where a node is missing: joining its neighbours would invent a street.
fn runs(ways: Vec<RawWay>, nodes: &[(i64, Point)], notes: &mut Notes) -> Vec<Way> {
    let positions = |way: &RawWay| Vec::from_iter(way.refs.iter().map(|&id| position(nodes, id).map(|at| at as u32)));
    let mut runs = Vec::with_capacity(ways.len());
    let mut ways = ways.into_iter();
    while ways.len() > 0 {
        let batch = Vec::from_iter(ways.by_ref().take(BATCH));
        let found: Vec<_> = batch.par_iter().map(positions).collect();
        for (RawWay { id, mut rule, .. }, mut found) in batch.into_iter().zip(found) {
            if found.contains(&None) {
                notes.skip("parts of ways whose nodes are not in the map", || format!("way {id}"));
                Arc::make_mut(&mut rule).duration = None;
            }
            found.dedup();
            for run in found.split(Option::is_none).filter(|run| run.len() > 1) {
                runs.push(Way {
                    id,
                    nodes: run.iter().map(|node| node.unwrap_or(UNUSED)).collect(),
                    rule: rule.clone(),
                });
            }
        }
    }
    runs
}

/// Editors cannot draw over the 180th meridian, so mappers end a way there and go on from a twin of its last node.
fn join_across_the_antimeridian(ways: &mut [Way], nodes: &[(i64, Point)]) {
    let degrees = |node: u32| nodes[node as usize].1.degrees();
    let ends = ways.iter().flat_map(|way| [way.nodes[0], way.nodes[way.nodes.len() - 1]]);
    let mut eastern: Vec<u32> = ends.filter(|&node| degrees(node).1 >= 180.0 - TWIN_DEGREES).collect();
    eastern.sort_by(|&a, &b| degrees(a).0.total_cmp(&degrees(b).0));
    for way in ways.iter_mut().filter(|_| !eastern.is_empty()) {
        for end in [0, way.nodes.len() - 1] {
            let (lat, lon) = degrees(way.nodes[end]);
            let twin = eastern.get(eastern.partition_point(|&node| degrees(node).0 < lat - TWIN_DEGREES));
            let twin = twin.filter(|&&node| lon <= TWIN_DEGREES - 180.0 && degrees(node).0 <= lat + TWIN_DEGREES);
            way.nodes[end] = twin.copied().unwrap_or(way.nodes[end]);
        }
    }
}

/// The mean of an outline's known nodes.
fn centre(outline: &Outline, collected: &Collected) -> Option<Point> {
    let mut ids = collected.corners(outline);
    ids.sort_unstable();
    ids.dedup();
    mean(ids.iter().filter_map(|&id| collected.point(id)))
}
