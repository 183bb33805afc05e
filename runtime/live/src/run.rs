//! A run that live data has changed or added, before it is assigned to a line of the side table.

use super::scheduled::Scheduled;
use alloc::{vec, vec::Vec};
use wayword_engine::live::{CallMetadata, RunMetadata};
use wayword_formats::{Call, ClassId, Door, LineId, StopId, TextId, VertexId};

pub const ARRIVAL: usize = 0;
pub const DEPARTURE: usize = 1;

/// Why an update is ignored.
pub enum Dropped {
    Unmatched,
    Unreadable,
}

#[derive(Clone, Copy)]
pub struct TimedCall {
    pub call: Call,
    /// The arrival and the departure, in Unix seconds.
    pub times: [i64; 2],
}

pub struct LiveRun {
    pub class: ClassId,
    /// The class of its rides at stops that bar wheelchairs, or `NONE` if it takes no wheelchairs anyway.
    pub class_if_barred: ClassId,
    pub headsign: TextId,
    /// There are at least two, and their times never decrease.
    pub calls: Vec<TimedCall>,
    /// The platforms of the seats that it leaves from, and the exits of those that it arrives at.
    pub first_seats: Vec<u32>,
    pub last_seats: Vec<VertexId>,
    /// Whether it begins and whether it ends elsewhere than the run that it replaces. Nobody stays seated at such an end.
    pub has_moved_ends: [bool; 2],
    /// This field and the next become those of its `LiveLine`.
    pub model: Option<(LineId, Vec<u16>)>,
    pub is_novel: bool,
    /// Whether it may lead anywhere sooner than the least times of the blob allow.
    pub is_shortcut: bool,
    pub metadata: RunMetadata,
}

impl LiveRun {
    pub fn new(class: ClassId, headsign: TextId, calls: Vec<TimedCall>, mut metadata: RunMetadata) -> Self {
        metadata.calls = vec![CallMetadata::default(); calls.len()];
        Self {
            class,
            class_if_barred: ClassId::NONE,
            headsign,
            calls,
            first_seats: Vec::new(),
            last_seats: Vec::new(),
            has_moved_ends: [false; 2],
            model: None,
            is_novel: false,
            is_shortcut: false,
            metadata,
        }
    }

    pub fn first(&self) -> TimedCall {
        self.calls[0]
    }

    pub fn last(&self) -> TimedCall {
        self.calls[self.calls.len() - 1]
    }

    /// Shifts all times so that the run leaves `start` seconds into a service day.
    pub fn start_at(&mut self, scheduled: Scheduled<'_>, day: usize, start: u32) {
        let departure = scheduled.day_start(self.metadata.route, day) + i64::from(start);
        let shift = departure - self.first().times[DEPARTURE];
        for time in self.calls.iter_mut().flat_map(|call| &mut call.times) {
            *time += shift;
        }
        self.metadata.start = Some(start);
    }

    /// Moves a call to the platform and exit that its route uses at a stop. A ban on boarding or alighting remains.
    pub fn use_door(&mut self, scheduled: Scheduled<'_>, position: usize, stop: StopId) {
        let Some(Door { exit, platform, .. }) = scheduled.door(stop, self.metadata.route) else { return };
        let call = &mut self.calls[position].call;
        let before = (call.board, call.alight);
        call.stop = stop;
        call.board = if call.board == u32::MAX { call.board } else { platform };
        call.alight = call.alight.some().map_or(VertexId::NONE, |_| exit);
        self.is_novel |= before != (call.board, call.alight);
        self.is_shortcut |= self.is_novel;
    }
}
