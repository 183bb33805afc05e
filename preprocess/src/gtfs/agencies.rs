//! `agency.txt`.

use super::{Files, Header};
use crate::{Error, report::Notes};
use jiff::tz::{TimeZone, TimeZoneDatabase};

pub const NOT_A_ZONE: &str = "a time zone; write one such as Europe/Rome";

pub struct Agency {
    pub id: String,
    pub name: String,
    pub url: String,
    pub phone: String,
    /// The zone of its trips' times.
    pub zone: TimeZone,
}

/// `TimeZone::get` prefers the machine's database as soon as any crate of the program enables it.
pub fn zone_named(name: &str) -> Option<TimeZone> {
    TimeZoneDatabase::bundled().get(name).ok()
}

/// Returns at least one agency.
pub(super) fn read(files: &mut Files, notes: &mut Notes) -> Result<Vec<Agency>, Error> {
    let mut table = files.required("agency.txt", Header::with(&[&["agency_timezone"]]))?;
    let [id, name, zone] = table.fields(["agency_id", "agency_name", "agency_timezone"])?;
    let [url, phone] = table.fields(["agency_url", "agency_phone"])?;
    let mut agencies: Vec<Agency> = Vec::new();
    while let Some(row) = table.row()? {
        let zone = match (zone_named(row.text(zone)), agencies.first()) {
            (Some(zone), _) => zone,
            (None, None) => return Err(row.invalid(zone, NOT_A_ZONE)),
            (None, Some(first)) => {
                notes.reject("time zones that cannot be read", || row.invalid(zone, NOT_A_ZONE))?;
                first.zone.clone()
            }
        };
        let [id, name, url, phone] = [id, name, url, phone].map(|field| row.text(field).into());
        agencies.push(Agency { id, name, url, phone, zone });
    }
    if agencies.is_empty() {
        return Err(Error::in_file(table.file(), "there is no agency; add one with its agency_timezone"));
    }
    Ok(agencies)
}
