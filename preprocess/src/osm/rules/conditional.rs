//! Conditional tags: `KEY:conditional=VALUE @ CONDITION; VALUE @ CONDITION`.

use super::{
    Tags,
    dates::{self, Day},
    sizes::{SIZE_NAMES, amount},
};
use std::sync::Arc;
use wayword_formats::Sizes;

/// A condition with one of these words is about travellers whom no setting describes.
#[rustfmt::skip]
const FOR_OTHERS: [&str; 10] =
    ["axle", "hazmat", "trailer", "caravan", "articulated", "disabled", "occupants", "emergency", "doctor", "permit_holder"];

/// The purposes of somebody who has business in a street.
const PURPOSES: [&str; 7] = ["destination", "delivery", "customers", "customer", "residents", "private", "permit"];

/// For whom and when a clause applies.
#[derive(Clone)]
pub struct Condition {
    /// All else that it says, in the syntax of `opening_hours` if it can be understood. ` AND ` joins its parts.
    pub times: Option<Arc<str>>,
    pub least: Sizes,
    pub most: Sizes,
    pub is_for_lorries: bool,
}

/// One `VALUE @ CONDITION`.
pub struct Exception<'a> {
    pub value: &'a str,
    pub condition: Condition,
    /// Whether it is only for those who start or end there.
    pub is_for_destinations: bool,
}

pub fn has_purpose(list: &str) -> bool {
    list.split([';', ',']).any(|word| PURPOSES.contains(&word.trim()))
}

/// A comment, which stands in quotes, may name anybody.
fn is_for_others(condition: &str) -> bool {
    condition.split('"').step_by(2).any(|text| FOR_OTHERS.iter().any(|word| text.contains(word)))
}

impl Condition {
    pub const ALWAYS: Self = Self { times: None, least: [0; 4], most: [u32::MAX; 4], is_for_lorries: false };

    /// Whatever a key with these parts says holds under this condition.
    pub fn of_key(parts: &[&str]) -> Self {
        Self { is_for_lorries: parts.contains(&"hgv"), ..Self::ALWAYS }
    }

    /// Narrows it by a comparison such as `weight>7.5`. `None` if the text is no such comparison.
    fn compare(&mut self, text: &str) -> Option<()> {
        let (name, rest) = text.split_at(text.find(['<', '>', '='])?);
        let name = name.trim().trim_start_matches("max").trim_end_matches("rating");
        let size = SIZE_NAMES.iter().position(|&known| known == name)?;
        let number = rest.trim_start_matches(['<', '>', '=']);
        let amount = amount(number.trim(), size)?;
        let (least, most) = match &rest[..rest.len() - number.len()] {
            ">" => (amount.saturating_add(1), u32::MAX),
            ">=" => (amount, u32::MAX),
            "<" => (0, amount - 1),
            "<=" => (0, amount),
            _ => return None,
        };
        self.least[size] = self.least[size].max(least);
        self.most[size] = self.most[size].min(most);
        Some(())
    }
}

impl<'a> Exception<'a> {
    /// `None` if it is for others. A value without a condition is not understood, and so may hold at any time.
    fn read(clause: &'a str, mut condition: Condition) -> Option<Self> {
        let (value, when) = clause.split_once('@').unwrap_or((clause, clause));
        let when = when.replace(['(', ')'], " ").replace(" and ", " AND ");
        let mut is_for_destinations = false;
        let mut times = Vec::new();
        for part in when.split(" AND ").map(|part| part.trim_matches([' ', ';'])) {
            if clause.contains('@') && has_purpose(part) {
                is_for_destinations = true;
            } else if is_for_others(part) {
                return None;
            } else if condition.compare(part).is_none() {
                times.push(part);
            }
        }
        condition.times = (!times.is_empty()).then(|| times.join(" AND ").into());
        Some(Self { value: value.trim_matches([' ', ';']), condition, is_for_destinations })
    }
}

/// The exceptions to the key with some parts. The last clause of a tag comes first, since it overrides the others.
pub fn exceptions<'a>(tags: Tags<'a>, key: &[&str]) -> Vec<Exception<'a>> {
    let is_its_key =
        |name: &str| name.strip_suffix(":conditional").is_some_and(|name| name.split(':').eq(key.iter().copied()));
    let text = tags.0.iter().find(|(name, _)| is_its_key(name)).map(|&(_, text)| text);
    let clauses = text.map(clauses).unwrap_or_default();
    clauses.into_iter().rev().filter_map(|clause| Exception::read(clause, Condition::of_key(key))).collect()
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
