//! What each trip update does: it retimes, cancels, replaces, copies or adds a run.

use super::{
    added,
    course::{Course, DEPARTURE, Dropped},
    matching::{Matcher, start_time},
    messages::{TripDescriptor, TripUpdate, text},
    retiming::retime,
    scheduled::{Dated, Scheduled},
};
use alloc::{collections::BTreeMap, string::String, vec::Vec};

/// Tells an extra run from the others, so that a later update for it replaces the earlier: its feed, id and start.
type ExtraKey = (u32, Option<String>, Vec<u8>, i64);

/// One that runs by headway, and starts when no run does.
struct Vehicle {
    /// `None` if it is cancelled or deleted.
    course: Option<Course>,
    is_near: bool,
    /// Whether travellers are to hear that it is gone.
    is_told: bool,
}

#[derive(Default)]
pub struct Changes {
    /// What takes the place of some of the timetable's runs. `None` where nothing does.
    pub replaced: BTreeMap<Dated, Option<Course>>,
    extra: BTreeMap<ExtraKey, Course>,
    /// The extra runs that are replacements, each with the run that it stands in for.
    stand_ins: Vec<(Dated, ExtraKey)>,
    /// By their nearest runs and their own starts.
    vehicles: BTreeMap<(Dated, u32), Vehicle>,
    /// Those of them that take the place of no run.
    unplaced: Vec<Course>,
    pub cancelled: Vec<Dated>,
}

/// Moves a run so that it leaves at a time of its service day.
fn start_at(scheduled: Scheduled<'_>, course: &mut Course, day: usize, start: u32) {
    course.shift(scheduled.day_start(course.story.route, day) + i64::from(start) - course.first().times[DEPARTURE]);
}

/// A copy has a new id and start, in the update's properties or else in its descriptor. It may run on any day.
fn duplicate(matcher: &Matcher<'_>, update: &TripUpdate) -> Option<Course> {
    let TripUpdate { trip, properties, .. } = update;
    let date = if properties.start_date.is_empty() { &trip.start_date } else { &properties.start_date };
    let run = *matcher.runs(trip).first()?;
    let (_, dated) = matcher.days(update, date, run).into_iter().min()?;
    let mut course = matcher.scheduled.course(dated)?;
    if let Some(start) = start_time(&properties.start_time).or(start_time(&trip.start_time)) {
        start_at(matcher.scheduled, &mut course, dated.day, start);
    }
    for position in 0..course.calls.len() {
        course.use_door(matcher.scheduled, position, course.calls[position].call.stop);
    }
    course.story.dated = None;
    course.story.trip_id = text(&properties.trip_id).map(String::from);
    Some(course)
}

fn extra_key(feed: u32, update: &TripUpdate, course: &Course) -> ExtraKey {
    let TripUpdate { trip, properties, .. } = update;
    let either = |own: &Vec<u8>, usual: &Vec<u8>| if own.is_empty() { usual.clone() } else { own.clone() };
    let start = [either(&properties.start_date, &trip.start_date), either(&properties.start_time, &trip.start_time)];
    match course.story.trip_id.clone().filter(|id| !id.is_empty()) {
        Some(id) => (feed, Some(id), start.concat(), 0),
        // Without an id of its own, only its times tell it from others.
        None => (feed, None, [trip.trip_id.clone(), start.concat()].concat(), course.last().times[DEPARTURE]),
    }
}

