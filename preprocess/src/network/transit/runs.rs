//! The runs of all feeds, numbered in the order of their trips' ids.

use super::calendar::Days;
use crate::gtfs::{self, Call, Feed};
use std::ops::Range;
use wayword_formats::{Column, Id, RunId, ServiceId};

/// A trip or, if it runs by frequency, one of its departures.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub feed: usize,
    /// Its position among the feed's trips.
    pub number: usize,
    pub trip: &'a gtfs::Trip,
    /// When it leaves its first call.
    pub start: u32,
    pub days: ServiceId,
}

impl Run<'_> {
    pub fn first_call(self) -> Call {
        self.trip.calls[0]
    }

    pub fn last_call(self) -> Call {
        self.trip.calls[self.trip.calls.len() - 1]
    }

    /// When it reaches its last call.
    pub fn end(self) -> u32 {
        self.start + (self.last_call().arrive - self.first_call().depart)
    }

    pub fn is_by_frequency(self) -> bool {
        !self.trip.runs.is_empty()
    }
}

pub struct Runs<'a> {
    pub all: Column<RunId, Run<'a>>,
    /// The range of runs of each trip of each feed. It is empty for a trip that never runs.
    spans: Vec<Vec<Range<usize>>>,
}

impl<'a> Runs<'a> {
    pub fn of(feeds: &'a [Feed], days: &Days) -> Self {
        let mut trips = Vec::new();
        for (feed, services) in days.services.iter().enumerate() {
            for (number, trip) in feeds[feed].trips.iter().enumerate() {
                let Some(first) = trip.calls.first() else { continue };
                trips.push(Run { feed, number, trip, start: first.depart, days: services[trip.service] });
            }
        }
        trips.retain(|run| !days.is_empty(run.days));
        trips.sort_by_key(|run| &run.trip.id);
        let mut all = Column::<RunId, _>::default();
        let mut spans = Vec::from_iter(feeds.iter().map(|feed| vec![0..0; feed.trips.len()]));
        for run in trips {
            let first = all.len();
            let starts = if run.is_by_frequency() { &run.trip.runs } else { std::slice::from_ref(&run.start) };
            for &start in starts {
                all.push(Run { start, ..run });
            }
            spans[run.feed][run.number] = first..all.len();
        }
        Self { all, spans }
    }

    /// A trip's runs, in order of time.
    pub fn of_trip(&self, feed: usize, trip: usize) -> impl Iterator<Item = RunId> + Clone + use<> {
        self.spans[feed][trip].clone().map(RunId::new)
    }

    /// A trip's first run that starts at `time` or later.
    pub fn first_from(&self, feed: usize, trip: usize, time: u32) -> Option<RunId> {
        let missed = self.all.as_slice()[self.spans[feed][trip].clone()].partition_point(|run| run.start < time);
        self.of_trip(feed, trip).nth(missed)
    }
}
