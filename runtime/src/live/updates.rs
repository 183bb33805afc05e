//! What each trip update does: it retimes, cancels, replaces, copies or adds a run.

use super::{
    added,
    course::{Course, DEPARTURE},
    matching::{Matcher, start_time},
    messages::{TripDescriptor, TripUpdate, text},
    retiming::retime,
    scheduled::{Dated, Scheduled},
};
use crate::sort;
use alloc::{collections::BTreeMap, string::String, vec::Vec};

/// Why an update is not followed.
pub enum Dropped {
    Unmatched,
    Unreadable,
}

/// Tells an extra run from the others, so that a later update for it replaces the earlier: its feed, id and start.
type ExtraKey = (u32, Option<String>, Vec<u8>, i64);

#[derive(Default)]
pub struct Changes {
    /// What takes the place of some of the timetable's runs. `None` where nothing does.
    pub replaced: BTreeMap<Dated, Option<Course>>,
    extra: BTreeMap<ExtraKey, Course>,
    /// The extra runs that are replacements, each with the run that it stands in for.
    stand_ins: Vec<(Dated, ExtraKey)>,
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

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.replaced.is_empty() && self.extra.is_empty()
    }

    /// The later update for a run counts, but a vehicle that has only taken its place goes on as an extra one.
    fn replace(&mut self, feed: u32, dated: Dated, course: Option<Course>) {
        let own_start = course.as_ref().and_then(|course| course.own_start);
        let Some(earlier) = self.replaced.insert(dated, course) else { return };
        self.cancelled.retain(|&other| other != dated);
        for (_, key) in self.stand_ins.extract_if(.., |(other, _)| *other == dated) {
            self.extra.remove(&key);
        }
        if let Some(mut other) = earlier.filter(|other| other.own_start.is_some() && other.own_start != own_start) {
            other.story.dated = None;
            self.extra.insert((feed, None, dated.run.0.to_le_bytes().into(), other.first().times[DEPARTURE]), other);
        }
    }

    fn insert(&mut self, feed: u32, update: &TripUpdate, mut course: Course) {
        course.story.headsign = text(&update.properties.headsign).map(String::from);
        match course.story.dated {
            Some(dated) => self.replace(feed, dated, Some(course)),
            None => _ = self.extra.insert(extra_key(feed, update, &course), course),
        }
    }

    /// A vehicle that runs by headway starts when it says, in place of the nearest run. It is extra if another has taken that,
    /// or none is near.
    fn retimed(&self, matcher: &Matcher<'_>, update: &TripUpdate) -> Option<Course> {
        let dated = matcher.dated(update)?;
        let mut course = matcher.scheduled.course(dated)?;
        course.own_start = matcher.own_start(&update.trip, dated.run);
        if let Some(start) = course.own_start {
            start_at(matcher.scheduled, &mut course, dated.day, start);
            let is_its_own =
                |taken: &Option<Course>| taken.as_ref().is_some_and(|other| other.own_start == Some(start));
            let is_free = self.replaced.get(&dated).is_none_or(is_its_own);
            course.story.dated = (is_free && matcher.is_near(&update.trip, dated.run)).then_some(dated);
        }
        Some(course)
    }

    pub fn add(&mut self, matcher: &Matcher<'_>, update: &TripUpdate) -> Result<(), Dropped> {
        let trip = &update.trip;
        let following = |course: Option<Course>| {
            let mut course = course.ok_or(Dropped::Unmatched)?;
            retime(matcher, &mut course, update).map(|()| course)
        };
        let named_run =
            || matcher.dated(update).filter(|dated| matcher.is_near(trip, dated.run)).ok_or(Dropped::Unmatched);
        let course = match trip.relationship {
            TripDescriptor::SCHEDULED | TripDescriptor::UNSCHEDULED => following(self.retimed(matcher, update))?,
            TripDescriptor::DUPLICATED => following(duplicate(matcher, update))?,
            TripDescriptor::ADDED | TripDescriptor::NEW => {
                added::course(matcher, update, matcher.route(&trip.route_id))?
            }
            TripDescriptor::REPLACEMENT => {
                let dated = named_run()?;
                let mut course =
                    added::course(matcher, update, Some(matcher.scheduled.feeds.kind_of(dated.run).route))?;
                self.replace(matcher.feed, dated, None);
                course.story.trip_id = Some(matcher.scheduled.feeds.trip_ids.at(dated.run.0 as usize));
                self.stand_ins.push((dated, extra_key(matcher.feed, update, &course)));
                course
            }
            TripDescriptor::CANCELED | TripDescriptor::DELETED => {
                let dated = named_run()?;
                // A vehicle by headway that is cancelled after its own update must not go on as an extra one.
                let own_start = matcher.own_start(trip, dated.run);
                if let Some(Some(earlier)) = self.replaced.get_mut(&dated) {
                    earlier.own_start.take_if(|start| Some(*start) == own_start);
                }
                self.replace(matcher.feed, dated, None);
                self.cancelled.extend((trip.relationship == TripDescriptor::CANCELED).then_some(dated));
                return Ok(());
            }
            _ => return Err(Dropped::Unreadable),
        };
        self.insert(matcher.feed, update, course);
        Ok(())
    }

    /// As in `SideTable`.
    pub fn masked(&self, scheduled: Scheduled<'_>) -> Vec<(u32, u16)> {
        let copies = |&Dated { run, day }: &Dated| scheduled.feeds.copies.of(run).map(move |trip| (trip, day as u16));
        let mut masked = Vec::from_iter(self.replaced.keys().flat_map(copies));
        sort::ascending(&mut masked);
        masked
    }

    pub fn into_courses(self) -> Vec<Course> {
        self.replaced.into_values().flatten().chain(self.extra.into_values()).collect()
    }
}
