//! Tells a name from a position, even from a mistyped one.

use super::words::{Word, words};
use crate::{Coordinate, Error, Location};
use alloc::format;

const MOST_CHARACTERS: usize = 200;
/// What people write around two numbers that are meant as a position, besides single letters.
const POSITION_WORDS: [&str; 11] =
    ["lat", "latitude", "lon", "lng", "long", "longitude", "deg", "geo", "point", "nan", "inf"];

fn looks_like_a_position(text: &str) -> bool {
    let words = words(text);
    let is_figure = |word: &&Word| word.is_number() || matches!(word.folded.as_str(), "nan" | "inf");
    let is_letter = |word: &Word| word.folded.len() == 1;
    let may_belong =
        |word: &Word| word.is_number() || is_letter(word) || POSITION_WORDS.contains(&word.folded.as_str());
    let begins_with_degrees = text.split_once([',', ';']).is_some_and(|(first, _)| {
        first.trim().trim_end_matches('.').contains('.') && crate::degrees::parse(first.trim()).is_some()
    });
    begins_with_degrees || words.iter().filter(is_figure).count() > 1 && words.iter().all(may_belong)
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
    text.contains(char::is_alphabetic) && !looks_like_an_id(text) && !looks_like_a_position(text)
}

pub fn check_location(text: &str) -> Result<(), Error> {
    Asked::read(text).map(|_| ())
}

/// What a text asks for.
pub enum Asked<'t> {
    Position(Coordinate),
    /// With the position that follows an `@`.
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
            let start = text[..end].chars().take(40).collect::<alloc::string::String>();
            let remedy = "it has over 200 characters, so shorten it";
            return Err(Error::BadLocation { text: format!("{start}…"), expected: "a name", remedy });
        }
        if text.trim().is_empty() {
            return Err(Error::BadLocation { text: text.into(), expected: "a name", remedy: "write a word of one" });
        }
        if looks_like_a_position(text) {
            return position(text).map(Self::Position);
        }
        Ok(match text.rsplit_once('@').filter(|(_, after)| looks_like_a_position(after)) {
            Some((name, after)) => Self::Name(name.trim(), Some(position(after.trim())?)),
            None => Self::Name(text.trim(), None),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistyped_position_or_id_is_no_name() {
        for text in
            ["12;120", "45.4N 9.2E", "lat=45 lon=9", "45.4,9.l9", "45.4,east", "nan,nan", "way:12", "stop:", "??"]
        {
            assert!(text.parse::<Location>().is_err(), "{text}");
        }
        for text in
            ["12, Mill Road", "12. Mill Road, Weston", "A 4", "Café: Blau", "東京 1-2", "Bar @ 45.4,9.2", "bar@home"]
        {
            assert_eq!(text.parse::<Location>().unwrap(), Location::Name(text.into()));
        }
    }

    #[test]
    fn a_name_has_at_most_200_characters() {
        assert!("é".repeat(200).parse::<Location>().is_ok());
        assert!(matches!("é".repeat(201).parse::<Location>(), Err(Error::BadLocation { .. })));
    }
}
