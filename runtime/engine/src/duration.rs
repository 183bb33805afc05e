//! Durations as text.

use core::time::Duration;

const REMEDY: &str = "write a duration with its unit, such as 90s, 30m or 1h30m";

/// `90s`, `30m`, `1h30m` or `2d`. A bare number is refused, since its unit would be a guess.
pub fn seconds(text: &str) -> Option<f64> {
    const UNITS: [(&str, f64); 5] = [("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0), ("d", 86_400.0)];
    let is_digit = |c: char| c.is_ascii_digit() || c == '.';
    let mut rest = text.trim();
    let mut total = None;
    while !rest.is_empty() {
        let (amount, after) = rest.split_at(rest.find(|c| !is_digit(c))?);
        let (unit, after) = after.split_at(after.find(is_digit).unwrap_or(after.len()));
        *total.get_or_insert(0.0) +=
            amount.parse::<f64>().ok()? * UNITS.iter().find(|(name, _)| *name == unit.trim())?.1;
        rest = after;
    }
    total
}

pub fn parse(text: &str) -> Result<Duration, &'static str> {
    seconds(text).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or(REMEDY)
}

/// A duration in seconds. On a table, a bare number is a cost in the table's own unit.
pub fn cost(text: &str, is_table: bool) -> Result<f64, &'static str> {
    match text.parse::<f64>().ok().filter(|_| is_table) {
        Some(cost) => (cost >= 0.0).then_some(cost).ok_or("write a cost from 0 up"),
        None => seconds(text).ok_or(REMEDY),
    }
}
