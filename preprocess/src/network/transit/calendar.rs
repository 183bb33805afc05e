//! Service days as bitsets.

use super::zones::Zones;
use crate::{
    Error,
    gtfs::{Feed, Service},
};
use rustc_hash::FxHashMap;
use std::ops::Range;
use wayword_engine::time::days_of;
use wayword_formats::{Calendar, Ragged, ServiceId};

pub const DAY_SECONDS: u32 = 86_400;
const MAX_SERVICE_DAYS: usize = 1 << 31;

/// Sets of days, each stored once.
pub struct Days {
    first_day: i32,
    count: usize,
    sets: Ragged<ServiceId, u32>,
    known: FxHashMap<Vec<u32>, ServiceId>,
    /// The set of days of each service of each feed.
    pub services: Vec<Vec<ServiceId>>,
}

fn bitset(count: usize, days: impl Iterator<Item = usize>) -> Vec<u32> {
    let mut bits = vec![0; count.div_ceil(32)];
    days.for_each(|day| bits[day / 32] |= 1 << (day % 32));
    bits
}

impl Days {
    pub fn of(feeds: &[Feed]) -> Result<Self, Error> {
        let spans = feeds.iter().filter_map(Feed::span).map(|(first, last)| (days_of(first), days_of(last)));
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
            let runs_on =
                |service: &Service| bitset(count, (0..count).filter(|&day| service.runs(first_day + day as i32)));
            let services = feed.services.iter().map(|service| days.add(runs_on(service))).collect();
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

    pub fn overlap(&self, a: ServiceId, b: ServiceId) -> bool {
        self.sets[a].iter().zip(&self.sets[b]).any(|(a, b)| a & b != 0)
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

    /// The days of a set, counted from the first day of service.
    pub fn each(&self, days: ServiceId) -> impl Iterator<Item = usize> {
        let bits = &self.sets[days];
        (0..self.count).filter(|day| bits[day / 32] >> (day % 32) & 1 == 1)
    }

    /// The set with each day moved `by` days later.
    pub fn shifted(&mut self, days: ServiceId, by: isize) -> ServiceId {
        if by == 0 {
            return days;
        }
        let shifted = self.each(days).filter_map(|day| day.checked_add_signed(by)).filter(|&day| day < self.count);
        self.add(bitset(self.count, shifted))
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

    /// The days of service, counted from 1970.
    pub fn span(&self) -> Range<i64> {
        self.first_day.into()..i64::from(self.first_day) + self.count as i64
    }

    pub fn into_calendar(self, feeds: &[Feed], zones: &Zones) -> Calendar {
        let trips = feeds.iter().flat_map(|feed| &feed.trips).filter(|trip| !trip.calls.is_empty());
        let ends = trips.map(|trip| {
            let first = trip.calls[0].depart;
            let last = trip.calls[trip.calls.len() - 1].depart;
            trip.runs.last().unwrap_or(&first) + (last - first)
        });
        Calendar {
            first_day: self.first_day,
            day_count: self.count as u32,
            latest: ends.max().unwrap_or(0),
            day_starts: zones.day_starts(self.span()),
            zone: zones.names().take(1).collect(),
            offsets: zones.offsets(self.span())[0].to_vec().into(),
            services: self.sets,
        }
    }
}
