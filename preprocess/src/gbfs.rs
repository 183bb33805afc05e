//! Rental stations from GBFS, versions 1 to 3: `station_information.json`, with any `vehicle_types.json`.

use crate::{
    Error, input,
    places::Place,
    report::Notes,
    spatial::{in_space, mean},
};
use rstar::{RTree, primitives::GeomWithData};
use serde_json::Value;
use std::path::{Path, PathBuf};
use wayword_formats::Point;

const WANTED: &str = "GBFS; give the feed's station_information.json";
const BIKES: [&str; 2] = ["bicycle", "cargo_bicycle"];

/// One operator's stations. A bike goes back to the system that it came from.
pub struct System {
    pub label: String,
    /// The ids of its vehicle types that are no bikes.
    pub other_vehicles: Vec<String>,
    lends_bikes: bool,
}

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

fn json_in(path: &Path) -> Result<Value, Error> {
    serde_json::from_str(&input::read_text(path, WANTED)?).map_err(|fault| {
        Error::at_line(path.display(), fault.line() as u64, format!("{fault}, so this is not {WANTED}"))
    })
}

fn vehicle_types(json: &Value) -> Option<&Vec<Value>> {
    json["data"]["vehicle_types"].as_array()
}

impl System {
    fn new(label: String, types: &[Value]) -> Self {
        let is_bike = |kind: &&Value| kind["form_factor"].as_str().is_none_or(|form| BIKES.contains(&form));
        let (bikes, others): (Vec<_>, Vec<_>) = types.iter().partition(is_bike);
        let other_vehicles = others.iter().filter_map(|kind| text(&kind["vehicle_type_id"])).collect();
        Self { label, other_vehicles, lends_bikes: !bikes.is_empty() || others.is_empty() }
    }

    /// False if a station has room only for other vehicles. Version 2 counts that room in objects, and 3 in lists.
    fn has_room_for_bikes(&self, station: &Value) -> bool {
        let mut admitted = Vec::new();
        for key in ["vehicle_capacity", "vehicle_type_capacity"] {
            let counts = station[key].as_object().into_iter().flatten();
            admitted.extend(counts.filter(|(_, count)| **count != 0).map(|(id, _)| id.clone()));
        }
        for key in ["vehicle_types_capacity", "vehicle_docks_capacity"] {
            let rooms = station[key].as_array().into_iter().flatten().filter(|room| room["count"] != 0);
            admitted.extend(rooms.filter_map(|room| room["vehicle_type_ids"].as_array()).flatten().filter_map(text));
        }
        self.lends_bikes && (admitted.is_empty() || admitted.iter().any(|id| !self.other_vehicles.contains(id)))
    }
}

/// Adds the stations of each system. Its vehicle types are the file that follows its own, or else lie beside that.
pub fn read(paths: &[PathBuf], stations: &mut Vec<Place>, notes: &mut Notes) -> Result<Vec<System>, Error> {
    let files = paths.iter().map(|path| Ok((path, json_in(path)?))).collect::<Result<Vec<_>, Error>>()?;
    let mut files = files.into_iter().peekable();
    let mut systems: Vec<System> = Vec::new();
    while let Some((path, json)) = files.next() {
        if vehicle_types(&json).is_some() {
            let remedy = "these are vehicle types; give them right after their system's station_information.json";
            return Err(Error::in_file(path.display(), remedy));
        }
        let beside = path.with_file_name("vehicle_types.json");
        let types = match files.next_if(|(_, next)| vehicle_types(next).is_some()) {
            Some((_, types)) => types,
            None if path.ends_with("station_information.json") && beside.is_file() => json_in(&beside)?,
            None => Value::Null,
        };
        let label = input::label(path, systems.iter().map(|system| system.label.as_str()));
        let system = System::new(label, vehicle_types(&types).map_or(&[], Vec::as_slice));
        stations.extend(stations_in(&json, path, (systems.len() as u32, &system), notes)?);
        systems.push(system);
    }
    Ok(systems)
}

fn stations_in(
    json: &Value,
    path: &Path,
    (number, system): (u32, &System),
    notes: &mut Notes,
) -> Result<Vec<Place>, Error> {
    let file = path.display();
    let stations = json["data"]["stations"].as_array();
    let is_placed = |station: &Value| !station["lat"].is_null() || !station["station_area"].is_null();
    let stations = stations.filter(|stations| stations.is_empty() || stations.iter().any(is_placed));
    let stations =
        stations.ok_or_else(|| Error::in_file(&file, format!("no station has a position, so this is not {WANTED}")))?;
    let mut places = Vec::new();
    for (station, row) in stations.iter().zip(1..) {
        match position(station) {
            _ if !system.has_room_for_bikes(station) => {
                notes.skip("rental stations that lend no bikes", || format!("{file}: {:?}", name(station)));
            }
            Some(point) => {
                let listing = text(&station["station_id"]).map(|id| (number, id));
                places.push(Place { point, name: name(station), hours: String::new(), kinds: Vec::new(), listing });
            }
            None => notes.reject("rental stations without a position", || {
                let cause = format!("station {row}, {:?}, has no position", name(station));
                Error::in_file(&file, format!("{cause}; give lat and lon in degrees"))
            })?,
        }
    }
    notes.read(format!("{file}: {} rental stations", places.len()));
    Ok(places)
}
