//! The limits on a vehicle's height, width, length and weight.

use super::{
    Access, Rule, Tags,
    conditional::{Condition, exceptions, has_purpose},
};

/// In the order of [`wayword_formats::Sizes`].
pub const SIZE_NAMES: [&str; 4] = ["height", "width", "length", "weight"];

/// A vehicle must keep within each of these keys, which stand with the position of their size.
const KEYS: [(&str, usize); 9] = [
    ("maxheight", 0),
    ("maxheight:physical", 0),
    ("maxwidth", 1),
    ("maxwidth:physical", 1),
    ("width", 1),
    ("est_width", 1),
    ("maxlength", 2),
    ("maxweight", 3),
    ("maxweightrating", 3),
];

/// The spellings of each unit, with its size in metres or in tonnes.
type Units = &'static [(&'static [&'static str], f64)];

const LENGTHS: Units = &[
    (&["", "m", "meters", "metres"], 1.0),
    (&["mm"], 0.001),
    (&["cm"], 0.01),
    (&["km"], 1000.0),
    (&["mi"], 1609.344),
    (&["nmi"], 1852.0),
    (&["in", "\"", "''", "″", "”"], 0.0254),
    (&["ft", "feet", "'", "′", "’"], 0.3048),
];
const WEIGHTS: Units = &[
    (&["", "t", "T", "tonnes"], 1.0),
    (&["kg"], 0.001),
    (&["st"], 0.907_184_74),
    (&["lt"], 1.016_046_9),
    (&["cwt"], 0.050_802_345),
    (&["lbs", "lb"], 0.000_453_592_37),
];

/// Parses a size such as `2.5`, `2,5 m` or `6'6"`, into millimetres or kilograms. `None` if it is not understood, and for 0,
/// which mappers write for unknown.
pub fn amount(text: &str, size: usize) -> Option<u32> {
    let units = if SIZE_NAMES[size] == "weight" { WEIGHTS } else { LENGTHS };
    let is_digit = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let mut rest = text;
    let mut total = 0.0;
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|c| !is_digit(c)).unwrap_or(rest.len()));
        let (unit, after) = after.split_at(after.find(is_digit).unwrap_or(after.len()));
        let &(_, factor) = units.iter().find(|(names, _)| names.contains(&unit.trim()))?;
        // A comma groups the thousands of a small unit, and is a decimal point in any other.
        let number = number.replace(',', if factor < 0.01 { "" } else { "." });
        total += number.parse::<f64>().ok()? * factor;
        rest = after;
    }
    Some((total * 1e3).round() as u32).filter(|&amount| amount > 0)
}

/// A limit, or its absence, under some condition.
struct Limit {
    condition: Condition,
    most: Option<u32>,
    is_for_destinations: bool,
}

/// The limits of one key, the most specific first.
fn limits(tags: Tags<'_>, key: &str, size: usize, direction: Option<&str>) -> Vec<Limit> {
    let lifts = |suffix, is_lifting: fn(&str) -> bool| tags.get_joined(&[key, suffix]).is_some_and(is_lifting);
    let is_lifted = lifts("except", has_purpose) || lifts("destination", |value| value == "none");
    let mut limits = Vec::from_iter(is_lifted.then_some(Limit {
        condition: Condition::ALWAYS,
        most: None,
        is_for_destinations: true,
    }));
    for suffixes in [[Some("hgv"), direction], [Some("hgv"), None], [None, direction], [None, None]] {
        let parts = Vec::from_iter(key.split(':').chain(suffixes.into_iter().flatten()));
        limits.extend(exceptions(tags, &parts).into_iter().map(|exception| Limit {
            condition: exception.condition,
            most: amount(exception.value, size),
            is_for_destinations: exception.is_for_destinations,
        }));
        let stated = tags.get_joined(&parts).map(|text| (text, amount(text, size)));
        if let Some((_, most)) = stated.filter(|&(text, most)| most.is_some() || text == "none") {
            limits.push(Limit { condition: Condition::of_key(&parts), most, is_for_destinations: false });
        }
    }
    limits
}

/// The list that gives `beyond` to a vehicle that is larger than the first limit which applies.
fn list<'a>(
    limits: impl Iterator<Item = &'a Limit>,
    size: usize,
    beyond: Access,
) -> impl Iterator<Item = (Condition, u32)> {
    limits.flat_map(move |Limit { condition, most, .. }| {
        let too_large = most.map(|most| {
            let mut condition = condition.clone();
            condition.least[size] = condition.least[size].max(most.saturating_add(1));
            (condition, beyond as u32)
        });
        too_large.into_iter().chain([(condition.clone(), Access::Yes as u32)])
    })
}

/// Adds the limits of a way or a node to a car's rule. `direction` is `forward` or `backward` for a way.
pub fn with_limits(mut rule: Rule, tags: Tags<'_>, direction: Option<&str>) -> Rule {
    let is_stated = |&(key, _): &(&str, usize)| {
        tags.0.iter().any(|(name, _)| name.starts_with(key)) && (key != "est_width" || tags.get("width").is_none())
    };
    for (key, size) in KEYS.into_iter().filter(is_stated) {
        let limits = limits(tags, key, size, direction);
        rule = rule.with_list(list(limits.iter(), size, Access::No));
        // Whoever needs an exception for destinations may not pass through.
        if limits.iter().any(|limit| limit.is_for_destinations) {
            rule =
                rule.with_list(list(limits.iter().filter(|limit| !limit.is_for_destinations), size, Access::Private));
        }
    }
    rule
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_every_spelling() {
        let centimetres = |text| amount(text, 0).map(|millimeters| (millimeters + 5) / 10);
        assert_eq!(["1.98", "1,98 m", "198 cm", "6'6\"", "6′6″", "6.5 ft"].map(centimetres), [Some(198); 6]);
        assert_eq!(["", "0", "default", "narrow", "1-2"].map(centimetres), [None; 5]);
        assert_eq!(["7,5", "7,500 kg", "7.5t"].map(|text| amount(text, 3)), [Some(7500); 3]);
        assert_eq!(
            ["5 st", "5 lt", "10000 lbs", "100 cwt"].map(|text| amount(text, 3)),
            [4536, 5080, 4536, 5080].map(Some)
        );
    }
}
