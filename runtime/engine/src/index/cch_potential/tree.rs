//! The climb and the descent on an overlay, whose arcs name their upper ends by depth in the elimination tree.
//!
//! In postorder a node's last child has the rank just below it. So the way to the root is a few *chains* of consecutive
//! ranks, and within a chain a depth gives a rank by one subtraction.

use super::memory::{COST, Memory, UNREACHABLE, capped};
use crate::{direction::Direction, index::cch::arcs_of};
use alloc::vec::Vec;
use wayword_formats::{Arc, ArchivedOverlay, ArchivedShortened, Cost, Id, OverlayView, Rank, TreeNode, ids};

/// Fields of an entry with a final distance: the depth at which its chain begins, and the node above that chain.
const CHAIN_DEPTH: usize = 2;
const ABOVE_CHAIN: usize = 3;
/// If more than one node in this many is a source, visiting all nodes is quicker than sorting the sources.
const DENSE: usize = 8;

/// The arcs by which a search in one direction leaves a node upwards.
#[inline(always)]
fn arcs(
    overlay: &ArchivedOverlay,
    rank: Rank,
    node: TreeNode,
    direction: Direction,
    nodes: &mut impl FnMut(Rank) -> TreeNode,
) -> impl Iterator<Item = Arc> {
    overlay.arcs.range(arcs_of(node, || nodes(Rank(rank.0 + 1)), direction as usize))
}

fn clear_depths(overlay: &ArchivedOverlay, memory: &mut Memory) {
    memory.by_depth.clear();
    memory.by_depth.resize(overlay.height.to_native().min(Arc::DEPTH_MASK as u32) as usize, Cost::INFINITE);
}

pub fn climb(overlay: &OverlayView<'_>, direction: Direction, memory: &mut Memory) {
    let count = overlay.node_count();
    let mut sources = core::mem::take(&mut memory.sources);
    if sources.len() * DENSE > count {
        sources.clear();
        sources.extend(ids::<Rank>(count));
    } else {
        sources.sort_by_cached_key(|source| u64::from(source.0));
    }
    clear_depths(overlay, memory);
    let mut nodes = overlay.nodes.reader();
    let mut waiting = sources.iter().copied().peekable();
    let mut parent = Rank::NONE;
    // A source of lower rank than the next node lies in that node's subtree, so the climb comes back to the node.
    while let Some(rank) = waiting.next_if(|&source| source <= parent).or(parent.some()) {
        let node = nodes(rank);
        let from_below = core::mem::replace(&mut memory.by_depth[node.depth as usize], Cost::INFINITE);
        let from_below = if from_below < Cost::INFINITE { capped(from_below) } else { UNREACHABLE };
        let cost = memory.climbing_cost(rank).min(from_below);
        if cost != UNREACHABLE {
            memory.entries[rank.index()] = [memory.stamp, cost, 0, 0];
            memory.climbed.push((rank, cost));
            let mut relax = |arc: Arc| {
                let known = &mut memory.by_depth[arc.depth as usize];
                *known = (*known).min(Cost(cost.into()) + arc.length);
            };
            arcs(overlay, rank, node, direction, &mut nodes).for_each(&mut relax);
            overlay.for_each_shortened(rank, direction == Direction::Backward, relax);
        }
        parent = if node.parent > rank { node.parent } else { Rank::NONE };
    }
    memory.sources = sources;
}

/// Works out the distances of a node and of all its ancestors that lack one.
pub fn descend(overlay: &OverlayView<'_>, direction: Direction, memory: &mut Memory, wanted: Rank) -> u32 {
    let mut nodes = overlay.nodes.reader();
    let mut rank = wanted;
    let mut node = nodes(rank);
    memory.stack.clear();
    while node.parent.some().is_some_and(|parent| parent > rank && memory.distance(parent).is_none()) {
        memory.stack.push(rank);
        rank = node.parent;
        node = nodes(rank);
    }
    loop {
        let mut distance = settle(memory, rank, node, arcs(overlay, rank, node, direction.opposite(), &mut nodes));
        if let Some(shortened) = overlay.shortened {
            distance = shorten(memory, rank, node, shortened, direction == Direction::Forward).unwrap_or(distance);
        }
        let Some(child) = memory.stack.pop() else { return distance };
        rank = child;
        node = nodes(rank);
    }
}

