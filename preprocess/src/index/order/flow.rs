//! Minimum cuts between the two ends of a line-up of sites.
//!
//! The ends grow in steps and keep the flow found so far, so several balances cost little more than one. Each phase
//! labels sites by their distance to the sinks, then pushes flow downhill from every source, as Dinic's algorithm does
//! from the nearest only.

use super::site_graph::SiteGraph;

/// How much of the line-up each end holds, in percent.
const STEPS: [usize; 3] = [20, 30, 40];
/// The level of a site that has not been reached.
const FAR: u32 = u32::MAX;
/// The level of a site in an end, unless the labelling starts there.
const WALL: u32 = FAR - 1;

pub struct Cut {
    pub sides: Vec<bool>,
    size: u64,
    smaller_side: u64,
}

impl Cut {
    /// The sparser cut, which has less capacity for each pair of sites that it separates.
    pub fn better(self, other: Self) -> Self {
        let parted = |cut: &Self| u128::from(cut.smaller_side * (cut.sides.len() as u64 - cut.smaller_side));
        if u128::from(other.size) * parted(&self) < u128::from(self.size) * parted(&other) { other } else { self }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Neither,
    Source,
    Sink,
}

struct Flow<'a> {
    graph: &'a SiteGraph,
    residual: Vec<i32>,
    ends: Vec<End>,
    /// The sources and the sinks that touch anything but their own kind.
    borders: [Vec<u32>; 2],
    levels: Vec<u32>,
    /// Begins with the sites that have a level. It has a spare place after all sites.
    queue: Vec<u32>,
    /// How many sites have a level. The first `seeded` of them are the border that the labelling started from.
    labelled: usize,
    seeded: usize,
    next_arcs: Vec<u32>,
    path: Vec<u32>,
    total: u64,
}

impl SiteGraph {
    /// The best cut between sites with low keys and sites with high ones. There must be two sites at least.
    pub fn cut(&self, keys: &[i32]) -> Cut {
        let count = self.len();
        let mut line: Vec<(i32, u32)> = keys.iter().copied().zip(0..).collect();
        let mut flow = Flow::new(self);
        let mut taken = 0;
        let mut best = Cut { sides: Vec::new(), size: 1, smaller_side: 0 };
        for wanted in STEPS.map(|percent| (count * percent / 100).max(1)) {
            let middle = &mut line[taken..count - taken];
            let more = wanted - taken;
            if more == 0 {
                continue;
            }
            middle.select_nth_unstable(more - 1);
            let (low, rest) = middle.split_at_mut(more);
            let others = rest.len() - more;
            rest.select_nth_unstable(others);
            flow.grow([&*low, &rest[others..]].map(|end| end.iter().map(|&(_, site)| site)));
            best = best.better(flow.least_cut());
            taken = wanted;
        }
        best
    }

    /// The least cut that leaves each site on its side, unless that site is movable. Each side must have a site that is not.
    pub fn recut(&self, sides: &[bool], is_movable: &[bool]) -> Cut {
        let fixed_on = |side: bool| {
            (0..self.len() as u32).filter(move |&site| sides[site as usize] == side && !is_movable[site as usize])
        };
        let mut flow = Flow::new(self);
        flow.grow([false, true].map(fixed_on));
        flow.least_cut()
    }
}

impl<'a> Flow<'a> {
    fn new(graph: &'a SiteGraph) -> Self {
        let count = graph.len();
        Self {
            graph,
            residual: graph.capacities.clone(),
            ends: vec![End::Neither; count],
            borders: Default::default(),
            levels: vec![FAR; count],
            queue: vec![0; count + 1],
            labelled: 0,
            seeded: 0,
            next_arcs: vec![0; count],
            path: Vec::new(),
            total: 0,
        }
    }

    /// Of the minimum cuts nearest to each end, the more balanced.
    fn least_cut(&mut self) -> Cut {
        self.saturate();
        let near_sinks = self.cut_by_levels(End::Sink);
        self.label(End::Source);
        near_sinks.better(self.cut_by_levels(End::Source))
    }

