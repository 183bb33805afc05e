//! The CCH query: search up the elimination tree from both ends, with no heap, then unpack.
//!
//! Some best route climbs by arcs to its highest node and descends from there, and every arc joins a node to one of
//! its ancestors (Dibbelt, Strasser and Wagner, customizable contraction hierarchies). Nodes are (vertex, state)
//! pairs, so each arc is one chunk of the pattern and leads to its own end state.
//!
//! Tentative costs are indexed by depth. That is safe with many ends because they are taken in postorder: a branch is
//! finished and its slots cleared before the next one uses them, and the slots above their fork are rightly shared.

use super::{
    cells::{CellSearch, Cells, Found},
    unpack::Unpacker,
};
use crate::{
    direction::Direction,
    engine::Stats,
    error::{Error, damaged},
    metric::Node,
    search::{Hop, Path, Task},
    snap::Access,
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{Arc, ArcId, Cost, EdgeId, OverlayView, Rank, State, TreeNode};

pub const FORWARD: usize = 0;
pub const BACKWARD: usize = 1;
/// The label of an unreached node. Two such labels add up without overflow.
const UNREACHED: u64 = (u64::MAX >> 1) & !Arc::DEPTH_MASK;

/// Where an upward search begins.
#[derive(Clone, Copy)]
pub struct Source {
    rank: Rank,
    side: usize,
    cost: Cost,
    /// Its position among the task's terminals on that side.
    pub terminal: usize,
    /// The hops between the terminal and the overlay, among the query's stubs.
    stub: [u32; 2],
}

pub enum Parent {
    Source(Source),
    /// A lower visit, and the arc from there.
    Visit(usize, ArcId),
}

/// A node that either side has reached.
#[derive(Clone, Copy)]
struct Visit {
    rank: Rank,
    /// For each side, the cost in the high bits and the parent in the low bits. The sources are numbered first as
    /// parents, and the visits after them.
    labels: [u64; 2],
}

/// A node of the search space. A cost that is not below the best route's may be too high.
#[derive(Clone, Copy)]
pub struct Reached {
    pub rank: Rank,
    pub from_seeds: Cost,
    pub to_goals: Cost,
}

#[derive(Clone, Copy)]
enum Meeting {
    Visit(usize),
    /// A route that passes no node of the overlay, with its stub.
    Outside(Access, Access, [u32; 2]),
}

/// The memory of overlay queries. It grows with the tree's height, not with the map.
#[derive(Default)]
pub struct CchQuery {
    sources: Vec<Source>,
    /// Each in the order of travel.
    stubs: Vec<Hop>,
    /// For each side, what a search of cells has reached.
    in_cells: [Vec<(Node, Cost)>; 2],
    /// For each side and depth, a tentative label, packed as in [`Visit`]. All are unreached between queries.
    labels: [Vec<u64>; 2],
    is_clean: bool,
    visits: Vec<Visit>,
    meeting: Option<Meeting>,
    /// The route's arcs.
    arcs: Vec<ArcId>,
    unpacker: Unpacker,
}

/// The positions of a node's arcs on one side. `next` gives the node of the next rank.
#[inline(always)]
pub(super) fn arcs_of(node: TreeNode, next: impl FnOnce() -> TreeNode, side: usize) -> Range<usize> {
    node.arcs(side != FORWARD, next)
}

impl CchQuery {
    /// The best cost below the task's bound.
    pub fn run(&mut self, overlay: OverlayView<'_>, task: &Task<'_>, stats: &mut Stats) -> Result<Option<Cost>, Error> {
        self.run_in(overlay, None, task, stats)
    }

    /// Like [`Self::run`]. With `state`, the overlay is another pattern's, and that state stands for all of the task's.
    pub fn run_in(
        &mut self,
        overlay: OverlayView<'_>,
        state: Option<State>,
        task: &Task<'_>,
        stats: &mut Stats,
    ) -> Result<Option<Cost>, Error> {
        self.meeting = None;
        self.sources.clear();
        self.stubs.clear();
        self.in_cells.iter_mut().for_each(Vec::clear);
        let bound = match overlay.lacks_cells() {
            true => self.search_cells(Cells { overlay, task, walk_state: state }, stats)?,
            false => self.find_sources(overlay, state, task),
        };
        self.sources.sort_unstable_by_key(|source| (source.rank, source.terminal));
        let of_shortened = overlay.shortened.map_or(0, |shortened| shortened.arcs.depth_limit());
        let height = (overlay.height.to_native() as usize).min(Arc::DEPTH_MASK as usize);
        let height = height.max(overlay.arcs.depth_limit()).max(of_shortened);
        for labels in &mut self.labels {
            if !self.is_clean || labels.len() < height {
                labels.clear();
                labels.resize(height, UNREACHED);
            }
        }
        self.is_clean = false;
        let best = match overlay.shortened {
            Some(_) => self.search_upwards::<true>(overlay, bound)?,
            None => self.search_upwards::<false>(overlay, bound)?,
        };
        debug_assert!(self.visits.is_sorted_by(|a, b| a.rank < b.rank), "the tree is searched in postorder");
        self.is_clean = true;
        stats.settled += self.visits.len() as u64;
        stats.touched = stats.touched.max(stats.settled);
        task.limits.check(size_of_val(&self.visits[..]) + 2 * height * size_of::<u64>(), stats.settled)?;
        Ok(self.meeting.map(|_| best))
    }

    /// The overlay holds only nodes that some edge enters, so any other seed takes its first edge here.
    fn find_sources(&mut self, overlay: OverlayView<'_>, state: Option<State>, task: &Task<'_>) -> Cost {
        let mut bound = task.bound;
        let mut add = |node: Node, side, cost, terminal, edge: Option<EdgeId>| {
            let rank = overlay.ranks.find(node.vertex, state.unwrap_or(node.state));
            let first = self.stubs.len() as u32;
            self.stubs.extend(edge.map(Hop::Edge));
            let stub = [first, self.stubs.len() as u32];
            self.sources.extend(rank.map(|rank| Source { rank, side, cost, terminal, stub }));
            rank.is_some()
        };
        for (number, goal) in task.last.iter().enumerate() {
            add(goal.node, BACKWARD, goal.cost, number, None);
        }
        for (number, seed) in task.first.iter().enumerate() {
            if add(seed.node, FORWARD, seed.cost, number, None) {
                continue;
            }
            task.product.arcs_from(seed.node, |id, edge, head| {
                add(head, FORWARD, seed.cost + edge.cost(), number, Some(id));
            });
            for goal in task.finishes(seed.node) {
                if seed.cost + goal.cost < bound {
                    self.meeting = Some(Meeting::Outside(seed.access, goal.access, [0; 2]));
                    bound = seed.cost + goal.cost;
                }
            }
        }
        bound
    }

    /// Finds the sources by a search from each end, and returns the cost of any route that stays in a cell.
    fn search_cells(&mut self, cells: Cells<'_>, stats: &mut Stats) -> Result<Cost, Error> {
        let task = cells.task;
        let mut best = task.bound;
        for (direction, seeds) in [(Direction::Forward, task.first), (Direction::Backward, task.last)] {
            let side = direction as usize;
            let goals = if side == FORWARD { task.last } else { &[] };
            let request = CellSearch { direction, seeds, bound: best, has_rides: false };
            cells.search(&request, stats, &mut |Found { node, cost, rank }, trace| {
                self.in_cells[side].push((node, cost));
                let mut add_stub = || {
                    let first = self.stubs.len();
                    let terminal = trace(&mut self.stubs);
                    if side == FORWARD {
                        self.stubs[first..].reverse();
                    }
                    (terminal, [first as u32, self.stubs.len() as u32])
                };
                if let Some(rank) = rank {
                    let (terminal, stub) = add_stub();
                    self.sources.push(Source { rank, side, cost, terminal, stub });
                }
                for goal in goals.iter().filter(|goal| goal.node.vertex == node.vertex) {
                    if cells.local(goal.node) == node && cost + goal.cost < best {
                        let (terminal, stub) = add_stub();
                        self.meeting = Some(Meeting::Outside(seeds[terminal].access, goal.access, stub));
                        best = cost + goal.cost;
                    }
                }
                cost < best
            })?;
        }
        Ok(best)
    }

    /// The nodes that one side of the last `run` reached without the overlay. There are none unless that lacks cells.
    pub fn in_cells(&self, side: usize) -> &[(Node, Cost)] {
        &self.in_cells[side]
    }

    /// The hops between a source and its terminal.
    pub fn stub(&self, source: Source) -> &[Hop] {
        &self.stubs[source.stub[0] as usize..source.stub[1] as usize]
    }

    /// Most queries have no shortened arcs, and a mere test for them slows this loop by a tenth.
    fn search_upwards<const HAS_SHORTENED: bool>(
        &mut self,
        overlay: OverlayView<'_>,
        bound: Cost,
    ) -> Result<Cost, Error> {
        let mut best = bound.0.min(UNREACHED >> Arc::DEPTH_BITS) << Arc::DEPTH_BITS;
        let mut next_source = 0;
        let mut rank = Rank::NONE;
        let mut nodes = overlay.nodes.reader();
        let relax = overlay.arcs.relaxer();
        self.visits.clear();
        loop {
            // A source of lower rank than the next node lies in that node's subtree, so the climb comes back to the node.
            rank = self.sources.get(next_source).map_or(rank, |source| rank.min(source.rank));
            if rank == Rank::NONE {
                return Ok(Cost(best >> Arc::DEPTH_BITS));
            }
            let node = nodes(rank);
            let mut reached = [FORWARD, BACKWARD]
                .map(|side| core::mem::replace(&mut self.labels[side][node.depth as usize], UNREACHED));
            while let Some(source) = self.sources.get(next_source).filter(|source| source.rank == rank) {
                reached[source.side] = reached[source.side].min(source.cost.0 << Arc::DEPTH_BITS | next_source as u64);
                next_source += 1;
            }
            let costs = reached.map(|label| label & !Arc::DEPTH_MASK);
            if costs[FORWARD].min(costs[BACKWARD]) < best {
                let number = (self.sources.len() + self.visits.len()) as u64;
                if number > Arc::DEPTH_MASK {
                    return Err(Error::Limit { what: "overlay work", limit: Arc::DEPTH_MASK });
                }
                if costs[FORWARD] + costs[BACKWARD] < best {
                    best = costs[FORWARD] + costs[BACKWARD];
                    self.meeting = Some(Meeting::Visit(self.visits.len()));
                }
                self.visits.push(Visit { rank, labels: reached });
                for (side, labels) in self.labels.iter_mut().enumerate().filter(|&(side, _)| costs[side] < best) {
                    let base = costs[side] | number;
                    relax(arcs_of(node, || nodes(Rank(rank.0 + 1)), side), base, labels);
                    if HAS_SHORTENED
                        && let Some(shortened) = overlay.shortened
                        && let Some(span) = shortened.span(rank, side == BACKWARD)
                    {
                        shortened.arcs.relaxer()(span, base, labels);
                    }
                }
            } else if bound < Cost::INFINITE && next_source == self.sources.len() && self.has_died_out(node.depth, best)
            {
                return Ok(Cost(best >> Arc::DEPTH_BITS));
            }
            if node.parent <= rank {
                return Err(damaged());
            }
            rank = node.parent;
        }
    }

    /// Whether no ancestor above `depth` has a label below `best`. If so, it clears their labels. A search within a small
    /// bound then need not climb on to the root.
    fn has_died_out(&mut self, depth: u32, best: u64) -> bool {
        let above = ..depth as usize;
        let is_over = depth.is_multiple_of(8)
            && self.labels.iter().all(|labels| labels[above].iter().rev().all(|&label| label >= best));
        if is_over {
            self.labels.iter_mut().for_each(|labels| labels[above].fill(UNREACHED));
        }
        is_over
    }

    /// The nodes that the last `run` passed.
    pub fn search_space(&self) -> impl Iterator<Item = Reached> {
        self.visits.iter().map(|visit| {
            let [from_seeds, to_goals] = visit.labels.map(|label| Cost(label >> Arc::DEPTH_BITS));
            Reached { rank: visit.rank, from_seeds, to_goals }
        })
    }

    /// A copy of the search tree of the last `run`, without the working memory.
    pub fn search_tree(&self) -> Self {
        Self {
            sources: self.sources.clone(),
            stubs: self.stubs.clone(),
            visits: self.visits.clone(),
            ..Self::default()
        }
    }

    /// How one side has reached a visit.
    #[inline]
    pub fn parent(&self, overlay: OverlayView<'_>, at: usize, side: usize) -> Result<Parent, Error> {
        let mut nodes = overlay.nodes.reader();
        let visit = self.visits[at];
        let from = (visit.labels[side] & Arc::DEPTH_MASK) as usize;
        let Some(lower) = from.checked_sub(self.sources.len()) else { return Ok(Parent::Source(self.sources[from])) };
        let depth = nodes(visit.rank).depth;
        let below = self.visits[lower].rank;
        if let Some(id) = overlay.shortened_arc(below, side == BACKWARD, depth).filter(|_| lower < at) {
            return Ok(Parent::Visit(lower, id));
        }
        let arcs = arcs_of(nodes(below), || nodes(Rank(below.0 + 1)), side);
        let offset = overlay.arcs.range(arcs.clone()).position(|arc| arc.depth == depth).filter(|_| lower < at);
        Ok(Parent::Visit(lower, overlay.arc_ids().of(arcs.start + offset.ok_or_else(damaged)?, side == BACKWARD)))
    }

    /// Appends the arcs from a visit down to its source on one side.
    pub fn descend(
        &self,
        overlay: OverlayView<'_>,
        mut at: usize,
        side: usize,
        found: &mut Vec<ArcId>,
    ) -> Result<Source, Error> {
        loop {
            match self.parent(overlay, at, side)? {
                Parent::Source(source) => return Ok(source),
                Parent::Visit(lower, arc) => {
                    found.push(arc);
                    at = lower;
                }
            }
        }
    }

    /// Whether the route of the last `path` has a shortened arc.
    pub fn is_shortened(&self, overlay: OverlayView<'_>) -> bool {
        self.arcs.iter().any(|&arc| arc >= overlay.first_shortened_id())
    }

    /// The route that the last `run` found.
    pub fn path(&mut self, overlay: OverlayView<'_>, task: &Task<'_>, path: &mut Path) -> Result<(), Error> {
        path.hops.clear();
        self.arcs.clear();
        let top = match self.meeting.ok_or_else(damaged)? {
            Meeting::Visit(top) => top,
            Meeting::Outside(source, target, [first, end]) => {
                path.hops.extend(&self.stubs[first as usize..end as usize]);
                path.source = source;
                path.target = target;
                return Ok(());
            }
        };
        let mut arcs = core::mem::take(&mut self.arcs);
        let first = self.descend(overlay, top, FORWARD, &mut arcs)?;
        arcs.reverse();
        let last = self.descend(overlay, top, BACKWARD, &mut arcs)?;
        self.arcs = arcs;
        path.source = task.first[first.terminal].access;
        path.target = task.last[last.terminal].access;
        path.hops.extend(self.stub(first));
        self.unpacker.unpack(&task.product.view.graph, overlay, &self.arcs, &mut path.hops)?;
        path.hops.extend(self.stub(last));
        Ok(())
    }
}
