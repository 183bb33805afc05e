//! Live data as the searches see it. The blob is never changed: a side table masks the runs that live data touches, and
//! holds them with their new times, as a small timetable of their own. `wayword-live` makes it from snapshots.

mod alerts;
mod cores;
mod metadata;

pub use alerts::{Alert, InformedRide, MatchedAlert, Selector, TripSelector, alert, best_for_language};
pub(crate) use cores::{LaidOut, LiveCores, Owner};
pub use metadata::{CallMetadata, DatedRun, LiveLine, LiveMetadata, LiveSummary, RunMetadata};

use alloc::vec::Vec;
use wayword_formats::{
    Action, ArchivedAlphabet, ArchivedTimetable, Edge, EdgeId, GraphView, Layer, PlaceId, container::Buffer,
};

/// What is done at a rental station.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rental {
    Taking,
    Returning,
}

pub struct SideTable {
    /// A `Timetable` of lines alone, on one long day. Its stops and texts are the blob's.
    pub runs: Buffer,
    /// The scheduled runs that live data replaces or cancels, each as a trip's position and a day. Sorted.
    pub masked: Vec<(u32, u16)>,
    /// Whether some ride or change is quicker than any in the blob. The blob's least times are then not lower bounds.
    pub has_shortcuts: bool,
    /// The rental stations where a bike cannot be taken, or cannot be returned. Sorted.
    pub refused: Vec<(PlaceId, Rental)>,
    pub cores: LiveCores,
    pub metadata: LiveMetadata,
}

#[derive(Clone, Copy)]
pub struct Live<'a> {
    pub side: &'a SideTable,
    pub timetable: &'a ArchivedTimetable,
}

impl Live<'_> {
    pub fn changes_rides(self) -> bool {
        !self.side.masked.is_empty() || !self.timetable.lines.is_empty()
    }

    pub fn masks(self, trip: usize, day: usize) -> bool {
        self.side.masked.binary_search(&(trip as u32, day as u16)).is_ok()
    }

    pub fn closes(self, alphabet: &ArchivedAlphabet, graph: &GraphView<'_>, id: EdgeId, edge: Edge) -> bool {
        let rental = match alphabet.action(edge.class) {
            Action::Enter(Layer::Rental) => Rental::Taking,
            Action::Leave(Layer::Rental) => Rental::Returning,
            _ => return false,
        };
        graph.subject(id).is_some_and(|place| self.side.refused.binary_search(&(PlaceId(place), rental)).is_ok())
    }
}
