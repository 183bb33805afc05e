//! A map as the rest of the build sees it.

use super::{
    restriction::Restriction,
    rules::{NodeRule, Profile, WayRule},
    stated_maneuver::StatedManeuver,
};
use crate::{names::Listing, places::Place};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use wayword_formats::{Backdrop, Point};

/// A run of a way whose nodes are all known.
pub struct Way {
    pub id: i64,
    /// Positions in the extract's nodes; at least two.
    pub nodes: Vec<u32>,
    pub rule: Arc<WayRule>,
}

impl Way {
    /// The id of a line across a square, which is not in the map.
    pub const CROSSING: i64 = 0;
}

/// The nodes that ways use, sorted by id.
#[derive(Default)]
pub struct Nodes {
    pub ids: Vec<i64>,
    pub points: Vec<Point>,
    /// Whether ways are cut there.
    pub is_junction: Vec<bool>,
}

/// The routable part of a map.
#[derive(Default)]
pub struct Extract {
    pub nodes: Nodes,
    pub node_rules: FxHashMap<u32, NodeRule>,
    pub ways: Vec<Way>,
    pub restrictions: Vec<Restriction>,
    pub maneuvers: Vec<StatedManeuver>,
    pub places: Vec<Place>,
    pub stations: Vec<Place>,
    pub names: Listing,
    pub backdrop: Option<Backdrop>,
    /// The latest timestamp in the files, in Unix seconds.
    pub date: Option<i64>,
}

impl Extract {
    pub fn serves(&self, profile: Profile) -> bool {
        self.ways.iter().any(|way| way.rule.usage[profile as usize].is_open())
    }
}
