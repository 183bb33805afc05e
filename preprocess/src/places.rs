//! The kinds of place that a route can visit: built-in ones, and the user's own from OSM tags or a table of points.

use crate::{
    Error,
    config::is_place_table,
    report::Notes,
    tables::{Header, Table},
};
use std::path::PathBuf;
use wayword_formats::Point;

/// In the syntax of `--place`. A kind that stands twice matches either.
const BUILT_IN: [&str; 16] = [
    "pharmacy=amenity=pharmacy",
    "pharmacy=healthcare=pharmacy",
    "supermarket=shop=supermarket",
    "bakery=shop=bakery",
    "fuel=amenity=fuel",
    "charging=amenity=charging_station",
    "parking=amenity=parking",
    "park_ride=amenity=parking,park_ride=*",
    "park_ride=amenity=parking,parking=park_and_ride",
    "park_ride=amenity=park_ride",
    "bike_parking=amenity=bicycle_parking",
    "atm=amenity=atm",
    "atm=amenity=bank,atm=yes",
    "hospital=amenity=hospital",
    "post_office=amenity=post_office",
    "toilets=amenity=toilets",
];

/// A place to visit, or a rental station.
#[derive(Clone, Debug)]
pub struct Place {
    pub point: Point,
    pub name: String,
    /// In the syntax of `opening_hours`, or empty.
    pub hours: String,
    /// Positions in [`Kinds::tags`].
    pub kinds: Vec<usize>,
    /// For a station from GBFS, the number of its file and its id there.
    pub listing: Option<(u32, String)>,
}

struct Rule {
    kind: usize,
    /// All must hold. The value `*` stands for any but `no`.
    tags: Vec<(String, String)>,
}

fn has_value(list: &str, wanted: &str) -> bool {
    list.split(';').any(|value| if wanted == "*" { value != "no" } else { value.trim() == wanted })
}

#[derive(Default)]
pub struct Kinds {
    /// Each kind as a tag, with its `@`.
    pub tags: Vec<String>,
    rules: Vec<Rule>,
    tables: Vec<(usize, PathBuf)>,
}

impl Kinds {
    pub fn new(definitions: &[String]) -> Result<Self, Error> {
        let mut kinds = Self::default();
        for definition in BUILT_IN.into_iter().chain(definitions.iter().map(String::as_str)) {
            kinds.define(definition).ok_or_else(|| {
                Error::config(format!(
                    "place {definition:?} is unclear; write library=amenity=library or depot=depots.csv"
                ))
            })?;
        }
        Ok(kinds)
    }

    fn define(&mut self, definition: &str) -> Option<()> {
        let (name, source) = definition.split_once('=')?;
        let name = name.trim().trim_start_matches('@');
        if !crate::declared::is_name(name) || source.trim().is_empty() {
            return None;
        }
        let tag = format!("@{name}");
        let kind = self.tags.iter().position(|known| *known == tag).unwrap_or_else(|| {
            self.tags.push(tag);
            self.tags.len() - 1
        });
        if is_place_table(source) {
            self.tables.push((kind, source.trim().into()));
        } else {
            let pair = |tag: &str| {
                let (key, value) = tag.split_once('=').map(|(key, value)| (key.trim(), value.trim()))?;
                (!key.is_empty() && !value.is_empty()).then(|| (key.into(), value.into()))
            };
            self.rules.push(Rule { kind, tags: source.split(',').map(pair).collect::<Option<_>>()? });
        }
        Some(())
    }

    /// The kinds of an OSM object, whose tags `value_of` looks up. One that is closed to the public has none.
    pub fn of<'a>(&self, value_of: impl Fn(&str) -> Option<&'a str>) -> Vec<usize> {
        let holds = |(key, wanted): &(String, String)| value_of(key).is_some_and(|list| has_value(list, wanted));
        let matching = self.rules.iter().filter(|rule| rule.tags.iter().all(holds));
        let mut kinds: Vec<usize> = matching.map(|rule| rule.kind).collect();
        if !kinds.is_empty() && matches!(value_of("access"), Some("private" | "no")) {
            kinds.clear();
        }
        kinds.sort_unstable();
        kinds.dedup();
        kinds
    }

    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.tables.iter().map(|(_, path)| path)
    }

    pub fn read_tables(&self, notes: &mut Notes) -> Result<Vec<Place>, Error> {
        let mut places = Vec::new();
        for (kind, path) in &self.tables {
            let mut table = Table::open(path, Header::with(&[&["lat", "lon"]]))?;
            let [lat, lon, name, hours] = table.fields(["lat", "lon", "name", "opening_hours"])?;
            notes.warn_of_unread(&table, &[name, hours]);
            let before = places.len();
            while let Some(row) = table.row()? {
                places.push(Place {
                    point: row.point(lat, lon)?,
                    name: row.text(name).into(),
                    hours: row.text(hours).into(),
                    kinds: vec![*kind],
                    listing: None,
                });
            }
            notes.read(format!("{}: {} places of kind {}", path.display(), places.len() - before, self.tags[*kind]));
        }
        Ok(places)
    }
}
