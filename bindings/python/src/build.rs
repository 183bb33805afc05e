//! Builds a blob.

use crate::{
    dict::{Owned, dict},
    failure::Failure,
    threads::{Bar, Watch, watched},
};
use pyo3::prelude::*;
use std::{panic, path::PathBuf};
use wayword_engine::{FeedInfo, Route};
use wayword_preprocess::{Check, Config, Error, Progress};

/// The keywords of `wayword.build`. Each one that is given replaces the config's key.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Keywords {
    output: Option<PathBuf>,
    osm: Option<Vec<PathBuf>>,
    bbox: Option<String>,
    edges: Option<PathBuf>,
    nodes: Option<PathBuf>,
    dimacs: Option<PathBuf>,
    traffic: Option<PathBuf>,
    delays: Option<PathBuf>,
    landmark_method: Option<String>,
    min_change: Option<u32>,
    switch_time: Option<u32>,
    walk_speed: Option<f64>,
    bike_speed: Option<f64>,
    drive_on: Option<String>,
    threads: Option<usize>,
    gtfs: Option<Vec<PathBuf>>,
    gbfs: Option<Vec<PathBuf>>,
    elevation: Option<Vec<PathBuf>>,
    place: Option<Vec<String>>,
    pattern: Option<Vec<String>>,
    layers: Option<Vec<String>>,
    index: Option<Vec<String>>,
    no_names: Option<bool>,
    no_backdrop: Option<bool>,
    compact: Option<bool>,
    strict: Option<bool>,
    previous: Option<PathBuf>,
    skip_bad_feeds: Option<bool>,
    last_good: Option<PathBuf>,
    max_loss: Option<f64>,
}

impl Keywords {
    fn over(self, file: Option<PathBuf>) -> Result<Config, Error> {
        let mut config = file.map(Config::read).transpose()?.unwrap_or_default();
        macro_rules! replace {
            (options: $($option:ident)*; others: $($other:ident)*) => {
                $(config.$option = self.$option.or(config.$option);)*
                $(config.$other = self.$other.unwrap_or(config.$other);)*
            };
        }
        replace! {
            options: output bbox edges nodes dimacs traffic delays landmark_method min_change switch_time walk_speed
                bike_speed drive_on previous last_good max_loss threads;
            others: gtfs gbfs elevation place pattern layers index no_names no_backdrop compact strict skip_bad_feeds
        }
        if let Some(maps) = self.osm {
            config.set_maps(maps);
        }
        Ok(config)
    }
}

/// Passes progress on, and ends a stopped build at its next report. Unwinding drops its draft, and leaves any earlier blob.
struct Watched<'a>(&'a Watch);

impl Progress for Watched<'_> {
    fn stage(&self, name: &str, total: u64) {
        self.0.begin(name, total);
        self.advance(0);
    }

    fn advance(&self, amount: u64) {
        if self.0.advance(amount).is_err() {
            panic::resume_unwind(Box::new(()));
        }
    }

    fn checked(&self, _: &Check, _: Option<&Route<'_>>) {
        self.advance(0);
    }
}

fn feed(feed: FeedInfo) -> impl Owned {
    let (first, last) = feed.service.map(|(first, last)| (first.to_string(), last.to_string())).unzip();
    dict! { name: feed.name, status: feed.status, first: first, last: last, stops: feed.stops, trips: feed.trips, error: feed.error }
}

#[pyfunction]
pub fn build(py: Python<'_>, config: Option<PathBuf>, keywords: Keywords, bar: Bar) -> PyResult<impl Owned + use<>> {
    let work = |watch: &Watch| {
        let config = keywords.over(config).map_err(Failure::Build)?;
        let report = wayword_preprocess::build(&config, &Watched(watch)).map_err(Failure::Build)?;
        Ok(dict! {
            output: config.output.unwrap_or_default(),
            bytes: report.bytes,
            read: report.read,
            skipped: Vec::from_iter(report.skipped.into_iter().map(|own| (own.reason, own.count, own.example))),
            warnings: report.warnings,
            feeds: Vec::from_iter(report.feeds.into_iter().map(feed)),
        })
    };
    watched(py, &bar, work).map_err(Failure::in_build)
}
