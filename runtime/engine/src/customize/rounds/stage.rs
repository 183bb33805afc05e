//! One stage of the core: the ways to a first ride, or those that follow a ride.
//!
//! A sweep needs only the nodes that an upward path from an exit, or a downward path to a platform, can pass (restricted
//! PHAST). Visiting a node costs far more than relaxing an arc. So a subtree with few exits and platforms is *low*, and arcs
//! lead straight through it: from its exits to its platforms and to the first high nodes, and from those to its platforms.
//!
//! A sweep forgets how long a walk has been. So under a limit on walks all nodes are low, and the core has just the walks within it.

use super::{
    Streets,
    core_graph::{Core, Link, Stretch},
};
use crate::{
    customize::{DOWN, Hierarchy, Shortcut, UP},
    metric::Node,
};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use wayword_formats::{Column, CoreId, Cost, Id, Ragged, Rank, State, ids};

/// The most exits and platforms in a low subtree. In a small network it is a quarter of all.
const MAX_LOW_STOPS: usize = 40;

/// The most walks that a core may list.
const MAX_FOOTPATHS: usize = 1 << 24;

/// Nodes of the overlay, with their costs from an exit or to a platform.
pub type Costs = BTreeMap<Rank, Cost>;

pub fn relax<K: Ord>(costs: &mut BTreeMap<K, Cost>, key: K, cost: Cost) {
    costs.entry(key).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
}

/// Where an exit or a platform meets the overlay. A platform has a door for each time that a change may take.
pub struct Door {
    pub stop: CoreId,
    pub change: Cost,
    pub seeds: Costs,
}

/// The upward search space of a door, as far as the first high nodes.
struct SearchSpace<'a> {
    door: &'a Door,
    low: Costs,
    /// As in transit node routing: every way out of the low subtree passes one of these.
    access_nodes: Costs,
}

impl<'a> SearchSpace<'a> {
    fn new(hierarchy: &Hierarchy, side: usize, door: &'a Door, is_high: &Column<Rank, bool>, longest: Cost) -> Self {
        let (mut high, mut open): (Costs, Costs) = door.seeds.iter().partition(|&(&rank, _)| is_high[rank]);
        let mut low = Costs::new();
        while let Some((rank, cost)) = open.pop_first() {
            low.insert(rank, cost);
            for arc in hierarchy.arcs[side][rank].iter().filter(|arc| cost + arc.cost <= longest) {
                relax(if is_high[arc.upper] { &mut high } else { &mut open }, arc.upper, cost + arc.cost);
            }
        }
        Self { door, low, access_nodes: without_dominated(hierarchy, side, &high) }
    }
}

/// Leaves out each of `nodes` that is reached as cheaply by way of another of them.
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

/// The nodes whose subtrees have too many doors to be low.
fn high_nodes(hierarchy: &Hierarchy, doors: [&[Door]; 2]) -> Column<Rank, bool> {
    let mut counts = vec![0; hierarchy.tree.parents.len()];
    for rank in doors.into_iter().flatten().filter_map(|door| door.seeds.keys().next()) {
        counts[rank.index()] += 1;
    }
    for (node, parent) in hierarchy.tree.parents.iter().enumerate() {
        if let Some(parent) = parent.some() {
            counts[parent.index()] += counts[node];
        }
    }
    let most = MAX_LOW_STOPS.min((doors[UP].len() + doors[DOWN].len()) / 4).max(1);
    counts.into_iter().map(|count| count > most).collect()
}

/// For each node, whether the `UP` sweep and the `DOWN` sweep pass it.
///
/// A node has one label for both sweeps. A label that came down stops a dearer label from going up, so both sweeps must
/// pass everything above a node that they share. Otherwise the labels there would not be the earliest.
fn passed_nodes(hierarchy: &Hierarchy, doors: [&[Door]; 2], is_high: &Column<Rank, bool>) -> Column<Rank, [bool; 2]> {
    let mut passed = Column::filled([false; 2], hierarchy.tree.parents.len());
    for side in [UP, DOWN] {
        doors[side].iter().flat_map(|door| door.seeds.keys()).for_each(|&rank| passed[rank][side] = true);
    }
    for rank in ids::<Rank>(passed.len()) {
        let here = passed[rank];
        let is_shared = is_high[rank] && here == [true; 2];
        for side in [UP, DOWN].into_iter().filter(|&side| here[side]) {
            for arc in &hierarchy.arcs[side][rank] {
                passed[arc.upper][side] = true;
                passed[arc.upper][1 - side] |= is_shared;
            }
        }
    }
    passed
}

pub struct Stage<'a> {
    hierarchy: &'a Hierarchy,
    passed: Column<Rank, [bool; 2]>,
    /// `NONE` for a node that is not in the core.
    numbers: Column<Rank, CoreId>,
    /// The search spaces of the exits under `UP`, and of the platforms under `DOWN`.
    spaces: [Vec<SearchSpace<'a>>; 2],
}

