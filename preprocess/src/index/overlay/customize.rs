//! Gives every arc its length, in two sweeps of the elimination tree.
//!
//! Upwards, an arc becomes the best path over lower nodes. Downwards, it becomes the best path of all; an arc that
//! this improves is on no shortest path and is dropped. Each node writes only its own arcs and reads those of finished
//! nodes, so separate branches run in parallel and the result does not depend on the schedule.

use super::{
    DOWN, Shortcut, UP,
    elimination::{Tree, children},
};
use crate::index::product::ProductGraph;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use wayword_formats::{Cost, Id, Ragged, Rank, ids};

const INFINITE: u64 = Cost::INFINITE.0;
/// Subtrees up to this many nodes are one job.
const GRAIN: u32 = 2048;

struct Lengths<'a> {
    tree: &'a Tree,
    /// For each arc, `UP` and `DOWN`. Atomic only to be shared: no two threads touch one at the same time.
    lengths: Vec<[AtomicU64; 2]>,
    /// For each arc, the depth of its upper end.
    depths: Vec<u32>,
    /// For each arc, a bit for each direction that is worth keeping.
    kept: Vec<AtomicU8>,
}

/// Lengths to and from a node's ancestors, by their depth.
type ByDepth = Vec<[u64; 2]>;

/// Rounds of jobs, from the leaves up. A job lists its nodes upwards, and needs only jobs of earlier rounds.
fn schedule(tree: &Tree) -> Vec<Vec<Vec<Rank>>> {
    let mut rounds = vec![Vec::new()];
    let mut jobs = vec![(0, 0); tree.sizes.len()];
    let is_heavy = |node: &usize| tree.sizes[*node] > GRAIN;
    for node in 0..tree.sizes.len() {
        if !is_heavy(&node) {
            if tree.parents[node].some().is_none_or(|parent| is_heavy(&parent.index())) {
                rounds[0].push((node + 1 - tree.sizes[node] as usize..=node).map(Rank::new).collect());
            }
            continue;
        }
        let below: Vec<(usize, usize)> =
            children(&tree.sizes, node).filter(is_heavy).map(|child| jobs[child]).collect();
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

impl Lengths<'_> {
    #[inline]
    fn get(&self, arc: usize) -> [u64; 2] {
        self.lengths[arc].each_ref().map(|length| length.load(Relaxed))
    }

    #[inline]
    fn set(&self, arc: usize, lengths: [u64; 2]) {
        self.lengths[arc].iter().zip(lengths).for_each(|(stored, length)| stored.store(length, Relaxed));
    }

    #[inline]
    fn read(&self, arcs: std::ops::Range<usize>) -> impl Iterator<Item = (usize, [u64; 2])> {
        let lengths = self.lengths[arcs.clone()].iter().map(|pair| pair.each_ref().map(|length| length.load(Relaxed)));
        self.depths[arcs].iter().map(|&depth| depth as usize).zip(lengths)
    }

    /// `below` has, for each lower neighbour, its arc to this node and the end of its arcs.
    fn over_lower_nodes(&self, node: Rank, below: &[[u32; 2]], best: &mut ByDepth) {
        let own = self.tree.uppers.span(node);
        self.read(own.clone()).for_each(|(depth, lengths)| best[depth] = lengths);
        for &[arc, end] in below {
            let [from_lower, to_lower] = self.get(arc as usize);
            if from_lower.min(to_lower) < INFINITE {
                for (depth, [up, down]) in self.read(arc as usize + 1..end as usize) {
                    best[depth] = [best[depth][UP].min(to_lower + up), best[depth][DOWN].min(down + from_lower)];
                }
            }
        }
        own.for_each(|arc| self.set(arc, best[self.depths[arc] as usize]));
    }

    /// `basic` is infinite everywhere between calls.
    fn over_all_nodes(&self, node: Rank, basic: &mut ByDepth, best: &mut ByDepth) {
        let own = self.tree.uppers.span(node);
        self.read(own.clone()).for_each(|(depth, lengths)| (basic[depth], best[depth]) = (lengths, lengths));
        let highest = own.clone().last().map_or(0, |arc| self.depths[arc] as usize);
        for (&middle, (own_depth, [to_middle, from_middle])) in
            self.tree.uppers[node].iter().zip(self.read(own.clone()))
        {
            let mut via_higher = best[own_depth];
            for (depth, [up, down]) in
                self.read(self.tree.uppers.span(middle)).take_while(|&(depth, _)| depth >= highest)
            {
                best[depth] = [best[depth][UP].min(to_middle + up), best[depth][DOWN].min(down + from_middle)];
                via_higher =
                    [via_higher[UP].min(basic[depth][UP] + down), via_higher[DOWN].min(up + basic[depth][DOWN])];
            }
            best[own_depth] = via_higher;
        }
        for arc in own {
            let depth = self.depths[arc] as usize;
            let before = std::mem::replace(&mut basic[depth], [INFINITE; 2]);
            let is_kept = |side: usize| u8::from(before[side] < INFINITE && before[side] == best[depth][side]) << side;
            self.kept[arc].store(is_kept(UP) | is_kept(DOWN), Relaxed);
            self.set(arc, best[depth]);
        }
    }
}

/// The arcs `UP` from and `DOWN` to each node that are shortest paths.
pub fn shortest_arcs(graph: &ProductGraph, tree: &Tree) -> [Ragged<Rank, Shortcut>; 2] {
    let uppers = &tree.uppers;
    let nodes = ids::<Rank>(graph.nodes.len());
    let all = Lengths {
        tree,
        lengths: (0..uppers.items.len()).map(|_| [INFINITE; 2].map(AtomicU64::new)).collect(),
        depths: uppers.items.as_slice().iter().map(|upper| tree.depths[upper.index()]).collect(),
        kept: (0..uppers.items.len()).map(|_| AtomicU8::new(0)).collect(),
    };
    for arc in &graph.arcs {
        let (lower, upper, side) =
            if arc.tail < arc.head { (arc.tail, arc.head, UP) } else { (arc.head, arc.tail, DOWN) };
        let position = uppers.span(lower).start + uppers[lower].partition_point(|&other| other < upper);
        all.lengths[position][side].fetch_min(arc.weight.into(), Relaxed);
    }
    let height = tree.depths.iter().max().map_or(0, |&depth| depth as usize + 1);
    let rounds = schedule(tree);
    let blank = || vec![[INFINITE; 2]; height];
    let by_upper = nodes
        .clone()
        .map(|lower| uppers.span(lower))
        .flat_map(|span| span.clone().map(move |arc| (uppers.items[arc], [arc as u32, span.end as u32])));
    let below: Ragged<Rank, [u32; 2]> = Ragged::grouped(graph.nodes.len(), by_upper);
    for jobs in &rounds {
        jobs.par_iter().for_each_init(blank, |best, job| {
            job.iter().for_each(|&node| all.over_lower_nodes(node, &below[node], best))
        });
    }
    drop(below);
    for jobs in rounds.iter().rev() {
        let scratch = || (blank(), blank());
        jobs.par_iter().for_each_init(scratch, |(basic, best), job| {
            job.iter().rev().for_each(|&node| all.over_all_nodes(node, basic, best))
        });
    }
    let all = &all;
    [UP, DOWN].map(|side| {
        let kept = |node| uppers.span(node).filter(move |&arc| all.kept[arc].load(Relaxed) >> side & 1 == 1);
        nodes
            .clone()
            .map(|node| {
                kept(node).map(move |arc| Shortcut { upper: uppers.items[arc], cost: Cost(all.get(arc)[side]) })
            })
            .collect()
    })
}