    fn grow(&mut self, more: [impl Iterator<Item = u32>; 2]) {
        self.clear_levels();
        for ((border, sites), end) in self.borders.iter_mut().zip(more).zip([End::Source, End::Sink]) {
            for site in sites {
                border.push(site);
                self.ends[site as usize] = end;
                self.levels[site as usize] = WALL;
            }
            border.retain(|&site| {
                self.graph.arcs[self.graph.span(site)].iter().any(|arc| self.ends[arc.head as usize] != end)
            });
        }
    }

    fn clear_levels(&mut self) {
        let (border, between) = self.queue[..self.labelled].split_at(self.seeded);
        border.iter().for_each(|&site| self.levels[site as usize] = WALL);
        between.iter().for_each(|&site| self.levels[site as usize] = FAR);
        self.labelled = 0;
        self.seeded = 0;
    }

    /// Labels each site between the ends with its hops to the sinks, or from the sources, in the residual graph.
    ///
    /// A large build spends most of its time here, and which arc finds a new site is unpredictable, so nothing branches on it.
    fn label(&mut self, end: End) {
        self.clear_levels();
        let graph = self.graph;
        let border = &self.borders[usize::from(end == End::Sink)];
        let levels = &mut self.levels[..];
        let queue = &mut self.queue[..];
        queue[..border.len()].copy_from_slice(border);
        border.iter().for_each(|&site| levels[site as usize] = 0);
        // The residuals of an arc and its reverse add up to twice their capacity, which tells when the reverse is full.
        let residual_when_closed = if end == End::Sink { 2 } else { 0 };
        let mut labelled = border.len();
        let mut done = 0;
        while done < labelled {
            let site = queue[done];
            let span = graph.span(site);
            let level = levels[site as usize] + 1;
            self.next_arcs[site as usize] = span.start as u32;
            let residuals = self.residual[span.clone()].iter().zip(&graph.capacities[span.clone()]);
            for (arc, (&residual, &capacity)) in graph.arcs[span].iter().zip(residuals) {
                let known = &mut levels[arc.head as usize];
                let is_new = (*known == FAR) & (residual != residual_when_closed * capacity);
                *known = std::hint::select_unpredictable(is_new, level, *known);
                queue[labelled] = arc.head;
                labelled += usize::from(is_new);
            }
            done += 1;
        }
        self.labelled = labelled;
        self.seeded = border.len();
    }

    /// Augments the flow until it is maximal. The levels stay those of the last phase, which found no path.
    fn saturate(&mut self) {
        loop {
            self.label(End::Sink);
            let before = self.total;
            for source in 0..self.borders[0].len() {
                for arc in self.graph.span(self.borders[0][source]) {
                    while self.residual[arc] > 0 && self.push_downhill(arc) {}
                }
            }
            if self.total == before {
                return;
            }
        }
    }

    /// Augments the flow along one path that starts with the arc `first`, and returns whether there was one.
    fn push_downhill(&mut self, first: usize) -> bool {
        if self.levels[self.graph.arcs[first].head as usize] >= WALL {
            return false;
        }
        self.path.clear();
        self.path.push(first as u32);
        while let Some(&arc) = self.path.last() {
            let site = self.graph.arcs[arc as usize].head as usize;
            if self.levels[site] == 0 {
                let amount = self.path.iter().map(|&arc| self.residual[arc as usize]).min().unwrap_or(0);
                for &arc in &self.path {
                    self.residual[arc as usize] -= amount;
                    self.residual[self.graph.arcs[arc as usize].back as usize] += amount;
                }
                self.total += amount as u64;
                return true;
            }
            let mut untried = self.next_arcs[site]..self.graph.starts[site + 1];
            let leads_down = |&arc: &u32| {
                self.residual[arc as usize] > 0
                    && self.levels[self.graph.arcs[arc as usize].head as usize] == self.levels[site] - 1
            };
            match untried.find(leads_down) {
                Some(next) => {
                    self.next_arcs[site] = next;
                    self.path.push(next);
                }
                None => {
                    self.levels[site] = FAR;
                    self.path.pop();
                }
            }
        }
        false
    }

    /// The cut around one end and the sites that `label` reached from it.
    fn cut_by_levels(&self, end: End) -> Cut {
        let sides: Vec<bool> =
            self.ends.iter().zip(&self.levels).map(|(&site_end, &level)| site_end == end || level < WALL).collect();
        let inside = sides.iter().filter(|&&side| side).count();
        Cut { size: self.total, smaller_side: inside.min(sides.len() - inside) as u64, sides }
    }
}
