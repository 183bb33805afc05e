//! Searches from both ends at once, the backward one on the reversed automaton.
//!
//! Every node that both have reached is a candidate. Once the two least keys add up to the best of them, no route
//! through an unsettled node can beat it.

use super::{
    dijkstra::Dijkstra,
    guidance::Unguided,
    labels::Slot,
    spaces::{Backward, Forward, Space},
    task::{Path, Task},
};
use crate::{engine::Stats, error::Error, metric::Node};
use wayword_formats::Cost;

/// A node that both searches have reached.
#[derive(Clone, Copy)]
struct Meeting {
    cost: Cost,
    /// In the search that found it, and in the other.
    slots: [Slot; 2],
}

/// Settles one node. Gives the best meeting that this brings about, if it is below `bound`.
fn advance(
    search: &mut Dijkstra,
    other: &Dijkstra,
    space: &impl Space,
    bound: Cost,
    stats: &mut Stats,
) -> Option<Meeting> {
    let (slot, node, cost) = search.settle_below(bound, stats)?;
    let mut best: Option<Meeting> = None;
    let mut meet = |search: &Dijkstra, node: Node| {
        if let Some(((here, so_far), (there, rest))) = search.tentative(node).zip(other.tentative(node))
            && so_far + rest < best.map_or(bound, |best| best.cost)
        {
            best = Some(Meeting { cost: so_far + rest, slots: [here, there] });
        }
    };
    meet(search, node);
    space.expand(node, cost, Cost::INFINITE, |head, cost, hop| {
        search.offer(head, cost, slot, hop, &mut Unguided, stats);
        meet(search, head);
    });
    best
}

/// For costs that do not depend on time.
pub fn run(task: &Task<'_>, path: Option<&mut Path>, stats: &mut Stats) -> Result<Option<Cost>, Error> {
    let forward = Forward::new(task.product, None);
    let backward = Backward::new(task.product, None);
    let ahead = &mut *task.pool.lease::<Dijkstra>();
    let behind = &mut *task.pool.lease::<Dijkstra>();
    ahead.begin(task, &forward, &mut Unguided, stats);
    behind.begin(&task.reversed(), &backward, &mut Unguided, stats);
    let mut best: Option<Meeting> = None;
    let mut bound = task.bound;
    while ahead.least_key().zip(behind.least_key()).is_some_and(|(near, far)| near + far < bound) {
        // The narrower front is the cheaper one to push.
        let found = if ahead.queue_length() <= behind.queue_length() {
            advance(ahead, behind, &forward, bound, stats)
        } else {
            let found = advance(behind, ahead, &backward, bound, stats);
            found.map(|Meeting { cost, slots: [here, there] }| Meeting { cost, slots: [there, here] })
        };
        best = found.or(best);
        bound = best.map_or(bound, |best| best.cost);
        task.limits.check(ahead.bytes() + behind.bytes(), stats.settled)?;
    }
    if let Some((Meeting { slots: [here, there], .. }, path)) = best.zip(path) {
        path.hops.clear();
        path.source = task.first[ahead.trace(here, &mut path.hops)].access;
        path.hops.reverse();
        path.target = task.last[behind.trace(there, &mut path.hops)].access;
    }
    Ok(best.map(|best| best.cost))
}
