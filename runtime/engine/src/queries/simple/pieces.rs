//! Vertex-disjoint pieces of a path, as far as the rest of the graph can tell them apart.

use crate::metric::Node;
use alloc::{vec, vec::Vec};
use wayword_formats::VertexId;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pieces {
    /// Where each piece starts and ends, with the automaton's state there. Sorted.
    ends: Vec<[Node; 2]>,
    /// The vertices that lie inside a piece and are not eliminated yet. Sorted.
    inner: Vec<VertexId>,
}

impl Pieces {
    pub fn one(ends: [Node; 2]) -> Self {
        Self { ends: vec![ends], inner: Vec::new() }
    }

    fn ends_at(&self, vertex: VertexId) -> bool {
        self.ends.iter().flatten().any(|end| end.vertex == vertex)
    }

    /// `None` if together they would fork, pass a vertex twice, disagree on a state or close a cycle.
    pub fn join(&self, other: &Self) -> Option<Self> {
        let crosses = |a: &Self, b: &Self| a.inner.iter().any(|&vertex| b.inner.contains(&vertex) || b.ends_at(vertex));
        let forks = |side: usize| self.ends.iter().any(|a| other.ends.iter().any(|b| a[side].vertex == b[side].vertex));
        if crosses(self, other) || crosses(other, self) || forks(0) || forks(1) {
            return None;
        }
        let mut joined = Self { ends: self.ends.clone(), inner: [&self.inner[..], &other.inner].concat() };
        for mut piece in other.ends.iter().copied() {
            for side in 0..2 {
                let meets = |known: &[Node; 2]| known[1 - side].vertex == piece[side].vertex;
                let Some(at) = joined.ends.iter().position(meets) else { continue };
                let neighbour = joined.ends.swap_remove(at);
                if neighbour[1 - side] != piece[side] {
                    return None;
                }
                joined.inner.push(piece[side].vertex);
                piece[side] = neighbour[side];
            }
            if piece[0].vertex == piece[1].vertex {
                return None;
            }
            joined.ends.push(piece);
        }
        joined.ends.sort_unstable();
        joined.inner.sort_unstable();
        Some(joined)
    }

    /// Eliminates a vertex. `None` if a piece ends there, since nothing could continue it.
    pub fn without(mut self, vertex: VertexId) -> Option<Self> {
        self.inner.retain(|&inner| inner != vertex);
        (!self.ends_at(vertex)).then_some(self)
    }
}
