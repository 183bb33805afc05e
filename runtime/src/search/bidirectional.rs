//! Searches from both ends at once, the backward one on the reversed automaton.
//!
//! Every node that both have reached is a candidate. Once the two least keys add up to the best of them, no route
//! through an unsettled node can beat it.

use super::{Backward, Forward, Path, Search, Space, Task, Unguided, labels::Slot};
use crate::{Error, Stats};
use wayword_formats::Cost;

/// Settles one node, and lowers `best` wherever the other search has been. Its slots are this search's, then the other's.
fn advance(
    own: &mut Search,
    other: &Search,
    space: &impl Space,
    best: &mut (Cost, Option<[Slot; 2]>),
    stats: &mut Stats,
) {
    let Some((slot, node, cost)) = own.settle_below(best.0, stats) else { return };
    let mut meet = |own: &Search, node| {
        if let Some((here, there)) = own.labels.find(node).zip(other.labels.find(node))
            && own.labels[here].cost + other.labels[there].cost < best.0
        {
            *best = (own.labels[here].cost + other.labels[there].cost, Some([here, there]));
        }
    };
    meet(own, node);
    space.expand(node, cost, Cost::INFINITE, |head, cost, hop| {
        own.offer(head, cost, slot, hop, &mut Unguided, stats);
        meet(own, head);
    });
}

/// For costs that do not depend on time.
pub fn run(
    [ahead, behind]: &mut [Search; 2],
    task: &Task<'_>,
    path: Option<&mut Path>,
    stats: &mut Stats,
) -> Result<Option<Cost>, Error> {
    let forward = Forward::new(task.product, None);
    let backward = Backward::new(task.product, None);
    ahead.begin(task, &forward, &mut Unguided, stats);
    behind.begin(&task.reversed(), &backward, &mut Unguided, stats);
    let mut best = task.bound;
    let mut meeting = None;
    while let Some((near, far)) = ahead.heap.peek().zip(behind.heap.peek())
        && near.key + far.key < best
    {
        let mut found = (best, None);
        // The narrower front is the cheaper one to push.
        if ahead.heap.len() <= behind.heap.len() {
            advance(ahead, behind, &forward, &mut found, stats);
        } else {
            advance(behind, ahead, &backward, &mut found, stats);
            found.1 = found.1.map(|[here, there]| [there, here]);
        }
        best = found.0;
        meeting = found.1.or(meeting);
        task.limits.check(ahead.bytes() + behind.bytes(), stats.settled)?;
    }
    if let (Some([here, there]), Some(path)) = (meeting, path) {
        path.hops.clear();
        path.source = task.first[ahead.trace(here, &mut path.hops)].access;
        path.hops.reverse();
        path.target = task.last[behind.trace(there, &mut path.hops)].access;
    }
    Ok(meeting.map(|_| best))
}
