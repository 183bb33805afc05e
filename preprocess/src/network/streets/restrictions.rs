//! Turn restrictions as sequences of courses, matched like words in a text.
//!
//! A traveller's memory is the longest run of recent courses that starts some restriction. Checking every suffix of
//! that memory obeys restrictions by one or several ways, however they overlap.

use super::plan::Plan;
use crate::{
    osm::{
        Restriction, Via,
        rules::{Access, Profile},
    },
    report::Notes,
};
use rustc_hash::FxHashMap;
use wayword_formats::{Column, DirectedSegment, SegmentId};

const UNKNOWN: &str = "turn restrictions on ways that are missing or not routable";
const APART: &str = "turn restrictions whose ways do not meet at the via";
const AMBIGUOUS: &str = "turn restrictions that fit more than one turn";
const TRAP: &str = "turn restrictions that force a closed way";

/// A relation's id, and why it was left out.
pub type Broken = (i64, &'static str);

#[derive(Default)]
struct Prefix {
    courses: Vec<DirectedSegment>,
    banned: Vec<DirectedSegment>,
    /// Any course may follow if this is empty.
    only: Vec<DirectedSegment>,
}

/// The number of a prefix of some restriction.
pub type Memory = u32;

pub struct Rules {
    prefixes: Vec<Prefix>,
    numbers: FxHashMap<Vec<DirectedSegment>, Memory>,
    /// The prefix that is this course alone.
    singles: Column<DirectedSegment, Option<Memory>>,
    pub broken: Vec<Broken>,
}

impl Rules {
    pub fn of(plan: &Plan<'_>, profile: Profile) -> Self {
        let singles = Column::filled(None, 2 * plan.ends.len());
        let mut rules = Self { prefixes: Vec::new(), numbers: FxHashMap::default(), singles, broken: Vec::new() };
        let mut by_way: Vec<(i64, SegmentId)> = Vec::new();
        for restriction in plan.streets.map.restrictions.iter().filter(|restriction| restriction.profile == profile) {
            if by_way.is_empty() {
                by_way.extend(plan.segment_ids().map(|segment| (plan.way_id(segment), segment)));
                by_way.sort_unstable();
            }
            match trace(plan, &by_way, restriction) {
                Ok(Some(courses)) => rules.add(&courses, restriction.is_only),
                Ok(None) => {}
                Err(reason) => rules.broken.push((restriction.id, reason)),
            }
        }
        rules
    }

    fn add(&mut self, courses: &[DirectedSegment], is_only: bool) {
        for length in 1..courses.len() {
            let number = *self.numbers.entry(courses[..length].to_vec()).or_insert_with_key(|courses| {
                self.prefixes.push(Prefix { courses: courses.clone(), ..Prefix::default() });
                self.prefixes.len() as Memory - 1
            });
            let prefix = &mut self.prefixes[number as usize];
            if is_only {
                prefix.only.push(courses[length]);
            } else if length + 1 == courses.len() {
                prefix.banned.push(courses[length]);
            }
            self.singles[courses[0]].get_or_insert(number);
        }
    }

    pub fn count(&self) -> usize {
        self.prefixes.len()
    }

    pub fn last_course(&self, memory: Memory) -> DirectedSegment {
        let courses = &self.prefixes[memory as usize].courses;
        courses[courses.len() - 1]
    }

    /// What is remembered after `next`, or `Err` if it is forbidden.
    pub fn step(&self, memory: Option<Memory>, next: DirectedSegment) -> Result<Option<Memory>, ()> {
        let Some(memory) = memory else { return Ok(self.singles[next]) };
        let recent = &self.prefixes[memory as usize].courses;
        let suffixes = (0..recent.len()).map(|start| &recent[start..]);
        for &number in suffixes.clone().filter_map(|suffix| self.numbers.get(suffix)) {
            let Prefix { banned, only, .. } = &self.prefixes[number as usize];
            if banned.contains(&next) || !only.is_empty() && !only.contains(&next) {
                return Err(());
            }
        }
        Ok({ suffixes }
            .find_map(|suffix| self.numbers.get(&[suffix, &[next]].concat()).copied())
            .or(self.singles[next]))
    }
}

/// The courses from a restriction's from-way to its to-way. `None` if the profile cannot make that move anyway.
fn trace(
    plan: &Plan<'_>,
    by_way: &[(i64, SegmentId)],
    restriction: &Restriction,
) -> Result<Option<Vec<DirectedSegment>>, &'static str> {
    let segments = |way: i64| {
        let own = by_way[by_way.partition_point(|&(id, _)| id < way)..].iter().take_while(move |&&(id, _)| id == way);
        Some(own.map(|&(_, segment)| segment).collect::<Vec<_>>()).filter(|own| !own.is_empty()).ok_or(UNKNOWN)
    };
    let from = segments(restriction.from)?;
    let to = segments(restriction.to)?;
    let via = match &restriction.via {
        Via::Node(_) => Vec::new(),
        Via::Ways(ways) => ways.iter().map(|&way| segments(way)).collect::<Result<Vec<_>, _>>()?.concat(),
    };
    let onward = |courses: &[DirectedSegment]| plan.leaving[plan.head(courses[courses.len() - 1])].iter().copied();
    let mut fitting = Vec::new();
    for first in
        from.iter().flat_map(|&segment| [false, true].map(|reversed| DirectedSegment::along(segment, reversed)))
    {
        let node = plan.streets.map.nodes[plan.sites[plan.head(first)] as usize].id;
        if matches!(restriction.via, Via::Node(id) if node != Some(id)) {
            continue;
        }
        let mut courses = vec![first];
        let mut left = via.clone();
        while let Some(next) = onward(&courses).find(|next| left.contains(&next.segment())) {
            left.retain(|&segment| segment != next.segment());
            courses.push(next);
        }
        let lasts = onward(&courses).filter(|last| left.is_empty() && to.contains(&last.segment()));
        fitting.extend(lasts.map(|last| [&courses[..], &[last]].concat()));
    }
    if fitting.is_empty() {
        return Err(APART);
    }
    let is_open = |course: &DirectedSegment| plan.access(*course, restriction.profile) != Access::No;
    fitting.retain(|courses| is_open(&courses[0]));
    let can_arrive = !fitting.is_empty();
    fitting.retain(|courses| courses.iter().all(is_open));
    match fitting.len() {
        0 if can_arrive && restriction.is_only => Err(TRAP),
        0 | 1 => Ok(fitting.pop()),
        _ => Err(AMBIGUOUS),
    }
}

/// Counts each relation once, however many profiles it failed for.
pub fn report<'a>(broken: impl Iterator<Item = &'a Broken>, notes: &mut Notes) {
    let mut broken: Vec<Broken> = broken.copied().collect();
    broken.sort_unstable();
    broken.dedup_by_key(|&mut (id, _)| id);
    broken.into_iter().for_each(|(id, reason)| notes.skip(reason, || format!("relation {id}")));
}
