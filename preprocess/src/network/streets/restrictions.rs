//! Turn restrictions as paths of directed segments, matched like words in a text.
//!
//! The state of a route is the longest run of its latest segments that is a prefix of some restriction. Checking every
//! suffix of that run obeys restrictions by one or several ways, however they overlap.

use super::plan::Plan;
use crate::{
    osm::{
        Restriction, Via,
        rules::{Access, Permission, Profile},
    },
    report::Notes,
};
use rustc_hash::{FxHashMap, FxHashSet};
use wayword_formats::{DirectedSegment, SegmentId};

const UNKNOWN: &str = "turn restrictions on ways that are missing or not routable";
const APART: &str = "turn restrictions whose ways do not meet at the via";
const AMBIGUOUS: &str = "turn restrictions that fit more than one turn";
const TRAP: &str = "turn restrictions that force a closed way";

/// A relation's id, and why it was left out.
pub type SkippedRestriction = (i64, &'static str);

type Path = Vec<DirectedSegment>;

/// The start of some restrictions' paths, and what they say of the next segment.
#[derive(Default)]
struct Prefix {
    path: Path,
    /// Each segment stands with who is free of its restriction.
    banned: Vec<(DirectedSegment, Permission)>,
    /// Any segment may follow if this is empty.
    only: Vec<(DirectedSegment, Permission)>,
}

/// The number of a prefix of some restriction.
pub type PrefixId = u32;

#[derive(Default)]
pub struct Rules {
    prefixes: Vec<Prefix>,
    numbers: FxHashMap<Path, PrefixId>,
    /// The prefix that is this segment alone.
    singles: FxHashMap<DirectedSegment, PrefixId>,
    pub broken: Vec<SkippedRestriction>,
}

impl Rules {
    pub fn of(plan: &Plan<'_>, profile: Profile) -> Self {
        let mut rules = Self::default();
        let mut by_way = None;
        for restriction in plan.streets.restrictions.iter().filter(|restriction| restriction.profile == profile) {
            let by_way = by_way.get_or_insert_with(|| segments_by_way(plan));
            let traced = trace(plan, by_way, restriction, |permission| permission.ordinary).transpose();
            match traced
                .or_else(|| trace(plan, by_way, restriction, |permission| permission.best).transpose())
                .transpose()
            {
                Ok(Some(path)) => rules.add(&path, restriction),
                Ok(None) => {}
                Err(reason) => rules.broken.push((restriction.id, reason)),
            }
        }
        rules
    }

    fn add(&mut self, path: &[DirectedSegment], Restriction { is_only, freedom, .. }: &Restriction) {
        debug_assert!(path.len() >= 2, "a restriction has a from and a to");
        for length in 1..path.len() {
            let number = *self.numbers.entry(path[..length].to_vec()).or_insert_with_key(|path| {
                self.prefixes.push(Prefix { path: path.clone(), ..Prefix::default() });
                self.prefixes.len() as PrefixId - 1
            });
            let prefix = &mut self.prefixes[number as usize];
            if *is_only {
                prefix.only.push((path[length], freedom.clone()));
            } else if length + 1 == path.len() {
                prefix.banned.push((path[length], freedom.clone()));
            }
            self.singles.entry(path[0]).or_insert(number);
        }
    }

    pub fn count(&self) -> usize {
        self.prefixes.len()
    }

    pub fn last_segment(&self, matched: PrefixId) -> DirectedSegment {
        let path = &self.prefixes[matched as usize].path;
        path[path.len() - 1]
    }

    /// Whether a route is on a via way of some restriction.
    pub fn is_midway(&self, matched: PrefixId) -> bool {
        self.prefixes[matched as usize].path.len() > 1
    }

    /// The prefix that is matched after `next`, and who is free to take `next`.
    pub fn step(&self, matched: Option<PrefixId>, next: DirectedSegment) -> (Option<PrefixId>, Permission) {
        let single = self.singles.get(&next).copied();
        let mut freedom = Permission::from(Access::Yes);
        let Some(matched) = matched else { return (single, freedom) };
        let recent = &self.prefixes[matched as usize].path;
        let mut suffixes = (0..recent.len()).map(|start| &recent[start..]);
        for &number in suffixes.clone().filter_map(|suffix| self.numbers.get(suffix)) {
            let Prefix { banned, only, .. } = &self.prefixes[number as usize];
            let is_forced = only.iter().any(|&(forced, _)| forced == next);
            let broken = banned.iter().filter(|&&(banned, _)| banned == next).chain(only.iter().filter(|_| !is_forced));
            freedom = broken.fold(freedom, |freedom, (_, own)| freedom.and(own));
        }
        let longest = suffixes.find_map(|suffix| self.numbers.get(&[suffix, &[next]].concat()));
        (longest.copied().or(single), freedom)
    }
}

/// The segments of the ways that restrictions name, each with the id of its way, sorted by that id.
fn segments_by_way(plan: &Plan<'_>) -> Vec<(i64, SegmentId)> {
    let mut named: FxHashSet<i64> = FxHashSet::default();
    for Restriction { from, via, to, .. } in &plan.streets.restrictions {
        named.extend([from, to]);
        if let Via::Ways(ways) = via {
            named.extend(ways.iter());
        }
    }
    let all = plan.segment_ids().map(|segment| (plan.way_id(segment), segment));
    let mut pairs = Vec::from_iter(all.filter(|(way, _)| named.contains(way)));
    pairs.sort_unstable();
    pairs
}

fn segments_of(by_way: &[(i64, SegmentId)], way: i64) -> Result<Vec<SegmentId>, &'static str> {
    let first = by_way.partition_point(|&(id, _)| id < way);
    let of_way = by_way[first..].iter().take_while(|&&(id, _)| id == way);
    let segments: Vec<_> = of_way.map(|&(_, segment)| segment).collect();
    if segments.is_empty() { Err(UNKNOWN) } else { Ok(segments) }
}

