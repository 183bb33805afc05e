//! Finds the runs that a vehicle makes one after the other, from blocks and from rows of `transfers.txt`.

use super::{
    calendar::{DAY_SECONDS, Days},
    context::Context,
    runs::Run,
};
use crate::gtfs::{Effect, Scope};
use std::collections::BTreeMap;
use wayword_formats::{RunId, ServiceId};

/// Many vehicles share a block that runs by frequency, so the next of its runs is only looked for this many seconds ahead.
const MAX_FREQUENT_LAYOVER: u32 = 3600;

/// Two runs that one vehicle makes in a row, so that its riders may stay seated.
#[derive(Clone, Copy)]
pub struct RunPair {
    pub runs: [RunId; 2],
    /// The service days of each.
    pub days: [ServiceId; 2],
    /// Whether the second is on the day after the first's.
    pub is_overnight: bool,
    /// The first run's arrival and the second's departure, in seconds since the start of the first run's day.
    pub arrive: u32,
    pub depart: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RunEnd {
    Arrival(RunId),
    Departure(RunId),
}

struct Finder<'a> {
    context: &'a Context<'a>,
    days: &'a mut Days,
    /// The days on which a row links a run's end or start. There it overrules the block.
    linked: BTreeMap<RunEnd, ServiceId>,
    found: Vec<RunPair>,
}

impl<'a> Finder<'a> {
    fn run(&self, run: RunId) -> Run<'a> {
        self.context.runs.all[run]
    }

    fn add(&mut self, runs: [RunId; 2], days: [ServiceId; 2], is_overnight: bool) {
        let [from, to] = runs.map(|run| self.run(run));
        let arrive = from.end();
        let depart = to.start + u32::from(is_overnight) * DAY_SECONDS;
        let has_one_clock = self.context.zone_of(from.trip) == self.context.zone_of(to.trip);
        if arrive <= depart && has_one_clock && !self.days.is_empty(days[0]) {
            self.found.push(RunPair { runs, days, is_overnight, arrive, depart });
        }
    }

    /// Links a run to the next run of `trip`. If none is late enough, the row means a run on the next service day.
    fn follow_row(&mut self, from: RunId, trip: usize, may_stay: bool) {
        let Context { runs, number, .. } = *self.context;
        let arrive = self.run(from).end();
        let same_day = runs.first_from(number, trip, arrive);
        let next_day = || runs.first_from(number, trip, arrive.saturating_sub(DAY_SECONDS));
        let Some(to) = same_day.or_else(next_day) else { return };
        let shift = isize::from(same_day.is_none());
        let before_second = self.days.shifted(self.run(to).days, -shift);
        let common = self.days.both(self.run(from).days, before_second);
        let days = [common, self.days.shifted(common, shift)];
        if may_stay {
            self.add([from, to], days, same_day.is_none());
        }
        for (end, days) in [RunEnd::Arrival(from), RunEnd::Departure(to)].into_iter().zip(days) {
            let linked = self.linked.entry(end).or_insert(days);
            *linked = self.days.either(*linked, days);
        }
    }

    /// `later` are the block's runs that start after `from` has ended, in order. Which comes next depends on the day.
    fn follow_block(&mut self, from: RunId, later: &[RunId]) {
        let arriving = self.run(from);
        let mut undecided = arriving.days;
        for &to in later {
            let leaving = self.run(to);
            let stations = [arriving.last_call(), leaving.first_call()].map(|call| self.context.station_of(call));
            if arriving.is_by_frequency() && leaving.start > arriving.end() + MAX_FREQUENT_LAYOVER {
                break;
            }
            if arriving.is_by_frequency() && stations[0] != stations[1] {
                continue;
            }
            let common = self.days.both(undecided, leaving.days);
            if !self.days.is_empty(common) && stations[0] == stations[1] {
                let ends = [RunEnd::Arrival(from), RunEnd::Departure(to)];
                let overruled = ends.iter().filter_map(|end| self.linked.get(end));
                let left = overruled.fold(common, |left, &taken| self.days.except(left, taken));
                self.add([from, to], [left; 2], false);
            }
            undecided = self.days.except(undecided, common);
            if self.days.is_empty(undecided) {
                break;
            }
        }
    }
}

pub fn find(context: &Context<'_>, days: &mut Days) -> Vec<RunPair> {
    let Context { feed, number, runs, .. } = *context;
    let mut finder = Finder { context, days, linked: BTreeMap::new(), found: Vec::new() };
    let rows = feed.transfers.iter().filter_map(|transfer| match (transfer.scopes, transfer.effect) {
        ([Scope::Trip(from), Scope::Trip(to)], Effect::Seated(may_stay)) => Some(([from, to], may_stay)),
        _ => None,
    });
    for ([from, to], may_stay) in BTreeMap::from_iter(rows) {
        runs.of_trip(number, from).for_each(|run| finder.follow_row(run, to, may_stay));
    }

    let with_blocks = (0..feed.trips.len()).filter(|&trip| !feed.trips[trip].block.is_empty());
    let mut in_blocks = Vec::from_iter(with_blocks.flat_map(|trip| runs.of_trip(number, trip)));
    let block_of = |run: RunId| &runs.all[run].trip.block;
    in_blocks.sort_by_key(|&run| (block_of(run), runs.all[run].start));
    for block in in_blocks.chunk_by(|&a, &b| block_of(a) == block_of(b)) {
        for (at, &from) in block.iter().enumerate() {
            let later = &block[at + 1..];
            finder.follow_block(from, &later[later.partition_point(|&to| runs.all[to].start < runs.all[from].end())..]);
        }
    }
    finder.found
}
