//! `stops.txt`.

use super::{
    Files, Header, Keyed, Tally,
    agencies::{NOT_A_ZONE, zone_named},
    code,
};
use crate::{
    Error,
    report::Notes,
    tables::{Field, Row},
};
use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;
use wayword_formats::Point;

/// By `location_type`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StopKind {
    Platform,
    Station,
    Entrance,
    /// Where pathways meet.
    Node,
    /// A part of a platform.
    BoardingArea,
}

impl StopKind {
    const ALL: [Self; 5] = [Self::Platform, Self::Station, Self::Entrance, Self::Node, Self::BoardingArea];

    /// Whether a trip or a rule for changes may name it.
    pub fn takes_calls(self) -> bool {
        self <= Self::Station
    }
}

#[derive(PartialEq)]
pub struct Stop {
    pub id: String,
    pub name: String,
    /// What its sign calls it.
    pub code: String,
    pub translations: Vec<String>,
    pub point: Point,
    /// If this is false, `point` only serves to draw and measure rides and pathways.
    pub has_position: bool,
    pub kind: StopKind,
    /// Its station, or a boarding area's platform.
    pub parent: Option<usize>,
    /// Whether a wheelchair can get on and off or in and out here, if the stop or its station says.
    pub is_accessible: Option<bool>,
    /// Whether a platform is reached straight from the street and not through its station, if `stop_access` says.
    pub has_street_access: Option<bool>,
    pub platform_code: String,
    pub fare_zone: String,
    /// The local time zone, if the stop or its station states one.
    pub zone: Option<TimeZone>,
}

pub(super) struct StopTable {
    /// Holds all rows, but finds by id only those that take calls. `others` finds the rest.
    pub keyed: Keyed<Stop>,
    others: FxHashMap<Box<str>, usize>,
}

/// A row with its `parent_station`, which may come later in the table.
struct Child {
    position: usize,
    parent: String,
    line: u64,
}

impl StopTable {
    /// Finds a location of any kind.
    pub fn find_any(&self, row: &Row<'_>, field: Field) -> Result<usize, Error> {
        let id = row.text(field);
        let found = self.keyed.find(id).or_else(|| self.others.get(id).copied());
        found.ok_or_else(|| row.error(self.keyed.lack(field.name, id)))
    }

    fn add_other(&mut self, stop: Stop) {
        self.others.entry(stop.id.as_str().into()).or_insert_with(|| {
            self.keyed.rows.push(stop);
            self.keyed.rows.len() - 1
        });
    }

    fn link_parents(&mut self, children: Vec<Child>, file: &str, notes: &mut Notes) -> Result<(), Error> {
        let stops = &mut self.keyed;
        for Child { position, parent, line } in children {
            let lack = || Error::at_line(file, line, stops.lack("parent_station", &parent));
            const REASON: &str = "parent stations that the feed lacks";
            match stops.find(&parent) {
                Some(station) => stops.rows[position].parent = (station != position).then_some(station),
                None if stops.rows[position].kind.takes_calls() => notes.reject(REASON, lack)?,
                None => notes.skip(REASON, || lack().to_string()),
            }
        }
        Ok(())
    }

    /// A location inherits from its parent what it does not state. GTFS lets a station's zone overrule its platforms'.
    fn inherit(&mut self) {
        let stops = &mut self.keyed.rows;
        let somewhere = stops.iter().find(|stop| stop.has_position).map(|stop| stop.point).unwrap_or_default();
        stops.iter_mut().filter(|stop| !stop.has_position).for_each(|stop| stop.point = somewhere);
        self.others.retain(|_, &mut stop| stops[stop].has_position || stops[stop].parent.is_some());
        for stop in 0..stops.len() {
            let Some(parent) = stops[stop].parent else { continue };
            stops[stop].is_accessible = stops[stop].is_accessible.or(stops[parent].is_accessible);
            stops[stop].zone = stops[parent].zone.clone().or(stops[stop].zone.take());
            if !stops[stop].has_position {
                stops[stop].point = stops[parent].point;
            }
        }
    }
}

