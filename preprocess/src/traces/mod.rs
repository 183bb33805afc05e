//! Recorded traces for map matching, from GPX or a table.

mod gpx;
mod times;

use crate::{
    Error, input,
    tables::{Field, Header, Row, Table},
};
use rustc_hash::FxHashMap;
use std::{io::BufRead, path::Path};
use times::{DAY, Form, Reading};
use wayword_engine::Fix;

#[derive(Default)]
pub struct Trace {
    pub name: String,
    pub fixes: Vec<Fix>,
    /// Where each fix stood among the rows of a table. Empty for GPX.
    pub rows: Vec<usize>,
}

impl Trace {
    /// A fix without a time stays behind the one before it.
    fn sort_by_time(&mut self) {
        let mut latest = f64::NEG_INFINITY;
        let time = |fix: &Fix| {
            latest = fix.seconds.unwrap_or(latest);
            latest
        };
        let times = Vec::from_iter(self.fixes.iter().map(time));
        let mut order = Vec::from_iter(0..times.len());
        order.sort_by(|&one, &other| times[one].total_cmp(&times[other]));
        self.fixes = order.iter().map(|&position| self.fixes[position]).collect();
        self.rows = order.iter().filter_map(|&position| self.rows.get(position).copied()).collect();
    }
}

/// Whether its times are a spreadsheet's dates, which count days: those of 1970 to 2100, and too close together for seconds.
fn counts_days(trace: &Trace) -> bool {
    let mut times = Vec::from_iter(trace.fixes.iter().filter_map(|fix| fix.seconds));
    times.sort_by(f64::total_cmp);
    let [first, .., last] = times[..] else { return false };
    let gaps = Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]));
    // One long pause spoils the mean, so it also counts if most gaps are tiny.
    let tiny = gaps.iter().filter(|&&gap| 0.0 < gap && gap < 0.002).count();
    let is_dense = last - first < gaps.len() as f64 / 20.0 || 2 * tiny > gaps.len();
    25_569.0 <= first && first < last && last < 73_051.0 && is_dense
}

fn time_of(row: &Row<'_>, field: Field) -> Result<Option<Reading>, Error> {
    let reading = match row.text(field) {
        "" => return Ok(None),
        text if text.contains([':', 'T']) => times::read(text),
        text => row.number(field)?.map_or_else(|| times::read(text), times::of_number),
    };
    reading.map(Some).map_err(|cause| row.error(format!("{} {cause}", field.name)))
}

fn accuracy_of(row: &Row<'_>, field: Field) -> Result<Option<f64>, Error> {
    match row.number(field)? {
        Some(meters) if meters >= 0.0 => Ok(Some(meters)),
        _ if row.text(field).is_empty() => Ok(None),
        _ => Err(row.invalid(field, "a number of metres; write one such as 10")),
    }
}

/// The rows of several traces may be mixed.
fn read_table(
    title: String,
    stream: input::Stream<'_>,
    accuracy: Option<f64>,
    warn: &mut dyn FnMut(String),
) -> Result<Vec<Trace>, Error> {
    let mut table = Table::new(title.clone(), stream, Header::with(&[&["lat", "lon"]]))?;
    let [name, lat, lon, own_accuracy] = table.fields(["trace", "lat", "lon", "accuracy"])?;
    let times = table.fields(["seconds", "time", "timestamp"])?;
    let time = times.into_iter().find(|field| field.is_present()).unwrap_or(times[0]);
    table.unread_beside(&[time]).into_iter().for_each(warn);
    let mut traces: Vec<Trace> = Vec::new();
    let mut positions: FxHashMap<String, usize> = FxHashMap::default();
    let mut row_count = 0;
    let mut has_only_numbers = true;
    while let Some(row) = table.row()? {
        let mut fix = Fix::new(row.coordinate(lat, lon)?);
        fix.accuracy = accuracy_of(&row, own_accuracy)?.or(accuracy).unwrap_or(fix.accuracy);
        let name = if name.is_present() { row.text(name) } else { "1" };
        let position = *positions.entry(name.into()).or_insert(traces.len());
        if position == traces.len() {
            traces.push(Trace { name: name.into(), ..Trace::default() });
        }
        let Trace { fixes, rows, .. } = &mut traces[position];
        if let Some(Reading { seconds, form }) = time_of(&row, time)? {
            // A time of day lies on the day that brings it nearest to the time before.
            let before = fixes.iter().rev().find_map(|fix| fix.seconds).filter(|_| form == Form::TimeOfDay);
            fix.seconds = Some(seconds + before.map_or(0.0, |before| ((before - seconds) / DAY).round() * DAY));
            has_only_numbers &= form == Form::Number;
        }
        fixes.push(fix);
        rows.push(row_count);
        row_count += 1;
    }
    let is_unit_open = has_only_numbers && !times[0].is_present();
    if let Some(trace) = traces.iter().find(|trace| is_unit_open && counts_days(trace)) {
        let remedy = "save them as 2026-06-01T08:10:00, or name the column `seconds` if they are";
        let cause =
            format!("the times of trace {:?} look like a spreadsheet's days, not seconds; {remedy}", trace.name);
        return Err(Error::in_file(title, cause));
    }
    Ok(traces)
}

/// The content tells the format. `accuracy` is that of a fix which gives none. `warn` hears of a column that may be misnamed.
pub fn read(path: &Path, accuracy: Option<f64>, mut warn: impl FnMut(String)) -> Result<Vec<Trace>, Error> {
    let unreadable = |cause| Error::unreadable(path, &cause);
    let mut stream = input::without_utf16(input::open_unpacked(path)?).map_err(unreadable)?;
    let is_xml = input::decode(stream.fill_buf().map_err(unreadable)?)
        .trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n'])
        .starts_with('<');
    let mut traces = if is_xml {
        gpx::read(path, stream, accuracy)
    } else {
        read_table(path.display().to_string(), stream, accuracy, &mut warn)
    }?;
    if traces.is_empty() {
        return Err(Error::in_file(path.display(), "there is no fix; give a GPX track, or a table with lat and lon"));
    }
    traces.iter_mut().for_each(Trace::sort_by_time);
    Ok(traces)
}

/// Reads traces from a table in memory, which may be empty.
pub fn of_table(title: &str, csv: &[u8], accuracy: Option<f64>) -> Result<Vec<Trace>, Error> {
    let mut traces = read_table(title.into(), Box::new(csv), accuracy, &mut drop)?;
    traces.iter_mut().for_each(Trace::sort_by_time);
    Ok(traces)
}
