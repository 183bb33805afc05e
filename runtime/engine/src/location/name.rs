//! Tells a name from a position, even from a mistyped one.

use crate::{Coordinate, Error, Location};
use alloc::{format, string::String, vec::Vec};

const MOST_CHARACTERS: usize = 200;
/// What people write around two numbers that are meant as a position, besides single letters.
const POSITION_WORDS: [&str; 11] =
    ["lat", "latitude", "lon", "lng", "long", "longitude", "deg", "geo", "point", "nan", "inf"];

/// The runs of digits and the runs of letters in a text, in lower case.
fn tokens(text: &str) -> Vec<String> {
    let letters = Vec::from_iter(text.to_lowercase().chars());
    let runs = letters
        .chunk_by(|one, next| one.is_numeric() == next.is_numeric() && one.is_alphabetic() == next.is_alphabetic());
    runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

fn looks_like_a_position(text: &str) -> bool {
    let words = tokens(text);
    let is_number = |word: &String| word.starts_with(char::is_numeric);
    let is_figure = |word: &&String| is_number(word) || matches!(word.as_str(), "nan" | "inf");
    // People often type the ordinal sign for the degree sign.
    let is_letter = |word: &String| word.len() == 1 || word == "º";
    let may_belong = |word: &String| is_number(word) || is_letter(word) || POSITION_WORDS.contains(&word.as_str());
    let begins_with_degrees = text.split_once([',', ';']).is_some_and(|(first, _)| {
        first.trim().trim_end_matches('.').contains('.') && first.trim().parse::<f64>().is_ok()
    });
    // `Q 7 24` is an address, and `45.4N 9.2E` is none.
    let has_fraction = text.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b'.' | b',', b'0'..=b'9']));
    let is_in_degrees =
        has_fraction || text.contains('°') || !words.iter().any(|word| is_letter(word) && !is_number(word));
    begins_with_degrees || is_in_degrees && words.iter().filter(is_figure).count() > 1 && words.iter().all(may_belong)
}

/// The position of a `geo:` link, without its height and its parameters. Any other text stays as it is.
pub fn without_geo(text: &str) -> &str {
    let Some((_, rest)) = text.split_once(':').filter(|(scheme, _)| scheme.trim().eq_ignore_ascii_case("geo")) else {
        return text;
    };
    let figures = rest.split(['?', ';']).next().unwrap_or(rest);
    let position = figures.match_indices(',').nth(1).map_or(figures, |(end, _)| &figures[..end]);
    // An app writes 0,0 where the link has only an address to search for.
    if position.trim() == "0,0" { text } else { position }
}

/// As `00-950` and `110 00` are.
fn looks_like_a_postcode(text: &str) -> bool {
    let halves = text.trim().split_once([' ', '-']).map(<[&str; 2]>::from);
    halves.is_some_and(|halves| {
        halves.iter().all(|half| (2..=5).contains(&half.len()) && half.bytes().all(|byte| byte.is_ascii_digit()))
    })
}

/// The name, and any position that follows an `@`.
fn split_position(text: &str) -> (&str, Option<&str>) {
    match text.rsplit_once('@').filter(|(name, after)| !name.trim().is_empty() && looks_like_a_position(after)) {
        Some((name, after)) => (name.trim(), Some(after.trim())),
        None => (text.trim(), None),
    }
}

/// `node:12` and `stop:A`, but also `way:12`, which no blob knows.
fn looks_like_an_id(text: &str) -> bool {
    text.split_once(':').is_some_and(|(kind, id)| {
        ["node", "stop"].iter().any(|known| kind.trim().eq_ignore_ascii_case(known))
            || kind.trim().bytes().all(|byte| byte.is_ascii_alphabetic())
                && id.trim().bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// Whether a location is meant as a name.
pub fn is_name(text: &str) -> bool {
    let is_plain = text.contains(char::is_alphabetic) && !looks_like_a_position(text);
    !looks_like_an_id(text) && (is_plain || split_position(text).1.is_some())
}

/// A search text, read as either a position or a name.
pub enum Asked<'t> {
    Position(Coordinate),
    /// A name, and the position that follows its `@`, if any.
    Name(&'t str, Option<Coordinate>),
}

fn position(text: &str) -> Result<Coordinate, Error> {
    match text.parse()? {
        Location::Point(point) => Ok(point),
        _ => Err(Error::BadLocation { text: text.into(), expected: "a position", remedy: "write LAT,LON" }),
    }
}

impl<'t> Asked<'t> {
    pub fn read(text: &'t str) -> Result<Self, Error> {
        if let Some((end, _)) = text.char_indices().nth(MOST_CHARACTERS) {
            let start = text[..end].chars().take(40).collect::<String>();
            let remedy = "it has over 200 characters, so shorten it";
            return Err(Error::BadLocation { text: format!("{start}…"), expected: "a name", remedy });
        }
        if text.trim().is_empty() {
            return Err(Error::BadLocation { text: text.into(), expected: "a name", remedy: "write a word of one" });
        }
        let text = without_geo(text);
        match split_position(text) {
            (_, None) if looks_like_a_position(text) && !looks_like_a_postcode(text) => {
                position(text).map(Self::Position)
            }
            (name, near) => Ok(Self::Name(name, near.map(position).transpose()?)),
        }
    }
}

#[cfg(all(test, feature = "names"))]
mod tests {
    use super::*;

    #[test]
    fn a_mistyped_position_or_id_is_no_name() {
        for text in
            ["12;120", "45.4N 9.2E", "lat=45 lon=9", "45.4,9.l9", "45.4,east", "nan,nan", "way:12", "stop:", "??"]
        {
            assert!(text.parse::<Location>().is_err(), "{text}");
        }
        for text in [
            "12, Mill Road",
            "12. Mill Road, Weston",
            "A 4",
            "Q 7 24",
            "1900 @ 45.4,9.2",
            "Café: Blau",
            "東京 1-2",
            "Bar @ 45.4,9.2",
            "bar@home",
        ] {
            assert_eq!(text.parse::<Location>().unwrap(), Location::Name(text.into()));
        }
    }

    #[test]
    fn a_name_has_at_most_200_characters() {
        assert!("é".repeat(200).parse::<Location>().is_ok());
        assert!(matches!("é".repeat(201).parse::<Location>(), Err(Error::BadLocation { .. })));
    }
}
