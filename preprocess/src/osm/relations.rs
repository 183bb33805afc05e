//! Hands the rules of squares and ferries that are mapped as relations down to their ways.

use super::{
    collect::{Collected, RawRelation, RawWay},
    rules::WayRule,
};
use crate::report::Notes;
use rustc_hash::FxHashMap;
use wayword_runtime::internal::distance;

/// In metres. `None` if the map lacks some of it.
fn length(collected: &Collected, way: i64) -> Option<f64> {
    let between = |pair: &[i64]| Some(distance(collected.point(pair[0])?, collected.point(pair[1])?));
    collected.member(way)?.windows(2).map(between).sum()
}

/// Each way's share of a ferry's duration, which is from end to end. None has any if a part is missing.
fn durations(collected: &Collected, relation: &RawRelation) -> Option<Vec<f64>> {
    let seconds = relation.rule.duration?;
    let lengths: Vec<f64> = relation.ways.iter().map(|&way| length(collected, way)).collect::<Option<_>>()?;
    let total: f64 = lengths.iter().sum();
    lengths.iter().map(|&meters| (meters > 0.0).then(|| seconds * meters / total)).collect()
}

/// A ferry's way takes whoever any of its routes takes, and keeps a duration of its own.
fn merge(rule: &mut WayRule, of_route: &WayRule) {
    if rule.class() != "ferry" || of_route.class() != "ferry" {
        return;
    }
    rule.duration = rule.duration.or(of_route.duration);
    for (usage, offered) in rule.usage.iter_mut().zip(of_route.usage) {
        if !usage.is_open() {
            *usage = offered;
        }
    }
}

/// The ways are sorted by id before, but not after.
pub fn add_ways(collected: &mut Collected, notes: &mut Notes) {
    let mut ways = std::mem::take(&mut collected.ways);
    let tagged = ways.len();
    let mut added: FxHashMap<i64, usize> = FxHashMap::default();
    for relation in &collected.relations {
        let durations = durations(collected, relation);
        for (number, &id) in relation.ways.iter().enumerate() {
            let Some(refs) = collected.member(id) else {
                notes.skip("parts of squares and ferries that are not in the map", || format!("way {id}"));
                continue;
            };
            let rule = WayRule { duration: durations.as_ref().map(|shares| shares[number]), ..relation.rule.clone() };
            match ways[..tagged].binary_search_by_key(&id, |way| way.id).ok().or(added.get(&id).copied()) {
                Some(known) => merge(&mut ways[known].rule, &rule),
                None => {
                    added.insert(id, ways.len());
                    ways.push(RawWay { id, refs: refs.to_vec(), rule });
                }
            }
        }
    }
    collected.ways = ways;
}
