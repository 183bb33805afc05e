//! Customization: gives every arc of a topology its length under a metric, in two sweeps of the elimination tree.
//!
//! Upwards, an arc becomes the best path over lower nodes (basic customization). Downwards, it becomes the best path
//! of all (perfect customization); an arc that this improves is on no shortest path and is dropped. Each node writes
//! only its own arcs and reads those of finished nodes, so separate branches run in parallel and the result does not
//! depend on the schedule.

use super::{
    DOWN, Shortcut, UP,
    topology::{Pair, Topology},
    tree::subtree_sizes,
};
use crate::threads::Threads;
use alloc::{vec, vec::Vec};
use core::{
    ops::Range,
    sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed},
};
use wayword_formats::{Cost, Id, Ragged, Rank, ids};

pub const INFINITE: u64 = Cost::INFINITE.0;
/// Subtrees up to this many nodes are one job.
const GRAIN: u32 = 64;

/// Nodes of the elimination tree that one thread customizes, the lowest first.
pub type Job = Vec<Rank>;

pub struct Lengths {
    pub topology: Topology,
    /// For each arc, `UP` and `DOWN`. Atomic only to be shared: no two threads touch one at the same time.
    lengths: Vec<[AtomicU64; 2]>,
    /// For each arc, the depth of its upper end.
    depths: Vec<u32>,
    height: usize,
    /// For each arc, a bit for each direction that is worth keeping.
    kept: Vec<AtomicU8>,
}

/// Lengths to and from a node's ancestors, by their depth.
type ByDepth = Vec<[u64; 2]>;

/// In postorder a node's last child is just before it, and each other child just before the next one's subtree.
fn children(sizes: &[u32], node: usize) -> impl Iterator<Item = usize> + Clone {
    let first = node + 1 - sizes[node] as usize;
    let before = move |end: usize| (end > first).then(|| end - 1);
    core::iter::successors(before(node), move |&child| before(child + 1 - sizes[child] as usize))
}

/// Rounds of jobs for a tree in postorder, from the leaves up. A job needs only jobs of earlier rounds.
pub fn schedule(parents: &[Rank]) -> Vec<Vec<Job>> {
    let sizes = subtree_sizes(parents);
    let mut rounds = vec![Vec::new()];
    let mut jobs = vec![(0, 0); sizes.len()];
    let is_heavy = |node: &usize| sizes[*node] > GRAIN;
    for node in 0..sizes.len() {
        if !is_heavy(&node) {
            if parents[node].some().is_none_or(|parent| is_heavy(&parent.index())) {
                rounds[0].push((node + 1 - sizes[node] as usize..=node).map(Rank::new).collect());
            }
            continue;
        }
        let below: Vec<(usize, usize)> = children(&sizes, node).filter(is_heavy).map(|child| jobs[child]).collect();
        jobs[node] = if let [chain] = below[..] {
            chain
        } else {
            let round = below.iter().map(|&(round, _)| round).max().unwrap_or(0) + 1;
            rounds.resize(rounds.len().max(round + 1), Vec::new());
            rounds[round].push(Vec::new());
            (round, rounds[round].len() - 1)
        };
        rounds[jobs[node].0][jobs[node].1].push(Rank::new(node));
    }
    rounds
}

impl Lengths {
    /// Gives each arc the length of the best of the pairs between its ends. `depths` has each node's.
    pub fn of_pairs(topology: Topology, pairs: &[Pair], depths: &[u32]) -> Self {
        let uppers = topology.uppers.items.as_slice();
        let mut lengths = vec![[INFINITE; 2]; uppers.len()];
        for pair in pairs {
            let known = &mut lengths[topology.position(pair.lower, pair.upper)];
            *known = [UP, DOWN].map(|side| known[side].min(pair.lengths[side]));
        }
        Self {
            lengths: lengths.into_iter().map(|pair| pair.map(AtomicU64::new)).collect(),
            depths: uppers.iter().map(|upper| depths[upper.index()]).collect(),
            height: depths.iter().max().map_or(0, |&depth| depth as usize + 1),
            kept: (0..uppers.len()).map(|_| AtomicU8::new(0)).collect(),
            topology,
        }
    }

    pub fn customize_basic(&self, rounds: &[Vec<Job>], threads: Threads) {
        let uppers = &self.topology.uppers;
        let spans = ids::<Rank>(uppers.len()).map(|lower| uppers.span(lower));
        let by_upper =
            spans.flat_map(|span| span.clone().map(move |arc| (uppers.items[arc], [arc as u32, span.end as u32])));
        let below: Ragged<Rank, [u32; 2]> = Ragged::grouped(uppers.len(), by_upper);
        for jobs in rounds {
            threads.for_each(jobs, |jobs| {
                let mut best = vec![[INFINITE; 2]; self.height];
                jobs.iter().flatten().for_each(|&node| self.over_lower_nodes(node, &below[node], &mut best));
            });
        }
    }

