//! Bit-vectors and shortest-path containers (Barrett et al. 2006), on each pattern's product graph.
//!
//! Those of the plain graph would be wrong: the best route that matches need not be a shortest path.

mod regions;
mod sweep;

use super::subject::Subject;
use crate::{Error, Progress, config::Indexes, report::Notes};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use sweep::{FAR, LANES, Probe, Sweep};
use wayword_engine::{
    View,
    customize::{Hierarchy, ProductGraph, TooLarge, ranks_of, sections::would_be_exact},
    metric::{IndexKind, Node, Product},
};
use wayword_formats::{Bounds, Column, Containers, Flags, Id, Ragged, Rank, Ranks, Region, SiteId, ids};

/// Nodes times targets, for the containers of one pattern.
const MAX_CONTAINER_PAIRS: f64 = 2e11;
/// What one core sweeps in a second, roughly.
const PAIRS_PER_SECOND: f64 = 4e8;

/// The sets of nodes that a query can end at. On a table, any accepting state of the target will do. Inside a street
/// it ends at the tail, in a state that the street's own edge completes.
fn targets(product: Product<'_>, nodes: &[Node]) -> Vec<Vec<Rank>> {
    let Product { view, automaton, .. } = product;
    let can_end = |node: Node| {
        let mut can_end = automaton.accepts(node.state);
        product.arcs_from(node, |_, _, head| can_end |= !view.is_table() && automaton.accepts(head.state));
        can_end
    };
    let mut ends: Vec<(SiteId, Rank)> = nodes
        .iter()
        .zip(ids(nodes.len()))
        .filter(|&(&node, _)| can_end(node))
        .map(|(node, rank)| (view.graph.site(node.vertex), rank))
        .collect();
    ends.sort_unstable();
    ends.chunk_by(|a, b| view.is_table() && a.0 == b.0)
        .map(|group| group.iter().map(|&(_, rank)| rank).collect())
        .collect()
}

/// Says what will be skipped and what containers will cost, before any work. Returns whether to build containers.
pub fn admit(
    view: &View<'_>,
    subjects: &[Subject],
    settings: &Indexes,
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<bool, Error> {
    for subject in
        subjects.iter().filter(|subject| (settings.flags || settings.containers) && subject.pattern.depends_on_time())
    {
        notes.warn(format!(
            "pattern `{}` gets no flags or containers: its costs depend on time, so they would not be exact",
            subject.name
        ));
    }
    if settings.containers && !view.has_coordinates() {
        let cause = "containers need coordinates; add --nodes, or use --index flags";
        if !settings.is_all {
            return Err(Error::config(cause));
        }
        notes.warn(cause.into());
        return Ok(false);
    }
    for subject in subjects.iter().filter(|subject| {
        settings.containers && would_be_exact(IndexKind::CONTAINERS, Product::new(view, &subject.pattern))
    }) {
        let product = Product::new(view, &subject.pattern);
        let nodes = ProductGraph::unordered(product, super::THREADS).map_err(subject.too_large("containers"))?.nodes;
        let pairs = nodes.len() as f64 * targets(product, &nodes).len() as f64;
        let seconds = (pairs / PAIRS_PER_SECOND / rayon::current_num_threads() as f64).ceil();
        let estimate = format!(
            "containers for `{}` cover {pairs:.1e} pairs of nodes, an estimated {seconds} s of work",
            subject.name
        );
        if pairs > MAX_CONTAINER_PAIRS {
            let remedy = "use --index overlay, which is faster still, or --index flags";
            return Err(Error::limit(format!("{estimate}, past the limit of {MAX_CONTAINER_PAIRS:.0e}; {remedy}")));
        }
        progress.note(&estimate);
    }
    Ok(settings.containers)
}

pub struct Pruning<'a> {
    product: Product<'a>,
    hierarchy: &'a Hierarchy,
    /// Each node's first slot in the index.
    firsts: Vec<u32>,
    slot_count: usize,
    probes: Vec<Probe>,
    /// Sorted by site, so that the targets of one sweep are neighbours.
    targets: Vec<Vec<Rank>>,
}

