//! Tables of landmark distances over the edges of some classes. A blob that lacks the general ones has them measured when
//! they are first asked for.

use super::steps::{Distances, StepGraph};
use crate::{threads::Threads, view::View};
use alloc::{vec, vec::Vec};
use wayword_formats::{
    ArchivedLandmarks, Block, ClassId, Column, DistanceTable, Id, Landmarks, Layer, Layers, Moment, SiteId, Traveller,
    VertexId, container::Section, ids,
};

/// The number of landmarks in a general table of one layer, and in a table of several.
const GENERAL_LANDMARKS: [usize; 2] = [16, 8];
/// The most bytes that measuring a general table takes for each vertex and for each edge.
const MEASURING_BYTES: [u64; 2] = [120, 16];
/// Enough for any network whose default blob of format 1 could hold landmarks. A query's limit covers only its search.
const MAX_MEASURING_BYTES: u64 = 4 << 30;

pub fn block(lanes: &[Distances], node: usize) -> Block {
    let [from, to] = [0, 1].map(|side| core::array::from_fn(|lane| lanes[lane][side][node]));
    Block { from, to }
}

/// `rows` has the vertices in order, each with its position in the distances.
pub fn table(unit: u32, rows: &[(VertexId, usize)], landmarks: &[Distances]) -> DistanceTable {
    let (first, last) =
        rows.first().zip(rows.last()).map_or((0, 0), |(first, last)| (first.0.index(), last.0.index() + 1));
    let mut numbers = Column::filled(u32::MAX, last - first);
    rows.iter().zip(0..).for_each(|((vertex, _), row)| numbers[vertex.index() - first] = row);
    let blocks = rows.iter().flat_map(|&(_, node)| landmarks.chunks(Block::LANES).map(move |lanes| block(lanes, node)));
    let blocks_per_row = (landmarks.len() / Block::LANES).max(1) as u32;
    DistanceTable { unit, blocks_per_row, first_vertex: first as u32, rows: numbers, blocks: blocks.collect() }
}

/// Procedures 1 and 2 of Kirchler et al.: distances over the edges of the allowed classes. Also gives the landmarks.
pub fn over_classes(
    view: &View<'_>,
    is_allowed: &Column<ClassId, bool>,
    count: usize,
    threads: Threads,
) -> (DistanceTable, Vec<SiteId>) {
    let graph = view.graph.at(Moment::Best);
    let edges = graph.vertices().flat_map(|tail| graph.edges_from(tail).map(move |(_, edge)| (tail, edge)));
    let edges = edges.filter(|(_, edge)| is_allowed[edge.class]);
    let mut nodes: Column<VertexId, u32> = Column::filled(u32::MAX, graph.vertex_count());
    edges.clone().for_each(|(tail, edge)| (nodes[tail], nodes[edge.head]) = (0, 0));
    let rows: Vec<(VertexId, usize)> =
        nodes.entries().filter(|&(_, &node)| node == 0).map(|(vertex, _)| vertex).zip(0..).collect();
    rows.iter().for_each(|&(vertex, node)| nodes[vertex] = node as u32);
    let sites = rows.iter().map(|&(vertex, _)| graph.site(vertex)).collect();
    let steps = StepGraph::new(sites, edges.map(|(tail, edge)| (nodes[tail], nodes[edge.head], edge.weight)), threads);
    let (sites, distances): (Vec<_>, Vec<_>) = steps.spread(count).into_iter().unzip();
    (table(steps.unit, &rows, &distances), sites)
}

/// The sets of layers that get a general table: each layer that is used alone, walking with rides, and all layers.
pub fn general_sets(view: &View<'_>) -> Vec<Layers> {
    let all = view.facts.layers;
    let alone = Layer::SNAPPED.map(|layer| Layers::default().with(layer));
    let with_rides = Layers::default().with(Layer::Walk).with(Layer::Ride);
    let narrower = alone.into_iter().chain([with_rides]).filter(|set| set.is_within(all) && *set != all);
    narrower.chain([all]).collect()
}

pub fn general_table(view: &View<'_>, set: Layers, threads: Threads) -> DistanceTable {
    let is_allowed = |class| view.alphabet.action(class).layers().is_within(set);
    let allowed = ids(view.alphabet.actions.len()).map(is_allowed).collect();
    let count = GENERAL_LANDMARKS[usize::from(set.iter().count() > 1)];
    over_classes(view, &allowed, count, threads).0
}

pub fn can_measure(view: &View<'_>) -> bool {
    let [per_vertex, per_edge] = MEASURING_BYTES;
    view.graph.vertex_count() as u64 * per_vertex + view.graph.edge_count() as u64 * per_edge <= MAX_MEASURING_BYTES
}

/// The smallest general table with those layers. `None` if it would pass the size of a section.
pub fn measured<'a>(view: &View<'a>, layers: Layers) -> Option<&'a ArchivedLandmarks> {
    let sets = general_sets(view);
    let number = sets.iter().position(|&set| layers.is_within(set))?;
    let measure = || {
        let mut view = *view;
        view.read_for(Traveller::ORDINARY);
        let table = general_table(&view, sets[number], Threads::ONE);
        Landmarks { tables: vec![table], layers: vec![sets[number]].into(), ..Landmarks::default() }.archive()
    };
    Landmarks::access(view.memo.landmarks[number].get_or_compute(measure)?)
}
