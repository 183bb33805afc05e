//! The orders of contraction that a blob holds.

use crate::{
    error::{Error, damaged},
    pattern::Automaton,
    view::View,
};
use alloc::{vec, vec::Vec};
use wayword_formats::{ArchivedIndexSetup, ArchivedOverlay, Id, IndexSetup, Overlay, Scope, SharedOrders, VertexId};

pub fn scope_of(automaton: &Automaton) -> Scope {
    Scope { layers: automaton.travelled_layers(), visits: automaton.has_visits().into() }
}

/// The vertices of an overlay, by rank. One with several states comes more than once.
pub fn order_of(overlay: &ArchivedOverlay) -> Vec<VertexId> {
    let mut order = vec![VertexId(0); overlay.node_count()];
    overlay.ranks.entries().for_each(|(vertex, _, rank)| order[rank.index()] = vertex);
    order
}

/// The order of one of the blob's scopes.
pub fn stored_order(view: &View<'_>, setup: &ArchivedIndexSetup, scope: usize) -> Result<Vec<VertexId>, Error> {
    let shared = view.section::<SharedOrders>(0)?.and_then(|shared| shared.keys.get(scope));
    match shared.filter(|&key| key != SharedOrders::LISTED) {
        Some(key) => Ok(order_of(view.section::<Overlay>(key)?.ok_or_else(damaged)?)),
        None => Ok(setup.orders.of(scope).collect()),
    }
}

/// Each vertex's position in an order, from 1. Vertices outside it have 0, and so come first.
#[derive(Default)]
pub struct Positions {
    first_vertex: u32,
    positions: Vec<u32>,
}

impl Positions {
    pub fn new(order: &[VertexId]) -> Self {
        let first_vertex = order.iter().min().map_or(0, |first| first.0);
        let end = order.iter().max().map_or(0, |last| last.0 + 1);
        let mut positions = vec![0; (end - first_vertex) as usize];
        order.iter().zip(1..).for_each(|(vertex, position)| positions[(vertex.0 - first_vertex) as usize] = position);
        Self { first_vertex, positions }
    }

    /// The positions in the stored order that best suits an automaton and covers its layers. Any order is exact.
    pub fn stored(view: &View<'_>, automaton: &Automaton) -> Result<Option<Self>, Error> {
        let Some(setup) = view.section::<IndexSetup>(0)? else { return Ok(None) };
        let wanted = scope_of(automaton);
        let covering = setup.scopes.iter().enumerate().filter(|(_, scope)| wanted.layers.is_within(scope.layers));
        let best = covering.min_by_key(|(_, scope)| (scope.layers.iter().count(), scope.visits != wanted.visits));
        let order = best.map(|(number, _)| stored_order(view, setup, number)).transpose()?;
        Ok(order.map(|order| Self::new(&order)))
    }

    pub fn of(&self, vertex: VertexId) -> u32 {
        self.positions.get(vertex.0.wrapping_sub(self.first_vertex) as usize).copied().unwrap_or(0)
    }
}
