//! The plain graph of a cell's sites, in which cuts are found.

use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub struct FlowArc {
    pub head: u32,
    pub back: u32,
}

/// An undirected graph with capacities.
pub struct SiteGraph {
    pub starts: Vec<u32>,
    pub arcs: Vec<FlowArc>,
    pub capacities: Vec<i32>,
}

impl SiteGraph {
    pub fn new(count: usize, edges: &[([u32; 2], i32)]) -> Self {
        let mut starts = vec![0u32; count + 1];
        edges.iter().flat_map(|&(ends, _)| ends).for_each(|site| starts[site as usize + 1] += 1);
        (0..count).for_each(|site| starts[site + 1] += starts[site]);
        let mut next = starts.clone();
        let mut arcs = vec![FlowArc::default(); 2 * edges.len()];
        let mut capacities = vec![0; 2 * edges.len()];
        for &(ends, capacity) in edges {
            let slots = ends.map(|site| next[site as usize]);
            for side in 0..2 {
                next[ends[side] as usize] += 1;
                arcs[slots[side] as usize] = FlowArc { head: ends[1 - side], back: slots[1 - side] };
                capacities[slots[side] as usize] = capacity;
            }
        }
        Self { starts, arcs, capacities }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn span(&self, site: u32) -> Range<usize> {
        self.starts[site as usize] as usize..self.starts[site as usize + 1] as usize
    }

    pub fn hops_from(&self, start: usize) -> Vec<i32> {
        let mut hops = vec![-1; self.len()];
        let mut queue = std::collections::VecDeque::from([start as u32]);
        hops[start] = 0;
        while let Some(site) = queue.pop_front() {
            for arc in &self.arcs[self.span(site)] {
                if hops[arc.head as usize] < 0 {
                    hops[arc.head as usize] = hops[site as usize] + 1;
                    queue.push_back(arc.head);
                }
            }
        }
        hops
    }

    /// The neighbours of a site, each with the capacity of the edge.
    #[inline]
    pub fn neighbours(&self, site: u32) -> impl Iterator<Item = (u32, i32)> {
        let heads = self.arcs[self.span(site)].iter().map(|arc| arc.head);
        heads.zip(self.capacities[self.span(site)].iter().copied())
    }
}
