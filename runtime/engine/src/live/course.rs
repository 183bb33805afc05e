//! A live run while it is put together.

use super::{news::Story, scheduled::Scheduled};
use alloc::vec::Vec;
use wayword_formats::{Call, ClassId, Door, LineId, StopId, TextId, VertexId};

pub const ARRIVAL: usize = 0;
pub const DEPARTURE: usize = 1;

/// Why an update is not followed.
pub enum Dropped {
    Unmatched,
    Unreadable,
}

#[derive(Clone, Copy)]
pub struct TimedCall {
    pub call: Call,
    /// In Unix seconds.
    pub times: [i64; 2],
}

pub struct Course {
    pub class: ClassId,
    /// May be `NONE`.
    pub class_if_barred: ClassId,
    pub headsign: TextId,
    /// At least two, and in order of time.
    pub calls: Vec<TimedCall>,
    /// The platforms of the seats that it leaves from, and the exits of those that it arrives at.
    pub first_seats: Vec<u32>,
    pub last_seats: Vec<VertexId>,
    /// As in `LiveLine`.
    pub model: Option<(LineId, Vec<u16>)>,
    pub is_novel: bool,
    /// Whether it may lead anywhere sooner than the least times of the blob allow.
    pub is_shortcut: bool,
    pub story: Story,
}

impl Course {
    pub fn new(class: ClassId, headsign: TextId, calls: Vec<TimedCall>, story: Story) -> Self {
        Self {
            class,
            class_if_barred: ClassId::NONE,
            headsign,
            calls,
            first_seats: Vec::new(),
            last_seats: Vec::new(),
            model: None,
            is_novel: false,
            is_shortcut: false,
            story,
        }
    }

    pub fn first(&self) -> TimedCall {
        self.calls[0]
    }

    pub fn last(&self) -> TimedCall {
        self.calls[self.calls.len() - 1]
    }

    pub fn shift(&mut self, seconds: i64) {
        self.calls.iter_mut().flat_map(|call| &mut call.times).for_each(|time| *time += seconds);
    }

    /// Has a call board and alight, where it does, by its route's door at a stop.
    pub fn use_door(&mut self, scheduled: Scheduled<'_>, position: usize, stop: StopId) {
        let Some(Door { exit, platform, .. }) = scheduled.door(stop, self.story.route) else { return };
        let call = &mut self.calls[position].call;
        let before = (call.board, call.alight);
        call.stop = stop;
        call.board = if call.board == u32::MAX { call.board } else { platform };
        call.alight = call.alight.some().map_or(VertexId::NONE, |_| exit);
        self.is_novel |= before != (call.board, call.alight);
        self.is_shortcut |= self.is_novel;
    }
}
