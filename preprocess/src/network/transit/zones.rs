//! The time zones of all agencies and stops. Times are shown in the first.

use crate::gtfs::Feed;
use jiff::{SignedDuration, Timestamp, civil, tz::TimeZone};
use std::ops::Range;
use wayword_formats::{Offset, Ragged};

const DAY: i64 = 86_400;
/// Local times are shown rightly this far around the days of service.
const MARGIN: i64 = 400 * DAY;

pub struct Zones(Vec<TimeZone>);

/// GTFS counts from noon minus twelve hours, which is not midnight when the clocks change.
fn day_start(zone: &TimeZone, day: i64) -> i64 {
    let noon = civil::datetime(1970, 1, 1, 12, 0, 0, 0).saturating_add(SignedDuration::from_secs(day * DAY));
    zone.to_timestamp(noon).map_or(day * DAY, |noon| noon.as_second() - DAY / 2)
}

fn offsets(zone: &TimeZone, days: Range<i64>) -> impl Iterator<Item = Offset> {
    let from = days.start * DAY - MARGIN;
    let start = Timestamp::from_second(from).unwrap_or_default();
    let changes = zone.following(start).map(|change| (change.timestamp().as_second(), change.offset()));
    let changes = changes.take_while(move |&(since, _)| since < days.end * DAY + MARGIN);
    let all = [(from, zone.to_offset(start))].into_iter().chain(changes);
    all.map(|(since, offset)| Offset { since, seconds: offset.seconds().into() })
}

/// Days count from 1970.
impl Zones {
    pub fn of(feeds: &[Feed]) -> Self {
        let of_agencies = feeds.iter().flat_map(|feed| &feed.agencies).map(|agency| &agency.zone);
        let of_stops = feeds.iter().flat_map(|feed| &feed.stops).filter_map(|stop| stop.zone.as_ref());
        let mut zones = Vec::new();
        for zone in of_agencies.chain(of_stops) {
            if !zones.contains(zone) {
                zones.push(zone.clone());
            }
        }
        Self(zones)
    }

    pub fn position(&self, zone: &TimeZone) -> u32 {
        self.0.iter().position(|known| known == zone).unwrap_or(0) as u32
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|zone| zone.iana_name().unwrap_or("UTC"))
    }

    pub fn day_starts(&self, days: Range<i64>) -> Ragged<usize, i64> {
        self.0.iter().map(|zone| days.clone().map(|day| day_start(zone, day))).collect()
    }

    pub fn offsets(&self, days: Range<i64>) -> Ragged<usize, Offset> {
        self.0.iter().map(|zone| offsets(zone, days.clone())).collect()
    }
}
