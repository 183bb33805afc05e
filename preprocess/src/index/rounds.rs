//! The transfer graph that RAPTOR walks on between rides: the core of a pattern's hierarchy without its rides.
//!
//! A sweep needs only the nodes that an upward path from an exit, or a downward path to a platform, can pass. Visiting a
//! node costs far more than relaxing an arc. So a subtree with few exits and platforms is *low*, and arcs lead straight
//! through it: from its exits to its platforms and to the first high nodes, and from those to its platforms. The core is
//! the low exits and platforms, and all high nodes.

use super::landmarks;
use std::collections::{BTreeMap, BTreeSet};
use wayword_formats::{
    ArchivedTimetable, Boarding, Column, CoreArc, CoreId, Cost, Id, LineId, Ragged, Rank, Rounds, RouteStop, Service,
    VertexId, ids,
};
use wayword_runtime::internal::{DOWN, Hierarchy, Product, ProductGraph, Shortcut, UP, ranks_of};

/// The most exits and platforms in a low subtree. In a small network it is a quarter of all.
const MAX_LOW_STOPS: u32 = 96;

/// The nodes at which one call of a service is left and boarded.
#[derive(Clone, Copy)]
struct CallNodes {
    exit: Option<Rank>,
    platform: Option<Rank>,
}

/// RAPTOR's routes: each line once for each state in which it can be boarded.
struct Routes {
    services: Column<usize, Service>,
    calls: Ragged<usize, CallNodes>,
}

impl Routes {
    fn new(hierarchy: &Hierarchy, product: Product<'_>, timetable: &ArchivedTimetable) -> Self {
        let ranks = ranks_of(&hierarchy.graph.nodes);
        let platform = |board: u32| timetable.first_platform.to_native().checked_add(board).map(VertexId);
        let mut routes = Self { services: Column::default(), calls: Ragged::default() };
        for line in ids::<LineId>(timetable.lines.len()) {
            let class = timetable.lines.at(line).class;
            for before in product.automaton.states() {
                let Some(after) = product.automaton.step(before, class) else { continue };
                let calls = timetable.calls.of(line).iter().map(|call| CallNodes {
                    exit: ranks.find(call.alight, after),
                    platform: platform(call.board).and_then(|platform| ranks.find(platform, before)),
                });
                if calls.clone().any(|call| call.platform.is_some()) {
                    routes.services.push(Service { line, states: [before, after] });
                    routes.calls.push(calls);
                }
            }
        }
        routes
    }

    /// Sorted, and each once.
    fn nodes(&self, end: fn(&CallNodes) -> Option<Rank>) -> Vec<Rank> {
        let distinct: BTreeSet<Rank> = self.calls.items.as_slice().iter().filter_map(end).collect();
        distinct.into_iter().collect()
    }

    fn stops(&self, core: &Core) -> Ragged<usize, RouteStop> {
        let number = |rank: Option<Rank>| rank.map_or(CoreId::NONE, |rank| core.numbers[rank]);
        let of_service = |service: usize| {
            self.calls[service].iter().map(move |call| RouteStop {
                platform: number(call.platform),
                exit: number(call.exit),
                service: service as u32,
            })
        };
        (0..self.calls.len()).map(of_service).collect()
    }

    /// For each platform, the stops of routes at which it boards.
    fn boardings(&self, core: &Core, timetable: &ArchivedTimetable) -> Ragged<CoreId, Boarding> {
        let departures = self.services.as_slice().iter().flat_map(|service| departure_slots(timetable, service.line));
        let boardings = self.calls.items.entries().zip(departures).filter_map(|((stop, call), departures)| {
            Some((core.numbers[call.platform?], Boarding { departures, stop: stop as u32 }))
        });
        Ragged::grouped(core.ranks.len(), boardings.collect::<Vec<_>>().into_iter())
    }
}

/// For each call of a line, the slots of the day in which a trip leaves it.
fn departure_slots(timetable: &ArchivedTimetable, line: LineId) -> Vec<u64> {
    let day_starts = timetable.calendar.day_starts.of(timetable.lines.at(line).zone as usize);
    let midnights: BTreeSet<i64> = day_starts.iter().map(|start| start.rem_euclid(86_400)).collect();
    let mut slots = vec![0; timetable.calls.of(line).len()];
    for trip in timetable.trips.of(line).iter() {
        for (position, slots) in slots.iter_mut().enumerate() {
            let departure = i64::from(trip.start) + i64::from(timetable.timing(trip, position).depart);
            for time in midnights.iter().map(|midnight| 1000 * (midnight + departure)) {
                *slots |= Boarding::slots(time, time);
            }
        }
    }
    slots
}

