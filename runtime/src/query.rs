//! A query and its options.

use crate::{Engine, Location, Pattern, Time};
use core::time::Duration;
use wayword_engine::When;

/// Two locations and a pattern, with any options.
///
/// ```
/// # use wayword_runtime::{Atlas, Query};
/// # let atlas = Atlas::open("../tests/golden/format-1-map.wayword")?;
/// let pattern = atlas.pattern("transit")?;
/// let eight = atlas.time("2026-06-02T08:00", atlas.now())?;
/// let query = Query::new("stop:A".parse()?, "stop:C".parse()?, &pattern).depart(eight);
/// assert_eq!(atlas.router().route(&query)?.map(|route| route.cost()), Some(720.0));
/// # Ok::<(), wayword_runtime::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Query<'a>(pub(crate) wayword_engine::Query<'a>);

impl<'a> Query<'a> {
    /// The fastest route from `from` to `to` that matches `pattern`.
    pub fn new(from: Location, to: Location, pattern: &'a Pattern) -> Self {
        Self(wayword_engine::Query::new(from, to, &pattern.0))
    }

    /// When to leave. A pattern that depends on time leaves now by default; without `std` it needs this call.
    pub fn depart(mut self, time: Time) -> Self {
        self.0.when = Some(When::Depart(time));
        self
    }

    /// Asks for the latest departure, in whole seconds, that arrives by then. This replaces any departure.
    pub fn arrive_by(mut self, time: Time) -> Self {
        self.0.when = Some(When::Arrive(time));
        self
    }

    /// Trades exactness for speed with [`Engine::AStar`]: the cost is at most `1 + overdo` times the best.
    pub fn overdo(mut self, overdo: f64) -> Self {
        self.0.overdo = overdo;
        self
    }

    /// The engine to use instead of [`Engine::Auto`].
    pub fn engine(mut self, engine: Engine) -> Self {
        self.0.engine = engine;
        self
    }

    /// How long a journey may take under a pattern with rides, waiting included. The default is 24 hours.
    pub fn horizon(mut self, horizon: Duration) -> Self {
        self.0.horizon = horizon;
        self
    }

    /// Fails with [`Error::Limit`](crate::Error::Limit) once the search holds this many bytes. The default is 2 GiB.
    pub fn max_memory_bytes(mut self, bytes: u64) -> Self {
        self.0.limits.bytes = bytes;
        self
    }

    /// Fails with [`Error::Limit`](crate::Error::Limit) once the search has settled this many (vertex, state) pairs.
    pub fn max_work(mut self, settled: u64) -> Self {
        self.0.limits.settled = settled;
        self
    }
}
