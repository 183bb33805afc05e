//! A router: one blob, and the memory that searches keep from one query to the next.

mod waypoints;

use crate::{
    Error, Query, Stats,
    metric::Product,
    search::{FreeList, Limits, Output, Path, Pool, Task},
    snap::Ends,
    view::View,
};
use alloc::sync::Arc;
use core::sync::atomic::AtomicBool;
use wayword_formats::Cost;

/// A router's memory. It borrows nothing, so a server can keep it apart from the atlas. It suits any atlas of the same
/// blob and live data.
#[derive(Default)]
pub struct Memory {
    ends: Ends,
    pub(crate) free_list: FreeList,
    path: Path,
}

pub struct Router<'a> {
    pub view: View<'a>,
    pub memory: Memory,
    /// The work of the last query.
    pub stats: Stats,
    /// Once this is set, a search fails with [`Error::Cancelled`].
    pub cancelled: Option<Arc<AtomicBool>>,
}

/// A router's parts, lent to one query.
pub(crate) struct Started<'q, 'a> {
    pub view: &'q View<'a>,
    /// It has no terminals and no bound yet.
    pub task: Task<'q>,
    pub ends: &'q mut Ends,
    pub out: Output<'q>,
}

impl<'a> Router<'a> {
    pub(crate) fn new(view: View<'a>) -> Self {
        Self { view, memory: Memory::default(), stats: Stats::default(), cancelled: None }
    }

    /// Lends its parts to a query, whose work is counted from zero.
    pub(crate) fn start<'q>(&'q mut self, query: &Query<'q>) -> Result<Started<'q, 'a>, Error> {
        let Self { view, memory: Memory { ends, free_list, path }, stats, cancelled } = self;
        *stats = Stats::default();
        query.prepared.check_belongs_to(view)?;
        view.read_for(query.prepared.profile.settings.traveller);
        let product = Product::new(view, query.prepared);
        let limits = Limits { cancelled: cancelled.as_deref(), ..query.limits };
        let task = Task { product, first: &[], last: &[], bound: Cost::INFINITE, limits, pool: Pool::new(free_list) };
        Ok(Started { view, task, ends, out: Output { path, stats } })
    }
}
