//! Merges ways and addresses into streets: those of one name that lie together, in one town.

use super::{
    areas::Areas,
    clusters::{by_name, central, linked, nearest},
    entries::{Address, Draft, Location, distinct_names},
    listing::{Feature, Listing, Standing},
};
use rayon::prelude::*;
use wayword_engine::geometry::{Plane, distance};
use wayword_formats::{Category, Point};
use wayword_names::folded_words;

/// The widest gap in a street, in metres.
const WIDEST_GAP: f64 = 750.0;
/// Addresses with one number that lie closer than this are one house: its building, its doors and its shops.
const ONE_HOUSE_METERS: f64 = 150.0;
/// `12-16` is also found as each number within it, unless it spans more.
const WIDEST_RANGE: u32 = 20;
/// A part without a town takes that of the nearest part with one, from a sample of at most this many.
const MOST_WITNESSES: usize = 64;

#[derive(Clone, Copy)]
struct Part<'t> {
    feature: &'t Feature,
    is_house: bool,
}

impl Part<'_> {
    fn point(self) -> Point {
        self.feature.point
    }
}

struct Numbered<'t> {
    words: Vec<String>,
    /// Whether it only lies within a range.
    is_implied: bool,
    number: Box<str>,
    part: Part<'t>,
}

/// `12;14` is found as it is written, and as each of the two.
fn listed_numbers(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split([';', ',']).map(str::trim).filter(move |&part| part != text);
    [text].into_iter().chain(parts).filter(|number| number.contains(char::is_alphanumeric))
}

/// 12, 14 and 16 for `12-16`, and 12 and 13 for `12-13`.
fn numbers_within(range: &str) -> impl Iterator<Item = String> {
    let ends = range
        .split_once(['-', '–'])
        .and_then(|(first, last)| Some((first.trim().parse().ok()?, last.trim().parse().ok()?)));
    let ends = ends.filter(|&(first, last): &(u32, u32)| first < last && last - first <= WIDEST_RANGE);
    ends.into_iter()
        .flat_map(|(first, last)| (first..=last).step_by(2 - (last - first) as usize % 2))
        .map(|number| number.to_string())
}

/// Points along a line, so close that a house beside a long way is linked to it.
fn every_so_often(start: Point, end: Point) -> impl Iterator<Item = Point> {
    let count = (distance(start, end) / (WIDEST_GAP / 2.0)).ceil().clamp(1.0, 64.0);
    (0..=count as u32).map(move |number| Plane::interpolate(start, end, f64::from(number) / count))
}

struct Streets<'t, 'a> {
    listing: &'t Listing,
    areas: &'a Areas<'t>,
}

impl<'t> Streets<'t, '_> {
    fn tagged_town(&self, part: Part<'t>) -> &'t str {
        self.listing.labels.get(part.feature.label).0.town
    }

    /// Each part with its town, which is empty unless tags or a boundary give it. Numbers begin anew in each town.
    fn with_towns(&self, parts: &[Part<'t>]) -> Vec<(&'t str, Part<'t>)> {
        let tagged = Vec::from_iter(parts.iter().copied().filter(|&part| !self.tagged_town(part).is_empty()));
        let witnesses = tagged.iter().copied().step_by(tagged.len().div_ceil(MOST_WITNESSES).max(1));
        let town = |part: Part<'t>| match self.tagged_town(part) {
            "" => match nearest(witnesses.clone(), Part::point, part.point()) {
                Some(witness) => self.tagged_town(witness),
                None => self.areas.municipality(part.point()).unwrap_or_default().usual(),
            },
            town => town,
        };
        parts.iter().map(|&part| (town(part), part)).collect()
    }

    fn houses(&self, town: &'t str, parts: impl Iterator<Item = Part<'t>>) -> Vec<(Box<str>, Location<'t>)> {
        let mut numbered = Vec::new();
        for part in parts {
            let house = |number: &str, is_implied| Numbered {
                words: folded_words(number),
                is_implied,
                number: number.into(),
                part,
            };
            for number in listed_numbers(self.listing.labels.get(part.feature.label).0.number) {
                numbered.push(house(number, false));
                numbered.extend(numbers_within(number).map(|inner| house(&inner, true)));
            }
        }
        numbered.sort_by(|one, other| one.words.cmp(&other.words).then(one.is_implied.cmp(&other.is_implied)));
        let mut houses = Vec::new();
        for equals in numbered.chunk_by(|one, other| one.words == other.words) {
            // A range counts only where no house has the number by itself.
            let Numbered { is_implied, number, .. } = &equals[0];
            let parts =
                Vec::from_iter(equals.iter().filter(|other| other.is_implied == *is_implied).map(|other| other.part));
            for together in linked(&parts, |part| [part.point()], ONE_HOUSE_METERS) {
                let location = |part: Part<'t>| Location {
                    point: part.point(),
                    address: Address::Tagged { label: part.feature.label, town },
                };
                houses.extend(central(together.into_iter(), Part::point).map(|part| (number.clone(), location(part))));
            }
        }
        houses
    }

    fn draft(&self, parts: &[(&'t str, Part<'t>)]) -> Option<Draft<'t>> {
        let town = parts.first()?.0;
        let those = |is_house: bool| parts.iter().map(|&(_, part)| part).filter(move |part| part.is_house == is_house);
        let middle = central(those(false), Part::point).or_else(|| central(those(true), Part::point))?;
        let (label, names) = self.listing.labels.get(middle.feature.label);
        let other_names = those(false).flat_map(|way| self.listing.labels.get(way.feature.label).1.iter());
        // The address is taken from the nearest house, since a way seldom has a postcode.
        let witness = nearest(those(true), Part::point, middle.point()).unwrap_or(middle);
        Some(Draft {
            names: distinct_names(if middle.is_house { label.street } else { names.usual() }, other_names),
            kind: "street",
            standing: Standing::STREET,
            point: middle.point(),
            location: Location {
                point: middle.point(),
                address: Address::Tagged { label: witness.feature.label, town },
            },
            houses: self.houses(town, those(true)),
        })
    }

    fn drafts_of_one_name(&self, parts: &[Part<'t>]) -> Vec<Draft<'t>> {
        let points =
            |part: Part<'t>| part.feature.ends.into_iter().flat_map(move |end| every_so_often(part.point(), end));
        let mut drafts = Vec::new();
        for together in linked(parts, points, WIDEST_GAP) {
            let mut parts = self.with_towns(&together);
            parts.sort_by_key(|&(town, _)| town);
            drafts.extend(parts.chunk_by(|one, other| one.0 == other.0).filter_map(|parts| self.draft(parts)));
        }
        drafts
    }
}

pub fn drafts<'t>(listing: &'t Listing, areas: &Areas<'t>) -> Vec<Draft<'t>> {
    let parts = listing.features.iter().flat_map(|feature| {
        let (label, names) = listing.labels.get(feature.label);
        let is_way = feature.standing.is_some_and(|standing| standing.category == Category::Street);
        let way = is_way.then_some((names.usual(), Part { feature, is_house: false }));
        let house = (!label.number.is_empty()).then_some((label.street, Part { feature, is_house: true }));
        way.into_iter().chain(house)
    });
    let streets = Streets { listing, areas };
    by_name(parts).into_par_iter().flat_map_iter(|parts| streets.drafts_of_one_name(&parts)).collect()
}
