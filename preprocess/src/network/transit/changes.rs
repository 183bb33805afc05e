//! The vertices of stops, and every edge between getting off and getting on.
//!
//! A stop has a gate, where walks arrive; platforms, where rides begin; and exits, where they end. Nothing leads from a
//! gate to an exit, so a stop is no shortcut for walkers. There is a platform or exit for each group of vehicles that
//! the feed's rules tell apart. An entrance has a gate and one exit, and no platform.

use super::{
    attach::StopLink,
    concourses::{self, Joined},
    pathways::Pathways,
    rules::{ARRIVING, LEAVING, Rules},
    stops::{StopVertices, Stops, WAY_IN, WAY_OUT},
};
use crate::{
    Error,
    gtfs::{Effect, StopKind},
    network::{builder::Builder, passages::Passage},
    spatial::in_space,
};
use rstar::{RTree, primitives::GeomWithData};
use std::collections::{BTreeMap, BTreeSet};
use wayword_engine::{geometry::distance, snap::RANGE_METERS};
use wayword_formats::{Action, ChangeRule, Column, Cost, Gait, Id, Layer, Meters, Role, SiteId, StopId, VertexId};

struct Changes<'a> {
    builder: &'a mut Builder,
    stops: &'a Stops<'a>,
    sites: &'a Column<StopId, SiteId>,
    rules: &'a Rules,
    stop_vertices: Column<StopId, StopVertices>,
    first_boarding: Passage,
    next_boarding: Passage,
}

/// Returns the vertices of each stop, and the rules for changes that the search must keep.
pub fn add(
    builder: &mut Builder,
    stops: &Stops<'_>,
    pathways: &Pathways,
    sites: &Column<StopId, SiteId>,
    links: &[Option<StopLink>],
    rules: &Rules,
) -> Result<(Column<StopId, StopVertices>, Vec<ChangeRule>), Error> {
    let [first_boarding, next_boarding] =
        [Action::FirstBoarding, Action::NextBoarding].map(|action| builder.silent(action, Cost::ZERO));
    let can_walk = builder.facts.footpath.some().is_some();
    let layers = builder.facts.layers.with(Layer::Ride);
    let stop_vertices = Column::filled(StopVertices::default(), stops.all.len());
    let mut changes = Changes { builder, stops, sites, rules, stop_vertices, first_boarding, next_boarding };
    for stop in stops.active() {
        changes.add_stop(stop, links[stop.index()].as_ref());
        changes.builder.check_size()?;
    }
    let mut joined = Joined::new();
    if can_walk {
        joined = concourses::add(changes.builder, stops, pathways, sites, &changes.stop_vertices);
        let mut walkable = straight_walks(stops, links);
        walkable.retain(|pair| !is_by_pathways(stops, pathways, &joined, *pair));
        let ruled = rules.pairs().filter(|[from, to]| from != to);
        let mut side_gates = BTreeMap::new();
        for pair in walkable.iter().copied().chain(ruled).collect::<BTreeSet<_>>() {
            let way = if walkable.contains(&pair) {
                Way::Straight
            } else if is_by_pathways(stops, pathways, &joined, pair) {
                Way::Pathways
            } else {
                Way::Other
            };
            changes.add_pair(pair, way, &mut side_gates);
            changes.builder.check_size()?;
        }
    } else {
        // Gates count as walking, but alone they make no walk layer.
        changes.builder.facts.layers = layers;
    }
    let kept = changes.rules_to_keep(pathways, links, &joined);
    Ok((changes.stop_vertices, kept))
}

/// The last edge of a change, onto the platform. A pattern's `change` lengthens it, unless the vehicle waits.
fn change(boarding: Passage, cost: Cost, effect: Effect) -> Passage {
    Passage { cost, gait: if effect == Effect::Timed { Gait::Fixed } else { Gait::Changing }, ..boarding }
}

/// How one walks from one stop to another, if no rule says anything.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Straight,
    Pathways,
    /// Over the streets, or not at all.
    Other,
}

fn is_by_pathways(stops: &Stops<'_>, pathways: &Pathways, joined: &Joined, pair @ [from, to]: [StopId; 2]) -> bool {
    let are_described = pair.iter().all(|&stop| pathways.described.contains(&stop) && stops.kind(stop).takes_calls());
    joined.contains_key(&pair) || are_described && stops.station(from) == stops.station(to)
}

