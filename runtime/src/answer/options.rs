//! A query's options.

use super::{recipe::Recipe, service::Figure};
use crate::{Engine, Error, Location};
use alloc::{format, string::String, vec::Vec};
use core::time::Duration;

/// A query's options, checked as far as that can be done without a blob.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub(super) recipe: Recipe,
    pub(super) depart: Option<String>,
    pub(super) arrive_by: Option<String>,
    pub(super) horizon: Option<Duration>,
    pub(super) window: Option<Duration>,
    pub(super) percentiles: Vec<u8>,
    pub(super) figures: Vec<Figure>,
    pub(super) with_places: bool,
    pub(super) alternatives: Option<usize>,
    pub(super) within: Vec<String>,
    pub(super) via: Vec<Location>,
    pub(super) best_order: bool,
    pub(super) accuracy: Option<f64>,
    /// Each with its via's number from 1, or none for every via.
    pub(super) via_stays: Vec<(Option<usize>, Duration)>,
    pub(super) max_meters: Option<f64>,
    pub(super) max_walk: Option<f64>,
    pub(super) max_shared: Option<u32>,
    pub(super) epsilon: f64,
    pub(super) simple: bool,
    pub(super) grammar: Option<String>,
    pub(super) engine: Engine,
    pub(super) overdo: f64,
    pub(super) max_work: Option<u64>,
    /// In MiB.
    pub(super) max_memory: Option<u32>,
}

/// A value in a message. Quotes show where one ends that is empty or has spaces.
pub(super) fn cannot_be(name: &str, text: &str, remedy: &str) -> Error {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_graphic());
    let value = if is_plain { text.into() } else { format!("{text:?}") };
    Error::Option { message: format!("{name} cannot be {value}; {remedy}") }
}

impl Options {
    /// `number` counts from 1.
    pub(super) fn stay_at_via(&self, number: usize) -> Duration {
        let stay = |wanted| self.via_stays.iter().rfind(|(via, _)| *via == wanted).map(|&(_, stay)| stay);
        stay(Some(number)).or(stay(None)).unwrap_or_default()
    }

    /// That of a fix which gives none.
    #[doc(hidden)]
    pub fn accuracy(&self) -> Option<f64> {
        self.accuracy
    }

    /// The columns that a batch adds.
    #[doc(hidden)]
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }

    /// The columns that a batch adds last, for the places that its names were taken for.
    #[doc(hidden)]
    pub fn place_columns(&self) -> &'static [&'static str] {
        if self.with_places { &["from_place", "to_place"] } else { &[] }
    }

    /// Fails if a batch that unpacks no route could not give its columns.
    #[doc(hidden)]
    pub fn check_cost_only(&self) -> Result<(), Error> {
        let message = "the added columns need whole routes; leave out either them or cost-only";
        if self.figures.is_empty() { Ok(()) } else { Err(Error::Option { message: message.into() }) }
    }

    /// Those of a matrix. Empty without a window.
    #[doc(hidden)]
    pub fn percentiles(&self) -> &[u8] {
        if self.window.is_some() && self.percentiles.is_empty() { &[50] } else { &self.percentiles }
    }

    #[doc(hidden)]
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }
}
