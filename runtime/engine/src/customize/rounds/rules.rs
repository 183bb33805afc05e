//! Builds a feed's times and bans for changes into the core.
//!
//! A sweep forgets where a walk began. So an exit with rules gets its own arcs to every platform that it reaches before
//! its longest rule has run out, and joins the sweep only beyond that time. With a ban, it gets an arc to every platform.

use super::core_graph::{Core, Link, Stretch};
use crate::{metric::Product, search::changes};
use alloc::{
    collections::{BTreeMap, BinaryHeap},
    vec,
    vec::Vec,
};
use core::cmp::Reverse;
use wayword_formats::{Action, ArchivedTimetable, CoreId, Cost, Id, Layer, Ragged, State, ids};

/// The most arcs and links that the rules may add. Past this, the heap search keeps the rules more cheaply.
const MAX_ADDED: usize = 1 << 24;

/// Whether a visit or another vehicle can come between two rides. That lifts a rule, and an overlay cannot tell.
pub fn can_be_lifted(product: Product<'_>, after_rides: impl Iterator<Item = State>) -> bool {
    let Product { view, automaton, .. } = product;
    let mut is_seen = vec![false; automaton.state_count()];
    let mut open = Vec::from_iter(after_rides);
    while let Some(state) = open.pop() {
        if core::mem::replace(&mut is_seen[state.index()], true) {
            continue;
        }
        for class in ids(view.alphabet.actions.len()) {
            let Some(next) = automaton.step(state, class) else { continue };
            let action = view.alphabet.action(class);
            let keeps_rules =
                changes::continues(action) || matches!(action, Action::Travel(Layer::Ride) | Action::Aboard);
            if !keeps_rules && automaton.layers_ahead(next).has(Layer::Ride) {
                return true;
            }
            open.push(next);
        }
    }
    false
}

/// Dijkstra's algorithm from an exit, over the high nodes that cost less than its longest rule.
fn unfold(core: &mut Core, arcs: &Ragged<CoreId, Stretch>, exit: CoreId, timetable: &ArchivedTimetable) {
    let vertex = core.nodes[exit.index()].vertex;
    let longest = changes::longest(timetable, vertex);
    let mut costs = BTreeMap::from([(exit, Cost::ZERO)]);
    let mut open = BinaryHeap::from([Reverse((Cost::ZERO, exit))]);
    // For each platform and time for a change, the least walking.
    let mut platforms = BTreeMap::new();
    while let Some(Reverse((cost, node))) = open.pop() {
        if cost > costs[&node] {
            continue;
        }
        if cost >= longest {
            core.stretches.push(Stretch::plain(exit, node, cost));
            continue;
        }
        if core.is_high(node) {
            core.egress.push(Link { rank: core.ranks[node.index() - core.first_high], node: exit, cost });
        }
        for arc in &arcs[node] {
            let walking = cost + arc.walking;
            if core.is_platform(arc.head) {
                super::stage::relax(&mut platforms, (arc.head, arc.change), walking);
            } else if costs.get(&arc.head).is_none_or(|&known| walking < known) {
                costs.insert(arc.head, walking);
                open.push(Reverse((walking, arc.head)));
            }
        }
    }
    for ((head, change), walking) in platforms {
        let required = changes::required(timetable, vertex, core.nodes[head.index()].vertex);
        if required < Cost::INFINITE {
            let change = required.max(walking + change) - walking;
            core.stretches.push(Stretch { tail: exit, head, walking, change });
        }
    }
}

/// `None` if the core would grow too large.
pub fn obey(mut core: Core, timetable: &ArchivedTimetable) -> Option<Core> {
    let has_rules = |number: usize| changes::longest(timetable, core.nodes[number].vertex) > Cost::ZERO;
    let ruled = Vec::from_iter((core.first_exit..core.first_high).filter(|&exit| has_rules(exit)).map(CoreId::new));
    if ruled.is_empty() {
        return Some(core);
    }
    let arcs = Ragged::grouped(core.nodes.len(), core.stretches.iter().map(|&arc| (arc.tail, arc)));
    core.stretches.retain(|arc| ruled.binary_search(&arc.tail).is_err());
    let size = |core: &Core| core.stretches.len() + core.egress.len();
    let most = size(&core) + MAX_ADDED;
    for &exit in &ruled {
        unfold(&mut core, &arcs, exit, timetable);
        if size(&core) > most {
            return None;
        }
    }
    Some(core)
}
