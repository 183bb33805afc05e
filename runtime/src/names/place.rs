//! A place that has been found.

use super::{abbreviations::puts_number_first, syntax};
use crate::{Coordinate, Location};
use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt;
use wayword_formats::{ArchivedGazetteer, AreaId, Category, EntryId, House, Id, NumberId, Point, Scale, SynonymsId};

/// An address, a street, a town, a stop or another named place. It prints as its name and its area, and turns into a
/// [`Location`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// Its usual name, or its street and number.
    pub name: String,
    /// `address`, `street`, `stop`, `station`, or OpenStreetMap's word for it, such as `village` or `pharmacy`.
    pub kind: String,
    /// Its district and its town, as far as they are known. A shop's street comes before them.
    pub area: String,
    /// Where it lies.
    pub point: Coordinate,
    /// The house number that was asked for, if the map lacks it and this is the street.
    pub missing_number: Option<String>,
    /// The street that it snaps to, if it has one of its own.
    pub(crate) street: Option<String>,
    pub(crate) is_stop: bool,
}

impl Place {
    /// A text that means this place even where others have its name.
    pub(crate) fn as_location(&self) -> String {
        let texts = [format!("{self} @ {}", self.point), format!("{} @ {}", self.name, self.point)];
        let is_readable = |text: &String| syntax::is_name(text) && syntax::check_location(text).is_ok();
        texts.into_iter().find(is_readable).unwrap_or_else(|| self.point.to_string())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.area.is_empty() { f.write_str(&self.name) } else { write!(f, "{}, {}", self.name, self.area) }
    }
}

impl From<Place> for Location {
    fn from(place: Place) -> Self {
        Self::Place(Box::new(place))
    }
}

/// A place as the index has it: an entry, or a house of a street.
#[derive(Clone, Copy)]
pub struct Spot {
    pub entry: EntryId,
    pub house: Option<House>,
}

fn usual_name(gazetteer: &ArchivedGazetteer, synonyms: SynonymsId) -> String {
    gazetteer.synonyms.of(synonyms).next().map(|name| gazetteer.names.at(name.index())).unwrap_or_default()
}

/// A region is named only for what lies in no town.
fn area_name(gazetteer: &ArchivedGazetteer, area: AreaId) -> String {
    let shown = gazetteer.chain(area).filter(|area| area.scale != Scale::Postcode).enumerate();
    let shown = shown.filter(|(position, area)| *position == 0 || area.scale != Scale::Region);
    Vec::from_iter(shown.map(|(_, area)| usual_name(gazetteer, area.names))).join(", ")
}

impl Spot {
    /// Tells it from every other.
    pub fn key(self) -> (EntryId, Option<(NumberId, i32, i32)>) {
        (self.entry, self.house.map(|house| (house.number, house.point.0.lat, house.point.0.lon)))
    }

    pub fn point(self, gazetteer: &ArchivedGazetteer) -> Point {
        self.house.map_or_else(|| gazetteer.points.at(self.entry), |house| house.point).0
    }

    pub fn area(self, gazetteer: &ArchivedGazetteer) -> AreaId {
        self.house.map_or_else(|| gazetteer.entries.at(self.entry).area, |house| house.area)
    }

    pub fn place(self, gazetteer: &ArchivedGazetteer) -> Place {
        let entry = gazetteer.entries.at(self.entry);
        let name = gazetteer.names.at(entry.name.index());
        let street = match entry.category {
            Category::Street => Some(name.clone()),
            _ => gazetteer
                .chain(entry.area)
                .find(|area| area.scale == Scale::Street)
                .map(|area| usual_name(gazetteer, area.names)),
        };
        let is_number_first =
            || gazetteer.name_words.of(entry.name).any(|word| puts_number_first(gazetteer.words.at(word)));
        Place {
            name: match self.house.map(|house| gazetteer.numbers.at(house.number)) {
                Some(number) if is_number_first() => format!("{number} {name}"),
                Some(number) => format!("{name} {number}"),
                None => name,
            },
            kind: if self.house.is_some() { "address".into() } else { usual_name(gazetteer, entry.kind) },
            area: area_name(gazetteer, self.area(gazetteer)),
            point: Coordinate(self.point(gazetteer)),
            missing_number: None,
            street,
            is_stop: entry.category == Category::Stop,
        }
    }
}