/// Some nodes, with their costs from an exit or to a platform.
type Costs = BTreeMap<Rank, Cost>;

fn relax(costs: &mut Costs, rank: Rank, cost: Cost) {
    costs.entry(rank).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
}

/// The upward search space of a low exit or platform, as far as the first high nodes.
struct SearchSpace {
    start: Rank,
    low: Costs,
    /// As in transit node routing: every way out of the low subtree passes one of these.
    access_nodes: Costs,
}

impl SearchSpace {
    fn new(hierarchy: &Hierarchy, side: usize, start: Rank, is_high: &Column<Rank, bool>) -> Self {
        let mut open = Costs::from([(start, Cost::ZERO)]);
        let mut low = Costs::new();
        let mut high = Costs::new();
        while let Some((rank, cost)) = open.pop_first() {
            low.insert(rank, cost);
            for arc in &hierarchy.arcs[side][rank] {
                relax(if is_high[arc.upper] { &mut high } else { &mut open }, arc.upper, cost + arc.cost);
            }
        }
        Self { start, low, access_nodes: without_dominated(hierarchy, side, &high) }
    }
}

/// Leaves out each node that another of them leads to as cheaply.
fn without_dominated(hierarchy: &Hierarchy, side: usize, nodes: &Costs) -> Costs {
    let mut kept = nodes.clone();
    for (&rank, &cost) in nodes {
        for arc in &hierarchy.arcs[side][rank] {
            if nodes.get(&arc.upper) >= Some(&(cost + arc.cost)) {
                kept.remove(&arc.upper);
            }
        }
        let is_shorter = |arc: &Shortcut| nodes.get(&arc.upper).is_some_and(|&above| above + arc.cost < cost);
        if hierarchy.arcs[1 - side][rank].iter().any(is_shorter) {
            kept.remove(&rank);
        }
    }
    kept
}

/// The nodes whose subtrees have too many exits and platforms to be low.
fn high_nodes(hierarchy: &Hierarchy, exits: &[Rank], platforms: &[Rank]) -> Column<Rank, bool> {
    let mut counts = vec![0; hierarchy.parents.len()];
    exits.iter().chain(platforms).for_each(|rank| counts[rank.index()] += 1);
    for (node, parent) in hierarchy.parents.iter().enumerate() {
        if let Some(parent) = parent.some() {
            counts[parent.index()] += counts[node];
        }
    }
    let most = MAX_LOW_STOPS.min((exits.len() + platforms.len()) as u32 / 4);
    counts.into_iter().map(|count| count > most).collect()
}

/// What sweeps in one direction see: `UP` from the exits, or `DOWN` to the platforms.
struct Side {
    /// The union of all their search spaces.
    is_passed: Column<Rank, bool>,
    low_spaces: Vec<SearchSpace>,
}

impl Side {
    fn new(hierarchy: &Hierarchy, side: usize, starts: &[Rank], is_high: &Column<Rank, bool>) -> Self {
        let mut is_passed = Column::filled(false, hierarchy.parents.len());
        starts.iter().for_each(|&rank| is_passed[rank] = true);
        for rank in ids(hierarchy.parents.len()) {
            if is_passed[rank] {
                hierarchy.arcs[side][rank].iter().for_each(|arc| is_passed[arc.upper] = true);
            }
        }
        let low = starts.iter().filter(|&&start| !is_high[start]);
        Self { is_passed, low_spaces: low.map(|&start| SearchSpace::new(hierarchy, side, start, is_high)).collect() }
    }

    /// For each node of the hierarchy, the core nodes that stand for it, with the costs between.
    fn links(&self, core: &Core) -> Ragged<Rank, CoreArc> {
        let of_low = self
            .low_spaces
            .iter()
            .flat_map(|space| space.low.iter().map(|(&rank, &cost)| (rank, core.arc(space.start, cost))));
        let of_high = core.high().iter().map(|&rank| (rank, core.arc(rank, Cost::ZERO)));
        Ragged::grouped(self.is_passed.len(), of_low.chain(of_high))
    }
}

/// The low platforms, then the low exits, then the high nodes by rank. So arcs up lead to higher numbers, and arcs down
/// to lower ones.
struct Core {
    ranks: Column<CoreId, Rank>,
    numbers: Column<Rank, CoreId>,
    first_high: usize,
}

impl Core {
    fn new(from_exits: &Side, to_platforms: &Side, high: impl Iterator<Item = Rank>) -> Self {
        let low = to_platforms.low_spaces.iter().chain(&from_exits.low_spaces).map(|space| space.start);
        let first_high = low.clone().count();
        let ranks: Column<CoreId, Rank> = low.chain(high).collect();
        let mut numbers = Column::filled(CoreId::NONE, from_exits.is_passed.len());
        ranks.entries().for_each(|(number, &rank)| numbers[rank] = number);
        Self { ranks, numbers, first_high }
    }

