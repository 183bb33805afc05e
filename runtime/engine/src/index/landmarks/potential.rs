//! Bounds from constrained landmark distances (Kirchler, Liberti and Wolfler Calvo: SDALT and lcSDALT).
//!
//! A family of tables holds distances from and to each landmark in a graph that contains every way on from the nodes
//! that use it. So the triangle inequality, the paper's Proposition 1, holds by construction for any automaton.

use crate::{
    metric::Node,
    search::{Lease, Potential, Task},
};
use alloc::vec::Vec;
use core::{array::from_fn, ops::Range};
use wayword_formats::{ArchivedDistanceTable, ArchivedLandmarks, Block, Cost, Id, State};

const MAX_BLOCKS: usize = 4;
/// Only the blocks that bound the query's seeds best are evaluated.
const ACTIVE_BLOCKS: usize = 2;

/// The goals' distances for one block of landmarks. Its arithmetic is on whole arrays, which compile to SIMD.
#[derive(Clone, Copy)]
pub struct GoalDistances(Block);

impl Default for GoalDistances {
    fn default() -> Self {
        Self(Block { from: [Block::UNREACHABLE; Block::LANES], to: [0; Block::LANES] })
    }
}

impl GoalDistances {
    /// Adds a goal that costs `steps` more to finish from.
    pub fn add(&mut self, goal: Block, steps: u16) {
        let finite = |distance: u16, then: u16| if distance == Block::UNREACHABLE { distance } else { then };
        let from = goal.from.map(|distance| finite(distance, distance.saturating_add(steps).min(Block::FARTHEST)));
        let to = goal.to.map(|distance| finite(distance, distance.saturating_sub(steps)));
        self.0 = Block { from: from_fn(|i| self.0.from[i].min(from[i])), to: from_fn(|i| self.0.to[i].max(to[i])) };
    }

    /// Raises each lane to its landmark's bound. `distances` gives a node's distance from a lane's landmark, and to it.
    /// Saturation keeps an unreachable distance from being subtracted.
    #[inline(always)]
    pub fn raise(&self, bounds: &mut [u16; Block::LANES], distances: impl Fn(usize) -> [u16; 2]) {
        let gap = |far: u16, near: u16| {
            if far == Block::UNREACHABLE && near != Block::UNREACHABLE { far } else { far.saturating_sub(near) }
        };
        for (lane, bound) in bounds.iter_mut().enumerate() {
            let [from, to] = distances(lane);
            *bound = (*bound).max(gap(self.0.from[lane], from)).max(gap(to, self.0.to[lane]));
        }
    }

    /// In steps, or `UNREACHABLE`.
    #[inline(always)]
    pub fn bound(&self, node: Block) -> u16 {
        let mut bounds = [0; Block::LANES];
        self.raise(&mut bounds, |lane| [node.from[lane], node.to[lane]]);
        bounds.into_iter().fold(0, u16::max)
    }
}

/// One family's active blocks, by their position in a row.
#[derive(Clone, Copy)]
struct Active {
    blocks: [(usize, GoalDistances); ACTIVE_BLOCKS],
    count: usize,
}

/// The memory of these potentials, kept between queries.
#[derive(Default)]
struct Memory {
    families: Vec<Option<Active>>,
    /// Pairs of a family and its table, and for each state the run of them that it uses.
    uses: Vec<(usize, usize)>,
    runs: Vec<Range<usize>>,
    /// Goals that no edge enters. They can only be seeds, and would spoil the bounds of all other nodes.
    islands: Vec<Node>,
}

pub struct LandmarkPotential<'a> {
    index: &'a ArchivedLandmarks,
    memory: Lease<'a, Memory>,
}

/// In the general section, each family consists of the one table with the same number.
fn table_number(index: &ArchivedLandmarks, family: usize, state: State) -> usize {
    if index.uses.is_empty() { family } else { index.families.of(family).at(state.index()) as usize }
}

impl<'a> LandmarkPotential<'a> {
    pub fn towards(index: &'a ArchivedLandmarks, task: &Task<'a>) -> Self {
        let mut memory = task.pool.lease::<Memory>();
        let Memory { families, uses, runs, islands } = &mut *memory;
        let automaton = task.product.automaton;
        islands.clear();
        islands.extend(task.last.iter().map(|goal| goal.node).filter(|&goal| {
            let mut is_entered = false;
            task.product.arcs_into(goal, |_, _, _| is_entered = true);
            !is_entered
        }));
        uses.clear();
        runs.clear();
        for state in automaton.states() {
            let first = uses.len();
            let mut add = |family| uses.push((family, table_number(index, family, state)));
            if index.uses.is_empty() {
                let ahead = automaton.layers_ahead(state);
                if let Some(family) = index.layers.iter().position(|layers| ahead.is_within(layers)) {
                    add(family);
                }
            } else {
                index.uses.of(state).iter().for_each(|family| add(family as usize));
            }
            runs.push(first..uses.len());
        }
        families.clear();
        families.resize(index.families.len().max(index.layers.len()), None);
        for &(family, table) in uses.iter() {
            families[family].get_or_insert_with(|| activate(index, family, &index.tables[table], task, islands));
        }
        Self { index, memory }
    }
}

/// Chooses the blocks of a family that bound the seeds best. `any` is one of the family's tables.
fn activate(
    index: &ArchivedLandmarks,
    family: usize,
    any: &ArchivedDistanceTable,
    task: &Task<'_>,
    islands: &[Node],
) -> Active {
    let count = (any.blocks_per_row.to_native() as usize).min(MAX_BLOCKS);
    let blocks_of = |node: Node| {
        let table = &index.tables[table_number(index, family, node.state)];
        table.row(node.vertex).into_iter().flat_map(move |row| table.blocks.range(row..row + count).iter())
    };
    let mut blocks: [(u32, usize, GoalDistances); MAX_BLOCKS] =
        from_fn(|position| (0, position, GoalDistances::default()));
    for goal in task.last.iter().filter(|goal| islands.binary_search(&goal.node).is_err()) {
        let steps = u16::try_from(goal.cost.0 / u64::from(any.unit.to_native().max(1))).unwrap_or(u16::MAX);
        blocks.iter_mut().zip(blocks_of(goal.node)).for_each(|((_, _, goals), block)| goals.add(block, steps));
    }
    for seed in task.first {
        let mut rate = |node| {
            for ((score, _, goals), block) in blocks.iter_mut().zip(blocks_of(node)) {
                *score = score.saturating_add(goals.bound(block).into());
            }
        };
        rate(seed.node);
        task.product.arcs_from(seed.node, |_, _, head| rate(head));
    }
    blocks[..count].sort_by_cached_key(|&(score, position, _)| u64::from(!score) << 32 | position as u64);
    Active { blocks: from_fn(|best| (blocks[best].1, blocks[best].2)), count: count.min(ACTIVE_BLOCKS) }
}

impl Potential for LandmarkPotential<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        let Memory { families, uses, runs, islands } = &*self.memory;
        let mut best = 0;
        if islands.binary_search(&node).is_err() {
            for &(family, table) in &uses[runs[node.state.index()].clone()] {
                let table = &self.index.tables[table];
                let (Some(row), Some(active)) = (table.row(node.vertex), &families[family]) else { continue };
                let bounds = active.blocks[..active.count]
                    .iter()
                    .map(|(position, goals)| goals.bound(table.blocks.at(row + position)));
                let steps = Some(bounds.fold(0, u16::max)).filter(|&steps| steps != Block::UNREACHABLE)?;
                best = best.max(u64::from(steps) * u64::from(table.unit.to_native()));
            }
        }
        Some(Cost(best))
    }
}
