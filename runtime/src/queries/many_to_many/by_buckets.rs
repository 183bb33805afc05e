//! On an overlay. Arcs have no lengths in metres, so those are summed over the arcs that best routes take, each once in a tree.

use super::{ManyToMany, Measure};
use crate::{
    engine::Stats,
    error::Error,
    index::{BACKWARD, Buckets, CchQuery, FORWARD, Meeting, Parent, SearchSpaces, Unpacker},
    search::{Hop, Lease, Path, Task},
    snap::Terminal,
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedOverlay, Cost, Ragged};

/// One upward search.
#[derive(Default)]
struct Tree {
    search: CchQuery,
    /// From the terminal to each visit, once that has been asked.
    measures: Vec<Option<Measure>>,
}

pub struct ByBuckets<'t> {
    overlay: &'t ArchivedOverlay,
    task: Task<'t>,
    goals: &'t Ragged<usize, Terminal>,
    buckets: Buckets,
    /// Each destination's, and last the origin's.
    trees: Vec<Tree>,
    seeds: Vec<Terminal>,
    meetings: Vec<Meeting>,
    cch: Lease<'t, CchQuery>,
    unpacker: Lease<'t, Unpacker>,
    hops: Vec<Hop>,
}

impl<'t> ByBuckets<'t> {
    pub fn new(
        overlay: &'t ArchivedOverlay,
        task: Task<'t>,
        goals: &'t Ragged<usize, Terminal>,
        stats: &mut Stats,
    ) -> Result<Self, Error> {
        let mut cch = task.pool.lease::<CchQuery>();
        let mut spaces = SearchSpaces::default();
        let mut trees = Vec::with_capacity(goals.len() + 1);
        for destination in 0..goals.len() {
            cch.run(overlay, &Task { first: &[], last: &goals[destination], ..task }, stats)?;
            spaces.add(destination, &cch);
            trees.push(Tree { search: cch.search_tree(), measures: Vec::new() });
        }
        trees.push(Tree::default());
        Ok(Self {
            overlay,
            task,
            goals,
            buckets: spaces.into(),
            trees,
            seeds: Vec::new(),
            meetings: Vec::new(),
            cch,
            unpacker: task.pool.lease(),
            hops: Vec::new(),
        })
    }

    fn measure_in(&mut self, tree: usize, visit: usize) -> Result<Measure, Error> {
        if let Some(&Some(known)) = self.trees[tree].measures.get(visit) {
            return Ok(known);
        }
        let product = self.task.product;
        let side = if tree == self.goals.len() { FORWARD } else { BACKWARD };
        let measure = match self.trees[tree].search.parent(self.overlay, visit, side)? {
            Parent::Source(source) => {
                let terminals = if side == FORWARD { &self.seeds[..] } else { &self.goals[tree] };
                Measure::of_access(product, terminals[source.terminal].access)
                    + Measure::of_hops(product, source.edge.map(Hop::Edge).as_slice())
            }
            Parent::Visit(lower, arc) => {
                let below = self.measure_in(tree, lower)?;
                self.hops.clear();
                self.unpacker.unpack(self.overlay, &[arc], &mut self.hops)?;
                below + Measure::of_hops(product, &self.hops)
            }
        };
        let measures = &mut self.trees[tree].measures;
        measures.resize(measures.len().max(visit + 1), None);
        Ok(*measures[visit].insert(measure))
    }
}

impl ManyToMany for ByBuckets<'_> {
    fn search(&mut self, seeds: &[Terminal], stats: &mut Stats) -> Result<Vec<Cost>, Error> {
        self.cch.run(self.overlay, &Task { first: seeds, last: &[], ..self.task }, stats)?;
        self.meetings = self.buckets.scan(&self.cch, self.goals.len());
        self.trees[self.goals.len()] = Tree { search: self.cch.search_tree(), measures: Vec::new() };
        self.seeds.splice(.., seeds.iter().copied());
        Ok(self
            .meetings
            .iter()
            .map(|meeting| if meeting.cost < self.task.bound { meeting.cost } else { Cost::INFINITE })
            .collect())
    }

    fn path(&mut self, destination: usize, path: &mut Path) -> Result<(), Error> {
        let [up, down] = self.meetings[destination].visits.map(|visit| visit as usize);
        let mut arcs = Vec::new();
        let first = self.trees[self.goals.len()].search.descend(self.overlay, up, FORWARD, &mut arcs)?;
        arcs.reverse();
        let last = self.trees[destination].search.descend(self.overlay, down, BACKWARD, &mut arcs)?;
        path.source = self.seeds[first.terminal].access;
        path.target = self.goals[destination][last.terminal].access;
        path.hops.splice(.., first.edge.map(Hop::Edge));
        self.unpacker.unpack(self.overlay, &arcs, &mut path.hops)
    }

    fn measure(&mut self, destination: usize) -> Result<Measure, Error> {
        let [up, down] = self.meetings[destination].visits.map(|visit| visit as usize);
        Ok(self.measure_in(self.goals.len(), up)? + self.measure_in(destination, down)?)
    }
}
