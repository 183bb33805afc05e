//! The joints at every site between two bases, from rank to rank. Reading them from the graph takes longer than the sweeps
//! on both sides, so a router caches them.

use super::bases::OpenBase;
use crate::{direction::Direction, prepared::Base, view::View};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use wayword_formats::{Action, ClassId, Cost, Edge, Moment, Rank, Traveller, VertexId};

const KEPT: usize = 8;

#[derive(Clone, Copy)]
pub struct Switch {
    /// By the direction of travel.
    pub ranks: [Rank; 2],
    pub weight: u32,
}

/// The class of the switches' edges, and the bases that they lead from and to.
type Key = (ClassId, [Base; 2]);

/// A cache, with the most recently used list last.
#[derive(Default)]
pub struct Switches(Vec<(Key, Vec<Switch>)>);

/// Reports each rank at which the streets from `start` enter an overlay, with the cost to it.
fn entries(view: &View<'_>, base: &OpenBase<'_>, start: VertexId, mut enter: impl FnMut(Rank, Cost)) {
    if let Some(rank) = base.rank(start) {
        return enter(rank, Cost::ZERO);
    }
    let street = Action::Travel(view.graph.layer(start));
    let mut open = vec![(start, Cost::ZERO)];
    let mut best = BTreeMap::new();
    while let Some((vertex, cost)) = open.pop() {
        for (_, edge) in view.graph.edges_from(vertex).filter(|(_, edge)| view.alphabet.action(edge.class) == street) {
            let cost = cost + edge.cost();
            match base.rank(edge.head) {
                Some(rank) => enter(rank, cost),
                None if best.get(&edge.head).is_some_and(|&known| known <= cost) => {}
                None => {
                    best.insert(edge.head, cost);
                    open.push((edge.head, cost));
                }
            }
        }
    }
}

fn list(view: &View<'_>, class: ClassId, [from, to]: [&OpenBase<'_>; 2]) -> Vec<Switch> {
    let mut switches = Vec::new();
    for (tail, _, rank) in from.overlay.ranks.entries().filter(|&(_, state, _)| state == from.base.state) {
        for (_, Edge { head, weight, .. }) in view.graph.edges_from(tail).filter(|(_, edge)| edge.class == class) {
            entries(view, to, head, |beyond, cost| {
                let weight = u32::try_from(cost.0).map_or(u32::MAX, |more| weight.saturating_add(more));
                switches.push(Switch { ranks: [rank, beyond], weight });
            });
        }
    }
    switches.sort_by_cached_key(|switch| u64::from(switch.ranks[0].0) << 32 | u64::from(switch.ranks[1].0));
    switches
}

impl Switches {
    /// The switches of a class that a search in `direction` takes from `here` to `beyond`.
    pub fn between(
        &mut self,
        view: &View<'_>,
        class: ClassId,
        direction: Direction,
        [here, beyond]: [&OpenBase<'_>; 2],
    ) -> &[Switch] {
        let bases = if direction == Direction::Forward { [here, beyond] } else { [beyond, here] };
        let key = (class, bases.map(|open| Base { surplus: 0, ..open.base }));
        let known = self.0.iter().position(|(known, _)| *known == key).map(|position| self.0.remove(position));
        if self.0.len() == KEPT {
            self.0.remove(0);
        }
        // The next query may have another vehicle, another pace or another time.
        let for_everybody = || {
            let mut view = view.at(Moment::Best);
            view.read_for(Traveller::ORDINARY);
            (key, list(&view, class, bases))
        };
        self.0.push(known.unwrap_or_else(for_everybody));
        &self.0[self.0.len() - 1].1
    }
}
