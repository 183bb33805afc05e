//! The queries that have more than one answer.

use super::Router;
use crate::{Coordinate, Destinations, Error, Fix, Location, Matching, Pattern, Query, Reach, Route, queries};
use alloc::vec::Vec;
use core::time::Duration;

impl<'a> Router<'a> {
    /// Up to `count` routes, the best first. Each other costs at most half as much again, and shares at most 70% of its
    /// way with any before it. Under a pattern with rides they are the journeys worth taking within the hour.
    pub fn alternatives(&mut self, query: &Query<'_>, count: usize) -> Result<Vec<Route<'a>>, Error> {
        queries::alternatives(&mut self.workspace, query, count)
    }

    /// The order of the query's vias, as their positions, in which its route is best. `None` if no order has a route.
    ///
    /// It is exact for up to 12 vias, and found by local search for up to 500. Costs must be fixed.
    pub fn best_order(&mut self, query: &Query<'_>) -> Result<Option<Vec<usize>>, Error> {
        let vias = Vec::from_iter(query.extras.vias.iter().map(|(via, _)| via.clone()));
        queries::best_order(
            &mut self.workspace,
            query,
            &vias,
            queries::Termini { from: Some(&query.from), to: Some(&query.to), keeps_last: false },
        )
    }

    /// The ways along the streets that a recorded trace most likely took, each of which matches the pattern. There are several
    /// if the trace is broken, and none if it fits nowhere. Costs must be fixed.
    pub fn match_trace(&mut self, pattern: &Pattern, fixes: &[Fix]) -> Result<Vec<Matching<'a>>, Error> {
        self.match_within(&Query::around(Location::Node(Default::default()), pattern), fixes, true)
    }

    /// The same under a query's pattern and limits.
    #[doc(hidden)]
    pub fn match_within(
        &mut self,
        query: &Query<'_>,
        fixes: &[Fix],
        splits_at_gaps: bool,
    ) -> Result<Vec<Matching<'a>>, Error> {
        queries::matchings(&mut self.workspace, query, fixes, splits_at_gaps)
    }

    /// Prepares the destinations of [`Router::matrix_row`].
    pub fn destinations<'p>(
        &mut self,
        pattern: &'p Pattern,
        locations: Vec<Location>,
    ) -> Result<Destinations<'p>, Error> {
        Destinations::new(&mut self.workspace, pattern, locations)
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
        queries::matrix_row(&mut self.workspace, query, destinations)
    }

    /// Such a row for each of some percentiles, from 0 to 100, over the departures at each minute of a window. Its end is
    /// left out. A percentile is the nearest rank, and a departure without a route counts as endless.
    pub fn matrix_percentiles(
        &mut self,
        query: &Query<'_>,
        destinations: &Destinations<'_>,
        window: Duration,
        percents: &[u8],
    ) -> Result<Vec<Vec<Option<f64>>>, Error> {
        queries::matrix_percentiles(&mut self.workspace, query, destinations, window, percents)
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

    /// The same by the median cost over the departures at each minute of a window.
    pub fn median_reach(&mut self, query: &Query<'_>, within: f64, window: Duration) -> Result<Reach, Error> {
        queries::reach(&mut self.workspace, query, within, window)
    }

    #[cfg(feature = "answer")]
    pub(crate) fn drawings(
        &mut self,
        query: &Query<'_>,
        limits: &[f64],
        window: Duration,
    ) -> Result<Vec<wayword_formats::Ragged<usize, wayword_formats::Point>>, Error> {
        queries::drawings(&mut self.workspace, query, limits, window)
    }

    /// Answers a query afresh, and gives each place that its engine settled, once. This is for showing an engine's
    /// work, and takes far longer than the query. Empty on a table without coordinates.
    #[doc(hidden)]
    pub fn searched(&self, query: &Query<'_>) -> Result<Vec<Coordinate>, Error> {
        let mut fresh = Self::new(self.workspace.view);
        fresh.cost(query)?;
        queries::searched(&fresh.workspace, query)
    }
}
