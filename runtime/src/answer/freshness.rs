//! Which live data an answer rests on.

use super::json::Shown;
use crate::{Router, Time};
use serde::Serialize;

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
    /// `None` without live data.
    #[cfg_attr(not(feature = "live"), allow(unused_variables))]
    pub fn of(router: &Router<'_>) -> Option<Self> {
        #[cfg(feature = "live")]
        if let Some(live) = router.view().live.get() {
            let crate::LiveSummary { time, trips, alerts, stations, unmatched, unreadable, lost_seats } =
                live.side.news.summary;
            return Some(Self { time: time.map(Shown), trips, alerts, stations, unmatched, unreadable, lost_seats });
        }
        None
    }
}
