//! What lies at a position: the nearest houses and places, and the street.

use super::{
    place::Spot,
    search::{Purpose, Search},
};
use alloc::vec::Vec;
use wayword_engine::{
    Place, View,
    geometry::{Plane, distance},
    snap::{RANGE_METERS, nearest},
};
use wayword_formats::{ArchivedGazetteer, Category, EntryId, Layer, Point};

/// The metres by which a street and a town count as further off, since a house that is about as near says more.
const STREET_HANDICAP: f64 = 25.0;
const SETTLEMENT_HANDICAP: f64 = 150.0;

/// The nearest point of a named street, and its distance including the handicap.
fn street(view: &View<'_>, gazetteer: &ArchivedGazetteer, point: Point) -> Option<(f64, Place)> {
    let name_of = |segment| view.map.texts.at(view.map.segments.at(segment).name);
    let is_usable = &|segment| !name_of(segment).is_empty();
    let plane = Plane::at(point);
    let found = (0..Layer::SNAPPED.len())
        .filter_map(|layer| nearest::street(view, &plane, nearest::SnapFilter { layer, can_ride: true, is_usable }))
        .map(|snapped| snapped.nearer.unwrap_or(snapped.projection))
        .min_by_key(|projection| distance(point, projection.point) as u64)?;
    let search = Search::new(gazetteer, name_of(found.segment), Purpose::Choose);
    let hits = search.hits();
    let streets = hits.iter().filter(|hit| gazetteer.entries.at(hit.spot.entry).category == Category::Street);
    let nearest = streets.min_by_key(|hit| distance(point, hit.spot.point(gazetteer)) as u64);
    let mut place = nearest.filter(|hit| hit.penalty == 0)?.spot.place(view, gazetteer);
    place.point = found.point.into();
    Some((distance(point, found.point) + STREET_HANDICAP, place))
}

/// Returns up to `limit` places, the nearest first.
pub fn places(view: &View<'_>, gazetteer: &ArchivedGazetteer, point: Point, limit: usize) -> Vec<Place> {
    let plane = Plane::at(point);
    let mut spots: Vec<(f64, Spot)> = Vec::new();
    let mut radius = RANGE_METERS;
    nearest::search(&gazetteer.tree, &plane, &mut |leaf| {
        let entry = EntryId(leaf.id);
        let category = gazetteer.entries.at(entry).category;
        let handicap = if category == Category::Settlement { SETTLEMENT_HANDICAP } else { 0.0 };
        let itself = (category != Category::Street).then_some(None);
        for house in gazetteer.houses.of(entry).map(Some).chain(itself) {
            let spot = Spot::of(entry, house);
            let meters = libm::sqrt(plane.squared_distance(spot.point(gazetteer))) + handicap;
            if meters < radius {
                spots.insert(spots.partition_point(|&(known, _)| known <= meters), (meters, spot));
                spots.truncate(limit);
                radius = spots.last().filter(|_| spots.len() == limit).map_or(radius, |&(farthest, _)| farthest);
            }
        }
        radius * radius
    });
    let mut places = Vec::from_iter(spots.into_iter().map(|(meters, spot)| (meters, spot.place(view, gazetteer))));
    places.extend(street(view, gazetteer, point));
    places.sort_by(|one, other| one.0.total_cmp(&other.0));
    places.into_iter().take(limit).map(|(_, place)| place).collect()
}
