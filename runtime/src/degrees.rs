//! Degrees as text. The standard routines for any `f64` would add 30 kB to a device's program.

use core::fmt;

/// Prints up to seven decimals, which is all that a position has.
pub struct Degrees(pub f64);

impl fmt::Display for Degrees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0.0 { "-" } else { "" };
        if !self.0.is_finite() {
            return write!(f, "{sign}{}", if self.0.is_nan() { "NaN" } else { "inf" });
        }
        let mut decimals = f.precision().unwrap_or(7).min(7);
        let scale = 10u64.pow(decimals as u32);
        let digits = (self.0.abs() * scale as f64 + 0.5) as u64;
        let mut fraction = digits % scale;
        while f.precision().is_none() && decimals > 0 && fraction.is_multiple_of(10) {
            fraction /= 10;
            decimals -= 1;
        }
        write!(f, "{sign}{}", digits / scale)?;
        if decimals == 0 { Ok(()) } else { write!(f, ".{fraction:0decimals$}") }
    }
}

/// A decimal number with any sign and exponent. Up to 15 digits it is the nearest `f64`, and beyond them one beside it.
/// The words for what is no finite number give NaN.
pub fn parse(text: &str) -> Option<f64> {
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
    if ["nan", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(unsigned)) {
        return Some(f64::NAN);
    }
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
    let mut mantissa = None;
    for digit in whole.chars().chain(fraction.chars()) {
        let known: u64 = mantissa.unwrap_or(0);
        let digit = u64::from(digit.to_digit(10)?);
        let longer = known.checked_mul(10).and_then(|tens| tens.checked_add(digit));
        exponent += i64::from(longer.is_none());
        mantissa = longer.or(mantissa);
    }
    let power = (0..exponent.abs().min(300)).fold(1.0, |power, _| power * 10.0);
    let size = if exponent < 0 { mantissa? as f64 / power } else { mantissa? as f64 * power };
    Some(if number.starts_with('-') { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::format;

    #[test]
    fn positions_are_written_and_read_as_the_standard_routines_do() {
        for units in (-1_800_000_000..1_800_000_000).step_by(999_983).chain([0, 1, -10, 90_000_000]) {
            let degrees = f64::from(units) / 1e7;
            assert_eq!(format!("{}", Degrees(degrees)), format!("{degrees}"));
            assert_eq!(parse(&format!("{degrees}")), Some(degrees));
        }
        assert_eq!(format!("{:.3}", Degrees(-9.0996)), "-9.100");
    }

    #[test]
    fn every_spelling_of_a_number_is_read_and_nothing_else() {
        for text in ["+1.", "-.5", "4.5e1", "45E-1", "007", "", ".", "-", "1e", "e1", "1.2.3", "--1", "1 2", "٣"] {
            assert_eq!(parse(text), text.parse().ok(), "{text}");
        }
        assert!((parse("45.464200000000000000000000000001").unwrap() - 45.4642).abs() < 1e-12);
    }
}
