//! The routes that answer a question, in each format.

use super::{
    freshness::Freshness, geojson, gpx, json::Shown, places::Taken, printing::clock, route_json, text, writer,
};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use wayword_engine::{Error, Prepared, Route, Router, Stats};

/// The routes that [`Question::route`](super::Question::route) has found. There may be none.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    /// The best route, then the other choices. With a window they are in order of departure.
    pub routes: Vec<Route<'a>>,
    pub taken: Taken,
    pattern: Arc<Prepared>,
    stats: Stats,
    has_coordinates: bool,
    live: Option<Freshness>,
}

impl<'a> Answer<'a> {
    pub(super) fn new(routes: Vec<Route<'a>>, taken: Taken, pattern: Arc<Prepared>, router: &Router<'_>) -> Self {
        Self {
            routes,
            taken,
            pattern,
            stats: router.stats,
            has_coordinates: router.view.has_coordinates(),
            live: Freshness::of(router),
        }
    }

    pub fn text(&self) -> String {
        let time = self.live.filter(|_| !self.routes.is_empty()).and_then(|live| live.time);
        let as_of = time.map(|Shown(time)| format!("Live data as of {} {}\n", time.date(), clock(time)));
        let places: String = self.taken.lines().filter(|_| !self.routes.is_empty()).map(|line| line + "\n").collect();
        places + &text::choices(&self.routes) + &as_of.unwrap_or_default()
    }

    pub fn json(&self) -> String {
        route_json::answer(&self.routes, &self.taken, self.pattern.expression(), self.stats, self.live)
    }

    pub fn json_pretty(&self) -> String {
        writer::indented(&self.json())
    }

    pub fn geojson(&self) -> Result<String, Error> {
        geojson::need_coordinates(self.has_coordinates).map(|()| geojson::legs(&self.routes, self.live))
    }

    pub fn gpx(&self) -> Result<String, Error> {
        geojson::need_coordinates(self.has_coordinates).map(|()| gpx::gpx(&self.routes, &self.taken))
    }
}
