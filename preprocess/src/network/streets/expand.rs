//! Expands the plain street graph into one profile's layer, in which every walk is a legal route.
//!
//! A vertex is a site with as much of the past as the rules need there: the street that one came by (always for cars;
//! otherwise only at barriers and restrictions), and whether one is still leaving private streets or has entered them.

use super::{
    plan::Plan,
    restrictions::{Broken, Memory, Rules},
    turns::{Turn, heading},
};
use crate::osm::rules::{Access, Profile};
use wayword_formats::{Column, DirectedSegment, Id, Ragged, SiteId, ids};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Past {
    Nothing,
    After(DirectedSegment),
    Within(Memory),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Zone {
    /// Has used no public street yet, and may go on over private ones.
    Outbound,
    Public,
    /// Has turned from a public street into a private one, and cannot come out again.
    Inbound,
}

#[derive(Clone, Copy)]
pub struct Situation {
    site: SiteId,
    past: Past,
    zone: Zone,
}

#[derive(Clone, Copy)]
pub struct StreetArc {
    pub tail: u32,
    pub head: u32,
    pub course: DirectedSegment,
    pub turn: Turn,
}

pub struct Expansion {
    /// A vertex is a position among the items. Each site's first is its entry.
    pub states: Ragged<SiteId, Situation>,
    pub arcs: Vec<StreetArc>,
    /// At sites with a place: each vertex and the one that it carries on from after a visit. Sorted.
    resumptions: Vec<(u32, u32)>,
    pub access: Column<DirectedSegment, Access>,
    pub broken: Vec<Broken>,
}

struct Expander<'a> {
    plan: &'a Plan<'a>,
    profile: Profile,
    rules: Rules,
    access: Column<DirectedSegment, Access>,
    is_blocked: Column<SiteId, bool>,
    situations: Vec<Situation>,
    /// For each past and zone.
    numbers: Vec<u32>,
    arcs: Vec<StreetArc>,
}

impl Expander<'_> {
    fn is_used(&self, course: DirectedSegment) -> bool {
        self.access[course] != Access::No || self.access[course.opposite()] != Access::No
    }

    fn number(&mut self, mut situation: Situation) -> u32 {
        let Situation { site, past, zone } = situation;
        if zone == Zone::Outbound && !self.plan.leaving[site].iter().any(|&next| self.access[next] == Access::Private) {
            situation.zone = Zone::Public;
        }
        let past = match past {
            Past::Nothing => site.index(),
            Past::After(course) => self.plan.sites.len() + course.index(),
            Past::Within(memory) => self.plan.sites.len() + self.access.len() + memory as usize,
        };
        let number = &mut self.numbers[3 * past + situation.zone as usize];
        if *number == u32::MAX {
            *number = self.situations.len() as u32;
            self.situations.push(situation);
        }
        *number
    }

    /// `None` if the junction does not allow the move.
    fn turn(&self, site: SiteId, last: DirectedSegment, next: DirectedSegment) -> Option<Turn> {
        let leaving = self.plan.leaving[site].iter().copied();
        let is_junction = leaving.clone().filter(|&course| self.is_used(course)).count() > 2;
        let is_car = self.profile == Profile::Car;
        if next == last.opposite() {
            // Turning in mid-street would undo restrictions by a way, and a car's heading at a visit.
            let is_dead_end = !{ leaving }.any(|other| other != next && self.access[other] >= self.access[last]);
            let turn = if is_car { Turn::Back } else { Turn::None };
            return (is_junction || is_dead_end || self.is_blocked[site]).then_some(turn);
        }
        let is_circling = || [last, next].iter().all(|course| self.plan.rule(course.segment()).roundabout);
        match () {
            () if self.is_blocked[site] => None,
            () if !is_car || !is_junction => Some(Turn::None),
            () if is_circling() => Some(Turn::Straight),
            () => Some(Turn::between(heading(self.plan, last.opposite()), heading(self.plan, next))),
        }
    }

    fn expand(&mut self, tail: u32) {
        let Situation { site, past, zone } = self.situations[tail as usize];
        let (last, memory) = match past {
            Past::Nothing => (None, None),
            Past::After(course) => (Some(course), None),
            Past::Within(memory) => (Some(self.rules.last_course(memory)), Some(memory)),
        };
        for &course in &self.plan.leaving[site] {
            let zone = match (zone, self.access[course]) {
                (_, Access::No) | (Zone::Inbound, Access::Yes) => continue,
                (_, Access::Yes) => Zone::Public,
                (Zone::Outbound, Access::Private) => Zone::Outbound,
                (_, Access::Private) => Zone::Inbound,
            };
            let Some(turn) = last.map_or(Some(Turn::None), |last| self.turn(site, last, course)) else { continue };
            let Ok(memory) = self.rules.step(memory, course) else { continue };
            let site = self.plan.head(course);
            let plain =
                if self.profile == Profile::Car || self.is_blocked[site] { Past::After(course) } else { Past::Nothing };
            let head = self.number(Situation { site, past: memory.map_or(plain, Past::Within), zone });
            self.arcs.push(StreetArc { tail, head, course, turn });
        }
    }
}

