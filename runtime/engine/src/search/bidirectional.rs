//! Searches from both ends at once, the backward one on the reversed automaton.
//!
//! A node is a candidate when one side settles it and the other has reached it. Once the two least keys add up to the best
//! candidate, no route through an unsettled node can beat it.

use super::{
    dijkstra::Dijkstra,
    guidance::Unguided,
    labels::Slot,
    spaces::{Backward, Forward, Space},
    task::{Path, Task},
};
use crate::{engine::Stats, error::Error};
use wayword_formats::Cost;

/// A node that both searches have reached.
#[derive(Clone, Copy)]
struct Meeting {
    cost: Cost,
    /// The node's slot in the search that found the meeting, and in the other search.
    slots: [Slot; 2],
}

/// Settles one node of a side. Gives the meeting there, if that is below the task's bound.
fn advance(
    tree: &mut Dijkstra,
    other: &Dijkstra,
    space: &impl Space,
    task: &Task<'_>,
    stats: &mut Stats,
) -> Result<Option<Meeting>, Error> {
    task.limits.check(tree.bytes() + other.bytes(), stats.settled)?;
    let potential = &mut Unguided;
    let mut search = tree.resume(task, space, potential, stats);
    let Some(settled) = search.next_below(task.bound)? else { return Ok(None) };
    search.relax(settled, task.bound);
    let meeting = |(there, rest)| Meeting { cost: settled.cost + rest, slots: [settled.slot, there] };
    Ok(other.tentative(settled.node).map(meeting).filter(|meeting| meeting.cost < task.bound))
}

/// For costs that do not depend on time.
pub fn run(task: &Task<'_>, path: Option<&mut Path>, stats: &mut Stats) -> Result<Option<Cost>, Error> {
    let forward = Forward::new(task.product, None);
    let backward = Backward::new(task.product, None);
    let ahead = &mut *task.pool.lease::<Dijkstra>();
    let behind = &mut *task.pool.lease::<Dijkstra>();
    ahead.start(task, &forward, &mut Unguided, stats);
    behind.start(&task.reversed(), &backward, &mut Unguided, stats);
    let mut best: Option<Meeting> = None;
    let mut task = *task;
    while ahead.least_key().zip(behind.least_key()).is_some_and(|(near, far)| near + far < task.bound) {
        // The narrower front is the cheaper one to push.
        let found = if ahead.queue_length() <= behind.queue_length() {
            advance(ahead, behind, &forward, &task, stats)?
        } else {
            let found = advance(behind, ahead, &backward, &task, stats)?;
            found.map(|Meeting { cost, slots: [here, there] }| Meeting { cost, slots: [there, here] })
        };
        best = found.or(best);
        task.bound = best.map_or(task.bound, |best| best.cost);
    }
    if let Some((Meeting { slots: [here, there], .. }, path)) = best.zip(path) {
        path.hops.clear();
        path.source = task.first[ahead.trace(here, &mut path.hops)].access;
        path.hops.reverse();
        path.target = task.last[behind.trace(there, &mut path.hops)].access;
    }
    Ok(best.map(|best| best.cost))
}
