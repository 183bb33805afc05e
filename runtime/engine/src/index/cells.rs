//! Searches the graph where an overlay lacks its cells.
//!
//! A cell is a subtree of the elimination tree, so every way out of it passes one of its ancestors, which the overlay
//! has. A search that stops at the overlay's nodes therefore stays in the cells that it begins in or beside.

use crate::{
    direction::Direction,
    engine::Stats,
    error::Error,
    metric::{Node, Product},
    pattern::Automaton,
    search::{Dijkstra, Hop, Space, Task, Unguided},
    snap::Terminal,
};
use alloc::vec::Vec;
use wayword_formats::{Cost, Edge, OverlayView, Rank, State};

/// The cells of one overlay, under a task's pattern.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub overlay: OverlayView<'a>,
    pub task: &'a Task<'a>,
    /// The state of the overlay's nodes, if it is the one for walking and serves a pattern that walks and rides.
    pub walk_state: Option<State>,
}

/// A node whose cost is final.
#[derive(Clone, Copy)]
pub struct Found {
    pub node: Node,
    pub cost: Cost,
    /// `None` inside a cell.
    pub rank: Option<Rank>,
}

/// Appends the hops from a node back to where the search began, and returns the number of that beginning.
pub type Trace<'t> = &'t dyn Fn(&mut Vec<Hop>) -> usize;

/// The arcs that the overlay was contracted from.
struct CellGraph<'a> {
    product: Product<'a>,
    direction: Direction,
    has_rides: bool,
    only_state: Option<State>,
    /// A state that no route passes, because no edge leads to it.
    skipped_state: Option<State>,
}

impl Space for CellGraph<'_> {
    fn expand(&self, node: Node, cost: Cost, _: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        let relax = |id, edge: Edge, next: Node| {
            let is_allowed = self.has_rides || !self.product.view.alphabet.action(edge.class).is_of_a_ride();
            let is_passed =
                self.only_state.is_none_or(|state| next.state == state) && Some(next.state) != self.skipped_state;
            if is_allowed && is_passed {
                reach(next, cost + edge.cost(), Hop::Edge(id));
            }
        };
        match self.direction {
            Direction::Forward => self.product.arcs_from(node, relax),
            Direction::Backward => self.product.arcs_into(node, relax),
        }
    }

    fn open(&self, first: &Terminal) -> Cost {
        first.cost
    }

    fn close(&self, last: &Terminal, cost: Cost) -> Cost {
        cost + last.cost
    }
}

/// Where a search of cells begins, and how far it goes.
pub struct CellSearch<'s> {
    pub direction: Direction,
    pub seeds: &'s [Terminal],
    pub bound: Cost,
    /// Whether it takes rides at their least times, as lower bounds do.
    pub has_rides: bool,
}

impl Cells<'_> {
    /// The state of the task's own pattern that stands for the overlay's `walk_state`.
    fn walking(&self) -> Option<State> {
        let Product { view, automaton, .. } = self.task.product;
        self.walk_state.and(automaton.step(Automaton::START, view.facts.footpath.some()?))
    }

    /// A node as searches of these cells name it.
    pub fn local(&self, node: Node) -> Node {
        Node { state: self.walking().unwrap_or(node.state), ..node }
    }

    /// Shows `visit` each node in order of cost, until it returns false.
    pub fn search(
        &self,
        request: &CellSearch<'_>,
        stats: &mut Stats,
        visit: &mut dyn FnMut(Found, Trace<'_>) -> bool,
    ) -> Result<(), Error> {
        let &CellSearch { direction, seeds, bound, has_rides } = request;
        let product = self.task.product;
        let skipped_state = (!product.automaton.returns_to_start()).then_some(Automaton::START);
        let graph = CellGraph { product, direction, has_rides, only_state: self.walking(), skipped_state };
        let mut tree = self.task.pool.lease::<Dijkstra>();
        let potential = &mut Unguided;
        let mut search = tree.start(&Task { first: &[], ..*self.task }, &graph, potential, stats);
        for (number, seed) in seeds.iter().enumerate() {
            search.add_seed(number, self.local(seed.node), seed.cost);
        }
        while let Some(settled) = search.next_below(bound)? {
            let node = settled.node;
            let rank = self.overlay.ranks.find(node.vertex, self.walk_state.unwrap_or(node.state));
            if !visit(Found { node, cost: settled.cost, rank }, &|hops| search.trace(settled, hops)) {
                break;
            }
            if rank.is_none() {
                search.relax(settled, bound);
            }
        }
        Ok(())
    }
}
