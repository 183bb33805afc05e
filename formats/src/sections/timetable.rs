//! Stops, lines and service days of all feeds together.

use crate::{ClassId, Column, Id, LineId, Names, Ragged, ServiceId, SiteId, StopId, TextId, Texts, VertexId};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Timetable {
    pub lines: Column<LineId, Line>,
    pub calls: Ragged<LineId, Call>,
    /// A line's trips never overtake each other, and all run before the first trip of the next day.
    pub trips: Ragged<LineId, Trip>,
    /// Each trip has one timing for each call, in a row. Trips share these rows.
    pub timings: Column<usize, Timing>,
    /// The vertices from this one on are platforms, where the timetable takes the place of the graph's edges.
    pub first_platform: u32,
    /// The calls at which each platform boards.
    pub boardings: Ragged<usize, LineCall>,
    /// The stops' gates and exits are the vertices `first_door..first_aboard`. The vertices from `first_aboard` up to the
    /// platforms belong to the lower-bound copy of the timetable.
    pub first_door: u32,
    pub first_aboard: u32,
    /// The calls that set down at each gate or exit.
    pub alightings: Ragged<usize, LineCall>,
    /// Sorted. It has only rules between stops that are linked to the streets.
    pub change_rules: Column<usize, ChangeRule>,
    pub calendar: Calendar,
    pub stop_ids: Names<StopId>,
    pub stops: Column<StopId, Stop>,
    /// The stops that each station stands for.
    pub platforms: Ragged<StopId, StopId>,
    pub texts: Texts<TextId>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ChangeRule {
    pub exit: VertexId,
    /// Its position among the platforms.
    pub platform: u32,
    /// `u32::MAX` for a ban.
    pub seconds: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Stop {
    pub site: SiteId,
    pub name: TextId,
    pub feed: TextId,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Line {
    pub class: ClassId,
    pub name: TextId,
    /// Its row of `Calendar::day_starts`.
    pub zone: u32,
    /// The days on which any of its trips runs.
    pub days: ServiceId,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Call {
    pub stop: StopId,
    /// `NONE` where the line does not set down.
    pub alight: VertexId,
    /// A position among the platforms, or `u32::MAX` where the line does not pick up.
    pub board: u32,
    /// Since the line's first call: along its shape, or else straight from stop to stop.
    pub meters: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct LineCall {
    pub line: LineId,
    pub position: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Trip {
    /// Seconds since the start of its service day.
    pub start: u32,
    pub first_timing: u32,
    pub days: ServiceId,
    pub headsign: TextId,
}

/// Seconds since the trip's start.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Timing {
    pub arrive: u32,
    pub depart: u32,
}

#[derive(Archive, Serialize, Default)]
pub struct Calendar {
    /// The first day of service, in days since 1970.
    pub first_day: i32,
    pub day_count: u32,
    /// The latest time of any trip, in seconds since the start of its service day.
    pub latest: u32,
    /// For each service, one bit a day.
    pub services: Ragged<ServiceId, u32>,
    /// For each time zone and day, noon minus twelve hours, in Unix seconds.
    pub day_starts: Ragged<usize, i64>,
    /// The zone that times are shown in, and its offsets around the days of service.
    pub zone: Texts<usize>,
    pub offsets: Column<usize, Offset>,
}

/// From the Unix second `since`, local time is `seconds` ahead of UTC.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Offset {
    pub since: i64,
    pub seconds: i64,
}

impl ArchivedCalendar {
    #[inline]
    pub fn runs(&self, service: ServiceId, day: usize) -> bool {
        self.services.of(service).at(day / 32) >> (day % 32) & 1 == 1
    }
}

impl ArchivedTimetable {
    /// Its position in `boardings`, if the vertex is a platform.
    #[inline]
    pub fn platform(&self, vertex: VertexId) -> Option<usize> {
        vertex.index().checked_sub(self.first_platform.to_native() as usize)
    }

    /// Its position in `alightings`, if the vertex is a gate or an exit.
    #[inline]
    pub fn exit(&self, vertex: VertexId) -> Option<usize> {
        (vertex.0 < self.first_aboard.to_native())
            .then(|| vertex.index().checked_sub(self.first_door.to_native() as usize))?
    }

    #[inline]
    pub fn is_aboard(&self, vertex: VertexId) -> bool {
        (self.first_aboard.to_native()..self.first_platform.to_native()).contains(&vertex.0)
    }

    #[inline]
    pub fn timing(&self, trip: Trip, position: usize) -> Timing {
        self.timings.at(trip.first_timing as usize + position)
    }
}
