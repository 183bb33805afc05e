//! `stops.txt`.

use super::{Files, Header, Keyed, Tally, code};
use crate::{
    Error,
    report::Notes,
    tables::{Field, Row},
};
use wayword_formats::Point;

#[derive(PartialEq)]
pub struct Stop {
    pub id: String,
    pub name: String,
    pub point: Point,
    /// Without one, its point only serves to draw and measure rides.
    pub has_position: bool,
    pub is_station: bool,
    /// A platform's station.
    pub parent: Option<usize>,
    /// Whether a wheelchair can get on and off here, if the stop or its station says.
    pub is_accessible: Option<bool>,
}

/// `wheelchair_boarding`.
fn is_accessible(row: &Row<'_>, field: Field, notes: &mut Notes) -> Result<Option<bool>, Error> {
    let code = code(row, field, 2, notes)?;
    Ok(matches!(code, 1 | 2).then_some(code == 1))
}

/// A platform that does not say whether it is accessible is as its station says.
fn inherit_accessibility(stops: &mut [Stop]) {
    for stop in 0..stops.len() {
        let inherited = stops[stop].parent.and_then(|station| stops[station].is_accessible);
        stops[stop].is_accessible = stops[stop].is_accessible.or(inherited);
    }
}

pub(super) fn read(files: &mut Files, notes: &mut Notes) -> Result<Keyed<Stop>, Error> {
    let mut table = files.required("stops.txt", Header::with(&[&["stop_id", "stop_lat", "stop_lon"]]))?;
    let [id, name, lat, lon, kind, parent] =
        table.fields(["stop_id", "stop_name", "stop_lat", "stop_lon", "location_type", "parent_station"])?;
    let [wheelchair] = table.fields(["wheelchair_boarding"])?;
    let mut stops = Keyed::new();
    let mut parents = Vec::new();
    let mut tally = Tally::default();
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
        let Some(point) = tally.take(row.point(lat, lon), notes)? else {
            stops.unusable.insert(row.text(id).into(), "has no position that can be read; mend stops.txt");
            continue;
        };
        let name = Some(row.text(name)).filter(|name| !name.is_empty()).unwrap_or(row.text(id)).into();
        let stop = Stop {
            id: row.text(id).into(),
            name,
            point,
            has_position: true,
            is_station: kind == 1,
            parent: None,
            is_accessible: is_accessible(&row, wheelchair, notes)?,
        };
        let position = stops.rows.len();
        stops.insert(&row, id, stop, notes)?;
        if stops.rows.len() > position && kind == 0 && !row.text(parent).is_empty() {
            parents.push((position, row.text(parent).to_owned(), row.line));
        }
    }
    tally.need_most()?;
    for (stop, parent, line) in parents {
        match stops.find(&parent) {
            Some(station) => stops.rows[stop].parent = (station != stop).then_some(station),
            None => notes.reject("parent stations that the feed lacks", || {
                Error::at_line(table.file(), line, stops.lack("parent_station", &parent))
            })?,
        }
    }
    inherit_accessibility(&mut stops.rows);
    Ok(stops)
}
