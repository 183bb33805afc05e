//! Opening hours and the times of conditions, in a form that needs no parser. Times are local, and count minutes from 1970.

use crate::{Column, Ragged};
use rkyv::{Archive, Deserialize, Serialize};

pub const DAY_MINUTES: i64 = 1440;

/// Whether a condition holds, or a place is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Holds {
    No,
    Yes,
    /// It is not understood, or depends on what is not known.
    Maybe,
}

#[derive(Archive, Serialize, Default)]
pub struct Schedules {
    /// For each schedule, sorted. The first season also covers all earlier days.
    pub seasons: Ragged<usize, Season>,
    /// For each weekday from Thursday, the first of 1970, a position in `days`.
    pub weeks: Column<usize, [u32; 7]>,
    /// Sorted. The last span of a day ends at midnight.
    pub days: Ragged<usize, Span>,
}

impl Schedules {
    /// The first two schedules are constant.
    pub const ALWAYS: u32 = 0;
    pub const UNKNOWN: u32 = 1;
}

/// The days on which one week repeats.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Season {
    pub first_day: i32,
    pub week: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The minute of the day at which the next span begins.
    pub end: u16,
    /// The discriminant of [`Holds`].
    pub holds: u8,
}

/// The minutes from `start` up to `end`, in which a schedule does not change.
#[derive(Clone, Copy)]
pub struct Spell {
    pub start: i64,
    pub end: i64,
    pub holds: Holds,
}

impl ArchivedSchedules {
    /// The spell around a minute. It lies within one day.
    pub fn spell(&self, schedule: u32, minute: i64) -> Spell {
        let day = minute.div_euclid(DAY_MINUTES);
        let midnight = day * DAY_MINUTES;
        let seasons = self.seasons.of(schedule as usize);
        let begun = seasons.partition_point(|season| i64::from(season.first_day) <= day);
        let week = self.weeks.at(seasons.at(begun.saturating_sub(1)).week as usize);
        let mut spell = Spell { start: midnight, end: midnight + DAY_MINUTES, holds: Holds::Maybe };
        for span in self.days.of(week[day.rem_euclid(7) as usize] as usize).iter() {
            let end = midnight + i64::from(span.end);
            if minute < end {
                let holds = [Holds::No, Holds::Yes, Holds::Maybe][usize::from(span.holds).min(2)];
                return Spell { end, holds, ..spell };
            }
            spell.start = end;
        }
        spell
    }
}
