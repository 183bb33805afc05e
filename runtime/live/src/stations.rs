//! GBFS's `station_status.json`, versions 1 to 3.

use super::Snapshot;
use alloc::{
    collections::BTreeMap,
    format,
    string::{String, ToString},
    vec::Vec,
};
use serde::Deserialize;
use wayword_engine::{
    Error,
    error::bad_snapshot,
    live::{LiveSummary, Rental},
    time::Zone,
    view::View,
};
use wayword_formats::{OtherVehicles, PlaceId, RentalStations};

/// Feeds disagree on the JSON types of numbers, flags and ids, so each is accepted in any of these types.
#[derive(Deserialize)]
#[serde(untagged)]
enum Scalar {
    Flag(bool),
    Whole(i64),
    Number(f64),
    Text(String),
}

impl Scalar {
    /// Whether it is true, or a count above 0.
    fn is_positive(&self) -> Option<bool> {
        match self {
            Self::Flag(flag) => Some(*flag),
            Self::Whole(count) => Some(*count > 0),
            Self::Number(count) => Some(*count > 0.0),
            Self::Text(text) => text.trim().parse().ok().or(text.trim().parse::<i64>().ok().map(|count| count > 0)),
        }
    }

    fn into_text(self) -> Option<String> {
        match self {
            Self::Whole(number) => Some(number.to_string()),
            Self::Text(text) => Some(text.trim().into()),
            Self::Flag(_) | Self::Number(_) => None,
        }
    }
}

#[derive(Deserialize)]
struct File {
    last_updated: Option<Scalar>,
    data: Data,
}

#[derive(Deserialize)]
struct Data {
    stations: Vec<Row>,
}

#[derive(Deserialize)]
struct Row {
    station_id: Option<Scalar>,
    num_bikes_available: Option<Scalar>,
    num_vehicles_available: Option<Scalar>,
    num_docks_available: Option<Scalar>,
    is_installed: Option<Scalar>,
    is_renting: Option<Scalar>,
    is_returning: Option<Scalar>,
    vehicle_types_available: Option<Vec<Count>>,
    vehicle_docks_available: Option<Vec<Count>>,
}

/// So many vehicles of one type, or so many docks for some types.
#[derive(Deserialize)]
struct Count {
    vehicle_type_id: Option<Scalar>,
    vehicle_type_ids: Option<Vec<Scalar>>,
    count: Option<Scalar>,
}

/// The vehicle types of which there is any, or `None` if the station does not tell them apart.
fn available(counts: Option<Vec<Count>>) -> Option<Vec<String>> {
    let counts = counts.filter(|counts| !counts.is_empty())?;
    let positive = counts.into_iter().filter(|row| row.count.as_ref().and_then(Scalar::is_positive) != Some(false));
    let ids = positive.flat_map(|row| row.vehicle_type_id.into_iter().chain(row.vehicle_type_ids.unwrap_or_default()));
    Some(ids.filter_map(Scalar::into_text).collect())
}

#[derive(Clone, PartialEq, Eq)]
struct Station {
    id: Option<String>,
    lends: bool,
    takes_back: bool,
    /// The vehicle types that stand there, and those that have a free dock.
    types: [Option<Vec<String>>; 2],
}

#[derive(Clone, PartialEq, Eq)]
pub struct StationStatus {
    /// In Unix seconds.
    pub time: Option<i64>,
    stations: Vec<Station>,
}

impl Row {
    /// A missing field closes nothing, since a station without docks has no count of them, for example.
    fn into_station(self) -> Station {
        let allows = |value: &Option<Scalar>| value.as_ref().and_then(Scalar::is_positive) != Some(false);
        Station {
            lends: [&self.is_installed, &self.is_renting, &self.num_bikes_available, &self.num_vehicles_available]
                .into_iter()
                .all(allows),
            takes_back: [&self.is_installed, &self.is_returning, &self.num_docks_available].into_iter().all(allows),
            types: [self.vehicle_types_available, self.vehicle_docks_available].map(available),
            id: self.station_id.and_then(Scalar::into_text),
        }
    }
}

/// Version 3 writes a date and a time.
fn unix_seconds(text: &str) -> Option<i64> {
    let zone = Zone::UTC;
    text.parse().ok().or_else(|| zone.read(text, zone.at(0)).ok().map(|time| time.unix_millis() / 1000))
}

impl StationStatus {
    pub fn read(json: &[u8]) -> Result<Self, Error> {
        const REMEDY: &str = "give station_status.json, or GTFS-Realtime as protocol buffers";
        // The reader's own message may quote the file, and an error page may quote a key.
        let file: File = serde_json::from_slice(json).map_err(|fault| {
            if fault.is_eof() {
                return bad_snapshot("this JSON is cut short; fetch it again");
            }
            bad_snapshot(format!(
                "line {} column {}: this JSON is no GBFS station status; {REMEDY}",
                fault.line(),
                fault.column()
            ))
        })?;
        let says_anything = |row: &Row| {
            [&row.num_bikes_available, &row.num_vehicles_available, &row.is_renting].iter().any(|value| value.is_some())
        };
        if !file.data.stations.is_empty() && !file.data.stations.iter().any(says_anything) {
            return Err(bad_snapshot(format!("no station in it says what is available; {REMEDY}")));
        }
        let time = file.last_updated.and_then(Scalar::into_text).and_then(|text| unix_seconds(&text));
        Ok(Self { time, stations: file.data.stations.into_iter().map(Row::into_station).collect() })
    }

    /// Notes what each station allows.
    pub fn apply(
        &self,
        snapshot: &Snapshot,
        view: &View<'_>,
        allowed: &mut BTreeMap<(PlaceId, Rental), bool>,
        summary: &mut LiveSummary,
    ) -> Result<(), Error> {
        let no_ids = "the blob has no ids of rental stations; build it again with this version and --gbfs";
        let section = view.section::<RentalStations>(0)?.ok_or_else(|| bad_snapshot(no_ids))?;
        let system = snapshot.feed_among(section.labels.iter())?;
        let others = view.section::<OtherVehicles>(0)?;
        let is_bike = |id: &String| {
            others.is_none_or(|others| others.ids.find(id).all(|other| others.systems.at(other) != system))
        };
        for station in &self.stations {
            let [has_bike, has_dock] =
                station.types.each_ref().map(|types| types.as_ref().is_none_or(|types| types.iter().any(is_bike)));
            let listed =
                station.id.iter().flat_map(|id| section.ids.find(id)).map(|position| section.stations.at(position));
            let mut places = listed.filter(|listed| listed.system == system).map(|listed| listed.place).peekable();
            if places.peek().is_some() {
                summary.stations += 1;
            } else {
                summary.unmatched += 1;
            }
            for place in places {
                allowed.insert((place, Rental::Taking), station.lends && has_bike);
                allowed.insert((place, Rental::Returning), station.takes_back && has_dock);
            }
        }
        Ok(())
    }
}
