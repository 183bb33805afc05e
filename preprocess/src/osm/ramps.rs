//! Keeps through traffic off slip roads: a link is slower than the road that it leaves, whatever its limit.

use super::{
    extract::Way,
    rules::{Access, Profile},
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The margin makes up for a link that cuts a bend.
const SHARE_OF_MAIN_ROAD: f32 = 0.9;
const CAR: usize = Profile::Car as usize;

/// The nodes at which a car can begin to drive along a way.
fn starts(way: &Way) -> impl Iterator<Item = u32> {
    let ends = [way.nodes[0], way.nodes[way.nodes.len() - 1]];
    ends.into_iter()
        .zip(way.rule.usage[CAR].ordinary_access())
        .filter_map(|(node, access)| (access != Access::No).then_some(node))
}

/// The nodes that a car can reach by driving along a way.
fn reached(way: &Way) -> &[u32] {
    match way.rule.usage[CAR].ordinary_access() {
        [Access::No, Access::No] => &[],
        [_, Access::No] => &way.nodes[1..],
        [Access::No, _] => &way.nodes[..way.nodes.len() - 1],
        _ => &way.nodes,
    }
}

/// The top speed in km/h on a link that begins on a road. A ramp from a lesser road leads elsewhere, and has no such
/// limit.
fn most_beside(road: &Way, link: &Way) -> Option<f32> {
    let [along, against] = road.rule.usage[CAR].speed.each_ref().map(|speed| speed.kmh);
    let is_lesser = road.rule.class > link.rule.class && road.rule.class() != "trunk";
    (!is_lesser).then(|| SHARE_OF_MAIN_ROAD * along.max(against))
}

pub fn slow_down(ways: &mut [Way]) {
    let mut links_from: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
    for (number, link) in ways.iter().enumerate().filter(|(_, way)| way.rule.is_link) {
        starts(link).for_each(|node| links_from.entry(node).or_default().push(number));
    }
    let leaving =
        |nodes: &[u32]| Vec::from_iter(nodes.iter().filter_map(|node| links_from.get(node)).flatten().copied());
    let mut open: Vec<(usize, f32)> = Vec::new();
    for road in ways.iter().filter(|way| way.rule.is_road() && !way.rule.is_link && way.rule.usage[CAR].is_open()) {
        open.extend(leaving(&road.nodes).into_iter().filter_map(|link| Some((link, most_beside(road, &ways[link])?))));
    }
    // The lowest speeds go first, so each link is passed once.
    open.sort_by(|one, other| other.1.total_cmp(&one.1));
    let mut is_slowed = vec![false; ways.len()];
    while let Some((link, most)) = open.pop() {
        if !std::mem::replace(&mut is_slowed[link], true) {
            Arc::make_mut(&mut ways[link].rule).usage_mut()[CAR]
                .speed
                .iter_mut()
                .for_each(|speed| speed.kmh = speed.kmh.min(most));
            open.extend(leaving(reached(&ways[link])).into_iter().map(|next| (next, most)));
        }
    }
}
