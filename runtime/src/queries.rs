//! The feature `queries`.

use crate::{
    Atlas, Destinations, Error, Fix, Grammar, Location, Matching, Pattern, Query, Reach, Route, Router,
    names::{located, located_one},
};
use alloc::vec::Vec;
use core::time::Duration;
use wayword_engine::{queries, query::compile_grammar};

impl Atlas {
    /// Compiles a grammar from lines such as `S -> a S b | ()`. The first symbol is the start symbol. A word without a
    /// rule is a tag; `[…]` and `.` match one edge as in a pattern, and `#` begins a comment.
    pub fn grammar(&self, text: &str) -> Result<Grammar, Error> {
        compile_grammar(&self.0.view(), text)
    }
}

impl Pattern {
    /// Restricts the pattern `P` to routes with at most `K` left turns: `P & [!left]* ([left] [!left]*){,K}`.
    pub fn with_max_left_turns(&self, atlas: &Atlas, turns: u32) -> Result<Self, Error> {
        self.0.with_max_left_turns(&atlas.0.view(), turns).map(Self)
    }

    /// Extends the pattern with a visit to a place of each kind, in whichever order is best. It takes up to 6 kinds.
    pub fn with_visits(&self, atlas: &Atlas, kinds: &[&str]) -> Result<Self, Error> {
        self.0.with_visits(&atlas.0.view(), kinds).map(Self)
    }

    /// Makes each visit to a place of `kind` take `stay`. Later connections shift accordingly.
    pub fn with_stay(&self, atlas: &Atlas, kind: &str, stay: Duration) -> Result<Self, Error> {
        self.0.with_stay(&atlas.0.view(), kind, stay).map(Self)
    }
}

/// Budgets, grammars and simple paths can take exponential or cubic work. Unless [`Query::max_work`] says
/// otherwise, they stop with an error after five million steps.
impl<'a> Query<'a> {
    /// A query with no single target, for [`Router::reach`] and [`Router::matrix_row`].
    pub fn around(from: Location, pattern: &'a Pattern) -> Self {
        Self::new(from.clone(), from, pattern)
    }

    /// Adds a via after any earlier ones, with the time to stay there. The pattern spans the whole route; a via spells
    /// no letter, and may be left in another layer.
    pub fn via(mut self, location: Location, stay: Duration) -> Self {
        self.0.constraints.vias.push((location, stay));
        self
    }

    /// Asks for the cheapest route that is at most this many metres long.
    pub fn max_meters(mut self, meters: f64) -> Self {
        self.0.constraints.max_meters = Some(meters);
        self
    }

    /// Asks for the cheapest route that walks at most this many metres.
    pub fn max_walk(mut self, meters: f64) -> Self {
        self.0.constraints.max_walk = Some(meters);
        self
    }

    /// Asks for the cheapest route that shares at most this many edges with the best route.
    pub fn max_shared(mut self, edges: u32) -> Self {
        self.0.constraints.max_shared = Some(edges);
        self
    }

    /// Keeps the budgets exactly, but accepts a cost of up to `1 + epsilon` times the best, in polynomial time.
    pub fn epsilon(mut self, epsilon: f64) -> Self {
        self.0.constraints.epsilon = epsilon;
        self
    }

    /// Asks for a simple path, which passes no vertex twice. On streets, it passes no junction twice.
    pub fn simple(mut self) -> Self {
        self.0.constraints.is_simple = true;
        self
    }

    /// The route's word must also be in a context-free language.
    pub fn grammar(mut self, grammar: &'a Grammar) -> Self {
        self.0.constraints.grammar = Some(grammar);
        self
    }
}