impl<'a> Stage<'a> {
    /// Adds the stage's nodes and arcs to the core. `state` replaces the state of the overlay's nodes.
    ///
    /// The exits and platforms of `doors` are indexed by `UP` and `DOWN`. The stage takes the high nodes that a stage
    /// with the doors of `model` has, so that the two have the same lists of arcs, which a blob then holds once.
    ///
    /// `None` if it has too many walks to list.
    pub fn add_to(
        core: &mut Core,
        streets: &Streets<'a>,
        doors: [&'a [Door]; 2],
        model: [&[Door]; 2],
        state: Option<State>,
    ) -> Option<Self> {
        let Streets { hierarchy, threads, .. } = *streets;
        let longest = streets.longest_walk();
        let is_high = match longest {
            Cost::INFINITE => high_nodes(hierarchy, model),
            _ => Column::filled(false, hierarchy.tree.parents.len()),
        };
        let [passed, passed_in_model] = [doors, model].map(|doors| passed_nodes(hierarchy, doors, &is_high));
        let is_passed = |rank: Rank| [passed[rank], passed_in_model[rank]] != [[false; 2]; 2];
        let mut numbers = Column::filled(CoreId::NONE, passed.len());
        for rank in ids::<Rank>(passed.len()).filter(|&rank| is_high[rank] && is_passed(rank)) {
            let node = hierarchy.tree.graph.nodes[rank.index()];
            numbers[rank] = core.add_high(Node { state: state.unwrap_or(node.state), ..node }, rank);
        }
        let spaces_of = |side: usize| {
            let space = |door| SearchSpace::new(hierarchy, side, door, &is_high, longest);
            threads.flat_map(doors[side], |share| share.iter().map(space).collect())
        };
        let stage = Self { hierarchy, passed, numbers, spaces: core::array::from_fn(spaces_of) };
        stage.add_high_arcs(&mut core.stretches);
        stage.add_access_arcs(&mut core.stretches);
        stage.add_footpaths(&mut core.stretches, longest)?;
        Some(stage)
    }

    fn high(&self, side: usize) -> impl Iterator<Item = (Rank, CoreId)> {
        let numbered = self.numbers.entries().filter_map(|(rank, number)| Some((rank, number.some()?)));
        numbered.filter(move |&(rank, _)| self.passed[rank][side])
    }

    fn add_high_arcs(&self, stretches: &mut Vec<Stretch>) {
        for (rank, number) in self.high(UP) {
            let arcs = self.hierarchy.arcs[UP][rank].iter();
            stretches.extend(arcs.map(|arc| Stretch::plain(number, self.numbers[arc.upper], arc.cost)));
        }
        for (rank, number) in self.high(DOWN) {
            let arcs = self.hierarchy.arcs[DOWN][rank].iter();
            stretches.extend(arcs.map(|arc| Stretch::plain(self.numbers[arc.upper], number, arc.cost)));
        }
    }

    fn add_access_arcs(&self, stretches: &mut Vec<Stretch>) {
        for SearchSpace { door, access_nodes, .. } in &self.spaces[UP] {
            stretches
                .extend(access_nodes.iter().map(|(&rank, &cost)| Stretch::plain(door.stop, self.numbers[rank], cost)));
        }
        for SearchSpace { door, access_nodes, .. } in &self.spaces[DOWN] {
            let into =
                |(&rank, &walking)| Stretch { tail: self.numbers[rank], head: door.stop, walking, change: door.change };
            stretches.extend(access_nodes.iter().map(into));
        }
    }

    /// The ways from an exit to a platform that stay within a low subtree.
    fn add_footpaths(&self, stretches: &mut Vec<Stretch>, longest: Cost) -> Option<()> {
        let platforms = &self.spaces[DOWN];
        let entries = platforms
            .iter()
            .enumerate()
            .flat_map(|(number, space)| space.low.iter().map(move |(&rank, &cost)| (rank, (number, cost))));
        let buckets: Ragged<Rank, (usize, Cost)> = Ragged::grouped(self.passed.len(), entries);
        let mut least = vec![Cost::INFINITE; platforms.len()];
        let mut reached = Vec::new();
        for exit in &self.spaces[UP] {
            for (&peak, &cost) in &exit.low {
                for &(number, rest) in buckets[peak].iter().filter(|&&(_, rest)| cost + rest <= longest) {
                    reached.extend((least[number] == Cost::INFINITE).then_some(number));
                    least[number] = least[number].min(cost + rest);
                }
            }
            stretches.extend(reached.drain(..).map(|number| {
                let door = platforms[number].door;
                let walking = core::mem::replace(&mut least[number], Cost::INFINITE);
                Stretch { tail: exit.door.stop, head: door.stop, walking, change: door.change }
            }));
            if longest < Cost::INFINITE && stretches.len() > MAX_FOOTPATHS {
                return None;
            }
        }
        Some(())
    }

    /// For each node of the overlay, the core nodes that stand for it in a sweep of one side.
    pub fn links(&self, side: usize) -> Vec<Link> {
        let of_low = self.spaces[side].iter().flat_map(|SearchSpace { door, low, .. }| {
            low.iter().map(|(&rank, &cost)| Link { rank, node: door.stop, cost: cost + door.change })
        });
        of_low.chain(self.high(side).map(|(rank, node)| Link { rank, node, cost: Cost::ZERO })).collect()
    }
}