    fn high(&self) -> &[Rank] {
        &self.ranks.as_slice()[self.first_high..]
    }

    /// An arc too long to store is longer than any horizon that RAPTOR takes.
    fn arc(&self, head: Rank, cost: Cost) -> CoreArc {
        debug_assert!(self.numbers[head] != CoreId::NONE, "every arc ends in the core");
        CoreArc { head: self.numbers[head], weight: u32::try_from(cost.0).unwrap_or(u32::MAX) }
    }

    fn upward_arcs(&self, hierarchy: &Hierarchy, from_exits: &Side) -> Ragged<CoreId, CoreArc> {
        let mut arcs = Vec::new();
        for &rank in self.high().iter().filter(|&&rank| from_exits.is_passed[rank]) {
            arcs.extend(hierarchy.arcs[UP][rank].iter().map(|arc| (self.numbers[rank], self.arc(arc.upper, arc.cost))));
        }
        for exit in &from_exits.low_spaces {
            arcs.extend(
                exit.access_nodes.iter().map(|(&rank, &cost)| (self.numbers[exit.start], self.arc(rank, cost))),
            );
        }
        Ragged::grouped(self.ranks.len(), arcs.iter().copied())
    }

    /// `onward` are the links of `to_platforms`.
    fn downward_arcs(
        &self,
        hierarchy: &Hierarchy,
        from_exits: &Side,
        to_platforms: &Side,
        onward: &Ragged<Rank, CoreArc>,
    ) -> Ragged<CoreId, CoreArc> {
        let mut arcs = Vec::new();
        for &rank in self.high().iter().filter(|&&rank| to_platforms.is_passed[rank]) {
            arcs.extend(
                hierarchy.arcs[DOWN][rank].iter().map(|arc| (self.numbers[arc.upper], self.arc(rank, arc.cost))),
            );
        }
        for platform in &to_platforms.low_spaces {
            let into = platform.access_nodes.iter();
            arcs.extend(into.map(|(&rank, &cost)| (self.numbers[rank], self.arc(platform.start, cost))));
        }
        // Footpaths that stay within a low subtree.
        for exit in &from_exits.low_spaces {
            let mut platforms = Costs::new();
            for (&peak, &cost) in &exit.low {
                onward[peak]
                    .iter()
                    .for_each(|link| relax(&mut platforms, self.ranks[link.head], cost + Cost(link.weight.into())));
            }
            arcs.extend(
                platforms.into_iter().map(|(platform, cost)| (self.numbers[exit.start], self.arc(platform, cost))),
            );
        }
        Ragged::grouped(self.ranks.len(), arcs.iter().copied())
    }
}

/// `hierarchy` is without the rides, and `whole` is the product graph with them.
pub fn rounds(
    hierarchy: &Hierarchy,
    product: Product<'_>,
    whole: &ProductGraph,
    timetable: &ArchivedTimetable,
) -> Rounds {
    let routes = Routes::new(hierarchy, product, timetable);
    let exits = routes.nodes(|call| call.exit);
    let platforms = routes.nodes(|call| call.platform);
    let is_high = high_nodes(hierarchy, &exits, &platforms);
    let from_exits = Side::new(hierarchy, UP, &exits, &is_high);
    let to_platforms = Side::new(hierarchy, DOWN, &platforms, &is_high);
    let passed = ids::<Rank>(is_high.len()).filter(|&rank| from_exits.is_passed[rank] || to_platforms.is_passed[rank]);
    let core = Core::new(&from_exits, &to_platforms, passed.clone().filter(|&rank| is_high[rank]));

    let feeders = from_exits.links(&core);
    let onward = to_platforms.links(&core);
    let of_passed = |links: &Ragged<Rank, CoreArc>| passed.clone().map(|rank| links[rank].iter().copied()).collect();
    let core_nodes = core.ranks.as_slice().iter().map(|rank| hierarchy.graph.nodes[rank.index()]);
    let (unit, landmarks) = landmarks::of_core(product.view, whole, core_nodes);
    Rounds {
        ranks: passed.clone().collect(),
        onward: of_passed(&onward),
        feeders: of_passed(&feeders),
        first_high: core.first_high as u32,
        up: core.upward_arcs(hierarchy, &from_exits),
        down: core.downward_arcs(hierarchy, &from_exits, &to_platforms, &onward),
        stops: routes.stops(&core),
        boardings: routes.boardings(&core, timetable),
        services: routes.services,
        landmarks,
        unit,
    }
}
