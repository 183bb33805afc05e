//! Rental stations from GBFS `station_information.json`, versions 1 to 3.

use crate::{
    Error, input,
    places::Place,
    report::Notes,
    spatial::{in_space, mean},
};
use rstar::{RTree, primitives::GeomWithData};
use serde_json::Value;
use std::path::Path;
use wayword_formats::Point;

/// Some early feeds put their numbers in quotes.
fn degrees(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok())
}

fn point(lat: &Value, lon: &Value) -> Option<Point> {
    Point::from_degrees(degrees(lat)?, degrees(lon)?)
}

/// A virtual station may have only an area. The mean corner of its first polygon stands for it.
fn position(station: &Value) -> Option<Point> {
    point(&station["lat"], &station["lon"]).or_else(|| {
        // GeoJSON puts the longitude first, and closes a ring by repeating a corner.
        let (_, ring) = station["station_area"]["coordinates"][0][0].as_array()?.split_last()?;
        let corners: Option<Vec<Point>> = ring.iter().map(|corner| point(&corner[1], &corner[0])).collect();
        mean(corners?.into_iter())
    })
}

/// Version 1 allows a number as an id.
fn text(value: &Value) -> Option<String> {
    match value {
        Value::Number(number) => Some(number.to_string()),
        _ => value.as_str().map(|text| text.trim().into()),
    }
}

/// Version 3 gives a name for each language, and the first is taken.
fn name(station: &Value) -> String {
    let name = &station["name"];
    let id = &station["station_id"];
    let translations = name.as_array().into_iter().flatten().map(|translation| &translation["text"]);
    let mut texts = translations.chain([name, id]).filter_map(text);
    texts.find(|text| !text.is_empty()).unwrap_or_default()
}

/// Gives a mapped station the GBFS id of a listed station nearby, so that live data closes both.
pub fn share_listings(stations: &mut [Place]) {
    const SAME_METERS: f64 = 30.0;
    let listed = stations
        .iter()
        .filter_map(|station| Some(GeomWithData::new(in_space(station.point), station.listing.clone()?)));
    let tree = RTree::bulk_load(listed.collect());
    for station in stations.iter_mut().filter(|station| station.listing.is_none()) {
        let nearest = tree.nearest_neighbor_iter_with_distance_2(in_space(station.point)).next();
        station.listing =
            nearest.filter(|&(_, squared)| squared <= SAME_METERS.powi(2)).map(|(listed, _)| listed.data.clone());
    }
}

/// `system` is the number of the file.
pub fn read(path: &Path, system: u32, notes: &mut Notes) -> Result<Vec<Place>, Error> {
    const WANTED: &str = "GBFS; give the feed's station_information.json";
    let file = path.display();
    let json: Value = serde_json::from_str(&input::read_text(path, WANTED)?)
        .map_err(|fault| Error::at_line(&file, fault.line() as u64, format!("{fault}, so this is not {WANTED}")))?;
    let stations = json["data"]["stations"].as_array();
    let is_placed = |station: &Value| !station["lat"].is_null() || !station["station_area"].is_null();
    let stations = stations.filter(|stations| stations.is_empty() || stations.iter().any(is_placed));
    let stations =
        stations.ok_or_else(|| Error::in_file(&file, format!("no station has a position, so this is not {WANTED}")))?;
    let mut places = Vec::new();
    for (station, number) in stations.iter().zip(1..) {
        match position(station) {
            Some(point) => {
                let listing = text(&station["station_id"]).map(|id| (system, id));
                places.push(Place { point, name: name(station), hours: String::new(), kinds: Vec::new(), listing });
            }
            None => notes.reject("rental stations without a position", || {
                let cause = format!("station {number}, {:?}, has no position", name(station));
                Error::in_file(&file, format!("{cause}; give lat and lon in degrees"))
            })?,
        }
    }
    notes.read(format!("{file}: {} rental stations", places.len()));
    Ok(places)
}
