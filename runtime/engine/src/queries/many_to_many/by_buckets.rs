//! Many-to-many by buckets on an overlay. Its arcs store no metres, so lengths are found by unpacking the arcs that
//! best routes take, each once for a search tree.

use super::{ManyToMany, Measure};
use crate::{
    engine::Stats,
    error::Error,
    index::{BACKWARD, Buckets, CchQuery, Cells, FORWARD, Meeting, Parent, SearchSpaces, Unpacker},
    metric::Node,
    search::{Hop, Lease, Path, Task},
    snap::Terminal,
};
use alloc::{sync::Arc, vec::Vec};
use core::sync::atomic::{
    AtomicU32,
    Ordering::{Acquire, Relaxed, Release},
};
use wayword_formats::{Cost, Meters, OverlayView, Ragged, State};

fn unmeasured(tree: &CchQuery) -> Vec<SharedMeasure> {
    tree.search_space().map(|_| SharedMeasure::default()).collect()
}

/// The upward searches from all destinations. Threads can share them.
#[derive(Default)]
pub struct SearchTrees {
    buckets: Buckets,
    /// Where the overlay lacks cells: each goal's node with its destination and its cost, by vertex.
    goals: Vec<(Node, usize, Cost)>,
    /// Empty unless routes are to be measured or unpacked.
    trees: Vec<CchQuery>,
    /// For each visit of each tree, the time and the length from there to its destination, once some row has needed them.
    measures: Vec<Vec<SharedMeasure>>,
}

/// Two threads may both fill it in, with the same values. A measure that does not fit is not kept.
#[derive(Default)]
struct SharedMeasure {
    /// One more than the time, or 0 while it is unknown.
    time: AtomicU32,
    millimeters: AtomicU32,
}

impl SharedMeasure {
    fn get(&self) -> Option<Measure> {
        let time = Cost(self.time.load(Acquire).checked_sub(1)?.into());
        Some(Measure { time, length: Meters { millis: self.millimeters.load(Relaxed).into() } })
    }

    fn set(&self, measure: Measure) {
        if let (Ok(time), Ok(millimeters)) = (u32::try_from(measure.time.0 + 1), u32::try_from(measure.length.millis)) {
            self.millimeters.store(millimeters, Relaxed);
            self.time.store(time, Release);
        }
    }
}

impl SearchTrees {
    /// `state` is as for [`CchQuery::run_in`]. `on_search` sees each destination's task and search.
    pub fn new(
        overlay: OverlayView<'_>,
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
        let mut in_cells = Vec::new();
        for destination in 0..goals.len() {
            let task = Task { first: &[], last: &goals[destination], ..*task };
            cch.run_in(overlay, state, &task, stats)?;
            spaces.add(destination, &cch);
            if overlay.lacks_cells() {
                let cells = Cells { overlay, task: &task, walk_state: state };
                in_cells.extend(task.last.iter().map(|goal| (cells.local(goal.node), destination, goal.cost)));
            }
            if keeps_trees {
                trees.push(cch.search_tree());
            }
            on_search(&task, &cch);
        }
        in_cells.sort_by_cached_key(|&(node, ..)| node.key());
        Ok(Self { buckets: spaces.into(), goals: in_cells, measures: trees.iter().map(unmeasured).collect(), trees })
    }

    /// Each destination that the search from an origin has reached without the overlay, with a cost.
    fn within_cells(&self, cch: &CchQuery) -> impl Iterator<Item = (usize, Cost)> {
        cch.in_cells(FORWARD).iter().flat_map(|&(node, cost)| {
            let from_here = &self.goals[self.goals.partition_point(|&(goal, ..)| goal < node)..];
            let here = from_here.iter().take_while(move |&&(goal, ..)| goal == node);
            here.map(move |&(_, destination, rest)| (destination, cost + rest))
        })
    }

    /// The least weight from the origin that `cch` has searched from to each of `count` destinations.
    pub fn costs(&self, cch: &CchQuery, count: usize) -> Vec<Cost> {
        let mut costs = self.buckets.costs(cch, count);
        self.within_cells(cch).for_each(|(destination, cost)| costs[destination] = cost.min(costs[destination]));
        costs
    }
}

pub struct ByBuckets<'t> {
    overlay: OverlayView<'t>,
    task: Task<'t>,
    goals: &'t Ragged<usize, Terminal>,
    backward: Arc<SearchTrees>,
    /// The search from the last origin.
    forward: Lease<'t, CchQuery>,
    seeds: Vec<Terminal>,
    meetings: Vec<Meeting>,
    /// The destinations whose best route from that origin passes no node of the overlay.
    within_cells: Vec<usize>,
    /// For each visit of the origin's tree, as in [`SearchTrees`].
    measures: Vec<SharedMeasure>,
    unpacker: Lease<'t, Unpacker>,
    hops: Vec<Hop>,
}

