//! The input and the output of a search.

use super::{pool::Pool, rides::Run};
use crate::{
    Stats,
    error::Error,
    metric::{Node, Product},
    snap::{Access, Terminal},
};
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use wayword_formats::{Cost, EdgeId, State};

#[derive(Clone, Copy, Debug)]
pub enum Hop {
    Edge(EdgeId),
    Ride(Run),
}

/// A route as the engines find it.
#[derive(Clone, Default)]
pub struct Path {
    pub source: Access,
    pub hops: Vec<Hop>,
    pub target: Access,
}

impl Path {
    /// The parts of edges at its ends count as hops.
    pub fn all_hops(&self) -> impl Iterator<Item = Hop> {
        let [first, last] = [self.source, self.target].map(|access| access.part.map(|part| Hop::Edge(part.edge)));
        first.into_iter().chain(self.hops.iter().copied()).chain(last)
    }

    /// The automaton's state before the access to the target. `None` if the automaton rejects the path before that.
    pub fn state_after_hops(&self, product: Product<'_>) -> Option<State> {
        let view = product.view;
        let of_hop = |&hop: &Hop| match hop {
            Hop::Edge(edge) => Some(view.graph.passage(edge).class),
            Hop::Ride(run) => view.class_of(run),
        };
        let mut classes = self.source.letter(view).into_iter().chain(self.hops.iter().filter_map(of_hop));
        classes.try_fold(State(0), |state, class| product.automaton.step(state, class))
    }

    /// The weight of a path without rides, if it matches.
    pub fn weight_if_matching(&self, product: Product<'_>) -> Option<Cost> {
        let Product { view, automaton, metric } = product;
        let passages = view.graph.passage_reader();
        let over =
            |state, access: Access| access.letter(view).map_or(Some(state), |class| automaton.step(state, class));
        let mut state = over(State(0), self.source)?;
        let mut weight = self.source.weight() + self.target.weight();
        for &hop in &self.hops {
            let Hop::Edge(id) = hop else { return None };
            let edge = passages(id);
            state = automaton.step(state, edge.class)?;
            weight += metric.time(edge) + metric.extra(view, id, edge);
        }
        automaton.accepts(over(state, self.target)?).then_some(weight)
    }

    pub fn matches(&self, product: Product<'_>) -> bool {
        let finish =
            |state| self.target.letter(product.view).map_or(Some(state), |last| product.automaton.step(state, last));
        self.state_after_hops(product).and_then(finish).is_some_and(|state| product.automaton.accepts(state))
    }
}

/// What a search writes besides its cost.
pub struct Output<'o> {
    /// The route that it found, if it was asked for one.
    pub path: &'o mut Path,
    pub stats: &'o mut Stats,
}

impl Output<'_> {
    pub fn reborrow(&mut self) -> Output<'_> {
        Output { path: self.path, stats: self.stats }
    }
}

/// Why a way of answering has neither a route nor the proof that there is none.
pub enum Failure {
    /// Its index does not cover this query, so the next way is tried.
    GaveUp,
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// How much one search may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits<'a> {
    pub bytes: u64,
    pub settled: u64,
    /// The router's flag, which another thread may set.
    pub cancelled: Option<&'a AtomicBool>,
}

impl Limits<'_> {
    pub const DEFAULT: Self = Self { bytes: 2 << 30, settled: u64::MAX, cancelled: None };

    pub const NONE: Self = Self { bytes: u64::MAX, ..Self::DEFAULT };

    /// For work that is not counted, and can only be cancelled.
    pub fn lifted(self) -> Self {
        Self { bytes: u64::MAX, settled: u64::MAX, ..self }
    }

    #[inline]
    pub fn check(&self, bytes: usize, settled: u64) -> Result<(), Error> {
        if bytes as u64 > self.bytes {
            Err(Error::Limit { what: "memory", limit: self.bytes })
        } else if settled > self.settled {
            Err(Error::Limit { what: "work", limit: self.settled })
        } else if self.cancelled.is_some_and(|flag| flag.load(Relaxed)) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }
}

/// Where a search begins and ends, and what it must beat.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub product: Product<'a>,
    pub first: &'a [Terminal],
    /// Sorted by node.
    pub last: &'a [Terminal],
    pub bound: Cost,
    pub limits: Limits<'a>,
    /// Where its memory comes from.
    pub pool: Pool<'a>,
}

impl<'a> Task<'a> {
    /// The task of a backward search.
    pub fn reversed(&self) -> Self {
        Self { first: self.last, last: self.first, ..*self }
    }

    /// The ways to finish at a node.
    #[inline]
    pub fn finishes(&self, node: Node) -> impl Iterator<Item = &'a Terminal> + use<'a> {
        let from = self.last.partition_point(|terminal| terminal.node < node);
        self.last[from..].iter().take_while(move |terminal| terminal.node == node)
    }
}
