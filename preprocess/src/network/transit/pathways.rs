//! The ways within stations, and which platforms can be reached only by them.

use super::stops::{Stops, WAY_IN, WAY_OUT};
use crate::gtfs::{Feed, Pathway, PathwayTime, StopKind};
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, BinaryHeap},
};
use wayword_formats::{Cost, StopId};

pub struct Way {
    /// From and to.
    pub ends: [StopId; 2],
    pub pathway: Pathway,
    /// Whether the feed states it. Otherwise it is a straight walk between a platform and an entrance.
    pub is_stated: bool,
}

pub struct Pathways {
    pub ways: Vec<Way>,
    /// The ends of all ways, with the platforms of those that are boarding areas.
    pub touched: BTreeSet<StopId>,
    /// The part of `touched` that belongs to stated ways.
    pub described: BTreeSet<StopId>,
}

fn ends_of(ways: &[Way], stops: &Stops<'_>) -> BTreeSet<StopId> {
    let ends = ways.iter().flat_map(|way| way.ends);
    ends.clone().chain(ends.filter_map(|end| stops.platform_of(end))).collect()
}

/// A directed graph of locations.
pub struct Arcs(BTreeMap<StopId, Vec<(StopId, Cost)>>);

impl Arcs {
    pub fn new(arcs: impl IntoIterator<Item = ([StopId; 2], Cost)>) -> Self {
        let mut by_tail = BTreeMap::<_, Vec<_>>::new();
        arcs.into_iter().for_each(|([tail, head], cost)| by_tail.entry(tail).or_default().push((head, cost)));
        Self(by_tail)
    }

    /// The least cost from any of some locations to each platform that they lead to.
    pub fn platforms_from(&self, starts: impl Iterator<Item = StopId>, stops: &Stops<'_>) -> BTreeMap<StopId, Cost> {
        let mut open = BinaryHeap::from_iter(starts.map(|start| Reverse((Cost::ZERO, start))));
        let mut settled = BTreeSet::new();
        let mut platforms = BTreeMap::new();
        while let Some(Reverse((cost, location))) = open.pop() {
            if settled.insert(location) {
                if let Some(platform) = stops.platform_of(location) {
                    platforms.entry(platform).or_insert(cost);
                }
                let arcs = self.0.get(&location).into_iter().flatten();
                open.extend(arcs.map(|&(head, more)| Reverse((cost + more, head))));
            }
        }
        platforms
    }
}

/// The ends of a way from an entrance to a platform, turned round for the way out.
fn directed([outer, inner]: [StopId; 2], direction: usize) -> [StopId; 2] {
    if direction == WAY_IN { [outer, inner] } else { [inner, outer] }
}

impl Pathways {
    /// Collects the ways, opens the entrances that they touch, and encloses the platforms that only they lead to. Each
    /// direction counts by itself, so a feed that states only the way in locks nobody in.
    pub fn lay(feeds: &[Feed], stops: &mut Stops<'_>) -> Self {
        let mut ways = Vec::new();
        for (number, feed) in feeds.iter().enumerate() {
            for pathway in &feed.pathways {
                let ends = pathway.stops.map(|stop| stops.id(number, stop));
                ways.push(Way { ends, pathway: pathway.clone(), is_stated: true });
            }
        }
        let described = ends_of(&ways, stops);
        let located = stops.all.entries().filter(|(_, (_, stop))| stop.kind == StopKind::Entrance && stop.has_position);
        let entrances = Vec::from_iter(located.map(|(entrance, _)| entrance));
        let reached = [WAY_IN, WAY_OUT].map(|direction| {
            let arcs = Arcs::new(ways.iter().map(|way| (directed(way.ends, direction), Cost::ZERO)));
            arcs.platforms_from(entrances.iter().copied(), stops)
        });

        let straight = Pathway { stops: [0; 2], tags: Vec::new(), meters: None, time: PathwayTime::WalkAnd(0.0) };
        for &entrance in &entrances {
            for platform in stops.active_in(stops.station(entrance)) {
                let is_undescribed = !described.contains(&entrance) && !described.contains(&platform);
                for direction in [WAY_IN, WAY_OUT] {
                    if is_undescribed || stops.is_indoors(platform) && !reached[direction].contains_key(&platform) {
                        let ends = directed([entrance, platform], direction);
                        ways.push(Way { ends, pathway: straight.clone(), is_stated: false });
                    }
                }
            }
        }
        let with_entrances = BTreeSet::from_iter(entrances.iter().map(|&entrance| stops.station(entrance)));
        for platform in Vec::from_iter(stops.active()) {
            let has_entrance = with_entrances.contains(&stops.station(platform));
            let is_indoors = stops.is_indoors(platform);
            let is_at_the_street = stops.all[platform].1.has_street_access == Some(true);
            for direction in [WAY_IN, WAY_OUT] {
                if is_indoors && has_entrance || !is_at_the_street && reached[direction].contains_key(&platform) {
                    stops.is_enclosed[platform][direction] = true;
                }
            }
            if is_indoors && !has_entrance {
                stops.enter_at_station(platform);
            }
        }
        let touched = ends_of(&ways, stops);
        for &location in &touched {
            if stops.kind(location) == StopKind::Entrance {
                stops.is_active[location] = true;
            }
        }
        Self { ways, touched, described }
    }
}
