//! Live data from files and URLs, once or again and again.

mod fetch;
mod source;
mod watch;

pub use source::{Source, Sources};
pub use watch::{Change, Watch};

use crate::{error::Error, log::log};
use wayword_answer::count;
use wayword_engine::{Atlas, LiveSummary};
use wayword_live::{Snapshot, with_live};

/// Applies the snapshots. On failure, the error names the first source that does not suit the blob.
pub fn apply(atlas: &Atlas, snapshots: &[(&Source, &Snapshot)]) -> Result<Atlas, Error> {
    with_live(atlas, snapshots.iter().map(|&(_, snapshot)| snapshot)).map_err(|fault| {
        let unsuited = snapshots.iter().find(|&&(_, snapshot)| with_live(atlas, [snapshot]).is_err());
        unsuited.map_or_else(|| Error::Other(fault.to_string()), |(source, _)| source.blame(&fault))
    })
}

/// Says how much of the live data was applied, and how much was dropped.
pub fn describe(live: &LiveSummary) -> String {
    let time = live.time.map(|time| format!(" as of {time}")).unwrap_or_default();
    let followed =
        [count(live.trips, "trip update"), count(live.alerts, "alert"), count(live.stations, "rental station")];
    let dropped = [
        (live.unmatched, "match nothing in the blob"),
        (live.unreadable, "cannot be read"),
        (live.lost_seats, "seats count as changes"),
    ];
    let dropped =
        dropped.into_iter().filter(|&(count, _)| count > 0).map(|(count, cause)| format!("; {count} {cause}"));
    format!("live data{time}: {}{}", followed.join(", "), String::from_iter(dropped))
}

/// Reads each source once, and logs what came of them. Any failure is an error.
pub fn once(atlas: Atlas, sources: &[Source]) -> Result<Atlas, Error> {
    if sources.is_empty() {
        return Ok(atlas);
    }
    let snapshots = sources.iter().map(Source::read).collect::<Result<Vec<_>, _>>()?;
    let atlas = apply(&atlas, &Vec::from_iter(sources.iter().zip(&snapshots)))?;
    if let Some(live) = atlas.live() {
        log(describe(live));
    }
    Ok(atlas)
}
