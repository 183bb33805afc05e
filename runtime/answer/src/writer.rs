//! Writes JSON text directly. A route has thousands of numbers, and serde takes longer to write them than the search
//! takes.

use super::json::compact;
use alloc::{
    string::{String, ToString},
    vec::Vec,
};
use wayword_engine::{Date, Time, time::shows_offset};
use wayword_formats::Point;

const ZEROS: u64 = u64::from_le_bytes(*b"00000000");

/// The digits of a number below 10⁸, one in each byte with the first in the lowest. Each step divides all lanes at once.
#[inline]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 5243) >> 19) & 0x7f_0000_007f;
    let pairs = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((pairs - 10 * tens) << 8)
}

pub struct Writer {
    /// This is always valid UTF-8, because only whole strings and ASCII are appended.
    bytes: Vec<u8>,
    /// The last date that was written, and its text.
    date: Option<(Date, String)>,
}

impl Writer {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), date: None }
    }

    pub fn into_text(self) -> String {
        String::from_utf8(self.bytes).expect("it is made of strings and digits")
    }

    #[inline]
    pub fn raw(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    /// A string without its quotes.
    #[inline]
    pub fn escaped(&mut self, text: &str) -> &mut Self {
        if text.bytes().fold(true, |is_plain, byte| is_plain & (byte >= b' ') & (byte != b'"') & (byte != b'\\')) {
            return self.raw(text);
        }
        let quoted = compact(&text);
        self.raw(&quoted[1..quoted.len() - 1])
    }

    pub fn string(&mut self, text: &str) -> &mut Self {
        self.raw("\"").escaped(text).raw("\"")
    }

    pub fn or_null<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T) -> &mut Self) -> &mut Self {
        match value {
            Some(value) => write(self, value),
            None => self.raw("null"),
        }
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        self.raw("[");
        for (number, item) in items.into_iter().enumerate() {
            if number > 0 {
                self.raw(",");
            }
            write(self, item);
        }
        self.raw("]")
    }

    /// Appends the first `count` bytes. Copying all eight and truncating avoids a call of `memcpy`.
    #[inline]
    fn first_of(&mut self, bytes: [u8; 8], count: usize) -> &mut Self {
        self.bytes.extend_from_slice(&bytes);
        self.bytes.truncate(self.bytes.len() - bytes.len() + count);
        self
    }

    #[inline]
    fn two_digits(&mut self, number: u8) -> &mut Self {
        self.bytes.extend_from_slice(&[b'0' + number / 10, b'0' + number % 10]);
        self
    }

    #[inline]
    pub fn whole(&mut self, number: u64) -> &mut Self {
        if number >= 100_000_000 {
            let last_eight = eight_digits(number % 100_000_000) + ZEROS;
            return self.whole(number / 100_000_000).first_of(last_eight.to_le_bytes(), 8);
        }
        let digits = eight_digits(number);
        let leading_zeros = (digits.trailing_zeros() / 8).min(7);
        self.first_of(((digits >> (8 * leading_zeros)) + ZEROS).to_le_bytes(), 8 - leading_zeros as usize)
    }

    /// Writes `units / 10^PLACES` without trailing zeros, but with at least one decimal.
    #[inline]
    fn decimal<const PLACES: u32>(&mut self, units: i64) -> &mut Self {
        let scale = 10u64.pow(PLACES);
        let digits = eight_digits(units.unsigned_abs() % scale) >> (8 * (8 - PLACES));
        let places = (8 - digits.leading_zeros() as usize / 8).max(1);
        if units < 0 {
            self.raw("-");
        }
        self.whole(units.unsigned_abs() / scale).raw(".").first_of((digits + ZEROS).to_le_bytes(), places)
    }

    /// The fast path is for whole thousandths, which covers all lengths and most costs.
    pub fn number(&mut self, number: f64) -> &mut Self {
        let thousandths = (number * 1000.0 + 0.5) as i64;
        if thousandths < 1 << 48 && thousandths as f64 / 1000.0 == number {
            self.decimal::<3>(thousandths)
        } else {
            self.raw(&compact(&number))
        }
    }

    pub fn flag(&mut self, flag: bool) -> &mut Self {
        self.raw(if flag { "true" } else { "false" })
    }

    pub fn signed(&mut self, number: i64) -> &mut Self {
        self.raw(if number < 0 { "-" } else { "" }).whole(number.unsigned_abs())
    }

    /// Longitude and latitude.
    pub fn position(&mut self, point: Point) -> &mut Self {
        self.raw("[").decimal::<7>(point.lon.into()).raw(",").decimal::<7>(point.lat.into()).raw("]")
    }

    /// Writes the same text as `Time`'s `Display`.
    pub fn time(&mut self, time: Time) -> &mut Self {
        if shows_offset(time) {
            return self.string(&time.to_string());
        }
        let known = self.date.take().filter(|(date, _)| *date == time.date());
        let (date, text) = known.unwrap_or_else(|| (time.date(), time.date().to_string()));
        let (hour, minute, second) = time.clock();
        self.raw("\"").raw(&text).raw("T").two_digits(hour).raw(":").two_digits(minute);
        self.date = Some((date, text));
        self.raw(":").two_digits(second).raw("\"")
    }
}

/// Lays out JSON that has no white space, with a line for each value.
pub fn indented(json: &str) -> String {
    let mut text = String::with_capacity(2 * json.len());
    let mut depth = 0;
    let mut is_in_string = false;
    let mut characters = json.chars().peekable();
    let new_line =
        |text: &mut String, depth| text.extend(core::iter::once("\n").chain(core::iter::repeat_n("  ", depth)));
    while let Some(character) = characters.next() {
        if !is_in_string && matches!(character, ']' | '}') {
            depth -= 1;
            new_line(&mut text, depth);
        }
        text.push(character);
        match character {
            '"' => is_in_string = !is_in_string,
            '\\' => text.extend(characters.next()),
            _ if is_in_string => {}
            '[' | '{' if matches!(characters.peek(), Some(']' | '}')) => text.extend(characters.next()),
            '[' | '{' => {
                depth += 1;
                new_line(&mut text, depth);
            }
            ',' => new_line(&mut text, depth),
            ':' => text.push(' '),
            _ => {}
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn written(write: impl FnOnce(&mut Writer) -> &mut Writer) -> String {
        let mut json = Writer::with_capacity(0);
        write(&mut json);
        json.into_text()
    }

    #[test]
    fn figures_and_strings_come_out_as_serde_writes_them() {
        for number in [0.0, 0.001, 0.05, 7.0, 1226.062, 0.1234567, 1e17, -2.5] {
            assert_eq!(written(|json| json.number(number)), compact(&number));
        }
        for number in (0..10_000).flat_map(|four| [four, four * 10_000, four * 10_001, four * 1_000_003]) {
            assert_eq!(written(|json| json.whole(number)), number.to_string());
        }
        for text in ["", "Straße", "a \"b\" \\ \n\u{1}"] {
            assert_eq!(written(|json| json.string(text)), compact(&text));
        }
        assert_eq!(written(|json| json.position(Point { lat: -5_000_000, lon: 1_799_999_901 })), "[179.9999901,-0.5]");
    }

    #[test]
    fn indenting_leaves_strings_alone() {
        let value: Value = json!({"a": [], "b": [1, {"c": "x\\\",:[{"}], "d": {}});
        assert_eq!(indented(&compact(&value)), serde_json::to_string_pretty(&value).unwrap());
    }
}
