//! What live data has to tell a traveller, beside the times that the searches read.

use super::{alerts::Notice, scheduled::Dated};
use crate::{Time, search::Run};
use alloc::{string::String, vec::Vec};
use core::ops::Range;
use wayword_formats::{Id, LineId, RouteId, RunId};

/// What came of the snapshots that an atlas was given.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LiveSummary {
    /// That of the oldest snapshot which says when it was made.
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

/// Which trip a live run is, and what became of it.
#[derive(Clone)]
pub struct Story {
    pub route: RouteId,
    /// The run that it is, or that it is a copy of.
    pub template: Option<RunId>,
    /// The run that it takes the place of.
    pub dated: Option<Dated>,
    pub direction: Option<u32>,
    /// Each, if it is not the template's.
    pub trip_id: Option<String>,
    pub headsign: Option<String>,
    /// For each call, its arrival and departure by the timetable, if an update tells how it runs against one there.
    pub planned: Vec<Option<[i64; 2]>>,
    /// The calls that it passes without stopping.
    pub skipped: Vec<usize>,
    /// Where its calls stand in its line, which has one more for each seat.
    pub calls: Range<usize>,
}

impl Story {
    pub fn of_route(route: RouteId) -> Self {
        Self {
            route,
            template: None,
            dated: None,
            direction: None,
            trip_id: None,
            headsign: None,
            planned: Vec::new(),
            skipped: Vec::new(),
            calls: 0..0,
        }
    }
}

pub struct LiveLine {
    /// Whether it offers a ride that none of the blob's lines of its class does.
    pub is_novel: bool,
    /// A line of the blob that goes the same way, with the position there of each call of its runs.
    pub model: Option<(LineId, Vec<u16>)>,
}

#[derive(Default)]
pub struct News {
    pub summary: LiveSummary,
    pub lines: Vec<LiveLine>,
    pub stories: Vec<Story>,
    /// For each trip of the side table, a position among the stories.
    pub story_of_trip: Vec<usize>,
    /// The runs that travellers are to be told of as cancelled.
    pub cancelled: Vec<Dated>,
    pub notices: Vec<Notice>,
}

impl News {
    pub fn story(&self, run: Run) -> &Story {
        &self.stories[self.story_of_trip[run.trip as usize]]
    }

    /// A live line counts as its model. One without gets a number past all the blob's.
    pub fn line_number(&self, run: Run) -> u64 {
        let model = self.lines[run.line.index()].model.as_ref();
        model.map_or(1 << 32 | u64::from(run.line.0), |(line, _)| line.0.into())
    }
}