/// Joins the values of the lanes that are set.
#[inline]
fn over_lanes<T: Copy>(mut lanes: u16, values: &[T], mut sum: T, join: impl Fn(T, T) -> T) -> T {
    while lanes != 0 {
        sum = join(sum, values[lanes.trailing_zeros() as usize]);
        lanes &= lanes - 1;
    }
    sum
}

impl<'a> Pruning<'a> {
    pub(super) fn new(product: Product<'a>, hierarchy: &'a Hierarchy) -> Result<Self, TooLarge> {
        let nodes = &hierarchy.tree.graph.nodes;
        let edges = |rank: usize| product.view.graph.edge_ids_from(nodes[rank].vertex);
        if hierarchy.longest_climb().0 >= u64::from(FAR / 2) {
            return Err(TooLarge);
        }
        let mut by_vertex: Vec<usize> = (0..nodes.len()).collect();
        by_vertex.sort_unstable_by_key(|&rank| (nodes[rank].state, nodes[rank].vertex));
        let mut firsts = vec![0; nodes.len()];
        let mut slot_count = 0;
        for rank in by_vertex {
            firsts[rank] = u32::try_from(slot_count).map_err(|_| TooLarge)?;
            slot_count += edges(rank).count();
        }
        // A longer arc is on no shortest path.
        let probes = hierarchy.tree.graph.arcs.iter().filter(|arc| product.edge(arc.edge).weight < FAR).map(|arc| {
            let position = edges(arc.tail.index()).position_of(arc.edge);
            Probe {
                tail: arc.tail,
                head: arc.head,
                weight: product.edge(arc.edge).weight,
                slot: firsts[arc.tail.index()] + position as u32,
            }
        });
        let mut probes: Vec<Probe> = probes.collect();
        probes.sort_unstable_by_key(|probe| (probe.tail, probe.slot));
        Ok(Self { product, hierarchy, firsts, slot_count, probes, targets: targets(product, nodes) })
    }

    fn site(&self, rank: Rank) -> SiteId {
        self.product.view.graph.site(self.hierarchy.tree.graph.nodes[rank.index()].vertex)
    }

    fn slots(&self) -> Ranks {
        let mut slots = ranks_of(&self.hierarchy.tree.graph.nodes);
        for ranked in slots.lists.items.as_mut_slice() {
            ranked.rank = Rank(self.firsts[ranked.rank.index()]);
        }
        slots
    }

    /// Shares the groups' sweeps out to the threads. Each thread folds its hits into its own value for each probe.
    fn sweep_all<T: Copy + Send + Sync>(
        &self,
        groups: &[Vec<&[Rank]>],
        blank: T,
        of_lanes: impl Fn(usize, u16) -> T + Sync,
        join: impl Fn(T, T) -> T + Sync,
        progress: &dyn Progress,
    ) -> Vec<T> {
        let sweep = Sweep::new(self.hierarchy, &self.probes, ids(self.firsts.len()));
        let next = AtomicUsize::new(0);
        let work = |_| {
            let mut values = vec![blank; self.probes.len()];
            let mut memory = Vec::new();
            loop {
                let number = next.fetch_add(1, Relaxed);
                let Some(group) = groups.get(number) else { return values };
                sweep.run(group, &mut memory, |probe, lanes| {
                    values[probe] = join(values[probe], of_lanes(number, lanes))
                });
                progress.advance(1);
            }
        };
        let all = (0..rayon::current_num_threads()).into_par_iter().map(work);
        all.reduce_with(|a, b| a.into_iter().zip(b).map(|(a, b)| join(a, b)).collect()).unwrap_or_default()
    }

