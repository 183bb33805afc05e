//! A part of the graph that is still to be ordered.

use crate::union_find::root;
use wayword_formats::{SiteId, VertexId};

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

impl Cell {
    pub fn new(vertices: Vec<(VertexId, SiteId)>, mut links: Vec<Link>) -> Self {
        links.sort_by_cached_key(|&link| {
            let [a, b] = [link.cover, link.other].map(|end| vertices[end as usize].1);
            (a.min(b), a.max(b), link)
        });
        links.dedup();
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
    pub fn split(self, parts: &Parts) -> (Vec<Self>, Vec<VertexId>) {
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

    /// The minimum degree heuristic. A cell of over 64 vertices is only sorted by degree.
    pub fn order_by_degree(&self, sequence: &mut [VertexId]) {
        if self.len() > 64 {
            let mut degrees: Vec<(u32, VertexId)> = self.vertices.iter().map(|&(vertex, _)| (0, vertex)).collect();
            self.links.iter().flat_map(|link| [link.cover, link.other]).for_each(|end| degrees[end as usize].0 += 1);
            degrees.sort_unstable();
            sequence.iter_mut().zip(degrees).for_each(|(slot, (_, vertex))| *slot = vertex);
            return;
        }
        let mut neighbours = [0u64; 64];
        for link in &self.links {
            neighbours[link.cover as usize] |= 1 << link.other;
            neighbours[link.other as usize] |= 1 << link.cover;
        }
        let mut taken = 0u64;
        for slot in sequence {
            let open = (0..self.len()).filter(|at| taken >> at & 1 == 0);
            let next = open.min_by_key(|&at| (neighbours[at] & !taken & !(1 << at)).count_ones()).unwrap_or(0);
            let joined = neighbours[next];
            (0..self.len()).filter(|at| joined >> at & 1 == 1).for_each(|at| neighbours[at] |= joined);
            taken |= 1 << next;
            *slot = self.vertices[next].0;
        }
    }
}