impl<'a> Router<'a> {
    /// Finds up to `count` routes, the best first. An alternative costs at most 1.5 times the best, and shares at most
    /// 70% of its way with any route before it. Under a pattern with rides, they are the journeys worth taking within
    /// the hour.
    pub fn alternatives(&mut self, query: &Query<'_>, count: usize) -> Result<Vec<Route<'a>>, Error> {
        let query = located(&self.0.view, &query.0)?;
        queries::alternatives(&mut self.0, &query, count)
    }

    /// Finds the best order of the query's vias, and returns their positions in that order. `None` if no order has a
    /// route.
    ///
    /// It is exact for up to 12 vias, and found by local search for up to 500. Costs must be fixed.
    pub fn best_order(&mut self, query: &Query<'_>) -> Result<Option<Vec<usize>>, Error> {
        let query = located(&self.0.view, &query.0)?;
        queries::best_order_of_vias(&mut self.0, &query)
    }

    /// Map matching: finds the routes that a recorded trace most likely took, each of which matches the pattern. There
    /// are several if the trace is broken, and none if it fits nowhere. Costs must be fixed.
    pub fn match_trace(&mut self, pattern: &Pattern, fixes: &[Fix]) -> Result<Vec<Matching<'a>>, Error> {
        queries::matchings(&mut self.0, &wayword_engine::Query::without_ends(&pattern.0), fixes, true)
    }

    /// Prepares the destinations of [`Router::matrix_row`].
    pub fn destinations<'p>(
        &mut self,
        pattern: &'p Pattern,
        locations: Vec<Location>,
    ) -> Result<Destinations<'p>, Error> {
        let locations = locations.into_iter().map(|location| located_one(&self.0.view, location)).collect();
        queries::destinations(&mut self.0, &pattern.0, locations)
    }

    /// One row of a matrix: the cost from the query's start to each destination, or `None` where there is no route. The
    /// query's own target is ignored, and its pattern must be the destinations'.
    ///
    /// ```
    /// # use wayword_runtime::{Atlas, Query};
    /// # let atlas = Atlas::open("../tests/golden/format-1-map.wayword")?;
    /// let pattern = atlas.pattern("walk")?;
    /// let mut router = atlas.router();
    /// let destinations = router.destinations(&pattern, vec!["node:1".parse()?, "node:4".parse()?])?;
    /// let row = router.matrix_row(&Query::around("node:1".parse()?, &pattern), &destinations)?;
    /// assert!(row[0] == Some(0.0) && row[1] > row[0]);
    /// # Ok::<(), wayword_runtime::Error>(())
    /// ```
    pub fn matrix_row(
        &mut self,
        query: &Query<'_>,
        destinations: &Destinations<'_>,
    ) -> Result<Vec<Option<f64>>, Error> {
        let query = self.with_located_start(query)?;
        queries::matrix_row(&mut self.0, &query, destinations)
    }

    /// One matrix row for each of `percents`, from 0 to 100, taken over the departures at each minute of a window. The
    /// window's end is left out. A percentile is the nearest rank, and a departure without a route has infinite cost.
    pub fn matrix_percentiles(
        &mut self,
        query: &Query<'_>,
        destinations: &Destinations<'_>,
        window: Duration,
        percents: &[u8],
    ) -> Result<Vec<Vec<Option<f64>>>, Error> {
        let query = self.with_located_start(query)?;
        queries::matrix_percentiles(&mut self.0, &query, destinations, window, percents)
    }

    /// Everything that the query's pattern reaches from its start at a cost of at most `within`. Its target is ignored.
    ///
    /// ```
    /// # use wayword_runtime::{Atlas, Query};
    /// # let atlas = Atlas::open("../tests/golden/format-1-map.wayword")?;
    /// let pattern = atlas.pattern("walk")?;
    /// let reach = atlas.router().reach(&Query::around("node:1".parse()?, &pattern), 600.0)?;
    /// assert!(reach.locations.len() > 1 && reach.locations.iter().all(|place| place.cost <= 600.0));
    /// # Ok::<(), wayword_runtime::Error>(())
    /// ```
    pub fn reach(&mut self, query: &Query<'_>, within: f64) -> Result<Reach, Error> {
        self.median_reach(query, within, Duration::ZERO)
    }

    /// Like [`Router::reach`], but by the median cost over the departures at each minute of a window.
    pub fn median_reach(&mut self, query: &Query<'_>, within: f64, window: Duration) -> Result<Reach, Error> {
        let query = self.with_located_start(query)?;
        queries::reach(&mut self.0, &query, within, window)
    }

    /// The target of these queries is ignored, and so is not looked up.
    fn with_located_start<'q>(&self, query: &Query<'q>) -> Result<wayword_engine::Query<'q>, Error> {
        Ok(wayword_engine::Query { from: located_one(&self.0.view, query.0.from.clone())?, ..query.0.clone() })
    }
}
