//! The streets as queries draw them and snap to them.

use super::{
    components::{self, Reach},
    expand::Expansion,
    plan::Plan,
};
use crate::network::{builder::Builder, spatial};
use wayword_formats::{Leaf, Segment, Texts, Tree};

pub fn add_map(builder: &mut Builder, plan: &Plan<'_>) {
    debug_assert!(builder.map.points.is_empty(), "the plan's sites are the first");
    let nodes = plan.sites.as_slice().iter().map(|&node| plan.streets.map.nodes[node as usize]);
    let osm_ids = nodes.clone().map(|node| node.id.map(|id| id.to_string()).unwrap_or_default());
    builder.map.points = nodes.map(|node| node.point).collect();
    builder.map.nodes = osm_ids.collect::<Texts<_>>().into();

    let inner_points = |segment| plan.shape(segment).skip(1).take(plan.shape(segment).count() - 2);
    builder.map.shapes = plan.segment_ids().map(inner_points).collect();
    for segment in plan.segment_ids() {
        let name = builder.texts.add(&plan.rule(segment).name);
        builder.map.segments.push(Segment { ends: plan.ends[segment], name });
    }
}

/// An R-tree of the segments on which a route of the expansion's profile may begin or end.
pub fn snapping_tree(plan: &Plan<'_>, expansion: &Expansion) -> Tree {
    let reach = components::reach(plan, expansion);
    let usable = plan.segment_ids().filter(|&segment| reach[segment] != Reach::Closed && !plan.is_ferry(segment));
    let items = usable.map(|segment| {
        let leaf = Leaf { id: segment.0, is_islet: reach[segment] == Reach::Islet };
        let shape: Vec<_> = plan.shape(segment).collect();
        (leaf, spatial::bounds_of(&shape))
    });
    spatial::pack(items.collect())
}
