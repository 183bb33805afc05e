//! Which trips go on as which, by their blocks and by rows of `transfers.txt`.

use super::calendar::Days;
use crate::gtfs::{Call, Effect, Feed, Scope};
use std::collections::BTreeMap;
use wayword_formats::{Cost, ServiceId};

/// One trip that goes on as another.
#[derive(Clone, Copy)]
pub struct Through {
    pub trips: [usize; 2],
    pub days: ServiceId,
    pub arrive: Cost,
    pub depart: Cost,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum TripEnd {
    Arrival(usize),
    Departure(usize),
}

pub fn first_call(feed: &Feed, trip: usize) -> Call {
    feed.trips[trip].calls[0]
}

pub fn last_call(feed: &Feed, trip: usize) -> Call {
    let calls = &feed.trips[trip].calls;
    calls[calls.len() - 1]
}

struct Finder<'a> {
    feed: &'a Feed,
    feed_number: usize,
    days: &'a mut Days,
    /// The days on which a row links a trip's end or start. There it overrules the block.
    linked: BTreeMap<TripEnd, ServiceId>,
    found: Vec<Through>,
}

impl Finder<'_> {
    fn service(&self, trip: usize) -> ServiceId {
        self.days.services[self.feed_number][self.feed.trips[trip].service]
    }

    fn add(&mut self, trips @ [from, to]: [usize; 2], days: ServiceId) {
        let arrive = Cost::from_seconds(last_call(self.feed, from).arrive);
        let depart = Cost::from_seconds(first_call(self.feed, to).depart);
        if arrive <= depart && !self.days.is_empty(days) {
            self.found.push(Through { trips, days, arrive, depart });
        }
    }

    fn follow_row(&mut self, [from, to]: [usize; 2], may_stay: bool) {
        let common = self.days.both(self.service(from), self.service(to));
        if may_stay {
            self.add([from, to], common);
        }
        for end in [TripEnd::Arrival(from), TripEnd::Departure(to)] {
            let linked = self.linked.entry(end).or_insert(common);
            *linked = self.days.either(*linked, common);
        }
    }

    /// `later` are the block's trips after `from`, in order. Which of them comes next depends on the day.
    fn follow_block(&mut self, from: usize, later: &[usize]) {
        let feed = self.feed;
        let arrival = last_call(feed, from);
        let mut undecided = self.service(from);
        for &to in later.iter().filter(|&&to| first_call(feed, to).depart >= arrival.arrive) {
            let common = self.days.both(undecided, self.service(to));
            if !self.days.is_empty(common) && first_call(feed, to).stop == arrival.stop {
                let ends = [TripEnd::Arrival(from), TripEnd::Departure(to)];
                let overruled = ends.iter().filter_map(|end| self.linked.get(end));
                let left = overruled.fold(common, |left, &taken| self.days.except(left, taken));
                self.add([from, to], left);
            }
            undecided = self.days.except(undecided, common);
            if self.days.is_empty(undecided) {
                break;
            }
        }
    }
}

/// The pairs among the trips that are scheduled, that is, in a line and not run by `frequencies.txt`.
pub fn find(feed: &Feed, feed_number: usize, days: &mut Days, is_scheduled: impl Fn(usize) -> bool) -> Vec<Through> {
    let mut finder = Finder { feed, feed_number, days, linked: BTreeMap::new(), found: Vec::new() };
    let rows = feed.transfers.iter().filter_map(|transfer| match (transfer.scopes, transfer.effect) {
        ([Scope::Trip(from), Scope::Trip(to)], Effect::Seated(may_stay)) => Some(([from, to], may_stay)),
        _ => None,
    });
    let rows: BTreeMap<[usize; 2], bool> = rows.filter(|&(trips, _)| trips.into_iter().all(&is_scheduled)).collect();
    for (trips, may_stay) in rows {
        finder.follow_row(trips, may_stay);
    }

    let block_of = |trip: usize| &feed.trips[trip].block;
    let mut in_blocks: Vec<usize> =
        (0..feed.trips.len()).filter(|&trip| is_scheduled(trip) && !block_of(trip).is_empty()).collect();
    in_blocks.sort_by_key(|&trip| (block_of(trip), first_call(feed, trip).depart));
    for block in in_blocks.chunk_by(|&a, &b| block_of(a) == block_of(b)) {
        for (at, &from) in block.iter().enumerate() {
            finder.follow_block(from, &block[at + 1..]);
        }
    }
    finder.found
}
