//! The parts of GTFS-Realtime's messages that are read. Text is kept as bytes, so that one bad character costs nothing else.

use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use prost::Message;

/// Reads a text field. Returns `None` if the field is missing or blank.
pub fn text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    Some(bytes.trim_ascii()).filter(|bytes| !bytes.is_empty()).map(String::from_utf8_lossy)
}

#[derive(Message)]
pub struct FeedHeader {
    #[prost(bytes, tag = 1)]
    pub version: Vec<u8>,
    #[prost(int32, tag = 2)]
    pub incrementality: i32,
    #[prost(int64, tag = 3)]
    pub timestamp: i64,
}

#[derive(Message)]
pub struct FeedEntity {
    #[prost(bool, tag = 2)]
    pub is_deleted: bool,
    #[prost(message, tag = 3)]
    pub trip_update: Option<TripUpdate>,
    #[prost(message, tag = 5)]
    pub alert: Option<Alert>,
}

#[derive(Message)]
pub struct TripUpdate {
    #[prost(message, required, tag = 1)]
    pub trip: TripDescriptor,
    #[prost(message, repeated, tag = 2)]
    pub calls: Vec<StopTimeUpdate>,
    #[prost(int32, optional, tag = 5)]
    pub delay: Option<i32>,
    #[prost(message, required, tag = 6)]
    pub properties: TripProperties,
}

#[derive(Message, Clone)]
pub struct TripDescriptor {
    #[prost(bytes, tag = 1)]
    pub trip_id: Vec<u8>,
    #[prost(bytes, tag = 2)]
    pub start_time: Vec<u8>,
    #[prost(bytes, tag = 3)]
    pub start_date: Vec<u8>,
    #[prost(int32, tag = 4)]
    pub relationship: i32,
    #[prost(bytes, tag = 5)]
    pub route_id: Vec<u8>,
    #[prost(uint32, optional, tag = 6)]
    pub direction: Option<u32>,
}

impl TripDescriptor {
    pub const SCHEDULED: i32 = 0;
    pub const ADDED: i32 = 1;
    pub const UNSCHEDULED: i32 = 2;
    pub const CANCELED: i32 = 3;
    pub const REPLACEMENT: i32 = 5;
    pub const DUPLICATED: i32 = 6;
    pub const DELETED: i32 = 7;
    pub const NEW: i32 = 8;
}

#[derive(Message)]
pub struct TripProperties {
    #[prost(bytes, tag = 1)]
    pub trip_id: Vec<u8>,
    #[prost(bytes, tag = 2)]
    pub start_date: Vec<u8>,
    #[prost(bytes, tag = 3)]
    pub start_time: Vec<u8>,
    #[prost(bytes, tag = 5)]
    pub headsign: Vec<u8>,
}

#[derive(Message)]
pub struct StopTimeUpdate {
    #[prost(uint32, optional, tag = 1)]
    pub sequence: Option<u32>,
    #[prost(message, required, tag = 2)]
    pub arrival: StopTimeEvent,
    #[prost(message, required, tag = 3)]
    pub departure: StopTimeEvent,
    #[prost(bytes, tag = 4)]
    pub stop_id: Vec<u8>,
    #[prost(int32, tag = 5)]
    pub relationship: i32,
    #[prost(message, boxed, tag = 6)]
    pub properties: Option<Box<StopTimeProperties>>,
}

impl StopTimeUpdate {
    pub const SKIPPED: i32 = 1;
    pub const NO_DATA: i32 = 2;

    pub fn has_data(&self) -> bool {
        !matches!(self.relationship, Self::SKIPPED | Self::NO_DATA)
    }

    /// The first time that it predicts, in Unix seconds.
    pub fn moment(&self) -> Option<i64> {
        self.arrival.moment().or(self.departure.moment())
    }

    pub fn picks_up(&self) -> bool {
        self.relationship != Self::SKIPPED
            && self.properties.as_ref().is_none_or(|call| call.pickup != StopTimeProperties::NONE)
    }

    pub fn sets_down(&self) -> bool {
        self.relationship != Self::SKIPPED
            && self.properties.as_ref().is_none_or(|call| call.drop_off != StopTimeProperties::NONE)
    }
}

#[derive(Message, Clone, Copy)]
pub struct StopTimeEvent {
    #[prost(int32, optional, tag = 1)]
    pub delay: Option<i32>,
    /// The predicted time in Unix seconds, or 0 if there is none.
    #[prost(int64, tag = 2)]
    pub time: i64,
    /// The scheduled time likewise. Only a new, duplicated or replacing trip may state one.
    #[prost(int64, tag = 4)]
    pub scheduled_time: i64,
}

impl StopTimeEvent {
    /// The time that a delay counts from, for a trip that brings its own timetable.
    pub fn base_time(self) -> Option<i64> {
        self.scheduled().or(self.moment())
    }

    pub fn scheduled(self) -> Option<i64> {
        (self.scheduled_time != 0).then_some(self.scheduled_time)
    }

    pub fn moment(self) -> Option<i64> {
        (self.time != 0).then_some(self.time)
    }
}

#[derive(Message)]
pub struct StopTimeProperties {
    #[prost(bytes, tag = 1)]
    pub assigned_stop_id: Vec<u8>,
    #[prost(bytes, tag = 2)]
    pub headsign: Vec<u8>,
    #[prost(int32, tag = 3)]
    pub pickup: i32,
    #[prost(int32, tag = 4)]
    pub drop_off: i32,
}

impl StopTimeProperties {
    /// The value of `pickup` or `drop_off` that bans boarding or alighting.
    const NONE: i32 = 1;
}

#[derive(Message)]
pub struct Alert {
    #[prost(message, repeated, tag = 1)]
    pub active_periods: Vec<TimeRange>,
    #[prost(message, repeated, tag = 2)]
    pub communication_periods: Vec<TimeRange>,
    #[prost(message, repeated, tag = 3)]
    pub impact_periods: Vec<TimeRange>,
    #[prost(message, repeated, tag = 5)]
    pub informed: Vec<EntitySelector>,
    #[prost(int32, tag = 7)]
    pub effect: i32,
    #[prost(message, required, tag = 8)]
    pub url: TranslatedString,
    #[prost(message, required, tag = 10)]
    pub header: TranslatedString,
    #[prost(message, required, tag = 11)]
    pub description: TranslatedString,
}

/// Both ends are in Unix seconds, and 0 leaves an end open.
#[derive(Message, Clone, Copy)]
pub struct TimeRange {
    #[prost(uint64, tag = 1)]
    pub start: u64,
    #[prost(uint64, tag = 2)]
    pub end: u64,
}

#[derive(Message)]
pub struct EntitySelector {
    #[prost(bytes, tag = 1)]
    pub agency_id: Vec<u8>,
    #[prost(bytes, tag = 2)]
    pub route_id: Vec<u8>,
    #[prost(uint32, optional, tag = 3)]
    pub route_type: Option<u32>,
    #[prost(message, boxed, tag = 4)]
    pub trip: Option<Box<TripDescriptor>>,
    #[prost(bytes, tag = 5)]
    pub stop_id: Vec<u8>,
    #[prost(uint32, optional, tag = 6)]
    pub direction: Option<u32>,
}

#[derive(Message)]
pub struct TranslatedString {
    #[prost(message, repeated, tag = 1)]
    pub translations: Vec<Translation>,
}

#[derive(Message)]
pub struct Translation {
    #[prost(bytes, tag = 1)]
    pub text: Vec<u8>,
    #[prost(bytes, tag = 2)]
    pub language: Vec<u8>,
}
