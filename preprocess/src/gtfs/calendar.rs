//! `calendar.txt` and `calendar_dates.txt`. A feed needs only one of them.

use super::{Files, Header, Keyed};
use crate::{
    Error,
    report::Notes,
    tables::{Field, Row},
};
use std::{collections::BTreeMap, ops::RangeInclusive};
use wayword_runtime::Date;

/// 1970 to 2099, in days. Feeds write years such as 9999 for "until further notice".
const DAYS: RangeInclusive<i32> = 0..=47_481;
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Default)]
pub struct Service {
    /// Some feeds repeat a service, so there may be several. Monday comes first.
    weeks: Vec<(RangeInclusive<i32>, [bool; 7])>,
    /// Whether the service is added on a day, or removed.
    exceptions: BTreeMap<i32, bool>,
}

impl Service {
    /// `day` counts from 1 January 1970, a Thursday.
    pub fn runs(&self, day: i32) -> bool {
        match self.exceptions.get(&day) {
            Some(&is_added) => is_added,
            None => self.weeks.iter().any(|(days, week)| days.contains(&day) && week[(day + 3).rem_euclid(7) as usize]),
        }
    }

    /// Its first and last day.
    pub fn span(&self) -> Option<(Date, Date)> {
        let weekly = self.weeks.iter().flat_map(|(days, _)| [*days.start(), *days.end()]);
        let named = weekly.chain(self.exceptions.keys().copied());
        let days = named.clone().min()?.max(*DAYS.start())..=named.max()?.min(*DAYS.end());
        let first = days.clone().find(|&day| self.runs(day))?;
        let last = { days }.rfind(|&day| self.runs(day))?;
        Some((Date::from_days(first), Date::from_days(last)))
    }
}

fn day(row: &Row<'_>, field: Field) -> Result<i32, Error> {
    row.text(field).parse().map(Date::days).map_err(|fault| row.error(format!("{} {fault}", field.name)))
}

fn service<'a>(services: &'a mut Keyed<Service>, id: &str) -> &'a mut Service {
    let position = services.find(id).unwrap_or_else(|| services.add(id, Service::default()));
    &mut services.rows[position]
}

pub(super) fn read(files: &mut Files, notes: &mut Notes) -> Result<Keyed<Service>, Error> {
    #[rustfmt::skip]
    const WEEKLY: Header = Header::with(&[&[
        "service_id", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
        "start_date", "end_date",
    ]]);
    let mut services = Keyed::new();
    if let Some(mut table) = files.optional("calendar.txt", WEEKLY)? {
        let [id, start, end] = table.fields(["service_id", "start_date", "end_date"])?;
        let weekdays = table.fields(WEEKDAYS)?;
        while let Some(row) = table.row()? {
            let mut week = [false; 7];
            for (runs, field) in week.iter_mut().zip(weekdays) {
                *runs = match row.whole(field)? {
                    Some(2..) => return Err(row.invalid(field, "a yes or no; write 1 or 0")),
                    flag => flag == Some(1),
                };
            }
            let days = day(&row, start)?..=day(&row, end)?;
            if days.is_empty() {
                notes.reject("services that end before they start", || {
                    row.invalid(end, "on or after start_date; swap or mend the dates")
                })?;
            }
            service(&mut services, row.required(id)?).weeks.push((days, week));
        }
    }
    if let Some(mut table) =
        files.optional("calendar_dates.txt", Header::with(&[&["service_id", "date", "exception_type"]]))?
    {
        let [id, date, kind] = table.fields(["service_id", "date", "exception_type"])?;
        while let Some(row) = table.row()? {
            let Some(kind @ (1 | 2)) = row.whole(kind)? else {
                return Err(row.invalid(kind, "an exception; write 1 to add the day or 2 to remove it"));
            };
            let exceptions = &mut service(&mut services, row.required(id)?).exceptions;
            let is_added = exceptions.entry(day(&row, date)?).or_insert(kind == 1);
            if *is_added != (kind == 1) {
                // No trip is promised on a doubtful day.
                *is_added = false;
                notes.reject("days that are both added and removed", || {
                    row.error("an earlier row says the opposite of this service and date; remove one")
                })?;
            }
        }
    }
    if services.rows.is_empty() {
        return Err(Error::in_file(
            files.name_of("calendar.txt"),
            "neither this nor calendar_dates.txt has a service; add one",
        ));
    }
    Ok(services)
}
