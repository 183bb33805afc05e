//! The orders in which vertices are contracted. Any order gives exact answers; a good one gives a small overlay.

mod bisect;
mod cell;
mod cover;
mod degree;
mod dissect;
mod flow;
mod multilevel;
mod previous;
mod site_graph;

pub use previous::Previous;

use super::Subject;
use crate::{Error, Progress, config::Indexes, memory::map_within_bounds, report::Notes};
use cell::Cell;
use dissect::Dissection;
use previous::Afresh;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use wayword_engine::{
    View,
    customize::{Extent, Positions, order_of, scope_of, stored_order},
    pattern::Automaton,
};
use wayword_formats::{
    ArchivedOverlay, Id, IndexSetup, Layer, Overlay, Scope, SharedOrders, VertexId, Wear,
    container::{Part, SectionBytes},
};

#[derive(Default)]
pub struct Orders<'a> {
    /// For each scope, its vertices in order.
    orders: BTreeMap<Scope, Vec<VertexId>>,
    wear: BTreeMap<Scope, f32>,
    /// The blob whose orders new ones follow.
    pub previous: Option<Previous<'a>>,
    afresh: BTreeMap<Afresh, Vec<Scope>>,
}

impl Orders<'_> {
    /// A blob's own orders of some scopes.
    pub fn stored(view: &View<'_>, is_wanted: impl Fn(Scope) -> bool) -> Result<Self, Error> {
        let mut all = Self::default();
        if let Some(setup) = view.section::<IndexSetup>(0)? {
            for (number, scope) in setup.scopes.iter().enumerate().filter(|&(_, scope)| is_wanted(scope)) {
                all.orders.insert(scope, stored_order(view, setup, number)?);
            }
        }
        if let Some(wear) = view.section::<Wear>(0)? {
            all.wear.extend(wear.scopes.iter().zip(wear.shares.iter()).filter(|&(scope, _)| is_wanted(scope)));
        }
        Ok(all)
    }

    fn stored_of(view: &View<'_>, scope: Scope) -> Result<Option<Vec<VertexId>>, Error> {
        Ok(Self::stored(view, |own| own == scope)?.orders.remove(&scope))
    }

    /// Blobs of format 1 may have ordered a vehicle's layer together with the walk layer.
    fn find(&self, scope: Scope) -> Option<&Vec<VertexId>> {
        self.orders.get(&scope).or_else(|| self.orders.get(&Scope { layers: scope.layers.with(Layer::Walk), ..scope }))
    }

    /// Adds the orders that these automata need.
    pub fn complete(&mut self, view: &View<'_>, automata: &[&Automaton], extent: Extent, progress: &dyn Progress) {
        let scopes = automata.iter().map(|automaton| scope_of(automaton));
        let missing: BTreeSet<Scope> = scopes.filter(|&scope| self.find(scope).is_none()).collect();
        if missing.is_empty() {
            return;
        }
        let size = |scope: &Scope| {
            let vertices = (0..view.graph.vertex_count()).into_par_iter().map(VertexId::new);
            vertices.filter(|&vertex| scope.layers.has(view.graph.layer(vertex))).count() as u64
        };
        progress.stage("ordering the vertices", missing.iter().map(size).sum());
        self.previous.iter().for_each(|previous| previous.prepare(view));
        let dissection = Dissection { view, extent, progress };
        let order = |scope: Scope| {
            let kept = self.previous.as_ref().map(|previous| previous.order(&dissection, scope)).transpose();
            let cause = kept.as_ref().err().copied();
            let afresh = || (dissection.order(Cell::of_scope(view, scope, extent)), 0.0);
            let (order, wear) = kept.ok().flatten().unwrap_or_else(afresh);
            progress.advance(size(&scope) - order.len() as u64);
            (scope, order, wear, cause)
        };
        for (scope, order, wear, cause) in map_within_bounds(view.graph.vertex_count(), Vec::from_iter(missing), order)
        {
            self.orders.insert(scope, order);
            self.wear.insert(scope, wear);
            cause.into_iter().for_each(|cause| self.afresh.entry(cause).or_default().push(scope));
        }
    }

    /// Says which orders could not follow the previous blob's.
    pub fn report_fresh_starts(&self, previous: &std::path::Path, notes: &mut Notes) {
        for (cause, scopes) in &self.afresh {
            let layers = |scope: &Scope| Vec::from_iter(scope.layers.iter().map(Layer::name)).join("+");
            let layers = Vec::from_iter(scopes.iter().map(layers)).join(", ");
            let cause = if *cause == Afresh::Worn { "has worn too far" } else { "does not suit these inputs" };
            notes.warn(format!("{} {cause}, so the order of {layers} starts afresh", previous.display()));
        }
    }

    pub fn order(&self, automaton: &Automaton) -> &[VertexId] {
        self.find(scope_of(automaton)).map_or(&[], Vec::as_slice)
    }

    pub fn positions(&self, automaton: &Automaton) -> Positions {
        Positions::new(self.order(automaton))
    }

    /// `None` if no order has worn.
    pub fn wear(&self) -> Option<Wear> {
        let (scopes, shares): (Vec<_>, Vec<_>) = self.wear.iter().filter(|&(_, &share)| share > 0.0).unzip();
        (!scopes.is_empty()).then(|| Wear { scopes: scopes.into(), shares: shares.into() })
    }

    /// Empties each order that the ranks of a subject's overlay repeat, and says which overlay that is.
    pub fn share_with_overlays(&mut self, subjects: &[Subject], parts: &[Part<'_>]) -> SharedOrders {
        let sections: &dyn SectionBytes<'_> = &parts;
        let share = |(&scope, order): (&Scope, &mut Vec<VertexId>)| {
            let has_all = |overlay: &ArchivedOverlay| {
                let mut ranked = order_of(overlay);
                ranked.sort_unstable();
                let has_each_once = ranked.is_sorted_by(|a, b| a < b);
                has_each_once && order.iter().all(|vertex| ranked.binary_search(vertex).is_ok())
            };
            let in_scope = subjects.iter().filter(|subject| scope_of(subject.pattern.automaton()) == scope);
            let mut keys = in_scope.map(|subject| subject.key);
            let key = keys.find(|&key| sections.optional::<Overlay>(key).ok().flatten().is_some_and(has_all));
            if key.is_some() {
                *order = Vec::new();
            }
            key.unwrap_or(SharedOrders::LISTED)
        };
        SharedOrders { keys: self.orders.iter_mut().map(share).collect() }
    }

    /// A compact blob keeps no orders, and whoever needs one dissects the graph again.
    pub fn into_section(mut self, settings: &Indexes) -> IndexSetup {
        self.orders.retain(|_, _| !settings.is_compact);
        IndexSetup {
            settings: settings.words().collect(),
            scopes: self.orders.keys().copied().collect(),
            orders: self.orders.into_values().collect(),
        }
    }
}
