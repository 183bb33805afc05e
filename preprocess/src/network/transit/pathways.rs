//! The ways within stations, and which platforms can be reached only by them.

use super::stops::Stops;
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
    /// If not, it is the straight walk between a platform and an entrance, of which neither has a pathway.
    pub is_stated: bool,
}

pub struct Pathways {
    pub ways: Vec<Way>,
    /// The ends of all ways, with the platforms of those that are boarding areas.
    touched: BTreeSet<StopId>,
    /// The same for the stated ways alone.
    described: BTreeSet<StopId>,
}

fn ends_of(ways: &[Way], stops: &Stops<'_>) -> BTreeSet<StopId> {
    let ends = ways.iter().flat_map(|way| way.ends);
    ends.clone().chain(ends.filter_map(|end| stops.platform_of(end))).collect()
}

/// A directed graph of locations.
pub struct Arcs(BTreeMap<StopId, Vec<(StopId, Cost)>>);

impl FromIterator<([StopId; 2], Cost)> for Arcs {
    fn from_iter<I: IntoIterator<Item = ([StopId; 2], Cost)>>(arcs: I) -> Self {
        let mut by_tail = BTreeMap::<_, Vec<_>>::new();
        arcs.into_iter().for_each(|([tail, head], cost)| by_tail.entry(tail).or_default().push((head, cost)));
        Self(by_tail)
    }
}

impl Arcs {
    /// The least cost from any of some locations to each platform that they lead to.
    pub fn platforms_from(&self, starts: impl Iterator<Item = StopId>, stops: &Stops<'_>) -> BTreeMap<StopId, Cost> {
        let mut open = BinaryHeap::from_iter(starts.map(|start| Reverse((Cost::ZERO, start))));
        let mut settled = BTreeSet::new();
        let mut platforms = BTreeMap::new();
        while let Some(Reverse((cost, location))) = open.pop() {
            if settled.insert(location) {
                stops.platform_of(location).map(|platform| platforms.entry(platform).or_insert(cost));
                open.extend(
                    self.0.get(&location).into_iter().flatten().map(|&(head, more)| Reverse((cost + more, head))),
                );
            }
        }
        platforms
    }
}

impl Pathways {
    /// Also opens the entrances that they touch, and encloses each platform that they lead to from an entrance and from
    /// which they lead to one.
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
        let [entered, left] = [[0, 1], [1, 0]].map(|order| {
            let arcs = Arcs::from_iter(ways.iter().map(|way| (order.map(|end| way.ends[end]), Cost::ZERO)));
            arcs.platforms_from(entrances.iter().copied(), stops)
        });
        entered.into_keys().filter(|platform| left.contains_key(platform)).for_each(|platform| stops.enclose(platform));

        let straight = Pathway { stops: [0; 2], tags: Vec::new(), meters: None, time: PathwayTime::WalkAnd(0.0) };
        for entrance in entrances.into_iter().filter(|entrance| !described.contains(entrance)) {
            for platform in stops.active_in(stops.station(entrance)).filter(|platform| !described.contains(platform)) {
                let way = |ends| Way { ends, pathway: straight.clone(), is_stated: false };
                ways.extend([[entrance, platform], [platform, entrance]].map(way));
            }
        }
        let touched = ends_of(&ways, stops);
        for &location in &touched {
            if stops.kind(location) == StopKind::Entrance {
                stops.open_entrance(location);
            }
        }
        Self { ways, touched, described }
    }

    pub fn touch(&self, location: StopId) -> bool {
        self.touched.contains(&location)
    }

    /// Whether a stated pathway begins or ends there.
    pub fn describe(&self, location: StopId) -> bool {
        self.described.contains(&location)
    }
}
