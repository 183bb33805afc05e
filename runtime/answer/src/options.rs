//! A query's options.

use super::{audience::Audience, pattern_options::PatternOptions, service::Figure};
use alloc::{format, string::String, vec::Vec};
use core::time::Duration;
use wayword_engine::{Date, Engine, Error, Location, error::bad_option};

/// A query's options, checked as far as that can be done without a blob.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub pattern: PatternOptions,
    pub depart: Option<String>,
    pub arrive_by: Option<String>,
    pub horizon: Option<Duration>,
    pub window: Option<Duration>,
    pub percentiles: Vec<u8>,
    /// Whether a matrix leaves out the pairs without a cost.
    pub reached_only: bool,
    /// The columns that a batch adds.
    pub figures: Vec<Figure>,
    pub with_places: bool,
    pub with_fare: bool,
    /// The journeys of a page, or the rows of a board.
    pub count: Option<usize>,
    pub page: Option<String>,
    /// A trip's service day.
    pub date: Option<Date>,
    /// When a trip's run leaves its first stop.
    pub start: Option<String>,
    /// The direction in which a route begins, in degrees from north.
    pub heading: Option<u16>,
    pub audience: Audience,
    pub alternatives: Option<usize>,
    pub within: Vec<String>,
    pub via: Vec<Location>,
    pub best_order: bool,
    /// The accuracy in metres of a fix that states none.
    pub accuracy: Option<f64>,
    /// Each stay has the number of its via, counted from 1, or `None` if it applies to every via.
    pub via_stays: Vec<(Option<usize>, Duration)>,
    pub max_meters: Option<f64>,
    pub max_walk: Option<f64>,
    pub max_shared: Option<u32>,
    pub epsilon: f64,
    pub simple: bool,
    pub grammar: Option<String>,
    pub engine: Engine,
    pub overdo: f64,
    pub max_work: Option<u64>,
    /// In MiB.
    pub max_memory: Option<u32>,
}

/// The error for a bad value. A value that is empty or has spaces is quoted, to show where it ends.
pub(super) fn cannot_be(name: &str, text: &str, remedy: &str) -> Error {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_graphic());
    let value = if is_plain { text.into() } else { format!("{text:?}") };
    bad_option(format!("{name} cannot be {value}; {remedy}"))
}

impl Options {
    /// `number` counts from 1.
    pub(super) fn stay_at_via(&self, number: usize) -> Duration {
        let stay = |wanted| self.via_stays.iter().rfind(|(via, _)| *via == wanted).map(|&(_, stay)| stay);
        stay(Some(number)).or(stay(None)).unwrap_or_default()
    }

    /// The columns of text that a batch adds last: the fare, and the places that its names were resolved to.
    pub fn text_columns(&self) -> impl Iterator<Item = &'static str> + use<> {
        let fare = self.with_fare.then_some(["fare", "currency"]);
        fare.into_iter().chain(self.with_places.then_some(["from_place", "to_place"])).flatten()
    }

    /// The percentiles of a matrix, which are empty without a window.
    pub fn percentiles(&self) -> &[u8] {
        if self.window.is_some() && self.percentiles.is_empty() { &[50] } else { &self.percentiles }
    }
}
