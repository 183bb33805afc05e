//! A part of the graph that is still to be ordered.

use crate::union_find::root;
use rayon::prelude::*;
use std::ops::Range;
use wayword_engine::{View, customize::Extent};
use wayword_formats::{Action, Id, Ragged, Scope, SiteId, VertexId};

/// A thread reads the edges of this many vertices at a time.
const SHARE: usize = 1 << 12;

/// An undirected edge between two positions of a cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The end that is expected to be in the vertex cover, if the edge is cut.
    pub cover: u32,
    pub other: u32,
}

/// For each position of a cell, the number of its part or `SEPARATOR`.
pub struct Parts {
    pub of: Vec<u32>,
    pub count: usize,
}

pub const SEPARATOR: u32 = u32::MAX;

#[derive(Default)]
pub struct Cell {
    /// Sorted by site.
    pub vertices: Vec<(VertexId, SiteId)>,
    /// Sorted by their two sites and then by cover, so that those between two sites are next to each other.
    pub links: Vec<Link>,
}

/// The heads of the edges in a scope, for each vertex from the scope's first on.
fn heads_in(view: &View<'_>, scope: Scope, vertices: Range<usize>) -> Ragged<usize, VertexId> {
    let graph = &view.graph;
    let is_inside = |vertex: VertexId| vertex.index() < vertices.end && scope.layers.has(graph.layer(vertex));
    let is_used = |class| match view.alphabet.action(class) {
        Action::Visit => scope.visits == 1,
        action @ (Action::Enter(_) | Action::Leave(_)) => action.layers().is_within(scope.layers),
        _ => true,
    };
    let of_share = |first: usize| {
        let mut lists: Ragged<usize, VertexId> = Ragged::default();
        let mut heads = Vec::new();
        for tail in (first..vertices.end.min(first + SHARE)).map(VertexId::new) {
            if is_inside(tail) {
                graph.for_each_edge_from(tail, is_used, |_, edge| {
                    heads.extend(
                        (is_used(edge.class) && edge.head != tail && is_inside(edge.head)).then_some(edge.head),
                    );
                });
            }
            lists.push(heads.drain(..));
        }
        lists
    };
    let mut all = Ragged::default();
    for firsts in Vec::from_iter(vertices.clone().step_by(SHARE)).chunks(64) {
        for lists in firsts.par_iter().map(|&first| of_share(first)).collect::<Vec<_>>() {
            (0..lists.len()).for_each(|list| _ = all.push(lists[list].iter().copied()));
        }
    }
    all
}

impl Cell {
    /// The vertices that edges in a scope enter, with the edges among them.
    pub fn of_scope(view: &View<'_>, scope: Scope, extent: Extent) -> Self {
        let graph = &view.graph;
        let is_inside = |&vertex: &usize| scope.layers.has(graph.layer(VertexId::new(vertex)));
        let end = (0..extent.vertex_bound(view, scope)).rfind(is_inside).map_or(0, |last| last + 1);
        let first = (0..end).find(is_inside).unwrap_or(0);
        let heads = heads_in(view, scope, first..end);
        let mut numbers = vec![u32::MAX; end - first];
        heads.items.as_slice().iter().for_each(|head| numbers[head.index() - first] = 0);
        let entered = (first..end).filter(|vertex| numbers[vertex - first] == 0).map(VertexId::new);
        let mut vertices = Vec::from_iter(entered.map(|vertex| (vertex, graph.site(vertex))));
        vertices.par_sort_unstable_by_key(|&(vertex, site)| (site, vertex));
        vertices.iter().zip(0..).for_each(|((vertex, _), number)| numbers[vertex.index() - first] = number);
        let mut links = Vec::new();
        for &(tail, _) in &vertices {
            for &head in &heads[tail.index() - first] {
                // Many turns enter one street, so the head covers the most. A two-way edge needs only one of its ends.
                let is_mutual = || heads[head.index() - first].contains(&tail);
                let [cover, other] = if tail < head && is_mutual() { [tail, head] } else { [head, tail] };
                links.push(Link { cover: numbers[cover.index() - first], other: numbers[other.index() - first] });
            }
        }
        links.par_sort_unstable_by_key(|&link| {
            let [a, b] = [link.cover, link.other].map(|end| vertices[end as usize].1);
            (a.min(b), a.max(b), link)
        });
        links.dedup();
        links.shrink_to_fit();
        Self { vertices, links }
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn is_one_site(&self) -> bool {
        self.vertices.first().map(|first| first.1) == self.vertices.last().map(|last| last.1)
    }

    /// The connected components, or `None` if there is only one.
    pub fn components(&self) -> Option<Parts> {
        let mut of: Vec<u32> = (0..self.len() as u32).collect();
        for link in &self.links {
            let a = root(&mut of, link.cover);
            let b = root(&mut of, link.other);
            of[a.max(b) as usize] = a.min(b);
        }
        // A parent is never after its child, so it already holds its component's number.
        let mut count = 0;
        for at in 0..of.len() {
            let is_root = of[at] as usize == at;
            of[at] = if is_root { count } else { of[of[at] as usize] };
            count += u32::from(is_root);
        }
        (count > 1).then_some(Parts { of, count: count as usize })
    }

    /// The parts as cells, and the separator's vertices.
    pub fn split(self, parts: Parts) -> (Vec<Self>, Vec<VertexId>) {
        let mut cells: Vec<Self> = (0..parts.count).map(|_| Self::default()).collect();
        let mut separator = Vec::new();
        let mut positions = vec![0; self.len()];
        for ((&vertex, &part), position) in self.vertices.iter().zip(&parts.of).zip(&mut positions) {
            match cells.get_mut(part as usize) {
                Some(cell) => {
                    *position = cell.len() as u32;
                    cell.vertices.push(vertex);
                }
                None => separator.push(vertex.0),
            }
        }
        for Link { cover, other } in self.links {
            let part = parts.of[cover as usize];
            if part != SEPARATOR && part == parts.of[other as usize] {
                cells[part as usize]
                    .links
                    .push(Link { cover: positions[cover as usize], other: positions[other as usize] });
            }
        }
        (cells, separator)
    }
}
