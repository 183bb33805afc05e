//! Finds the day on which a time condition ends for good.
//!
//! Conditions are in the syntax of `opening_hours`, or close to it. Whatever is not understood has no end, because
//! keeping a closure that is over costs a detour, and dropping one that holds costs the route.

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// With public and school holidays.
const WEEKDAYS: [&str; 9] = ["mo", "tu", "we", "th", "fr", "sa", "su", "ph", "sh"];

/// A date that is only compared, so any month may have 31 days.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Day {
    year: u16,
    month: u8,
    day: u8,
}

impl Day {
    /// A day that has not ended, in any time zone, before this moment; nor has a night that began on it.
    pub fn oldest_current(unix_seconds: i64) -> Option<Self> {
        let moment = jiff::Timestamp::from_second(unix_seconds.checked_sub(86_400)?).ok()?;
        let date = jiff::tz::Offset::UTC.to_datetime(moment);
        Some(Self { year: date.year().try_into().ok()?, month: date.month() as u8, day: date.day() as u8 })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Year(u16),
    Month(u8),
    /// A day of the month, or a month in digits.
    Number(u8),
    Weekday,
    Time,
    Dash,
    Comma,
}

use Token::{Comma, Dash, Month, Number, Time, Weekday, Year};

fn token(word: &str) -> Option<Token> {
    let month = MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(word));
    let is_clock_time = word.contains(':') && word.split(':').all(|part| part.parse::<u8>().is_ok());
    match word.parse::<u16>() {
        Ok(year @ 1970..) => Some(Year(year)),
        Ok(number @ 1..=31) => Some(Number(number as u8)),
        _ if matches!(word, "-" | "–" | "to") => Some(Dash),
        _ if word == "," => Some(Comma),
        _ if WEEKDAYS.contains(&word) => Some(Weekday),
        _ if is_clock_time || matches!(word, "sunrise" | "sunset" | "dawn" | "dusk") => Some(Time),
        _ => month.map(|month| Month(month as u8 + 1)),
    }
}

/// `None` if a word is unknown, such as the `+` of an open end.
fn tokens(rule: &str) -> Option<Vec<Token>> {
    let spaced = rule.replace('-', " - ").replace('–', " – ").replace(',', " , ").replace(['(', ')', '.'], " ");
    let words = spaced.split_whitespace().map(|word| word.trim_end_matches(':')).filter(|word| !word.is_empty());
    words.map(token).collect()
}

/// Leaves only the dates, with every month as a `Month`. Weekdays and times narrow a range, and never extend it.
fn dates_only(mut tokens: &[Token]) -> Vec<Token> {
    let mut dates = Vec::new();
    loop {
        tokens = match *tokens {
            [] => return dates,
            [Weekday, Dash | Comma, Weekday, ..] | [Time, Dash | Comma, Time, ..] => &tokens[2..],
            [Weekday | Time, ..] => &tokens[1..],
            // The dashes of 2019-03-01 are no range.
            [year @ Year(_), Dash, Number(month @ 1..=12), Dash, day @ Number(_), ..] => {
                dates.extend([year, Month(month), day]);
                &tokens[5..]
            }
            // With dots, as in 01.03.2019, the day comes first.
            [day @ Number(_), Number(month @ 1..=12), year @ Year(_), ..] => {
                dates.extend([year, Month(month), day]);
                &tokens[3..]
            }
            [other, ..] => {
                dates.push(other);
                &tokens[1..]
            }
        };
    }
}

/// One end of a range, which may leave parts to the other.
#[derive(Clone, Copy)]
struct Bound {
    year: Option<u16>,
    month: Option<u8>,
    day: Option<u8>,
}

fn bound(tokens: &[Token]) -> Option<Bound> {
    let (year, rest) = match *tokens {
        [Year(year), ref rest @ ..] | [ref rest @ .., Year(year)] => (Some(year), rest),
        _ => (None, tokens),
    };
    let (month, day) = match *rest {
        [] if year.is_some() => (None, None),
        [Month(month)] => (Some(month), None),
        [Number(day)] if year.is_none() => (None, Some(day)),
        [Month(month), Number(day)] | [Number(day), Month(month)] => (Some(month), Some(day)),
        _ => return None,
    };
    Some(Bound { year, month, day })
}

