//! Expands the plain street graph into one profile's layer, in which every walk is a legal route.
//!
//! A vertex is a site with as much of the past as the rules need there: the street that one came by (always for cars;
//! otherwise only at barriers and restrictions), and whether one is still leaving private streets or has entered them.
//! It has the moves of all vehicles at all times, and a *guard* says when each is open.

use super::{
    admission::{self, Admission},
    junctions::Junctions,
    plan::Plan,
    restrictions::{PrefixId, Rules, SkippedRestriction},
    turns::TurnKind,
};
use crate::{
    Error,
    network::{
        conditions::{ConditionsBuilder, GuardId, UNGUARDED},
        records::Records,
    },
    osm::rules::{Access, Permission, Profile},
    spill::Spill,
};
use rustc_hash::FxHashMap;
use std::{ops::RangeInclusive, sync::Arc};
use wayword_formats::{Column, DirectedSegment, Id, Ragged, SiteId, Test, ids};

const TURN_BITS: u32 = 3;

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
    pub guard: GuardId,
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
    /// The tail, the head, the directed segment, and the guard and the turn together, with the vertices numbered as they were found.
    arcs: Records<4>,
    /// The vertex that each of those numbers stands for.
    found: Vec<u32>,
    /// For an ordinary traveller without a time.
    pub access: Column<DirectedSegment, Access>,
    admissions: FxHashMap<DirectedSegment, Admission>,
    pub broken: Vec<SkippedRestriction>,
}

struct Expander<'a> {
    plan: &'a Plan<'a>,
    profile: Profile,
    rules: Rules,
    junctions: Junctions<'a>,
    /// Without these, only an ordinary traveller's moves are made.
    conditions: Option<&'a mut ConditionsBuilder>,
    admissions: FxHashMap<DirectedSegment, Admission>,
    /// Whether a site is closed to anybody at any time.
    has_barrier: Column<SiteId, bool>,
    situations: Vec<Situation>,
    /// The vertex for each past in the public zone, or `u32::MAX`. The other zones have few.
    public_numbers: Vec<u32>,
    other_numbers: FxHashMap<(u32, Zone), u32>,
    arcs: Records<4>,
}

