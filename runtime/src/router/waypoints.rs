//! What OSRM's services ask. None of it is an API.

use super::Router;
use crate::{
    Error, Location, Pattern, Query, Route,
    metric::Product,
    queries::{self, Cell, Table, Termini},
    snap::{Side, SnappedWaypoint, Waypoint, settle_islands},
};
use alloc::{vec, vec::Vec};

#[doc(hidden)]
impl<'a> Router<'a> {
    /// The best route, as its parts from via to via.
    pub fn parts(&mut self, query: &Query<'_>) -> Result<Option<Vec<Route<'a>>>, Error> {
        match query.extras.has_vias() {
            true => Ok(queries::parts(&mut self.workspace, query)?.map(|parts| parts.routes)),
            false => Ok(self.route(query)?.map(|route| vec![route])),
        }
    }

    /// Row by row, under the query's pattern, time and limits.
    pub fn table(
        &mut self,
        query: &Query<'_>,
        [origins, destinations]: [&[Location]; 2],
        with_meters: bool,
    ) -> Result<Vec<Option<Cell>>, Error> {
        Table { query, origins, destinations, with_meters }.fill(&mut self.workspace)
    }

    /// As [`Router::best_order`].
    pub fn order_of(
        &mut self,
        query: &Query<'_>,
        stops: &[Location],
        ends: Termini<'_>,
    ) -> Result<Option<Vec<usize>>, Error> {
        queries::best_order(&mut self.workspace, query, stops, ends)
    }

    pub fn snap(&self, pattern: &Pattern, waypoint: Waypoint) -> Result<SnappedWaypoint<'a>, Error> {
        let view = &self.workspace.view;
        SnappedWaypoint::of(view, Product::new(view, pattern), waypoint, Side::Source)
    }

    pub fn snap_target(&self, pattern: &Pattern, waypoint: Waypoint) -> Result<SnappedWaypoint<'a>, Error> {
        let view = &self.workspace.view;
        SnappedWaypoint::of(view, Product::new(view, pattern), waypoint, Side::Target)
    }

    pub fn settle_islands(&self, pattern: &Pattern, waypoints: &mut [Waypoint]) {
        settle_islands(Product::new(&self.workspace.view, pattern), waypoints);
    }

    pub fn nearest(&self, pattern: &Pattern, waypoint: Waypoint, count: usize) -> Vec<SnappedWaypoint<'a>> {
        let view = &self.workspace.view;
        SnappedWaypoint::nearest(view, Product::new(view, pattern), waypoint, count)
    }
}
