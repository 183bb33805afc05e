//! Distances from and to landmarks, in whole steps.
//!
//! Each arc is rounded down to steps before the search, so the distances are exact for a graph that is nowhere longer.
//! Their differences are then consistent bounds, which rounding finished distances would not give.

use crate::threads::Threads;
use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;
use wayword_formats::{Block, Ragged, SiteId};

/// How many nodes are tried in the search for the largest strongly connected component.
const TRIES: usize = 8;

pub struct StepGraph {
    threads: Threads,
    /// Forwards and backwards: the other end, and the weight or, after `choose_unit`, the steps.
    arcs: [Ragged<usize, (u32, u32)>; 2],
    pub sites: Vec<SiteId>,
    pub unit: u32,
    /// A node of the largest component that was found.
    centre: u32,
}

/// Each node's distance from one landmark, and to it.
pub type Distances = [Vec<u16>; 2];

impl StepGraph {
    /// Arcs are tail, head and weight.
    pub fn new(sites: Vec<SiteId>, arcs: impl Iterator<Item = (u32, u32, u32)> + Clone, threads: Threads) -> Self {
        let forwards =
            Ragged::grouped(sites.len(), arcs.clone().map(|(tail, head, weight)| (tail as usize, (head, weight))));
        let backwards = Ragged::grouped(sites.len(), arcs.map(|(tail, head, weight)| (head as usize, (tail, weight))));
        let mut graph = Self { threads, arcs: [forwards, backwards], sites, unit: 1, centre: 0 };
        graph.choose_unit();
        graph
    }

    /// The cost of every node that `start` leads to, in ascending order.
    fn exact_costs(&self, start: u32) -> Vec<u64> {
        let mut best = vec![u64::MAX; self.sites.len()];
        let mut heap = BinaryHeap::from([Reverse((0, start))]);
        let mut found = Vec::new();
        best[start as usize] = 0;
        while let Some(Reverse((cost, node))) = heap.pop() {
            if cost == best[node as usize] {
                found.push(cost);
                for &(head, weight) in &self.arcs[0][node as usize] {
                    if cost + u64::from(weight) < best[head as usize] {
                        best[head as usize] = cost + u64::from(weight);
                        heap.push(Reverse((best[head as usize], head)));
                    }
                }
            }
        }
        found
    }

    /// The steps must span the graph, but need not span the far end of a lone ferry.
    fn choose_unit(&mut self) {
        let count = self.sites.len();
        let passable: Vec<usize> =
            (0..count).filter(|&node| self.arcs.iter().all(|arcs| !arcs[node].is_empty())).collect();
        let mut most = 0;
        let mut radius = 0;
        for &start in passable.iter().cycle().skip(passable.len() / 3).step_by(passable.len() / TRIES + 1).take(TRIES) {
            let costs = self.exact_costs(start as u32);
            let is_returned_to = self.search(1, &[start as u32], 0).iter().filter(|&&steps| steps == 0).count();
            if costs.len().min(is_returned_to) > most {
                most = costs.len().min(is_returned_to);
                radius = costs[costs.len() * 99 / 100];
                self.centre = start as u32;
            }
            if 2 * most > passable.len() {
                break;
            }
        }
        self.unit = (2 * radius / u64::from(Block::FARTHEST) + 1).min(u32::MAX.into()) as u32;
        self.arcs.iter_mut().flat_map(|arcs| arcs.items.as_mut_slice()).for_each(|(_, weight)| *weight /= self.unit);
    }

    /// Dial's algorithm: a bucket for each number of steps, as a list threaded through `entries`.
    fn search(&self, side: usize, starts: &[u32], most_per_arc: u32) -> Vec<u16> {
        const END: u32 = u32::MAX;
        let mut steps = vec![Block::UNREACHABLE; self.sites.len()];
        let mut buckets = Vec::new();
        let mut entries = Vec::new();
        let lower = |node: u32, new: u32, steps: &mut [u16], buckets: &mut Vec<u32>, entries: &mut Vec<(u32, u32)>| {
            let new = new.min(Block::FARTHEST.into()) as usize;
            if new < steps[node as usize].into() {
                steps[node as usize] = new as u16;
                buckets.resize(buckets.len().max(new + 1), END);
                entries.push((node, core::mem::replace(&mut buckets[new], entries.len() as u32)));
            }
        };
        starts.iter().for_each(|&start| lower(start, 0, &mut steps, &mut buckets, &mut entries));
        let mut level = 0;
        while let Some(&first) = buckets.get(level) {
            if first == END {
                level += 1;
                continue;
            }
            let node;
            (node, buckets[level]) = entries[first as usize];
            if usize::from(steps[node as usize]) == level {
                for &(next, weight) in &self.arcs[side][node as usize] {
                    let reached = (level as u32).saturating_add(weight.min(most_per_arc));
                    lower(next, reached, &mut steps, &mut buckets, &mut entries);
                }
            }
        }
        steps
    }

    /// The distances from `sources`, and to `sinks`.
    pub fn measure(&self, [sources, sinks]: [&[u32]; 2]) -> Distances {
        let mut distances = Distances::default();
        let [from, to] = &mut distances;
        self.threads.0(&mut || *from = self.search(0, sources, u32::MAX), &mut || {
            *to = self.search(1, sinks, u32::MAX)
        });
        distances
    }

    /// Farthest-first selection: each landmark is the site with the longest round trip to the landmarks before it.
    pub fn spread(&self, count: usize) -> Vec<(SiteId, Distances)> {
        if self.sites.is_empty() {
            return Vec::new();
        }
        let round_trips = |[from, to]: &Distances| -> Vec<u32> {
            let both = |(&from, &to): (&u16, &u16)| {
                if from.max(to) == Block::UNREACHABLE { 0 } else { u32::from(from) + u32::from(to) }
            };
            from.iter().zip(to).map(both).collect()
        };
        let mut nearest = round_trips(&self.measure([&[self.centre]; 2]));
        let mut landmarks = Vec::new();
        while landmarks.len() < count {
            let site = self.sites[(0..nearest.len()).max_by_key(|&node| nearest[node]).unwrap_or(0)];
            let nodes: Vec<u32> =
                (0..).zip(&self.sites).filter(|&(_, &node_site)| node_site == site).map(|(node, _)| node).collect();
            let distances = self.measure([&nodes; 2]);
            for (least, round_trip) in nearest.iter_mut().zip(round_trips(&distances)) {
                *least = if landmarks.is_empty() && *least > 0 { round_trip } else { round_trip.min(*least) };
            }
            landmarks.push((site, distances));
        }
        landmarks
    }
}
