//! Customizes an overlay a region at a time, so that the arcs of the whole are never in memory.
//!
//! A *region* is a run of whole subtrees, and the *top* is what lies above all regions. A region affects the rest only by
//! the lengths between the nodes of its boundary. So each region is customized for those, then the top with all of them,
//! and then each region again under the top's final lengths. This is the multifrontal method of sparse elimination.

use super::{
    ArcsOf, DOWN, EliminationTree, ProductArc, Shortcut, TooLarge, UP,
    lengths::{INFINITE, Lengths, schedule},
    topology::{Pair, Topology, Work},
    tree::subtree_sizes,
};
use crate::threads::Threads;
use alloc::{vec, vec::Vec};
use core::ops::Range;
use wayword_formats::{Id, Ragged, Rank, ids};

/// The most nodes in a region, unless that would leave a small network with fewer than `MIN_REGIONS`.
const MAX_REGION_NODES: usize = 1 << 15;
const MIN_REGIONS: usize = 16;
/// The threads share this many regions at a time.
const BATCH: usize = 8;

/// A region or the top, while it is customized.
struct Part {
    /// Sorted. A region's own nodes come first, and then its boundary.
    ranks: Vec<Rank>,
    lengths: Lengths,
}

type KeptArcs = [Ragged<Rank, Shortcut>; 2];

fn pair_of(arc: &ProductArc) -> Pair {
    let [lower, upper] = arc.ends();
    let mut lengths = [INFINITE; 2];
    lengths[if arc.tail == lower { UP } else { DOWN }] = arc.weight.into();
    Pair { lower, upper, lengths }
}

/// A rank's number among some sorted ones, which begin with a run of `run` consecutive ranks.
fn number_among(ranks: &[Rank], run: usize, rank: Rank) -> Rank {
    let offset = rank.index() - ranks[0].index();
    Rank::new(if offset < run { offset } else { run + ranks[run..].partition_point(|&other| other < rank) })
}

impl Part {
    fn new(tree: &EliminationTree, ranks: Vec<Rank>, run: usize, mut pairs: Vec<Pair>) -> Result<Self, TooLarge> {
        for pair in &mut pairs {
            pair.lower = number_among(&ranks, run, pair.lower);
            pair.upper = number_among(&ranks, run, pair.upper);
        }
        let depths = Vec::from_iter(ranks.iter().map(|rank| tree.depths[rank.index()]));
        let topology = Topology::new(ranks.len(), &pairs, tree.graph.limits)?;
        Ok(Self { ranks, lengths: Lengths::of_pairs(topology, &pairs, &depths) })
    }

    /// A region after basic customization.
    fn of_region(tree: &EliminationTree, region: &Range<usize>) -> Result<Self, TooLarge> {
        let pairs = Vec::from_iter(tree.arcs_above(region.clone()).iter().map(pair_of));
        let mut boundary =
            Vec::from_iter(pairs.iter().map(|pair| pair.upper).filter(|rank| rank.index() >= region.end));
        boundary.sort_unstable();
        boundary.dedup();
        let part = Self::new(tree, region.clone().map(Rank::new).chain(boundary).collect(), region.len(), pairs)?;
        part.lengths.customize_basic(&[vec![ids(part.ranks.len()).collect()]], Threads::ONE);
        Ok(part)
    }

    /// The arcs between the nodes that follow the first `own`, by their ranks.
    fn boundary_pairs(&self, own: usize) -> impl Iterator<Item = (usize, Pair)> {
        self.lengths.pairs(own..self.ranks.len()).map(|(position, pair)| {
            (position, Pair { lower: self.ranks[pair.lower.index()], upper: self.ranks[pair.upper.index()], ..pair })
        })
    }

