//! `stops.txt`.

use super::{Files, Header, Keyed, code};
use crate::{Error, report::Notes};
use wayword_formats::Point;

#[derive(PartialEq)]
pub struct Stop {
    pub id: String,
    pub name: String,
    pub point: Point,
    pub is_station: bool,
    /// A platform's station.
    pub parent: Option<usize>,
}

pub(super) fn read(files: &mut Files, notes: &mut Notes) -> Result<Keyed<Stop>, Error> {
    let mut table = files.required("stops.txt", Header::with(&[&["stop_id", "stop_lat", "stop_lon"]]))?;
    let [id, name, lat, lon, kind, parent] =
        table.fields(["stop_id", "stop_name", "stop_lat", "stop_lon", "location_type", "parent_station"])?;
    let mut stops = Keyed::new();
    let mut parents = Vec::new();
    while let Some(row) = table.row()? {
        // Entrances, path nodes and boarding areas belong to `pathways.txt`, which is not read.
        let kind = code(&row, kind, 4, notes)?;
        if kind > 1 {
            stops.unusable.insert(row.text(id).into(), "is neither a stop nor a station; check its location_type");
            continue;
        }
        if row.text(lat).is_empty() && row.text(lon).is_empty() {
            stops.unusable.insert(row.text(id).into(), "has no coordinates; add them to stops.txt");
            notes.reject("stops without a position", || {
                row.error(format!("stop {:?} has no coordinates", row.text(id)))
            })?;
            continue;
        }
        let name = Some(row.text(name)).filter(|name| !name.is_empty()).unwrap_or(row.text(id)).into();
        let stop =
            Stop { id: row.text(id).into(), name, point: row.point(lat, lon)?, is_station: kind == 1, parent: None };
        let position = stops.rows.len();
        stops.insert(&row, id, stop, notes)?;
        if stops.rows.len() > position && kind == 0 && !row.text(parent).is_empty() {
            parents.push((position, row.text(parent).to_owned(), row.line));
        }
    }
    for (stop, parent, line) in parents {
        match stops.find(&parent) {
            Some(station) => stops.rows[stop].parent = (station != stop).then_some(station),
            None => notes.reject("parent stations that the feed lacks", || {
                Error::at_line(table.file(), line, stops.lack("parent_station", &parent))
            })?,
        }
    }
    Ok(stops)
}
