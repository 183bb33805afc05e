//! Lists the places and the rental stations that have a street.

use super::link::{Link, Links, PointsToLink, ProfileLinks};
use crate::{gbfs::System, places::Place, pool::Pool, report::Notes};
use wayword_formats::{Column, OtherVehicles, PlaceId, RentalStation, RentalStations, TextId, Texts};

pub struct LinkedPlace<'a> {
    pub id: PlaceId,
    pub tags: Vec<&'a str>,
    pub hours: &'a str,
    pub links: ProfileLinks,
}

pub struct LinkedStation {
    pub id: PlaceId,
    /// `None` for a station that only the map has.
    pub system: Option<u32>,
    pub on_foot: Link,
    pub by_bike: Link,
}

#[derive(Default)]
pub struct Linked<'a> {
    pub places: Vec<LinkedPlace<'a>>,
    pub stations: Vec<LinkedStation>,
    /// Both, as the map stores them.
    pub stored: Column<PlaceId, wayword_formats::Place>,
    /// The stations that came from GBFS, still without the labels of its files.
    pub listed: RentalStations,
}

/// `None` if no system has other vehicles than bikes.
pub fn other_vehicles(systems: &[System]) -> Option<OtherVehicles> {
    let all =
        systems.iter().zip(0..).flat_map(|(system, number)| system.other_vehicles.iter().map(move |id| (id, number)));
    let ids: Texts<usize> = all.clone().map(|(id, _)| id).collect();
    let systems: Column<usize, u32> = all.map(|(_, number)| number).collect();
    (!systems.is_empty()).then(|| OtherVehicles { ids: ids.into(), systems })
}

fn describe(place: &Place) -> String {
    let (lat, lon) = place.point.degrees();
    format!("{:?} at {lat},{lon}", place.name)
}

impl<'a> Linked<'a> {
    pub fn new(points: &PointsToLink<'a>, links: Links, texts: &mut Pool<TextId>, notes: &mut Notes) -> Self {
        let mut all = Self::default();
        let mut store = |place: &Place| {
            all.stored.push(wayword_formats::Place { point: place.point, name: texts.add(&place.name) })
        };
        for (place, links) in points.places.iter().zip(links.places) {
            if links.iter().all(Option::is_none) {
                notes.skip("places more than 500 m from a street", || describe(place));
                continue;
            }
            let tags = place.kinds.iter().map(|&kind| points.kinds[kind].as_str()).collect();
            all.places.push(LinkedPlace { id: store(place), tags, hours: &place.hours, links });
        }
        let mut station_ids = Texts::default();
        for (station, links) in points.stations.iter().zip(links.stations) {
            let [Some(on_foot), Some(by_bike), _] = links else {
                notes.skip("rental stations more than 500 m from a street", || describe(station));
                continue;
            };
            let id = store(station);
            if let Some((system, station_id)) = &station.listing {
                all.listed.stations.push(RentalStation { place: id, system: *system });
                station_ids.push(station_id);
            }
            let system = station.listing.as_ref().map(|&(system, _)| system);
            all.stations.push(LinkedStation { id, system, on_foot, by_bike });
        }
        all.listed.ids = station_ids.into();
        all
    }
}
