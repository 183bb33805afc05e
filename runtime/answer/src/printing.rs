//! Formats figures and names. Text from the data is escaped, so that it never acts as a control code or a formula.

use alloc::{borrow::Cow, format, string::String};
use wayword_engine::{PatternError, Time};

/// Replaces the characters that a terminal would obey, or that reorder a line, by spaces.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.contains(is_unsafe) { text.replace(is_unsafe, " ").into() } else { text.into() }
}

/// A CSV cell for text that wayword has generated, such as a location.
pub fn quoted(text: &str) -> Cow<'_, str> {
    let text = printable(text);
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")).into() } else { text }
}

/// A CSV cell for any text. A spreadsheet would run one that starts like a formula, so that gets an apostrophe.
pub fn cell(text: &str) -> Cow<'_, str> {
    let is_formula = printable(text).trim_start().starts_with(['=', '+', '-', '@'])
        && !text.parse::<f64>().is_ok_and(f64::is_finite);
    if is_formula { quoted(&format!("'{text}")).into_owned().into() } else { quoted(text) }
}

/// An XML element that holds any text.
pub fn element(name: &str, text: &str) -> String {
    // XML has no way to write these two characters.
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    format!("<{name}>{}</{name}>", text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"))
}

/// Shows the part of a pattern around its fault, with a mark under the fault.
pub fn underline(fault: &PatternError) -> String {
    let skipped = fault.column().saturating_sub(60);
    let shown: String = fault.pattern().chars().skip(skipped).take(76).collect();
    format!("  {}\n  {:>2$}", printable(&shown), "^", fault.column() - skipped)
}

/// Given a start time, the minutes are the difference between the two clock readings, so that they agree with the times
/// printed beside them.
pub fn duration(start: Option<Time>, seconds: f64) -> String {
    let head_start = start.map_or(30.0, |start| f64::from(start.clock().2));
    match ((head_start + seconds) / 60.0) as u64 {
        _ if seconds < 59.5 => format!("{} s", libm::rint(seconds) as u64),
        minutes @ ..60 => format!("{} min", minutes.max(1)),
        minutes => format!("{} h {:02} min", minutes / 60, minutes % 60),
    }
}

pub fn clock(time: Time) -> String {
    format!("{:02}:{:02}", time.clock().0, time.clock().1)
}

pub fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn bytes(bytes: u64) -> String {
    match bytes {
        0..1000 => format!("{bytes} B"),
        1000..1_000_000 => format!("{:.1} kB", bytes as f64 / 1e3),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
