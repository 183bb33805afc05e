//! The access to the first ride and the egress from the last, under a pattern that asks for more there than free walking.
//!
//! RAPTOR then runs on a wider pattern, with the composed distances at the two ends. Each journey that it finds is
//! unpacked under the pattern itself, and RAPTOR gives up if the journey does not match at that cost.

use super::{
    bases::Composer,
    composition::{Composition, Scope},
    street_graph::StreetGraph,
};
use crate::{
    direction::Direction,
    engine::Stats,
    error::Error,
    index::raptor::{Entries, TransitCore},
    metric::Node,
    search::{Dijkstra, Failure, Output, Path, Task, Unguided},
    snap::Terminal,
};
use alloc::vec::Vec;
use wayword_formats::{CoreArc, Cost, VertexId};

pub struct ComposedLegs<'a> {
    pub(super) composer: Composer<'a>,
    pub(super) task: Task<'a>,
    /// By direction.
    compositions: [Composition<'a>; 2],
}

impl<'a> ComposedLegs<'a> {
    pub fn new(composer: &Composer<'a>, task: Task<'a>, stats: &mut Stats) -> Result<Self, Error> {
        let forward = Composition::new(composer, &task, Direction::Forward, Scope::Everything, stats)?;
        let backward = Composition::new(composer, &task, Direction::Backward, Scope::Everything, stats)?;
        Ok(Self { composer: composer.clone(), task, compositions: [forward, backward] })
    }

    /// A* from `first` to the end of the query that lies in `direction`. Gives the cost, and which of `first` it used.
    fn search(
        &mut self,
        direction: Direction,
        first: &[Terminal],
        bound: Cost,
        out: &mut Output<'_>,
    ) -> Result<Option<(Cost, usize)>, Error> {
        let last = if direction == Direction::Forward { self.task.last } else { self.task.first };
        let task = Task { first, last, bound, ..self.task };
        let space = StreetGraph { product: task.product, direction };
        let potential = &mut self.compositions[direction.opposite() as usize];
        let mut search = task.pool.lease::<Dijkstra>();
        let Some(arrival) = search.run(&task, &space, potential, &Unguided, out.stats)? else { return Ok(None) };
        let terminal = search.path(&task, arrival, out.path);
        if direction == Direction::Backward {
            out.path.hops.reverse();
            core::mem::swap(&mut out.path.source, &mut out.path.target);
        }
        Ok(Some((arrival.cost, terminal)))
    }

    /// The best route that takes no ride.
    pub fn without_rides(&mut self, out: &mut Output<'_>) -> Result<Option<Cost>, Error> {
        Ok(self.search(Direction::Forward, self.task.first, self.task.bound, out)?.map(|(cost, _)| cost))
    }

    /// Fills `arcs` with the core nodes at which a pass starts, at costs below `bound`.
    pub fn find_entries(&self, core: TransitCore<'_>, direction: Direction, bound: Cost, arcs: &mut Vec<CoreArc>) {
        let mut entries = Entries::new(core, direction, bound, arcs);
        let on_foot = self.compositions[direction as usize].on_foot(|stretch| match direction {
            Direction::Forward => stretch.is_before_ride,
            Direction::Backward => stretch.is_after_ride,
        });
        let mut least = self.task.pool.lease::<Vec<u32>>();
        for part in on_foot {
            part.potential.iter().for_each(|potential| entries.add_least(potential.search_space(), &mut least));
            entries.add_stops_in_cells(&self.task, &part.in_cells);
        }
        entries.add_stops(&self.task);
    }

    /// Finds the way from the source to one of `doors` below `bound`, and returns that door.
    pub fn access(&mut self, doors: &[Terminal], bound: Cost, leg: &mut Output<'_>) -> Result<VertexId, Failure> {
        let before_ride = self.composer.stretches.list.iter().filter(|stretch| stretch.is_before_ride);
        let automaton = self.task.product.automaton;
        let graph = self.task.product.view.graph;
        let mut first = Vec::new();
        for &state in before_ride.flat_map(|stretch| &stretch.states) {
            let can_board = |door: &&Terminal| {
                let mut classes = graph.edges_from(door.node.vertex).map(|(_, edge)| edge.class);
                classes.any(|class| {
                    self.task.product.view.alphabet.action(class).is_of_a_ride()
                        && automaton.step(state, class).is_some()
                })
            };
            first.extend(doors.iter().filter(can_board).map(|door| Terminal::at(Node { state, ..door.node })));
        }
        let (_, door) = self.search(Direction::Backward, &first, bound, leg)?.ok_or(Failure::GaveUp)?;
        Ok(first[door].node.vertex)
    }

    /// Finds the way to the target from the exit at which `so_far` ends.
    pub fn egress(&mut self, so_far: &Path, exit: VertexId, bound: Cost, leg: &mut Output<'_>) -> Result<(), Failure> {
        let state = so_far.state_after_hops(self.task.product).ok_or(Failure::GaveUp)?;
        let first = [Terminal::at(Node { vertex: exit, state })];
        self.search(Direction::Forward, &first, bound, leg)?.map(|_| ()).ok_or(Failure::GaveUp)
    }
}
