//! Numbers kept as they were written, until the whole table shows how many decimals are needed.

/// `digits` times ten to the `exponent`, with no trailing zero in `digits`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    digits: u64,
    exponent: i32,
}

impl Decimal {
    /// Reads `12`, `3.5` or `1.2E+3`. A negative number is `None`.
    pub fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let is_negative = whole.starts_with('-');
        let whole = whole.strip_prefix(['-', '+']).unwrap_or(whole);
        let mut number = Self { digits: 0, exponent: i32::from(exponent.parse::<i16>().ok()?) - fraction.len() as i32 };
        for digit in whole.chars().chain(fraction.chars()) {
            let digit = u64::from(digit.to_digit(10)?);
            // Digits past the fifteenth are noise from a binary float, and far below any resolution.
            if number.digits < 10u64.pow(14) {
                number.digits = number.digits * 10 + digit;
            } else {
                number.exponent += 1;
            }
        }
        while number.digits > 0 && number.digits.is_multiple_of(10) {
            number = Self { digits: number.digits / 10, exponent: number.exponent + 1 };
        }
        match number.digits {
            _ if whole.is_empty() && fraction.is_empty() => None,
            0 => Some(Self::default()),
            _ => (!is_negative).then_some(number),
        }
    }

    /// How many decimal places it needs.
    pub fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// Rounded to `places` decimals and without its point, if that fits.
    pub fn scaled(self, places: u32) -> Option<u32> {
        self.scaled_into(places)
    }

    pub fn scaled_into<T: TryFrom<u64>>(self, places: u32) -> Option<T> {
        let shift = self.exponent + places as i32;
        let scaled = match 10u64.checked_pow(shift.unsigned_abs()) {
            Some(power) if shift >= 0 => self.digits.checked_mul(power)?,
            Some(power) => (self.digits + power / 2) / power,
            None if shift < 0 => 0,
            None => return None,
        };
        scaled.try_into().ok()
    }

    pub fn as_f64(self) -> f64 {
        let power = (0..self.exponent.unsigned_abs()).fold(1.0, |power, _| power * 10.0);
        if self.exponent < 0 { self.digits as f64 / power } else { self.digits as f64 * power }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number_agree() {
        for text in ["1250", "1250.00", "+1.25E+3", "0012.5e2"] {
            assert_eq!(Decimal::parse(text).unwrap().scaled(0), Some(1250), "{text}");
        }
    }

    #[test]
    fn float_noise_needs_no_more_places() {
        assert_eq!(Decimal::parse("0.30000000000000004").unwrap().places(), 1);
    }

    #[test]
    fn what_is_no_cost_is_refused() {
        assert_eq!(["", ".", "-1", "NaN", "inf", "1e", "1.2.3", "0x10"].map(Decimal::parse), [None; 8]);
        assert_eq!(Decimal::parse("4294967296").unwrap().scaled(0), None);
    }
}
