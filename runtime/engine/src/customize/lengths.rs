//! Customization: gives every arc of a topology its length under a metric, in two sweeps of the elimination tree.
//!
//! Upwards, an arc becomes the best path over lower nodes (basic customization). Downwards, it becomes the best path
//! of all (perfect customization); an arc that this improves is on no shortest path and is dropped. Each node writes
//! only its own arcs and reads those of finished nodes, so separate branches run in parallel and the result does not
//! depend on the schedule.

use super::{
    DOWN, Hierarchy, ProductGraph, Shortcut, TooLarge, UP,
    topology::{Topology, children},
};
use crate::{metric::Product, threads::Threads};
use alloc::{vec, vec::Vec};
use core::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use wayword_formats::{Cost, Id, Ragged, Rank, ids};

const INFINITE: u64 = Cost::INFINITE.0;
/// Subtrees up to this many nodes are one job.
const GRAIN: u32 = 2048;

/// Nodes of the elimination tree that one thread customizes, the lowest first.
type Job = Vec<Rank>;

struct Lengths<'a> {
    topology: &'a Topology,
    /// For each arc, `UP` and `DOWN`. Atomic only to be shared: no two threads touch one at the same time.
    lengths: Vec<[AtomicU64; 2]>,
    /// For each arc, the depth of its upper end.
    depths: Vec<u32>,
    /// For each arc, a bit for each direction that is worth keeping.
    kept: Vec<AtomicU8>,
}

/// Lengths to and from a node's ancestors, by their depth.
type ByDepth = Vec<[u64; 2]>;

/// Rounds of jobs, from the leaves up. A job needs only jobs of earlier rounds.
fn schedule(topology: &Topology) -> Vec<Vec<Job>> {
    let mut rounds = vec![Vec::new()];
    let mut jobs = vec![(0, 0); topology.sizes.len()];
    let is_heavy = |node: &usize| topology.sizes[*node] > GRAIN;
    for node in 0..topology.sizes.len() {
        if !is_heavy(&node) {
            if topology.parents[node].some().is_none_or(|parent| is_heavy(&parent.index())) {
                rounds[0].push((node + 1 - topology.sizes[node] as usize..=node).map(Rank::new).collect());
            }
            continue;
        }
        let below: Vec<(usize, usize)> =
            children(&topology.sizes, node).filter(is_heavy).map(|child| jobs[child]).collect();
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

impl<'a> Lengths<'a> {
    /// Gives each arc the length of the best edge between its ends.
    fn of_edges(topology: &'a Topology, product: Product<'_>) -> Self {
        let uppers = &topology.uppers;
        let mut lengths = vec![[INFINITE; 2]; uppers.items.len()];
        for arc in &topology.graph.arcs {
            let lower = arc.tail.min(arc.head);
            let upper = arc.tail.max(arc.head);
            let side = if arc.tail == lower { UP } else { DOWN };
            let position = uppers.span(lower).start + uppers[lower].partition_point(|&other| other < upper);
            lengths[position][side] = lengths[position][side].min(product.edge(arc.edge).weight.into());
        }
        Self {
            topology,
            lengths: lengths.into_iter().map(|pair| pair.map(AtomicU64::new)).collect(),
            depths: uppers.items.as_slice().iter().map(|upper| topology.depths[upper.index()]).collect(),
            kept: (0..uppers.items.len()).map(|_| AtomicU8::new(0)).collect(),
        }
    }

    fn customize_basic(&self, rounds: &[Vec<Job>], threads: Threads) {
        let uppers = &self.topology.uppers;
        let spans = ids::<Rank>(uppers.len()).map(|lower| uppers.span(lower));
        let by_upper =
            spans.flat_map(|span| span.clone().map(move |arc| (uppers.items[arc], [arc as u32, span.end as u32])));
        let below: Ragged<Rank, [u32; 2]> = Ragged::grouped(uppers.len(), by_upper);
        let height = self.topology.height();
        for jobs in rounds {
            threads.for_each(jobs, |jobs| {
                let mut best = vec![[INFINITE; 2]; height];
                jobs.iter().flatten().for_each(|&node| self.over_lower_nodes(node, &below[node], &mut best));
            });
        }
    }

    fn customize_perfect(&self, rounds: &[Vec<Job>], threads: Threads) {
        let height = self.topology.height();
        for jobs in rounds.iter().rev() {
            threads.for_each(jobs, |jobs| {
                let mut basic = vec![[INFINITE; 2]; height];
                let mut best = basic.clone();
                jobs.iter().flatten().rev().for_each(|&node| self.over_all_nodes(node, &mut basic, &mut best));
            });
        }
    }

    fn kept_arcs(&self, side: usize) -> Ragged<Rank, Shortcut> {
        let uppers = &self.topology.uppers;
        let is_kept = |&arc: &usize| self.kept[arc].load(Relaxed) >> side & 1 == 1;
        let shortcut = |arc: usize| Shortcut { upper: uppers.items[arc], cost: Cost(self.get(arc)[side]) };
        ids(uppers.len()).map(|node| uppers.span(node).filter(is_kept).map(shortcut)).collect()
    }

    #[inline]
    fn get(&self, arc: usize) -> [u64; 2] {
        self.lengths[arc].each_ref().map(|length| length.load(Relaxed))
    }

    #[inline]
    fn set(&self, arc: usize, lengths: [u64; 2]) {
        self.lengths[arc].iter().zip(lengths).for_each(|(stored, length)| stored.store(length, Relaxed));
    }

    #[inline]
    fn read(&self, arcs: core::ops::Range<usize>) -> impl Iterator<Item = (usize, [u64; 2])> {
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

impl Hierarchy {
    /// Contracts a product graph, and keeps the arcs that are shortest paths at the least costs of the product's metric.
    pub fn new(graph: ProductGraph, product: Product<'_>, threads: Threads) -> Result<Self, TooLarge> {
        let topology = Topology::new(graph)?;
        let lengths = Lengths::of_edges(&topology, product);
        let rounds = schedule(&topology);
        lengths.customize_basic(&rounds, threads);
        lengths.customize_perfect(&rounds, threads);
        let arcs = [UP, DOWN].map(|side| lengths.kept_arcs(side));
        Ok(Self { graph: topology.graph, parents: topology.parents, depths: topology.depths, arcs })
    }
}
