//! `frequencies.txt`: a trip runs at `start_time` and every headway after it, before `end_time`.

use super::{Files, Header, Keyed, Trip, readable, time};
use crate::{Error, report::Notes, tables::Row};

/// Mexico City's whole network has under a million.
const MAX_RUNS: usize = 10_000_000;

pub(super) fn read(files: &mut Files, trips: &mut Keyed<Trip>, notes: &mut Notes) -> Result<(), Error> {
    const COLUMNS: [&str; 4] = ["trip_id", "start_time", "end_time", "headway_secs"];
    let Some(mut table) = files.optional("frequencies.txt", Header::with(&[&COLUMNS]))? else { return Ok(()) };
    let [trip, start, end, headway] = table.fields(COLUMNS)?;
    let mut total = 0;
    let mut templates = Vec::new();
    let values = |row: &Row<'_>| -> Result<[u32; 3], Error> {
        let required = |field| time(row, field)?.ok_or_else(|| row.invalid(field, "a time; write 08:15:00"));
        Ok([required(start)?, required(end)?, row.whole(headway)?.unwrap_or(0)])
    };
    while let Some(row) = table.row()? {
        let Some(trip) = trips.follow(&row, trip, notes)? else { continue };
        templates.push(trip);
        let Some([start, end, headway]) = readable(values(&row), notes)? else { continue };
        if headway == 0 || end <= start {
            notes.reject("frequencies that give no run", || {
                row.error("the headway is 0, or end_time is not after start_time")
            })?;
            continue;
        }
        let runs = (start..end).step_by(headway as usize);
        total += runs.len();
        if total > MAX_RUNS {
            return Err(row.error(format!(
                "the frequencies pass the limit of {MAX_RUNS} runs; check that headway_secs is in seconds"
            )));
        }
        let trip = &mut trips.rows[trip];
        match trip.lead {
            Some(lead) => trip.runs.extend(runs.map(|start| start + lead)),
            None if trip.calls.is_empty() => {}
            None => notes.reject("frequencies that give no run", || {
                row.error("the trip's first call cannot be read; mend stop_times.txt")
            })?,
        }
    }
    templates.sort_unstable();
    templates.dedup();
    for template in templates {
        let trip = &mut trips.rows[template];
        trip.runs.sort_unstable();
        trip.runs.dedup();
        // A template's own times only give the gaps between its stops.
        if trip.runs.is_empty() {
            trip.calls.clear();
        }
    }
    Ok(())
}
