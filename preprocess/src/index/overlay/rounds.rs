//! Picks the hubs of a pattern with rides out of its hierarchy without them, and ties the lines to them.
//!
//! Visiting a hub costs far more than relaxing an arc. So a subtree with few exits and platforms is *low*, and arcs lead
//! straight through it: from its exits to its platforms and to the first high nodes, and from those to its platforms.

use super::{DOWN, Hierarchy, UP};
use crate::index::{
    landmarks,
    product::{ProductGraph, ranks_of},
};
use std::collections::{BTreeMap, BTreeSet};
use wayword_formats::{
    ArchivedTimetable, Boarding, Column, CoreArc, CoreId, Cost, Id, LineId, Ragged, Rank, Rounds, RouteStop, Service,
    VertexId, ids,
};
use wayword_runtime::internal::Product;

/// The most exits and platforms in a low subtree. In a small network it is a quarter of all.
const LOW_DOORS: u32 = 96;

/// For each service and call, the exit from which one goes `UP`, and the platform to which one comes `DOWN`.
type Calls = Ragged<usize, [Option<Rank>; 2]>;
/// Some nodes, with their costs from an exit or to a platform.
type Cone = BTreeMap<Rank, Cost>;

fn lower(cone: &mut Cone, rank: Rank, cost: Cost) {
    cone.entry(rank).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
}

/// For each call of a line, the slots in which a trip leaves it.
fn departures(timetable: &ArchivedTimetable, line: LineId) -> Vec<u64> {
    let day_starts = timetable.calendar.day_starts.of(timetable.lines.at(line).zone as usize);
    let midnights: BTreeSet<i64> = day_starts.iter().map(|start| start.rem_euclid(86_400)).collect();
    let mut slots = vec![0; timetable.calls.of(line).len()];
    for (trip, midnight) in
        timetable.trips.of(line).iter().flat_map(|trip| midnights.iter().map(move |own| (trip, own)))
    {
        for (position, slots) in slots.iter_mut().enumerate() {
            let time = 1000 * (midnight + i64::from(trip.start) + i64::from(timetable.timing(trip, position).depart));
            *slots |= Boarding::slots(time, time);
        }
    }
    slots
}

impl Hierarchy {
    fn services(&self, product: Product<'_>, timetable: &ArchivedTimetable) -> (Column<usize, Service>, Calls) {
        let ranks = ranks_of(&self.graph.nodes);
        let automaton = product.automaton;
        let mut services = Column::default();
        let mut calls = Calls::default();
        for line in ids::<LineId>(timetable.lines.len()) {
            let class = timetable.lines.at(line).class;
            for states @ [before, after] in
                automaton.states().filter_map(|state| Some([state, automaton.step(state, class)?]))
            {
                let platform =
                    |board: u32| ranks.find(VertexId(timetable.first_platform.to_native().checked_add(board)?), before);
                let own =
                    timetable.calls.of(line).iter().map(|call| [ranks.find(call.alight, after), platform(call.board)]);
                if own.clone().any(|ends| ends[DOWN].is_some()) {
                    services.push(Service { line, states });
                    calls.push(own);
                }
            }
        }
        (services, calls)
    }

    /// `start`, and every node that the arcs on one side join to it, step by step upwards.
    fn closure(&self, side: usize, start: &[Rank]) -> Column<Rank, bool> {
        let mut is_in = Column::filled(false, self.parents.len());
        start.iter().for_each(|&rank| is_in[rank] = true);
        for rank in ids(self.parents.len()) {
            if is_in[rank] {
                self.arcs[side][rank].iter().for_each(|arc| is_in[arc.upper] = true);
            }
        }
        is_in
    }

    fn high_nodes(&self, doors: &[Vec<Rank>; 2]) -> Column<Rank, bool> {
        let mut counts = vec![0; self.parents.len()];
        doors.iter().flatten().for_each(|door| counts[door.index()] += 1);
        for (node, parent) in self.parents.iter().enumerate().filter_map(|(node, parent)| Some((node, parent.some()?)))
        {
            counts[parent.index()] += counts[node];
        }
        let most = LOW_DOORS.min(doors.iter().flatten().count() as u32 / 4);
        counts.into_iter().map(|count| count > most).collect()
    }

    /// The low nodes that a climb from a low one passes, and the high ones at which it stops. A high one is left out
    /// if another leads there as well.
    fn cones(&self, side: usize, start: Rank, is_high: &Column<Rank, bool>) -> [Cone; 2] {
        let mut open = Cone::from([(start, Cost::ZERO)]);
        let mut low = Cone::new();
        let mut high = Cone::new();
        while let Some((rank, cost)) = open.pop_first() {
            low.insert(rank, cost);
            for arc in &self.arcs[side][rank] {
                lower(if is_high[arc.upper] { &mut high } else { &mut open }, arc.upper, cost + arc.cost);
            }
        }
        let mut kept = high.clone();
        for (&rank, &cost) in &high {
            for arc in self.arcs[side][rank].iter().filter(|arc| high.get(&arc.upper) >= Some(&(cost + arc.cost))) {
                kept.remove(&arc.upper);
            }
            let is_shorter = |arc: &super::Shortcut| high.get(&arc.upper).is_some_and(|&own| own + arc.cost < cost);
            if self.arcs[1 - side][rank].iter().any(is_shorter) {
                kept.remove(&rank);
            }
        }
        [low, kept]
    }

