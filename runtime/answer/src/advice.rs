//! What an answer says beside its routes: why there is none, and which feeds do not cover its day.

use alloc::{format, string::String, vec::Vec};
use wayword_engine::{
    Prepared, Query, Router, Time, View,
    metric::Metric,
    pattern::spaced_filter,
    queries::{Reason, Substitute, nearest_substitute, why_no_route},
    snap::Side,
    time::feed_days,
};

#[derive(Clone, Debug)]
pub struct NoRoute {
    /// One word, for a program.
    pub reason: &'static str,
    /// The cause and its remedy, for a person.
    pub message: &'static str,
    pub nearest: Option<Substitute>,
}

impl NoRoute {
    pub fn of(router: &mut Router<'_>, query: &Query<'_>) -> Self {
        let reason = why_no_route(router, query);
        let nearest = matches!(reason, Some(Reason::Pattern)).then(|| nearest_substitute(router, query)).flatten();
        let (reason, message) = match reason {
            Some(Reason::Budget) => ("budget", "each way goes over a budget; raise max-walk, max-meters or max-shared"),
            Some(Reason::Constraint) => ("constraint", "each way breaks `simple` or the grammar; ask without it"),
            Some(Reason::Horizon) => {
                ("horizon", "each journey takes longer than the horizon; raise it, or choose another time")
            }
            Some(Reason::Outside(Side::Source)) => {
                ("outside", "the origin lies outside the street map; choose a nearer one, or build a larger map")
            }
            Some(Reason::Outside(Side::Target)) => {
                ("outside", "the destination lies outside the street map; choose a nearer one, or build a larger map")
            }
            Some(Reason::NoSuchEdge) => {
                ("pattern", "the pattern needs a kind of edge that this blob lacks (see `wayword inspect`)")
            }
            Some(Reason::Pattern) => {
                ("pattern", "nothing that the pattern allows joins the two; allow more, or avoid less")
            }
            None => ("unknown", "finding the cause took too much work or memory; raise those limits to learn it"),
        };
        Self { reason, message, nearest }
    }

    /// The remedy for an end that is cut off.
    pub fn advice(&self) -> Option<String> {
        let Substitute { side, point, meters } = self.nearest?;
        let end = if side == Side::Source { "start" } else { "destination" };
        Some(format!("the pattern cuts the {end} off; the nearest {end} that works is {point}, {meters:.0} m away"))
    }
}

/// Warns of a doubtful pattern, and if it has rides, of each feed that has no service on the query's day.
pub fn warnings(view: &View<'_>, pattern: &Prepared, time: Time) -> Vec<String> {
    let has_rides = Metric::new(view, pattern).timetable().is_some();
    let mut warnings = if has_rides { lacking_feeds(view, time) } else { Vec::new() };
    warnings.extend(spaced_filter(view, pattern.expression()));
    warnings
}

pub fn lacking_feeds(view: &View<'_>, time: Time) -> Vec<String> {
    let day = time.date();
    let lacking = feed_days(view).iter().filter(|feed| !(feed.first..=feed.last).contains(&day));
    lacking
        .map(|feed| format!("the feed {} runs from {} to {}, so its trips are missing on {day}; build again with a feed for that day", feed.name, feed.first, feed.last))
        .collect()
}
