//! One row of a table, and its values.

use super::{Decimal, layout::Layout};
use crate::Error;
use std::{borrow::Cow, cell::Cell};
use wayword_engine::Coordinate;
use wayword_formats::{FareProduct, Point};

/// A column, which a table may lack.
#[derive(Clone, Copy)]
pub struct Field {
    pub name: &'static str,
    pub(super) position: Option<usize>,
}

impl Field {
    pub fn is_present(self) -> bool {
        self.position.is_some()
    }
}

const POINT: usize = 0;
const COMMA: usize = 1;

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub(super) record: &'a csv::StringRecord,
    pub(super) layout: &'a Layout,
    /// A column that is read and could not be decoded.
    pub(super) garbled: Option<usize>,
    pub line: u64,
}

impl<'a> Row<'a> {
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::at_line(&self.layout.file, self.line, message)
    }

    /// `expected` completes "… is not …", remedy included.
    pub fn invalid(&self, field: Field, expected: &str) -> Error {
        match self.text(field) {
            "" => self.error(format!("`{}` is blank, and so not {expected}", field.name)),
            text => {
                self.error(format!("{} {:?} is not {expected}", field.name, text.chars().take(60).collect::<String>()))
            }
        }
    }

    /// Refuses text in an unknown code page, and a value beyond the last column, which means that a delimiter inside
    /// another has shifted them.
    pub fn check_shape(&self) -> Result<(), Error> {
        if let Some(column) = self.garbled {
            let name = &self.layout.names[column];
            return Err(self.error(format!("`{name}` is neither UTF-8 nor Windows-1252; save the file as UTF-8")));
        }
        let columns = self.layout.names.len();
        let values = self.record.len();
        if values <= columns
            || self.layout.is_headerless
            || self.record.iter().skip(columns).all(|v| v.trim().is_empty())
        {
            return Ok(());
        }
        let delimiter = char::from(self.layout.delimiter);
        Err(self.error(format!(
            "{values} values stand under {columns} columns; quote any value that contains {delimiter:?}"
        )))
    }

    /// Blank if the table lacks the column or the row ends before it.
    #[inline]
    pub fn text(&self, field: Field) -> &'a str {
        let text = field.position.and_then(|position| self.record.get(position)).unwrap_or("");
        // CSV does not see quotes that follow the space after a delimiter.
        let padded_quote = || text.strip_prefix(' ')?.trim().strip_prefix('"')?.strip_suffix('"');
        padded_quote().unwrap_or(text).trim_matches(|c: char| c.is_whitespace() || c == '\0')
    }

    pub fn required(&self, field: Field) -> Result<&'a str, Error> {
        match self.text(field) {
            "" => Err(self.error(format!("`{}` is blank; fill it in or remove the row", field.name))),
            text => Ok(text),
        }
    }

    /// The number with a decimal point and no grouping. `may_group` is whether it can reach the thousands.
    fn numeral(&self, field: Field, may_group: bool) -> Result<Cow<'a, str>, Error> {
        let text = self.text(field);
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(text.into());
        }
        let text: String = text.replace('\u{2212}', "-");
        let groups = |mark: &[char], digits: &str| {
            let mut groups = digits.trim_start_matches(['-', '+']).split(mark);
            let first = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
            may_group && first && groups.all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()))
        };
        let marks = ['.', ',', ' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];
        let Some(at) = text.rfind(['.', ',']).filter(|&at| !text[..at].contains(&text[at..=at])) else {
            return Ok(if groups(&marks, &text) { text.replace(marks, "") } else { text }.into());
        };
        let whole = &text[..at];
        let mark = if text.as_bytes()[at] == b',' { COMMA } else { POINT };
        if !self.is_decimal_mark(field, mark, !whole.contains(marks) && groups(&marks, &text))? {
            return Ok(text.replace(marks, "").into());
        }
        let whole = if groups(&marks, whole) { whole.replace(marks, "") } else { whole.into() };
        Ok(format!("{whole}.{}", &text[at + 1..]).into())
    }

    /// Whether a number's last mark is its decimal mark. Where it could be grouping thousands, the table's other
    /// numbers and its delimiter decide, and it is an error if they disagree, even later.
    fn is_decimal_mark(&self, field: Field, mark: usize, could_group: bool) -> Result<bool, Error> {
        let mut marks = self.layout.marks.get();
        let text = self.text(field);
        let mut decimal = mark;
        if could_group {
            let usual = if self.layout.delimiter == b';' { COMMA } else { POINT };
            decimal = match (marks.is_certain, marks.assumed) {
                ([false, false], None) if mark == POINT || usual == COMMA => mark,
                ([false, false], Some((assumed, _))) if assumed == mark => mark,
                (certain, _) if certain[mark] && !certain[1 - mark] => mark,
                (certain, _) if certain[usual] && !certain[mark] => usual,
                _ => {
                    let thousands = text.replace(['.', ','], "");
                    let decimal = text.replace(',', ".");
                    let readings = format!("clear: it could be {thousands} or {decimal}; write {thousands} or {text}0");
                    return Err(self.invalid(field, &readings));
                }
            };
            marks.assumed.get_or_insert((decimal, self.line));
        } else if let Some((_, line)) = marks.assumed.filter(|&(assumed, _)| assumed != mark) {
            let cause = format!("a number here may group thousands or not, given {text:?} on line {}", self.line);
            return Err(Error::at_line(&self.layout.file, line, format!("{cause}; write numbers without grouping")));
        } else {
            marks.is_certain[mark] = true;
        }
        self.layout.marks.set(marks);
        Ok(decimal == mark)
    }

    /// `None` if it is blank, or no finite number.
    pub fn number(&self, field: Field) -> Result<Option<f64>, Error> {
        Ok(self.numeral(field, true)?.parse().ok().filter(|number: &f64| number.is_finite()))
    }

    /// The values that no field reads.
    pub(crate) fn unread(&self) -> impl Iterator<Item = &'a str> {
        let is_read = self.layout.is_read.iter().map(Cell::get).chain(std::iter::repeat(false));
        self.record.iter().zip(is_read).filter(|(_, is_read)| !is_read).map(|(value, _)| value.trim())
    }

    /// A number that is not negative, exactly as written.
    pub(crate) fn decimal(&self, field: Field) -> Result<Decimal, Error> {
        let numeral = self.numeral(field, true)?;
        Decimal::parse(&numeral).ok_or_else(|| self.invalid(field, "a number from 0 up; write one such as 12 or 3.5"))
    }

    /// An amount of money, in the units of [`FareProduct::amount`].
    pub(crate) fn money(&self, field: Field) -> Result<i64, Error> {
        let numeral = self.numeral(field, true)?;
        let (sign, digits) = numeral.strip_prefix('-').map_or((1, &*numeral), |digits| (-1, digits));
        let amount = Decimal::parse(digits).and_then(|decimal| decimal.scaled_into::<i64>(FareProduct::PLACES));
        let amount = amount.filter(|&amount| amount <= FareProduct::MAX_AMOUNT);
        amount.map(|amount| sign * amount).ok_or_else(|| self.invalid(field, "an amount; write one such as 2.50"))
    }

    /// A whole number, or `None` if blank. Spreadsheets may add `.0`.
    #[inline]
    pub(crate) fn whole(&self, field: Field) -> Result<Option<u32>, Error> {
        match self.text(field) {
            "" => Ok(None),
            text => {
                let whole =
                    text.parse().ok().or_else(|| self.decimal(field).ok().filter(|d| d.places() == 0)?.scaled(0));
                whole.map(Some).ok_or_else(|| self.invalid(field, "a whole number; write one such as 0 or 12"))
            }
        }
    }

    pub fn coordinate(&self, lat: Field, lon: Field) -> Result<Coordinate, Error> {
        let degrees = |field| {
            let parsed = self.numeral(field, false)?.parse::<f64>().ok().filter(|degrees| degrees.is_finite());
            parsed.ok_or_else(|| self.invalid(field, "a number of degrees; write one such as 45.4642"))
        };
        Coordinate::new(degrees(lat)?, degrees(lon)?).map_err(|fault| self.error(fault.to_string()))
    }

    pub(crate) fn point(&self, lat: Field, lon: Field) -> Result<Point, Error> {
        self.coordinate(lat, lon).map(|place| Point::from_degrees(place.lat(), place.lon()).unwrap_or_default())
    }
}