/// The pairs of stops in range of each other that are in one station, or that the streets do not both serve.
fn straight_walks(stops: &Stops<'_>, links: &[Option<StopLink>]) -> BTreeSet<[StopId; 2]> {
    let walkable = stops.active().filter(|&stop| stops.is_on_the_map(stop) || stops.is_indoors(stop));
    let tree =
        RTree::bulk_load(walkable.clone().map(|stop| GeomWithData::new(in_space(stops.point(stop)), stop)).collect());
    let is_open = |stop: StopId, direction, is_within: bool| {
        stops.is_open(stop, direction) || is_within && stops.is_indoors(stop)
    };
    let mut pairs = BTreeSet::new();
    for stop in walkable {
        let is_off_the_streets = links[stop.index()].is_none();
        let station = stops.station(stop);
        let is_in_station = |other: StopId| stops.station(other) == station && stops.kind(other).takes_calls();
        if !is_off_the_streets && station == stop && stops.platforms[stop].is_empty() {
            continue;
        }
        let near = tree.locate_within_distance(in_space(stops.point(stop)), RANGE_METERS * RANGE_METERS);
        for other in near.map(|other| other.data).filter(|&other| other != stop) {
            let is_within = is_in_station(stop) && is_in_station(other);
            let can_be_walked = |&[from, to]: &[StopId; 2]| {
                (is_within || is_off_the_streets) && is_open(from, WAY_OUT, is_within) && is_open(to, WAY_IN, is_within)
            };
            pairs.extend([[stop, other], [other, stop]].into_iter().filter(can_be_walked));
        }
    }
    pairs
}

