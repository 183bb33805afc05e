//! Snapping without a search, for OSRM's services.

use super::Router;
use crate::{
    Error, Prepared,
    metric::Product,
    snap::{Side, SnappedWaypoint, Waypoint, settle_islands},
};
use alloc::vec::Vec;

impl<'a> Router<'a> {
    pub fn snap(&self, prepared: &Prepared, waypoint: Waypoint) -> Result<SnappedWaypoint<'a>, Error> {
        let view = &self.view.under(prepared);
        SnappedWaypoint::of(view, Product::new(view, prepared), waypoint, Side::Source)
    }

    pub fn snap_target(&self, prepared: &Prepared, waypoint: Waypoint) -> Result<SnappedWaypoint<'a>, Error> {
        let view = &self.view.under(prepared);
        SnappedWaypoint::of(view, Product::new(view, prepared), waypoint, Side::Target)
    }

    pub fn settle_islands(&self, prepared: &Prepared, waypoints: &mut [Waypoint]) {
        settle_islands(Product::new(&self.view.under(prepared), prepared), waypoints);
    }

    pub fn nearest(&self, prepared: &Prepared, waypoint: Waypoint, count: usize) -> Vec<SnappedWaypoint<'a>> {
        let view = &self.view.under(prepared);
        SnappedWaypoint::nearest(view, Product::new(view, prepared), waypoint, count)
    }
}
