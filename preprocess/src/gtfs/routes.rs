//! `routes.txt`, and the vehicle that each route type means.

use super::{Agency, Files, Header, Keyed, Tally};
use crate::{
    Error,
    report::Notes,
    tables::{Field, Row},
};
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
    pub id: String,
    /// The short name, or else the long one, or else the id.
    pub name: String,
    pub short_name: String,
    pub long_name: String,
    pub network: String,
    pub kind: u32,
    pub vehicle: &'static [&'static str],
    pub agency: usize,
    /// The colours of the line and of text on it, as `0xRRGGBB`.
    pub colors: [Option<u32>; 2],
}

fn color(row: &Row<'_>, field: Field, notes: &mut Notes) -> Option<u32> {
    let digits = row.text(field).trim_start_matches('#');
    let is_color = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    if !is_color && !digits.is_empty() {
        notes.skip("colours that cannot be read", || {
            row.invalid(field, "a colour; write one such as 00A0E0").to_string()
        });
    }
    u32::from_str_radix(digits, 16).ok().filter(|_| is_color)
}

/// The first agency, unless the row names another.
fn agency_of(row: &Row<'_>, field: Field, agencies: &[Agency], notes: &mut Notes) -> usize {
    let found = agencies.iter().position(|agency| agency.id == row.text(field));
    if found.is_none() && agencies.len() > 1 {
        notes.skip("agencies that the feed lacks", || {
            row.invalid(field, "an id in agency.txt; the first is taken").to_string()
        });
    }
    found.unwrap_or(0)
}

pub(super) fn read(files: &mut Files, agencies: &[Agency], notes: &mut Notes) -> Result<Keyed<Route>, Error> {
    let mut table = files.required("routes.txt", Header::with(&[&["route_id", "route_type"]]))?;
    let [id, short, long, kind] = table.fields(["route_id", "route_short_name", "route_long_name", "route_type"])?;
    let [agency, line_color, text_color] = table.fields(["agency_id", "route_color", "route_text_color"])?;
    let [network] = table.fields(["network_id"])?;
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
        let route = Route {
            id: row.text(id).into(),
            name: name.unwrap_or("").into(),
            short_name: row.text(short).into(),
            long_name: row.text(long).into(),
            network: row.text(network).into(),
            kind: code,
            vehicle,
            agency: agency_of(&row, agency, agencies, notes),
            colors: [line_color, text_color].map(|field| color(&row, field, notes)),
        };
        routes.insert(&row, id, route, notes)?;
    }
    tally.need_most()?;
    Ok(routes)
}
