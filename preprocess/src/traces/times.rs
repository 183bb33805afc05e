//! The time of a fix. Only differences count, so a time without a zone may be in any.

use jiff::{
    SignedDuration, Timestamp,
    civil::{DateTime, Time, date},
};
use std::ops::Range;
use wayword_engine::time::{date_and_time, days_of};

pub const DAY: f64 = 86_400.0;
/// As seconds, a larger number would lie past the year 5000.
const MAX_SECONDS: f64 = 1e11;
/// The Unix seconds of the years 1985 to 2099. No date of digits comes to lie among them when it is divided by thousands.
const PLAUSIBLE: Range<f64> = 4.73e8..4.1e9;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Number,
    TimeOfDay,
    Dated,
}

pub struct Reading {
    pub seconds: f64,
    pub form: Form,
}

fn reading(since: SignedDuration, form: Form) -> Reading {
    Reading { seconds: since.as_secs_f64(), form }
}

fn dated(time: DateTime) -> Reading {
    reading(time.duration_since(date(1970, 1, 1).at(0, 0, 0, 0)), Form::Dated)
}

/// Seconds, Unix time in thousandths, millionths or billionths, or a date and a time as digits: `20260601081000`.
pub fn of_number(number: f64) -> Result<Reading, String> {
    let mut finer = [1e3, 1e6, 1e9].into_iter().map(|units| number / units);
    let seconds = if number < MAX_SECONDS { Some(number) } else { finer.find(|seconds| PLAUSIBLE.contains(seconds)) };
    let of_digits = || {
        let digits = number.to_string();
        let (day, clock) = digits.split_at_checked(8).filter(|_| digits.starts_with("20"))?;
        format!("{day}T{clock}").parse().ok().map(dated)
    };
    let unclear = || format!("{number} is neither Unix time nor YYYYMMDDhhmmss; write it as 2026-06-01T08:10:00Z");
    seconds.map(|seconds| Reading { seconds, form: Form::Number }).or_else(of_digits).ok_or_else(unclear)
}

/// Loggers write forms of ISO 8601 that people do not, such as `20260601T081000.123456Z`.
fn of_iso(text: &str) -> Option<Reading> {
    let moment = text.parse().ok().map(|moment: Timestamp| reading(moment.as_duration(), Form::Dated));
    // A date alone would pass for its midnight.
    let local = || text.parse().ok().filter(|_| text.contains([':', 'T', 't'])).map(dated);
    let of_day = || text.parse().ok().map(|time: Time| reading(time.duration_since(Time::MIN), Form::TimeOfDay));
    moment.or_else(local).or_else(of_day)
}

/// A number, ISO 8601, or whatever a file of trips may have.
pub fn read(text: &str) -> Result<Reading, String> {
    if let Some(number) = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite()) {
        return of_number(number);
    }
    if let Some(reading) = of_iso(text) {
        return Ok(reading);
    }
    let spelled = date_and_time(text).map_err(|fault| match text.contains(':') {
        true => fault.to_string(),
        false => format!("{text:?} is not a time; write seconds, or one such as 2026-06-01T08:10:00Z"),
    })?;
    let midnight = spelled.date.map_or(0.0, |date| f64::from(days_of(date)) * DAY);
    let seconds = midnight + spelled.millis as f64 / 1000.0 - spelled.offset.unwrap_or(0) as f64;
    Ok(Reading { seconds, form: if spelled.date.is_some() { Form::Dated } else { Form::TimeOfDay } })
}
