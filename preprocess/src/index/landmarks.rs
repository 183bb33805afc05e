//! Constrained landmark distances (Kirchler, Liberti and Wolfler Calvo), by the paper's three procedures.
//!
//! Procedure 1 measures on the edges that the pattern uses anywhere, and procedure 2 on those that it can still use
//! from a state. Procedure 3 measures on the product graph itself, so it sees the detours that the pattern forces. Its
//! way from a target to a landmark is the automaton's own, which makes Proposition 1 hold where Table 1 would not.

use super::THREADS;
use crate::{Progress, config::LandmarkMethod};
use rayon::prelude::*;
use wayword_engine::{
    View,
    customize::{ProductGraph, TooLarge},
    index::landmarks::{Distances, GoalDistances, general_sets, general_table, over_classes, table},
    metric::{Node, Product},
    pattern::Automaton,
};
use wayword_formats::{
    ArchivedDistanceTable, ArchivedLandmarks, Block, ClassId, Column, DistanceTable, Id, Landmarks, Layers, SiteId,
    State, container::MAX_SECTION_BYTES, ids,
};

const PATTERN_LANDMARKS: usize = 32;
/// The queries sampled for each state by `mix-lc`.
const SAMPLES: usize = 256;

/// One table for each layer that is used alone, one for walking with rides, and one for everything.
///
/// `earlier` tables are kept unless they touch a layer in which some edge has become quicker.
pub fn general(view: &View<'_>, earlier: Option<(&ArchivedLandmarks, Layers)>, progress: &dyn Progress) -> Landmarks {
    let sets = general_sets(view);
    progress.stage("measuring the landmarks", sets.len() as u64);
    let load = |old: &ArchivedDistanceTable| DistanceTable {
        unit: old.unit.to_native(),
        blocks_per_row: old.blocks_per_row.to_native(),
        first_vertex: old.first_vertex.to_native(),
        rows: old.rows.load(),
        blocks: old.blocks.load(),
    };
    // One at a time and the largest first, since each needs a copy of its part of the graph.
    let tables = sets.iter().rev().map(|&set| {
        let valid = earlier.filter(|(_, quicker)| !quicker.iter().any(|layer| set.has(layer)));
        let kept = valid.and_then(|(old, _)| old.tables.get(old.layers.iter().position(|layers| layers == set)?));
        let table = kept.map_or_else(|| general_table(view, set, THREADS), load);
        crate::memory::release_freed();
        progress.advance(1);
        table
    });
    let mut tables: Vec<DistanceTable> = tables.collect();
    tables.reverse();
    Landmarks { tables, layers: sets.into(), ..Landmarks::default() }
}

/// For each state, whether each state can follow it. A state follows itself.
fn followers(automaton: &Automaton) -> Vec<Vec<bool>> {
    let table = automaton.table();
    let follow = |start: State| {
        let mut follows = vec![false; automaton.state_count()];
        let mut open = vec![start];
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut follows[state.index()], true) {
                open.extend(ids(table.symbol_count as usize).filter_map(|symbol| table.step(state, symbol)));
            }
        }
        follows
    };
    automaton.states().map(follow).collect()
}

/// Procedure 3: a table for each state.
fn over_product(product: Product<'_>, graph: &ProductGraph, landmarks: &[SiteId]) -> Vec<DistanceTable> {
    let Product { view, automaton, .. } = product;
    let steps = graph.step_graph(view, THREADS);
    let find = |node: Node| graph.nodes.binary_search(&node).ok().map(|position| position as u32);
    let measure = |&site: &SiteId| {
        let vertices = view.graph.vertices_at(site);
        let mut sources = Vec::new();
        for start in vertices.clone().map(|vertex| Node { vertex, state: Automaton::START }) {
            product.arcs_from(start, |_, _, head| sources.extend(find(head)));
        }
        let sinks = vertices
            .flat_map(|vertex| automaton.accepting_states().filter_map(move |state| find(Node { vertex, state })));
        steps.measure([&sources, &sinks.collect::<Vec<_>>()])
    };
    let distances: Vec<Distances> = landmarks.par_iter().map(measure).collect();
    let rows = wayword_formats::Ragged::grouped(
        automaton.state_count(),
        graph.nodes.iter().zip(0..).map(|(node, at)| (node.state, (node.vertex, at))),
    );
    automaton.states().map(|state| table(steps.unit, &rows[state], &distances)).collect()
}

/// The bound that a family gives from a node to a site, or `None` if it shows that there is no route.
fn sample_bound(index: &Landmarks, family: usize, from: Node, goals: &[Node]) -> Option<u64> {
    let table_of = |node: Node| &index.tables[index.families[family][node.state.index()] as usize];
    let block = |node: Node, position: usize| {
        let table = table_of(node);
        let row = table
            .rows
            .as_slice()
            .get(node.vertex.index().checked_sub(table.first_vertex as usize)?)
            .filter(|&&row| row != u32::MAX)?;
        Some(table.blocks[*row as usize * table.blocks_per_row as usize + position])
    };
    let bounds = (0..table_of(from).blocks_per_row as usize).filter_map(|position| {
        let mut aim = GoalDistances::default();
        goals.iter().filter_map(|&goal| block(goal, position)).for_each(|goal| aim.add(goal, 0));
        Some(aim.bound(block(from, position)?))
    });
    Some(bounds.max().unwrap_or(0))
        .filter(|&steps| steps != Block::UNREACHABLE)
        .map(|steps| u64::from(steps) * u64::from(table_of(from).unit))
}

