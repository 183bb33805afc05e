//! What an answer says beside its routes: why there is none, and which feeds do not cover its day.

use alloc::{format, string::String, vec::Vec};
use wayword_engine::{Prepared, Time, View, metric::Metric, queries::Reason, snap::Side, time::feed_days};

#[derive(Clone, Debug)]
pub struct NoRoute {
    /// One word, for a program.
    pub reason: &'static str,
    /// The cause and its remedy, for a person.
    pub message: &'static str,
}

impl From<Option<Reason>> for NoRoute {
    fn from(reason: Option<Reason>) -> Self {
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
        Self { reason, message }
    }
}

/// Warns of each feed that has no service on the query's day. A pattern without rides gets no warnings.
pub fn warnings(view: &View<'_>, pattern: &Prepared, time: Time) -> Vec<String> {
    if Metric::new(view, pattern).timetable().is_some() { lacking_feeds(view, time) } else { Vec::new() }
}

pub fn lacking_feeds(view: &View<'_>, time: Time) -> Vec<String> {
    let day = time.date();
    let lacking = feed_days(view).iter().filter(|feed| !(feed.first..=feed.last).contains(&day));
    lacking
        .map(|feed| format!("the feed {} runs from {} to {}, so its trips are missing on {day}; build again with a feed for that day", feed.name, feed.first, feed.last))
        .collect()
}
