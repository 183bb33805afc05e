//! Reads GTFS-Realtime and GBFS snapshots into the engine's side table. Each update is matched to a run and retimes it, seats
//! are found anew where times have changed, and the runs are grouped into lines.
//!
//! It is not an API of its own. `wayword_runtime::Atlas::with_live` and `Snapshot` are the public part.

#![no_std]

extern crate alloc;

mod added;
mod alerts;
mod closures;
mod lines;
mod matching;
mod messages;
mod retiming;
mod run;
mod scheduled;
mod seats;
mod snapshot;
mod stations;
mod updates;

pub use snapshot::Snapshot;

use alloc::{collections::BTreeMap, vec::Vec};
use matching::Matcher;
use run::Dropped;
use scheduled::Scheduled;
use snapshot::{Content, entities};
use updates::Changes;
use wayword_engine::{
    Atlas, Error,
    error::damaged,
    live::{LiveMetadata, SideTable},
    time::Zone,
    view::View,
};
use wayword_formats::{Timetable, container::Section};

fn read_entities(message: &[u8], matcher: &Matcher<'_>, changes: &mut Changes, metadata: &mut LiveMetadata) {
    for entity in entities(message) {
        let Some(entity) = entity else {
            metadata.summary.unreadable += 1;
            continue;
        };
        if entity.is_deleted {
            continue;
        }
        if let Some(update) = &entity.trip_update {
            match changes.add(matcher, update) {
                Ok(()) => metadata.summary.trips += 1,
                Err(Dropped::Unmatched) => metadata.summary.unmatched += 1,
                Err(Dropped::Unreadable) => metadata.summary.unreadable += 1,
            }
        }
        match entity.alert.map(|alert| alerts::matched(matcher, &alert)) {
            Some(Some(alert)) => metadata.alerts.push(alert),
            Some(None) => metadata.summary.unmatched += 1,
            None => {}
        }
    }
    metadata.summary.alerts = metadata.alerts.len();
}

/// Returns an atlas of the same blob with this live data, which replaces any that the atlas has.
pub fn with_live<'s>(atlas: &Atlas, snapshots: impl IntoIterator<Item = &'s Snapshot>) -> Result<Atlas, Error> {
    Ok(atlas.with_side_table(side_table(&atlas.view().as_built(), &Vec::from_iter(snapshots))?))
}

/// Returns `None` if there is no snapshot.
fn side_table(view: &View<'_>, snapshots: &[&Snapshot]) -> Result<Option<SideTable>, Error> {
    if snapshots.is_empty() {
        return Ok(None);
    }
    let mut metadata = LiveMetadata::default();
    let mut changes = Changes::default();
    let mut allowed = BTreeMap::new();
    for snapshot in snapshots {
        match &snapshot.content {
            Content::Realtime(message) => {
                read_entities(message, &Matcher::new(Scheduled::of(view)?, snapshot)?, &mut changes, &mut metadata);
            }
            Content::Stations(status) => status.apply(snapshot, view, &mut allowed, &mut metadata.summary)?,
        }
    }
    changes.place_vehicles();
    let oldest = snapshots.iter().filter_map(|snapshot| snapshot.unix_seconds()).min();
    metadata.summary.time = oldest.map(|seconds| Zone::of(view).at(seconds * 1000));

    let mut timetable = Timetable::default();
    let mut masked = Vec::new();
    let mut has_shortcuts = false;
    if !changes.is_empty() || metadata.alerts.iter().any(closures::closes_anything) {
        let scheduled = Scheduled::of(view)?;
        metadata.summary.lost_seats = seats::assign(scheduled, &mut changes);
        closures::apply(scheduled, &metadata.alerts, oldest, &mut changes);
        masked = changes.masked(scheduled);
        changes.cancelled.sort_unstable();
        metadata.cancelled = core::mem::take(&mut changes.cancelled);
        let live_runs = changes.into_runs();
        has_shortcuts = live_runs.iter().any(|run| run.is_shortcut);
        timetable = lines::timetable(scheduled, live_runs, &mut metadata);
    }
    Ok(Some(SideTable {
        runs: timetable.archive().ok_or_else(damaged)?,
        masked,
        has_shortcuts,
        refused: allowed.into_iter().filter_map(|(rental, is_allowed)| (!is_allowed).then_some(rental)).collect(),
        cores: Default::default(),
        metadata,
    }))
}
