//! Recorded traces for map matching, from GPX or a table.

mod gpx;

use crate::{
    Error, input,
    tables::{Field, Header, Row, Table},
};
use jiff::{
    Timestamp,
    civil::{DateTime, Time, date},
};
use rustc_hash::FxHashMap;
use std::{io::BufRead, path::Path};
use wayword_engine::Fix;

const DAY: f64 = 86_400.0;
const TIME_REMEDY: &str = "a time; write seconds, or one such as 2026-06-01T08:10:00Z";

pub struct Trace {
    pub name: String,
    pub fixes: Vec<Fix>,
    /// Where each fix stood among the rows of a table. Empty for GPX.
    pub rows: Vec<usize>,
}

impl Trace {
    fn new(name: String) -> Self {
        Self { name, fixes: Vec::new(), rows: Vec::new() }
    }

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

/// Phones and databases also count Unix time in thousandths, millionths or billionths. As seconds, those lie past the year 5000.
fn unix_seconds(mut number: f64) -> f64 {
    while number >= 1e11 {
        number /= 1000.0;
    }
    number
}

/// Whether its times are a spreadsheet's dates, which count days: those of 1970 to 2100, under a twentieth apart on average.
fn counts_days(trace: &Trace) -> bool {
    let times = Vec::from_iter(trace.fixes.iter().filter_map(|fix| fix.seconds));
    let first = times.iter().copied().fold(f64::INFINITY, f64::min);
    let last = times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    25_569.0 <= first && first < last && last < 73_051.0 && last - first < (times.len() - 1) as f64 / 20.0
}

/// Only differences count, so a time without a zone may be in any.
fn seconds(text: &str) -> Option<f64> {
    let moment = || text.parse().ok().map(|moment: Timestamp| moment.as_duration());
    let local = || text.parse().ok().map(|time: DateTime| time.duration_since(date(1970, 1, 1).at(0, 0, 0, 0)));
    let of_day = || text.parse().ok().map(|time: Time| time.duration_since(Time::MIN));
    let number = text.replace(',', ".").parse().ok().filter(|seconds: &f64| seconds.is_finite());
    number.map(unix_seconds).or_else(|| moment().or_else(local).or_else(of_day).map(|since| since.as_secs_f64()))
}

fn optional(
    row: &Row<'_>,
    field: Field,
    read: impl Fn(&str) -> Option<f64>,
    expected: &str,
) -> Result<Option<f64>, Error> {
    Some(row.text(field))
        .filter(|text| !text.is_empty())
        .map(|text| read(text).ok_or_else(|| row.invalid(field, expected)))
        .transpose()
}

/// The rows of several traces may be mixed.
fn read_table(title: String, stream: impl BufRead, accuracy: Option<f64>) -> Result<Vec<Trace>, Error> {
    let mut table = Table::new(title.clone(), Box::new(stream), Header::with(&[&["lat", "lon"]]))?;
    let [name, lat, lon, own_accuracy] = table.fields(["trace", "lat", "lon", "accuracy"])?;
    let times = table.fields(["seconds", "time", "timestamp"])?;
    let time = times.into_iter().find(|field| field.is_present()).unwrap_or(times[0]);
    let meters =
        |text: &str| text.replace(',', ".").parse().ok().filter(|meters: &f64| meters.is_finite() && *meters >= 0.0);
    let mut traces: Vec<Trace> = Vec::new();
    let mut positions: FxHashMap<String, usize> = FxHashMap::default();
    let mut row_count = 0;
    let mut has_only_numbers = true;
    while let Some(row) = table.row()? {
        let mut fix = Fix::new(row.coordinate(lat, lon)?);
        fix.seconds = optional(&row, time, seconds, TIME_REMEDY)?;
        fix.accuracy = optional(&row, own_accuracy, meters, "a number of metres; write one such as 10")?
            .or(accuracy)
            .unwrap_or(fix.accuracy);
        let name = if name.is_present() { row.text(name) } else { "1" };
        let position = *positions.entry(name.into()).or_insert(traces.len());
        traces.extend((position == traces.len()).then(|| Trace::new(name.into())));
        let Trace { fixes, rows, .. } = &mut traces[position];
        if row.text(time).get(..3).is_some_and(|start| start.contains(':')) {
            // A time of day lies on the day that brings it nearest to the fix before.
            let before = fixes.last().and_then(|last| last.seconds);
            fix.seconds =
                fix.seconds.map(|own| own + before.map_or(0.0, |before| ((before - own) / DAY).round() * DAY));
        }
        has_only_numbers &= !row.text(time).contains(':');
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

/// The content tells the format. `accuracy` is that of a fix which gives none.
pub fn read(path: &Path, accuracy: Option<f64>) -> Result<Vec<Trace>, Error> {
    let unreadable = |cause| Error::unreadable(path, &cause);
    let mut stream = input::without_utf16(input::open_unpacked(path)?).map_err(unreadable)?;
    let is_xml = input::decode(stream.fill_buf().map_err(unreadable)?)
        .trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n'])
        .starts_with('<');
    let mut traces = if is_xml {
        gpx::read(path, stream, accuracy)
    } else {
        read_table(path.display().to_string(), stream, accuracy)
    }?;
    if traces.is_empty() {
        return Err(Error::in_file(path.display(), "there is no fix; give a GPX track, or a table with lat and lon"));
    }
    traces.iter_mut().for_each(Trace::sort_by_time);
    Ok(traces)
}

/// The same from a table in memory, which may be empty.
pub fn of_table(title: &str, csv: &[u8], accuracy: Option<f64>) -> Result<Vec<Trace>, Error> {
    let mut traces = read_table(title.into(), csv, accuracy)?;
    traces.iter_mut().for_each(Trace::sort_by_time);
    Ok(traces)
}
