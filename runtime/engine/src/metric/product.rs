//! The product of a network and a pattern's automaton, walked without being built.

use super::costs::Metric;
use crate::{Prepared, pattern::Automaton, view::View};
use wayword_formats::{ClassId, Cost, Edge, EdgeId, State, VertexId};

/// A vertex of the product graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub vertex: VertexId,
    pub state: State,
}

/// The product graph with each edge at its least cost. Rides appear as hops from stop to stop, without waiting.
#[derive(Clone, Copy)]
pub struct Product<'a> {
    pub view: &'a View<'a>,
    pub automaton: &'a Automaton,
    pub metric: Metric<'a>,
}

impl<'a> Product<'a> {
    pub fn new(view: &'a View<'a>, prepared: &'a Prepared) -> Self {
        Self { view, automaton: prepared.automaton(), metric: Metric::new(view, prepared) }
    }

    /// An edge at its least weight. The caller has it from an arc, so it is not closed.
    #[inline]
    pub fn edge(&self, id: EdgeId) -> Edge {
        let edge = self.view.graph.edge(id);
        self.metric.least(self.view, id, edge).unwrap_or(edge)
    }

    /// What a ride on a line of some class weighs beyond its time.
    pub(crate) fn ride_extra(&self, class: ClassId) -> Cost {
        self.metric.profile.extra(self.view, class, || Cost::ZERO)
    }

    #[inline]
    pub fn arcs_from(&self, tail: Node, mut visit: impl FnMut(EdgeId, Edge, Node)) {
        for (id, edge) in self.view.graph.edges_from(tail.vertex) {
            if let Some(state) = self.automaton.step(tail.state, edge.class)
                && let Some(edge) = self.metric.least(self.view, id, edge)
            {
                visit(id, edge, Node { vertex: edge.head, state });
            }
        }
    }

    #[inline]
    pub fn arcs_into(&self, head: Node, mut visit: impl FnMut(EdgeId, Edge, Node)) {
        for incoming in self.view.graph.edges_into(head.vertex) {
            let edge = self.view.graph.edge(incoming.edge);
            let Some(edge) = self.metric.least(self.view, incoming.edge, edge) else { continue };
            for &state in self.automaton.step_back(head.state, edge.class) {
                visit(incoming.edge, edge, Node { vertex: incoming.tail, state });
            }
        }
    }
}
