//! The search engines, and the statistics of a search.

use crate::{Error, error::bad_syntax};
use alloc::{format, vec::Vec};
use core::{fmt, str::FromStr};

/// The algorithm that answers a query. All engines give the same cost. An engine that lacks its index returns an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest engine that the blob offers for the query.
    #[default]
    Auto,
    /// Dijkstra's algorithm, which needs no index and is the reference for the others.
    Dijkstra,
    /// The multi-level overlay of a declared pattern.
    Overlay,
    /// Bidirectional Dijkstra. It cannot be used where costs depend on time.
    Bidirectional,
    /// Guided by the straight line to the target. Needs coordinates.
    AStar,
    /// Guided by constrained landmark distances. Serves undeclared patterns too.
    Landmarks,
    /// Pruned by a bounding box for each edge and state.
    Containers,
    /// Pruned by a bit-vector of regions for each edge and state.
    Flags,
    /// Pruned by both bit-vectors and bounding boxes.
    FlagsAndContainers,
    /// Guided by landmarks and pruned by bit-vectors.
    LandmarksAndFlags,
}

const NAMES: [(Engine, &str); 10] = [
    (Engine::Auto, "auto"),
    (Engine::Dijkstra, "dijkstra"),
    (Engine::Bidirectional, "bidirectional"),
    (Engine::AStar, "astar"),
    (Engine::Landmarks, "landmarks"),
    (Engine::Containers, "containers"),
    (Engine::Flags, "flags"),
    (Engine::FlagsAndContainers, "flags+containers"),
    (Engine::LandmarksAndFlags, "landmarks+flags"),
    (Engine::Overlay, "overlay"),
];

impl Engine {
    /// Every engine.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(engine, _)| engine)
    }

    /// Its name, as the command line spells it.
    pub fn name(self) -> &'static str {
        NAMES.into_iter().find(|&(engine, _)| engine == self).map_or("", |(_, name)| name)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::all().find(|engine| engine.name() == text).ok_or_else(|| {
            let names: Vec<&str> = Self::all().map(Self::name).collect();
            bad_syntax(text, "an engine", format!("choose one of {}", names.join(", ")))
        })
    }
}

/// The work that a query took, counted in (vertex, state) pairs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The engine that ran. It is `Auto` only if none has been chosen yet.
    pub engine: Engine,
    /// The pairs whose edges were scanned.
    pub settled: u64,
    /// The pairs that were reached.
    pub touched: u64,
    /// The pairs that improved after they had been settled.
    pub reinserted: u64,
    /// The most entries that the heap held.
    pub largest_heap: u64,
}
