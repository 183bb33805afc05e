//! What a search knows of each node. Labels come in small pages on first touch, so memory follows the search and not
//! vertices times states, and a reset undoes only the last search.

use crate::metric::{Node, Product};
use alloc::vec::Vec;
use wayword_formats::{Id, VertexId};

const PAGE: usize = 64;

/// A label's position, valid until the next reset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(u32);

impl Slot {
    pub const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Unseen,
    /// Its potential says that no goal can be reached from it.
    Hopeless,
    Open,
    Settled,
}

#[derive(Default)]
pub struct Labels<L> {
    /// For each state and run of vertices, one more than its page's number, or 0.
    directory: Vec<u32>,
    pages_per_state: usize,
    /// Each page's first node.
    owners: Vec<Node>,
    labels: Vec<L>,
}

impl<L: Copy + Default> Labels<L> {
    pub fn reset(&mut self, product: Product<'_>) {
        while let Some(owner) = self.owners.pop() {
            let entry = self.entry(owner);
            self.directory[entry] = 0;
        }
        self.labels.clear();
        let states = product.automaton.state_count();
        self.pages_per_state = product.view.graph.vertex_count().div_ceil(PAGE);
        if self.directory.len() < self.pages_per_state * states {
            self.directory = alloc::vec![0; self.pages_per_state * states];
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.labels[..])
    }

    pub fn entries(&self) -> impl Iterator<Item = (Node, &L)> {
        (0..).map(|slot| self.node(Slot(slot))).take(self.labels.len()).zip(&self.labels)
    }

    #[inline]
    fn entry(&self, node: Node) -> usize {
        node.state.index() * self.pages_per_state + node.vertex.index() / PAGE
    }

    /// `None` if nothing near the node has been touched.
    #[inline]
    pub fn find(&self, node: Node) -> Option<Slot> {
        let page = self.directory[self.entry(node)].checked_sub(1)?;
        Some(Slot(page * PAGE as u32 + node.vertex.0 % PAGE as u32))
    }

    #[inline]
    pub fn slot(&mut self, node: Node) -> Slot {
        self.find(node).unwrap_or_else(|| self.add_page(node))
    }

    #[cold]
    fn add_page(&mut self, node: Node) -> Slot {
        let entry = self.entry(node);
        let first = self.labels.len();
        let offset = node.vertex.0 % PAGE as u32;
        self.directory[entry] = self.owners.len() as u32 + 1;
        self.owners.push(Node { vertex: VertexId(node.vertex.0 - offset), ..node });
        self.labels.resize(first + PAGE, L::default());
        Slot(first as u32 + offset)
    }

    #[inline]
    pub fn node(&self, slot: Slot) -> Node {
        let Node { vertex, state } = self.owners[slot.0 as usize / PAGE];
        Node { vertex: VertexId(vertex.0 + slot.0 % PAGE as u32), state }
    }
}

impl<L> core::ops::Index<Slot> for Labels<L> {
    type Output = L;

    #[inline]
    fn index(&self, slot: Slot) -> &L {
        &self.labels[slot.0 as usize]
    }
}

impl<L> core::ops::IndexMut<Slot> for Labels<L> {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut L {
        &mut self.labels[slot.0 as usize]
    }
}
