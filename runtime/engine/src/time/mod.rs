//! Moments, and their local readings by the offsets that the builder stored.

mod coverage;
mod date;
mod spelling;

pub use coverage::{FeedDays, feed_days};
pub use date::{Date, date_of, days_of};
pub use spelling::{date_and_time, time_of_day};

use crate::{Error, view::View};
use core::{fmt, ops::Range};
use spelling::Spelled;
use wayword_formats::{ArchivedCalendar, Offset, Row};

pub const DAY: i64 = 86_400;
/// Keeps sums of times and costs far from overflow: about 140,000 years either way.
const MAX_MILLIS: i64 = 1 << 52;

/// A moment, with the local offset that it is shown in. Make one with [`Atlas::time`].
///
/// It prints as `2026-06-01T08:10:00`. A local time that occurs for the second time also shows its offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time {
    millis: i64,
    offset: i32,
    repeated: bool,
}

impl Time {
    /// Milliseconds since the start of 1970 in UTC.
    pub fn unix_millis(self) -> i64 {
        self.millis
    }

    /// The local date.
    pub fn date(self) -> Date {
        date_of(self.local_seconds().div_euclid(DAY) as i32)
    }

    /// The local hour, minute and second.
    pub fn clock(self) -> (u8, u8, u8) {
        let seconds = self.local_seconds().rem_euclid(DAY);
        ((seconds / 3600) as u8, (seconds / 60 % 60) as u8, (seconds % 60) as u8)
    }

    /// The seconds by which its local reading is ahead of UTC.
    pub fn utc_offset(self) -> i32 {
        self.offset
    }

    /// The same moment in another zone.
    pub(crate) fn by_offsets(self, offsets: Row<'_, Offset>) -> Self {
        let passed = offsets.partition_point(|offset| offset.since <= self.millis.div_euclid(1000));
        let offset = offsets.iter().nth(passed.saturating_sub(1)).map_or(self.offset, |offset| offset.seconds as i32);
        if offset == self.offset { self } else { Self { offset, repeated: false, ..self } }
    }

    pub(crate) fn offset_millis(self) -> i64 {
        i64::from(self.offset) * 1000
    }

    fn local_seconds(self) -> i64 {
        self.millis.div_euclid(1000) + i64::from(self.offset)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (hour, minute, second) = self.clock();
        write!(f, "{}T{hour:02}:{minute:02}:{second:02}", self.date())?;
        if self.repeated {
            let sign = if self.offset < 0 { '-' } else { '+' };
            let minutes = self.offset.abs() / 60;
            write!(f, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)?;
        }
        Ok(())
    }
}

/// A blob's time zone and days of service. Without a timetable, local time is UTC.
#[derive(Clone, Copy)]
pub struct Zone<'a>(Option<&'a ArchivedCalendar>);

impl<'a> Zone<'a> {
    pub const UTC: Self = Self(None);

    pub fn of(view: &View<'a>) -> Self {
        Self(view.timetable.map(|timetable| &timetable.calendar))
    }

    /// Seconds ahead of UTC.
    pub fn offset(self, unix: i64) -> i64 {
        self.period(unix).map_or(0, |period| period.seconds)
    }

    fn period(self, unix: i64) -> Option<Offset> {
        let offsets = &self.0?.offsets;
        offsets.get(offsets.all().partition_point(|offset| offset.since <= unix).saturating_sub(1))
    }

    /// The first moment that reads as `local`. A reading that the clocks skip is taken by the offset before the skip.
    fn first_moment(self, local: i64) -> i64 {
        let before = self.offset(local - DAY);
        let after = self.offset(local + DAY);
        let fits = |offset: i64| self.offset(local - offset) == offset;
        local - if fits(before) || !fits(after) { before } else { after }
    }

    pub fn at(self, millis: i64) -> Time {
        let millis = millis.clamp(-MAX_MILLIS, MAX_MILLIS);
        let unix = millis.div_euclid(1000);
        let Offset { since, seconds: offset } = self.period(unix).unwrap_or(Offset { since: i64::MIN, seconds: 0 });
        let repeated = unix < since.saturating_add(2 * DAY) && self.first_moment(unix + offset) != unix;
        Time { millis, offset: offset as i32, repeated }
    }

    /// The whole second that lies `seconds` before that of `time`.
    pub fn before(self, time: Time, seconds: i64) -> Time {
        self.at((time.millis.div_euclid(1000) - seconds) * 1000)
    }

    pub fn service(self) -> Option<(Date, Date)> {
        let calendar = self.0?;
        let first = calendar.first_day.to_native();
        Some((date_of(first), date_of(first + calendar.day_count.to_native() as i32 - 1)))
    }

    pub fn read(self, text: &str, now: Time) -> Result<Time, Error> {
        let Spelled { date, millis, offset } = spelling::date_and_time(text)?;
        let date = date.unwrap_or_else(|| match self.service() {
            Some((first, last)) if !(first..=last).contains(&now.date()) => first,
            _ => now.date(),
        });
        let local = i64::from(days_of(date)) * DAY + millis / 1000;
        let unix = offset.map_or_else(|| self.first_moment(local), |offset| local - offset);
        Ok(self.at(unix * 1000 + millis % 1000))
    }

    /// From the start of the first day of service to the end of the last, in Unix seconds.
    pub fn span(self) -> Option<Range<i64>> {
        let (first, last) = self.service()?;
        let midnight = |date: Date| self.first_moment(i64::from(days_of(date)) * DAY);
        Some(midnight(first)..midnight(last) + i64::from(self.0?.latest.to_native()).max(DAY))
    }

    /// Fails unless some service day overlaps the Unix milliseconds `from..=to`, which lie around `asked`.
    pub fn check_covers(self, asked: Time, from: i64, to: i64) -> Result<(), Error> {
        let Some((span, (first, last))) = self.span().zip(self.service()) else { return Ok(()) };
        if to >= span.start * 1000 && from <= span.end * 1000 {
            return Ok(());
        }
        Err(Error::OutsideTimetable { date: asked.date(), first, last })
    }
}

/// Whether a time's local reading occurs for the second time, so that it is printed with its offset.
pub fn shows_offset(time: Time) -> bool {
    time.repeated
}