    pub fn containers(&self, name: &str, progress: &dyn Progress) -> Containers {
        let groups: Vec<Vec<&[Rank]>> =
            self.targets.chunks(LANES).map(|group| group.iter().map(Vec::as_slice).collect()).collect();
        progress.stage(&format!("sweeping for the containers of `{name}`"), groups.len() as u64);
        let point = |target: &&[Rank]| Bounds::around([self.product.view.point(self.site(target[0]))]);
        let points: Vec<Vec<Bounds>> = groups.iter().map(|group| group.iter().map(point).collect()).collect();
        let whole: Vec<Bounds> =
            points.iter().map(|points| points.iter().copied().fold(Bounds::EMPTY, Bounds::union)).collect();
        // Far from a group, the same arc leads to all of its targets.
        let of_lanes = |group: usize, lanes| {
            if lanes == u16::MAX {
                whole[group]
            } else {
                over_lanes(lanes, &points[group], Bounds::EMPTY, Bounds::union)
            }
        };
        let found = self.sweep_all(&groups, Bounds::EMPTY, of_lanes, Bounds::union, progress);
        let mut boxes = Column::filled(Bounds::EMPTY, self.slot_count);
        self.probes.iter().zip(found).for_each(|(probe, bounds)| boxes[probe.slot as usize] = bounds);
        Containers { slots: self.slots(), boxes }
    }

    /// A shortest path enters its target's region for the last time at the border, so the coarse level needs only the
    /// border nodes. The fine level takes every target, but only the arcs that leave from its own region.
    pub fn flags(&self, name: &str, progress: &dyn Progress) -> Flags {
        let regions = regions::of(self.product.view, (0..self.firsts.len()).map(|rank| self.site(Rank::new(rank))));
        let coarse_of = |rank: Rank| usize::from(regions[self.site(rank)].coarse);
        let crossing = self.probes.iter().filter(|probe| coarse_of(probe.tail) != coarse_of(probe.head));
        let mut border: Vec<(usize, Rank)> = crossing.map(|probe| (coarse_of(probe.head), probe.head)).collect();
        border.sort_unstable();
        border.dedup();
        let groups: Vec<Vec<&[Rank]>> = border
            .chunks(LANES)
            .map(|group| group.iter().map(|(_, rank)| std::slice::from_ref(rank)).collect())
            .collect();
        progress.stage(&format!("sweeping for the flags of `{name}`"), (groups.len() + Region::COARSE) as u64);
        let bits: Vec<u64> = border.iter().map(|&(region, _)| 1 << region).collect();
        let of_lanes = |group: usize, lanes| {
            let regions = &bits[group * LANES..];
            let is_one_region = regions.get(LANES - 1) == Some(&regions[0]);
            if is_one_region { regions[0] } else { over_lanes(lanes, regions, 0, |a, b| a | b) }
        };
        let found = self.sweep_all(&groups, 0, of_lanes, |a, b| a | b, progress);
        let mut coarse = Column::filled(0, self.slot_count);
        let mut fine = Column::filled(0, self.slot_count);
        for (probe, bits) in self.probes.iter().zip(found) {
            coarse[probe.slot as usize] = bits & !(1 << coarse_of(probe.tail));
        }

        let probes: Ragged<usize, Probe> =
            Ragged::grouped(Region::COARSE, self.probes.iter().map(|&probe| (coarse_of(probe.tail), probe)));
        let targets: Ragged<usize, &[Rank]> =
            Ragged::grouped(Region::COARSE, self.targets.iter().map(|target| (coarse_of(target[0]), &target[..])));
        let within = |region: usize| {
            let nodes = targets[region].iter().flat_map(|target| target.iter().copied());
            let sweep = Sweep::new(self.hierarchy, &probes[region], nodes);
            let mut found = vec![0u32; probes[region].len()];
            let mut memory = Vec::new();
            for group in targets[region].chunks(LANES) {
                let bits: Vec<u32> = group.iter().map(|target| 1 << regions[self.site(target[0])].fine).collect();
                sweep.run(group, &mut memory, |probe, lanes| {
                    found[probe] = over_lanes(lanes, &bits, found[probe], |a, b| a | b)
                });
            }
            progress.advance(1);
            found
        };
        let found: Vec<Vec<u32>> = (0..Region::COARSE).into_par_iter().map(within).collect();
        probes.items.as_slice().iter().zip(found.concat()).for_each(|(probe, bits)| fine[probe.slot as usize] = bits);
        Flags { slots: self.slots(), regions, coarse, fine }
    }
}
