//! The streets as queries draw them and snap to them.

use super::{components::Islands, plan::Plan, sidewalks};
use crate::{
    osm::rules::{Access, Profile},
    pool::Pool,
    spatial,
};
use wayword_formats::{Column, CutOff, DirectedSegment, Leaf, Map, OsmIds, Segment, SegmentId, Snapping, TextId};

pub fn osm_ids(plan: &Plan<'_>) -> OsmIds {
    OsmIds::new(&plan.sites.as_slice().iter().map(|&node| plan.streets.node_id(node)).collect())
}

/// The map, still without its places and its texts.
pub fn map(plan: &Plan<'_>, texts: &mut Pool<TextId>) -> Map {
    let inner_points = |segment| plan.shape(segment).skip(1).take(plan.nodes(segment).len() - 2);
    let streets_beside = sidewalks::streets_beside(plan);
    let named = |segment| {
        let name = &plan.rule(streets_beside.get(&segment).copied().unwrap_or(segment)).name;
        Segment { ends: plan.ends[segment], name: texts.add(name) }
    };
    Map {
        points: plan.points().collect(),
        shapes: plan.segment_ids().map(inner_points).collect(),
        segments: plan.segment_ids().map(named).collect(),
        ..Map::default()
    }
}

/// The island of a segment on which a route may begin or end.
fn snappable(plan: &Plan<'_>, segment: SegmentId, profile: Profile) -> Option<u32> {
    let is_ever_open = |back| plan.permission(DirectedSegment::along(segment, back), profile).best != Access::No;
    // The islands are those of an ordinary traveller, so a street that only others can use lies in none.
    let for_others = || (is_ever_open(false) || is_ever_open(true)).then_some(CutOff::NOWHERE);
    plan.piece(segment).island(profile).or_else(for_others).filter(|_| !plan.is_ferry(segment))
}

pub fn snapping(plan: &Plan<'_>, profiles: &[(Profile, Islands)], is_compact: bool) -> Snapping {
    let item = |segment: SegmentId| {
        // The profiles are in the order of `Layer::SNAPPED`.
        let bits = |&(profile, islands): &(Profile, Islands)| {
            Some(Leaf::layer_bits(profile as usize, snappable(plan, segment, profile)? >= islands.first_cut_off))
        };
        let layers = profiles.iter().filter_map(bits).reduce(|one, other| one | other)?;
        let leaf = Leaf { layers, ..Leaf::new(segment.0, plan.rule(segment).level) };
        Some((leaf, spatial::bounds_of(&Vec::from_iter(plan.shape(segment)))))
    };
    let bucket = if is_compact { spatial::COMPACT_BUCKET } else { spatial::BUCKET };
    let mut snapping = Snapping::default();
    snapping.streets[0] = spatial::pack(plan.segment_ids().filter_map(item).collect(), bucket);
    snapping
}

pub fn cut_off(plan: &Plan<'_>, profiles: &[(Profile, Islands)]) -> wayword_formats::Islands {
    let mut section = wayword_formats::Islands::default();
    for &(profile, islands) in profiles {
        let apart = |segment| {
            let island = snappable(plan, segment, profile).filter(|&island| island >= islands.first_cut_off)?;
            Some(CutOff { segment, island, has_stop: false })
        };
        section.layers[profile as usize].segments = Column::from_iter(plan.segment_ids().filter_map(apart));
    }
    section
}
