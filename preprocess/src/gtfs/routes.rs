//! `routes.txt`, and the vehicle that each route type means.

use super::{Files, Header, Keyed, Tally};
use crate::{Error, report::Notes};
use std::ops::RangeInclusive;

/// The basic types, then the extended ones. The first tag is the vehicle; a second one narrows it.
#[rustfmt::skip]
pub const VEHICLE_TAGS: [(RangeInclusive<u32>, &[&str]); 25] = [
    (0..=0,       &["tram"]),
    (1..=1,       &["metro"]),
    (2..=2,       &["rail"]),
    (3..=3,       &["bus"]),
    (4..=4,       &["ferry"]),
    (5..=5,       &["tram", "cable_tram"]),
    (6..=6,       &["gondola"]),
    (7..=7,       &["funicular"]),
    (11..=11,     &["bus", "trolleybus"]),
    (12..=12,     &["metro", "monorail"]),
    (100..=199,   &["rail"]),
    (200..=299,   &["bus", "coach"]),
    (300..=399,   &["rail"]),
    (405..=405,   &["metro", "monorail"]),
    (400..=699,   &["metro"]),
    (700..=799,   &["bus"]),
    (800..=899,   &["bus", "trolleybus"]),
    (900..=999,   &["tram"]),
    (1000..=1099, &["ferry"]),
    (1100..=1199, &["air"]),
    (1200..=1299, &["ferry"]),
    (1300..=1399, &["gondola"]),
    (1400..=1499, &["funicular"]),
    (1500..=1599, &["taxi"]),
    (0..=u32::MAX, &["other"]),
];

#[derive(PartialEq)]
pub struct Route {
    /// The short name, or else the long one, or else the id.
    pub name: String,
    pub vehicle: &'static [&'static str],
}

pub(super) fn read(files: &mut Files, notes: &mut Notes) -> Result<Keyed<Route>, Error> {
    let mut table = files.required("routes.txt", Header::with(&[&["route_id", "route_type"]]))?;
    let [id, short, long, kind] = table.fields(["route_id", "route_short_name", "route_long_name", "route_type"])?;
    let mut routes = Keyed::new();
    let mut tally = Tally::default();
    while let Some(row) = table.row()? {
        let code = row.whole(kind).ok().flatten().ok_or_else(|| row.invalid(kind, "a route type; write 3 for a bus"));
        let Some(code) = tally.take(code, notes)? else {
            routes.unusable.insert(row.text(id).into(), "has no route_type that can be read; mend routes.txt");
            continue;
        };
        let vehicle = VEHICLE_TAGS.iter().find(|(codes, _)| codes.contains(&code)).map_or(&[][..], |&(_, tags)| tags);
        let name = [short, long, id].map(|field| row.text(field)).into_iter().find(|name| !name.is_empty());
        routes.insert(&row, id, Route { name: name.unwrap_or("").into(), vehicle }, notes)?;
    }
    tally.need_most()?;
    Ok(routes)
}