impl<'t> ByBuckets<'t> {
    pub fn new(
        overlay: OverlayView<'t>,
        task: Task<'t>,
        goals: &'t Ragged<usize, Terminal>,
        backward: Arc<SearchTrees>,
    ) -> Self {
        Self {
            overlay,
            task,
            goals,
            measures: Vec::new(),
            backward,
            forward: task.pool.lease(),
            seeds: Vec::new(),
            meetings: Vec::new(),
            within_cells: Vec::new(),
            unpacker: task.pool.lease(),
            hops: Vec::new(),
        }
    }

    /// The origin's tree comes after those of the destinations.
    fn shared_measure(&self, tree: usize, visit: usize) -> &SharedMeasure {
        &self.backward.measures.get(tree).unwrap_or(&self.measures)[visit]
    }

    fn measure_in(&mut self, tree: usize, visit: usize) -> Result<Measure, Error> {
        if let Some(known) = self.shared_measure(tree, visit).get() {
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
                    + Measure::of_hops(product, search.stub(source))
            }
            Parent::Visit(lower, arc) => {
                let below = self.measure_in(tree, lower)?;
                self.hops.clear();
                self.unpacker.unpack(&self.task.product.view.graph, self.overlay, &[arc], &mut self.hops)?;
                below + Measure::of_hops(product, &self.hops)
            }
        };
        self.shared_measure(tree, visit).set(measure);
        Ok(measure)
    }
}

impl ManyToMany for ByBuckets<'_> {
    fn search(&mut self, seeds: &[Terminal], stats: &mut Stats) -> Result<Vec<Cost>, Error> {
        self.forward.run(self.overlay, &Task { first: seeds, last: &[], ..self.task }, stats)?;
        let SearchTrees { buckets, trees, .. } = &*self.backward;
        if trees.is_empty() {
            return Ok(self.backward.costs(&self.forward, self.goals.len()));
        }
        self.meetings = buckets.scan(&self.forward, self.goals.len());
        self.within_cells.clear();
        for (destination, cost) in self.backward.within_cells(&self.forward) {
            if cost < self.meetings[destination].cost {
                self.meetings[destination].cost = cost;
                self.within_cells.push(destination);
            }
        }
        self.measures = unmeasured(&self.forward);
        self.seeds.splice(.., seeds.iter().copied());
        let below_bound =
            |meeting: &Meeting| if meeting.cost < self.task.bound { meeting.cost } else { Cost::INFINITE };
        Ok(self.meetings.iter().map(below_bound).collect())
    }

    fn path(&mut self, destination: usize, path: &mut Path) -> Result<(), Error> {
        if self.within_cells.contains(&destination) {
            let task = Task { first: &self.seeds, last: &self.goals[destination], ..self.task };
            let mut cch = task.pool.lease::<CchQuery>();
            cch.run(self.overlay, &task, &mut Stats::default())?;
            return cch.path(self.overlay, &task, path);
        }
        let [up, down] = self.meetings[destination].visits.map(|visit| visit as usize);
        let mut arcs = Vec::new();
        let first = self.forward.descend(self.overlay, up, FORWARD, &mut arcs)?;
        arcs.reverse();
        let last = self.backward.trees[destination].descend(self.overlay, down, BACKWARD, &mut arcs)?;
        path.source = self.seeds[first.terminal].access;
        path.target = self.goals[destination][last.terminal].access;
        path.hops.clear();
        path.hops.extend(self.forward.stub(first));
        self.unpacker.unpack(&self.task.product.view.graph, self.overlay, &arcs, &mut path.hops)?;
        path.hops.extend(self.backward.trees[destination].stub(last));
        Ok(())
    }

    fn measure(&mut self, destination: usize) -> Result<Measure, Error> {
        if self.within_cells.contains(&destination) {
            let mut path = Path::default();
            self.path(destination, &mut path)?;
            let product = self.task.product;
            let [first, last] = [path.source, path.target].map(|access| Measure::of_access(product, access));
            return Ok(first + Measure::of_hops(product, &path.hops) + last);
        }
        let [up, down] = self.meetings[destination].visits.map(|visit| visit as usize);
        Ok(self.measure_in(self.goals.len(), up)? + self.measure_in(destination, down)?)
    }
}
