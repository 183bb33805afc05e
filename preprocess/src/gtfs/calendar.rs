//! `calendar.txt` and `calendar_dates.txt`. A feed needs only one of them.

use super::{Files, Header, Keyed, Tally, flag};
use crate::{
    Error,
    report::Notes,
    tables::{Field, Row},
};
use std::{collections::BTreeMap, ops::RangeInclusive};
use wayword_engine::{
    Date,
    time::{date_of, days_of},
};

/// 1970 to 2099, in days. Feeds write years such as 9999 for "until further notice".
const DAYS: RangeInclusive<i32> = 0..=47_481;
const UNREADABLE_SERVICE: &str = "has no calendar row that can be read; mend it";
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Default)]
pub struct Service {
    /// Ranges of days with their weekdays, Monday first. There may be several, since some feeds repeat a service.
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
        let last = days.clone().rfind(|&day| self.runs(day))?;
        Some((date_of(first), date_of(last)))
    }
}

fn day(row: &Row<'_>, field: Field) -> Result<i32, Error> {
    row.text(field).parse().map(days_of).map_err(|fault| row.error(format!("{} {fault}", field.name)))
}

fn week(row: &Row<'_>, weekdays: [Field; 7]) -> Result<[bool; 7], Error> {
    let mut week = [false; 7];
    for (runs, field) in week.iter_mut().zip(weekdays) {
        *runs = flag(row, field)?;
    }
    Ok(week)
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
        let values = |row: &Row<'_>| -> Result<_, Error> {
            row.required(id)?;
            Ok((week(row, weekdays)?, day(row, start)?..=day(row, end)?))
        };
        let mut tally = Tally::default();
        while let Some(row) = table.row()? {
            let Some((week, days)) = tally.take(values(&row), notes)? else {
                services.unusable.insert(row.text(id).into(), UNREADABLE_SERVICE);
                continue;
            };
            if days.is_empty() {
                notes.reject("services that end before they start", || {
                    row.invalid(end, "on or after start_date; swap or mend the dates")
                })?;
            }
            let service = services.find_or_add(row.text(id), Service::default);
            services.rows[service].weeks.push((days, week));
        }
        tally.need_most()?;
    }
    if let Some(mut table) =
        files.optional("calendar_dates.txt", Header::with(&[&["service_id", "date", "exception_type"]]))?
    {
        let [id, date, kind] = table.fields(["service_id", "date", "exception_type"])?;
        let values = |row: &Row<'_>| -> Result<_, Error> {
            let Some(code @ (1 | 2)) = row.whole(kind)? else {
                return Err(row.invalid(kind, "an exception; write 1 to add the day or 2 to remove it"));
            };
            row.required(id)?;
            Ok((day(row, date)?, code == 1))
        };
        let is_the_only_calendar = services.rows.is_empty();
        let mut tally = Tally::default();
        while let Some(row) = table.row()? {
            let Some((day, adds)) = tally.take(values(&row), notes)? else {
                services.unusable.insert(row.text(id).into(), UNREADABLE_SERVICE);
                continue;
            };
            let service = services.find_or_add(row.text(id), Service::default);
            let is_added = services.rows[service].exceptions.entry(day).or_insert(adds);
            if *is_added != adds {
                // No trip is promised on a doubtful day.
                *is_added = false;
                notes.reject("days that are both added and removed", || {
                    row.error("an earlier row says the opposite of this service and date; remove one")
                })?;
            }
        }
        if is_the_only_calendar {
            tally.need_most()?;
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
