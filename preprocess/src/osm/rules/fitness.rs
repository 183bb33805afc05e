//! What keeps an ordinary traveller out although they have the right of way: a climb, or too little room for a car.

use super::{Profile, Tags};

/// Any of the values closes a way to the profiles.
#[rustfmt::skip]
const TOO_HARD: [(&str, &[&str], &[Profile]); 9] = [
    ("status", &["impassable"], &Profile::ALL),
    ("4wd_only", &["yes"], &[Profile::Car]),
    ("sac_scale", &["T4", "T5", "T6"], &Profile::ALL),
    ("impassable", &["yes"], &Profile::ALL),
    ("scramble", &["yes"], &Profile::ALL),
    ("sac_scale", &["alpine_hiking", "demanding_alpine_hiking", "difficult_alpine_hiking"], &Profile::ALL),
    ("sac_scale", &["mountain_hiking", "demanding_mountain_hiking"], &[Profile::Bike, Profile::Car]),
    ("mtb:scale", &["3", "4", "5", "6"], &[Profile::Bike, Profile::Car]),
    ("smoothness", &["impassable"], &[Profile::Bike, Profile::Car]),
];

/// Any value but `no` marks a route for climbers.
const CLIMBING_KEYS: [&str; 3] = ["via_ferrata", "via_ferrata_scale", "climbing"];

/// Each unit with its size in metres, or in tonnes.
type Units = &'static [(&'static str, f64)];

const LENGTHS: Units = &[
    ("", 1.0),
    ("m", 1.0),
    ("meters", 1.0),
    ("cm", 0.01),
    ("in", 0.0254),
    ("ft", 0.3048),
    ("'", 0.3048),
    ("\"", 0.0254),
];
const WEIGHTS: Units = &[("", 1.0), ("t", 1.0), ("kg", 0.001), ("st", 0.907), ("lbs", 0.000_453_6)];

/// The least that lets a car through.
const CAR_SIZE: [(&[&str], Units, f64); 4] = [
    (&["width", "maxwidth", "maxwidth:physical"], LENGTHS, 1.8),
    (&["maxheight", "maxheight:physical"], LENGTHS, 1.7),
    (&["maxlength"], LENGTHS, 4.0),
    (&["maxweight"], WEIGHTS, 1.5),
];

/// Parses a size such as `2.5`, `2,5 m` or `6'6"`. `None` if it is not understood, and for 0, which mappers write for
/// unknown.
fn amount(text: &str, units: Units) -> Option<f64> {
    let is_digit = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let mut rest = text;
    let mut total = 0.0;
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|c| !is_digit(c)).unwrap_or(rest.len()));
        let (unit, after) = after.split_at(after.find(is_digit).unwrap_or(after.len()));
        let &(_, size) = units.iter().find(|(name, _)| *name == unit.trim())?;
        // A comma groups the thousands of a small unit, and is a decimal point in any other.
        let number = number.replace(',', if size < 0.01 { "" } else { "." });
        total += number.parse::<f64>().ok()? * size;
        rest = after;
    }
    (total > 0.0).then_some(total)
}

/// `direction` is `forward` or `backward` for a way.
pub fn fits_a_car(tags: Tags<'_>, direction: Option<&str>) -> bool {
    let value = |key| direction.and_then(|direction| tags.get_joined(&[key, direction])).or(tags.get(key));
    CAR_SIZE.iter().all(|&(keys, units, least)| {
        keys.iter().filter_map(|&key| amount(value(key)?, units)).all(|room| room >= least)
    })
}

pub fn is_passable(tags: Tags<'_>, profile: Profile, direction: &str) -> bool {
    let closes = |&(key, values, profiles): &(&str, &[&str], &[Profile])| {
        let mut grades = tags.get(key).unwrap_or("").split([';', '-', '+']);
        profiles.contains(&profile) && grades.any(|grade| values.contains(&grade.trim()))
    };
    let is_too_hard = TOO_HARD.iter().any(closes) || CLIMBING_KEYS.iter().any(|key| tags.is_set(key));
    !is_too_hard && (profile != Profile::Car || fits_a_car(tags, Some(direction)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_every_spelling() {
        let centimetres = |text| amount(text, LENGTHS).map(|meters| (meters * 100.0).round());
        assert_eq!(["1.98", "1,98 m", "198 cm", "6'6\"", "6.5 ft"].map(centimetres), [Some(198.0); 5]);
        assert_eq!(["", "0", "default", "narrow", "1-2"].map(centimetres), [None; 5]);
        assert_eq!(["7,5", "7,500 kg"].map(|text| amount(text, WEIGHTS)), [Some(7.5); 2]);
    }
}
