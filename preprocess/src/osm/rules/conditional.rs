//! Conditional tags: `KEY:conditional=VALUE @ CONDITION; VALUE @ CONDITION`.

use super::dates::{self, Day};

/// Conditions on these are about lorries, trailers and special users, not about the time.
const FOR_OTHERS: [&str; 9] =
    ["weight", "length", "width", "height", "axle", "hazmat", "trailer", "disabled", "occupants"];

/// The values that may at some time hold for an ordinary traveller.
pub fn conditional_values(text: Option<&str>) -> impl Iterator<Item = &str> {
    let clauses = text.unwrap_or("").split(';').filter_map(|clause| clause.split_once('@'));
    clauses.filter(|(_, when)| !FOR_OTHERS.iter().any(|word| when.contains(word))).map(|(value, _)| value.trim())
}

/// Splits at the semicolons between clauses. Those inside a condition only separate its rules.
fn clauses(text: &str) -> Vec<&str> {
    let mut clauses = Vec::new();
    let mut start = 0;
    let mut end = 0;
    for piece in text.split_inclusive(';') {
        if piece.contains('@') && end > start {
            clauses.push(&text[start..end]);
            start = end;
        }
        end += piece.len();
    }
    clauses.push(&text[start..]);
    clauses
}

/// The last day on which a clause can hold, if it has one.
fn last_day(clause: &str) -> Option<Day> {
    let (_, condition) = clause.split_once('@')?;
    // All parts must hold, so the first to end decides.
    condition.to_ascii_lowercase().split(" and ").filter_map(dates::last_day).min()
}

/// Whether a tag has a clause that ends for good on some day.
pub fn can_expire(key: &str, value: &str) -> bool {
    key.ends_with(":conditional") && clauses(value).into_iter().any(|clause| last_day(clause).is_some())
}

/// A tag's value without the clauses that ended before `day`, or `None` if none is left.
pub fn in_force(key: &str, value: &str, day: Day) -> Option<String> {
    if !can_expire(key, value) {
        return Some(value.into());
    }
    let mut clauses = clauses(value);
    clauses.retain(|clause| last_day(clause).is_none_or(|last| last >= day));
    (!clauses.is_empty()).then(|| clauses.concat())
}
