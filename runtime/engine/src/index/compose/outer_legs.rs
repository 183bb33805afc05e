//! The ways to the first ride and from the last, under a pattern that does more there than walk as it likes.
//!
//! The rounds then run on a wider pattern, with the composed distances at the two ends. Each journey that they find is
//! unpacked under the pattern itself, and the rounds give up if it does not match at that cost.

use super::{
    bases::Composer,
    composition::{Composition, Scope},
    corridor,
    street_graph::StreetGraph,
};
use crate::{
    direction::Direction,
    engine::Stats,
    error::Error,
    index::raptor::{Corridor, Entries, OuterLegs, TransitCore},
    metric::Node,
    search::{Dijkstra, Failure, Forward, Path, Task, Unguided, first_broken_rule},
    snap::Terminal,
};
use alloc::vec::Vec;
use wayword_formats::{CoreArc, Cost, VertexId};

pub struct ComposedLegs<'a> {
    composer: Composer<'a>,
    task: Task<'a>,
    /// By direction.
    compositions: [Composition<'a>; 2],
}

impl<'a> ComposedLegs<'a> {
    pub fn new(composer: &Composer<'a>, task: Task<'a>, stats: &mut Stats) -> Result<Self, Error> {
        let forward = Composition::new(composer, &task, Direction::Forward, Scope::Everything, stats)?;
        let backward = Composition::new(composer, &task, Direction::Backward, Scope::Everything, stats)?;
        Ok(Self { composer: composer.clone(), task, compositions: [forward, backward] })
    }

    /// A* from some terminals to the end of the query that lies in one direction. Also gives the terminal that it took.
    fn search(
        &mut self,
        direction: Direction,
        first: &[Terminal],
        bound: Cost,
        path: &mut Path,
        stats: &mut Stats,
    ) -> Result<Option<(Cost, usize)>, Error> {
        let last = if direction == Direction::Forward { self.task.last } else { self.task.first };
        let task = Task { first, last, bound, ..self.task };
        let space = StreetGraph { product: task.product, direction };
        let potential = &mut self.compositions[direction.opposite() as usize];
        let mut search = task.pool.lease::<Dijkstra>();
        let Some(arrival) = search.run(&task, &space, potential, &Unguided, stats)? else { return Ok(None) };
        let terminal = search.path(&task, arrival, path);
        if direction == Direction::Backward {
            path.hops.reverse();
            core::mem::swap(&mut path.source, &mut path.target);
        }
        Ok(Some((arrival.cost, terminal)))
    }
}

impl OuterLegs for ComposedLegs<'_> {
    fn without_rides(&mut self, path: &mut Path, stats: &mut Stats) -> Result<Option<Cost>, Error> {
        Ok(self.search(Direction::Forward, self.task.first, self.task.bound, path, stats)?.map(|(cost, _)| cost))
    }

    fn find_entries(&self, core: TransitCore<'_>, direction: Direction, bound: Cost, arcs: &mut Vec<CoreArc>) {
        let mut entries = Entries::new(core, direction, bound, arcs);
        let on_foot = self.compositions[direction as usize].on_foot(|stretch| match direction {
            Direction::Forward => stretch.is_before_ride,
            Direction::Backward => stretch.is_after_ride,
        });
        let mut least = self.task.pool.lease::<Vec<u32>>();
        on_foot.for_each(|potential| entries.add_least(potential.search_space(), &mut least));
        entries.add_stops(&self.task);
    }

    fn access(
        &mut self,
        doors: &[Terminal],
        bound: Cost,
        leg: &mut Path,
        stats: &mut Stats,
    ) -> Result<VertexId, Failure> {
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
        let (_, door) = self.search(Direction::Backward, &first, bound, leg, stats)?.ok_or(Failure::GaveUp)?;
        Ok(first[door].node.vertex)
    }

    fn egress(
        &mut self,
        so_far: &Path,
        exit: VertexId,
        bound: Cost,
        leg: &mut Path,
        stats: &mut Stats,
    ) -> Result<(), Failure> {
        let state = so_far.state_after_hops(self.task.product).ok_or(Failure::GaveUp)?;
        let first = [Terminal::at(Node { vertex: exit, state })];
        self.search(Direction::Forward, &first, bound, leg, stats)?.map(|_| ()).ok_or(Failure::GaveUp)
    }

    fn search_within(
        &mut self,
        corridor: &Corridor,
        space: &Forward<'_>,
        path: &mut Path,
        stats: &mut Stats,
    ) -> Result<Option<Cost>, Failure> {
        let cost = corridor::search(&self.composer, &self.task, corridor, space, path, stats)?;
        // The heap search does not know the rules for changes.
        let breaks_a_rule = cost.is_some() && first_broken_rule(self.task.product.view, path).is_some();
        if breaks_a_rule { Err(Failure::GaveUp) } else { Ok(cost) }
    }
}