/// `stop_access`, for which a blank is not 0. A fault in it is only counted, since the station's pathways still tell the way.
fn has_street_access(row: &Row<'_>, field: Field, notes: &mut Notes) -> Option<bool> {
    let code = row.whole(field).unwrap_or(Some(u32::MAX))?;
    if code > 1 {
        notes.skip(super::UNDEFINED_CODES, || row.invalid(field, "a code; write 0 or 1").to_string());
    }
    (code <= 1).then_some(code == 1)
}

fn zone_of(row: &Row<'_>, field: Field, notes: &mut Notes) -> Option<TimeZone> {
    let name = Some(row.text(field)).filter(|name| !name.is_empty())?;
    let zone = zone_named(name);
    if zone.is_none() {
        notes.skip("time zones of stops that cannot be read", || row.invalid(field, NOT_A_ZONE).to_string());
    }
    zone
}

pub(super) fn read(files: &mut Files, notes: &mut Notes) -> Result<StopTable, Error> {
    let mut table = files.required("stops.txt", Header::with(&[&["stop_id", "stop_lat", "stop_lon"]]))?;
    let [id, name, lat, lon, kind, parent] =
        table.fields(["stop_id", "stop_name", "stop_lat", "stop_lon", "location_type", "parent_station"])?;
    let [wheelchair, access, platform, zone] =
        table.fields(["wheelchair_boarding", "stop_access", "platform_code", "stop_timezone"])?;
    let [fare_zone, stop_code] = table.fields(["zone_id", "stop_code"])?;
    let mut stops = StopTable { keyed: Keyed::new(), others: FxHashMap::default() };
    let mut children = Vec::new();
    let mut tally = Tally::default();
    while let Some(row) = table.row()? {
        let mut unusable = |cause| stops.keyed.unusable.insert(row.text(id).into(), cause);
        let kind = StopKind::ALL.get(code(&row, kind, 4, notes)? as usize).copied();
        if !kind.is_some_and(StopKind::takes_calls) {
            unusable("is neither a stop nor a station; check its location_type");
        }
        let Some(kind) = kind else { continue };
        let point = if !kind.takes_calls() {
            row.point(lat, lon).ok()
        } else if row.text(lat).is_empty() && row.text(lon).is_empty() {
            unusable("has no coordinates; add them to stops.txt");
            notes.reject("stops without a position", || {
                row.error(format!("stop {:?} has no coordinates", row.text(id)))
            })?;
            continue;
        } else if let Some(point) = tally.take(row.point(lat, lon), notes)? {
            Some(point)
        } else {
            unusable("has no position that can be read; mend stops.txt");
            continue;
        };
        let boarding = code(&row, wheelchair, 2, notes)?;
        let stop = Stop {
            id: row.text(id).into(),
            name: Some(row.text(name)).filter(|name| !name.is_empty()).unwrap_or(row.text(id)).into(),
            code: row.text(stop_code).into(),
            translations: Vec::new(),
            point: point.unwrap_or_default(),
            has_position: point.is_some(),
            kind,
            parent: None,
            is_accessible: matches!(boarding, 1 | 2).then_some(boarding == 1),
            has_street_access: has_street_access(&row, access, notes),
            platform_code: row.text(platform).into(),
            fare_zone: row.text(fare_zone).into(),
            zone: zone_of(&row, zone, notes),
        };
        let position = stops.keyed.rows.len();
        if kind.takes_calls() {
            stops.keyed.insert(&row, id, stop, notes)?
        } else {
            stops.add_other(stop)
        }
        if stops.keyed.rows.len() > position && kind != StopKind::Station && !row.text(parent).is_empty() {
            children.push(Child { position, parent: row.text(parent).into(), line: row.line });
        }
    }
    tally.need_most()?;
    stops.link_parents(children, table.file(), notes)?;
    stops.inherit();
    Ok(stops)
}
