//! RAPTOR's routes: each line once for each state in which it can be boarded.

use crate::{
    customize::{ProductGraph, ranks_of},
    metric::{Node, Product},
};
use alloc::{collections::BTreeSet, vec, vec::Vec};
use wayword_formats::{ArchivedFeeds, ArchivedTimetable, Column, CoreId, Id, LineId, Ragged, Slots, VertexId, ids};

/// The nodes at which one call of a service is boarded and left.
#[derive(Clone, Copy)]
struct CallNodes {
    platform: Option<Node>,
    exit: Option<Node>,
}

pub struct Routes {
    pub services: Column<usize, LineId>,
    calls: Ragged<usize, CallNodes>,
    /// Both sorted. They are the first nodes of the core.
    pub platforms: Vec<Node>,
    pub exits: Vec<Node>,
}

impl Routes {
    /// `whole` is the product graph with its rides.
    pub fn new(product: Product<'_>, whole: &ProductGraph, timetable: &ArchivedTimetable) -> Self {
        let ranks = ranks_of(&whole.nodes);
        let node = |vertex, state| ranks.find(vertex, state).map(|_| Node { vertex, state });
        let platform = |board: u32| timetable.first_platform.to_native().checked_add(board).map(VertexId);
        let mut services = Column::default();
        let mut calls: Ragged<usize, CallNodes> = Ragged::default();
        for line in ids::<LineId>(timetable.lines.len()) {
            let class = timetable.lines.at(line).class;
            for before in product.automaton.states() {
                let Some(after) = product.automaton.step(before, class) else { continue };
                let nodes = timetable.calls.of(line).iter().map(|call| CallNodes {
                    platform: platform(call.board).and_then(|platform| node(platform, before)),
                    exit: node(call.alight, after),
                });
                if nodes.clone().any(|call| call.platform.is_some()) {
                    services.push(line);
                    calls.push(nodes);
                }
            }
        }
        let distinct = |end: fn(&CallNodes) -> Option<Node>| {
            Vec::from_iter(BTreeSet::from_iter(calls.items.as_slice().iter().filter_map(end)))
        };
        Self { platforms: distinct(|call| call.platform), exits: distinct(|call| call.exit), services, calls }
    }

    /// Adds the nodes that only live data can need: the spare seats and, for a core that patterns share, every door of
    /// each stop that is served.
    pub fn add_spare_nodes(
        &mut self,
        product: Product<'_>,
        timetable: &ArchivedTimetable,
        feeds: &ArchivedFeeds,
        is_shared: bool,
    ) {
        let (Some(&boarding), Some(&leaving)) = (self.platforms.first(), self.exits.first()) else { return };
        let after_rides = BTreeSet::from_iter(self.exits.iter().map(|exit| exit.state));
        for seat in feeds.spare_seats.iter() {
            for exit in after_rides.iter().map(|&state| Node { vertex: seat.exit, state }) {
                self.exits.push(exit);
                product.arcs_from(exit, |_, _, platform| self.platforms.push(platform));
            }
        }
        let served = BTreeSet::from_iter(timetable.calls.items.iter().map(|call| call.stop).filter(|_| is_shared));
        for door in served.into_iter().flat_map(|stop| feeds.doors.of(stop)) {
            self.exits.push(Node { vertex: door.exit, ..leaving });
            self.platforms
                .push(Node { vertex: VertexId(timetable.first_platform.to_native() + door.platform), ..boarding });
        }
        for nodes in [&mut self.platforms, &mut self.exits] {
            nodes.sort_unstable();
            nodes.dedup();
        }
    }

    pub fn platform(&self, node: Node) -> Option<CoreId> {
        self.platforms.binary_search(&node).ok().map(CoreId::new)
    }

    fn exit(&self, node: Node) -> Option<CoreId> {
        self.exits.binary_search(&node).ok().map(|position| CoreId::new(self.platforms.len() + position))
    }

    pub fn numbered_exits(&self) -> impl Iterator<Item = (CoreId, Node)> {
        (self.platforms.len()..).map(CoreId::new).zip(self.exits.iter().copied())
    }

    /// For each route stop in turn, the time slots in which some trip leaves, and then those in which one arrives.
    pub fn slots(&self, timetable: &ArchivedTimetable) -> Vec<Slots> {
        let day_starts = &timetable.calendar.day_starts;
        let of_zone =
            |zone: usize| BTreeSet::from_iter(day_starts.of(zone).iter().map(|start| start.rem_euclid(86_400)));
        let midnights = Vec::from_iter((0..day_starts.len()).map(of_zone));
        let mut all = vec![[Slots::default(); 2]; self.calls.items.len()];
        for (service, &line) in self.services.entries() {
            for midnight in &midnights[timetable.lines.at(line).zone as usize] {
                for trip in timetable.trips.of(line).iter() {
                    for (position, slots) in all[self.calls.span(service)].iter_mut().enumerate() {
                        let timing = timetable.timing(trip, position);
                        for (slots, time) in slots.iter_mut().zip([timing.depart, timing.arrive]) {
                            let seconds = midnight + i64::from(trip.start) + i64::from(time);
                            *slots |= Slots::between(1000 * seconds, 1000 * seconds);
                        }
                    }
                }
            }
        }
        all.into_flattened()
    }

    /// For each service, the platform and then the exit of each call.
    pub fn nodes(&self) -> Ragged<usize, CoreId> {
        let of_call = |call: &CallNodes| {
            let platform = call.platform.and_then(|node| self.platform(node));
            [platform, call.exit.and_then(|node| self.exit(node))].map(|node| node.unwrap_or(CoreId::NONE))
        };
        (0..self.calls.len()).map(|service| self.calls[service].iter().flat_map(of_call)).collect()
    }
}
