//! `pathways.txt`: the ways within stations.

use super::{Files, Header, StopTable, flag, readable};
use crate::{
    Error,
    osm::rules::STEEP_GRADE,
    report::Notes,
    tables::{Field, Row},
};

/// For each `pathway_mode` from 1, its tags after `walk`, and the seconds that it takes beyond its walk if it states no time.
#[rustfmt::skip]
const MODES: [(&[&str], f64); 7] = [
    (&["corridor"],           0.0),  // walkway
    (&["steps"],              0.0),  // stairs
    (&["corridor"],           0.0),  // moving sidewalk
    (&["steps", "escalator"], 0.0),
    (&["elevator"],           60.0),
    (&["corridor"],           5.0),  // fare gate
    (&["corridor"],           5.0),  // exit gate
];
const WALKWAY: u32 = 1;
const STAIRS: u32 = 2;
const SECONDS_A_STAIR: f64 = 0.5;
/// The limit on a pathway's seconds, metres or stairs.
const MAX_AMOUNT: f64 = 86_400.0;

/// A pathway in one direction.
#[derive(Clone)]
pub struct Pathway {
    /// From and to.
    pub stops: [usize; 2],
    pub tags: Vec<&'static str>,
    pub meters: Option<f64>,
    pub time: PathwayTime,
}

#[derive(Clone, Copy)]
pub enum PathwayTime {
    /// In seconds.
    Stated(f64),
    /// The time to walk its length, and so many seconds more.
    WalkAnd(f64),
}

fn number(row: &Row<'_>, field: Field, least: f64) -> Result<Option<f64>, Error> {
    let text = row.text(field);
    let value = text.replace(',', ".").parse().ok().filter(|value| (least..=MAX_AMOUNT).contains(value));
    if value.is_none() && !text.is_empty() {
        return Err(row.invalid(field, &format!("a number from {least} to {MAX_AMOUNT}; mend it or leave it blank")));
    }
    Ok(value)
}

pub(super) fn read(files: &mut Files, stops: &StopTable, notes: &mut Notes) -> Result<Vec<Pathway>, Error> {
    const COLUMNS: [&str; 2] = ["from_stop_id", "to_stop_id"];
    let Some(mut table) = files.optional("pathways.txt", Header::with(&[&COLUMNS]))? else { return Ok(Vec::new()) };
    let [from, to] = table.fields(COLUMNS)?;
    let [mode, both_ways, length, time, stairs, slope] =
        table.fields(["pathway_mode", "is_bidirectional", "length", "traversal_time", "stair_count", "max_slope"])?;
    let values = |row: &Row<'_>| -> Result<(Pathway, bool), Error> {
        let stairs = number(row, stairs, -MAX_AMOUNT)?.map_or(0.0, f64::abs);
        let code = match row.whole(mode)?.unwrap_or(WALKWAY) {
            WALKWAY if stairs > 0.0 => STAIRS,
            code => code,
        };
        let known = code.checked_sub(1).and_then(|position| MODES.get(position as usize));
        let &(tags, seconds) = known.ok_or_else(|| row.invalid(mode, "a pathway mode; write 1 to 7"))?;
        let is_steep = number(row, slope, -MAX_AMOUNT)?.is_some_and(|slope| slope.abs() >= STEEP_GRADE);
        let pathway = Pathway {
            stops: [stops.find_any(row, from)?, stops.find_any(row, to)?],
            tags: tags.iter().copied().chain(is_steep.then_some("steep")).collect(),
            meters: number(row, length, 0.0)?,
            time: number(row, time, 0.0)?
                .map_or(PathwayTime::WalkAnd(seconds + stairs * SECONDS_A_STAIR), PathwayTime::Stated),
        };
        Ok((pathway, flag(row, both_ways)?))
    };
    let mut pathways = Vec::new();
    while let Some(row) = table.row()? {
        let Some((pathway, goes_both_ways)) = readable(values(&row), notes)? else { continue };
        let [from, to] = pathway.stops;
        pathways.extend(goes_both_ways.then(|| Pathway { stops: [to, from], ..pathway.clone() }));
        pathways.push(pathway);
    }
    Ok(pathways)
}
