//! The routes that answer a question, in each format.

use super::{
    advice::NoRoute,
    audience::Audience,
    freshness::Freshness,
    geojson, gpx,
    json::Shown,
    places::Resolved,
    printing::{clock, printable},
    route_json, text, writer,
};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use wayword_engine::{Error, Prepared, Query, Route, Router, Stats};

/// The routes that [`Question::route`](super::Question::route) has found. There may be none.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    /// The best route, then the other choices. With a window they are in order of departure.
    pub routes: Vec<Route<'a>>,
    pub no_route: Option<NoRoute>,
    pub warnings: Vec<String>,
    pub resolved: Resolved,
    pub audience: Audience,
    pub(super) pattern: Arc<Prepared>,
    pub(super) stats: Stats,
    pub(super) has_coordinates: bool,
    pub(super) live: Option<Freshness>,
}

impl Answer<'_> {
    /// Finds out why there is no route.
    pub(super) fn explain_lack(&mut self, router: &mut Router<'_>, query: &Query<'_>) {
        let no_route = NoRoute::of(router, query);
        self.warnings.extend(no_route.advice());
        self.no_route = Some(no_route);
    }

    pub fn text(&self) -> String {
        self.text_of(self.audience.wording().messages.titles[0])
    }

    /// `title` is what each of several routes is called.
    pub(super) fn text_of(&self, title: &'static str) -> String {
        if self.routes.is_empty() {
            return String::new();
        }
        let mut whole: String = self.resolved.lines(&self.audience).into_iter().map(|line| line + "\n").collect();
        whole += &text::choices(&self.routes, title, &self.audience);
        if let Some(Shown(time)) = self.live.and_then(|live| live.time) {
            whole += &format!("Live data as of {} {}\n", time.date(), clock(time));
        }
        whole.extend(self.warnings.iter().map(|warning| format!("Warning: {}\n", printable(warning))));
        whole
    }

    pub fn json(&self) -> String {
        route_json::answer(self)
    }

    pub fn json_pretty(&self) -> String {
        writer::indented(&self.json())
    }

    pub fn geojson(&self) -> Result<String, Error> {
        geojson::need_coordinates(self.has_coordinates).map(|()| geojson::legs(&self.routes, self.live, &self.audience))
    }

    pub fn gpx(&self) -> Result<String, Error> {
        geojson::need_coordinates(self.has_coordinates).map(|()| gpx::gpx(&self.routes, &self.resolved, &self.audience))
    }
}
