//! Service days as bitsets, and the time-zone facts that the runtime needs.

use crate::{Error, gtfs::Feed};
use jiff::{SignedDuration, Timestamp, civil, tz::TimeZone};
use rustc_hash::FxHashMap;
use wayword_formats::{Calendar, Offset, Ragged, ServiceId};

const DAY: i64 = 86_400;
/// Local times are shown rightly this far around the days of service.
const MARGIN: i64 = 400 * DAY;
const MAX_SERVICE_DAYS: usize = 1 << 31;

/// Sets of days, each stored once.
pub struct Days {
    first_day: i32,
    count: usize,
    sets: Ragged<ServiceId, u32>,
    known: FxHashMap<Vec<u32>, ServiceId>,
    /// For each feed and service.
    pub services: Vec<Vec<ServiceId>>,
}

impl Days {
    pub fn of(feeds: &[Feed]) -> Result<Self, Error> {
        let spans = feeds.iter().filter_map(Feed::span).map(|(first, last)| (first.days(), last.days()));
        let (first_day, last_day) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let count = (last_day - first_day + 1) as usize;
        let services = feeds.iter().map(|feed| feed.services.len()).sum::<usize>();
        if services.saturating_mul(count) > MAX_SERVICE_DAYS {
            let sizes =
                format!("{services} services over {count} days pass the limit of {MAX_SERVICE_DAYS} for their product");
            return Err(Error::limit(format!("{sizes}; shorten the calendar's end dates")));
        }
        let mut days =
            Self { first_day, count, sets: Ragged::default(), known: FxHashMap::default(), services: Vec::new() };
        for feed in feeds {
            let services = feed.services.iter().map(|service| {
                let mut bits = vec![0u32; count.div_ceil(32)];
                let running = (0..count).filter(|&day| service.runs(first_day + day as i32));
                running.for_each(|day| bits[day / 32] |= 1 << (day % 32));
                days.add(bits)
            });
            let services = services.collect();
            days.services.push(services);
        }
        Ok(days)
    }

    fn add(&mut self, bits: Vec<u32>) -> ServiceId {
        *self.known.entry(bits).or_insert_with_key(|bits| self.sets.push(bits.iter().copied()))
    }

    pub fn is_empty(&self, days: ServiceId) -> bool {
        self.sets[days].iter().all(|&word| word == 0)
    }

    pub fn both(&mut self, a: ServiceId, b: ServiceId) -> ServiceId {
        self.combine(a, b, |a, b| a & b)
    }

    pub fn either(&mut self, a: ServiceId, b: ServiceId) -> ServiceId {
        self.combine(a, b, |a, b| a | b)
    }

    pub fn except(&mut self, a: ServiceId, b: ServiceId) -> ServiceId {
        self.combine(a, b, |a, b| a & !b)
    }

    fn combine(&mut self, a: ServiceId, b: ServiceId, words: fn(u32, u32) -> u32) -> ServiceId {
        self.add(self.sets[a].iter().zip(&self.sets[b]).map(|(&a, &b)| words(a, b)).collect())
    }

    pub fn union(&mut self, mut all: Vec<ServiceId>) -> ServiceId {
        all.sort_unstable();
        all.dedup();
        let mut bits = vec![0; self.count.div_ceil(32)];
        all.iter().for_each(|&days| bits.iter_mut().zip(&self.sets[days]).for_each(|(word, more)| *word |= more));
        self.add(bits)
    }

    /// Each feed has its own row of day starts. Times are shown in the first feed's zone.
    pub fn into_calendar(self, feeds: &[Feed]) -> Calendar {
        let days = || (0..self.count as i64).map(|day| i64::from(self.first_day) + day);
        let trips = feeds.iter().flat_map(|feed| &feed.trips).filter(|trip| !trip.calls.is_empty());
        let ends = trips.map(|trip| {
            let first = trip.calls[0].depart;
            let last = trip.calls[trip.calls.len() - 1].depart;
            trip.runs.last().unwrap_or(&first) + (last - first)
        });
        let zone = &feeds[0].zone;
        let from = i64::from(self.first_day) * DAY - MARGIN;
        let start = Timestamp::from_second(from).unwrap_or_default();
        let changes = zone.following(start).map(|change| (change.timestamp().as_second(), change.offset()));
        let changes = changes.take_while(|&(since, _)| since < from + self.count as i64 * DAY + 2 * MARGIN);
        let offsets = [(from, zone.to_offset(start))].into_iter().chain(changes);
        Calendar {
            first_day: self.first_day,
            day_count: self.count as u32,
            latest: ends.max().unwrap_or(0),
            day_starts: feeds.iter().map(|feed| days().map(|day| day_start(&feed.zone, day))).collect(),
            zone: [zone.iana_name().unwrap_or("UTC")].into_iter().collect(),
            offsets: offsets.map(|(since, offset)| Offset { since, seconds: offset.seconds().into() }).collect(),
            services: self.sets,
        }
    }
}

/// GTFS counts from noon minus twelve hours, which is not midnight when the clocks change.
fn day_start(zone: &TimeZone, day: i64) -> i64 {
    let noon = civil::datetime(1970, 1, 1, 12, 0, 0, 0).saturating_add(SignedDuration::from_secs(day * DAY));
    zone.to_timestamp(noon).map_or(day * DAY, |noon| noon.as_second() - DAY / 2)
}
