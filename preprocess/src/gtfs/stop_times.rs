//! `stop_times.txt`, in any order of rows, with blank times filled in.

use super::{Files, Header, Keyed, Stop, Tally, Trip, code, time};
use crate::{Error, report::Notes, tables::Row};
use wayword_engine::geometry::distance;
use wayword_formats::Arrangements;

#[derive(Clone, Copy, PartialEq)]
pub struct Call {
    pub stop: u32,
    pub sequence: u32,
    /// A position among the feed's headsigns, of which the first is blank.
    pub headsign: u32,
    /// Seconds since the start of the service day.
    pub arrive: u32,
    pub depart: u32,
    pub picks_up: bool,
    pub drops_off: bool,
    pub arrangements: Arrangements,
}

const BLANK: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct RawCall {
    call: Call,
    /// `shape_dist_traveled`, or NaN.
    travelled: f32,
    line: u32,
}

#[derive(Clone, Default)]
struct RawTrip {
    calls: Vec<RawCall>,
    is_on_demand: bool,
    /// The earliest departure, even from a stop that the feed lacks.
    start: Option<u32>,
    /// The least `stop_sequence` that a row which could not be read may have.
    first_unreadable: Option<u32>,
}

/// Returns the headsigns.
pub(super) fn read(
    files: &mut Files,
    stops: &Keyed<Stop>,
    trips: &mut Keyed<Trip>,
    notes: &mut Notes,
) -> Result<Vec<String>, Error> {
    const HEADER: Header = Header::with(&[
        &["trip_id", "arrival_time", "stop_id", "stop_sequence"],
        &["trip_id", "start_pickup_drop_off_window", "stop_sequence"],
    ]);
    let mut table = files.required("stop_times.txt", HEADER)?;
    let [trip, arrival, departure, stop, sequence] =
        table.fields(["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"])?;
    let [pickup, drop_off, travelled, headsign] =
        table.fields(["pickup_type", "drop_off_type", "shape_dist_traveled", "stop_headsign"])?;
    let mut headsigns = Keyed::new();
    headsigns.add("", String::new());
    let demand = table.fields([
        "start_pickup_drop_off_window",
        "end_pickup_drop_off_window",
        "location_id",
        "location_group_id",
    ])?;
    let mut raw = vec![RawTrip::default(); trips.rows.len()];
    let values = |row: &Row<'_>| -> Result<_, Error> {
        let arrive = time(row, arrival)?;
        let depart = time(row, departure)?;
        let unnumbered = || row.invalid(sequence, "a whole number; number a trip's calls in order");
        Ok((arrive, depart, row.whole(sequence)?.ok_or_else(unnumbered)?))
    };
    let mut tally = Tally::default();
    while let Some(row) = table.row()? {
        let Some(trip) = trips.follow(&row, trip, notes)? else { continue };
        let Some((arrive, depart, sequence)) = tally.take(values(&row), notes)? else {
            let sequence = row.whole(sequence).ok().flatten().unwrap_or(0);
            raw[trip].first_unreadable = raw[trip].first_unreadable.into_iter().chain([sequence]).min();
            continue;
        };
        let is_scheduled = arrive.or(depart).is_some() && !row.text(stop).is_empty();
        // Interpolating a time for a call with a window would invent a scheduled one.
        if !is_scheduled && demand.iter().any(|&field| !row.text(field).is_empty()) {
            notes.skip("on-demand calls", || row.error("only scheduled calls are read").to_string());
            raw[trip].is_on_demand = true;
            continue;
        }
        raw[trip].start = raw[trip].start.into_iter().chain(depart.or(arrive)).min();
        let Some(stop) = stops.follow(&row, stop, notes)? else { continue };
        let sign = row.text(headsign);
        let codes = [code(&row, pickup, 3, notes)?, code(&row, drop_off, 3, notes)?];
        let call = Call {
            stop: stop as u32,
            sequence,
            // Most are blank, and comparing two empty strings is slow on some processors.
            headsign: if sign.is_empty() { 0 } else { headsigns.find_or_add(sign, || sign.into()) as u32 },
            arrive: arrive.or(depart).unwrap_or(BLANK),
            depart: depart.or(arrive).unwrap_or(BLANK),
            picks_up: codes[0] != 1,
            drops_off: codes[1] != 1,
            arrangements: Arrangements::of(codes),
        };
        let travelled = super::travelled(&row, travelled);
        raw[trip].calls.push(RawCall { call, travelled, line: row.line as u32 });
    }
    tally.need_most()?;
    for (trip, RawTrip { mut calls, is_on_demand, start, first_unreadable }) in trips.rows.iter_mut().zip(raw) {
        if trip.is_rejected || is_on_demand && calls.len() < 2 {
            continue;
        }
        let mut reject = |(reason, cause, line): Flaw| {
            notes.reject(reason, || Error::Input {
                file: table.file().into(),
                line: line.map(u64::from),
                message: format!("trip {:?} {cause}", trip.id),
            })
        };
        calls.sort_by_key(|raw| raw.call.sequence);
        let has_its_start = first_unreadable.zip(calls.first()).is_none_or(|(lost, first)| first.call.sequence < lost);
        if let Some(flaw) = trim(&mut calls) {
            reject(flaw)?;
        }
        match complete(&mut calls, &stops.rows) {
            Ok(()) => {
                trip.lead = has_its_start.then(|| start.map_or(0, |start| calls[0].call.depart - start));
                trip.calls = calls.iter().map(|raw| raw.call).collect();
                if !trip.shape.is_empty() && calls.iter().any(|raw| raw.travelled.is_finite()) {
                    trip.travelled = calls.iter().map(|raw| raw.travelled).collect();
                }
            }
            Err(flaw) => reject(flaw)?,
        }
    }
    Ok(headsigns.rows)
}

