//! The points of a function of the time of day, as rows give them.

use crate::{
    Error,
    tables::{Field, Row},
};
use wayword_formats::Knot;

#[derive(Clone, Copy)]
pub struct Sample<T> {
    /// Milliseconds since midnight.
    pub time: u32,
    pub value: T,
    pub line: u64,
}

pub fn time_of_day(row: &Row<'_>, field: Field) -> Result<u32, Error> {
    let millis = wayword_engine::time::time_of_day(row.text(field));
    millis.map(|millis| millis % Knot::DAY).ok_or_else(|| row.invalid(field, "a time of day; write 08:15"))
}

fn clock(millis: u32) -> String {
    format!("{:02}:{:02}:{:02}", millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60)
}

/// Sorts by time. Two values for one time are refused.
pub fn sort_samples<T: PartialEq>(samples: &mut Vec<Sample<T>>, file: &str) -> Result<(), Error> {
    samples.sort_by_key(|sample| sample.time);
    samples.dedup_by(|a, b| a.time == b.time && a.value == b.value);
    let Some([first, second]) = samples.windows(2).find(|pair| pair[0].time == pair[1].time) else { return Ok(()) };
    let message = format!("line {} gives this edge another value for the same time; remove one", first.line);
    Err(Error::at_line(file, second.line, message))
}

/// The least value, and knots for what lies above it.
pub fn knots(samples: &[Sample<u32>]) -> (u32, Vec<Knot>) {
    let least = samples.iter().map(|sample| sample.value).min().unwrap_or(0);
    (least, samples.iter().map(|sample| Knot { time: sample.time, extra: sample.value - least }).collect())
}

/// Refuses a function under which a later start would arrive earlier.
pub fn check_fifo(samples: &[Sample<u32>], knots: &[Knot], scale: u32, file: &str) -> Result<(), Error> {
    let mut pairs = knots.iter().zip(knots.iter().zip(samples).cycle().skip(1));
    let overtaking = pairs.find(|(knot, (next, _))| !knot.keeps_order_until(**next, scale));
    let Some((knot, (next, sample))) = overtaking else { return Ok(()) };
    let cause = format!("starting at {} would arrive before starting at {}", clock(next.time), clock(knot.time));
    let message = format!("{cause}, which breaks first-in-first-out; let the cost fall more slowly");
    Err(Error::at_line(file, sample.line, message))
}