/// The end of a date or a range. `None` if it comes round every year.
fn end_of_range(tokens: &[Token]) -> Option<Day> {
    let bounds: Vec<Bound> = tokens.split(|&token| token == Dash).map(bound).collect::<Option<_>>()?;
    let (from, to) = match bounds[..] {
        [only] => (only, only),
        // The second is a range of years before one of days, as in `2018-2019 Nov 01-Mar 01`.
        [from, to] | [Bound { month: None, day: None, .. }, from, to] => (from, to),
        _ => return None,
    };
    let month = if to.day.is_some() { to.month.or(from.month)? } else { to.month.unwrap_or(12) };
    let day = to.day.unwrap_or(31);
    let wraps = (month, day) < (from.month.unwrap_or(1), from.day.unwrap_or(1));
    let year = to.year.or_else(|| from.year?.checked_add(wraps.into()))?;
    // A range that ends before it starts has a slip in it.
    let is_reversed = from.year.is_some_and(|first| year < first || year == first && wraps);
    (!is_reversed).then_some(Day { year, month, day })
}

/// The last day of a condition in lower case, if every one of its rules has an end.
pub fn last_day(condition: &str) -> Option<Day> {
    let without_comments: String = condition.split('"').step_by(2).collect();
    let rules = without_comments.split([';', '|']).map(|rule| rule.trim_matches([' ', '(', ')']));
    // A rule such as `PH off` only takes days away.
    let rules = rules.filter(|rule| !rule.is_empty() && !rule.ends_with(" off"));
    let mut last = None;
    for rule in rules {
        for range in dates_only(&tokens(rule)?).split(|&token| token == Comma) {
            last = last.max(Some(end_of_range(range)?));
        }
    }
    last
}

#[cfg(test)]
mod tests {
    use super::*;

    fn end(condition: &str) -> Option<(u16, u8, u8)> {
        last_day(&condition.to_lowercase()).map(|Day { year, month, day }| (year, month, day))
    }

    #[test]
    fn the_end_of_a_range_is_read_in_every_spelling() {
        for condition in [
            "2021 Mar 31",
            "2021 Mar",
            "2021 Jan-Mar",
            "2021 Mar 05-31",
            "(2021 Jan 5 - 2021 Mar 31)",
            "2021 Jan 05-Mar 31",
            "2020 Nov 05-Mar 31",
            "2018-2020 Nov 05-Mar 31",
            "Jan 05-2021 Mar 31",
            "5 January 2021 to 31 March 2021",
            "Jan 5 2021–Mar 31 2021",
            "2021-03-31",
            "2021-01-05-2021-03-31",
            "05.01.2021-31.03.2021",
            "2021 Jan 05 08:00-2021 Mar 31 18:00",
            "2021 Jan 05-2021 Mar 31: Mo-Fr,Su 07:00-09:00,16:00-sunset",
            "2021 Mar 31, 2019 Jun 01-2019 Jul 01",
            "2020 Dec; 2021 Mar 31 \"road works; see signs\"; PH off",
        ] {
            assert_eq!(end(condition), Some((2021, 3, 31)), "{condition}");
        }
        assert_eq!(["2021", "2019-2021"].map(end), [Some((2021, 12, 31)); 2]);
    }

    #[test]
    fn what_recurs_or_is_open_or_unclear_has_no_end() {
        for condition in [
            "",
            "Nov 01-Mar 31",
            "Mo-Fr 07:00-20:00",
            "0700-2000",
            "2021 Jan 05+",
            "2021 Jan 05-",
            "2021-01-05-",
            "since 2021",
            "weight>2000",
            "2021 Jan 05-2020 Mar 31",
            "2021 Mar 31; Su",
            "2021 Mar 31 08:00-10:00, Su 08:00-10:00",
            "2021 Mar 31, Dec 24",
        ] {
            assert_eq!(end(condition), None, "{condition}");
        }
    }
}
