//! The core as a blob holds it, once for each direction.

use super::{
    core_graph::{Core, Link, Stretch},
    routes::Routes,
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{
    Approach, ArchivedTimetable, Boarding, Column, CoreArc, CoreId, CoreNode, Cost, LineId, Ragged, Rank, Rounds,
    RouteStop, Slots, Sweeps,
};

/// A cost that is too large to store exceeds any horizon that RAPTOR accepts, so it may saturate.
fn narrow(cost: Cost) -> u32 {
    u32::try_from(cost.0).unwrap_or(u32::MAX)
}

/// The core as a search in one direction sees it.
struct DirectedCore<'a> {
    core: &'a Core,
    services: &'a Column<usize, LineId>,
    /// With tail and head as this direction sees them.
    arcs: Vec<Stretch>,
    links: &'a [Link],
    stops: Ragged<usize, RouteStop>,
    /// For each route stop, the time slots in which a trip calls there.
    slots: Vec<Slots>,
}

impl DirectedCore<'_> {
    fn arcs(&self, upward: bool) -> Ragged<CoreId, CoreArc> {
        let leads_up = |arc: &Stretch| self.core.is_high(arc.head) && arc.head > arc.tail;
        let arcs = self.arcs.iter().filter(|arc| leads_up(arc) == upward);
        Ragged::grouped(
            self.core.nodes.len(),
            arcs.map(|arc| (arc.tail, CoreArc { head: arc.head, weight: narrow(arc.cost()) })),
        )
    }

    fn sweeps(self, ranks: &[Rank]) -> Sweeps {
        let position = |rank| ranks.partition_point(|&other| other < rank);
        let links =
            self.links.iter().map(|link| (position(link.rank), CoreArc { head: link.node, weight: narrow(link.cost) }));
        let boardings = self.stops.items.entries().filter_map(|(number, stop)| {
            Some((
                stop.board.some()?,
                Boarding { slots: self.slots[number], stop: number as u32, line: self.services[stop.service as usize] },
            ))
        });
        Sweeps {
            links: Ragged::grouped(ranks.len(), links),
            up: self.arcs(true),
            down: self.arcs(false),
            boardings: Ragged::grouped(self.core.first_high, Vec::from_iter(boardings).into_iter()),
            stops: self.stops,
        }
    }
}

/// The section without its landmarks.
pub fn lay_out(core: &mut Core, routes: Routes, timetable: &ArchivedTimetable) -> Rounds {
    core.drop_dominated();
    let core = &*core;
    let approaches =
        core.stretches.iter().filter(|arc| core.is_platform(arc.head)).map(|arc| {
            (arc.head, Approach { tail: arc.tail, walking: narrow(arc.walking), change: narrow(arc.change) })
        });
    let mut quickest = core.stretches.clone();
    quickest.dedup_by_key(|arc| (arc.head, arc.tail));
    let turned = quickest.iter().map(|arc| Stretch { tail: arc.head, head: arc.tail, ..*arc }).collect();
    let ranks = Vec::from_iter(BTreeSet::from_iter(core.access.iter().chain(&core.egress).map(|link| link.rank)));
    let stops = routes.forward_stops();
    let departures = routes.slots(timetable, |timing| timing.depart).concat();
    let arrivals =
        routes.slots(timetable, |timing| timing.arrive).into_iter().flat_map(|slots| slots.into_iter().rev()).collect();
    let services = &routes.services;
    let reversed = RouteStop::reversed(&stops);
    let backward = DirectedCore { core, services, arcs: turned, links: &core.egress, stops: reversed, slots: arrivals };
    let forward = DirectedCore { core, services, arcs: quickest, links: &core.access, stops, slots: departures };
    Rounds {
        nodes: core.nodes.iter().map(|node| CoreNode { vertex: node.vertex, state: node.state }).collect(),
        first_exit: core.first_exit as u32,
        first_high: core.first_high as u32,
        first_onward: core.first_onward as u32,
        backward: backward.sweeps(&ranks),
        forward: forward.sweeps(&ranks),
        approaches: Ragged::grouped(core.first_exit, approaches),
        ranks: ranks.into_iter().collect(),
        services: routes.services,
        ..Rounds::default()
    }
}