/// Whether the family `specific` gives higher bounds than `advanced` on seeded random queries from a state. Proving
/// that there is no route counts as a high bound.
fn is_better(
    index: &Landmarks,
    [specific, advanced]: [usize; 2],
    state: State,
    automaton: &Automaton,
    graph: &ProductGraph,
) -> bool {
    let sources: Vec<Node> = graph.nodes.iter().copied().filter(|node| node.state == state).collect();
    let targets: Vec<Node> = graph.nodes.iter().copied().filter(|node| automaton.accepts(node.state)).collect();
    let targets: Vec<&[Node]> = targets.chunk_by(|a, b| a.vertex == b.vertex).collect();
    let mut random = fastrand::Rng::with_seed(state.0.into());
    let mut sums = [0u128; 2];
    for _ in 0..SAMPLES {
        let Some((&from, &goals)) = random.choice(&sources).zip(random.choice(&targets)) else { break };
        let bounds = [specific, advanced].map(|family| sample_bound(index, family, from, goals));
        let hopeless = 2 * bounds.iter().flatten().max().unwrap_or(&0);
        sums.iter_mut().zip(bounds).for_each(|(sum, bound)| *sum += u128::from(bound.unwrap_or(hopeless)));
    }
    sums[0] > sums[1]
}

/// The tables of one declared pattern.
pub(super) fn for_pattern(product: Product<'_>, method: LandmarkMethod) -> Result<Landmarks, TooLarge> {
    let Product { view, automaton, .. } = product;
    let follows = followers(automaton);
    let count = automaton.state_count();
    let classes_from = |state: usize| -> Column<ClassId, bool> {
        let later = automaton.states().filter(|later| follows[state][later.index()]);
        ids(view.alphabet.actions.len())
            .map(|class| later.clone().any(|later| automaton.step(later, class).is_some()))
            .collect()
    };
    // The sets of classes, the start's first, and each state's position among them.
    let mut sets = Vec::new();
    let positions: Vec<usize> = (0..count)
        .map(|state| {
            let classes =
                classes_from(if matches!(method, LandmarkMethod::Bas | LandmarkMethod::Spe) { 0 } else { state });
            sets.iter().position(|known| *known == classes).unwrap_or_else(|| {
                sets.push(classes);
                sets.len() - 1
            })
        })
        .collect();
    let graph = matches!(method, LandmarkMethod::Spe | LandmarkMethod::MixLc)
        .then(|| ProductGraph::unordered(product, super::THREADS))
        .transpose()?;
    let rows = sets.len() * view.graph.vertex_count() / 2 + graph.as_ref().map_or(0, |graph| graph.nodes.len());
    if rows as u64 * PATTERN_LANDMARKS as u64 * 4 > MAX_SECTION_BYTES {
        return Err(TooLarge);
    }
    let (tables, sites): (Vec<_>, Vec<_>) =
        sets.par_iter().map(|set| over_classes(view, set, PATTERN_LANDMARKS, THREADS)).unzip();
    let mut index = Landmarks {
        families: (0..sets.len()).map(|set| vec![set as u32; count]).collect(),
        tables,
        ..Landmarks::default()
    };
    if let Some(graph) = &graph {
        index.families.push((sets.len()..sets.len() + count).map(|table| table as u32));
        index.tables.extend(over_product(product, graph, &sites[0]));
    }
    let specific = sets.len();
    let earlier =
        |state: usize| (0..count).filter(|&before| follows[before][state]).map(|before| positions[before]).collect();
    let uses = (0..count).map(|state| match (method, &graph) {
        (LandmarkMethod::Spe, _) => vec![specific],
        (_, Some(graph)) if is_better(&index, [specific, positions[state]], State::new(state), automaton, graph) => {
            vec![specific]
        }
        // The bounds of earlier states hold too, and with them the potential never drops faster than a route goes.
        (LandmarkMethod::Adv, _) => earlier(state),
        _ => vec![positions[state]],
    });
    let uses = uses.collect();
    Ok(only_what_is_used(index, uses))
}

/// Keeps the families that some state uses, and stores each distinct table once.
fn only_what_is_used(mut all: Landmarks, uses: Vec<Vec<usize>>) -> Landmarks {
    let mut kept = Landmarks::default();
    let mut tables = vec![None; all.tables.len()];
    let mut families = vec![None; all.families.len()];
    for mut used in uses {
        used.sort_unstable();
        used.dedup();
        for &family in &used {
            families[family].get_or_insert_with(|| {
                let numbers = all.families[family].iter().map(|&table| {
                    *tables[table as usize].get_or_insert_with(|| {
                        let table = std::mem::take(&mut all.tables[table as usize]);
                        kept.tables.iter().position(|known| *known == table).unwrap_or_else(|| {
                            kept.tables.push(table);
                            kept.tables.len() - 1
                        }) as u32
                    })
                });
                kept.families.push(numbers) as u32
            });
        }
        kept.uses.push(used.iter().filter_map(|&family| families[family]));
    }
    kept
}
