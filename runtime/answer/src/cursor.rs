//! A page's cursor as text: some numbers, with checksums of the blob, of the query and of the cursor itself.

use super::options::cannot_be;
use alloc::{format, string::String, vec::Vec};
use wayword_engine::{Error, View};

/// No number of a cursor lies further from 0, so that sums of times cannot overflow.
const LARGEST: u64 = 1 << 40;

fn checksum(text: &str) -> u32 {
    crc32fast::hash(text.as_bytes())
}

/// `query` is any text that differs between queries whose pages differ.
pub fn seal(view: &View<'_>, query: &str, numbers: &[i64]) -> String {
    let digits = |number: &i64| format!("{:x}-", number << 1 ^ number >> 63);
    let sums = [view.directory().checksum, checksum(query)].map(i64::from);
    let body: String = sums.iter().chain(numbers).map(digits).collect();
    format!("{body}{:x}", checksum(&body))
}

/// The numbers that [`seal`] was given. `name` is the option that holds the text.
pub fn open<const N: usize>(view: &View<'_>, query: &str, name: &str, text: &str) -> Result<[i64; N], Error> {
    let refuse = |remedy| Err(cannot_be(name, &text.chars().take(80).collect::<String>(), remedy));
    let (body, own_sum) = text.split_at(text.rfind('-').map_or(0, |dash| dash + 1));
    let number = |digits: &str| {
        let zigzag = u64::from_str_radix(digits, 16).ok().filter(|&zigzag| zigzag < LARGEST)? as i64;
        Some(zigzag >> 1 ^ -(zigzag & 1))
    };
    let is_whole = own_sum == format!("{:x}", checksum(body));
    let numbers: Option<Vec<i64>> = body.split_terminator('-').map(number).collect();
    match numbers.as_deref().filter(|_| is_whole) {
        Some([blob, ..]) if *blob != i64::from(view.directory().checksum) => {
            refuse("it is a cursor for another blob, so ask for the first page again")
        }
        Some([_, asked, rest @ ..]) => match rest.try_into() {
            Ok(numbers) if *asked == i64::from(checksum(query)) => Ok(numbers),
            _ => refuse("it is a cursor for another query, so repeat that query's ends, time and options"),
        },
        _ => refuse("it is no cursor, so copy one whole from an answer"),
    }
}