/// Every path from a restriction's from-way over its via to its to-way, open or not.
fn fitting_paths(
    plan: &Plan<'_>,
    by_way: &[(i64, SegmentId)],
    restriction: &Restriction,
) -> Result<Vec<Path>, &'static str> {
    let from = segments_of(by_way, restriction.from)?;
    let to = segments_of(by_way, restriction.to)?;
    let via = match &restriction.via {
        Via::Node(_) => Vec::new(),
        Via::Ways(ways) => ways.iter().map(|&way| segments_of(by_way, way)).collect::<Result<Vec<_>, _>>()?.concat(),
    };
    let onward = |path: &[DirectedSegment]| plan.leaving[plan.head(path[path.len() - 1])].iter().copied();
    let firsts =
        from.iter().flat_map(|&segment| [false, true].map(|reversed| DirectedSegment::along(segment, reversed)));
    let mut fitting = Vec::new();
    for first in firsts {
        let node = plan.streets.node_id(plan.sites[plan.head(first)]);
        if matches!(restriction.via, Via::Node(id) if node != Some(id)) {
            continue;
        }
        let mut path = vec![first];
        let mut unused = via.clone();
        while let Some(next) = onward(&path).find(|next| unused.contains(&next.segment())) {
            unused.retain(|&segment| segment != next.segment());
            path.push(next);
        }
        let lasts = onward(&path).filter(|last| unused.is_empty() && to.contains(&last.segment()));
        fitting.extend(lasts.map(|last| [&path[..], &[last]].concat()));
    }
    Ok(fitting)
}

/// The one path that a restriction speaks of. `None` if the profile cannot make that move anyway.
fn trace(
    plan: &Plan<'_>,
    by_way: &[(i64, SegmentId)],
    restriction: &Restriction,
    access: fn(Permission) -> Access,
) -> Result<Option<Path>, &'static str> {
    let mut fitting = fitting_paths(plan, by_way, restriction)?;
    if fitting.is_empty() {
        return Err(APART);
    }
    let is_open = |&directed: &DirectedSegment| access(plan.permission(directed, restriction.profile)) != Access::No;
    fitting.retain(|path| is_open(&path[0]));
    let can_arrive = !fitting.is_empty();
    fitting.retain(|path| path.iter().all(is_open));
    match fitting.len() {
        0 if can_arrive && restriction.is_only => Err(TRAP),
        0 | 1 => Ok(fitting.pop()),
        _ => Err(AMBIGUOUS),
    }
}

/// Counts each relation once, however many profiles it failed for.
pub fn report(mut broken: Vec<SkippedRestriction>, notes: &mut Notes) {
    broken.sort_unstable();
    broken.dedup_by_key(|&mut (id, _)| id);
    broken.into_iter().for_each(|(id, reason)| notes.skip(reason, || format!("relation {id}")));
}