impl Changes<'_> {
    fn walk(&self, length: Meters) -> Passage {
        self.builder.walk(length, Passage::new(self.builder.facts.footpath, Cost::ZERO, length))
    }

    /// The times and bans that a walk over the streets or the pathways could get round. Between the platforms of one station,
    /// the pathways set a time too.
    fn rules_to_keep(&self, pathways: &Pathways, links: &[Option<StopLink>], joined: &Joined) -> Vec<ChangeRule> {
        let Self { stops, rules, stop_vertices, .. } = self;
        let are_linked = |pair: &[StopId; 2]| pair.iter().all(|stop| links[stop.index()].is_some());
        let can_be_dodged =
            |pair: &[StopId; 2]| are_linked(pair) || pair.iter().any(|stop| pathways.touched.contains(stop));
        let is_within = |pair: &[StopId; 2]| are_linked(pair) && stops.station(pair[0]) == stops.station(pair[1]);
        let pairs = rules.pairs().filter(can_be_dodged).chain(joined.keys().copied().filter(is_within));
        let mut all = Vec::new();
        for pair @ [from, to] in BTreeSet::from_iter(pairs) {
            let usual = rules.change_time(to);
            let by_pathways = joined.get(&pair).filter(|_| is_within(&pair)).map_or(Cost::ZERO, |&walk| walk + usual);
            for (&exit, &arriving) in stop_vertices[from].exits.iter().zip(&rules.groups[from][ARRIVING]) {
                for (&platform, &leaving) in stop_vertices[to].platforms.iter().zip(&rules.groups[to][LEAVING]) {
                    let least = match rules.effect(pair, [arriving, leaving]) {
                        Effect::Seconds(seconds) => Cost::from_seconds(seconds).max(by_pathways),
                        Effect::Forbidden => Cost::INFINITE,
                        Effect::Timed => Cost::ZERO,
                        Effect::Usual | Effect::Seated(_) => by_pathways,
                    };
                    let seconds = u32::try_from(least.0.div_ceil(1000)).unwrap_or(u32::MAX);
                    let platform = Builder::platform_number(platform) as u32;
                    all.extend((least > usual).then_some(ChangeRule { exit, platform, seconds }));
                }
            }
        }
        all.sort_unstable();
        all
    }

    fn add_stop(&mut self, stop: StopId, link: Option<&StopLink>) {
        let site = self.sites[stop];
        let [arriving, leaving] = &self.rules.groups[stop];
        let is_entrance = self.stops.kind(stop) == StopKind::Entrance;
        let outward = if is_entrance { Layer::Walk } else { Layer::Ride };
        let added = StopVertices {
            gate: self.builder.vertex(site, Role::new(Layer::Walk, true, true)),
            exits: (0..arriving.len()).map(|at| self.builder.vertex(site, Role::new(outward, at == 0, true))).collect(),
            platforms: leaving.iter().filter(|_| !is_entrance).map(|_| self.builder.platform(site)).collect(),
        };
        for (&platform, &to) in added.platforms.iter().zip(leaving) {
            self.builder.edge(added.gate, platform, self.first_boarding);
            self.builder.edge(
                added.gate,
                platform,
                change(self.next_boarding, self.rules.change_time(stop), Effect::Usual),
            );
            for (&exit, &from) in added.exits.iter().zip(arriving) {
                if let Some(cost) = self.rules.direct([stop; 2], [from, to], Cost::ZERO, true) {
                    self.builder.edge(
                        exit,
                        platform,
                        change(self.next_boarding, cost, self.rules.effect([stop; 2], [from, to])),
                    );
                }
            }
        }
        if let Some(link) = link {
            let indoors = Meters::from_f64(distance(self.stops.doors[stop], self.stops.point(stop)));
            let walk = self.walk(link.length + indoors);
            if self.stops.is_open(stop, WAY_IN) {
                link.tails.iter().for_each(|&street| self.builder.edge(street, added.gate, walk));
            }
            if self.stops.is_open(stop, WAY_OUT) {
                for &exit in &added.exits {
                    link.heads.iter().for_each(|&street| self.builder.edge(exit, street, walk));
                }
            }
        }
        self.stop_vertices[stop] = added;
    }

    /// A side gate serves the walks that begin or end a journey where the main gate would dodge a rule for changes.
    fn add_pair(&mut self, pair @ [from, to]: [StopId; 2], way: Way, side_gates: &mut BTreeMap<StopId, VertexId>) {
        let walk = self.walk(Meters::from_f64(distance(self.stops.point(from), self.stops.point(to))));
        let is_walkable = way == Way::Straight;
        let Self { builder, stop_vertices, rules, sites, .. } = self;
        let exits = &stop_vertices[from].exits;
        let StopVertices { gate, platforms, .. } = &stop_vertices[to];
        if !rules.governs(pair) {
            exits.iter().for_each(|&exit| builder.edge(exit, *gate, walk));
            return;
        }
        if is_walkable {
            let side_gate = *side_gates.entry(to).or_insert_with(|| {
                let side_gate = builder.vertex(sites[to], Role::new(Layer::Walk, false, true));
                platforms.iter().for_each(|&platform| builder.edge(side_gate, platform, self.first_boarding));
                side_gate
            });
            exits.iter().for_each(|&exit| builder.edge(exit, side_gate, walk));
        }
        for (&exit, &arriving) in exits.iter().zip(&rules.groups[from][ARRIVING]) {
            // A change that is given less time than the walk takes cuts the walk short.
            let mut gates_by_walk = BTreeMap::new();
            for (&platform, &leaving) in platforms.iter().zip(&rules.groups[to][LEAVING]) {
                let effect = rules.effect(pair, [arriving, leaving]);
                if way == Way::Pathways && effect != Effect::Timed {
                    continue;
                }
                let Some(total) = rules.direct(pair, [arriving, leaving], walk.cost, is_walkable) else { continue };
                let walking = walk.cost.min(total);
                // The feed's own time holds at any pace.
                let is_stated = matches!(effect, Effect::Seconds(_) | Effect::Timed);
                let gait = if is_stated { Gait::Fixed } else { walk.gait };
                let change_gate = *gates_by_walk.entry((walking, is_stated)).or_insert_with(|| {
                    let change_gate = builder.vertex(sites[to], Role::new(Layer::Walk, false, false));
                    builder.edge(exit, change_gate, Passage { cost: walking, gait, ..walk });
                    change_gate
                });
                builder.edge(change_gate, platform, change(self.next_boarding, total - walking, effect));
            }
        }
    }
}
