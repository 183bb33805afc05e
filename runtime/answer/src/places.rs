//! Places that have been found, as text, CSV and JSON.

use super::{
    json::compact,
    options::cannot_be,
    printing::{cell, printable},
};
use crate::Audience;
use alloc::{format, string::String, vec::Vec};
use serde::Serialize;
use wayword_engine::{Atlas, Coordinate, Error, Location, Place, location::unambiguous_text};

const USUAL_LIMIT: usize = 10;
const HIGHEST_LIMIT: usize = 100;

#[derive(Serialize)]
pub struct PlaceJson<'p> {
    name: &'p str,
    kind: &'p str,
    label: &'p str,
    area: &'p str,
    lat: f64,
    lon: f64,
    missing_number: Option<&'p str>,
    location: String,
}

impl<'p> From<&'p Place> for PlaceJson<'p> {
    fn from(place: &'p Place) -> Self {
        Self {
            name: &place.name,
            kind: &place.kind,
            label: &place.label,
            area: &place.area,
            lat: place.point.lat(),
            lon: place.point.lon(),
            missing_number: place.missing_number.as_deref(),
            location: unambiguous_text(place),
        }
    }
}

/// Describes to a traveller the place that a name was resolved to.
pub fn place_text(place: &Place) -> String {
    let words = match &place.missing_number {
        Some(number) => format!("{place} (the street: number {number} is not on the map)"),
        None => format!("{place}"),
    };
    printable(&words).into()
}

/// The places that a query's names were resolved to, and the order of its vias.
#[derive(Clone, Debug, Default)]
pub struct Resolved {
    pub from: Option<Place>,
    pub via: Vec<Option<Place>>,
    pub to: Option<Place>,
    /// The positions of the vias in the order of travel, if the search chose that order.
    pub order: Option<Vec<usize>>,
}

pub fn place_of(location: &Location) -> Option<Place> {
    if let Location::Place(place) = location { Some((**place).clone()) } else { None }
}

impl Resolved {
    /// The places in the order of the route, each after its role: 0 for the start, 1 for a via and 2 for the end.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Place)> {
        let position = |step: usize| self.order.as_ref().map_or(step, |order| order[step]);
        let vias =
            (0..self.via.len()).filter_map(move |step| self.via[position(step)].as_ref()).map(|place| (1, place));
        self.from.iter().map(|place| (0, place)).chain(vias).chain(self.to.iter().map(|place| (2, place)))
    }

    pub fn lines(&self, audience: &Audience) -> Vec<String> {
        let roles = audience.wording().messages.ends;
        let mut lines =
            Vec::from_iter(self.iter().map(|(role, place)| format!("{} {}", roles[role], place_text(place))));
        if let Some(order) = self.order.as_ref().filter(|order| order.len() > 1) {
            let numbers = Vec::from_iter(order.iter().map(|via| format!("{}", via + 1)));
            lines.push(format!("The vias in their best order: {}", numbers.join(", ")));
        }
        lines
    }

    pub(super) fn json(&self) -> String {
        #[derive(Serialize)]
        struct ResolvedJson<'p> {
            from: Option<PlaceJson<'p>>,
            via: Vec<Option<PlaceJson<'p>>>,
            to: Option<PlaceJson<'p>>,
        }
        let via = self.via.iter().map(|place| place.as_ref().map(Into::into)).collect();
        compact(&ResolvedJson { from: self.from.as_ref().map(Into::into), via, to: self.to.as_ref().map(Into::into) })
    }
}

/// The answer of `find`.
pub struct Found(pub Vec<Place>);

impl Found {
    /// Parses the options as the user has written them, and searches.
    pub fn new(atlas: &Atlas, text: &str, near: Option<&str>, limit: Option<&str>) -> Result<Self, Error> {
        let position = |text: &str| match text.parse() {
            Ok(Location::Point(point)) => Ok(point),
            _ => Err(cannot_be("near", text, "write LAT,LON, such as 45.4642,9.19")),
        };
        let count = |text: &str| {
            let count = text.trim().parse().ok().filter(|count| (1..=HIGHEST_LIMIT).contains(count));
            count.ok_or_else(|| cannot_be("limit", text, "write a whole number from 1 to 100"))
        };
        let near: Option<Coordinate> = near.map(position).transpose()?;
        wayword_names::find(&atlas.view(), text, near, limit.map_or(Ok(USUAL_LIMIT), count)?).map(Self)
    }

    pub fn csv(&self) -> String {
        let row = |place: &Place| {
            format!(
                "{},{},{},{},{}\n",
                cell(&place.name),
                cell(&place.kind),
                cell(&place.area),
                place.point,
                cell(&place.label)
            )
        };
        core::iter::once("name,kind,area,lat,lon,label\n".into()).chain(self.0.iter().map(row)).collect()
    }

    pub fn json(&self) -> String {
        format!(r#"{{"places":{}}}"#, compact(&Vec::from_iter(self.0.iter().map(PlaceJson::from))))
    }
}