    /// The arcs of the nodes that no job has must be perfect already.
    pub fn customize_perfect(&self, rounds: &[Vec<Job>], threads: Threads) {
        for jobs in rounds.iter().rev() {
            threads.for_each(jobs, |jobs| {
                let mut basic = vec![[INFINITE; 2]; self.height];
                let mut best = basic.clone();
                jobs.iter().flatten().rev().for_each(|&node| self.over_all_nodes(node, &mut basic, &mut best));
            });
        }
    }

    /// The arcs above some nodes, with their positions.
    pub fn pairs(&self, nodes: Range<usize>) -> impl Iterator<Item = (usize, Pair)> {
        let uppers = &self.topology.uppers;
        nodes.map(Rank::new).flat_map(move |lower| {
            uppers.span(lower).map(move |arc| (arc, Pair { lower, upper: uppers.items[arc], lengths: self.get(arc) }))
        })
    }

    /// The arcs of the first `count` nodes that are shortest paths. `ranks` has each node's rank.
    pub fn kept_arcs(&self, count: usize, ranks: &[Rank]) -> [Ragged<Rank, Shortcut>; 2] {
        let uppers = &self.topology.uppers;
        [UP, DOWN].map(|side| {
            let is_kept = |&arc: &usize| self.kept[arc].load(Relaxed) >> side & 1 == 1;
            let shortcut = |arc| Shortcut { upper: ranks[uppers.items[arc].index()], cost: Cost(self.get(arc)[side]) };
            ids(count).map(|node| uppers.span(node).filter(is_kept).map(shortcut)).collect()
        })
    }

    #[inline]
    pub fn get(&self, arc: usize) -> [u64; 2] {
        self.lengths[arc].each_ref().map(|length| length.load(Relaxed))
    }

    #[inline]
    pub fn set(&self, arc: usize, lengths: [u64; 2]) {
        self.lengths[arc].iter().zip(lengths).for_each(|(stored, length)| stored.store(length, Relaxed));
    }

    #[inline]
    fn read(&self, arcs: Range<usize>) -> impl Iterator<Item = (usize, [u64; 2])> {
        let lengths = self.lengths[arcs.clone()].iter().map(|pair| pair.each_ref().map(|length| length.load(Relaxed)));
        self.depths[arcs].iter().map(|&depth| depth as usize).zip(lengths)
    }

    /// `below` has, for each lower neighbour, its arc to this node and the end of its arcs.
    fn over_lower_nodes(&self, node: Rank, below: &[[u32; 2]], best: &mut ByDepth) {
        let arcs = self.topology.uppers.span(node);
        self.read(arcs.clone()).for_each(|(depth, lengths)| best[depth] = lengths);
        for &[arc, end] in below {
            let [from_lower, to_lower] = self.get(arc as usize);
            if from_lower.min(to_lower) < INFINITE {
                for (depth, [up, down]) in self.read(arc as usize + 1..end as usize) {
                    best[depth] = [best[depth][UP].min(to_lower + up), best[depth][DOWN].min(down + from_lower)];
                }
            }
        }
        arcs.for_each(|arc| self.set(arc, best[self.depths[arc] as usize]));
    }

    /// `basic` is infinite everywhere between calls.
    fn over_all_nodes(&self, node: Rank, basic: &mut ByDepth, best: &mut ByDepth) {
        let arcs = self.topology.uppers.span(node);
        self.read(arcs.clone()).for_each(|(depth, lengths)| (basic[depth], best[depth]) = (lengths, lengths));
        let highest = arcs.clone().last().map_or(0, |arc| self.depths[arc] as usize);
        for (&middle, (middle_depth, [to_middle, from_middle])) in
            self.topology.uppers[node].iter().zip(self.read(arcs.clone()))
        {
            let mut via_higher = best[middle_depth];
            for (depth, [up, down]) in
                self.read(self.topology.uppers.span(middle)).take_while(|&(depth, _)| depth >= highest)
            {
                best[depth] = [best[depth][UP].min(to_middle + up), best[depth][DOWN].min(down + from_middle)];
                via_higher =
                    [via_higher[UP].min(basic[depth][UP] + down), via_higher[DOWN].min(up + basic[depth][DOWN])];
            }
            best[middle_depth] = via_higher;
        }
        for arc in arcs {
            let depth = self.depths[arc] as usize;
            let before = core::mem::replace(&mut basic[depth], [INFINITE; 2]);
            let is_kept = |side: usize| u8::from(before[side] < INFINITE && before[side] == best[depth][side]) << side;
            self.kept[arc].store(is_kept(UP) | is_kept(DOWN), Relaxed);
            self.set(arc, best[depth]);
        }
    }
}
