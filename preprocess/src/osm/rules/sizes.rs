//! Reads a length or a weight, in any of the units that mappers use.

/// In the order of [`wayword_formats::Sizes`].
pub const SIZE_NAMES: [&str; 4] = ["height", "width", "length", "weight"];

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
    // Of the three tons, the short one is the least.
    (&["st", "ton", "tons"], 0.907_184_74),
    (&["lt"], 1.016_046_9),
    (&["cwt"], 0.050_802_345),
    (&["lbs", "lb"], 0.000_453_592_37),
];

/// Parses a size such as `2.5`, `2,5 m` or `6'6"`, into millimetres or kilograms. `None` if it is not understood, and for 0,
/// which mappers write for unknown. Of a list, the least counts.
pub fn amount(text: &str, size: usize) -> Option<u32> {
    text.split(';').filter_map(|item| one_amount(item.trim(), size)).min()
}

fn one_amount(text: &str, size: usize) -> Option<u32> {
    let units = if SIZE_NAMES[size] == "weight" { WEIGHTS } else { LENGTHS };
    let is_digit = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let mut rest = text;
    let mut total = 0.0;
    let mut lesser_unit = "";
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|c| !is_digit(c)).unwrap_or(rest.len()));
        let (unit, after) = after.split_at(after.find(is_digit).unwrap_or(after.len()));
        // The last unit of `12'6` or `3m50` goes without saying.
        let unit = if unit.is_empty() { lesser_unit } else { unit.trim() };
        let &(names, factor) = units.iter().find(|(names, _)| names.contains(&unit))?;
        lesser_unit = if names.contains(&"ft") { "in" } else { "cm" };
        // A comma groups the thousands of a small unit, and is a decimal point in any other.
        let number = number.replace(',', if factor < 0.01 { "" } else { "." });
        total += number.parse::<f64>().ok()? * factor;
        rest = after;
    }
    Some((total * 1e3).round() as u32).filter(|&amount| amount > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_every_spelling() {
        let centimetres = |text| amount(text, 0).map(|millimeters| (millimeters + 5) / 10);
        assert_eq!(["1.98", "1,98 m", "198 cm", "6'6\"", "6′6″", "6.5 ft"].map(centimetres), [Some(198); 6]);
        assert_eq!(["6'6", "1m98", "2.5; 1.98"].map(centimetres), [Some(198); 3]);
        assert_eq!(["", "0", "default", "narrow", "1-2"].map(centimetres), [None; 5]);
        assert_eq!(["7,5", "7,500 kg", "7.5t"].map(|text| amount(text, 3)), [Some(7500); 3]);
        assert_eq!(
            ["5 st", "5 lt", "10000 lbs", "100 cwt"].map(|text| amount(text, 3)),
            [4536, 5080, 4536, 5080].map(Some)
        );
    }
}
