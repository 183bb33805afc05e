//! The side of the road that a map's roundabouts show.

use super::{
    extract::{Extract, Way},
    rules::{Access, Profile},
};
use wayword_engine::turn::Heading;

/// One side is plain if the roundabouts turn this many times as far its way, and by most of a circle.
const MAJORITY: f64 = 4.0;
const LEAST_DEGREES: f64 = 180.0;

/// The degrees that a car turns along a one-way roundabout, clockwise if positive.
fn turning(map: &Extract, way: &Way) -> f64 {
    let heading = |pair: &[u32]| Heading::leaving(pair.iter().map(|&node| map.nodes.points[node as usize]));
    let headings = Vec::from_iter(way.nodes.windows(2).filter_map(heading));
    let degrees: f64 = headings.windows(2).map(|pair| pair[0].angle_to(pair[1])).sum();
    match way.rule.usage[Profile::Car as usize].ordinary_access() {
        [Access::Yes, Access::No] => degrees,
        [Access::No, Access::Yes] => -degrees,
        _ => 0.0,
    }
}

/// Whether cars plainly keep to the left, where roundabouts run clockwise. `None` if the map does not show it.
pub fn keeps_left(map: &Extract) -> Option<bool> {
    let turns = map.ways.iter().filter(|way| way.rule.roundabout).map(|way| turning(map, way));
    let clockwise: f64 = turns.clone().map(|degrees| degrees.max(0.0)).sum();
    let anticlockwise: f64 = turns.map(|degrees| (-degrees).max(0.0)).sum();
    let is_plain = clockwise.max(anticlockwise) >= LEAST_DEGREES.max(MAJORITY * clockwise.min(anticlockwise));
    is_plain.then_some(clockwise > anticlockwise)
}
