//! What each trip update does: it retimes, cancels, replaces, copies or adds a run.

use super::{
    added,
    matching::{Matcher, start_time},
    messages::{TripDescriptor, TripUpdate, text},
    retiming::retime,
    run::{DEPARTURE, Dropped, LiveRun},
    scheduled::Scheduled,
};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    string::String,
    vec::Vec,
};
use wayword_engine::live::DatedRun;

/// Identifies an extra run by its feed, id and start, so that a later update for the run replaces the earlier one.
type ExtraKey = (u32, Option<String>, Vec<u8>, i64);

/// A vehicle of a trip that runs by headway, whose start time is that of no run in the timetable.
struct HeadwayVehicle {
    /// `None` if the vehicle does not run.
    run: Option<LiveRun>,
    /// Whether it starts within one headway of the nearest run.
    is_near: bool,
    /// Whether travellers are told that it is cancelled.
    is_announced: bool,
}

#[derive(Default)]
pub struct Changes {
    /// The timetable's runs that are masked, each with the live run that takes its place if there is one.
    pub replaced: BTreeMap<DatedRun, Option<LiveRun>>,
    /// The `NEW` and `DUPLICATED` runs.
    extra: BTreeMap<ExtraKey, LiveRun>,
    /// The `ADDED` runs. A feed may repeat a `NEW` or `DUPLICATED` run in this form, for older readers.
    added: BTreeMap<ExtraKey, LiveRun>,
    /// The feed and the id of each trip that is duplicated, and of each copy. An `ADDED` repeat has either id.
    duplicated: BTreeSet<(u32, Option<String>)>,
    /// The key is a vehicle's nearest run and its own start time.
    vehicles: BTreeMap<(DatedRun, u32), HeadwayVehicle>,
    /// The vehicles that take the place of no run.
    unplaced: Vec<LiveRun>,
    pub cancelled: Vec<DatedRun>,
}

/// A copy has a new id and start, in the update's properties or else in its descriptor. It may run on any day.
fn duplicate(matcher: &Matcher<'_>, update: &TripUpdate) -> Option<LiveRun> {
    let TripUpdate { trip, properties, .. } = update;
    let date = if properties.start_date.is_empty() { &trip.start_date } else { &properties.start_date };
    let original = *matcher.runs(trip).first()?;
    let (_, dated) = matcher.days(update, date, original).into_iter().min()?;
    let mut run = matcher.scheduled.live_run(dated)?;
    if let Some(start) = start_time(&properties.start_time).or(start_time(&trip.start_time)) {
        run.start_at(matcher.scheduled, dated.day, start);
    }
    for position in 0..run.calls.len() {
        run.use_door(matcher.scheduled, position, run.calls[position].call.stop);
    }
    run.metadata.dated = None;
    run.metadata.trip_id = text(&properties.trip_id).map(String::from);
    Some(run)
}

