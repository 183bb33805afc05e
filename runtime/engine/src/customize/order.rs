//! The orders of contraction that a blob holds.

use crate::{error::Error, pattern::Automaton, view::View};
use wayword_formats::{Column, IndexSetup, Scope, VertexId};

pub fn scope_of(automaton: &Automaton) -> Scope {
    Scope { layers: automaton.travelled_layers(), visits: automaton.has_visits().into() }
}

/// Each vertex's position in an order, from 1. Vertices outside it have 0, and so come first.
pub struct Positions(Column<VertexId, u32>);

impl Positions {
    pub fn new(view: &View<'_>, order: impl Iterator<Item = VertexId>) -> Self {
        let mut positions = Column::filled(0, view.graph.roles.len());
        order.zip(1..).for_each(|(vertex, position)| positions[vertex] = position);
        Self(positions)
    }

    /// The positions in the stored order that best suits an automaton and covers its layers. Any order is exact.
    pub fn stored(view: &View<'_>, automaton: &Automaton) -> Result<Option<Self>, Error> {
        let Some(setup) = view.section::<IndexSetup>(0)? else { return Ok(None) };
        let wanted = scope_of(automaton);
        let covering = setup.scopes.iter().enumerate().filter(|(_, scope)| wanted.layers.is_within(scope.layers));
        let best = covering.min_by_key(|(_, scope)| (scope.layers.iter().count(), scope.visits != wanted.visits));
        Ok(best.map(|(number, _)| Self::new(view, setup.orders.of(number))))
    }

    pub fn of(&self, vertex: VertexId) -> u32 {
        self.0[vertex]
    }
}
