//! The topology of an overlay: its elimination tree, and every arc that contraction can add, whatever the costs.

use super::product_graph::{ProductGraph, TooLarge};
use alloc::{vec, vec::Vec};
use wayword_formats::{Arc, Id, Ragged, Rank, ids};

pub struct Topology {
    /// Ranked in postorder.
    pub graph: ProductGraph,
    pub parents: Vec<Rank>,
    pub depths: Vec<u32>,
    /// The number of nodes in each subtree.
    pub sizes: Vec<u32>,
    /// Each node's higher neighbours once all lower nodes are contracted, sorted. All are its ancestors.
    pub uppers: Ragged<Rank, Rank>,
}

fn ends(graph: &ProductGraph) -> impl Iterator<Item = (Rank, Rank)> + Clone {
    graph.arcs.iter().map(|arc| (arc.tail.min(arc.head), arc.tail.max(arc.head)))
}

/// Liu's algorithm: a node adopts the roots of its lower neighbours.
fn parents(graph: &ProductGraph) -> Vec<Rank> {
    let count = graph.nodes.len();
    let mut parents = vec![Rank::NONE; count];
    let mut skips = vec![Rank::NONE; count];
    for (node, &lower) in Ragged::grouped(count, ends(graph).map(|(lower, upper)| (upper, lower))).entries() {
        let mut at: Rank = lower;
        while at != node {
            match core::mem::replace(&mut skips[at.index()], node).some() {
                Some(above) => at = above,
                None => parents[core::mem::replace(&mut at, node).index()] = node,
            }
        }
    }
    parents
}

fn subtree_sizes(parents: &[Rank]) -> Vec<u32> {
    let mut sizes = vec![1; parents.len()];
    for (node, parent) in parents.iter().enumerate().filter_map(|(node, parent)| Some((node, parent.some()?))) {
        sizes[parent.index()] += sizes[node];
    }
    sizes
}

/// Each node's rank in postorder. Contracting in that order adds the same arcs.
fn postorder(parents: &[Rank]) -> Vec<Rank> {
    let sizes = subtree_sizes(parents);
    let mut ranks = vec![Rank::NONE; parents.len()];
    // Where the next child of each node ends; the last entry is for the roots.
    let mut free = vec![parents.len() as u32; parents.len() + 1];
    for node in (0..parents.len()).rev() {
        let end = &mut free[parents[node].index().min(parents.len())];
        ranks[node] = Rank(*end - 1);
        *end -= sizes[node];
        free[node] = ranks[node].0;
    }
    ranks
}

/// The chordal completion: each node's higher neighbours once all lower nodes are contracted.
fn contract(graph: &ProductGraph, sizes: &[u32]) -> Result<Ragged<Rank, Rank>, TooLarge> {
    let count = graph.nodes.len();
    let neighbours: Ragged<Rank, Rank> = Ragged::grouped(count, ends(graph));
    let mut uppers = Ragged::<Rank, Rank>::default();
    let mut list = Vec::new();
    let mut listed_for = vec![Rank::NONE; count];
    let mut triangles = 0;
    for node in ids::<Rank>(count) {
        // A child's first upper neighbour is this node, and it inherits the others.
        let inherited = children(sizes, node.index()).flat_map(|child| &uppers[Rank::new(child)][1..]);
        let is_new = |upper: &&Rank| core::mem::replace(&mut listed_for[upper.index()], node) != node;
        list.extend(inherited.chain(&neighbours[node]).filter(is_new));
        list.sort();
        debug_assert!(list.first().is_none_or(|&lowest| lowest > node));
        triangles += (list.len() as u64).pow(2) / 2;
        uppers.push(list.drain(..));
        if uppers.items.len() > graph.limits.arcs || triangles > graph.limits.triangles {
            return Err(TooLarge);
        }
    }
    Ok(uppers)
}

/// Ranks a graph in postorder of its elimination tree, and gives each node's parent and depth there.
pub fn elimination_tree(graph: &mut ProductGraph) -> Result<(Vec<Rank>, Vec<u32>), TooLarge> {
    let unordered = parents(graph);
    let ranks = postorder(&unordered);
    graph.renumber(&ranks);
    let mut parents = vec![Rank::NONE; ranks.len()];
    let mut depths = vec![0; ranks.len()];
    for (&node, parent) in ranks.iter().zip(&unordered).rev() {
        if let Some(parent) = parent.some().map(|parent| ranks[parent.index()]) {
            parents[node.index()] = parent;
            depths[node.index()] = depths[parent.index()] + 1;
        }
    }
    let is_too_deep = depths.iter().any(|&depth| u64::from(depth) >= Arc::DEPTH_MASK / 2);
    if is_too_deep { Err(TooLarge) } else { Ok((parents, depths)) }
}

impl Topology {
    pub fn new(mut graph: ProductGraph) -> Result<Self, TooLarge> {
        let (parents, depths) = elimination_tree(&mut graph)?;
        let sizes = subtree_sizes(&parents);
        let uppers = contract(&graph, &sizes)?;
        Ok(Self { graph, parents, depths, sizes, uppers })
    }

    /// The greatest depth, plus one.
    pub fn height(&self) -> usize {
        self.depths.iter().max().map_or(0, |&depth| depth as usize + 1)
    }
}

/// In postorder a node's last child is just before it, and each other child just before the next one's subtree.
pub fn children(sizes: &[u32], node: usize) -> impl Iterator<Item = usize> + Clone {
    let first = node + 1 - sizes[node] as usize;
    let before = move |end: usize| (end > first).then(|| end - 1);
    core::iter::successors(before(node), move |&child| before(child + 1 - sizes[child] as usize))
}
