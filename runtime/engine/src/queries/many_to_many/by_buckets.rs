//! Many-to-many by buckets on an overlay. Its arcs store no metres, so lengths are found by unpacking the arcs that
//! best routes take, each once for a search tree.

use super::{ManyToMany, Measure};
use crate::{
    engine::Stats,
    error::Error,
    index::{BACKWARD, Buckets, CchQuery, FORWARD, Meeting, Parent, SearchSpaces, Unpacker},
    search::{Hop, Lease, Path, Task},
    snap::Terminal,
};
use alloc::{sync::Arc, vec, vec::Vec};
use wayword_formats::{ArchivedOverlay, Cost, Ragged, State};

/// The upward searches from all destinations. Threads can share them.
#[derive(Default)]
pub struct SearchTrees {
    pub buckets: Buckets,
    /// Empty unless routes are to be measured or unpacked.
    trees: Vec<CchQuery>,
}

impl SearchTrees {
    /// `state` is as for [`CchQuery::run_in`]. `on_search` sees each destination's task and search.
    pub fn new(
        overlay: &ArchivedOverlay,
        state: Option<State>,
        task: &Task<'_>,
        goals: &Ragged<usize, Terminal>,
        keeps_trees: bool,
        stats: &mut Stats,
        mut on_search: impl FnMut(&Task<'_>, &CchQuery),
    ) -> Result<Self, Error> {
        let mut cch = task.pool.lease::<CchQuery>();
        let mut spaces = SearchSpaces::default();
        let mut trees = Vec::new();
        for destination in 0..goals.len() {
            let task = Task { first: &[], last: &goals[destination], ..*task };
            cch.run_in(overlay, state, &task, stats)?;
            spaces.add(destination, &cch);
            if keeps_trees {
                trees.push(cch.search_tree());
            }
            on_search(&task, &cch);
        }
        Ok(Self { buckets: spaces.into(), trees })
    }
}

pub struct ByBuckets<'t> {
    overlay: &'t ArchivedOverlay,
    task: Task<'t>,
    goals: &'t Ragged<usize, Terminal>,
    backward: Arc<SearchTrees>,
    /// The search from the last origin.
    forward: Lease<'t, CchQuery>,
    seeds: Vec<Terminal>,
    meetings: Vec<Meeting>,
    /// For each destination's tree and then the origin's, the time and length from the tree's terminal to each visited
    /// node. They are filled in on demand.
    measures: Vec<Vec<Option<Measure>>>,
    unpacker: Lease<'t, Unpacker>,
    hops: Vec<Hop>,
}

impl<'t> ByBuckets<'t> {
    pub fn new(
        overlay: &'t ArchivedOverlay,
        task: Task<'t>,
        goals: &'t Ragged<usize, Terminal>,
        backward: Arc<SearchTrees>,
    ) -> Self {
        Self {
            overlay,
            task,
            goals,
            measures: vec![Vec::new(); backward.trees.len() + 1],
            backward,
            forward: task.pool.lease(),
            seeds: Vec::new(),
            meetings: Vec::new(),
            unpacker: task.pool.lease(),
            hops: Vec::new(),
        }
    }

    fn measure_in(&mut self, tree: usize, visit: usize) -> Result<Measure, Error> {
        if let Some(&Some(known)) = self.measures[tree].get(visit) {
            return Ok(known);
        }
        let product = self.task.product;
        let (search, side, terminals) = match self.backward.trees.get(tree) {
            Some(search) => (search, BACKWARD, &self.goals[tree]),
            None => (&*self.forward, FORWARD, &self.seeds[..]),
        };
        let measure = match search.parent(self.overlay, visit, side)? {
            Parent::Source(source) => {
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
        let measures = &mut self.measures[tree];
        measures.resize(measures.len().max(visit + 1), None);
        Ok(*measures[visit].insert(measure))
    }
}

impl ManyToMany for ByBuckets<'_> {
    fn search(&mut self, seeds: &[Terminal], stats: &mut Stats) -> Result<Vec<Cost>, Error> {
        self.forward.run(self.overlay, &Task { first: seeds, last: &[], ..self.task }, stats)?;
        let SearchTrees { buckets, trees } = &*self.backward;
        if trees.is_empty() {
            return Ok(buckets.costs(&self.forward, self.goals.len()));
        }
        self.meetings = buckets.scan(&self.forward, self.goals.len());
        self.measures[trees.len()].clear();
        self.seeds.splice(.., seeds.iter().copied());
        let below_bound =
            |meeting: &Meeting| if meeting.cost < self.task.bound { meeting.cost } else { Cost::INFINITE };
        Ok(self.meetings.iter().map(below_bound).collect())
    }

    fn path(&mut self, destination: usize, path: &mut Path) -> Result<(), Error> {
        let [up, down] = self.meetings[destination].visits.map(|visit| visit as usize);
        let mut arcs = Vec::new();
        let first = self.forward.descend(self.overlay, up, FORWARD, &mut arcs)?;
        arcs.reverse();
        let last = self.backward.trees[destination].descend(self.overlay, down, BACKWARD, &mut arcs)?;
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
