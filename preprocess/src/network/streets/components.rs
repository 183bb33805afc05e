//! Which segments lead somewhere. An *island* is a strongly connected component of a layer.

use super::{expand::Expansion, pieces::Piece, plan::Plan};
use crate::osm::rules::{Access, Profile};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use wayword_formats::{Column, CutOff, Meters, Ragged, SegmentId};

/// An island shorter than this is an islet.
const ENOUGH: Meters = Meters { millis: 1_000_000 };
/// The longest island is a mainland, and so is any other of this length.
const MAINLAND: Meters = Meters { millis: 500_000_000 };
const UNSET: u32 = CutOff::NOWHERE;

/// Islands are numbered from the longest, so these two numbers tell each one's kind.
#[derive(Clone, Copy, Default)]
pub struct Islands {
    pub first_cut_off: u32,
    pub first_islet: u32,
}

pub struct SegmentIslands {
    pub profile: Profile,
    pub islands: Islands,
    /// [`Piece::CLOSED`] for a closed segment, and [`CutOff::NOWHERE`] for one that no round trip passes.
    pub numbers: Column<SegmentId, u32>,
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

/// The first half of Kosaraju's algorithm: the vertices in the order in which a depth-first search leaves them.
fn finishing_order(forward: &Adjacency) -> Vec<u32> {
    let mut finished = Vec::with_capacity(forward.len());
    let mut is_seen = vec![false; forward.len()];
    // Each vertex, with how many of its arcs have been followed.
    let mut path: Vec<(u32, u32)> = Vec::new();
    for root in 0..forward.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root as u32, 0));
        }
        while let Some((vertex, followed)) = path.last_mut() {
            let Some(&head) = forward[*vertex as usize].get(*followed as usize) else {
                finished.push(*vertex);
                path.pop();
                continue;
            };
            *followed += 1;
            if !std::mem::replace(&mut is_seen[head as usize], true) {
                path.push((head, 0));
            }
        }
    }
    finished
}

/// Marks each vertex that some starts lead to with the mark of the first of those.
fn flood_from(arcs: &Adjacency, starts: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut marks = vec![UNSET; arcs.len()];
    let mut open = Vec::new();
    starts.for_each(|(start, mark)| flood(arcs, start, mark, &mut marks, &mut open));
    marks
}

/// The components that the arcs over each segment lie inside. Nearly every segment has at most one.
struct SegmentComponents {
    firsts: Column<SegmentId, u32>,
    others: FxHashSet<(SegmentId, u32)>,
}

impl SegmentComponents {
    /// `component` has each vertex's, which is named after one of its vertices.
    fn of(plan: &Plan<'_>, expansion: &Expansion, component: Vec<u32>) -> Self {
        let mut all = Self { firsts: Column::filled(UNSET, plan.ends.len()), others: FxHashSet::default() };
        for arc in expansion.arcs().filter(|arc| component[arc.tail as usize] == component[arc.head as usize]) {
            let own = component[arc.tail as usize];
            match &mut all.firsts[arc.directed.segment()] {
                first @ &mut UNSET => *first = own,
                first if *first != own => _ = all.others.insert((arc.directed.segment(), own)),
                _ => {}
            }
        }
        all
    }

    fn iter(&self) -> impl Iterator<Item = (SegmentId, u32)> {
        let firsts = self.firsts.entries().map(|(segment, &first)| (segment, first));
        firsts.filter(|&(_, first)| first != UNSET).chain(self.others.iter().copied())
    }

    /// Each component that has a length, with that length, the longest first.
    fn by_length(&self, plan: &Plan<'_>) -> Vec<(Reverse<Meters>, u32)> {
        let mut lengths: FxHashMap<u32, Meters> = FxHashMap::default();
        self.iter().for_each(|(segment, component)| *lengths.entry(component).or_default() += plan.lengths[segment]);
        let measured = lengths.into_iter().filter(|(_, length)| length.millis > 0);
        let mut sorted = Vec::from_iter(measured.map(|(component, length)| (Reverse(length), component)));
        sorted.sort_unstable();
        sorted
    }
}

impl SegmentIslands {
    /// A private street is in no component with the public ones, so it counts for one that it can be both entered from and
    /// left for. Only one direction of the arcs is held at a time, since a build's memory peaks here.
    pub fn of(plan: &Plan<'_>, profile: Profile, expansion: &Expansion) -> Self {
        let vertex_count = expansion.vertices.sites.items.len();
        let forward = || Ragged::grouped(vertex_count, expansion.arcs().map(|arc| (arc.tail as usize, arc.head)));
        let finished = finishing_order(&forward());
        let backward = Ragged::grouped(vertex_count, expansion.arcs().map(|arc| (arc.head as usize, arc.tail)));
        let component = flood_from(&backward, finished.into_iter().rev().map(|vertex| (vertex, vertex)));
        let components = SegmentComponents::of(plan, expansion, component);
        let by_length = components.by_length(plan);
        let numbered = by_length.iter().map(|&(_, component)| component).zip(0..);
        let left_for = flood_from(&backward, numbered.clone());
        drop(backward);
        let entered_from = flood_from(&forward(), numbered.clone());

        let mut islands = Column::filled(Piece::CLOSED, plan.ends.len());
        let mut private: FxHashMap<SegmentId, [u32; 2]> = FxHashMap::default();
        for arc in expansion.arcs() {
            islands[arc.directed.segment()] = UNSET;
            if expansion.access[arc.directed] == Access::Private {
                let [from, to] = private.entry(arc.directed.segment()).or_insert([UNSET; 2]);
                *from = entered_from[arc.tail as usize].min(*from);
                *to = left_for[arc.head as usize].min(*to);
            }
        }
        private.into_iter().for_each(|(segment, [from, to])| islands[segment] = from.max(to));
        let numbers = FxHashMap::from_iter(numbered);
        for (segment, component) in components.iter() {
            islands[segment] = islands[segment].min(numbers.get(&component).copied().unwrap_or(UNSET));
        }
        let count_from = |least: Meters| by_length.partition_point(|&(Reverse(length), _)| length >= least) as u32;
        let kinds = Islands { first_cut_off: count_from(MAINLAND).max(1), first_islet: count_from(ENOUGH) };
        Self { profile, islands: kinds, numbers: islands }
    }
}
