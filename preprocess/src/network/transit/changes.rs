//! The vertices of stops, and every edge between getting off and getting on.
//!
//! A stop has a gate, where walks arrive; platforms, where rides begin; and exits, where they end. Nothing leads from a
//! gate to an exit, so a stop is no shortcut for walkers. There is a platform or exit for each group of vehicles that
//! the feed's rules tell apart.

use super::{
    rules::{ARRIVING, LEAVING, Rules},
    stops::Stops,
};
use crate::{
    Error,
    gtfs::Effect,
    network::{builder::Builder, passages::Passage, spatial::in_space, streets::StopLink},
};
use rstar::{RTree, primitives::GeomWithData};
use std::collections::{BTreeMap, BTreeSet};
use wayword_formats::{Action, ChangeRule, Column, Cost, Id, Layer, Meters, Role, SiteId, StopId, VertexId};
use wayword_runtime::internal::{RANGE_METERS, distance};

#[derive(Clone, Default)]
pub struct StopVertices {
    gate: VertexId,
    /// In the order of the stop's groups.
    pub exits: Vec<VertexId>,
    pub platforms: Vec<VertexId>,
}

struct Changes<'a> {
    builder: &'a mut Builder,
    stops: &'a Stops<'a>,
    sites: &'a Column<StopId, SiteId>,
    rules: &'a Rules,
    stop_vertices: Column<StopId, StopVertices>,
    first_boarding: Passage,
    next_boarding: Passage,
}

pub fn add(
    builder: &mut Builder,
    stops: &Stops<'_>,
    sites: &Column<StopId, SiteId>,
    links: &[Option<StopLink>],
    rules: &Rules,
) -> Result<Column<StopId, StopVertices>, Error> {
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
    if can_walk {
        let walkable = straight_walks(stops, links);
        let ruled = rules.pairs().filter(|[from, to]| from != to);
        let mut side_gates = BTreeMap::new();
        for pair in walkable.iter().copied().chain(ruled).collect::<BTreeSet<_>>() {
            changes.add_pair(pair, walkable.contains(&pair), &mut side_gates);
            changes.builder.check_size()?;
        }
    } else {
        // Gates count as walking, but alone they make no walk layer.
        changes.builder.facts.layers = layers;
    }
    Ok(changes.stop_vertices)
}

/// The rules that a walk over the streets could get round, for the search to keep.
pub fn over_streets(
    stop_vertices: &Column<StopId, StopVertices>,
    links: &[Option<StopLink>],
    rules: &Rules,
) -> Vec<ChangeRule> {
    let mut all = Vec::new();
    for pair @ [from, to] in rules.pairs().filter(|pair| pair.iter().all(|stop| links[stop.index()].is_some())) {
        for (&exit, &arriving) in stop_vertices[from].exits.iter().zip(&rules.groups[from][ARRIVING]) {
            for (&platform, &leaving) in stop_vertices[to].platforms.iter().zip(&rules.groups[to][LEAVING]) {
                let seconds = match rules.effect(pair, [arriving, leaving]) {
                    Effect::Seconds(seconds) if Cost::from_seconds(seconds) > rules.change_time(to) => seconds,
                    Effect::Forbidden => u32::MAX,
                    _ => continue,
                };
                all.push(ChangeRule { exit, platform: Builder::platform_number(platform) as u32, seconds });
            }
        }
    }
    all.sort_unstable();
    all
}

/// The pairs of stops in range of each other that are in one station, or that the streets do not both serve.
fn straight_walks(stops: &Stops<'_>, links: &[Option<StopLink>]) -> BTreeSet<[StopId; 2]> {
    let tree =
        RTree::bulk_load(stops.on_the_map().map(|stop| GeomWithData::new(in_space(stops.point(stop)), stop)).collect());
    let mut pairs = BTreeSet::new();
    for stop in stops.on_the_map() {
        let is_off_the_streets = links[stop.index()].is_none();
        let station = stops.station(stop);
        if !is_off_the_streets && station == stop && stops.platforms[stop].is_empty() {
            continue;
        }
        let near = tree.locate_within_distance(in_space(stops.point(stop)), RANGE_METERS * RANGE_METERS);
        let others = near.map(|other| other.data).filter(|&other| other != stop);
        let walked = others.filter(|&other| is_off_the_streets || stops.station(other) == station);
        pairs.extend(walked.flat_map(|other| [[stop, other], [other, stop]]));
    }
    pairs
}

impl Changes<'_> {
    fn walk(&self, length: Meters) -> Passage {
        self.builder.walk(length, Passage::new(self.builder.facts.footpath, Cost::ZERO, length))
    }

    fn add_stop(&mut self, stop: StopId, link: Option<&StopLink>) {
        let site = self.sites[stop];
        let [arriving, leaving] = &self.rules.groups[stop];
        let added = StopVertices {
            gate: self.builder.vertex(site, Role::new(Layer::Walk, true, true)),
            exits: (0..arriving.len())
                .map(|at| self.builder.vertex(site, Role::new(Layer::Ride, at == 0, true)))
                .collect(),
            platforms: leaving.iter().map(|_| self.builder.platform(site)).collect(),
        };
        for (&platform, &to) in added.platforms.iter().zip(leaving) {
            self.builder.edge(added.gate, platform, self.first_boarding);
            self.builder.edge(
                added.gate,
                platform,
                Passage { cost: self.rules.change_time(stop), ..self.next_boarding },
            );
            for (&exit, &from) in added.exits.iter().zip(arriving) {
                if let Some(cost) = self.rules.direct([stop; 2], [from, to], Cost::ZERO, true) {
                    self.builder.edge(exit, platform, Passage { cost, ..self.next_boarding });
                }
            }
        }
        if let Some(link) = link {
            let walk = self.walk(link.length);
            link.arrivals.iter().for_each(|&street| self.builder.edge(street, added.gate, walk));
            added.exits.iter().for_each(|&exit| self.builder.edge(exit, link.entry, walk));
        }
        self.stop_vertices[stop] = added;
    }

    /// A side gate serves the walks that begin or end a journey where the main gate would dodge a rule for changes.
    fn add_pair(
        &mut self,
        pair @ [from, to]: [StopId; 2],
        is_walkable: bool,
        side_gates: &mut BTreeMap<StopId, VertexId>,
    ) {
        let walk = self.walk(Meters::from_f64(distance(self.stops.point(from), self.stops.point(to))));
        let Self { builder, stop_vertices, rules, sites, .. } = self;
        let exits = &stop_vertices[from].exits;
        let StopVertices { gate, platforms, .. } = &stop_vertices[to];
        if !rules.governs(pair) {
            return exits.iter().for_each(|&exit| builder.edge(exit, *gate, walk));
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
                let Some(total) = rules.direct(pair, [arriving, leaving], walk.cost, is_walkable) else { continue };
                let walking = walk.cost.min(total);
                let change_gate = *gates_by_walk.entry(walking).or_insert_with(|| {
                    let change_gate = builder.vertex(sites[to], Role::new(Layer::Walk, false, false));
                    builder.edge(exit, change_gate, Passage { cost: walking, ..walk });
                    change_gate
                });
                builder.edge(change_gate, platform, Passage { cost: total - walking, ..self.next_boarding });
            }
        }
    }
}