impl Expander<'_> {
    fn admission(&self, directed: DirectedSegment) -> Admission {
        self.admissions.get(&directed).copied().unwrap_or_else(|| self.junctions.access[directed].into())
    }

    fn is_open(&self, directed: DirectedSegment) -> bool {
        let admission = self.admission(directed);
        admission.as_public.or(admission.as_private).is_some()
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
        let is_private = |&next: &DirectedSegment| self.admission(next).as_private.is_some();
        if zone == Zone::Outbound && !self.plan.leaving[self.site(past)].iter().any(is_private) {
            situation.zone = Zone::Public;
        }
        let past = match past {
            Past::Nothing(site) => site.index(),
            Past::After(directed) => self.plan.sites.len() + directed.index(),
            Past::Within(prefix) => self.plan.sites.len() + self.junctions.access.len() + prefix as usize,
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

    /// Whether a permission can be one of some accesses. If it need not be, this adds the test for that.
    fn require(&mut self, permission: &Permission, passing: RangeInclusive<Access>, tests: &mut Vec<Test>) -> bool {
        let Some((rule, conditions)) = permission.varying.as_deref().zip(self.conditions.as_deref_mut()) else {
            return passing.contains(&permission.ordinary);
        };
        let is_possible = permission.worst() <= *passing.end() && *passing.start() <= permission.best;
        tests.extend(is_possible.then(|| conditions.test(rule, passing)));
        is_possible
    }

    /// Whoever cannot go on may turn back.
    fn can_turn_back(&mut self, last: DirectedSegment, prefix: Option<PrefixId>, tests: &mut Vec<Test>) -> bool {
        let site = self.plan.head(last);
        let barrier = self.has_barrier[site].then(|| self.plan.passing(site, self.profile)).flatten();
        let is_midway = prefix.is_some_and(|prefix| self.rules.is_midway(prefix));
        if barrier.is_some_and(|barrier| barrier.ordinary == Access::No)
            || self.junctions.can_turn_back(last, is_midway)
        {
            return true;
        }
        if let Some(barrier) = barrier {
            return self.require(barrier, Access::No..=Access::No, tests);
        }
        if !self.junctions.onward(last).all(|onward| self.admissions.contains_key(&onward)) {
            return false;
        }
        let less = if self.junctions.access[last] == Access::Yes { Access::Private } else { Access::No };
        let onward =
            Vec::from_iter(self.junctions.onward(last).map(|onward| self.plan.permission(onward, self.profile)));
        onward.iter().all(|permission| self.require(permission, Access::No..=less, tests))
    }

    /// `None` if the junction never allows the move.
    fn turn(
        &mut self,
        last: DirectedSegment,
        prefix: Option<PrefixId>,
        next: DirectedSegment,
        tests: &mut Vec<Test>,
    ) -> Option<TurnKind> {
        if next == last.opposite() {
            let turn = if self.profile == Profile::Car { TurnKind::Back } else { TurnKind::None };
            return self.can_turn_back(last, prefix, tests).then_some(turn);
        }
        let site = self.plan.head(last);
        let barrier = self.has_barrier[site].then(|| self.plan.passing(site, self.profile)).flatten();
        let is_passed = barrier.is_none_or(|barrier| self.require(barrier, Access::Yes..=Access::Yes, tests));
        self.junctions.turn(last, next).filter(|_| is_passed)
    }

    /// The zones that a street leads into from some zone, each with its guard. A way that another always beats is left out.
    fn zones_after(&self, zone: Zone, next: DirectedSegment) -> impl Iterator<Item = (Zone, GuardId)> + use<> {
        let Admission { as_public, as_private } = self.admission(next);
        let ways = match zone {
            Zone::Outbound => {
                [(Zone::Public, as_public.filter(|_| as_private != Some(UNGUARDED))), (Zone::Outbound, as_private)]
            }
            Zone::Public => {
                [(Zone::Public, as_public), (Zone::Inbound, as_private.filter(|_| as_public != Some(UNGUARDED)))]
            }
            Zone::Inbound => [(Zone::Public, None), (Zone::Inbound, as_private)],
        };
        ways.into_iter().filter_map(|(zone, guard)| Some((zone, guard?)))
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
            let mut zones = self.zones_after(zone, next).peekable();
            if zones.peek().is_none() {
                continue;
            }
            let mut tests = Vec::new();
            let turn = last.map_or(Some(TurnKind::None), |last| self.turn(last, prefix, next, &mut tests));
            let (prefix, freedom) = self.rules.step(prefix, next);
            let Some(turn) = turn.filter(|_| self.require(&freedom, Access::Yes..=Access::Yes, &mut tests)) else {
                continue;
            };
            let site = self.plan.head(next);
            let plain = if self.profile == Profile::Car || self.has_barrier[site] {
                Past::After(next)
            } else {
                Past::Nothing(site)
            };
            for (zone, guard) in zones {
                let guard = self.conditions.as_mut().map_or(guard, |conditions| conditions.guard(guard, &tests));
                let head = self.number(Situation { past: prefix.map_or(plain, Past::Within), zone });
                self.arcs.push([tail, head, next.0, guard << TURN_BITS | turn as u32]);
            }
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
    /// `visited` are the sites that places are linked to. Without `conditions` it has only the moves of an ordinary traveller.
    pub fn of(
        plan: &Plan<'_>,
        profile: Profile,
        visited: &[SiteId],
        mut conditions: Option<&mut ConditionsBuilder>,
        spill: &Spill,
    ) -> Result<Self, Error> {
        let sites = plan.sites.len();
        let directed_count = 2 * plan.ends.len();
        let rules = Rules::of(plan, profile);
        let mut has_place: Column<SiteId, bool> = Column::filled(false, sites);
        visited.iter().for_each(|&site| has_place[site] = true);
        let mut expander = Expander {
            plan,
            profile,
            junctions: Junctions::of(plan, profile),
            admissions: conditions
                .as_deref_mut()
                .map(|conditions| admission::varying(plan, profile, conditions))
                .unwrap_or_default(),
            conditions,
            has_barrier: ids(sites).map(|site| plan.passing(site, profile).is_some()).collect(),
            situations: Vec::new(),
            public_numbers: vec![u32::MAX; sites + directed_count + rules.count()],
            other_numbers: FxHashMap::default(),
            arcs: Records::new(spill),
            rules,
        };
        for site in ids(sites) {
            if plan.leaving[site]
                .iter()
                .any(|&directed| expander.is_open(directed) || expander.is_open(directed.opposite()))
            {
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
        let Expander { arcs, junctions: Junctions { access, .. }, admissions, rules, .. } = expander;
        Self {
            vertices: Vertices { sites: Arc::new(sites), resumptions },
            arcs,
            found,
            access,
            admissions,
            broken: rules.broken,
        }
    }

    pub fn arcs(&self) -> impl Iterator<Item = StreetArc> + Clone {
        self.arcs.iter().map(|[tail, head, directed, turn]| StreetArc {
            tail: self.found[tail as usize],
            head: self.found[head as usize],
            directed: DirectedSegment(directed),
            turn: TurnKind::ALL[(turn % (1 << TURN_BITS)) as usize],
            guard: turn >> TURN_BITS,
        })
    }

    /// Whether an arc has the guard that most arcs along its street have, so that it can be derived.
    pub fn has_usual_guard(&self, arc: &StreetArc) -> bool {
        let usual =
            self.admissions.get(&arc.directed).and_then(|admission| admission.as_public.or(admission.as_private));
        arc.guard == usual.unwrap_or(UNGUARDED)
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