/// Computes the distance of a node whose ancestors all have theirs.
#[inline(always)]
fn settle(memory: &mut Memory, rank: Rank, node: TreeNode, arcs: impl Iterator<Item = Arc>) -> u32 {
    let is_in_chain = node.parent.0 == rank.0 + 1;
    let [_, _, own_depth, own_above] =
        if is_in_chain { memory.entries[node.parent.index()] } else { [0, 0, node.depth, node.parent.0] };
    let distance = memory.climbing_cost(rank).min(over_arcs(&memory.entries, rank, node, [own_depth, own_above], arcs));
    memory.entries[rank.index()] = [memory.stamp + 1, distance, own_depth, own_above];
    distance
}

/// Lowers the distance of a node that has just been settled. `None` if it has no shortened arcs.
#[inline]
fn shorten(
    memory: &mut Memory,
    rank: Rank,
    node: TreeNode,
    shortened: &ArchivedShortened,
    is_down: bool,
) -> Option<u32> {
    let span = shortened.span(rank, is_down)?;
    let [_, known, own_depth, own_above] = memory.entries[rank.index()];
    let arcs = shortened.arcs.range(span);
    let distance = known.min(over_arcs(&memory.entries, rank, node, [own_depth, own_above], arcs));
    memory.entries[rank.index()][COST] = distance;
    Some(distance)
}

/// The least sum of an arc and the distance of its upper end, given where the node's chain begins.
#[inline(always)]
fn over_arcs(
    entries: &[[u32; 4]],
    rank: Rank,
    node: TreeNode,
    [mut chain_depth, mut above_chain]: [u32; 2],
    arcs: impl Iterator<Item = Arc>,
) -> u32 {
    let mut rank_plus_depth = rank.0 + node.depth;
    let mut least_above = UNREACHABLE;
    let mut least_sum = Cost::INFINITE;
    // The arcs are sorted from the deepest upper end to the highest.
    for arc in arcs {
        while arc.depth < chain_depth {
            let entry = entries[above_chain as usize];
            rank_plus_depth = above_chain + chain_depth - 1;
            chain_depth = entry[CHAIN_DEPTH].min(chain_depth - 1);
            above_chain = entry[ABOVE_CHAIN];
        }
        let above = entries[(rank_plus_depth - arc.depth) as usize][COST];
        least_above = least_above.min(above);
        least_sum = least_sum.min(Cost(above.into()) + arc.length);
    }
    capped(least_sum).max(least_above)
}

/// PHAST (Delling, Goldberg, Nowatzyk and Werneck). Going down the ranks, the last node at each depth is an ancestor.
pub fn sweep(overlay: &OverlayView<'_>, direction: Direction, memory: &mut Memory, distances: &mut Vec<Cost>) {
    distances.clear();
    distances.resize(overlay.node_count(), Cost::INFINITE);
    memory.climbed.iter().for_each(|&(rank, cost)| distances[rank.index()] = Cost(cost.into()));
    clear_depths(overlay, memory);
    let by_depth = &mut memory.by_depth[..];
    let mut nodes = overlay.nodes.reader();
    for (rank, distance) in ids::<Rank>(distances.len()).zip(distances).rev() {
        let node = nodes(rank);
        let mut relax = |arc: Arc| *distance = (*distance).min(by_depth[arc.depth as usize] + arc.length);
        arcs(overlay, rank, node, direction.opposite(), &mut nodes).for_each(&mut relax);
        overlay.for_each_shortened(rank, direction == Direction::Forward, relax);
        by_depth[node.depth as usize] = *distance;
    }
}
