//! The streets as queries draw them and snap to them.

use super::{components::Islands, plan::Plan};
use crate::{network::builder::Builder, spatial};
use rustc_hash::{FxHashMap, FxHashSet};
use wayword_formats::{Column, CutOff, Leaf, OsmIds, Segment, SegmentId, Sign, Signs, SiteId, Tree};

pub fn add_map(builder: &mut Builder, plan: &Plan<'_>) {
    debug_assert!(builder.map.points.is_empty(), "the plan's sites are the first");
    let nodes = plan.sites.as_slice().iter().map(|&node| plan.streets.map.nodes[node as usize]);
    builder.osm_ids = Some(OsmIds::new(&nodes.clone().map(|node| node.id).collect()));
    builder.map.points = nodes.map(|node| node.point).collect();

    let inner_points = |segment| plan.shape(segment).skip(1).take(plan.shape(segment).count() - 2);
    builder.map.shapes = plan.segment_ids().map(inner_points).collect();
    for segment in plan.segment_ids() {
        let name = builder.texts.add(&plan.rule(segment).name);
        builder.map.segments.push(Segment { ends: plan.ends[segment], name });
    }
}

/// The signs that directions read out for each segment, besides its name.
pub fn signs(builder: &mut Builder, plan: &Plan<'_>) -> Signs {
    let mut signs = Signs { keeps_left: builder.keeps_left.into(), ..Signs::default() };
    let mut known = FxHashMap::default();
    let blank = builder.texts.add("");
    let mut number = |sign: Sign| *known.entry(sign).or_insert_with(|| signs.signs.push(sign) as u32);
    let plain = Sign { is_roundabout: 0, is_link: 0, is_square: 0, number: blank, towards: [blank; 2] };
    number(plain);
    let of_segment = |segment| {
        let rule = plan.rule(segment);
        let mut sign = Sign {
            is_roundabout: rule.roundabout.into(),
            is_link: rule.is_link.into(),
            is_square: rule.is_area.into(),
            ..plain
        };
        if let Some(posts) = &rule.signposts {
            sign.number = builder.texts.add(&posts.number);
            sign.towards = posts.towards.each_ref().map(|text| builder.texts.add(text));
        }
        number(sign)
    };
    signs.segments = plan.segment_ids().map(of_segment).collect();
    signs
}

/// The segments on which a route may begin or end, each with its island.
fn snappable(plan: &Plan<'_>, islands: &Islands) -> impl Iterator<Item = (SegmentId, u32)> {
    let open = islands.numbers.entries().filter_map(|(segment, &island)| Some((segment, island?)));
    open.filter(|&(segment, _)| !plan.is_ferry(segment))
}

pub fn snapping_tree(plan: &Plan<'_>, islands: &Islands) -> Tree {
    let items = snappable(plan, islands).map(|(segment, island)| {
        let leaf = Leaf { id: segment.0, is_cut_off: !islands.is_mainland(island), level: plan.rule(segment).level };
        let shape: Vec<_> = plan.shape(segment).collect();
        (leaf, spatial::bounds_of(&shape))
    });
    spatial::pack(items.collect())
}

/// `stops` are the sites that stops are linked to.
pub fn cut_off(plan: &Plan<'_>, islands: &Islands, stops: impl Iterator<Item = SiteId>) -> Column<usize, CutOff> {
    let best_at = |site| plan.leaving[site].iter().filter_map(|directed| islands.numbers[directed.segment()]).min();
    let served: FxHashSet<u32> = stops.filter_map(best_at).collect();
    let apart = snappable(plan, islands).filter(|&(_, island)| !islands.is_mainland(island));
    apart.map(|(segment, island)| CutOff { segment, island, has_stop: served.contains(&island) }).collect()
}