fn with_headsign(mut course: Course, update: &TripUpdate) -> Course {
    course.story.headsign = text(&update.properties.headsign).map(String::from);
    course
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.replaced.is_empty() && self.extra.is_empty() && self.unplaced.is_empty()
    }

    /// The later update for a run counts.
    fn replace(&mut self, dated: Dated, course: Option<Course>) {
        if self.replaced.insert(dated, course).is_some() {
            self.cancelled.retain(|&other| other != dated);
            for (_, key) in self.stand_ins.extract_if(.., |(other, _)| *other == dated) {
                self.extra.remove(&key);
            }
        }
    }

    fn cancel(&mut self, dated: Dated, is_told: bool) {
        self.replace(dated, None);
        self.cancelled.extend(is_told.then_some(dated));
    }

    /// An update for a run of the timetable, or for a vehicle by headway that starts near one.
    fn follow(&mut self, matcher: &Matcher<'_>, update: &TripUpdate, is_gone: bool) -> Result<(), Dropped> {
        let dated = matcher.dated(update).ok_or(Dropped::Unmatched)?;
        let own_start = matcher.own_start(&update.trip, dated.run);
        let retimed = || {
            let mut course = matcher.scheduled.course(dated).ok_or(Dropped::Unmatched)?;
            own_start.inspect(|&start| start_at(matcher.scheduled, &mut course, dated.day, start));
            retime(matcher, &mut course, update).map(|()| with_headsign(course, update))
        };
        let course = (!is_gone).then(retimed).transpose()?;
        let is_told = update.trip.relationship == TripDescriptor::CANCELED;
        match own_start {
            Some(start) => {
                let is_near = matcher.is_near(&update.trip, dated.run);
                self.vehicles.insert((dated, start), Vehicle { course, is_near, is_told });
            }
            None if is_gone => self.cancel(dated, is_told),
            None => self.replace(dated, course),
        }
        Ok(())
    }

    pub fn add(&mut self, matcher: &Matcher<'_>, update: &TripUpdate) -> Result<(), Dropped> {
        let trip = &update.trip;
        let course = match trip.relationship {
            TripDescriptor::SCHEDULED | TripDescriptor::UNSCHEDULED => return self.follow(matcher, update, false),
            TripDescriptor::CANCELED | TripDescriptor::DELETED => return self.follow(matcher, update, true),
            TripDescriptor::DUPLICATED => {
                let mut course = duplicate(matcher, update).ok_or(Dropped::Unmatched)?;
                retime(matcher, &mut course, update).map(|()| course)?
            }
            TripDescriptor::ADDED | TripDescriptor::NEW => {
                added::course(matcher, update, matcher.route(&trip.route_id))?
            }
            TripDescriptor::REPLACEMENT => {
                let dated =
                    matcher.dated(update).filter(|dated| matcher.is_near(trip, dated.run)).ok_or(Dropped::Unmatched)?;
                let mut course =
                    added::course(matcher, update, Some(matcher.scheduled.feeds.kind_of(dated.run).route))?;
                self.replace(dated, None);
                course.story.trip_id = Some(matcher.scheduled.feeds.trip_ids.at(dated.run.0 as usize));
                self.stand_ins.push((dated, extra_key(matcher.feed, update, &course)));
                course
            }
            _ => return Err(Dropped::Unreadable),
        };
        self.extra.insert(extra_key(matcher.feed, update, &course), with_headsign(course, update));
        Ok(())
    }

    /// After the last update, each vehicle by headway takes the place of its nearest run. It is extra if another has that, or
    /// none is near. Those that are gone come last, so that they take no run from one that is not.
    pub fn place_vehicles(&mut self) {
        let mut vehicles = Vec::from_iter(core::mem::take(&mut self.vehicles));
        vehicles.sort_by_key(|(_, vehicle)| vehicle.course.is_none());
        for ((dated, _), Vehicle { course, is_near, is_told }) in vehicles {
            match (course, is_near && !self.replaced.contains_key(&dated)) {
                (Some(course), true) => self.replace(dated, Some(course)),
                (Some(mut course), false) => {
                    course.story.dated = None;
                    self.unplaced.push(course);
                }
                (None, true) => self.cancel(dated, is_told),
                (None, false) => {}
            }
        }
    }

    /// As in `SideTable`.
    pub fn masked(&self, scheduled: Scheduled<'_>) -> Vec<(u32, u16)> {
        let copies = |&Dated { run, day }: &Dated| scheduled.feeds.copies.of(run).map(move |trip| (trip, day as u16));
        let mut masked = Vec::from_iter(self.replaced.keys().flat_map(copies));
        masked.sort_unstable();
        masked
    }

    pub fn into_courses(self) -> Vec<Course> {
        self.replaced.into_values().flatten().chain(self.extra.into_values()).chain(self.unplaced).collect()
    }
}
