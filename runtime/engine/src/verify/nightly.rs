//! The invariants of what one night's blob tells the next night's work.

use super::{Verdict, check, lists, optional};
use crate::{Error, view::View};
use wayword_formats::*;

/// From 1970 to 2099.
const DAYS_OF_SERVICE: core::ops::Range<i32> = 0..47_482;

pub fn all(view: &View<'_>) -> Result<(), Error> {
    optional::<FeedReports>(view, feed_reports)?;
    optional::<TimetableSetup>(view, |setup| timetable_setup(view, setup))?;
    optional::<NameSources>(view, name_sources)?;
    optional::<Wear>(view, |wear| check(wear.scopes.len() == wear.shares.len(), "an order has no share"))
}

fn feed_reports(reports: &ArchivedFeedReports) -> Verdict {
    check(reports.names.is_sound() && reports.errors.is_sound(), "its texts are malformed")?;
    let mut days = reports.figures.iter().flat_map(|figures| figures.days);
    check(days.all(|day| DAYS_OF_SERVICE.contains(&day)), "a day is out of range")
}

fn timetable_setup(view: &View<'_>, setup: &ArchivedTimetableSetup) -> Verdict {
    check(setup.bbox.is_sound(), "its texts are malformed")?;
    let [first, end] = setup.feed_inputs.map(|position| position.to_native() as usize);
    check(first <= end && end <= view.about.inputs.len(), "its feeds are not among the inputs")
}

fn name_sources(sources: &ArchivedNameSources) -> Verdict {
    check(sources.labels.is_sound(), "its texts are malformed")?;
    let lines: u64 = sources.boundaries.iter().map(|boundary| u64::from(boundary.lines)).sum();
    lists(&sources.lines, usize::try_from(lines).unwrap_or(usize::MAX))
}
