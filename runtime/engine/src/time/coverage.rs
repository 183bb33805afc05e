//! The days that each feed of a blob covers.

use super::{Date, date_of};
use crate::view::View;
use alloc::{boxed::Box, collections::BTreeMap, string::String, vec::Vec};
use wayword_formats::{ArchivedTimetable, LineId, ids};

pub struct FeedDays {
    pub name: String,
    /// The first and the last day on which any of its trips runs.
    pub first: Date,
    pub last: Date,
}

fn measure(timetable: &ArchivedTimetable) -> Vec<FeedDays> {
    let calendar = &timetable.calendar;
    let days = 0..calendar.day_count.to_native() as usize;
    let mut spans = BTreeMap::new();
    for line in ids::<LineId>(timetable.lines.len()) {
        let Some(call) = timetable.calls.of(line).iter().next() else { continue };
        let service = timetable.lines.at(line).days;
        let runs = |&day: &usize| calendar.runs(service, day);
        let (first, last) = spans.entry(timetable.stops.at(call.stop).feed).or_insert((days.end, 0));
        // Only the days that would widen the span are looked at.
        *first = (0..*first).find(runs).unwrap_or(*first);
        *last = (*last..days.end).rfind(runs).unwrap_or(*last);
    }
    let date = |day: usize| date_of(calendar.first_day.to_native() + day as i32);
    let served = spans.into_iter().filter(|(_, (first, last))| first <= last);
    served
        .map(|(feed, (first, last))| FeedDays {
            name: timetable.texts.at(feed).into(),
            first: date(first),
            last: date(last),
        })
        .collect()
}

pub fn feed_days<'a>(view: &View<'a>) -> &'a [FeedDays] {
    view.memo.feed_days.get_or_init(|| Box::new(view.timetable.map(measure).unwrap_or_default()))
}
