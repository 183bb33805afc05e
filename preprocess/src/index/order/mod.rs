//! Orders vertices by nested dissection: cut the graph in two, put the separator last, and order each half likewise.
//!
//! Cuts are found by inertial flow (Schild and Sommer) on the plain graph of sites, which is several times smaller than
//! a turn-expanded layer. The separator is then the fewest vertices that cover the edges across the cut. Any order
//! gives exact answers; a good one gives a small overlay.

mod bisect;
mod cell;
mod cover;
mod flow;

use super::Subject;
use crate::{Error, Progress, config::Indexes, memory::map_within_bounds};
use cell::{Cell, Link};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use wayword_engine::{
    View,
    customize::{Positions, scope_of},
    pattern::Automaton,
};
use wayword_formats::{Action, Column, IndexSetup, Layer, Scope, VertexId, ids};

/// Cells up to this size are ordered by least degree.
const SMALL: usize = 12;
/// Cells from this size on are worth another thread.
const LARGE: usize = 1000;

/// The vertices that edges in the scope enter, with the edges among them.
fn cell_of(scope: Scope, view: &View<'_>) -> Cell {
    let graph = view.graph;
    let is_inside = |vertex: VertexId| scope.layers.has(graph.roles.at(vertex).layer());
    let edges = ids(graph.roles.len()).filter(|&tail| is_inside(tail)).flat_map(|tail| {
        let used = graph
            .edges_from(tail)
            .filter(|(_, edge)| scope.visits == 1 || view.alphabet.action(edge.class) != Action::Visit);
        used.map(move |(_, edge)| (tail, edge.head)).filter(|&(tail, head)| head != tail && is_inside(head))
    });
    let mut numbers: Column<VertexId, u32> = Column::filled(u32::MAX, graph.roles.len());
    edges.clone().for_each(|(_, head)| numbers[head] = 0);
    let mut vertices: Vec<VertexId> =
        numbers.entries().filter(|&(_, &number)| number == 0).map(|(vertex, _)| vertex).collect();
    vertices.sort_by_key(|&vertex| graph.sites.at(vertex));
    vertices.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex] = number);
    let links = edges.filter(|&(tail, _)| numbers[tail] != u32::MAX).map(|(tail, head)| {
        // Many turns enter one street, so the head covers the most. A two-way edge needs only one of its ends.
        let is_mutual = || graph.edges_from(head).any(|(_, back)| back.head == tail);
        let (cover, other) = if tail < head && is_mutual() { (tail, head) } else { (head, tail) };
        Link { cover: numbers[cover], other: numbers[other] }
    });
    let links = links.collect();
    Cell::new(vertices.into_iter().map(|vertex| (vertex, graph.sites.at(vertex))).collect(), links)
}

/// For each scope, its vertices in order.
#[derive(Default)]
pub struct Orders(BTreeMap<Scope, Vec<VertexId>>);

impl Orders {
    pub fn stored(view: &View<'_>) -> Result<Self, Error> {
        let stored = view.section::<IndexSetup>(0)?.into_iter().flat_map(|setup| {
            setup.scopes.iter().enumerate().map(|(at, scope)| (scope, setup.orders.of(at).collect()))
        });
        Ok(Self(stored.collect()))
    }

    /// Blobs of format 1 may have ordered a vehicle's layer together with the walk layer.
    fn find(&self, scope: Scope) -> Option<&Vec<VertexId>> {
        self.0.get(&scope).or_else(|| self.0.get(&Scope { layers: scope.layers.with(Layer::Walk), ..scope }))
    }

    /// Adds the orders that these patterns need.
    pub fn complete(&mut self, view: &View<'_>, subjects: &[&Subject], progress: &dyn Progress) {
        let scopes = subjects.iter().map(|subject| scope_of(subject.pattern.automaton()));
        let missing: BTreeSet<Scope> = scopes.filter(|&scope| self.find(scope).is_none()).collect();
        if missing.is_empty() {
            return;
        }
        let size = |scope: &Scope| view.graph.roles.iter().filter(|role| scope.layers.has(role.layer())).count() as u64;
        progress.stage("ordering the vertices", missing.iter().map(size).sum());
        let order = |scope: Scope| {
            let cell = cell_of(scope, view);
            let mut sequence = vec![VertexId::NONE; cell.len()];
            progress.advance(size(&scope) - cell.len() as u64);
            progress.advance(dissect(view, cell, &mut sequence, progress));
            (scope, sequence)
        };
        self.0.extend(map_within_bounds(view.graph.roles.len(), Vec::from_iter(missing), order));
    }

    pub fn positions(&self, view: &View<'_>, automaton: &Automaton) -> Positions {
        Positions::new(view, self.find(scope_of(automaton)).into_iter().flatten().copied())
    }

    pub fn into_section(self, settings: &Indexes) -> IndexSetup {
        IndexSetup {
            settings: settings.words.iter().collect(),
            scopes: self.0.keys().copied().collect(),
            orders: self.0.into_values().collect(),
        }
    }
}

/// Fills `sequence` with the cell's vertices, and returns how many of them it has not reported as progress.
fn dissect(view: &View<'_>, cell: Cell, sequence: &mut [VertexId], progress: &dyn Progress) -> u64 {
    let size = cell.len();
    if size <= SMALL || cell.is_one_site() {
        cell.order_by_degree(sequence);
        return size as u64;
    }
    let parts = cell.components().unwrap_or_else(|| cover::separate(&cell, &bisect::sides(view, &cell, size >= LARGE)));
    let (cells, separator) = cell.split(&parts);
    let (mut rest, last) = sequence.split_at_mut(size - separator.len());
    last.copy_from_slice(&separator);
    let mut jobs = Vec::with_capacity(cells.len());
    for cell in cells {
        let share;
        (share, rest) = rest.split_at_mut(cell.len());
        jobs.push((cell, share));
    }
    let run = |(cell, share): (Cell, &mut [VertexId])| dissect(view, cell, share, progress);
    if size < LARGE {
        return jobs.into_iter().map(run).sum::<u64>() + separator.len() as u64;
    }
    progress.advance(jobs.into_par_iter().map(run).sum::<u64>() + separator.len() as u64);
    0
}
