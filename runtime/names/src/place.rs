//! From an entry of the gazetteer to the place that a user sees.

use super::{stops, tables::addresses::NUMBER_FIRST};
use alloc::{format, string::String, vec::Vec};
use wayword_engine::{
    Place, View,
    location::{Approach, new_place},
};
use wayword_formats::{ArchivedGazetteer, AreaId, Category, EntryId, House, Id, NumberId, Point, Scale, SynonymsId};

/// A place as the index has it: an entry, a house of a street, or a street's corner.
#[derive(Clone, Copy)]
pub struct Spot {
    pub entry: EntryId,
    pub house: Option<House>,
    /// The other street, and where the two meet.
    pub corner: Option<(EntryId, Point)>,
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

/// A kind's word in the API, and its words for a reader. The index tells stops and stations apart by their vehicle.
fn kind_and_label(kind: String, category: Category) -> [String; 2] {
    let label = match kind.as_str() {
        "railway_stop" => "railway station".into(),
        "metro_stop" => "metro station".into(),
        "ferry_stop" | "ferry_station" => "ferry terminal".into(),
        "motorway_junction" => "motorway exit".into(),
        "fuel" => "fuel station".into(),
        "aerodrome" => "airport".into(),
        other => other.replace('_', " "),
    };
    let kind = match category {
        Category::Stop => kind.rsplit('_').next().unwrap_or("stop").into(),
        _ => kind,
    };
    [kind, label]
}

impl Spot {
    pub fn of(entry: EntryId, house: Option<House>) -> Self {
        Self { entry, house, corner: None }
    }

    /// A key that is unique to this spot.
    pub fn key(self) -> (EntryId, Option<(NumberId, i32, i32)>, Option<EntryId>) {
        (
            self.entry,
            self.house.map(|house| (house.number, house.point.0.lat, house.point.0.lon)),
            self.corner.map(|(other, _)| other),
        )
    }

    pub fn point(self, gazetteer: &ArchivedGazetteer) -> Point {
        let own = self.corner.map(|(_, junction)| junction).or(self.house.map(|house| house.point.0));
        own.unwrap_or_else(|| gazetteer.points.at(self.entry).0)
    }

    pub fn area(self, gazetteer: &ArchivedGazetteer) -> AreaId {
        self.house.map_or_else(|| gazetteer.entries.at(self.entry).area, |house| house.area)
    }

    pub fn place(self, view: &View<'_>, gazetteer: &ArchivedGazetteer) -> Place {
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
        let (name, kind) = match (self.house, self.corner) {
            (Some(_), _) => (name, "address".into()),
            (_, Some((other, _))) => {
                (format!("{name} & {}", gazetteer.names.at(gazetteer.entries.at(other).name.index())), "corner".into())
            }
            _ => (name, usual_name(gazetteer, entry.kind)),
        };
        let point = self.point(gazetteer);
        let is_stop = entry.category == Category::Stop;
        let approach = Approach {
            street,
            stops: is_stop.then(|| stops::namesakes(view, &name, point)),
            shuns_motorways: !matches!(
                kind.as_str(),
                "street" | "corner" | "motorway_junction" | "services" | "rest_area"
            ),
        };
        let [kind, label] = kind_and_label(kind, entry.category);
        new_place([name, kind, label, area_name(gazetteer, self.area(gazetteer))], point, approach)
    }
}
