//! Live data as the searches see it. The blob is never changed: a side table masks the runs that live data touches, and
//! holds them with their new times, as a small timetable of their own.
//!
//! Without the `live` feature no view has one, so all that reads it compiles to nothing.

#![cfg_attr(not(feature = "live"), allow(dead_code))]

use crate::view::View;
use alloc::vec::Vec;
use wayword_formats::{Action, ArchivedTimetable, Edge, EdgeId, Layer, PlaceId, container::Buffer};

/// What is done at a rental station.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rental {
    Taking,
    Returning,
}

pub struct SideTable {
    /// A `Timetable` of lines alone, on one long day. Its stops and texts are the blob's.
    pub runs: Buffer,
    /// Positions among the blob's trips, each with a day. Sorted.
    pub masked: Vec<(u32, u16)>,
    /// Whether some ride or change is quicker than any in the blob, so that its least times are no lower bounds.
    pub has_shortcuts: bool,
    /// Sorted.
    pub refused: Vec<(PlaceId, Rental)>,
    #[cfg(feature = "live")]
    pub cores: crate::index::LiveCores,
    #[cfg(feature = "live")]
    pub news: crate::live::LiveMetadata,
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

    pub fn closes(self, view: &View<'_>, id: EdgeId, edge: Edge) -> bool {
        let rental = match view.alphabet.action(edge.class) {
            Action::Enter(Layer::Rental) => Rental::Taking,
            Action::Leave(Layer::Rental) => Rental::Returning,
            _ => return false,
        };
        view.graph.subject(id).is_some_and(|place| self.side.refused.binary_search(&(PlaceId(place), rental)).is_ok())
    }
}

/// An `Option` that is known to be `None` without the feature.
#[derive(Clone, Copy)]
pub struct MaybeLive<T>(#[cfg(feature = "live")] Option<T>, core::marker::PhantomData<T>);

impl<T: Copy> MaybeLive<T> {
    pub const NONE: Self = Self::new(None);

    #[cfg_attr(not(feature = "live"), allow(unused_variables))]
    pub const fn new(value: Option<T>) -> Self {
        Self(
            #[cfg(feature = "live")]
            value,
            core::marker::PhantomData,
        )
    }

    #[inline(always)]
    pub fn get(self) -> Option<T> {
        #[cfg(feature = "live")]
        return self.0;
        #[cfg(not(feature = "live"))]
        None
    }
}
