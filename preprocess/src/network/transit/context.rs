//! One feed, with the shared tables that the steps which make its lines need.

use super::{
    rules::Rules,
    runs::Runs,
    stops::{StopVertices, Stops},
    zones::Zones,
};
use crate::gtfs::{Call, Feed, Trip};
use wayword_formats::{Column, SiteId, StopId};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub feed: &'a Feed,
    pub number: usize,
    pub stops: &'a Stops<'a>,
    pub sites: &'a Column<StopId, SiteId>,
    pub stop_vertices: &'a Column<StopId, StopVertices>,
    pub rules: &'a Rules,
    pub runs: &'a Runs<'a>,
    pub zones: &'a Zones,
}

impl Context<'_> {
    pub fn stop_of(&self, call: Call) -> StopId {
        self.stops.id(self.number, call.stop as usize)
    }

    pub fn station_of(&self, call: Call) -> StopId {
        self.stops.station(self.stop_of(call))
    }

    pub fn zone_of(&self, trip: &Trip) -> u32 {
        self.zones.position(&self.feed.agencies[self.feed.routes[trip.route].agency].zone)
    }
}
