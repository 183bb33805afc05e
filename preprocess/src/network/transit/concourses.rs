//! The vertices and edges of the pathways.
//!
//! Each location has one vertex for those who came in by an entrance, and one for those who got off a vehicle. Only the
//! second leads out again, so a station is no shortcut for walkers. An entrance's two are its gate and its exit.

use super::{
    pathways::{Arcs, Pathways, Way},
    stops::{StopVertices, Stops},
};
use crate::{
    gtfs::{PathwayTime, StopKind},
    network::{builder::Builder, passages::Passage},
};
use std::collections::BTreeMap;
use wayword_engine::geometry::distance;
use wayword_formats::{Action, Column, Cost, Layer, Meters, Role, SiteId, StopId, VertexId};

const INWARD: usize = 0;
const ONWARD: usize = 1;

/// The least time from one platform to another, for each pair that stated pathways join.
pub type Joined = BTreeMap<[StopId; 2], Cost>;

fn passage(builder: &mut Builder, stops: &Stops<'_>, Way { ends, pathway, .. }: &Way) -> Passage {
    let bars_wheelchairs = |&end: &StopId| stops.kind(end) == StopKind::Entrance && stops.bars_wheelchairs(end);
    let rough = ends.iter().any(bars_wheelchairs).then_some("rough");
    let tags = Vec::from_iter(["walk"].into_iter().chain(pathway.tags.iter().copied()).chain(rough));
    let class = builder.class(Action::Travel(Layer::Walk), &tags);
    let straight = distance(stops.point(ends[0]), stops.point(ends[1]));
    let length = Meters::from_f64(pathway.meters.unwrap_or(straight));
    let taking = |seconds: f64| Passage::new(class, Cost((seconds * 1000.0).round() as u64), length);
    match pathway.time {
        PathwayTime::Stated(seconds) => taking(seconds),
        PathwayTime::WalkAnd(seconds) => builder.walk(length, taking(seconds)),
    }
}

fn join(stops: &Stops<'_>, pathways: &Pathways, arcs: &Arcs) -> Joined {
    let mut locations_by_platform = BTreeMap::<StopId, Vec<StopId>>::new();
    for way in pathways.ways.iter().filter(|way| way.is_stated) {
        if let Some(platform) = stops.platform_of(way.ends[0]) {
            locations_by_platform.entry(platform).or_default().push(way.ends[0]);
        }
    }
    let mut joined = Joined::new();
    for (from, locations) in locations_by_platform {
        let reached = arcs.platforms_from(locations.into_iter(), stops);
        joined.extend(reached.into_iter().filter(|&(to, _)| to != from).map(|(to, cost)| ([from, to], cost)));
    }
    joined
}

pub fn add(
    builder: &mut Builder,
    stops: &Stops<'_>,
    pathways: &Pathways,
    sites: &Column<StopId, SiteId>,
    stop_vertices: &Column<StopId, StopVertices>,
) -> Joined {
    let mut vertices = BTreeMap::<StopId, [VertexId; 2]>::new();
    for location in pathways.ways.iter().flat_map(|way| way.ends) {
        let StopVertices { gate, exits, .. } = &stop_vertices[location];
        vertices.entry(location).or_insert_with(|| match stops.kind(location) {
            StopKind::Entrance => [*gate, exits[0]],
            _ => [INWARD, ONWARD].map(|_| builder.vertex(sites[location], Role::new(Layer::Walk, false, false))),
        });
    }
    let mut arcs = Vec::new();
    for way in &pathways.ways {
        let passage = passage(builder, stops, way);
        let [from, to] = way.ends;
        let exits = stops.platform_of(from).map_or(&[][..], |platform| &stop_vertices[platform].exits);
        let gate = stops.platform_of(to).map(|platform| stop_vertices[platform].gate);
        let tails = [INWARD, ONWARD].map(|side| (vertices[&from][side], side));
        for (tail, side) in tails.into_iter().chain(exits.iter().map(|&exit| (exit, ONWARD))) {
            [vertices[&to][side]].into_iter().chain(gate).for_each(|head| builder.edge(tail, head, passage));
        }
        arcs.extend(way.is_stated.then_some((way.ends, passage.cost)));
    }
    join(stops, pathways, &Arcs::new(arcs))
}
