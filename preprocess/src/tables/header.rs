//! Finds a table's header, past any title, and with it the delimiter.

use crate::input;

const DELIMITERS: [u8; 4] = *b",;\t|";
const ALIASES: [(&str, &str); 4] = [("latitude", "lat"), ("longitude", "lon"), ("lng", "lon"), ("metres", "meters")];

/// The columns that a table must have.
#[derive(Clone, Copy)]
pub struct Header {
    /// Any one of these sets will do.
    pub required: &'static [&'static [&'static str]],
    /// Whether a file may start with numbers instead, in the columns of the first set.
    pub is_optional: bool,
}

pub(super) struct Found {
    pub delimiter: u8,
    pub names: Vec<String>,
    /// The line itself, if it is the first row and not a header.
    pub first_row: Option<Vec<u8>>,
}

/// Whether a line has no value. A spreadsheet saves an empty row as its delimiters.
pub(super) fn is_blank(line: &[u8]) -> bool {
    // The decoder passes on a UTF-16 byte-order mark that nothing follows.
    let line = line.strip_prefix(b"\xff\xfe").or(line.strip_prefix(b"\xfe\xff")).unwrap_or(line);
    let is_filler =
        |c: char| c.is_whitespace() || DELIMITERS.map(char::from).contains(&c) || "\"\u{feff}\u{1a}".contains(c);
    input::decode(line).chars().all(is_filler)
}

pub(super) fn normalize(name: &str) -> String {
    let name = name.trim_matches(|c: char| c.is_whitespace() || "\"'\u{feff}\u{200b}".contains(c));
    let name = name.to_lowercase().replace([' ', '-'], "_");
    ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |&(_, usual)| usual.into())
}

pub(super) fn split(line: &[u8], delimiter: u8) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(line);
    let record = reader.byte_records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|field| normalize(&input::decode(field))).collect()
}

impl Header {
    pub const fn with(required: &'static [&'static [&'static str]]) -> Self {
        Self { required, is_optional: false }
    }

    /// The fewest required columns that `names` lacks.
    fn missing(&self, names: &[String]) -> Vec<&'static str> {
        let lacking =
            |set: &&[&'static str]| set.iter().copied().filter(|&name| !names.iter().any(|n| n == name)).collect();
        self.required.iter().map(lacking).min_by_key(Vec::len).unwrap_or_default()
    }

    pub(super) fn recognize(&self, line: &[u8]) -> Option<Found> {
        let splits = DELIMITERS.into_iter().rev().map(|delimiter| (delimiter, split(line, delimiter)));
        let fitting = splits.filter_map(|(delimiter, names)| {
            let columns = self.required[0];
            let is_number = |name: &String| name.replace('_', "").parse::<u64>().is_ok();
            if self.is_optional && names.len() >= columns.len() && names[..2].iter().all(is_number) {
                let names = columns.iter().map(|&name| name.into()).collect();
                return Some(Found { delimiter, names, first_row: Some(line.into()) });
            }
            self.missing(&names).is_empty().then_some(Found { delimiter, names, first_row: None })
        });
        fitting.max_by_key(|found| found.names.len())
    }

    /// Says what the likeliest of some lines lacks, and gives its position.
    pub(super) fn complain(&self, lines: &[Vec<u8>]) -> (usize, String) {
        let wanted: Vec<String> = self.required.iter().map(|set| set.join(",")).collect();
        let remedy = format!("the header must name the columns {}", wanted.join(" or "));
        let splits =
            lines.iter().enumerate().flat_map(|(at, line)| DELIMITERS.map(|d| (at, self.missing(&split(line, d)))));
        match splits.min_by_key(|(_, missing)| missing.len()) {
            Some((at, missing)) if missing.len() < self.missing(&[]).len() => {
                (at, format!("there is no column `{}`; {remedy}", missing.join("` or `")))
            }
            Some(_) => (0, format!("there is no header; {remedy}")),
            None => (0, format!("the file is empty; {remedy}")),
        }
    }
}