    /// The top, customized.
    fn of_top(tree: &EliminationTree, cut: &Cut, threads: Threads) -> Result<Self, TooLarge> {
        let own = cut.top.iter().flat_map(|rank| tree.arcs_above(rank.index()..rank.index() + 1));
        let mut pairs = Vec::from_iter(own.map(pair_of));
        let mut work = Work::default();
        let summary = |region: &Range<usize>| {
            let part = Self::of_region(tree, region)?;
            let boundary = Vec::from_iter(part.boundary_pairs(region.len()).map(|(_, pair)| pair));
            Ok((boundary, part.lengths.topology.work))
        };
        for batch in cut.regions.chunks(4 * BATCH) {
            for summary in threads.flat_map(batch, |share| share.iter().map(summary).collect()) {
                let (boundary, more) = summary?;
                work.add(more, tree.graph.limits)?;
                pairs.extend(boundary);
            }
        }
        let top = Self::new(tree, cut.top.clone(), 0, pairs)?;
        work.add(top.lengths.topology.work, tree.graph.limits)?;
        // The tree knows of closed arcs too, so the topology's own tree need not be in postorder.
        let parent =
            |rank: &Rank| tree.parents[rank.index()].some().map_or(Rank::NONE, |up| number_among(&cut.top, 0, up));
        let rounds = schedule(&Vec::from_iter(cut.top.iter().map(parent)));
        top.lengths.customize_basic(&rounds, threads);
        top.lengths.customize_perfect(&rounds, threads);
        Ok(top)
    }

    /// The kept arcs of a region below this top.
    fn finish_region(&self, tree: &EliminationTree, region: &Range<usize>) -> Result<KeptArcs, TooLarge> {
        let part = Self::of_region(tree, region)?;
        for (position, pair) in part.boundary_pairs(region.len()) {
            let [lower, upper] = [pair.lower, pair.upper].map(|rank| number_among(&self.ranks, 0, rank));
            part.lengths.set(position, self.lengths.get(self.lengths.topology.position(lower, upper)));
        }
        part.lengths.customize_perfect(&[vec![ids(region.len()).collect()]], Threads::ONE);
        Ok(part.lengths.kept_arcs(region.len(), &part.ranks))
    }
}

/// A tree's regions and top, each in order.
struct Cut {
    regions: Vec<Range<usize>>,
    top: Vec<Rank>,
}

impl Cut {
    fn of(tree: &EliminationTree) -> Self {
        let sizes = subtree_sizes(&tree.parents);
        let most = MAX_REGION_NODES.min(sizes.len() / MIN_REGIONS);
        let is_top = |node: usize| sizes[node] as usize > most;
        let mut cut = Self { regions: Vec::new(), top: Vec::new() };
        for (node, &size) in sizes.iter().enumerate() {
            if is_top(node) {
                cut.top.push(Rank::new(node));
            } else if tree.parents[node].some().is_none_or(|parent| is_top(parent.index())) {
                let subtree = node + 1 - size as usize..node + 1;
                match cut.regions.last_mut() {
                    Some(last) if last.end == subtree.start && subtree.end - last.start <= most => {
                        last.end = subtree.end
                    }
                    _ => cut.regions.push(subtree),
                }
            }
        }
        cut
    }
}

/// Shows `visit` each node in postorder, with the arcs of that node and of its ancestors that are shortest paths.
pub fn customize(
    tree: &EliminationTree,
    threads: Threads,
    visit: &mut (dyn FnMut(Rank, ArcsOf<'_>) + Send),
) -> Result<(), TooLarge> {
    let cut = Cut::of(tree);
    let top = Part::of_top(tree, &cut, threads)?;
    let top_arcs = top.lengths.kept_arcs(top.ranks.len(), &top.ranks);
    let in_top = |side: usize, rank| &top_arcs[side][number_among(&top.ranks, 0, rank)];
    let mut next = 0;
    let mut show = |regions: &[Range<usize>], kept: &[KeptArcs]| {
        for (region, kept) in regions.iter().zip(kept) {
            let arcs_of = |side: usize, rank: Rank| match region.contains(&rank.index()) {
                true => &kept[side][Rank::new(rank.index() - region.start)],
                false => in_top(side, rank),
            };
            (next..region.end).for_each(|node| visit(Rank::new(node), &arcs_of));
            next = region.end;
        }
    };
    // One batch is shown while the next is customized.
    let mut finished = (&cut.regions[..0], Vec::new());
    for batch in cut.regions.chunks(BATCH) {
        let mut kept = Vec::new();
        let finish = |share: &[Range<usize>]| share.iter().map(|region| top.finish_region(tree, region)).collect();
        threads.0(&mut || show(finished.0, &finished.1), &mut || kept = threads.flat_map(batch, finish));
        finished = (batch, kept.into_iter().collect::<Result<_, _>>()?);
    }
    show(finished.0, &finished.1);
    (next..tree.parents.len()).for_each(|node| visit(Rank::new(node), &in_top));
    Ok(())
}