fn extra_key(feed: u32, update: &TripUpdate, run: &LiveRun) -> ExtraKey {
    let TripUpdate { trip, properties, .. } = update;
    let either = |own: &Vec<u8>, usual: &Vec<u8>| if own.is_empty() { usual.clone() } else { own.clone() };
    let start = [either(&properties.start_date, &trip.start_date), either(&properties.start_time, &trip.start_time)];
    match run.metadata.trip_id.clone().filter(|id| !id.is_empty()) {
        Some(id) => (feed, Some(id), start.concat(), 0),
        // A run without an id of its own is distinguished by its times.
        None => (feed, None, [trip.trip_id.clone(), start.concat()].concat(), run.last().times[DEPARTURE]),
    }
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.replaced.is_empty() && self.extra.is_empty() && self.added.is_empty() && self.unplaced.is_empty()
    }

    /// Masks a run of the timetable, and undoes any earlier update for it. `is_announced` lists it as cancelled.
    fn replace(&mut self, dated: DatedRun, run: Option<LiveRun>, is_announced: bool) {
        if self.replaced.insert(dated, run).is_some() {
            self.cancelled.retain(|&other| other != dated);
        }
        if is_announced {
            self.cancelled.push(dated);
        }
    }

    /// Notes what runs in place of the run or the vehicle that a descriptor names.
    fn record(&mut self, matcher: &Matcher<'_>, trip: &TripDescriptor, dated: DatedRun, run: Option<LiveRun>) {
        let is_announced = trip.relationship == TripDescriptor::CANCELED;
        if let Some(start) = matcher.own_start(trip, dated.run) {
            let is_near = matcher.is_near(trip, dated.run);
            self.vehicles.insert((dated, start), HeadwayVehicle { run, is_near, is_announced });
        } else {
            self.replace(dated, run, is_announced);
        }
    }

    pub fn add(&mut self, matcher: &Matcher<'_>, update: &TripUpdate) -> Result<(), Dropped> {
        let trip = &update.trip;
        let find_run = || matcher.dated(update).ok_or(Dropped::Unmatched);
        match trip.relationship {
            TripDescriptor::SCHEDULED | TripDescriptor::UNSCHEDULED => {
                let dated = find_run()?;
                let mut run = matcher.scheduled.live_run(dated).ok_or(Dropped::Unmatched)?;
                if let Some(start) = matcher.own_start(trip, dated.run) {
                    run.start_at(matcher.scheduled, dated.day, start);
                }
                retime(matcher, &mut run, update)?;
                self.record(matcher, trip, dated, Some(run));
            }
            TripDescriptor::CANCELED | TripDescriptor::DELETED => self.record(matcher, trip, find_run()?, None),
            TripDescriptor::REPLACEMENT => {
                let dated = find_run()?;
                // The timetable's calls no longer hold, even if the replacement turns out to offer no ride.
                self.record(matcher, trip, dated, None);
                let run = added::replacement(matcher, update, dated)?;
                self.record(matcher, trip, dated, Some(run));
            }
            TripDescriptor::DUPLICATED => {
                let mut run = duplicate(matcher, update).ok_or(Dropped::Unmatched)?;
                retime(matcher, &mut run, update)?;
                for id in [&trip.trip_id, &update.properties.trip_id].into_iter().filter_map(|id| text(id)) {
                    self.duplicated.insert((matcher.feed, Some(id.into())));
                }
                self.extra.insert(extra_key(matcher.feed, update, &run), run);
            }
            TripDescriptor::ADDED | TripDescriptor::NEW => {
                let run = added::listed(matcher, update, None)?;
                let runs = if trip.relationship == TripDescriptor::NEW { &mut self.extra } else { &mut self.added };
                runs.insert(extra_key(matcher.feed, update, &run), run);
            }
            _ => return Err(Dropped::Unreadable),
        }
        Ok(())
    }

    /// After the last update, each vehicle by headway takes the place of its nearest run. The vehicle is extra if that run
    /// is taken or is not near. Cancelled vehicles come last, so that they take no run from a vehicle that is running.
    pub fn place_vehicles(&mut self) {
        let mut vehicles = Vec::from_iter(core::mem::take(&mut self.vehicles));
        vehicles.sort_by_key(|(_, vehicle)| vehicle.run.is_none());
        for ((dated, _), HeadwayVehicle { run, is_near, is_announced }) in vehicles {
            if is_near && !self.replaced.contains_key(&dated) {
                self.replace(dated, run, is_announced);
            } else if let Some(mut run) = run {
                run.metadata.dated = None;
                self.unplaced.push(run);
            }
        }
    }

    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut LiveRun> {
        let extra = self.extra.values_mut().chain(self.added.values_mut()).chain(&mut self.unplaced);
        self.replaced.values_mut().flatten().chain(extra)
    }

    /// The position among the blob's trips and the day of each masked run, sorted.
    pub fn masked(&self, scheduled: Scheduled<'_>) -> Vec<(u32, u16)> {
        let copies = |&DatedRun { run, day }| scheduled.feeds.copies.of(run).map(move |trip| (trip, day as u16));
        let mut masked = Vec::from_iter(self.replaced.keys().flat_map(copies));
        masked.sort_unstable();
        masked
    }

    /// All live runs, without the `ADDED` ones that repeat another.
    pub fn into_runs(mut self) -> Vec<LiveRun> {
        for (key, run) in self.added {
            if !self.duplicated.contains(&(key.0, key.1.clone())) {
                self.extra.entry(key).or_insert(run);
            }
        }
        self.replaced.into_values().flatten().chain(self.extra.into_values()).chain(self.unplaced).collect()
    }
}