/// What is wrong with a trip: the reason in the report, the cause in the message, and the line.
type Flaw = (&'static str, &'static str, Option<u32>);

/// Drops the calls before a trip's first time and after its last, which nothing dates, if a hop remains.
fn trim(calls: &mut Vec<RawCall>) -> Option<Flaw> {
    let is_timed = |raw: &RawCall| raw.call.arrive != BLANK;
    let first = calls.iter().position(is_timed)?;
    let last = calls.iter().rposition(is_timed)?;
    let line = calls[..first].iter().chain(&calls[last + 1..]).next().filter(|_| first < last)?.line;
    calls.truncate(last + 1);
    calls.drain(..first);
    Some(("ends of trips that have no time", "has no time at its first or last stop", Some(line)))
}

/// Checks a trip's calls, which must be sorted, and fills in their blank times.
fn complete(calls: &mut Vec<RawCall>, stops: &[Stop]) -> Result<(), Flaw> {
    calls.dedup_by(|a, b| a.call == b.call);
    let [first, .., last] = calls[..] else {
        return Err(("trips with fewer than two calls", "has fewer than two calls", calls.first().map(|raw| raw.line)));
    };
    if calls.len() > usize::from(u16::MAX) {
        return Err(("trips with too many calls", "has more than 65535 calls", Some(last.line)));
    }
    if let Some(pair) = calls.windows(2).find(|pair| pair[0].call.sequence == pair[1].call.sequence) {
        return Err(("trips that repeat a stop_sequence", "repeats a stop_sequence", Some(pair[1].line)));
    }
    if let Some(end) = [first, last].iter().find(|end| end.call.arrive == BLANK) {
        return Err(("trips with fewer than two times", "has a time at fewer than two stops", Some(end.line)));
    }
    let mut timed = 0;
    for at in 0..calls.len() {
        let Call { arrive, depart, .. } = calls[at].call;
        if arrive == BLANK {
            continue;
        }
        if depart < arrive || at > 0 && arrive < calls[timed].call.depart {
            return Err(("trips that run backwards in time", "runs backwards in time", Some(calls[at].line)));
        }
        if at > timed + 1 {
            interpolate(&mut calls[timed..=at], stops);
        }
        timed = at;
    }
    Ok(())
}

/// Fills the calls between two timed ones: by the feed's distances, or else straight ones, or else evenly.
fn interpolate(calls: &mut [RawCall], stops: &[Stop]) {
    let point = |raw: &RawCall| {
        let stop = &stops[raw.call.stop as usize];
        stop.has_position.then_some(stop.point)
    };
    let stated = |pair: &[RawCall]| f64::from(pair[1].travelled - pair[0].travelled);
    let straight =
        |pair: &[RawCall]| point(&pair[0]).zip(point(&pair[1])).map_or(f64::NAN, |(from, to)| distance(from, to));
    let is_usable =
        |hops: &[f64]| hops.iter().all(|hop| hop.is_finite() && *hop >= 0.0) && hops.iter().any(|&hop| hop > 0.0);
    let mut hops = Vec::from_iter(calls.windows(2).map(stated));
    if !is_usable(&hops) {
        hops = calls.windows(2).map(straight).collect();
    }
    if !is_usable(&hops) {
        hops.fill(1.0);
    }
    let last = calls.len() - 1;
    let start = calls[0].call.depart;
    let seconds = calls[last].call.arrive - calls[0].call.depart;
    let total = hops.iter().sum::<f64>();
    let mut done = 0.0;
    for (raw, hop) in calls[1..last].iter_mut().zip(hops) {
        done += hop;
        raw.call.arrive = start + (f64::from(seconds) * done / total).round() as u32;
        raw.call.depart = raw.call.arrive;
    }
}
