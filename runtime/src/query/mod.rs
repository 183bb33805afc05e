//! What is asked.

#[cfg(feature = "queries")]
mod extras;
#[cfg(feature = "queries")]
mod grammar;

#[cfg(feature = "queries")]
pub use {extras::Extras, grammar::Grammar};

use crate::{
    Engine, Error, Location, Pattern, Time,
    index::landmarks::{self, Measure},
    search::Limits,
    snap::Endpoint,
    view::View,
};
use core::time::Duration;

#[derive(Clone, Copy, Debug)]
pub enum When {
    Depart(Time),
    Arrive(Time),
}

/// Two locations and a pattern, with any options.
///
/// ```
/// # use wayword_runtime::{Atlas, Query};
/// # let atlas = Atlas::open("../tests/golden/format-1-map.wayword")?;
/// let (pattern, eight) = (atlas.pattern("transit")?, atlas.time("2026-06-02T08:00", atlas.time_at(0))?);
/// let query = Query::new("stop:A".parse()?, "stop:C".parse()?, &pattern).depart(eight);
/// assert_eq!(atlas.router().route(&query)?.map(|route| route.cost()), Some(720.0));
/// # Ok::<(), wayword_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query<'a> {
    pub(crate) from: Location,
    pub(crate) to: Location,
    /// For each end, whether the traveller is on a rented bike there, as only a via allows.
    pub(crate) on_rental: [bool; 2],
    pub(crate) pattern: &'a Pattern,
    pub(crate) when: Option<When>,
    pub(crate) overdo: f64,
    pub(crate) engine: Engine,
    /// Set with an engine that needs it. So a program which names no engine links no code that measures landmarks.
    pub(crate) measure: Option<Measure>,
    pub(crate) horizon: Duration,
    pub(crate) limits: Limits,
    #[cfg(feature = "queries")]
    pub(crate) extras: Extras<'a>,
}

impl<'a> Query<'a> {
    /// The fastest route from `from` to `to` that matches `pattern`.
    pub fn new(from: Location, to: Location, pattern: &'a Pattern) -> Self {
        let horizon = Duration::from_secs(24 * 3600);
        Self {
            from,
            to,
            on_rental: [false; 2],
            pattern,
            when: None,
            overdo: 0.0,
            engine: Engine::Auto,
            measure: None,
            horizon,
            limits: Limits::DEFAULT,
            #[cfg(feature = "queries")]
            extras: Default::default(),
        }
    }

    /// When to leave. A pattern that depends on time leaves now by default; without `std` it needs this call.
    pub fn depart(mut self, time: Time) -> Self {
        self.when = Some(When::Depart(time));
        self
    }

    /// Asks for the latest departure, in whole seconds, that arrives by then. This replaces any departure.
    pub fn arrive_by(mut self, time: Time) -> Self {
        self.when = Some(When::Arrive(time));
        self
    }

    /// Trades exactness for speed with [`Engine::AStar`]: the cost is at most `1 + overdo` times the best.
    pub fn overdo(mut self, overdo: f64) -> Self {
        self.overdo = overdo;
        self
    }

    /// The engine to use instead of [`Engine::Auto`].
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self.measure = matches!(engine, Engine::Landmarks | Engine::LandmarksAndFlags).then_some(landmarks::measured);
        self
    }

    /// How long a journey may take under a pattern with rides, waiting included. The default is 24 hours.
    pub fn horizon(mut self, horizon: Duration) -> Self {
        self.horizon = horizon;
        self
    }

    /// Fails with [`Error::Limit`] once the search holds this many bytes. The default is 2 GiB.
    pub fn max_memory_bytes(mut self, bytes: u64) -> Self {
        self.limits.bytes = bytes;
        self
    }

    /// Fails with [`Error::Limit`] once the search has settled this many (vertex, state) pairs.
    pub fn max_work(mut self, settled: u64) -> Self {
        self.limits.settled = settled;
        self
    }

    pub(crate) fn endpoints(&self) -> [Endpoint<'_>; 2] {
        let [starts_on_rental, ends_on_rental] = self.on_rental;
        [
            Endpoint { location: &self.from, is_on_rental: starts_on_rental },
            Endpoint { location: &self.to, is_on_rental: ends_on_rental },
        ]
    }

    /// Fails if it contradicts itself or the blob.
    pub(crate) fn check(&self, view: &View<'_>) -> Result<(), Error> {
        self.pattern.check_belongs_to(view)?;
        #[cfg(feature = "queries")]
        self.check_extras(view)?;
        if !(0.0..=1000.0).contains(&self.overdo) {
            return Err(Error::Query { cause: "overdo is a number from 0 to 1000, such as 0.15" });
        }
        Ok(())
    }
}

/// Budgets, grammars and simple paths can take exponential or cubic work. Unless [`Query::max_work`] says
/// otherwise, they stop with an error after five million steps.
#[cfg(feature = "queries")]
impl<'a> Query<'a> {
    /// A query with no single target, for [`Router::reach`](crate::Router::reach) and
    /// [`Router::matrix_row`](crate::Router::matrix_row).
    pub fn around(from: Location, pattern: &'a Pattern) -> Self {
        Self::new(from.clone(), from, pattern)
    }

    /// Passes a location on the way, after any earlier ones, and stays there that long. The pattern spans the whole
    /// route; a via spells no letter, and may be left in another layer.
    pub fn via(mut self, location: Location, stay: Duration) -> Self {
        self.extras.vias.push((location, stay));
        self
    }

    /// Forbids turning round at a via that is a waypoint.
    #[doc(hidden)]
    pub fn continue_straight(mut self) -> Self {
        self.extras.continues_straight = true;
        self
    }

    /// The cheapest route that is no longer than this.
    pub fn max_meters(mut self, meters: f64) -> Self {
        self.extras.max_meters = Some(meters);
        self
    }

    /// The cheapest route that walks no more than this many metres.
    pub fn max_walk(mut self, meters: f64) -> Self {
        self.extras.max_walk = Some(meters);
        self
    }

    /// The cheapest route that traverses at most this many edges of the best one.
    pub fn max_shared(mut self, edges: u32) -> Self {
        self.extras.max_shared = Some(edges);
        self
    }

    /// Keeps the budgets exactly, but accepts a cost of up to `1 + epsilon` times the best, in polynomial time.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.extras.epsilon = epsilon;
        self
    }

    /// Passes no vertex twice; on streets, no junction.
    pub fn simple(mut self) -> Self {
        self.extras.is_simple = true;
        self
    }

    /// The route's word must also be in a context-free language.
    pub fn grammar(mut self, grammar: &'a Grammar) -> Self {
        self.extras.grammar = Some(grammar);
        self
    }

    fn check_extras(&self, view: &View<'_>) -> Result<(), Error> {
        let is_arrive_by = matches!(self.when, Some(When::Arrive(_)));
        if let Some(cause) = self.extras.fault(view, &crate::metric::Metric::new(view, self.pattern), is_arrive_by) {
            return Err(Error::Query { cause });
        }
        if self.extras.constrains() && (!matches!(self.engine, Engine::Auto | Engine::Dijkstra) || self.overdo > 0.0) {
            let cause = "budgets, grammars and simple paths need `auto` or `dijkstra`, and no overdo";
            return Err(Error::Engine { engine: self.engine, cause });
        }
        Ok(())
    }
}
