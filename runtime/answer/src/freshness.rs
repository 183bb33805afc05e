//! The summary of the live data that an answer was computed with.

use super::json::Shown;
use serde::Serialize;
use wayword_engine::{LiveSummary, Router, Time, View};

/// The fields of `LiveSummary`.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Freshness {
    pub(super) time: Option<Shown<Time>>,
    trips: usize,
    alerts: usize,
    stations: usize,
    unmatched: usize,
    unreadable: usize,
    lost_seats: usize,
}

impl Freshness {
    /// Returns `None` if the router has no live data.
    pub fn of(router: &Router<'_>) -> Option<Self> {
        Self::of_view(&router.view)
    }

    pub(super) fn of_view(view: &View<'_>) -> Option<Self> {
        let LiveSummary { time, trips, alerts, stations, unmatched, unreadable, lost_seats, .. } =
            view.live?.side.metadata.summary;
        Some(Self { time: time.map(Shown), trips, alerts, stations, unmatched, unreadable, lost_seats })
    }
}
