//! The product graph without its rides, at its least costs, in either direction.

use crate::{
    direction::Direction,
    metric::{Node, Product},
    search::{Hop, Space},
    snap::Terminal,
};
use wayword_formats::{Cost, Edge, EdgeId};

#[derive(Clone, Copy)]
pub struct StreetGraph<'a> {
    pub product: Product<'a>,
    pub direction: Direction,
}

impl StreetGraph<'_> {
    #[inline]
    pub fn arcs(&self, node: Node, mut visit: impl FnMut(EdgeId, Edge, Node)) {
        let on_streets = |id, edge: Edge, next| {
            if !self.product.view.alphabet.action(edge.class).is_of_a_ride() {
                visit(id, edge, next);
            }
        };
        match self.direction {
            Direction::Forward => self.product.arcs_from(node, on_streets),
            Direction::Backward => self.product.arcs_into(node, on_streets),
        }
    }
}

impl Space for StreetGraph<'_> {
    fn expand(&self, node: Node, cost: Cost, _: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        self.arcs(node, |id, edge, next| reach(next, cost + edge.cost(), Hop::Edge(id)));
    }

    fn open(&self, first: &Terminal) -> Cost {
        first.cost
    }

    fn close(&self, last: &Terminal, cost: Cost) -> Cost {
        cost + last.cost
    }
}
