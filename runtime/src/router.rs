//! The router, with the queries that need no cargo feature.

use crate::{Engine, Error, Query, Route, Stats, Totals, names::located};
use alloc::{sync::Arc, vec::Vec};
use core::{sync::atomic::AtomicBool, time::Duration};
#[cfg(feature = "queries")]
use wayword_engine::queries as searches;
#[cfg(not(feature = "queries"))]
use wayword_engine::solver as searches;
use wayword_engine::solver::Plan;

/// Answers queries on one atlas, and keeps its memory from one to the next.
pub struct Router<'a>(pub(crate) wayword_engine::Router<'a>);

impl<'a> Router<'a> {
    /// Finds the fastest route that matches, or the lightest if the pattern has preferences. `None` if there is no
    /// route. With rides, ties are broken as in [`Router::choices`], unless the query names a heap search as its
    /// engine.
    pub fn route(&mut self, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
        let query = located(&self.0.view, &query.0)?;
        searches::route(&mut self.0, &query)
    }

    /// Like [`Router::route`], but returns only the cost and the times, which saves unpacking the route.
    pub fn cost(&mut self, query: &Query<'_>) -> Result<Option<Totals>, Error> {
        let query = located(&self.0.view, &query.0)?;
        searches::cost(&mut self.0, &query)
    }

    /// The choices that a traveller has: the best route, and then the best journey for each lower number of rides. Among
    /// journeys that arrive together, it takes the fewest rides, then the least walking, then the latest first boarding.
    ///
    /// With a `window`, the choices are all journeys worth taking for that long after the departure, or before the
    /// arrival, in order of departure. A pattern without rides has one choice.
    pub fn choices(&mut self, query: &Query<'_>, window: Option<Duration>) -> Result<Vec<Route<'a>>, Error> {
        let query = located(&self.0.view, &query.0)?;
        searches::choices(&mut self.0, &query, window)
    }

    /// The engine that would answer a query.
    pub fn engine_for(&self, query: &Query<'_>) -> Result<Engine, Error> {
        Plan::choose(&self.0.view, &query.0).map(|plan| plan.engine)
    }

    /// The work that the last query took, whether or not it found a route.
    pub fn stats(&self) -> Stats {
        self.0.stats
    }

    /// Makes searches fail with [`Error::Cancelled`] for as long as the flag is set. Another thread can set it to stop
    /// a search.
    pub fn cancel_on(&mut self, flag: Arc<AtomicBool>) {
        self.0.cancelled = Some(flag);
    }
}
