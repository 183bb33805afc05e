//! What a search knows of each node. Labels come in small pages on first touch, so memory follows the search and not
//! vertices times states, and a reset undoes only the last search.

use super::Node;
use alloc::vec::Vec;
use wayword_formats::{Cost, Id, VertexId};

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

#[derive(Clone, Copy)]
pub struct Label {
    pub cost: Cost,
    /// Capped, which keeps it a lower bound.
    pub potential: u32,
    pub parent: Slot,
    /// The edge or ride from the parent. Without a parent, the number of the seed.
    pub via: u32,
    pub by_ride: bool,
    pub progress: Progress,
}

const UNSEEN: Label = Label {
    cost: Cost::INFINITE,
    potential: 0,
    parent: Slot::NONE,
    via: 0,
    by_ride: false,
    progress: Progress::Unseen,
};

#[derive(Default)]
pub struct Labels {
    /// For each state and run of vertices, one more than its page's number, or 0.
    directory: Vec<u32>,
    pages_per_state: usize,
    /// Each page's first node.
    owners: Vec<Node>,
    labels: Vec<Label>,
}

impl Labels {
    pub fn reset(&mut self, vertices: usize, states: usize) {
        while let Some(owner) = self.owners.pop() {
            let entry = self.entry(owner);
            self.directory[entry] = 0;
        }
        self.labels.clear();
        self.pages_per_state = vertices.div_ceil(PAGE);
        if self.directory.len() < self.pages_per_state * states {
            self.directory = alloc::vec![0; self.pages_per_state * states];
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.labels[..])
    }

    #[cfg(feature = "queries")]
    pub fn settled(&self) -> impl Iterator<Item = Node> {
        let slots = (0..self.labels.len() as u32).map(Slot);
        slots.filter(|&slot| self[slot].progress == Progress::Settled).map(|slot| self.node(slot))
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
        self.labels.resize(first + PAGE, UNSEEN);
        Slot(first as u32 + offset)
    }

    #[inline]
    pub fn node(&self, slot: Slot) -> Node {
        let Node { vertex, state } = self.owners[slot.0 as usize / PAGE];
        Node { vertex: VertexId(vertex.0 + slot.0 % PAGE as u32), state }
    }
}

impl core::ops::Index<Slot> for Labels {
    type Output = Label;

    #[inline]
    fn index(&self, slot: Slot) -> &Label {
        &self.labels[slot.0 as usize]
    }
}

impl core::ops::IndexMut<Slot> for Labels {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Label {
        &mut self.labels[slot.0 as usize]
    }
}
