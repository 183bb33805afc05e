//! Which segments lead somewhere, by the strongly connected components of a layer.

use super::{expand::Expansion, plan::Plan};
use crate::osm::rules::Access;
use wayword_formats::{Column, Meters, Ragged, SegmentId};

/// A component shorter than this is an islet.
const ENOUGH: Meters = Meters { millis: 1_000_000 };
const UNSET: u32 = u32::MAX;

/// From the best to snap to, to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Connected,
    Islet,
    Closed,
}

type Adjacency = Ragged<usize, u32>;

/// Gives `mark` to every unmarked vertex that `start` leads to.
fn flood(arcs: &Adjacency, start: u32, mark: u32, marks: &mut [u32], open: &mut Vec<u32>) {
    open.push(start);
    while let Some(vertex) = open.pop() {
        if marks[vertex as usize] == UNSET {
            marks[vertex as usize] = mark;
            open.extend(arcs[vertex as usize].iter().filter(|&&next| marks[next as usize] == UNSET));
        }
    }
}

/// Kosaraju's algorithm. A component is named after one of its vertices.
fn components(forward: &Adjacency, backward: &Adjacency) -> Vec<u32> {
    let mut finished = Vec::new();
    let mut is_seen = vec![false; forward.len()];
    let mut path = Vec::new();
    for root in 0..forward.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, forward[root].iter()));
        }
        while let Some((vertex, heads)) = path.last_mut() {
            match heads.find(|&&head| !std::mem::replace(&mut is_seen[head as usize], true)) {
                Some(&head) => path.push((head as usize, forward[head as usize].iter())),
                None => {
                    finished.push(*vertex as u32);
                    path.pop();
                }
            }
        }
    }
    let mut component = vec![UNSET; forward.len()];
    let mut open = Vec::new();
    finished.into_iter().rev().for_each(|vertex| flood(backward, vertex, vertex, &mut component, &mut open));
    component
}

/// The length of each component, by its name. A segment counts once, however many of its arcs lie inside.
fn component_lengths(plan: &Plan<'_>, components_of: &Ragged<SegmentId, u32>, vertex_count: usize) -> Vec<Meters> {
    let mut lengths = vec![Meters::default(); vertex_count];
    for segment in plan.segment_ids() {
        let components = &components_of[segment];
        for (at, component) in components.iter().enumerate() {
            if !components[..at].contains(component) {
                lengths[*component as usize] += plan.lengths[segment];
            }
        }
    }
    lengths
}

/// Marks the vertices that some long component leads to.
fn flood_from_long(arcs: &Adjacency, lengths: &[Meters]) -> Vec<u32> {
    let mut marks = vec![UNSET; arcs.len()];
    let mut open = Vec::new();
    for component in (0..lengths.len()).filter(|&component| lengths[component] >= ENOUGH) {
        flood(arcs, component as u32, 0, &mut marks, &mut open);
    }
    marks
}

/// How an open segment's private arcs connect to the long components.
#[derive(Clone, Copy, Default)]
struct PrivateAccess {
    can_enter: bool,
    can_leave: bool,
}

/// A private street is in no component with the public ones, so it counts if it can be both entered from and left
/// for a long one.
pub fn reach(plan: &Plan<'_>, expansion: &Expansion) -> Column<SegmentId, Reach> {
    let vertex_count = expansion.vertices.sites.items.len();
    let arcs = expansion.arcs.iter();
    let forward = Ragged::grouped(vertex_count, arcs.clone().map(|arc| (arc.tail as usize, arc.head)));
    let backward = Ragged::grouped(vertex_count, arcs.clone().map(|arc| (arc.head as usize, arc.tail)));
    let component = components(&forward, &backward);
    let inner = arcs.clone().filter(|arc| component[arc.tail as usize] == component[arc.head as usize]);
    let components_of: Ragged<SegmentId, u32> =
        Ragged::grouped(plan.ends.len(), inner.map(|arc| (arc.directed.segment(), component[arc.tail as usize])));
    let lengths = component_lengths(plan, &components_of, vertex_count);

    let from_long = flood_from_long(&forward, &lengths);
    let to_long = flood_from_long(&backward, &lengths);
    let mut open_segments: Column<SegmentId, Option<PrivateAccess>> = Column::filled(None, plan.ends.len());
    for arc in arcs {
        let private = open_segments[arc.directed.segment()].get_or_insert_default();
        if expansion.access[arc.directed] == Access::Private {
            private.can_enter |= from_long[arc.tail as usize] != UNSET;
            private.can_leave |= to_long[arc.head as usize] != UNSET;
        }
    }

    let is_in_long = |segment| components_of[segment].iter().any(|&component| lengths[component as usize] >= ENOUGH);
    let reach = open_segments.entries().map(|(segment, open)| match open {
        None => Reach::Closed,
        Some(private) if private.can_enter && private.can_leave || is_in_long(segment) => Reach::Connected,
        Some(_) => Reach::Islet,
    });
    reach.collect()
}
