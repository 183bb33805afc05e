//! The product of a network and a pattern's automaton, walked without being built.

use super::costs::Metric;
use crate::{Prepared, pattern::Automaton, view::View};
use wayword_formats::{ClassId, Cost, Edge, EdgeId, InEdge, State, VertexId};

/// A vertex of the product graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub vertex: VertexId,
    pub state: State,
}

impl Node {
    /// A key for `sort_by_cached_key` in the order of nodes. All sorts by such a number share one copy of the code, where
    /// each `sort_by_key` adds 5 kB to a device's program.
    #[inline]
    pub(crate) fn key(self) -> u64 {
        u64::from(self.vertex.0) << u16::BITS | u64::from(self.state.0)
    }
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
        let step = |class| self.automaton.step(tail.state, class);
        let relax = |id, edge: Edge| {
            if let Some(state) = step(edge.class)
                && let Some(edge) = self.metric.least(self.view, id, edge)
            {
                visit(id, edge, Node { vertex: edge.head, state });
            }
        };
        self.view.graph.for_each_edge_from(tail.vertex, |class| step(class).is_some(), relax);
    }

    #[inline]
    pub fn arcs_into(&self, head: Node, mut visit: impl FnMut(EdgeId, Edge, Node)) {
        let is_wanted = &|class| !self.automaton.step_back(head.state, class).is_empty();
        self.view.graph.for_each_edge_into(head.vertex, is_wanted, &mut |InEdge { tail, edge: id }, passage| {
            let edge = passage.leading_to(head.vertex);
            let Some(edge) = self.metric.least(self.view, id, edge) else { return };
            for &state in self.automaton.step_back(head.state, edge.class) {
                visit(id, edge, Node { vertex: tail, state });
            }
        });
    }
}
