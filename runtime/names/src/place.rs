//! From an entry of the gazetteer to the place that a user sees.

use super::abbreviations::NUMBER_FIRST;
use alloc::{format, string::String, vec::Vec};
use wayword_engine::{Place, location::new_place};
use wayword_formats::{ArchivedGazetteer, AreaId, Category, EntryId, House, Id, NumberId, Point, Scale, SynonymsId};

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
    /// A key that is unique to this spot.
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
            || gazetteer.name_words.of(entry.name).any(|word| NUMBER_FIRST.contains(&gazetteer.words.at(word)));
        let name = match self.house.map(|house| gazetteer.numbers.at(house.number)) {
            Some(number) if is_number_first() => format!("{number} {name}"),
            Some(number) => format!("{name} {number}"),
            None => name,
        };
        let kind = if self.house.is_some() { "address".into() } else { usual_name(gazetteer, entry.kind) };
        let area = area_name(gazetteer, self.area(gazetteer));
        new_place([name, kind, area], self.point(gazetteer), street, entry.category == Category::Stop)
    }
}
