//! Hands the rules of squares and ferries that are mapped as relations down to their ways.

use super::{
    collect::{Collected, RawRelation, RawWay},
    rules::{Usage, WayRule},
};
use crate::report::Notes;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use wayword_engine::geometry::distance;

/// A way's length in metres, or `None` if the map lacks some of it.
fn length(collected: &Collected, way: i64) -> Option<f64> {
    let between = |pair: &[i64]| Some(distance(collected.point(pair[0])?, collected.point(pair[1])?));
    collected.member(way)?.windows(2).map(between).sum()
}

/// The metres of a ferry's one crossing: without its approach roads and its way back, and with one of any two ways
/// between the same ends.
fn crossing_length(collected: &Collected, relation: &RawRelation, tagged: &[RawWay]) -> Option<f64> {
    let is_road =
        |id| tagged.binary_search_by_key(&id, |way| way.id).is_ok_and(|at| tagged[at].rule.class() != "ferry");
    let mut counted = FxHashSet::default();
    let mut meters = 0.0;
    for &way in relation.ways.iter().filter(|&&way| !is_road(way) && !relation.lesser.contains(&way)) {
        let refs = collected.member(way)?;
        let [first, last] = [refs[0], refs[refs.len() - 1]];
        if counted.insert([first.min(last), first.max(last)]) {
            meters += length(collected, way)?;
        }
    }
    (meters > 0.0).then_some(meters)
}

fn close(rule: &mut WayRule, bans: Option<&[bool; 3]>) {
    for (usage, _) in rule.usage_mut().iter_mut().zip(bans.into_iter().flatten()).filter(|&(_, &is_banned)| is_banned) {
        *usage = Usage::default();
    }
}

/// A ferry's way takes whoever any of its routes takes, and keeps a duration of its own.
fn merge(rule: &mut WayRule, of_route: &WayRule) {
    if rule.class() != "ferry" || of_route.class() != "ferry" {
        return;
    }
    rule.duration = rule.duration.or(of_route.duration);
    for (usage, offered) in rule.usage_mut().iter_mut().zip(of_route.usage.iter()) {
        if !usage.is_open() {
            usage.clone_from(offered);
        }
    }
}

/// The ways must be sorted by id, and are not sorted afterwards. What a way's own tags forbid stays forbidden.
pub fn add_ways(collected: &mut Collected, notes: &mut Notes) {
    let bans: FxHashMap<i64, [bool; 3]> = collected.bans.iter().copied().collect();
    for RawRelation { ways, lesser, rule, .. } in
        collected.relations.iter_mut().filter(|relation| relation.rule.is_area)
    {
        ways.iter().filter(|way| !lesser.contains(way)).for_each(|outer| close(rule, bans.get(outer)));
    }
    let mut ways = std::mem::take(&mut collected.ways);
    let tagged = ways.len();
    let mut added: FxHashMap<i64, usize> = FxHashMap::default();
    for relation in &collected.relations {
        let pace = relation
            .rule
            .duration
            .and_then(|seconds| Some(seconds / crossing_length(collected, relation, &ways[..tagged])?));
        for &id in &relation.ways {
            let Some(refs) = collected.member(id) else {
                notes.skip("parts of squares and ferries that are not in the map", || format!("way {id}"));
                continue;
            };
            let duration = pace.and_then(|pace| Some(pace * length(collected, id)?)).filter(|&seconds| seconds > 0.0);
            let mut rule = WayRule { duration, ..relation.rule.clone() };
            close(&mut rule, bans.get(&id));
            match ways[..tagged].binary_search_by_key(&id, |way| way.id).ok().or(added.get(&id).copied()) {
                Some(known) => merge(Arc::make_mut(&mut ways[known].rule), &rule),
                None => {
                    added.insert(id, ways.len());
                    ways.push(RawWay { id, refs: refs.to_vec(), rule: rule.into() });
                }
            }
        }
    }
    collected.ways = ways;
}