impl Expansion {
    /// `visited` are the sites that places are linked to.
    pub fn of(plan: &Plan<'_>, profile: Profile, visited: impl Iterator<Item = SiteId>) -> Self {
        let sites = plan.sites.len();
        let courses = 2 * plan.ends.len();
        let rules = Rules::of(plan, profile);
        let mut has_place: Column<SiteId, bool> = Column::filled(false, sites);
        visited.for_each(|site| has_place[site] = true);
        let mut expander = Expander {
            plan,
            profile,
            access: ids(courses).map(|course| plan.access(course, profile)).collect(),
            is_blocked: ids(sites).map(|site| plan.is_blocked(site, profile)).collect(),
            situations: Vec::new(),
            numbers: vec![u32::MAX; 3 * (sites + courses + rules.count())],
            arcs: Vec::new(),
            rules,
        };
        for site in ids(sites) {
            if plan.leaving[site].iter().any(|&course| expander.is_used(course)) {
                expander.number(Situation { site, past: Past::Nothing, zone: Zone::Outbound });
            }
        }
        let mut done = 0;
        let mut resumptions = Vec::new();
        while let Some(&situation) = expander.situations.get(done as usize) {
            expander.expand(done);
            if has_place[situation.site] {
                resumptions.push((done, expander.number(Situation { zone: Zone::Outbound, ..situation })));
            }
            done += 1;
        }

        let Expander { situations, mut arcs, access, rules, .. } = expander;
        let found = situations.iter().map(|situation| situation.site).zip(0u32..);
        let mut places = vec![0; situations.len()];
        for (place, &found) in Ragged::grouped(sites, found).items.entries() {
            places[found as usize] = place as u32;
        }
        arcs.iter_mut().for_each(|arc| (arc.tail, arc.head) = (places[arc.tail as usize], places[arc.head as usize]));
        resumptions.iter_mut().for_each(|pair| *pair = (places[pair.0 as usize], places[pair.1 as usize]));
        resumptions.sort_unstable();
        let states = Ragged::grouped(sites, situations.iter().map(|&situation| (situation.site, situation)));
        Self { states, arcs, resumptions, access, broken: rules.broken }
    }

    /// Where a stretch in this layer begins: with no past, and free to leave private streets.
    pub fn entry(&self, site: SiteId) -> Option<u32> {
        self.states.span(site).next().map(|vertex| vertex as u32)
    }

    pub fn resumptions(&self, site: SiteId) -> &[(u32, u32)] {
        let span = self.states.span(site);
        let all = &self.resumptions;
        let before = |vertex: usize| all.partition_point(|&(own, _)| (own as usize) < vertex);
        &all[before(span.start)..before(span.end)]
    }
}
