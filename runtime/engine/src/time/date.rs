//! Days of the Gregorian calendar.

use crate::Error;
use core::{fmt, str::FromStr};

/// A day. It prints as `2026-06-01`, and parses from that and other unambiguous spellings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(i32);

/// Counts from a year that starts in March, which puts the leap day last.
fn days_since_1970(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 + day - 719_469
}

impl Date {
    /// `None` if there is no such day in the years 1 to 9999.
    pub fn new(year: u32, month: u32, day: u32) -> Option<Self> {
        let year = i64::from(year);
        let month = i64::from(month);
        let day = i64::from(day);
        let date = Self(days_since_1970(year, month, day) as i32);
        ((1..=9999).contains(&year) && date.parts() == (year, month, day)).then_some(date)
    }

    fn parts(self) -> (i64, i64, i64) {
        let days = i64::from(self.0);
        let guess = 1970 + (days * 400).div_euclid(146_097);
        let year = (guess - 1..=guess + 1).rfind(|&year| days_since_1970(year, 1, 1) <= days).unwrap_or(guess);
        let month = (1..=12).rfind(|&month| days_since_1970(year, month, 1) <= days).unwrap_or(1);
        (year, month, days - days_since_1970(year, month, 1) + 1)
    }
}

/// The date that lies `days` after 1 January 1970.
pub fn date_of(days: i32) -> Date {
    Date(days)
}

/// The days from 1 January 1970 to `date`.
pub fn days_of(date: Date) -> i32 {
    date.0
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.parts();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        super::spelling::date(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_count_from_1970_and_know_leap_years() {
        assert_eq!(days_of(Date::new(1970, 1, 1).unwrap()), 0);
        assert_eq!(days_of(Date::new(2024, 2, 29).unwrap()), 19_782);
        assert_eq!([Date::new(2100, 2, 29), Date::new(2026, 13, 1), Date::new(2026, 4, 31)], [None; 3]);
    }

    #[test]
    fn every_day_survives_a_round_trip() {
        for days in -30_000..60_000 {
            let (year, month, day) = Date(days).parts();
            assert_eq!(Date::new(year as u32, month as u32, day as u32), Some(Date(days)));
        }
    }
}
