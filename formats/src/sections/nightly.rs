//! What one night's blob tells the next night's work. No query reads any of it.

use crate::{Column, Framed, Layers, Point, Ragged, Scope, Texts};
use rkyv::{Archive, Deserialize, Serialize};

/// What it takes to give a blob other timetables without its map.
#[derive(Archive, Serialize, Default)]
pub struct TimetableSetup {
    pub streets: StreetsShare,
    /// The seconds between two rides.
    pub min_change: u32,
    /// The box that feeds are cut to, if there is one.
    pub bbox: Texts<usize>,
    /// The positions among the inputs of the first feed, and past the last.
    pub feed_inputs: [u32; 2],
    /// Each is 1 or 0.
    pub allows_rides: u8,
    pub has_default_patterns: u8,
}

/// The streets' share of the arrays that the timetable appends to.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Default)]
pub struct StreetsShare {
    pub layers: Layers,
    pub tags: u32,
    pub classes: u32,
    pub kinds: u32,
    pub lengths: u32,
    /// The walk layer's islands from this number on are too small to link a stop to, if another is in range.
    pub first_islet: u32,
}

/// The part of a map's names that the entries of stops are made from: its own stops, its towns and their boundaries.
#[derive(Archive, Serialize, Default)]
pub struct NameSources {
    /// For each feature and then each boundary: its kind, address and names.
    pub labels: Texts<usize>,
    pub features: Column<usize, NamedPoint>,
    pub boundaries: Column<usize, StoredBoundary>,
    /// That of the map's named streets, if it has any.
    pub extent: Column<usize, crate::Bounds>,
    /// The outlines of all boundaries.
    #[rkyv(with = Framed)]
    pub lines: Ragged<usize, Point>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy)]
pub struct NamedPoint {
    pub point: Point,
    /// 1 for a stop, and 0 for a settlement.
    pub is_stop: u8,
    pub importance: u8,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy)]
pub struct StoredBoundary {
    /// OSM's `admin_level`.
    pub level: u32,
    /// How many of the lines are its own.
    pub lines: u32,
}

/// How far a blob's orders have worn since they were made afresh.
#[derive(Archive, Serialize, Default)]
pub struct Wear {
    pub scopes: Column<usize, Scope>,
    /// For each, the share by which vertices that were moved into separators have deepened its elimination tree.
    pub shares: Column<usize, f32>,
}

/// What became of each feed that a build was given.
#[derive(Archive, Serialize, Default)]
pub struct FeedReports {
    pub names: Texts<usize>,
    /// Each is empty for a feed that was read.
    pub errors: Texts<usize>,
    pub figures: Column<usize, FeedFigures>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Default)]
pub struct FeedFigures {
    /// Its first and last day of service, in days since 1970.
    pub days: [i32; 2],
    pub stops: u32,
    /// 0 for a feed that was left out.
    pub trips: u32,
}
