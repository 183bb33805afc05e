//! Candidates for alternative routes: the best route by way of each ancestor of the two ends in the elimination tree.
//!
//! Those are the separators around and between the ends, so any other way must pass one of them (Bacherle, Bläsius and
//! Zündorf). Nodes with equal costs lie on one route, along a *plateau* that is a shortest path from either end, and a long
//! plateau marks a route without needless detours (Abraham, Delling, Goldberg and Werneck).

use super::{
    cch::{BACKWARD, CchQuery, FORWARD, Source, arcs_of},
    unpack::Unpacker,
};
use crate::{
    engine::Stats,
    error::Error,
    search::{Path, Task},
};
use alloc::vec::Vec;
use wayword_formats::{ArcId, Cost, OverlayView, Rank};

/// How one side reaches an ancestor.
#[derive(Clone, Copy)]
enum Way {
    /// By its upward search, as that visit.
    Up(usize),
    /// By that arc from the ancestor at that depth.
    Down(ArcId, usize),
}

#[derive(Clone, Copy)]
struct Ancestor {
    rank: Rank,
    /// By side.
    costs: [Cost; 2],
    ways: [Way; 2],
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub cost: Cost,
    pub plateau: Cost,
    /// The end of the query whose ancestor is the via node.
    end: usize,
    depth: usize,
}

#[derive(Default)]
pub struct ViaRoutes {
    /// By side.
    searches: [CchQuery; 2],
    /// For each end, by depth.
    ancestors: [Vec<Ancestor>; 2],
    arcs: Vec<ArcId>,
    unpacker: Unpacker,
}

impl ViaRoutes {
    /// One candidate for each cost below the task's bound, the least first.
    pub fn find(
        &mut self,
        overlay: OverlayView<'_>,
        task: &Task<'_>,
        stats: &mut Stats,
    ) -> Result<Vec<Candidate>, Error> {
        self.searches[FORWARD].run(overlay, &Task { last: &[], ..*task }, stats)?;
        self.searches[BACKWARD].run(overlay, &Task { first: &[], ..*task }, stats)?;
        let mut nodes = Vec::new();
        let mut shared = 0;
        for end in [FORWARD, BACKWARD] {
            self.list_ancestors(overlay, end);
            if end == BACKWARD {
                let [first, second] = &mut self.ancestors;
                shared = first.iter().zip(&*second).take_while(|(one, other)| one.rank == other.rank).count();
                second[..shared].copy_from_slice(&first[..shared]);
            }
            for depth in shared..self.ancestors[end].len() {
                let [before, after] = self.settle(overlay, end, depth);
                nodes.extend((before + after < task.bound).then_some((before + after, before, end, depth)));
            }
        }
        nodes.sort_unstable();
        let candidate = |route: &[(Cost, Cost, usize, usize)]| {
            let (cost, first, end, depth) = route[0];
            Candidate { cost, plateau: route[route.len() - 1].1 - first, end, depth }
        };
        Ok(nodes.chunk_by(|one, other| one.0 == other.0).map(candidate).collect())
    }

    fn list_ancestors(&mut self, overlay: OverlayView<'_>, end: usize) {
        let ancestors = &mut self.ancestors[end];
        ancestors.clear();
        let lowest = self.searches[end].search_space().next().map(|node| node.rank);
        let parent = |&rank: &Rank| overlay.nodes.at(rank).parent.some().filter(|&parent| parent > rank);
        let unreached = |rank| Ancestor { rank, costs: [Cost::INFINITE; 2], ways: [Way::Up(0); 2] };
        ancestors.extend(core::iter::successors(lowest, parent).map(unreached));
        ancestors.reverse();
        for side in [FORWARD, BACKWARD] {
            for (visit, node) in self.searches[side].search_space().enumerate() {
                let depth = overlay.nodes.at(node.rank).depth as usize;
                if let Some(ancestor) = ancestors.get_mut(depth).filter(|ancestor| ancestor.rank == node.rank) {
                    ancestor.costs[side] = [node.from_seeds, node.to_goals][side];
                    ancestor.ways[side] = Way::Up(visit);
                }
            }
        }
    }

    /// Computes an ancestor's distances from both ends. The ancestors above it must have theirs.
    fn settle(&mut self, overlay: OverlayView<'_>, end: usize, depth: usize) -> [Cost; 2] {
        let (above, [here, ..]) = self.ancestors[end].split_at_mut(depth) else { unreachable!("it is at that depth") };
        let node = overlay.nodes.at(here.rank);
        for side in [FORWARD, BACKWARD] {
            let span = arcs_of(node, || overlay.nodes.at(Rank(here.rank.0 + 1)), 1 - side);
            for (position, arc) in (span.start..).zip(overlay.arcs.range(span)) {
                let cost = above[arc.depth as usize].costs[side] + arc.length;
                if cost < here.costs[side] {
                    here.costs[side] = cost;
                    here.ways[side] = Way::Down(overlay.arc_ids().of(position, side == FORWARD), arc.depth as usize);
                }
            }
        }
        here.costs
    }

    /// Appends the arcs from a candidate to one end.
    fn trace(&mut self, overlay: OverlayView<'_>, candidate: Candidate, side: usize) -> Result<Source, Error> {
        let mut depth = candidate.depth;
        loop {
            match self.ancestors[candidate.end][depth].ways[side] {
                Way::Up(visit) => return self.searches[side].descend(overlay, visit, side, &mut self.arcs),
                Way::Down(arc, above) => {
                    self.arcs.push(arc);
                    depth = above;
                }
            }
        }
    }

    pub fn path(
        &mut self,
        overlay: OverlayView<'_>,
        task: &Task<'_>,
        candidate: Candidate,
        path: &mut Path,
    ) -> Result<(), Error> {
        self.arcs.clear();
        let first = self.trace(overlay, candidate, FORWARD)?;
        self.arcs.reverse();
        let last = self.trace(overlay, candidate, BACKWARD)?;
        path.source = task.first[first.terminal].access;
        path.target = task.last[last.terminal].access;
        path.hops.clear();
        path.hops.extend(self.searches[FORWARD].stub(first));
        self.unpacker.unpack(&task.product.view.graph, overlay, &self.arcs, &mut path.hops)?;
        path.hops.extend(self.searches[BACKWARD].stub(last));
        Ok(())
    }
}
