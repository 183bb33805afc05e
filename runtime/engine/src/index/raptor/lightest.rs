//! The lightest journeys from one origin to many destinations, where each ride has a penalty.
//!
//! Each departure has a pass that counts rides. As in a window, the later departures go first and prune the earlier ones.

use super::{
    journeys::Memory,
    one_to_many::{Egress, RangeSearch},
    pass_query::{Choice, Goal, PassQuery},
    search::{Pruning, Search},
    transit_core::{Direction, TransitCore, narrow},
};
use crate::{engine::Stats, error::Error, index::cch::CchQuery, search::Task};
use alloc::{vec, vec::Vec};
use wayword_formats::{Cost, Id};

/// A journey's weight and its time. The lesser of two is the better.
pub type Weighed = [Cost; 2];

/// An arrival at a node, counted from the first departure, and that plus the penalties.
#[derive(Clone, Copy)]
struct Arrival {
    time: u32,
    weight: u64,
}

fn add_undominated(front: &mut Vec<Arrival>, new: Arrival) {
    let beats = |one: &Arrival, other: &Arrival| one.time <= other.time && one.weight <= other.weight;
    if !front.iter().any(|known| beats(known, &new)) {
        front.retain(|known| !beats(&new, known));
        front.push(new);
    }
}

impl RangeSearch<'_> {
    /// Leaves the labels that beat those of the later departures.
    fn count_rides(&mut self, delay: u32) -> Result<(), Error> {
        let Memory { passes: [pass, ..], entries: [entries, _], potentials, later, schedules, .. } = &mut *self.memory;
        let bound = narrow(self.task.bound);
        let goal = Goal::Below(&[]);
        pass.reset(self.core, goal);
        pass.enter(self.core, Direction::Forward, entries, 0);
        let pass_query = PassQuery::forward(self.origin + i64::from(delay), bound, goal);
        let search = Search::new(self.core, pass_query, Pruning::Window(potentials, later, delay), pass);
        search.run(&[], schedules.current(), self.task.limits, self.stats)?;
        later.add(&pass.labels, delay);
        Ok(())
    }

    /// The lightest journey below the task's bound, with a row for each destination and a column for each departure.
    fn lightest(&mut self, egress: &Egress, penalty: Cost, step: u32, count: usize) -> Result<Vec<Weighed>, Error> {
        let core = self.core;
        self.memory.potentials.reset(core);
        self.memory.later.reset(core.copies() * core.stride(), self.origin);
        let mut fronts = vec![Vec::new(); egress.nodes.len()];
        let mut lightest = vec![[Cost::INFINITE; 2]; egress.ways.len() * count];
        for departure in (0..count).rev() {
            let delay = departure as u32 * step;
            self.count_rides(delay)?;
            let labels = &self.memory.passes[0].labels;
            for copy in core.first_copies(Direction::Backward) {
                for (front, node) in fronts.iter_mut().zip(&egress.nodes) {
                    for Choice { cost, rides } in labels.rounds(copy * core.stride() + node.index()) {
                        let time = cost + delay;
                        add_undominated(
                            front,
                            Arrival { time, weight: u64::from(time) + u64::from(rides) * penalty.0 },
                        );
                    }
                }
            }
            let end = u64::from(delay) + self.task.bound.0;
            for (destination, row) in lightest.chunks_mut(count).enumerate() {
                let mut least = (u64::MAX, u64::MAX);
                for way in &egress.ways[destination] {
                    for arrival in &fronts[way.position as usize] {
                        let time = u64::from(arrival.time) + u64::from(way.cost);
                        if time < end {
                            least = least.min((arrival.weight + u64::from(way.cost), time));
                        }
                    }
                }
                if least.1 < end {
                    row[departure] = [least.0, least.1].map(|since_first| Cost(since_first - u64::from(delay)));
                }
            }
        }
        Ok(lightest)
    }
}

/// Like [`costs_by_departure`](super::costs_by_departure), with a penalty for each ride.
pub fn lightest_by_departure(
    core: TransitCore<'_>,
    task: &Task<'_>,
    cch: &CchQuery,
    egress: &Egress,
    penalty: Cost,
    (first, step, count): (i64, u32, usize),
    stats: &mut Stats,
) -> Result<Vec<Weighed>, Error> {
    task.limits.check(egress.ways.len() * count * size_of::<Weighed>(), 0)?;
    let mut range = RangeSearch::new(core, task, cch, first..first + i64::from(step) * count as i64, stats)?;
    range.lightest(egress, penalty, step, count)
}
