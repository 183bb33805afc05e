//! Sorts what was collected by id, and keeps each object once. Neighbouring extracts repeat what lies on their border.

use super::collect::{Collected, RawWay};
use crate::report::Notes;
use rustc_hash::FxHashSet;

/// `first` and then `second`, if that begins within the first and they agree for as long as both go on. One node in common
/// is too little, since a way that has been reversed has that too.
fn spliced(first: &[i64], second: &[i64]) -> Option<Vec<i64>> {
    let agrees = |&start: &usize| first[start..].iter().zip(second).all(|(one, other)| one == other);
    let start = (0..first.len()).find(agrees).filter(|start| first.len() - start > 1 || second.len() < 2)?;
    Some([first, second.get(first.len() - start..).unwrap_or_default()].concat())
}

/// Joins the copies of a way into the first, since some tools cut a way at the border. Returns whether all of them
/// fitted.
fn join_parts(copies: &mut [RawWay]) -> bool {
    let [kept, others @ ..] = copies else { return true };
    let mut parts = Vec::from_iter(others.iter().map(|way| &way.refs).filter(|&refs| *refs != kept.refs));
    // A part may fit only once another has been joined.
    while let Some((number, whole)) = (0..parts.len())
        .find_map(|at| Some((at, spliced(&kept.refs, parts[at]).or_else(|| spliced(parts[at], &kept.refs))?)))
    {
        kept.refs = whole;
        parts.swap_remove(number);
    }
    parts.is_empty()
}

fn merge_ways(ways: &mut Vec<RawWay>, notes: &mut Notes) {
    for copies in ways.chunk_by_mut(|one, other| one.id == other.id) {
        if !join_parts(copies) {
            notes.skip("later copies of ways that differ from the first", || format!("way {}", copies[0].id));
        }
    }
    ways.dedup_by_key(|way| way.id);
}

/// Finds two different objects with one negative id, as editors number new objects from -1 in each file. The lists must
/// be sorted.
fn clash(collected: &Collected) -> Option<(&'static str, i64)> {
    let Collected { nodes, ways, places, .. } = collected;
    let nodes = nodes.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0] != pair[1]);
    let ways = ways.windows(2).filter(|pair| pair[0].id == pair[1].id && pair[0].refs != pair[1].refs);
    let places = places.windows(2).filter(|pair| pair[0].object == pair[1].object && pair[0] != pair[1]);
    let differing = nodes.map(|pair| ("node", pair[0].0)).chain(ways.map(|pair| ("way", pair[0].id)));
    differing.chain(places.map(|pair| pair[0].object)).find(|&(_, id)| id < 0)
}

/// Of objects with one id, the first that was read stays.
pub fn merge(collected: &mut Collected, map_count: usize, notes: &mut Notes) -> Result<(), String> {
    // Most files are sorted already, and these sorts then need no memory.
    collected.nodes.sort_by_key(|&(id, _)| id);
    collected.relations.sort_by_key(|relation| relation.id);
    collected.ways.sort_by_key(|way| way.id);
    collected.places.sort_by_key(|place| place.object);
    if let Some((kind, id)) = (map_count > 1).then(|| clash(collected)).flatten() {
        return Err(format!("two different {kind}s have the id {id}; merge these maps in an editor first"));
    }
    collected.nodes.dedup_by_key(|&mut (id, _)| id);
    collected.relations.dedup_by_key(|relation| relation.id);
    merge_ways(&mut collected.ways, notes);
    collected.places.dedup_by_key(|place| place.object);
    collected.restrictions.sort_by_key(|restriction| restriction.id);
    let mut restrictions = FxHashSet::default();
    collected.restrictions.retain(|restriction| restrictions.insert(restriction.clone()));
    collected.maneuvers.sort();
    collected.maneuvers.dedup();
    let mut skipped = FxHashSet::default();
    collected.skipped.retain(|&object| skipped.insert(object));
    Ok(())
}
