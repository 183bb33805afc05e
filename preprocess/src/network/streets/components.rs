//! Which segments lead somewhere. An *island* is a strongly connected component of a layer.

use super::{expand::Expansion, plan::Plan};
use crate::osm::rules::Access;
use std::cmp::Reverse;
use wayword_formats::{Column, CutOff, Meters, Ragged, SegmentId};

/// An island shorter than this is an islet.
const ENOUGH: Meters = Meters { millis: 1_000_000 };
/// The longest island is a mainland, and so is any other of this length.
const MAINLAND: Meters = Meters { millis: 500_000_000 };
const UNSET: u32 = CutOff::NOWHERE;

/// How well a segment is connected, from the best to link to, to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Connected,
    Islet,
    Closed,
}

/// A layer's islands, numbered from the longest.
pub struct Islands {
    /// `None` for a closed segment, and [`CutOff::NOWHERE`] for one that no round trip passes.
    pub numbers: Column<SegmentId, Option<u32>>,
    lengths: Vec<Meters>,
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

/// Marks each vertex with the first of some components that leads to it.
fn flood_from(arcs: Adjacency, components: &[u32]) -> Vec<u32> {
    let mut marks = vec![UNSET; arcs.len()];
    let mut open = Vec::new();
    components.iter().zip(0..).for_each(|(&component, number)| flood(&arcs, component, number, &mut marks, &mut open));
    marks
}

impl Islands {
    /// A private street is in no component with the public ones, so it counts for one that it can be both entered from and
    /// left for.
    pub fn of(plan: &Plan<'_>, expansion: &Expansion) -> Self {
        let vertex_count = expansion.vertices.sites.items.len();
        let arcs = expansion.arcs.iter();
        let forward = Ragged::grouped(vertex_count, arcs.clone().map(|arc| (arc.tail as usize, arc.head)));
        let backward = Ragged::grouped(vertex_count, arcs.clone().map(|arc| (arc.head as usize, arc.tail)));
        let component = components(&forward, &backward);
        let inner = arcs.clone().filter(|arc| component[arc.tail as usize] == component[arc.head as usize]);
        let components_of: Ragged<SegmentId, u32> =
            Ragged::grouped(plan.ends.len(), inner.map(|arc| (arc.directed.segment(), component[arc.tail as usize])));
        // The build's memory peaks here.
        drop(component);
        let lengths = component_lengths(plan, &components_of, vertex_count);
        let order = |&component: &u32| (Reverse(lengths[component as usize]), component);
        let mut by_length = Vec::from_iter((0..vertex_count as u32).filter(|&name| lengths[name as usize].millis > 0));
        by_length.sort_unstable_by_key(order);

        let entered_from = flood_from(forward, &by_length);
        let left_for = flood_from(backward, &by_length);
        let mut open_segments: Column<SegmentId, Option<[u32; 2]>> = Column::filled(None, plan.ends.len());
        for arc in arcs {
            let [from, to] = open_segments[arc.directed.segment()].get_or_insert([UNSET; 2]);
            if expansion.access[arc.directed] == Access::Private {
                *from = entered_from[arc.tail as usize].min(*from);
                *to = left_for[arc.head as usize].min(*to);
            }
        }
        let number = |component: &u32| by_length.binary_search_by_key(&order(component), order).ok();
        let numbers = open_segments.entries().map(|(segment, &private)| {
            let [from, to] = private?;
            Some(
                components_of[segment].iter().filter_map(number).fold(from.max(to), |best, next| best.min(next as u32)),
            )
        });
        Self { numbers: numbers.collect(), lengths: by_length.iter().map(|&name| lengths[name as usize]).collect() }
    }

    fn length(&self, island: u32) -> Meters {
        self.lengths.get(island as usize).copied().unwrap_or_default()
    }

    pub fn is_mainland(&self, island: u32) -> bool {
        island == 0 || self.length(island) >= MAINLAND
    }

    pub fn reach(&self, segment: SegmentId) -> Reach {
        match self.numbers[segment] {
            None => Reach::Closed,
            Some(island) if self.length(island) >= ENOUGH => Reach::Connected,
            Some(_) => Reach::Islet,
        }
    }
}
