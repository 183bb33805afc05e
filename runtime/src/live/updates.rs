//! What each trip update does: it retimes, cancels, replaces, copies or adds a run.

use super::{
    added,
    course::{Course, DEPARTURE},
    matching::{Matcher, start_time},
    messages::{TripDescriptor, TripUpdate, text},
    retiming::retime,
    scheduled::{Dated, Scheduled},
};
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

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.replaced.is_empty() && self.extra.is_empty()
    }

    fn replace(&mut self, dated: Dated, course: Option<Course>) {
        if self.replaced.insert(dated, course).is_some() {
            self.cancelled.retain(|&other| other != dated);
        }
    }

    fn insert(&mut self, feed: u32, update: &TripUpdate, mut course: Course) {
        course.story.headsign = text(&update.properties.headsign).map(String::from);
        if let Some(dated) = course.story.dated {
            return self.replace(dated, Some(course));
        }
        let trip = &update.trip;
        let named = course.story.trip_id.clone().filter(|id| !id.is_empty());
        // Without an id of its own, only its times tell it from others.
        let start = if named.is_some() { 0 } else { course.last().times[DEPARTURE] };
        self.extra
            .insert((feed, named, [&trip.trip_id[..], &trip.start_date, &trip.start_time].concat(), start), course);
    }

    /// A vehicle that runs by headway starts when it says, in place of the nearest run. If another has taken that, it is extra.
    fn retimed(&self, matcher: &Matcher<'_>, update: &TripUpdate) -> Option<Course> {
        let dated = matcher.dated(update)?;
        let mut course = matcher.scheduled.course(dated)?;
        let is_by_frequency = matcher.scheduled.feeds.kind_of(dated.run).runs_by_frequency == 1;
        let start = start_time(&update.trip.start_time).filter(|&start| Some(start) != matcher.start(dated.run));
        if let Some(start) = start.filter(|_| is_by_frequency) {
            start_at(matcher.scheduled, &mut course, dated.day, start);
            course.story.dated = (!self.replaced.contains_key(&dated)).then_some(dated);
        }
        Some(course)
    }

    pub fn add(&mut self, matcher: &Matcher<'_>, update: &TripUpdate) -> Result<(), Dropped> {
        let trip = &update.trip;
        let following = |course: Option<Course>| {
            let mut course = course.ok_or(Dropped::Unmatched)?;
            retime(matcher, &mut course, update).map(|()| course)
        };
        let course = match trip.relationship {
            TripDescriptor::SCHEDULED | TripDescriptor::UNSCHEDULED => following(self.retimed(matcher, update))?,
            TripDescriptor::DUPLICATED => following(duplicate(matcher, update))?,
            TripDescriptor::ADDED | TripDescriptor::NEW => {
                added::course(matcher, update, matcher.route(&trip.route_id))?
            }
            TripDescriptor::REPLACEMENT => {
                let dated = matcher.dated(update).ok_or(Dropped::Unmatched)?;
                let mut course =
                    added::course(matcher, update, Some(matcher.scheduled.feeds.kind_of(dated.run).route))?;
                self.replace(dated, None);
                course.story.trip_id = Some(matcher.scheduled.feeds.trip_ids.at(dated.run.0 as usize));
                course
            }
            TripDescriptor::CANCELED | TripDescriptor::DELETED => {
                let dated = matcher.dated(update).ok_or(Dropped::Unmatched)?;
                self.replace(dated, None);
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
        masked.sort_unstable();
        masked
    }

    pub fn into_courses(self) -> Vec<Course> {
        self.replaced.into_values().flatten().chain(self.extra.into_values()).collect()
    }
}
