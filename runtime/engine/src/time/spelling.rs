//! Dates and times as people and spreadsheets write them. What could mean two things is refused.

use super::Date;
use crate::{Error, error::bad_syntax};
use alloc::vec::Vec;

#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Debug, PartialEq)]
pub struct Spelled {
    pub date: Option<Date>,
    /// Since midnight.
    pub millis: i64,
    /// Seconds ahead of UTC, if the text says.
    pub offset: Option<i64>,
}

fn number(text: &str) -> Option<u32> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// The position, from 1, of the name that starts with three or more letters.
fn named(names: &[&str], word: &str) -> Option<u32> {
    let matches = |name: &&str| word.len() >= 3 && name.get(..word.len()).is_some_and(|n| n.eq_ignore_ascii_case(word));
    names.iter().position(matches).map(|index| index as u32 + 1)
}

pub fn date(text: &str) -> Result<Date, Error> {
    let unreadable = || bad_syntax(text, "a date", "write it as 2026-06-01, with all four digits of the year");
    let words = text.split(['-', '/', '.', ',', ' ']).filter(|word| !word.is_empty());
    let words: Vec<&str> = words.filter(|word| named(&WEEKDAYS, word).is_none()).collect();
    let day_of =
        |word: &str| number(["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word));
    let month_of = |word: &str| named(&MONTHS, word).or_else(|| number(word));
    let (year, month, day) = match words[..] {
        [all] if all.len() == 8 && all.is_ascii() => (&all[..4], &all[4..6], &all[6..]),
        [year, month, day] if year.len() == 4 && number(year).is_some() => (year, month, day),
        [month, day, year] if named(&MONTHS, month).is_some() => (year, month, day),
        // Nobody puts the month first between dots.
        [day, month, year] if named(&MONTHS, month).is_some() || text.contains('.') => (year, month, day),
        [first, second, year] => match (number(first), number(second)) {
            (Some(1..=12), Some(1..=12)) if number(first) != number(second) => {
                let remedy = "the day or the month could come first, so write it as YYYY-MM-DD";
                return Err(bad_syntax(text, "an unambiguous date", remedy));
            }
            (Some(13..), _) => (year, second, first),
            _ => (year, first, second),
        },
        _ => return Err(unreadable()),
    };
    let year = number(year).filter(|_| year.len() == 4);
    year.and_then(|year| Date::new(year, month_of(month)?, day_of(day)?)).ok_or_else(unreadable)
}

/// `Z`, `+01`, `+0100` or `+01:00`, in seconds.
fn offset(text: &str) -> Option<i64> {
    if ["z", "utc", "gmt"].iter().any(|name| text.eq_ignore_ascii_case(name)) {
        return Some(0);
    }
    let (sign, digits) =
        text.strip_prefix('+').map(|rest| (1, rest)).or(text.strip_prefix('-').map(|rest| (-1, rest)))?;
    let (hours, minutes) = digits.split_once(':').or(digits.split_at_checked(2))?;
    let hours = number(hours)?;
    let minutes = if minutes.is_empty() { 0 } else { number(minutes)? };
    (hours < 24 && minutes < 60).then(|| sign * i64::from(hours * 3600 + minutes * 60))
}

/// `H:MM[:SS[.FFF]]`, then `am`, `pm` or an offset.
fn clock(text: &str) -> Option<(i64, Option<i64>)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != ':' && c != '.').unwrap_or(text.len());
    let digits = &text[..end];
    let suffix = text[end..].trim();
    let (digits, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (hour, minute, second) = match digits.split(':').collect::<Vec<_>>()[..] {
        [hour, minute] if minute.len() == 2 && fraction.is_empty() => (number(hour)?, number(minute)?, 0),
        [hour, minute, second] if minute.len() == 2 => (number(hour)?, number(minute)?, number(second)?),
        _ => return None,
    };
    let millis = number(&fraction.chars().chain("000".chars()).take(3).collect::<alloc::string::String>())?;
    let (hour, offset) = match suffix.to_ascii_lowercase().replace('.', "").as_str() {
        "" => (hour, None),
        "am" if (1..=12).contains(&hour) => (hour % 12, None),
        "pm" if (1..=12).contains(&hour) => (hour % 12 + 12, None),
        zone => (hour, Some(offset(zone)?)),
    };
    let fits = minute < 60 && second < 60 && (hour < 24 || (hour, minute, second) == (24, 0, 0));
    fits.then(|| (i64::from((hour * 3600 + minute * 60 + second) * 1000 + millis), offset))
}

/// Milliseconds since midnight, from a time without a date or an offset.
pub fn time_of_day(text: &str) -> Option<u32> {
    clock(text).filter(|(_, offset)| offset.is_none()).map(|(millis, _)| millis as u32)
}

/// A time of day, with any date before it and any offset after it.
pub fn date_and_time(text: &str) -> Result<Spelled, Error> {
    let unreadable = || bad_syntax(text, "a time", "write 08:10 or 2026-06-01T08:10");
    let colon = text.find(':').ok_or_else(unreadable)?;
    let day = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let (millis, offset) = clock(text[day.len()..].trim()).ok_or_else(unreadable)?;
    let date = match day.trim().trim_end_matches(['T', 't']) {
        "" => None,
        day => Some(date(day)?),
    };
    Ok(Spelled { date, millis, offset })
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    #[test]
    fn unambiguous_spellings_agree() {
        let expected = Spelled { date: Date::new(2026, 6, 25), millis: (17 * 60 + 5) * 60_000, offset: None };
        for text in [
            "2026-06-25T17:05",
            " 2026-06-25 17:05:00.000 ",
            "2026/6/25 5:05 PM",
            "25.06.2026 17:05",
            "25/06/2026 17:05",
            "6/25/2026 5:05:00 p.m.",
            "25-Jun-2026 17:05",
            "Thursday, June 25th, 2026 17:05",
            "20260625T17:05",
        ] {
            assert_eq!(date_and_time(text).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn offsets_are_read() {
        let offset = |text| date_and_time(text).unwrap().offset;
        assert_eq!([offset("08:00Z"), offset("08:00+02:00"), offset("08:00-0330")], [0, 7200, -12_600].map(Some));
    }

    #[test]
    fn an_ambiguous_date_names_the_cause() {
        assert!(date_and_time("03/04/2026 08:00").unwrap_err().to_string().contains("day or the month"));
    }

    #[test]
    fn impossible_times_are_refused() {
        for text in
            ["", "8.15", "25:00", "08:60", "2026-02-30T08:00", "25/06/26 08:00", "2026-06-25", "13:00 pm", "é:é"]
        {
            assert!(date_and_time(text).is_err(), "{text}");
        }
    }
}
