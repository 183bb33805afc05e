//! Turns the texts of conditions and opening hours into the weeks and seasons that a blob stores.

use super::times::{Holidays, Times, first_day_of};
use crate::{memory::BATCH, numbering::Numbering};
use rayon::prelude::*;
use std::{ops::Range, sync::Arc};
use wayword_formats::{DAY_MINUTES, Holds, Schedules, Season, Span};

/// A schedule that is not the same every week is known from the year before the map's for so many years.
const YEARS: i32 = 22;
/// For a map without timestamps.
const USUAL_YEAR: i32 = 2020;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Source {
    Condition(Arc<str>),
    OpeningHours(Arc<str>),
}

type Day = Vec<Span>;
/// Each season's first day and its week.
type Seasons = Vec<(i32, [Day; 7])>;

fn constant(holds: Holds) -> (i32, [Day; 7]) {
    (i32::MIN, std::array::from_fn(|_| vec![Span { end: DAY_MINUTES as u16, holds: holds as u8 }]))
}

/// Each season is as long as its weeks repeat.
fn seasons(times: &Times, known: Range<i32>) -> Seasons {
    let days = if times.is_weekly() { known.start..known.start + 7 } else { known.clone() };
    let mut seasons: Seasons = Vec::new();
    for day in days {
        let spans = times.day(day);
        let weekday = day.rem_euclid(7) as usize;
        if !seasons.last().is_some_and(|(first, week)| day < first + 7 || week[weekday] == spans) {
            seasons.push((day, std::array::from_fn(|_| spans.clone())));
        }
        let last = seasons.len() - 1;
        seasons[last].1[weekday] = spans;
    }
    if !times.is_weekly() {
        let unknown = constant(Holds::Maybe);
        seasons.push((known.end, unknown.1.clone()));
        seasons.insert(0, unknown);
    }
    seasons
}

/// The two constant schedules and then one for each source, with whether each source was understood. `map_date` is in Unix
/// seconds.
pub fn compile(sources: &[Source], map_date: Option<i64>) -> (Schedules, Vec<bool>) {
    let year = |seconds| Some(jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::from_second(seconds).ok()?).year());
    let first_year = map_date.and_then(year).map_or(USUAL_YEAR, i32::from) - 1;
    let known = first_day_of(first_year)..first_day_of(first_year + YEARS);
    let holidays = std::sync::LazyLock::new(|| Holidays::on(known.clone()));
    let read = |source: &Source| {
        let times = match source {
            Source::Condition(text) => Times::of_condition(text, &holidays),
            Source::OpeningHours(text) => Times::of_place(text),
        };
        times.map(|times| seasons(&times, known.clone()))
    };

    let mut schedules = Schedules::default();
    let mut days: Numbering<usize, Day> = Numbering::default();
    let mut weeks: Numbering<usize, [u32; 7]> = Numbering::default();
    let mut add = |seasons: Seasons| {
        let season = |(first_day, week): (i32, [Day; 7])| Season {
            first_day,
            week: weeks.id(week.map(|day| days.id(day) as u32)) as u32,
        };
        schedules.seasons.push(seasons.into_iter().map(season));
    };
    add(vec![constant(Holds::Yes)]);
    add(vec![constant(Holds::Maybe)]);
    let mut are_understood = Vec::new();
    for batch in sources.chunks(BATCH / 64) {
        for seasons in batch.par_iter().map(read).collect::<Vec<_>>() {
            are_understood.push(seasons.is_some());
            add(seasons.unwrap_or_else(|| vec![constant(Holds::Maybe)]));
        }
    }
    schedules.days = days.values.as_slice().iter().cloned().collect();
    schedules.weeks = weeks.values;
    (schedules, are_understood)
}
