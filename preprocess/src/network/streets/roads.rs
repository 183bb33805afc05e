//! What traffic files need to find the car layer's streets without the map.

use super::plan::Plan;
use crate::{network::builder::Builder, osm::rules::Profile};
use wayword_formats::{Action, Column, DirectedSegment, Roads, SegmentId};

/// The OSM node at an end of a segment or, if a link has cut the street there, the next one beyond.
fn node_beyond(plan: &Plan<'_>, segment: SegmentId, side: usize) -> i64 {
    let mut directed = DirectedSegment::along(segment, side == 0);
    let mut ahead = plan.streets.node_id(plan.sites[plan.head(directed)]);
    while ahead.is_none() {
        let Some(&next) = plan.leaving[plan.head(directed)].iter().find(|&&next| next != directed.opposite()) else {
            break;
        };
        let line = plan.nodes(next.segment());
        directed = next;
        let second = if next.is_reversed() { line[line.len() - 2] } else { line[1] };
        ahead = plan.streets.node_id(second);
    }
    ahead.unwrap_or_default()
}

pub fn of(builder: &mut Builder, plan: &Plan<'_>) -> Roads {
    let usage = |segment| &plan.rule(segment).usage[Profile::Car as usize];
    let ids = |segment: SegmentId| {
        let nodes = if usage(segment).is_open() { plan.nodes(segment) } else { &[] };
        let id = move |(at, &node): (usize, &u32)| match plan.streets.node_id(node) {
            Some(id) => (at > 0 && at < nodes.len() - 1).then_some(id),
            None => Some(node_beyond(plan, segment, at.min(1))),
        };
        nodes.iter().enumerate().filter_map(id)
    };
    let nodes = plan.segment_ids().map(ids).collect();
    Roads { nodes, speeds: Column::default(), kmh: Column::default(), closed: builder.class(Action::Closed, &[]) }
}
