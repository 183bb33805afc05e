//! What answers need to know of live data, beside the times that the searches read: which trip each live run is, its
//! delays, and the alerts.

use super::MatchedAlert;
use crate::Time;
use alloc::{string::String, vec::Vec};
use wayword_formats::{Arrangements, Id, LineId, RouteId, RunId};

/// Counts how much of an atlas's snapshots could be used.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LiveSummary {
    /// When the oldest snapshot was made, among those that have a timestamp.
    pub time: Option<Time>,
    /// The trip updates that are followed.
    pub trips: usize,
    /// The alerts that are about something in the blob.
    pub alerts: usize,
    /// The rental stations whose status is known.
    pub stations: usize,
    /// The updates, alerts and stations that match nothing in the blob.
    pub unmatched: usize,
    /// The entities that cannot be decoded, or whose times are days off.
    pub unreadable: usize,
    /// The places where a vehicle goes on as another trip, and staying seated counts as an ordinary change because the
    /// blob's spare seats have run out.
    pub lost_seats: usize,
}

/// A run on one service day.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct DatedRun {
    pub run: RunId,
    /// Its position in the calendar.
    pub day: usize,
}

/// Identifies a live run, and holds what its update says beside its times.
#[derive(Clone, Default)]
pub struct RunMetadata {
    pub route: RouteId,
    /// The timetable's run whose calls it has. An added run and a replacement have none.
    pub template: Option<RunId>,
    /// The timetable's run that it takes the place of. An extra run has none.
    pub dated: Option<DatedRun>,
    /// The position of its service day in the calendar, if that is known.
    pub day: Option<usize>,
    /// Its `start_time` in seconds, if the timetable does not give it.
    pub start: Option<u32>,
    pub direction: Option<u32>,
    /// Overrides the template's id.
    pub trip_id: Option<String>,
    /// Overrides the timetable's headsigns.
    pub headsign: Option<String>,
    pub calls: Vec<CallMetadata>,
    /// The position of its first call in its line, which begins with one call for each seat.
    pub first_call: usize,
}

/// What an update says of one call, beside its times.
#[derive(Clone, Default)]
pub struct CallMetadata {
    /// The scheduled arrival and departure in Unix seconds, if the call's delay is known.
    pub planned: Option<[i64; 2]>,
    pub is_skipped: bool,
    /// What the update says a rider must do, beyond what the timetable does.
    pub arrangements: Arrangements,
    /// Overrides the run's headsign for those who board here.
    pub headsign: Option<String>,
}

pub struct LiveLine {
    /// Whether the line offers a ride that none of the blob's lines of its class does.
    pub is_novel: bool,
    /// A stored line that serves the same stops in the same order, and the position of each call in that line. It
    /// supplies the shape and the lengths.
    pub model: Option<(LineId, Vec<u16>)>,
}

#[derive(Default)]
pub struct LiveMetadata {
    pub summary: LiveSummary,
    pub lines: Vec<LiveLine>,
    /// Those that take the place of a run come first, in the order of those runs.
    pub runs: Vec<RunMetadata>,
    /// For each trip of the side table, its position in `runs`.
    pub run_of_trip: Vec<usize>,
    /// The runs that travellers are to be told of as cancelled. Sorted.
    pub cancelled: Vec<DatedRun>,
    pub alerts: Vec<MatchedAlert>,
}

impl LiveMetadata {
    pub fn of_trip(&self, trip: u32) -> &RunMetadata {
        &self.runs[self.run_of_trip[trip as usize]]
    }

    /// The position in `runs` of the one that takes the place of a run of the timetable.
    pub fn replacing(&self, dated: DatedRun) -> Option<usize> {
        let position = self.runs.partition_point(|run| run.dated.is_some_and(|other| other < dated));
        (self.runs.get(position)?.dated == Some(dated)).then_some(position)
    }

    /// Numbers a line of the side table. It shares its model's number, or else gets one above those of all stored lines.
    pub fn line_number(&self, line: LineId) -> u64 {
        let model = self.lines[line.index()].model.as_ref();
        model.map_or(1 << 32 | u64::from(line.0), |(line, _)| line.0.into())
    }
}
