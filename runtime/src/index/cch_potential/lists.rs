//! The climb and the descent on lower bounds, whose arcs name their upper ends by rank.

use super::memory::{Memory, UNREACHABLE, capped};
use crate::direction::Direction;
use core::cmp::Reverse;
use wayword_formats::{ArchivedLowerBounds, Cost, Id, Rank};

fn sum(cost: u32, weight: u32) -> Cost {
    Cost(u64::from(cost) + u64::from(weight))
}

pub fn climb(bounds: &ArchivedLowerBounds, direction: Direction, memory: &mut Memory) {
    let arcs = if direction == Direction::Forward { &bounds.up } else { &bounds.down };
    memory.queue.clear();
    loop {
        while let Some(source) = memory.sources.pop() {
            memory.queue.push(Reverse(source));
        }
        let Some(Reverse(rank)) = memory.queue.pop() else { return };
        let cost = memory.climbing_cost(rank);
        memory.climbed.push((rank, cost));
        arcs.of(rank).for_each(|arc| memory.offer(arc.upper, sum(cost, arc.weight)));
    }
}

/// Depth first, without recursion: a node stays on the stack until all above it have their distances.
pub fn descend(bounds: &ArchivedLowerBounds, direction: Direction, memory: &mut Memory, wanted: Rank) -> u32 {
    let arcs = if direction == Direction::Forward { &bounds.down } else { &bounds.up };
    let mut distance = UNREACHABLE;
    memory.stack.clear();
    memory.stack.push(wanted);
    while let Some(&rank) = memory.stack.last() {
        if memory.distance(rank).is_some() {
            memory.stack.pop();
            continue;
        }
        let height = memory.stack.len();
        distance = memory.climbing_cost(rank);
        for arc in arcs.of(rank) {
            match memory.distance(arc.upper) {
                Some(above) => distance = distance.min(capped(sum(above, arc.weight)).max(above)),
                None if arc.upper > rank => memory.stack.push(arc.upper),
                None => {}
            }
        }
        if memory.stack.len() == height {
            memory.entries[rank.index()] = [memory.stamp + 1, distance, 0, 0];
            memory.stack.pop();
        }
    }
    distance
}
