//! `transfers.txt`.

use super::{Files, Header, Keyed, Route, Stop, Trip, readable};
use crate::{
    Error,
    report::Notes,
    tables::{Field, Row},
};
use rustc_hash::FxHashMap;

const MAX_SECONDS: u32 = 86_400;

/// The vehicles on one side of a change, from the most general to the most specific.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scope {
    Any,
    Route(usize),
    Trip(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The usual change time and walk.
    Usual,
    /// The next vehicle waits for those who change, however long they walk.
    Timed,
    /// The whole change, walk included.
    Seconds(u32),
    Forbidden,
    /// Whether one may stay seated from one trip into the next.
    Seated(bool),
}

pub struct Transfer {
    /// The stops or stations that the change leads from and to. `None` only for an in-seat transfer.
    pub stops: Option<[usize; 2]>,
    pub scopes: [Scope; 2],
    pub effect: Effect,
}

fn effect(row: &Row<'_>, kind: Field, seconds: Field) -> Result<Effect, Error> {
    Ok(match (row.whole(kind)?.unwrap_or(0), row.whole(seconds)?) {
        (2, Some(seconds)) => Effect::Seconds(seconds.min(MAX_SECONDS)),
        // The time binds a recommended change too, where 0 is only a filler.
        (0, Some(seconds @ 1..)) => Effect::Seconds(seconds.min(MAX_SECONDS)),
        (0 | 2, _) => Effect::Usual,
        (1, _) => Effect::Timed,
        (3, _) => Effect::Forbidden,
        (kind @ (4 | 5), _) => Effect::Seated(kind == 4),
        _ => return Err(row.invalid(kind, "a transfer type; write 0 to 5")),
    })
}

pub(super) fn read(
    files: &mut Files,
    stops: &Keyed<Stop>,
    routes: &Keyed<Route>,
    trips: &Keyed<Trip>,
    notes: &mut Notes,
) -> Result<Vec<Transfer>, Error> {
    const HEADER: Header = Header::with(&[&["from_stop_id", "to_stop_id"], &["from_trip_id", "to_trip_id"]]);
    let Some(mut table) = files.optional("transfers.txt", HEADER)? else { return Ok(Vec::new()) };
    let [from_stop, to_stop, kind, seconds] =
        table.fields(["from_stop_id", "to_stop_id", "transfer_type", "min_transfer_time"])?;
    let [from_route, from_trip, to_route, to_trip] =
        table.fields(["from_route_id", "from_trip_id", "to_route_id", "to_trip_id"])?;
    let scope = |row: &Row<'_>, route: Field, trip: Field, notes: &mut Notes| -> Result<Option<Scope>, Error> {
        Ok(match (row.text(route), row.text(trip)) {
            ("", "") => Some(Scope::Any),
            (_, "") => routes.follow(row, route, notes)?.map(Scope::Route),
            _ => trips.follow(row, trip, notes)?.map(Scope::Trip),
        })
    };
    let mut transfers = Vec::new();
    let mut effects = FxHashMap::default();
    while let Some(row) = table.row()? {
        let Some(effect) = readable(effect(&row, kind, seconds), notes)? else { continue };
        let Some(from) = scope(&row, from_route, from_trip, notes)? else { continue };
        let Some(to) = scope(&row, to_route, to_trip, notes)? else { continue };
        let is_placed = [from_stop, to_stop].iter().all(|&stop| !row.text(stop).is_empty());
        if !is_placed && row.whole(kind)?.unwrap_or(0) == 0 {
            notes.skip("recommended transfers without stops", || row.error("give both stop ids").to_string());
            continue;
        }
        let mut transfer = Transfer { stops: None, scopes: [from, to], effect };
        if !matches!(effect, Effect::Seated(_)) {
            let Some(from) = stops.follow(&row, from_stop, notes)? else { continue };
            let Some(to) = stops.follow(&row, to_stop, notes)? else { continue };
            transfer.stops = Some([from, to]);
        } else if !matches!(transfer.scopes, [Scope::Trip(_), Scope::Trip(_)]) {
            notes.reject("in-seat transfers without both trips", || {
                row.error("types 4 and 5 need from_trip_id and to_trip_id")
            })?;
            continue;
        }
        match *effects.entry((transfer.stops, transfer.scopes)).or_insert(effect) {
            first if first == effect => transfers.push(transfer),
            _ => notes.reject("transfers that contradict an earlier one", || {
                row.error("an earlier row has another rule for the same change; remove one")
            })?,
        }
    }
    Ok(transfers)
}
