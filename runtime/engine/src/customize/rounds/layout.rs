//! The core as a blob holds it.

use super::{
    core_graph::{Core, Link},
    routes::Routes,
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{
    Approach, ArchivedTimetable, CoreArc, CoreArcs, CoreLink, CoreNode, CoreRoutes, Cost, NodeKinds, Ragged, Rank,
    Rounds,
};

/// A cost that is too large to store exceeds any horizon that RAPTOR accepts, so it may saturate.
fn narrow(cost: Cost) -> u32 {
    u32::try_from(cost.0).unwrap_or(u32::MAX)
}

fn arcs(core: &Core, kinds: NodeKinds) -> CoreArcs {
    let approaches =
        core.stretches.iter().filter(|arc| core.is_platform(arc.head)).map(|arc| {
            (arc.head, Approach { tail: arc.tail, walking: narrow(arc.walking), change: narrow(arc.change) })
        });
    let quickest = core.stretches.chunk_by(|one, other| (one.head, one.tail) == (other.head, other.tail));
    let incoming = quickest.map(|arcs| (arcs[0].head, CoreArc { head: arcs[0].tail, weight: narrow(arcs[0].cost()) }));
    CoreArcs::new(kinds, &Ragged::grouped(core.nodes.len(), incoming), &Ragged::grouped(core.first_exit, approaches))
}

fn by_rank(links: &[Link], ranks: &[Rank]) -> Ragged<usize, CoreArc> {
    let position = |rank| ranks.partition_point(|&other| other < rank);
    let links = links.iter().map(|link| (position(link.rank), CoreArc { head: link.node, weight: narrow(link.cost) }));
    Ragged::grouped(ranks.len(), links)
}

/// The section without its landmarks.
pub fn lay_out(core: &mut Core, routes: Routes, timetable: &ArchivedTimetable) -> Rounds {
    core.drop_dominated();
    let kinds = NodeKinds {
        first_exit: core.first_exit as u32,
        first_high: core.first_high as u32,
        first_onward: core.first_onward as u32,
    };
    let ranks = Vec::from_iter(BTreeSet::from_iter(core.access.iter().chain(&core.egress).map(|link| link.rank)));
    let nodes = routes.nodes();
    let slots = routes.slots(timetable);
    Rounds {
        nodes: core.nodes.iter().map(|node| CoreNode { vertex: node.vertex, state: node.state }).collect(),
        kinds,
        links: CoreLink::merged(kinds, &[by_rank(&core.access, &ranks), by_rank(&core.egress, &ranks)]),
        ranks: ranks.into(),
        arcs: arcs(core, kinds),
        routes: CoreRoutes::new(kinds, routes.services, nodes, &slots),
        ..Rounds::default()
    }
}