    /// `whole` is the product graph with its rides.
    pub fn rounds(&self, product: Product<'_>, whole: &ProductGraph, timetable: &ArchivedTimetable) -> Rounds {
        let (services, calls) = self.services(product, timetable);
        let count = self.parents.len();
        let doors = [UP, DOWN].map(|side| {
            let mut own: Vec<Rank> = calls.items.as_slice().iter().filter_map(|ends| ends[side]).collect();
            own.sort_unstable();
            own.dedup();
            own
        });
        let is_high = self.high_nodes(&doors);
        let is_passed = [UP, DOWN].map(|side| self.closure(side, &doors[side]));
        let low_doors = doors.map(|own| Vec::from_iter(own.into_iter().filter(|&door| !is_high[door])));
        let passed = ids::<Rank>(count).filter(|&rank| is_passed[UP][rank] || is_passed[DOWN][rank]);
        let high = passed.clone().filter(|&rank| is_high[rank]);
        let hubs: Column<CoreId, Rank> =
            low_doors[DOWN].iter().chain(&low_doors[UP]).copied().chain(high.clone()).collect();
        let mut numbers = Column::filled(CoreId::NONE, count);
        hubs.entries().for_each(|(hub, &rank)| numbers[rank] = hub);

        // Each entry is a node, the hub that it is joined to, and the cost between them.
        let cones = [UP, DOWN]
            .map(|side| Vec::from_iter(low_doors[side].iter().map(|&door| (door, self.cones(side, door, &is_high)))));
        let [feeders, onward] = cones.each_ref().map(|cones| {
            let links =
                cones.iter().flat_map(|(door, [low, _])| low.iter().map(|(&rank, &cost)| (rank, (*door, cost))));
            Ragged::grouped(count, links.chain(high.clone().map(|rank| (rank, (rank, Cost::ZERO)))))
        });
        let mut up = Vec::new();
        let mut down = Vec::new();
        for rank in high.clone() {
            up.extend(
                self.arcs[UP][rank].iter().filter(|_| is_passed[UP][rank]).map(|arc| (rank, (arc.upper, arc.cost))),
            );
            down.extend(
                self.arcs[DOWN][rank].iter().filter(|_| is_passed[DOWN][rank]).map(|arc| (arc.upper, (rank, arc.cost))),
            );
        }
        for (platform, [_, high]) in &cones[DOWN] {
            down.extend(high.iter().map(|(&rank, &cost)| (rank, (*platform, cost))));
        }
        for (exit, [low, high]) in &cones[UP] {
            up.extend(high.iter().map(|(&rank, &cost)| (*exit, (rank, cost))));
            let mut direct = Cone::new();
            for (&peak, &cost) in low {
                onward[peak].iter().for_each(|&(platform, rest)| lower(&mut direct, platform, cost + rest));
            }
            down.extend(direct.into_iter().map(|arc| (*exit, arc)));
        }

        // An arc too long to store is longer than any horizon that rounds take.
        let arc = |&(head, cost): &(Rank, Cost)| CoreArc {
            head: numbers[head],
            weight: u32::try_from(cost.0).unwrap_or(u32::MAX),
        };
        let [up, down] = [up, down]
            .map(|arcs| Ragged::grouped(hubs.len(), arcs.iter().map(|(tail, own)| (numbers[*tail], arc(own)))));
        let [feeders, onward] =
            [feeders, onward].map(|links| passed.clone().map(|rank| links[rank].iter().map(arc)).collect());
        let hub = |rank: Option<Rank>| rank.map_or(CoreId::NONE, |rank| numbers[rank]);
        let doors = |service: usize| {
            calls[service].iter().map(move |ends| RouteStop {
                platform: hub(ends[DOWN]),
                exit: hub(ends[UP]),
                service: service as u32,
            })
        };
        let departures = services.as_slice().iter().flat_map(|service| departures(timetable, service.line));
        let boardings = calls.items.entries().zip(departures).filter_map(|((door, ends), departures)| {
            Some((hub(ends[DOWN]).some()?, Boarding { departures, door: door as u32 }))
        });
        let boardings = Ragged::grouped(hubs.len(), boardings.collect::<Vec<_>>().into_iter());
        let (unit, landmarks) =
            landmarks::of_core(product.view, whole, hubs.as_slice().iter().map(|rank| self.graph.nodes[rank.index()]));
        Rounds {
            ranks: passed.collect(),
            onward,
            feeders,
            first_high: (low_doors[UP].len() + low_doors[DOWN].len()) as u32,
            up,
            down,
            services,
            doors: (0..calls.len()).map(doors).collect(),
            boardings,
            landmarks,
            unit,
        }
    }
}
