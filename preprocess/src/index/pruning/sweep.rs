//! Which arcs lie on shortest paths to sixteen targets at once (Delling et al., PHAST).
//!
//! One pass up the overlay from the targets and one pass down give every node's distance to each, in SIMD lanes. An arc
//! is on a shortest path exactly if its weight is the difference of its ends' distances, so all ties are kept.

use std::array::from_fn;
use wayword_engine::customize::{DOWN, Hierarchy, UP};
use wayword_formats::{Id, Ragged, Rank};

pub const LANES: usize = 16;
/// One more weight can be added to this, and every real distance is below it.
pub const FAR: u32 = u32::MAX / 2;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Distances([u32; LANES]);

impl Distances {
    #[inline(always)]
    fn lower(&mut self, other: Self, weight: u32) {
        self.0 = from_fn(|lane| self.0[lane].min(other.0[lane] + weight));
    }
}

/// An arc to test, and its entry in the index.
#[derive(Clone, Copy)]
pub struct Probe {
    pub tail: Rank,
    pub head: Rank,
    pub weight: u32,
    pub slot: u32,
}

/// The part of an overlay that some probes and targets need, numbered afresh in order of rank.
pub struct Sweep {
    ranks: Vec<Rank>,
    arcs: [Ragged<usize, (u32, u32)>; 2],
    /// The probes, with their ends renumbered.
    probes: Vec<Probe>,
}

impl Sweep {
    pub fn new(hierarchy: &Hierarchy, probes: &[Probe], targets: impl Iterator<Item = Rank>) -> Self {
        let mut numbers = vec![u32::MAX; hierarchy.tree.parents.len()];
        let mut ranks = Vec::new();
        for needed in probes.iter().flat_map(|probe| [probe.tail, probe.head]).chain(targets) {
            let ancestors = std::iter::successors(Some(needed), |node| hierarchy.tree.parents[node.index()].some());
            ranks.extend(ancestors.take_while(|node| std::mem::replace(&mut numbers[node.index()], 0) == u32::MAX));
        }
        ranks.sort_unstable();
        ranks.iter().zip(0..).for_each(|(rank, number)| numbers[rank.index()] = number);
        let arcs = hierarchy.arcs.each_ref().map(|arcs| {
            ranks
                .iter()
                .map(|&rank| arcs[rank].iter().map(|arc| (numbers[arc.upper.index()], arc.cost.0 as u32)))
                .collect()
        });
        let renumbered = |probe: &Probe| Probe {
            tail: Rank(numbers[probe.tail.index()]),
            head: Rank(numbers[probe.head.index()]),
            ..*probe
        };
        Self { probes: probes.iter().map(renumbered).collect(), ranks, arcs }
    }

    /// Each lane's target is a set of nodes. `hit` gets each probe's position, and the lanes in which it is on a
    /// shortest path, if there are any.
    pub fn run(&self, targets: &[&[Rank]], memory: &mut Vec<Distances>, hit: impl FnMut(usize, u16)) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            fn with_avx2(sweep: &Sweep, targets: &[&[Rank]], memory: &mut Vec<Distances>, hit: impl FnMut(usize, u16)) {
                sweep.run_portably(targets, memory, hit);
            }
            // SAFETY: the processor has just been found to have AVX2.
            #[allow(unsafe_code)]
            return unsafe { with_avx2(self, targets, memory, hit) };
        }
        self.run_portably(targets, memory, hit);
    }

    #[inline(always)]
    fn run_portably(&self, targets: &[&[Rank]], distances: &mut Vec<Distances>, mut hit: impl FnMut(usize, u16)) {
        distances.clear();
        distances.resize(self.ranks.len(), Distances([FAR; LANES]));
        let mut climbing = std::collections::BTreeSet::new();
        for (lane, nodes) in targets.iter().enumerate() {
            for node in nodes.iter().filter_map(|rank| self.ranks.binary_search(rank).ok()) {
                distances[node].0[lane] = 0;
                climbing.insert(node);
            }
        }
        while let Some(node) = climbing.pop_first() {
            let settled = distances[node];
            for &(upper, weight) in &self.arcs[DOWN][node] {
                if distances[upper as usize].0 == [FAR; LANES] {
                    climbing.insert(upper as usize);
                }
                distances[upper as usize].lower(settled, weight);
            }
        }
        for node in (0..self.ranks.len()).rev() {
            let mut least = distances[node];
            for &(upper, weight) in &self.arcs[UP][node] {
                least.lower(distances[upper as usize], weight);
            }
            distances[node] = least;
        }
        for (position, probe) in self.probes.iter().enumerate() {
            let tail = &distances[probe.tail.index()].0;
            let head = &distances[probe.head.index()].0;
            let mut lanes = 0u32;
            for lane in 0..LANES {
                lanes |= u32::from(
                    (tail[lane] == head[lane].wrapping_add(probe.weight)) & (tail[lane].max(head[lane]) < FAR),
                ) << lane;
            }
            if lanes != 0 {
                hit(position, lanes as u16);
            }
        }
    }
}
