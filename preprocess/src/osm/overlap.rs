//! Sorts what was collected by id, and keeps each object once. Neighbouring extracts repeat what lies on their border.

use super::collect::{Collected, RawWay};
use crate::report::Notes;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// Of objects with one id, the first that was read stays.
fn sort_by_id<T: Send>(objects: &mut Vec<(i64, T)>) {
    objects.par_sort_by_key(|&(id, _)| id);
    objects.dedup_by_key(|&mut (id, _)| id);
}

/// `first` and then `second`, if that begins within the first and they agree for as long as both go on. One node in common
/// is too little, since a way that has been reversed has that too.
fn spliced(first: &[i64], second: &[i64]) -> Option<Vec<i64>> {
    let agrees = |&start: &usize| first[start..].iter().zip(second).all(|(one, other)| one == other);
    let start = (0..first.len()).find(agrees).filter(|start| first.len() - start > 1 || second.len() < 2)?;
    Some([first, second.get(first.len() - start..).unwrap_or_default()].concat())
}

/// Some tools cut a way at the border, so each map may have a part of it.
fn merge_ways(ways: &mut Vec<RawWay>, notes: &mut Notes) {
    ways.par_sort_by_key(|way| way.id);
    ways.dedup_by(|later, kept| {
        if later.id == kept.id && later.refs != kept.refs {
            match spliced(&kept.refs, &later.refs).or_else(|| spliced(&later.refs, &kept.refs)) {
                Some(whole) => kept.refs = whole,
                None => notes.skip("later copies of ways that differ from the first", || format!("way {}", later.id)),
            }
        }
        later.id == kept.id
    });
}

pub fn merge(collected: &mut Collected, map_count: usize, notes: &mut Notes) -> Result<(), String> {
    // Editors number new objects from -1 in each file.
    let mut new_nodes = Vec::from_iter(collected.nodes.iter().filter(|&&(id, _)| id < 0 && map_count > 1));
    new_nodes.sort_by_key(|&&(id, _)| id);
    if let Some(pair) = new_nodes.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
        return Err(format!("two different nodes have the id {}; merge these maps in an editor first", pair[0].0));
    }
    sort_by_id(&mut collected.nodes);
    sort_by_id(&mut collected.corners);
    merge_ways(&mut collected.ways, notes);
    collected.places.sort_by_key(|place| place.object);
    collected.places.dedup_by_key(|place| place.object);
    collected.restrictions.sort_by_key(|restriction| restriction.id);
    let mut restrictions = FxHashSet::default();
    collected.restrictions.retain(|restriction| restrictions.insert(restriction.clone()));
    let mut skipped = FxHashSet::default();
    collected.skipped.retain(|&object| skipped.insert(object));
    Ok(())
}
