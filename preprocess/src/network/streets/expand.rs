//! Expands the plain street graph into one profile's layer, in which every walk is a legal route.
//!
//! A vertex is a site with as much of the past as the rules need there: the street that one came by (always for cars;
//! otherwise only at barriers and restrictions), and whether one is still leaving private streets or has entered them.

use super::{
    plan::Plan,
    restrictions::{PrefixId, Rules, SkippedRestriction},
    turns::{TurnKind, heading},
};
use crate::{
    Error,
    network::records::Records,
    osm::rules::{Access, Profile},
    spill::Spill,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use wayword_formats::{Column, DirectedSegment, Id, Ragged, SiteId, ids};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Past {
    Nothing(SiteId),
    After(DirectedSegment),
    Within(PrefixId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Zone {
    /// Has used no public street yet, and may go on over private ones.
    Outbound,
    Public,
    /// Has turned from a public street into a private one, and cannot come out again.
    Inbound,
}

#[derive(Clone, Copy)]
struct Situation {
    past: Past,
    zone: Zone,
}

#[derive(Clone, Copy)]
pub struct StreetArc {
    pub tail: u32,
    pub head: u32,
    pub directed: DirectedSegment,
    pub turn: TurnKind,
}

impl StreetArc {
    pub fn without_turn(self) -> Self {
        Self { turn: TurnKind::None, ..self }
    }
}

/// The vertices of an expansion, which is all that joining its layer to others needs.
#[derive(Clone)]
pub struct Vertices {
    /// A vertex is a position among the items. Each site's first is its entry.
    pub sites: Arc<Ragged<SiteId, ()>>,
    /// For each vertex at a site with a place: that vertex, and the one that a route resumes from after a visit.
    /// Sorted.
    resumptions: Vec<(u32, u32)>,
}

pub struct Expansion {
    pub vertices: Vertices,
    /// The tail, the head, the directed segment and the turn, with the vertices numbered as they were found.
    arcs: Records<4>,
    /// The vertex that each of those numbers stands for.
    found: Vec<u32>,
    pub access: Column<DirectedSegment, Access>,
    pub broken: Vec<SkippedRestriction>,
}

struct Expander<'a> {
    plan: &'a Plan<'a>,
    profile: Profile,
    rules: Rules,
    access: Column<DirectedSegment, Access>,
    is_blocked: Column<SiteId, bool>,
    situations: Vec<Situation>,
    /// The vertex for each past in the public zone, or `u32::MAX`. The other zones have few.
    public_numbers: Vec<u32>,
    other_numbers: FxHashMap<(u32, Zone), u32>,
    arcs: Records<4>,
}

impl Expander<'_> {
    fn is_used(&self, directed: DirectedSegment) -> bool {
        self.access[directed] != Access::No || self.access[directed.opposite()] != Access::No
    }

    fn site(&self, past: Past) -> SiteId {
        match past {
            Past::Nothing(site) => site,
            Past::After(last) => self.plan.head(last),
            Past::Within(prefix) => self.plan.head(self.rules.last_segment(prefix)),
        }
    }

    /// The vertex of a situation, which is added if it is new.
    fn number(&mut self, mut situation: Situation) -> u32 {
        let Situation { past, zone } = situation;
        let is_private = |&next: &DirectedSegment| self.access[next] == Access::Private;
        if zone == Zone::Outbound && !self.plan.leaving[self.site(past)].iter().any(is_private) {
            situation.zone = Zone::Public;
        }
        let past = match past {
            Past::Nothing(site) => site.index(),
            Past::After(directed) => self.plan.sites.len() + directed.index(),
            Past::Within(prefix) => self.plan.sites.len() + self.access.len() + prefix as usize,
        };
        let number = match situation.zone {
            Zone::Public => &mut self.public_numbers[past],
            zone => self.other_numbers.entry((past as u32, zone)).or_insert(u32::MAX),
        };
        if *number == u32::MAX {
            *number = self.situations.len() as u32;
            self.situations.push(situation);
        }
        *number
    }

    /// `None` if the junction does not allow the move.
    fn turn(&self, site: SiteId, last: DirectedSegment, next: DirectedSegment) -> Option<TurnKind> {
        let leaving = self.plan.leaving[site].iter().copied();
        let is_junction = leaving.clone().filter(|&directed| self.is_used(directed)).count() > 2;
        let is_car = self.profile == Profile::Car;
        if next == last.opposite() {
            // Turning in mid-street would undo restrictions by a way, and a car's heading at a visit.
            let is_dead_end = leaving.clone().all(|other| other == next || self.access[other] < self.access[last]);
            // Where a street goes on one-way is the last chance to turn.
            let is_last_chance =
                is_car && leaving.clone().all(|other| other == next || self.access[other.opposite()] == Access::No);
            let turn = if is_car { TurnKind::Back } else { TurnKind::None };
            return (is_junction || is_dead_end || is_last_chance || self.is_blocked[site]).then_some(turn);
        }
        let is_circling = || [last, next].iter().all(|directed| self.plan.rule(directed.segment()).roundabout);
        if self.is_blocked[site] {
            None
        } else if !is_car || !is_junction {
            Some(TurnKind::None)
        } else if is_circling() {
            Some(TurnKind::Straight)
        } else {
            Some(TurnKind::between(heading(self.plan, last.opposite()), heading(self.plan, next)))
        }
    }

    fn expand(&mut self, tail: u32) {
        let Situation { past, zone } = self.situations[tail as usize];
        let site = self.site(past);
        let (last, prefix) = match past {
            Past::Nothing(_) => (None, None),
            Past::After(last) => (Some(last), None),
            Past::Within(prefix) => (Some(self.rules.last_segment(prefix)), Some(prefix)),
        };
        for &next in &self.plan.leaving[site] {
            let zone = match (zone, self.access[next]) {
                (_, Access::No) | (Zone::Inbound, Access::Yes) => continue,
                (_, Access::Yes) => Zone::Public,
                (Zone::Outbound, Access::Private) => Zone::Outbound,
                (_, Access::Private) => Zone::Inbound,
            };
            let Some(turn) = last.map_or(Some(TurnKind::None), |last| self.turn(site, last, next)) else { continue };
            let Ok(prefix) = self.rules.step(prefix, next) else { continue };
            let site = self.plan.head(next);
            let plain = if self.profile == Profile::Car || self.is_blocked[site] {
                Past::After(next)
            } else {
                Past::Nothing(site)
            };
            let head = self.number(Situation { past: prefix.map_or(plain, Past::Within), zone });
            self.arcs.push([tail, head, next.0, turn as u32]);
        }
    }

    /// Expands every vertex, those found on the way too, and returns the resumptions after visits.
    fn expand_all(&mut self, has_place: &Column<SiteId, bool>) -> Vec<(u32, u32)> {
        let mut resumptions = Vec::new();
        let mut vertex = 0;
        while let Some(&situation) = self.situations.get(vertex as usize) {
            self.expand(vertex);
            if has_place[self.site(situation.past)] {
                // After a visit one may leave over private streets again.
                let resumed = self.number(Situation { zone: Zone::Outbound, ..situation });
                resumptions.push((vertex, resumed));
            }
            vertex += 1;
        }
        resumptions
    }
}

impl Expansion {
    /// `visited` are the sites that places are linked to.
    pub fn of(plan: &Plan<'_>, profile: Profile, visited: &[SiteId], spill: &Spill) -> Result<Self, Error> {
        let sites = plan.sites.len();
        let directed_count = 2 * plan.ends.len();
        let rules = Rules::of(plan, profile);
        let mut has_place: Column<SiteId, bool> = Column::filled(false, sites);
        visited.iter().for_each(|&site| has_place[site] = true);
        let mut expander = Expander {
            plan,
            profile,
            access: ids(directed_count).map(|directed| plan.access(directed, profile)).collect(),
            is_blocked: ids(sites).map(|site| plan.is_blocked(site, profile)).collect(),
            situations: Vec::new(),
            public_numbers: vec![u32::MAX; sites + directed_count + rules.count()],
            other_numbers: FxHashMap::default(),
            arcs: Records::new(spill),
            rules,
        };
        for site in ids(sites) {
            if plan.leaving[site].iter().any(|&directed| expander.is_used(directed)) {
                expander.number(Situation { past: Past::Nothing(site), zone: Zone::Outbound });
            }
        }
        let resumptions = expander.expand_all(&has_place);
        expander.arcs.check()?;
        Ok(Self::sorted_by_site(expander, resumptions))
    }

    /// Renumbers the vertices by site. Within a site the order of discovery stays, so the entry is still the first.
    fn sorted_by_site(mut expander: Expander<'_>, mut resumptions: Vec<(u32, u32)>) -> Self {
        expander.public_numbers = Vec::new();
        let situations = std::mem::take(&mut expander.situations);
        let mut found = Vec::from_iter(situations.iter().map(|situation| expander.site(situation.past).0));
        drop(situations);
        let sites = Ragged::grouped(expander.plan.sites.len(), found.iter().map(|&site| (SiteId(site), ())));
        let mut free = sites.clone().into_starts();
        for vertex in &mut found {
            let site = SiteId(*vertex);
            *vertex = free[site];
            free[site] += 1;
        }
        for (before, after) in &mut resumptions {
            *before = found[*before as usize];
            *after = found[*after as usize];
        }
        resumptions.sort_unstable();
        let Expander { arcs, access, rules, .. } = expander;
        Self { vertices: Vertices { sites: Arc::new(sites), resumptions }, arcs, found, access, broken: rules.broken }
    }

    pub fn arcs(&self) -> impl Iterator<Item = StreetArc> + Clone {
        self.arcs.iter().map(|[tail, head, directed, turn]| StreetArc {
            tail: self.found[tail as usize],
            head: self.found[head as usize],
            directed: DirectedSegment(directed),
            turn: TurnKind::ALL[turn as usize],
        })
    }
}

impl Vertices {
    /// Where a stretch in this layer begins: with no past, and free to leave private streets.
    pub fn entry(&self, site: SiteId) -> Option<u32> {
        self.sites.span(site).next().map(|vertex| vertex as u32)
    }

    pub fn resumptions(&self, site: SiteId) -> &[(u32, u32)] {
        let span = self.sites.span(site);
        let all = &self.resumptions;
        let before = |vertex: usize| all.partition_point(|&(arrival, _)| (arrival as usize) < vertex);
        &all[before(span.start)..before(span.end)]
    }
}
